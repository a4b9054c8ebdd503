//! The surroundings of each atom of a molecule, from near to far (after Rogers and Hahn 2010).

use super::key::widen;
use super::molecule::{Atom, CARBON, Molecule, mix};

/// The atom environments of one molecule.
#[derive(Clone, Debug)]
pub(crate) struct Environments {
    pub(super) molecule: Molecule,
    /// The hash of each bond, with the kinds of atom that it joins; sorted.
    pub(super) bonds: Vec<u32>,
    /// For each of the [`shells`], every atom's hash; sorted.
    pub(super) shells: [Vec<u32>; 3],
}

impl Environments {
    /// `None` if the text is neither SMILES nor InChI.
    pub fn of(structure: &str) -> Option<Self> {
        Molecule::parse(structure).ok().map(Self::new)
    }

    pub fn new(molecule: Molecule) -> Self {
        let kind = |atom: &Atom| {
            let [first, second] = atom.element;
            hash([first, second, unsaturation(atom), u8::from(atom.ring_bonds > 0)])
        };
        let kinds: Vec<u64> = molecule.atoms.iter().map(kind).collect();
        let mut bonds = Vec::with_capacity(kinds.len());
        for (index, atom) in molecule.atoms.iter().enumerate() {
            for other in atom.neighbours().filter(|&other| other < index) {
                bonds.push(mix(0, kinds[index].wrapping_add(kinds[other])));
            }
        }
        Self {
            bonds: sorted(&bonds),
            shells: shells(&molecule).map(|shell| sorted(&shell)),
            molecule,
        }
    }
}

/// Three hashes of each atom: with its neighbours' elements, with its neighbours in full, and with theirs.
pub(super) fn shells(molecule: &Molecule) -> [Vec<u64>; 3] {
    let atoms = &molecule.atoms;
    let own = |atom: &Atom| {
        hash([atom.element[0], atom.element[1], atom.hydrogens, atom.neighbours.len() as u8])
    };
    let own: Vec<u64> = atoms.iter().map(own).collect();
    let group = |(atom, &own): (&Atom, &u64)| {
        let elements =
            atom.neighbours().map(|other| mix(1, u16::from_le_bytes(atoms[other].element).into()));
        mix(own, elements.fold(0, u64::wrapping_add))
    };
    let (mut near, mut far) = (Vec::new(), Vec::new());
    widen(molecule, &own, &mut near);
    widen(molecule, &near, &mut far);
    [atoms.iter().zip(&own).map(group).collect(), near, far]
}

/// How many of a carbon's four bonds are the second or third to some neighbour; 0 for other atoms.
pub(super) fn unsaturation(atom: &Atom) -> u8 {
    let single_bonds = atom.hydrogens.saturating_add(atom.neighbours.len() as u8);
    if atom.element == CARBON { 4u8.saturating_sub(single_bonds) } else { 0 }
}

fn hash(bytes: [u8; 4]) -> u64 {
    mix(0, u32::from_le_bytes(bytes).into())
}

fn sorted(hashes: &[u64]) -> Vec<u32> {
    let mut short: Vec<u32> = hashes.iter().map(|&hash| hash as u32).collect();
    short.sort_unstable();
    short
}
