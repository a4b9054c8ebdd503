//! Multiple alignment: Shih and Parthasarathy (2012), BMC Bioinformatics 13(Suppl 3):S11.
//!
//! Stages 2 to 4, from the clusters of [`super::cluster`]: similar proteins of one cluster are
//! seeds, the seeds expand along edges, and the remaining proteins are matched by score.
//!
//! The paper queues every pair of neighbours of a matched pair. Nearly all have no score and rank
//! last, so here only the scored ones are queued, and the others are looked for when the queue
//! runs dry.

use std::collections::{BinaryHeap, VecDeque};

use super::cluster::Neighbourhoods;
use super::options::MergeRule;
use super::proteome::{NOBODY, Protein, Proteome};
use super::random::Lots;
use super::similarity::{ScoredPair, Similarity};
use crate::error::Result;
use crate::monitor::Monitor;

/// Algorithm 1: the pairs within a cluster that score at least `tau`.
pub(super) fn generate_seeds(
    similarity: &Similarity,
    clusters: &[Protein],
    tau: f64,
) -> Vec<ScoredPair> {
    let together = |a: Protein, b: Protein| clusters[a as usize] == clusters[b as usize];
    similarity.pairs().filter(|&(a, b, score)| score >= tau && together(a, b)).collect()
}

/// Algorithm 2, then the remaining proteins. Returns the sets of two or more, sorted.
pub(super) fn align(
    proteome: &Proteome,
    similarity: &Similarity,
    seeds: &[ScoredPair],
    rule: MergeRule,
    lots: Lots,
    monitor: &Monitor,
) -> Result<Vec<Vec<Protein>>> {
    let mut sets = Sets::new(proteome, similarity, rule);
    sets.merge_best_first(seeds.iter().copied(), lots);
    expand(&mut sets, lots, monitor)?;
    let remaining = similarity.pairs().filter(|&(a, b, _)| sets.is_alone(a) && sets.is_alone(b));
    let remaining: Vec<ScoredPair> = remaining.collect();
    sets.merge_best_first(remaining.into_iter(), lots);
    Ok(sets.to_sorted())
}

/// Lines 8 to 16 of Algorithm 2: merges the neighbours of matched pairs, the most similar first.
fn expand(sets: &mut Sets, lots: Lots, monitor: &Monitor) -> Result<()> {
    let proteome = sets.proteome;
    let mut frontier = Frontier::new(proteome, sets.similarity, lots);
    for set in sets.to_sorted() {
        monitor.check()?;
        for (i, &a) in set.iter().enumerate() {
            let others = set[i + 1..].iter().filter(|&&b| proteome.owner(a) != proteome.owner(b));
            others.for_each(|&b| frontier.open(a, b, sets));
        }
    }
    let mut turns = 0_u64;
    while let Some((a, b)) = frontier.next(sets) {
        if turns.is_multiple_of(1024) {
            monitor.report("expanding", turns, 0)?;
        }
        turns += 1;
        if sets.merge(a, b) {
            frontier.open(a, b, sets);
        }
    }
    Ok(())
}

/// Ranks pairs by score, then by lot. Positive scores compare as their bits do.
type Queue = BinaryHeap<(u64, u64, Protein, Protein)>;

fn rank((a, b, score): ScoredPair, lots: Lots) -> (u64, u64, Protein, Protein) {
    (score.to_bits(), lots.draw(a, b), a, b)
}

/// The pairs of neighbours that are yet to be tried.
struct Frontier<'a> {
    neighbourhoods: Neighbourhoods<'a>,
    lots: Lots,
    scored: Queue,
    /// Matched pairs whose unscored pairs of neighbours have not been listed.
    waiting: VecDeque<(Protein, Protein)>,
    unscored: Queue,
    /// For each set, a member among the neighbours in hand. All [`NOBODY`] between calls.
    beside: Vec<Protein>,
}

impl<'a> Frontier<'a> {
    fn new(proteome: &'a Proteome, similarity: &'a Similarity, lots: Lots) -> Self {
        Self {
            neighbourhoods: Neighbourhoods::new(proteome, similarity),
            lots,
            scored: Queue::new(),
            waiting: VecDeque::new(),
            unscored: Queue::new(),
            beside: vec![NOBODY; proteome.len()],
        }
    }

    fn open(&mut self, a: Protein, b: Protein, sets: &Sets) {
        let pairs = self.neighbourhoods.scored_pairs(a, b).iter();
        let apart = pairs.filter(|&&(x, y, _)| sets.of(x) != sets.of(y));
        self.scored.extend(apart.map(|&pair| rank(pair, self.lots)));
        self.waiting.push_back((a, b));
    }

    fn next(&mut self, sets: &Sets) -> Option<(Protein, Protein)> {
        loop {
            if let Some((_, _, a, b)) = self.scored.pop().or_else(|| self.unscored.pop()) {
                return Some((a, b));
            }
            let (a, b) = self.waiting.pop_front()?;
            self.list_unscored(a, b, sets);
        }
    }

