//! What an annotation says that a gene does.

use std::fmt;

use crate::model::{EcNumber, Entity, EntityKind, Xref};

/// A KEGG orthologue, such as `K00844`: the genes that do one job in all organisms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Orthologue(u32);

impl Orthologue {
    /// Reads exactly `K00844`.
    pub fn parse(text: &str) -> Option<Self> {
        let digits = text.strip_prefix('K').filter(|digits| digits.len() == 5)?;
        digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok().map(Self))?
    }

    pub fn of(xref: &Xref) -> Option<Self> {
        Self::parse(&xref.id).filter(|_| xref.db == "kegg.orthology")
    }

    pub fn xref(self) -> Xref {
        Xref { db: "kegg.orthology".to_owned(), id: self.to_string() }
    }

    /// The protein that stands for it, as in KGML.
    pub fn entity(self) -> Entity {
        let id = self.to_string();
        Entity { xrefs: vec![self.xref()], ..Entity::new(EntityKind::Protein, &id, &id) }
    }
}

impl fmt::Display for Orthologue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "K{:05}", self.0)
    }
}

/// The two kinds of enzyme that annotations name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Function {
    Enzyme(EcNumber),
    Orthologue(Orthologue),
}

impl Function {
    /// Reads `K00844`, `ko:K00844`, `KEGG:K00844`, or an EC number with all four fields, which
    /// no measurement or version has.
    pub fn parse(word: &str) -> Option<Self> {
        let word = word.trim_end_matches([':', '.']);
        let (prefix, id) = word.split_at_checked(word.len().checked_sub(6)?).unwrap_or(("", word));
        if let Some(orthologue) = Orthologue::parse(id) {
            let prefixes = ["", "ko:", "kegg:", "kegg:ko:", "ko."];
            let is_kegg = prefixes.iter().any(|known| known.eq_ignore_ascii_case(prefix));
            return is_kegg.then_some(Self::Orthologue(orthologue));
        }
        // R makes `EC.2.7.1.1` of a column's name.
        let word = word.strip_prefix("EC.").unwrap_or(word);
        let has_four_fields = word.bytes().filter(|&byte| byte == b'.').count() >= 3;
        has_four_fields.then(|| EcNumber::parse(word).map(Self::Enzyme))?
    }

    /// The functions anywhere in `text`.
    pub fn all_in(text: &str) -> impl Iterator<Item = Self> {
        Self::words(text).filter_map(Self::parse)
    }

    /// The pieces of `text` that could each be a function.
    pub fn words(text: &str) -> impl Iterator<Item = &str> {
        let separates = |c: char| {
            c.is_whitespace()
                || matches!(
                    c,
                    ',' | ';' | '|' | '/' | '+' | '=' | '"' | '\'' | '(' | ')' | '[' | ']'
                )
        };
        text.split(separates).filter(|word| !word.is_empty())
    }
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Enzyme(number) => number.fmt(f),
            Self::Orthologue(orthologue) => orthologue.fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn functions_are_found_and_look_alikes_are_not() {
        let text = "ko:K00001,KEGG:K00002 x [EC:1.1.1.1 2.7.-.-] 4.1.3.1: y AK00003 K000041 1.5 2.1.12 é12345";
        let found: Vec<String> = Function::all_in(text).map(|found| found.to_string()).collect();
        assert_eq!(found, ["K00001", "K00002", "1.1.1.1", "2.7.-.-", "4.1.3.1"]);
    }
}
