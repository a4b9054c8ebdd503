//! How alike are two molecules? Tanimoto over counted atom neighbourhoods.

use smiles_rs::WildcardSmiles;
use smiles_rs::bond::Bond;

const WORDS: usize = 16;
/// How many bonds a neighbourhood reaches from its atom.
const RADIUS: usize = 2;
/// No metabolite needs more, and its fingerprint would be all ones.
const MAX_SMILES_BYTES: usize = 2000;

/// One bit for each occurrence of each neighbourhood. Hydrogens, charges, stereochemistry and the
/// way in which aromatic rings are written play no part, since sources differ in them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Fingerprint {
    bits: [u64; WORDS],
    ones: u32,
}

impl Fingerprint {
    /// `None` if the text is no SMILES, or the molecule has no heavy atom.
    pub fn new(smiles: &str) -> Option<Self> {
        if smiles.len() > MAX_SMILES_BYTES {
            return None;
        }
        let molecule = parse(smiles).or_else(|| parse(&with_wildcards(smiles)))?;
        let atoms = molecule.nodes();
        let element = |atom: usize| atoms[atom].element().map_or(0, u8::from);
        let heavy: Vec<usize> = (0..atoms.len()).filter(|&atom| element(atom) != 1).collect();
        let neighbours = |atom: usize| {
            let others = molecule.edges_for_node(atom).filter_map(move |edge| edge.other(atom));
            others.filter(|&other| element(other) != 1)
        };

        let mut labels = vec![0; atoms.len()];
        for &atom in &heavy {
            let multiple = |bond| matches!(bond, Bond::Double | Bond::Triple);
            let unsaturated = atoms[atom].aromatic()
                || molecule.edges_for_node(atom).any(|edge| multiple(edge.bond()));
            // Which nitrogen or oxygen holds a double bond is a matter of tautomers and notation.
            let unsaturated_carbon = unsaturated && element(atom) == 6;
            labels[atom] = mix(u64::from(element(atom)) << 1 | u64::from(unsaturated_carbon));
        }
        let mut features: Vec<u64> = heavy.iter().map(|&atom| labels[atom]).collect();
        for _ in 0..RADIUS {
            let inner = labels.clone();
            for &atom in &heavy {
                let around = neighbours(atom).map(|other| inner[other]).fold(0, u64::wrapping_add);
                labels[atom] = mix(mix(inner[atom]) ^ around);
                features.push(labels[atom]);
            }
        }

        features.sort_unstable();
        let mut bits = [0u64; WORDS];
        for repeats in features.chunk_by(|a, b| a == b) {
            for (occurrence, feature) in (0..).zip(repeats) {
                let bit = mix(feature.wrapping_add(occurrence)) % (WORDS as u64 * 64);
                bits[(bit / 64) as usize] |= 1 << (bit % 64);
            }
        }
        let ones = bits.iter().map(|word| word.count_ones()).sum();
        (ones > 0).then_some(Self { bits, ones })
    }

    pub fn tanimoto(&self, other: &Self) -> f64 {
        let shared: u32 =
            self.bits.iter().zip(&other.bits).map(|(a, b)| (a & b).count_ones()).sum();
        f64::from(shared) / f64::from(self.ones + other.ones - shared)
    }
}

fn parse(smiles: &str) -> Option<WildcardSmiles> {
    crate::panics::contain(|| smiles.trim().parse().ok())?
}

/// Puts `*` for what BioCyc writes in brackets where a molecule goes on: `[R1]`, `[a protein]`.
fn with_wildcards(smiles: &str) -> String {
    let mut text = String::new();
    for piece in smiles.split_inclusive(']') {
        let (plain, atom) = piece.split_at(piece.find('[').unwrap_or(piece.len()));
        text.push_str(plain);
        text.push_str(if atom.is_empty() || parse(atom).is_some() { atom } else { "*" });
    }
    text
}

/// The finaliser of SplitMix64: the same on every machine, as the results must be.
fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn tanimoto(a: &str, b: &str) -> f64 {
        Fingerprint::new(a).unwrap().tanimoto(&Fingerprint::new(b).unwrap())
    }

    #[test]
    fn notation_does_not_count() {
        assert_eq!(tanimoto("CC(=O)C(=O)O", "[O-]C(=O)C(C)=O"), 1.0);
        assert_eq!(tanimoto("Oc1ccccc1", "C1=CC=C(O[H])C=C1"), 1.0);
        assert_eq!(tanimoto("CC(=O)S[a protein]", "CC(=O)S*"), 1.0);
    }

    #[test]
    fn homologues_are_nearer_than_strangers() {
        let (hexanoate, octanoate, adenine) = ("CCCCCC(=O)O", "CCCCCCCC(=O)O", "Nc1ncnc2nc[nH]c12");
        assert!((0.6..1.0).contains(&tanimoto(hexanoate, octanoate)));
        assert!(tanimoto(hexanoate, adenine) < 0.15);
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn odd_text_gives_a_sound_fingerprint_or_none(text in r"[CCCNOcn\[\]()=#@+H129%*./\\:Ré -]{0,14}") {
            if let Some(fingerprint) = Fingerprint::new(&text) {
                prop_assert_eq!(fingerprint.tanimoto(&fingerprint), 1.0);
            }
        }
    }
}
