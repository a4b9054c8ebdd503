//! Readers in any thread or process see whole states while one writer loads, and writers take turns.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use pathdb::{Database, ErrorKind, LoadOptions, Measure, Monitor, Pathway, SearchOptions};

use crate::common::{from_terms, load_example, run, stdout};

const PATHWAYS: usize = 40;

/// In a whole state, all of these pathways have the same graph.
fn version(number: usize) -> impl Iterator<Item = Pathway> {
    (0..PATHWAYS).map(move |at| {
        from_terms(&format!("p{at}"), &["a:1.1.1.1:b", &format!("b:2.7.1.1:version {number}")])
    })
}

/// Eight readers: threads that share the writer's handle, threads with their own, and processes.
fn read_beside_a_writer(span: Duration) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("pathways.db");
    let db = Database::open(&path).unwrap();
    db.insert(version(0)).unwrap();
    let (is_done, reads, committed) =
        (AtomicBool::new(false), AtomicUsize::new(0), AtomicUsize::new(0));
    let read = |reader: usize| {
        let own = if reader < 3 { db.clone() } else { Database::open_read_only(&path).unwrap() };
        loop {
            let (was_done, least) =
                (is_done.load(Ordering::SeqCst), committed.load(Ordering::SeqCst));
            let search = match reader {
                0..6 => serde_json::to_value(
                    own.search("s:p0", &SearchOptions::new().by(Measure::Cosine).top(99)).unwrap(),
                )
                .unwrap(),
                _ => stdout(
                    folder.path(),
                    &["search", "s:p0", "--by", "cosine", "--top", "99", "--json"],
                )
                .parse()
                .unwrap(),
            };
            let hits = search["hits"].as_array().unwrap();
            assert!(
                hits.len() == PATHWAYS - 1 && hits.iter().all(|hit| hit["score"] == 1.0),
                "half of a load is visible"
            );
            let seen: usize = hits[0]["matches"][1]["hit"]
                .as_str()
                .unwrap()
                .rsplit(' ')
                .next()
                .unwrap()
                .parse()
                .unwrap();
            assert!(seen >= least, "a reader saw version {seen} after {least} was committed");
            reads.fetch_add(1, Ordering::Relaxed);
            if was_done {
                break;
            }
            std::thread::sleep(Duration::from_millis(2));
        }
    };
    std::thread::scope(|scope| {
        (0..8).for_each(|reader| drop(scope.spawn(move || read(reader))));
        let start = Instant::now();
        let written = (1..)
            .take_while(|&number| number < 4 || start.elapsed() < span)
            .try_for_each(|number| {
                db.insert(version(number)).map(|_| committed.store(number, Ordering::SeqCst))
            });
        is_done.store(true, Ordering::SeqCst);
        written.unwrap();
    });
    println!("{reads:?} reads beside {committed:?} commits");
    db.verify(&Monitor::new()).unwrap();
}

#[test]
fn readers_see_only_whole_states() {
    read_beside_a_writer(Duration::from_millis(500));
}

#[test]
#[ignore = "takes a minute: run by .ci/run"]
fn eight_readers_see_only_whole_states_for_a_minute() {
    read_beside_a_writer(Duration::from_secs(60));
}

#[test]
fn a_snapshot_keeps_its_state_and_refuses_changes() {
    let folder = tempfile::tempdir().unwrap();
    let db = Database::open(folder.path().join("store.db"))
        .unwrap()
        .with_busy_timeout(Duration::from_millis(50));
    db.insert(version(0)).unwrap();
    let snapshot = db.snapshot().unwrap();
    (1..4).for_each(|number| drop(db.insert(version(number)).unwrap()));
    assert_eq!(db.compact().unwrap_err().kind(), ErrorKind::Busy);
    assert_eq!(snapshot.terms("s:p0").unwrap()[1].product_id, "version 0");
    assert_eq!(db.terms("s:p0").unwrap()[1].product_id, "version 3");
    assert_eq!(snapshot.insert(version(9)).unwrap_err().kind(), ErrorKind::ReadOnly);
}

