//! How is it all kept? The only code that knows redb, bincode and the byte layout.
//!
//! From the bottom: [`engine`] is the file, and [`block`] and [`view`] make it a checksummed sorted map.
//! A [`Snapshot`] reads records from that, and a [`Writer`] changes them.

mod block;
mod cache;
mod codec;
#[cfg(test)]
mod crash_tests;
mod engine;
mod faults;
mod fingerprint;
mod format_1;
mod graph_set;
mod networks;
mod overlay;
mod read;
mod rebuild;
mod records;
mod similarity;
#[cfg(test)]
mod tests;
mod view;
mod write;
mod writer;

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, PoisonError, RwLock};
use std::time::Duration;

use cache::{Cache, DEFAULT_BUDGET, RecentBlocks};
use codec::{Key, Space, damaged};
pub(crate) use engine::Holder;
use engine::{Engine, WriteLock};
use fingerprint::fingerprint;
pub(crate) use graph_set::{BAND, GraphSet, lanes};
pub(crate) use networks::Counts;
use read::Shared;
pub(crate) use read::{
    BandSizes, Entry, GeneMatch, OrganismMembers, Recorded, Snapshot, TermStart, organism_key,
};
pub(crate) use records::{CastId, GraphId, Row, StepId};
pub(crate) use similarity::{TableAge, TableOrder, TableRow};
use view::View;
pub(crate) use write::{Changes, check_source};
pub(crate) use writer::Writer;

use crate::error::{Error, ErrorKind, Result};
use crate::monitor::Monitor;

pub(crate) struct Store {
    engine: Engine,
    /// The path as the user gave it.
    name: Option<String>,
    /// The bytes that decoded records may take.
    budget: AtomicUsize,
    /// The generation of the last commit seen, and what its readers share.
    latest: RwLock<Option<(u64, Latest)>>,
}

enum Latest {
    /// It holds no transaction, so it keeps no writer waiting.
    Current(Arc<Shared>, Arc<RecentBlocks>),
    /// A store of an older format, or one that other rules made, rebuilt beside its file.
    Rebuilt(Box<Snapshot>),
}

/// How to go about a write.
pub(crate) struct Writing<'a> {
    /// How long to wait for another writer.
    pub wait: Duration,
    pub holder: Holder,
    /// Whether to make the derived data anew first.
    pub rebuild: bool,
    pub monitor: &'a Monitor,
}

/// Changes to a store, which nobody sees before they are committed.
pub(crate) struct Draft {
    // It reads through the lock's handle, so it is dropped first.
    writer: Writer,
    lock: WriteLock,
}

impl Store {
    fn new(engine: Engine, name: Option<String>) -> Self {
        Self { engine, name, budget: DEFAULT_BUDGET.into(), latest: RwLock::default() }
    }

    pub fn in_memory() -> Result<Self> {
        Ok(Self::new(Engine::memory()?, None))
    }

