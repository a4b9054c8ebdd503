//! A molecule as a graph of heavy atoms, and what the readers of SMILES and InChI share.

use smallvec::SmallVec;

use crate::error::Error;

/// Larger molecules are polymers, which have no single structure.
pub(super) const MOST_ATOMS: usize = 2000;
/// No atom has more neighbours than the metal of a sandwich compound.
const MOST_NEIGHBOURS: usize = 12;
/// Stands among the neighbours of a stereocentre for its hydrogen or its lone pair.
pub(super) const NO_ATOM: usize = usize::MAX;

/// An element's symbol, padded with a space.
pub(super) type Element = [u8; 2];
pub(super) const CARBON: Element = *b"C ";
pub(super) const HYDROGEN: Element = *b"H ";
/// Where a molecule goes on: `*`, `[R]`, `[a protein]`.
pub(super) const OPEN: Element = *b"* ";

/// The element with this symbol, if there is one.
pub(super) fn element(symbol: &[u8]) -> Option<Element> {
    const SYMBOLS: &[u8] = b"C O N H P S ClF BrI B HeLiBeNeNaMgAlSiArK CaScTiV CrMnFeCoNiCuZnGaGeAsSeKr\
        RbSrY ZrNbMoTcRuRhPdAgCdInSnSbTeXeCsBaLaCePrNdPmSmEuGdTbDyHoErTmYbLuHfTaW ReOsIrPtAuHgTlPbBi\
        PoAtRnFrRaAcThPaU NpPuAmCmBkCfEsFmMdNoLr";
    let element = match *symbol {
        [first] => [first, b' '],
        [first, second] if second != b' ' => [first, second],
        _ => return None,
    };
    SYMBOLS.as_chunks().0.contains(&element).then_some(element)
}

#[derive(Clone, Debug)]
pub(super) struct Atom {
    pub element: Element,
    /// The mass number, or 0 for the natural mixture.
    pub isotope: u16,
    /// Counted on carbon only: those on other atoms come and go with the pH.
    pub hydrogens: u8,
    /// How many of its bonds are in rings.
    pub ring_bonds: u8,
    pub neighbours: SmallVec<[u16; 4]>,
}

impl Atom {
    pub fn new(element: Element) -> Self {
        Self { element, isotope: 0, hydrogens: 0, ring_bonds: 0, neighbours: SmallVec::new() }
    }

    pub fn is_open(&self) -> bool {
        self.element == OPEN
    }

    pub fn neighbours(&self) -> impl Iterator<Item = usize> + '_ {
        self.neighbours.iter().map(|&other| usize::from(other))
    }
}

/// A tetrahedral atom whose configuration is stated.
#[derive(Clone, Debug)]
pub(super) struct Centre {
    pub atom: usize,
    pub around: [usize; 4],
    /// How the other three run when seen from `around[0]`.
    pub is_clockwise: bool,
}

/// A double bond whose configuration is stated, by one substituent of each end.
#[derive(Clone, Debug)]
pub(super) struct DoubleBond {
    pub ends: [usize; 2],
    pub substituents: [usize; 2],
    pub is_trans: bool,
}

/// A molecule, or several that are written as one, such as the ions of a salt.
#[derive(Clone, Debug, Default)]
pub(crate) struct Molecule {
    pub(super) atoms: Vec<Atom>,
    /// The hydrogens that are not on carbon, less the net charge: no proton that comes or goes alters it.
    pub(super) mobile_hydrogens: i32,
    pub(super) centres: Vec<Centre>,
    pub(super) double_bonds: Vec<DoubleBond>,
}

