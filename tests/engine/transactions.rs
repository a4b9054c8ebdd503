//! A transaction commits all of its changes or none, and a change says what it did.

use std::sync::mpsc;
use std::time::Duration;

use pathdb::{Address, Database, ErrorKind, Filter, Input, LoadOptions, Pathway, SearchOptions};
use rayon::prelude::*;

use crate::common::{answers, from_terms, load_example, run, stdout, store_of};

fn table(name: &str, rows: &str) -> Input {
    Input::bytes(name, format!("pathway\tsubstrate\tenzyme\tproduct\n{rows}"))
}

fn ids(db: &Database) -> Vec<String> {
    db.list("", &Filter::new()).unwrap().into_iter().map(|pathway| pathway.id).collect()
}

#[test]
fn changes_see_each_other_and_readers_see_them_only_once_committed() {
    let db = store_of([from_terms("old", &["a:-:b"])]);
    let before = answers(&db).unwrap();
    for commits in [false, true] {
        let mut transaction = db.transaction().unwrap();
        transaction.insert([from_terms("p", &["b:-:c"]), from_terms("q", &["c:-:d"])]).unwrap();
        assert_eq!(transaction.remove(["s:p", "s:old"]).unwrap().pathways, 2);
        assert_eq!(answers(&db).unwrap(), before);
        if commits {
            transaction.commit().unwrap();
        }
    }
    assert_eq!(answers(&db).unwrap(), answers(&store_of([from_terms("q", &["c:-:d"])])).unwrap());
}

#[test]
fn a_refused_name_changes_nothing_but_a_failure_halfway_ends_the_transaction() {
    let db = Database::in_memory().unwrap();
    let mut transaction = db.transaction().unwrap();
    transaction.insert([from_terms("p", &["a:-:b"])]).unwrap();
    assert_eq!(transaction.remove(["s:none"]).unwrap_err().kind(), ErrorKind::NotFound);
    transaction.insert([from_terms("q", &["a:-:b"])]).unwrap();
    transaction.insert([from_terms("r", &["a:-:b"]), Pathway::new("z:z", "r")]).unwrap_err();
    transaction.commit().unwrap_err();
    assert_eq!(ids(&db), [""; 0]);
}

#[test]
fn another_writer_is_told_that_an_open_transaction_holds_the_store() {
    let folder = tempfile::tempdir().unwrap();
    for db in [Database::in_memory(), Database::open(folder.path().join("store.db"))] {
        let db = db.unwrap().with_busy_timeout(Duration::ZERO);
        let transaction = db.transaction().unwrap();
        assert_eq!(db.insert([from_terms("p", &["a:-:b"])]).unwrap_err().kind(), ErrorKind::Busy);
        drop(transaction);
        db.insert([from_terms("p", &["a:-:b"])]).unwrap();
    }
}

#[test]
fn replace_makes_a_source_what_is_loaded_or_leaves_it_whole() {
    let (db, options) = (Database::in_memory().unwrap(), LoadOptions::new().source("s"));
    db.load([table("1.tsv", "p\ta\t-\tb\nq\tb\t-\tc\n")], &options).unwrap();
    db.insert([Pathway::new("other", "z")]).unwrap();
    let options = options.replace(true);
    db.load([table("2.tsv", "r\ta\t-\tb\n"), Input::bytes("3.xml", "<sbml")], &options)
        .unwrap_err();
    assert_eq!(ids(&db), ["z", "p", "q"]);
    let report = db.load([table("2.tsv", "q\tb\t-\td\nr\ta\t-\tb\n")], &options).unwrap();
    assert_eq!(
        (report.replaced, report.removed, ids(&db)),
        (1, 1, ["z", "q", "r"].map(String::from).into())
    );
}

#[test]
fn a_load_names_another_organisms_pathway_that_it_replaces_and_a_stub_replaces_nothing() {
    let db = Database::in_memory().unwrap();
    let load = |organism: &str, input| {
        db.load([input], &LoadOptions::new().source("s").organism(organism))
    };
    load("yeast", table("a.tsv", "p\ta\t-\tb\n")).unwrap();
    let report = load("E. coli", table("b.tsv", "p\ta\t-\tc\n")).unwrap();
    assert!(report.messages[0].message.contains("s:p of E. coli replaces that of yeast"));
    let stub =
        r#"{"format": "pathdb-pathways", "version": 1, "pathways": [{"id": "p", "name": "p"}]}"#;
    assert_eq!(load("E. coli", Input::bytes("stub.json", stub)).unwrap().pathways, 0);
    assert_eq!(db.terms("s:p").unwrap()[0].product_id, "c");
}

