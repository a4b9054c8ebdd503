//! In what order do two aligned pathways go down the page?
//!
//! Each pathway becomes one column of steps. Both columns meet the mappings in the same order, so the
//! bands between them never cross, and a step follows the one that makes its substrate wherever it can.

use std::cmp::Reverse;

use super::diagram::Diagram;

/// How many turns the search for a long chain tries from each start.
const PATIENCE: usize = 120;

/// A step as it stands in a column.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rung {
    pub step: usize,
    /// Whether its products are on top.
    pub is_flipped: bool,
    pub mapping: Option<usize>,
}

impl Rung {
    /// The compounds above it, and those below it.
    pub fn ends(self, diagram: &Diagram) -> [&[usize]; 2] {
        let step = &diagram.steps[self.step];
        let sides = [&step.substrates[..], &step.products[..]];
        if self.is_flipped { [sides[1], sides[0]] } else { sides }
    }

    /// The compound that leads from it to `next`.
    pub fn joint(self, next: Self, diagram: &Diagram) -> Option<usize> {
        let ([_, below], [above, _]) = (self.ends(diagram), next.ends(diagram));
        // Water or ATP joins two steps only if it is all that one of them has there.
        let is_sole = below.len() == 1 && above.len() == 1;
        let joins =
            |at: &usize| above.contains(at) && (is_sole || !diagram.compounds[*at].is_currency);
        below.iter().copied().find(joins)
    }

    fn flipped(self) -> Self {
        Self { is_flipped: !self.is_flipped, ..self }
    }
}

/// The two columns. `mappings` and `unmatched` hold the steps to show of each side.
pub(super) fn columns(
    sides: &[Diagram; 2],
    mappings: &[[Vec<usize>; 2]],
    unmatched: &[Vec<usize>; 2],
) -> [Vec<Rung>; 2] {
    let rungs = |steps: &[usize], mapping| -> Vec<Rung> {
        steps.iter().map(|&step| Rung { step, is_flipped: false, mapping }).collect()
    };
    let mapped = mappings.iter().enumerate().flat_map(|(at, [left, _])| rungs(left, Some(at)));
    let mut all: Vec<Rung> = mapped.chain(rungs(&unmatched[0], None)).collect();
    all.sort_by_key(|rung| rung.step);
    let walk = chains(&sides[0], all).concat();

    let mut columns: [Vec<Rung>; 2] = Default::default();
    let mut is_placed = vec![false; mappings.len()];
    for mapping in walk.iter().filter_map(|rung| rung.mapping) {
        if std::mem::replace(&mut is_placed[mapping], true) {
            continue;
        }
        let left: Vec<Rung> =
            walk.iter().filter(|rung| rung.mapping == Some(mapping)).copied().collect();
        let right = chains(&sides[1], rungs(&mappings[mapping][1], Some(mapping))).concat();
        let right = facing(sides, &left, right, columns[1].last());
        columns[0].extend(left);
        columns[1].extend(right);
    }
    for (side, column) in columns.iter_mut().enumerate() {
        for chain in chains(&sides[side], rungs(&unmatched[side], None)) {
            insert(&sides[side], column, chain);
        }
    }
    columns
}

fn upside_down(rungs: &[Rung]) -> Vec<Rung> {
    rungs.iter().rev().map(|rung| rung.flipped()).collect()
}

/// `right` whichever way up is more like `left`, and better continues its own column.
fn facing(sides: &[Diagram; 2], left: &[Rung], right: Vec<Rung>, last: Option<&Rung>) -> Vec<Rung> {
    let keys = |side: usize, rungs: &[Rung], end: usize| -> Vec<&str> {
        let rung = if end == 0 { rungs.first() } else { rungs.last() };
        let compounds = rung.into_iter().flat_map(|rung| rung.ends(&sides[side])[end]);
        compounds.map(|&at| &*sides[side].compounds[at].key).collect()
    };
    let merit = |right: &[Rung]| {
        let agrees =
            |&end: &usize| keys(0, left, end).iter().any(|key| keys(1, right, end).contains(key));
        let joint = last.zip(right.first()).and_then(|(last, &first)| last.joint(first, &sides[1]));
        2 * (0..2).filter(agrees).count() + usize::from(joint.is_some())
    };
    let other = upside_down(&right);
    if merit(&other) > merit(&right) { other } else { right }
}

