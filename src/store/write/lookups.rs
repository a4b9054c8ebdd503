//! Changes to the lookup tables, and what depends on the rows that change.

use foldhash::HashSet;
use rayon::prelude::*;

use super::intern::check_key;
use crate::canon::{self, AliasKey, ENRICHING, Ruling, Tables};
use crate::error::Result;
use crate::model::{Lookup, Relation};
use crate::store::codec::{Space, decode};
use crate::store::read::{Snapshot, lookup_key, read_lookup};
use crate::store::records::{EntityId, StepRecord, code};
use crate::store::writer::Writer;

/// The rows that a gene's profile reads.
const NAMING_GENES: [Relation; 5] = [
    Relation::Gene,
    Relation::AliasSymbol,
    Relation::Symbol,
    Relation::FormerSymbol,
    Relation::Species,
];

/// The rows that come and go.
pub(super) struct Difference {
    added: Vec<Lookup>,
    removed: Vec<Lookup>,
}

pub(super) fn difference(
    state: &Snapshot,
    mut rows: Vec<Lookup>,
    remove: &[Relation],
) -> Result<Difference> {
    let mut removed = Vec::new();
    for space in [Space::Lookup, Space::Ruling].into_iter().filter(|_| !remove.is_empty()) {
        state.view.each(&space.key(), |key, _| {
            removed.extend(Some(read_lookup(key)?).filter(|row| remove.contains(&row.relation)));
            Ok(())
        })?;
    }
    rows.par_sort_unstable_by(|a, b| {
        (&a.key, a.relation, &a.value).cmp(&(&b.key, b.relation, &b.value))
    });
    rows.dedup();
    let mut added = Vec::with_capacity(rows.len());
    for row in rows {
        check_key("a lookup table's key", &row.key)?;
        check_key("a lookup table's value", &row.value)?;
        let could_stay = state.has(row.relation) && !remove.contains(&row.relation);
        if !could_stay || state.view.bytes(&lookup_key(&row))?.is_none() {
            added.push(row);
        }
    }
    Ok(Difference { added, removed })
}

impl Difference {
    pub fn is_empty(&self) -> bool {
        self.added.is_empty() && self.removed.is_empty()
    }

    fn of(&self, relations: &[Relation]) -> impl Iterator<Item = &Lookup> {
        self.added.iter().chain(&self.removed).filter(|row| relations.contains(&row.relation))
    }

    pub fn rulings(&self) -> impl Iterator<Item = Ruling> {
        self.of(&[Relation::Same, Relation::Different]).map(|row| Ruling {
            a: row.key.clone(),
            b: row.value.clone(),
            is_same: row.relation == Relation::Same,
        })
    }

    /// The stored entities whose profiles may change, ascending. `before` has the old rows.
    ///
    /// An entity is indexed under each row that it asked for. It asks for none of a kind that the
    /// store lacks, so when a kind comes or goes, all that could ask for it may change.
    pub fn dependent_entities(&self, before: &Snapshot) -> Result<Vec<EntityId>> {
        let lost: HashSet<Relation> = self.removed.iter().map(|row| row.relation).collect();
        let comes_or_goes =
            |row: &Lookup| !before.has(row.relation) || lost.contains(&row.relation);
        let all = if self.of(&ENRICHING).any(comes_or_goes) {
            Some(false)
        } else {
            self.of(&NAMING_GENES).any(comes_or_goes).then_some(true)
        };
        let mut entities = Vec::new();
        if let Some(genes_only) = all {
            for id in before.ids(Space::Entity)?.into_iter().map(EntityId) {
                let entity = &before.entity(id)?.entity;
                if canon::is_joinable_gene(entity) || !(genes_only || entity.xrefs.is_empty()) {
                    entities.push(id);
                }
            }
        }
        if all != Some(false) {
            let rows = self.of(&ENRICHING).chain(self.of(&NAMING_GENES).filter(|_| all.is_none()));
            let mut keys: Vec<AliasKey> = rows.map(|row| AliasKey::open(&row.key)).collect();
            keys.sort_unstable();
            keys.dedup();
            for key in keys {
                entities.extend(before.met_under(key)?);
            }
        }
        entities.sort_unstable();
        entities.dedup();
        Ok(entities)
    }

    /// The steps whose EC numbers may change.
    pub fn dependent_steps(&self, state: &Snapshot) -> Result<Vec<u32>> {
        let has_transfers = self.of(&[Relation::Transferred]).next().is_some();
        let keys: HashSet<&str> = self.of(&[Relation::Enzyme]).map(|row| &row.key[..]).collect();
        let mut steps = Vec::new();
        if has_transfers || !keys.is_empty() {
            state.view.each(&Space::Step.key(), |mut key, value| {
                let step: StepRecord = decode(value)?;
                let mut ids = step.xrefs.iter().chain(&step.enzyme_genes);
                if has_transfers || ids.any(|(db, id)| keys.contains(&format!("{db}:{id}")[..])) {
                    steps.push(key.u32()?);
                }
                Ok(())
            })?;
        }
        Ok(steps)
    }

    pub fn write(&self, writer: &mut Writer) {
        let place = |row: &Lookup| usize::from(code(&Relation::ALL, row.relation));
        for row in &self.removed {
            writer.view.delete(lookup_key(row));
            writer.totals.lookups[place(row)] = 0;
        }
        writer.view.put_many(self.added.iter().map(|row| (lookup_key(row), Vec::new())));
        self.added.iter().for_each(|row| writer.totals.lookups[place(row)] += 1);
    }
}
