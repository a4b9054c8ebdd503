//! Compounds as people write them: sums, coefficients, equations and reaction SMILES.

use std::ops::Range;

use crate::chemistry::is_structure;
use crate::error::{Error, Result};
use crate::formats::assemble::coefficient;
use crate::formats::delimited::{is_missing, number};
use crate::model::Direction;

/// One compound of a side.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Summand<'a> {
    pub name: &'a str,
    pub coefficient: Option<String>,
    pub compartment: Option<&'a str>,
    /// Whether `name` is SMILES or InChI.
    pub is_structure: bool,
}

pub struct Equation<'a> {
    /// The text of the left and the right side.
    pub texts: [&'a str; 2],
    pub sides: [Vec<Summand<'a>>; 2],
    pub direction: Direction,
}

/// Whether `text` has an arrow between compounds.
pub fn is_equation(text: &str) -> bool {
    reaction_smiles(text).is_some() || (!arrows(text).is_empty() && !is_structure(text))
}

/// Reads `glucose + ATP -> G6P + ADP`, a model's `[c] : a + b <=> c` and `a[e] -> a[c]`, or `CCO>>CC=O`.
pub fn parse(text: &str) -> Result<Equation<'_>> {
    if let Some(texts) = reaction_smiles(text) {
        let sides = texts.map(|side| {
            let molecules = side.split('.').filter(|name| !name.is_empty());
            molecules
                .map(|name| Summand { name, is_structure: true, ..Summand::default() })
                .collect()
        });
        return Ok(Equation { texts, sides, direction: Direction::LeftToRight });
    }
    let shared =
        text.split_once(':').and_then(|(start, rest)| match in_compartment(start.trim()) {
            ("", Some(compartment)) => Some((compartment, rest)),
            _ => None,
        });
    let text = shared.map_or(text, |(_, rest)| rest);
    let [(place, direction)] = &arrows(text)[..] else {
        return Err(Error::input(format!("the equation \"{text}\" must have one arrow"))
            .with_hint("write one step in each row, such as A + B -> C, or A <=> B"));
    };
    let texts = [text[..place.start].trim(), text[place.end..].trim()];
    let mut sides = texts.map(summands);
    for summand in sides.iter_mut().flatten().filter(|summand| !summand.is_structure) {
        if let (name, Some(compartment)) = in_compartment(summand.name)
            && !name.is_empty()
        {
            (summand.name, summand.compartment) = (name, Some(compartment));
        }
        summand.compartment = summand.compartment.or(shared.map(|(compartment, _)| compartment));
    }
    Ok(Equation { texts, sides, direction: *direction })
}

/// The reactants and the products of `reactants>agents>products`.
fn reaction_smiles(text: &str) -> Option<[&str; 2]> {
    let text = text.split_once(" |").map_or(text, |(smiles, _extensions)| smiles);
    let [left, _, right] = text.split('>').collect::<Vec<_>>()[..] else { return None };
    let is_smiles =
        !text.contains(' ') && left.split('.').chain(right.split('.')).any(is_structure);
    is_smiles.then_some([left, right])
}

/// `glc` and `c` for `glc[c]`.
fn in_compartment(name: &str) -> (&str, Option<&str>) {
    let is_code = |code: &str| {
        (1..=2).contains(&code.len())
            && code.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit())
    };
    match name.strip_suffix(']').and_then(|name| name.rsplit_once('[')) {
        Some((name, code)) if is_code(code) => (name.trim_end(), Some(code)),
        _ => (name, None),
    }
}

/// The direction that an arrow shows. An equals sign leaves it open.
pub fn arrow(signs: &str) -> Option<Direction> {
    let points = |heads: &[char]| signs.contains(heads);
    if !signs.chars().all(is_arrow_sign) {
        return None;
    }
    match (points(&['<', '←', '⟵', '⇐']), points(&['>', '→', '⟶', '⇒', '➔', '➝'])) {
        (true, true) => Some(Direction::Both),
        (true, false) => Some(Direction::RightToLeft),
        (false, true) => Some(Direction::LeftToRight),
        (false, false) => {
            signs.contains(|c| !matches!(c, '-' | '–' | '—')).then_some(Direction::Both)
        }
    }
}

fn is_arrow_sign(c: char) -> bool {
    "<>=-–—←⟵⇐→⟶⇒➔➝↔⟷⇔⟺⇌⇋⇄⇆".contains(c)
}