/// Puts unmatched steps into the break in the column that they best mend, or else at its end.
fn insert(diagram: &Diagram, column: &mut Vec<Rung>, chain: Vec<Rung>) {
    let joins = |a: Option<&Rung>, b: Option<&Rung>| {
        a.zip(b).is_some_and(|(a, &b)| a.joint(b, diagram).is_some())
    };
    let ways = [upside_down(&chain), chain];
    let mut best = (0, 1, column.len());
    for place in 0..=column.len() {
        let (before, after) = (column[..place].last(), column.get(place));
        let splits =
            before.zip(after).is_some_and(|(a, b)| a.mapping.is_some() && a.mapping == b.mapping);
        if splits || joins(before, after) {
            continue;
        }
        for (way, chain) in ways.iter().enumerate() {
            let mended =
                usize::from(joins(before, chain.first())) + usize::from(joins(chain.last(), after));
            let can_turn = || chain.iter().all(|rung| diagram.steps[rung.step].reversible);
            if mended > 0
                && (mended, way) > (best.0, best.1)
                && (way == 1 || mended == 2 || can_turn())
            {
                best = (mended, way, place);
            }
        }
    }
    column.splice(best.2..best.2, ways[best.1].iter().copied());
}

/// Covers `rungs` with chains, the longest first. Only reversible steps are flipped.
fn chains(diagram: &Diagram, rungs: Vec<Rung>) -> Vec<Vec<Rung>> {
    let flips =
        rungs.iter().filter(|rung| diagram.steps[rung.step].reversible).map(|rung| rung.flipped());
    let turns: Vec<Rung> = rungs.iter().copied().chain(flips).collect();
    let followers = |rung: &Rung| {
        let follows = |(at, &next): (usize, &Rung)| Some((at, rung.joint(next, diagram)?));
        turns.iter().enumerate().filter_map(follows).collect()
    };
    let mut walker = Walker {
        diagram,
        followers: turns.iter().map(followers).collect(),
        turns: &turns,
        is_used: vec![false; diagram.steps.len()],
    };
    let mut chains = Vec::new();
    loop {
        let starts = (0..turns.len()).filter(|&start| !walker.is_used[turns[start].step]);
        let found = starts.collect::<Vec<_>>().into_iter().map(|start| walker.longest_from(start));
        let flips = |chain: &[Rung]| chain.iter().filter(|rung| rung.is_flipped).count();
        let Some(chain) = found.min_by_key(|chain| (Reverse(chain.len()), flips(chain))) else {
            return chains;
        };
        chain.iter().for_each(|rung| walker.is_used[rung.step] = true);
        chains.push(chain);
    }
}

struct Walker<'a> {
    diagram: &'a Diagram,
    /// Each step, each way up that it may stand.
    turns: &'a [Rung],
    /// For each turn, those that can follow it, and the compound between.
    followers: Vec<Vec<(usize, usize)>>,
    is_used: Vec<bool>,
}

impl Walker<'_> {
    /// A long chain that passes no compound twice, though it may end where it began.
    fn longest_from(&mut self, start: usize) -> Vec<Rung> {
        let (mut best, mut patience) = (Vec::new(), PATIENCE);
        let mut passed = self.turns[start].ends(self.diagram)[0].to_vec();
        self.extend(start, &mut Vec::new(), &mut passed, &mut best, &mut patience);
        best
    }

    fn extend(
        &mut self,
        turn: usize,
        chain: &mut Vec<Rung>,
        passed: &mut Vec<usize>,
        best: &mut Vec<Rung>,
        patience: &mut usize,
    ) {
        let rung = self.turns[turn];
        chain.push(rung);
        self.is_used[rung.step] = true;
        if chain.len() > best.len() {
            best.clone_from(chain);
        }
        for at in 0..self.followers[turn].len() {
            let (next, joint) = self.followers[turn][at];
            let [_, below] = self.turns[next].ends(self.diagram);
            let turns_back =
                below.iter().any(|compound| rung.ends(self.diagram)[0].contains(compound));
            if *patience > 0
                && !self.is_used[self.turns[next].step]
                && !passed.contains(&joint)
                && !turns_back
            {
                *patience -= 1;
                passed.push(joint);
                self.extend(next, chain, passed, best, patience);
                passed.pop();
            }
        }
        self.is_used[rung.step] = false;
        chain.pop();
    }
}
