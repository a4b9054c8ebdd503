//! A store that the first release wrote opens, whole, in this one.
//!
//! `format_1.db.gz` is never regenerated. It holds the bundled example, a model-written JSON file with
//! every kind of fact, two small networks with their scores, and a cosine table. `format_1.json` is what
//! that release exported from it.

use std::io::Read;

use pathdb::network::AlignOptions;
use pathdb::{Database, Filter, Input, LoadOptions, Measure, Monitor, SearchOptions};

use crate::common::{export, from_terms};

fn check(db: &Database) {
    // This also fails if the rules of `canon` have changed and their version has not.
    db.verify(&Monitor::new()).unwrap();

    let exported = Database::in_memory().unwrap();
    exported
        .load([Input::bytes("format_1.json", include_str!("format_1.json"))], &LoadOptions::new())
        .unwrap();
    assert_eq!(export(db).unwrap(), export(&exported).unwrap());
    assert_eq!(db.list("", &Filter::new().source("textbook")).unwrap().len(), 12);
    assert_eq!(db.stats().unwrap().lookups.len(), 8);

    let hits = db
        .search("textbook:glycolysis-ecoli", &SearchOptions::new().by(Measure::Cosine))
        .unwrap()
        .hits;
    assert_eq!((hits[0].id.as_str(), hits[0].matches.len()), ("glycolysis-human", 10));

    let networks = ["yeast", "human"].map(|name| db.network(name).unwrap());
    let alignment =
        db.compare_networks(networks.to_vec()).unwrap().align(&AlignOptions::new()).unwrap();
    assert_eq!(alignment.sets, [["CDC20", "FZR1"], ["CDC28", "CDK1"], ["CLB2", "CCNB1"]]);
}

#[test]
fn it_answers_as_it_did_and_takes_changes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("format_1.db");
    let mut bytes = Vec::new();
    flate2::read::GzDecoder::new(&include_bytes!("format_1.db.gz")[..])
        .read_to_end(&mut bytes)
        .unwrap();
    std::fs::write(&path, bytes).unwrap();
    check(&Database::open_read_only(&path).unwrap());

    let db = Database::open(&path).unwrap();
    db.insert([from_terms("new", &["pyruvate:1.1.1.27:L-lactate"])]).unwrap();
    db.remove(["s:new"]).unwrap();
    check(&db);
}
