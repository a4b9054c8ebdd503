//! Work that is too large is refused with a way out, and long work can be watched and stopped.

use std::sync::{Arc, Mutex};

use pathdb::alignment::{AlignOptions, Cap, Method};
use pathdb::{ErrorKind, Monitor, Pathway};

use crate::generate::{align, pathway, try_align};

const METHODS: [Method; 2] = [Method::Campways, Method::Mimo];

/// Reversible steps that all touch one compound.
fn star(name: &str, steps: usize) -> Pathway {
    let step = |n| format!("r{n}: hubol <-> {name}-{n}; 1.1.1.{}", n + 1);
    pathway(&(0..steps).map(step).collect::<Vec<_>>())
}

#[test]
fn a_hub_is_refused_and_the_advice_works() {
    let (a, b) = (star("ant", 80), star("bee", 80));
    let options = AlignOptions::new().limit(100_000);
    let error = try_align(&a, &b, &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooLarge);
    for words in [
        "connected sets of up to 3 steps",
        "lower the `k` option",
        "80 steps: the `currency` option \"hubol\"",
    ] {
        assert!(error.to_string().contains(words), "{error}");
    }
    for remedy in [options.clone().k(2), options.clone().currency("hubol")] {
        assert_eq!(align(&a, &b, &remedy).mappings.len(), 80);
    }
    let error = try_align(&a, &b, &options.limit(1000)).unwrap_err();
    assert!(error.to_string().contains("links between steps"), "{error}");
}

#[test]
fn mimo_refuses_to_count_the_links_of_a_hub() {
    let a = star("ant", 80);
    let options = AlignOptions::new().method(Method::Mimo).limit(1000);
    let error = try_align(&a, &a, &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooLarge);
    assert!(error.to_string().contains("links between steps"), "{error}");
    assert_eq!(align(&a, &a, &options.currency("hubol")).mappings.len(), 80);
}

#[test]
fn a_large_pathway_needs_no_option_and_still_finds_a_split_step() {
    let with = |name: &str, own: &[&str]| {
        let spokes = (0..500).map(|n| format!("r{n}: hubol <-> spoke-{n}; 1.1.1.{}", n + 1));
        let mut pathway = pathway(&spokes.chain(own.iter().map(|&s| s.into())).collect::<Vec<_>>());
        pathway.id = name.into();
        pathway
    };
    let a = with("a", &["whole: ant -> cod"]);
    let b = with("b", &["first: ant -> bee", "second: bee -> cod"]);
    let alignment = align(&a, &b, &AlignOptions::new());
    assert_eq!(alignment.mappings.len(), 501);
    assert_eq!(alignment.mappings[500].right, ["first", "second"]);
    assert!(alignment.warnings.iter().any(|w| w.message.contains("grouped only through")));
    let error = try_align(&a, &b, &AlignOptions::new().as_published(true)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooLarge);
}

#[test]
fn options_deserialise_by_the_names_of_their_methods() {
    let json = r#"{"method": "MIMO", "k": 2, "w2": [0.5], "slack": "inf", "partners": [1, 2], "as_published": true,
        "allow": [["a", "b"]], "similarity": [["a", "c", 0.5]], "time_limit": 1.5, "min_homology": 0.5}"#;
    let read: AlignOptions = serde_json::from_str(json).unwrap();
    let built = AlignOptions::new()
        .method(Method::Mimo)
        .k(2)
        .w2([0.5])
        .slack(f64::INFINITY)
        .partners(1, 2)
        .as_published(true)
        .allow("a", "b")
        .similarity("a", "c", 0.5)
        .min_homology(0.5)
        .time_limit(std::time::Duration::from_millis(1500));
    assert_eq!(format!("{read:?}"), format!("{built:?}"));
    assert!(serde_json::from_str::<AlignOptions>(r#"{"slak": 1}"#).is_err());
}

#[test]
fn too_many_ties_are_refused() {
    let alike = (0..100).map(|n| format!("r{n}: ant -> bee")).collect::<Vec<_>>();
    for method in METHODS {
        let options = AlignOptions::new().method(method).limit(5000);
        let error = try_align(&pathway(&alike), &pathway(&alike), &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TooLarge, "{error}");
    }
}

#[test]
fn too_many_long_chains_are_left_out_and_reported() {
    let routes = |name: &str| {
        let route = |n| [format!("in{n}: ant -> {name}-{n}"), format!("out{n}: {name}-{n} -> bee")];
        pathway(&(0..50).flat_map(route).chain(["kept: fox -> gnu".into()]).collect::<Vec<_>>())
    };
    let options = AlignOptions::new().method(Method::Mimo).limit(1000);
    let overlap = align(&routes("cod"), &routes("doe"), &options);
    assert_eq!((overlap.mappings.len(), overlap.cut_short), (1, Some(Cap::Size)));
}

#[test]
fn options_out_of_range_are_refused() {
    let new = AlignOptions::new;
    let a = star("ant", 2);
    for options in [
        new().k(0),
        new().k(64),
        new().w1(1.5),
        new().w2([]),
        new().slack(-1.0),
        new().min_homology(f64::NAN),
        new().partners(3, 0),
        new().similarity("ant", "bee", 2.0),
        new().max_solutions(0),
    ] {
        assert_eq!(try_align(&a, &a, &options).unwrap_err().kind(), ErrorKind::InvalidOption);
    }
}

#[test]
fn progress_runs_to_the_end() {
    for method in METHODS {
        let reports = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&reports);
        let monitor =
            Monitor::new().on_progress(move |p| log.lock().unwrap().push((p.done, p.total)));
        align(
            &star("ant", 5),
            &star("ant", 6),
            &AlignOptions::new().method(method).monitor(monitor),
        );
        let reports = reports.lock().unwrap();
        assert!(reports.len() > 1 && reports.is_sorted());
        assert!(reports.last().is_some_and(|(done, total)| done == total));
    }
}

#[test]
fn work_under_way_can_be_cancelled() {
    for method in METHODS {
        let switch = Monitor::new();
        let monitor = switch.clone().on_progress(move |_| switch.cancel());
        let options = AlignOptions::new().method(method).monitor(monitor);
        let error = try_align(&star("ant", 5), &star("bee", 5), &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Cancelled);
    }
}
