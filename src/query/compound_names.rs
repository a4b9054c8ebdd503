//! Which compounds does typed text mean, and what may a misspelt name have been?

use crate::canon::{Identity, NodeId, nearest, normalise};
use crate::error::{Result, Warning};
use crate::store::Snapshot;

/// A stored compound that typed text may mean.
pub(super) struct Meaning {
    pub identity: Identity,
    pub name: String,
    /// Whether the text states a configuration that the compound is not known to have.
    is_in_doubt: bool,
}

/// What to say of the meanings of `text`, if they may be other stereoisomers.
pub(super) fn doubt(text: &str, meanings: &[Meaning]) -> Option<Warning> {
    let name = &meanings.iter().find(|meaning| meaning.is_in_doubt)?.name;
    Some(Warning::new(format!("\"{text}\" is taken as {name}, which may be another stereoisomer")))
}

/// The stored compounds that typed text may mean. A name such as glucose may be that of a class which
/// no step converts; it then stands for its forms that steps do convert.
pub(super) fn meanings(store: &Snapshot, text: &str) -> Result<Vec<Meaning>> {
    let identities = store.compounds_like(text)?;
    let in_terms = |groups: &[usize]| -> Result<Vec<usize>> {
        let mut kept = Vec::new();
        for &group in groups {
            if store.has_terms(NodeId::of(&identities.identity(group).key))? {
                kept.push(group);
            }
        }
        Ok(kept)
    };
    let mut named = identities.find(text);
    let is_in_doubt = named.is_empty();
    if is_in_doubt {
        named = identities.find_in_doubt(text);
    }
    let mut found = in_terms(&named)?;
    if found.is_empty() && !named.is_empty() {
        found = in_terms(&identities.find_loosely(text))?;
    }
    let meaning = |group| Meaning {
        identity: identities.identity(group).clone(),
        name: identities.name(group).to_owned(),
        is_in_doubt,
    };
    Ok(if found.is_empty() { named } else { found }.into_iter().map(meaning).collect())
}

/// The stored names nearest to text that names nothing.
fn suggestions(store: &Snapshot, text: &str) -> Result<Vec<String>> {
    /// Comparing spellings is slow, so only those that share the most pairs of letters are compared.
    const COMPARED: usize = 48;
    let text = normalise(text);
    let pair = |pair: &[u8]| usize::from(pair[0] & 63) << 6 | usize::from(pair[1] & 63);
    let mut typed = [false; 1 << 12];
    text.as_bytes().windows(2).for_each(|letters| typed[pair(letters)] = true);
    let mut likely: Vec<(i64, String, String)> = Vec::new();
    let mut floor = 0;
    store.scan_names("", |spelling, name| {
        let shared = spelling.as_bytes().windows(2).filter(|letters| typed[pair(letters)]).count();
        let promise = 8 * shared.min(text.len()) as i64
            - 2 * spelling.len().abs_diff(text.len()).min(4 * text.len()) as i64 / 3;
        if promise > floor {
            likely.push((promise, spelling.to_owned(), name.to_owned()));
            if likely.len() == 2 * COMPARED {
                likely.sort_by_key(|candidate| -candidate.0);
                likely.truncate(COMPARED);
                floor = likely[COMPARED - 1].0;
            }
        }
        true
    })?;
    let candidates = likely.iter().map(|(_, spelling, name)| (&spelling[..], name));
    Ok(nearest(&text, candidates, 3).into_iter().cloned().collect())
}

pub(crate) fn unknown_compound(store: &Snapshot, name: &str) -> Result<Warning> {
    let near = suggestions(store, name)?;
    let nearest =
        if near.is_empty() { String::new() } else { format!("; nearest: {}", near.join(", ")) };
    Ok(Warning::new(format!("no stored compound is called \"{name}\"{nearest}")))
}

/// Says which names are new to the store: a few may be misspelt, and get the nearest names.
pub(super) fn unknown_compounds(store: &Snapshot, names: &[&str]) -> Result<Vec<Warning>> {
    match names {
        [first, _, _, _, ..] => Ok(vec![Warning::new(format!(
            "{} of the query's compounds are not in the store, such as {first}",
            names.len()
        ))]),
        few => few.iter().map(|name| unknown_compound(store, name)).collect(),
    }
}
