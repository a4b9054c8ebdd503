//! The costly first half of Shih and Parthasarathy (2012): preprocessing and clustering.
//!
//! Neither depends on the seed threshold, so one [`Clustering`] serves every tau.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::options::Criterion;
use super::proteome::{Protein, Proteome};
use super::similarity::{ScoredPair, Similarity};
use crate::error::Result;
use crate::model::network::Clustering;
use crate::monitor::Monitor;

impl Clustering {
    /// Raised whenever a change here would give another result, so that none kept is reused.
    pub(super) const VERSION: u32 = 1;

    pub(super) fn new(
        proteome: &Proteome,
        similarity: &Similarity,
        preprocess: bool,
        criterion: Criterion,
        monitor: &Monitor,
    ) -> Result<Self> {
        let scores = if preprocess {
            add_neighbour_scores(proteome, similarity, monitor)?
        } else {
            similarity.pairs().map(|pair| pair.2).collect()
        };
        let clusters = agglomerate(proteome, &similarity.rescored(&scores), criterion, monitor)?;
        Ok(Self { scores, clusters })
    }
}

/// Preprocessing: adds to each score that of a greedy matching of the two proteins' neighbours,
/// but at most doubles it.
fn add_neighbour_scores(
    proteome: &Proteome,
    similarity: &Similarity,
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let pairs: Vec<ScoredPair> = similarity.pairs().collect();
    let mut scores = Vec::with_capacity(pairs.len());
    for batch in pairs.chunks(1 << 15) {
        monitor.report("scoring neighbours", scores.len() as u64, pairs.len() as u64)?;
        scores.par_extend(batch.par_iter().map_init(
            || Neighbourhoods::new(proteome, similarity),
            |neighbourhoods, &(a, b, score)| score + neighbourhoods.match_up_to(a, b, score),
        ));
    }
    Ok(scores)
}

/// Finds the scored pairs among the neighbours of two proteins.
pub(super) struct Neighbourhoods<'a> {
    proteome: &'a Proteome,
    similarity: &'a Similarity,
    /// All false between calls.
    flags: Vec<bool>,
    pairs: Vec<ScoredPair>,
}

impl<'a> Neighbourhoods<'a> {
    pub fn new(proteome: &'a Proteome, similarity: &'a Similarity) -> Self {
        Self { proteome, similarity, flags: vec![false; proteome.len()], pairs: Vec::new() }
    }

    /// The pairs of a neighbour of `a` and one of `b` that have a score, the lower number first.
    pub fn scored_pairs(&mut self, a: Protein, b: Protein) -> &[ScoredPair] {
        let proteome = self.proteome;
        let (few, many) = if proteome.degree(a) <= proteome.degree(b) { (a, b) } else { (b, a) };
        let network = proteome.of(proteome.owner(many));
        self.pairs.clear();
        self.flag(proteome.neighbours(many), true);
        for &x in proteome.neighbours(few) {
            let row = self.similarity.row_within(x, &network);
            let beside = row.iter().filter(|entry| self.flags[entry.0 as usize]);
            self.pairs.extend(beside.map(|&(y, score)| (x.min(y), x.max(y), score)));
        }
        self.flag(proteome.neighbours(many), false);
        &self.pairs
    }

    fn flag(&mut self, proteins: &[Protein], value: bool) {
        proteins.iter().for_each(|&protein| self.flags[protein as usize] = value);
    }

    fn match_up_to(&mut self, a: Protein, b: Protein, limit: f64) -> f64 {
        self.scored_pairs(a, b);
        self.pairs.sort_unstable_by_key(|&(x, y, score)| (Reverse(score.to_bits()), x, y));
        let mut total = 0.0;
        for &(x, y, score) in &self.pairs {
            if !self.flags[x as usize] && !self.flags[y as usize] {
                (self.flags[x as usize], self.flags[y as usize]) = (true, true);
                total += score;
            }
        }
        for &(x, y, _) in &self.pairs {
            (self.flags[x as usize], self.flags[y as usize]) = (false, false);
        }
        limit.min(total)
    }
}

