//! Scores graphs from the postings, touching only those that share something (Neglur et al. 2006).
//!
//! Graphs are handled a band of 64 at a time. One pass over the postings bounds what any graph of
//! each band can share with the query. Bands are then scored exactly, the most promising first, until
//! no bound reaches the top any more.

use std::sync::Arc;

use super::likeness::{leaning_cosine, least_share_for};
use super::measure::{Components, Measure, cosine, mcs};
use super::scope::Scope;
use crate::canon::{Feature, Graph, weight};
use crate::error::{Error, ErrorKind, Result};
use crate::store::{BAND, BandSizes, GraphSet, Snapshot, lanes};

/// The best graphs, and the work that finding them took.
#[derive(Default)]
pub(super) struct Ranking {
    /// The best first. Every graph that ties with the last is here.
    pub graphs: Vec<(u32, f64)>,
    /// Whether no graph that scores above 0 was left out.
    pub is_complete: bool,
    pub postings: Vec<Arc<GraphSet>>,
    /// How many graphs had their exact score worked out.
    pub scored: usize,
    /// The query's squared length.
    pub length: u32,
}

/// The `keep` best graphs within `scope` by a measure that the index gives.
pub(super) fn rank(
    store: &Snapshot,
    query: &Graph,
    measure: Measure,
    scope: &Scope,
    keep: usize,
) -> Result<Ranking> {
    let (mut scorer, postings) = Scorer::new(store, query, measure)?;
    let mut waiting = promising_bands(store, &postings, &scorer.weights, scope);
    let mut best = Best::new(keep);
    let (mut batch, mut shared, mut round) = (Vec::new(), Vec::new(), 1);
    while !waiting.is_empty() {
        // Each round raises the floor, which thins out the next and larger one.
        let rest = waiting.len().saturating_sub(round);
        waiting.select_nth_unstable_by_key(rest, |band| band.most);
        batch.clear();
        for band in waiting.drain(rest..) {
            if scorer.bound(band.most, store.sizes(band.number)?) >= best.floor {
                batch.push(band);
            }
        }
        batch.sort_unstable_by_key(|band| band.number);
        gather(&postings, &batch, &mut shared);
        for (band, shared) in batch.iter().zip(&shared) {
            scorer.score(band, shared, store.sizes(band.number)?, &mut best);
        }
        let least = scorer.least_shared(best.floor);
        waiting.retain(|band| band.most >= least);
        round = round.saturating_mul(6);
    }
    Ok(Ranking { postings, scored: scorer.scored, length: scorer.length, ..best.finish() })
}

struct Band {
    number: u32,
    /// Its graphs that pass the filter.
    allowed: u64,
    /// The weight of the query's features that any of its graphs has.
    most: u32,
}

fn promising_bands(
    store: &Snapshot,
    postings: &[Arc<GraphSet>],
    weights: &[u32],
    scope: &Scope,
) -> Vec<Band> {
    let mut most = vec![0; (store.totals.graph_ids as usize).div_ceil(BAND)];
    for (posting, weight) in postings.iter().zip(weights) {
        posting.bands.iter().for_each(|&band| most[band as usize] += weight);
    }
    let band = |(number, allowed): (u32, u64)| {
        most.get(number as usize).filter(|&&most| most > 0).map(|&most| Band {
            number,
            allowed,
            most,
        })
    };
    match scope.graphs() {
        Some(graphs) => graphs
            .bands
            .iter()
            .copied()
            .zip(graphs.masks.iter().copied())
            .filter_map(band)
            .collect(),
        None => (0..most.len() as u32).map(|number| (number, u64::MAX)).filter_map(band).collect(),
    }
}

