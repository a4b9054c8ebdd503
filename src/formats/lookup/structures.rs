//! Structures and formulas of compounds: plain tables of them, and those of MetaNetX, ModelSEED and BiGG.

use super::rows::{RowReader, are_varied, cell, column, digits, either_way, lookup};
use crate::formats::assemble::set_inchi;
use crate::formats::delimited::{Row, is_missing};
use crate::formats::{plain_text, resource};
use crate::model::{Entity, Lookup, Relation, Xref};

/// Headers of a column of ids, the best first, with the database of ids that do not tell their own.
const ID_COLUMNS: [(&[&str], &str); 8] = [
    (&["universalbiggid"], "bigg"),
    (&["id", "mnxid", "compoundid", "cpdid", "externalid", "identifier"], ""),
    (&["kegg", "keggid", "keggcompound"], "kegg"),
    (&["chebi", "chebiid"], "chebi"),
    (&["metacyc", "metacycid", "biocyc", "biocycid", "frameid"], "biocyc"),
    (&["bigg", "biggid"], "bigg"),
    (&["cid", "pubchem", "pubchemcid"], "pubchem"),
    (&["compound", "hmdb", "hmdbid", "accession", "seed", "seedid"], ""),
];

const STRUCTURE_COLUMNS: [&[&str]; 3] = [
    &["smiles", "isomericsmiles", "canonicalsmiles", "smile", "structure"],
    &["inchi", "standardinchi", "stdinchi"],
    &["inchikey", "standardinchikey", "stdinchikey"],
];

/// A table whose header names a column of ids and one of structures, or that is ModelSEED's or BiGG's.
pub(super) fn compound_table(header: &Row) -> Option<RowReader> {
    let (ids, db) =
        ID_COLUMNS.iter().find_map(|(names, db)| Some((column(header, names)?, *db)))?;
    let structures: Vec<usize> =
        STRUCTURE_COLUMNS.iter().filter_map(|names| column(header, names)).collect();
    let names = column(header, &["name", "primaryname", "compoundname"]);
    let formulas = column(header, &["formula", "molecularformula"]);
    let links = column(header, &["databaselinks", "aliases"]);
    let is_of_models =
        column(header, &["universalbiggid", "abbreviation", "primaryname"]).is_some();
    if structures.is_empty() && !is_of_models {
        return None;
    }
    Some(Box::new(move |row| {
        let text = row.get(ids);
        let id = match text {
            "WATER" | "BIOMASS" if db.is_empty() => Xref::new("metanetx", text),
            _ => compound_id(text).or_else(|| Xref::known(db, digits(text).unwrap_or(text)))?,
        };
        let mut lookups = Vec::new();
        for text in structures.iter().map(|&column| cell(row, Some(column))) {
            if !text.is_empty() {
                lookups.push(lookup(Relation::Structure, &id, any_structure(text)?));
            }
        }
        let (name, formula) = (cell(row, names), cell(row, formulas));
        // MetaNetX names a whole group of compounds after one of them.
        if !name.is_empty() && id.db != "metanetx" {
            lookups.push(lookup(Relation::Name, &id, plain_text(name)));
        }
        if !formula.is_empty() && formula != "noformula" {
            lookups.push(lookup(Relation::Formula, &id, formula));
        }
        let equivalents = sole_links(cell(row, links)).into_iter().filter(|other| *other != id);
        lookups.extend(equivalents.map(|other| lookup(Relation::Equivalent, &id, other)));
        Some(lookups)
    }))
}

/// The ids in ModelSEED's `KEGG: C00002|MetaCyc: ATP` or BiGG's `KEGG Compound: http://...; ...`.
///
/// Both lump compounds that others keep apart, such as water and hydroxide. So a database counts
/// only where it has one id in the cell.
fn sole_links(cell: &str) -> Vec<Xref> {
    let mut links = Vec::new();
    for group in cell.split('|') {
        let mut db = "";
        for item in group.split(';') {
            let (label, id) = item.split_once(": ").unwrap_or((db, item));
            db = label.trim();
            match db {
                _ if id.contains("://") => links.extend(resource::xref(id.trim())),
                "KEGG" | "ChEBI" | "MetaCyc" | "BiGG" => links.extend(Xref::known(db, id)),
                _ => {}
            }
        }
    }
    links.retain(|link| matches!(link.db.as_str(), "kegg" | "chebi" | "biocyc" | "bigg" | "seed"));
    // KEGG lists a compound again as a glycan or a drug.
    links.retain(|link| link.db != "kegg" || link.id.starts_with('C'));
    links.sort();
    links.dedup();
    let by_database = links.chunk_by(|a, b| a.db == b.db);
    by_database.filter(|links| links.len() == 1).flatten().cloned().collect()
}

