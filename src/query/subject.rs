//! What a question is about, once it has been found.

use std::sync::Arc;

use foldhash::HashSet;

use crate::canon::{CanonicalPathway, CanonicalStep, GeneRoles, GeneVector, Graph, StepTerms};
use crate::error::{Result, Warning};
use crate::model::Pathway;
use crate::store::{Entry, Row, Snapshot};

/// A stored pathway, several merged, or one from outside the store.
pub(crate) struct Subject {
    /// The pathway without its steps; of a stored one, only its address, name and organism.
    pub head: Pathway,
    /// Set if it is one stored pathway.
    pub entry: Option<Entry>,
    pub warnings: Vec<Warning>,
    contents: Contents,
}

enum Contents {
    Stored(Row),
    /// Each step counts once, with the actors of the first row that has it.
    Merged(Vec<Row>),
    Own {
        steps: Vec<Arc<CanonicalStep>>,
        members: Vec<Arc<CanonicalStep>>,
        terms: Terms,
        is_typed: bool,
    },
}

/// The terms of its steps, then of its members.
pub(super) type Terms = Arc<Vec<Arc<StepTerms>>>;

impl Subject {
    fn new(head: Pathway, contents: Contents) -> Self {
        Self { head, entry: None, warnings: Vec::new(), contents }
    }

    pub fn stored(store: &Snapshot, entry: Entry) -> Result<Self> {
        let (source, id, organism) =
            (entry.source.clone(), entry.id.clone(), entry.row.organism.clone());
        let head =
            Pathway { source, id, name: store.name(&entry)?, organism, ..Pathway::default() };
        let contents = Contents::Stored(entry.row.clone());
        Ok(Self { entry: Some(entry), ..Self::new(head, contents) })
    }

    /// What a row holds, whichever pathways have it.
    pub(super) fn row(row: &Row) -> Self {
        Self::new(Pathway::default(), Contents::Stored(row.clone()))
    }

    /// Several stored pathways as one.
    pub(super) fn merged(head: Pathway, entries: &[Entry]) -> Self {
        Self::new(head, Contents::Merged(entries.iter().map(|entry| entry.row.clone()).collect()))
    }

    /// Steps that were typed, and whose unknown names `warnings` tell of.
    pub(super) fn own(
        head: Pathway,
        steps: Vec<Arc<CanonicalStep>>,
        warnings: Vec<Warning>,
    ) -> Self {
        let terms = steps.iter().map(|step| StepTerms::new(step).into()).collect();
        Self::with_terms(head, steps, terms, warnings)
    }

    /// The same, given the terms of each step.
    pub(super) fn with_terms(
        head: Pathway,
        steps: Vec<Arc<CanonicalStep>>,
        terms: Vec<Arc<StepTerms>>,
        warnings: Vec<Warning>,
    ) -> Self {
        let (members, terms) = (Vec::new(), Arc::new(terms));
        Self {
            warnings,
            ..Self::new(head, Contents::Own { steps, members, terms, is_typed: true })
        }
    }

    /// A pathway from a file or from code.
    pub(super) fn outside(
        mut head: Pathway,
        [steps, members]: [Vec<Arc<CanonicalStep>>; 2],
        warnings: Vec<Warning>,
    ) -> Self {
        (head.steps, head.members) = Default::default();
        let terms = steps.iter().chain(&members).map(|step| StepTerms::new(step).into());
        let terms = Arc::new(terms.collect());
        let contents = Contents::Own { steps, members, terms, is_typed: false };
        Self { warnings, ..Self::new(head, contents) }
    }

    /// `source:id`, or the id alone if it has no source.
    pub fn address(&self) -> String {
        match self.head.source.as_str() {
            "" => self.head.id.clone(),
            source => [source, ":", &self.head.id].concat(),
        }
    }

    pub(super) fn terms(&self, store: &Snapshot) -> Result<Terms> {
        match &self.contents {
            Contents::Stored(row) => store.body_terms(row.body),
            Contents::Merged(rows) => {
                let (mut seen, mut all) = (HashSet::default(), [Vec::new(), Vec::new()]);
                for row in rows {
                    let body = store.body(row.body)?;
                    for (all, own) in all.iter_mut().zip([&body.steps, &body.members]) {
                        all.extend(own.iter().copied().filter(|&step| seen.insert(step)));
                    }
                }
                let terms = all.into_iter().flatten().map(|step| store.step_terms(step));
                terms.collect::<Result<_>>().map(Arc::new)
            }
            Contents::Own { terms, .. } => Ok(Arc::clone(terms)),
        }
    }

