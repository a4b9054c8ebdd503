//! The planner takes the cheapest route that gives the measure's answer, and says which.

use pathdb::{
    CoverOptions, Database, Filter, MatrixOptions, Measure, Monitor, PrecomputeOptions, Route,
    SearchOptions, Target,
};
use proptest::prelude::*;

use crate::common::{address, from_terms, load_example, pathways, seeded, store_of};

fn example() -> Database {
    let db = Database::in_memory().unwrap();
    load_example(&db);
    db
}

#[test]
fn each_measure_has_its_route() {
    let db = example();
    for (by, route, measure) in [
        (Measure::Auto, Route::Index, Measure::Weighted),
        (Measure::Cosine, Route::Index, Measure::Cosine),
        (Measure::Mcs, Route::Components, Measure::Mcs),
        (Measure::Align, Route::Alignment, Measure::Align),
        (Measure::Overlap, Route::Alignment, Measure::Overlap),
    ] {
        let search =
            db.search("glycolysis-ecoli", &SearchOptions::new().by(by).explain(true)).unwrap();
        assert_eq!(
            (search.plan.route, search.plan.measure, search.plan.exact),
            (route, measure, true)
        );
        assert!(
            search.hits[0].name.to_lowercase().contains("glyc"),
            "{by}: {}",
            search.hits[0].name
        );
        assert!(
            !search.hits[0].matches.is_empty()
                && !search.plan.explanation.unwrap().stages.is_empty()
        );
    }
    let short = db
        .search("glycolysis-ecoli", &SearchOptions::new().by(Measure::Align).top(1).shortlist(2))
        .unwrap();
    assert!(!short.plan.exact);
}

#[test]
fn a_table_serves_only_while_it_is_fresh_and_long_enough() {
    for measure in
        [Measure::Weighted, Measure::Cosine, Measure::Mcs, Measure::Align, Measure::Overlap]
    {
        let db = example();
        let search = |top| {
            db.search("glycolysis-ecoli", &SearchOptions::new().by(measure).top(top)).unwrap()
        };
        let computed = search(2);
        db.precompute(&PrecomputeOptions::new().by(measure).top(2)).unwrap();
        assert_eq!((search(2).plan.route, search(2).hits), (Route::Table, computed.hits));
        if measure == Measure::Weighted {
            assert_eq!(search(5).plan.route, Route::Index);
        }

        let mut rival = db.pathway("glycolysis-ecoli").unwrap();
        rival.id = "extended".into();
        rival.steps.extend(from_terms("", &["pyruvate:1.1.1.27:L-lactate"]).steps);
        db.insert([rival]).unwrap();
        let after = search(2);
        assert!(
            after.plan.route != Route::Table && after.hits.iter().any(|hit| hit.id == "extended"),
            "{measure}"
        );
        db.precompute(&PrecomputeOptions::new().by(measure)).unwrap();
        assert_eq!((search(2).plan.route, search(2).hits), (Route::Table, after.hits));
        db.verify(&Monitor::new()).unwrap();
    }
}

#[test]
fn a_refresh_redoes_only_the_graphs_that_a_load_touched() {
    let db = store_of((0..40).map(|n| {
        from_terms(
            &format!("p{n}"),
            &[&format!("c{n}:-:c{}", n + 1), &format!("c{}:-:c{}", n + 1, n + 2)],
        )
    }));
    let options = PrecomputeOptions::new().by(Measure::Cosine);
    assert_eq!(db.precompute(&options).unwrap().computed, 40);
    assert_eq!(db.precompute(&options).unwrap().computed, 0);
    db.insert([from_terms("new", &["c7:-:c8"])]).unwrap();
    assert_eq!(db.precompute(&options).unwrap().computed, 3);
}

