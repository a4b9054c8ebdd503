//! Fails each write of a change in turn, as a full disk or a power cut would, and checks what is left.

use std::ops::Bound;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use redb::backends::FileBackend;
use redb::{BackendError, StorageBackend};

use super::engine::Engine;
use super::{Changes, Holder, Store, TableOrder, TableRow, Writer, Writing};
use crate::error::Result;
use crate::model::{Pathway, Step};
use crate::monitor::Monitor;

/// What goes wrong with a store's file. By default, nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Faults(Arc<Mutex<Disk>>);

#[derive(Debug, Default)]
struct Disk {
    /// How many more writes, resizes and syncs succeed. Once none is left, all fail.
    budget: Option<usize>,
    has_failed: bool,
    /// The file at its last sync, and what has been written since.
    synced: Vec<u8>,
    unsynced: Vec<(u64, Vec<u8>)>,
}

impl Faults {
    pub fn wrap(&self, file: FileBackend) -> impl StorageBackend + use<> {
        Faulty { file, faults: self.clone() }
    }
}

#[derive(Debug)]
struct Faulty {
    file: FileBackend,
    faults: Faults,
}

type Outcome<T = ()> = std::result::Result<T, BackendError>;

impl Faulty {
    fn spend(&self, operation: impl FnOnce(&mut Disk) -> Outcome) -> Outcome {
        let mut disk = self.faults.0.lock().unwrap();
        disk.has_failed |= disk.budget == Some(0);
        if disk.has_failed {
            return Err(std::io::Error::from(std::io::ErrorKind::StorageFull).into());
        }
        disk.budget = disk.budget.map(|budget| budget - 1);
        operation(&mut disk)
    }
}

macro_rules! locks {
    ($($name:ident -> $result:ty),*) => {$(
        fn $name(&self, start: Bound<u64>, end: Bound<u64>) -> Outcome<$result> {
            self.file.$name(start, end)
        }
    )*};
}

impl StorageBackend for Faulty {
    fn len(&self) -> Outcome<u64> {
        self.file.len()
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Outcome {
        self.file.read(offset, out)
    }

    fn set_len(&self, len: u64) -> Outcome {
        self.spend(|_| self.file.set_len(len))
    }

    fn write(&self, offset: u64, data: &[u8]) -> Outcome {
        self.spend(|disk| {
            disk.unsynced.extend(disk.budget.map(|_| (offset, data.to_vec())));
            self.file.write(offset, data)
        })
    }

    fn sync_data(&self) -> Outcome {
        self.spend(|disk| {
            if disk.budget.is_some() {
                disk.synced.resize(self.file.len()? as usize, 0);
                self.file.read(0, &mut disk.synced)?;
                disk.unsynced.clear();
            }
            Ok(())
        })
    }

    fn close(&self) -> Outcome {
        self.file.close()
    }

    locks!(try_lock_range -> bool, try_lock_shared_range -> bool, query_lock_range -> bool);
    locks!(lock_range -> (), lock_shared_range -> (), unlock_range -> ());
}

fn pathway(number: usize) -> Pathway {
    let step = |at: usize| {
        Step::new(
            format!("r{at}"),
            &[&format!("compound {at}")],
            &[&format!("compound {}", at + 1)],
        )
    };
    (number..number + 5)
        .fold(Pathway::new("s", format!("p{number}")), |pathway, at| pathway.with_step(step(at)))
}

fn how(monitor: &Monitor, rebuild: bool) -> Writing<'_> {
    Writing { wait: Duration::ZERO, holder: Holder::Call, rebuild, monitor }
}

fn write(
    store: &Store,
    rebuild: bool,
    change: impl FnOnce(&mut Writer) -> Result<()> + Send,
) -> Result<()> {
    store.write(&how(&Monitor::new(), rebuild), change)
}

fn apply(store: &Store, changes: Changes) -> Result<()> {
    write(store, false, |state| state.apply(changes, &Monitor::new()).map(drop))
}

fn load(store: &Store, numbers: std::ops::Range<usize>) -> Result<()> {
    apply(store, Changes { pathways: numbers.map(pathway).collect(), ..Changes::default() })
}

/// All that a store holds, opened as a read-only command opens it. It must be sound.
fn contents(path: &Path) -> String {
    let store = Store::open(path, false).unwrap();
    let state = store.snapshot().unwrap();
    store.verify(&state, &Monitor::new()).unwrap();
    let pathways: Vec<Pathway> =
        state.entries(None).unwrap().iter().map(|entry| state.pathway(entry).unwrap()).collect();
    format!(
        "{} {pathways:?} {:?} {:?}",
        state.format,
        state.table_orders().unwrap(),
        state.table_rows("cosine").unwrap()
    )
}

