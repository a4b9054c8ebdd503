//! What an alignment of two pathways says.

use std::fmt;

use serde::Serialize;

use super::Method;
use crate::error::Warning;
use crate::model::{EcNumber, Pathway};

/// How two pathways correspond, step by step.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Alignment {
    /// The aligner that made it.
    pub method: Method,
    /// From 0 to 1, and 1 for a pathway with itself. For MIMO, how much of `left` is in `right`.
    pub score: f64,
    /// For MIMO, how much of `right` is in `left`. For CAMPways it equals `score`.
    pub reverse_score: f64,
    /// The first pathway.
    pub left: Side,
    /// The second pathway.
    pub right: Side,
    /// In the order of the first pathway's steps. No step is in two mappings.
    pub mappings: Vec<Mapping>,
    /// How many pairs of mappings are linked by a compound in both pathways.
    pub conserved_links: usize,
    /// For MIMO, the species that it matched.
    pub species: Vec<SpeciesMatch>,
    /// The cap that ended MIMO's search while a better overlap was still possible.
    pub cut_short: Option<Cap>,
    /// Steps that were left out, and names in the options that neither pathway has.
    pub warnings: Vec<Warning>,
    /// For MIMO, the matched steps of each pathway, and then the overlap itself.
    #[serde(skip)]
    pub(crate) maps: Option<Box<[Pathway; 3]>>,
}

/// Steps of the first pathway, and the steps of the second that do their work.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mapping {
    /// Step ids of the first pathway.
    pub left: Vec<String>,
    /// Step ids of the second pathway.
    pub right: Vec<String>,
    /// From 0 to 1: the homology for CAMPways, the matched share of the participants for MIMO.
    pub score: f64,
}

/// One of the two pathways.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Side {
    /// Its source.
    pub source: String,
    /// Its id.
    pub id: String,
    /// Its name.
    pub name: String,
    /// How many steps it has. Steps of one id count once.
    pub steps: usize,
    /// How many of them are in a mapping.
    pub covered: usize,
    /// Each of them, mapped or not, in the pathway's order.
    pub reactions: Vec<Reaction>,
}

/// The steps of one id, as CAMPways compares them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Reaction {
    /// The id of the steps.
    pub id: String,
    /// The name; may be empty.
    pub name: String,
    /// The EC numbers, sorted.
    pub enzymes: Vec<EcNumber>,
    /// The main compounds that it consumes, sorted by key.
    pub substrates: Vec<Compound>,
    /// The main compounds that it makes, sorted by key.
    pub products: Vec<Compound>,
    /// What else it consumes, apart from currency compounds. These link no steps.
    pub co_substrates: Vec<Compound>,
    /// What else it makes, likewise.
    pub co_products: Vec<Compound>,
    /// Whether the pathway runs it both ways.
    pub reversible: bool,
    /// The keys of all its participants and catalysts, and its compartments, sorted. They decide
    /// between partners of equal homology.
    pub details: Vec<String>,
}

impl Reaction {
    /// All that it is apart from its id and name, in a form that can be compared.
    pub(super) fn content(&self) -> impl Ord {
        let sides = [&self.substrates, &self.products, &self.co_substrates, &self.co_products];
        let keys = sides.map(|side| side.iter().map(|compound| &compound.key).collect::<Vec<_>>());
        (&self.enzymes, keys, self.reversible, &self.details)
    }
}

impl fmt::Display for Reaction {
    /// Writes `pyruvate -> L-lactate (1.1.1.27)`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [substrates, products] = [&self.substrates, &self.products].map(|side| {
            side.iter().map(|compound| &*compound.name).collect::<Vec<_>>().join(" + ")
        });
        write!(f, "{substrates} {} {products}", if self.reversible { "<->" } else { "->" })?;
        let enzymes: Vec<String> = self.enzymes.iter().map(EcNumber::to_string).collect();
        if enzymes.is_empty() { Ok(()) } else { write!(f, " ({})", enzymes.join(", ")) }
    }
}

/// A substrate or product of a [`Reaction`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Compound {
    /// Equal exactly when two compounds have one identity.
    pub key: String,
    /// The name that its source gives it.
    pub name: String,
    /// Whether it is water, ATP or the like, and so links no steps.
    pub currency: bool,
}

/// A species of the first map, and the one that MIMO matched it with.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SpeciesMatch {
    /// The species of the first map.
    pub left: Species,
    /// The species of the second map.
    pub right: Species,
}

/// An entity in a compartment.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Species {
    /// The source's id for the entity.
    pub id: String,
    /// Its name.
    pub name: String,
    /// Where it is, if the source says.
    pub compartment: Option<String>,
}

impl fmt::Display for Species {
    /// Writes `ATP [cytosol]`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        self.compartment.iter().try_for_each(|compartment| write!(f, " [{compartment}]"))
    }
}

/// What ended a search early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cap {
    /// [`max_solutions`](super::AlignOptions::max_solutions) cliques were tried.
    Solutions,
    /// The [`time_limit`](super::AlignOptions::time_limit) passed.
    Time,
    /// The longer chains would pass the [`limit`](super::AlignOptions::limit), and were left out.
    Size,
}