proptest! {
    #![proptest_config(seeded(24))]

    /// `verify` compares each fresh table with one computed from nothing.
    #[test]
    fn a_refreshed_table_equals_a_new_one(mut pathways in pathways(true), top in 1..4usize) {
        let late = pathways.pop().unwrap();
        let db = store_of(pathways.clone());
        let refresh = || {
            for measure in [Measure::Cosine, Measure::Mcs, Measure::Weighted] {
                db.precompute(&PrecomputeOptions::new().by(measure).top(top)).unwrap();
            }
            prop_assert!(db.stats().unwrap().tables.iter().all(|table| table.fresh));
            prop_assert_eq!(db.verify(&Monitor::new()).unwrap().tables, 3);
            Ok(())
        };
        refresh()?;
        db.insert([late]).unwrap();
        refresh()?;
        db.remove([address(&pathways[0])]).unwrap();
        refresh()?;
    }

    #[test]
    fn aligning_the_whole_shortlist_equals_aligning_each_pair(mut pathways in pathways(false)) {
        pathways.truncate(7);
        let db = store_of(pathways.clone());
        for measure in [Measure::Align, Measure::Overlap] {
            let row = db.matrix_between([address(&pathways[0])], pathways[1..].iter().map(address), &MatrixOptions::new().by(measure));
            let mut expected: Vec<_> = row.unwrap().scores[0].iter().zip(&pathways[1..]).map(|(&s, p)| (s, p.source.clone(), p.id.clone())).collect();
            expected.retain(|hit| hit.0 > 0.0);
            expected.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| (&a.1, &a.2).cmp(&(&b.1, &b.2))));
            let search = db.search(address(&pathways[0]), &SearchOptions::new().by(measure).shortlist(usize::MAX)).unwrap();
            prop_assert!(search.plan.exact);
            prop_assert_eq!(search.hits.into_iter().map(|hit| (hit.score, hit.source, hit.id)).collect::<Vec<_>>(), expected);
        }
    }
}

#[test]
fn auto_aligns_to_find_the_same_chemistry_on_other_compounds() {
    // The leucine pathway lengthens an oxo acid just as the citric acid cycle does.
    let citrate = [
        "oxaloacetate:2.3.3.1:citrate",
        "citrate:4.2.1.3:isocitrate",
        "isocitrate:1.1.1.42:2-oxoglutarate",
    ];
    let leucine = [
        "2-oxoisovalerate:2.3.3.13:2-isopropylmalate",
        "2-isopropylmalate:4.2.1.33:3-isopropylmalate",
        "3-isopropylmalate:1.1.1.85:2-oxoisocaproate",
    ];
    // More decoys than a shortlist holds, each with one kind of step in common.
    let decoys = (0..80).map(|n| {
        from_terms(
            &format!("decoy{n}"),
            &[&format!("x{n}:1.1.1.{}:y{n}", 100 + n), &format!("y{n}:6.3.4.5:z{n}")],
        )
    });
    let db =
        store_of(decoys.chain([from_terms("citrate", &citrate), from_terms("leucine", &leucine)]));

    assert!(
        db.search("citrate", &SearchOptions::new().by(Measure::Cosine)).unwrap().hits.is_empty()
    );
    let search = db.search("citrate", &SearchOptions::new()).unwrap();
    assert_eq!(
        (search.plan.route, search.plan.measure, search.hits[0].id.as_str()),
        (Route::Alignment, Measure::Align, "leucine")
    );
    let pairs: Vec<_> = search.hits[0]
        .matches
        .iter()
        .map(|step| (step.query.as_str(), step.hit.as_str()))
        .collect();
    assert_eq!(pairs, citrate.into_iter().zip(leucine).collect::<Vec<_>>());
}

#[test]
fn auto_does_not_align_while_a_lower_hit_shares_a_step() {
    let carrier = from_terms("carrier", &["a:-:a", "b:-:b"]);
    let long = from_terms("long", &["a:-:b", "c:1.1.1.1:d", "e:2.2.1.1:f", "g:3.1.1.1:h"]);
    let db = store_of([from_terms("query", &["a:-:b"]), carrier, long]);
    for options in [SearchOptions::new(), SearchOptions::new().top(1).matches(false)] {
        let search = db.search("query", &options).unwrap();
        assert_eq!((search.plan.route, search.hits[0].id.as_str()), (Route::Index, "carrier"));
    }
}

