//! Entries for compounds, glycans and drugs, as lookup rows.

use super::entry::Entry;
use crate::error::{Error, Result};
use crate::model::{Lookup, Relation, Xref};

pub(super) fn lookups(entry: &Entry) -> Result<Vec<Lookup>> {
    let id = Xref::recognise(entry.id())
        .ok_or_else(|| Error::input("this is not the id of a KEGG compound"))?;
    let mut lookups = Vec::new();
    let mut add = |relation, value| lookups.push(Lookup { relation, key: id.to_string(), value });
    for (place, name) in entry.list("NAME").into_iter().enumerate() {
        add(if place == 0 { Relation::Name } else { Relation::Synonym }, name);
    }
    if let Some(formula) = entry.lines("FORMULA").next() {
        add(Relation::Formula, formula.to_owned());
    }
    let links = entry.lines("DBLINKS").filter_map(|line| line.strip_prefix("ChEBI:"));
    for chebi in links.flat_map(str::split_whitespace).filter_map(|id| Xref::known("chebi", id)) {
        add(Relation::Equivalent, chebi.to_string());
    }
    Ok(lookups)
}
