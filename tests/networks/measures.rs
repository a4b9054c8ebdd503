//! Each measure equals its definition, worked out in the comments on small cases.

use pathdb::network::Comparison;

use crate::{annotations, assert_close, assert_says, network, scores, sets, spelt};

/// a-b and b-c are conserved, as is d-e. c-d and e-f are not, and v-x is induced but not conserved.
const PAIRS: &str = "a-v b-w c-x d-y e-z";

fn two(tables: &[pathdb::network::Scores]) -> Comparison {
    let networks =
        vec![network("1", "a-b b-c c-d d-e e-f"), network("2", "v-w w-x v-x y-z z-u u-t")];
    Comparison::new(networks, tables).unwrap()
}

#[test]
fn structural_measures_of_a_one_to_one_alignment() {
    let measures = two(&[]).evaluate(&sets(PAIRS)).unwrap().measures;
    assert_eq!((measures.aligned, measures.conserved_edges), (5, 3));
    assert_eq!((measures.induced_edges, measures.total_conserved_edges), (Some(4), 6));
    assert_close(measures.ec, 3.0 / 5.0);
    assert_close(measures.ics, 3.0 / 4.0);
    assert_close(measures.s3, 3.0 / (5.0 + 4.0 - 3.0));
    assert_close(measures.conserved_edge_rate, 6.0 / 8.0);
    assert_eq!((measures.lcsc_nodes, measures.lcsc_edges), (Some(3), Some(2)));
    assert_close(measures.lcsc_share, 3.0 / 6.0);
    assert_eq!((measures.goc, measures.score_sum, measures.precision), (None, None, None));
}

#[test]
fn sequence_measures_need_scores_and_anbs_needs_those_of_proteins_against_themselves() {
    let between = scores("between", "a-v=100 b-w=60 a-w=500");
    let measures = two(std::slice::from_ref(&between)).evaluate(&sets(PAIRS)).unwrap().measures;
    assert_close(measures.score_sum, 160.0);
    assert_close(measures.average_similarity, 160.0 / 5.0);
    assert_eq!((measures.strictly_conserved_edges, measures.anbs), (Some(2), None));

    let own = scores("own", "a-a=100 v-v=400 b-b=60 w-w=60");
    let measures = two(&[between, own]).evaluate(&sets(PAIRS)).unwrap().measures;
    assert_close(measures.anbs, (100.0 / 200.0 + 1.0) / 6.0);
}

#[test]
fn go_consistency_sums_jaccard_indexes() {
    let terms = annotations("a=1,2,3 v=2,3,4 b=1 w=1 c=5 x=6 d=7");
    let comparison = two(&[]).with_annotations(&[terms]).unwrap();
    let measures = comparison.evaluate(&sets(PAIRS)).unwrap().measures;
    assert_close(measures.goc, 2.0 / 4.0 + 1.0);
    assert_eq!((measures.correct_sets, measures.correct_nodes), (Some(2), Some(4)));
    assert_close(measures.specificity, 2.0 / 3.0);
    assert_says(two(&[]).with_annotations(&[annotations("q=1")]).unwrap_err(), &["names like q"]);
}

#[test]
fn one_table_for_each_network_keeps_namesakes_apart() {
    let twins = || Comparison::new(vec![network("1", "p-q"), network("2", "p-q")], &[]).unwrap();
    let tables = [annotations("p=1 q=2"), annotations("p=2 q=3")];
    let goc = |comparison: Comparison| comparison.evaluate(&sets("p-p q-q")).unwrap().measures.goc;
    assert_close(goc(twins().with_annotations(&tables).unwrap()), 0.0);
    assert_close(goc(twins().with_annotations(&tables[..1]).unwrap()), 2.0);
}

#[test]
fn node_correctness_and_precision() {
    let comparison = two(&[]).with_truth(&sets("a-v b-w c-y f-u")).unwrap();
    let measures = comparison.evaluate(&sets(PAIRS)).unwrap().measures;
    assert_close(measures.node_correctness, 2.0 / 6.0);
    assert_close(measures.precision, 2.0 / 5.0);
    assert_says(two(&[]).with_names_as_truth().unwrap_err(), &["share no name"]);
}

