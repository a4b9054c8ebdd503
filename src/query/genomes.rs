//! Genomes as queries.

use super::target::Subject;
use super::typed;
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::model::{Genome, Pathway};
use crate::store::Snapshot;

/// A genome as a pathway whose steps are its functions.
pub(super) fn resolve(
    store: &Snapshot,
    genome: &Genome,
    warnings: Vec<Warning>,
) -> Result<Subject> {
    let mut subject = typed::resolve(store, &genome.functions().join("\n"), warnings)?;
    subject.head = Pathway::new("", &genome.name);
    Ok(subject)
}

/// The genome of a file that is to be one query. Several are never pooled.
pub(super) fn only(genomes: &[Genome]) -> Result<&Genome> {
    match genomes {
        [genome] => Ok(genome),
        _ => Err(Error::new(ErrorKind::Ambiguous, format!("it holds {} genomes", genomes.len()))),
    }
}
