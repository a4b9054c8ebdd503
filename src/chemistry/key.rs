//! Hashes that do not depend on the order of a molecule's atoms.
//!
//! Each atom's label takes in those of its neighbours until that tells no more atoms apart (Morgan 1965).
//! Configurations are then stated by the order of labels, which every spelling agrees on.

use super::molecule::{Atom, Centre, DoubleBond, Molecule, NO_ATOM, mix};

/// How often a symmetry may be broken for one molecule. An inositol needs a dozen.
const MOST_CHOICES: usize = 2000;

pub(super) fn skeleton(molecule: &Molecule) -> Option<u64> {
    is_definite(molecule).then(|| total(molecule, &labels(molecule)))
}

pub(super) fn isomer(molecule: &Molecule) -> Option<u64> {
    if !is_definite(molecule) {
        return None;
    }
    let (centres, bonds) =
        (molecule.centres.iter().collect(), molecule.double_bonds.iter().collect());
    least_total(molecule, labels(molecule), centres, bonds, &mut { MOST_CHOICES })
}

fn is_definite(molecule: &Molecule) -> bool {
    !molecule.atoms.iter().any(Atom::is_open)
}

/// A label for each atom, equal for two atoms if the whole skeleton looks the same from both.
pub(super) fn labels(molecule: &Molecule) -> Vec<u64> {
    let label = |atom: &Atom| {
        let ([first, second], [low, high]) = (atom.element, atom.isotope.to_le_bytes());
        mix(
            0,
            u64::from_le_bytes([first, second, low, high, atom.hydrogens, atom.ring_bonds, 0, 0]),
        )
    };
    let mut labels: Vec<u64> = molecule.atoms.iter().map(label).collect();
    refine(molecule, &mut labels);
    labels
}

/// Puts into `wider` each atom's label, combined with those of its neighbours.
pub(super) fn widen(molecule: &Molecule, labels: &[u64], wider: &mut Vec<u64>) {
    wider.clear();
    for (atom, &label) in molecule.atoms.iter().zip(labels) {
        wider.push(mix(
            label,
            atom.neighbours().map(|other| labels[other]).fold(0, u64::wrapping_add),
        ));
    }
}

fn refine(molecule: &Molecule, labels: &mut Vec<u64>) {
    let (mut spare, mut kinds) = (Vec::new(), 0);
    loop {
        // Counting costs more than widening, so it is done every other round.
        widen(molecule, labels, &mut spare);
        widen(molecule, &spare, labels);
        spare.sort_unstable();
        spare.dedup();
        if spare.len() <= kinds || spare.len() == labels.len() {
            return;
        }
        kinds = spare.len();
    }
}

fn total(molecule: &Molecule, labels: &[u64]) -> u64 {
    mix(labels.iter().copied().fold(0, u64::wrapping_add), molecule.mobile_hydrogens as u64)
}

impl Centre {
    /// How its neighbours run in the order of their labels, unless two have the same.
    pub(super) fn parity(&self, labels: &[u64]) -> Option<bool> {
        let around = self.around.map(|atom| if atom == NO_ATOM { 0 } else { labels[atom] });
        let mut parity = self.is_clockwise;
        for later in 1..4 {
            for earlier in 0..later {
                if around[earlier] == around[later] {
                    return None;
                }
                parity ^= around[earlier] > around[later];
            }
        }
        Some(parity)
    }

    /// Its neighbours in a ring that have the label of another.
    fn twins(&self, molecule: &Molecule, labels: &[u64]) -> Vec<usize> {
        let atom = &molecule.atoms[self.atom];
        let has_twin = |a: usize| atom.neighbours().any(|b| a != b && labels[a] == labels[b]);
        let is_in_ring = |other: usize| atom.ring_bonds > 0 && molecule.atoms[other].ring_bonds > 0;
        atom.neighbours().filter(|&other| is_in_ring(other) && has_twin(other)).collect()
    }
}

impl DoubleBond {
    /// Whether the substituents with the highest labels are trans, unless one end has two alike.
    pub(super) fn parity(&self, molecule: &Molecule, labels: &[u64]) -> Option<bool> {
        let mut parity = self.is_trans;
        for (end, stated) in self.ends.into_iter().zip(self.substituents) {
            for other in molecule.atoms[end].neighbours() {
                if other != stated && !self.ends.contains(&other) {
                    if labels[other] == labels[stated] {
                        return None;
                    }
                    parity ^= labels[other] > labels[stated];
                }
            }
        }
        Some(parity)
    }
}

/// The hash of a molecule with these configurations worked into its labels.
///
/// A configuration can be stated once the neighbours' labels differ, and stating it may make others
/// differ. What then remains is no stereocentre, unless several sit on a symmetric ring, as in an
/// inositol. Each way to break that symmetry is tried, and the least hash is taken.
fn least_total(
    molecule: &Molecule,
    mut labels: Vec<u64>,
    mut centres: Vec<&Centre>,
    mut bonds: Vec<&DoubleBond>,
    choices_left: &mut usize,
) -> Option<u64> {
    loop {
        let mut stated: Vec<(usize, bool)> = Vec::new();
        centres.retain(|centre| {
            let Some(parity) = centre.parity(&labels) else { return true };
            stated.push((centre.atom, parity));
            false
        });
        bonds.retain(|bond| {
            let Some(parity) = bond.parity(molecule, &labels) else { return true };
            stated.extend(bond.ends.map(|end| (end, parity)));
            false
        });
        if stated.is_empty() {
            break;
        }
        for (atom, parity) in stated {
            labels[atom] = labels[atom].wrapping_add(mix(1, parity.into()));
        }
        refine(molecule, &mut labels);
    }

    centres.retain(|centre| !centre.twins(molecule, &labels).is_empty());
    if centres.len() < 2 {
        return Some(total(molecule, &labels));
    }
    let twins: Vec<usize> =
        centres.iter().flat_map(|centre| centre.twins(molecule, &labels)).collect();
    let lowest = twins.iter().map(|&atom| labels[atom]).min()?;
    let mut least = u64::MAX;
    for atom in (0..labels.len()).filter(|atom| labels[*atom] == lowest && twins.contains(atom)) {
        *choices_left = choices_left.checked_sub(1)?;
        let mut broken = labels.clone();
        broken[atom] = mix(lowest, 2);
        refine(molecule, &mut broken);
        least =
            least.min(least_total(molecule, broken, centres.clone(), bonds.clone(), choices_left)?);
    }
    Some(least)
}
