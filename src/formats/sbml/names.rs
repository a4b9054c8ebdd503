//! Names as a person would write them, without what the model's tool has added or escaped.

use foldhash::HashSet;

use super::celldesigner;
use super::dialect::{Dialect, most, split_code, unescape_id};
use super::model::{Model, Species};
use crate::formats::{plain_text, resource};
use crate::model::EcNumber;

/// Words that a hyphen joins to the rest of a chemical name.
const PREFIXES: [&str; 16] = [
    "D", "L", "DL", "LL", "N", "O", "S", "R", "sn", "cis", "trans", "alpha", "beta", "gamma",
    "myo", "meso",
];

/// What a model does to most names of species. One name alone would not tell: `cytochrome_c` has no
/// compartment, nor `vitamin_K` a formula.
#[derive(Clone, Copy)]
pub struct Habits {
    pub dialect: Dialect,
    /// As in `ATP_c`.
    ends_in_code: bool,
    /// As in `ATP_C10H12N5O13P3`.
    ends_in_formula: bool,
    /// As in `M_ATP`.
    has_prefix: bool,
}

impl Habits {
    pub fn of(all: &[Species], dialect: Dialect) -> Self {
        let named: Vec<&Species> = all.iter().filter(|s| !s.element.name.is_empty()).collect();
        let ends_in_code = most(&named, |s| without_code(&s.element.name, s, true).is_some());
        let endings = named.iter().map(|species| {
            let name = &species.element.name;
            let name = without_code(name, species, ends_in_code).unwrap_or(name);
            name.rsplit_once('_').map(|(_, ending)| ending)
        });
        let endings: Vec<Option<&str>> = endings.collect();
        Self {
            dialect,
            ends_in_code,
            ends_in_formula: endings.iter().flatten().any(|ending| is_organic(ending))
                && most(&endings, |end| end.is_some_and(|end| end.is_empty() || is_formula(end))),
            has_prefix: most(&named, |species| species.element.name.starts_with("M_")),
        }
    }

    /// The name of a species in the compartment called `place`, and the formula that it ended in.
    pub fn of_species<'a>(
        self,
        species: &'a Species,
        place: Option<&str>,
    ) -> (String, Option<&'a str>) {
        let mut name = species.element.name.as_str();
        if self.has_prefix || species.element.id.starts_with("M_") {
            name = name.strip_prefix("M_").filter(|rest| !rest.is_empty()).unwrap_or(name);
        }
        name = without_code(name, species, self.ends_in_code).unwrap_or(name);
        name = without_place(name, species, place.unwrap_or(""), self.dialect);
        let stated = species.element.annotation.get("formula");
        let (name, formula) = self.split_formula(name, stated).unwrap_or((name, ""));
        let name = resource::without_reactome_remark(name).trim_matches('|');
        let is_mangled =
            self.dialect.is_cobra() || self.has_prefix || self.ends_in_code || self.ends_in_formula;
        let name = if is_mangled { plain_text(&unmangle(name)) } else { plain_text(name) };
        (name, Some(formula).filter(|formula| !formula.is_empty()))
    }

    /// Splits `ATP_C10H12N5O13P3`, `H2O H2O`, `urea (CH4N2O)` or BioCyc's `L-fucose: C6H12O5`.
    fn split_formula<'a>(self, name: &'a str, stated: Option<&str>) -> Option<(&'a str, &'a str)> {
        if self.dialect == Dialect::BioCyc {
            let (bare, rest) = name.rsplit_once(':')?;
            let is_appended = rest.is_empty() || rest.strip_prefix(' ').is_some_and(is_formula);
            return is_appended.then_some((bare, rest.trim_start()));
        }
        let (bare, ending) = name.rsplit_once(['_', ' '])?;
        let has_underscore = name[bare.len()..].starts_with('_');
        let (bare, ending) =
            (bare.trim_end_matches([' ', ':']), ending.trim_matches(['(', ')', '[', ']']));
        let is_appended = if has_underscore && self.ends_in_formula {
            ending.is_empty() || is_formula(ending)
        } else {
            is_formula(ending) && (is_organic(ending) || stated == Some(ending) || bare == ending)
        };
        (is_appended && !bare.is_empty() && self.dialect != Dialect::Reactome)
            .then_some((bare, ending))
    }
}

