//! Formulas, InChI and InChIKeys, with protonation ignored.

/// The atoms of a molecule other than hydrogen, sorted by element.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Formula(Vec<([u8; 2], u32)>);

impl Formula {
    /// Reads `C6H12O6`. A formula with an open group (`R`, `X`, `(..)n`) has no definite atoms.
    pub fn parse(text: &str) -> Option<Self> {
        let mut atoms: Vec<([u8; 2], u32)> = Vec::new();
        let mut bytes = text.bytes().peekable();
        while let Some(first) = bytes.next() {
            let element = [first, bytes.next_if(u8::is_ascii_lowercase).unwrap_or(0)];
            if !first.is_ascii_uppercase() || matches!(&element, b"R\0" | b"X\0") {
                return None;
            }
            let mut count = None;
            while let Some(digit) = bytes.next_if(u8::is_ascii_digit) {
                count = Some(
                    count.unwrap_or(0u32).checked_mul(10)?.checked_add((digit - b'0').into())?,
                );
            }
            if element != *b"H\0" && count != Some(0) {
                atoms.push((element, count.unwrap_or(1)));
            }
        }
        atoms.sort_unstable();
        (!text.is_empty()).then_some(Self(atoms))
    }

    pub fn carbons(&self) -> u32 {
        self.0.iter().find(|(element, _)| element == b"C\0").map_or(0, |&(_, count)| count)
    }
}

/// An InChI in layers.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Inchi {
    /// Every layer but the protons.
    pub neutral: String,
    pub formula: Option<Formula>,
    /// The heavy atoms' connections.
    connections: String,
    /// Where the hydrogens are, unless a fixed charge makes that depend on how the molecule was drawn.
    hydrogens: Option<String>,
    /// Each defined stereocentre or double bond, with its absolute parity.
    stereo: Vec<(String, bool)>,
}

impl Inchi {
    pub fn parse(text: &str) -> Option<Self> {
        let mut layers = text.trim().strip_prefix("InChI=")?.split('/').skip(1);
        let formula = layers.next().filter(|formula| !formula.is_empty())?;
        // Fixed hydrogens and reconnected metals repeat the layers before them.
        let layers: Vec<&str> = layers.take_while(|layer| !layer.starts_with(['f', 'r'])).collect();
        let layer =
            |letter| layers.iter().find_map(|layer| layer.strip_prefix(letter)).unwrap_or("");
        let mirrored = layer('m') == "1";
        let parities = |letter: char, mirrored: bool| {
            layer(letter).split(',').filter_map(move |centre| {
                let place = centre.strip_suffix(['+', '-'])?;
                Some((format!("{letter}{place}"), centre.ends_with('+') != mirrored))
            })
        };
        let kept = layers.iter().filter(|layer| !layer.starts_with('p'));
        Some(Self {
            neutral: kept.fold(formula.to_owned(), |all, layer| all + "/" + layer),
            formula: Formula::parse(formula),
            connections: layer('c').to_owned(),
            hydrogens: layer('q').is_empty().then(|| layer('h').to_owned()),
            stereo: parities('t', mirrored).chain(parities('b', false)).collect(),
        })
    }

    pub fn same_skeleton(&self, other: &Self) -> bool {
        let hydrogens = self.hydrogens.as_ref().zip(other.hydrogens.as_ref());
        self.formula == other.formula
            && self.connections == other.connections
            && hydrogens.is_none_or(|(a, b)| a == b)
    }

    /// Whether a centre that both define has opposite configurations.
    pub fn opposes(&self, other: &Self) -> bool {
        let opposite = |(place, parity): &(String, bool)| {
            other.stereo.iter().any(|(there, other)| there == place && other != parity)
        };
        self.stereo.iter().any(opposite)
    }

    /// Whether it can be only one compound: a flat hexose could be glucose or mannose.
    pub fn is_definite(&self) -> bool {
        let is_small = self.formula.as_ref().is_some_and(|formula| formula.carbons() < 3);
        is_small || !(self.stereo.is_empty() || self.neutral.contains('?'))
    }
}

/// The two blocks of an InChIKey that do not depend on protonation: skeleton, then stereochemistry.
pub(super) fn key_blocks(key: &str) -> Option<(&str, &str)> {
    let (skeleton, rest) = key.trim().trim_start_matches("InChIKey=").split_once('-')?;
    Some((skeleton, rest.get(..8)?)).filter(|_| skeleton.len() == 14)
}

#[cfg(test)]
mod tests {
    use super::*;

    const L_LACTATE: &str = "InChI=1S/C3H6O3/c1-2(4)3(5)6/h2,4H,1H3,(H,5,6)/p-1/t2-/m0/s1";

    #[test]
    fn protons_do_not_matter_but_mirror_images_do() {
        let lactate = Inchi::parse(L_LACTATE).unwrap();
        let acid = Inchi::parse(&L_LACTATE.replace("/p-1", "")).unwrap();
        let mirror = Inchi::parse(&L_LACTATE.replace("/m0", "/m1")).unwrap();
        assert_eq!(lactate.neutral, acid.neutral);
        assert!(
            lactate.same_skeleton(&mirror) && lactate.opposes(&mirror) && !lactate.opposes(&acid)
        );
    }

    #[test]
    fn open_formulas_have_no_definite_atoms() {
        assert_eq!(Formula::parse("C6H12O6"), Formula::parse("C6H11O6"));
        assert_eq!(Formula::parse("C2H3OR"), None);
    }
}
