//! What is a pathway? Plain data, as the sources state it.

mod ec;
mod entity;
mod lookup;
pub(crate) mod network;
mod pathway;
mod xref;

pub use ec::EcNumber;
pub use entity::{Entity, EntityKind};
pub(crate) use lookup::{Lookup, Relation};
pub use pathway::{Direction, Effect, Participant, Pathway, Regulator, Step};
pub use xref::Xref;
