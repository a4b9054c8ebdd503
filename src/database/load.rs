//! Loading files and pathways into a store.

use foldhash::HashSet;
use serde::{Deserialize, Deserializer, Serialize};

use super::Database;
use super::advice::Needs;
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::formats::input::Splitting;
use crate::formats::{self, Document, Format, Input, ReadOptions};
use crate::model::{Address, Pathway, Relation};
use crate::monitor::Monitor;
use crate::store::{Changes, Entry, Snapshot, Writer, check_source, organism_key};

/// How to read the files of a load.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct LoadOptions {
    source: Option<String>,
    organism: Option<String>,
    #[serde(deserialize_with = "format_by_name")]
    format: Option<Format>,
    strict: bool,
    replace: bool,
    #[serde(skip)]
    splitting: Splitting,
    #[serde(skip)]
    monitor: Monitor,
}

fn format_by_name<'de, D: Deserializer<'de>>(name: D) -> Result<Option<Format>, D::Error> {
    let name = Option::<String>::deserialize(name)?;
    name.map(|name| name.parse().map_err(serde::de::Error::custom)).transpose()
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

    /// Makes each source that is loaded exactly what the files hold: its other pathways go.
    #[must_use]
    pub fn replace(self, replace: bool) -> Self {
        Self { replace, ..self }
    }

    /// Maps large uncompressed files into memory and parses them there, which spares copying them.
    /// They are parsed on all cores either way, with the same result.
    ///
    /// # Safety
    ///
    /// No file of the load may change while it is read. If a mapped file shrinks, the operating
    /// system ends the whole process.
    #[must_use]
    pub unsafe fn map_files(self) -> Self {
        Self { splitting: Splitting { may_map: true, ..self.splitting }, ..self }
    }

    /// For tests: the least length of the parts in which a file is parsed. It changes no result.
    #[doc(hidden)]
    #[must_use]
    pub fn part_bytes(self, part_bytes: usize) -> Self {
        Self { splitting: Splitting { part_bytes, ..self.splitting }, ..self }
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
    /// Likewise the influences, bindings and template reactions.
    pub interactions: u64,
    /// The stored pathways whose place one of the same source and id has taken.
    pub replaced: u64,
    /// The stored pathways that [`LoadOptions::replace`] removed, since the files lack them.
    pub removed: u64,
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

impl Database {
    /// Loads files, folders and archives of pathways or lookup tables, all or nothing.
    ///
    /// A pathway replaces the stored one of its source and id, unless it is an empty stub.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`] or [`ErrorKind::TooLarge`] for a file that cannot be read, and
    /// [`ErrorKind::Busy`] if another writer holds the store past the timeout.
    pub fn load(
        &self,
        inputs: impl IntoIterator<Item = impl Into<Input>>,
        options: &LoadOptions,
    ) -> Result<LoadReport> {
        self.writable(|| Ok(()))?;
        self.store_batch(Batch::read(inputs, options)?)
    }

    /// Stores pathways that were built in code, all or nothing.
    pub fn insert(&self, pathways: impl IntoIterator<Item = Pathway>) -> Result<LoadReport> {
        self.store_batch(Batch::of(pathways))
    }

    fn store_batch(&self, batch: Batch) -> Result<LoadReport> {
        self.write(&batch.options.monitor.clone(), |writer| {
            let batch = batch.against(&writer.snapshot())?;
            batch.apply(writer)
        })
    }
}

/// What one load or insert brings.
#[derive(Default)]
pub(super) struct Batch {
    changes: Changes,
    report: LoadReport,
    options: LoadOptions,
    /// The file, if there is just one.
    origin: Option<String>,
    /// Files mention neighbouring pathways by empty stubs. An empty pathway built in code is meant.
    has_stubs: bool,
}

fn is_stub(pathway: &Pathway) -> bool {
    pathway.steps.is_empty() && pathway.members.is_empty() && pathway.rule.is_none()
}

impl Batch {
    pub fn read(
        inputs: impl IntoIterator<Item = impl Into<Input>>,
        options: &LoadOptions,
    ) -> Result<Self> {
        let LoadOptions { source, organism, format, splitting, monitor, .. } = options.clone();
        source.as_deref().map(check_source).transpose()?;
        let inputs: Vec<Input> = inputs.into_iter().map(Into::into).collect();
        let reading = ReadOptions { source, organism, format, splitting, monitor };
        let documents = formats::read(&inputs, &reading)?;
        let mut batch = Self { options: options.clone(), has_stubs: true, ..Self::default() };
        if let [only] = &documents[..] {
            batch.origin = Some(only.origin.clone()).filter(|origin| !origin.is_empty());
        }
        batch.gather(documents);
        batch.check_strictly()?;
        Ok(batch)
    }

    pub fn of(pathways: impl IntoIterator<Item = Pathway>) -> Self {
        let mut batch = Self::default();
        batch.gather(vec![Document {
            pathways: pathways.into_iter().collect(),
            ..Document::default()
        }]);
        batch
    }

    fn check_strictly(&self) -> Result<()> {
        match self.report.messages.first() {
            Some(first) if self.options.strict => Err(first.clone().into_error()),
            _ => Ok(()),
        }
    }

    /// Puts documents together. Of pathways that share a source and an id, the last one read stays,
    /// but a stub gives way.
    fn gather(&mut self, documents: Vec<Document>) {
        let Self { changes, report, has_stubs, .. } = self;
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
        let is_real = |at: usize| !(*has_stubs && is_stub(&changes.pathways[at]));
        let origin = |at: usize| &origins[origins.partition_point(|(_, end)| *end <= at)].0;
        let mut order: Vec<usize> = (0..changes.pathways.len()).collect();
        order.sort_by_key(|&at| (address(at), is_real(at)));
        let mut is_kept = vec![true; order.len()];
        for &[earlier, later] in order.array_windows().filter(|&&[a, b]| address(a) == address(b)) {
            is_kept[earlier] = false;
            if !is_real(earlier) {
                continue;
            }
            let (source, id) = address(later);
            let place = match origin(earlier) {
                file if file == origin(later) => "earlier".to_owned(),
                file => format!("in {file}"),
            };
            let mut warning =
                Warning::new(format!("{source}:{id} repeats, and replaces the one {place}"));
            warning.file = Some(origin(later).clone()).filter(|file| !file.is_empty());
            report.messages.push(warning);
        }
        let mut is_kept = is_kept.into_iter();
        changes.pathways.retain(|_| is_kept.next() == Some(true));

        let sources = changes.pathways.iter().map(|pathway| &pathway.source);
        let sources = sources.chain(changes.loose.iter().map(|(source, _)| source));
        report.sources = sources.collect::<HashSet<_>>().into_iter().cloned().collect();
        report.sources.sort();
        report.lookups = changes.lookups.len() as u64;
    }

    /// Settles what it replaces in a store.
    pub fn against(mut self, state: &Snapshot) -> Result<Self> {
        let (mut replaced, mut kept) = (Vec::new(), Vec::new());
        let mut stored_sources = HashSet::default();
        for source in &self.report.sources {
            if state.source_graphs(source)?.len > 0 {
                stored_sources.insert(source.clone());
            }
        }
        for pathway in std::mem::take(&mut self.changes.pathways) {
            let is_possible = stored_sources.contains(&pathway.source);
            if is_possible && let Some(old) = state.entry(&pathway.source, &pathway.id)? {
                if !self.may_replace(state, &old, &pathway)? {
                    continue;
                }
                replaced.push(Address::from(&old));
            }
            kept.push(pathway);
        }
        self.changes.pathways = kept;
        self.check_strictly()?;
        replaced.sort();

        if self.options.replace {
            if self.report.sources.is_empty() {
                return Err(Error::option(
                    "these files hold no pathways, so they can replace no source",
                ));
            }
            for source in &self.report.sources {
                let is_gone = |old: &Entry| replaced.binary_search(&old.into()).is_err();
                self.changes
                    .remove_pathways
                    .extend(state.entries(Some(source))?.into_iter().filter(is_gone));
                self.changes.remove_loose.push(source.clone());
            }
        }
        let removed = Vec::from_iter(self.changes.remove_pathways.iter().map(Address::from));
        for (verb, addresses) in [("replaced", &replaced), ("removed", &removed)] {
            if !addresses.is_empty() {
                self.report.notes.push(Warning::new(format!("{verb} {}", some_of(addresses))));
            }
        }
        self.report.pathways = self.changes.pathways.len() as u64;
        (self.report.replaced, self.report.removed) = (replaced.len() as u64, removed.len() as u64);
        self.report.warnings = self.report.messages.len();
        Ok(self)
    }

    fn may_replace(&mut self, state: &Snapshot, old: &Entry, new: &Pathway) -> Result<bool> {
        if self.options.replace || !self.has_stubs {
            return Ok(true);
        }
        let address = Address::from(old);
        if is_stub(new) && !is_stub(&state.pathway(old)?) {
            self.report
                .notes
                .push(Warning::new(format!("{address} is empty here, so the stored one stays")));
            return Ok(false);
        }
        if new.steps.is_empty() && !is_stub(new) && !state.pathway(old)?.steps.is_empty() {
            self.report.messages.push(Warning::new(format!(
                "{address} has no steps here, and replaces one that has; to keep both, give each its own source"
            )));
        }
        if let (Some(before), Some(now)) = (&old.row.organism, &new.organism)
            && organism_key(before) != organism_key(now)
        {
            self.report.messages.push(Warning::new(format!(
                "{address} of {now} replaces that of {before}; to keep both, give each its own source"
            )));
        }
        Ok(true)
    }

    pub fn apply(self, writer: &mut Writer) -> Result<LoadReport> {
        let Self { changes, mut report, options, origin, .. } = self;
        let needs = Needs::of(&changes.pathways);
        let rulings = changes
            .lookups
            .iter()
            .filter(|row| matches!(row.relation, Relation::Same | Relation::Different));
        let ruled = Vec::from_iter(rulings.flat_map(|row| [row.key.clone(), row.value.clone()]));
        let counted = writer.apply(changes, &options.monitor).map_err(|error| {
            match (origin, error.kind()) {
                (Some(origin), ErrorKind::Input | ErrorKind::TooLarge) => error.in_file(origin),
                _ => error,
            }
        })?;
        (report.reactions, report.interactions) = (counted.reactions, counted.interactions);

        let state = writer.snapshot();
        report.notes.extend(needs.unmet(&state)?);
        for name in ruled {
            if !state.compounds_like(&name)?.has_name(&name) {
                let note =
                    format!("your table names \"{name}\", which no stored compound is called yet");
                report.notes.push(Warning::new(note));
            }
        }
        Ok(report)
    }
}

/// `a, b, c and 4 more`.
fn some_of(addresses: &[Address]) -> String {
    const SHOWN: usize = 5;
    let shown = Vec::from_iter(addresses.iter().take(SHOWN).map(Address::to_string)).join(", ");
    match addresses.len().saturating_sub(SHOWN) {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