#[test]
fn pathway_accuracy_and_recall() {
    // 00010: a b c f | v w x; three pairs and two conserved edges inside.
    // 00020: c d e | y z u; two pairs, two edges on each side, one conserved.
    // 00030 is in one species only.
    let first = annotations(
        "a=hsa00010 b=hsa00010 c=hsa00010,hsa00020 f=hsa00010,hsa00030 d=hsa00020 e=hsa00020",
    );
    let second =
        annotations("v=path:sce00010 w=sce00010 x=sce00010 y=sce00020 z=sce00020 u=sce00020");
    let comparison = two(&[]).with_pathways(&[first, second], 2).unwrap();
    let pathways = comparison.evaluate(&sets(PAIRS)).unwrap().measures.pathways.unwrap();
    assert_eq!((pathways.shared, pathways.eligible, pathways.found), (2, 2, 1));
    assert_close(pathways.accuracy, (6.0 / 7.0 + 4.0 / 6.0) / 2.0);
    assert_close(pathways.recall, 0.5);
    assert_close(pathways.found_accuracy, 6.0 / 7.0);
}

#[test]
fn measures_of_sets_across_three_networks() {
    let networks =
        vec![network("A", "a-b b-c a-c"), network("B", "m-n n-o"), network("C", "x-y y-z x-w")];
    let comparison = Comparison::new(networks, &[scores("s", "a-m=30 a-x=60 b-n=12")]).unwrap();
    let measures = comparison.evaluate(&sets("a-m-x b-c-n y-o")).unwrap().measures;
    assert_eq!((measures.coverage, measures.sets_spanning_all, measures.ec), (8, 1, None));
    // b-c lies in a set; a-b, a-c and m-n join the same two. n-o and x-y have no counterpart.
    assert_eq!((measures.conserved_edges, measures.strictly_conserved_edges), (4, Some(2)));
    assert_close(measures.conserved_edge_rate, 4.0 / 6.0);
    assert_close(measures.average_similarity, (3.0 * 90.0 / 3.0 + 3.0 * 12.0 / 3.0) / 8.0);
}

#[test]
fn p_values_are_hypergeometric() {
    let chain = |p: &str| (1..100).map(|i| format!("{p}0-{p}{i} ")).collect::<String>();
    let networks = vec![network("A", &chain("a")), network("B", &chain("b"))];
    let terms = annotations("a1=rare b1=rare a2=common b2=common a3=common b4=common");
    let comparison = Comparison::new(networks, &[]).unwrap().with_annotations(&[terms]).unwrap();
    let alignment = comparison.evaluate(&sets("a1-b1 a2-b2 a3-b3 a5-b5")).unwrap();
    // Of the 19,900 pairs among 200 proteins, 1 is all rare, 6 all common, and 790 partly common.
    let expected = [1.0 / 19_900.0, 6.0 / 19_900.0, 790.0 / 19_900.0, 1.0];
    assert_eq!(alignment.p_values.len(), 4);
    alignment.p_values.iter().zip(expected).for_each(|(p, q)| assert_close(p / q, 1.0));
    assert_eq!(alignment.measures.enriched_terms, Some(1));
}

#[test]
fn another_tools_columns_may_be_in_either_order() {
    let networks = vec![network("1", "a-p p-q"), network("2", "x-p p-q")];
    let comparison = Comparison::new(networks, &[]).unwrap();
    let swapped = comparison.evaluate(&sets("x-a p-q ghost-p")).unwrap();
    assert_eq!(spelt(&swapped.sets), "a-x q-p");
    assert_says(&swapped.warnings[0], &["in no network: 1", "ghost"]);
    assert_says(comparison.evaluate(&sets("a-x a-p")).unwrap_err(), &["a of 1 is matched twice"]);
    assert_says(comparison.evaluate(&sets("i-j")).unwrap_err(), &["matches no two proteins"]);
}