    /// Its `terms` with the genes that act in each step.
    pub(super) fn acting_terms(&self, store: &Snapshot, terms: &Terms) -> Result<Terms> {
        if let Contents::Stored(row) = &self.contents {
            return store.acting_terms(row);
        }
        let mut acting = Vec::clone(terms);
        for (terms, step) in acting.iter_mut().zip(self.steps(store)?) {
            let actors = step.actors();
            if !actors.is_empty() {
                *terms = Arc::new(terms.with_actors(actors.into_iter()));
            }
        }
        Ok(Arc::new(acting))
    }

    pub fn graph(&self, store: &Snapshot) -> Result<Graph> {
        Ok(Graph::new(self.terms(store)?.iter().map(|step| &**step)))
    }

    /// Its graph, if the store has it ready.
    pub(super) fn stored_graph(&self, store: &Snapshot) -> Result<Option<Arc<Graph>>> {
        let Contents::Stored(row) = &self.contents else { return Ok(None) };
        store.graph(row.body).map(Some)
    }

    pub(super) fn genes(&self, store: &Snapshot) -> Result<Arc<GeneVector>> {
        match &self.contents {
            Contents::Stored(row) => store.genes(row.cast),
            Contents::Merged(rows) if rows.iter().all(|row| row.cast.is_none()) => {
                Ok(Arc::default())
            }
            _ => {
                let all = [self.steps(store)?, self.members(store)?].concat();
                Ok(Arc::new(GeneVector::new(all.iter().map(|step| GeneRoles::new(step)))))
            }
        }
    }

    /// Its steps, with their catalysts and regulators.
    pub fn steps(&self, store: &Snapshot) -> Result<Vec<Arc<CanonicalStep>>> {
        match &self.contents {
            Contents::Stored(row) => store.canonical_steps(row),
            Contents::Merged(rows) => {
                let (mut seen, mut steps) = (HashSet::default(), Vec::new());
                for row in rows {
                    let body = store.body(row.body)?;
                    if body.iter().any(|step| !seen.contains(step)) {
                        let own = body.iter().zip(store.canonical_steps(row)?);
                        steps.extend(own.filter(|(id, _)| seen.insert(**id)).map(|(_, step)| step));
                    }
                }
                Ok(steps)
            }
            Contents::Own { steps, .. } => Ok(steps.clone()),
        }
    }

    /// Its members that are in no step, each as a step with nothing else.
    pub fn members(&self, store: &Snapshot) -> Result<Vec<Arc<CanonicalStep>>> {
        match &self.contents {
            Contents::Stored(row) => store.canonical_members(row.body),
            Contents::Merged(rows) => {
                let (mut seen, mut members) = (HashSet::default(), Vec::new());
                for row in rows {
                    for &member in store.body(row.body)?.members.iter().filter(|&&m| seen.insert(m))
                    {
                        members.push(store.canonical_step(member)?);
                    }
                }
                Ok(members)
            }
            Contents::Own { members, .. } => Ok(members.clone()),
        }
    }

    pub fn canonical(&self, store: &Snapshot) -> Result<CanonicalPathway> {
        let (Pathway { source, id, name, .. }, steps) = (&self.head, self.steps(store)?);
        Ok(CanonicalPathway { source: source.clone(), id: id.clone(), name: name.clone(), steps })
    }

    /// The names of a file's main compounds that join no stored one.
    pub(super) fn unstored_compounds(&self) -> Vec<&str> {
        let Contents::Own { steps, is_typed: false, .. } = &self.contents else {
            return Vec::new();
        };
        let paired = steps.iter().flat_map(|step| &step.pairs);
        let mut seen = HashSet::default();
        let nodes = paired.flat_map(|pair| [&pair.substrate, &pair.product]);
        nodes
            .filter(|node| node.is_unstored() && seen.insert(node.id))
            .map(|node| &node.entity.name[..])
            .collect()
    }
}
