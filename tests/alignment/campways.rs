//! CAMPways is legal, equals its plain twin, and finds what a biochemist would.

use std::sync::Arc;

use pathdb::alignment::{AlignOptions, Alignment, Reaction, Side};
use pathdb::{Database, Entity, Input, Measure, Participant, Pathway, Route, SearchOptions, Step};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::generate::{
    COMPOUNDS, align, assert_no_step_is_mapped_twice, config, mapped, pathway, steps,
};
use crate::plain::{self, Settings};

fn settings() -> impl Strategy<Value = Settings> {
    let compound = || select(&COMPOUNDS[..]).prop_map(String::from);
    let weights =
        (select(&[0.0, 0.3, 1.0][..]), prop::option::weighted(0.3, Just(vec![0.4, 0.5, 0.1])));
    let constraints = (select(&[0.0, 0.25, 0.6][..]), select(&[0.0, 0.1, 1.0, f64::INFINITY][..]));
    let similarities = vec((compound(), compound(), 0..=100u32), 0..12);
    (1..=4usize, [1..=3usize, 1..=3], weights, constraints, any::<bool>(), similarities).prop_map(
        |(k, partners, (alpha, by_size), (min_homology, slack), inner_compounds, similarities)| {
            Settings {
                k,
                partners,
                alpha,
                by_size,
                min_homology,
                slack,
                inner_compounds,
                similarities,
            }
        },
    )
}

fn is_connected(side: &Side, ids: &[String]) -> bool {
    let mut rest: Vec<&Reaction> = side.reactions.iter().filter(|r| ids.contains(&r.id)).collect();
    let mut frontier = Vec::from_iter(rest.pop());
    while let Some(at) = frontier.pop() {
        frontier
            .extend(rest.extract_if(.., |next| plain::feeds(at, next) || plain::feeds(next, at)));
    }
    rest.is_empty()
}