fn survives_every_failure(stored: usize, change: impl Fn(&Store) -> Result<()>) {
    let fill = |path: &Path| {
        if stored > 0 {
            load(&Store::open(path, false).unwrap(), 0..stored).unwrap();
        }
    };
    survives_every_failure_from(fill, change);
}

/// Makes `change` with its first, second, ... write failing, until one run has no failure.
fn survives_every_failure_from(fill: impl Fn(&Path), change: impl Fn(&Store) -> Result<()>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("store.db");
    let restore = |bytes: &[u8]| match bytes {
        [] => drop(std::fs::remove_file(&path)),
        _ => std::fs::write(&path, bytes).unwrap(),
    };
    fill(&path);
    let (start, old) = (std::fs::read(&path).unwrap_or_default(), contents(&path));
    change(&Store::open(&path, false).unwrap()).unwrap();
    let new = contents(&path);

    for budget in 0.. {
        restore(&start);
        let store = Store::open(&path, false).unwrap();
        let Engine::File(file) = &store.engine else { unreachable!() };
        let faults = file.faults.clone();
        *faults.0.lock().unwrap() =
            Disk { budget: Some(budget), synced: start.clone(), ..Disk::default() };
        let outcome = change(&store);
        drop(store);
        let disk = std::mem::take(&mut *faults.0.lock().unwrap());
        let check = |how: &str| {
            let left = contents(&path);
            assert!(
                left == new || (left == old && outcome.is_err()),
                "write {budget} failed, and {how}"
            );
        };
        check("every earlier write reached the disk");
        // After a power cut, unsynced writes may be lost: all of them, or every other one.
        let kept = [None, Some(0), Some(1)]
            .into_iter()
            .filter(|_| path.exists() && !disk.unsynced.is_empty());
        for parity in kept.collect::<Vec<_>>() {
            let mut bytes = disk.synced.clone();
            for (_, (offset, data)) in
                disk.unsynced.iter().enumerate().filter(|(at, _)| Some(at % 2) == parity)
            {
                let range = *offset as usize..*offset as usize + data.len();
                bytes.resize(bytes.len().max(range.end), 0);
                bytes[range].copy_from_slice(data);
            }
            restore(&bytes);
            check("unsynced writes were lost");
        }
        if !disk.has_failed {
            assert!(
                outcome.is_ok() && budget > 3,
                "the change must write, and succeed when no write fails"
            );
            return;
        }
    }
}

#[test]
fn the_first_load_survives_every_failure() {
    survives_every_failure(0, |store| load(store, 0..6));
}

#[test]
fn a_load_survives_every_failure() {
    survives_every_failure(12, |store| load(store, 8..24));
}

#[test]
fn a_removal_survives_every_failure() {
    survives_every_failure(12, |store| {
        let remove_pathways = store.snapshot()?.entries(None)?.split_off(4);
        apply(store, Changes { remove_pathways, ..Changes::default() })
    });
}

#[test]
fn writing_a_similarity_table_survives_every_failure() {
    let rows = || {
        (0..12)
            .map(|id| (id, Some(TableRow { neighbours: vec![(id, 1.0); 50], is_complete: true })))
            .collect()
    };
    let order = TableOrder { top: 50, shortlist: 1 };
    survives_every_failure(12, |store| {
        write(store, false, |state| {
            state.put_table("cosine", order, rows());
            Ok(())
        })
    });
}

#[test]
fn a_reindex_survives_every_failure() {
    survives_every_failure(12, |store| write(store, true, |_| Ok(())));
}

#[test]
fn compaction_survives_every_failure() {
    survives_every_failure(12, |store| store.compact(Duration::ZERO));
}

#[test]
fn a_transaction_of_several_changes_survives_every_failure() {
    survives_every_failure(12, |store| {
        let (monitor, remove_pathways) =
            (Monitor::new(), store.snapshot()?.entries(None)?.split_off(8));
        let mut draft = store.begin(&how(&monitor, false))?;
        for changes in [
            Changes { pathways: (20..24).map(pathway).collect(), ..Changes::default() },
            Changes { remove_pathways, ..Changes::default() },
            Changes { pathways: (22..26).map(pathway).collect(), ..Changes::default() },
        ] {
            draft.change(|writer| writer.apply(changes, &monitor))?;
        }
        draft.commit()
    });
}

#[test]
#[ignore = "slow: each failure is checked by two rebuilds"]
fn a_migration_survives_every_failure() {
    let packed = include_bytes!("../../tests/engine/format_1.db.gz");
    let unpack = |path: &Path| {
        let mut file = std::fs::File::create(path).unwrap();
        std::io::copy(&mut flate2::read::GzDecoder::new(&packed[..]), &mut file).unwrap();
    };
    survives_every_failure_from(unpack, |store| load(store, 0..2));
}
