//! The shortest chains of reactions between species, and which of them match.

use std::collections::hash_map::Entry;
use std::ops::ControlFlow;

use foldhash::HashMap;

use super::map::{Hop, Map};
use super::overlap::{Overlap, PathPair};
use crate::align::pathways::reactions::sorted;
use crate::align::pathways::{AlignOptions, LEFT, RIGHT};
use crate::error::Result;

/// Looking at a path, or at two, costs far less than keeping it: this many looks count as one.
const LOOKS_PER_LIMIT: usize = 10;

/// A shortest chain from one species to another.
struct Path {
    end: usize,
    hops: Vec<Hop>,
    /// The species between its reactions.
    inner: Vec<usize>,
}

/// The pairs of paths that could join the overlap, where the longer of the two has `length`
/// reactions: the vertices of the compatibility graph. `None` if they pass the limit.
pub(super) fn path_pairs(
    overlap: &mut Overlap<'_>,
    length: usize,
    options: &AlignOptions,
) -> Result<Option<Vec<PathPair>>> {
    let maps = overlap.maps;
    let mut looks = options.limit.saturating_mul(LOOKS_PER_LIMIT);
    // A path takes about twice the memory of a pair.
    let mut room = options.limit / 2;
    let mut right_paths: HashMap<usize, Vec<Path>> = HashMap::default();
    let mut pairs = Vec::new();
    let settled = overlap.chains[LEFT].count() + overlap.chains[RIGHT].count();
    for (left, equivalents) in maps.equivalents[LEFT].iter().enumerate() {
        options.monitor.check()?;
        let starts = equivalents.iter().map(|&right| [left, right]);
        let starts: Vec<_> = starts.filter(|&start| overlap.may_start(start)).collect();
        if starts.is_empty() {
            continue;
        }
        let Some(left_paths) = paths(overlap, LEFT, left, length, &mut looks, room) else {
            return Ok(None);
        };
        for start in starts {
            if let Entry::Vacant(entry) = right_paths.entry(start[RIGHT]) {
                let Some(found) = paths(overlap, RIGHT, start[RIGHT], length, &mut looks, room)
                else {
                    return Ok(None);
                };
                room -= found.len();
                entry.insert(found);
            }
            for [a, b] in same_ends(overlap, &left_paths, &right_paths[&start[RIGHT]]) {
                // A chain takes about as much memory as two pairs.
                let chains = overlap.chains[LEFT].count() + overlap.chains[RIGHT].count() - settled;
                if looks == 0 || pairs.len().max(2 * chains) > options.limit {
                    return Ok(None);
                }
                looks -= 1;
                let ends = [start, [a.end, b.end]];
                if a.hops.len().max(b.hops.len()) == length && may_pair(overlap, [a, b], ends) {
                    pairs.push(pair(overlap, [a, b], ends));
                }
            }
        }
    }
    Ok(Some(sorted(pairs)))
}

/// Each left path with each right path, of those sorted by their end, that ends in an equivalent.
fn same_ends<'a, 'm>(
    overlap: &Overlap<'m>,
    left: &'a [Path],
    right: &'a [Path],
) -> impl Iterator<Item = [&'a Path; 2]> + use<'a, 'm> {
    let equivalents = &overlap.maps.equivalents[LEFT];
    left.iter().flat_map(move |a| {
        equivalents[a.end].iter().flat_map(move |&end| {
            let from = right.partition_point(|b| b.end < end);
            right[from..].iter().take_while(move |b| b.end == end).map(move |b| [a, b])
        })
    })
}

/// The paper's three conditions: one-to-one, no matchable inner pair, and not forbidden.
fn may_pair(overlap: &Overlap<'_>, [a, b]: [&Path; 2], ends: [[usize; 2]; 2]) -> bool {
    let maps = overlap.maps;
    let one_to_one = |x: [usize; 2], y: [usize; 2]| (x[LEFT] == y[LEFT]) == (x[RIGHT] == y[RIGHT]);
    let places = maps.places(ends[0]).zip(maps.places(ends[1]));
    let forbidden = |x: &Hop, y: &Hop| maps.forbidden_reactions.contains(&[x.reaction, y.reaction]);
    one_to_one(ends[0], ends[1])
        && places.is_none_or(|(x, y)| one_to_one(x, y))
        && overlap.may_match(ends[1])
        && !a.inner.iter().any(|&x| b.inner.iter().any(|&y| maps.are_equivalent([x, y])))
        && !a.hops.iter().any(|x| b.hops.iter().any(|y| forbidden(x, y)))
}

/// The pair in its one spelling: with the left chain run the way that has the even number.
fn pair(overlap: &mut Overlap<'_>, paths: [&Path; 2], mut ends: [[usize; 2]; 2]) -> PathPair {
    let chains = [LEFT, RIGHT].map(|side| overlap.chains[side].number(&paths[side].hops));
    let turn = chains[LEFT] & 1;
    ends.swap(0, turn);
    PathPair { chains: chains.map(|chain| chain ^ turn), ends }
}

/// The shortest paths of up to `length` free reactions from `start` to a matchable species, sorted
/// by their end. `None` if that takes more than `looks`, or there are more than `room`.
fn paths(
    overlap: &Overlap<'_>,
    side: usize,
    start: usize,
    length: usize,
    looks: &mut usize,
    room: usize,
) -> Option<Vec<Path>> {
    let distances = distances(&overlap.maps.sides[side], start, length);
    let mut walk = Walk { overlap, side, distances, length, looks, room, found: Vec::new() };
    walk.from(start, &mut Vec::new(), &mut Vec::new()).continue_value()?;
    walk.found.sort_by_key(|path| path.end);
    Some(walk.found)
}

struct Walk<'a> {
    overlap: &'a Overlap<'a>,
    side: usize,
    distances: Vec<u8>,
    length: usize,
    looks: &'a mut usize,
    room: usize,
    found: Vec<Path>,
}

impl Walk<'_> {
    fn from(&mut self, at: usize, hops: &mut Vec<Hop>, inner: &mut Vec<usize>) -> ControlFlow<()> {
        let maps = self.overlap.maps;
        let map = &maps.sides[self.side];
        for &hop in &map.hops[at] {
            let repeats = hops.iter().any(|earlier| earlier.reaction == hop.reaction);
            if repeats || !self.overlap.is_free(self.side, hop.reaction) {
                continue;
            }
            hops.push(hop);
            for &end in map.beyond(hop) {
                if *self.looks == 0 || self.found.len() == self.room {
                    return ControlFlow::Break(());
                }
                *self.looks -= 1;
                if usize::from(self.distances[end]) != hops.len() {
                    continue;
                }
                if !maps.equivalents[self.side][end].is_empty() {
                    self.found.push(Path { end, hops: hops.clone(), inner: inner.clone() });
                }
                if hops.len() < self.length {
                    inner.push(end);
                    self.from(end, hops, inner)?;
                    inner.pop();
                }
            }
            hops.pop();
        }
        ControlFlow::Continue(())
    }
}

/// How many reactions it takes from `start` to each species, itself included; 0 beyond `length`.
fn distances(map: &Map<'_>, start: usize, length: usize) -> Vec<u8> {
    let mut distances = vec![0; map.species.len()];
    let mut frontier = vec![start];
    for distance in 1..=length as u8 {
        for at in std::mem::take(&mut frontier) {
            for &next in map.hops[at].iter().flat_map(|&hop| map.beyond(hop)) {
                if distances[next] == 0 {
                    distances[next] = distance;
                    frontier.push(next);
                }
            }
        }
    }
    distances
}
