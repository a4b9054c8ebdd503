//! One consistent state of the store, and the facts in it.

use std::sync::{Arc, OnceLock};

use bincode::{Decode, Encode};
use rayon::prelude::*;

use super::cache::{Memo, once};
use super::codec::{Key, KeyParts, Space, damaged, decode};
use super::index::IndexCache;
use super::records::{
    BodyId, EntityId, EntityRecord, Label, LabelId, RELATIONS, Row, StepId, StepRecord, code,
    load_xrefs, variant,
};
use super::view::View;
use crate::canon::{self, CanonicalStep, Identities, Identity, Node, Profile, Ruling, Tables};
use crate::error::Result;
use crate::model::{Entity, Lookup, Pathway, Relation, Step};

/// Counts and counters that every write keeps up.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub(crate) struct Totals {
    pub pathways: u64,
    pub graphs: u64,
    pub terms: u64,
    /// Pairs of a term and a graph that has it.
    pub postings: u64,
    /// Rows of each of [`RELATIONS`].
    pub(super) lookups: [u64; 17],
    /// The next free label, body, step and entity id.
    pub(super) next_ids: [u32; 4],
    /// Every graph id is below this.
    pub graph_ids: u32,
    /// Whether a similarity table may exist.
    pub(super) has_tables: bool,
}

/// A stored pathway's address and row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub source: String,
    pub id: String,
    pub row: Row,
}

impl Entry {
    pub(super) fn read(mut key: KeyParts<'_>, row: &[u8]) -> Result<Self> {
        Ok(Self { source: key.text()?.to_owned(), id: key.text()?.to_owned(), row: decode(row)? })
    }

    /// What ties are broken by.
    pub fn address(&self) -> (&str, &str) {
        (&self.source, &self.id)
    }
}

pub(super) struct StoredEntity {
    pub entity: Arc<Entity>,
    pub scope: String,
    pub parts: Vec<EntityId>,
    /// How many levels of parts it has.
    height: usize,
    /// What it is in a graph, once that has been asked.
    node: OnceLock<Arc<Node>>,
}

pub(super) struct Cache {
    labels: Memo<LabelId, Label>,
    bodies: Memo<BodyId, [StepId]>,
    steps: Memo<StepId, Step>,
    entities: Memo<EntityId, StoredEntity>,
    canonical_steps: Memo<StepId, CanonicalStep>,
    identities: OnceLock<Identities>,
    pub index: IndexCache,
}

impl Cache {
    pub fn new(totals: &Totals) -> Self {
        Self {
            labels: Memo::with_megabytes(32),
            bodies: Memo::with_megabytes(64),
            steps: Memo::with_megabytes(128),
            entities: Memo::with_megabytes(256),
            canonical_steps: Memo::with_megabytes(128),
            identities: OnceLock::new(),
            index: IndexCache::new(totals),
        }
    }
}

/// The store as one commit left it, whatever writers do meanwhile.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(super) view: View,
    pub(crate) totals: Totals,
    pub(super) cache: Arc<Cache>,
}

impl Snapshot {
    pub(super) fn new(view: View) -> Result<Self> {
        let totals = view.get(&Space::Totals.key())?.unwrap_or_default();
        Ok(Self::with_totals(view, totals))
    }

    pub(super) fn with_totals(view: View, totals: Totals) -> Self {
        Self { cache: Arc::new(Cache::new(&totals)), view, totals }
    }

    /// A store that holds nothing.
    pub fn empty() -> Self {
        Self::with_totals(View::blank(), Totals::default())
    }

    pub fn entry(&self, source: &str, id: &str) -> Result<Option<Entry>> {
        let row = self.view.get(&Space::Pathway.key().text(source).text(id))?;
        Ok(row.map(|row| Entry { source: source.to_owned(), id: id.to_owned(), row }))
    }

    /// Shows `visit` the pathways of one source or of all, in order, until it returns false.
    pub fn scan_entries(
        &self,
        source: Option<&str>,
        mut visit: impl FnMut(Entry) -> Result<bool>,
    ) -> Result<()> {
        match source {
            None => self.view.scan(&Space::Pathway.key(), |key, row| visit(Entry::read(key, row)?)),
            Some(source) => self.view.scan(&Space::Pathway.key().text(source), |mut key, row| {
                visit(Entry {
                    source: source.to_owned(),
                    id: key.text()?.to_owned(),
                    row: decode(row)?,
                })
            }),
        }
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
        self.cache
            .labels
            .get(id, || Ok((Arc::new(self.view.require(&Space::Label.key().u32(id.0))?), 256)))
    }

    pub fn name(&self, entry: &Entry) -> Result<String> {
        Ok(self.label(entry.row.label)?.name.as_ref().unwrap_or(&entry.id).clone())
    }

