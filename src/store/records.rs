//! The records of the facts, and their conversion to and from the model.
//!
//! These types are format 2. Adding, removing or reordering a field breaks every stored file.
//!
//! A pathway is a [`Label`], a [`Body`] of steps and a [`CastRecord`] of who acts in them. Organisms
//! that have the same chemistry and their own enzymes share all but the cast.

use std::sync::Arc;

use bincode::{Decode, Encode};

use super::codec::{Space, damaged};
use crate::error::Result;
use crate::model::{
    Direction, EcNumber, Effect, Entity, EntityKind, Participant, Pathway, Regulator, Step,
    StepKind, Xref,
};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Encode, Decode)]
        pub(crate) struct $name(pub u32);
    )*};
}

// Numbers depend on the order of loads, so no answer may. None is used twice before a rebuild, and
// a record's parts are numbered before it.
ids! {
    EntityId,
    /// A step's chemistry, without its catalysts and regulators.
    StepId,
    /// A list of steps, which the pathways of many organisms may share.
    BodyId,
    /// A body with its catalysts and regulators. Casts and bodies draw on one series of numbers.
    CastId,
    /// A pathway's names, categories and hierarchy, which they may share too.
    LabelId,
    GraphId,
}

/// A record that is stored once for each distinct value, and known by its number.
pub(super) trait Record: Encode + Decode<()> {
    const SPACE: Space;

    /// Shows `visit` each number within it, with the space of the record that it stands for.
    fn each_part(&mut self, visit: &mut dyn FnMut(Space, &mut u32));

    fn parts(&mut self) -> Vec<(Space, u32)> {
        let mut parts = Vec::new();
        self.each_part(&mut |space, id| parts.push((space, *id)));
        parts
    }

    /// Four bytes that records loaded together tend to share. Their hashes are filed under these, so
    /// that a load touches few blocks however large the store. By default, its newest part's number.
    fn neighbourhood(&mut self) -> u32 {
        let mut newest = 0;
        self.each_part(&mut |_, id| newest = newest.max(*id));
        newest
    }
}

/// Enumerations are stored as their place in these lists.
const KINDS: [EntityKind; 6] = [
    EntityKind::Compound,
    EntityKind::Protein,
    EntityKind::NucleicAcid,
    EntityKind::Complex,
    EntityKind::Set,
    EntityKind::Other,
];
const DIRECTIONS: [Direction; 3] =
    [Direction::LeftToRight, Direction::RightToLeft, Direction::Both];
const EFFECTS: [Effect; 3] = [Effect::Activates, Effect::Inhibits, Effect::Modulates];
const STEP_KINDS: [StepKind; 6] = [
    StepKind::Conversion,
    StepKind::Activation,
    StepKind::Inhibition,
    StepKind::Influence,
    StepKind::Binding,
    StepKind::Template,
];

pub(super) fn code<T: PartialEq>(list: &[T], value: T) -> u8 {
    list.iter().position(|listed| *listed == value).expect("every variant has a code") as u8
}

pub(super) fn variant<T: Copy>(list: &[T], code: u8) -> Result<T> {
    list.get(usize::from(code)).copied().ok_or_else(|| damaged("a record has an unknown code"))
}

pub(super) type XrefRecord = (String, String);

fn store_xrefs(xrefs: &[Xref]) -> Vec<XrefRecord> {
    xrefs.iter().map(|xref| (xref.db.clone(), xref.id.clone())).collect()
}

pub(super) fn load_xrefs(xrefs: Vec<XrefRecord>) -> Vec<Xref> {
    xrefs.into_iter().map(|(db, id)| Xref { db, id }).collect()
}

/// What a pathway's source and id lead to.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub(crate) struct Row {
    pub label: LabelId,
    pub body: BodyId,
    /// None if it has no catalyst, no regulator and no gene.
    pub cast: Option<CastId>,
    pub organism: Option<String>,
}

