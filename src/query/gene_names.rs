//! Which genes does typed text mean?

use std::sync::Arc;

use rayon::prelude::*;

use crate::canon::{self, Gene, HUMAN, Reading, Tables};
use crate::error::Result;
use crate::model::Relation;
use crate::store::{GeneMatch, Snapshot};

/// A gene that typed text may mean.
#[derive(Clone)]
pub(crate) struct Meaning {
    pub gene: Gene,
    /// Empty if nothing says.
    pub species: String,
    /// The stored entities that the text names; none if only a gene table knows it.
    pub named: Arc<[GeneMatch]>,
}

/// The genes that a symbol, an old symbol or an id means, in order. A symbol may mean one in each
/// species; those that spell it exactly so come alone, since human `MDM2` is the mouse's `Mdm2`.
pub(crate) fn meanings(store: &Snapshot, text: &str) -> Result<Vec<Meaning>> {
    let meanings = store.memo(&["gene ", text].concat(), || {
        let meanings = look_up(store, text.trim())?;
        let size = meanings.iter().map(|meaning| 128 + 384 * meaning.named.len()).sum();
        Ok((meanings, size))
    })?;
    Ok(Vec::clone(&meanings))
}

/// The same for each name. A long list is looked up on all cores.
pub(super) fn meanings_of_each(store: &Snapshot, names: &[&str]) -> Result<Vec<Vec<Meaning>>> {
    const LONG: usize = 64;
    let meanings = |name: &&str| meanings(store, name);
    if names.len() < LONG {
        return names.iter().map(meanings).collect();
    }
    // Collected in order first, so that the error does not depend on the threads.
    names.par_iter().with_min_len(LONG / 4).map(meanings).collect::<Vec<_>>().into_iter().collect()
}

fn look_up(store: &Snapshot, text: &str) -> Result<Vec<Meaning>> {
    for round in canon::readings(text, store)? {
        let (mut named, mut listed) = (Vec::new(), Vec::new());
        for reading in &round {
            let found = store.genes_read_as(reading)?;
            if let (Reading::Ids(ids), []) = (reading, &found[..]) {
                listed.extend(only_listed(store, ids)?);
            }
            named.extend(found);
        }
        named.sort_by(|a, b| a.gene.key.cmp(&b.gene.key));
        let mut meanings = listed;
        for same in named.chunk_by(|a, b| a.gene.key == b.gene.key) {
            let species = same.iter().map(|found| &found.profile.species).max().cloned();
            let (gene, species) = (same[0].gene.clone(), species.unwrap_or_default());
            meanings.push(Meaning { gene, species, named: same.into() });
        }
        // A box that is only labelled so adds nothing to a gene that has ids.
        keep_if_any(&mut meanings, |meaning| !meaning.gene.key.starts_with("protein/"));
        keep_if_any(&mut meanings, |meaning| meaning.gene.symbol.as_deref() == Some(text));
        if !meanings.is_empty() {
            return Ok(meanings);
        }
    }
    Ok(Vec::new())
}

/// Narrows meanings to one species where they are of several: `species`, or else the human.
pub(crate) fn narrow(meanings: &mut Vec<Meaning>, species: &str) {
    keep_if_any(meanings, |meaning| meaning.species == species);
    keep_if_any(meanings, |meaning| meaning.species == HUMAN);
}

fn keep_if_any(meanings: &mut Vec<Meaning>, is_wanted: impl Fn(&Meaning) -> bool) {
    if meanings.iter().any(&is_wanted) {
        meanings.retain(is_wanted);
    }
}

/// The gene with these ids, if the tables name it though no pathway has it.
fn only_listed(store: &Snapshot, ids: &[String]) -> Result<Option<Meaning>> {
    for id in ids.iter().rev() {
        if let Some(symbol) = store.values(Relation::Symbol, id)?.into_iter().next() {
            let species = store.values(Relation::Species, id)?.first().map(|s| canon::species(s));
            let gene = Gene::new(ids[ids.len() - 1].replace(':', "/"), Some(symbol));
            return Ok(Some(Meaning {
                gene,
                species: species.unwrap_or_default(),
                named: Arc::default(),
            }));
        }
    }
    Ok(None)
}

/// The symbols that a spreadsheet may have turned into this date, if it is one: `2-Sep` was SEPT2.
pub(crate) fn symbols_behind_date(text: &str) -> Option<Vec<String>> {
    /// Each month that starts symbols: its number, its name, and how they start.
    const MONTHS: [(u32, &str, &[&str]); 6] = [
        (2, "feb", &["FEB"]),
        (3, "mar", &["MARCH", "MARC"]),
        (4, "apr", &["APR"]),
        (9, "sep", &["SEPT", "SEP"]),
        (10, "oct", &["OCT"]),
        (12, "dec", &["DEC"]),
    ];
    let lower = text.trim().to_lowercase();
    let date = lower.split([' ', 't']).next().filter(|date| {
        date.len() >= 8 && date.contains(['-', '/']) && !date.contains(char::is_alphabetic)
    });
    let parts: Vec<&str> =
        date.unwrap_or(&lower).split(['-', '/', '.', ' ']).filter(|p| !p.is_empty()).collect();
    let numbers: Vec<u32> = parts.iter().filter_map(|part| part.parse().ok()).collect();
    let named = MONTHS
        .iter()
        .find(|month| parts.iter().any(|part| part.len() <= 9 && part.starts_with(month.1)));
    let days = match (named, parts.len(), &numbers[..]) {
        (Some(month), 2..=3, [day, ..]) if numbers.len() + 1 == parts.len() => {
            vec![(month.0, *day)]
        }
        (None, 3, &[1900..=2100, month, day]) => vec![(month, day)],
        (None, 3, &[a, b, _]) if a.max(b) <= 31 && !lower.contains(' ') || date.is_some() => {
            vec![(a, b), (b, a)]
        }
        _ => return None,
    };
    let symbols = days.into_iter().flat_map(|(month, day)| {
        let starts = MONTHS.iter().filter(move |known| known.0 == month).flat_map(|known| known.2);
        starts.map(move |start| format!("{start}{day}"))
    });
    Some(symbols.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_spotted_in_any_style_and_symbols_are_not() {
        for date in [
            "2-Sep",
            "Sep-02",
            "02.Sep",
            "2024-09-02",
            "2024-09-02 00:00:00",
            "9/2/2024",
            "2-Sep-24",
        ] {
            assert!(symbols_behind_date(date).unwrap().contains(&"SEPT2".to_owned()), "{date}");
        }
        for name in ["SEPT2", "MARCH1", "NKX2-1", "7157", "HLA-A", "2.7.1.1", "decanoate"] {
            assert_eq!(symbols_behind_date(name), None, "{name}");
        }
    }
}