#[test]
fn removal_matches_exactly_and_says_what_went() {
    let db = store_of([from_terms("TCA", &["a:-:b"]), from_terms("tca", &["b:-:c"])]);
    assert_eq!(db.remove(["s:TCA"]).unwrap().removed, [Address::new("s", "TCA")]);
    for name in ["s:TCA", "TCA", "S:tca", "S:*"] {
        assert_eq!(db.remove([name]).unwrap_err().kind(), ErrorKind::NotFound, "{name}");
    }
    assert_eq!(ids(&db), ["tca"]);
}

#[test]
fn a_refused_first_load_leaves_no_store() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("t.tsv"),
        "pathway\tsubstrate\tenzyme\tproduct\n*\ta\t-\tb\n",
    )
    .unwrap();
    assert!(!run(folder.path(), &["load", "t.tsv"]).status.success());
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    std::fs::write(
        folder.path().join("t.tsv"),
        "pathway\tsubstrate\tenzyme\tproduct\np\ta\t-\tb\n",
    )
    .unwrap();
    stdout(folder.path(), &["load", "t.tsv"]);
    assert!(stdout(folder.path(), &["load", "t.tsv"]).contains("Replaced 1 stored pathway"));
}

#[test]
fn loads_from_a_thread_pool_into_one_store_all_end() {
    let (db, (done, finished)) = (Database::in_memory().unwrap(), mpsc::channel());
    let shared = db.clone();
    std::thread::spawn(move || {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
        // Each is large enough to be split among threads.
        let pathway =
            |load, n| from_terms(&format!("p{load}-{n}"), &[&format!("c{load} {n}:-:d{n}")]);
        let load = |load| shared.insert((0..140).map(|n| pathway(load, n))).map(drop);
        done.send(pool.install(|| (0..12).into_par_iter().try_for_each(load)))
    });
    finished.recv_timeout(Duration::from_secs(300)).expect("the loads deadlocked").unwrap();
    assert_eq!(db.stats().unwrap().pathways, 12 * 140);
}

#[test]
fn hits_lead_to_pathways_and_pages_add_up_to_the_list() {
    let db = Database::in_memory().unwrap().with_cache_size(0);
    load_example(&db);
    let hit = &db.search("glycolysis-ecoli", &SearchOptions::new()).unwrap().hits[0];
    let pathway = db.get(hit).unwrap().unwrap();
    assert_eq!(db.describe(Address::from(hit)).unwrap().name, pathway.name);
    assert!(!db.contains(Address::new(&hit.source, hit.id.to_uppercase() + "x")).unwrap());
    let json = serde_json::to_string(&pathway).unwrap();
    assert_eq!(serde_json::from_str::<Pathway>(&json).unwrap(), pathway);

    for filter in [Filter::new(), Filter::new().source("textbook"), Filter::new().organism("coli")]
    {
        let mut paged = Vec::new();
        loop {
            match db.page("", &filter, paged.last().map(Address::from).as_ref(), 5).unwrap() {
                page if page.is_empty() => break,
                page => paged.extend(page),
            }
        }
        assert_eq!(paged, db.list("", &filter).unwrap());
        let iterated = db.pathways(&filter).unwrap().map(|pathway| pathway.unwrap().id);
        assert!(iterated.eq(paged.into_iter().map(|pathway| pathway.id)));
    }
}

#[test]
fn an_error_leads_to_its_cause_and_names_no_flag() {
    let folder = tempfile::tempdir().unwrap();
    let db = Database::open(folder.path().join("none/store.db")).unwrap();
    let error = db.insert([from_terms("p", &["a:-:b"])]).unwrap_err();
    let cause = std::error::Error::source(&error).unwrap().downcast_ref::<std::io::Error>();
    assert_eq!(cause.unwrap().kind(), std::io::ErrorKind::NotFound);
    let missing = Database::open_read_only(folder.path().join("store.db")).unwrap_err();
    assert!(!missing.to_string().contains("--"), "{missing}");
}

#[test]
fn a_store_of_format_1_is_outdated_until_its_first_change() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("format_1.db");
    let mut packed = flate2::read::GzDecoder::new(&include_bytes!("format_1.db.gz")[..]);
    std::io::copy(&mut packed, &mut std::fs::File::create(&path).unwrap()).unwrap();
    let db = Database::open(&path).unwrap();
    assert!(db.is_outdated().unwrap());
    db.insert([from_terms("new", &["pyruvate:1.1.1.27:L-lactate"])]).unwrap();
    assert!(!db.is_outdated().unwrap());
}