impl Row {
    /// Equal for pathways that differ in their labels alone.
    pub fn content(&self) -> u32 {
        self.cast.map_or(self.body.0, |cast| cast.0)
    }
}

#[derive(Clone, Debug, Encode, Decode)]
pub(crate) struct Label {
    /// `None` where the name is the id.
    pub name: Option<String>,
    pub synonyms: Vec<String>,
    pub(super) categories: Vec<String>,
    pub(super) xrefs: Vec<XrefRecord>,
    pub(super) sub_pathways: Vec<String>,
}

impl Record for Label {
    const SPACE: Space = Space::Label;

    fn each_part(&mut self, _: &mut dyn FnMut(Space, &mut u32)) {}
}

impl Label {
    pub(super) fn new(pathway: &Pathway) -> Self {
        Self {
            name: (pathway.name != pathway.id).then(|| pathway.name.clone()),
            synonyms: pathway.synonyms.clone(),
            categories: pathway.categories.clone(),
            xrefs: store_xrefs(&pathway.xrefs),
            sub_pathways: pathway.sub_pathways.clone(),
        }
    }

    /// The pathway that it labels, with nothing in it yet.
    pub(super) fn into_pathway(self, source: &str, id: &str, organism: Option<String>) -> Pathway {
        Pathway {
            name: self.name.unwrap_or_else(|| id.to_owned()),
            synonyms: self.synonyms,
            organism,
            categories: self.categories,
            xrefs: load_xrefs(self.xrefs),
            sub_pathways: self.sub_pathways,
            ..Pathway::new(source, id)
        }
    }
}

#[derive(Clone, Debug, Encode, Decode)]
pub(crate) struct Body {
    pub steps: Vec<StepId>,
    /// Each as the step that [`Step::of_member`] makes of it.
    pub members: Vec<StepId>,
    pub rule: Option<String>,
}

/// A body reads as its steps.
impl std::ops::Deref for Body {
    type Target = [StepId];

    fn deref(&self) -> &[StepId] {
        &self.steps
    }
}

impl Body {
    pub fn steps_and_members(&self) -> impl Iterator<Item = StepId> + Clone {
        self.steps.iter().chain(&self.members).copied()
    }
}

impl Record for Body {
    const SPACE: Space = Space::Body;

    fn each_part(&mut self, visit: &mut dyn FnMut(Space, &mut u32)) {
        for step in self.steps.iter_mut().chain(&mut self.members) {
            visit(Space::Step, &mut step.0);
        }
    }
}

/// An entity, its coefficient and its compartment.
type ParticipantRecord = (EntityId, Option<String>, Option<String>);

fn store_side(side: &[Participant], ids: impl Iterator<Item = EntityId>) -> Vec<ParticipantRecord> {
    side.iter().zip(ids).map(|(p, id)| (id, p.coefficient.clone(), p.compartment.clone())).collect()
}

/// Gives the entity that has a number.
pub(super) type Entities<'a> = &'a mut dyn FnMut(EntityId) -> Result<Arc<Entity>>;

fn load_side(side: Vec<ParticipantRecord>, entities: Entities<'_>) -> Result<Vec<Participant>> {
    let participant = |(id, coefficient, compartment)| {
        Ok(Participant { entity: entities(id)?, coefficient, compartment })
    };
    side.into_iter().map(participant).collect()
}

/// Who catalyses and regulates one step.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Encode, Decode)]
pub(super) struct Actors {
    pub catalysts: Vec<ParticipantRecord>,
    /// Each with its effect and its compartment.
    pub regulators: Vec<(EntityId, u8, Option<String>)>,
}

impl Actors {
    /// The actors of a step, given the number of each catalyst and then of each regulator.
    pub fn new(step: &Step, mut ids: impl Iterator<Item = EntityId>) -> Self {
        let catalysts = store_side(&step.catalysts, &mut ids);
        let regulators = step.regulators.iter().zip(ids);
        let regulators =
            regulators.map(|(r, id)| (id, code(&EFFECTS, r.effect), r.compartment.clone()));
        Self { catalysts, regulators: regulators.collect() }
    }

