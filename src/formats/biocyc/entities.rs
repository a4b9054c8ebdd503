//! Compounds, classes, proteins and complexes, from their records.

use std::collections::BTreeSet;
use std::sync::Arc;

use foldhash::HashMap;
use rayon::prelude::*;

use super::frames::{Frames, name, warning, xrefs};
use super::records::{Kind, Record, Slot};
use crate::error::{Result, Warning};
use crate::formats::assemble::{Nesting, dedup, formula_of_counts, set_inchi, tidy};
use crate::formats::plain_text;
use crate::model::{Entity, EntityKind, Xref};

pub struct Entities<'a> {
    frames: &'a Frames<'a>,
    /// `None` while an entity's components are being built.
    built: HashMap<&'a str, Option<Arc<Entity>>>,
    nesting: Nesting,
    /// Participants that have no record.
    pub undefined: BTreeSet<&'a str>,
    pub warnings: Vec<Warning>,
}

impl<'a> Entities<'a> {
    /// Starts with the participants and enzymes that have no components. They depend on no other
    /// entity and give no warning, so they are built on all cores.
    pub fn new(frames: &'a Frames<'a>) -> Self {
        // In the order of the file, so that what is used together lies together.
        let mut named = Vec::new();
        for record in frames.of_kind(Kind::Reaction).chain(frames.of_kind(Kind::Catalysis)) {
            named.extend(
                [Slot::Left, Slot::Right, Slot::Enzyme].into_iter().flat_map(|s| record.ids(s)),
            );
        }
        dedup(&mut named);
        let build = |id: &'a str| {
            let is_simple =
                |(_, record): &(Kind, Record<'_>)| record.first(Slot::Component).is_none();
            let (kind, record) = frames.entity(id).filter(is_simple)?;
            let mut entity = describe(frames, kind, record);
            tidy(&mut entity);
            Some((id, Some(Arc::new(entity))))
        };
        let built = named.into_par_iter().filter_map(build).collect();
        let (nesting, undefined, warnings) = Default::default();
        Self { frames, built, nesting, undefined, warnings }
    }

    /// Something in an equation: a frame id or free text.
    pub fn participant(&mut self, id: &'a str) -> Result<Arc<Entity>> {
        if let Some(Some(entity)) = self.built.get(id) {
            return Ok(Arc::clone(entity));
        }
        if self.frames.entity(id).is_none() && !id.contains(' ') {
            self.undefined.insert(id);
        }
        self.get(id, &bare(id), 1)
    }

    /// An enzyme, which takes the name of its activity if it has no record.
    pub fn enzyme(&mut self, id: &'a str, activity: Option<&str>) -> Result<Arc<Entity>> {
        if let Some(Some(entity)) = self.built.get(id) {
            return Ok(Arc::clone(entity));
        }
        let mut unknown = bare(id);
        if unknown.kind == EntityKind::Compound {
            unknown.kind = EntityKind::Protein;
        }
        unknown.name = activity.map(plain_text).unwrap_or_default();
        self.get(id, &unknown, 1)
    }

    fn get(&mut self, id: &'a str, unknown: &Entity, depth: usize) -> Result<Arc<Entity>> {
        if let Some(Some(entity)) = self.built.get(id) {
            return Ok(Arc::clone(entity));
        }
        Nesting::check_depth(id, depth)?;
        self.built.insert(id, None);
        let mut entity = match self.frames.entity(id) {
            Some((kind, record)) => {
                let mut entity = describe(self.frames, kind, record);
                if kind == Kind::Protein {
                    self.add_components(&mut entity, record, depth)?;
                }
                entity
            }
            None => unknown.clone(),
        };
        tidy(&mut entity);
        let entity = self.nesting.admit(entity)?;
        self.built.insert(id, Some(Arc::clone(&entity)));
        Ok(entity)
    }

    fn add_components(
        &mut self,
        entity: &mut Entity,
        record: Record<'a>,
        depth: usize,
    ) -> Result<()> {
        for id in record.ids(Slot::Component) {
            if matches!(self.built.get(id), Some(None)) {
                let message = format!("the complex {id} contains itself; the cycle is cut");
                self.warnings.push(warning(record, message));
            } else {
                let unknown = Entity { kind: EntityKind::Protein, ..bare(id) };
                entity.parts.push(self.get(id, &unknown, depth + 1)?);
            }
        }
        if !entity.parts.is_empty() {
            entity.kind = EntityKind::Complex;
        }
        Ok(())
    }
}

/// Everything about an entity but its components.
fn describe(frames: &Frames<'_>, kind: Kind, record: Record<'_>) -> Entity {
    let mut entity = Entity::new(EntityKind::Compound, record.id(), name(record));
    entity.synonyms = record.all(Slot::Synonym).map(plain_text).collect();
    entity.xrefs = xrefs(record, Xref::fits_entity);
    entity.formula = formula_of_counts(record.all(Slot::Formula));
    entity.smiles = record.first(Slot::Smiles).map(str::to_owned);
    for inchi in record.all(Slot::Inchi).chain(record.all(Slot::NonStandardInchi)) {
        set_inchi(&mut entity, inchi);
    }
    match kind {
        Kind::Protein => {
            entity.kind = EntityKind::Protein;
            let gene = record.ids(Slot::Gene).next().and_then(|id| frames.get(Kind::Gene, id));
            if let Some(symbol) = gene.map(name).filter(|symbol| !symbol.is_empty()) {
                entity.synonyms.insert(0, std::mem::replace(&mut entity.name, symbol));
            }
            let mut ids = gene.map_or_else(Vec::new, |gene| xrefs(gene, Xref::is_gene));
            ids.retain(|id| entity.xrefs.iter().all(|own| own.db != id.db));
            entity.xrefs.append(&mut ids);
        }
        Kind::Rna | Kind::Gene => entity.kind = EntityKind::NucleicAcid,
        _ => {}
    }
    entity
}

/// What an id alone tells.
fn bare(id: &str) -> Entity {
    let kind = match id {
        _ if id.contains("MONOMER") => EntityKind::Protein,
        _ if id.contains("CPLX") => EntityKind::Complex,
        _ => EntityKind::Compound,
    };
    let mut entity = Entity::new(kind, id, plain_text(id));
    if !id.contains(' ') {
        entity.xrefs.extend(Xref::known("biocyc", id));
    }
    entity
}
