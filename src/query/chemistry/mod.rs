//! Search by chemistry: the pathways whose steps make the query's changes, best of all in its order.
//!
//! The index bounds each graph by the likeness of its best step for each of the query's. Graphs are
//! then scored in the order of their bounds, until none that is left could reach the top.

mod likeness;
mod order;
mod reactions;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::hits::{Matched, Pick, Shared, StepMatch, share};
use super::measure::Measure;
use super::run::{Answer, Notes, Run};
use super::search::Route;
use crate::canon::{CanonicalStep, Feature, FeatureKind, StepTerms};
use crate::error::{Result, Warning};
use crate::store::{Row, Snapshot};
use likeness::{AlikeSteps, changes_of};
use order::{Counterpart, best_choice, predecessors};
use reactions::main_names;
pub(crate) use reactions::similar_reactions;
pub use reactions::{ReactionOptions, SimilarReaction, SimilarReactions};

/// What a step counts for that shares only its EC number with the query's.
const SAME_ENZYME: f64 = 0.9;
/// What an alike step counts for in place of one that the store has exactly.
const STAND_IN: f64 = 0.95;
/// More than a bound can be out by, as it is summed in another order than a score.
const ROUNDING: f64 = 1e-9;

/// How one step of the query finds its counterparts.
struct Wanted {
    /// The conversions and enzymes to match it by, the most telling first.
    exact: Vec<Feature>,
    /// `None` if it has no change.
    alike: Option<AlikeSteps>,
}

struct Query {
    steps: Vec<Arc<StepTerms>>,
    wanted: Vec<Wanted>,
    predecessors: Vec<Option<usize>>,
}

/// Ranks by the changes of all steps that have structures.
pub(super) fn answer(run: &Run<'_>, notes: &mut Notes) -> Result<Answer> {
    let steps = run.subject.steps(run.picker.store)?;
    let query = Query::new(run, &steps, &vec![true; steps.len()])?;
    if query.has_changes() {
        return rank(run, &query, notes);
    }
    let warning = Warning::new(format!(
        "no step of {} has two different structures to compare\n  give compounds as SMILES, or load a table of structures",
        run.subject.address()
    ));
    Ok(answer_of(Vec::new(), vec![warning]))
}

/// What `auto` answers if the query is a route with steps that the store lacks: those steps are matched
/// by their changes, and the others exactly where they can be. `None` if it has no such steps, or nothing is like them.
pub(super) fn answer_for_new_steps(
    run: &Run<'_>,
    terms: &[Arc<StepTerms>],
    notes: &mut Notes,
) -> Result<Option<Answer>> {
    /// A longer query is a map or a model, which nearly always has a few new steps.
    const LONGEST_ROUTE: usize = 30;
    let store = run.picker.store;
    if run.subject.entry.is_some() || terms.len() > LONGEST_ROUTE || store.totals.change_ids == 0 {
        return Ok(None);
    }
    let steps = run.subject.steps(store)?;
    let mut is_new = Vec::new();
    for (step, terms) in steps.iter().zip(terms) {
        let has_structures = step
            .pairs
            .iter()
            .any(|pair| pair.substrate.smiles.is_some() && pair.product.smiles.is_some());
        is_new.push(has_structures && !is_stored(run, terms)?);
    }
    if !is_new.contains(&true) {
        return Ok(None);
    }
    let query = Query::new(run, &steps, &is_new)?;
    let new = query.wanted.iter().filter(|wanted| wanted.exact.is_empty());
    let mut graphs = new.flat_map(|wanted| &wanted.alike).flat_map(|alike| alike.graphs.keys());
    if !graphs.any(|&graph| run.picker.scope.allows(graph)) {
        return Ok(None);
    }
    notes.reason("some steps match nothing exactly, so they are matched by what they change");
    rank(run, &query, notes).map(Some)
}

fn exact_features(step: &StepTerms) -> impl Iterator<Item = Feature> + '_ {
    step.features.iter().copied().take_while(|feature| feature.kind() <= FeatureKind::Enzyme)
}

