//! Writes and removes the rows of pathways and of loose reactions, with the records behind them.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::encode::Encoder;
use super::intern::{Delta, check_key};
use super::newcomers::Newcomers;
use crate::error::{Error, Result};
use crate::model::{Lookup, Pathway, Relation, Step};
use crate::monitor::Monitor;
use crate::store::codec::{Key, Space, decode, encode};
use crate::store::read::Entry;
use crate::store::records::{LooseRecord, StepId};
use crate::store::writer::Writer;

/// What one change does to the facts. Removals name things that are stored, and come first.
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

/// What the sources list now and did not, and the other way round. A replacement is both.
#[derive(Default)]
pub(super) struct Listed {
    /// In order of source, then id.
    pub added: Vec<Entry>,
    pub removed: Vec<Entry>,
    /// Loose reactions, each with its source.
    pub added_loose: Vec<(String, StepId)>,
    pub removed_loose: Vec<(String, StepId)>,
}

fn row_key(entry: &Entry) -> Key {
    Space::Pathway.key().text(&entry.source).text(&entry.id)
}

/// All that comes is interned before anything is released, so that a record which stays keeps its number.
pub(super) fn write(
    writer: &mut Writer,
    changes: Changes,
    newcomers: &Newcomers<'_, '_>,
    monitor: &Monitor,
) -> Result<(Listed, Delta)> {
    let Changes { mut pathways, loose, remove_pathways, remove_loose, .. } = changes;
    let mut listed = Listed { removed: remove_pathways, ..Listed::default() };
    listed.removed.iter().for_each(|old| writer.view.delete(row_key(old)));

    let (mut encoder, total) = (Encoder::default(), pathways.len() as u64);
    pathways.sort_unstable_by(|a, b| (&a.source, &a.id).cmp(&(&b.source, &b.id)));
    listed.added.reserve(pathways.len());
    for (done, pathway) in (0..).zip(pathways) {
        if done % 1024 == 0 {
            monitor.report("storing", done, total)?;
        }
        check(&pathway)?;
        let row = encoder.pathway(writer, &pathway)?;
        newcomers.offer(&mut encoder.new_entities);
        let entry = Entry { source: pathway.source, id: pathway.id, row };
        if writer.totals.pathways > 0
            && let Some(row) = writer.view.get(&row_key(&entry))?
        {
            listed.removed.push(Entry { row, ..entry.clone() });
        }
        listed.added.push(entry);
    }
    writer.view.put_many(listed.added.iter().map(|entry| (row_key(entry), encode(&entry.row))));
    writer.totals.pathways =
        (writer.totals.pathways + total).saturating_sub(listed.removed.len() as u64);

    let old_loose =
        write_loose(writer, &mut encoder, &loose, &remove_loose, newcomers, &mut listed)?;
    newcomers.take(std::mem::take(&mut encoder.new_entities));
    newcomers.free((loose, std::mem::take(&mut encoder.seen)));
    let mut interner = encoder.interner;
    let old_rows = listed.removed.iter().flat_map(|old| old.row.references());
    for (space, id) in old_loose.iter().flat_map(references).chain(old_rows) {
        interner.release(writer, space, id)?;
    }
    Ok((listed, interner.finish(writer)))
}

/// The records that a loose reaction keeps alive.
fn references((step, parts): &LooseRecord) -> impl Iterator<Item = (Space, u32)> {
    let actors = parts.iter().flat_map(|(_, actors)| actors.entities());
    [(Space::Step, step.0)].into_iter().chain(actors.map(|entity| (Space::Entity, entity.0)))
}

/// Returns the loose reactions that are replaced or removed.
fn write_loose(
    writer: &mut Writer,
    encoder: &mut Encoder,
    loose: &[(String, Arc<Step>)],
    remove: &[String],
    newcomers: &Newcomers<'_, '_>,
    listed: &mut Listed,
) -> Result<Vec<LooseRecord>> {
    let mut old: Vec<(&str, Vec<LooseRecord>)> = Vec::new();
    for source in remove {
        let all = Space::Loose.key().text(source);
        old.push((source, writer.view.collect(&all, |_, steps| decode::<Vec<_>>(steps))?.concat()));
        writer.view.delete_all(&all)?;
    }
    let mut by_id: BTreeMap<(&str, &str), Vec<LooseRecord>> = BTreeMap::new();
    let mut seen = foldhash::HashSet::default();
    for (source, step) in loose {
        check_source(source)?;
        check_key("the id", &step.id)?;
        let record = encoder.loose(writer, source, step)?;
        newcomers.offer(&mut encoder.new_entities);
        if seen.insert((source, record.clone())) {
            references(&record).for_each(|(space, id)| encoder.interner.refer(space, id));
            listed.added_loose.push((source.clone(), record.0));
            by_id.entry((source, &step.id)).or_default().push(record);
        }
    }
    for ((source, id), steps) in by_id {
        let key = Space::Loose.key().text(source).text(id);
        old.extend(writer.view.get(&key)?.map(|steps| (source, steps)));
        writer.view.put(key, &steps);
    }
    for (source, steps) in &old {
        listed.removed_loose.extend(steps.iter().map(|step| (source.to_string(), step.0)));
    }
    Ok(old.into_iter().flat_map(|(_, steps)| steps).collect())
}

fn check(pathway: &Pathway) -> Result<()> {
    check_source(&pathway.source)?;
    check_key("the id", &pathway.id)?;
    if pathway.id == "*" {
        return Err(Error::input(
            "a pathway cannot have the id *, which stands for a whole source",
        ));
    }
    check_key("the organism", pathway.organism.as_deref().unwrap_or("none"))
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
