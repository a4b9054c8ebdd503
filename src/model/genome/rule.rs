//! The definition of a KEGG module: which orthologues make it complete.
//!
//! ```text
//! rule     = block { " " block }            every block is needed
//! block    = complex { "," complex }        any one will do
//! complex  = ["-"] item { ("+" | "-") item }   subunits; one after "-" is optional
//! item     = "K00844" | "M00161" | "--" | "(" route { "," route } ")"
//! route    = complex { " " complex }
//! ```
//!
//! So a space binds less tightly than a comma outside brackets, and more tightly inside them.

use std::fmt;

use super::function::Orthologue;
use crate::error::{Error, Result};

/// Brackets inside one another. KEGG's go five deep.
const MOST_DEPTH: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    Orthologue(Orthologue),
    /// Another module, by its id.
    Module(String),
    /// `--`: a step for which KEGG has no orthologue.
    Unknown,
    Optional(Box<Rule>),
    /// Successive steps.
    Steps(Vec<Rule>),
    Subunits(Vec<Rule>),
    Alternatives(Vec<Rule>),
}

impl Rule {
    pub fn parse(text: &str) -> Result<Self> {
        let mut parser = Parser { text, rest: text.trim_start(), depth: 0 };
        let rule = parser.list(' ', Self::Steps, |parser| {
            parser.list(',', Self::Alternatives, Parser::complex)
        })?;
        if parser.rest.trim().is_empty() { Ok(rule) } else { Err(parser.expected("a space")) }
    }

    pub fn is_module_id(text: &str) -> bool {
        let digits = text.strip_prefix('M').unwrap_or_default();
        digits.len() == 5 && digits.bytes().all(|byte| byte.is_ascii_digit())
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Steps(parts) | Self::Subunits(parts) | Self::Alternatives(parts) => parts,
            Self::Optional(part) => std::slice::from_ref(part),
            _ => &[],
        }
    }

    /// The orthologues that it names, in order and with repeats.
    pub fn orthologues(&self) -> Vec<Orthologue> {
        match self {
            Self::Orthologue(orthologue) => vec![*orthologue],
            _ => self.parts().iter().flat_map(Self::orthologues).collect(),
        }
    }

    /// The ids of the modules that it names.
    pub fn modules(&self) -> Vec<&str> {
        match self {
            Self::Module(id) => vec![id],
            _ => self.parts().iter().flat_map(Self::modules).collect(),
        }
    }
}

/// Writes it as one block, so with brackets around steps and alternatives.
impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (open, joint, close) = match self {
            Self::Orthologue(orthologue) => return orthologue.fmt(f),
            Self::Module(id) => return id.fmt(f),
            Self::Unknown => return f.write_str("--"),
            Self::Optional(_) => ("-", "", ""),
            Self::Steps(_) => ("(", " ", ")"),
            Self::Subunits(_) => ("", "+", ""),
            Self::Alternatives(_) => ("(", ",", ")"),
        };
        f.write_str(open)?;
        let is_complex = matches!(self, Self::Subunits(_) | Self::Optional(_));
        for (place, part) in self.parts().iter().enumerate() {
            if place > 0 && !(is_complex && matches!(part, Self::Optional(_))) {
                f.write_str(joint)?;
            }
            match part {
                Self::Subunits(_) if is_complex => write!(f, "({part})")?,
                _ => part.fmt(f)?,
            }
        }
        f.write_str(close)
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    depth: usize,
}

impl Parser<'_> {
    /// Takes `symbol` with the spaces around it, which come of wrapped lines. A space is itself a
    /// symbol only between two items.
    fn take(&mut self, symbol: char) -> bool {
        let next = self.rest.trim_start();
        let after = match symbol {
            ' ' if next.len() == self.rest.len() || next.is_empty() => None,
            ' ' => Some(next).filter(|next| !next.starts_with([',', ')'])),
            ')' => next.strip_prefix(symbol),
            _ => next.strip_prefix(symbol).map(str::trim_start),
        };
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    fn list(
        &mut self,
        separator: char,
        whole: fn(Vec<Rule>) -> Rule,
        part: fn(&mut Self) -> Result<Rule>,
    ) -> Result<Rule> {
        let mut parts = vec![part(self)?];
        while self.take(separator) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { whole(parts) })
    }

    fn complex(&mut self) -> Result<Rule> {
        let mut parts = Vec::new();
        loop {
            // After a space, a minus starts a block of its own.
            if self.rest.starts_with('-') && !self.rest.starts_with("--") && self.take('-') {
                parts.push(Rule::Optional(Box::new(self.item()?)));
            } else if parts.is_empty() || self.take('+') {
                parts.push(self.item()?);
            } else {
                return Ok(if parts.len() == 1 { parts.remove(0) } else { Rule::Subunits(parts) });
            }
        }
    }

    fn item(&mut self) -> Result<Rule> {
        if let Some(rest) = self.rest.strip_prefix("--") {
            self.rest = rest;
            return Ok(Rule::Unknown);
        }
        if self.take('(') {
            self.depth += 1;
            if self.depth > MOST_DEPTH {
                let cause = format!("its brackets nest deeper than the limit of {MOST_DEPTH}");
                return Err(Error::input(cause));
            }
            let rule = self.list(',', Rule::Alternatives, |parser| {
                parser.list(' ', Rule::Steps, Self::complex)
            })?;
            self.depth -= 1;
            return if self.take(')') { Ok(rule) } else { Err(self.expected("a closing bracket")) };
        }
        let length = self.rest.bytes().take_while(u8::is_ascii_alphanumeric).count();
        let (word, rest) = self.rest.split_at(length);
        let rule = match Orthologue::parse(word) {
            Some(orthologue) => Rule::Orthologue(orthologue),
            None if Rule::is_module_id(word) => Rule::Module(word.to_owned()),
            None => return Err(self.expected("an orthologue such as K00844")),
        };
        self.rest = rest;
        Ok(rule)
    }

    fn expected(&self, what: &str) -> Error {
        let place = self.text[..self.text.len() - self.rest.len()].chars().count() + 1;
        Error::input(format!("{what} is expected at character {place} of its definition"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bracketed(text: &str) -> String {
        match Rule::parse(&text.replace('K', "K0000")) {
            Ok(rule) => rule.to_string().replace("K0000", "K"),
            Err(error) => error.to_string(),
        }
    }

    #[test]
    fn a_space_ends_a_block_and_a_comma_ends_a_route() {
        assert_eq!(bracketed("K1,K2 K3"), "((K1,K2) K3)");
        assert_eq!(bracketed("(K1,K2 K3)"), "(K1,(K2 K3))");
        assert_eq!(bracketed("K1+K2-(K3,K4) -K5 -- M00001"), "(K1+K2-(K3,K4) -K5 -- M00001)");
        assert_eq!(bracketed(" ( K1+ K2, K3 )  K4 "), "((K1+K2,K3) K4)");
    }

    #[test]
    fn a_fault_is_pointed_at() {
        for (text, cause) in [
            ("", "an orthologue such as K00844 is expected at character 1 "),
            ("K1 K", "an orthologue such as K00844 is expected at character 8 "),
            ("(K1,K2", "a closing bracket is expected at character 15 "),
            ("K1)", "a space is expected at character 7 "),
            (&"(".repeat(10_000), "its brackets nest deeper"),
        ] {
            assert!(bracketed(text).starts_with(cause), "{}", bracketed(text));
        }
    }
}
