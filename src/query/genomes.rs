//! Genomes as queries.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use foldhash::HashMap;

use super::subject::Subject;
use crate::canon::{CanonicalStep, Node, StepTerms};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::model::genome::{Function, Orthologue};
use crate::model::{Genome, Participant, Pathway, Step};
use crate::store::Snapshot;

/// The most EC numbers of one gene that its orthologues are taken to go with.
const MOST_ENZYMES: usize = 16;

/// A job and the orthologues that do it.
type Job = (Function, BTreeSet<Orthologue>);

/// Makes pathways of genomes, with a step for each job. Thousands of genomes share those steps.
#[derive(Default)]
pub(super) struct Resolver(HashMap<Job, (Arc<CanonicalStep>, Arc<StepTerms>)>);

impl Resolver {
    pub fn resolve(
        &mut self,
        store: &Snapshot,
        genome: &Genome,
        mut warnings: Vec<Warning>,
    ) -> Result<Subject> {
        if genome.annotations().is_empty() {
            let message = format!("{} has no EC number and no KEGG orthologue", genome.name);
            warnings.push(Warning::new(message));
        }
        let shared = |job: Job| match self.0.entry(job) {
            Entry::Occupied(known) => Ok(known.get().clone()),
            Entry::Vacant(new) => {
                let step = step(store, new.key())?;
                let terms = StepTerms::new(&step);
                Ok(new.insert((step.into(), terms.into())).clone())
            }
        };
        let (steps, terms) = jobs(genome).into_iter().map(shared).collect::<Result<_>>()?;
        Ok(Subject::with_terms(Pathway::new("", &genome.name), steps, terms, warnings))
    }
}

fn step(store: &Snapshot, (function, orthologues): &Job) -> Result<CanonicalStep> {
    let (mut step, mut nodes) = (Step { id: function.to_string(), ..Step::default() }, Vec::new());
    if let Function::Enzyme(number) = function {
        step.ec.push(*number);
    }
    // An orthologue's id leads to its EC numbers, and as a protein it is shared with modules and maps.
    for orthologue in orthologues {
        let protein = Arc::new(orthologue.entity());
        step.xrefs.push(orthologue.xref());
        step.left.push(Participant::new(Arc::clone(&protein)));
        nodes.push(Arc::new(Node::new(protein, None, &[])));
    }
    CanonicalStep::new(Arc::new(step), nodes, store)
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
