//! The homology of one reaction and a set of reactions. It is computed in integers, so that equal
//! evidence gives an exact tie.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::graph::{Graph, Vertex};
use crate::align::pathways::names::{self, Directory};
use crate::align::pathways::reactions::Reactions;
use crate::align::pathways::structure::Fingerprint;
use crate::align::pathways::{AlignOptions, LEFT, RIGHT};
use crate::error::{Error, ErrorKind, Result};

/// The homology of a reaction with itself.
pub(super) const PERFECT: u32 = 10_000;
/// The similarity of a compound, or a whole EC number, with itself.
pub(super) const SAME: u8 = 100;
/// The weight of the enzymes, in tenths.
pub(super) const ENZYME_WEIGHT: u8 = 4;
/// The weight of the inputs, and that of the outputs.
pub(super) const COMPOUND_WEIGHT: u8 = 3;
/// How many quarters of its compounds' similarity an irreversible reaction keeps when it is turned.
pub(super) const TURNED_QUARTERS: u8 = 3;
/// Fingerprints miss stereochemistry, so equal ones must still count for less than one identity.
const STRUCTURE_CEILING: f64 = 0.9;
/// The bytes of similarity tables that each unit of the limit allows.
const BYTES_PER_LIMIT: usize = 200;

/// A similarity out of [`SAME`] for each item on the left and each on the right.
pub(super) struct Table {
    columns: usize,
    cells: Vec<u8>,
}

impl Table {
    fn new<T: Sync>(left: &[T], right: &[T], similarity: impl Fn(&T, &T) -> u8 + Sync) -> Self {
        let mut cells = vec![0; left.len() * right.len()];
        cells.par_chunks_mut(right.len().max(1)).zip(left).with_min_len(64).for_each(|(row, a)| {
            row.iter_mut().zip(right).for_each(|(cell, b)| *cell = similarity(a, b));
        });
        Self { columns: right.len(), cells }
    }

    /// The similarity of `own`, which is on `side`, and `other`, which is not.
    pub fn get(&self, side: usize, own: usize, other: usize) -> u8 {
        let (left, right) = if side == LEFT { (own, other) } else { (other, own) };
        self.cells[left * self.columns + right]
    }

    fn set(&mut self, [left, right]: [usize; 2], similarity: f64) {
        self.cells[left * self.columns + right] = (similarity * f64::from(SAME)).round() as u8;
    }

    /// The weight of a maximum-weight matching of `own`, which are on `side`, with `others`.
    fn matching(&self, side: usize, own: &[usize], others: &[usize]) -> u64 {
        if own.len() > others.len() {
            return self.matching(1 - side, others, own);
        }
        assign(own.len(), others.len(), |row, column| self.get(side, own[row], others[column]))
    }
}

/// What is known of the enzymes, compounds and reactions of one pathway against the other's.
pub(super) struct Similarities {
    pub enzymes: Table,
    pub compounds: Table,
    pub forbidden_reactions: HashSet<[usize; 2]>,
}