/// The arrows outside brackets. If some stand between spaces, the others are parts of names.
fn arrows(text: &str) -> Vec<(Range<usize>, Direction)> {
    let (mut found, mut end) = (Vec::new(), 0);
    for (start, _) in outside_brackets(text).filter(|&(_, c)| is_arrow_sign(c)) {
        if start >= end {
            end = text[start..].find(|c| !is_arrow_sign(c)).map_or(text.len(), |n| start + n);
            found.extend(arrow(&text[start..end]).map(|direction| (start..end, direction)));
        }
    }
    let stands_free = |(place, _): &(Range<usize>, Direction)| {
        (place.start == 0 || text[..place.start].ends_with(' '))
            && (place.end == text.len() || text[place.end..].starts_with(' '))
    };
    if found.iter().any(stands_free) {
        found.retain(stands_free);
    }
    found
}

fn outside_brackets(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0_usize;
    text.char_indices().filter(move |&(_, c)| {
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0
    })
}

/// The compounds in `glucose + 2 ATP`, `glucose+ATP` or `citrate; ATP`.
pub fn summands(side: &str) -> Vec<Summand<'_>> {
    let mut found = Vec::new();
    for piece in side.split(" + ") {
        // Signs and semicolons are parts of a structure.
        let whole = summand(piece);
        if whole.is_structure {
            found.push(whole);
            continue;
        }
        let mut start = 0;
        for (at, sign) in outside_brackets(piece) {
            if sign == ';' || (sign == '+' && is_plus(&piece[start..at], &piece[at + 1..])) {
                found.push(summand(&piece[start..at]));
                start = at + 1;
            }
        }
        found.push(if start == 0 { whole } else { summand(&piece[start..]) });
    }
    found.retain(|summand| !is_missing(summand.name));
    found
}

/// The compounds in a cell that pathdb wrote, where a name is whole whatever it looks like.
pub fn exported_summands(side: &str) -> Vec<Summand<'_>> {
    match side {
        "" | "-" => Vec::new(),
        _ if side.contains(" + ") => side.split(" + ").map(summand).collect(),
        name => vec![Summand { name, is_structure: is_structure(name), ..Summand::default() }],
    }
}

/// Whether a `+` between these texts adds two compounds, rather than giving one a charge as in
/// `NAD+`, `Fe+2`, `H+(out)` and `NADP+-dependent`.
fn is_plus(before: &str, after: &str) -> bool {
    let next = after.split('+').next().unwrap_or(after);
    if before.is_empty() || !next.contains(char::is_alphabetic) {
        return false;
    }
    let word = before.rsplit(' ').next().unwrap_or(before).trim_start_matches(char::is_numeric);
    let ions = ["H", "Na", "K", "Li", "Cu", "NAD", "NADP", "NAD(P)", "NH4"];
    let may_be_ion =
        word.ends_with(['2', '3']) || ions.iter().any(|ion| ion.eq_ignore_ascii_case(word));
    !next.starts_with(['-', '/', ',', ':', ';'])
        && (next.starts_with(char::is_alphanumeric) || next.contains(")-") || !may_be_ion)
}

/// A name with perhaps a coefficient: `2 ATP`, `2ATP`, `2 x ATP`, `(2) ATP`, `1/2 O2`, `n glucose`.
fn summand(text: &str) -> Summand<'_> {
    // Elsewhere a digit in front is part of the name, as in 3PG.
    const COUNTED: [&str; 15] = [
        "ATP", "ADP", "GTP", "GDP", "NAD", "NAD+", "NADH", "NADP", "NADP+", "NADPH", "H2O", "H+",
        "CO2", "O2", "Pi",
    ];
    let is_count = |count: &str| {
        let is_number =
            |text: &str| text.starts_with(|c: char| c.is_ascii_digit()) && number(text).is_some();
        !count.contains(',') && count.splitn(2, '/').all(is_number)
            || ["n", "2n", "n+1", "n-1"].contains(&count)
    };
    let text = text.trim();
    let spaced = text.split_once([' ', '*', '×']).map(|(count, name)| {
        let name =
            ["x ", "* ", "× "].iter().find_map(|sign| name.strip_prefix(sign)).unwrap_or(name);
        (count.trim_matches(['(', ')']).trim_end_matches('x'), name.trim_start())
    });
    let glued =
        text.split_at(text.len() - text.trim_start_matches(|c: char| c.is_ascii_digit()).len());
    let (count, name) = match spaced {
        Some((count, name)) if is_count(count) && !name.is_empty() => (count, name),
        _ if COUNTED.contains(&glued.1) => glued,
        _ => ("", text),
    };
    let is_structure = is_structure(name);
    Summand { name, coefficient: coefficient(count), compartment: None, is_structure }
}

