//! The redb file: opening, locking, creating, committing and compacting it.
//!
//! A store is read through a read-only handle. Each write opens a writable one and closes it again,
//! so an idle program never keeps another from writing, and a file at rest is cleanly closed.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, RwLock};
use std::time::{Duration, Instant, SystemTime};

use redb::backends::{FileBackend, InMemoryBackend};
use redb::{CompactionMode, ConcurrencyMode, ReadOnlyDatabase, StorageBackend};

use super::faults::{guarded, not_a_store, poisoned, translate};
use super::view::View;
use crate::error::{Error, ErrorKind, Result};
use crate::panics::contain;

/// redb's own page cache. Blocks are cached above it, and pages that it reuses need no new memory.
const PAGE_CACHE: usize = 2 << 20;

/// How long a reader waits for a writer that is recovering the file.
const RECOVERY_WAIT: Duration = Duration::from_secs(10);

pub(super) enum Engine {
    Memory(Arc<MemoryEngine>),
    File(Arc<FileEngine>),
}

pub(super) struct MemoryEngine {
    database: RwLock<redb::Database>,
    /// Who writes now, if anyone.
    writer: Mutex<Option<Holder>>,
    released: Condvar,
}

/// Who takes the right to write.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Holder {
    /// One call, which ends by itself.
    Call,
    /// A transaction, which stays open for as long as its owner likes.
    Transaction,
}

/// The sole right to write. Dropped without a commit, it leaves the store as it was found.
pub(super) enum WriteLock {
    Memory(Arc<MemoryEngine>),
    File {
        file: Arc<FileEngine>,
        /// Keeping it open is what keeps other writers out.
        database: Option<redb::Database>,
        /// Whether the file was made for this write, and is to go if nothing is committed.
        is_provisional: bool,
    },
}

pub(super) struct FileEngine {
    path: PathBuf,
    /// `None` until the file exists.
    reader: RwLock<Option<(Stamp, Arc<ReadOnlyDatabase>)>>,
    /// Whether a commit has been seen in it. A store without one may vanish again.
    has_held_data: AtomicBool,
    #[cfg(test)]
    pub faults: super::crash_tests::Faults,
}

/// What changes when a file is written to, copied over or replaced.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp {
    inode: u64,
    modified: Option<SystemTime>,
}

fn builder() -> redb::Builder {
    let mut builder = redb::Builder::new();
    builder.set_concurrency_mode(ConcurrencyMode::SingleWriter).set_cache_size(PAGE_CACHE);
    builder
}

/// Tries again while the store is busy, for at most `wait`.
fn patiently<T>(wait: Duration, mut attempt: impl FnMut() -> Result<T>) -> Result<T> {
    let start = Instant::now();
    loop {
        match attempt() {
            Err(error) if error.kind() == ErrorKind::Busy && start.elapsed() < wait => {
                std::thread::sleep(
                    (start.elapsed() / 8)
                        .clamp(Duration::from_millis(1), Duration::from_millis(25)),
                );
            }
            outcome => return outcome,
        }
    }
}

impl Engine {
    pub fn memory() -> Result<Self> {
        let database = guarded(|| {
            Ok(redb::Builder::new()
                .set_cache_size(PAGE_CACHE)
                .create_with_backend(InMemoryBackend::new())?)
        })?;
        commit(&database, &View::blank())?;
        let (database, writer, released) = (database.into(), Mutex::default(), Condvar::new());
        Ok(Self::Memory(Arc::new(MemoryEngine { database, writer, released })))
    }

    pub fn file(path: &Path) -> Result<Self> {
        Ok(Self::File(Arc::new(FileEngine {
            path: std::path::absolute(path)?,
            reader: RwLock::default(),
            has_held_data: AtomicBool::new(false),
            #[cfg(test)]
            faults: Default::default(),
        })))
    }

    /// The last committed state, or `None` if the file is not there yet.
    pub fn read(&self) -> Result<Option<View>> {
        match self {
            Self::Memory(memory) => {
                View::open(&*memory.database.read().map_err(poisoned)?).map(Some)
            }
            Self::File(file) => {
                let view = file.read()?;
                if view.as_ref().is_some_and(|view| !view.head.is_newborn()) {
                    file.has_held_data.store(true, Ordering::Relaxed);
                }
                Ok(view)
            }
        }
    }

