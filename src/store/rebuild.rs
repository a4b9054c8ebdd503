//! Builds a store anew from another's facts: for `reindex`, for `verify`, and to migrate a format.
//!
//! It goes in batches, each applied as a load would be and then put aside in a temporary file, so
//! that memory does not grow with the store.

use std::path::Path;
use std::sync::Arc;

use super::cache::Cache;
use super::codec::{Key, KeyParts, Space, decode};
use super::format_1;
use super::read::{Entry, Shared, Snapshot, Totals, read_lookup};
use super::view::View;
use super::write::Changes;
use super::writer::Writer;
use crate::error::Result;
use crate::monitor::Monitor;

/// The facts that no other record refers to by number, and that a rebuild copies as they are.
const COPIED: [Space; 4] =
    [Space::TableOrder, Space::Network, Space::NetworkScores, Space::NetworkClustering];

/// About how many bytes of decoded facts make a batch.
const BATCH: usize = if cfg!(test) { 4 << 10 } else { 96 << 20 };

/// The store that loading `old`'s facts would give. It reads none of `old`'s derived data.
///
/// Without a `folder` to put batches aside in, they stay in memory.
pub(super) fn rebuild(
    old: &View,
    folder: Option<&Path>,
    budget: usize,
    monitor: &Monitor,
) -> Result<Writer> {
    let budget = budget.min(256 << 20);
    let cache = Arc::new(Cache::new(budget / 2));
    let facts =
        Snapshot::new(old.clone(), Shared::new(Totals::default(), Arc::clone(&cache), cache));
    let mut batch = Batch {
        writer: Writer::blank(budget),
        changes: Changes::default(),
        size: 0,
        folder,
        monitor,
    };
    for space in COPIED {
        old.each(&space.key(), |rest, value| {
            batch.writer.view.put_bytes(space.key().bytes(rest.0), value.to_vec());
            batch.grow(value.len()).map(drop)
        })?;
    }
    // The tables come first, so that no entity is derived twice.
    for space in [Space::Lookup, Space::Ruling] {
        old.each(&space.key(), |key, _| {
            batch.changes.lookups.push(read_lookup(key)?);
            batch.grow(256).map(drop)
        })?;
    }

    let mut reader = (old.head.format == 1).then(|| format_1::Reader::new(old));
    // A step costs memory when it is first met in a batch, and little when it is shared.
    let (mut seen, mut done) = (foldhash::HashSet::default(), 0);
    old.each(&Space::Pathway.key(), |key, row| {
        if done % 1024 == 0 {
            monitor.report("rebuilding", done, 0)?;
        }
        done += 1;
        let pathway = match &mut reader {
            Some(reader) => {
                let mut key = KeyParts(key.0);
                reader.pathway(key.text()?, key.text()?, row)?
            }
            None => facts.pathway(&Entry::read(key, row)?)?,
        };
        let new_steps = pathway.steps.iter().filter(|step| seen.insert(Arc::as_ptr(step))).count();
        let size = 512 + 2048 * (new_steps + pathway.members.len());
        batch.changes.pathways.push(pathway);
        if batch.grow(size)? {
            seen.clear();
            reader = reader.as_ref().map(|_| format_1::Reader::new(old));
        }
        Ok(())
    })?;
    old.each(&Space::Loose.key(), |mut key, value| {
        let source = key.text()?;
        let steps = match &mut reader {
            Some(reader) => reader.steps(decode(value)?)?,
            None => facts.loose_steps(value)?,
        };
        let size = 2048 * steps.len();
        batch.changes.loose.extend(steps.into_iter().map(|step| (source.to_owned(), step)));
        if batch.grow(size)? {
            reader = reader.as_ref().map(|_| format_1::Reader::new(old));
        }
        Ok(())
    })?;
    if old.has_any(&Key::default())? {
        batch.writer.apply(batch.changes, monitor)?;
    }
    Ok(batch.writer)
}

struct Batch<'a> {
    writer: Writer,
    changes: Changes,
    size: usize,
    folder: Option<&'a Path>,
    monitor: &'a Monitor,
}

impl Batch<'_> {
    /// Counts what was added, and says whether that ended the batch.
    fn grow(&mut self, bytes: usize) -> Result<bool> {
        self.size += bytes;
        if self.size < BATCH {
            return Ok(false);
        }
        self.size = 0;
        self.writer.apply(std::mem::take(&mut self.changes), &self.monitor.silent())?;
        if let Some(folder) = self.folder {
            self.writer.view.spill(folder)?;
        }
        Ok(true)
    }
}