/// `ATP` for `ATP_c0`, `ATP-c0` or KBase's boundary species `ATP_e0_b`. A code such as `c0` is never
/// part of a name, but others are taken off only if they are the model's habit.
fn without_code<'a>(name: &'a str, species: &Species, is_habit: bool) -> Option<&'a str> {
    let in_id = split_code(species).map(|(_, code)| code);
    let strip = |name: &'a str, code: &str| {
        let is_certain = is_habit || matches!(code.as_bytes(), [b'a'..=b'z', b'0']);
        let bare = name.strip_suffix(code)?.strip_suffix(['_', '-', ' ', '@'])?;
        (is_certain && !code.is_empty() && !bare.is_empty()).then_some(bare)
    };
    let own = species.compartment.as_str();
    match in_id.and_then(|code| strip(name, code)) {
        Some(bare) if in_id == Some("b") => strip(bare, own).or(Some(bare)),
        bare => bare.or_else(|| strip(name, own)).or_else(|| without_indexed_code(name)),
    }
}

/// ModelSEED's codes are a letter and an index, which is 0 in a model of one organism.
fn without_indexed_code(name: &str) -> Option<&str> {
    let has_code = matches!(name.as_bytes(), [_, .., b'_' | b'-', b'a'..=b'z', b'0']);
    has_code.then(|| &name[..name.len() - 3])
}

/// `ATP` for `ATP [cytosol]`, `ATP[c]` or `ATP (c0)`, but not for `octanoyl-[acp]` or `glycogen(n)`.
fn without_place<'a>(name: &'a str, species: &Species, place: &str, dialect: Dialect) -> &'a str {
    let codes =
        [species.compartment.as_str(), place, split_code(species).map_or("", |(_, code)| code)];
    let is_own =
        |text: &str| !text.is_empty() && codes.iter().any(|c| c.eq_ignore_ascii_case(text));
    let square = name.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    let square = square.filter(|(bare, text)| {
        let is_code = matches!(text.as_bytes(), [b'a'..=b'z'] | [b'a'..=b'z', b'0']);
        is_code || is_own(text) || (dialect == Dialect::Reactome && bare.ends_with(' '))
    });
    let round = name.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
    let round = round
        .filter(|(_, text)| is_own(text) && (text.len() > 1 || ["c", "e", "p"].contains(text)));
    square
        .or(round)
        .map(|(bare, _)| bare.trim_end())
        .filter(|bare| !bare.is_empty())
        .unwrap_or(name)
}

/// Whether `text` is made of the symbols of biology's elements, and of R and X for open groups.
fn is_formula(text: &str) -> bool {
    const SYMBOLS: [&str; 36] = [
        "FULLR", "Ag", "Al", "As", "Ba", "Br", "Ca", "Cd", "Cl", "Co", "Cr", "Cu", "Fe", "Hg",
        "Li", "Mg", "Mn", "Mo", "Na", "Ni", "Pb", "Se", "Zn", "B", "C", "F", "H", "I", "K", "N",
        "O", "P", "R", "S", "W", "X",
    ];
    let mut rest = text;
    while let Some(after) = SYMBOLS.iter().find_map(|symbol| rest.strip_prefix(symbol)) {
        rest = after.trim_start_matches(|c: char| c.is_ascii_digit());
    }
    rest.is_empty() && !text.is_empty()
}

/// Whether a formula starts with carbon and hydrogen and has a third element or a long chain, as no
/// abbreviation does: C2H2 is also a zinc finger.
fn is_organic(text: &str) -> bool {
    let digit = |c: char| c.is_ascii_digit();
    let rest =
        text.strip_prefix('C').and_then(|rest| rest.trim_start_matches(digit).strip_prefix('H'));
    let is_long = text.len() > 4 || rest.is_some_and(|rest| !rest.chars().all(digit));
    rest.is_some() && is_long && text.contains(digit) && is_formula(text)
}

