//! The store's compounds, and why two entities are one or are not.

use super::Database;
use super::why::{Compound, CompoundRecord, Reason, Why};
use crate::canon::{Identities, Link, Profile};
use crate::error::{Error, ErrorKind, Result};
use crate::model::EntityKind;
use crate::query::unknown_compound;
use crate::store::Snapshot;

impl Database {
    /// The compounds that have `text` in a name or an id, in any case; those with the most records first.
    pub fn compounds(&self, text: &str) -> Result<Vec<Compound>> {
        let text = text.to_lowercase();
        self.read(|state| {
            let identities = &state.all_compounds()?;
            let has_text = |record: &CompoundRecord| {
                [&record.id, &record.name].iter().any(|s| s.to_lowercase().contains(&text))
            };
            let all = (0..identities.len()).map(|group| compound(identities, group));
            let mut found: Vec<Compound> =
                all.filter(|compound| compound.records.iter().any(has_text)).collect();
            found.sort_by_key(|compound| std::cmp::Reverse(compound.records.len()));
            Ok(found)
        })
    }

    /// Says why two compounds, or two genes, are one or are not. Each is a name, an id,
    /// `source:id`, a key or a structure.
    pub fn why(&self, a: &str, b: &str) -> Result<Why> {
        self.read(|state| {
            let ids = [a, b].map(|text| text.split_once(':').map_or(text, |(_, id)| id));
            let identities = &state.explained_compounds(&[a, b, ids[0], ids[1]])?;
            let typed = [a, b];
            let [(a, a_groups), (b, b_groups)] = typed.map(|text| {
                // A source's own id may be filed under the catalogue that it comes from.
                let id = text.split_once(':').filter(|(source, _)| {
                    state.source_graphs(source).is_ok_and(|graphs| graphs.len > 0)
                });
                let spellings = [text].into_iter().chain(id.map(|(_, id)| id));
                spellings
                    .map(|text| (text, identities.find(text)))
                    .find(|(_, groups)| !groups.is_empty())
                    .unwrap_or((text, Vec::new()))
            });
            let are_compounds = !a_groups.is_empty() && !b_groups.is_empty();
            if let Some(why) = super::why_genes::explain(state, typed, are_compounds)? {
                return Ok(why);
            }
            let (x, y) =
                (only(state, identities, a, &a_groups)?, only(state, identities, b, &b_groups)?);
            let links = if x == y { identities.joins(x, a, b) } else { identities.refusals(x, y) };
            let mut reasons: Vec<Reason> =
                links.into_iter().map(|link| reason(identities, link)).collect();
            reasons.dedup();
            Ok(Why {
                kind: EntityKind::Compound,
                same: x == y,
                a: compound(identities, x),
                b: compound(identities, y),
                reasons,
            })
        })
    }
}

/// The one compound among the `groups` that `text` names.
fn only(state: &Snapshot, identities: &Identities, text: &str, groups: &[usize]) -> Result<usize> {
    let line =
        |&group: &usize| format!("{}  {}", identities.identity(group).key, identities.name(group));
    match groups {
        [group] => Ok(*group),
        [] => Err(Error::new(ErrorKind::NotFound, unknown_compound(state, text)?.message)),
        _ => {
            let cause =
                format!("\"{text}\" could be any of {} compounds; give its key", groups.len());
            let listing: Vec<String> = groups.iter().take(8).map(line).collect();
            Err(Error::new(ErrorKind::Ambiguous, cause).with_hint(listing.join("\n")))
        }
    }
}

fn record(profile: &Profile) -> CompoundRecord {
    CompoundRecord {
        origin: profile.scope.clone(),
        id: profile.id.clone(),
        name: profile.name.clone(),
    }
}

fn compound(identities: &Identities, group: usize) -> Compound {
    let mut records: Vec<CompoundRecord> = identities.members(group).map(record).collect();
    records.dedup();
    Compound { key: identities.identity(group).key.clone(), records }
}

fn reason(identities: &Identities, link: &Link) -> Reason {
    let [a, b] = [link.a, link.b].map(|profile| record(identities.profile(profile)));
    Reason {
        a,
        b,
        evidence: link.evidence.name().to_owned(),
        shared: link.alias.clone(),
        refusal: link.refusal.clone(),
    }
}