/// Whether a pathway that may be a hit has the step's conversion or its enzyme.
fn is_stored(run: &Run<'_>, step: &StepTerms) -> Result<bool> {
    for feature in exact_features(step) {
        if run.picker.store.posting(feature)?.iter().any(|graph| run.picker.scope.allows(graph)) {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Query {
    /// The steps marked `by_change` are matched only so, if they make one.
    fn new(run: &Run<'_>, steps: &[Arc<CanonicalStep>], by_change: &[bool]) -> Result<Self> {
        let terms: Vec<Arc<StepTerms>> =
            steps.iter().map(|step| StepTerms::new(step).into()).collect();
        let mut wanted = Vec::new();
        for ((step, terms), &by_change) in steps.iter().zip(&terms).zip(by_change) {
            run.monitor.check()?;
            let changes = changes_of(step);
            let mut own = Wanted { exact: Vec::new(), alike: None };
            if !changes.is_empty() {
                own.alike = Some(AlikeSteps::find(run.picker.store, &changes)?);
            }
            if changes.is_empty() || !by_change {
                own.exact.extend(exact_features(terms));
            }
            wanted.push(own);
        }
        Ok(Self { predecessors: predecessors(&terms), steps: terms, wanted })
    }

    fn alike(&self) -> impl Iterator<Item = &AlikeSteps> {
        self.wanted.iter().flat_map(|wanted| &wanted.alike)
    }

    fn has_changes(&self) -> bool {
        self.alike().next().is_some()
    }

    /// The graphs that have a counterpart of some step, each with a bound on its score; the highest first.
    fn bounds(&self, store: &Snapshot) -> Result<Vec<(u32, f64)>> {
        let mut sums: HashMap<u32, f64> = HashMap::default();
        for wanted in &self.wanted {
            let mut best =
                wanted.alike.as_ref().map(|alike| alike.graphs.clone()).unwrap_or_default();
            for &feature in &wanted.exact {
                best.extend(store.posting(feature)?.iter().map(|graph| (graph, 1.0)));
            }
            for (graph, worth) in best {
                *sums.entry(graph).or_default() += worth;
            }
        }
        let mean = |(graph, sum): (u32, f64)| (graph, sum / self.steps.len() as f64 + ROUNDING);
        let mut bounds: Vec<(u32, f64)> = sums.into_iter().map(mean).collect();
        bounds.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
        Ok(bounds)
    }

    /// For each of the query's steps, the steps of a pathway that could stand for it.
    fn counterparts(&self, store: &Snapshot, row: &Row) -> Result<Vec<Vec<Counterpart>>> {
        let body = store.body(row.body)?;
        let mut all = Vec::new();
        for wanted in &self.wanted {
            let mut own = Vec::new();
            for (place, &id) in body.iter().enumerate() {
                if !wanted.exact.is_empty()
                    && let Some(exact) =
                        exact_counterpart(&wanted.exact, place, store.step_terms(id)?)
                {
                    own.push(exact);
                } else if let Some(alike) =
                    wanted.alike.as_ref().and_then(|alike| alike.steps.get(&id))
                {
                    let step = store.step_terms(id)?;
                    own.push(Counterpart {
                        place,
                        worth: alike.worth(&step)
                            * if wanted.exact.is_empty() { 1.0 } else { STAND_IN },
                        step,
                        shared: Shared::Chemistry,
                        likeness: Some(alike.likeness),
                        is_reversed: alike.is_reversed,
                    });
                }
            }
            all.push(own);
        }
        Ok(all)
    }

    fn matched(&self, store: &Snapshot, row: &Row) -> Result<Matched> {
        let (body, counterparts) = (store.body(row.body)?, self.counterparts(store, row)?);
        let (_, chosen) = best_choice(&counterparts, &self.predecessors);
        let (mut matches, mut places) = (Vec::new(), HashSet::default());
        for (own, counterpart) in self.steps.iter().zip(chosen) {
            let Some(counterpart) = counterpart else { continue };
            places.insert(counterpart.place);
            let step = store.canonical_step(body[counterpart.place])?;
            matches.push(StepMatch {
                likeness: counterpart.likeness,
                reversed: counterpart.is_reversed,
                enzymes: step.enzymes.clone(),
                conversion: Some(main_names(&step).map(|names| names.join(" + ")).join(" > ")),
                ..StepMatch::new(&own.id, &step.step.id, counterpart.shared)
            });
        }
        let query_coverage = share(matches.len(), self.steps.len());
        Ok(Matched { matches, query_coverage, hit_coverage: share(places.len(), body.len()) })
    }
}

fn exact_counterpart(
    features: &[Feature],
    place: usize,
    step: Arc<StepTerms>,
) -> Option<Counterpart> {
    let kind = features.iter().find(|feature| step.features.binary_search(feature).is_ok())?.kind();
    let (shared, worth) = match kind {
        FeatureKind::Term | FeatureKind::InnerTerm => (Shared::Term, 1.0),
        FeatureKind::Enzyme => (Shared::Enzyme, SAME_ENZYME),
        _ => (Shared::Conversion, 1.0),
    };
    let is_reversed = kind == FeatureKind::Conversion;
    Some(Counterpart { place, step, shared, likeness: None, is_reversed, worth })
}

fn rank(run: &Run<'_>, query: &Query, notes: &mut Notes) -> Result<Answer> {
    let store = run.picker.store;
    let bounds = query.bounds(store)?;
    notes.stage("look up changes");
    // The best so far, in order, each with its number of steps: of equal scores the shorter pathway is first.
    let mut best: Vec<(Pick, usize)> = Vec::new();
    let order = |a: &(Pick, usize), b: &(Pick, usize)| {
        let rest = (a.1, a.0.entry.address()).cmp(&(b.1, b.0.entry.address()));
        b.0.score.total_cmp(&a.0.score).then(rest)
    };
    let mut scored = 0;
    for &(graph, bound) in bounds.iter().filter(|(graph, _)| run.picker.scope.allows(*graph)) {
        if best.len() == run.top && best.last().is_none_or(|(last, _)| last.score > bound) {
            break;
        }
        run.monitor.check()?;
        scored += 1;
        let mut picks = score_members(run, query, graph)?;
        picks.sort_by(order);
        if run.picker.distinct {
            let pathways = picks.len();
            picks.truncate(1);
            picks.iter_mut().for_each(|(pick, _)| pick.pathways = pathways);
        }
        best.extend(picks.into_iter().filter(|(pick, _)| pick.score > 0.0));
        best.sort_by(order);
        best.truncate(run.top);
    }
    notes.stage("score");
    notes.note(|explanation| {
        explanation.features = query.alike().map(|alike| alike.work.0).sum();
        explanation.postings = query.alike().map(|alike| alike.work.1).sum();
        explanation.estimated_candidates = explanation.graphs;
        (explanation.candidates, explanation.scored) = (bounds.len(), scored);
    });
    let mut hits = Vec::new();
    for (pick, _) in best {
        let matched =
            if run.matches { query.matched(store, &pick.entry.row)? } else { Matched::default() };
        hits.push(pick.into_hit(store, matched)?);
    }
    notes.stage("match steps");
    Ok(answer_of(hits, Vec::new()))
}

/// Each pathway of a graph, with its score and its number of steps.
fn score_members(run: &Run<'_>, query: &Query, graph: u32) -> Result<Vec<(Pick, usize)>> {
    let store = run.picker.store;
    let (mut picks, mut by_body) = (Vec::new(), HashMap::default());
    for entry in run.picker.members(graph, usize::MAX)? {
        let body = entry.row.body;
        let (score, steps) = match by_body.get(&body) {
            Some(&known) => known,
            None => {
                let counterparts = query.counterparts(store, &entry.row)?;
                (best_choice(&counterparts, &query.predecessors).0, store.body(body)?.len())
            }
        };
        by_body.insert(body, (score, steps));
        picks.push((Pick { entry, graph, score, shares: None, pathways: 1 }, steps));
    }
    Ok(picks)
}

fn answer_of(hits: Vec<super::Hit>, warnings: Vec<Warning>) -> Answer {
    Answer { route: Route::Index, measure: Measure::Chemistry, exact: true, hits, warnings }
}