    /// Lists the pairs of neighbours that have no score and yet might merge.
    fn list_unscored(&mut self, a: Protein, b: Protein, sets: &Sets) {
        let (mut few, mut many) = (sets.proteome.neighbours(a), sets.proteome.neighbours(b));
        if few.len() > many.len() {
            std::mem::swap(&mut few, &mut many);
        }
        // Other members of their sets may have a score.
        many.iter().for_each(|&y| self.beside[sets.of(y)] = y);
        let mut pairs = Vec::new();
        for &x in few {
            let entries = sets.members(x).iter().flat_map(|&member| sets.similarity.row(member));
            let related = entries.map(|entry| self.beside[sets.of(entry.0)]);
            let apart = related.filter(|&y| y != NOBODY && sets.of(y) != sets.of(x));
            pairs.extend(apart.map(|y| (x, y)));
        }
        many.iter().for_each(|&y| self.beside[sets.of(y)] = NOBODY);
        pairs.sort_unstable();
        pairs.dedup();
        pairs.retain(|&(x, y)| sets.similarity.get(x, y) == 0.0);
        if sets.rule.unscored_pairs {
            // Any two lone neighbours would do, so each is offered one, by lot.
            let alone = |side: &[Protein], hub| {
                let mut alone: Vec<_> =
                    side.iter().copied().filter(|&p| sets.is_alone(p)).collect();
                alone.sort_unstable_by_key(|&protein| self.lots.draw(protein, hub));
                alone
            };
            pairs.extend(alone(few, a).into_iter().zip(alone(many, b)));
        }
        self.unscored.extend(pairs.into_iter().map(|(x, y)| rank((x, y, 0.0), self.lots)));
    }
}

#[derive(Default)]
struct Set {
    members: Vec<Protein>,
    /// One bit for each network that it spans.
    networks: u64,
    /// The highest score within it.
    best: f64,
}

/// The match-sets so far. Every protein starts in one of its own.
struct Sets<'a> {
    proteome: &'a Proteome,
    similarity: &'a Similarity,
    rule: MergeRule,
    sets: Vec<Set>,
    /// For each protein, its place in `sets`.
    places: Vec<u32>,
}

impl<'a> Sets<'a> {
    fn new(proteome: &'a Proteome, similarity: &'a Similarity, rule: MergeRule) -> Self {
        let single = |p| Set { members: vec![p], networks: 1 << proteome.owner(p), best: 0.0 };
        let sets = proteome.all().map(single).collect();
        Self { proteome, similarity, rule, sets, places: proteome.all().collect() }
    }

    fn of(&self, protein: Protein) -> usize {
        self.places[protein as usize] as usize
    }

    fn members(&self, protein: Protein) -> &[Protein] {
        &self.sets[self.of(protein)].members
    }

    fn is_alone(&self, protein: Protein) -> bool {
        self.members(protein).len() == 1
    }

    fn merge_best_first(&mut self, pairs: impl Iterator<Item = ScoredPair>, lots: Lots) {
        let mut queue: Queue = pairs.map(|pair| rank(pair, lots)).collect();
        while let Some((_, _, a, b)) = queue.pop() {
            self.merge(a, b);
        }
    }

    /// Algorithm 3: merges the sets of two proteins if the result is small and similar enough.
    fn merge(&mut self, a: Protein, b: Protein) -> bool {
        let (kept, gone) = (self.of(a), self.of(b));
        let (left, right) = (&self.sets[kept], &self.sets[gone]);
        let networks = left.networks | right.networks;
        let (size, span) = (left.members.len() + right.members.len(), networks.count_ones());
        if kept == gone || size as f64 > self.rule.omega * f64::from(span) {
            return false;
        }
        let across = left.members.iter().flat_map(|&x| right.members.iter().map(move |&y| (x, y)));
        let scores: Vec<f64> = across.map(|(x, y)| self.similarity.get(x, y)).collect();
        let best = scores.iter().copied().fold(left.best.max(right.best), f64::max);
        let similar = scores.iter().filter(|&&score| score > best * self.rule.beta).count();
        let wider = left.networks.count_ones().max(right.networks.count_ones());
        let expansion = f64::from(span) / f64::from(wider);
        let enough = similar as f64 * expansion >= scores.len() as f64 * self.rule.rho;
        let lone_pair = size == 2 && (best > 0.0 || self.rule.unscored_pairs);
        if !(enough || lone_pair) {
            return false;
        }
        let moved = std::mem::take(&mut self.sets[gone]).members;
        moved.iter().for_each(|&protein| self.places[protein as usize] = kept as u32);
        let set = &mut self.sets[kept];
        set.members.extend(moved);
        (set.networks, set.best) = (networks, best);
        true
    }

    fn to_sorted(&self) -> Vec<Vec<Protein>> {
        let sets = self.sets.iter().filter(|set| set.members.len() > 1);
        let mut sets: Vec<Vec<Protein>> = sets.map(|set| set.members.clone()).collect();
        sets.iter_mut().for_each(|set| set.sort_unstable());
        sets.sort_unstable();
        sets
    }
}
