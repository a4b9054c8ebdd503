//! Reads SMILES (Weininger 1988, as OpenSMILES spells it out), and BioCyc's habits in it: `[R1]` and
//! `[a protein]` for open groups, `[Fe++]`, and `[N+]` with its hydrogens left out.

use smallvec::SmallVec;

use super::molecule::{
    Atom, CARBON, Centre, DoubleBond, Element, Fault, HYDROGEN, MOST_ATOMS, Molecule, NO_ATOM,
    OPEN, element,
};

/// An atom as it is written.
#[derive(Default)]
struct Written {
    at: usize,
    element: Element,
    isotope: u16,
    is_aromatic: bool,
    /// `None` where they follow from the valence.
    hydrogens: Option<u8>,
    charge: i8,
    is_clockwise: Option<bool>,
    /// Its neighbours in the order that `@` refers to, with the bond's symbol as read from this atom.
    bonds: SmallVec<[(usize, u8); 4]>,
    /// Whether its first neighbour was written before it.
    follows: bool,
}

/// A ring bond that waits for its other end.
struct OpenRing {
    number: u16,
    at: usize,
    atom: usize,
    /// Its place among the atom's bonds.
    slot: usize,
}

/// The symbol of a bond that has none.
const PLAIN: u8 = 0;

struct Reader<'a> {
    text: &'a [u8],
    at: usize,
    atoms: Vec<Written>,
    rings: Vec<OpenRing>,
}

pub(super) fn read(text: &str) -> Result<Molecule, Fault> {
    let atoms = Vec::with_capacity(text.len().min(MOST_ATOMS));
    let mut reader = Reader { text: text.as_bytes(), at: 0, atoms, rings: Vec::new() };
    reader.chains()?;
    assemble(&reader.atoms)
}

/// Whether text that cannot be read was nonetheless meant as SMILES: it has bonds, branches or rings
/// among its carbons, and hardly a letter that SMILES lacks.
pub(super) fn resembles(text: &str) -> bool {
    const SIGNS: [&str; 10] =
        ["(=O", "C=C", "C=O", "O=C", "[C@", "[O-]", "c1c", "C1C", "CC(", "CCCC"];
    let is_foreign = |c: &char| c.is_alphabetic() && !"BCFHINOPRSclnoprs".contains(*c);
    SIGNS.iter().any(|sign| text.contains(sign))
        && !text.contains(' ')
        && text.chars().filter(is_foreign).count() <= 2
}

