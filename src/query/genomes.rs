//! Genomes as queries.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::subject::Subject;
use crate::canon::{CanonicalStep, Node};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::model::genome::{Function, Orthologue};
use crate::model::{Genome, Participant, Pathway, Step};
use crate::store::Snapshot;

/// The most EC numbers of one gene that its orthologues are taken to go with.
const MOST_ENZYMES: usize = 16;

/// A genome as a pathway whose steps are its jobs.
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
    for (function, orthologues) in jobs(genome) {
        let (mut step, mut nodes) =
            (Step { id: function.to_string(), ..Step::default() }, Vec::new());
        if let Function::Enzyme(number) = function {
            step.ec.push(number);
        }
        // An orthologue's id leads to its EC numbers, and as a protein it is shared with modules and maps.
        for orthologue in orthologues {
            let protein = Arc::new(orthologue.entity());
            step.xrefs.push(orthologue.xref());
            step.left.push(Participant::new(Arc::clone(&protein)));
            nodes.push(Arc::new(Node::new(protein, None, &[])));
        }
        steps.push(Arc::new(CanonicalStep::new(Arc::new(step), nodes, store)?));
    }
    Ok(Subject::own(Pathway::new("", &genome.name), steps, warnings))
}

/// What a genome can do, with the orthologues that do it. A gene with a whole EC number and an
/// orthologue does one job, which goes by the number.
fn jobs(genome: &Genome) -> BTreeMap<Function, BTreeSet<Orthologue>> {
    let mut enzymes: BTreeMap<&str, BTreeSet<Function>> = BTreeMap::new();
    for &(function, gene) in genome.annotations() {
        if let (Function::Enzyme(number), Some(gene)) = (function, genome.gene(gene))
            && number.is_complete()
        {
            enzymes.entry(gene).or_default().insert(function);
        }
    }
    let mut jobs: BTreeMap<Function, BTreeSet<Orthologue>> = BTreeMap::new();
    for &(function, gene) in genome.annotations() {
        let Function::Orthologue(orthologue) = function else {
            jobs.entry(function).or_default();
            continue;
        };
        let own = BTreeSet::from([function]);
        let numbers = genome.gene(gene).and_then(|gene| enzymes.get(gene));
        // A contig that stands in for its genes has too many to tell which goes with which.
        for &job in numbers.filter(|numbers| numbers.len() <= MOST_ENZYMES).unwrap_or(&own) {
            jobs.entry(job).or_default().insert(orthologue);
        }
    }
    jobs
}

/// Each function with the place of its step, if the query is a genome or a typed list of EC numbers.
pub(super) fn functions(
    store: &Snapshot,
    subject: &Subject,
) -> Result<Option<Vec<(Function, u32)>>> {
    if !subject.head.source.is_empty() {
        return Ok(None);
    }
    let mut functions = Vec::new();
    for (place, step) in (0..).zip(subject.canonical(store)?.steps) {
        let Step { ec, xrefs, left, right, .. } = &*step.step;
        let orthologues: Vec<Orthologue> = xrefs.iter().filter_map(Orthologue::of).collect();
        if left.len() != orthologues.len() || !right.is_empty() {
            return Ok(None);
        }
        functions.extend(ec.iter().map(|&number| (Function::Enzyme(number), place)));
        functions.extend(orthologues.into_iter().map(|id| (Function::Orthologue(id), place)));
    }
    Ok(Some(functions))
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
