//! How is it all kept? The only code that knows redb, bincode and the byte layout.
//!
//! From the bottom: [`engine`] is the file, [`block`] and [`view`] make it a checksummed sorted map,
//! [`snapshot`] and [`index`] read records from that, and [`write`] changes them.

mod block;
mod cache;
mod codec;
#[cfg(test)]
mod crash_tests;
mod engine;
mod graph_set;
mod index;
mod networks;
mod records;
mod similarity;
mod snapshot;
#[cfg(test)]
mod tests;
mod upkeep;
mod view;
mod write;

use std::path::Path;
use std::sync::{Arc, PoisonError, RwLock};
use std::time::Duration;

use codec::Key;
use engine::Engine;
pub(crate) use graph_set::{BAND, GraphSet, lanes};
pub(crate) use index::{BandSizes, OrganismMembers, TermStart, organism_key};
pub(crate) use networks::Counts;
pub(crate) use records::{BodyId, GraphId, StepId};
pub(crate) use similarity::{TableAge, TableOrder, TableRow};
use snapshot::{Cache, Totals};
pub(crate) use snapshot::{Entry, Snapshot};
pub(crate) use view::FORMAT;
use view::View;
pub(crate) use write::{Changes, check_source};

use crate::canon::RULES_VERSION;
use crate::error::{Error, ErrorKind, Result};
use crate::monitor::Monitor;

pub(crate) struct Store {
    engine: Engine,
    /// The path as the user gave it.
    name: Option<String>,
    /// What readers of the last commit seen share. It holds no transaction, so it keeps no writer waiting.
    shared: RwLock<Option<(u64, Shared)>>,
}

enum Shared {
    Cache(Totals, Arc<Cache>),
    /// The index of a store that other rules made, rebuilt in memory.
    Rebuilt(Arc<Store>),
}

impl Store {
    pub fn in_memory() -> Result<Self> {
        Ok(Self { engine: Engine::memory()?, name: None, shared: RwLock::default() })
    }

    /// Opens the store at `path`. If there is none, it reads as empty until the first write makes it.
    pub fn open(path: &Path, must_exist: bool) -> Result<Self> {
        let name = Some(path.display().to_string());
        let store = Self { engine: Engine::file(path)?, name, shared: RwLock::default() };
        if store.named(store.engine.read())?.is_none() && must_exist {
            return Err(match path.exists() {
                true => Error::new(ErrorKind::Damaged, "the file is empty, not a pathdb store"),
                false => Error::new(ErrorKind::NotFound, "there is no store here")
                    .with_hint("`pathdb load FILE` makes one; --db or PATHDB_DB names another"),
            }
            .in_file(path.display()));
        }
        Ok(store)
    }

    /// Names the store in an error that is about it.
    pub fn named<T>(&self, result: Result<T>) -> Result<T> {
        use ErrorKind::{Busy, Damaged, Io, NewerFormat, ReadOnly};
        result.map_err(|error| match (&self.name, error.kind()) {
            (Some(name), Busy | Damaged | Io | NewerFormat | ReadOnly) => error.in_file(name),
            _ => error,
        })
    }

    /// The state that the last commit left.
    pub fn snapshot(&self) -> Result<Snapshot> {
        let Some(view) = self.engine.read()? else { return Ok(Snapshot::empty()) };
        let generation = view.head.generation;
        match &*self.shared.read().unwrap_or_else(PoisonError::into_inner) {
            Some((seen, Shared::Cache(totals, cache))) if *seen == generation => {
                return Ok(Snapshot { view, totals: totals.clone(), cache: Arc::clone(cache) });
            }
            Some((seen, Shared::Rebuilt(store))) if *seen == generation => return store.snapshot(),
            _ => {}
        }
        let (snapshot, shared) = if view.head.rules == RULES_VERSION {
            let snapshot = Snapshot::new(view)?;
            let shared = Shared::Cache(snapshot.totals.clone(), Arc::clone(&snapshot.cache));
            (snapshot, shared)
        } else {
            let store = Self::in_memory()?;
            let rebuilt = upkeep::rebuild(&view, &Monitor::new())?;
            store
                .engine
                .write(Duration::ZERO, |view| Ok(std::mem::replace(view, rebuilt.view).head))?;
            (store.snapshot()?, Shared::Rebuilt(Arc::new(store)))
        };
        *self.shared.write().unwrap_or_else(PoisonError::into_inner) = Some((generation, shared));
        Ok(snapshot)
    }

    /// Commits what `change` does to the latest state, all or nothing. With `rebuild`, or if other
    /// rules made the derived data, that is first made anew.
    pub fn write<T>(
        &self,
        how: &Writing<'_>,
        change: impl FnOnce(&mut Snapshot) -> Result<T>,
    ) -> Result<T> {
        self.engine.write(how.wait, |view| {
            let mut state = match how.rebuild || view.head.rules != RULES_VERSION {
                true => upkeep::rebuild(view, how.monitor)?,
                false => Snapshot::new(view.clone())?,
            };
            // A first load then need not ask the file about each of its records.
            if state.totals == Totals::default() && !state.view.has_any(&Key::default())? {
                state.view.clear();
            }
            let outcome = change(&mut state)?;
            how.monitor.report("committing", 0, 0)?;
            *view = state.view;
            Ok(outcome)
        })
    }

    pub fn compact(&self, wait: Duration) -> Result<()> {
        self.engine.write(wait, |view: &mut View| upkeep::repack(view))?;
        self.engine.compact(wait)
    }

    pub fn check_pages(&self) -> Result<()> {
        self.engine.check_pages()
    }

    /// The size of the file in bytes.
    pub fn size(&self) -> Option<u64> {
        self.engine.size()
    }
}

/// How to go about a write.
pub(crate) struct Writing<'a> {
    /// How long to wait for another writer.
    pub wait: Duration,
    pub rebuild: bool,
    pub monitor: &'a Monitor,
}

impl Snapshot {
    /// Changes the facts within a write, and counts the distinct reactions stored.
    pub fn apply(&mut self, changes: Changes, monitor: &Monitor) -> Result<u64> {
        let reactions = write::apply(self, changes, monitor)?;
        self.forget();
        Ok(reactions)
    }
}

/// Decodes `bytes` as a block and as each kind of record, and returns the refusals.
#[cfg(any(test, fuzzing))]
pub(crate) fn fuzz_records(bytes: &[u8]) -> Vec<Error> {
    use codec::decode;
    let sealed = [&block::checksum(&[], bytes).to_le_bytes(), bytes].concat();
    let step = |record: records::StepRecord| {
        let entities = record.entities().iter().map(|_| Arc::default()).collect();
        record.into_step(entities)
    };
    let errors = [
        block::Block::open(Vec::new(), sealed).and_then(|block| block.visit(|_, _| Ok(true))).err(),
        decode::<records::EntityRecord>(bytes)
            .and_then(|record| record.into_entity(Vec::new()))
            .err(),
        decode(bytes).and_then(step).err(),
        decode::<records::Label>(bytes).err(),
        decode::<Totals>(bytes).err(),
        decode::<TableRow>(bytes).err(),
        decode::<Vec<index::Size>>(bytes).err(),
        Entry::read(codec::KeyParts(bytes), bytes).err(),
        index::decode_step_terms(bytes).err(),
        codec::decode_bitmap(bytes).err(),
        networks::decode_network("n", bytes).err(),
        networks::decode_scores("n", bytes).err(),
        networks::decode_clustering(bytes).err(),
    ];
    errors.into_iter().flatten().collect()
}
