//! An embedded database engine for biochemical pathways.

mod align;
pub mod alignment;
mod canon;
mod error;
mod formats;
mod model;
mod monitor;
pub mod network;

pub use error::{Error, ErrorKind, Result, Warning};
pub use formats::{Format, Input};
pub use model::{
    Direction, EcNumber, Effect, Entity, EntityKind, Participant, Pathway, Regulator, Step, Xref,
};
pub use monitor::{Monitor, Progress};