impl Reader<'_> {
    fn fault<T>(&self, cause: &'static str) -> Result<T, Fault> {
        Err(Fault { at: self.at, cause })
    }

    fn peek(&self) -> Option<u8> {
        self.text.get(self.at).copied()
    }

    fn take(&mut self, expected: &[u8]) -> bool {
        let is_there = self.text[self.at..].starts_with(expected);
        if is_there {
            self.at += expected.len();
        }
        is_there
    }

    /// A number of up to `most_digits` digits, which are at most four.
    fn number(&mut self, most_digits: usize) -> Option<u16> {
        let mut number = None;
        for _ in 0..most_digits {
            let Some(digit) = self.peek().filter(u8::is_ascii_digit) else { break };
            number = Some(number.unwrap_or(0) * 10 + u16::from(digit - b'0'));
            self.at += 1;
        }
        number
    }

    fn chains(&mut self) -> Result<(), Fault> {
        // The atom that the next one bonds to, and those that open branches will return to.
        let mut last: Option<usize> = None;
        let mut branches: Vec<(usize, usize)> = Vec::new();
        let mut bond = PLAIN;
        let mut needs_atom = true;
        while let Some(byte) = self.peek() {
            match (byte, last) {
                (b'-' | b'=' | b'#' | b'$' | b':' | b'~' | b'/' | b'\\', Some(_))
                    if bond == PLAIN =>
                {
                    (bond, needs_atom) = (byte, true);
                    self.at += 1;
                }
                (b'0'..=b'9' | b'%', Some(atom)) => {
                    self.ring_bond(atom, bond)?;
                    (bond, needs_atom) = (PLAIN, false);
                }
                (b'(', Some(atom)) if !needs_atom => {
                    branches.push((atom, self.at));
                    needs_atom = true;
                    self.at += 1;
                }
                (b')', _) if !needs_atom => {
                    let Some((atom, _)) = branches.pop() else {
                        return self.fault("this ) closes no branch");
                    };
                    last = Some(atom);
                    self.at += 1;
                }
                (b'.', _) if !needs_atom => {
                    (last, needs_atom) = (None, true);
                    self.at += 1;
                }
                _ => {
                    last = Some(self.add_atom(last, bond)?);
                    (bond, needs_atom) = (PLAIN, false);
                }
            }
        }
        if needs_atom {
            return self.fault("an atom should come here");
        }
        if let Some(&(_, at)) = branches.last() {
            return Err(Fault { at, cause: "this branch is never closed" });
        }
        match self.rings.first() {
            Some(ring) => Err(Fault { at: ring.at, cause: "this ring is never closed" }),
            None => Ok(()),
        }
    }

    fn add_atom(&mut self, last: Option<usize>, bond: u8) -> Result<usize, Fault> {
        let index = self.atoms.len();
        if index == MOST_ATOMS {
            return self.fault("a structure may have at most 2,000 atoms");
        }
        let mut atom = if self.peek() == Some(b'[') { self.bracket()? } else { self.bare_atom()? };
        if let Some(last) = last {
            self.atoms[last].bonds.push((index, bond));
            atom.bonds.push((last, from_other_end(bond)));
            atom.follows = true;
        }
        self.atoms.push(atom);
        Ok(index)
    }

    fn ring_bond(&mut self, atom: usize, bond: u8) -> Result<(), Fault> {
        let at = self.at;
        let digits = if self.take(b"%") { 2 } else { 1 };
        let Some(number) = self.number(digits) else {
            return self.fault("a ring's number should come here");
        };
        let Some(index) = self.rings.iter().position(|ring| ring.number == number) else {
            self.rings.push(OpenRing { number, at, atom, slot: self.atoms[atom].bonds.len() });
            self.atoms[atom].bonds.push((NO_ATOM, bond));
            return Ok(());
        };
        let ring = self.rings.remove(index);
        let opening = self.atoms[ring.atom].bonds[ring.slot].1;
        if bond != PLAIN && opening != PLAIN && order(bond) != order(opening) {
            return Err(Fault { at, cause: "the two ends of this ring bond differ" });
        }
        let bond = if bond == PLAIN { from_other_end(opening) } else { bond };
        self.atoms[ring.atom].bonds[ring.slot] = (atom, from_other_end(bond));
        self.atoms[atom].bonds.push((ring.atom, bond));
        Ok(())
    }

    fn bare_atom(&mut self) -> Result<Written, Fault> {
        let (element, length) = match self.text[self.at..] {
            [b'C', b'l', ..] => (*b"Cl", 2),
            [b'B', b'r', ..] => (*b"Br", 2),
            [b'*' | b'R', ..] => (OPEN, 1),
            [letter, ..] if b"CONPSFIBconpsb".contains(&letter) => {
                ([letter.to_ascii_uppercase(), b' '], 1)
            }
            [letter, ..] if letter.is_ascii_alphabetic() => {
                return self.fault("this is no atom, or one that needs [brackets]");
            }
            _ => return self.fault("an atom should come here"),
        };
        let (at, is_aromatic) = (self.at, self.text[self.at].is_ascii_lowercase());
        self.at += length;
        Ok(Written { at, element, is_aromatic, ..Written::default() })
    }

    /// An atom in brackets, or else the name of an open group.
    fn bracket(&mut self) -> Result<Written, Fault> {
        let at = self.at;
        let fault = match self.bracket_atom() {
            Ok(atom) => return Ok(atom),
            Err(fault) => fault,
        };
        let mut depth = 0;
        let length = self.text[at..].iter().position(|&byte| {
            depth += i32::from(byte == b'[') - i32::from(byte == b']');
            depth == 0
        });
        let Some(length) = length else {
            return Err(Fault { at, cause: "this bracket is never closed" });
        };
        let name = &self.text[at + 1..at + length];
        let is_word = |letters: &[u8]| letters.iter().all(u8::is_ascii_alphabetic);
        if !(matches!(name, [b'R' | b'X', ..])
            || name.contains(&b' ')
            || name.windows(3).any(is_word))
        {
            return Err(fault);
        }
        self.at = at + length + 1;
        Ok(Written { at, element: OPEN, ..Written::default() })
    }

    fn bracket_atom(&mut self) -> Result<Written, Fault> {
        let mut atom = Written { at: self.at, ..Written::default() };
        self.at += 1;
        atom.isotope = self.number(3).unwrap_or(0);
        atom.is_aromatic = self.peek().is_some_and(|byte| byte.is_ascii_lowercase());
        let (found, length) = match self.text[self.at..] {
            [b'*', ..] => (Some(OPEN), 1),
            [first, second @ b'a'..=b'z', ..] => {
                (element(&[first.to_ascii_uppercase(), second]), 2)
            }
            [first, ..] => (element(&[first.to_ascii_uppercase()]), 1),
            [] => (None, 0),
        };
        let Some(found) = found else { return self.fault("this is no element") };
        atom.element = found;
        self.at += length;

        if self.take(b"@") {
            atom.is_clockwise = Some(self.take(b"@"));
            if self.take(b"TH") {
                atom.is_clockwise = Some(self.number(1) == Some(2));
            } else if [b"AL", b"SP", b"TB", b"OH"].iter().any(|shape| self.take(*shape)) {
                self.number(2);
                atom.is_clockwise = None;
            }
        }
        if self.take(b"H") {
            atom.hydrogens = Some(self.number(1).unwrap_or(1) as u8);
        }
        if let Some(sign @ (b'+' | b'-')) = self.peek() {
            let mut size = 0;
            while size < 15 && self.take(&[sign]) {
                size += 1;
            }
            let size = self.number(2).map_or(size, |number| number as i8);
            atom.charge = if sign == b'+' { size } else { -size };
        }
        if self.take(b":") && self.number(4).is_none() {
            return self.fault("an atom's number should come here");
        }
        // By the rules `[N+]`, `[Se]` and `[C@]` have no hydrogens, but old BioCyc files leave theirs unsaid.
        let is_unsaid = matches!((&atom.element, atom.charge), (b"N ", 1) | (b"Se", 0))
            || (atom.element == CARBON && atom.is_clockwise.is_some());
        if !is_unsaid {
            atom.hydrogens.get_or_insert(0);
        }
        if self.take(b"]") { Ok(atom) } else { self.fault("a ] should come here") }
    }
}

