//! Stored entities and steps with their identities resolved.

use std::sync::Arc;

use super::Snapshot;
use super::facts::{Casting, StoredStep};
use crate::canon::{self, CanonicalStep, Identity, Node, StepTerms};
use crate::error::Result;
use crate::model::Step;
use crate::store::cache::Slot;
use crate::store::codec::Space;
use crate::store::records::{BodyId, CastId, EntityId, Row, StepId};

impl Snapshot {
    /// The identity of a compound or of a joined gene; `None` for any other entity.
    pub(in crate::store) fn identity(&self, id: EntityId) -> Result<Option<Identity>> {
        let record = self.view.get(&Space::Identity.key().u32(id.0))?;
        Ok(record.map(|(key, smiles, symbol)| Identity { key, smiles, symbol }))
    }

    pub(in crate::store) fn node(&self, id: EntityId) -> Result<Arc<Node>> {
        self.shared.derived.get(Slot::Node(id.0), || {
            let stored = self.entity(id)?;
            let parts =
                stored.parts.iter().map(|&part| self.node(part)).collect::<Result<Vec<_>>>()?;
            let identity = if parts.is_empty() { self.identity(id)? } else { None };
            let node = Node::new(canon::enrich(&stored.entity, self)?, identity, &parts);
            Ok((node, 512 + 8 * parts.len()))
        })
    }

    /// A step's chemistry, without catalysts or regulators.
    pub fn canonical_step(&self, id: StepId) -> Result<Arc<CanonicalStep>> {
        self.shared.derived.get(Slot::CanonicalStep(id.0), || Ok((self.resolve_step(id)?, 1024)))
    }

    fn resolve_step(&self, id: StepId) -> Result<CanonicalStep> {
        let StoredStep { step, entities, parts, enzyme_genes } = &*self.stored_step(id)?;
        let nodes = entities.iter().map(|&id| self.node(id)).collect::<Result<_>>()?;
        let enzymes = canon::enzymes_with(step, enzyme_genes, self)?;
        let mut resolved = CanonicalStep::with_enzymes(Arc::clone(step), nodes, enzymes)?;
        for &part in parts {
            resolved.sub_steps.push(self.canonical_step(part)?);
        }
        Ok(resolved)
    }

    /// A pathway's steps, with their catalysts and regulators.
    pub fn canonical_steps(&self, row: &Row) -> Result<Vec<Arc<CanonicalStep>>> {
        self.cast_steps(row.body, row.cast)
    }

    pub(in crate::store) fn cast_steps(
        &self,
        body: BodyId,
        cast: Option<CastId>,
    ) -> Result<Vec<Arc<CanonicalStep>>> {
        let mut casting = self.casting(cast)?;
        let cast = |&step| self.with_acting_nodes(self.canonical_step(step)?, &mut casting);
        self.body(body)?.iter().map(cast).collect()
    }

    fn with_acting_nodes(
        &self,
        step: Arc<CanonicalStep>,
        casting: &mut Casting,
    ) -> Result<Arc<CanonicalStep>> {
        let actors = casting.next_actors();
        if actors.is_none() && step.sub_steps.is_empty() {
            return Ok(step);
        }
        let mut step = CanonicalStep::clone(&step);
        let facts: &mut Step = Arc::make_mut(&mut step.step);
        if let Some(actors) = actors {
            step.catalysts = actors.entities().map(|id| self.node(id)).collect::<Result<_>>()?;
            step.regulators = step.catalysts.split_off(actors.catalysts.len());
            actors.add_to(facts, &mut |id| self.plain_entity(id))?;
        }
        for (part, stated) in step.sub_steps.iter_mut().zip(&mut facts.sub_steps) {
            *part = self.with_acting_nodes(Arc::clone(part), casting)?;
            *stated = Arc::clone(&part.step);
        }
        Ok(Arc::new(step))
    }

    /// A pathway's members that are in no step, each as a step with nothing else.
    pub fn canonical_members(&self, body: BodyId) -> Result<Vec<Arc<CanonicalStep>>> {
        self.body(body)?.members.iter().map(|&member| self.canonical_step(member)).collect()
    }

    /// The terms of a pathway's steps and members, with the genes that act in each.
    pub fn acting_terms(&self, row: &Row) -> Result<Arc<Vec<Arc<StepTerms>>>> {
        let Some(cast) = row.cast else { return self.body_terms(row.body) };
        self.shared.derived.get(Slot::ActingTerms(cast.0), || {
            let mut terms = Vec::clone(&*self.body_terms(row.body)?);
            let mut casting = self.casting(row.cast)?;
            for (terms, &step) in terms.iter_mut().zip(self.body(row.body)?.iter()) {
                let mut actors = Vec::new();
                for _ in 0..self.places_of(step)? {
                    for entity in casting.next_actors().unwrap_or_default().entities() {
                        actors.push(self.node(entity)?);
                    }
                }
                if !actors.is_empty() {
                    *terms = Arc::new(terms.with_actors(actors.iter()));
                }
            }
            let size = terms.iter().map(|step| 128 + 8 * step.features.len()).sum();
            Ok((terms, size))
        })
    }

    /// How many places in a cast a step takes: one, and those of its sub-steps.
    fn places_of(&self, step: StepId) -> Result<usize> {
        let step = self.stored_step(step)?;
        Ok(1 + step.parts.iter().map(|&part| self.places_of(part)).sum::<Result<usize>>()?)
    }
}
