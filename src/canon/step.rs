//! A step as search and alignment see it: identities resolved, main pairs chosen.

use std::sync::Arc;

use crate::model::{EcNumber, Entity, Step};

/// One identity: the first 64 bits of the blake3 hash of its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub u64);

/// An entity with its identity.
#[derive(Debug)]
pub(crate) struct Node {
    /// Equal exactly when two entities are one compound, protein or complex.
    pub id: NodeId,
    /// The readable form of `id`.
    pub key: String,
    /// The entity, with what the lookup tables add to it, such as the name of a KEGG compound.
    pub entity: Arc<Entity>,
    /// The entity's structure, or that of another entity of its identity.
    pub smiles: Option<String>,
    /// Whether it is water, ATP, NADH or the like.
    pub currency: bool,
}

/// A substrate and a product that carry the pathway, in the direction in which it runs.
#[derive(Clone, Debug)]
pub(crate) struct MainPair {
    pub substrate: Arc<Node>,
    pub product: Arc<Node>,
}

/// A step with its entities resolved.
#[derive(Debug)]
pub(crate) struct CanonicalStep {
    pub step: Arc<Step>,
    /// The step's EC numbers after the lookup tables, sorted.
    pub enzymes: Vec<EcNumber>,
    /// Each pair once, in the step's direction; left to right if that is `Both`.
    pub pairs: Vec<MainPair>,
    /// One node for each of `step.left`, and likewise below.
    pub left: Vec<Arc<Node>>,
    pub right: Vec<Arc<Node>>,
    pub catalysts: Vec<Arc<Node>>,
    pub regulators: Vec<Arc<Node>>,
}

/// A pathway, or several merged, with its steps resolved.
#[derive(Clone, Debug, Default)]
pub(crate) struct CanonicalPathway {
    pub source: String,
    pub id: String,
    pub name: String,
    /// Steps may share an id: a KEGG reaction repeats with other sides, and pathways of a merged
    /// source run one reaction in different ways.
    pub steps: Vec<Arc<CanonicalStep>>,
}