fn from_other_end(bond: u8) -> u8 {
    match bond {
        b'/' => b'\\',
        b'\\' => b'/',
        _ => bond,
    }
}

fn order(bond: u8) -> i32 {
    match bond {
        b'=' => 2,
        b'#' => 3,
        b'$' => 4,
        _ => 1,
    }
}

impl Written {
    fn valence(&self) -> i32 {
        self.bonds.iter().map(|&(_, bond)| order(bond)).sum()
    }

    /// Its hydrogens, other than those that are written as atoms.
    fn hydrogens(&self) -> i32 {
        if let Some(stated) = self.hydrogens {
            return stated.into();
        }
        let usual: &[i32] = match &self.element {
            b"C " => &[4],
            b"N " if self.charge == 1 => &[4],
            b"N " | b"P " => &[3, 5],
            b"O " => &[2],
            b"S " | b"Se" => &[2, 4, 6],
            b"B " => &[3],
            &OPEN => &[0],
            _ => &[1],
        };
        let valence = self.valence();
        if self.is_aromatic {
            return (usual[0] - valence - 1).max(0);
        }
        usual.iter().find(|&&usual| usual >= valence).map_or(0, |usual| usual - valence)
    }
}

/// The molecule of the written atoms, with those that are plain hydrogens counted into their neighbours.
fn assemble(written: &[Written]) -> Result<Molecule, Fault> {
    let is_counted = |atom: &Written| {
        let is_on_heavy_atom =
            matches!(atom.bonds[..], [(other, _)] if written[other].element != HYDROGEN);
        atom.element == HYDROGEN && atom.isotope == 0 && is_on_heavy_atom
    };
    let mut molecule = Molecule { atoms: Vec::with_capacity(written.len()), ..Molecule::default() };
    let mut place = vec![NO_ATOM; written.len()];
    for (index, atom) in written.iter().enumerate().filter(|(_, atom)| !is_counted(atom)) {
        let fault = |cause| Fault { at: atom.at, cause };
        place[index] = molecule.atoms.len();
        molecule.atoms.push(Atom { isotope: atom.isotope, ..Atom::new(atom.element) });
        let mut hydrogens = atom.hydrogens();
        if atom.element == CARBON && atom.valence() + hydrogens > 4 {
            return Err(fault("this carbon has more than four bonds"));
        }
        for &(other, _) in &atom.bonds {
            if is_counted(&written[other]) {
                hydrogens += 1;
            } else if other <= index {
                molecule.bond(place[index], place[other]).map_err(fault)?;
            }
        }
        molecule.mobile_hydrogens += hydrogens - i32::from(atom.charge);
        if atom.element == CARBON {
            // A carbanion is counted as its acid, but the charges of `[C-]#[O+]` are only notation.
            let is_ylide = atom.bonds.iter().any(|&(other, _)| written[other].charge > 0);
            let as_acid = hydrogens + i32::from(atom.charge == -1 && !is_ylide);
            molecule.atoms[place[index]].hydrogens = as_acid as u8;
            molecule.mobile_hydrogens -= as_acid;
        }
    }
    for (index, atom) in written.iter().enumerate().filter(|(_, atom)| !is_counted(atom)) {
        molecule.centres.extend(centre(atom, index, &place));
        for &(other, bond) in &atom.bonds {
            if bond == b'=' && other < index {
                molecule.double_bonds.extend(double_bond(written, [other, index], &place));
            }
        }
    }
    molecule.find_rings();
    Ok(molecule)
}

