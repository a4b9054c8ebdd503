//! The aligners do what their papers say, and say why when they cannot.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use pathdb::network::{AlignOptions, Alignment, Comparison, Criterion, Method, Network, Scores};
use pathdb::{ErrorKind, Monitor};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{assert_close, assert_says, network, scores, sets, spelt};

fn multiple() -> AlignOptions {
    AlignOptions::new().method(Method::Multiple)
}

/// Figure 2 of Shih and Parthasarathy (2012). Its text gives the edges, sim(A2, B2) = 50 and the
/// three totals 85, 95 and 80, from which the other scores follow.
fn figure_2() -> Comparison {
    let networks = vec![network("A", "A1-A2 A2-A3"), network("B", "B1-B2 B2-B3 B2-B4")];
    Comparison::new(networks, &[scores("s", "A1-B1=20 A2-B2=50 A2-B3=60 A3-B4=15")]).unwrap()
}

#[test]
fn the_worked_example_of_shih_and_parthasarathy() {
    // The figure merges no sets, which for two networks is any rho above one half.
    let options = multiple().min_score(50.0).rho(0.6);
    let alignment = figure_2().align(&options).unwrap();
    assert_eq!(spelt(&alignment.sets), "A1-B1 A2-B2 A3-B4");
    // A2, B2 and B3 are one cluster, so both A2-B2 and A2-B3 are seeds.
    assert_eq!(alignment.seeds, Some(2));
    assert_eq!(alignment.measures.total_conserved_edges, 4);
    assert_close(alignment.measures.average_similarity, 85.0 / 3.0);

    let hungarian = figure_2().evaluate(&sets("A1-B1 A2-B3 A3-B4")).unwrap().measures;
    assert_eq!(hungarian.total_conserved_edges, 0);
    assert_close(hungarian.average_similarity, 95.0 / 3.0);
}

#[test]
fn the_worked_example_is_worse_without_preprocessing() {
    let options = multiple().min_score(50.0).rho(0.6).preprocess(false);
    // B2 may go to A1 or to A3, with no score either way. The paper's tie goes to A3.
    let tie = |seed| figure_2().align(&options.clone().unscored_pairs(true).seed(seed)).unwrap();
    let outcomes: Vec<Alignment> = (0..8).map(tie).collect();
    let distinct: BTreeSet<String> = outcomes.iter().map(|outcome| spelt(&outcome.sets)).collect();
    assert_eq!(Vec::from_iter(distinct), ["A1-B1 A2-B3 A3-B2", "A1-B2 A2-B3 A3-B4"]);
    let paper = outcomes.iter().find(|outcome| outcome.sets[0] == ["A1", "B1"]).unwrap();
    assert_eq!(paper.measures.total_conserved_edges, 2);
    assert_close(paper.measures.average_similarity, 80.0 / 3.0);

    assert_eq!(spelt(&figure_2().align(&options).unwrap().sets), "A1-B1 A2-B3 A3-B4");
}

#[test]
fn sets_span_networks_and_hold_paralogues_up_to_omega() {
    let networks = vec![network("A", "a-b"), network("B", "m-n m-o"), network("C", "x-y")];
    let all = "a-m=400 a-x=400 m-x=400 b-n=90 b-o=80 b-y=90 n-y=90 o-y=80";
    let comparison = Comparison::new(networks, &[scores("all", all)]).unwrap();
    for criterion in [Criterion::I1, Criterion::I2] {
        let alignment = comparison.align(&AlignOptions::new().criterion(criterion)).unwrap();
        assert_eq!(alignment.method, Some(Method::Multiple));
        assert_eq!(spelt(&alignment.sets), "a-m-x b-n-o-y");
        assert_eq!(alignment.networks, [vec![0, 1, 2], vec![0, 1, 1, 2]]);
    }
    let narrow = comparison.align(&AlignOptions::new().omega(1.0)).unwrap();
    assert_eq!(spelt(&narrow.sets), "a-m-x b-n-y");
}

#[test]
fn neighbours_with_no_score_merge_through_the_rest_of_their_sets() {
    // Only c and z are both beside the seed a-x, and they have no score; but c's partner m has.
    let networks = vec![network("A", "a-c"), network("B", "m-m"), network("C", "x-z")];
    let comparison = Comparison::new(networks, &[scores("s", "a-x=900 c-m=300 m-z=100")]).unwrap();
    assert_eq!(spelt(&comparison.align(&multiple()).unwrap().sets), "a-x c-m-z");
}

