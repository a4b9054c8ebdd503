//! Keeps the lists that lead from a graph, a cast, a source or an organism to pathways.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashSet;
use roaring::RoaringBitmap;

use super::graphs::Placed;
use super::pathways::Listed;
use crate::error::Result;
use crate::store::codec::{Key, Space, decode_bitmap, encode, encode_bitmap};
use crate::store::overlay::Writes;
use crate::store::read::{Entry, Snapshot, organism_key};
use crate::store::records::{BodyId, GraphId};
use crate::store::writer::Writer;

/// The graph of each entry, before any body has moved.
pub(super) fn graphs_of(state: &Snapshot, entries: &[Entry]) -> Result<Vec<GraphId>> {
    entries.iter().map(|entry| state.graph_of(entry.row.body)).collect()
}

/// Lists what is added, and unlists what is removed from the graphs `unlisted`. The pathways of a
/// body that has moved to another graph go with it.
pub(super) fn update(
    writer: &mut Writer,
    listed: Listed,
    unlisted: Vec<GraphId>,
    placed: &Placed,
) -> Result<()> {
    let (mut lists, mut entering) = (Lists::default(), listed.added);
    for (graph, entry) in unlisted.into_iter().zip(&listed.removed) {
        lists.unlink(writer, graph, entry);
    }
    for (&graph, bodies) in &placed.left {
        let bodies: HashSet<&BodyId> = bodies.iter().collect();
        let members = writer.view.collect(&Space::Member.key().u32(graph.0), Entry::read)?;
        for entry in members.into_iter().filter(|entry| bodies.contains(&entry.row.body)) {
            lists.unlink(writer, graph, &entry);
            entering.push(entry);
        }
    }
    let graph = |entry: &Entry| match placed.graphs.get(&entry.row.body) {
        Some(&graph) => Ok(graph),
        None => writer.view.require(&Space::BodyGraph.key().u32(entry.row.body.0)),
    };
    let graphs = entering.iter().map(graph).collect::<Result<Vec<_>>>()?;
    let links = lists.link(&graphs, &entering);
    drop(entering);
    writer.view.apply(links.sorted());
    lists.finish(writer)
}

#[derive(Default)]
struct Lists {
    /// For each source touched, the graphs that gained a pathway and those that lost one.
    sources: BTreeMap<String, [RoaringBitmap; 2]>,
    organisms: BTreeSet<String>,
}

/// A pathway's key in the list of a graph or a cast, among the lists that `lists` starts.
fn listed(lists: &Key, number: u32, entry: &Entry) -> Key {
    lists.clone().u32(number).text(&entry.source).text(&entry.id)
}

impl Lists {
    fn note(&mut self, graph: GraphId, entry: &Entry, is_lost: bool) {
        let graphs = match self.sources.get_mut(&entry.source) {
            Some(graphs) => graphs,
            None => self.sources.entry(entry.source.clone()).or_default(),
        };
        graphs[usize::from(is_lost)].insert(graph.0);
    }

    fn unlink(&mut self, writer: &mut Writer, graph: GraphId, entry: &Entry) {
        self.note(graph, entry, true);
        writer.view.delete(listed(&Space::Member.key(), graph.0, entry));
        if let Some(cast) = entry.row.cast {
            writer.view.delete(listed(&Space::CastMember.key(), cast.0, entry));
        }
        if let Some(organism) = entry.row.organism.as_deref().map(organism_key) {
            writer.view.delete(listed(
                &Space::OrganismMember.key().text(&organism),
                graph.0,
                entry,
            ));
            self.organisms.insert(organism);
        }
    }

    fn link(&mut self, graphs: &[GraphId], entries: &[Entry]) -> Writes {
        // Sorting small numbers here spares sorting millions of keys.
        let (mut by_graph, mut by_cast) = (Vec::with_capacity(entries.len()), Vec::new());
        let mut by_organism: BTreeMap<&str, Vec<(u32, usize)>> = BTreeMap::new();
        for (place, (&graph, entry)) in graphs.iter().zip(entries).enumerate() {
            self.note(graph, entry, false);
            by_graph.push((graph.0, place));
            by_cast.extend(entry.row.cast.map(|cast| (cast.0, place)));
            if let Some(organism) = &entry.row.organism {
                by_organism.entry(organism).or_default().push((graph.0, place));
            }
        }
        let mut links = Writes::default();
        let mut link = |lists: Key, mut members: Vec<(u32, usize)>| {
            members.sort_unstable();
            for (number, place) in members {
                links.put(listed(&lists, number, &entries[place]), encode(&entries[place].row));
            }
        };
        link(Space::Member.key(), by_graph);
        for (name, members) in by_organism {
            link(Space::OrganismMember.key().text(&organism_key(name)), members);
            self.organisms.insert(organism_key(name));
        }
        link(Space::CastMember.key(), by_cast);
        links
    }

    /// Settles the sources and the organisms.
    fn finish(self, Writer { view, .. }: &mut Writer) -> Result<()> {
        for (source, [gained, lost]) in self.sources {
            let key = Space::Source.key().text(&source);
            let mut graphs = view.read(&key, decode_bitmap)?.unwrap_or_default();
            for graph in &lost - &gained {
                if !view.has_any(&Space::Member.key().u32(graph).text(&source))? {
                    graphs.remove(graph);
                }
            }
            graphs |= gained;
            view.set(key, (!graphs.is_empty()).then(|| encode_bitmap(graphs)));
        }
        for organism in self.organisms {
            let has_pathways = view.has_any(&Space::OrganismMember.key().text(&organism))?;
            view.set(Space::Organism.key().text(&organism), has_pathways.then(Vec::new));
        }
        Ok(())
    }
}
