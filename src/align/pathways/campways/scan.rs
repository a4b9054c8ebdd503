//! Scores a set of reactions against many single reactions at once.
//!
//! A matching is worth no more than each item's best partner, summed. Those are tabulated, one row
//! an item and one column a single reaction, so that a few passes over contiguous numbers bound the
//! homology with every column. Only the columns whose bound is high enough get a matching.

use super::Problem;
use super::graph::Vertex;
use super::homology::{
    self, COMPOUND_WEIGHT, COMPOUNDS_FORGIVEN, ENZYME_WEIGHT, ENZYMES_FORGIVEN, PERFECT, Profile,
    SAME, Table,
};

/// Covers the rounding of the bounds, which are computed in `f32`.
const MARGIN: f32 = 1.0;

/// The enzymes, substrates or products of the single reactions.
struct Part {
    /// For each item of the sets' side, its best similarity with an item of each single reaction.
    reach: Vec<Vec<u8>>,
    /// The most that a matching with each single reaction can weigh.
    ceiling: Vec<f32>,
    /// One over the number of items of each single reaction, or 1 if it has none.
    inverse: Vec<f32>,
    forgiven: f32,
}

impl Part {
    fn new(
        table: &Table,
        side: usize,
        wanted: &[bool],
        singles: &[&Vec<usize>],
        forgiven: f64,
    ) -> Self {
        let row = |item: usize| {
            let best = |own: &&Vec<usize>| own.iter().map(|&o| table.get(side, item, o)).max();
            singles.iter().map(|own| best(own).unwrap_or(0)).collect()
        };
        Self {
            reach: (0..wanted.len()).map(|i| if wanted[i] { row(i) } else { Vec::new() }).collect(),
            ceiling: singles.iter().map(|own| own.len() as f32 * f32::from(SAME)).collect(),
            inverse: singles.iter().map(|own| 1.0 / own.len().max(1) as f32).collect(),
            forgiven: forgiven as f32,
        }
    }

    /// Bounds the matching of `items` with each single reaction, divided as for the homology.
    fn bound(&self, items: &[usize], is_single: bool, bounds: &mut Vec<f32>) {
        bounds.clear();
        bounds.resize(self.ceiling.len(), 0.0);
        for &item in items {
            bounds
                .iter_mut()
                .zip(&self.reach[item])
                .for_each(|(sum, &best)| *sum += f32::from(best));
        }
        let inverse = 1.0 / items.len().max(1) as f32;
        let excused = if is_single { self.forgiven } else { 0.0 };
        for ((bound, &ceiling), &own) in bounds.iter_mut().zip(&self.ceiling).zip(&self.inverse) {
            let forgiven = if own > inverse { excused } else { self.forgiven };
            let factor = lesser(own, inverse) + forgiven * (own - inverse).abs();
            *bound = lesser(*bound, ceiling) * factor;
        }
    }
}

/// Single reactions of one side, ready to meet the sets of the other.
pub(super) struct Scanner<'a> {
    problem: &'a Problem<'a>,
    /// The side of the sets.
    side: usize,
    /// The reaction in each column.
    pub singles: Vec<usize>,
    depths: Vec<f32>,
    /// 1 for a reversible reaction, else 0.
    reversible: Vec<f32>,
    enzymes: Part,
    compounds: [Part; 2],
}

/// One thread's buffers.
#[derive(Default)]
pub(super) struct Scratch {
    profile: Profile,
    enzymes: Vec<f32>,
    /// Inputs with substrates, outputs with products, inputs with products, outputs with substrates.
    compounds: [Vec<f32>; 4],
    bounds: Vec<f32>,
}

impl<'a> Scanner<'a> {
    /// Prepares for sets of the `members` of `side`, against `singles` of the other side.
    pub fn new(
        problem: &'a Problem<'a>,
        side: usize,
        members: &[bool],
        singles: Vec<usize>,
    ) -> Self {
        let (own, other) = (&problem.graphs[side], &problem.graphs[1 - side]);
        let mut enzymes = vec![false; own.enzymes.len()];
        let mut compounds = vec![false; own.compounds.len()];
        for (vertex, _) in own.vertices.iter().zip(members).filter(|(_, member)| **member) {
            vertex.enzymes.iter().for_each(|&enzyme| enzymes[enzyme] = true);
            vertex.compounds.iter().flatten().for_each(|&compound| compounds[compound] = true);
        }
        let vertices: Vec<&Vertex<'_>> = singles.iter().map(|&r| &other.vertices[r]).collect();
        let tables = &problem.similarities;
        let lists: Vec<_> = vertices.iter().map(|vertex| &vertex.enzymes).collect();
        Self {
            problem,
            side,
            singles,
            depths: lists.iter().map(|list| homology::depth(other, list) as f32).collect(),
            reversible: vertices.iter().map(|vertex| f32::from(vertex.reversible)).collect(),
            enzymes: Part::new(&tables.enzymes, side, &enzymes, &lists, ENZYMES_FORGIVEN),
            compounds: [0, 1].map(|part| {
                let lists: Vec<_> = vertices.iter().map(|vertex| &vertex.compounds[part]).collect();
                Part::new(&tables.compounds, side, &compounds, &lists, COMPOUNDS_FORGIVEN)
            }),
        }
    }

