//! Writing stored pathways out again.

mod enriched;
mod losses;

use std::collections::hash_map::Entry;
use std::io::Write;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use self::enriched::Enricher;
use self::losses::Losses;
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
    /// it also holds the rows of the lookup tables that are about its pathways, and
    /// of a whole store all the rows and the reactions that are in no pathway.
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
        let mut document = self.read(|state| gather(state, options))?;
        let mut warnings = formats::write(options.format, &document, &mut out)?;
        warnings.append(&mut document.warnings);
        out.flush()?;
        Ok(warnings)
    }
}

/// What to write, with warnings of what the format will lose of it.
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
    }
    entries.sort_by(|a, b| a.address().cmp(&b.address()));
    entries.dedup();

    let (mut enricher, mut losses) = (Enricher::new(state), Losses::new(options.format));
    let is_whole_store = is_unfiltered && options.pathways.is_empty();
    // Each step's rows of a table, and how many of its compounds they leave out.
    let mut rows: HashMap<StepId, (Vec<Arc<Step>>, usize)> = HashMap::default();
    for entry in &entries {
        let mut pathway = state.pathway(entry)?;
        losses.add_pathway(&pathway);
        match options.format {
            Format::Table => {
                pathway.steps.clear();
                for &id in state.body(entry.row.body)?.iter() {
                    let (steps, left_out) = match rows.entry(id) {
                        Entry::Occupied(known) => known.into_mut(),
                        Entry::Vacant(unknown) => {
                            let step = state.canonical_step(id)?;
                            unknown.insert((by_pair(&step), in_no_pair(&step)))
                        }
                    };
                    pathway.steps.extend_from_slice(steps);
                    losses.add("compounds that are in no main pair", *left_out);
                }
            }
            Format::Sbml => pathway = enricher.pathway(pathway)?,
            // JSON keeps the facts as they are, beside the rows that enriching them reads.
            _ if !is_whole_store => drop(enricher.pathway(pathway.clone())?),
            _ => {}
        }
        document.pathways.push(pathway);
    }
    for (_, step) in &mut document.loose {
        match options.format {
            Format::Sbml => {
                losses.add_step(step);
                *step = enricher.step(step)?;
            }
            Format::Json if !is_whole_store => drop(enricher.step(step)?),
            _ => {}
        }
    }
    if options.format == Format::Json {
        document.lookups = if is_whole_store { state.lookups()? } else { enricher.into_rows() };
    }
    document.warnings = losses.into_warnings();
    Ok(document)
}

/// How many compounds of a step its main pairs leave out. A step with no pair is written whole.
fn in_no_pair(step: &CanonicalStep) -> usize {
    let ends = step.pairs.iter().flat_map(|pair| [pair.substrate.id, pair.product.id]);
    let ends: HashSet<_> = ends.collect();
    let compounds = step.left.iter().chain(&step.right).filter(|node| node.entity.parts.is_empty());
    compounds.filter(|node| !ends.is_empty() && !ends.contains(&node.id)).count()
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