/// Stage 1: merges the two clusters that raise the criterion most, until n / k are left or no two
/// share a score. n counts the proteins that have a score, and k the networks; Figure 2 rounds down.
///
/// The queue holds only each cluster's best merger. That covers every pair, since a pair's gain
/// changes only when one side grows, and the grown cluster then looks at all of its links.
fn agglomerate(
    proteome: &Proteome,
    similarity: &Similarity,
    criterion: Criterion,
    monitor: &Monitor,
) -> Result<Vec<Protein>> {
    let mut forest = Forest::new(proteome, similarity, criterion);
    let mut queue: BinaryHeap<Merger> = proteome.all().filter_map(|p| forest.best(p)).collect();
    let scored = queue.len();
    let wanted = scored - scored / proteome.networks.len();
    let mut merged = 0;
    while merged < wanted
        && let Some(merger) = queue.pop()
    {
        let mut cluster = merger.own.0;
        if !forest.is_current(merger.own) {
            continue;
        }
        if forest.is_current(merger.other) {
            if merged.is_multiple_of(1024) {
                monitor.report("clustering", merged as u64, wanted as u64)?;
            }
            cluster = forest.merge(&merger);
            merged += 1;
        }
        queue.extend(forest.best(cluster));
    }
    Ok(proteome.all().map(|protein| forest.lowest_member(protein)).collect())
}

impl Criterion {
    /// A cluster's share of the criterion, from its size and the sum of its pairs' scores.
    fn value(self, size: u32, sum: f64) -> f64 {
        match self {
            Self::I1 => sum / f64::from(size),
            Self::I2 => sum.sqrt(),
        }
    }
}

/// A cluster at one moment: its lowest member and its size.
type Snapshot = (Protein, u32);

struct Merger {
    gain: f64,
    own: Snapshot,
    other: Snapshot,
    /// The sum of the scores from one to the other.
    between: f64,
}

impl Ord for Merger {
    fn cmp(&self, other: &Self) -> Ordering {
        let ends = |merger: &Self| (merger.own.min(merger.other), merger.own.max(merger.other));
        self.gain.total_cmp(&other.gain).then_with(|| ends(other).cmp(&ends(self)))
    }
}

impl PartialOrd for Merger {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Merger {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Merger {}

#[derive(Default)]
struct Cluster {
    /// 0 once it has been merged into another.
    size: u32,
    sum: f64,
    /// Scores to other clusters, each named by any of its members.
    links: Vec<(Protein, f64)>,
}

/// The clusters so far, each filed under its lowest member.
struct Forest {
    criterion: Criterion,
    clusters: Vec<Cluster>,
    groups: UnionFind<Protein>,
    /// For each representative of `groups`.
    lowest: Vec<Protein>,
    /// All zero between calls of `best`.
    totals: Vec<f64>,
}

impl Forest {
    fn new(proteome: &Proteome, similarity: &Similarity, criterion: Criterion) -> Self {
        let single = |p| Cluster { size: 1, sum: 0.0, links: similarity.row(p).to_vec() };
        Self {
            criterion,
            clusters: proteome.all().map(single).collect(),
            groups: UnionFind::new(proteome.len()),
            lowest: proteome.all().collect(),
            totals: vec![0.0; proteome.len()],
        }
    }

    fn lowest_member(&mut self, protein: Protein) -> Protein {
        self.lowest[self.groups.find_mut(protein) as usize]
    }

    fn is_current(&self, (cluster, size): Snapshot) -> bool {
        self.clusters[cluster as usize].size == size
    }

    fn merge(&mut self, merger: &Merger) -> Protein {
        let (kept, gone) = (merger.own.0.min(merger.other.0), merger.own.0.max(merger.other.0));
        self.groups.union(kept, gone);
        self.lowest[self.groups.find_mut(kept) as usize] = kept;
        let gone = std::mem::take(&mut self.clusters[gone as usize]);
        let cluster = &mut self.clusters[kept as usize];
        cluster.size += gone.size;
        cluster.sum += gone.sum + merger.between;
        cluster.links.extend(gone.links);
        kept
    }

