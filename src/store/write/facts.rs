//! Writes each distinct entity, step, body and label once, and deletes it with its last user.

use std::sync::Arc;

use foldhash::HashMap;

use crate::canon::{Profile, is_joinable};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Entity, Pathway, Step};
use crate::store::codec::{Key, Space, damaged, decode, encode};
use crate::store::records::{
    BodyId, EntityId, EntityRecord, Label, LabelId, Row, StepId, StepRecord,
};
use crate::store::snapshot::Snapshot;

/// The most bytes in one entity, step or label.
const LARGEST_RECORD: usize = 64 << 20;

type Digest = [u8; 16];

/// A record's id, and how many references to it there are.
type Share = (u32, u64);

/// What a write has added to the facts and taken from them, for the derived data to follow.
#[derive(Default)]
pub(super) struct Turnover {
    pub new_compounds: Vec<EntityId>,
    pub dead_entities: Vec<EntityId>,
    pub new_steps: Vec<StepId>,
    pub dead_steps: Vec<StepId>,
    pub new_bodies: Vec<BodyId>,
    pub dead_bodies: Vec<(BodyId, Vec<StepId>)>,
}

#[derive(Default)]
pub(super) struct Facts {
    pub turnover: Turnover,
    /// The shares that this write has touched, and where each is in `shares`.
    places: HashMap<(Space, Digest), usize>,
    shares: Vec<Share>,
    /// Readers share one `Arc` for one thing, so most are known by address. Holding the `Arc` keeps
    /// the address from being used again.
    entities: HashMap<*const Entity, Known<Entity>>,
    steps: HashMap<*const Step, Known<Step>>,
    /// The source being written, and how often it has changed.
    source: (String, u32),
}

struct Known<T> {
    _held: Arc<T>,
    place: usize,
    /// The turn of the source that it is scoped to, unless it is the same for every source.
    turn: Option<u32>,
    height: usize,
}

impl<T> Known<T> {
    fn recall(&self, turn: u32) -> Option<Shared> {
        let is_scoped = self.turn.is_some();
        self.turn.is_none_or(|own| own == turn).then_some(Shared {
            place: self.place,
            is_scoped,
            height: self.height,
        })
    }
}

/// A record that is stored.
#[derive(Clone, Copy)]
struct Shared {
    place: usize,
    is_scoped: bool,
    height: usize,
}

fn digest(bytes: &[u8]) -> Digest {
    let mut digest = Digest::default();
    digest.copy_from_slice(&blake3::hash(bytes).as_bytes()[..16]);
    digest
}

fn digest_key(space: Space, digest: &Digest) -> Key {
    Space::Digest.key().bytes(&[space as u8]).bytes(digest)
}

impl Facts {
    /// Stores what a pathway's row refers to.
    pub fn add_pathway(&mut self, state: &mut Snapshot, pathway: &Pathway) -> Result<Row> {
        self.turn_to(&pathway.source);
        let steps = pathway.steps.iter().map(|step| Ok(self.step(state, step)?.place));
        let steps = steps.collect::<Result<Vec<usize>>>()?;
        let ids: Vec<StepId> = steps.iter().map(|&step| StepId(self.shares[step].0)).collect();
        let (body, is_new) = self.intern(state, Space::Body, encode(&ids), &steps)?;
        let body = BodyId(self.refer(body));
        self.turnover.new_bodies.extend(is_new.then_some(body));
        let (label, _) = self.intern(state, Space::Label, encode(&Label::new(pathway)), &[])?;
        Ok(Row { label: LabelId(self.refer(label)), body, organism: pathway.organism.clone() })
    }

    /// Stores a reaction that is in no pathway.
    pub fn add_step(
        &mut self,
        state: &mut Snapshot,
        source: &str,
        step: &Arc<Step>,
    ) -> Result<StepId> {
        self.turn_to(source);
        let place = self.step(state, step)?.place;
        Ok(StepId(self.refer(place)))
    }

    fn turn_to(&mut self, source: &str) {
        if self.source.0 != source {
            self.source = (source.to_owned(), self.source.1 + 1);
        }
    }

    fn refer(&mut self, place: usize) -> u32 {
        self.shares[place].1 += 1;
        self.shares[place].0
    }

    fn step(&mut self, state: &mut Snapshot, step: &Arc<Step>) -> Result<Shared> {
        if let Some(known) =
            self.steps.get(&Arc::as_ptr(step)).and_then(|known| known.recall(self.source.1))
        {
            return Ok(known);
        }
        let (parts, ids, is_scoped, _) =
            self.entities(state, step.entities(), Entity::MAX_DEPTH)?;
        let (place, is_new) =
            self.intern(state, Space::Step, encode(&StepRecord::new(step, &ids)), &parts)?;
        self.turnover.new_steps.extend(is_new.then_some(StepId(self.shares[place].0)));
        let turn = is_scoped.then_some(self.source.1);
        self.steps
            .insert(Arc::as_ptr(step), Known { _held: Arc::clone(step), place, turn, height: 0 });
        Ok(Shared { place, is_scoped, height: 0 })
    }

