//! When are two compounds, or two pathways, the same?
//!
//! Everything here is a pure function of the facts. [`evidence`] gathers what is known of an entity,
//! [`identity`] joins compounds on it and [`genes`] joins genes, [`pairs`] picks what a step
//! converts, and [`graph`] and [`roles`] turn steps into the features that the index holds.

mod aliases;
mod configuration;
mod currency;
mod evidence;
mod genes;
mod graph;
mod identity;
mod key;
mod kinds;
mod names;
mod node;
mod pairs;
mod roles;
mod step;
mod structure;
mod tables;

pub(crate) use aliases::{AliasKey, AliasKeys, spellings};
pub(crate) use evidence::Profile;
pub(crate) use genes::{
    GeneProfile, HUMAN, Reading, identify_genes, join_genes, readings, species,
};
pub(crate) use graph::{Feature, FeatureKind, Graph, GraphHash, StepTerms, Term, weight};
pub(crate) use identity::{Identities, Link, Ruling};
pub(crate) use key::{Gene, Identity, NodeId};
pub(crate) use kinds::{is_gene, is_joinable, is_joinable_gene};
pub(crate) use names::{nearest, normalise};
pub(crate) use node::Node;
pub(crate) use roles::{GeneFeature, GeneRoles, GeneVector};
pub(crate) use step::{CanonicalPathway, CanonicalStep};
pub(crate) use tables::{
    ENRICHING, Tables, categories, current_enzymes, enrich, enzyme_genes, enzymes, enzymes_with,
};

/// Stamps a store's derived data. Raise it with any change here that could change a key, a main
/// pair, a feature or a weight: stores then rebuild their index from the facts.
pub(crate) const RULES_VERSION: u32 = 6;
