//! Every exact route gives the hits that scoring every pathway by the definitions gives.

use std::collections::BTreeSet;

use pathdb::{
    Database, Filter, MatrixOptions, Measure, Pathway, PrecomputeOptions, SearchOptions, Target,
};
use proptest::prelude::*;

use crate::common::{address, from_terms, pathways, seeded, store_of};

type Term = (String, String, String);

fn terms(db: &Database, pathway: &Pathway) -> BTreeSet<Term> {
    db.terms(address(pathway))
        .unwrap()
        .into_iter()
        .map(|row| (row.substrate, row.enzyme, row.product))
        .collect()
}

/// The terms of the largest weakly connected component, by growing one from each term.
fn largest_component(terms: &BTreeSet<&Term>) -> usize {
    let grown = |start: &&Term| {
        let mut nodes = BTreeSet::from([&start.0]);
        for _ in 0..terms.len() {
            let touching: Vec<_> = terms
                .iter()
                .filter(|term| nodes.contains(&term.0) || nodes.contains(&term.2))
                .collect();
            nodes.extend(touching.into_iter().flat_map(|term| [&term.0, &term.2]));
        }
        terms.iter().filter(|term| nodes.contains(&term.0)).count()
    };
    terms.iter().map(grown).max().unwrap_or(0)
}

/// The features of docs/search.md, each with its base weight in hundredths.
fn features(terms: &BTreeSet<Term>) -> BTreeSet<(u32, String)> {
    let mut features = BTreeSet::new();
    for (a, enzyme, b) in terms {
        features.extend([
            (25, format!("term {a} {enzyme} {b}")),
            (100, format!("compound {a}")),
            (100, format!("compound {b}")),
        ]);
        features.extend((a != b).then(|| (25, format!("conversion {} {}", a.min(b), a.max(b)))));
        features.extend((a != b).then(|| (200, format!("flow {a} {b}"))));
        features.extend((!enzyme.ends_with('-')).then(|| (400, format!("enzyme {enzyme}"))));
        features
            .extend(enzyme.rsplit_once('.').map(|(start, _)| (200, format!("chemistry {start}"))));
    }
    features
}

/// `lean` is how far the length of `g` is taken towards that of `q`: a quarter in a search.
fn score(
    measure: Measure,
    lean: f64,
    q: &BTreeSet<Term>,
    g: &BTreeSet<Term>,
    graphs: &BTreeSet<BTreeSet<Term>>,
) -> f64 {
    let shared: BTreeSet<&Term> = q.intersection(g).collect();
    let all: Vec<_> =
        graphs.iter().filter(|_| measure == Measure::Weighted).map(features).collect();
    let squared_weight = |feature: &(u32, String)| {
        let holders = all.iter().filter(|graph| graph.contains(feature)).count();
        let rarity =
            (1.0 + all.len().next_power_of_two() as f64 / holders.next_power_of_two() as f64).ln();
        (64.0 * f64::from(feature.0) / 100.0 * rarity).round().max(1.0)
    };
    let score = match measure {
        Measure::Cosine => shared.len() as f64 / ((q.len() * g.len()) as f64).sqrt(),
        Measure::Mcs => largest_component(&shared) as f64 / q.len().max(g.len()) as f64,
        _ => {
            let (q, g) = (features(q), features(g));
            let length = |features: &BTreeSet<_>| features.iter().map(squared_weight).sum::<f64>();
            length(&(&q & &g))
                / (length(&q) * (lean * length(&q) + (1.0 - lean) * length(&g))).sqrt()
        }
    };
    if score.is_nan() { 0.0 } else { score }
}

