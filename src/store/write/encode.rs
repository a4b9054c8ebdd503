//! Takes pathways apart into records: labels, bodies, casts, steps and entities.

use std::sync::Arc;

use foldhash::HashMap;

use super::intern::Interner;
use crate::canon::{self, Profile};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Entity, Pathway, Step};
use crate::store::codec::Space;
use crate::store::read::StoredEntity;
use crate::store::records::{
    Actors, Body, BodyId, CastId, CastRecord, EntityId, EntityRecord, Label, LabelId, LooseRecord,
    Parts, Row, StepId, StepRecord,
};
use crate::store::writer::Writer;

/// The most steps that one may sum up, counting those within them.
const MOST_SUB_STEPS: u32 = 10_000;

/// Readers share one `Arc` for one thing, so most things are known by address. Holding the `Arc`
/// keeps the address from being used again.
type Known<T, V> = HashMap<usize, (Arc<T>, V)>;

#[derive(Default)]
pub(super) struct Seen {
    entities: Known<Entity, (EntityId, Traits)>,
    steps: Known<Step, (Arc<EncodedStep>, Traits)>,
}

#[derive(Default)]
pub(super) struct Encoder {
    pub interner: Interner,
    /// The entities that it has stored, until someone takes them.
    pub new_entities: Vec<(EntityId, Arc<StoredEntity>)>,
    pub seen: Seen,
    source: String,
    organism: Option<String>,
    species: String,
    /// How often the source has changed, and the species.
    turns: [u32; 2],
}

/// What a record's wholes need to know of it.
#[derive(Clone, Copy, Default)]
struct Traits {
    /// The turn of the source, and of the species, where the record depends on it.
    turns: [Option<u32>; 2],
    height: usize,
    has_gene: bool,
}

impl Traits {
    fn include(&mut self, part: Self) {
        self.turns = [0, 1].map(|at| self.turns[at].or(part.turns[at]));
        self.has_gene |= part.has_gene;
    }

    fn holds_in(self, turns: [u32; 2]) -> bool {
        self.turns.iter().zip(turns).all(|(own, now)| own.is_none_or(|own| own == now))
    }
}

struct EncodedStep {
    id: StepId,
    /// Its own actors at place 0, and its sub-steps'.
    parts: Parts,
    places: u32,
}

impl EncodedStep {
    /// Adds its actors to those of the steps before it, which take `places`.
    fn append_to(&self, parts: &mut Parts, places: &mut u32) {
        parts.extend(
            self.parts.iter().map(|(at, actors)| (at.saturating_add(*places), actors.clone())),
        );
        *places = places.saturating_add(self.places);
    }
}

impl Encoder {
    /// Stores what a pathway's row refers to.
    pub fn pathway(&mut self, writer: &mut Writer, pathway: &Pathway) -> Result<Row> {
        self.turn_to(&pathway.source, pathway.organism.as_deref());
        let (mut steps, mut members) = (Vec::with_capacity(pathway.steps.len()), Vec::new());
        let (mut parts, mut places, mut has_gene) = (Parts::new(), 0, false);
        for step in &pathway.steps {
            let (step, traits) = self.step(writer, step, Step::MAX_DEPTH)?;
            steps.push(step.id);
            step.append_to(&mut parts, &mut places);
            has_gene |= traits.has_gene;
        }
        for member in &pathway.members {
            let (step, traits) = self.encode_step(writer, &Step::of_member(member), 0)?;
            members.push(step.id);
            has_gene |= traits.has_gene;
        }
        let body = Body { steps, members, rule: pathway.rule.clone() };
        let body = BodyId(self.interner.intern(writer, body)?.0);
        let cast = match has_gene || !parts.is_empty() {
            true => Some(CastId(self.interner.intern(writer, CastRecord { body, parts })?.0)),
            false => None,
        };
        let label = LabelId(self.interner.intern(writer, Label::new(pathway))?.0);
        let row = Row { label, body, cast, organism: pathway.organism.clone() };
        row.references().for_each(|(space, id)| self.interner.refer(space, id));
        Ok(row)
    }

    /// Stores a reaction that is in no pathway. Nothing refers to its records yet.
    pub fn loose(
        &mut self,
        writer: &mut Writer,
        source: &str,
        step: &Arc<Step>,
    ) -> Result<LooseRecord> {
        self.turn_to(source, None);
        let (step, _) = self.step(writer, step, Step::MAX_DEPTH)?;
        Ok((step.id, step.parts.clone()))
    }

    fn turn_to(&mut self, source: &str, organism: Option<&str>) {
        if self.source != source {
            source.clone_into(&mut self.source);
            self.turns[0] += 1;
        }
        if self.organism.as_deref() != organism {
            self.organism = organism.map(str::to_owned);
            self.species = organism.map(canon::species).unwrap_or_default();
            self.turns[1] += 1;
        }
    }

