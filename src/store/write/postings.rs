//! Keeps the postings of the graphs, the dictionary of terms, and the graphs' sizes.

use foldhash::HashMap;
use roaring::RoaringBitmap;
use smallvec::SmallVec;

use crate::canon::{Feature, FeatureKind, Graph, Term, weight};
use crate::error::Result;
use crate::store::codec::{Space, damaged, decode_bitmap, encode, encode_bitmap};
use crate::store::overlay::Writes;
use crate::store::read::{SIZES_PER_RECORD, Size, Snapshot, term_keys};
use crate::store::records::GraphId;
use crate::store::writer::Writer;

#[derive(Default)]
struct Change {
    gained: SmallVec<[u32; 4]>,
    lost: Vec<u32>,
    term: Option<Term>,
}

/// The changes that are yet to be written.
#[derive(Default)]
pub(super) struct Postings(HashMap<Feature, Change>);

impl Postings {
    /// Notes that a graph which had the features of `old` has those of `new`.
    pub fn replace(&mut self, GraphId(id): GraphId, old: &Graph, new: &Graph) {
        for (graph, other, is_gain) in [(old, new, false), (new, old, true)] {
            let mut terms = graph.terms.iter().chain(&graph.inner_terms).copied();
            for &feature in &graph.features {
                let term = terms.next();
                if other.features.binary_search(&feature).is_err() {
                    let change = self
                        .0
                        .entry(feature)
                        .or_insert_with(|| Change { term, ..Change::default() });
                    if is_gain { change.gained.push(id) } else { change.lost.push(id) }
                }
            }
        }
    }

    /// Writes the postings, and the size of each graph that has a feature whose weight has changed.
    pub fn write(self, writer: &mut Writer, graphs_before: u64) -> Result<()> {
        let (state, counts) = (writer.snapshot(), [graphs_before, writer.totals.graphs]);
        let mut sizes =
            Sizes(vec![None; (state.totals.graph_ids as usize).div_ceil(SIZES_PER_RECORD)]);
        if counts[0].next_power_of_two() != counts[1].next_power_of_two() {
            // The number of graphs has passed a step, which changes every weight.
            state.view.each(&Space::Posting.key(), |mut key, bytes| {
                let feature = Feature(key.u64()?);
                if self.0.contains_key(&feature) {
                    return Ok(());
                }
                let holders = decode_bitmap(bytes)?;
                let [old, new] = counts.map(|graphs| weight(feature.kind(), holders.len(), graphs));
                sizes.shift(&state, holders.iter(), 0, i64::from(new) - i64::from(old))
            })?;
        }
        // In the order of their keys, so that each is read beside the last.
        let (mut changes, mut writes) = (Vec::from_iter(self.0), Writes::default());
        changes.sort_unstable_by_key(|(feature, _)| *feature);
        for (feature, change) in changes {
            let mut holders = state.bitmap(feature)?;
            let before = holders.len();
            change.apply(&state, &mut sizes, &mut holders, feature.kind(), counts)?;
            let after = holders.len();
            if feature.kind() == FeatureKind::Term {
                let totals = &mut writer.totals;
                totals.postings = (totals.postings + after).saturating_sub(before);
                totals.terms = (totals.terms + after.min(1)).saturating_sub(before.min(1));
            }
            if let Some(term) = change.term.filter(|_| (before == 0) != (after == 0)) {
                let keys = term_keys(term, feature.kind() == FeatureKind::InnerTerm);
                writes.extend(keys.map(|key| (key, (after > 0).then(Vec::new))));
            }
            writes.set(
                Space::Posting.key().u64(feature.0),
                (after > 0).then(|| encode_bitmap(holders)),
            );
        }
        for (record, sizes) in (0..).zip(sizes.0) {
            writes
                .extend(sizes.map(|sizes| (Space::Sizes.key().u32(record), Some(encode(&sizes)))));
        }
        drop(state);
        writer.view.apply(writes.sorted());
        Ok(())
    }
}

impl Change {
    fn apply(
        &self,
        state: &Snapshot,
        sizes: &mut Sizes,
        holders: &mut RoaringBitmap,
        kind: FeatureKind,
        counts: [u64; 2],
    ) -> Result<()> {
        let old = i64::from(weight(kind, holders.len(), counts[0]));
        *holders -= self.lost.iter().collect::<RoaringBitmap>();
        let new = i64::from(weight(kind, holders.len() + self.gained.len() as u64, counts[1]));
        let terms = i32::from(kind == FeatureKind::Term);
        sizes.shift(state, self.lost.iter().copied(), -terms, -old)?;
        sizes.shift(state, self.gained.iter().copied(), terms, new)?;
        if old != new {
            sizes.shift(state, holders.iter(), 0, new - old)?;
        }
        holders.extend(&self.gained);
        Ok(())
    }
}

/// The records of sizes that this write has read.
struct Sizes(Vec<Option<Vec<Size>>>);

impl Sizes {
    fn shift(
        &mut self,
        state: &Snapshot,
        graphs: impl Iterator<Item = u32>,
        terms: i32,
        weight: i64,
    ) -> Result<()> {
        for graph in graphs {
            let (record, place) =
                (graph as usize / SIZES_PER_RECORD, graph as usize % SIZES_PER_RECORD);
            let sizes =
                match self.0.get_mut(record).ok_or_else(|| damaged("a posting names no graph"))? {
                    Some(sizes) => sizes,
                    unread => unread.insert(state.read_sizes(record)?),
                };
            let size = &mut sizes[place];
            *size = Size {
                terms: size.terms.wrapping_add_signed(terms),
                weight: size.weight.wrapping_add_signed(weight),
            };
        }
        Ok(())
    }
}
