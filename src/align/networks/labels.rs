//! Annotations, tied to the proteins of the networks.

use std::collections::BTreeMap;

use super::proteome::{Protein, Proteome, Rows};
use crate::error::{Error, Result};
use crate::model::network::Annotations;

/// A term's number, in the order of the terms' names.
pub(super) type Term = u32;

/// The terms of each protein.
#[derive(Debug)]
pub(super) struct Labels {
    rows: Rows<Term>,
    /// How many distinct terms there are.
    pub terms: usize,
}

/// Proteins of one network, with the terms that one table gives them.
type Found<'a> = BTreeMap<Protein, Vec<&'a String>>;

impl Labels {
    /// Terms that `key` makes equal are one term.
    ///
    /// A table annotates every protein of that name, unless there is one table for each network
    /// and they are in the networks' order: then each keeps to its own.
    pub fn new(proteome: &Proteome, tables: &[Annotations], key: fn(&str) -> &str) -> Result<Self> {
        let networks = 0..proteome.networks.len();
        let found: Vec<Vec<Found>> = tables
            .iter()
            .map(|table| networks.clone().map(|network| find(proteome, network, table)).collect())
            .collect();
        if let Some(idle) = found.iter().position(|row| row.iter().all(Found::is_empty)) {
            return Err(matches_nothing(proteome, &tables[idle]));
        }
        let fits_its_own =
            |(i, row): (usize, &Vec<Found>)| row.iter().all(|other| other.len() <= row[i].len());
        let one_each = found.len() == networks.len() && found.iter().enumerate().all(fits_its_own);

        let mut pairs = Vec::new();
        for (table, row) in found.iter().enumerate() {
            let row = if one_each { &row[table..=table] } else { row };
            for (&protein, terms) in row.iter().flatten() {
                pairs.extend(terms.iter().map(|term| (key(term), protein)));
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        let by_term = pairs.chunk_by(|a, b| a.0 == b.0);
        let terms = by_term.clone().count();
        let entries = by_term.zip(0..).flat_map(|(run, term)| run.iter().map(move |p| (p.1, term)));
        Ok(Self { rows: Rows::new(proteome.len(), entries), terms })
    }

    /// Sorted.
    pub fn of(&self, protein: Protein) -> &[Term] {
        &self.rows[protein]
    }
}

fn find<'a>(proteome: &Proteome, network: usize, table: &'a Annotations) -> Found<'a> {
    let mut found = Found::new();
    for (name, terms) in &table.terms {
        if let Some(protein) = proteome.find(network, name) {
            found.entry(protein).or_default().extend(terms);
        }
    }
    // An alias serves only a protein that the table does not name outright.
    for (alias, name) in &table.aliases {
        if let Some((protein, terms)) = proteome.find(network, alias).zip(table.terms.get(name)) {
            found.entry(protein).or_insert_with(|| terms.iter().collect());
        }
    }
    found
}

fn matches_nothing(proteome: &Proteome, table: &Annotations) -> Error {
    let error = match table.terms.keys().next() {
        None => Error::input("annotates no protein"),
        Some(name) => Error::input("annotates no protein of the networks")
            .with_hint(format!("it has names like {name}; {}", proteome.sample_names())),
    };
    error.in_file(&table.name)
}

/// What a pathway's id shares with its namesakes in other species: `00010` for KEGG's
/// `path:hsa00010`, and `70171` for Reactome's `R-HSA-70171`. Any other id stands for itself.
pub(super) fn across_species(id: &str) -> &str {
    let id = id.strip_prefix("path:").unwrap_or(id);
    let number = id.trim_start_matches(|c: char| !c.is_ascii_digit());
    let prefix = &id[..id.len() - number.len()];
    let is_kegg = (2..=4).contains(&prefix.len())
        && prefix.bytes().all(|b| b.is_ascii_lowercase())
        && number.len() == 5
        && number.bytes().all(|b| b.is_ascii_digit());
    let is_reactome = prefix.len() == 6 && prefix.starts_with("R-") && prefix.ends_with('-');
    match number.split('.').next() {
        Some(unversioned) if is_kegg || is_reactome => unversioned,
        _ => id,
    }
}
