//! The redb file: opening, locking, creating, committing and compacting it.
//!
//! A store is read through a read-only handle. Each write opens a writable one and closes it again,
//! so an idle program never keeps another from writing, and a file at rest is cleanly closed.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, RwLock};
use std::time::{Duration, Instant, SystemTime};

use redb::backends::{FileBackend, InMemoryBackend};
use redb::{CompactionMode, ConcurrencyMode, ReadOnlyDatabase, StorageBackend};

use super::codec::damaged;
use super::view::View;
use crate::error::{Error, ErrorKind, Result};
use crate::panics::contain;

/// redb's own page cache. What queries use often is cached above it, decoded.
const PAGE_CACHE: usize = 16 << 20;

/// How long a reader waits for a writer that is recovering the file.
const RECOVERY_WAIT: Duration = Duration::from_secs(10);

pub(super) enum Engine {
    Memory(RwLock<redb::Database>),
    File(FileEngine),
}

pub(super) struct FileEngine {
    path: PathBuf,
    /// `None` until the file exists.
    reader: RwLock<Option<(Stamp, Arc<ReadOnlyDatabase>)>>,
    #[cfg(test)]
    pub faults: super::crash_tests::Faults,
}

/// What changes when a file is written to, copied over or replaced.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp {
    inode: u64,
    modified: Option<SystemTime>,
}

/// Runs a call into redb, which may panic on a damaged file.
pub(super) fn guarded<T>(call: impl FnOnce() -> Result<T, redb::Error>) -> Result<T> {
    contain(call).ok_or_else(|| damaged("a page cannot be read"))?.map_err(translate)
}

fn translate(error: redb::Error) -> Error {
    use std::io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
    match error {
        redb::Error::DatabaseAlreadyOpen | redb::Error::LockProtocolMismatch => {
            Error::new(ErrorKind::Busy, "the store is busy: another writer holds it")
                .with_hint("try again when it has finished; searching works meanwhile")
        }
        redb::Error::TransactionInProgress => Error::new(
            ErrorKind::Busy,
            "the store is busy: it cannot be compacted while it is being read",
        ),
        redb::Error::Io(error)
            if matches!(error.kind(), InvalidData | InvalidInput | UnexpectedEof) =>
        {
            damaged(format_args!("it is cut short or overwritten ({error})"))
        }
        redb::Error::Io(error) => error.into(),
        redb::Error::PreviousIo => Error::new(ErrorKind::Io, "an earlier read or write failed"),
        redb::Error::ValueTooLarge(_) => {
            Error::new(ErrorKind::TooLarge, "a record is larger than 3 GiB")
        }
        redb::Error::TableDoesNotExist(_) => not_a_store(),
        other => damaged(other),
    }
}

