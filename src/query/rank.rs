//! Scores graphs from the postings, in time linear in the postings touched (Neglur et al. 2006).

use std::cell::Cell;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::measure::{Components, Measure, cosine, mcs};
use super::scope::Scope;
use crate::canon::{Graph, weight};
use crate::error::{Error, ErrorKind, Result};
use crate::store::Snapshot;

/// The best graphs, and the work that finding them took.
#[derive(Default)]
pub(super) struct Ranking {
    /// The best first. Every graph that ties with the last is here.
    pub graphs: Vec<(u32, f64)>,
    /// Whether no graph that scores above 0 was left out.
    pub is_complete: bool,
    pub work: Work,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Work {
    pub features: usize,
    pub postings: usize,
    /// Graphs that share something with the query.
    pub candidates: usize,
    /// Those whose exact score was worked out.
    pub scored: usize,
}

/// The `keep` best graphs within `scope` by a measure that the index gives.
pub(super) fn rank(
    store: &Snapshot,
    query: &Graph,
    measure: Measure,
    scope: &Scope,
    keep: usize,
) -> Result<Ranking> {
    let is_weighted = measure == Measure::Weighted;
    let features =
        if is_weighted { &query.features[..] } else { &query.features[..query.terms.len()] };
    let postings =
        features.iter().map(|&feature| store.posting(feature)).collect::<Result<Vec<_>>>()?;
    let weights = features.iter().zip(&postings).map(|(feature, holders)| match is_weighted {
        true => weight(feature.kind(), holders.len() as u64, store.totals.graphs),
        false => 1,
    });
    let weights: Vec<u32> = weights.collect();
    let length: u64 = weights.iter().copied().map(u64::from).sum();
    let volume: usize = postings.iter().map(|holders| holders.len()).sum();
    if length.max(volume as u64) > u32::MAX.into() {
        return Err(Error::new(ErrorKind::TooLarge, "the query has too many terms to be scored"));
    }

    let mut tally = Tally::take(store.totals.graph_ids as usize);
    postings.iter().zip(weights).for_each(|(holders, weight)| tally.add(holders, weight));
    let mut best = Best::new(keep);
    let scored = match measure {
        Measure::Mcs => by_components(store, query, &postings, &mut tally, scope, &mut best)?,
        _ => by_cosine(store, length, is_weighted, &tally, scope, &mut best)?,
    };
    let work = Work { features: features.len(), postings: volume, candidates: tally.count, scored };
    tally.give_back();
    Ok(best.finish(work))
}

fn by_cosine(
    store: &Snapshot,
    length: u64,
    is_weighted: bool,
    tally: &Tally,
    scope: &Scope,
    best: &mut Best,
) -> Result<usize> {
    // A graph is at least as long as what it shares, so a small dot product rules it out unseen.
    let least_dot = |floor: f64| (floor * floor * length as f64 * (1.0 - 1e-9)) as u32;
    let (mut scored, mut least) = (0, 1);
    let (candidates, is_filtered) = scope.narrow(tally.touched());
    for &graph in candidates.iter() {
        let dot = tally.sums[graph as usize];
        if dot < least {
            continue;
        }
        let size = store.size(graph)?;
        let score =
            cosine(dot.into(), length, if is_weighted { size.weight } else { size.terms.into() });
        scored += 1;
        if score >= best.floor && (is_filtered || scope.allows(graph)) {
            best.push(graph, score);
            least = least_dot(best.floor).max(1);
        }
    }
    Ok(scored)
}

/// The count of shared terms bounds the score, so components are found only for the graphs that
/// can still reach the top.
fn by_components(
    store: &Snapshot,
    query: &Graph,
    postings: &[Arc<[u32]>],
    tally: &mut Tally,
    scope: &Scope,
    best: &mut Best,
) -> Result<usize> {
    let length = query.terms.len() as u32;
    let mut components = Components::new(&query.terms);
    let ceiling = components.largest(0..length);
    let (candidates, is_filtered) = scope.narrow(tally.touched());
    let mut bounds = Vec::with_capacity(candidates.len());
    for &graph in candidates.iter() {
        let shared = tally.sums[graph as usize];
        if shared > 0 {
            // Scores are not negative, so their bits sort as they do.
            bounds.push((
                mcs(shared.min(ceiling), length, store.size(graph)?.terms).to_bits(),
                graph,
                shared,
            ));
        }
    }

    // Lay each graph's shared terms side by side; its sum becomes the end of its run.
    let mut start = 0;
    for &graph in &tally.list[..tally.count] {
        start += std::mem::replace(&mut tally.sums[graph as usize], start);
    }
    let mut runs = vec![0; start as usize];
    for (term, holders) in postings.iter().enumerate() {
        for &graph in holders.iter() {
            runs[tally.sums[graph as usize] as usize] = term as u32;
            tally.sums[graph as usize] += 1;
        }
    }

    let (mut bounds, mut scored) = (BinaryHeap::from(bounds), 0);
    while let Some((_, graph, shared)) =
        bounds.pop().filter(|(bound, ..)| f64::from_bits(*bound) >= best.floor)
    {
        if is_filtered || scope.allows(graph) {
            let end = tally.sums[graph as usize] as usize;
            let largest = components.largest(runs[end - shared as usize..end].iter().copied());
            best.push(graph, mcs(largest, length, store.size(graph)?.terms));
            scored += 1;
        }
    }
    Ok(scored)
}

/// A sum for each graph, and the list of the graphs whose sum is not 0. Each thread keeps one, all
/// zeros between queries, so that a query costs nothing for the graphs that it does not touch.
#[derive(Default)]
struct Tally {
    sums: Vec<u32>,
    list: Vec<u32>,
    count: usize,
}

thread_local! {
    static SPARE: Cell<Tally> = Cell::default();
}

impl Tally {
    fn take(graphs: usize) -> Self {
        let spare = SPARE.take();
        if spare.sums.len() >= graphs {
            return spare;
        }
        Self { sums: vec![0; graphs], list: vec![0; graphs + 1], count: 0 }
    }

