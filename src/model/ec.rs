//! Enzyme Commission numbers.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

const SERIAL_WIDTH: usize = 5;

/// An EC number, whole (`2.7.1.1`), partial (`2.7.-.-`) or preliminary (`1.1.1.n2`).
///
/// ```
/// let kinase: pathdb::EcNumber = "EC-2.7.11".parse()?;
/// assert_eq!(kinase.to_string(), "2.7.11.-");
/// # Ok::<(), pathdb::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct EcNumber {
    /// Class, subclass and sub-subclass; 0 where unknown.
    classes: [u8; 3],
    /// ASCII, padded on the left with zero bytes so that serial numbers sort by value.
    serial: [u8; SERIAL_WIDTH],
}

impl EcNumber {
    /// Whether all four fields are known.
    pub fn is_complete(self) -> bool {
        self.depth() == 4
    }

    /// How many leading fields are known.
    pub(crate) fn depth(self) -> usize {
        self.shared_fields(self)
    }

    /// How many leading fields are known, and equal, in both numbers.
    pub(crate) fn shared_fields(self, other: Self) -> usize {
        let pairs = self.classes.iter().zip(&other.classes);
        let shared = pairs.take_while(|(a, b)| a == b && **a != 0).count();
        let same_serial = self.serial == other.serial && self.serial != [0; SERIAL_WIDTH];
        shared + usize::from(shared == 3 && same_serial)
    }

    /// The number with only its first `fields` fields.
    pub(crate) fn truncated(mut self, fields: usize) -> Self {
        if fields < 4 {
            self.serial = [0; SERIAL_WIDTH];
            self.classes[fields..].fill(0);
        }
        self
    }

    /// An integer that sorts as the numbers do, and is never 0.
    pub(crate) fn bits(self) -> u64 {
        self.classes.iter().chain(&self.serial).fold(0, |bits, &byte| bits << 8 | u64::from(byte))
    }

    /// Reads `2.7.1.1`, `2.7.-.-`, `2.7`, `EC 2.7.1.1`, `EC-2.7.1.1`, `ec:2.7.1.1` or `|EC-4.2.1.bn|`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = text.trim().trim_matches('|');
        let prefix = ["EC", "E.C."]
            .into_iter()
            .find(|p| text.get(..p.len()).is_some_and(|head| head.eq_ignore_ascii_case(p)));
        let text = text[prefix.map_or(0, str::len)..]
            .trim_start_matches(|c: char| c.is_whitespace() || c == '-' || c == ':');
        let mut number = Self { classes: [0; 3], serial: [0; SERIAL_WIDTH] };
        let mut open = false;
        for (place, field) in text.trim_end_matches('.').split('.').enumerate() {
            match (place, field) {
                (1..=3, "-" | "*" | "_") => open = true,
                _ if open => return None,
                (0..=2, _) if field.bytes().all(|b| b.is_ascii_digit()) => {
                    number.classes[place] = field.parse().ok().filter(|&class| class != 0)?;
                }
                (3, _) if field.bytes().all(|b| b.is_ascii_alphanumeric()) => {
                    let field = field.trim_start_matches('0');
                    let start = SERIAL_WIDTH.checked_sub(field.len())?;
                    number.serial[start..].copy_from_slice(field.as_bytes());
                }
                _ => return None,
            }
        }
        (number.classes[0] <= 7).then_some(number)
    }
}

impl FromStr for EcNumber {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text).ok_or_else(|| {
            Error::input(format!("\"{text}\" is not an EC number"))
                .with_hint("write it like 2.7.1.1, or like 2.7.1.- if the last field is unknown")
        })
    }
}

impl TryFrom<String> for EcNumber {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<EcNumber> for String {
    fn from(number: EcNumber) -> Self {
        number.to_string()
    }
}

impl fmt::Display for EcNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for class in self.classes {
            match class {
                0 => f.write_str("-.")?,
                _ => write!(f, "{class}.")?,
            }
        }
        match String::from_utf8_lossy(&self.serial).trim_start_matches('\0') {
            "" => f.write_str("-"),
            serial => f.write_str(serial),
        }
    }
}

impl fmt::Debug for EcNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "EC {self}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_pad_to_four_fields() {
        for (text, padded) in [
            ("5.4.99.-", "5.4.99.-"),
            ("3.1.-", "3.1.-.-"),
            ("EC-1.1.1", "1.1.1.-"),
            ("|EC-4.2.1.bn|", "4.2.1.bn"),
            (" ec:2.7.1.1 ", "2.7.1.1"),
            ("E.C. 2.7.1.105", "2.7.1.105"),
        ] {
            assert_eq!(EcNumber::parse(text).unwrap().to_string(), padded);
        }
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["", "-", "8.1.1.1", "1.-.1.1", "1.1.1.1.1", "hexokinase", "1.1.1.123456", "é"]
        {
            assert_eq!(EcNumber::parse(text), None, "{text}");
        }
    }

    #[test]
    fn unknown_fields_are_never_shared() {
        let shared = |a, b| EcNumber::parse(a).unwrap().shared_fields(EcNumber::parse(b).unwrap());
        assert_eq!(shared("2.7.1.1", "2.7.1.1"), 4);
        assert_eq!(shared("2.7.1.-", "2.7.1.-"), 3);
        assert_eq!(shared("2.7.1.1", "2.6.1.1"), 1);
    }
}
