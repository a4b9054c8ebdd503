//! Loading files and pathways into a store, and removing them.

use std::sync::Arc;

use foldhash::HashSet;
use serde::Serialize;

use super::Database;
use crate::canon::Tables;
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::formats::{self, Document, Format, Input, ReadOptions};
use crate::model::{Pathway, Relation, Step};
use crate::monitor::Monitor;
use crate::query::{resolve_name, resolve_source};
use crate::store::{Changes, Snapshot, check_source};

/// How to read the files of a load.
#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    source: Option<String>,
    organism: Option<String>,
    format: Option<Format>,
    strict: bool,
    monitor: Monitor,
}

impl LoadOptions {
    /// Takes the format, the source and the organism from each file.
    pub fn new() -> Self {
        Self::default()
    }

    /// The source to file the pathways under. It may hold no colon.
    #[must_use]
    pub fn source(self, source: impl Into<String>) -> Self {
        Self { source: Some(source.into()), ..self }
    }

    /// The organism of every pathway, whatever the files say.
    #[must_use]
    pub fn organism(self, organism: impl Into<String>) -> Self {
        Self { organism: Some(organism.into()), ..self }
    }

    /// Reads this format, rather than telling it from the content.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Fails, and loads nothing, where a record would be skipped with a warning.
    #[must_use]
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Watches, and can cancel, the load.
    #[must_use]
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self { monitor, ..self }
    }
}

/// What a load stored.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LoadReport {
    /// The pathways stored, those that replaced others included.
    pub pathways: u64,
    /// The distinct reactions stored for each source, those in no pathway included.
    pub reactions: u64,
    /// How many [`messages`](Self::messages) there are.
    pub warnings: usize,
    /// The rows of lookup tables read.
    pub lookups: u64,
    /// The sources that the load added to.
    pub sources: Vec<String>,
    /// One for each record that was skipped or patched.
    pub messages: Vec<Warning>,
    /// Files that were passed over, and advice.
    pub notes: Vec<Warning>,
}

/// What a removal took from the store.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RemoveReport {
    /// Pathways.
    pub pathways: u64,
    /// Rows of lookup tables.
    pub lookups: u64,
}

impl Database {
    /// Loads files, folders and archives of pathways or lookup tables, all or nothing.
    ///
    /// A pathway replaces the stored one of its source and id.
    pub fn load(
        &self,
        inputs: impl IntoIterator<Item = impl Into<Input>>,
        options: &LoadOptions,
    ) -> Result<LoadReport> {
        let LoadOptions { source, organism, format, strict, monitor } = options.clone();
        source.as_deref().map(check_source).transpose()?;
        self.writable(|| Ok(()))?;
        let inputs: Vec<Input> = inputs.into_iter().map(Into::into).collect();
        let documents = formats::read(&inputs, &ReadOptions { source, organism, format, monitor })?;
        self.store_documents(documents, strict, &options.monitor)
    }

    /// Stores pathways that were built in code, all or nothing.
    pub fn insert(&self, pathways: impl IntoIterator<Item = Pathway>) -> Result<LoadReport> {
        let document = Document { pathways: pathways.into_iter().collect(), ..Document::default() };
        self.store_documents(vec![document], false, &Monitor::new())
    }

    fn store_documents(
        &self,
        documents: Vec<Document>,
        strict: bool,
        monitor: &Monitor,
    ) -> Result<LoadReport> {
        let origin = match &documents[..] {
            [only] if !only.origin.is_empty() => Some(only.origin.clone()),
            _ => None,
        };
        let (changes, mut report) = gather(documents);
        if let Some(first) = report.messages.first().filter(|_| strict) {
            return Err(first.clone().into_error());
        }
        let needs = KeggNeeds::of(&changes.pathways);
        let has_rulings = changes
            .lookups
            .iter()
            .any(|row| matches!(row.relation, Relation::Same | Relation::Different));
        let written = self.write(monitor, |state| {
            report.reactions = state.apply(changes, monitor)?;
            report.notes.extend(needs.unmet(state)?);
            if has_rulings {
                let note = |text| {
                    Warning::new(format!(
                        "your table names \"{text}\", which no stored compound is called yet"
                    ))
                };
                report.notes.extend(state.identities()?.unknown_in_rulings().into_iter().map(note));
            }
            Ok(report)
        });
        written.map_err(|error| match (origin, error.kind()) {
            (Some(origin), ErrorKind::Input | ErrorKind::TooLarge) => error.in_file(origin),
            _ => error,
        })
    }

