//! A write: change the facts, then bring the derived data into line, in one transaction.

mod derive;
mod facts;
mod graphs;
mod members;

use std::collections::BTreeMap;
use std::sync::Arc;

use facts::Facts;
use foldhash::{HashMap, HashSet};

use super::codec::{Space, decode, encode};
use super::records::{BodyId, RELATIONS, StepId, code};
use super::snapshot::{Entry, Snapshot, lookup_key};
use crate::error::{Error, Result};
use crate::model::{Lookup, Pathway, Relation, Step};
use crate::monitor::Monitor;

/// What one transaction does to the facts. Removals name things that are stored.
#[derive(Default)]
pub(crate) struct Changes {
    /// No two with one source and id. Each replaces the stored pathway of its source and id.
    pub pathways: Vec<Pathway>,
    /// Reactions in no pathway. They replace the stored ones of their source and id.
    pub loose: Vec<(String, Arc<Step>)>,
    pub lookups: Vec<Lookup>,
    pub remove_pathways: Vec<Entry>,
    /// Sources whose loose reactions go.
    pub remove_loose: Vec<String>,
    pub remove_lookups: Vec<Relation>,
}

/// Applies `changes`, and counts the distinct reactions that it stored for each source.
pub(super) fn apply(state: &mut Snapshot, mut changes: Changes, monitor: &Monitor) -> Result<u64> {
    let tables_changed = write_lookups(state, changes.lookups, &changes.remove_lookups)?;
    let mut facts = Facts::default();
    let (mut added, mut replaced) =
        (Vec::with_capacity(changes.pathways.len()), changes.remove_pathways);
    let was_empty = state.totals.pathways == 0;
    replaced
        .iter()
        .for_each(|old| state.view.delete(Space::Pathway.key().text(&old.source).text(&old.id)));

    changes.pathways.sort_unstable_by(|a, b| (&a.source, &a.id).cmp(&(&b.source, &b.id)));
    let total = changes.pathways.len() as u64;
    for (done, pathway) in changes.pathways.into_iter().enumerate() {
        if done % 1024 == 0 {
            monitor.report("storing", done as u64, total)?;
        }
        check_source(&pathway.source)?;
        check_key("the id", &pathway.id)?;
        if pathway.id == "*" {
            return Err(Error::input(
                "a pathway cannot have the id *, which stands for a whole source",
            ));
        }
        check_key("the organism", pathway.organism.as_deref().unwrap_or("none"))?;
        let row = facts.add_pathway(state, &pathway)?;
        if !was_empty {
            replaced.extend(state.entry(&pathway.source, &pathway.id)?);
        }
        added.push(Entry { source: pathway.source, id: pathway.id, row });
    }
    let row = |entry: &Entry| {
        (Space::Pathway.key().text(&entry.source).text(&entry.id), encode(&entry.row))
    };
    state.view.put_many(added.iter().map(row));
    state.totals.pathways = (state.totals.pathways + total).saturating_sub(replaced.len() as u64);

    let (loose, old_loose) = write_loose(state, &mut facts, changes.loose, &changes.remove_loose)?;
    old_loose.into_iter().try_for_each(|step| facts.release(state, Space::Step, step.0))?;
    for old in &replaced {
        facts.release(state, Space::Body, old.row.body.0)?;
        facts.release(state, Space::Label, old.row.label.0)?;
    }
    let turnover = facts.finish(state);

    let mut stored: BTreeMap<String, (HashSet<BodyId>, Vec<StepId>)> = BTreeMap::new();
    for run in added.chunk_by(|a, b| a.source == b.source) {
        let (bodies, _) = stored.entry(run[0].source.clone()).or_default();
        bodies.extend(run.iter().map(|entry| entry.row.body));
    }
    loose.into_iter().for_each(|(source, step)| stored.entry(source).or_default().1.push(step));
    derive::follow(state, derive::Moves { turnover, added, replaced, tables_changed }, monitor)?;
    state.view.put(Space::Totals.key(), &state.totals);
    stored.into_values().map(|(bodies, loose)| state.count_reactions(bodies, loose)).sum()
}