impl Similarities {
    pub fn new(
        sides: &[Reactions<'_>; 2],
        graphs: &[Graph<'_>; 2],
        options: &AlignOptions,
    ) -> Result<Self> {
        let [left, right] = graphs;
        let size = |g: &Graph<'_>| g.compounds.len() + g.enzymes.len() + g.vertices.len();
        let bytes = size(left).saturating_mul(size(right));
        if bytes / BYTES_PER_LIMIT > options.limit {
            let (a, b, megabytes) = (left.vertices.len(), right.vertices.len(), bytes >> 20);
            let cause = format!("comparing {a} steps with {b} needs up to {megabytes} MB");
            return Err(Error::new(ErrorKind::TooLarge, cause)
                .with_hint("align one --category at a time, or raise --limit"));
        }
        let enzymes = Table::new(&left.enzymes, &right.enzymes, |a, b| {
            a.shared_fields(*b) as u8 * (SAME / 4)
        });
        let mut compounds = structural_table(graphs);
        let mut forbidden_reactions = HashSet::default();
        if options.similarities.len() + options.allowed.len() + options.forbidden.len() > 0 {
            let mut directory = Directory::default();
            for (side, graph) in graphs.iter().enumerate() {
                for (index, node) in graph.compounds.iter().enumerate() {
                    directory.add(side, index, names::labels(node));
                }
            }
            let given = options.similarities.iter().map(|(one, other, to)| (one, other, *to));
            let allowed = options.allowed.iter().map(|(one, other)| (one, other, 1.0));
            for (one, other, similarity) in given.chain(allowed) {
                for pair in directory.pairs(one, other) {
                    if left.compounds[pair[LEFT]].id != right.compounds[pair[RIGHT]].id {
                        compounds.set(pair, similarity);
                    }
                }
            }
            directory.all_pairs(&options.forbidden).iter().for_each(|&p| compounds.set(p, 0.0));
            forbidden_reactions = Reactions::directory(sides).all_pairs(&options.forbidden);
        }
        Ok(Self { enzymes, compounds, forbidden_reactions })
    }

    /// The homology of a set on `side`, as `profile` orients it, with a reaction of the other side.
    ///
    /// It is divided by what the two could have reached, so that a missing or partial EC number
    /// does not keep a reaction from being perfectly like itself.
    pub fn homology(&self, side: usize, profile: &Profile, single: &Vertex<'_>, depth: u64) -> u32 {
        let enzymes = self.enzymes.matching(side, &profile.enzymes, &single.enzymes);
        let enzyme_count = profile.enzymes.len().max(single.enzymes.len()).max(1) as u128;
        let known = profile.depth.max(depth) * u64::from(SAME / 4);
        let with = |[inputs, outputs]: [&Vec<usize>; 2], quarters: u8| {
            let [own_inputs, own_outputs] = &profile.compounds;
            let counts = [own_inputs.len().max(inputs.len()), own_outputs.len().max(outputs.len())];
            let [ins, outs] = counts.map(|count| count.max(1) as u128);
            let matched = u128::from(self.compounds.matching(side, own_inputs, inputs)) * outs
                + u128::from(self.compounds.matching(side, own_outputs, outputs)) * ins;
            let sides = counts.iter().filter(|&&count| count > 0).count() as u128;
            // Both sums are over the common denominator 4 × enzyme_count × ins × outs.
            let sum = |enzymes: u64, compounds: u128| {
                u128::from(ENZYME_WEIGHT) * u128::from(enzymes) * 4 * ins * outs
                    + u128::from(COMPOUND_WEIGHT) * compounds * enzyme_count
            };
            let reached = sum(enzymes, matched * u128::from(quarters));
            let attainable = sum(known, sides * u128::from(SAME) * 4 * ins * outs);
            (reached * u128::from(PERFECT)).checked_div(attainable).map_or(PERFECT, |h| h as u32)
        };
        let [substrates, products] = &single.compounds;
        let turned = if single.reversible { 4 } else { TURNED_QUARTERS };
        with([substrates, products], 4).max(with([products, substrates], turned))
    }
}

/// Identity, else Tanimoto, with one fingerprint for each distinct structure.
fn structural_table(graphs: &[Graph<'_>; 2]) -> Table {
    let structures = graphs.each_ref().map(|graph| {
        graph.compounds.iter().filter_map(|node| node.smiles.as_deref()).collect::<HashSet<_>>()
    });
    let comparable = structures.iter().all(|side| !side.is_empty());
    let wanted: Vec<&str> =
        structures[LEFT].union(&structures[RIGHT]).copied().filter(|_| comparable).collect();
    let fingerprints: HashMap<&str, Option<Fingerprint>> =
        wanted.par_iter().with_min_len(64).map(|&s| (s, Fingerprint::new(s))).collect();
    let [left, right] = graphs.each_ref().map(|graph| {
        let fingerprint = |smiles: Option<&str>| fingerprints.get(smiles?)?.as_ref();
        let compounds = graph.compounds.iter();
        compounds.map(|node| (node.id, fingerprint(node.smiles.as_deref()))).collect::<Vec<_>>()
    });
    Table::new(&left, &right, |a, b| match (a.1, b.1) {
        _ if a.0 == b.0 => SAME,
        (Some(a), Some(b)) => (a.tanimoto(b) * STRUCTURE_CEILING * f64::from(SAME)) as u8,
        _ => 0,
    })
}

/// The enzymes, inputs and outputs of a set of reactions, each run in one direction.
#[derive(Default)]
pub(super) struct Profile {
    pub enzymes: Vec<usize>,
    /// How many fields of its EC numbers are known, in all.
    pub depth: u64,
    /// Its inputs, then its outputs.
    pub compounds: [Vec<usize>; 2],
}

impl Profile {
    /// Visits the profile of `set` for each way to run its reversible reactions.
    pub fn for_each(
        &mut self,
        graph: &Graph<'_>,
        set: &[usize],
        keep_inner: bool,
        mut visit: impl FnMut(&Self),
    ) {
        fill(&mut self.enzymes, set.iter().flat_map(|&r| &graph.vertices[r].enzymes));
        self.depth = depth(graph, &self.enzymes);
        let places = (0..set.len()).filter(|&place| graph.vertices[set[place]].reversible);
        let reversible: usize = places.map(|place| 1 << place).sum();
        let mut turned = reversible;
        loop {
            let side_of = |place: usize, side: usize| {
                &graph.vertices[set[place]].compounds[side ^ (turned >> place & 1)]
            };
            for (side, compounds) in self.compounds.iter_mut().enumerate() {
                let is_outer = |place: usize, compound: &usize| {
                    let mut others = (0..set.len()).filter(|&other| other != place);
                    keep_inner || others.all(|other| !side_of(other, 1 - side).contains(compound))
                };
                let outer = |place| side_of(place, side).iter().filter(move |c| is_outer(place, c));
                fill(compounds, (0..set.len()).flat_map(outer));
                if compounds.is_empty() {
                    // A cycle has only inner compounds.
                    fill(compounds, (0..set.len()).flat_map(|place| side_of(place, side)));
                }
            }
            visit(self);
            if turned == 0 {
                return;
            }
            turned = (turned - 1) & reversible;
        }
    }
}

/// How many fields of these EC numbers are known, in all.
pub(super) fn depth(graph: &Graph<'_>, enzymes: &[usize]) -> u64 {
    enzymes.iter().map(|&enzyme| graph.enzymes[enzyme].depth() as u64).sum()
}

fn fill<'a>(list: &mut Vec<usize>, items: impl Iterator<Item = &'a usize>) {
    list.clear();
    list.extend(items);
    list.sort_unstable();
    list.dedup();
}

/// The greatest total weight of giving each row its own column, by the Hungarian method with
/// potentials. There are at least as many columns as rows.
fn assign(rows: usize, columns: usize, weight: impl Fn(usize, usize) -> u8) -> u64 {
    if rows <= 1 {
        return (0..columns * rows).map(|column| weight(0, column)).max().map_or(0, u64::from);
    }
    #[derive(Clone, Copy, Default)]
    struct Column {
        row: Option<usize>,
        potential: i64,
        distance: i64,
        previous: usize,
        visited: bool,
    }
    // The last column is a dummy that holds the row being placed.
    let mut table = vec![Column::default(); columns + 1];
    let mut potentials = vec![0; rows];
    for new_row in 0..rows {
        table.iter_mut().for_each(|column| (column.distance, column.visited) = (i64::MAX, false));
        table[columns].row = Some(new_row);
        let mut at = columns;
        while let Some(row) = table[at].row {
            table[at].visited = true;
            let (mut step, mut nearest) = (i64::MAX, 0);
            for (index, column) in table[..columns].iter_mut().enumerate().filter(|c| !c.1.visited)
            {
                let cost = -i64::from(weight(row, index)) - potentials[row] - column.potential;
                if cost < column.distance {
                    (column.distance, column.previous) = (cost, at);
                }
                if column.distance < step {
                    (step, nearest) = (column.distance, index);
                }
            }
            for column in &mut table {
                match column.row.filter(|_| column.visited) {
                    Some(row) => {
                        potentials[row] += step;
                        column.potential -= step;
                    }
                    None => column.distance -= step,
                }
            }
            at = nearest;
        }
        while at != columns {
            let previous = table[at].previous;
            table[at].row = table[previous].row;
            at = previous;
        }
    }
    (0..columns).filter_map(|column| Some(u64::from(weight(table[column].row?, column)))).sum()
}
