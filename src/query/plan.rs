//! The planner: picks the cheapest route that gives a measure's answer, and runs it.

use std::sync::Arc;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::compound_names::unknown_compounds;
use super::gene_rank::with_genes;
use super::hits::{Hit, Matched, Matcher, Pick, Picker};
use super::measure::Measure;
use super::precompute::stored_row;
use super::rank::{Ranking, rank, shares};
use super::scope::{Filter, Scope};
use super::subject::Terms;
use super::target::{Subject, Target};
use super::{aligned, chemistry};
use crate::canon::{FeatureKind, Graph, StepTerms};
use crate::error::{ErrorKind, Result, Warning};
use crate::monitor::Monitor;
use crate::store::{Entry, Snapshot};

pub(super) const DEFAULT_SHORTLIST: usize = 50;

/// How to search.
///
/// ```
/// use pathdb::{Filter, Measure, SearchOptions};
///
/// let options = SearchOptions::new().by(Measure::Cosine).top(3).filter(Filter::new().source("kegg"));
/// ```
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SearchOptions {
    #[serde(rename = "by")]
    measure: Measure,
    top: usize,
    filter: Filter,
    distinct: bool,
    shortlist: usize,
    matches: bool,
    explain: bool,
    #[serde(skip)]
    monitor: Monitor,
}

impl Default for SearchOptions {
    fn default() -> Self {
        Self {
            measure: Measure::Auto,
            top: 10,
            filter: Filter::new(),
            distinct: false,
            shortlist: DEFAULT_SHORTLIST,
            matches: true,
            explain: false,
            monitor: Monitor::new(),
        }
    }
}

impl SearchOptions {
    /// The ten best hits by [`Measure::Auto`] in the whole store.
    pub fn new() -> Self {
        Self::default()
    }

    /// The measure to rank by.
    #[must_use]
    pub fn by(self, measure: Measure) -> Self {
        Self { measure, ..self }
    }

    /// The most hits to return.
    #[must_use]
    pub fn top(self, top: usize) -> Self {
        Self { top, ..self }
    }

    /// Which pathways may be hits.
    #[must_use]
    pub fn filter(self, filter: Filter) -> Self {
        Self { filter, ..self }
    }

    /// Folds pathways with identical graphs into one hit.
    #[must_use]
    pub fn distinct(self, distinct: bool) -> Self {
        Self { distinct, ..self }
    }

    /// How many graphs the index picks for alignment; 50 by default, and `usize::MAX` for all.
    #[must_use]
    pub fn shortlist(self, shortlist: usize) -> Self {
        Self { shortlist, ..self }
    }

    /// Whether to say which steps matched, as it does by default. Without, coverages are 0.
    #[must_use]
    pub fn matches(self, matches: bool) -> Self {
        Self { matches, ..self }
    }

    /// Adds counts and times to the plan.
    #[must_use]
    pub fn explain(self, explain: bool) -> Self {
        Self { explain, ..self }
    }

    /// Watches, and can cancel, a search that aligns.
    #[must_use]
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self { monitor, ..self }
    }
}

/// The answer to a search.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Search {
    /// The query, as `source:id` or as typed.
    pub query: String,
    /// The query's name.
    pub query_name: String,
    /// How the answer was found.
    pub plan: Plan,
    /// The best first; ties in order of source, then id.
    pub hits: Vec<Hit>,
    /// What could not be read or resolved in the query.
    pub warnings: Vec<Warning>,
}

/// How a search was answered.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// The route taken.
    pub route: Route,
    /// The measure of the scores; never `Auto`.
    pub measure: Measure,
    /// Whether scoring every pathway would give the same hits. A shortlist may miss some.
    pub exact: bool,
    /// Present if [`SearchOptions::explain`] asked for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explanation: Option<Explanation>,
}

/// A way to answer a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Route {
    /// Read from a fresh similarity table.
    Table,
    /// Summed over the postings.
    Index,
    /// Connected components, for the graphs whose shared terms could reach the top.
    Components,
    /// A shortlist from the index, aligned.
    Alignment,
}

impl std::fmt::Display for Route {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Table => "table",
            Self::Index => "index",
            Self::Components => "components",
            Self::Alignment => "alignment",
        })
    }
}

/// Why a route was taken, and what it cost.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The planner's decisions, in order.
    pub reasons: Vec<String>,
    /// The distinct graphs in the store.
    pub graphs: u64,
    /// The terms or features of the query that were looked up.
    pub features: usize,
    /// The entries of their postings.
    pub postings: u64,
    /// The most candidates that postings of those lengths could give.
    pub estimated_candidates: u64,
    /// The graphs that shared something with the query.
    pub candidates: usize,
    /// Those that no bound ruled out, and that were scored.
    pub scored: usize,
    /// The alignments made.
    pub aligned: usize,
    /// The time of each stage.
    pub stages: Vec<Stage>,
}

/// One stage of a search.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stage {
    /// What it did.
    pub name: String,
    /// How long it took.
    pub seconds: f64,
}

