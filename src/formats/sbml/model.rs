//! A model as its file states it, before any habit of its tool is undone.

use foldhash::{HashMap, HashSet};

use super::annotation::Annotation;
use crate::model::StepKind;

/// What every element of a model can have.
#[derive(Default)]
pub struct Element {
    pub id: String,
    pub meta_id: String,
    pub name: String,
    /// The number of its Systems Biology Ontology term.
    pub sbo: Option<u32>,
    pub line: u64,
    pub annotation: Annotation,
}

pub struct Species {
    pub element: Element,
    pub compartment: String,
}

pub struct Reference {
    pub species: String,
    pub coefficient: Option<String>,
    pub sbo: Option<u32>,
}

#[derive(Default)]
pub struct Reaction {
    pub element: Element,
    pub kind: StepKind,
    pub reversible: bool,
    /// Its least and its greatest flux. A negative flux runs from right to left.
    pub bounds: [Option<f64>; 2],
    pub reactants: Vec<Reference>,
    pub products: Vec<Reference>,
    pub modifiers: Vec<Reference>,
    /// The gene products in its gene rule.
    pub genes: Vec<String>,
}

pub struct Group {
    pub element: Element,
    /// Ids or meta ids.
    pub members: Vec<String>,
}

#[derive(Default)]
pub struct Model {
    pub element: Element,
    /// The name of each compartment, or its id.
    pub compartments: HashMap<String, String>,
    pub species: Vec<Species>,
    pub genes: Vec<Element>,
    pub reactions: Vec<Reaction>,
    pub groups: Vec<Group>,
    /// In a model with groups, the ids of its species and genes, which groups may also list.
    pub other_ids: HashSet<String>,
    /// The species of a logical model that are in no transition.
    pub unconnected: Vec<String>,
    /// How many submodels of the comp package it instantiates.
    pub submodels: usize,
    /// Whether the file declares CellDesigner's namespace.
    pub is_celldesigners: bool,
    /// Whether it was saved in a format that only COBRA's tools write.
    pub is_cobras: bool,
}
