//! Genomes as queries.

use std::sync::Arc;

use super::subject::Subject;
use crate::canon::{CanonicalStep, Node};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::model::genome::{Function, Orthologue};
use crate::model::{Genome, Participant, Pathway, Step};
use crate::store::Snapshot;

/// A genome as a pathway whose steps are its functions.
pub(super) fn resolve(
    store: &Snapshot,
    genome: &Genome,
    mut warnings: Vec<Warning>,
) -> Result<Subject> {
    if genome.annotations().is_empty() {
        warnings
            .push(Warning::new(format!("{} has no EC number and no KEGG orthologue", genome.name)));
    }
    let mut steps = Vec::new();
    for function in genome.functions() {
        let (mut step, mut nodes) =
            (Step { id: function.to_string(), ..Step::default() }, Vec::new());
        match function {
            Function::Enzyme(number) => step.ec.push(number),
            // Its id leads to its EC numbers, and as a protein it is shared with modules and maps.
            Function::Orthologue(orthologue) => {
                let protein = Arc::new(orthologue.entity());
                step.xrefs.push(orthologue.xref());
                step.left.push(Participant::new(Arc::clone(&protein)));
                nodes.push(Arc::new(Node::new(protein, None, &[])));
            }
        }
        steps.push(Arc::new(CanonicalStep::new(Arc::new(step), nodes, store)?));
    }
    Ok(Subject::own(Pathway::new("", &genome.name), steps, warnings))
}

/// The function of each step, if the query is a genome or a typed list of EC numbers.
pub(super) fn functions(store: &Snapshot, subject: &Subject) -> Result<Option<Vec<Function>>> {
    if !subject.head.source.is_empty() {
        return Ok(None);
    }
    let function = |step: &Step| match (&step.ec[..], &step.xrefs[..]) {
        ([number], []) if step.left.is_empty() && step.right.is_empty() => {
            Some(Function::Enzyme(*number))
        }
        ([], [xref]) => Orthologue::of(xref).map(Function::Orthologue),
        _ => None,
    };
    Ok(subject.canonical(store)?.steps.iter().map(|step| function(&step.step)).collect())
}

/// The genome of a file that is to be one query. Several are never pooled.
pub(super) fn only(genomes: &[Genome]) -> Result<&Genome> {
    if let [genome] = genomes {
        return Ok(genome);
    }
    let cause = format!("it holds {} genomes, and one is needed here", genomes.len());
    Err(Error::new(ErrorKind::Ambiguous, cause)
        .with_hint("split it into its genomes, and ask about each"))
}