    /// A pathway's own categories, and those that the lookup tables give it.
    pub fn categories(&self, entry: &Entry) -> Result<Vec<String>> {
        let label = self.label(entry.row.label)?;
        canon::categories(&label.categories, &load_xrefs(label.xrefs.clone()), self)
    }

    pub fn body(&self, id: BodyId) -> Result<Arc<[StepId]>> {
        self.cache.bodies.get(id, || {
            let steps: Vec<StepId> = self.view.require(&Space::Body.key().u32(id.0))?;
            Ok((steps[..].into(), 4 * steps.len()))
        })
    }

    /// The pathway exactly as it was loaded.
    pub fn pathway(&self, entry: &Entry) -> Result<Pathway> {
        let label = Label::clone(&*self.label(entry.row.label)?);
        Ok(Pathway {
            source: entry.source.clone(),
            id: entry.id.clone(),
            name: label.name.unwrap_or_else(|| entry.id.clone()),
            synonyms: label.synonyms,
            organism: entry.row.organism.clone(),
            categories: label.categories,
            xrefs: load_xrefs(label.xrefs),
            sub_pathways: label.sub_pathways,
            steps: self
                .body(entry.row.body)?
                .iter()
                .map(|&step| self.step(step))
                .collect::<Result<_>>()?,
            ..Pathway::default()
        })
    }

    /// The reactions in no pathway, each with its source.
    pub fn loose(&self, source: Option<&str>) -> Result<Vec<(String, StepId)>> {
        let prefix = source.iter().fold(Space::Loose.key(), |key, source| key.text(source));
        let lists = self.view.collect(&prefix, |mut key, steps| {
            let source = source.map_or_else(|| key.text(), Ok)?.to_owned();
            Ok(decode::<Vec<StepId>>(steps)?.into_iter().map(move |step| (source.clone(), step)))
        })?;
        Ok(lists.into_iter().flatten().collect())
    }

    pub(super) fn step_record(&self, id: StepId) -> Result<StepRecord> {
        self.view.require(&Space::Step.key().u32(id.0))
    }

    pub fn step(&self, id: StepId) -> Result<Arc<Step>> {
        self.cache.steps.get(id, || {
            let record = self.step_record(id)?;
            let entities =
                record.entities().into_iter().map(|id| Ok(Arc::clone(&self.entity(id)?.entity)));
            Ok((Arc::new(record.into_step(entities.collect::<Result<_>>()?)?), 1024))
        })
    }

    pub(super) fn entity(&self, id: EntityId) -> Result<Arc<StoredEntity>> {
        self.entity_within(id, Entity::MAX_DEPTH)
    }

    fn entity_within(&self, id: EntityId, depth: usize) -> Result<Arc<StoredEntity>> {
        let too_deep = || damaged("an entity contains itself");
        let stored = self.cache.entities.get(id, || {
            let record: EntityRecord = self.view.require(&Space::Entity.key().u32(id.0))?;
            let (scope, parts) = (record.scope.clone(), record.parts.clone());
            let inner = parts
                .iter()
                .map(|&part| self.entity_within(part, depth.checked_sub(1).ok_or_else(too_deep)?));
            let inner = inner.collect::<Result<Vec<_>>>()?;
            let height = inner.iter().map(|part| part.height + 1).max().unwrap_or(0);
            let entity =
                record.into_entity(inner.iter().map(|part| Arc::clone(&part.entity)).collect())?;
            let (entity, node) = (Arc::new(entity), OnceLock::new());
            Ok((Arc::new(StoredEntity { entity, scope, parts, height, node }), 1536))
        })?;
        if stored.height > depth { Err(too_deep()) } else { Ok(stored) }
    }

    fn node(&self, id: EntityId) -> Result<Arc<Node>> {
        self.node_of(id, &*self.entity(id)?)
    }

    fn node_of(&self, id: EntityId, stored: &StoredEntity) -> Result<Arc<Node>> {
        let node = once(&stored.node, || {
            let parts =
                stored.parts.iter().map(|&part| self.node(part)).collect::<Result<Vec<_>>>()?;
            let identity = match canon::is_joinable(&stored.entity) {
                true => Some(self.view.require(&Space::Identity.key().u32(id.0))?),
                false => None,
            };
            let identity = identity.map(|(key, smiles)| Identity { key, smiles });
            Ok(Arc::new(Node::new(canon::enrich(&stored.entity, self)?, identity, &parts)))
        });
        node.cloned()
    }

