//! When are two compounds, or two pathways, the same?
//!
//! Everything here is a pure function of the facts. [`evidence`] gathers what is known of an entity,
//! [`identity`] joins entities on it, [`pairs`] picks what a step converts, and [`graph`] turns steps
//! into the terms and features that the index holds.

mod configuration;
mod currency;
mod evidence;
mod graph;
mod identity;
mod names;
mod pairs;
mod step;
mod structure;
mod tables;

pub(crate) use evidence::Profile;
pub(crate) use graph::{Feature, FeatureKind, Graph, GraphHash, StepTerms, Term, weight};
pub(crate) use identity::{Identities, Identity, Link, Ruling};
pub(crate) use names::{nearest, normalise};
pub(crate) use step::{CanonicalPathway, CanonicalStep, Node, NodeId, is_joinable};
pub(crate) use structure::is_smiles;
pub(crate) use tables::{Tables, categories, current_enzymes, enrich};

/// Stamps a store's derived data. Raise it with any change here that could change a key, a main
/// pair, a feature or a weight: stores then rebuild their index from the facts.
pub(crate) const RULES_VERSION: u32 = 2;