    /// The places and ids of some entities, whether any is scoped to the source, and their height.
    fn entities<'a>(
        &mut self,
        state: &mut Snapshot,
        entities: impl Iterator<Item = &'a Arc<Entity>>,
        depth: usize,
    ) -> Result<(Vec<usize>, Vec<EntityId>, bool, usize)> {
        let shared =
            entities.map(|entity| self.entity(state, entity, depth)).collect::<Result<Vec<_>>>()?;
        Ok((
            shared.iter().map(|entity| entity.place).collect(),
            shared.iter().map(|entity| EntityId(self.shares[entity.place].0)).collect(),
            shared.iter().any(|entity| entity.is_scoped),
            shared.iter().map(|entity| entity.height + 1).max().unwrap_or(0),
        ))
    }

    fn entity(
        &mut self,
        state: &mut Snapshot,
        entity: &Arc<Entity>,
        depth: usize,
    ) -> Result<Shared> {
        let known =
            self.entities.get(&Arc::as_ptr(entity)).and_then(|known| known.recall(self.source.1));
        if known.map_or(usize::from(!entity.parts.is_empty()), |known| known.height) > depth {
            let cause = format!("{} is nested more than {} deep", entity.name, Entity::MAX_DEPTH);
            return Err(Error::new(ErrorKind::TooLarge, cause));
        }
        if let Some(known) = known {
            return Ok(known);
        }
        let (parts, ids, has_scoped_part, height) =
            self.entities(state, entity.parts.iter(), depth.saturating_sub(1))?;
        let catalogue = Profile::catalogue_of(entity);
        let record = encode(&EntityRecord::new(entity, catalogue.unwrap_or(&self.source.0), ids));
        let (place, is_new) = self.intern(state, Space::Entity, record, &parts)?;
        if is_new && is_joinable(entity) {
            self.turnover.new_compounds.push(EntityId(self.shares[place].0));
        }
        let is_scoped = has_scoped_part || catalogue.is_none();
        let turn = is_scoped.then_some(self.source.1);
        self.entities
            .insert(Arc::as_ptr(entity), Known { _held: Arc::clone(entity), place, turn, height });
        Ok(Shared { place, is_scoped, height })
    }

    /// Finds a record by its content, or else writes it and refers to its `parts`.
    fn intern(
        &mut self,
        state: &mut Snapshot,
        space: Space,
        bytes: Vec<u8>,
        parts: &[usize],
    ) -> Result<(usize, bool)> {
        if bytes.len() > LARGEST_RECORD {
            return Err(Error::new(ErrorKind::TooLarge, "a record takes more than 64 MiB"));
        }
        let digest = digest(&bytes);
        if let Some(place) = self.place(state, space, digest)? {
            return Ok((place, false));
        }
        let next = &mut state.totals.next_ids[space as usize - Space::Label as usize];
        let id = *next;
        *next = id.checked_add(1).ok_or_else(out_of_ids)?;
        state.view.put_bytes(space.key().u32(id), bytes);
        parts.iter().for_each(|&part| self.shares[part].1 += 1);
        Ok((self.remember(space, digest, (id, 0)), true))
    }

    fn place(&mut self, state: &Snapshot, space: Space, digest: Digest) -> Result<Option<usize>> {
        if let Some(&place) = self.places.get(&(space, digest)) {
            return Ok(Some(place));
        }
        Ok(state
            .view
            .get(&digest_key(space, &digest))?
            .map(|share| self.remember(space, digest, share)))
    }

    fn remember(&mut self, space: Space, digest: Digest, share: Share) -> usize {
        self.places.insert((space, digest), self.shares.len());
        self.shares.push(share);
        self.shares.len() - 1
    }

    /// Drops one reference to a record. Nothing may be added after this.
    pub fn release(&mut self, state: &mut Snapshot, space: Space, id: u32) -> Result<()> {
        let key = space.key().u32(id);
        let missing = || damaged("a record in use is missing");
        let bytes = state.view.bytes(&key)?.ok_or_else(missing)?;
        let place = self.place(state, space, digest(&bytes))?.ok_or_else(missing)?;
        self.shares[place].1 = self.shares[place].1.checked_sub(1).ok_or_else(missing)?;
        if self.shares[place].1 > 0 {
            return Ok(());
        }
        state.view.delete(key);
        let entities = match space {
            Space::Body => {
                let steps: Vec<StepId> = decode(&bytes)?;
                steps.iter().try_for_each(|step| self.release(state, Space::Step, step.0))?;
                self.turnover.dead_bodies.push((BodyId(id), steps));
                Vec::new()
            }
            Space::Step => {
                self.turnover.dead_steps.push(StepId(id));
                decode::<StepRecord>(&bytes)?.entities()
            }
            Space::Entity => {
                self.turnover.dead_entities.push(EntityId(id));
                decode::<EntityRecord>(&bytes)?.parts
            }
            _ => Vec::new(),
        };
        entities.into_iter().try_for_each(|entity| self.release(state, Space::Entity, entity.0))
    }

    /// Writes the reference counts.
    pub fn finish(self, state: &mut Snapshot) -> Turnover {
        let mut counts = Vec::with_capacity(self.places.len());
        for ((space, digest), place) in self.places {
            match self.shares[place] {
                (_, 0) => state.view.delete(digest_key(space, &digest)),
                share => counts.push((digest_key(space, &digest), encode(&share))),
            }
        }
        state.view.put_many(counts);
        self.turnover
    }
}

pub(super) fn out_of_ids() -> Error {
    Error::new(ErrorKind::TooLarge, "the store has used all of its record numbers")
        .with_hint("`pathdb reindex` numbers the records afresh")
}
