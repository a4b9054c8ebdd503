//! What a molecule is made of, and what a step changes in it.
//!
//! Everything here rests on one view of a molecule, which InChI takes too: its heavy atoms, which of
//! them are bonded, and how many hydrogens each carbon has. Bond orders and charges follow from that
//! or are a matter of pH, so Kekulé forms, charge states and the tautomers that move a proton between
//! heteroatoms are one molecule without any rule for each.
//!
//! Hashes made here are stored. A change to any of them must raise `RULES_VERSION`.

mod change;
mod environments;
mod fingerprint;
mod inchi;
mod key;
mod molecule;
mod smiles;
#[cfg(test)]
mod tests;

pub(crate) use change::Change;
pub(crate) use environments::Environments;
pub(crate) use fingerprint::Fingerprint;
pub(crate) use molecule::Molecule;

use crate::error::Result;

/// Marks text as a structure where it could be a name: `SMILES=CO` is methanol.
pub(crate) const SMILES_MARK: &str = "SMILES=";

impl Molecule {
    /// Reads SMILES or InChI. The error points at the first character that cannot be read.
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim().trim_start_matches(SMILES_MARK);
        let molecule =
            if text.starts_with("InChI=") { inchi::read(text) } else { smiles::read(text) };
        molecule.map_err(|fault| fault.into_error(text))
    }
}

/// A hash that is equal for every spelling, charge state and stereoisomer of a molecule.
/// `None` for text that is no structure, and for a class of molecules such as `CC(=O)S[R]`.
pub(crate) fn skeleton_key(structure: &str) -> Option<u64> {
    key::skeleton(&Molecule::parse(structure).ok()?)
}

/// As [`skeleton_key`], but it tells stereoisomers apart.
pub(crate) fn isomer_key(structure: &str) -> Option<u64> {
    key::isomer(&Molecule::parse(structure).ok()?)
}

/// Whether text is plainly meant as a structure, be it well formed or not.
///
/// `CCO` and `C=O` are. `CO`, `NO` and `CNS` could be names, and so are not; nor are formulas (`CO2`)
/// and ids (`C00022`).
pub(crate) fn is_structure(text: &str) -> bool {
    let text = text.trim();
    if text.starts_with("InChI=") || text.starts_with(SMILES_MARK) {
        return true;
    }
    if text.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        let is_chain = ["CCC", "CCO", "OCC", "CCl", "CBr"].iter().any(|part| text.contains(part));
        return (is_chain || text.len() > 6) && smiles::read(text).is_ok();
    }
    match smiles::read(text) {
        Ok(molecule) => {
            molecule.atoms.iter().any(|atom| !atom.is_open()) && !is_hyphenated_name(text)
        }
        Err(_) => smiles::resembles(text),
    }
}

/// Such as `S-S`, `O-P` or `PI-P`.
fn is_hyphenated_name(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'-')
}