impl Molecule {
    /// Bonds two atoms, or says why they cannot be.
    pub(super) fn bond(&mut self, a: usize, b: usize) -> Result<(), &'static str> {
        if a == b || self.atoms[a].neighbours().any(|other| other == b) {
            return Err("this bond is there already");
        }
        for (atom, other) in [(a, b), (b, a)] {
            if self.atoms[atom].neighbours.len() == MOST_NEIGHBOURS {
                return Err("an atom has too many bonds");
            }
            self.atoms[atom].neighbours.push(other as u16);
        }
        Ok(())
    }

    /// Counts each atom's ring bonds, and forgets the configurations that a small ring leaves no choice in.
    pub(super) fn find_rings(&mut self) {
        // A bond is in a ring if a spanning tree leaves it out, or lies between the ends of one left out.
        let (parent, depth) = self.spanning_tree();
        let mut is_in_ring = vec![false; self.atoms.len()];
        for atom in 0..self.atoms.len() {
            for index in 0..self.atoms[atom].neighbours.len() {
                let other = usize::from(self.atoms[atom].neighbours[index]);
                if other < atom || parent[atom] == other || parent[other] == atom {
                    continue;
                }
                self.atoms[atom].ring_bonds += 1;
                self.atoms[other].ring_bonds += 1;
                let (mut low, mut high) = (atom, other);
                while low != high {
                    if depth[low] < depth[high] {
                        (low, high) = (high, low);
                    }
                    if !std::mem::replace(&mut is_in_ring[low], true) {
                        self.atoms[low].ring_bonds += 1;
                        self.atoms[parent[low]].ring_bonds += 1;
                    }
                    low = parent[low];
                }
            }
        }
        let mut double_bonds = std::mem::take(&mut self.double_bonds);
        double_bonds.retain(|bond| !self.is_in_small_ring(bond.ends));
        self.double_bonds = double_bonds;
    }

    /// The parent and the depth of each atom.
    fn spanning_tree(&self) -> (Vec<usize>, Vec<usize>) {
        let mut parent = vec![NO_ATOM; self.atoms.len()];
        let mut depth = vec![0; self.atoms.len()];
        let mut open = Vec::new();
        for root in 0..self.atoms.len() {
            if parent[root] == NO_ATOM {
                parent[root] = root;
                open.push(root);
            }
            while let Some(atom) = open.pop() {
                for other in self.atoms[atom].neighbours() {
                    if parent[other] == NO_ATOM {
                        (parent[other], depth[other]) = (atom, depth[atom] + 1);
                        open.push(other);
                    }
                }
            }
        }
        (parent, depth)
    }

    /// Whether the bond is in a ring of under eight atoms, where it can only be cis.
    fn is_in_small_ring(&self, [from, to]: [usize; 2]) -> bool {
        if self.atoms[from].ring_bonds == 0 {
            return false;
        }
        let mut reached: Vec<usize> = self.atoms[from].neighbours().filter(|&a| a != to).collect();
        for _ in 0..5 {
            let next = reached.iter().flat_map(|&atom| self.atoms[atom].neighbours());
            reached = next.filter(|&atom| atom != from).collect();
            if reached.contains(&to) {
                return true;
            }
            reached.sort_unstable();
            reached.dedup();
        }
        false
    }
}

/// Why a structure cannot be read, and the byte at which that shows.
#[derive(Debug)]
pub(super) struct Fault {
    pub at: usize,
    pub cause: &'static str,
}

impl Fault {
    /// An error that shows the text around the fault, with a mark under it.
    pub fn into_error(self, text: &str) -> Error {
        const SHOWN: usize = 40;
        let place = text.char_indices().take_while(|&(at, _)| at < self.at).count();
        let skipped = place.saturating_sub(SHOWN);
        let excerpt = text.chars().skip(skipped).take(2 * SHOWN);
        let excerpt: String = excerpt.map(|c| if c.is_control() { ' ' } else { c }).collect();
        Error::input(format!(
            "cannot read the structure at character {}: {}",
            place + 1,
            self.cause
        ))
        .with_hint(format!("{excerpt}\n{}^", " ".repeat(place - skipped)))
    }
}

/// Combines two hashes by the finaliser of SplitMix64: the same on every machine, as stored hashes must be.
pub(super) fn mix(a: u64, b: u64) -> u64 {
    let value = a.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(b).wrapping_add(1);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}
