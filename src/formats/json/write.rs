//! Writes pathways, loose reactions and lookup rows as JSON.

use std::borrow::Cow;
use std::io::Write;
use std::sync::Arc;

use foldhash::HashMap;
use serde::Serialize;

use super::{
    EntityRecord, FORMAT, LooseRecord, Optional, ParticipantRecord, PathwayRecord, RegulatorRecord,
    StepRecord, VERSION,
};
use crate::error::Result;
use crate::formats::Document;
use crate::model::{Entity, Participant, Pathway, Step, Xref};

/// Writes one record a line.
pub(in crate::formats) fn write(contents: &Document, out: &mut dyn Write) -> Result<()> {
    let mut lists = Lists::default();
    let pathways: Vec<String> =
        contents.pathways.iter().map(|pathway| lists.pathway(pathway)).collect();
    let loose = contents
        .loose
        .iter()
        .map(|(source, step)| line(&LooseRecord { step: lists.step(step), source: source.into() }));
    let loose: Vec<String> = loose.collect();
    let lookups =
        contents.lookups.iter().map(|row| line(&[row.relation.name(), &row.key, &row.value]));
    write!(out, "{{\"format\":\"{FORMAT}\",\"version\":{VERSION}")?;
    write_list(out, "entities", lists.entities.into_lines())?;
    write_list(out, "steps", lists.steps.into_lines())?;
    write_list(out, "pathways", pathways)?;
    write_list(out, "loose", loose)?;
    write_list(out, "lookups", lookups)?;
    Ok(writeln!(out, "}}")?)
}

fn write_list(
    out: &mut dyn Write,
    name: &str,
    lines: impl IntoIterator<Item = String>,
) -> Result<()> {
    write!(out, ",\n\"{name}\":[")?;
    for (place, line) in lines.into_iter().enumerate() {
        write!(out, "{}\n{line}", if place == 0 { "" } else { "," })?;
    }
    Ok(write!(out, "]")?)
}

fn line(record: &impl Serialize) -> String {
    serde_json::to_string(record).expect("records have only strings, numbers and lists")
}

/// Numbers records in the order of their first use, by address and then by content.
struct List<T> {
    by_address: HashMap<*const T, usize>,
    by_line: HashMap<String, usize>,
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self { by_address: HashMap::default(), by_line: HashMap::default() }
    }
}

impl<T> List<T> {
    fn find(&self, item: &Arc<T>) -> Option<usize> {
        self.by_address.get(&Arc::as_ptr(item)).copied()
    }

    fn add(&mut self, item: &Arc<T>, record: &impl Serialize) -> usize {
        let next = self.by_line.len();
        let place = *self.by_line.entry(line(record)).or_insert(next);
        self.by_address.insert(Arc::as_ptr(item), place);
        place
    }

    fn into_lines(self) -> impl Iterator<Item = String> {
        let mut lines = Vec::from_iter(self.by_line);
        lines.sort_unstable_by_key(|(_, place)| *place);
        lines.into_iter().map(|(line, _)| line)
    }
}

#[derive(Default)]
struct Lists {
    entities: List<Entity>,
    steps: List<Step>,
}

fn borrowed(text: &Option<String>) -> Optional<'_> {
    text.as_deref().map(Cow::Borrowed)
}

fn xref_records(xrefs: &[Xref]) -> Vec<[Cow<'_, str>; 2]> {
    xrefs.iter().map(|xref| [Cow::from(&xref.db), Cow::from(&xref.id)]).collect()
}

impl Lists {
    fn entity(&mut self, entity: &Arc<Entity>) -> usize {
        self.entities.find(entity).unwrap_or_else(|| {
            let record = EntityRecord {
                id: Cow::from(&entity.id),
                name: Cow::from(&entity.name),
                kind: entity.kind,
                synonyms: Cow::from(&entity.synonyms),
                xrefs: xref_records(&entity.xrefs),
                formula: borrowed(&entity.formula),
                smiles: borrowed(&entity.smiles),
                inchi: borrowed(&entity.inchi),
                inchi_key: borrowed(&entity.inchi_key),
                parts: self.all(&entity.parts),
                modifications: Cow::from(&entity.modifications),
            };
            self.entities.add(entity, &record)
        })
    }

    fn all(&mut self, entities: &[Arc<Entity>]) -> Vec<usize> {
        entities.iter().map(|entity| self.entity(entity)).collect()
    }

    fn side<'a>(&mut self, side: &'a [Participant]) -> Vec<ParticipantRecord<'a>> {
        let records = side.iter().map(|participant| ParticipantRecord {
            entity: self.entity(&participant.entity),
            coefficient: borrowed(&participant.coefficient),
            compartment: borrowed(&participant.compartment),
        });
        records.collect()
    }

    fn step(&mut self, step: &Arc<Step>) -> usize {
        self.steps.find(step).unwrap_or_else(|| {
            let regulators = step.regulators.iter().map(|regulator| RegulatorRecord {
                entity: self.entity(&regulator.entity),
                effect: regulator.effect,
                compartment: borrowed(&regulator.compartment),
            });
            let record = StepRecord {
                regulators: regulators.collect(),
                id: Cow::from(&step.id),
                name: Cow::from(&step.name),
                left: self.side(&step.left),
                right: self.side(&step.right),
                direction: step.direction,
                reversible: step.reversible,
                left_primaries: self.all(&step.left_primaries),
                right_primaries: self.all(&step.right_primaries),
                ec: Cow::from(&step.ec),
                catalysts: self.side(&step.catalysts),
                xrefs: xref_records(&step.xrefs),
                kind: step.kind,
                spontaneous: step.spontaneous,
                sub_steps: step.sub_steps.iter().map(|step| self.step(step)).collect(),
            };
            self.steps.add(step, &record)
        })
    }

    fn pathway(&mut self, pathway: &Pathway) -> String {
        line(&PathwayRecord {
            id: Cow::from(&pathway.id),
            name: Cow::from(&pathway.name),
            source: Cow::from(&pathway.source),
            synonyms: Cow::from(&pathway.synonyms),
            organism: borrowed(&pathway.organism),
            categories: Cow::from(&pathway.categories),
            xrefs: xref_records(&pathway.xrefs),
            sub_pathways: Cow::from(&pathway.sub_pathways),
            steps: pathway.steps.iter().map(|step| self.step(step)).collect(),
            members: self.all(&pathway.members),
            rule: borrowed(&pathway.rule),
        })
    }
}