    fn step(
        &mut self,
        writer: &mut Writer,
        step: &Arc<Step>,
        depth: usize,
    ) -> Result<(Arc<EncodedStep>, Traits)> {
        if let Some((_, known)) = self.seen.steps.get(&Arc::as_ptr(step).addr())
            && known.1.holds_in(self.turns)
            && known.1.height <= depth
        {
            return Ok(known.clone());
        }
        let (encoded, traits) = self.encode_step(writer, step, depth)?;
        let known = (Arc::new(encoded), traits);
        self.seen.steps.insert(Arc::as_ptr(step).addr(), (Arc::clone(step), known.clone()));
        Ok(known)
    }

    fn encode_step(
        &mut self,
        writer: &mut Writer,
        step: &Step,
        depth: usize,
    ) -> Result<(EncodedStep, Traits)> {
        let too_large = |cause: String| {
            Error::new(ErrorKind::TooLarge, format!("the reaction {} {cause}", step.id))
        };
        let mut traits = Traits::default();
        let sides = step.left.iter().chain(&step.right).map(|participant| &participant.entity);
        let chemistry = sides.chain(&step.left_primaries).chain(&step.right_primaries);
        let chemistry = self.entities(writer, chemistry, Entity::MAX_DEPTH, &mut traits)?;
        let catalysts = step.catalysts.iter().map(|catalyst| &catalyst.entity);
        let actors = catalysts.chain(step.regulators.iter().map(|regulator| &regulator.entity));
        let actors = self.entities(writer, actors, Entity::MAX_DEPTH, &mut traits)?;

        let (mut parts, mut places, mut sub_steps) = (Parts::new(), 1, Vec::new());
        if !actors.is_empty() {
            parts.push((0, Actors::new(step, actors.into_iter())));
        }
        traits.height = 0;
        for part in &step.sub_steps {
            let too_deep = || too_large(format!("is nested more than {} deep", Step::MAX_DEPTH));
            let (part, its) =
                self.step(writer, part, depth.checked_sub(1).ok_or_else(too_deep)?)?;
            sub_steps.push(part.id);
            part.append_to(&mut parts, &mut places);
            traits.include(its);
            traits.height = traits.height.max(its.height + 1);
            if places > MOST_SUB_STEPS {
                return Err(too_large(format!("has more than {MOST_SUB_STEPS} sub-reactions")));
            }
        }
        let record =
            StepRecord::new(step, chemistry.into_iter(), sub_steps, &canon::enzyme_genes(step));
        let id = StepId(self.interner.intern(writer, record)?.0);
        Ok((EncodedStep { id, parts, places }, traits))
    }

    /// The numbers of some entities, which are parts of something with `traits`.
    fn entities<'a>(
        &mut self,
        writer: &mut Writer,
        entities: impl Iterator<Item = &'a Arc<Entity>>,
        depth: usize,
        traits: &mut Traits,
    ) -> Result<Vec<EntityId>> {
        let mut ids = Vec::new();
        for entity in entities {
            let (id, its) = self.entity(writer, entity, depth)?;
            ids.push(id);
            traits.include(its);
            traits.height = traits.height.max(its.height + 1);
        }
        Ok(ids)
    }

    fn entity(
        &mut self,
        writer: &mut Writer,
        entity: &Arc<Entity>,
        depth: usize,
    ) -> Result<(EntityId, Traits)> {
        let known = self.seen.entities.get(&Arc::as_ptr(entity).addr()).map(|(_, known)| *known);
        let known = known.filter(|(_, traits)| traits.holds_in(self.turns));
        if known.map_or_else(|| usize::from(!entity.parts.is_empty()), |own| own.1.height) > depth {
            let cause = format!("{} is nested more than {} deep", entity.name, Entity::MAX_DEPTH);
            return Err(Error::new(ErrorKind::TooLarge, cause));
        }
        if let Some(known) = known {
            return Ok(known);
        }
        let (catalogue, is_joined) =
            (Profile::catalogue_of(entity), canon::is_joinable_gene(entity));
        let turns =
            [catalogue.is_none().then_some(self.turns[0]), is_joined.then_some(self.turns[1])];
        let mut traits = Traits { turns, height: 0, has_gene: canon::is_gene(entity) };
        let parts =
            self.entities(writer, entity.parts.iter(), depth.saturating_sub(1), &mut traits)?;
        let scope = catalogue.unwrap_or(&self.source);
        let species = if is_joined { &self.species[..] } else { "" };
        let record = EntityRecord::new(entity, scope, species, parts.clone());
        let (id, is_new) = self.interner.intern(writer, record)?;
        if is_new {
            // The later stages will read it, and need not decode it.
            let (entity, height) = (Arc::clone(entity), traits.height);
            let stored = StoredEntity {
                entity,
                scope: scope.into(),
                species: species.into(),
                parts,
                height,
            };
            self.new_entities.push((EntityId(id), Arc::new(stored)));
        }
        self.seen
            .entities
            .insert(Arc::as_ptr(entity).addr(), (Arc::clone(entity), (EntityId(id), traits)));
        Ok((EntityId(id), traits))
    }
}

impl Row {
    /// The records that it keeps alive. A cast keeps its body.
    pub(in crate::store) fn references(&self) -> impl Iterator<Item = (Space, u32)> + use<> {
        let content = if self.cast.is_some() { Space::Cast } else { Space::Body };
        [(Space::Label, self.label.0), (content, self.content())].into_iter()
    }
}
