//! The surroundings of each atom of a molecule, counted (after Rogers and Hahn 2010).

use super::key::widen;
use super::molecule::{Atom, Molecule, mix};

/// How many bonds the widest environment reaches from its atom.
pub(super) const RADIUS: usize = 2;

/// The atom environments of one molecule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Environments {
    /// For each radius, the hash of each atom's environment; sorted.
    pub(super) shells: [Vec<u32>; RADIUS + 1],
}

impl Environments {
    /// `None` if the text is neither SMILES nor InChI.
    pub fn of(structure: &str) -> Option<Self> {
        Some(Self::new(&Molecule::parse(structure).ok()?))
    }

    pub fn new(molecule: &Molecule) -> Self {
        let label = |atom: &Atom| {
            let ([first, second], degree) = (atom.element, atom.neighbours.len() as u8);
            mix(0, u32::from_le_bytes([first, second, atom.hydrogens, degree]).into())
        };
        let mut labels: Vec<u64> = molecule.atoms.iter().map(label).collect();
        let shells = std::array::from_fn(|_| {
            let mut shell: Vec<u32> = labels.iter().map(|&label| label as u32).collect();
            shell.sort_unstable();
            widen(molecule, &labels.clone(), &mut labels);
            shell
        });
        Self { shells }
    }
}