/// Takes notes for an [`Explanation`], if one was asked for.
pub(super) struct Notes(Option<(Explanation, Instant)>);

impl Notes {
    pub fn none() -> Self {
        Self(None)
    }

    pub fn note(&mut self, change: impl FnOnce(&mut Explanation)) {
        if let Some((explanation, _)) = &mut self.0 {
            change(explanation);
        }
    }

    pub fn reason(&mut self, reason: &str) {
        self.note(|explanation| explanation.reasons.push(reason.to_owned()));
    }

    /// Counts what a ranking went through. The counting is left out of the next stage's time.
    pub fn work(&mut self, ranking: &Ranking) {
        let Some((notes, since)) = &mut self.0 else { return };
        let start = Instant::now();
        let postings = ranking.postings.iter().map(|posting| posting.len).sum();
        let mut holders = foldhash::HashMap::<u32, u64>::default();
        for posting in &ranking.postings {
            posting
                .bands
                .iter()
                .zip(&posting.masks)
                .for_each(|(&band, mask)| *holders.entry(band).or_default() |= mask);
        }
        (notes.features, notes.postings) = (ranking.postings.len(), postings);
        notes.estimated_candidates = notes.graphs.min(postings);
        notes.candidates = holders.values().map(|mask| mask.count_ones() as usize).sum();
        notes.scored = ranking.scored;
        *since += start.elapsed();
    }

    /// Ends a stage.
    pub fn stage(&mut self, name: &str) {
        if let Some((explanation, since)) = &mut self.0 {
            let seconds = std::mem::replace(since, Instant::now()).elapsed().as_secs_f64();
            explanation.stages.push(Stage { name: name.to_owned(), seconds });
        }
    }
}

/// A search under way.
pub(super) struct Run<'a> {
    pub picker: Picker<'a>,
    pub subject: &'a Subject,
    pub graph: &'a Graph,
    pub top: usize,
    pub shortlist: usize,
    pub matches: bool,
    pub monitor: &'a Monitor,
}

pub(super) struct Answer {
    pub route: Route,
    pub measure: Measure,
    pub exact: bool,
    pub hits: Vec<Hit>,
    pub warnings: Vec<Warning>,
}

pub(crate) fn search(store: &Snapshot, target: &Target, options: &SearchOptions) -> Result<Search> {
    let blank = || Explanation { graphs: store.totals.graphs, ..Explanation::default() };
    let mut notes = Notes(options.explain.then(|| (blank(), Instant::now())));
    options.monitor.check()?;
    let subject = Subject::resolve(store, target)?;
    let scope = Scope::new(store, &options.filter)?;
    let steps = subject.terms(store)?;
    let by_terms = matches!(options.measure, Measure::Cosine | Measure::Mcs);
    let graph = match subject.stored_graph(store)? {
        Some(graph) => graph,
        None => Arc::new(Graph::new(steps.iter().map(|step| &**step))),
    };
    notes.stage("resolve");

    let is_auto = options.measure == Measure::Auto;
    let tie_breaker = is_auto.then_some(&*graph);
    let picker = Picker {
        store,
        scope: &scope,
        query: subject.entry.as_ref(),
        distinct: options.distinct,
        tie_breaker,
    };
    let SearchOptions { top, shortlist, matches, ref monitor, .. } = *options;
    let run = Run { picker, subject: &subject, graph: &graph, top, shortlist, matches, monitor };
    let answer = match options.measure {
        Measure::Auto => by_best_measure(&run, &steps, &mut notes)?,
        Measure::Chemistry => chemistry::answer(&run, &mut notes)?,
        measure @ (Measure::Align | Measure::Overlap) => {
            aligned::answer(&run, measure, &mut notes)?
        }
        measure => from_index(&run, measure, &steps, &mut notes)?,
    };

    let Answer { route, measure, exact, hits, mut warnings } = answer;
    warnings.extend(unknown_compounds(store, &subject.unstored_compounds())?);
    if graph.features.is_empty() || (by_terms && graph.terms.is_empty()) {
        let lacks =
            if by_terms { "no terms, which cosine and mcs need" } else { "nothing to compare" };
        warnings.push(Warning::new(format!("{} has {lacks}", subject.address())));
    }
    let plan =
        Plan { route, measure, exact, explanation: notes.0.map(|(explanation, _)| explanation) };
    let query = subject.address();
    Ok(Search {
        query,
        query_name: subject.head.name,
        plan,
        hits,
        warnings: [subject.warnings, warnings].concat(),
    })
}

