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

impl Members {
    /// The keys under which a pathway is listed.
    fn keys(
        &mut self,
        graph: GraphId,
        entry: &Entry,
        is_lost: bool,
    ) -> impl Iterator<Item = Key> + use<> {
        if !self.sources.contains_key(&entry.source) {
            self.sources.insert(entry.source.clone(), Default::default());
        }
        self.sources
            .get_mut(&entry.source)
            .map(|graphs| graphs[usize::from(is_lost)].insert(graph.0));
        let listed = |list: Key| list.u32(graph.0).text(&entry.source).text(&entry.id);
        let by_organism = entry.row.organism.as_deref().map(organism_key).map(|organism| {
            let key = listed(Space::OrganismMember.key().text(&organism));
            self.organisms.insert(organism);
            key
        });
        [listed(Space::Member.key())].into_iter().chain(by_organism)
    }

    pub fn unlink(&mut self, state: &mut Snapshot, graph: GraphId, entry: &Entry) {
        self.keys(graph, entry, true).for_each(|key| state.view.delete(key));
    }

    /// Links the pathways that have come, and settles the sources and organisms.
    pub fn finish(mut self, state: &mut Snapshot, added: Vec<(GraphId, Entry)>) -> Result<()> {
        let mut links = Vec::with_capacity(2 * added.len());
        for (graph, entry) in added {
            links.extend(self.keys(graph, &entry, false).map(|key| (key, encode(&entry.row))));
        }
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
