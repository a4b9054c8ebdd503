//! MIMO's overlap is consistent, is the best one unless it says otherwise, and bridges gaps.

use std::collections::BTreeSet;
use std::time::Duration;

use pathdb::alignment::{AlignOptions, Cap, Method};
use pathdb::{Input, Pathway};
use proptest::prelude::*;

use crate::generate::{
    Equation, align, assert_no_step_is_mapped_twice, config, equations, map, mapped, pathway, steps,
};

fn mimo() -> AlignOptions {
    AlignOptions::new().method(Method::Mimo)
}

fn is_one_to_one<T: PartialEq>(pairs: &[[T; 2]]) -> bool {
    pairs.iter().all(|[a, b]| pairs.iter().all(|[c, d]| (a == c) == (b == d)))
}

/// A reaction, a reactant and a product.
type Edge = (usize, [(usize, usize); 2]);

/// The greatest sum of both scores over every consistent set of pairs of one-step paths.
fn best_by_brute_force(maps: [&[Equation]; 2]) -> f64 {
    let [left, right] = maps.map(|map| {
        let mut edges: Vec<Edge> = Vec::new();
        for (reaction, [reactants, products]) in map.iter().enumerate() {
            for &from in reactants {
                edges.extend(products.iter().map(|&to| (reaction, [from, to])));
            }
        }
        edges
    });
    let pairs = left.iter().flat_map(|&a| right.iter().map(move |&b| [a, b]));
    let pairs = pairs.filter(|[a, b]| (0..2).all(|end| a.1[end].0 == b.1[end].0));
    best_with(maps, &mut Vec::new(), &pairs.collect::<Vec<_>>())
}

fn best_with(maps: [&[Equation]; 2], clique: &mut Vec<[Edge; 2]>, rest: &[[Edge; 2]]) -> f64 {
    let reactions: Vec<_> = clique.iter().map(|[a, b]| [a.0, b.0]).collect();
    let species: Vec<_> =
        clique.iter().flat_map(|[a, b]| [0, 1].map(|e| [a.1[e], b.1[e]])).collect();
    let compartments: Vec<_> = species.iter().map(|[a, b]| [a.1, b.1]).collect();
    if !(is_one_to_one(&reactions) && is_one_to_one(&species) && is_one_to_one(&compartments)) {
        return 0.0;
    }
    let mut best = 0.0;
    for (side, map) in maps.iter().enumerate() {
        let ends =
            clique.iter().flat_map(|pair| [0, 1].map(|e| (pair[side].0, e, pair[side].1[e])));
        for (reaction, ..) in ends.collect::<BTreeSet<_>>() {
            best += 1.0 / (map[reaction].concat().len() * map.len()) as f64;
        }
    }
    for (place, &pair) in rest.iter().enumerate() {
        clique.push(pair);
        best = best_with(maps, clique, &rest[place + 1..]).max(best);
        clique.pop();
    }
    best
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn the_search_finds_the_best_clique(a in equations(4), b in equations(4)) {
        let overlap = align(&map(&a), &map(&b), &mimo().max_chain(1).max_solutions(usize::MAX));
        prop_assert_eq!(overlap.cut_short, None);
        let best = best_by_brute_force([&a, &b]);
        prop_assert!((overlap.score + overlap.reverse_score - best).abs() < 1e-9, "{} {:?}", best, overlap);
    }

    #[test]
    fn every_overlap_is_one_to_one(a in equations(9), b in equations(9), c in steps(9), d in steps(9)) {
        for overlap in [align(&map(&a), &map(&b), &mimo()), align(&pathway(&c), &pathway(&d), &mimo())] {
            assert_no_step_is_mapped_twice(&overlap);
            let species: Vec<_> = overlap.species.iter().map(|pair| [&pair.left, &pair.right]).collect();
            let compartments: Vec<_> = species.iter().map(|pair| pair.map(|s| &s.compartment)).collect();
            prop_assert!(is_one_to_one(&species) && is_one_to_one(&compartments));
            prop_assert!(species.iter().all(|[left, right]| left.name == right.name));
        }
    }

    #[test]
    fn a_map_lies_wholly_within_a_larger_one(a in equations(12), more in equations(12)) {
        let overlap = align(&map(&a), &map(&[a.clone(), more].concat()), &mimo());
        prop_assert_eq!(overlap.score, 1.0);
        prop_assert!(overlap.reverse_score < 1.0);
    }
}

