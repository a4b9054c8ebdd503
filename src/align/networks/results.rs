//! What aligning or evaluating returns.

use serde::Serialize;

use super::options::Method;
use crate::error::Warning;

/// Sets of matched proteins, and how good they are.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Alignment {
    /// What made it, unless it was only evaluated.
    pub method: Option<Method>,
    /// The lowest score allowed for a seed, unless it was only evaluated.
    pub min_score: Option<f64>,
    /// How many pairs were seeds, unless it was only evaluated.
    pub seeds: Option<usize>,
    /// The networks, in the order given.
    pub network_names: Vec<String>,
    /// The proteins of each set, in the networks' order. No protein is in two sets.
    pub sets: Vec<Vec<String>>,
    /// Whose each protein of `sets` is, as a place in `network_names`.
    pub networks: Vec<Vec<usize>>,
    /// With annotations, each set's lowest hypergeometric p-value over their terms.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub p_values: Vec<f64>,
    /// How good it is.
    pub measures: Measures,
    /// What was left out or assumed on the way, from reading the files on.
    pub warnings: Vec<Warning>,
}

/// The measures of Kazemi et al. (2016) and of Shih and Parthasarathy (2012).
///
/// A measure is `None`, and absent from JSON, when what it needs was not given. *One to one* means
/// that there are two networks and that each set has one protein of each. A share of nothing is 0.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Measures {
    /// The proteins of each network.
    pub proteins: Vec<usize>,
    /// The interactions of each network.
    pub edges: Vec<usize>,
    /// The sets, or pairs.
    pub aligned: usize,
    /// The proteins that are in a set.
    pub coverage: usize,
    /// The sets that have a protein of every network.
    pub sets_spanning_all: usize,
    /// One to one, the first network's edges that map onto edges. Otherwise
    /// `total_conserved_edges`.
    pub conserved_edges: usize,
    /// The edges of all networks that lie within a set, or that join two sets which an edge of
    /// another network joins too.
    pub total_conserved_edges: usize,
    /// `total_conserved_edges` over the edges whose two ends are in sets.
    pub conserved_edge_rate: f64,

    /// One to one: the second network's edges between aligned proteins.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub induced_edges: Option<usize>,
    /// One to one: edge correctness, conserved edges over the first network's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ec: Option<f64>,
    /// One to one: induced conserved structure, conserved edges over induced ones.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ics: Option<f64>,
    /// One to one: the symmetric substructure score.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub s3: Option<f64>,
    /// One to one: the proteins of the largest component of conserved edges.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lcsc_nodes: Option<usize>,
    /// One to one: the edges of that component.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lcsc_edges: Option<usize>,
    /// One to one: that component's share of the first network's proteins.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lcsc_share: Option<f64>,

    /// With scores: the sum over all pairs within sets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub score_sum: Option<f64>,
    /// With scores: the mean score of a set's pairs, averaged over sets by their sizes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub average_similarity: Option<f64>,
    /// With scores: the edges of all networks that have a counterpart with a score at both ends.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub strictly_conserved_edges: Option<usize>,
    /// One to one, with each protein's score against itself: the average normalised bit score.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub anbs: Option<f64>,

    /// One to one, with annotations: the sum of the Jaccard indexes of the pairs' terms.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub goc: Option<f64>,
    /// With annotations: the sets of two or more annotated proteins, all of which share a term.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub correct_sets: Option<usize>,
    /// With annotations: the annotated proteins of those sets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub correct_nodes: Option<usize>,
    /// With annotations: `correct_sets` over the sets of two or more annotated proteins.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub specificity: Option<f64>,
    /// With annotations: the terms that have a p-value below 1e-4 in some set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub enriched_terms: Option<usize>,

    /// One to one, with the truth: true pairs over the smaller network's proteins.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub node_correctness: Option<f64>,
    /// One to one, with the truth: true pairs over all pairs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub precision: Option<f64>,

    /// One to one, with the proteins' pathways.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pathways: Option<PathwayMeasures>,
}

/// How well an alignment maps pathways onto their namesakes in the other species.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PathwayMeasures {
    /// The pathways with proteins in both networks.
    pub shared: usize,
    /// Their mean accuracy: twice the pairs within a pathway, over its proteins in both networks.
    pub accuracy: f64,
    /// The threshold δ, in edges.
    pub min_edges: usize,
    /// The pathways with at least δ edges in each network.
    pub eligible: usize,
    /// The pathways with at least δ conserved edges.
    pub found: usize,
    /// `found` over `eligible`.
    pub recall: f64,
    /// The mean accuracy of those found.
    pub found_accuracy: f64,
}

/// `part / whole`, and 0 for a share of nothing.
pub(super) fn share(part: f64, whole: usize) -> f64 {
    // Adding zero turns the -0 of an empty sum into 0.
    if whole == 0 { 0.0 } else { part / whole as f64 + 0.0 }
}
