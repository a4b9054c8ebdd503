//! What was loaded, as it was loaded.

use std::iter::Peekable;
use std::sync::Arc;

use super::Snapshot;
use crate::canon::{self, Ruling, Tables};
use crate::error::Result;
use crate::model::{Address, Entity, Lookup, Pathway, Relation, Step, Xref};
use crate::store::cache::Slot;
use crate::store::codec::{Key, KeyParts, Space, damaged, decode, decode_ascending};
use crate::store::records::{
    Actors, Body, BodyId, CastId, CastRecord, EntityId, EntityRecord, Label, LabelId, LooseRecord,
    Parts, Record, Row, StepId, StepRecord, code, load_xrefs, variant,
};

/// A stored pathway's address and row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub source: String,
    pub id: String,
    pub row: Row,
}

impl From<&Entry> for Address {
    fn from(entry: &Entry) -> Self {
        Self::new(&entry.source, &entry.id)
    }
}

impl Entry {
    pub(in crate::store) fn read(mut key: KeyParts<'_>, row: &[u8]) -> Result<Self> {
        Ok(Self { source: key.text()?.to_owned(), id: key.text()?.to_owned(), row: decode(row)? })
    }

    /// What ties are broken by.
    pub fn address(&self) -> (&str, &str) {
        (&self.source, &self.id)
    }
}

pub(in crate::store) struct StoredEntity {
    pub entity: Arc<Entity>,
    pub scope: String,
    pub species: String,
    pub parts: Vec<EntityId>,
    /// How many levels of parts it has.
    pub height: usize,
}

impl StoredEntity {
    /// About how many bytes one takes.
    pub const SIZE: usize = 1024;
}

/// A step's chemistry, with what only its record says.
pub(super) struct StoredStep {
    pub step: Arc<Step>,
    /// Its participants, then its primaries.
    pub entities: Vec<EntityId>,
    pub parts: Vec<StepId>,
    pub enzyme_genes: Vec<Xref>,
}

/// Hands out the actors of steps that are walked in the order of their places.
pub(super) struct Casting {
    parts: Peekable<std::vec::IntoIter<(u32, Actors)>>,
    place: u32,
}

impl Casting {
    pub fn new(parts: Parts) -> Self {
        Self { parts: parts.into_iter().peekable(), place: 0 }
    }

    pub fn next_actors(&mut self) -> Option<Actors> {
        self.place += 1;
        self.parts.next_if(|(place, _)| place + 1 == self.place).map(|(_, actors)| actors)
    }
}

impl Snapshot {
    pub(in crate::store) fn record<R: Record>(&self, id: u32) -> Result<R> {
        self.view.require(&R::SPACE.key().u32(id))
    }

    pub fn entry(&self, source: &str, id: &str) -> Result<Option<Entry>> {
        if source.contains('\0') || id.contains('\0') {
            return Ok(None);
        }
        let row = self.view.get(&Space::Pathway.key().text(source).text(id))?;
        Ok(row.map(|row| Entry { source: source.to_owned(), id: id.to_owned(), row }))
    }

    /// Shows `visit` the pathways of one source or of all, in order, until it returns false.
    pub fn scan_entries(
        &self,
        source: Option<&str>,
        visit: impl FnMut(Entry) -> Result<bool>,
    ) -> Result<()> {
        self.scan_entries_after(source, None, visit)
    }

    /// The same, for those that come after an address.
    pub fn scan_entries_after(
        &self,
        source: Option<&str>,
        after: Option<(&str, &str)>,
        mut visit: impl FnMut(Entry) -> Result<bool>,
    ) -> Result<()> {
        let all = Space::Pathway.key();
        let first = source.map_or(all.clone(), |source| all.clone().text(source));
        let next = after.map(|(source, id)| all.clone().text(source).text(id).bytes(&[0]));
        self.view.scan_from(&all, &next.unwrap_or_default().max(first), |key, row| {
            let entry = Entry::read(key, row)?;
            Ok(source.is_none_or(|source| source == entry.source) && visit(entry)?)
        })
    }

    pub fn entries(&self, source: Option<&str>) -> Result<Vec<Entry>> {
        let mut entries = Vec::new();
        self.scan_entries(source, |entry| {
            entries.push(entry);
            Ok(true)
        })?;
        Ok(entries)
    }

    pub fn label(&self, id: LabelId) -> Result<Arc<Label>> {
        self.shared.facts.get(Slot::Label(id.0), || Ok((self.record(id.0)?, 384)))
    }

    pub fn name(&self, entry: &Entry) -> Result<String> {
        Ok(self.label(entry.row.label)?.name.as_ref().unwrap_or(&entry.id).clone())
    }