    /// Takes the right to write, waiting at most `wait` for a writer that may never end.
    pub fn lock(&self, wait: Duration, holder: Holder) -> Result<WriteLock> {
        match self {
            Self::Memory(memory) => {
                let (start, mut writer) = (Instant::now(), memory.writer.lock().map_err(poisoned)?);
                while let Some(rival) = *writer {
                    if rival == Holder::Transaction && start.elapsed() >= wait {
                        return Err(translate(redb::Error::DatabaseAlreadyOpen));
                    }
                    let pause = Duration::from_millis(25);
                    writer = memory.released.wait_timeout(writer, pause).map_err(poisoned)?.0;
                }
                *writer = Some(holder);
                Ok(WriteLock::Memory(Arc::clone(memory)))
            }
            Self::File(file) => {
                let mut is_ours = false;
                let database = patiently(wait, || {
                    if file.is_missing()? {
                        is_ours = file.create()?;
                    }
                    // A file that is no store of ours must not be touched.
                    match self.read() {
                        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                        _ => {}
                    }
                    file.open_writer()
                })?;
                let is_provisional = is_ours && View::open(&database)?.head.is_newborn();
                let (file, database) = (Arc::clone(file), Some(database));
                Ok(WriteLock::File { file, database, is_provisional })
            }
        }
    }

    /// Gives the pages that hold nothing back to the file system.
    pub fn compact(&self, wait: Duration) -> Result<()> {
        let compact = |database: &mut redb::Database| {
            patiently(wait, || guarded(|| Ok(database.compact(CompactionMode::Maximum)?))).map(drop)
        };
        match &mut self.lock(wait, Holder::Call)? {
            WriteLock::Memory(memory) => compact(&mut *memory.database.write().map_err(poisoned)?),
            WriteLock::File { database, .. } => database.as_mut().map_or(Ok(()), compact),
        }
    }

    /// The folder in which work too large for memory may be put aside.
    pub fn folder(&self) -> Option<&Path> {
        match self {
            Self::Memory(_) => None,
            Self::File(file) => file.path.parent(),
        }
    }

    /// Checks redb's own sums, which cover every page in use.
    pub fn check_pages(&self) -> Result<()> {
        match self {
            Self::File(file) if !file.is_missing()? => file.open_reader(true).map(drop),
            _ => Ok(()),
        }
    }

    pub fn size(&self) -> Option<u64> {
        match self {
            Self::Memory(_) => None,
            Self::File(file) => fs::metadata(&file.path).ok().map(|metadata| metadata.len()),
        }
    }
}

impl WriteLock {
    fn with_database<T>(&self, work: impl FnOnce(&redb::Database) -> Result<T>) -> Result<T> {
        match self {
            Self::Memory(memory) => work(&*memory.database.read().map_err(poisoned)?),
            Self::File { database, .. } => work(database.as_ref().ok_or_else(|| poisoned(()))?),
        }
    }

    /// The last committed state, which nobody else can change now.
    pub fn view(&self) -> Result<View> {
        self.with_database(View::open)
    }

    /// Makes `view` the store's state, all or nothing.
    pub fn commit(mut self, mut view: View) -> Result<()> {
        if let Self::File { is_provisional, .. } = &mut self {
            *is_provisional = false;
        }
        view.head.advance();
        let committed = self.with_database(|database| commit(database, &view));
        // The view reads through the database, which closes with `self`.
        drop(view);
        committed
    }
}

impl Drop for WriteLock {
    fn drop(&mut self) {
        match self {
            Self::Memory(memory) => {
                *memory.writer.lock().unwrap_or_else(std::sync::PoisonError::into_inner) = None;
                memory.released.notify_one();
            }
            Self::File { file, database, is_provisional } => {
                if *is_provisional {
                    let _ = fs::remove_file(&file.path);
                }
                // A commit is durable by now. If closing fails, the next open recovers it.
                contain(|| drop(database.take()));
            }
        }
    }
}

fn commit(database: &redb::Database, view: &View) -> Result<()> {
    let mut transaction = guarded(|| Ok(database.begin_write()?))?;
    // Reopening after a kill then takes milliseconds, and the commit has two phases.
    transaction.set_quick_repair(true);
    match view.flush(&transaction) {
        Ok(()) => guarded(|| Ok(transaction.commit()?)),
        Err(error) => {
            contain(|| drop(transaction));
            Err(error)
        }
    }
}