    pub fn entities(&self) -> impl Iterator<Item = EntityId> {
        self.catalysts.iter().map(|c| c.0).chain(self.regulators.iter().map(|r| r.0))
    }

    pub fn add_to(self, step: &mut Step, entities: Entities<'_>) -> Result<()> {
        step.catalysts = load_side(self.catalysts, entities)?;
        for (id, effect, compartment) in self.regulators {
            let (entity, effect) = (entities(id)?, variant(&EFFECTS, effect)?);
            step.regulators.push(Regulator { entity, effect, compartment });
        }
        Ok(())
    }
}

/// The actors of some steps, each with its step's place, ascending. Places count every step and,
/// straight after each, its sub-steps. Steps with no actors are left out.
pub(super) type Parts = Vec<(u32, Actors)>;

pub(super) fn each_actor(parts: &mut Parts, visit: &mut dyn FnMut(Space, &mut u32)) {
    for (_, Actors { catalysts, regulators }) in parts {
        let regulators = regulators.iter_mut().map(|regulator| &mut regulator.0);
        for entity in catalysts.iter_mut().map(|catalyst| &mut catalyst.0).chain(regulators) {
            visit(Space::Entity, &mut entity.0);
        }
    }
}

#[derive(Clone, Debug, Encode, Decode)]
pub(super) struct CastRecord {
    pub body: BodyId,
    pub parts: Parts,
}

impl Record for CastRecord {
    const SPACE: Space = Space::Cast;

    fn each_part(&mut self, visit: &mut dyn FnMut(Space, &mut u32)) {
        visit(Space::Body, &mut self.body.0);
        each_actor(&mut self.parts, visit);
    }
}

/// A reaction in no pathway: its chemistry, and its actors.
pub(super) type LooseRecord = (StepId, Parts);

#[derive(Debug, Encode, Decode)]
pub(super) struct EntityRecord {
    /// The catalogue that its id comes from, or else its source.
    pub scope: String,
    pub id: String,
    pub kind: u8,
    pub name: String,
    pub synonyms: Vec<String>,
    pub xrefs: Vec<XrefRecord>,
    /// Formula, SMILES, InChI and InChIKey.
    pub structure: [Option<String>; 4],
    pub parts: Vec<EntityId>,
    pub modifications: Vec<String>,
    /// For a gene that is joined with others, the species of its pathway. A rebuild works it out anew.
    pub species: String,
}

impl Record for EntityRecord {
    const SPACE: Space = Space::Entity;

    fn each_part(&mut self, visit: &mut dyn FnMut(Space, &mut u32)) {
        self.parts.iter_mut().for_each(|part| visit(Space::Entity, &mut part.0));
    }

    /// One organism's ids start alike.
    fn neighbourhood(&mut self) -> u32 {
        let start = self.id.bytes().chain([0; 5]).take(5);
        start.fold(0, |start, byte| start << 6 | u32::from(byte & 0x3f))
    }
}

impl EntityRecord {
    pub fn new(entity: &Entity, scope: &str, species: &str, parts: Vec<EntityId>) -> Self {
        Self {
            scope: scope.to_owned(),
            id: entity.id.clone(),
            kind: code(&KINDS, entity.kind),
            name: entity.name.clone(),
            synonyms: entity.synonyms.clone(),
            xrefs: store_xrefs(&entity.xrefs),
            structure: [&entity.formula, &entity.smiles, &entity.inchi, &entity.inchi_key]
                .map(Clone::clone),
            parts,
            modifications: entity.modifications.clone(),
            species: species.to_owned(),
        }
    }