    /// A pathway's own categories, and those that the lookup tables give it.
    pub fn categories(&self, entry: &Entry) -> Result<Vec<String>> {
        let label = self.label(entry.row.label)?;
        canon::categories(&label.categories, &load_xrefs(label.xrefs.clone()), self)
    }

    pub fn body(&self, id: BodyId) -> Result<Arc<Body>> {
        self.shared.facts.get(Slot::Body(id.0), || {
            let body: Body = self.record(id.0)?;
            let size = 96 + 4 * body.steps_and_members().count();
            Ok((body, size))
        })
    }

    pub(super) fn casting(&self, cast: Option<CastId>) -> Result<Casting> {
        let cast = cast.map(|cast| self.record::<CastRecord>(cast.0)).transpose()?;
        Ok(Casting::new(cast.map(|cast| cast.parts).unwrap_or_default()))
    }

    /// The pathway exactly as it was loaded.
    pub fn pathway(&self, entry: &Entry) -> Result<Pathway> {
        let Row { label, body, cast, ref organism } = entry.row;
        let (body, mut casting) = (self.body(body)?, self.casting(cast)?);
        let label = Label::clone(&*self.label(label)?);
        let mut pathway = label.into_pathway(&entry.source, &entry.id, organism.clone());
        for &step in &body.steps {
            pathway.steps.push(self.with_actors(self.step(step)?, &mut casting)?);
        }
        for &member in &body.members {
            pathway.members.extend(self.step(member)?.entities().cloned());
        }
        pathway.rule.clone_from(&body.rule);
        Ok(pathway)
    }

    fn with_actors(&self, mut step: Arc<Step>, casting: &mut Casting) -> Result<Arc<Step>> {
        if let Some(actors) = casting.next_actors() {
            actors.add_to(Arc::make_mut(&mut step), &mut |id| self.plain_entity(id))?;
        }
        for at in 0..step.sub_steps.len() {
            let part = self.with_actors(Arc::clone(&step.sub_steps[at]), casting)?;
            if !Arc::ptr_eq(&part, &step.sub_steps[at]) {
                Arc::make_mut(&mut step).sub_steps[at] = part;
            }
        }
        Ok(step)
    }

    /// Whether a source has reactions that are in no pathway.
    pub fn has_loose(&self, source: &str) -> Result<bool> {
        self.view.has_any(&Space::Loose.key().text(source))
    }

    /// The reactions in no pathway, each with its source.
    pub fn loose(&self, is_wanted: impl Fn(&str) -> bool) -> Result<Vec<(String, Arc<Step>)>> {
        let mut loose = Vec::new();
        self.view.each(&Space::Loose.key(), |mut key, value| {
            let source = key.text()?;
            if is_wanted(source) {
                let steps = self.loose_steps(value)?.into_iter();
                loose.extend(steps.map(|step| (source.to_owned(), step)));
            }
            Ok(())
        })?;
        Ok(loose)
    }

    pub(in crate::store) fn loose_steps(&self, value: &[u8]) -> Result<Vec<Arc<Step>>> {
        let step = |(step, parts)| self.with_actors(self.step(step)?, &mut Casting::new(parts));
        decode::<Vec<LooseRecord>>(value)?.into_iter().map(step).collect()
    }

    /// A step's chemistry, without catalysts or regulators.
    pub fn step(&self, id: StepId) -> Result<Arc<Step>> {
        Ok(Arc::clone(&self.stored_step(id)?.step))
    }

    /// Having read it proves that its sub-steps come to an end.
    pub(super) fn stored_step(&self, id: StepId) -> Result<Arc<StoredStep>> {
        self.step_within(id, Step::MAX_DEPTH)
    }

    fn step_within(&self, id: StepId, depth: usize) -> Result<Arc<StoredStep>> {
        self.shared.facts.get(Slot::Step(id.0), || {
            let mut record: StepRecord = self.record(id.0)?;
            let (entities, parts) =
                (record.entities().collect(), std::mem::take(&mut record.sub_steps));
            let enzyme_genes = load_xrefs(std::mem::take(&mut record.enzyme_genes));
            let mut step = record.into_step(&mut |id| self.plain_entity(id))?;
            for &part in &parts {
                let depth =
                    depth.checked_sub(1).ok_or_else(|| damaged("a step contains itself"))?;
                step.sub_steps.push(Arc::clone(&self.step_within(part, depth)?.step));
            }
            Ok((StoredStep { step: step.into(), entities, parts, enzyme_genes }, 1024))
        })
    }

