//! PROPER: Kazemi, Hassani, Grossglauser and Pezeshgi Modarres (2016), BMC Bioinformatics 17:527.
//!
//! Sequence similarity picks the seeds; from there the alignment percolates by structure alone.
//!
//! The paper keeps a mark count for every pair of proteins that a matched pair has touched, which
//! is quadratic in the degrees. This gives the same alignment in linear memory. Each protein of
//! the first network holds one *bid*, an upper bound on the rank of its best pair, and its marks
//! are counted afresh only when that bid reaches the top of the queue.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::proteome::{NOBODY, Protein, Proteome};
use super::random::Lots;
use super::similarity::Similarity;
use crate::error::Result;
use crate::monitor::Monitor;

/// A protein of the first network and its partner in the second.
pub(super) type Pair = (Protein, Protein);

/// Algorithm 1: matches pairs that score at least `min_score` one to one, the best first.
pub(super) fn generate_seeds(
    proteome: &Proteome,
    similarity: &Similarity,
    min_score: f64,
    lots: Lots,
) -> Vec<Pair> {
    let mut pairs: Vec<_> = similarity.pairs().filter(|pair| pair.2 >= min_score).collect();
    pairs.sort_unstable_by_key(|&(a, b, score)| Reverse((score.to_bits(), lots.draw(a, b))));
    let mut taken = vec![false; proteome.len()];
    let mut seeds = Vec::new();
    for (a, b, _) in pairs {
        if !taken[a as usize] && !taken[b as usize] {
            (taken[a as usize], taken[b as usize]) = (true, true);
            seeds.push((a, b));
        }
    }
    seeds
}

/// Algorithm 2: matches the pair with the most matched neighbouring pairs, while that is at least
/// `min_marks`. Returns all pairs, sorted.
pub(super) fn percolate(
    proteome: &Proteome,
    seeds: &[Pair],
    min_marks: u32,
    lots: Lots,
    monitor: &Monitor,
) -> Result<Vec<Pair>> {
    let mut state = Percolation::new(proteome, seeds, min_marks, lots);
    let (mut matched, most) = (seeds.len(), proteome.of(0).len().min(proteome.of(1).len()));
    let mut turns = 0_u64;
    while let Some((bid, protein)) = state.queue.pop() {
        if turns.is_multiple_of(4096) {
            monitor.report("percolating", matched as u64, most as u64)?;
        }
        turns += 1;
        if !state.is_free(protein) || bid != state.bids[protein as usize] {
            continue;
        }
        if bid.partner != NOBODY && state.is_free(bid.partner) {
            state.join(protein, bid.partner);
            matched += 1;
        } else {
            let bid = state.best_pair(protein);
            state.offer(protein, bid);
        }
    }
    let pairs = proteome.of(0).zip(state.partners);
    Ok(pairs.filter(|pair| pair.1 != NOBODY).collect())
}

/// The rank of a pair: fields in the paper's order of precedence, the greatest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Bid {
    marks: u32,
    degree_difference: Reverse<u32>,
    degree_sum: Reverse<u32>,
    lot: u64,
    /// [`NOBODY`] in a mere bound.
    partner: Protein,
}

impl Bid {
    fn new(proteome: &Proteome, (a, b): Pair, marks: u32, lots: Lots) -> Self {
        let (left, right) = (proteome.degree(a), proteome.degree(b));
        Self {
            marks,
            degree_difference: Reverse(left.abs_diff(right)),
            degree_sum: Reverse(left + right),
            lot: lots.draw(a, b),
            partner: b,
        }
    }

    /// Outranks every pair with this many marks.
    fn bound(marks: u32) -> Self {
        let least = Reverse(0);
        Self { marks, degree_difference: least, degree_sum: least, lot: 0, partner: NOBODY }
    }
}

/// Bids, the highest first. Most are mere bounds, which need no order beyond their marks.
#[derive(Default)]
struct Queue {
    pairs: BinaryHeap<(Bid, Protein)>,
    /// The proteins with a bound of each number of marks.
    bounds: Vec<Vec<Protein>>,
    /// No bound has more marks.
    top: usize,
}

impl Queue {
    fn push(&mut self, bid: Bid, protein: Protein) {
        if bid.partner != NOBODY {
            return self.pairs.push((bid, protein));
        }
        self.top = self.top.max(bid.marks as usize);
        self.bounds.resize_with(self.bounds.len().max(self.top + 1), Vec::new);
        self.bounds[bid.marks as usize].push(protein);
    }

    fn pop(&mut self) -> Option<(Bid, Protein)> {
        let least = self.pairs.peek().map_or(1, |(bid, _)| bid.marks as usize);
        while self.top >= least {
            match self.bounds[self.top].pop() {
                Some(protein) => return Some((Bid::bound(self.top as u32), protein)),
                None => self.top -= 1,
            }
        }
        self.pairs.pop()
    }
}

