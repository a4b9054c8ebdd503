//! Reads the connections, hydrogens and configurations of an InChI (Heller et al. 2015).
//! It takes one component: InChI cuts salts and metal complexes into several. Isotopes are left out.

use super::molecule::{
    Atom, CARBON, Centre, DoubleBond, Fault, HYDROGEN, MOST_ATOMS, Molecule, NO_ATOM, element,
};

struct Reader<'a> {
    text: &'a [u8],
    at: usize,
    molecule: Molecule,
}

pub(super) fn read(text: &str) -> Result<Molecule, Fault> {
    let at = text.find('/').map_or(text.len(), |slash| slash + 1);
    let mut reader = Reader { text: text.as_bytes(), at, molecule: Molecule::default() };
    reader.formula()?;
    while reader.take(b'/') {
        let layer = reader.peek();
        reader.at += 1;
        match layer {
            Some(b'c') => reader.connections()?,
            Some(b'h') => reader.hydrogens()?,
            Some(b'q') => reader.molecule.mobile_hydrogens -= reader.signed()?,
            Some(b'p' | b's') => _ = reader.signed()?,
            Some(b'b') => reader.double_bonds()?,
            Some(b't') => reader.centres()?,
            Some(b'm') => reader.mirror()?,
            // Isotopes, fixed hydrogens and reconnected metals repeat the layers before them.
            Some(b'i' | b'f' | b'r') => reader.at = text.len(),
            _ => return Err(Fault { at: reader.at - 1, cause: "InChI has no such layer" }),
        }
    }
    if reader.at < text.len() {
        return reader.fault("a / should come here");
    }
    reader.molecule.find_rings();
    Ok(reader.molecule)
}

