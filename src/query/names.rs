//! Finds stored pathways and categories by what the user calls them, and suggests what they may have meant.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::scope;
use crate::canon::nearest;
use crate::error::{Error, ErrorKind, Result};
use crate::model::Address;
use crate::store::{Entry, Snapshot};

/// How many candidates a message lists.
const LISTED: usize = 8;

/// A source as the store spells it.
pub(crate) fn resolve_source(store: &Snapshot, name: &str) -> Result<String> {
    scope::source(store, name).map(|(source, _)| source)
}

/// Fails unless a source has exactly this name.
pub(crate) fn exact_source(store: &Snapshot, name: &str) -> Result<()> {
    match resolve_source(store, name)? {
        found if found == name => Ok(()),
        found => {
            Err(Error::new(ErrorKind::NotFound, format!("the store has no source \"{name}\""))
                .with_hint(format!("did you mean: {found}?")))
        }
    }
}

pub(super) fn at_address(store: &Snapshot, address: &Address) -> Result<Entry> {
    match store.entry(&address.source, &address.id)? {
        Some(entry) => Ok(entry),
        None => Err(not_found(store, None, &address.id, &address.to_string())?),
    }
}

/// The pathway with exactly this address, or else the only one with exactly this id or name.
pub(crate) fn exact_name(store: &Snapshot, text: &str) -> Result<Entry> {
    let entry = resolve_name(store, text)?;
    let is_exact = match text.split_once(':') {
        Some((source, id)) if source.eq_ignore_ascii_case(&entry.source) => {
            entry.address() == (source, id)
        }
        _ => entry.id == text || store.name(&entry)? == text,
    };
    if !is_exact {
        let cause = format!("no stored pathway is called exactly \"{text}\"");
        let hint = format!("did you mean:\n{}", listing(store, &[entry])?);
        return Err(Error::new(ErrorKind::NotFound, cause).with_hint(hint));
    }
    Ok(entry)
}

/// The one pathway that `source:id`, `source:name`, an id, a name or a synonym means.
pub(crate) fn resolve_name(store: &Snapshot, text: &str) -> Result<Entry> {
    let mut within = None;
    if let Some((source, id)) = text.split_once(':') {
        if let Some(entry) = store.entry(source, id)? {
            return Ok(entry);
        }
        within = resolve_source(store, source).ok().map(|source| (source, id));
    }
    let (source, name) =
        within.as_ref().map_or((None, text), |(source, id)| (Some(source.as_str()), *id));
    let mut found = Vec::new();
    for source in source.map_or_else(|| store.sources(), |source| Ok(vec![source.to_owned()]))? {
        found.extend(store.entry(&source, name)?);
    }
    if found.is_empty() {
        found = called(store, source, name)?;
    }
    match found.len() {
        1 => Ok(found.swap_remove(0)),
        0 => Err(not_found(store, source, name, text)?),
        count => {
            let more = if count > LISTED {
                format!("\nand {} more", count - LISTED)
            } else {
                String::new()
            };
            Err(Error::new(
                ErrorKind::Ambiguous,
                format!("\"{text}\" could be any of {count} pathways"),
            )
            .with_hint(listing(store, &found)? + &more))
        }
    }
}

/// The pathways with this id or name in any case, or else those with this synonym.
fn called(store: &Snapshot, source: Option<&str>, name: &str) -> Result<Vec<Entry>> {
    let wanted = name.trim().to_lowercase();
    let is_wanted = |text: &String| text.len() == wanted.len() && text.to_lowercase() == wanted;
    let (mut by_name, mut by_synonym) = (Vec::new(), Vec::new());
    let mut labels = HashMap::default();
    store.scan_entries(source, |entry| {
        let (is_name, is_synonym) = match labels.get(&entry.row.label) {
            Some(&known) => known,
            None => {
                let label = store.label(entry.row.label)?;
                let matches =
                    (label.name.iter().any(is_wanted), label.synonyms.iter().any(is_wanted));
                *labels.entry(entry.row.label).or_insert(matches)
            }
        };
        if is_name || is_wanted(&entry.id) {
            by_name.push(entry);
        } else if is_synonym {
            by_synonym.push(entry);
        }
        Ok(true)
    })?;
    Ok(if by_name.is_empty() { by_synonym } else { by_name })
}

