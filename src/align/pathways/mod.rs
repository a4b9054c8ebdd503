//! Aligners for pathways.

mod options;
mod result;

pub use options::{AlignOptions, Method};
pub use result::{Alignment, Cap, Compound, Mapping, Reaction, Side, Species, SpeciesMatch};

use crate::canon::CanonicalPathway;
use crate::error::{Error, Result};

/// Aligns two pathways by the method that `options` names.
pub(crate) fn align(
    _a: &CanonicalPathway,
    _b: &CanonicalPathway,
    options: &AlignOptions,
) -> Result<Alignment> {
    options.check()?;
    Err(Error::option(format!("{} is not available yet", options.method)))
}