    pub fn into_entity(self, parts: Vec<Arc<Entity>>) -> Result<Entity> {
        let [formula, smiles, inchi, inchi_key] = self.structure;
        Ok(Entity {
            id: self.id,
            kind: variant(&KINDS, self.kind)?,
            name: self.name,
            synonyms: self.synonyms,
            xrefs: load_xrefs(self.xrefs),
            formula,
            smiles,
            inchi,
            inchi_key,
            parts,
            modifications: self.modifications,
        })
    }
}

#[derive(Clone, Debug, Default, Encode, Decode)]
pub(super) struct StepRecord {
    pub id: String,
    pub name: String,
    /// Left and right, as are the primaries.
    pub sides: [Vec<ParticipantRecord>; 2],
    pub primaries: [Vec<EntityId>; 2],
    pub direction: u8,
    pub reversible: bool,
    pub ec: Vec<String>,
    pub xrefs: Vec<XrefRecord>,
    pub kind: u8,
    pub spontaneous: bool,
    pub sub_steps: Vec<StepId>,
    /// The ids of its catalysts that lookup tables may give EC numbers for. They bear on its terms,
    /// so they count as its chemistry. A rebuild works them out anew.
    pub enzyme_genes: Vec<XrefRecord>,
}

impl Record for StepRecord {
    const SPACE: Space = Space::Step;

    fn each_part(&mut self, visit: &mut dyn FnMut(Space, &mut u32)) {
        let participants = self.sides.iter_mut().flatten().map(|participant| &mut participant.0);
        for entity in participants.chain(self.primaries.iter_mut().flatten()) {
            visit(Space::Entity, &mut entity.0);
        }
        self.sub_steps.iter_mut().for_each(|step| visit(Space::Step, &mut step.0));
    }
}

impl StepRecord {
    /// The record of a step, given the number of each of its participants and then of its primaries.
    pub fn new(
        step: &Step,
        mut ids: impl Iterator<Item = EntityId>,
        sub_steps: Vec<StepId>,
        enzyme_genes: &[Xref],
    ) -> Self {
        let sides = [&step.left, &step.right].map(|side| store_side(side, &mut ids));
        let primaries = [&step.left_primaries, &step.right_primaries]
            .map(|side| ids.by_ref().take(side.len()).collect());
        Self {
            id: step.id.clone(),
            name: step.name.clone(),
            sides,
            primaries,
            direction: code(&DIRECTIONS, step.direction),
            reversible: step.reversible,
            ec: step.ec.iter().map(EcNumber::to_string).collect(),
            xrefs: store_xrefs(&step.xrefs),
            kind: code(&STEP_KINDS, step.kind),
            spontaneous: step.spontaneous,
            sub_steps,
            enzyme_genes: store_xrefs(enzyme_genes),
        }
    }

    /// Its participants, then its primaries.
    pub fn entities(&self) -> impl Iterator<Item = EntityId> {
        let participants = self.sides.iter().flatten().map(|participant| participant.0);
        participants.chain(self.primaries.iter().flatten().copied())
    }

    /// The step without its actors and its sub-steps.
    pub fn into_step(self, entities: Entities<'_>) -> Result<Step> {
        let ([left, right], [left_primaries, right_primaries]) = (self.sides, self.primaries);
        let ec = self
            .ec
            .iter()
            .map(|ec| EcNumber::parse(ec).ok_or_else(|| damaged("an EC number is malformed")));
        Ok(Step {
            id: self.id,
            name: self.name,
            left: load_side(left, entities)?,
            right: load_side(right, entities)?,
            direction: variant(&DIRECTIONS, self.direction)?,
            reversible: self.reversible,
            left_primaries: left_primaries
                .into_iter()
                .map(&mut *entities)
                .collect::<Result<_>>()?,
            right_primaries: right_primaries.into_iter().map(entities).collect::<Result<_>>()?,
            ec: ec.collect::<Result<_>>()?,
            xrefs: load_xrefs(self.xrefs),
            kind: variant(&STEP_KINDS, self.kind)?,
            spontaneous: self.spontaneous,
            ..Step::default()
        })
    }
}