pub fn assert_legal(alignment: &Alignment, k: usize) {
    assert_no_step_is_mapped_twice(alignment);
    for mapping in &alignment.mappings {
        let (left, right) = (mapping.left.len(), mapping.right.len());
        assert!(left.min(right) == 1 && left.max(right) <= k, "{mapping:?}");
        assert!(is_connected(&alignment.left, &mapping.left), "{mapping:?}");
        assert!(is_connected(&alignment.right, &mapping.right), "{mapping:?}");
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn every_alignment_is_legal(a in steps(12), b in steps(12), settings in settings()) {
        let alignment = align(&pathway(&a), &pathway(&b), &settings.options());
        assert_legal(&alignment, settings.k);
        prop_assert!(alignment.mappings.iter().all(|m| m.score >= settings.min_homology));
    }

    #[test]
    fn the_fast_path_equals_the_plain_one(a in steps(8), b in steps(8), settings in settings()) {
        let fast = align(&pathway(&a), &pathway(&b), &settings.options());
        let plain = plain::campways([&fast.left.reactions, &fast.right.reactions], &settings);
        prop_assert_eq!(plain::mappings_of(&fast), plain);
    }

    #[test]
    fn a_pathway_scores_one_with_itself(a in steps(20).prop_filter("empty", |a| !a.is_empty())) {
        prop_assert_eq!(align(&pathway(&a), &pathway(&a), &AlignOptions::new()).score, 1.0);
    }

    #[test]
    fn neither_ids_nor_the_order_of_steps_count(a in steps(10), b in steps(10)) {
        let renamed = b.iter().rev().enumerate().map(|(n, line)| {
            format!("r{n}:{}", line.split_once(':').unwrap().1)
        });
        let [first, second] = [b.clone(), renamed.collect()]
            .map(|b| align(&pathway(&a), &pathway(&b), &AlignOptions::new()));
        prop_assert_eq!(first.score, second.score);
    }
}

#[test]
fn one_step_maps_to_the_chain_that_does_its_work() {
    let short = pathway(&["in: ant -> bee; 2.7.1.1", "all: bee -> eel; 4.2.1.3"]);
    let long = pathway(&[
        "third: doe -> eel",
        "first: bee -> cod; 4.2.1.3",
        "second: cod -> doe",
        "in: ant -> bee; 2.7.1.1",
    ]);
    let alignment = align(&short, &long, &AlignOptions::new());
    assert_eq!(mapped(&alignment), ["in = in", "all = first second third"]);
    assert_eq!((alignment.score, alignment.conserved_links), (1.0, 1));
    assert_eq!(mapped(&align(&long, &short, &AlignOptions::new()))[0], "first second third = all");
    assert_eq!(mapped(&align(&short, &long, &AlignOptions::new().k(2)))[1], "all = first");
}

#[test]
fn a_transport_maps_to_a_chain_that_ends_where_it_began() {
    let direct = pathway(&["across: ant@out -> ant@in"]);
    let carried = pathway(&["bind: ant@out -> bee", "release: bee -> ant@in"]);
    assert_eq!(align(&direct, &carried, &AlignOptions::new()).score, 1.0);
}

#[test]
fn homology_weighs_enzymes_inputs_and_outputs() {
    let score = |a: &str, b: &str| {
        let alignment = align(&pathway(&[a]), &pathway(&[b]), &AlignOptions::new());
        alignment.mappings.first().map(|mapping| mapping.score)
    };
    let step = "a: ant -> bee; 1.1.1.1";
    assert_eq!(score(step, "b: ant -> cod; 1.1.1.1"), Some(0.7));
    assert_eq!(score(step, "b: ant -> bee + cod; 1.1.2.1"), Some(0.725));
    assert_eq!(score(step, "b: ant -> bee; 1.1.1.1; 2.7.1.1"), Some(0.96));
    assert_eq!(score(step, "b: ant -> bee"), Some(1.0));
    assert_eq!(score(step, "b: cod -> doe; 1.1.1.2"), Some(0.3));
    assert_eq!(score(step, "b: bee <-> ant; 1.1.1.1"), Some(1.0));
    assert_eq!(score(step, "b: bee -> ant; 1.1.1.1"), Some(0.85));
    assert_eq!(score(step, "a: cod -> doe; 2.7.1.1"), None);
}

#[test]
fn conserved_links_decide_between_equal_partners() {
    let query = pathway(&["a: ant -> bee; 1.1.1.1", "b: bee -> cod; 2.7.1.1"]);
    let target = pathway(&[
        "lone-a: doe -> eel; 1.1.1.2",
        "lone-b: ibis -> jay; 2.7.1.2",
        "linked-a: fox -> gnu; 1.1.1.3",
        "linked-b: gnu -> hen; 2.7.1.3",
    ]);
    for options in [AlignOptions::new(), AlignOptions::new().w2([0.4, 0.5, 0.1])] {
        assert_eq!(mapped(&align(&query, &target, &options)), ["a = linked-a", "b = linked-b"]);
    }
}

#[test]
fn cofactors_decide_between_twins() {
    let nad = "ant + NAD+ -> bee + NADH; 1.1.1.1";
    let nadp = "ant + NADP+ -> bee + NADPH; 1.1.1.1";
    let twins = pathway(&[format!("nad: {nad}"), format!("nadp: {nadp}")]);
    for (step, expected) in [(nad, "x = nad"), (nadp, "x = nadp")] {
        let alignment = align(&pathway(&[format!("x: {step}")]), &twins, &AlignOptions::new());
        assert_eq!(mapped(&alignment), [expected]);
    }
}

#[test]
fn steps_of_one_id_are_one_reaction() {
    let both_ways = pathway(&["x: ant -> bee", "x: bee -> ant"]);
    let alignment = align(&both_ways, &pathway(&["y: bee -> ant"]), &AlignOptions::new());
    assert_eq!((alignment.left.steps, alignment.score), (1, 1.0));
    assert_eq!(alignment.left.reactions[0].to_string(), "ant <-> bee");
}

#[test]
fn similar_structures_count() {
    let with = |steps: &[(&str, [&str; 2])]| {
        let mut pathway = Pathway::new("test", "structures");
        for (id, sides) in steps {
            let mut step = Step::new(*id, &[], &[]);
            [step.left, step.right] = sides.map(|smiles| {
                let mut entity = Entity::compound(&format!("{id} {}", smiles.len()));
                entity.smiles = Some(smiles.to_owned());
                vec![Participant::new(entity)]
            });
            pathway.steps.push(Arc::new(step));
        }
        pathway
    };
    let query = with(&[("hexanol", ["CCCCCCO", "CCCCCC=O"])]);
    let target = with(&[
        ("adenine", ["Nc1ncnc2nc[nH]c12", "O=c1[nH]cnc2nc[nH]c12"]),
        ("garbled", ["C1(((", "[not an atom"]),
        ("octanol", ["CCCCCCCCO", "CCCCCCCC=O"]),
    ]);
    assert_eq!(mapped(&align(&query, &target, &AlignOptions::new())), ["hexanol = octanol"]);
}

#[test]
fn the_user_can_join_and_separate() {
    let (a, b) = (pathway(&["a: ant -> bee"]), pathway(&["b: ant -> cod"]));
    let score = |options: AlignOptions| align(&a, &b, &options).score;
    let table = Input::bytes("alike.csv", "one,other,similarity\nCod,bee,0.5\n");
    assert_eq!(score(AlignOptions::new()), 0.5);
    assert_eq!(score(AlignOptions::new().similarities_from(table).unwrap()), 0.75);
    assert_eq!(score(AlignOptions::new().allow("bee", "cod")), 1.0);
    assert_eq!(score(AlignOptions::new().forbid("ant", "ant")), 0.0);
    assert_eq!(score(AlignOptions::new().forbid("a", "b")), 0.0);

    let warnings = align(&a, &b, &AlignOptions::new().allow("bee", "cob")).warnings;
    assert_eq!(warnings[0].message, "neither pathway has anything called \"cob\"");
}

#[test]
fn a_bad_table_names_its_line() {
    for (text, line) in [("a\tb\t0.5\nc\td\t7\n", 2), ("a\tb\t1\n\nc\td\n", 3)] {
        let error = AlignOptions::new().similarities_from(Input::bytes("t.tsv", text)).unwrap_err();
        assert_eq!((error.file(), error.line()), (Some("t.tsv"), Some(line)), "{error}");
    }
}

#[test]
fn auto_finds_the_same_chemistry_on_other_compounds() {
    let named = |id: &str, steps: [&str; 3]| {
        let mut stored = Pathway::new("test", id);
        stored.steps = pathway(&steps).steps;
        stored
    };
    let db = Database::in_memory().unwrap();
    db.insert([
        named(
            "alike",
            ["a: eel -> fox; 2.3.3.1", "b: fox -> gnu; 4.2.1.3", "c: gnu -> hen; 1.1.1.41"],
        ),
        named(
            "apart",
            ["d: ibis -> jay; 2.3.3.2", "e: kiwi -> lark; 4.2.1.2", "f: mole -> newt; 1.1.1.1"],
        ),
        named(
            "other",
            ["g: owl -> pig; 3.1.3.1", "h: pig -> quail; 5.3.1.1", "i: quail -> rat; 6.3.1.2"],
        ),
    ])
    .unwrap();
    let query = ["x: ant -> bee; 2.3.3.13", "y: bee -> cod; 4.2.1.33", "z: cod -> doe; 1.1.1.85"];
    let search = db.search(named("query", query), &SearchOptions::new()).unwrap();
    assert_eq!((search.plan.route, search.plan.measure), (Route::Alignment, Measure::Align));
    assert_eq!(search.hits.iter().map(|hit| &*hit.id).collect::<Vec<_>>(), ["alike", "apart"]);
    assert!(search.hits[0].score > search.hits[1].score);
}

#[test]
fn as_published_scores_by_the_papers_formula() {
    let homology = |a: &str, b: &str| {
        let alignment =
            align(&pathway(&[a]), &pathway(&[b]), &AlignOptions::new().as_published(true));
        alignment.mappings.first().map(|mapping| mapping.score)
    };
    // Missing EC numbers are not excused, a surplus is not forgiven, and nothing is turned round.
    assert_eq!(homology("r: ant -> bee", "s: ant -> bee"), Some(0.6));
    assert_eq!(homology("r: ant -> bee; 1.1.1.1; 2.7.1.1", "s: ant -> bee; 1.1.1.1"), Some(0.8));
    assert_eq!(homology("r: ant -> bee", "s: bee -> ant"), None);
    assert_eq!(homology("r: ant -> bee; 1.1.1.1", "s: cod -> doe; 1.2.1.1"), Some(0.1));
}

#[test]
fn the_same_change_stands_in_for_a_missing_ec_number() {
    let with_structures = |lines: &[&str]| {
        let mut pathway = pathway(lines);
        for step in pathway.steps.iter_mut().map(std::sync::Arc::make_mut) {
            for participant in step.left.iter_mut().chain(&mut step.right) {
                let entity = std::sync::Arc::make_mut(&mut participant.entity);
                entity.smiles = Some(entity.name.clone());
            }
        }
        pathway
    };
    let a = with_structures(&["oxidise: CCCCCCO -> CCCCCC=O"]);
    let b = with_structures(&[
        "reduce: c1ccccc1CCCC=O -> c1ccccc1CCCCO; 1.1.1.2",
        "phosphorylate: CCCCO -> CCCCOP(=O)(O)O; 2.7.1.1",
        "alike: c1ccncc1CCCCO -> c1ccncc1CCCC=O; 1.1.1.1",
    ]);
    assert_eq!(mapped(&align(&a, &b, &AlignOptions::new())), ["oxidise = alike"]);
    let published = AlignOptions::new().as_published(true);
    assert_ne!(mapped(&align(&a, &b, &published)), ["oxidise = alike"]);
}