struct Percolation<'a> {
    proteome: &'a Proteome,
    min_marks: u32,
    lots: Lots,
    partners: Vec<Protein>,
    /// For each protein of the first network. No free pair of it ranks higher.
    bids: Vec<Bid>,
    /// Holds every current bid of at least `min_marks`, and outdated ones.
    queue: Queue,
    /// For each matched protein of the first network, its partner's neighbours that were free when
    /// last looked at: hubs get cheaper to visit as their neighbours are taken.
    frontier: Vec<Vec<Protein>>,
    /// All zero between calls of `best_pair`.
    marks: Vec<u32>,
    marked: Vec<Protein>,
}

impl<'a> Percolation<'a> {
    fn new(proteome: &'a Proteome, seeds: &[Pair], min_marks: u32, lots: Lots) -> Self {
        let mut state = Self {
            proteome,
            min_marks,
            lots,
            partners: vec![NOBODY; proteome.len()],
            bids: vec![Bid::bound(0); proteome.of(0).len()],
            queue: Queue::default(),
            frontier: vec![Vec::new(); proteome.of(0).len()],
            marks: vec![0; proteome.len()],
            marked: Vec::new(),
        };
        for &(a, b) in seeds {
            state.join(a, b);
        }
        state
    }

    fn is_free(&self, protein: Protein) -> bool {
        self.partners[protein as usize] == NOBODY
    }

    fn join(&mut self, a: Protein, b: Protein) {
        (self.partners[a as usize], self.partners[b as usize]) = (b, a);
        let free = self.proteome.neighbours(b).iter().filter(|&&protein| self.is_free(protein));
        self.frontier[a as usize] = free.copied().collect();
        if self.frontier[a as usize].is_empty() {
            return;
        }
        for &neighbour in self.proteome.neighbours(a) {
            if self.is_free(neighbour) {
                self.offer(neighbour, Bid::bound(self.bids[neighbour as usize].marks + 1));
            }
        }
    }

    fn offer(&mut self, protein: Protein, bid: Bid) {
        self.bids[protein as usize] = bid;
        if bid.marks >= self.min_marks {
            self.queue.push(bid, protein);
        }
    }

    /// Counts the marks of all free pairs of a protein, and returns the best.
    fn best_pair(&mut self, protein: Protein) -> Bid {
        let mut most = 0;
        for &neighbour in self.proteome.neighbours(protein) {
            self.frontier[neighbour as usize].retain(|&candidate| {
                if self.partners[candidate as usize] != NOBODY {
                    return false;
                }
                let marks = &mut self.marks[candidate as usize];
                if *marks == 0 {
                    self.marked.push(candidate);
                }
                *marks += 1;
                most = most.max(*marks);
                true
            });
        }
        self.marked
            .drain(..)
            .filter(|&candidate| std::mem::take(&mut self.marks[candidate as usize]) == most)
            .map(|candidate| Bid::new(self.proteome, (protein, candidate), most, self.lots))
            .max()
            .unwrap_or(Bid::bound(0))
    }
}

#[cfg(test)]
mod tests {
    use super::super::proteome::testing::random_case;
    use super::*;

    /// The paper's loop, word for word: look at every free pair before each match.
    fn percolate_slowly(proteome: &Proteome, seeds: &[Pair], least: u32, lots: Lots) -> Vec<Pair> {
        let mut pairs = seeds.to_vec();
        loop {
            let all = proteome.of(0).flat_map(|a| proteome.of(1).map(move |b| (a, b)));
            let free = all.filter(|&(a, b)| pairs.iter().all(|&(x, y)| x != a && y != b));
            let ranked = free.map(|(a, b)| {
                let beside = |&&(x, y): &&Pair| proteome.interact(a, x) && proteome.interact(b, y);
                let marks = pairs.iter().filter(beside).count() as u32;
                let (left, right) = (proteome.degree(a), proteome.degree(b));
                (marks, Reverse((left.abs_diff(right), left + right)), lots.draw(a, b), (a, b))
            });
            match ranked.max() {
                Some((marks, _, _, pair)) if marks >= least => pairs.push(pair),
                _ => break,
            }
        }
        pairs.sort_unstable();
        pairs
    }

    #[test]
    fn lazy_bids_give_the_alignment_of_the_papers_loop() {
        let mut percolated = 0;
        for seed in 0..400 {
            let (proteome, similarity) = random_case(seed, 2);
            let (lots, least) = (Lots::new(seed), 1 + seed as u32 % 3);
            let seeds = generate_seeds(&proteome, &similarity, 175.0, lots);
            let fast = percolate(&proteome, &seeds, least, lots, &Monitor::new()).unwrap();
            assert_eq!(fast, percolate_slowly(&proteome, &seeds, least, lots), "seed {seed}");
            percolated += fast.len() - seeds.len();
        }
        assert!(percolated > 400);
    }
}
