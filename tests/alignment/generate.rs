//! Pathways for the tests: written in a line, or drawn at random.

use std::collections::HashSet;

use pathdb::alignment::{AlignOptions, Alignment};
use pathdb::{Database, Direction, Entity, Participant, Pathway, Step};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::sample::subsequence;
use proptest::test_runner::RngSeed;

pub fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(2013);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

pub fn align(a: &Pathway, b: &Pathway, options: &AlignOptions) -> Alignment {
    try_align(a, b, options).unwrap()
}

pub fn try_align(a: &Pathway, b: &Pathway, options: &AlignOptions) -> pathdb::Result<Alignment> {
    thread_local!(static DB: Database = Database::in_memory().unwrap());
    DB.with(|db| db.align(a.clone(), b.clone(), options))
}

/// Reads steps such as `r1: a + b@nucleus -> c; 1.1.1.1; kinase`, with `<->` for a reversible one.
pub fn pathway(steps: &[impl AsRef<str>]) -> Pathway {
    let participant = |text: &str| {
        let (name, compartment) = text.split_once('@').unzip();
        let mut participant = Participant::new(Entity::compound(name.unwrap_or(text)));
        participant.compartment = compartment.map(|name| name.trim().to_owned());
        participant
    };
    let side =
        |text: &str| text.split(" + ").filter(|t| !t.trim().is_empty()).map(participant).collect();
    steps.iter().fold(Pathway::new("test", "pathway"), |pathway, line| {
        let (id, rest) = line.as_ref().split_once(':').unwrap();
        let mut fields = rest.split(';');
        let (left, right) = fields.next().unwrap().split_once("->").unwrap();
        let mut step = Step::new(id, &[], &[]);
        (step.left, step.right) = (side(left.trim_end_matches('<')), side(right));
        step.direction = if left.ends_with('<') { Direction::Both } else { Direction::LeftToRight };
        for field in fields {
            match field.parse() {
                Ok(ec) => step.ec.push(ec),
                Err(_) => step.catalysts.push(participant(field)),
            }
        }
        pathway.with_step(step)
    })
}

/// Each mapping as `a = b c`.
pub fn mapped(alignment: &Alignment) -> Vec<String> {
    alignment
        .mappings
        .iter()
        .map(|m| format!("{} = {}", m.left.join(" "), m.right.join(" ")))
        .collect()
}

pub fn assert_no_step_is_mapped_twice(alignment: &Alignment) {
    let left: Vec<_> = alignment.mappings.iter().flat_map(|mapping| &mapping.left).collect();
    let right: Vec<_> = alignment.mappings.iter().flat_map(|mapping| &mapping.right).collect();
    for (ids, side) in [(left, &alignment.left), (right, &alignment.right)] {
        assert_eq!(ids.iter().collect::<HashSet<_>>().len(), ids.len());
        assert_eq!(side.covered, ids.len());
        assert!(ids.iter().all(|&id| side.reactions.iter().any(|reaction| reaction.id == *id)));
    }
    assert!([alignment.score, alignment.reverse_score].iter().all(|s| (0.0..=1.0).contains(s)));
}

pub const COMPOUNDS: [&str; 10] =
    ["ant", "bee", "cod", "doe", "eel", "fox", "gnu", "hen", "ATP", "H2O"];

/// The lines of a pathway over so few compounds and enzymes that ties, twins and cycles are common.
pub fn steps(most: usize) -> impl Strategy<Value = Vec<String>> {
    let enzymes = vec!["1.1.1.1", "1.1.1.2", "1.1.2.1", "1.1.-.-", "2.7.1.1", "2.7.1.-", "yak"];
    let side = || {
        prop_oneof![8 => 1..=1usize, 4 => 2..=2usize, 1 => 0..=4usize]
            .prop_flat_map(|size| subsequence(COMPOUNDS.to_vec(), size))
    };
    let step = (side(), side(), prop::bool::weighted(0.3), subsequence(enzymes, 0..=3));
    vec(step, 0..=most).prop_map(|steps| {
        let lines = steps.iter().enumerate().map(|(n, (left, right, both, enzymes))| {
            let equation =
                [left.join(" + "), right.join(" + ")].join(if *both { " <-> " } else { " -> " });
            format!("r{n}: {}", [&[&*equation], &enzymes[..]].concat().join("; "))
        });
        lines.collect()
    })
}

/// The reactants and products of a step, each a compound and a compartment.
pub type Equation = [Vec<(usize, usize)>; 2];

pub fn equations(most: usize) -> impl Strategy<Value = Vec<Equation>> {
    let side = || btree_set((0..4usize, 0..2usize), 1..=2).prop_map(Vec::from_iter);
    vec([side(), side()], 1..=most)
}

pub fn map(equations: &[Equation]) -> Pathway {
    let species =
        |&(compound, place): &(usize, usize)| format!("{}@room{place}", COMPOUNDS[compound]);
    let side = |side: &Vec<_>| side.iter().map(species).collect::<Vec<_>>().join(" + ");
    let line =
        |(n, [left, right]): (usize, &Equation)| format!("r{n}: {} -> {}", side(left), side(right));
    pathway(&equations.iter().enumerate().map(line).collect::<Vec<_>>())
}