    /// Removes pathways, all or nothing. Each name is as in [`Target::stored`](crate::Target::stored);
    /// `source:*` also removes the source's reactions that are in no pathway.
    pub fn remove(&self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<RemoveReport> {
        let monitor = Monitor::new();
        self.write(&monitor, |state| {
            let mut changes = Changes::default();
            for name in names {
                match name.as_ref().strip_suffix(":*") {
                    Some(source) => {
                        let source = resolve_source(state, source)?;
                        changes.remove_pathways.extend(state.entries(Some(&source))?);
                        changes.remove_loose.push(source);
                    }
                    None => changes.remove_pathways.push(resolve_name(state, name.as_ref())?),
                }
            }
            changes.remove_pathways.sort_by(|a, b| a.address().cmp(&b.address()));
            changes.remove_pathways.dedup();
            let pathways = changes.remove_pathways.len() as u64;
            state.apply(changes, &monitor)?;
            Ok(RemoveReport { pathways, lookups: 0 })
        })
    }

    /// Removes every lookup row of one kind, as [`Stats::lookups`](crate::Stats::lookups) names them.
    pub fn remove_lookups(&self, kind: &str) -> Result<RemoveReport> {
        let relation = Relation::ALL
            .into_iter()
            .find(|relation| relation.name() == kind)
            .ok_or_else(|| {
                let kinds = Relation::ALL.map(Relation::name).join(", ");
                Error::option(format!(
                    "there is no kind of lookup row called \"{kind}\"; choose from {kinds}"
                ))
            })?;
        let monitor = Monitor::new();
        self.write(&monitor, |state| {
            let lookups = state.lookup_count(relation);
            state.apply(
                Changes { remove_lookups: vec![relation], ..Changes::default() },
                &monitor,
            )?;
            Ok(RemoveReport { pathways: 0, lookups })
        })
    }
}

/// Puts the documents together. Of pathways that share a source and an id, the last one read stays.
fn gather(documents: Vec<Document>) -> (Changes, LoadReport) {
    let (mut changes, mut report) = (Changes::default(), LoadReport::default());
    // The file of each pathway: its name, and how many pathways had been read by its end.
    let mut origins: Vec<(String, usize)> = Vec::new();
    for mut document in documents {
        if changes.pathways.is_empty() {
            changes.pathways = document.pathways;
        } else {
            changes.pathways.append(&mut document.pathways);
        }
        origins.push((document.origin, changes.pathways.len()));
        changes.loose.append(&mut document.loose);
        changes.lookups.append(&mut document.lookups);
        report.messages.append(&mut document.warnings);
        report.notes.append(&mut document.notes);
    }

    let address = |at: usize| (&changes.pathways[at].source, &changes.pathways[at].id);
    let origin = |at: usize| &origins[origins.partition_point(|(_, end)| *end <= at)].0;
    let mut order: Vec<usize> = (0..changes.pathways.len()).collect();
    order.sort_by_key(|&at| address(at));
    let mut is_kept = vec![true; order.len()];
    for (earlier, later) in
        order.windows(2).map(|pair| (pair[0], pair[1])).filter(|&(a, b)| address(a) == address(b))
    {
        is_kept[earlier] = false;
        let (source, id) = address(later);
        let place = if origin(earlier) == origin(later) {
            "earlier".to_owned()
        } else {
            format!("in {}", origin(earlier))
        };
        let warning = Warning::new(format!("{source}:{id} repeats, and replaces the one {place}"));
        report.messages.push(if origin(later).is_empty() {
            warning
        } else {
            warning.in_file(origin(later))
        });
    }
    let mut is_kept = is_kept.into_iter();
    changes.pathways.retain(|_| is_kept.next() == Some(true));

    let sources = changes
        .pathways
        .iter()
        .map(|p| &p.source)
        .chain(changes.loose.iter().map(|(source, _)| source));
    report.sources = sources.collect::<HashSet<_>>().into_iter().cloned().collect();
    report.sources.sort();
    report.pathways = changes.pathways.len() as u64;
    report.lookups = changes.lookups.len() as u64;
    report.warnings = report.messages.len();
    (changes, report)
}

/// KEGG's maps leave names and EC numbers to lookup tables. These are some ids that need them.
#[derive(Default)]
struct KeggNeeds {
    names: Vec<String>,
    enzymes: Vec<String>,
}

impl KeggNeeds {
    fn of(pathways: &[Pathway]) -> Self {
        const SAMPLE: usize = 200;
        let maps = pathways
            .iter()
            .filter(|pathway| pathway.xrefs.iter().any(|xref| xref.db == "kegg.map"));
        let is_reaction =
            |step: &&Arc<Step>| step.xrefs.iter().any(|xref| xref.db == "kegg.reaction");
        let mut needs = Self::default();
        for step in maps.flat_map(|pathway| &pathway.steps).filter(is_reaction).take(SAMPLE) {
            let unnamed =
                step.left.iter().map(|participant| &participant.entity).filter(|e| e.name == e.id);
            needs.names.extend(unnamed.flat_map(|entity| &entity.xrefs).map(ToString::to_string));
            if step.ec.is_empty() {
                let genes = step.catalysts.iter().flat_map(|catalyst| &catalyst.entity.xrefs);
                needs.enzymes.extend(step.xrefs.iter().chain(genes).map(ToString::to_string));
            }
        }
        needs
    }

    fn unmet(&self, state: &Snapshot) -> Result<Vec<Warning>> {
        let mut advice = Vec::new();
        for (keys, relation, what, table) in [
            (&self.names, Relation::Name, "compound names", "list/compound"),
            (&self.enzymes, Relation::Enzyme, "EC numbers", "link/enzyme/reaction"),
        ] {
            let values =
                keys.iter().map(|key| state.values(relation, key)).collect::<Result<Vec<_>>>()?;
            if !keys.is_empty() && values.iter().all(Vec::is_empty) {
                advice.push(Warning::new(format!(
                    "these KEGG maps have no {what}, so they will match other databases poorly: \
                     save https://rest.kegg.jp/{table} to a file and load that too"
                )));
            }
        }
        Ok(advice)
    }
}
