//! Whose conventions a model's ids follow, and what the ids then say.

use foldhash::HashSet;

use super::model::{Element, Model, Species};
use crate::model::Xref;

/// BiGG's ids for the compounds that nearly every model has.
const BIGG_STAPLES: [&str; 15] = [
    "h2o", "h", "pi", "ppi", "o2", "co2", "nh4", "atp", "adp", "amp", "nad", "nadh", "nadp",
    "nadph", "coa",
];

/// What tools put around a compartment's code at the end of an id.
const CODE_MARKS: [(&str, &str); 8] = [
    ("__91__", "__93__"),
    ("__40__", "__41__"),
    ("_LSQBKT_", "_RSQBKT_"),
    ("_LPAREN_", "_RPAREN_"),
    ("[", "]"),
    ("(", ")"),
    ("__64__", ""),
    ("_", ""),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Reactome,
    /// Ids are BioCyc frame ids.
    BioCyc,
    /// Ids are BiGG's, perhaps after `M_` and `R_`. CarveMe writes these.
    Bigg,
    /// Ids are ModelSEED's, perhaps after `M_` and `R_`. KBase and gapseq write these.
    Seed,
    /// A constraint-based model with ids of its own, as from RAVEN.
    Cobra,
    Plain,
}

/// Whether over half of `items` pass `test`.
pub fn most<T>(items: &[T], test: impl Fn(&T) -> bool) -> bool {
    items.iter().filter(|item| test(item)).count() * 2 > items.len()
}

impl Dialect {
    pub fn of(model: &Model) -> Self {
        let most_reactions =
            |test: &dyn Fn(&Element) -> bool| most(&model.reactions, |r| test(&r.element));
        let is_reactomes = |element: &Element, prefix| {
            element.id.starts_with(prefix) && reactome_id(element).is_some()
        };
        let is_seeds = |species: &Species| is_numbered(bare_id(species).unwrap_or(""), "cpd");
        if most_reactions(&|reaction| reaction.annotation.is_own()) {
            Self::Plain
        } else if is_reactomes(&model.element, "pathway_")
            || most_reactions(&|reaction| is_reactomes(reaction, "reaction_"))
        {
            Self::Reactome
        } else if most_reactions(&|reaction| {
            reaction.id.contains("RXN")
                && (reaction.id.contains("__45__") || reaction.id.contains('-'))
        }) {
            Self::BioCyc
        } else if most(&model.species, is_seeds) {
            Self::Seed
        } else if has_bigg_ids(model) {
            Self::Bigg
        } else if model.is_cobras || most_reactions(&|reaction| reaction.id.starts_with("R_")) {
            Self::Cobra
        } else {
            Self::Plain
        }
    }

    /// Whether the model comes from COBRA's family of tools.
    pub fn is_cobra(self) -> bool {
        matches!(self, Self::Bigg | Self::Seed | Self::Cobra)
    }

    /// The record that a compound's id names, given without escapes and compartment.
    pub fn compound_xref(self, id: &str) -> Option<Xref> {
        let bare = id.strip_prefix("M_").unwrap_or(id);
        match self {
            Self::BioCyc => Xref::known("biocyc", bare),
            Self::Bigg if !is_makeshift(bare) => {
                Xref::recognise(bare).or_else(|| Xref::known("bigg", &as_in_bigg(bare)))
            }
            _ if BIGG_STAPLES.contains(&bare) && (self.is_cobra() || bare != id) => {
                Xref::known("bigg", bare)
            }
            _ => Xref::recognise(bare),
        }
    }

    /// The record that a reaction's id names, given without escapes.
    pub fn reaction_xref(self, id: &str) -> Option<Xref> {
        let bare = id.strip_prefix("R_").unwrap_or(id);
        let number = bare.split('_').next()?;
        match self {
            Self::BioCyc if bare.contains("RXN") => Xref::known("biocyc", bare),
            _ if is_numbered(number, "rxn") && self == Self::Seed => Xref::known("seed", number),
            _ => None,
        }
    }
}

/// Whether `id` is `prefix` and five digits.
pub fn is_numbered(id: &str, prefix: &str) -> bool {
    id.strip_prefix(prefix).is_some_and(|n| n.len() == 5 && n.bytes().all(|b| b.is_ascii_digit()))
}

