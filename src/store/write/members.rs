//! Keeps the lists that lead from a graph, a source or an organism to pathways.

use std::collections::{BTreeMap, BTreeSet};

use roaring::RoaringBitmap;

use crate::error::Result;
use crate::store::codec::{Key, Space, decode_bitmap, encode, encode_bitmap};
use crate::store::index::organism_key;
use crate::store::records::GraphId;
use crate::store::snapshot::{Entry, Snapshot};

#[derive(Default)]
pub(super) struct Members {
    /// For each source touched, the graphs that gained a pathway and those that lost one.
    sources: BTreeMap<String, [RoaringBitmap; 2]>,
    organisms: BTreeSet<String>,
}

/// A pathway's key in a list that `list` starts.
fn listed(list: &Key, graph: GraphId, entry: &Entry) -> Key {
    list.clone().u32(graph.0).text(&entry.source).text(&entry.id)
}

impl Members {
    fn note(&mut self, graph: GraphId, entry: &Entry, is_lost: bool) {
        let graphs = match self.sources.get_mut(&entry.source) {
            Some(graphs) => graphs,
            None => self.sources.entry(entry.source.clone()).or_default(),
        };
        graphs[usize::from(is_lost)].insert(graph.0);
    }

    pub fn unlink(&mut self, state: &mut Snapshot, graph: GraphId, entry: &Entry) {
        self.note(graph, entry, true);
        state.view.delete(listed(&Space::Member.key(), graph, entry));
        if let Some(organism) = entry.row.organism.as_deref().map(organism_key) {
            state.view.delete(listed(&Space::OrganismMember.key().text(&organism), graph, entry));
            self.organisms.insert(organism);
        }
    }

    /// Links the pathways that have come, and settles the sources and organisms.
    pub fn finish(mut self, state: &mut Snapshot, added: Vec<(GraphId, Entry)>) -> Result<()> {
        // Sorting small numbers here spares sorting millions of keys.
        let mut by_graph: Vec<(GraphId, usize)> =
            added.iter().map(|(graph, _)| *graph).zip(0..).collect();
        let mut by_organism: BTreeMap<&str, Vec<(GraphId, usize)>> = BTreeMap::new();
        for (place, (graph, entry)) in added.iter().enumerate() {
            self.note(*graph, entry, false);
            entry
                .row
                .organism
                .iter()
                .for_each(|name| by_organism.entry(name).or_default().push((*graph, place)));
        }
        let mut links = Vec::with_capacity(2 * added.len());
        let mut link = |list: Key, members: &mut [(GraphId, usize)]| {
            members.sort_unstable();
            let entries = members.iter().map(|&(graph, place)| (graph, &added[place].1));
            links.extend(
                entries.map(|(graph, entry)| (listed(&list, graph, entry), encode(&entry.row))),
            );
        };
        link(Space::Member.key(), &mut by_graph);
        for (name, mut members) in by_organism {
            link(Space::OrganismMember.key().text(&organism_key(name)), &mut members);
            self.organisms.insert(organism_key(name));
        }
        drop(added);
        state.view.put_many(links);

        for (source, [gained, lost]) in self.sources {
            let key = Space::Source.key().text(&source);
            let mut graphs = state
                .view
                .bytes(&key)?
                .map(|bytes| decode_bitmap(&bytes))
                .transpose()?
                .unwrap_or_default();
            for graph in &lost - &gained {
                if !state.view.has_any(&Space::Member.key().u32(graph).text(&source))? {
                    graphs.remove(graph);
                }
            }
            graphs |= gained;
            if graphs.is_empty() {
                state.view.delete(key)
            } else {
                state.view.put_bytes(key, encode_bitmap(graphs))
            }
        }
        for organism in self.organisms {
            let key = Space::Organism.key().text(&organism);
            match state.view.has_any(&Space::OrganismMember.key().text(&organism))? {
                true => state.view.put_bytes(key, Vec::new()),
                false => state.view.delete(key),
            }
        }
        Ok(())
    }
}