impl Summand<'_> {
    /// Its coefficient, if that may be a position that has lost its hyphen: `3 phosphoglycerate`.
    pub fn doubtful_count(&self) -> Option<&str> {
        const GROUPS: [&str; 8] =
            ["phospho", "hydroxy", "oxo", "keto", "amino", "deoxy", "dehydro", "methyl"];
        let count = self.coefficient.as_deref().filter(|count| count.parse::<u8>().is_ok())?;
        let name = self.name.to_ascii_lowercase();
        let needs_position =
            GROUPS.iter().any(|group| name.starts_with(group)) && !name.starts_with("phosphoenol");
        needs_position.then_some(count)
    }
}

/// Whether a name looks like several, as `succinate, FAD` does. It may also be one, like
/// `ubiquinone, reduced`.
pub fn may_be_list(name: &str) -> bool {
    outside_brackets(name).any(|(at, sign)| {
        let (before, after) = (&name[..at], &name[at + sign.len_utf8()..]);
        match sign {
            ',' if before.ends_with(char::is_numeric)
                && after.trim_start().starts_with(char::is_numeric) =>
            {
                false
            }
            ',' => after.starts_with(' ') || !after.contains('-'),
            ' ' => ["and ", "or ", "& ", "/ "].iter().any(|word| after.starts_with(word)),
            _ => false,
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelt(side: &[Summand<'_>]) -> String {
        let spell = |summand: &Summand<'_>| {
            let count = summand.coefficient.as_ref().map(|count| format!("{count}×"));
            let place = summand.compartment.map(|place| format!("@{place}"));
            count.unwrap_or_default() + summand.name + &place.unwrap_or_default()
        };
        side.iter().map(spell).collect::<Vec<_>>().join(" | ")
    }

    #[test]
    fn a_plus_adds_compounds_unless_it_is_a_charge() {
        for (side, expected) in [
            ("malate+NAD+", "malate | NAD+"),
            ("NAD++H+", "NAD+ | H+"),
            ("NADH+H+ + 2 Fe2+", "NADH | H+ | 2×Fe2+"),
            ("serine+ ATP +H2O", "serine | ATP | H2O"),
            ("O2+(S)-malate", "O2 | (S)-malate"),
            ("acetyl-CoA+2NADH; 1/2 O2", "acetyl-CoA | 2×NADH | 1/2×O2"),
            ("(2) urea + 3x water + 0.5 * O2 + n xylose", "2×urea | 3×water | 0.5×O2 | n×xylose"),
            ("N/A + Na+", "Na+"),
        ] {
            assert_eq!(spelt(&summands(side)), expected);
        }
    }

    #[test]
    fn names_stay_whole() {
        for name in [
            "(+)-camphor",
            "NAD(P)+",
            "Fe+3",
            "Ca++",
            "H+(out)",
            "Fe2+ ion",
            "NADP+-ribose",
            "Na+/K+",
            "glucan(n+1)",
            "3PG",
            "2-oxoglutarate",
            "1,3 bisphosphoglycerate",
            "N,N-dimethylglycine",
            "D,L-lactate",
            "PC(16:0;18:1)",
            "C[N+](C)(C)CCO",
            "InChI=1S/ClH.Na/h1H;/q;+1/p-1",
        ] {
            assert_eq!(spelt(&summands(name)), name);
            assert!(!may_be_list(name), "{name}");
        }
        assert!(["malate, NAD", "malate,NAD", "malate and NAD"].into_iter().all(may_be_list));
    }

    #[test]
    fn an_equation_splits_at_its_one_arrow() {
        use Direction::{Both, LeftToRight, RightToLeft};
        for (text, left, direction, right) in [
            ("a+b->c", "a | b", LeftToRight, "c"),
            ("Cl- + a ⇌ 2 b", "Cl- | a", Both, "2×b"),
            ("a <-- (1->4)-glucan", "a", RightToLeft, "(1->4)-glucan"),
            ("a = b", "a", Both, "b"),
            ("CC=O --> CCO", "CC=O", LeftToRight, "CCO"),
            ("[c] : a + b <==> d[e]", "a@c | b@c", Both, "d@e"),
            ("glc[e] <=>", "glc@e", Both, ""),
            ("CC(=O)OC.O>[Na+]>CC(=O)O.CO", "CC(=O)OC | O", LeftToRight, "CC(=O)O | CO"),
        ] {
            let Equation { sides, direction: found, .. } = parse(text).unwrap();
            assert_eq!((&*spelt(&sides[0]), found, &*spelt(&sides[1])), (left, direction, right));
        }
        assert!(parse("a -> b -> c").is_err() && parse("a and b").is_err());
    }
}