/// For each band of a sorted batch, the query's features that occur in it: their places and masks.
fn gather(postings: &[Arc<GraphSet>], batch: &[Band], shared: &mut Vec<Vec<(u32, u64)>>) {
    shared.iter_mut().for_each(Vec::clear);
    shared
        .resize_with(shared.len().max(batch.len()), || Vec::with_capacity(postings.len().min(256)));
    for (place, posting) in postings.iter().enumerate() {
        let (mut here, mut there) = (0, 0);
        // Whichever list is behind leaps ahead, so the work follows the shorter of the two.
        while let (Some(band), Some(&held)) = (batch.get(here), posting.bands.get(there)) {
            if held == band.number {
                shared[here].push((place as u32, posting.masks[there]));
                (here, there) = (here + 1, there + 1);
            } else if held < band.number {
                there += posting.bands[there..].partition_point(|&held| held < band.number);
            } else {
                here += batch[here..].partition_point(|band| band.number < held);
            }
        }
    }
}

/// For each value of a byte, its eight bits as whole words.
static SPREAD: [[u32; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut at = 0;
    while at < 256 * 8 {
        table[at / 8][at % 8] = 0u32.wrapping_sub((at as u32 / 8) >> (at % 8) & 1);
        at += 1;
    }
    table
};

/// For each graph of a band, the weight of the features that it has. The compiler vectorises this.
fn sum_lanes(shared: &[(u32, u64)], weights: &[u32]) -> [u32; BAND] {
    let (mut sums, mut of_all) = ([0; BAND], 0);
    for &(place, mask) in shared {
        let weight = weights[place as usize];
        if mask == u64::MAX {
            of_all += weight;
            continue;
        }
        for byte in 0..8 {
            let bits = &SPREAD[(mask >> (8 * byte)) as u8 as usize];
            for bit in 0..8 {
                sums[8 * byte + bit] += weight & bits[bit];
            }
        }
    }
    for sum in &mut sums {
        *sum += of_all;
    }
    sums
}

/// One measure, ready to score bands against one query.
struct Scorer {
    measure: Measure,
    /// One for each posting.
    weights: Vec<u32>,
    /// Their sum: the query's squared length.
    length: u32,
    /// For `mcs`: the query's terms, and the component of the query that each is in. The postings
    /// come component by component.
    pieces: Option<(Components, Vec<Piece>)>,
    scored: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Piece {
    terms: u32,
    root: u32,
}

impl Scorer {
    fn new(
        store: &Snapshot,
        query: &Graph,
        measure: Measure,
    ) -> Result<(Self, Vec<Arc<GraphSet>>)> {
        let is_weighted = measure == Measure::Weighted;
        let mut features: Vec<Feature> = query.features
            [..if is_weighted { query.features.len() } else { query.terms.len() }]
            .to_vec();
        let pieces = (measure == Measure::Mcs).then(|| {
            let pieces = Components::new(&query.terms)
                .of_each()
                .into_iter()
                .map(|(root, terms)| Piece { terms, root });
            let mut order: Vec<(Piece, usize)> = pieces.zip(0..).collect();
            order.sort_unstable_by(|a, b| b.cmp(a));
            features = order.iter().map(|&(_, term)| query.features[term]).collect();
            let terms: Vec<_> = order.iter().map(|&(_, term)| query.terms[term]).collect();
            (Components::new(&terms), order.into_iter().map(|(piece, _)| piece).collect())
        });
        let postings =
            features.iter().map(|&feature| store.posting(feature)).collect::<Result<Vec<_>>>()?;
        let weigh = |(feature, posting): (&Feature, &Arc<GraphSet>)| {
            if is_weighted { weight(feature.kind(), posting.len, store.totals.graphs) } else { 1 }
        };
        let weights: Vec<u32> = features.iter().zip(&postings).map(weigh).collect();
        let length = weights.iter().try_fold(0u32, |sum, &weight| sum.checked_add(weight));
        let length = length.ok_or_else(|| {
            Error::new(ErrorKind::TooLarge, "the query has too many terms to be scored")
        })?;
        Ok((Self { measure, weights, length, pieces, scored: 0 }, postings))
    }

    /// The best score that a graph can have, if it shares at most `most` and has one of these sizes.
    fn bound(&self, most: u32, sizes: &BandSizes) -> f64 {
        match (&self.pieces, self.measure) {
            (Some((_, pieces)), _) => mcs(
                most.min(pieces.first().map_or(0, |piece| piece.terms)),
                self.length,
                sizes.least.terms,
            ),
            (_, Measure::Weighted) => {
                leaning_cosine(most.into(), self.length.into(), sizes.least.weight.max(most.into()))
            }
            _ => cosine(most.into(), self.length.into(), sizes.least.terms.max(most).into()),
        }
    }

    /// No graph that shares less than this can score `floor`, since it is at least as long as what it shares.
    fn least_shared(&self, floor: f64) -> u32 {
        let share = match self.measure {
            Measure::Mcs => floor,
            Measure::Weighted => least_share_for(floor),
            _ => floor * floor,
        };
        // The margin keeps rounding from losing a tie.
        (share * f64::from(self.length) * (1.0 - 1e-9)).ceil().max(1.0) as u32
    }

    fn score(&mut self, band: &Band, shared: &[(u32, u64)], sizes: &BandSizes, best: &mut Best) {
        let least = self.least_shared(best.floor);
        let (sums, whole) = match &self.pieces {
            Some((_, pieces)) => sum_by_piece(shared, pieces, &self.weights, least),
            None => (sum_lanes(shared, &self.weights), [0; BAND]),
        };
        let reaching = sums
            .iter()
            .enumerate()
            .fold(0, |mask, (lane, &sum)| mask | u64::from(sum >= least) << lane);
        for lane in lanes(reaching & band.allowed) {
            let (sum, size) = (sums[lane], sizes.of[lane]);
            let score = match &mut self.pieces {
                Some(_) if mcs(sum, self.length, size.terms) < best.floor => continue,
                Some(_) if whole[lane] == sum => mcs(sum, self.length, size.terms),
                Some((components, _)) => {
                    let terms = shared
                        .iter()
                        .filter(|(_, mask)| mask >> lane & 1 == 1)
                        .map(|&(place, _)| place);
                    mcs(components.largest(terms), self.length, size.terms)
                }
                None if self.measure == Measure::Weighted => {
                    leaning_cosine(sum.into(), self.length.into(), size.weight)
                }
                None => cosine(sum.into(), self.length.into(), size.terms.into()),
            };
            self.scored += 1;
            best.push(band.number * BAND as u32 + lane as u32, score);
        }
    }
}

/// A shared component lies within one component of the query. So for each graph: the most terms that
/// it has of any one of those, which bounds its `mcs`, and the largest that it has whole.
fn sum_by_piece(
    shared: &[(u32, u64)],
    pieces: &[Piece],
    weights: &[u32],
    least: u32,
) -> ([u32; BAND], [u32; BAND]) {
    let (mut most, mut whole) = ([0; BAND], [0; BAND]);
    let runs = shared.chunk_by(|a, b| pieces[a.0 as usize] == pieces[b.0 as usize]);
    for run in runs.filter(|run| run.len() >= least as usize) {
        let terms = pieces[run[0].0 as usize].terms;
        for (lane, sum) in sum_lanes(run, weights).into_iter().enumerate() {
            most[lane] = most[lane].max(sum);
            whole[lane] = whole[lane].max(if sum == terms { sum } else { 0 });
        }
    }
    (most, whole)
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

    fn finish(mut self) -> Ranking {
        self.prune();
        self.graphs.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        Ranking {
            is_complete: self.graphs.len() < self.keep,
            graphs: self.graphs,
            ..Ranking::default()
        }
    }
}

/// The share of the query that a graph holds, and the other way round, worked back from its score.
pub(super) fn shares(
    store: &Snapshot,
    measure: Measure,
    length: u64,
    graph: u32,
    score: f64,
) -> Result<[f64; 2]> {
    let size = store.size(graph)?;
    let theirs = if measure == Measure::Weighted { size.weight } else { size.terms.into() };
    let (own, theirs) = (length.max(1) as f64, theirs.max(1) as f64);
    let scale = match measure {
        Measure::Weighted => (own * (own + 3.0 * theirs)).sqrt() / 2.0,
        Measure::Mcs => own.max(theirs),
        _ => (own * theirs).sqrt(),
    };
    Ok([own, theirs].map(|length| (score * scale).round() / length))
}
