//! The homology of one reaction and a set of reactions.
//!
//! The paper divides each matching by its larger side. But a reaction's further EC numbers are
//! mostly other enzymes for the same work, and its further compounds are often ones that the other
//! source does not draw. So most of a single reaction's surplus is forgiven. That of a set is not.

use foldhash::HashSet;
use rayon::prelude::*;

use super::assignment::assign;
use super::graph::{Graph, Vertex};
use super::structures::Structures;
use crate::align::pathways::names::{self, Directory};
use crate::align::pathways::reactions::Reactions;
use crate::align::pathways::{AlignOptions, LEFT, RIGHT};
use crate::error::{Error, ErrorKind, Result};

/// The homology of a reaction with itself.
pub(super) const PERFECT: u32 = 10_000;
/// The similarity of a compound, or a whole EC number, with itself.
pub(super) const SAME: u8 = 100;
/// The weight of the enzymes.
pub(super) const ENZYME_WEIGHT: f64 = 0.4;
/// The weight of the inputs, and that of the outputs.
pub(super) const COMPOUND_WEIGHT: f64 = 0.3;
/// What an irreversible reaction keeps of its compounds' similarity when it is turned round.
pub(super) const TURNED: f64 = 0.75;
/// The share of an enzyme matching that is divided by the smaller side. It exceeds 3/4, so that one
/// equal EC number among many counts for more than a sibling number.
pub(super) const ENZYMES_FORGIVEN: f64 = 0.8;
/// The share of a compound matching that is divided by the smaller side.
pub(super) const COMPOUNDS_FORGIVEN: f64 = 0.5;
/// Keeps a homology that is a whole number of units from being rounded down to the one below.
const ROUNDING: f64 = 1e-7;
/// Fingerprints miss stereochemistry, so equal ones must still count for less than one identity.
const STRUCTURE_CEILING: f64 = 0.9;
/// Any two sugar phosphates have a Tanimoto of about 0.5, which unsharpened would outweigh the
/// difference between an equal EC number and a sibling.
const STRUCTURE_POWER: i32 = 3;
/// The same change says as much as three shared fields of an EC number do.
const SAME_CHANGE: f64 = 0.75;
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
    #[inline]
    pub fn get(&self, side: usize, own: usize, other: usize) -> u8 {
        let (left, right) = if side == LEFT { (own, other) } else { (other, own) };
        self.cells[left * self.columns + right]
    }

    fn set(&mut self, [left, right]: [usize; 2], similarity: f64) {
        self.cells[left * self.columns + right] = (similarity * f64::from(SAME)).round() as u8;
    }

    /// The weight of a maximum-weight matching of `own`, which are on `side`, with `others`.
    fn matching(&self, side: usize, own: &[usize], others: &[usize]) -> f64 {
        if own.len() > others.len() {
            return self.matching(1 - side, others, own);
        }
        let weight = |row: usize, column: usize| self.get(side, own[row], others[column]);
        assign(own.len(), others.len(), weight) as f64 / f64::from(SAME)
    }
}

/// What is known of the enzymes, compounds and reactions of one pathway against the other's.
pub(super) struct Similarities {
    pub enzymes: Table,
    pub compounds: Table,
    pub forbidden_reactions: HashSet<[usize; 2]>,
    as_published: bool,
}