    pub(super) fn plain_entity(&self, id: EntityId) -> Result<Arc<Entity>> {
        Ok(Arc::clone(&self.entity(id)?.entity))
    }

    pub(in crate::store) fn entity(&self, id: EntityId) -> Result<Arc<StoredEntity>> {
        self.entity_within(id, Entity::MAX_DEPTH)
    }

    fn entity_within(&self, id: EntityId, depth: usize) -> Result<Arc<StoredEntity>> {
        let too_deep = || damaged("an entity contains itself");
        let stored = self.shared.facts.get(Slot::Entity(id.0), || {
            let mut record: EntityRecord = self.record(id.0)?;
            let [scope, species] = [&mut record.scope, &mut record.species].map(std::mem::take);
            let parts = std::mem::take(&mut record.parts);
            let inner = parts
                .iter()
                .map(|&part| self.entity_within(part, depth.checked_sub(1).ok_or_else(too_deep)?));
            let inner = inner.collect::<Result<Vec<_>>>()?;
            let height = inner.iter().map(|part| part.height + 1).max().unwrap_or(0);
            let inner = inner.iter().map(|part| Arc::clone(&part.entity)).collect();
            let entity = Arc::new(record.into_entity(inner)?);
            Ok((StoredEntity { entity, scope, species, parts, height }, StoredEntity::SIZE))
        })?;
        if stored.height > depth { Err(too_deep()) } else { Ok(stored) }
    }

    /// The records of `users` that have a record of `space` as a part, ascending.
    pub(in crate::store) fn users(&self, space: Space, id: u32, users: Space) -> Result<Vec<u32>> {
        Ok(self.view.read(&users_key(space, id, users), decode_ascending)?.unwrap_or_default())
    }

    /// The ids in a space that is keyed by id.
    pub(in crate::store) fn ids(&self, space: Space) -> Result<Vec<u32>> {
        self.view.collect(&space.key(), |mut key, _| key.u32())
    }

    /// Every row of every lookup table.
    pub fn lookups(&self) -> Result<Vec<Lookup>> {
        Ok([self.lookups_in(Space::Lookup)?, self.lookups_in(Space::Ruling)?].concat())
    }

    fn lookups_in(&self, space: Space) -> Result<Vec<Lookup>> {
        self.view.collect(&space.key(), |key, _| read_lookup(key))
    }

    pub fn rulings(&self) -> Result<Vec<Ruling>> {
        let ruling = |Lookup { relation, key, value }| Ruling {
            a: key,
            b: value,
            is_same: relation == Relation::Same,
        };
        Ok(self.lookups_in(Space::Ruling)?.into_iter().map(ruling).collect())
    }

    /// The names that the tables give to the ids of one database.
    pub fn names_in(&self, db: &str) -> Result<Vec<(String, String)>> {
        let prefix = Space::Lookup.key().bytes(db.as_bytes()).bytes(b":");
        self.view.collect(&prefix, |key, _| read_lookup(key).map(|row| (row.key, row.value)))
    }

    pub fn lookup_count(&self, relation: Relation) -> u64 {
        self.totals.lookups[usize::from(code(&Relation::ALL, relation))]
    }
}

pub(in crate::store) fn users_key(space: Space, id: u32, users: Space) -> Key {
    Space::Users.key().array([space as u8, users as u8]).u32(id)
}

pub(in crate::store) fn lookup_key(lookup: &Lookup) -> Key {
    let is_ruling = matches!(lookup.relation, Relation::Same | Relation::Different);
    let space = if is_ruling { Space::Ruling } else { Space::Lookup };
    let relation = code(&Relation::ALL, lookup.relation);
    space.key().text(&lookup.key).bytes(&[relation]).text(&lookup.value)
}

pub(in crate::store) fn read_lookup(mut parts: KeyParts<'_>) -> Result<Lookup> {
    let key = parts.text()?.to_owned();
    let (relation, value) = read_statement(parts)?;
    Ok(Lookup { relation, key, value })
}

fn read_statement(mut parts: KeyParts<'_>) -> Result<(Relation, String)> {
    let [relation] = parts.array()?;
    Ok((variant(&Relation::ALL, relation)?, parts.text()?.to_owned()))
}

impl Tables for Snapshot {
    fn has(&self, relation: Relation) -> bool {
        self.lookup_count(relation) > 0
    }

    fn rows(&self, key: &str) -> Result<Vec<(Relation, String)>> {
        if key.contains('\0') {
            return Ok(Vec::new());
        }
        self.view.collect(&Space::Lookup.key().text(key), |parts, _| read_statement(parts))
    }
}