fn not_found(store: &Snapshot, source: Option<&str>, name: &str, text: &str) -> Result<Error> {
    /// Comparing spellings is slow, so a huge store suggests from its first pathways only.
    const MOST_COMPARED: usize = 30_000;
    let mut entries = Vec::new();
    store.scan_entries(source, |entry| {
        entries.push((store.name(&entry)?, entry));
        Ok(entries.len() < MOST_COMPARED)
    })?;
    // What stands before a colon may be a misspelt source.
    let name =
        if source.is_none() { name.split_once(':').map_or(name, |(_, id)| id) } else { name };
    let spellings = entries
        .iter()
        .enumerate()
        .flat_map(|(at, (name, entry))| [(&entry.id[..], at), (&name[..], at)]);
    let near: Vec<Entry> =
        nearest(name, spellings, 5).into_iter().map(|at| entries[at].1.clone()).collect();
    let is_like_a_path =
        text.contains(['/', '\\']) || text.rsplit_once('.').is_some_and(|(_, end)| end.len() <= 4);
    let nor = if is_like_a_path { ", and no file has that name" } else { "" };
    let hint = match (entries.is_empty(), near.is_empty()) {
        (true, _) => "the store holds no pathways yet".to_owned(),
        (_, true) => "`list` shows the pathways that have a word in their name".to_owned(),
        _ => format!("did you mean:\n{}", listing(store, &near)?),
    };
    Ok(Error::new(ErrorKind::NotFound, format!("no stored pathway is called \"{text}\"{nor}"))
        .with_hint(hint))
}

fn listing(store: &Snapshot, entries: &[Entry]) -> Result<String> {
    let line = |entry: &Entry| Ok(format!("{}:{}  {}", entry.source, entry.id, store.name(entry)?));
    Ok(entries.iter().take(LISTED).map(line).collect::<Result<Vec<_>>>()?.join("\n"))
}

/// Picks pathways by category: `1.1`, `carbohydrate metabolism` or both together.
pub(super) struct CategoryPicker<'a> {
    wanted: &'a str,
    seen: BTreeSet<String>,
    has_picked: bool,
}

impl<'a> CategoryPicker<'a> {
    pub fn new(wanted: &'a str) -> Self {
        Self { wanted: wanted.trim(), seen: BTreeSet::new(), has_picked: false }
    }

    pub fn picks(&mut self, categories: Vec<String>) -> bool {
        let is_picked = categories.iter().any(|category| {
            let numbered = category
                .split_once(' ')
                .filter(|_| category.starts_with(|c: char| c.is_ascii_digit()));
            let mut spellings = numbered
                .into_iter()
                .flat_map(|(number, name)| [number, name])
                .chain([&category[..]]);
            spellings.any(|spelling| spelling.eq_ignore_ascii_case(self.wanted))
        });
        self.seen.extend(categories);
        self.has_picked |= is_picked;
        is_picked
    }

    /// Fails if nothing was picked from `place`.
    pub fn finish(self, place: &str) -> Result<()> {
        if self.has_picked {
            return Ok(());
        }
        let seen = || self.seen.iter().map(String::as_str);
        let near = nearest(self.wanted, seen().map(|category| (category, category)), LISTED);
        let hint = match (self.seen.is_empty(), near.is_empty()) {
            (true, _) => {
                "its pathways have no categories; for KEGG maps, load the BRITE list br08901 \
                          (https://rest.kegg.jp/get/br:br08901)"
                    .to_owned()
            }
            (_, true) => format!(
                "its categories include:\n{}",
                seen().take(2 * LISTED).collect::<Vec<_>>().join("\n")
            ),
            _ => format!("did you mean:\n{}", near.join("\n")),
        };
        let cause = format!("{place} has no pathway in the category \"{}\"", self.wanted);
        Err(Error::new(ErrorKind::NotFound, cause).with_hint(hint))
    }
}