    /// The single reactions whose homology with `set` reaches both `floor` and their column's floor.
    pub fn above(
        &self,
        set: &[usize],
        floor: u32,
        floors: &[f32],
        scratch: &mut Scratch,
    ) -> Vec<(usize, u32)> {
        let mut found = Vec::new();
        self.for_each_profile(set, scratch, |profile, bounds| {
            let promises = |bound: &f32, own: &f32| *bound >= greater(*own, floor as f32);
            // Nearly every set has no promising column, which a loop without branches finds fastest.
            if !bounds
                .iter()
                .zip(floors)
                .fold(false, |any, (bound, own)| any | promises(bound, own))
            {
                return;
            }
            for column in (0..bounds.len()).filter(|&c| promises(&bounds[c], &floors[c])) {
                let homology = self.homology(set, profile, column);
                if promises(&(homology as f32), &floors[column]) {
                    found.push((self.singles[column], homology));
                }
            }
        });
        found.sort_unstable_by(|a, b| b.cmp(a));
        found.dedup_by_key(|(single, _)| *single);
        found
    }

    fn homology(&self, set: &[usize], profile: &Profile, column: usize) -> u32 {
        let (single, tables) = (self.singles[column], &self.problem.similarities);
        let is_forbidden = |&member: &usize| {
            let mut pair = [single; 2];
            pair[self.side] = member;
            tables.forbidden_reactions.contains(&pair)
        };
        if set.iter().any(is_forbidden) {
            return 0;
        }
        let single = &self.problem.graphs[1 - self.side].vertices[single];
        tables.homology(self.side, profile, single, self.depths[column] as u64)
    }

    /// Visits each profile of `set`, with an upper bound on its homology for each column.
    fn for_each_profile(
        &self,
        set: &[usize],
        scratch: &mut Scratch,
        mut visit: impl FnMut(&Profile, &[f32]),
    ) {
        let Scratch { profile, enzymes, compounds, bounds } = scratch;
        let (graph, options) = (&self.problem.graphs[self.side], self.problem.options);
        let [substrates, products] = &self.compounds;
        let n = self.singles.len();
        bounds.resize(n, 0.0);
        enzymes.clear();
        profile.for_each(graph, set, options.counts_inner_compounds(), |profile| {
            let [inputs, outputs] = &profile.compounds;
            if enzymes.is_empty() {
                self.enzymes.bound(&profile.enzymes, profile.is_single, enzymes);
            }
            substrates.bound(inputs, profile.is_single, &mut compounds[0]);
            products.bound(outputs, profile.is_single, &mut compounds[1]);
            products.bound(inputs, profile.is_single, &mut compounds[2]);
            substrates.bound(outputs, profile.is_single, &mut compounds[3]);

            // Slices of one known length let the compiler vectorise the loop.
            let [a, b, c, d] = compounds.each_ref().map(|bounds| &bounds[..n]);
            let [enzymes, depths, inverses, reversible, has_substrates, has_products] = [
                &*enzymes,
                &self.depths,
                &self.enzymes.inverse,
                &self.reversible,
                &substrates.ceiling,
                &products.ceiling,
            ]
            .map(|column| &column[..n]);
            let same = f32::from(SAME);
            let weights = [ENZYME_WEIGHT, COMPOUND_WEIGHT].map(|weight| weight as f32);
            let turned = profile.turned(false) as f32;
            let (depth, inverse) =
                (profile.depth as f32, 1.0 / profile.enzymes.len().max(1) as f32);
            let own_sides = profile.compounds.iter().filter(|side| !side.is_empty()).count() as f32;
            for (i, bound) in bounds[..n].iter_mut().enumerate() {
                let compounds =
                    greater(a[i] + b[i], (c[i] + d[i]) * greater(turned, reversible[i]));
                let known = greater(depth, depths[i]) * lesser(inverse, inverses[i]) * same / 4.0;
                let sides = lesser(has_substrates[i], same) + lesser(has_products[i], same);
                let reached = weights[0] * enzymes[i] + weights[1] * compounds;
                let attainable = weights[0] * known + weights[1] * greater(sides, own_sides * same);
                // The tiny term raises every ratio, and makes that of two empty reactions 1.
                *bound = (reached + 1e-3) / (attainable + 1e-3) * PERFECT as f32 + MARGIN;
            }
            visit(profile, bounds);
        });
    }
}

// Unlike `f32::min` and `f32::max`, these need not care for NaN, and are one instruction each.
#[inline]
fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline]
fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