/// The answer of [`Measure::Auto`].
fn by_best_measure(run: &Run<'_>, steps: &Terms, notes: &mut Notes) -> Result<Answer> {
    if let Some(answer) = chemistry::answer_for_new_steps(run, steps, notes)? {
        return Ok(answer);
    }
    let answer = from_index(run, Measure::Weighted, steps, notes)?;
    if run.top > 0 && is_worth_aligning(run, steps, answer.hits.first())? {
        notes.reason("the index found no close hit, so the shortlist is aligned");
        match aligned::answer(run, Measure::Align, notes) {
            Ok(aligned) if !aligned.hits.is_empty() => return Ok(aligned),
            Err(error) if error.kind() != ErrorKind::TooLarge => return Err(error),
            _ => notes.reason("alignment found nothing, so the index's hits stand"),
        }
    }
    Ok(answer)
}

fn from_index(run: &Run<'_>, measure: Measure, steps: &Terms, notes: &mut Notes) -> Result<Answer> {
    let store = run.picker.store;
    let (route, mut picks, length) = match from_table(run, measure, notes)? {
        Some((picks, length)) => (Route::Table, picks, length),
        None => {
            // One graph more, since the query's own may have no other pathway.
            let ranking =
                rank(store, run.graph, measure, run.picker.scope, run.top.saturating_add(1))?;
            notes.stage("score");
            notes.work(&ranking);
            let route = if measure == Measure::Mcs { Route::Components } else { Route::Index };
            (route, run.picker.pick(&ranking.graphs, run.top)?, ranking.length.into())
        }
    };
    for pick in &mut picks {
        pick.shares = Some(shares(store, measure, length, pick.graph, pick.score)?);
    }
    notes.stage("pick");
    let genes = (measure == Measure::Weighted).then(|| run.subject.genes(store)).transpose()?;
    let genes = genes.filter(|genes| !genes.0.is_empty());
    if let Some(genes) = &genes {
        picks = with_genes(&run.picker, run.graph, genes, picks, run.top)?;
        notes.stage("score genes");
    }

    let has_genes = genes.is_some() && run.matches;
    let steps = if has_genes { &run.subject.acting_terms(store, steps)? } else { steps };
    let matcher = run.matches.then(|| Matcher::new(steps, measure));
    let hits = picks.into_iter().map(|pick| {
        let matched = match &matcher {
            Some(matcher) if has_genes => matcher.matched(&store.acting_terms(&pick.entry.row)?),
            Some(matcher) => matcher.matched(&store.body_terms(pick.entry.row.body)?),
            None => Matched::default(),
        };
        pick.into_hit(store, matched)
    });
    let hits = hits.collect::<Result<_>>()?;
    notes.stage("match steps");
    Ok(Answer { route, measure, exact: true, hits, warnings: Vec::new() })
}

/// The hits from a fresh table, if the query is stored and its row holds enough that pass the filter;
/// and the query's squared length.
fn from_table(
    run: &Run<'_>,
    measure: Measure,
    notes: &mut Notes,
) -> Result<Option<(Vec<Pick>, u64)>> {
    let Some(entry) = &run.subject.entry else {
        notes.reason("the query is not stored, so no table can hold it");
        return Ok(None);
    };
    let Some(mut row) = stored_row(run.picker.store, measure, &entry.row)? else {
        notes.reason("there is no fresh table for this measure");
        return Ok(None);
    };
    row.neighbours.retain(|&(graph, _)| run.picker.scope.allows(graph));
    let picks = run.picker.pick(&row.neighbours, run.top)?;
    let is_covered = row.is_complete || picks.len() == run.top;
    notes.reason(if is_covered {
        "a fresh table covers the query"
    } else {
        "the table holds too few hits for this query"
    });
    let size = run.picker.store.size(run.picker.store.graph_of(entry.row.body)?.0)?;
    let length = if measure == Measure::Weighted { size.weight } else { size.terms.into() };
    Ok(is_covered.then_some((picks, length)))
}

/// Whether the query has chemistry that an aligner could recognise, and none of the nearest graphs shares
/// a step with it. How many hits were asked for makes no difference.
fn is_worth_aligning(run: &Run<'_>, steps: &[Arc<StepTerms>], best: Option<&Hit>) -> Result<bool> {
    const NEAREST: usize = 10;
    let count = |kind| run.graph.features.iter().filter(|feature| feature.kind() == kind).count();
    if best.is_some_and(|best| !best.matches.is_empty())
        || count(FeatureKind::Conversion) == 0
        || count(FeatureKind::Protein) > count(FeatureKind::Compound)
    {
        return Ok(false);
    }
    let (store, matcher) = (run.picker.store, Matcher::new(steps, Measure::Weighted));
    let shares_a_step = |entry: &Entry| -> Result<bool> {
        Ok(!matcher.matched(&store.body_terms(entry.row.body)?).matches.is_empty())
    };
    // The best hit mostly settles it, which spares a second ranking.
    if let Some(best) = best.filter(|_| !run.matches)
        && let Some(entry) = store.entry(&best.source, &best.id)?
        && shares_a_step(&entry)?
    {
        return Ok(false);
    }
    for (graph, _) in rank(store, run.graph, Measure::Weighted, run.picker.scope, NEAREST)?.graphs {
        for entry in run.picker.members(graph, 1)? {
            if shares_a_step(&entry)? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}
