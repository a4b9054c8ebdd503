//! A store's answers are a function of what it holds, not of how it came to hold it.

use pathdb::{Database, ErrorKind, Input, LoadOptions, Monitor, Pathway};
use proptest::prelude::*;

use crate::common::{
    address, answers, export, from_terms, load_example, load_text, pathways, seeded, store_of,
};

const TABLES: [&str; 2] = [
    "C90001\tcompound 1; first\nC90002\tcompound 2\nC90003\tcompound 4\n",
    "a\trelation\tb\ncompound 7\tsame\tcompound 8\nC90002\tdifferent\tcompound 3\n",
];

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_order_of_loads_changes_no_answer(
        (pathways, shuffled) in pathways(true).prop_flat_map(|all| (Just(all.clone()), Just(all).prop_shuffle())),
        batch in 1..4usize,
    ) {
        let at_once = Database::in_memory().unwrap();
        TABLES.iter().for_each(|table| drop(load_text(&at_once, table)));
        at_once.insert(pathways).unwrap();

        let piecemeal = Database::in_memory().unwrap();
        let mut tables = TABLES.iter().rev();
        for some in shuffled.chunks(batch) {
            piecemeal.insert(some.to_vec()).unwrap();
            tables.next().map(|table| load_text(&piecemeal, table));
        }
        tables.for_each(|table| drop(load_text(&piecemeal, table)));
        piecemeal.verify(&Monitor::new()).unwrap();
        prop_assert_eq!(answers(&piecemeal).unwrap(), answers(&at_once).unwrap());
    }

    #[test]
    fn load_then_remove_equals_never_loaded(mut kept in pathways(true), cut in 0..3usize) {
        let removed = kept.split_off(cut);
        let db = store_of([kept.clone(), removed.clone()].concat());
        TABLES.iter().for_each(|table| drop(load_text(&db, table)));
        prop_assert_eq!(db.remove(removed.iter().map(address)).unwrap().pathways, removed.len() as u64);
        for kind in db.stats().unwrap().lookups.keys() {
            db.remove_lookups(kind).unwrap();
        }
        db.verify(&Monitor::new()).unwrap();
        prop_assert_eq!(answers(&db).unwrap(), answers(&store_of(kept)).unwrap());
    }

    #[test]
    fn loading_a_pathway_again_replaces_it(old in pathways(true), new in pathways(true)) {
        let db = store_of(old.clone());
        db.insert(new.clone()).unwrap();
        db.verify(&Monitor::new()).unwrap();
        let survivors: Vec<Pathway> = old.into_iter().filter(|p| !new.iter().any(|n| address(n) == address(p))).collect();
        prop_assert_eq!(answers(&db).unwrap(), answers(&store_of([survivors, new].concat())).unwrap());
    }

    #[test]
    fn json_export_then_load_loses_nothing(pathways in pathways(true)) {
        let db = store_of(pathways.clone());
        load_example(&db);
        TABLES.iter().for_each(|table| drop(load_text(&db, table)));
        let copy = Database::in_memory().unwrap();
        copy.load([Input::bytes("export.json", export(&db).unwrap())], &LoadOptions::new().strict(true)).unwrap();
        for pathway in pathways {
            prop_assert_eq!(copy.pathway(&address(&pathway)).unwrap(), pathway);
        }
        prop_assert_eq!(answers(&copy).unwrap(), answers(&db).unwrap());
    }
}

#[test]
fn reindex_and_compact_change_no_answer() {
    let folder = tempfile::tempdir().unwrap();
    let db = Database::open(folder.path().join("store.db")).unwrap();
    load_example(&db);
    let before = answers(&db).unwrap();
    db.insert(
        (0..3000).map(|n| from_terms(&format!("p{n}"), &[&format!("c{n}:1.1.1.1:c{}", n + 1)])),
    )
    .unwrap();
    db.remove(["s:*"]).unwrap();
    let sizes = db.compact().unwrap();
    assert!(sizes.after < sizes.before / 4, "{sizes:?}");
    assert_eq!(answers(&db).unwrap(), before);
    db.reindex(&Monitor::new()).unwrap();
    assert_eq!(answers(&db).unwrap(), before);
}

#[test]
fn an_id_that_repeats_within_a_load_is_a_warning_and_the_last_stays() {
    let db = Database::in_memory().unwrap();
    let report = db.insert([from_terms("p", &["a:-:b"]), from_terms("p", &["c:-:d"])]).unwrap();
    assert_eq!((report.pathways, report.warnings), (1, 1));
    assert_eq!(db.terms("p").unwrap()[0].substrate_id, "c");
}

#[test]
fn a_failed_or_cancelled_change_leaves_the_store_as_it_was() {
    let db = store_of([from_terms("p", &["a:-:b"])]);
    let before = answers(&db).unwrap();
    assert_eq!(
        db.insert([from_terms("q", &["a:-:c"]), Pathway::new("z:z", "r")]).unwrap_err().kind(),
        ErrorKind::Input
    );
    assert_eq!(db.remove(["s:p", "s:nothing"]).unwrap_err().kind(), ErrorKind::NotFound);
    let switch = Monitor::new();
    let monitor = switch.clone().on_progress(move |progress| {
        if progress.stage == "indexing" {
            switch.cancel();
        }
    });
    assert_eq!(
        db.load(pathdb::example(), &LoadOptions::new().monitor(monitor)).unwrap_err().kind(),
        ErrorKind::Cancelled
    );
    assert_eq!(answers(&db).unwrap(), before);
}