    fn add(&mut self, holders: &[u32], weight: u32) {
        let (sums, list, mut count) = (&mut self.sums[..], &mut self.list[..], self.count);
        for &graph in holders {
            // Without a branch: whether a graph is new is too irregular to predict.
            let sum = &mut sums[graph as usize];
            list[count] = graph;
            count += usize::from(*sum == 0);
            *sum += weight;
        }
        self.count = count;
    }

    fn touched(&self) -> &[u32] {
        &self.list[..self.count]
    }

    fn give_back(mut self) {
        self.list[..self.count].iter().for_each(|&graph| self.sums[graph as usize] = 0);
        self.count = 0;
        SPARE.set(self);
    }
}

/// The `keep` best scores so far, and all that tie with the least of them.
struct Best {
    graphs: Vec<(u32, f64)>,
    keep: usize,
    /// Nothing below this can be among the best.
    floor: f64,
    prune_at: usize,
}

impl Best {
    fn new(keep: usize) -> Self {
        Self { graphs: Vec::new(), keep: keep.max(1), floor: 0.0, prune_at: keep.max(1) }
    }

    fn push(&mut self, graph: u32, score: f64) {
        if score >= self.floor {
            self.graphs.push((graph, score));
            if self.graphs.len() >= self.prune_at {
                self.prune();
            }
        }
    }

    fn prune(&mut self) {
        if self.graphs.len() >= self.keep {
            let (_, &mut (_, floor), _) =
                self.graphs.select_nth_unstable_by(self.keep - 1, |a, b| b.1.total_cmp(&a.1));
            self.graphs.retain(|&(_, score)| score >= floor);
            (self.floor, self.prune_at) = (floor, self.graphs.len() * 3 / 2 + 1);
        }
    }

    fn finish(mut self, work: Work) -> Ranking {
        self.prune();
        self.graphs.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        Ranking { is_complete: self.graphs.len() < self.keep, graphs: self.graphs, work }
    }
}
