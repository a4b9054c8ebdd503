//! A damaged file gives the right answer or a clear error: never a panic, never a wrong answer.

use std::path::Path;

use pathdb::{
    Database, ErrorKind, Filter, Measure, Monitor, PrecomputeOptions, SearchOptions, TermQuery,
};

use crate::common::{Dice, export, fixture, from_terms, load_example, run};

const PAGE: usize = 4096;

/// Asks each question by itself, so that one refusal does not hide another's wrong answer.
fn ask(db: &Database) -> Vec<pathdb::Result<String>> {
    let search = |by| {
        db.search("textbook:glycolysis-ecoli", &SearchOptions::new().by(by))
            .map(|found| format!("{found:?}"))
    };
    vec![
        search(Measure::Weighted),
        search(Measure::Cosine),
        search(Measure::Mcs),
        db.list("", &Filter::new().organism("coli")).map(|found| format!("{found:?}")),
        db.find(&TermQuery::new().with("pyruvate:*:*".parse().unwrap()))
            .map(|found| format!("{found:?}")),
        db.stats().map(|stats| format!("{stats:?}")),
        export(db),
    ]
}

/// A store with several commits behind it, so that stale pages lie about, and its answers.
fn sound_store(path: &Path) -> (Vec<u8>, Vec<String>) {
    let db = Database::open(path).unwrap();
    db.insert([from_terms("early", &["pyruvate:1.1.1.27:L-lactate"])]).unwrap();
    load_example(&db);
    db.compact().unwrap();
    db.precompute(&PrecomputeOptions::new().by(Measure::Cosine)).unwrap();
    db.remove(["s:early"]).unwrap();
    db.precompute(&PrecomputeOptions::new().by(Measure::Cosine)).unwrap();
    (std::fs::read(path).unwrap(), ask(&db).into_iter().map(Result::unwrap).collect())
}

/// Whether the damage was noticed. Any answer given must be right, and `verify` must notice what a query does.
fn is_noticed(path: &Path, bytes: &[u8], sound: &[String], what: &str) -> bool {
    std::fs::write(path, bytes).unwrap();
    let is_clear = |error: pathdb::Error| {
        assert_eq!(error.kind(), ErrorKind::Damaged, "{what}: {error}");
        assert!(error.file().is_some_and(|file| file.ends_with("copy.db")), "{what}: {error}");
        true
    };
    let db = match Database::open_read_only(path) {
        Ok(db) => db,
        Err(error) => return is_clear(error),
    };
    let mut is_noticed = false;
    for (answer, right) in ask(&db).into_iter().zip(sound) {
        match answer {
            Ok(answer) => assert!(answer == *right, "{what}: a wrong answer"),
            Err(error) => is_noticed = is_clear(error),
        }
    }
    assert!(!is_noticed || db.verify(&Monitor::new()).is_err(), "{what}: verify missed it");
    // Writing to it may fail, but must not panic or change what was there.
    if Database::open(path).and_then(|db| db.reindex(&Monitor::new())).is_ok() {
        assert!(
            export(&db).is_ok_and(|facts| Some(&facts) == sound.last()),
            "{what}: reindex changed the facts"
        );
    }
    is_noticed
}

fn damage_copies(copies: usize) {
    let folder = tempfile::tempdir().unwrap();
    let (bytes, sound) = sound_store(&folder.path().join("sound.db"));
    let used: Vec<usize> = (0..bytes.len()).filter(|&at| bytes[at] != 0).collect();
    let mut dice = Dice(7);
    let mut noticed = 0;
    for copy in 0..copies {
        let (mut damaged, at) = (bytes.clone(), used[dice.below(used.len())]);
        let page = at / PAGE * PAGE;
        match copy % 5 {
            0 => damaged[page..page + PAGE].fill(0),
            1 => damaged.truncate(at),
            // Counts, offsets and child pointers lie at the start of a page.
            2 => damaged[page + dice.below(48)] ^= 1 << dice.below(8),
            3 => damaged[at] ^= 1 << dice.below(8),
            _ => damaged[at] ^= 0xff,
        }
        noticed += usize::from(is_noticed(
            &folder.path().join("copy.db"),
            &damaged,
            &sound,
            &format!("copy {copy}, damaged at {at}"),
        ));
    }
    println!("{noticed} of {copies} damaged copies were refused, and the rest answered rightly");
    assert!(noticed > copies / 4, "the damage must land on pages in use");
}

#[test]
fn fifty_damaged_copies_give_no_wrong_answer() {
    damage_copies(50);
}

#[test]
#[ignore = "slow: run by .ci/run"]
fn a_thousand_damaged_copies_give_no_wrong_answer() {
    damage_copies(1000);
}

#[test]
#[ignore = "slow: run by .ci/run"]
fn no_flip_in_the_header_brings_back_an_older_state() {
    let folder = tempfile::tempdir().unwrap();
    let (bytes, sound) = sound_store(&folder.path().join("sound.db"));
    let flips = (0..320).map(|at| (at, 1)).chain((0..8).map(|bit| (9, 1 << bit)));
    let noticed = flips.filter(|&(at, bit)| {
        let mut damaged = bytes.clone();
        damaged[at] ^= bit;
        is_noticed(
            &folder.path().join("copy.db"),
            &damaged,
            &sound,
            &format!("bit {bit} of byte {at}"),
        )
    });
    assert!(noticed.count() > 0);
}

#[test]
fn a_file_that_is_no_store_is_named_and_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let text = "pathway\tsubstrate\tenzyme\tproduct\np\ta\t1.1.1.1\tb\n";
    std::fs::write(folder.path().join("mine.tsv"), text).unwrap();
    for arguments in [&["stats"][..], &["load", "mine.tsv"], &["compact"]] {
        let output = run(folder.path(), &[arguments, &["--db", "mine.tsv"]].concat());
        assert_eq!(output.status.code(), Some(1));
        assert!(
            String::from_utf8_lossy(&output.stderr)
                .contains("mine.tsv: this is not a pathdb store")
        );
    }
    assert_eq!(std::fs::read_to_string(folder.path().join("mine.tsv")).unwrap(), text);
}

#[test]
fn a_damaged_store_of_format_1_is_migrated_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let (path, bytes) = (folder.path().join("copy.db"), fixture(include_bytes!("format_1.db.gz")));
    let migrated = |bytes: &[u8]| {
        std::fs::write(&path, bytes).unwrap();
        let db = Database::open(&path)?;
        let mut transaction = db.transaction()?;
        transaction.insert([from_terms("new", &["pyruvate:1.1.1.27:L-lactate"])])?;
        transaction.commit()?;
        export(&db)
    };
    let (sound, mut noticed) = (migrated(&bytes).unwrap(), 0);
    let pages =
        bytes.chunks(PAGE).enumerate().filter(|(_, page)| page.iter().any(|&byte| byte != 0));
    for (page, _) in pages {
        let mut copy = bytes.clone();
        copy[page * PAGE + 40] ^= 4;
        match migrated(&copy) {
            Ok(facts) => assert!(facts == sound, "page {page}: the facts changed"),
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Damaged, "page {page}: {error}");
                noticed += 1;
            }
        }
    }
    assert!(noticed > 0);
}
