//! Gene symbols and ids, as they stand in entities and in typed text.

use super::species::has_entrez_ids;
use crate::canon::currency::Role;
use crate::canon::kinds::REGISTRIES;
use crate::model::{Entity, Xref};

/// How many synonyms are read for a symbol. Later ones are seldom symbols.
const SYNONYMS: usize = 3;

/// A name in two parts: `p-S15,S20-TP53(1-393)` has the marks `p-S15,S20` and the stem `TP53`.
pub(crate) fn split_marks(name: &str) -> (&str, &str) {
    let name = name.trim();
    let (mut stem, mut is_marked) = (name, false);
    while let Some((head, rest)) = stem.split_once('-') {
        // A word after the last hyphen may belong to the symbol, as in HLA-A and NKX2-1.
        let leaves_a_stem = rest.starts_with(|c: char| c.is_ascii_alphanumeric()) && rest.len() > 1;
        if !leaves_a_stem || !(is_modification(head) || (is_marked && is_site(head))) {
            break;
        }
        (stem, is_marked) = (rest, true);
    }
    let marks = name[..name.len() - stem.len()].trim_end_matches('-');
    (marks, stem.split('(').next().unwrap_or(stem).trim())
}

/// `p`, `2xPalmC`, `K63polyUb`, `Me3K`: the prefixes of Reactome's names, which others follow.
fn is_modification(word: &str) -> bool {
    const WHOLE: [&str; 9] = ["p", "P", "pp", "ub", "Ub", "Ac", "AcK", "Me", "GPI"];
    const WITHIN: [&str; 10] =
        ["phospho", "olyUb", "onoUb", "SUMO", "Palm", "Myr", "MeK", "Me2", "Me3", "Glyc"];
    let last = word.rsplit([',', 'x']).next().unwrap_or(word);
    WHOLE.contains(&last) || WITHIN.iter().any(|mark| word.contains(mark))
}

/// `S15`, `Y`, `4S` or `T202,Y204`.
fn is_site(word: &str) -> bool {
    word.split(',').all(|site| {
        let residue = site.trim_matches(|c: char| c.is_ascii_digit());
        matches!(residue, "S" | "T" | "Y" | "K" | "R" | "C" | "N" | "H" | "")
    })
}

/// Whether a word has the form of a gene's symbol.
pub(super) fn is_symbol(word: &str) -> bool {
    (2..=15).contains(&word.len())
        && word.starts_with(|c: char| c.is_ascii_alphabetic())
        && word.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_.@".contains(&b))
}

/// The symbol that an entity states, or that its names show.
pub(crate) fn symbol_of(entity: &Entity) -> Option<&str> {
    if let Some(stated) = entity.xrefs.iter().find(|xref| xref.db == "hgnc.symbol") {
        return Some(&stated.id);
    }
    let isoform = entity.xrefs.iter().filter(|xref| xref.db == "uniprot");
    let isoform = isoform.filter_map(|xref| xref.id.find('-').map(|at| &xref.id[at..])).next();
    let names = [&entity.name].into_iter().chain(entity.synonyms.iter().take(SYNONYMS));
    let stems = names.map(|name| {
        let mut stem = split_marks(name).1;
        for ending in [" gene", " Gene", " mRNA"].into_iter().chain(isoform) {
            stem = stem.strip_suffix(ending).unwrap_or(stem);
        }
        stem
    });
    let is_an_id = |stem: &str| entity.xrefs.iter().any(|xref| xref.id.ends_with(stem));
    stems.into_iter().find(|stem| is_symbol(stem) && !is_an_id(stem) && !Role::is_named(stem))
}

/// Every symbol in an entity's names: `RHEB:GTP:MTOR` shows two. A pathway that was inferred for
/// another species often keeps the names of the complexes that it was inferred from.
pub(crate) fn symbols_in_names(entity: &Entity) -> impl Iterator<Item = &str> {
    let names = [&entity.name].into_iter().chain(entity.synonyms.iter().take(SYNONYMS));
    let parts = names.filter(|name| **name != entity.id).flat_map(|name| name.split(':'));
    let is_own =
        |stem: &&str| !entity.xrefs.iter().any(|xref| xref.id == *stem) && !Role::is_named(stem);
    parts
        .map(|part| split_marks(part).1)
        .filter(|stem| stem.len() > 2 && is_symbol(stem))
        .filter(is_own)
}

/// An entity's ids as lookup tables spell them: one for each registry that it cites.
pub(super) fn ids_of(entity: &Entity) -> Vec<String> {
    let least = |db| entity.xrefs.iter().filter(|xref| xref.db == db).min();
    REGISTRIES.into_iter().filter_map(least).flat_map(spellings).collect()
}

/// Isoforms and versions are one gene, and some of KEGG's ids are NCBI's too.
fn spellings(xref: &Xref) -> Vec<String> {
    match (xref.db.as_str(), xref.id.split_once(':')) {
        ("kegg.gene", Some((code, id)))
            if has_entrez_ids(code) && id.bytes().all(|b| b.is_ascii_digit()) =>
        {
            vec![format!("ncbigene:{id}"), xref.to_string()]
        }
        ("uniprot", _) => vec![format!("uniprot:{}", xref.id.split('-').next().unwrap_or(""))],
        ("ensembl", _) if xref.id.starts_with("ENS") => {
            vec![format!("ensembl:{}", xref.id.split('.').next().unwrap_or(""))]
        }
        _ => vec![xref.to_string()],
    }
}

/// The ids that typed text is, if it has the form of any.
pub(super) fn typed_ids(text: &str) -> Vec<String> {
    let upper = text.to_ascii_uppercase();
    // A spreadsheet may have made a number of it.
    let number = text.strip_suffix(".0").unwrap_or(text);
    let xref = match text.split_once([':', '/']) {
        Some((code, _)) if Xref::is_kegg_organism(code) && code != "hgnc" => {
            Xref::new("kegg.genes", &text.replace('/', ":"))
        }
        Some(("kegg.gene", id)) => Xref::new("kegg.genes", &id.replace('/', ":")),
        Some((db, id)) => Xref::new(db, id),
        None if number.bytes().all(|b| b.is_ascii_digit()) => Xref::new("ncbigene", number),
        None if upper.starts_with("ENS") && upper.len() > 12 => Xref::new("ensembl", &upper),
        None if is_accession(&upper) => Xref::new("uniprot", &upper),
        None => return Vec::new(),
    };
    if REGISTRIES.contains(&xref.db.as_str()) { spellings(&xref) } else { Vec::new() }
}

/// UniProt's accessions have six or ten characters, of which the second and the last are digits.
fn is_accession(text: &str) -> bool {
    let accession = text.split('-').next().unwrap_or(text).as_bytes();
    matches!(accession, [b'A'..=b'Z', b'0'..=b'9', .., b'0'..=b'9'])
        && matches!(accession.len(), 6 | 10)
        && accession.iter().all(u8::is_ascii_alphanumeric)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_come_off_and_hyphens_within_symbols_stay() {
        for (name, parts) in [
            ("p-S15,S20-TP53", ("p-S15,S20", "TP53")),
            ("p-S1981,Ac-K3016-ATM", ("p-S1981,Ac-K3016", "ATM")),
            ("K63polyUb-TRAF6", ("K63polyUb", "TRAF6")),
            ("p-Y-HLA-A", ("p-Y", "HLA-A")),
            ("CASP3(29-175)", ("", "CASP3")),
            ("NKX2-1", ("", "NKX2-1")),
            ("H3-3A", ("", "H3-3A")),
        ] {
            assert_eq!(split_marks(name), parts);
        }
    }
}
