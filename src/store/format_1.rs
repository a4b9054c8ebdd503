//! Reads the facts of a format 1 store, in which a step's record holds its actors too.

use std::sync::Arc;

use bincode::Decode;
use foldhash::HashMap;

use super::codec::{Space, damaged, decode};
use super::records::{Actors, EntityId, EntityRecord, Label, StepRecord, XrefRecord};
use super::view::View;
use crate::error::Result;
use crate::model::{Entity, Pathway, Step};

#[derive(Decode)]
struct OldEntity {
    scope: String,
    id: String,
    kind: u8,
    name: String,
    synonyms: Vec<String>,
    xrefs: Vec<XrefRecord>,
    structure: [Option<String>; 4],
    parts: Vec<EntityId>,
}

type OldParticipant = (EntityId, Option<String>, Option<String>);

#[derive(Decode)]
struct OldStep {
    id: String,
    name: String,
    /// Left, right and catalysts.
    participants: [Vec<OldParticipant>; 3],
    primaries: [Vec<EntityId>; 2],
    regulators: Vec<(EntityId, u8, Option<String>)>,
    direction: u8,
    reversible: bool,
    ec: Vec<String>,
    xrefs: Vec<XrefRecord>,
}

/// It keeps what it has decoded, so one serves one batch of pathways.
pub(super) struct Reader<'a> {
    view: &'a View,
    entities: HashMap<EntityId, Arc<Entity>>,
    steps: HashMap<u32, Arc<Step>>,
}

impl<'a> Reader<'a> {
    pub fn new(view: &'a View) -> Self {
        Self { view, entities: HashMap::default(), steps: HashMap::default() }
    }

    pub fn pathway(&mut self, source: &str, id: &str, row: &[u8]) -> Result<Pathway> {
        let (label, body, organism): (u32, u32, Option<String>) = decode(row)?;
        let label: Label = self.view.require(&Space::Label.key().u32(label))?;
        let steps = self.steps(self.view.require(&Space::Body.key().u32(body))?)?;
        Ok(Pathway { steps, ..label.into_pathway(source, id, organism) })
    }

    pub fn steps(&mut self, ids: Vec<u32>) -> Result<Vec<Arc<Step>>> {
        ids.into_iter().map(|id| self.step(id)).collect()
    }

    fn step(&mut self, number: u32) -> Result<Arc<Step>> {
        if let Some(step) = self.steps.get(&number) {
            return Ok(Arc::clone(step));
        }
        let old: OldStep = self.view.require(&Space::Step.key().u32(number))?;
        let OldStep { id, name, primaries, regulators, direction, reversible, ec, xrefs, .. } = old;
        let [left, right, catalysts] = old.participants;
        let sides = [left, right];
        let record = StepRecord {
            id,
            name,
            sides,
            primaries,
            direction,
            reversible,
            ec,
            xrefs,
            ..StepRecord::default()
        };
        let mut entities = |id| self.entity(id, Entity::MAX_DEPTH);
        let mut step = record.into_step(&mut entities)?;
        Actors { catalysts, regulators }.add_to(&mut step, &mut entities)?;
        Ok(Arc::clone(self.steps.entry(number).or_insert(Arc::new(step))))
    }

    fn entity(&mut self, number: EntityId, depth: usize) -> Result<Arc<Entity>> {
        if let Some(entity) = self.entities.get(&number) {
            return Ok(Arc::clone(entity));
        }
        let OldEntity { scope, id, kind, name, synonyms, xrefs, structure, parts } =
            self.view.require(&Space::Entity.key().u32(number.0))?;
        let part = |&part: &EntityId| {
            self.entity(
                part,
                depth.checked_sub(1).ok_or_else(|| damaged("an entity contains itself"))?,
            )
        };
        let inner = parts.iter().map(part).collect::<Result<_>>()?;
        let (modifications, species) = Default::default();
        let record = EntityRecord {
            scope,
            id,
            kind,
            name,
            synonyms,
            xrefs,
            structure,
            parts,
            modifications,
            species,
        };
        let entity = Arc::new(record.into_entity(inner)?);
        Ok(Arc::clone(self.entities.entry(number).or_insert(entity)))
    }
}
