//! Writing stored pathways out again.

use std::collections::hash_map::Entry;
use std::io::Write;
use std::sync::Arc;

use foldhash::HashMap;

use super::Database;
use crate::canon::CanonicalStep;
use crate::error::{Result, Warning};
use crate::formats::{self, Document, Format};
use crate::model::{Direction, Participant, Step};
use crate::query::{Filter, Scope, resolve_name, resolve_source};
use crate::store::{Snapshot, StepId};

/// What to export, and as what.
#[derive(Clone, Debug)]
pub struct ExportOptions {
    format: Format,
    pathways: Vec<String>,
    filter: Filter,
}

impl ExportOptions {
    /// Every pathway, as [`Format::Json`], [`Format::Sbml`] or [`Format::Table`]. JSON loses nothing:
    /// of a whole store it also holds the lookup tables and the reactions that are in no pathway.
    pub fn new(format: Format) -> Self {
        Self { format, pathways: Vec::new(), filter: Filter::new() }
    }

    /// Only this pathway or `source:*`, and others that further calls name.
    #[must_use]
    pub fn pathway(mut self, name: impl Into<String>) -> Self {
        self.pathways.push(name.into());
        self
    }

    /// Only the pathways that pass `filter`, beside those named.
    #[must_use]
    pub fn filter(self, filter: Filter) -> Self {
        Self { filter, ..self }
    }
}

impl Database {
    /// Writes pathways to `out`, and says what the format could not hold.
    pub fn export(&self, mut out: impl Write, options: &ExportOptions) -> Result<Vec<Warning>> {
        let document = self.read(|state| gather(state, options))?;
        let warnings = formats::write(options.format, &document, &mut out)?;
        out.flush()?;
        Ok(warnings)
    }
}

fn gather(state: &Snapshot, options: &ExportOptions) -> Result<Document> {
    let (mut filter, mut entries) = (options.filter.clone(), Vec::new());
    for name in &options.pathways {
        match name.strip_suffix(":*") {
            Some(source) => filter = filter.source(source),
            None => entries.push(resolve_name(state, name)?),
        }
    }
    let is_unfiltered = filter.sources.is_empty() && filter.organisms.is_empty();
    let mut document = Document::default();
    if !is_unfiltered || options.pathways.is_empty() {
        entries.extend(Scope::new(state, &filter)?.entries(state)?);
        let sources = filter
            .sources
            .iter()
            .map(|source| resolve_source(state, source))
            .collect::<Result<Vec<_>>>()?;
        if filter.organisms.is_empty() {
            document.loose =
                state.loose(|source| is_unfiltered || sources.iter().any(|s| s == source))?;
        }
        if is_unfiltered && options.format == Format::Json {
            document.lookups = state.lookups()?;
        }
    }
    entries.sort_by(|a, b| a.address().cmp(&b.address()));
    entries.dedup();

    let mut rows: HashMap<StepId, Vec<Arc<Step>>> = HashMap::default();
    for entry in &entries {
        let mut pathway = state.pathway(entry)?;
        if options.format == Format::Table {
            pathway.steps.clear();
            for &step in state.body(entry.row.body)?.iter() {
                pathway.steps.extend_from_slice(match rows.entry(step) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(unknown) => {
                        unknown.insert(by_pair(&*state.canonical_step(step)?))
                    }
                });
            }
        }
        document.pathways.push(pathway);
    }
    Ok(document)
}

/// A step as a table has it: once for each main pair, with the names and EC numbers of the lookup tables.
fn by_pair(step: &CanonicalStep) -> Vec<Arc<Step>> {
    let pairs = step.pairs.iter().map(|pair| {
        let (substrate, product) =
            (Arc::clone(&pair.substrate.entity), Arc::clone(&pair.product.entity));
        Arc::new(Step {
            id: step.step.id.clone(),
            name: step.step.name.clone(),
            left: vec![Participant::new(Arc::clone(&substrate))],
            right: vec![Participant::new(Arc::clone(&product))],
            direction: if step.step.direction == Direction::Both {
                Direction::Both
            } else {
                Direction::LeftToRight
            },
            reversible: step.step.reversible,
            left_primaries: vec![substrate],
            right_primaries: vec![product],
            ec: step.enzymes.clone(),
            ..Step::default()
        })
    });
    // The writer reports a step that has no pair.
    pairs.chain(step.pairs.is_empty().then(|| Arc::clone(&step.step))).collect()
}
