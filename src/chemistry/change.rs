//! What a step changes: the environments that its product has, less those of its substrate.
//!
//! Whatever is far from the reaction centre is in both molecules, and cancels. Of what remains, the
//! small environments are the centre itself and weigh most, and the large ones say where it sits.

use std::collections::BTreeMap;

use super::environments::{Environments, shells};
use super::key;
use super::molecule::{Molecule, mix};

const BOND_WEIGHT: f64 = 10.0;
const SHELL_WEIGHTS: [f64; 3] = [10.0, 6.0, 4.0];
/// For the hydrogens of heteroatoms, which are all that tells a quinone from its quinol.
const HYDROGEN_WEIGHT: f64 = 5.0;
/// The feature of those hydrogens.
const HYDROGENS: u32 = 0;
/// Set in the hash of a feature that is its own reverse, as an inversion is, and in no other.
const UNDIRECTED: u32 = 1;
/// The feature that all inversions share.
const INVERSION: u32 = UNDIRECTED;

/// The change from one molecule to another, as a sparse vector.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Change {
    features: Vec<(u32, i16)>,
}

impl Change {
    /// `None` if nothing changes, as in transport.
    ///
    /// Configurations count only where nothing else changes: sources leave them out too often.
    pub fn between(substrate: &Environments, product: &Environments) -> Option<Self> {
        let mut features = Vec::with_capacity(64);
        differences(&substrate.bonds, &product.bonds, BOND_WEIGHT, &mut features);
        for (shell, weight) in SHELL_WEIGHTS.into_iter().enumerate() {
            differences(&substrate.shells[shell], &product.shells[shell], weight, &mut features);
        }
        let gained = product.molecule.mobile_hydrogens - substrate.molecule.mobile_hydrogens;
        if gained != 0 {
            features.push((HYDROGENS, weigh(gained, HYDROGEN_WEIGHT)));
        }
        if features.is_empty() {
            features = inversions(&substrate.molecule, &product.molecule);
        }
        // Of features with one hash the largest stays, whichever way the step is read.
        features.sort_by_key(|&(hash, weight)| (hash, -weight.abs()));
        features.dedup_by_key(|feature| feature.0);
        (!features.is_empty()).then_some(Self { features })
    }

    /// Each feature's hash and weight, sorted by hash. What is lost weighs less than nothing.
    pub fn features(&self) -> &[(u32, i16)] {
        &self.features
    }

    /// The sum of the squares of the weights.
    pub fn length(&self) -> u64 {
        self.features.iter().map(|&(_, weight)| u64::from(weight.unsigned_abs()).pow(2)).sum()
    }

    /// The change from the product to the substrate.
    pub fn reversed(&self) -> Self {
        let reverse = |&(hash, weight): &(u32, i16)| {
            (hash, if hash & UNDIRECTED == 0 { -weight } else { weight })
        };
        Self { features: self.features.iter().map(reverse).collect() }
    }

    /// The cosine of the two changes: 1 for the same, and 0 for unrelated or opposite ones.
    /// The indexes of changes give the same without meeting each one.
    #[cfg(test)]
    pub fn likeness(&self, other: &Self) -> f64 {
        let mut product = 0;
        for &(hash, weight) in &self.features {
            if let Ok(at) = other.features.binary_search_by_key(&hash, |feature| feature.0) {
                product += i64::from(weight) * i64::from(other.features[at].1);
            }
        }
        product.max(0) as f64 / (self.length() as f64 * other.length() as f64).sqrt()
    }
}

/// The square root keeps a large group that comes or goes from drowning the bond that it hung by.
fn weigh(count: i32, weight: f64) -> i16 {
    (f64::from(count.abs()).sqrt() * weight).round().copysign(count.into()) as i16
}

/// Adds a feature for each hash that one sorted list has more often than the other.
fn differences<'a>(
    mut before: &'a [u32],
    mut after: &'a [u32],
    weight: f64,
    features: &mut Vec<(u32, i16)>,
) {
    let once = weigh(1, weight);
    loop {
        let hash = match (before, after) {
            ([], []) => return,
            ([old, olds @ ..], [new, news @ ..]) if old == new => {
                (before, after) = (olds, news);
                continue;
            }
            ([old, ..], [new, ..]) => *old.min(new),
            ([hash, ..], []) | ([], [hash, ..]) => *hash,
        };
        // Only one list starts with it now.
        let (list, sign) =
            if after.first() == Some(&hash) { (&mut after, 1) } else { (&mut before, -1) };
        let count = list.iter().take_while(|&&other| other == hash).count();
        *list = &list[count..];
        let size = if count == 1 { once } else { weigh(count as i32, weight) };
        features.push((hash & !UNDIRECTED, sign * size));
    }
}

/// The features of the atoms whose configuration both molecules state, and state differently.
fn inversions(substrate: &Molecule, product: &Molecule) -> Vec<(u32, i16)> {
    let (before, after) = (configurations(substrate), configurations(product));
    let shells = shells(substrate);
    let mut features = Vec::new();
    for (label, (atom, old)) in before {
        let Some((_, new)) = after.get(&label) else { continue };
        if old != *new && old[0] + old[1] == new[0] + new[1] {
            features.push((INVERSION, weigh(1, BOND_WEIGHT)));
            for (shell, weight) in shells.iter().zip(SHELL_WEIGHTS) {
                features.push((mix(shell[atom], 1) as u32 | UNDIRECTED, weigh(1, weight)));
            }
        }
    }
    features
}

/// By label, an atom with a stated configuration, and how many such atoms have either parity.
fn configurations(molecule: &Molecule) -> BTreeMap<u64, (usize, [u32; 2])> {
    let labels = key::labels(molecule);
    let mut found = BTreeMap::new();
    let mut count = |atom: usize, parity: Option<bool>| {
        if let Some(parity) = parity {
            found.entry(labels[atom]).or_insert((atom, [0; 2])).1[usize::from(parity)] += 1;
        }
    };
    for centre in &molecule.centres {
        count(centre.atom, centre.parity(&labels));
    }
    for bond in &molecule.double_bonds {
        for end in bond.ends {
            count(end, bond.parity(molecule, &labels));
        }
    }
    found
}