    /// Sums a cluster's links by the cluster that they now lead to, and picks the best.
    fn best(&mut self, id: Protein) -> Option<Merger> {
        let mut links = std::mem::take(&mut self.clusters[id as usize].links);
        links.retain_mut(|(target, score)| {
            *target = self.lowest_member(*target);
            if *target == id {
                return false;
            }
            let total = &mut self.totals[*target as usize];
            let first = *total == 0.0;
            *total += *score;
            first
        });
        for (target, score) in &mut links {
            *score = std::mem::take(&mut self.totals[*target as usize]);
        }
        let value = |cluster: &Cluster| self.criterion.value(cluster.size, cluster.sum);
        let own = &self.clusters[id as usize];
        let mergers = links.iter().map(|&(target, between)| {
            let other = &self.clusters[target as usize];
            let joined = self.criterion.value(own.size + other.size, own.sum + other.sum + between);
            let gain = joined - (value(own) + value(other));
            Merger { gain, own: (id, own.size), other: (target, other.size), between }
        });
        let best = mergers.max();
        self.clusters[id as usize].links = links;
        best
    }
}

#[cfg(test)]
mod tests {
    use super::super::proteome::testing::random_case;
    use super::*;

    fn preprocess_slowly(proteome: &Proteome, similarity: &Similarity) -> Vec<f64> {
        let boosted = similarity.pairs().map(|(a, b, score)| {
            let (mut left, mut right) =
                (proteome.neighbours(a).to_vec(), proteome.neighbours(b).to_vec());
            let mut extra = 0.0;
            while let Some((x, y)) = (left.iter().flat_map(|&x| right.iter().map(move |&y| (x, y))))
                .min_by_key(|&(x, y)| Reverse(similarity.get(x, y).to_bits()))
            {
                extra += similarity.get(x, y);
                left.retain(|&protein| protein != x);
                right.retain(|&protein| protein != y);
            }
            score + score.min(extra)
        });
        boosted.collect()
    }

    fn agglomerate_slowly(proteome: &Proteome, scores: &Similarity, by: Criterion) -> Vec<Protein> {
        let scored = proteome.all().filter(|&protein| !scores.row(protein).is_empty());
        let mut clusters: Vec<Vec<Protein>> = scored.map(|protein| vec![protein]).collect();
        let wanted = clusters.len() / proteome.networks.len();
        let across = |x: &[Protein], y: &[Protein]| -> f64 {
            x.iter().flat_map(|&a| y.iter().map(move |&b| scores.get(a, b))).sum()
        };
        let value = |x: &[Protein]| by.value(x.len() as u32, across(x, x) / 2.0);
        while clusters.len() > wanted {
            let mut best = None;
            for (i, x) in clusters.iter().enumerate() {
                for (j, y) in clusters.iter().enumerate().skip(i + 1) {
                    let gain = value(&[&x[..], y].concat()) - (value(x) + value(y));
                    if across(x, y) > 0.0 && best.is_none_or(|(most, _, _)| gain > most) {
                        best = Some((gain, i, j));
                    }
                }
            }
            let Some((_, i, j)) = best else { break };
            let gone = clusters.remove(j);
            clusters[i].extend(gone);
        }
        let lowest = |p| clusters.iter().find(|cluster| cluster.contains(&p)).map_or(p, |c| c[0]);
        proteome.all().map(lowest).collect()
    }

    #[test]
    fn sparse_preprocessing_and_clustering_equal_the_dense_ones() {
        for seed in 0..120 {
            let (proteome, similarity) = random_case(seed, 2 + seed as usize % 3);
            let criterion = [Criterion::I1, Criterion::I2][seed as usize % 2];
            let fast = Clustering::new(&proteome, &similarity, true, criterion, &Monitor::new());
            let scores = preprocess_slowly(&proteome, &similarity);
            let clusters = agglomerate_slowly(&proteome, &similarity.rescored(&scores), criterion);
            assert_eq!(fast.unwrap(), Clustering { scores, clusters }, "seed {seed}");
        }
    }
}
