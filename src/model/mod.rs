//! What is a pathway? Plain data, as the sources state it.

mod ec;
mod entity;
mod genome;
mod lookup;
pub(crate) mod network;
mod pathway;
mod xref;

pub use ec::EcNumber;
pub use entity::{Entity, EntityKind};
pub use genome::Genome;
pub(crate) use lookup::{Lookup, Relation};
pub use pathway::{Direction, Effect, Participant, Pathway, Regulator, Step, StepKind};
pub use xref::Xref;
