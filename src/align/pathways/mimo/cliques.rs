//! The best maximal clique of the compatibility graph: Bron-Kerbosch with pivoting, and a bound.
//!
//! Vertices are sorted by promise and the pivot is always the first candidate, so the first clique
//! is the greedy one, and a search that is cut short still ends well.

use std::time::Instant;

use super::overlap::{Overlap, PathPair};
use crate::align::pathways::{AlignOptions, Cap};
use crate::error::Result;

/// Values closer than this are equal.
const ROUNDING: f64 = 1e-12;

/// One level of the recursion, which is as deep as a clique is large, and so lives on the heap.
struct Level {
    pivot: usize,
    /// The candidates that are not adjacent to the pivot and have yet to take its place, best last.
    /// They are listed on first coming back to the level.
    alternatives: Option<Vec<usize>>,
    /// Where the vertices that this level has tried begin in `Search::tried`.
    first_tried: usize,
}

struct Search<'a, 'm> {
    overlap: &'a mut Overlap<'m>,
    vertices: Vec<PathPair>,
    levels: Vec<Level>,
    /// The vertices of the clique, and those that are excluded from it: Bron-Kerbosch's R and X.
    tried: Vec<usize>,
    is_tried: Vec<bool>,
}

/// Adds the best set of `pairs` to the overlap, and returns the cap that ended the search, if any.
pub(super) fn extend(
    overlap: &mut Overlap<'_>,
    pairs: Vec<PathPair>,
    options: &AlignOptions,
    deadline: Option<Instant>,
) -> Result<Option<Cap>> {
    let settled = overlap.pairs.len();
    let ceiling = overlap.bound(&pairs);
    let vertices = by_promise(overlap, &pairs);
    let is_tried = vec![false; pairs.len()];
    drop(pairs);
    let mut search = Search { overlap, vertices, levels: Vec::new(), tried: Vec::new(), is_tried };
    let (mut best, mut best_value) = (Vec::new(), f64::NEG_INFINITY);
    let (mut at_new_branch, mut tries) = (true, 0);
    let cap = loop {
        options.monitor.check()?;
        if at_new_branch {
            // A clique that an excluded vertex would extend was outdone by that vertex's branch.
            search.descend();
            let value = search.overlap.value();
            if value > best_value + ROUNDING {
                (best, best_value) = (search.overlap.pairs[settled..].to_vec(), value);
            }
        }
        tries += 1;
        if search.levels.is_empty() || best_value + ROUNDING >= ceiling {
            break None;
        } else if tries >= options.max_solutions {
            break Some(Cap::Solutions);
        } else if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            break Some(Cap::Time);
        }
        at_new_branch = search.branch(best_value);
    };
    while overlap.pairs.len() > settled {
        overlap.pop();
    }
    best.into_iter().for_each(|pair| overlap.push(pair));
    Ok(cap)
}

/// Orders `pairs`, which are sorted by their chains: first those of the chains that match best.
fn by_promise(overlap: &Overlap<'_>, pairs: &[PathPair]) -> Vec<PathPair> {
    let affinity = |species| overlap.maps.affinity(species);
    let mut matches: Vec<(f64, &[PathPair])> = (pairs.chunk_by(|a, b| a.chains == b.chains))
        .map(|matched| {
            let mut promise = 0.0;
            overlap.shares(matched, affinity, |_, _, share| promise += share);
            (promise, matched)
        })
        .collect();
    matches.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut vertices = Vec::with_capacity(pairs.len());
    for (_, matched) in matches {
        let start = vertices.len();
        vertices.extend_from_slice(matched);
        let likelihood = |pair: &PathPair| affinity(pair.ends[0]) + affinity(pair.ends[1]);
        vertices[start..].sort_by(|a, b| likelihood(b).total_cmp(&likelihood(a)));
    }
    vertices
}

impl Search<'_, '_> {
    fn is_candidate(&self, vertex: usize) -> bool {
        !self.is_tried[vertex] && self.overlap.admits(&self.vertices[vertex])
    }

    fn take(&mut self, vertex: usize) {
        self.overlap.push(self.vertices[vertex]);
        self.tried.push(vertex);
        self.is_tried[vertex] = true;
    }

    /// Takes one pivot after another until there is no candidate.
    fn descend(&mut self) {
        for pivot in self.levels.last().map_or(0, |level| level.pivot + 1)..self.vertices.len() {
            if self.is_candidate(pivot) {
                self.levels.push(Level {
                    pivot,
                    alternatives: None,
                    first_tried: self.tried.len(),
                });
                self.take(pivot);
            }
        }
    }

    /// Puts the deepest level's next alternative in the clique and returns true, or leaves the level.
    fn branch(&mut self, to_beat: f64) -> bool {
        let Some(mut level) = self.levels.pop() else { return false };
        self.overlap.pop();
        let pivot = level.pivot;
        let alternatives =
            level.alternatives.get_or_insert_with(|| self.alternatives(pivot, to_beat));
        let Some(next) = alternatives.pop() else {
            self.tried.drain(level.first_tried..).for_each(|vertex| self.is_tried[vertex] = false);
            return false;
        };
        self.take(next);
        self.levels.push(level);
        true
    }

    /// The candidates that the pivot rules out, or none if no clique of them can beat the best.
    fn alternatives(&mut self, pivot: usize, to_beat: f64) -> Vec<usize> {
        let candidates: Vec<usize> =
            (pivot + 1..self.vertices.len()).filter(|&vertex| self.is_candidate(vertex)).collect();
        self.overlap.push(self.vertices[pivot]);
        let rivals = candidates.iter().rev().filter(|&&vertex| !self.is_candidate(vertex));
        let rivals: Vec<usize> = rivals.copied().collect();
        self.overlap.pop();
        let open = || candidates.iter().map(|&vertex| self.vertices[vertex]).collect::<Vec<_>>();
        let hopeless = rivals.is_empty() || self.overlap.bound(&open()) <= to_beat + ROUNDING;
        if hopeless { Vec::new() } else { rivals }
    }
}
