//! Pathways with what the lookup tables add to them, for files that must do without the tables.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use foldhash::HashMap;

use crate::canon::{self, Tables};
use crate::error::Result;
use crate::model::{Entity, Lookup, Pathway, Relation, Step};

/// Applies the tables, and remembers the rows that it read.
pub struct Enricher<'a> {
    tables: &'a dyn Tables,
    read: RefCell<BTreeSet<Lookup>>,
    /// Each entity met, with its enriched form. Holding the first keeps its address unique.
    entities: HashMap<*const Entity, [Arc<Entity>; 2]>,
}

impl<'a> Enricher<'a> {
    pub fn new(tables: &'a dyn Tables) -> Self {
        Self { tables, read: RefCell::default(), entities: HashMap::default() }
    }

    pub fn pathway(&mut self, mut pathway: Pathway) -> Result<Pathway> {
        pathway.categories = canon::categories(&pathway.categories, &pathway.xrefs, self)?;
        for step in &mut pathway.steps {
            *step = self.step(step)?;
        }
        for member in &mut pathway.members {
            *member = self.entity(member)?;
        }
        Ok(pathway)
    }

    pub fn step(&mut self, step: &Arc<Step>) -> Result<Arc<Step>> {
        let mut rich = Step::clone(step);
        let enzymes = canon::enzymes(step, self)?;
        // The tables also sort; the source's own order stays if they change nothing else.
        if !enzymes.iter().eq(BTreeSet::from_iter(&step.ec)) {
            rich.ec = enzymes;
        }
        let participants = rich.left.iter_mut().chain(&mut rich.right).chain(&mut rich.catalysts);
        let entities = participants
            .map(|participant| &mut participant.entity)
            .chain(rich.left_primaries.iter_mut().chain(&mut rich.right_primaries))
            .chain(rich.regulators.iter_mut().map(|regulator| &mut regulator.entity));
        for entity in entities {
            *entity = self.entity(entity)?;
        }
        for part in &mut rich.sub_steps {
            *part = self.step(part)?;
        }
        Ok(if rich == **step { Arc::clone(step) } else { Arc::new(rich) })
    }

    fn entity(&mut self, entity: &Arc<Entity>) -> Result<Arc<Entity>> {
        if let Some([_, rich]) = self.entities.get(&Arc::as_ptr(entity)) {
            return Ok(Arc::clone(rich));
        }
        let mut rich = canon::enrich(entity, self)?;
        for (place, part) in entity.parts.iter().enumerate() {
            let rich_part = self.entity(part)?;
            if !Arc::ptr_eq(&rich_part, part) {
                Arc::make_mut(&mut rich).parts[place] = rich_part;
            }
        }
        self.entities.insert(Arc::as_ptr(entity), [Arc::clone(entity), Arc::clone(&rich)]);
        Ok(rich)
    }

    /// The rows about everything that it was given, sorted.
    pub fn into_rows(self) -> Vec<Lookup> {
        self.read.into_inner().into_iter().collect()
    }
}

impl Tables for Enricher<'_> {
    fn has(&self, relation: Relation) -> bool {
        self.tables.has(relation)
    }

    fn rows(&self, key: &str) -> Result<Vec<(Relation, String)>> {
        let rows = self.tables.rows(key)?;
        let lookups = rows.iter().cloned();
        let lookups = lookups.map(|(relation, value)| Lookup { relation, key: key.into(), value });
        self.read.borrow_mut().extend(lookups);
        Ok(rows)
    }
}
