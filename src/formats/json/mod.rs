//! Our own lossless form, which `schema/pathways.schema.json` specifies.
//!
//! Entities and steps are listed once, and referred to by their places in those lists.

mod write;

use std::borrow::Cow;
use std::io::BufReader;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Document;
use super::assemble::{Nesting, StepLimits};
use super::input::Text;
use crate::error::{Error, Result};
use crate::model::{
    Direction, EcNumber, Effect, Entity, EntityKind, Lookup, Participant, Pathway, Regulator,
    Relation, Step, StepKind, Xref,
};

pub(super) use self::write::write;

const FORMAT: &str = "pathdb-pathways";
const VERSION: u64 = 1;

type Texts<'a> = Cow<'a, [String]>;
type Optional<'a> = Option<Cow<'a, str>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File<'a> {
    #[serde(rename = "$schema")]
    _schema: Option<String>,
    format: String,
    #[serde(rename = "version")]
    _version: Version,
    #[serde(default)]
    entities: Vec<EntityRecord<'a>>,
    #[serde(default)]
    steps: Vec<StepRecord<'a>>,
    #[serde(default)]
    pathways: Vec<PathwayRecord<'a>>,
    #[serde(default)]
    loose: Vec<LooseRecord<'a>>,
    #[serde(default)]
    lookups: Vec<[String; 3]>,
}

/// Checked as soon as it is read, before a newer file's new fields are met.
#[derive(Deserialize)]
#[serde(try_from = "u64")]
struct Version;

impl TryFrom<u64> for Version {
    type Error = String;

