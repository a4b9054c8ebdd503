//! What is a pathway? Plain data, as the sources state it.

mod address;
mod ec;
mod entity;
pub(crate) mod genome;
mod lookup;
pub(crate) mod network;
mod pathway;
mod xref;

pub use address::Address;
pub use ec::EcNumber;
pub use entity::{Entity, EntityKind};
pub use genome::Genome;
pub(crate) use lookup::{Lookup, Relation};
pub use pathway::{Direction, Effect, Participant, Pathway, Regulator, Step, StepKind};
pub use xref::Xref;