    /// The proteins, complexes and sets with this key, id, name or accession. It reads every entity.
    pub fn macromolecules_called(&self, text: &str) -> Result<Vec<canon::NodeId>> {
        let mut found = Vec::new();
        for id in self.ids(Space::Entity)? {
            let node = self.node(EntityId(id))?;
            let entity = &node.entity;
            let mut names =
                [&node.key, &entity.id, &entity.name].into_iter().chain(&entity.synonyms);
            let is_called = names.any(|name| name.eq_ignore_ascii_case(text))
                || entity
                    .xrefs
                    .iter()
                    .any(|xref| xref.id == text || xref.to_string().eq_ignore_ascii_case(text));
            found.extend((is_called && !canon::is_joinable(entity)).then_some(node.id));
        }
        Ok(found)
    }

    pub fn canonical_step(&self, id: StepId) -> Result<Arc<CanonicalStep>> {
        self.cache.canonical_steps.get(id, || Ok((Arc::new(self.resolve_step(id)?), 1536)))
    }

    pub(super) fn resolve_step(&self, id: StepId) -> Result<CanonicalStep> {
        let record = self.step_record(id)?;
        let both = record.entities().into_iter().map(|id| {
            let stored = self.entity(id)?;
            Ok((Arc::clone(&stored.entity), self.node_of(id, &stored)?))
        });
        let (entities, nodes) = both.collect::<Result<_>>()?;
        CanonicalStep::new(Arc::new(record.into_step(entities)?), nodes, self)
    }

    pub fn canonical_steps(&self, body: BodyId) -> Result<Vec<Arc<CanonicalStep>>> {
        self.body(body)?.iter().map(|&step| self.canonical_step(step)).collect()
    }

    /// The identities of the store's compounds, worked out afresh, with the reasons for them.
    pub fn identities(&self) -> Result<&Identities> {
        once(&self.cache.identities, || self.resolve_identities(&self.ids(Space::Identity)?))
    }

    pub(super) fn resolve_identities(&self, entities: &[u32]) -> Result<Identities> {
        let profiles = entities.par_iter().with_min_len(256).map(|&id| {
            let stored = self.entity(EntityId(id))?;
            Ok(Profile::new(&*canon::enrich(&stored.entity, self)?, &stored.scope))
        });
        let rulings = self.lookups_in(Space::Ruling)?.into_iter();
        let rulings = rulings.map(|row| Ruling {
            a: row.key,
            b: row.value,
            is_same: row.relation == Relation::Same,
        });
        Ok(Identities::resolve(profiles.collect::<Result<_>>()?, rulings.collect()))
    }

    pub fn compound_count(&self) -> Result<u64> {
        let keys = self.view.collect(&Space::Identity.key(), |_, value| {
            Ok(decode::<(String, Option<String>)>(value)?.0)
        })?;
        Ok(keys.into_iter().collect::<foldhash::HashSet<_>>().len() as u64)
    }

    /// The ids in a space that is keyed by id.
    pub(super) fn ids(&self, space: Space) -> Result<Vec<u32>> {
        self.view.collect(&space.key(), |mut key, _| key.u32())
    }

    /// Every row of every lookup table.
    pub fn lookups(&self) -> Result<Vec<Lookup>> {
        Ok([self.lookups_in(Space::Lookup)?, self.lookups_in(Space::Ruling)?].concat())
    }

    fn lookups_in(&self, space: Space) -> Result<Vec<Lookup>> {
        self.view.collect(&space.key(), |mut parts, _| {
            let key = parts.text()?.to_owned();
            let (relation, value) = read_lookup(parts)?;
            Ok(Lookup { relation, key, value })
        })
    }

    /// The names that the tables give to the ids of one database.
    pub fn names_in(&self, db: &str) -> Result<Vec<(String, String)>> {
        let prefix = Space::Lookup.key().bytes(db.as_bytes()).bytes(b":");
        self.view
            .collect(&prefix, |mut parts, _| Ok((parts.text()?.to_owned(), read_lookup(parts)?.1)))
    }

    pub fn lookup_count(&self, relation: Relation) -> u64 {
        self.totals.lookups[usize::from(code(&RELATIONS, relation))]
    }
}

pub(super) fn lookup_key(lookup: &Lookup) -> Key {
    let is_ruling = matches!(lookup.relation, Relation::Same | Relation::Different);
    let space = if is_ruling { Space::Ruling } else { Space::Lookup };
    space.key().text(&lookup.key).bytes(&[code(&RELATIONS, lookup.relation)]).text(&lookup.value)
}

fn read_lookup(mut parts: KeyParts<'_>) -> Result<(Relation, String)> {
    let [relation] = parts.array()?;
    Ok((variant(&RELATIONS, relation)?, parts.text()?.to_owned()))
}

impl Tables for Snapshot {
    fn has(&self, relation: Relation) -> bool {
        self.lookup_count(relation) > 0
    }

    fn rows(&self, key: &str) -> Result<Vec<(Relation, String)>> {
        if key.contains('\0') {
            return Ok(Vec::new());
        }
        self.view.collect(&Space::Lookup.key().text(key), |parts, _| read_lookup(parts))
    }
}
