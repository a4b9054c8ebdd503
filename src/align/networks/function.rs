//! The measures of biological function: shared terms, enrichment and pathways.

use super::labels::{Labels, Term};
use super::matching::Matching;
use super::proteome::{Protein, Proteome};
use super::results::{Measures, PathwayMeasures, share};
use crate::statistics::Hypergeometric;

/// A term is enriched when its p-value in some set is below this (Shih and Parthasarathy 2012).
const ENRICHED: f64 = 1e-4;

/// Fills in the measures that need annotations, and returns each set's p-value.
pub(super) fn measure_terms(
    proteome: &Proteome,
    matching: &Matching,
    labels: &Labels,
    measures: &mut Measures,
) -> Vec<f64> {
    let urn = Hypergeometric::new(proteome.len());
    let mut bearers = vec![0; labels.terms];
    proteome.all().flat_map(|p| labels.of(p)).for_each(|&term| bearers[term as usize] += 1);
    let mut enriched = vec![false; labels.terms];
    let (mut judged, mut correct_sets, mut correct_nodes, mut jaccard) = (0, 0, 0, 0.0);
    let mut p_values = Vec::with_capacity(matching.sets.len());
    for set in &matching.sets {
        let tally = tally_terms(labels, set);
        let annotated = set.iter().filter(|&&protein| !labels.of(protein).is_empty()).count();
        if annotated >= 2 {
            let common = tally.iter().filter(|&&(_, count)| count == annotated).count();
            judged += 1;
            jaccard += share(common as f64, tally.len());
            if common > 0 {
                correct_sets += 1;
                correct_nodes += annotated;
            }
        }
        let mut lowest = 1.0_f64;
        for (term, count) in tally {
            let p_value = urn.at_least(count, set.len(), bearers[term as usize]);
            enriched[term as usize] |= p_value < ENRICHED;
            lowest = lowest.min(p_value);
        }
        p_values.push(lowest);
    }
    measures.goc = matching.one_to_one.then_some(jaccard);
    measures.correct_sets = Some(correct_sets);
    measures.correct_nodes = Some(correct_nodes);
    measures.specificity = Some(share(correct_sets as f64, judged));
    measures.enriched_terms = Some(enriched.into_iter().filter(|&enriched| enriched).count());
    p_values
}

/// Each term of these proteins, and how many of them bear it.
fn tally_terms(labels: &Labels, proteins: &[Protein]) -> Vec<(Term, usize)> {
    let mut terms: Vec<Term> = proteins.iter().flat_map(|&p| labels.of(p)).copied().collect();
    terms.sort_unstable();
    terms.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect()
}

/// The terms that all of these proteins bear.
fn common_terms(labels: &Labels, proteins: &[Protein]) -> impl Iterator<Item = usize> {
    let on_all = |term: &&Term| proteins[1..].iter().all(|&p| labels.of(p).contains(term));
    labels.of(proteins[0]).iter().filter(on_all).map(|&term| term as usize)
}

/// One pathway under a one-to-one alignment.
#[derive(Clone, Default)]
struct PathwayCounts {
    proteins: [usize; 2],
    edges: [usize; 2],
    pairs: usize,
    conserved_edges: usize,
}

/// The pathway measures of Kazemi et al. (2016). `min_edges` is their δ.
pub(super) fn measure_pathways(
    proteome: &Proteome,
    matching: &Matching,
    labels: &Labels,
    min_edges: usize,
) -> PathwayMeasures {
    let mut counts = vec![PathwayCounts::default(); labels.terms];
    for protein in proteome.all() {
        let side = proteome.owner(protein);
        common_terms(labels, &[protein]).for_each(|term| counts[term].proteins[side] += 1);
    }
    for (a, b) in proteome.edges(proteome.all()) {
        common_terms(labels, &[a, b]).for_each(|term| counts[term].edges[proteome.owner(a)] += 1);
    }
    for pair in &matching.sets {
        common_terms(labels, pair).for_each(|term| counts[term].pairs += 1);
    }
    for (a, b) in matching.conserved_edges(proteome) {
        let corners = [matching.members(a), matching.members(b)].concat();
        common_terms(labels, &corners).for_each(|term| counts[term].conserved_edges += 1);
    }

    let shared: Vec<_> = counts.iter().filter(|pathway| !pathway.proteins.contains(&0)).collect();
    let eligible = shared.iter().filter(|p| p.edges.iter().all(|&n| n >= min_edges)).count();
    let found: Vec<_> = shared.iter().copied().filter(|p| p.conserved_edges >= min_edges).collect();
    let mean_accuracy = |pathways: &[&PathwayCounts]| {
        let each = pathways.iter().map(|p| share(2.0 * p.pairs as f64, p.proteins.iter().sum()));
        share(each.sum(), pathways.len())
    };
    PathwayMeasures {
        shared: shared.len(),
        accuracy: mean_accuracy(&shared),
        min_edges,
        eligible,
        found: found.len(),
        recall: share(found.len() as f64, eligible),
        found_accuracy: mean_accuracy(&found),
    }
}