#[test]
fn auto_breaks_ties_by_mcs() {
    // The hits weigh the same, but the terms that "b-joined" shares touch, and those of "a-apart" do not.
    let query = from_terms("query", &["a:-:b", "b:-:c", "c:-:d", "e:-:f", "f:-:g", "g:-:h"]);
    let apart = from_terms("a-apart", &["a:-:b", "c:-:b", "c:-:d"]);
    let joined = from_terms("b-joined", &["e:-:f", "f:-:g", "h:-:g"]);
    let db = store_of([query, apart, joined]);
    let hits = |by| db.search("query", &SearchOptions::new().by(by)).unwrap().hits;
    let (weighted, auto) = (hits(Measure::Weighted), hits(Measure::Auto));
    assert_eq!(weighted[0].score, weighted[1].score);
    assert_eq!((weighted[0].id.as_str(), auto[0].id.as_str()), ("a-apart", "b-joined"));
}

#[test]
fn cover_picks_few_pathways_and_names_what_they_lack() {
    let upper = from_terms("upper", &["a:1.1.1.1:b", "b:1.1.1.2:c", "c:1.1.1.3:d"]);
    let part = from_terms("part", &["a:1.1.1.1:b"]);
    let lower = from_terms("lower", &["d:2.2.1.1:e", "e:2.2.1.2:f", "f:2.2.1.3:g"]);
    let absent = from_terms("absent", &["x:3.1.1.1:y", "y:3.1.1.2:z", "z:3.1.1.3:w"]);
    let enzymes = Target::typed("1.1.1.1 1.1.1.2 1.1.1.3 2.2.1.1 2.2.1.3 3.1.1.1");
    let cover =
        store_of([upper, part, lower, absent]).cover(enzymes, &CoverOptions::new()).unwrap();
    let picked: Vec<_> =
        cover.pathways.iter().map(|p| (p.id.as_str(), p.completeness, p.missing.len())).collect();
    assert_eq!(picked, [("upper", 1.0, 0), ("lower", 2.0 / 3.0, 1)]);
    assert_eq!(
        (cover.pathways[1].missing[0].id.as_str(), cover.unexplained),
        ("e:2.2.1.2:f", vec!["3.1.1.1".to_owned()])
    );
}

#[test]
fn cover_weighs_every_pathway_of_a_graph() {
    let db = store_of([
        from_terms("longer", &["a:-:b", "c:-:d", "C:-:D"]),
        from_terms("shorter", &["a:-:b", "c:-:d"]),
    ]);
    assert_eq!(
        db.cover(Target::typed("a > b"), &CoverOptions::new()).unwrap().pathways[0].id,
        "shorter"
    );
}

#[test]
fn a_tree_of_organisms_pairs_those_that_share_most() {
    let organism = |name: &str, terms: &[&str]| {
        let mut pathway = from_terms(name, terms);
        pathway.organism = Some(name.to_owned());
        pathway
    };
    let db = store_of([
        organism("ant", &["a:-:b", "b:-:c", "c:-:d"]),
        organism("bacillus", &["a:-:b", "x:-:y", "y:-:z"]),
        organism("cricket", &["a:-:b", "b:-:c", "c:-:e"]),
        organism("deinococcus", &["a:-:b", "x:-:y", "y:-:w"]),
    ]);
    let matrix =
        db.organism_matrix(&Filter::new(), &MatrixOptions::new().by(Measure::Cosine)).unwrap();
    assert_eq!(matrix.scores[0], [1.0, 1.0 / 3.0, 2.0 / 3.0, 1.0 / 3.0]);
    let newick = matrix.tree().unwrap().newick();
    assert!(
        newick.contains("(ant:0.166667,cricket:0.166667)")
            || newick.contains("(bacillus:0.166667,deinococcus:0.166667)"),
        "{newick}"
    );
}
