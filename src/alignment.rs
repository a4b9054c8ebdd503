//! Step-by-step alignment of two pathways.

pub use crate::align::pathways::{
    AlignOptions, Alignment, Cap, Compound, Mapping, Method, Reaction, Side, Species, SpeciesMatch,
};
