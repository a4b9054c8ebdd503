//! How alike are two molecules? Tanimoto over counted atom neighbourhoods.

use super::environments::unsaturation;
use super::key::widen;
use super::molecule::{Atom, Molecule, mix};

const WORDS: usize = 16;
/// How many bonds a neighbourhood reaches from its atom.
const RADIUS: usize = 2;

/// One bit for each occurrence of each neighbourhood. Hydrogens, charges, stereochemistry and the
/// way in which aromatic rings are written play no part, since sources differ in them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fingerprint {
    bits: [u64; WORDS],
    ones: u32,
}

impl Fingerprint {
    pub fn new(molecule: &Molecule) -> Self {
        let label = |atom: &Atom| {
            mix(u16::from_le_bytes(atom.element).into(), u64::from(unsaturation(atom) > 0))
        };
        let mut labels: Vec<u64> = molecule.atoms.iter().map(label).collect();
        let mut features = labels.clone();
        for _ in 0..RADIUS {
            widen(molecule, &labels.clone(), &mut labels);
            features.extend(&labels);
        }

        features.sort_unstable();
        let mut bits = [0u64; WORDS];
        for repeats in features.chunk_by(|a, b| a == b) {
            for (occurrence, feature) in (0..).zip(repeats) {
                let bit = mix(*feature, occurrence) % (WORDS as u64 * 64);
                bits[(bit / 64) as usize] |= 1 << (bit % 64);
            }
        }
        let ones = bits.iter().map(|word| word.count_ones()).sum();
        Self { bits, ones }
    }

    pub fn tanimoto(&self, other: &Self) -> f64 {
        let shared: u32 =
            self.bits.iter().zip(&other.bits).map(|(a, b)| (a & b).count_ones()).sum();
        f64::from(shared) / f64::from(self.ones + other.ones - shared)
    }
}
