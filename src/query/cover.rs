//! The few stored pathways that explain a big network: a greedy set cover of its steps.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use roaring::RoaringBitmap;
use serde::Serialize;

use super::hits::{Matcher, Picker, share};
use super::measure::Measure;
use super::scope::{Filter, Scope};
use super::target::{Subject, Target};
use crate::canon::FeatureKind;
use crate::error::{Error, Result, Warning};
use crate::model::EcNumber;
use crate::monitor::Monitor;
use crate::store::{Entry, Snapshot, StepId};

/// How to cover a network.
#[derive(Clone, Debug)]
pub struct CoverOptions {
    top: usize,
    min_completeness: f64,
    filter: Filter,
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
    /// How many steps, or EC numbers, the query has.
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
    /// The share of them that the query has, by conversion or by EC number.
    pub completeness: f64,
    /// The ids of the query's steps that it is the first to explain.
    pub explains: Vec<String>,
    /// Its reactions that the query lacks.
    pub missing: Vec<MissingStep>,
}

/// A step that a pathway has and the query lacks.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct MissingStep {
    /// The step's id.
    pub id: String,
    /// Its name, or else what it converts.
    pub name: String,
    /// Its EC numbers.
    pub ec: Vec<EcNumber>,
}

struct Candidate {
    entry: Entry,
    /// The query's steps that it has.
    explains: RoaringBitmap,
    steps: usize,
    missing: Vec<StepId>,
}

impl Candidate {
    fn completeness(&self) -> f64 {
        share(self.steps - self.missing.len(), self.steps)
    }

    /// Squaring prefers two whole pathways to one large one that is half there.
    fn gain(&self, explained: &RoaringBitmap) -> f64 {
        self.explains.difference_len(explained) as f64 * self.completeness().powi(2)
    }
}

pub(crate) fn cover(store: &Snapshot, target: &Target, options: &CoverOptions) -> Result<Cover> {
    if !(0.0..=1.0).contains(&options.min_completeness) {
        return Err(Error::option("the least completeness must lie between 0 and 1"));
    }
    let subject = Subject::resolve(store, target)?;
    let steps = subject.terms(store)?;
    let mut candidates =
        candidates(store, &subject, &Matcher::new(&steps, Measure::Weighted), options)?;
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
            completeness: best.completeness(),
            explains: ids(&best.explains - &explained),
            missing: best
                .missing
                .iter()
                .map(|&step| missing(store, step))
                .collect::<Result<_>>()?,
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

/// The first pathway of each list of steps that shares a step with the query and is complete enough.
fn candidates(
    store: &Snapshot,
    subject: &Subject,
    matcher: &Matcher<'_>,
    options: &CoverOptions,
) -> Result<Vec<Candidate>> {
    let scope = Scope::new(store, &options.filter)?;
    let picker = Picker {
        store,
        scope: &scope,
        query: subject.entry.as_ref(),
        distinct: false,
        tie_breaker: None,
    };
    let mut graphs = RoaringBitmap::new();
    for feature in
        subject.graph(store)?.features.into_iter().filter(|f| f.kind() != FeatureKind::Chemistry)
    {
        graphs |= store.bitmap(feature)?;
    }
    let mut shared: HashMap<StepId, (u64, RoaringBitmap)> = HashMap::default();
    let mut candidates = Vec::new();
    let (mut entries, mut seen) = (Vec::new(), HashSet::default());
    for graph in graphs {
        entries.extend(
            picker
                .members(graph, usize::MAX)?
                .into_iter()
                .filter(|entry| seen.insert(entry.row.body)),
        );
    }
    for (done, entry) in (0..).zip(entries) {
        options.monitor.report("comparing", done, seen.len() as u64)?;
        let mut explains = RoaringBitmap::new();
        // For each reaction, its first step, and whether the query has any of its steps.
        let mut reactions: BTreeMap<u64, (usize, StepId, bool)> = BTreeMap::new();
        for (place, &step) in store.body(entry.row.body)?.iter().enumerate() {
            let (reaction, matches) = match shared.entry(step) {
                std::collections::hash_map::Entry::Occupied(known) => known.into_mut(),
                std::collections::hash_map::Entry::Vacant(unknown) => {
                    let (terms, mut matches) = (store.step_terms(step)?, RoaringBitmap::new());
                    matcher.each_match(&terms, |place, _| matches.extend([place as u32]));
                    unknown.insert((terms.reaction, matches))
                }
            };
            reactions.entry(*reaction).or_insert((place, step, false)).2 |= !matches.is_empty();
            explains |= &*matches;
        }
        let mut missing: Vec<_> =
            reactions.values().filter(|(.., is_present)| !is_present).collect();
        missing.sort_unstable();
        let missing = missing.into_iter().map(|&(_, step, _)| step).collect();
        let candidate = Candidate { entry, explains, steps: reactions.len(), missing };
        candidates
            .extend((candidate.completeness() >= options.min_completeness).then_some(candidate));
    }
    Ok(candidates)
}

fn missing(store: &Snapshot, step: StepId) -> Result<MissingStep> {
    let step = store.canonical_step(step)?;
    let name = match step.pairs.first() {
        Some(pair) if step.step.name.is_empty() => {
            format!("{} → {}", pair.substrate.entity.name, pair.product.entity.name)
        }
        _ => step.step.name.clone(),
    };
    Ok(MissingStep { id: step.step.id.clone(), name, ec: step.enzymes.clone() })
}