impl FileEngine {
    /// `None` if there is no file, or only an empty one.
    fn stamp(&self) -> Result<Option<Stamp>> {
        let metadata = match fs::metadata(&self.path) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(None),
            metadata => metadata?,
        };
        if !metadata.is_file() {
            let what = if metadata.is_dir() { "a folder" } else { "a device or a pipe" };
            return Err(Error::new(
                ErrorKind::Damaged,
                format!("this is {what}, not a pathdb store"),
            ));
        }
        let inode = inode(&metadata);
        Ok((metadata.len() > 0).then(|| Stamp { inode, modified: metadata.modified().ok() }))
    }

    fn is_missing(&self) -> Result<bool> {
        Ok(self.stamp()?.is_none())
    }

    /// Reads the store that is at the path now, which may not be the one that was there before.
    fn read(&self) -> Result<Option<View>> {
        let (known, now) = (self.reader.read().map_err(poisoned)?.clone(), self.stamp()?);
        let Some(now) = now else {
            return match self.has_held_data.load(Ordering::Relaxed) {
                true => Err(Error::new(
                    ErrorKind::NotFound,
                    format!("the store {} has been deleted", self.path.display()),
                )),
                false => Ok(None),
            };
        };
        if let Some((_, reader)) = known.as_ref().filter(|(then, _)| *then == now) {
            match View::open(&**reader) {
                // After one failed read redb refuses all others, so the file is opened afresh.
                Err(error) if error.kind() == ErrorKind::Io => {}
                view => return view.map(Some),
            }
        }
        let reader = match (self.open_reader(false), known) {
            // Without leave to recover a killed writer's file, the old handle can still read it.
            (Err(error), Some((then, old)))
                if error.kind() == ErrorKind::Io && then.inode == now.inode =>
            {
                old
            }
            (opened, _) => Arc::new(opened?),
        };
        *self.reader.write().map_err(poisoned)? = Some((now, Arc::clone(&reader)));
        View::open(&*reader).map(Some)
    }

    fn open_reader(&self, check_pages: bool) -> Result<ReadOnlyDatabase> {
        let mut magic = [0; 4];
        if std::io::Read::read_exact(&mut File::open(&self.path)?, &mut magic).is_err()
            || magic != *b"redb"
        {
            return Err(not_a_store());
        }
        let open = || {
            guarded(|| {
                match builder().set_check_integrity_on_open(check_pages).open_read_only(&self.path)
                {
                    Err(redb::DatabaseError::RepairAborted) => Ok(None),
                    opened => Ok(Some(opened?)),
                }
            })
        };
        patiently(RECOVERY_WAIT, || {
            if let Some(reader) = open()? {
                return Ok(reader);
            }
            // A writer was killed. Opening for writing recovers its last commit.
            self.open_writer().and_then(|writer| guarded(|| Ok(writer.close()?))).map_err(
                |error| match error.kind() {
                    ErrorKind::Io => error.with_hint(
                        "the store was not closed, and needs one open with leave to write",
                    ),
                    _ => error,
                },
            )?;
            open()?.ok_or_else(|| translate(redb::Error::DatabaseAlreadyOpen))
        })
    }

    fn backend(&self, file: File) -> impl StorageBackend + use<> {
        let backend = FileBackend::new(file);
        #[cfg(test)]
        let backend = self.faults.wrap(backend);
        backend
    }

    fn open_writer(&self) -> Result<redb::Database> {
        let busy = || translate(redb::Error::DatabaseAlreadyOpen);
        let file = match File::options().read(true).write(true).open(&self.path) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Err(busy()),
            file => file?,
        };
        let opened = inode(&file.metadata()?);
        let database = guarded(|| Ok(builder().create_with_backend(self.backend(file))?))?;
        // The writer before us may have taken its provisional file away, or a user replaced it.
        if self.stamp()?.is_none_or(|now| now.inode != opened) {
            return Err(busy());
        }
        Ok(database)
    }

    /// Builds an empty store beside the path and moves it there, so that no kill leaves half of one.
    /// Says whether that made a file where there was none.
    fn create(&self) -> Result<bool> {
        let folder = self.path.parent().unwrap_or(&self.path);
        let mut drafts = tempfile::Builder::new();
        let name = self.path.file_name().unwrap_or_default();
        // With the permissions of any new file, not those of a temporary one.
        let open = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
        let (file, draft) = drafts.prefix(name).suffix(".new").make_in(folder, open)?.into_parts();
        let database = guarded(|| Ok(builder().create_with_backend(self.backend(file))?))?;
        commit(&database, &View::blank())?;
        guarded(|| Ok(database.close()?))?;
        // Linking fails rather than replace a store that a rival has just made.
        let is_new = fs::hard_link(&draft, &self.path).is_ok();
        if !is_new {
            // An empty file is in the way, or there are no links here. Rivals take turns by its lock.
            let empty = File::options().append(true).create(true).open(&self.path)?;
            if self.is_missing()? && empty.lock().is_ok() && self.is_missing()? {
                fs::set_permissions(&draft, empty.metadata()?.permissions())?;
                fs::rename(&draft, fs::canonicalize(&self.path)?)?;
            }
        }
        // Not every system can sync a folder.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(is_new)
    }
}

#[cfg(unix)]
fn inode(metadata: &fs::Metadata) -> u64 {
    std::os::unix::fs::MetadataExt::ino(metadata)
}

#[cfg(not(unix))]
fn inode(_: &fs::Metadata) -> u64 {
    0
}