fn centre(atom: &Written, index: usize, place: &[usize]) -> Option<Centre> {
    let is_clockwise = atom.is_clockwise?;
    // An amine turns inside out as soon as it loses its proton.
    let heavy = atom.bonds.iter().filter(|&&(other, _)| place[other] != NO_ATOM).count();
    if atom.element == *b"N " && heavy < 4 {
        return None;
    }
    let mut around: Vec<usize> = atom.bonds.iter().map(|&(other, _)| place[other]).collect();
    if around.len() == 3 {
        around.insert(usize::from(atom.follows), NO_ATOM);
    }
    Some(Centre { atom: place[index], around: around.try_into().ok()?, is_clockwise })
}

fn double_bond(written: &[Written], ends: [usize; 2], place: &[usize]) -> Option<DoubleBond> {
    // A heavy substituent of one end, and whether it lies above the bond.
    let substituent = |end: usize| {
        let bonds = &written[end].bonds;
        let &(marked, slant) = bonds.iter().find(|(_, bond)| matches!(bond, b'/' | b'\\'))?;
        let is_heavy = |other: &usize| !ends.contains(other) && place[*other] != NO_ATOM;
        let heavy = bonds.iter().map(|&(other, _)| other).find(is_heavy)?;
        Some((place[heavy], (slant == b'/') == (heavy == marked)))
    };
    let (first, second) = (substituent(ends[0])?, substituent(ends[1])?);
    let ends = ends.map(|end| place[end]);
    let bond =
        DoubleBond { ends, substituents: [first.0, second.0], is_trans: first.1 != second.1 };
    (!ends.contains(&NO_ATOM)).then_some(bond)
}