fn not_a_store() -> Error {
    Error::new(
        ErrorKind::Damaged,
        "this is not a pathdb store, or it is damaged beyond recognition",
    )
    .with_hint("--db names the store; files to load go after `pathdb load`")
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
        commit(&database, |_| Ok(()), true)?;
        Ok(Self::Memory(RwLock::new(database)))
    }

    pub fn file(path: &Path) -> Result<Self> {
        Ok(Self::File(FileEngine {
            path: std::path::absolute(path)?,
            reader: RwLock::default(),
            #[cfg(test)]
            faults: Default::default(),
        }))
    }

    /// The last committed state, or `None` if the file is not there yet.
    pub fn read(&self) -> Result<Option<View>> {
        match self {
            Self::Memory(database) => View::open(&*database.read().map_err(poisoned)?).map(Some),
            Self::File(file) => file.read(),
        }
    }

    /// Commits what `change` leaves in the view, all or nothing.
    pub fn write<T>(
        &self,
        wait: Duration,
        change: impl FnOnce(&mut View) -> Result<T>,
    ) -> Result<T> {
        match self {
            Self::Memory(database) => commit(&*database.read().map_err(poisoned)?, change, false),
            Self::File(file) => {
                file.create_if_missing()?;
                file.with_writer(wait, |database| commit(database, change, false))
            }
        }
    }

    /// Gives the pages that hold nothing back to the file system.
    pub fn compact(&self, wait: Duration) -> Result<()> {
        let compact = |database: &mut redb::Database| {
            patiently(wait, || guarded(|| Ok(database.compact(CompactionMode::Maximum)?))).map(drop)
        };
        match self {
            Self::Memory(database) => compact(&mut *database.write().map_err(poisoned)?),
            Self::File(file) => file.with_writer(wait, compact),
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

fn poisoned<T>(_: T) -> Error {
    Error::new(ErrorKind::Io, "another thread panicked while it held the store")
}

fn commit<T>(
    database: &redb::Database,
    change: impl FnOnce(&mut View) -> Result<T>,
    is_new: bool,
) -> Result<T> {
    let mut transaction = guarded(|| Ok(database.begin_write()?))?;
    // Reopening after a kill then takes milliseconds, and the commit has two phases.
    transaction.set_quick_repair(true);
    let staged =
        (if is_new { Ok(View::blank()) } else { View::open(database) }).and_then(|mut view| {
            let outcome = change(&mut view)?;
            view.flush(&transaction)?;
            Ok(outcome)
        });
    match staged {
        Ok(outcome) => guarded(|| Ok(transaction.commit()?)).map(|()| outcome),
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
        #[cfg(unix)]
        let inode = std::os::unix::fs::MetadataExt::ino(&metadata);
        #[cfg(not(unix))]
        let inode = 0;
        Ok((metadata.len() > 0).then(|| Stamp { inode, modified: metadata.modified().ok() }))
    }

    fn is_missing(&self) -> Result<bool> {
        Ok(self.stamp()?.is_none())
    }

    /// Reads the store that is at the path now, which may not be the one that was there before.
    fn read(&self) -> Result<Option<View>> {
        let (known, now) = (self.reader.read().map_err(poisoned)?.clone(), self.stamp()?);
        let Some(now) = now else {
            return match known {
                Some(_) => Err(Error::new(
                    ErrorKind::NotFound,
                    format!("the store {} has been deleted", self.path.display()),
                )),
                None => Ok(None),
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
        let file = File::options().read(true).write(true).open(&self.path)?;
        guarded(|| Ok(builder().create_with_backend(self.backend(file))?))
    }

    fn with_writer<T>(
        &self,
        wait: Duration,
        work: impl FnOnce(&mut redb::Database) -> Result<T>,
    ) -> Result<T> {
        // A file that is no store of ours must not be touched.
        self.read()?;
        let mut database = patiently(wait, || self.open_writer())?;
        let outcome = work(&mut database);
        // The commit is durable by now. If closing fails, the next open recovers it.
        contain(|| drop(database));
        outcome
    }

    /// Builds an empty store beside the path and moves it there, so that no kill leaves half of one.
    fn create_if_missing(&self) -> Result<()> {
        static DRAFTS: AtomicU64 = AtomicU64::new(0);
        if !self.is_missing()? {
            return Ok(());
        }
        let mut draft = self.path.clone().into_os_string();
        draft.push(format!(
            ".{}-{}.new",
            std::process::id(),
            DRAFTS.fetch_add(1, Ordering::Relaxed)
        ));
        let build = || -> Result<()> {
            let file =
                File::options().read(true).write(true).create(true).truncate(true).open(&draft)?;
            let database = guarded(|| Ok(builder().create_with_backend(self.backend(file))?))?;
            commit(&database, |_| Ok(()), true)?;
            guarded(|| Ok(database.close()?))?;
            // Linking fails rather than replace a store that a rival has just made.
            if fs::hard_link(&draft, &self.path).is_err() {
                // An empty file is in the way, or there are no links here. Rivals take turns by its lock.
                let empty = File::options().append(true).create(true).open(&self.path)?;
                if self.is_missing()? && empty.lock().is_ok() && self.is_missing()? {
                    fs::set_permissions(&draft, empty.metadata()?.permissions())?;
                    fs::rename(&draft, fs::canonicalize(&self.path)?)?;
                }
            }
            // Not every system can sync a folder.
            let _ = self
                .path
                .parent()
                .map(|folder| File::open(folder).and_then(|folder| folder.sync_all()));
            Ok(())
        };
        let built = build();
        let _ = fs::remove_file(&draft);
        built
    }
}
