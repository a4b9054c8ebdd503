//! Why two genes are one, or are not.

use super::why::{Compound, CompoundRecord, Reason, Why};
use crate::canon::{GeneProfile, Tables};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{EntityKind, Relation};
use crate::query::GENE_TABLE_ADVICE;
use crate::query::gene_names::{Meaning, meanings, narrow};
use crate::store::Snapshot;

/// The answer if both texts name genes. If they name compounds as well, the genes must have ids.
pub(super) fn explain(
    state: &Snapshot,
    texts: [&str; 2],
    are_compounds: bool,
) -> Result<Option<Why>> {
    let mut both = [meanings(state, texts[0])?, meanings(state, texts[1])?];
    let has_ids =
        |own: &Vec<Meaning>| own.iter().any(|meaning| !meaning.gene.key.starts_with("protein/"));
    let is_in_capitals = |text: &&str| !text.contains(char::is_lowercase);
    if are_compounds && !(both.iter().all(has_ids) && texts.iter().all(is_in_capitals)) {
        return Ok(None);
    }
    match both.each_ref().map(Vec::is_empty) {
        [false, false] => {}
        [true, true] => return Ok(None),
        [is_first, _] if both.iter().any(has_ids) => {
            let text = texts[usize::from(!is_first)];
            let error =
                Error::new(ErrorKind::NotFound, format!("no stored gene is called \"{text}\""));
            return Err(if state.has(Relation::Gene) {
                error
            } else {
                error.with_hint(GENE_TABLE_ADVICE)
            });
        }
        _ => return Ok(None),
    }
    for (own, other) in [(0, 1), (1, 0)] {
        let species = match &both[other][..] {
            [only] => only.species.clone(),
            _ => String::new(),
        };
        narrow(&mut both[own], &species);
    }
    let [a, b] = [only(texts[0], &both[0])?, only(texts[1], &both[1])?];
    let same = a.gene.key == b.gene.key;
    let [(x, ours), (y, theirs)] = [describe(state, a, texts[0])?, describe(state, b, texts[1])?];
    let mut reasons = Vec::new();
    if let (Some(first), Some(second)) = (named(a, texts[0]), named(b, texts[1])) {
        let shared_id = first.ids.iter().find(|id| second.ids.contains(id)).filter(|_| same);
        let symbols = [a, b].map(|meaning| meaning.gene.symbol.as_deref().unwrap_or(""));
        let shared = match shared_id {
            Some(id) => Some(("identifier", id.as_str())),
            None if symbols[0].is_empty() || !symbols[0].eq_ignore_ascii_case(symbols[1]) => None,
            None => Some(("symbol", symbols[0])),
        };
        let refusal = match (a.species.as_str(), b.species.as_str()) {
            _ if same => None,
            (x, y) if x == y || x.is_empty() || y.is_empty() => {
                Some("they have different ids".into())
            }
            (x, y) => Some(format!(
                "one is of {x} and the other of {y}: orthologues are similar, not the same"
            )),
        };
        reasons.extend(shared.map(|(evidence, shared)| Reason {
            a: record(first),
            b: record(second),
            evidence: evidence.to_owned(),
            shared: shared.to_owned(),
            refusal,
        }));
    }
    // What no record cites itself was led to the gene by a table.
    for (is_cited, text, gene) in [(ours, texts[0], &x), (theirs, texts[1], &y)] {
        if same && !is_cited {
            let typed =
                CompoundRecord { origin: "typed".into(), id: text.into(), name: text.into() };
            reasons.push(Reason {
                b: gene.records.first().unwrap_or(&typed).clone(),
                a: typed,
                evidence: "row of a gene table".to_owned(),
                shared: gene.key.clone(),
                refusal: None,
            });
        }
    }
    reasons.retain(|reason| reason.a != reason.b || reason.a.origin == "typed");
    Ok(Some(Why { kind: EntityKind::Protein, same, a: x, b: y, reasons }))
}

fn only<'a>(text: &str, meanings: &'a [Meaning]) -> Result<&'a Meaning> {
    let [only] = meanings else {
        let line = |meaning: &Meaning| {
            let symbol = meaning.gene.symbol.as_deref().unwrap_or("");
            format!("{}  {symbol}  {}", meaning.gene.key, meaning.species)
        };
        let cause = format!("\"{text}\" could be any of {} genes; give its key", meanings.len());
        let listing = Vec::from_iter(meanings.iter().take(8).map(line));
        return Err(Error::new(ErrorKind::Ambiguous, cause).with_hint(listing.join("\n")));
    };
    Ok(only)
}

/// Whether a record shows the typed text itself.
fn cites(profile: &GeneProfile, text: &str) -> bool {
    let end = text.rsplit([':', '/']).next().unwrap_or(text);
    profile.name.eq_ignore_ascii_case(text)
        || profile.ids.first().is_some_and(|id| id.ends_with(&format!(":{end}")))
}

/// The record that the text names most directly.
fn named<'a>(meaning: &'a Meaning, text: &str) -> Option<&'a GeneProfile> {
    meaning.named.iter().map(|found| &found.profile).min_by_key(|profile| !cites(profile, text))
}

/// The gene with its records, and whether any shows the typed text.
fn describe(state: &Snapshot, meaning: &Meaning, text: &str) -> Result<(Compound, bool)> {
    let all = meaning
        .named
        .first()
        .map(|found| state.gene_records(found))
        .transpose()?
        .unwrap_or_default();
    let mut records = Vec::from_iter(all.iter().map(|found| record(&found.profile)));
    records.dedup();
    let is_cited =
        all.iter().any(|found| cites(&found.profile, text)) || !state.has(Relation::Gene);
    Ok((Compound { key: meaning.gene.key.clone(), records }, is_cited))
}

fn record(profile: &GeneProfile) -> CompoundRecord {
    CompoundRecord {
        origin: profile.scope.clone(),
        id: profile.id.clone(),
        name: profile.name.clone(),
    }
}
