//! A store of format 2 opens, whole, in this release.
//!
//! `format_2.db.gz` is never regenerated. It holds the bundled example and model-written fixtures of
//! `tests/input`: signalling pathways, gene sets, modules with their rules, lookup tables, and a cosine
//! table. `format_2.json` is what the release that wrote it exported.

use std::io::Read;

use pathdb::{Database, Filter, Input, LoadOptions, Measure, Monitor, SearchOptions};

use crate::common::{export, from_terms};

fn check(db: &Database) {
    // This also fails if the rules of `canon` have changed and their version has not.
    db.verify(&Monitor::new()).unwrap();

    let exported = Database::in_memory().unwrap();
    let json = Input::bytes("format_2.json", include_str!("format_2.json"));
    exported.load([json], &LoadOptions::new()).unwrap();
    assert_eq!(export(db).unwrap(), export(&exported).unwrap());
    let stored = Vec::from_iter(db.pathways(&Filter::new()).unwrap().map(Result::unwrap));
    assert!(stored.iter().any(|pathway| pathway.rule.is_some()));
    assert!(stored.iter().any(|pathway| !pathway.members.is_empty()));
    assert!(!db.stats().unwrap().lookups.is_empty());

    let by_cosine = SearchOptions::new().by(Measure::Cosine);
    let hits = db.search("textbook:glycolysis-ecoli", &by_cosine).unwrap().hits;
    assert_eq!((hits[0].id.as_str(), hits[0].matches.len()), ("glycolysis-human", 10));
}

#[test]
fn it_answers_as_it_did_and_takes_changes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("format_2.db");
    let mut bytes = Vec::new();
    let mut packed = flate2::read::GzDecoder::new(&include_bytes!("format_2.db.gz")[..]);
    packed.read_to_end(&mut bytes).unwrap();
    std::fs::write(&path, bytes).unwrap();
    check(&Database::open_read_only(&path).unwrap());

    let db = Database::open(&path).unwrap();
    db.insert([from_terms("new", &["pyruvate:1.1.1.27:L-lactate"])]).unwrap();
    db.remove(["s:new"]).unwrap();
    check(&db);
}
