use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::chemistry::{Change, Environments};
use crate::{Database, Entity, Measure, Participant, Pathway, SearchOptions, Step, Target};

const GROUPS: [&str; 6] = ["CO", "C=O", "C(=O)O", "CN", "COP(=O)(O)O", "C(=O)OC"];
const STEMS: [&str; 4] = ["CCCC", "CC(C)C", "c1ccccc1", "OC(=O)CC"];

/// A substrate, a product, and whether the step has an EC number.
type Conversion = (String, String, bool);

fn molecule(stem: usize, group: usize) -> String {
    [STEMS[stem], GROUPS[group]].concat()
}

fn conversions() -> impl Strategy<Value = Vec<Conversion>> {
    let step = (0..GROUPS.len(), 1..GROUPS.len(), any::<bool>());
    (0..STEMS.len(), vec(step, 1..6)).prop_map(|(stem, steps)| {
        let step = |(from, by, has_enzyme)| {
            (molecule(stem, from), molecule(stem, (from + by) % GROUPS.len()), has_enzyme)
        };
        steps.into_iter().map(step).collect()
    })
}

fn pathway(id: usize, conversions: &[Conversion]) -> Pathway {
    let side = |smiles: &str| {
        let name = format!("compound {:x}", crate::chemistry::skeleton_key(smiles).unwrap());
        vec![Participant::new(Entity {
            smiles: Some(smiles.to_owned()),
            ..Entity::compound(&name)
        })]
    };
    let mut pathway = Pathway::new("s", format!("p{id:02}"));
    for (from, to, has_enzyme) in conversions {
        let step = Step {
            left: side(from),
            right: side(to),
            ..Step::new(format!("{from} {to} {has_enzyme}"), &[], &[])
        };
        pathway = pathway.with_step(if *has_enzyme {
            step.with_ec("1.1.1.1".parse().unwrap())
        } else {
            step
        });
    }
    pathway
}

/// The best total of the chain's steps, by trying every counterpart for each. `made` is the product
/// of the counterpart before, and which step that is.
fn brute_force(
    chain: &[String],
    steps: &[Conversion],
    is_first: bool,
    made: Option<(&str, &Conversion)>,
) -> f64 {
    let [from, to, ..] = chain else { return 0.0 };
    let change = |a: &str, b: &str| {
        Change::between(&Environments::of(a).unwrap(), &Environments::of(b).unwrap()).unwrap()
    };
    let mut best = brute_force(&chain[1..], steps, false, None);
    for step in steps {
        for (substrate, product, direction) in [(&step.0, &step.1, 1.0), (&step.1, &step.0, 0.9)] {
            let likeness = change(from, to).likeness(&change(substrate, product));
            if likeness >= 0.4 {
                let follows =
                    is_first || made.is_some_and(|(made, by)| made == substrate && by != step);
                let worth = likeness
                    * direction
                    * if step.2 { 1.0 } else { 0.9 }
                    * if follows { 1.0 } else { 0.8 };
                best =
                    best.max(worth + brute_force(&chain[1..], steps, false, Some((product, step))));
            }
        }
    }
    best
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(14), ..Default::default() })]

    #[test]
    fn the_index_gives_what_brute_force_does(
        pathways in vec(conversions(), 1..14),
        groups in Just(Vec::from_iter(0..GROUPS.len())).prop_shuffle(),
        (stem, length, top) in (0..STEMS.len(), 2..5usize, 1..6usize),
    ) {
        let db = Database::in_memory().unwrap();
        db.insert(pathways.iter().enumerate().map(|(id, steps)| pathway(id, steps))).unwrap();
        let chain: Vec<String> = groups[..length].iter().map(|&group| molecule(stem, group)).collect();
        let options = SearchOptions::new().by(Measure::Chemistry).top(top);
        let hits = db.search(Target::typed(chain.join(" > ")), &options).unwrap().hits;

        let score = |steps: &Vec<Conversion>| brute_force(&chain, steps, true, None) / (length - 1) as f64;
        let scores: Vec<f64> = pathways.iter().map(score).collect();
        let mut best: Vec<f64> = scores.iter().copied().filter(|&score| score > 0.0).collect();
        best.sort_by(|a, b| b.total_cmp(a));
        prop_assert_eq!(hits.len(), best.len().min(top));
        for (hit, best) in hits.iter().zip(best) {
            let own = scores[hit.id[1..].parse::<usize>().unwrap()];
            prop_assert!((hit.score - best).abs() < 1e-9 && (hit.score - own).abs() < 1e-9, "{hit:?}: {own}, {best}");
        }
    }
}
