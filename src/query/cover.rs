//! The few stored pathways that explain a big network: a greedy set cover of its steps.

use std::collections::hash_map::Entry as Slot;

use foldhash::{HashMap, HashSet};
use roaring::RoaringBitmap;
use serde::{Deserialize, Serialize};

use super::genomes;
use super::hits::{Picker, share};
use super::matcher::Matcher;
use super::measure::Measure;
pub use super::profile::MissingStep;
use super::profile::{Profiler, step_name};
use super::scope::{Filter, Scope};
use super::subject::Subject;
use super::target::Target;
use crate::canon::FeatureKind;
use crate::error::{Error, Result, Warning};
use crate::model::Genome;
use crate::model::genome::Function;
use crate::monitor::Monitor;
use crate::store::{Entry, Snapshot, StepId};

/// How to cover a network.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct CoverOptions {
    top: usize,
    min_completeness: f64,
    filter: Filter,
    #[serde(skip)]
    monitor: Monitor,
}

impl Default for CoverOptions {
    fn default() -> Self {
        Self { top: 20, min_completeness: 0.5, filter: Filter::new(), monitor: Monitor::new() }
    }
}

impl CoverOptions {
    /// At most 20 pathways, each at least half present.
    pub fn new() -> Self {
        Self::default()
    }

    /// The most pathways to return.
    #[must_use]
    pub fn top(self, top: usize) -> Self {
        Self { top, ..self }
    }

    /// The least share of a pathway's steps that the query must have, from 0 to 1.
    #[must_use]
    pub fn min_completeness(self, min_completeness: f64) -> Self {
        Self { min_completeness, ..self }
    }

    /// Which pathways may explain the query.
    #[must_use]
    pub fn filter(self, filter: Filter) -> Self {
        Self { filter, ..self }
    }

    /// Watches, and can cancel, the work.
    #[must_use]
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self { monitor, ..self }
    }
}

/// The stored pathways that explain a network.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cover {
    /// The query, as `source:id` or as typed.
    pub query: String,
    /// How many steps, or EC numbers and orthologues, the query has.
    pub steps: usize,
    /// How many of them the pathways explain together.
    pub explained: usize,
    /// In the order chosen: each explains the most of what those before it left.
    pub pathways: Vec<CoverPathway>,
    /// The ids of the query's steps that none of them explains.
    pub unexplained: Vec<String>,
    /// What could not be read or resolved in the query.
    pub warnings: Vec<Warning>,
}

/// One pathway of a [`Cover`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CoverPathway {
    /// Its source.
    pub source: String,
    /// Its id in the source.
    pub id: String,
    /// Its name.
    pub name: String,
    /// Its organism, unless it is a reference pathway.
    pub organism: Option<String>,
    /// How many reactions it has.
    pub steps: usize,
    /// The share of them that the query has, by conversion or by enzyme. Spontaneous and unknown
    /// steps count neither way.
    pub completeness: f64,
    /// The ids of the query's steps that it is the first to explain.
    pub explains: Vec<String>,
    /// Its reactions that the query lacks.
    pub missing: Vec<MissingStep>,
    /// If the query is a genome, the ids of the reactions that no annotation could show.
    pub unknown: Vec<String>,
}

struct Candidate {
    entry: Entry,
    /// The query's steps that it has.
    explains: RoaringBitmap,
    steps: usize,
    completeness: f64,
    missing: Missing,
    unknown: Vec<String>,
}

enum Missing {
    /// Described only if the pathway is chosen.
    Stored(Vec<StepId>),
    Described(Vec<MissingStep>),
}

impl Candidate {
    /// Squaring prefers two whole pathways to one large one that is half there, or half unknown.
    fn gain(&self, explained: &RoaringBitmap) -> f64 {
        let known = share(self.steps - self.unknown.len(), self.steps);
        self.explains.difference_len(explained) as f64 * (self.completeness * known).powi(2)
    }

