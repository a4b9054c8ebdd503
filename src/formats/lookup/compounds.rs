//! Names of compounds, and which of their ids are one.

use super::rows::{RowReader, are_varied, column, digits, either_way, lookup};
use super::structures::{is_formula, is_smiles, standard_structure};
use crate::formats::delimited::{Row, keyword, number};
use crate::formats::escape::unguard_tsv;
use crate::formats::plain_text;
use crate::model::{Lookup, Relation, Xref};

/// What a table of results says of a compound, where a table of names would name it.
const OUTCOMES: &[&str] = &[
    "up",
    "down",
    "upregulated",
    "downregulated",
    "increased",
    "decreased",
    "unchanged",
    "high",
    "low",
    "yes",
    "true",
    "false",
    "na",
    "nan",
    "null",
    "none",
    "ns",
    "significant",
    "present",
    "absent",
    "red",
    "green",
    "blue",
    "yellow",
];

/// The user's own: two compounds and `same` or `different`, in any order.
pub(super) fn verdict(row: &Row) -> Option<Vec<Lookup>> {
    let relation = |cell: &str| match (cell, keyword(cell).as_str()) {
        ("=" | "==", _) | (_, "same" | "sameas") => Some(Relation::Same),
        ("!=" | "<>" | "≠", _) | (_, "different" | "differentfrom" | "distinct") => {
            Some(Relation::Different)
        }
        _ => None,
    };
    let cells = || row.cells().map(unguard_tsv).filter(|cell| !cell.is_empty());
    let mut compounds = cells().filter(|cell| relation(cell).is_none()).map(plain_text);
    Some(vec![lookup(cells().find_map(relation)?, compounds.next()?, compounds.next()?)])
}

/// MetaNetX's chem_xref: an id elsewhere, the MetaNetX id, and more that we do not use.
pub(super) fn metanetx_xref(row: &Row) -> Option<Vec<Lookup>> {
    let is_metanetx = |id: &str| {
        id.strip_prefix("MNXM").is_some_and(|n| n.parse::<u64>().is_ok())
            || matches!(id, "WATER" | "BIOMASS")
    };
    let mut orders = either_way(row).chain([(row.get(2), row.get(1))]);
    let is_other = |other: &str| other.contains(':') && !other.contains([' ', '|']);
    let (other, id) =
        orders.find(|(other, id)| is_metanetx(id) && (is_other(other) || other == id))?;
    // Each id is repeated with the "M_" of SBML models in front.
    let other = match other.split_once(':') {
        Some(("deprecated", old)) => Xref::known("metanetx", old),
        Some((db, other)) if !other.starts_with("M_") => Xref::known(db, other),
        _ => None,
    };
    let own = Xref::new("metanetx", id);
    let other = other.filter(|other| *other != own);
    Some(other.map(|other| lookup(Relation::Equivalent, other, own)).into_iter().collect())
}

/// KEGG's `list/compound`, whose names are joined by `; `, and Rhea's chebiId_name.
pub(super) fn names(row: &Row) -> Option<Vec<Lookup>> {
    let (id, first) = id_and_names(row)?;
    // A table whose separator is the semicolon has had its names split already.
    let further = || row.cells().skip(2);
    if further().any(|cell| row.separator() != b';' || number(cell).is_some()) {
        return None;
    }
    let mut lookups = Vec::new();
    for name in [first].into_iter().chain(further()).flat_map(|names| names.split("; ")) {
        let name = plain_text(name);
        if !name.is_empty() {
            let relation = if lookups.is_empty() { Relation::Name } else { Relation::Synonym };
            lookups.push(lookup(relation, &id, name));
        }
    }
    Some(lookups)
}

fn id_and_names(row: &Row) -> Option<(Xref, &str)> {
    let is_name = |text: &str| {
        let is_id =
            text.split_once(':').is_some_and(|(db, _)| db.bytes().all(|b| b.is_ascii_lowercase()));
        text.contains(|c: char| c.is_alphabetic() || c == '-')
            && !is_id
            && !text.starts_with('#')
            && number(text).is_none()
            && standard_structure(text).is_none()
            && Xref::recognise(text).is_none()
            && Xref::known("kegg", text).is_none_or(|xref| xref.db == "kegg.map")
    };
    either_way(row).find_map(|(id, names)| {
        let id = Xref::recognise(id).filter(|id| matches!(id.db.as_str(), "kegg" | "chebi"))?;
        // KEGG lists some glycans without a name.
        (is_name(names) || (names.is_empty() && id.id.starts_with('G'))).then_some((id, names))
    })
}

/// A name may look like SMILES or a formula (`CO`, `H2O`), but most of a table's names do not.
pub(super) fn are_names(rows: &[&Row]) -> bool {
    let cells = rows.iter().filter_map(|row| id_and_names(row)).map(|(_, names)| names);
    let names: Vec<&str> = cells.filter(|names| !names.is_empty()).collect();
    let is_other =
        |name: &str| is_smiles(name) || is_formula(name) || OUTCOMES.contains(&&*keyword(name));
    are_varied(&names) && names.iter().filter(|name| is_other(name)).count() * 2 <= names.len()
}

/// Rhea's chebi_pH7_3_mapping has bare numbers, so only its header tells their order.
pub(super) fn ph_mapping(header: &Row) -> Option<RowReader> {
    let (from, to) = (column(header, &["chebi"])?, column(header, &["chebiph73"])?);
    Some(Box::new(move |row| {
        let id = |column| Xref::known("chebi", digits(row.get(column)).unwrap_or(row.get(column)));
        let (from, to) = (id(from)?, id(to)?);
        Some(if from == to { Vec::new() } else { vec![lookup(Relation::Equivalent, from, to)] })
    }))
}