    fn try_from(version: u64) -> Result<Self, String> {
        let newer = || {
            format!(
                "it is of version {version}, and this release of pathdb reads version {VERSION}"
            )
        };
        (version == VERSION).then_some(Self).ok_or_else(newer)
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// A record whose fields after the `;` may be left out, and are when they have their default value.
macro_rules! record {
    ($name:ident { $($required:ident: $kind:ty),*; $($optional:ident: $optional_kind:ty),* }) => {
        #[derive(PartialEq, Serialize, Deserialize)]
        #[serde(deny_unknown_fields)]
        struct $name<'a> {
            $($required: $kind,)*
            $(#[serde(default, skip_serializing_if = "is_default")] $optional: $optional_kind,)*
        }
    };
}

record!(EntityRecord {
    id: Cow<'a, str>, name: Cow<'a, str>;
    kind: EntityKind, synonyms: Texts<'a>, xrefs: Vec<[Cow<'a, str>; 2]>, formula: Optional<'a>,
    smiles: Optional<'a>, inchi: Optional<'a>, inchi_key: Optional<'a>, parts: Vec<usize>,
    modifications: Texts<'a>
});
record!(ParticipantRecord { entity: usize; coefficient: Optional<'a>, compartment: Optional<'a> });
record!(RegulatorRecord { entity: usize, effect: Effect; compartment: Optional<'a> });
record!(StepRecord {
    id: Cow<'a, str>;
    name: Cow<'a, str>, left: Vec<ParticipantRecord<'a>>, right: Vec<ParticipantRecord<'a>>,
    direction: Direction, reversible: bool, left_primaries: Vec<usize>, right_primaries: Vec<usize>,
    ec: Cow<'a, [EcNumber]>, catalysts: Vec<ParticipantRecord<'a>>,
    regulators: Vec<RegulatorRecord<'a>>, xrefs: Vec<[Cow<'a, str>; 2]>, kind: StepKind,
    spontaneous: bool, sub_steps: Vec<usize>
});
record!(PathwayRecord {
    id: Cow<'a, str>, name: Cow<'a, str>;
    source: Cow<'a, str>, synonyms: Texts<'a>, organism: Optional<'a>, categories: Texts<'a>,
    xrefs: Vec<[Cow<'a, str>; 2]>, sub_pathways: Texts<'a>, steps: Vec<usize>,
    members: Vec<usize>, rule: Optional<'a>
});
record!(LooseRecord { step: usize; source: Cow<'a, str> });

/// The format's name is first in our own files, but a tool that sorts keys puts `entities` there.
pub(super) fn detect(head: &str) -> bool {
    let Some(rest) = head.trim_start().strip_prefix('{') else { return false };
    head.contains(&format!("\"{FORMAT}\"")) || rest.trim_start().starts_with("\"entities\"")
}

pub(super) fn read(text: &mut Text<'_>) -> Result<Document> {
    let file: File = serde_json::from_reader(BufReader::new(text)).map_err(explain)?;
    if file.format != FORMAT {
        return Err(Error::input(format!(
            "this JSON is of the format \"{}\", not \"{FORMAT}\"",
            file.format
        )));
    }
    let (mut entities, mut nesting) = (Vec::new(), Nesting::default());
    for record in file.entities {
        entities.push(nesting.admit(entity(record, &entities)?)?);
    }
    let (mut steps, mut limits) = (Vec::new(), StepLimits::default());
    for record in file.steps {
        let step = step(record, &entities, &steps)?;
        limits.spend_on_sub_steps(&step)?;
        steps.push(StepLimits::admit_alone(step)?);
    }
    let loose = |record: LooseRecord| {
        Ok((record.source.into(), fetch(&steps, record.step, "a loose reaction")?))
    };
    Ok(Document {
        pathways: file
            .pathways
            .into_iter()
            .map(|record| pathway(record, &entities, &steps))
            .collect::<Result<_>>()?,
        loose: file.loose.into_iter().map(loose).collect::<Result<_>>()?,
        lookups: file.lookups.into_iter().map(lookup).collect::<Result<_>>()?,
        ..Document::default()
    })
}

fn explain(error: serde_json::Error) -> Error {
    let line = error.line() as u64;
    if error.is_io() {
        std::io::Error::from(error).into()
    } else if error.is_eof() {
        Error::input(
            "the file is cut short: it ends in the middle of its JSON (truncated download?)",
        )
        .at_line(line)
    } else {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
        Error::input(format!("the JSON cannot be read at column {}: {cause}", error.column()))
            .at_line(line)
    }
}

fn fetch<T>(list: &[Arc<T>], place: usize, owner: &str) -> Result<Arc<T>> {
    list.get(place).cloned().ok_or_else(|| {
        Error::input(format!(
            "{owner} refers to number {place}, but there are only {} to refer to",
            list.len()
        ))
        .with_hint("entities and steps are numbered from 0, and parts come before their whole")
    })
}

fn fetch_all<T>(list: &[Arc<T>], places: &[usize], owner: &str) -> Result<Vec<Arc<T>>> {
    places.iter().map(|&place| fetch(list, place, owner)).collect()
}

/// What we wrote comes back exactly; another spelling of a database is made ours.
fn xrefs(records: Vec<[Cow<'_, str>; 2]>) -> Vec<Xref> {
    let xref = |[db, id]: [Cow<'_, str>; 2]| {
        Xref::known(&db, &id)
            .filter(|known| !db.starts_with(&known.db))
            .unwrap_or(Xref { db: db.into(), id: id.into() })
    };
    records.into_iter().map(xref).collect()
}

fn entity(record: EntityRecord<'_>, earlier: &[Arc<Entity>]) -> Result<Entity> {
    let mut modifications = record.modifications.into_owned();
    modifications.sort();
    Ok(Entity {
        parts: fetch_all(earlier, &record.parts, &record.id)?,
        id: record.id.into(),
        kind: record.kind,
        name: record.name.into(),
        synonyms: record.synonyms.into(),
        xrefs: xrefs(record.xrefs),
        formula: record.formula.map(Into::into),
        smiles: record.smiles.map(Into::into),
        inchi: record.inchi.map(Into::into),
        inchi_key: record.inchi_key.map(Into::into),
        modifications,
    })
}

fn step(record: StepRecord<'_>, entities: &[Arc<Entity>], earlier: &[Arc<Step>]) -> Result<Step> {
    let id = &record.id;
    let participant = |record: ParticipantRecord<'_>| {
        let (coefficient, compartment) =
            (record.coefficient.map(Into::into), record.compartment.map(Into::into));
        Ok(Participant { entity: fetch(entities, record.entity, id)?, coefficient, compartment })
    };
    let side = |records: Vec<_>| records.into_iter().map(participant).collect::<Result<_>>();
    let regulator = |record: RegulatorRecord<'_>| {
        let (effect, compartment) = (record.effect, record.compartment.map(Into::into));
        Ok(Regulator { entity: fetch(entities, record.entity, id)?, effect, compartment })
    };
    Ok(Step {
        id: id.to_string(),
        name: record.name.into(),
        left: side(record.left)?,
        right: side(record.right)?,
        direction: record.direction,
        reversible: record.reversible,
        left_primaries: fetch_all(entities, &record.left_primaries, id)?,
        right_primaries: fetch_all(entities, &record.right_primaries, id)?,
        ec: record.ec.into(),
        catalysts: side(record.catalysts)?,
        regulators: record.regulators.into_iter().map(regulator).collect::<Result<_>>()?,
        xrefs: xrefs(record.xrefs),
        kind: record.kind,
        spontaneous: record.spontaneous,
        sub_steps: fetch_all(earlier, &record.sub_steps, id)?,
    })
}

fn pathway(
    record: PathwayRecord<'_>,
    entities: &[Arc<Entity>],
    steps: &[Arc<Step>],
) -> Result<Pathway> {
    Ok(Pathway {
        steps: fetch_all(steps, &record.steps, &record.id)?,
        members: fetch_all(entities, &record.members, &record.id)?,
        source: record.source.into(),
        id: record.id.into(),
        name: record.name.into(),
        synonyms: record.synonyms.into(),
        organism: record.organism.map(Into::into),
        categories: record.categories.into(),
        xrefs: xrefs(record.xrefs),
        sub_pathways: record.sub_pathways.into(),
        rule: record.rule.map(Into::into),
    })
}

fn lookup([name, key, value]: [String; 3]) -> Result<Lookup> {
    let relation =
        Relation::ALL.into_iter().find(|relation| relation.name() == name).ok_or_else(|| {
            Error::input(format!("\"{name}\" is not a kind of lookup row")).with_hint(format!(
                "the kinds are {}",
                Relation::ALL.map(Relation::name).join(", ")
            ))
        })?;
    Ok(Lookup { relation, key, value })
}
