//! Step 1: which mappings are worth considering, and the greedy b-matching among them.
//!
//! The paper leaves the constraints to a b-matching over all pairs. Since GWMIN2 then favours a
//! mapping for having few rivals, a poor one often wins over a perfect one. So unless the slack is
//! infinite, a candidate must also be nearly the best for each of its reactions, and a set must
//! beat every smaller candidate of each of its reactions. That is also what makes the search fast:
//! a reaction with a perfect partner is in no set.

use std::cmp::Reverse;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicUsize, Ordering};

use foldhash::HashMap;
use rayon::prelude::*;

use super::homology::PERFECT;
use super::scan::{Scanner, Scratch};
use super::singles::Singles;
use super::{Candidate, Problem};
use crate::align::pathways::{LEFT, RIGHT, Reaction};
use crate::error::{Error, Result};

/// Without constraints, the b-matching is fed from one of these ranges of homology after another.
const BANDS: [Range<u32>; 6] =
    [9000..PERFECT + 1, 7500..9000, 6000..7500, 4500..6000, 3000..4500, 0..3000];
/// A floor that no homology reaches.
const CLOSED: u32 = u32::MAX;

/// A number for each reaction of either side.
type PerReaction<T> = [Vec<T>; 2];

/// The similarity graph of the `free` reactions, best edges first.
pub(super) fn similarity_graph(
    problem: &Problem<'_>,
    singles: &Singles,
    free: &PerReaction<bool>,
) -> Result<Vec<Candidate>> {
    let mut matching = BMatching { partners: problem.options.partners, ..BMatching::default() };
    let least = problem.least_homology();
    if problem.options.allowed_slack().is_finite() {
        matching.extend(constrained(problem, singles, free, least)?);
        return Ok(matching.edges);
    }
    let largest = largest_set(problem, free)?;
    for band in BANDS.into_iter().filter(|band| band.end > least) {
        let floors = per_reaction(free, |_, _| band.start.max(least));
        let mut found = one_to_one(problem, singles, free, |[left, right], homology| {
            band.contains(&homology)
                && matching.has_room(LEFT, &[left])
                && matching.has_room(RIGHT, &[right])
        })?;
        for side in [LEFT, RIGHT] {
            let mut columns = indices(&free[1 - side]);
            columns.retain(|&single| matching.has_room(1 - side, &[single]));
            let scanner = Scanner::new(problem, side, &free[side], columns);
            collect(problem, &scanner, side, 2..largest + 1, &floors, &mut found)?;
        }
        found.retain(|candidate| candidate.homology < band.end);
        matching.extend(found);
    }
    Ok(matching.edges)
}

/// The candidates that are good enough for each of their reactions.
fn constrained(
    problem: &Problem<'_>,
    singles: &Singles,
    free: &PerReaction<bool>,
    least: u32,
) -> Result<Vec<Candidate>> {
    let near = |best: u32| {
        let allowance = f64::from(PERFECT - best) * problem.options.allowed_slack();
        best.saturating_sub(allowance as u32).max(least)
    };
    let mut best = free.each_ref().map(|free| vec![0; free.len()]);
    singles.for_each(free, |pair, homology| {
        for side in [LEFT, RIGHT] {
            best[side][pair[side]] = homology.max(best[side][pair[side]]);
        }
    });

    let improvable = |best: &PerReaction<u32>| {
        [LEFT, RIGHT].map(|side| {
            free[side]
                .iter()
                .zip(&best[side])
                .map(|(&free, &best)| free && best < PERFECT)
                .collect()
        })
    };
    let open: PerReaction<bool> = improvable(&best);
    let largest = largest_set(problem, &open)?;
    let floors = per_reaction(free, |side, reaction| near(best[side][reaction]));
    let mut found = one_to_one(problem, singles, free, |[left, right], homology| {
        homology >= floors[LEFT][left].max(floors[RIGHT][right])
    })?;

    let scanner = |side: usize| Scanner::new(problem, side, &open[side], indices(&open[1 - side]));
    let scanners = if largest > 1 { vec![scanner(LEFT), scanner(RIGHT)] } else { Vec::new() };
    for size in 2..=largest {
        let open: PerReaction<bool> = improvable(&best);
        let floors = per_reaction(&open, |side, reaction| (best[side][reaction] + 1).max(least));
        let smaller = found.len();
        for (side, scanner) in scanners.iter().enumerate() {
            collect(problem, scanner, side, size..size + 1, &floors, &mut found)?;
        }
        for candidate in &found[smaller..] {
            for (side, reaction) in candidate.members() {
                best[side][reaction] = best[side][reaction].max(candidate.homology);
            }
        }
    }
    found.retain(|c| c.members().all(|(side, reaction)| c.homology >= near(best[side][reaction])));

    // Among a reaction's candidates of equal homology, only those that agree the most remain.
    let mut most: HashMap<_, usize> = HashMap::default();
    for candidate in &found {
        for member in candidate.members() {
            let most = most.entry((member, candidate.homology)).or_default();
            *most = candidate.agreement.max(*most);
        }
    }
    found.retain(|c| c.members().all(|member| most[&(member, c.homology)] == c.agreement));
    Ok(found)
}