    /// Opens the store at `path`. If there is none, it reads as empty until the first write makes it.
    pub fn open(path: &Path, must_exist: bool) -> Result<Self> {
        let store = Self::new(Engine::file(path)?, Some(path.display().to_string()));
        if store.named(store.engine.read())?.is_none() && must_exist {
            return Err(match path.exists() {
                true => Error::new(ErrorKind::Damaged, "the file is empty, not a pathdb store"),
                false => Error::new(ErrorKind::NotFound, "there is no store here")
                    .with_hint("`load` makes one; the `db` option or PATHDB_DB names another"),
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

    fn budget(&self) -> usize {
        self.budget.load(Ordering::Relaxed)
    }

    /// Starts a new cache of this many bytes.
    pub fn set_budget(&self, bytes: usize) {
        self.budget.store(bytes, Ordering::Relaxed);
        *self.latest.write().unwrap_or_else(PoisonError::into_inner) = None;
    }

    /// The state that the last commit left.
    pub fn snapshot(&self) -> Result<Snapshot> {
        let mut view = self.engine.read()?.unwrap_or_else(View::blank);
        let head = view.head;
        match &*self.latest.read().unwrap_or_else(PoisonError::into_inner) {
            Some((seen, Latest::Current(shared, blocks))) if *seen == head.generation => {
                view.recent = Arc::clone(blocks);
                return Ok(Snapshot::new(view, Arc::clone(shared)));
            }
            Some((seen, Latest::Rebuilt(state))) if *seen == head.generation => {
                return Ok(Snapshot::clone(state));
            }
            _ => {}
        }
        let for_blocks = self.budget() / 8;
        let cache = Arc::new(Cache::new(self.budget() - for_blocks));
        let share = |totals| Shared::new(totals, Arc::clone(&cache), Arc::clone(&cache));
        let (state, latest) = if head.is_current() {
            let shared = share(view.get(&Space::Totals.key())?.unwrap_or_default());
            let blocks = Arc::new(RecentBlocks::new(for_blocks));
            view.recent = Arc::clone(&blocks);
            (Snapshot::new(view, Arc::clone(&shared)), Latest::Current(shared, blocks))
        } else {
            let rebuilt = self.rebuild(&view, &Monitor::new())?;
            let mut state = Snapshot::new(rebuilt.view, share(rebuilt.totals));
            state.format = head.format;
            (state.clone(), Latest::Rebuilt(Box::new(state)))
        };
        *self.latest.write().unwrap_or_else(PoisonError::into_inner) =
            Some((head.generation, latest));
        Ok(state)
    }

    pub fn is_outdated(&self) -> Result<bool> {
        Ok(self.engine.read()?.is_some_and(|view| !view.head.is_current()))
    }

    fn rebuild(&self, view: &View, monitor: &Monitor) -> Result<Writer> {
        rebuild::rebuild(view, self.engine.folder(), self.budget(), monitor)
    }

    /// Takes the right to write. A store of an older format, or of other rules, is rebuilt in the
    /// draft, so the commit of its first change migrates it too.
    pub fn begin(&self, how: &Writing<'_>) -> Result<Draft> {
        let lock = self.engine.lock(how.wait, how.holder)?;
        let view = lock.view()?;
        let writer = match how.rebuild || !view.head.is_current() {
            true => apart(|| self.rebuild(&view, how.monitor))?,
            false => Writer::new(view, self.budget())?,
        };
        Ok(Draft { writer, lock })
    }

    /// Commits what `change` does to the latest state, all or nothing.
    pub fn write<T: Send>(
        &self,
        how: &Writing<'_>,
        change: impl FnOnce(&mut Writer) -> Result<T> + Send,
    ) -> Result<T> {
        let mut draft = self.begin(how)?;
        let outcome = draft.change(change)?;
        how.monitor.report("committing", 0, 0)?;
        draft.commit().map(|()| outcome)
    }

    /// Rewrites every block full, without the gaps that removals leave, and shrinks the file.
    pub fn compact(&self, wait: Duration) -> Result<()> {
        let lock = self.engine.lock(wait, Holder::Call)?;
        let mut view = lock.view()?;
        view.rewrites_all = true;
        lock.commit(view)?;
        self.engine.compact(wait)
    }

    /// Reads every page and block, and compares the derived data with a rebuild from the facts.
    pub fn verify(&self, state: &Snapshot, monitor: &Monitor) -> Result<()> {
        monitor.report("checking sums", 0, 0)?;
        self.engine.check_pages()?;
        if let Some(file) = self.engine.read()? {
            file.each(&Key::default(), |_, _| Ok(()))?;
        }
        for (name, _) in state.network_counts()? {
            state.network(&name)?;
        }
        for (name, _) in state.scores_counts()? {
            state.network_scores(&name)?;
        }
        let stored = fingerprint(state)?;
        let rebuilt = fingerprint(&self.rebuild(&state.view, monitor)?.snapshot())?;
        let mut parts = stored.keys().chain(rebuilt.keys());
        match parts.find(|part| stored.get(*part) != rebuilt.get(*part)) {
            Some(part) => Err(damaged(format_args!("its {part} do not match its pathways"))),
            None => Ok(()),
        }
    }

    /// The size of the file in bytes.
    pub fn size(&self) -> Option<u64> {
        self.engine.size()
    }
}

impl Draft {
    /// After an error from `change` that may have written something, the draft must be dropped.
    pub fn change<T: Send>(
        &mut self,
        change: impl FnOnce(&mut Writer) -> Result<T> + Send,
    ) -> Result<T> {
        apart(|| change(&mut self.writer))
    }

    pub fn commit(self) -> Result<()> {
        let (Writer { view, facts, .. }, lock) = (self.writer, self.lock);
        // Freeing a large load's records takes about as long as writing them.
        std::thread::scope(|scope| {
            let freeing = std::thread::Builder::new().spawn_scoped(scope, || drop(facts));
            let committed = lock.commit(view);
            drop(freeing.map(|thread| thread.join()));
            committed
        })
    }
}

/// Runs work that holds the right to write on threads of its own.
///
/// In a shared pool it could deadlock. A thread that waits for its own tasks takes up others, and one
/// of those may ask for the right that this very thread holds; and the rest may all be waiting for it.
pub(crate) fn apart<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads()).build();
    let pool =
        pool.map_err(|error| Error::new(ErrorKind::Io, format!("no thread can start: {error}")))?;
    if rayon::current_thread_index().is_none() {
        return pool.install(work);
    }
    // A worker that called `install` itself would take up its own pool's tasks meanwhile.
    let outcome = std::thread::scope(|scope| scope.spawn(|| pool.install(work)).join());
    outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Decodes `bytes` as a block and as each kind of record, and returns the refusals.
#[cfg(any(test, fuzzing))]
pub(crate) fn fuzz_records(bytes: &[u8]) -> Vec<Error> {
    use codec::decode;
    let sealed = [&block::checksum(&[], bytes).to_le_bytes(), bytes].concat();
    let step = |record: records::StepRecord| record.into_step(&mut |_| Ok(Arc::default()));
    let errors = [
        block::Block::open(Vec::new(), sealed).err(),
        decode::<records::CastRecord>(bytes).err(),
        decode::<records::Body>(bytes).err(),
        codec::decode_ascending(bytes).err(),
        decode::<records::EntityRecord>(bytes)
            .and_then(|record| record.into_entity(Vec::new()))
            .err(),
        decode(bytes).and_then(step).err(),
        decode::<records::Label>(bytes).err(),
        decode::<read::Totals>(bytes).err(),
        decode::<TableRow>(bytes).err(),
        decode::<Vec<read::Size>>(bytes).err(),
        Entry::read(codec::KeyParts(bytes), bytes).err(),
        read::decode_step_terms(bytes).err(),
        codec::decode_bitmap(bytes).err(),
        networks::decode_network("n", bytes).err(),
        networks::decode_scores("n", bytes).err(),
        networks::decode_clustering(bytes).err(),
    ];
    errors.into_iter().flatten().collect()
}
