//! The records of the facts, and their conversion to and from the model.
//!
//! These types are format 1. Adding, removing or reordering a field breaks every stored file.

use std::sync::Arc;

use bincode::{Decode, Encode};

use super::codec::damaged;
use crate::error::Result;
use crate::model::{
    Direction, EcNumber, Effect, Entity, EntityKind, Participant, Pathway, Regulator, Relation,
    Step, Xref,
};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Encode, Decode)]
        pub(crate) struct $name(pub u32);
    )*};
}

// Numbers depend on the order of loads, so no answer may. None is used twice before a rebuild.
ids! {
    EntityId,
    StepId,
    /// A list of steps, which the pathways of many organisms may share.
    BodyId,
    /// A pathway's names, categories and hierarchy, which they may share too.
    LabelId,
    GraphId,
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
pub(super) const RELATIONS: [Relation; 17] = Relation::ALL;

pub(super) fn code<T: PartialEq>(list: &[T], value: T) -> u8 {
    list.iter().position(|listed| *listed == value).expect("every variant has a code") as u8
}

pub(super) fn variant<T: Copy>(list: &[T], code: u8) -> Result<T> {
    list.get(usize::from(code)).copied().ok_or_else(|| damaged("a record has an unknown code"))
}

type XrefRecord = (String, String);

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
    pub organism: Option<String>,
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
}

#[derive(Debug, Encode, Decode)]
pub(super) struct EntityRecord {
    /// The catalogue that its id comes from, or else its source.
    pub scope: String,
    id: String,
    kind: u8,
    name: String,
    synonyms: Vec<String>,
    xrefs: Vec<XrefRecord>,
    /// Formula, SMILES, InChI and InChIKey.
    structure: [Option<String>; 4],
    pub parts: Vec<EntityId>,
}

impl EntityRecord {
    pub fn new(entity: &Entity, scope: &str, parts: Vec<EntityId>) -> Self {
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
        }
    }

    pub fn into_entity(self, parts: Vec<Arc<Entity>>) -> Result<Entity> {
        let Self { id, name, synonyms, structure: [formula, smiles, inchi, inchi_key], .. } = self;
        let (kind, xrefs) = (variant(&KINDS, self.kind)?, load_xrefs(self.xrefs));
        Ok(Entity {
            id,
            kind,
            name,
            synonyms,
            xrefs,
            formula,
            smiles,
            inchi,
            inchi_key,
            parts,
            ..Entity::default()
        })
    }
}

/// An entity, its coefficient and its compartment.
type ParticipantRecord = (EntityId, Option<String>, Option<String>);

#[derive(Debug, Encode, Decode)]
pub(super) struct StepRecord {
    id: String,
    name: String,
    /// Left, right and catalysts.
    participants: [Vec<ParticipantRecord>; 3],
    /// Left and right.
    primaries: [Vec<EntityId>; 2],
    /// Each with its effect and its compartment.
    regulators: Vec<(EntityId, u8, Option<String>)>,
    direction: u8,
    reversible: bool,
    ec: Vec<String>,
    xrefs: Vec<XrefRecord>,
}

impl StepRecord {
    /// The record of a step, given the id of each of [`Step::entities`].
    pub fn new(step: &Step, ids: &[EntityId]) -> Self {
        let mut ids = ids.iter().copied();
        let participants = [&step.left, &step.right, &step.catalysts].map(|side| {
            side.iter()
                .zip(&mut ids)
                .map(|(p, id)| (id, p.coefficient.clone(), p.compartment.clone()))
                .collect()
        });
        let primaries = [&step.left_primaries, &step.right_primaries]
            .map(|side| ids.by_ref().take(side.len()).collect());
        let regulators = step.regulators.iter().zip(ids);
        Self {
            id: step.id.clone(),
            name: step.name.clone(),
            participants,
            primaries,
            regulators: regulators
                .map(|(r, id)| (id, code(&EFFECTS, r.effect), r.compartment.clone()))
                .collect(),
            direction: code(&DIRECTIONS, step.direction),
            reversible: step.reversible,
            ec: step.ec.iter().map(EcNumber::to_string).collect(),
            xrefs: store_xrefs(&step.xrefs),
        }
    }

    /// In the order of [`Step::entities`].
    pub fn entities(&self) -> Vec<EntityId> {
        let participants = self.participants.iter().flatten().map(|participant| participant.0);
        let primaries = self.primaries.iter().flatten().copied();
        participants
            .chain(primaries)
            .chain(self.regulators.iter().map(|regulator| regulator.0))
            .collect()
    }

    /// The step, given each of [`Self::entities`].
    pub fn into_step(self, entities: Vec<Arc<Entity>>) -> Result<Step> {
        let mut entities = entities.into_iter();
        let [left, right, catalysts] = self.participants.map(|side| {
            let side = side.into_iter().zip(&mut entities);
            side.map(|((_, coefficient, compartment), entity)| Participant {
                entity,
                coefficient,
                compartment,
            })
            .collect()
        });
        let [left_primaries, right_primaries] =
            self.primaries.map(|side| entities.by_ref().take(side.len()).collect());
        let regulators =
            self.regulators.into_iter().zip(entities).map(|((_, effect, compartment), entity)| {
                Ok(Regulator { entity, effect: variant(&EFFECTS, effect)?, compartment })
            });
        let ec = self
            .ec
            .iter()
            .map(|ec| EcNumber::parse(ec).ok_or_else(|| damaged("an EC number is malformed")));
        Ok(Step {
            id: self.id,
            name: self.name,
            left,
            right,
            direction: variant(&DIRECTIONS, self.direction)?,
            reversible: self.reversible,
            left_primaries,
            right_primaries,
            ec: ec.collect::<Result<_>>()?,
            catalysts,
            regulators: regulators.collect::<Result<_>>()?,
            xrefs: load_xrefs(self.xrefs),
            ..Step::default()
        })
    }
}