/// Refuses pathways whose tables of similarities would not fit the limit.
pub(super) fn check_size([left, right]: &[Graph<'_>; 2], options: &AlignOptions) -> Result<()> {
    let size = |g: &Graph<'_>| g.compounds.len() + g.enzymes.len() + g.vertices.len();
    let bytes = size(left).saturating_mul(size(right));
    if bytes / BYTES_PER_LIMIT <= options.limit {
        return Ok(());
    }
    let (a, b, megabytes) = (left.vertices.len(), right.vertices.len(), bytes >> 20);
    let cause = format!("comparing {a} steps with {b} needs up to {megabytes} MB");
    Err(Error::new(ErrorKind::TooLarge, cause).with_hint(
        "align a part at a time with the `category` option, or raise the `limit` option",
    ))
}

impl Similarities {
    pub fn new(
        sides: &[Reactions<'_>; 2],
        graphs: &[Graph<'_>; 2],
        structures: &Structures<'_>,
        options: &AlignOptions,
    ) -> Self {
        let [left, right] = graphs;
        let enzymes = Table::new(&left.enzymes, &right.enzymes, |a, b| {
            a.shared_fields(*b) as u8 * (SAME / 4)
        });
        let mut compounds = structural_table(graphs, structures, options.as_published);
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
        Self { enzymes, compounds, forbidden_reactions, as_published: options.as_published }
    }

    /// The homology of a set on `side`, as `profile` orients it, with a reaction of the other side.
    ///
    /// It is divided by what the two could have reached, so that a missing or partial EC number
    /// does not keep a reaction from being perfectly like itself.
    pub fn homology(&self, side: usize, profile: &Profile, single: &Vertex<'_>, depth: u64) -> u32 {
        let matched = self.enzymes.matching(side, &profile.enzymes, &single.enzymes);
        let known = profile.depth.max(depth) as f64 / 4.0;
        let enzymes = [matched, known].map(|weight| {
            self.worth(weight, profile, [&profile.enzymes, &single.enzymes], ENZYMES_FORGIVEN)
        });
        self.with_compounds(side, profile, single, [enzymes; 2])
    }

    /// The homology of a reaction on the left with one on the right, where the likeness of their
    /// changes stands in for the enzymes: as they are, and with the right one turned round.
    pub fn homology_by_change(
        &self,
        left: &Profile,
        right: &Vertex<'_>,
        likeness: [f64; 2],
    ) -> u32 {
        let has_enzyme = left.enzymes.len() + right.enzymes.len() > 0;
        let attainable = if has_enzyme { 1.0 } else { SAME_CHANGE };
        self.with_compounds(
            LEFT,
            left,
            right,
            likeness.map(|likeness| [SAME_CHANGE * likeness, attainable]),
        )
    }

    /// `enzymes` holds what they reach and what they could, for either way round.
    fn with_compounds(
        &self,
        side: usize,
        profile: &Profile,
        single: &Vertex<'_>,
        enzymes: [[f64; 2]; 2],
    ) -> u32 {
        let with = |enzymes: [f64; 2], sides: [&Vec<usize>; 2], factor: f64| {
            let [mut reached, mut attainable] = enzymes.map(|worth| ENZYME_WEIGHT * worth);
            for (own, others) in profile.compounds.iter().zip(sides) {
                let matched = self.compounds.matching(side, own, others);
                let worth = self.worth(matched, profile, [own, others], COMPOUNDS_FORGIVEN);
                reached += COMPOUND_WEIGHT * factor * worth;
                attainable += if own.len() + others.len() > 0 { COMPOUND_WEIGHT } else { 0.0 };
            }
            if self.as_published {
                return reached;
            }
            if attainable > 0.0 { reached / attainable } else { 1.0 }
        };
        let [substrates, products] = &single.compounds;
        let mut homology = with(enzymes[0], [substrates, products], 1.0);
        let turned = profile.turned(single.reversible);
        if turned == 1.0 || !self.as_published {
            homology = homology.max(with(enzymes[1], [products, substrates], turned));
        }
        (homology * f64::from(PERFECT) + ROUNDING) as u32
    }

    /// What a matching of this weight between a profile's items and others is worth, from 0 to 1.
    fn worth(
        &self,
        weight: f64,
        profile: &Profile,
        [own, others]: [&[usize]; 2],
        forgiven: f64,
    ) -> f64 {
        let (smaller, larger) = (own.len().min(others.len()), own.len().max(others.len()));
        let is_excused = smaller > 0 && (profile.is_single || own.len() <= others.len());
        let forgiven = if is_excused && !self.as_published { forgiven } else { 0.0 };
        forgiven * (weight / smaller.max(1) as f64).min(1.0)
            + (1.0 - forgiven) * weight / larger.max(1) as f64
    }
}

/// Identity, else Tanimoto.
fn structural_table(
    graphs: &[Graph<'_>; 2],
    structures: &Structures<'_>,
    as_published: bool,
) -> Table {
    let [left, right] = graphs.each_ref().map(|graph| {
        graph
            .compounds
            .iter()
            .map(|node| (node.id, structures.fingerprint(node)))
            .collect::<Vec<_>>()
    });
    let (power, ceiling) =
        if as_published { (1, 1.0) } else { (STRUCTURE_POWER, STRUCTURE_CEILING) };
    Table::new(&left, &right, |a, b| match (a.1, b.1) {
        _ if a.0 == b.0 => SAME,
        (Some(a), Some(b)) => (a.tanimoto(b).powi(power) * ceiling * f64::from(SAME)) as u8,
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
    pub is_single: bool,
    /// Whether all of its reactions are reversible.
    is_reversible: bool,
}

impl Profile {
    /// What remains of the compounds' similarity when the other reaction is turned round.
    pub fn turned(&self, other_is_reversible: bool) -> f64 {
        if self.is_reversible || other_is_reversible { 1.0 } else { TURNED }
    }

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
        self.is_single = set.len() == 1;
        self.is_reversible = reversible.count_ones() as usize == set.len();
        let reversible = if self.is_single { 0 } else { reversible };
        let mut turned = reversible;
        loop {
            let side_of = |place: usize, side: usize| {
                &graph.vertices[set[place]].compounds[side ^ (turned >> place & 1)]
            };
            let is_inner = |place: usize, side: usize, compound: &usize| {
                let mut others = (0..set.len()).filter(|&other| other != place);
                !keep_inner && others.any(|other| side_of(other, 1 - side).contains(compound))
            };
            // A cycle, such as a transport in two steps, may start at any of its reactions. What
            // that one consumes is then both an input and an output.
            let is_fed = |place: usize| side_of(place, 0).iter().any(|c| is_inner(place, 0, c));
            let is_cycle = (0..set.len()).all(is_fed);
            let is_mirror = self.is_reversible && turned & 1 == 1;
            let is_sink = |place: usize| !side_of(place, 1).iter().any(|c| is_inner(place, 1, c));
            // The mirror image of a profile that is no cycle either way adds nothing.
            let skips = is_mirror && !is_cycle && (0..set.len()).any(is_sink);
            for start in 0..if is_cycle { set.len() } else { usize::from(!skips) } {
                let ends: &[usize] = if is_cycle { side_of(start, 0) } else { &[] };
                for (side, compounds) in self.compounds.iter_mut().enumerate() {
                    let outer = |place| {
                        let all = side_of(place, side).iter();
                        all.filter(move |c| ends.contains(c) || !is_inner(place, side, c))
                    };
                    fill(compounds, (0..set.len()).flat_map(outer));
                }
                visit(self);
            }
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
