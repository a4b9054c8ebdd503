//! Genome annotations, from any annotator.

use super::Input;
use crate::error::{Result, Warning};
use crate::model::Genome;
use crate::monitor::Monitor;

/// The genomes of a file, a folder or an archive; `None` if it holds no annotations.
pub(crate) fn read(
    _input: &Input,
    _monitor: &Monitor,
) -> Result<Option<(Vec<Genome>, Vec<Warning>)>> {
    Ok(None)
}
