//! Stored networks align as their files do, and a clustering outlives the process that made it.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use pathdb::network::{AlignOptions, Comparison, Network, Scores};
use pathdb::{
    Database, Entity, EntityKind, ErrorKind, Filter, Monitor, Participant, Pathway, Step, Xref,
};

use crate::{assert_close, assert_says, network, scores, sets, spelt};

fn networks() -> Vec<Network> {
    vec![network("A", "a-b b-c"), network("B", "m-n n-o"), network("C", "x-y y-z")]
}

fn tables() -> Vec<Scores> {
    vec![scores("A-B", "a-m=400 b-n=90"), scores("hits", "x-a=300 y-b=80"), scores("idle", "p-q=9")]
}

fn stored(db: &Database, names: &[&str]) -> Comparison {
    db.compare_networks(names.iter().map(|name| db.network(name).unwrap()).collect()).unwrap()
}

#[test]
fn what_is_stored_aligns_as_it_did_before() {
    let db = Database::in_memory().unwrap();
    let loaded = db.load_networks(&networks(), &tables()).unwrap();
    assert_says(&loaded.warnings[0], &["idle", "no protein"]);
    assert_eq!((db.networks().unwrap().networks, loaded.scores.len()), (loaded.networks, 3));

    let options = AlignOptions::new();
    let direct = Comparison::new(networks(), &tables()[..2]).unwrap().align(&options).unwrap();
    assert_eq!(db.align_networks(&stored(&db, &["A", "B", "C"]), &options).unwrap(), direct);
    let pair = db.align_networks(&stored(&db, &["C", "A"]), &options).unwrap();
    assert_eq!(spelt(&pair.sets), "x-a y-b z-c");
}

#[test]
fn scores_named_after_two_networks_serve_only_those() {
    let db = Database::in_memory().unwrap();
    let numbered = ["A", "B", "C"].map(|name| network(name, "1-1 2-2"));
    db.load_networks(&numbered, &[scores("A-B", "1-2=200"), scores("A-C", "1-1=900")]).unwrap();
    assert_eq!(spelt(&stored(&db, &["A", "B"]).align(&AlignOptions::new()).unwrap().sets), "1-2");
    let error = stored(&db, &["B", "C"]).align(&AlignOptions::new()).unwrap_err();
    assert_says(error, &["no similarity scores"]);
}

#[test]
fn loading_replaces_and_a_refused_change_changes_nothing() {
    let db = Database::in_memory().unwrap();
    db.load_networks(&networks(), &tables()).unwrap();
    db.load_networks(&[network("A", "a-d")], &[]).unwrap();
    assert_eq!(db.network("A").unwrap().proteins(), ["a", "d"]);

    let before = db.networks().unwrap();
    let twice = db.load_networks(&[network("D", "a-b"), network("D", "c-d")], &[]).unwrap_err();
    assert_says(twice, &["both named D"]);
    assert!(db.load_networks(&[network("D\0", "a-b")], &[]).is_err());
    let unknown = db.remove_networks(["A", "Z"]).unwrap_err();
    assert_eq!(unknown.kind(), ErrorKind::NotFound);
    assert_says(unknown, &["named Z", "A, B, C"]);
    assert_eq!(db.networks().unwrap(), before);

    let removed = db.remove_networks(["A", "hits"]).unwrap();
    assert_eq!((removed.networks.len(), removed.scores.len()), (1, 1));
    assert_eq!(db.network("A").unwrap_err().kind(), ErrorKind::NotFound);
    assert_eq!(db.network_scores("hits").unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
fn a_clustering_is_kept_until_what_it_was_made_from_changes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("store.db");
    Database::open(&path).unwrap().load_networks(&networks(), &tables()).unwrap();
    let clusterings = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&clusterings);
    let monitor = Monitor::new().on_progress(move |progress| {
        counter.fetch_add(usize::from(progress.stage == "clustering"), Ordering::Relaxed);
    });
    let align = |db: Database, tau: f64| {
        let options = AlignOptions::new().min_score(tau);
        let fresh = stored(&db, &["A", "B", "C"]).align(&options).unwrap();
        let comparison = stored(&db, &["A", "B", "C"]);
        assert_eq!(
            db.align_networks(&comparison, &options.monitor(monitor.clone())).unwrap(),
            fresh
        );
        clusterings.load(Ordering::Relaxed)
    };
    assert_eq!(align(Database::open_read_only(&path).unwrap(), 50.0), 1);
    assert_eq!(align(Database::open(&path).unwrap(), 50.0), 2);
    assert_eq!(align(Database::open_read_only(&path).unwrap(), 350.0), 2);

    let db = Database::open(&path).unwrap();
    db.load_networks(&[], &[scores("A-B", "a-o=400")]).unwrap();
    assert_eq!(align(db, 50.0), 3);
}

#[test]
fn pathway_membership_comes_from_stored_pathways() {
    // Each species has the pathway, with one enzyme by name and one by accession within a complex.
    let pathway = |id: &str, [name, accession]: [&str; 2]| {
        let mut subunit = Entity::new(EntityKind::Protein, format!("{id}-subunit"), "subunit");
        subunit.xrefs.push(Xref::new("uniprot", accession));
        let mut complex = Entity::new(EntityKind::Complex, format!("{id}-complex"), "complex");
        complex.parts.push(subunit.into());
        let mut step = Step::new("step", &["pyruvate"], &["L-lactate"]);
        let enzymes = [Entity::new(EntityKind::Protein, format!("{id}-enzyme"), name), complex];
        step.catalysts.extend(enzymes.map(Participant::new));
        Pathway::new("reactome", id).with_step(step)
    };
    let db = Database::in_memory().unwrap();
    let pathways = [pathway("R-SCE-1", ["a", "P1"]), pathway("R-HSA-1", ["m", "P2"])];
    db.insert(pathways).unwrap();
    let members = db.pathway_members(&Filter::new()).unwrap();
    let networks = vec![network("A", "a-P1"), network("B", "m-P2 P2-o")];
    let comparison = Comparison::new(networks, &[]).unwrap();
    let comparison = comparison.with_pathways(&[members], 1).unwrap();
    let measure = |pairs| comparison.evaluate(&sets(pairs)).unwrap().measures.pathways.unwrap();
    assert_eq!((measure("a-m P1-P2").found, measure("a-o P1-P2").found), (1, 0));
    assert_close(measure("a-o P1-P2").accuracy, 0.5);
}