/// The mappings of one free reaction to another that are `wanted`.
fn one_to_one(
    problem: &Problem<'_>,
    singles: &Singles,
    free: &PerReaction<bool>,
    wanted: impl Fn([usize; 2], u32) -> bool,
) -> Result<Vec<Candidate>> {
    let mut pairs = Vec::new();
    singles.for_each(free, |pair, homology| {
        if pairs.len() <= problem.options.limit && wanted(pair, homology) {
            pairs.push((pair, homology));
        }
    });
    if pairs.len() > problem.options.limit {
        return Err(too_many_ties(problem));
    }
    let mapping = |([left, right], homology): ([usize; 2], u32)| {
        candidate(problem, LEFT, &[left], right, homology)
    };
    Ok(pairs.into_iter().map(mapping).collect())
}

fn too_many_ties(problem: &Problem<'_>) -> Error {
    let remedy = "raise the `min_homology` option, or lower the `slack` option or the `k` option";
    problem.too_large("mappings of about equal homology", remedy)
}

/// Adds each connected set of `side`, of one of `sizes`, with each single reaction of the scanner,
/// if their homology reaches the floor of every reaction involved.
fn collect(
    problem: &Problem<'_>,
    scanner: &Scanner<'_>,
    side: usize,
    sizes: Range<usize>,
    floors: &PerReaction<u32>,
    found: &mut Vec<Candidate>,
) -> Result<()> {
    if scanner.singles.is_empty() {
        return Ok(());
    }
    let open: Vec<bool> = floors[side].iter().map(|&floor| floor != CLOSED).collect();
    let columns: Vec<f32> = scanner.singles.iter().map(|&r| floors[1 - side][r] as f32).collect();
    let held = AtomicUsize::new(found.len());
    let from_root = |scratch: &mut Scratch, root: usize| {
        let mut found = Vec::new();
        let mut visit = |set: &[usize]| {
            if !sizes.contains(&set.len()) {
                return ControlFlow::Continue(());
            }
            let floor = set.iter().map(|&member| floors[side][member]).max().unwrap_or(CLOSED);
            for (single, homology) in scanner.above(set, floor, &columns, scratch) {
                if held.fetch_add(1, Ordering::Relaxed) >= problem.options.limit {
                    return ControlFlow::Break(too_many_ties(problem));
                }
                found.push(candidate(problem, side, set, single, homology));
            }
            problem.options.monitor.check().map_or_else(ControlFlow::Break, ControlFlow::Continue)
        };
        match problem.graphs[side].connected_sets(root, sizes.end - 1, &open, &mut visit) {
            ControlFlow::Continue(()) => Ok(found),
            ControlFlow::Break(error) => Err(error),
        }
    };
    let roots = indices(&open).into_par_iter().with_min_len(16);
    let batches: Result<Vec<Vec<Candidate>>> =
        roots.map_init(Scratch::default, from_root).collect();
    found.extend(batches?.into_iter().flatten());
    Ok(())
}

fn candidate(
    problem: &Problem<'_>,
    side: usize,
    set: &[usize],
    single: usize,
    homology: u32,
) -> Candidate {
    let agreement = match set {
        [only] => agreement(
            problem.graphs[side].vertices[*only].reaction,
            problem.graphs[1 - side].vertices[single].reaction,
        ),
        _ => 0,
    };
    let mut steps = [set.to_vec(), vec![single]];
    steps[0].sort_unstable();
    steps.swap(LEFT, side);
    Candidate { steps, homology, agreement }
}

/// Two points for each shared detail, and one if the reactions differ in nothing at all.
fn agreement(a: &Reaction, b: &Reaction) -> usize {
    let shared = a.details.iter().filter(|detail| b.details.binary_search(detail).is_ok()).count();
    2 * shared + usize::from(a.details == b.details && a.content() == b.content())
}

/// The size of the largest set that has a single reaction to meet. Refuses too many sets.
fn largest_set(problem: &Problem<'_>, open: &PerReaction<bool>) -> Result<usize> {
    if !open.iter().all(|side| side.contains(&true)) {
        return Ok(0);
    }
    let largest = |side: usize| problem.graphs[side].largest_set(&open[side], problem.options);
    Ok(largest(LEFT)?.max(largest(RIGHT)?))
}

fn per_reaction(open: &PerReaction<bool>, floor: impl Fn(usize, usize) -> u32) -> PerReaction<u32> {
    [LEFT, RIGHT].map(|side| {
        (0..open[side].len()).map(|r| if open[side][r] { floor(side, r) } else { CLOSED }).collect()
    })
}

fn indices(flags: &[bool]) -> Vec<usize> {
    (0..flags.len()).filter(|&index| flags[index]).collect()
}

/// A greedy b-matching: the best edges, as long as both of their sets have room.
#[derive(Default)]
struct BMatching {
    partners: [usize; 2],
    degrees: [HashMap<Vec<usize>, usize>; 2],
    edges: Vec<Candidate>,
}

impl BMatching {
    fn has_room(&self, side: usize, set: &[usize]) -> bool {
        self.degrees[side].get(set).is_none_or(|&degree| degree < self.partners[side])
    }

    /// Takes what it can of `candidates`, which are all worse than those offered before.
    fn extend(&mut self, mut candidates: Vec<Candidate>) {
        let rank = |c: &Candidate| (Reverse(c.homology), c.size(), Reverse(c.agreement));
        candidates.sort_unstable_by(|a, b| (rank(a), &a.steps).cmp(&(rank(b), &b.steps)));
        for candidate in candidates {
            if [LEFT, RIGHT].iter().all(|&side| self.has_room(side, &candidate.steps[side])) {
                for (degrees, set) in self.degrees.iter_mut().zip(&candidate.steps) {
                    *degrees.entry(set.clone()).or_default() += 1;
                }
                self.edges.push(candidate);
            }
        }
    }
}
