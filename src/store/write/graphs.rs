//! Keeps the distinct graphs, their postings and their sizes.

use foldhash::HashMap;
use roaring::RoaringBitmap;

use super::facts::out_of_ids;
use crate::canon::{Feature, FeatureKind, Graph, GraphHash, Term, weight};
use crate::error::Result;
use crate::store::codec::{Space, damaged, decode_bitmap, encode_bitmap};
use crate::store::index::{SIZES_PER_RECORD, Size, term_keys};
use crate::store::records::GraphId;
use crate::store::snapshot::Snapshot;

/// A graph's id, and how many bodies have it.
type Share = (GraphId, u64);

#[derive(Default)]
struct Change {
    /// Ascending, since ids only grow.
    gained: Vec<u32>,
    lost: Vec<u32>,
    term: Option<Term>,
}

pub(super) struct Graphs {
    shares: HashMap<GraphHash, Share>,
    /// Graphs that lost their last body. One may yet gain another in the same write.
    abandoned: Vec<(GraphHash, Graph)>,
    postings: HashMap<Feature, Change>,
    first_new: u32,
    count_before: u64,
}

fn hash_key(hash: &GraphHash) -> crate::store::codec::Key {
    Space::GraphHash.key().bytes(hash)
}

impl Graphs {
    pub fn new(state: &Snapshot) -> Self {
        Self {
            shares: HashMap::default(),
            abandoned: Vec::new(),
            postings: HashMap::default(),
            first_new: state.totals.graph_ids,
            count_before: state.totals.graphs,
        }
    }

    fn share(&self, state: &Snapshot, hash: &GraphHash) -> Result<Option<Share>> {
        self.shares
            .get(hash)
            .map_or_else(|| state.view.get(&hash_key(hash)), |share| Ok(Some(*share)))
    }

    /// Takes one body from its graph.
    pub fn detach(&mut self, state: &Snapshot, graph: Graph) -> Result<GraphId> {
        let hash = graph.hash();
        let share = self.share(state, &hash)?.filter(|(_, bodies)| *bodies > 0);
        let (id, bodies) = share.ok_or_else(|| damaged("a pathway's graph is missing"))?;
        self.shares.insert(hash, (id, bodies - 1));
        self.abandoned.extend((bodies == 1).then_some((hash, graph)));
        Ok(id)
    }

    /// Gives one body to its graph, which is made if it is new.
    pub fn attach(
        &mut self,
        state: &mut Snapshot,
        hash: GraphHash,
        graph: &Graph,
    ) -> Result<GraphId> {
        let (id, bodies) = match self.share(state, &hash)? {
            Some(share) => share,
            None => {
                let id = state.totals.graph_ids;
                state.totals.graph_ids = id.checked_add(1).ok_or_else(out_of_ids)?;
                state.totals.graphs += 1;
                self.each_change(graph, |change| change.gained.push(id));
                (GraphId(id), 0)
            }
        };
        self.shares.insert(hash, (id, bodies + 1));
        Ok(id)
    }

    fn each_change(&mut self, graph: &Graph, mut note: impl FnMut(&mut Change)) {
        for (place, &feature) in graph.features.iter().enumerate() {
            let term = || graph.terms.get(place).copied();
            note(
                self.postings
                    .entry(feature)
                    .or_insert_with(|| Change { term: term(), ..Change::default() }),
            );
        }
    }

    /// Writes it all, and returns the graphs that were born and those that died.
    pub fn finish(mut self, state: &mut Snapshot) -> Result<(RoaringBitmap, RoaringBitmap)> {
        let mut died = RoaringBitmap::new();
        for (hash, graph) in std::mem::take(&mut self.abandoned) {
            if let Some(&(GraphId(id), 0)) = self.shares.get(&hash) {
                died.insert(id);
                state.totals.graphs = state.totals.graphs.saturating_sub(1);
                self.each_change(&graph, |change| change.lost.push(id));
            }
        }
        for (hash, share) in self.shares {
            if share.1 == 0 {
                state.view.delete(hash_key(&hash))
            } else {
                state.view.put(hash_key(&hash), &share)
            }
        }

        let counts = [self.count_before, state.totals.graphs];
        let mut sizes =
            Sizes(vec![None; (state.totals.graph_ids as usize).div_ceil(SIZES_PER_RECORD)]);
        if counts[0].next_power_of_two() != counts[1].next_power_of_two() {
            // The number of graphs has passed a step, which changes every weight.
            state.view.scan(&Space::Posting.key(), |mut key, bytes| {
                let feature = Feature(key.u64()?);
                if !self.postings.contains_key(&feature) {
                    let holders = decode_bitmap(bytes)?;
                    let [old, new] =
                        counts.map(|graphs| weight(feature.kind(), holders.len(), graphs));
                    sizes.shift(state, holders.iter(), 0, i64::from(new) - i64::from(old))?;
                }
                Ok(true)
            })?;
        }
        // In the order of their keys, so that each is written beside the last.
        let mut postings = Vec::from_iter(self.postings);
        postings.sort_unstable_by_key(|(feature, _)| *feature);
        for (feature, change) in postings {
            write_posting(state, &mut sizes, feature, change, counts)?;
        }
        for (record, sizes) in sizes.0.into_iter().enumerate() {
            let key = Space::Sizes.key().u32(record as u32);
            sizes.inspect(|sizes| state.view.put(key, sizes));
        }
        Ok(((self.first_new..state.totals.graph_ids).collect(), died))
    }
}

/// Rewrites one posting, and the sizes of the graphs for which its weight has changed.
fn write_posting(
    state: &mut Snapshot,
    sizes: &mut Sizes,
    feature: Feature,
    change: Change,
    counts: [u64; 2],
) -> Result<()> {
    let Change { gained, lost, term } = change;
    let mut holders = state.bitmap(feature)?;
    let before = holders.len();
    holders -= lost.iter().collect::<RoaringBitmap>();
    let after = holders.len() + gained.len() as u64;
    let [old, new] = [(before, counts[0]), (after, counts[1])]
        .map(|(n, of)| i64::from(weight(feature.kind(), n, of)));
    let terms = i32::from(feature.kind() == FeatureKind::Term);
    sizes.shift(state, lost.into_iter(), -terms, -old)?;
    sizes.shift(state, gained.iter().copied(), terms, new)?;
    if old != new {
        sizes.shift(state, holders.iter(), 0, new - old)?;
    }
    holders.append(gained).map_err(|_| damaged("a posting names no graph"))?;

    if let Some(term) = term {
        state.totals.postings = (state.totals.postings + after).saturating_sub(before);
        state.totals.terms =
            (state.totals.terms + u64::from(after > 0)).saturating_sub(u64::from(before > 0));
        for key in term_keys(term).into_iter().filter(|_| (before == 0) != (after == 0)) {
            if after == 0 { state.view.delete(key) } else { state.view.put_bytes(key, Vec::new()) }
        }
    }
    let key = Space::Posting.key().u64(feature.0);
    if after == 0 {
        state.view.delete(key)
    } else {
        state.view.put_bytes(key, encode_bitmap(holders))
    }
    Ok(())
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
