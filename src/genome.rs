//! Which pathways an annotated genome has.

pub use crate::model::Genome;