fn rounded(score: f64) -> i64 {
    (score * 1e9).round() as i64
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn index_components_and_tables_agree_with_the_definitions(
        pathways in pathways(false),
        top in 1..7usize,
        by_source: bool,
        by_organism: bool,
        distinct: bool,
        table in prop::option::of(1..5usize),
    ) {
        let db = store_of(pathways.clone());
        let all: Vec<BTreeSet<Term>> = pathways.iter().map(|pathway| terms(&db, pathway)).collect();
        let graphs = all.iter().cloned().collect();
        let source = Some(&pathways[0].source).filter(|_| by_source);
        let organism = pathways[1].organism.as_ref().filter(|_| by_organism);
        let filter = organism.into_iter().fold(source.into_iter().fold(Filter::new(), Filter::source), Filter::organism);
        let passes = |p: &Pathway| source.is_none_or(|s| *s == p.source) && (organism.is_none() || organism == p.organism.as_ref());

        for measure in [Measure::Cosine, Measure::Mcs, Measure::Weighted] {
            table.map(|top| db.precompute(&PrecomputeOptions::new().by(measure).top(top)).unwrap());
            let matrix = db.matrix(pathways.iter().map(address), &MatrixOptions::new().by(measure)).unwrap();
            for (query, pathway) in pathways.iter().enumerate() {
                let [even, scores] = [0.0, 0.25].map(|lean| Vec::from_iter(all.iter().map(|other| rounded(score(measure, lean, &all[query], other, &graphs)))));
                prop_assert_eq!(&even, &matrix.scores[query].iter().copied().map(rounded).collect::<Vec<_>>());

                let mut ranked: Vec<usize> = (0..all.len()).filter(|&at| at != query && scores[at] > 0 && passes(&pathways[at])).collect();
                ranked.sort_by_key(|&at| (-scores[at], &pathways[at].source, &pathways[at].id));
                let copies = |at: usize| if distinct { ranked.iter().filter(|&&other| all[other] == all[at]).count() } else { 1 };
                let leads = |at: &&usize| !distinct || ranked.iter().find(|&&other| all[other] == all[**at]) == Some(at);
                let expected: Vec<_> = ranked.iter().filter(leads).take(top).map(|&at| (address(&pathways[at]), scores[at], copies(at))).collect();

                let options = SearchOptions::new().by(measure).top(top).filter(filter.clone()).distinct(distinct);
                let hits = db.search(address(pathway), &options).unwrap().hits;
                let found: Vec<_> = hits.iter().map(|hit| (format!("{}:{}", hit.source, hit.id), rounded(hit.score), hit.pathways)).collect();
                prop_assert_eq!(found, expected, "{} from {}", measure, address(pathway));
            }
        }
    }

    #[test]
    fn a_stored_pathway_given_again_finds_itself(pathways in pathways(true)) {
        let db = store_of(pathways.clone());
        for pathway in pathways.iter().filter(|pathway| !pathway.steps.is_empty()) {
            let search = db.search(Target::from(pathway.clone()), &SearchOptions::new().top(99)).unwrap();
            let own = search.hits.iter().find(|hit| (&hit.source, &hit.id) == (&pathway.source, &pathway.id));
            prop_assert_eq!(own.map(|hit| (hit.score, hit.query_coverage)), Some((1.0, 1.0)));
        }
    }
}

/// Figure 4 of Neglur et al. (2006), with X1 to X7 as EC numbers.
#[test]
fn the_papers_two_graphs_have_cosine_three_quarters_and_mcs_one_half() {
    let q = from_terms("Q", &["A:1.1.1.1:B", "A:1.1.1.2:F", "B:1.1.1.4:C", "C:1.1.1.3:D"]);
    let p = from_terms("P", &["A:1.1.1.1:B", "A:1.1.1.2:F", "B:1.1.1.7:C", "C:1.1.1.3:D"]);
    let db = store_of([q, p]);
    for (measure, score) in [(Measure::Cosine, 0.75), (Measure::Mcs, 0.5)] {
        let hits = db.search("s:Q", &SearchOptions::new().by(measure)).unwrap().hits;
        let matched: Vec<&str> = hits[0].matches.iter().map(|step| step.hit.as_str()).collect();
        assert_eq!(
            (hits.len(), hits[0].score, hits[0].query_coverage, hits[0].hit_coverage),
            (1, score, 0.75, 0.75)
        );
        assert_eq!(matched, ["A:1.1.1.1:B", "A:1.1.1.2:F", "C:1.1.1.3:D"]);
    }
}

/// Its section 4.5.2: nodes with one label are one node, so a repeated edge is one term.
#[test]
fn the_papers_quotient_graph_has_each_term_once() {
    let db = store_of([from_terms("G", &["A:1.1.1.1:B", "B:1.1.1.2:A", "a:1.1.1.1:b"])]);
    assert_eq!(db.stats().unwrap().terms, 2);
    assert_eq!(db.describe("G").unwrap().to_petgraph().node_count(), 2);
}

/// Its Figures 8 and 9: the aspartate chain, by names and by the SMILES strings that the paper gives.
#[test]
fn the_papers_aspartate_query_matches_by_name_and_by_structure() {
    let compounds = [
        ("L-aspartate", "[NH3+][C@@H](CC([O-])=O)C([O-])=O"),
        ("L-4-aspartyl phosphate", "[NH3+][C@@H](CC(=O)OP([O-])([O-])=O)C([O-])=O"),
        ("L-aspartate semialdehyde", "[NH3+][C@@H](CC=O)C([O-])=O"),
    ];
    let mut stored = from_terms(
        "lysine",
        &[
            "L-aspartate:2.7.2.4:L-4-aspartyl phosphate",
            "L-4-aspartyl phosphate:1.2.1.11:L-aspartate semialdehyde",
        ],
    );
    for step in stored.steps.iter_mut().map(std::sync::Arc::make_mut) {
        for entity in step
            .left
            .iter_mut()
            .chain(&mut step.right)
            .map(|side| std::sync::Arc::make_mut(&mut side.entity))
        {
            entity.smiles = compounds
                .iter()
                .find(|(name, _)| *name == entity.name)
                .map(|(_, smiles)| smiles.to_string());
        }
    }
    let db = store_of([stored]);
    for chain in [
        "L-aspartic acid > 2.7.2.4 > L-4-aspartyl-P > 1.2.1.11 > L-aspartate-semialdehyde",
        "C(C(C(=O)O)N)C(=O)O > 2.7.2.4 > C(C(C(=O)O)N)C(=O)OP(=O)(O)O > 1.2.1.11 > C(C=O)C(C(=O)O)N",
    ] {
        let search =
            db.search(Target::typed(chain), &SearchOptions::new().by(Measure::Mcs)).unwrap();
        assert_eq!((search.hits[0].score, search.warnings.len()), (1.0, 0), "{chain}");
    }
}