#[test]
fn another_tau_does_not_cluster_again() {
    let clusterings = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&clusterings);
    let monitor = Monitor::new().on_progress(move |progress| {
        counter.fetch_add(usize::from(progress.stage == "clustering"), Ordering::Relaxed);
    });
    let (comparison, options) = (figure_2(), multiple().monitor(monitor));
    for tau in [10.0, 50.0, 80.0] {
        let kept = comparison.align(&options.clone().min_score(tau)).unwrap();
        assert_eq!(kept, figure_2().align(&multiple().min_score(tau)).unwrap());
    }
    assert_eq!(clusterings.load(Ordering::Relaxed), 1);
    comparison.align(&options.min_score(10.0).criterion(Criterion::I2)).unwrap();
    assert_eq!(clusterings.load(Ordering::Relaxed), 2);
}

#[test]
fn normalised_scores_favour_short_proteins_that_match_throughout() {
    let networks = || vec![network("A", "a-a"), network("B", "long-long short-short")];
    let between = scores("between", "a-long=120 a-short=100");
    let own = scores("own", "a-a=150 long-long=4000 short-short=150");
    let options = multiple().rho(1.0).normalise(true).min_score(0.1);
    let comparison = Comparison::new(networks(), &[between.clone(), own]).unwrap();
    assert_eq!(spelt(&comparison.align(&options).unwrap().sets), "a-short");
    let raw = comparison.align(&options.clone().normalise(false)).unwrap();
    assert_eq!(spelt(&raw.sets), "a-long");
    let error = Comparison::new(networks(), &[between]).unwrap().align(&options).unwrap_err();
    assert_says(error, &["a has no score against itself"]);
}

#[test]
fn proper_seeds_greedily_then_follows_structure_alone() {
    let networks = vec![network("1", "a-b a-c b-c c-d"), network("2", "w-x w-y x-y y-z w-v")];
    // a-x loses to a-w, and d-v is below the threshold.
    let table = scores("s", "a-w=500 a-x=400 b-x=150 d-v=149");
    let comparison = Comparison::new(networks, &[table]).unwrap();
    let alignment = comparison.align(&AlignOptions::new()).unwrap();
    assert_eq!((alignment.method, alignment.seeds), (Some(Method::Proper), Some(2)));
    assert_eq!(spelt(&alignment.sets), "a-w b-x c-y d-z");
    let strict = comparison.align(&AlignOptions::new().min_neighbours(2)).unwrap();
    assert_eq!(spelt(&strict.sets), "a-w b-x c-y");
}

#[test]
fn refining_gives_up_a_seed_that_costs_more_than_it_is_worth() {
    let clique = "a-b a-c a-d b-c b-d c-d";
    let networks = vec![network("1", clique), network("2", "w-x w-y w-z x-y x-z y-z decoy-decoy")];
    let table = scores("s", "a-w=300 b-x=300 c-y=300 d-decoy=200");
    let comparison = Comparison::new(networks, &[table]).unwrap();
    assert_eq!(comparison.align(&AlignOptions::new()).unwrap().measures.conserved_edges, 3);
    let refine = AlignOptions::new().refine(true);
    assert_eq!(spelt(&comparison.align(&refine).unwrap().sets), "a-w b-x c-y d-z");
    let by_sequence = comparison.align(&refine.sequence_weight(5.0)).unwrap();
    assert_eq!(spelt(&by_sequence.sets), "a-w b-x c-y d-decoy");
}

#[test]
fn a_table_is_tied_to_its_networks_by_its_names() {
    let aligned = |networks, tables: &[Scores]| {
        spelt(&Comparison::new(networks, tables).unwrap().align(&AlignOptions::new()).unwrap().sets)
    };
    // `p` and `q` are in both networks, and the table has the second network's column first.
    let shared = vec![network("1", "a-a p-p q-q"), network("2", "x-x p-p q-q")];
    assert_eq!(aligned(shared, &[scores("s", "x-a=200 p-q=200")]), "a-x q-p");
    // BLAST's form of an accession.
    let accessions = vec![network("1", "P1-P1"), network("2", "Q1-Q1")];
    assert_eq!(aligned(accessions, &[scores("s", "sp|P1|A_YEAST-tr|Q1|B_HUMAN=200")]), "P1-Q1");

    let numbered = || ["A", "B", "C"].map(|name| network(name, "1-1 2-2 3-3")).to_vec();
    let error = Comparison::new(numbered(), &[scores("blast", "1-2=200")]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Ambiguous);
    assert_says(error, &["blast", "name the file after the networks"]);
    let named = [scores("C-A", "3-1=200"), scores("A_B", "1-2=200"), scores("B-C", "2-3=200")];
    assert_eq!(aligned(numbered(), &named), "1-2-3");
}