fn compound_id(text: &str) -> Option<Xref> {
    Xref::recognise(text).filter(|id| id.fits_entity() && !id.is_gene())
}

/// An id and its structures, in a table without a header.
pub(super) fn structure(row: &Row) -> Option<Vec<Lookup>> {
    let id = row.cells().find_map(compound_id)?;
    let others = || row.cells().filter(|cell| compound_id(cell).is_none());
    let mut found: Vec<String> = others().filter_map(standard_structure).collect();
    // Beside the structure there may be a name that reads as SMILES, such as `CO`.
    let smiles = others().filter(|cell| is_smiles(cell)).max_by_key(|cell| cell.len());
    found.extend(smiles.and_then(any_structure));
    if found.is_empty() && !others().all(is_missing) {
        return None;
    }
    Some(found.into_iter().map(|text| lookup(Relation::Structure, &id, text)).collect())
}

pub(super) fn are_structures(rows: &[&Row]) -> bool {
    let lookups: Vec<Lookup> = rows.iter().filter_map(|row| structure(row)).flatten().collect();
    are_varied(&lookups.iter().map(|row| row.value.as_str()).collect::<Vec<_>>())
}

/// An id and its formula.
pub(super) fn formula(row: &Row) -> Option<Vec<Lookup>> {
    let (id, formula) = either_way(row).find_map(|(id, text)| Some((compound_id(id)?, text)))?;
    (row.len() == 2 && is_formula(formula)).then(|| vec![lookup(Relation::Formula, id, formula)])
}

fn any_structure(text: &str) -> Option<String> {
    standard_structure(text).or_else(|| is_smiles(text).then(|| without_extension(text).to_owned()))
}

/// An InChI or an InChIKey, in the one spelling that rows have.
pub(super) fn standard_structure(text: &str) -> Option<String> {
    let mut entity = Entity::default();
    set_inchi(&mut entity, text);
    entity.inchi.or(entity.inchi_key)
}

/// ChemAxon writes the labels of atoms after the SMILES, between bars.
fn without_extension(smiles: &str) -> &str {
    smiles.split_once(" |").map_or(smiles, |(smiles, _)| smiles)
}

/// Whether `text` is spelt as SMILES is, with every bracket and ring closed. Its chemistry is not checked.
pub(super) fn is_smiles(text: &str) -> bool {
    let text = without_extension(text);
    let (mut open_rings, mut depth, mut previous) = (0_u16, 0_i32, b'.');
    let mut bytes = text.bytes();
    while let Some(byte) = bytes.next() {
        match (previous, byte) {
            (_, b'[') if bytes.any(|inside| inside == b']') => {}
            (_, b'B' | b'C' | b'N' | b'O' | b'P' | b'S' | b'F' | b'I' | b'*' | b'R') => {}
            (_, b'b' | b'c' | b'n' | b'o' | b'p' | b's') | (b'C', b'l') | (b'B', b'r') => {}
            (b'.', _) => return false,
            (_, b'0'..=b'9') => open_rings ^= 1 << (byte - b'0'),
            (_, b'(') => depth += 1,
            (_, b')') => depth -= 1,
            (_, b'-' | b'=' | b'#' | b'$' | b':' | b'/' | b'\\' | b'.' | b'%' | b'<' | b'>') => {}
            _ => return false,
        }
        previous = byte;
    }
    // Aromatic atoms come in rings, so `no` is a word.
    open_rings == 0 && depth == 0 && !text.bytes().all(|byte| byte.is_ascii_lowercase())
}

/// Whether `text` is like `C6H12O6` or `C5H8O4R(C2H4)n`: it counts atoms, and has no word in it.
pub(super) fn is_formula(text: &str) -> bool {
    let bytes = text.as_bytes();
    let has_word = bytes.windows(2).any(|pair| pair.iter().all(u8::is_ascii_lowercase));
    text.trim_start_matches('(').starts_with(|c: char| c.is_ascii_uppercase())
        && bytes.iter().all(|byte| byte.is_ascii_alphanumeric() || b"().*".contains(byte))
        && bytes.iter().any(u8::is_ascii_digit)
        && !has_word
        && Xref::known("kegg", text).is_none()
        && Xref::recognise(text).is_none()
}