    fn missing(&self, store: &Snapshot) -> Result<Vec<MissingStep>> {
        let describe = |&step: &StepId| {
            let step = store.canonical_step(step)?;
            let (id, ec) = (step.step.id.clone(), step.enzymes.clone());
            Ok(MissingStep { id, name: step_name(&step), ec })
        };
        match &self.missing {
            Missing::Stored(steps) => steps.iter().map(describe).collect(),
            Missing::Described(steps) => Ok(steps.clone()),
        }
    }
}

pub(crate) fn cover(store: &Snapshot, target: &Target, options: &CoverOptions) -> Result<Cover> {
    if !(0.0..=1.0).contains(&options.min_completeness) {
        return Err(Error::option("the least completeness must lie between 0 and 1"));
    }
    let mut subject = Subject::resolve(store, target)?;
    let steps = subject.terms(store)?;
    let scope = Scope::new(store, &options.filter)?;
    let entries = related(store, &subject, &scope)?;
    let mut candidates = match genomes::functions(store, &subject)? {
        Some(functions) => {
            let entries = with_references(entries, scope.entries(store)?);
            by_functions(store, &mut subject, &functions, entries, options)?
        }
        None => by_steps(store, &Matcher::new(&steps, Measure::Weighted), entries, options)?,
    };
    let ids = |places: RoaringBitmap| {
        places.iter().map(|place| steps[place as usize].id.clone()).collect()
    };

    let (mut explained, mut pathways) = (RoaringBitmap::new(), Vec::new());
    while pathways.len() < options.top {
        options.monitor.check()?;
        candidates.retain(|candidate| !candidate.explains.is_subset(&explained));
        let gains = candidates.iter().map(|candidate| (candidate.gain(&explained), candidate));
        let best = gains.min_by(|a, b| {
            b.0.total_cmp(&a.0).then_with(|| a.1.entry.address().cmp(&b.1.entry.address()))
        });
        let Some((_, best)) = best else { break };
        pathways.push(CoverPathway {
            source: best.entry.source.clone(),
            id: best.entry.id.clone(),
            name: store.name(&best.entry)?,
            organism: best.entry.row.organism.clone(),
            steps: best.steps,
            completeness: best.completeness,
            explains: ids(&best.explains - &explained),
            missing: best.missing(store)?,
            unknown: best.unknown.clone(),
        });
        explained |= &best.explains;
    }
    let unexplained = ids((0..steps.len() as u32).collect::<RoaringBitmap>() - &explained);
    let (query, explained) = (subject.address(), explained.len() as usize);
    Ok(Cover {
        query,
        steps: steps.len(),
        explained,
        pathways,
        unexplained,
        warnings: subject.warnings,
    })
}

/// The first pathway of each list of steps that shares something with the query.
fn related(store: &Snapshot, subject: &Subject, scope: &Scope) -> Result<Vec<Entry>> {
    let picker =
        Picker { store, scope, query: subject.entry.as_ref(), distinct: false, tie_breaker: None };
    let mut graphs = RoaringBitmap::new();
    for feature in subject.graph(store)?.features {
        if feature.kind() != FeatureKind::Chemistry {
            graphs |= store.bitmap(feature)?;
        }
    }
    let (mut entries, mut seen) = (Vec::new(), HashSet::default());
    for graph in graphs {
        let members = picker.members(graph, usize::MAX)?.into_iter();
        entries.extend(members.filter(|entry| seen.insert(entry.row.body)));
    }
    Ok(entries)
}

/// Adds the reference pathways, since the index has neither the orthologues that catalyse their
/// steps nor the modules inside a module.
fn with_references(mut related: Vec<Entry>, all: Vec<Entry>) -> Vec<Entry> {
    related.extend(all.into_iter().filter(|entry| entry.row.organism.is_none()));
    related.sort_unstable_by(|a, b| a.address().cmp(&b.address()));
    related.dedup_by(|a, b| a.address() == b.address());
    related
}