#[test]
fn chains_bridge_gaps_and_mismatches() {
    let direct = pathway(&["a: ant -> bee", "b: bee -> eel"]);
    let gapped = pathway(&["a: ant -> bee", "b1: bee -> cod", "b2: cod -> doe", "b3: doe -> eel"]);
    let mismatched = pathway(&["c1: bee -> fox", "c2: fox -> eel"]);
    let overlap = align(&direct, &gapped, &mimo());
    assert_eq!(mapped(&overlap), ["a = a", "b = b1 b2 b3"]);
    assert_eq!((overlap.score, overlap.reverse_score), (1.0, 0.5));
    assert_eq!(mapped(&align(&mismatched, &gapped, &mimo())), ["c1 c2 = b1 b2 b3"]);
    assert_eq!(mapped(&align(&direct, &gapped, &mimo().max_chain(2))), ["a = a"]);
}

#[test]
fn only_shortest_chains_match() {
    let with_shortcut = pathway(&["short: ant -> cod", "x: ant -> bee", "y: bee -> cod"]);
    let options = mimo().forbid("short", "direct");
    assert_eq!(align(&with_shortcut, &pathway(&["direct: ant -> cod"]), &options).score, 0.0);
}

#[test]
fn chains_with_a_matchable_inner_pair_do_not_match() {
    let a = pathway(&["x: ant -> bee", "y: bee -> cod"]);
    let b = pathway(&["p: ant -> bee@out", "q: bee@out -> cod"]);
    assert_eq!(mapped(&align(&a, &b, &mimo())), ["x = p", "y = q"]);
    let split = pathway(&["p: ant@in -> bee@out", "q: bee@out -> cod@in"]);
    let whole = pathway(&["x: ant@in -> bee@in", "y: bee@in -> cod@in"]);
    assert_eq!(align(&whole, &split, &mimo()).score, 0.0);
}

#[test]
fn a_reversible_step_matches_either_way() {
    let step = pathway(&["a: ant -> bee"]);
    assert_eq!(align(&step, &pathway(&["b: bee <-> ant"]), &mimo()).score, 1.0);
    assert_eq!(align(&step, &pathway(&["b: bee -> ant"]), &mimo()).score, 0.0);
}

#[test]
fn modifiers_are_part_of_the_score() {
    let both = pathway(&["a: ant -> bee; yak; zebu"]);
    let overlap = align(&both, &pathway(&["b: ant -> bee; yak"]), &mimo());
    assert_eq!((overlap.score, overlap.reverse_score), (0.75, 1.0));
}

#[test]
fn the_user_decides_what_may_match() {
    let a = pathway(&["a: ant + ATP -> bee + ADP"]);
    let b = pathway(&["b: cod + ATP -> bee + ADP"]);
    let score = |options: AlignOptions| align(&a, &b, &options).score;
    assert_eq!(score(mimo()), 0.75);
    assert_eq!(score(mimo().allow_from(Input::bytes("pairs.tsv", "cod\tant\n")).unwrap()), 1.0);
    assert_eq!(score(mimo().forbid_from(Input::bytes("pairs.txt", "bee bee\n")).unwrap()), 0.5);
    assert_eq!(score(mimo().forbid("a", "b")), 0.0);
    assert_eq!(score(mimo().ignore_currency(true)), 0.0);
}

#[test]
fn names_are_stricter_than_identities() {
    let (a, b) = (pathway(&["a: pyruvic acid -> bee"]), pathway(&["b: pyruvate -> bee"]));
    assert_eq!(align(&a, &b, &mimo()).score, 1.0);
    assert_eq!(align(&a, &b, &mimo().by_name(true)).score, 0.0);
}

#[test]
fn incomplete_steps_are_left_out_with_a_warning() {
    let a = pathway(&["a: ant -> bee", "sink: bee -> "]);
    let overlap = align(&a, &pathway(&["b: ant -> bee"]), &mimo());
    assert_eq!(overlap.score, 1.0);
    assert!(overlap.warnings[0].message.ends_with("reactants or products: sink"));
}

/// The greedy choice keeps `ant` in its compartment, and so loses two steps for one.
fn misleading_maps() -> [Pathway; 2] {
    [
        pathway(&["a: ant@in -> bee@in", "b: cod@in -> doe@in", "c: eel@in -> fox@in"]),
        pathway(&["a: ant@in -> bee@in", "b: cod@out -> doe@out", "c: eel@out -> fox@out"]),
    ]
}

#[test]
fn a_cap_that_ends_the_search_is_reported() {
    let [a, b] = misleading_maps();
    let outcome = |options: AlignOptions| {
        let overlap = align(&a, &b, &options);
        (overlap.mappings.len(), overlap.cut_short)
    };
    assert_eq!(outcome(mimo()), (2, None));
    assert_eq!(outcome(mimo().max_solutions(1)), (1, Some(Cap::Solutions)));
    assert_eq!(outcome(mimo().time_limit(Duration::ZERO)), (1, Some(Cap::Time)));
}