#[test]
fn scores_that_cannot_seed_get_a_message_and_no_empty_result() {
    let networks = || vec![network("worm", "a-b"), network("fly", "x-y")];
    let align = |table| Comparison::new(networks(), &[table])?.align(&AlignOptions::new());
    let strangers = align(scores("blast", "p-q=500")).unwrap_err();
    assert_says(strangers, &["blast", "no score names two proteins", "p and q", "worm has"]);
    assert_says(align(scores("s", "a-b=500")).unwrap_err(), &["two different networks"]);
    assert_says(align(scores("s", "a-x=90")).unwrap_err(), &["no seed", "150", "90"]);
    assert_says(align(scores("s", "a-x=0.02")).unwrap_err(), &["no seed", "e-values"]);
    assert_says(Scores::new("s", [("a", "x", 1e-50)]).unwrap_err(), &["e-values", "bit scores"]);
    assert_says(Scores::new("s", [("a", "x", f64::NAN)]).unwrap_err(), &["a and x", "NaN"]);
    assert_says(figure_2().align(&multiple()).unwrap_err(), &["no seed", "150", "85"]);

    let partly = align(scores("blast", "a-x=500 a-q=500")).unwrap();
    assert_says(&partly.warnings[0], &["blast", "1 of 2 scores"]);
}

#[test]
fn options_out_of_range_are_refused_and_work_can_be_cancelled() {
    let new = AlignOptions::new;
    for options in [
        new().min_score(f64::NAN),
        new().min_neighbours(0),
        new().normalise(true),
        new().sequence_weight(-1.0),
        multiple().refine(true),
        multiple().beta(0.0),
        multiple().rho(1.5),
        multiple().omega(0.5),
    ] {
        assert_eq!(figure_2().align(&options).unwrap_err().kind(), ErrorKind::InvalidOption);
    }
    let monitor = Monitor::new();
    monitor.cancel();
    for options in [new(), multiple()] {
        let error = figure_2().align(&options.min_score(1.0).monitor(monitor.clone())).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Cancelled);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn sets_are_disjoint_and_depend_on_neither_line_order_nor_threads(
        edges in prop::array::uniform2(prop::collection::vec((0..14_u8, 0..14_u8), 1..40)),
        pairs in prop::collection::vec((0..14_u8, 0..14_u8, 1..6_u8), 0..40),
    ) {
        let align = |options: &AlignOptions, reversed: bool| {
            let networks = ["a", "b"].into_iter().zip(&edges).map(|(name, edges)| {
                let mut edges = [&edges[..], &[(0, 0)]].concat();
                if reversed {
                    edges = edges.into_iter().rev().map(|(x, y)| (y, x)).collect();
                }
                Network::new(name, edges.iter().map(|e| (format!("{name}{}", e.0), format!("{name}{}", e.1))))
            });
            let mut rows: Vec<_> = (pairs.iter().chain(&[(0, 0, 20)]))
                .map(|&(a, b, score)| (format!("a{a}"), format!("b{b}"), 50.0 * f64::from(score)))
                .collect();
            if reversed {
                rows = rows.into_iter().rev().map(|(a, b, score)| (b, a, score)).collect();
            }
            let comparison = Comparison::new(networks.collect(), &[Scores::new("s", rows).unwrap()]);
            let pool = rayon::ThreadPoolBuilder::new().num_threads(1 + 2 * usize::from(reversed));
            pool.build().unwrap().install(|| comparison.unwrap().align(options).unwrap())
        };
        let refine = AlignOptions::new().refine(true).sweeps(40);
        for options in [AlignOptions::new(), refine, multiple(), multiple().unscored_pairs(true)] {
            let alignment = align(&options, false);
            prop_assert_eq!(&alignment, &align(&options, true));
            let distinct: BTreeSet<_> = alignment.sets.iter().flatten().collect();
            prop_assert_eq!(distinct.len(), alignment.measures.coverage);
        }
    }
}