/// The `entries`, which are sorted, that are complete enough in a genome with these functions, each
/// of which has the place of its step in the query.
fn by_functions(
    store: &Snapshot,
    subject: &mut Subject,
    functions: &[(Function, u32)],
    entries: Vec<Entry>,
    options: &CoverOptions,
) -> Result<Vec<Candidate>> {
    let mut genome = Genome::new(subject.address());
    genome.annotate("", functions.iter().map(|&(function, _)| function));
    let mut profiler =
        Profiler::of_entries(store, &entries, options.min_completeness, &options.monitor)?;
    let profile = profiler.judge(vec![genome])?;
    if !functions.is_empty() {
        subject.warnings.extend(profiler.warnings());
    }
    let (mut entries, mut candidates) = (entries.into_iter(), Vec::new());
    for genome in &profile.genomes {
        for (place, hit) in genome.placed_hits() {
            let Some(entry) =
                entries.find(|entry| entry.source == hit.source && entry.id == hit.id)
            else {
                break;
            };
            candidates.push(Candidate {
                entry,
                explains: genome
                    .annotations_behind(place)
                    .map(|at| functions[at as usize].1)
                    .collect(),
                steps: profile.pathways()[place].steps,
                completeness: hit.completeness,
                missing: Missing::Described(hit.missing.into_iter().cloned().collect()),
                unknown: hit.unknown.into_iter().map(str::to_owned).collect(),
            });
        }
    }
    Ok(candidates)
}

/// How one stored step stands to the query.
struct Comparison {
    reaction: u64,
    /// The query's steps that match it.
    matches: RoaringBitmap,
    /// Whether it is spontaneous, and so need not match.
    is_excused: bool,
}

/// The `entries` that have enough of their reactions among the query's.
fn by_steps(
    store: &Snapshot,
    matcher: &Matcher<'_>,
    entries: Vec<Entry>,
    options: &CoverOptions,
) -> Result<Vec<Candidate>> {
    let compare = |step: StepId| -> Result<Comparison> {
        let (terms, mut matches) = (store.step_terms(step)?, RoaringBitmap::new());
        matcher.each_match(&terms, |place, _| matches.extend([place as u32]));
        let is_excused = matches.is_empty() && store.canonical_step(step)?.step.spontaneous;
        Ok(Comparison { reaction: terms.reaction, matches, is_excused })
    };
    let (mut compared, mut candidates) = (HashMap::default(), Vec::new());
    let total = entries.len() as u64;
    for (done, entry) in (0..).zip(entries) {
        options.monitor.report("comparing", done, total)?;
        let mut explains = RoaringBitmap::new();
        let (mut reactions, mut present) = (HashSet::default(), HashSet::default());
        // The first step of each reaction that is not spontaneous, if the query lacks that step.
        let mut lacking = Vec::new();
        for &step in &store.body(entry.row.body)?.steps {
            let comparison = match compared.entry(step) {
                Slot::Occupied(known) => known.into_mut(),
                Slot::Vacant(unknown) => unknown.insert(compare(step)?),
            };
            let is_first = reactions.insert(comparison.reaction);
            if !comparison.matches.is_empty() {
                present.insert(comparison.reaction);
                explains |= &comparison.matches;
            } else if is_first && !comparison.is_excused {
                lacking.push((comparison.reaction, step));
            }
        }
        lacking.retain(|(reaction, _)| !present.contains(reaction));
        let completeness = share(present.len(), present.len() + lacking.len());
        if completeness >= options.min_completeness {
            let missing = Missing::Stored(lacking.into_iter().map(|(_, step)| step).collect());
            let (steps, unknown) = (reactions.len(), Vec::new());
            candidates.push(Candidate { entry, explains, steps, completeness, missing, unknown });
        }
    }
    Ok(candidates)
}