/// Puts back what a tool turned into underscores: `(S)-3-Methyl-2-oxopentanoate` for
/// `_S__3_Methyl_2_oxopentanoate`. Which mark each one was is a guess, but names compare without marks.
fn unmangle(name: &str) -> String {
    if !name.contains('_') {
        return name.to_owned();
    }
    let name = unescape_id(name).replace("_plus_", "+");
    // KBase writes superoxide as `O2_`.
    if let Some(ion) = name.strip_suffix('_').filter(|ion| (1..=2).contains(&ion.len())) {
        return format!("{ion}-");
    }
    let pieces: Vec<&str> = name.split('_').collect();
    let (mut plain, mut last) = (String::new(), "");
    for (place, &piece) in pieces.iter().enumerate().filter(|(_, piece)| !piece.is_empty()) {
        let is_locant =
            |word: &str| word.trim_end_matches('\'').bytes().all(|b| b.is_ascii_digit());
        let is_centre = |word: &str| {
            matches!(word.trim_start_matches(|c: char| c.is_ascii_digit()), "R" | "S" | "E" | "Z")
        };
        let is_joined = |word: &str| is_locant(word) || is_centre(word) || PREFIXES.contains(&word);
        if !last.is_empty() {
            plain.push(match (is_locant(last), is_locant(piece)) {
                (true, true) => ',',
                _ if is_joined(last) || is_joined(piece) || piece == "CoA" => '-',
                _ => ' ',
            });
        }
        let was_bracketed =
            pieces.get(place + 1) == Some(&"") && place > 0 && pieces[place - 1].is_empty();
        if is_centre(piece) && was_bracketed {
            plain.extend(["(", piece, ")"]);
        } else {
            plain.push_str(piece);
        }
        last = piece;
    }
    if plain.is_empty() { name } else { plain }
}

/// The name of a species that has only an id.
pub fn of_id(id: &str) -> String {
    id.strip_prefix("M_").filter(|rest| !rest.is_empty()).unwrap_or(id).to_owned()
}

/// The name of a model that has only an id.
pub fn of_model(id: &str, model: &Model) -> String {
    if model.is_celldesigners { celldesigner::decode(id) } else { id.to_owned() }
}

pub fn of_reaction(name: &str, dialect: Dialect) -> String {
    if !dialect.is_cobra() {
        return plain_text(name);
    }
    let name = name.strip_prefix("R_").unwrap_or(name);
    let name = without_indexed_code(name).unwrap_or(name);
    plain_text(&unmangle(name))
}

/// The EC numbers of four fields in a name, or the one that an id such as `EC_1_1_1_27` is.
pub fn ec_numbers_in(name: &str) -> Vec<EcNumber> {
    let in_id = name.strip_prefix("EC_").or(name.strip_prefix("ec_")).map(|n| n.replace('_', "."));
    let text = in_id.as_deref().unwrap_or(name);
    if !text.contains('.') {
        return Vec::new();
    }
    let words = text.split(|c: char| c.is_whitespace() || ",;/()[]".contains(c));
    let whole = words.filter(|word| word.trim_end_matches('.').matches('.').count() == 3);
    whole.filter_map(EcNumber::parse).collect()
}

/// The subsystems in one entry. A comma and a space may be part of a name, as in "Transport,
/// mitochondrial", so they part only ids, or names that the model also has `alone`.
pub fn subsystems(entry: &str, alone: &HashSet<&str>) -> Vec<String> {
    let is_quoted_list = entry.starts_with("['") || entry.starts_with("[\"");
    let entry = if is_quoted_list { entry.trim_matches(['[', ']']) } else { entry };
    let mut parts: Vec<&str> = entry.split([';', '|']).collect();
    for separator in [" ,", "', '", "\", \""] {
        parts = parts.into_iter().flat_map(|part| part.split(separator)).collect();
    }
    let stands_alone = |name: &str| {
        let is_id = !name.contains(' ')
            && name.contains(char::is_alphabetic)
            && (name.contains("PWY") || name.ends_with(|c: char| c.is_ascii_digit()));
        is_id || alone.contains(name)
    };
    let mut names = Vec::new();
    for part in parts {
        let is_list = part.split(',').all(|name| stands_alone(name.trim()));
        for name in part.split(|c| c == ',' && is_list) {
            let name = name.trim().trim_matches(['\'', '"']);
            let name = name.strip_prefix("S_").map_or(name.to_owned(), |n| n.replace('_', " "));
            let name = plain_text(&name);
            if !name.is_empty() && !name.eq_ignore_ascii_case("none") {
                names.push(name);
            }
        }
    }
    names
}