fn write_lookups(state: &mut Snapshot, mut rows: Vec<Lookup>, remove: &[Relation]) -> Result<bool> {
    let before = state.totals.lookups;
    if !remove.is_empty() {
        for row in state.lookups()?.iter().filter(|row| remove.contains(&row.relation)) {
            state.view.delete(lookup_key(row));
            state.totals.lookups[usize::from(code(&RELATIONS, row.relation))] = 0;
        }
    }
    rows.sort_unstable();
    rows.dedup();
    for row in rows {
        check_key("a lookup table's key", &row.key)?;
        check_key("a lookup table's value", &row.value)?;
        let (key, relation) = (lookup_key(&row), usize::from(code(&RELATIONS, row.relation)));
        if before[relation] == 0 || state.view.bytes(&key)?.is_none() {
            state.view.put_bytes(key, Vec::new());
            state.totals.lookups[relation] += 1;
        }
    }
    Ok(state.totals.lookups != before)
}

/// A reaction in no pathway, with its source.
type Loose = (String, StepId);

/// Returns the loose steps stored, and those that they replace or that are removed.
fn write_loose(
    state: &mut Snapshot,
    facts: &mut Facts,
    loose: Vec<(String, Arc<Step>)>,
    remove: &[String],
) -> Result<(Vec<Loose>, Vec<StepId>)> {
    let mut old = Vec::new();
    for source in remove {
        old.extend(state.loose(Some(source))?.into_iter().map(|(_, step)| step));
        state.view.delete_all(&Space::Loose.key().text(source))?;
    }
    let mut by_id: BTreeMap<(&str, &str), Vec<StepId>> = BTreeMap::new();
    let mut repeats: HashMap<(&str, StepId), usize> = HashMap::default();
    for (source, step) in &loose {
        check_source(source)?;
        check_key("the id", &step.id)?;
        let id = facts.add_step(state, source, step)?;
        let times = repeats.entry((source, id)).or_default();
        *times += 1;
        if *times == 1 {
            by_id.entry((source, &step.id)).or_default().push(id)
        } else {
            old.push(id)
        }
    }
    for ((source, id), steps) in &by_id {
        let key = Space::Loose.key().text(source).text(id);
        if let Some(bytes) = state.view.bytes(&key)? {
            old.extend(decode::<Vec<StepId>>(&bytes)?);
        }
        state.view.put(key, steps);
    }
    let stored = by_id
        .into_iter()
        .flat_map(|((source, _), steps)| steps.into_iter().map(|step| (source.to_owned(), step)));
    Ok((stored.collect(), old))
}

pub(crate) fn check_source(source: &str) -> Result<()> {
    check_key("the source", source)?;
    if source.contains(':') {
        let cause = format!(
            "the source \"{source}\" holds a colon, which stands between a source and an id"
        );
        return Err(Error::input(cause).with_hint("give it a short name such as `ecocyc`"));
    }
    Ok(())
}

fn check_key(what: &str, text: &str) -> Result<()> {
    /// Keys are short in any real file.
    const LONGEST: usize = 1 << 16;
    let fault = match text {
        "" => "is empty",
        _ if text.contains('\0') => "holds a NUL character",
        _ if text.len() > LONGEST => "is longer than 65,536 bytes",
        _ => return Ok(()),
    };
    let start: String = text.chars().take(60).collect();
    Err(Error::input(format!("{what} \"{start}\" {fault}")))
}

impl Snapshot {
    /// How many distinct reactions some bodies and loose steps hold.
    pub fn count_reactions(
        &self,
        bodies: impl IntoIterator<Item = BodyId>,
        loose: Vec<StepId>,
    ) -> Result<u64> {
        let mut steps: HashSet<StepId> = loose.into_iter().collect();
        for body in bodies {
            steps.extend(self.view.require::<Vec<StepId>>(&Space::Body.key().u32(body.0))?);
        }
        let reactions = steps.into_iter().map(|step| Ok(self.step_terms(step)?.reaction));
        Ok(reactions.collect::<Result<HashSet<u64>>>()?.len() as u64)
    }
}