#[test]
fn a_handle_follows_its_path_to_a_store_that_replaces_the_old_one() {
    let folder = tempfile::tempdir().unwrap();
    let [path, other] = ["store.db", "other.db"].map(|name| folder.path().join(name));
    let db = Database::open(&path).unwrap();
    let product = || db.terms("s:p0").map(|terms| terms[1].product_id.clone());
    db.insert(version(0)).unwrap();
    assert_eq!(product().unwrap(), "version 0");

    Database::open(&other).unwrap().insert(version(1)).unwrap();
    std::fs::rename(&other, &path).unwrap();
    assert_eq!(product().unwrap(), "version 1");
    std::fs::remove_file(&path).unwrap();
    assert_eq!(product().unwrap_err().kind(), ErrorKind::NotFound);
    db.insert(version(2)).unwrap();
    assert_eq!(product().unwrap(), "version 2");
}

#[test]
fn a_second_writer_waits_then_says_that_the_store_is_busy() {
    let folder = tempfile::tempdir().unwrap();
    let db = Database::open(folder.path().join("pathways.db")).unwrap();
    db.insert(version(0)).unwrap();
    // The first writer stops inside its transaction until the gate is dropped.
    let ((arrive, arrival), (gate, wait)) = (mpsc::channel(), mpsc::channel::<()>());
    let wait = std::sync::Mutex::new(wait);
    let monitor = Monitor::new().on_progress(move |progress| {
        if progress.stage == "committing" {
            arrive.send(()).unwrap();
            wait.lock().unwrap().recv().unwrap_err();
        }
    });
    std::thread::scope(|scope| {
        let first =
            scope.spawn(|| db.load(pathdb::example(), &LoadOptions::new().monitor(monitor)));
        arrival.recv().unwrap();
        let refused = run(folder.path(), &["remove", "s:p0", "--wait", "0"]);
        let impatient = db.clone().with_busy_timeout(Duration::from_millis(20)).remove(["s:p0"]);
        let listed = stdout(folder.path(), &["list", "--json"]).lines().count();
        let patient = scope.spawn(|| db.remove(["s:p1"]));
        drop(gate);
        assert!(
            refused.status.code() == Some(1)
                && String::from_utf8_lossy(&refused.stderr).contains("busy")
        );
        assert_eq!((impatient.unwrap_err().kind(), listed), (ErrorKind::Busy, PATHWAYS));
        assert!(first.join().unwrap().is_ok() && patient.join().unwrap().is_ok());
    });
}

#[test]
fn rivals_that_create_one_store_both_keep_their_pathways() {
    let folder = tempfile::tempdir().unwrap();
    for (name, starts_empty) in [("new.db", false), ("empty.db", true)] {
        let path = &folder.path().join(name);
        starts_empty.then(|| std::fs::write(path, "").unwrap());
        std::thread::scope(|scope| {
            for id in ["a", "b", "c", "d"] {
                scope.spawn(move || {
                    Database::open(path).unwrap().insert([from_terms(id, &["a:-:b"])]).unwrap()
                });
            }
        });
        assert_eq!(Database::open_read_only(path).unwrap().stats().unwrap().pathways, 4);
    }
}

#[test]
#[cfg(unix)]
fn a_store_in_a_read_only_folder_can_be_searched() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::CommandExt;

    let folder = tempfile::tempdir().unwrap();
    let (path, program) = (folder.path().join("pathways.db"), folder.path().join("pathdb"));
    load_example(&Database::open(&path).unwrap());
    let before = std::fs::read(&path).unwrap();
    // Root may write anywhere, so it runs a copy of the command as nobody.
    let is_root = path.metadata().unwrap().uid() == 0;
    assert!(
        std::process::Command::new("cp")
            .arg(env!("CARGO_BIN_EXE_pathdb"))
            .arg(&program)
            .status()
            .unwrap()
            .success()
    );
    let set_mode = |path: &std::path::Path, mode| {
        std::fs::set_permissions(path, PermissionsExt::from_mode(mode)).unwrap()
    };
    set_mode(&path, 0o444);
    set_mode(folder.path(), 0o555);
    let run = |arguments: &[&str]| {
        let mut command = std::process::Command::new(&program);
        if is_root {
            command.uid(65534).gid(65534);
        }
        command.current_dir(folder.path()).env_remove("PATHDB_DB").args(arguments).output().unwrap()
    };
    let (search, removal) =
        (run(&["search", "glycolysis-ecoli"]), run(&["remove", "glycolysis-ecoli"]));
    set_mode(folder.path(), 0o755);
    assert!(search.status.success(), "{search:?}");
    assert_eq!(removal.status.code(), Some(1));
    assert!(std::fs::read(&path).unwrap() == before);
}