impl Reader<'_> {
    fn fault<T>(&self, cause: &'static str) -> Result<T, Fault> {
        Err(Fault { at: self.at, cause })
    }

    fn peek(&self) -> Option<u8> {
        self.text.get(self.at).copied()
    }

    fn take(&mut self, expected: u8) -> bool {
        let is_there = self.peek() == Some(expected);
        self.at += usize::from(is_there);
        is_there
    }

    fn is_in_layer(&self) -> bool {
        self.peek().is_some_and(|byte| byte != b'/')
    }

    /// A number of up to four digits.
    fn number(&mut self) -> Option<usize> {
        let digits = self.text[self.at..].iter().take(4).take_while(|byte| byte.is_ascii_digit());
        let (count, number) = digits.fold((0, 0), |(count, number), digit| {
            (count + 1, number * 10 + usize::from(digit - b'0'))
        });
        self.at += count;
        (count > 0).then_some(number)
    }

    fn signed(&mut self) -> Result<i32, Fault> {
        let sign = if !self.take(b'+') && self.take(b'-') { -1 } else { 1 };
        match self.number() {
            Some(number) => Ok(sign * number as i32),
            None => self.fault("a number should come here"),
        }
    }

    fn atom(&mut self) -> Result<usize, Fault> {
        let at = self.at;
        match self.number() {
            Some(number) if (1..=self.molecule.atoms.len()).contains(&number) => Ok(number - 1),
            _ => Err(Fault {
                at,
                cause: "the number of one of the formula's atoms should come here",
            }),
        }
    }

    /// Atoms are numbered in the order of the formula.
    fn formula(&mut self) -> Result<(), Fault> {
        while self.is_in_layer() {
            if matches!(self.peek(), Some(b'.' | b'0'..=b'9')) {
                return self.fault("this InChI has several components; give one, or SMILES");
            }
            let length =
                1 + usize::from(self.text.get(self.at + 1).is_some_and(u8::is_ascii_lowercase));
            let Some(element) = element(&self.text[self.at..self.at + length]) else {
                return self.fault("this is no element");
            };
            self.at += length;
            let count = self.number().unwrap_or(1);
            if element == HYDROGEN {
                self.molecule.mobile_hydrogens = count as i32;
            } else if self.molecule.atoms.len() + count > MOST_ATOMS {
                return self.fault("a structure may have at most 2,000 atoms");
            } else {
                self.molecule.atoms.extend(std::iter::repeat_n(Atom::new(element), count));
            }
        }
        if self.molecule.atoms.is_empty() {
            return self
                .fault("a formula with an atom other than hydrogen should come before this");
        }
        Ok(())
    }

    /// `1-2(4)3(5,6)7`
    fn connections(&mut self) -> Result<(), Fault> {
        let mut last = self.atom()?;
        let mut branches = Vec::new();
        while self.is_in_layer() {
            let from = match self.peek() {
                Some(b'-') => Some(last),
                Some(b'(') => {
                    branches.push(last);
                    Some(last)
                }
                Some(b',') => branches.last().copied(),
                Some(b')') => branches.pop(),
                _ => None,
            };
            let Some(from) = from else { return self.fault("a bond or a branch should come here") };
            self.at += 1;
            let at = self.at;
            last = self.atom()?;
            self.molecule.bond(from, last).map_err(|cause| Fault { at, cause })?;
        }
        if branches.is_empty() { Ok(()) } else { self.fault("a ) should come here") }
    }

    /// `2,4-6H,1H3,(H,7,8)`: the groups in parentheses share theirs, and hold no carbon.
    fn hydrogens(&mut self) -> Result<(), Fault> {
        let mut ranges = Vec::new();
        while self.is_in_layer() {
            if self.take(b'(') {
                let Some(length) = self.text[self.at..].iter().position(|&byte| byte == b')')
                else {
                    return self.fault("this group is never closed");
                };
                self.at += length + 1;
            } else if self.take(b'H') {
                let count = self.number().unwrap_or(1).min(4) as u8;
                for atom in ranges.drain(..).flatten() {
                    let atom: &mut Atom = &mut self.molecule.atoms[atom];
                    if atom.element == CARBON && atom.hydrogens == 0 {
                        atom.hydrogens = count;
                        self.molecule.mobile_hydrogens -= i32::from(count);
                    }
                }
            } else if !self.take(b',') {
                let first = self.atom()?;
                ranges.push(first..=if self.take(b'-') { self.atom()? } else { first });
            }
        }
        Ok(())
    }

    /// Whether the parity is `+`, if it is known.
    fn parity(&mut self) -> Result<Option<bool>, Fault> {
        let parity = match self.peek() {
            Some(sign @ (b'+' | b'-')) => Some(sign == b'+'),
            Some(b'?' | b'u') => None,
            _ => return self.fault("a + or - should come here"),
        };
        self.at += 1;
        self.take(b',');
        Ok(parity)
    }

    /// `4-3+`: the highest-numbered substituents of atoms 4 and 3 are trans.
    fn double_bonds(&mut self) -> Result<(), Fault> {
        while self.is_in_layer() {
            let first = self.atom()?;
            self.take(b'-');
            let ends = [first, self.atom()?];
            let parity = self.parity()?;
            let highest = |end: usize| {
                self.molecule.atoms[end].neighbours().filter(|atom| !ends.contains(atom)).max()
            };
            if let (Some(is_trans), [Some(a), Some(b)]) = (parity, ends.map(highest)) {
                self.molecule.double_bonds.push(DoubleBond {
                    ends,
                    substituents: [a, b],
                    is_trans,
                });
            }
        }
        Ok(())
    }

    /// `2+`: seen from the lowest-numbered neighbour of atom 2, or its hydrogen, the rest run clockwise.
    fn centres(&mut self) -> Result<(), Fault> {
        while self.is_in_layer() {
            let atom = self.atom()?;
            let mut around: Vec<usize> = self.molecule.atoms[atom].neighbours().collect();
            around.sort_unstable();
            if around.len() == 3 && self.molecule.atoms[atom].element != *b"N " {
                around.insert(0, NO_ATOM);
            }
            if let (Some(is_clockwise), Ok(around)) = (self.parity()?, around.try_into()) {
                self.molecule.centres.push(Centre { atom, around, is_clockwise });
            }
        }
        Ok(())
    }

    fn mirror(&mut self) -> Result<(), Fault> {
        let is_mirrored = self.signed()? == 1;
        for centre in &mut self.molecule.centres {
            centre.is_clockwise ^= is_mirrored;
        }
        Ok(())
    }
}