/// Whether an id such as `a`, `m1` or `met12` was made up for one model, and means nothing in another.
fn is_makeshift(id: &str) -> bool {
    let letters = id.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let is_short = letters.len() <= 1 && id.len() <= 4;
    (is_short || letters == "met") && !["h", "h2", "k", "n2", "o2", "q6", "q8", "q10"].contains(&id)
}

/// `glc__D` for the `glc_DASH_D`, `glc-D` and `glc_D` of older models.
fn as_in_bigg(id: &str) -> String {
    let id = id.replace("_DASH_", "__").replace('-', "__");
    match id.rsplit_once('_') {
        Some((stem, form @ ("D" | "L" | "R" | "S"))) if !stem.ends_with('_') => {
            format!("{stem}__{form}")
        }
        _ => id,
    }
}

/// Two ids that are typical of BiGG tell its models from those that happen to call ATP `atp`.
fn has_bigg_ids(model: &Model) -> bool {
    let is_typical = |id: &&str| {
        BIGG_STAPLES.contains(id) || ["__D", "__L"].iter().any(|form| id.ends_with(form))
    };
    let located = model.species.iter().filter(|species| split_code(species).is_some());
    located.filter_map(bare_id).filter(is_typical).collect::<HashSet<_>>().len() >= 2
}

/// The id without `M_` and without what looks like a compartment's code.
fn bare_id(species: &Species) -> Option<&str> {
    let id = split_code(species).map_or(species.element.id.as_str(), |(base, _)| base);
    Some(id.strip_prefix("M_").unwrap_or(id)).filter(|id| !id.is_empty())
}

/// `M_atp` and `c` for `M_atp_c` or `M_atp[c]`. The code is the id of the species' compartment, or
/// only looks like one: a small letter and perhaps a digit.
pub fn split_code(species: &Species) -> Option<(&str, &str)> {
    let id = species.element.id.as_str();
    let id = id.strip_suffix("_boundary").unwrap_or(id);
    let own = species.compartment.as_str();
    // A number is as likely to tell two species apart as to be their compartment's.
    let own_codes = [own, own.trim_start_matches("C_")];
    let is_number = own_codes[1].bytes().all(|byte| byte.is_ascii_digit());
    CODE_MARKS.into_iter().find_map(|(open, close)| {
        // Comparing with an empty text is surprisingly slow on some processors.
        let rest = if close.is_empty() { id } else { id.strip_suffix(close)? };
        let by_own = own_codes
            .into_iter()
            .filter(|_| !is_number)
            .find_map(|code| Some((rest.strip_suffix(code)?.strip_suffix(open)?, code)));
        let by_shape = || {
            let is_code =
                |code: &str| matches!(code.as_bytes(), [b'a'..=b'z'] | [b'a'..=b'z', b'0'..=b'9']);
            [1, 2].into_iter().find_map(|length| {
                let (before, code) = rest.split_at_checked(rest.len().checked_sub(length)?)?;
                let base = before.strip_suffix(open)?;
                (is_code(code) && !base.ends_with('_')).then_some((base, code))
            })
        };
        by_own.or_else(by_shape).filter(|(base, _)| !base.is_empty())
    })
}

pub fn reactome_id(element: &Element) -> Option<&str> {
    let mut xrefs = element.annotation.xrefs.iter();
    xrefs.find(|xref| xref.db == "reactome").map(|xref| xref.id.as_str())
}

/// Undoes the escapes of Pathway Tools and cobrapy: `_2__45__PG` is `2-PG`.
pub fn unescape_id(id: &str) -> String {
    let starts_with_digit = id.as_bytes().get(1).is_some_and(u8::is_ascii_digit);
    let mut rest = id.strip_prefix('_').filter(|_| starts_with_digit).unwrap_or(id);
    let mut plain = String::with_capacity(id.len());
    while let Some(start) = rest.as_bytes().windows(2).position(|pair| pair == b"__") {
        let digits = rest[start + 2..].bytes().take_while(u8::is_ascii_digit).count();
        let (code, after) = rest[start + 2..].split_at(digits);
        let escaped = code
            .parse()
            .ok()
            .and_then(char::from_u32)
            .filter(|c| !c.is_control() && !c.is_ascii_alphanumeric());
        rest = match escaped.zip(after.strip_prefix("__")) {
            Some((character, after)) => {
                plain.push_str(&rest[..start]);
                plain.push(character);
                after
            }
            None => {
                plain.push_str(&rest[..=start]);
                &rest[start + 1..]
            }
        };
    }
    plain.push_str(rest);
    if plain.starts_with('|') { plain.replace('|', "") } else { plain }
}
