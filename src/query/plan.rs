//! The planner: picks the cheapest route that gives a measure's answer, and runs it.

use std::sync::Arc;

use super::compound_names::unknown_compounds;
use super::gene_rank::with_genes;
use super::hits::{Hit, Matched, Pick, Picker};
use super::matcher::Matcher;
use super::measure::Measure;
use super::rank::{rank, shares};
use super::run::{Answer, Notes, Run};
use super::scope::Scope;
use super::search::{Plan, Route, Search, SearchOptions};
use super::subject::{Subject, Terms};
use super::tables::stored_row;
use super::target::Target;
use super::{aligned, chemistry};
use crate::canon::{FeatureKind, Graph};
use crate::error::{ErrorKind, Result, Warning};
use crate::store::Snapshot;

pub(crate) fn search(store: &Snapshot, target: &Target, options: &SearchOptions) -> Result<Search> {
    let mut notes =
        if options.explain { Notes::wanted(store.totals.graphs) } else { Notes::none() };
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
    let plan = Plan { route, measure, exact, explanation: notes.finish() };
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
    let mut matcher = run.matches.then(|| Matcher::new(steps, measure));
    // Hits that tie are mostly one pathway in several organisms.
    let (mut hits, mut last) = (Vec::with_capacity(picks.len()), None);
    for pick in picks {
        let row = &pick.entry.row;
        let content = Some(if has_genes { row.content() } else { row.body.0 });
        let is_repeat = std::mem::replace(&mut last, content) == content;
        let matched = match (&mut matcher, hits.last().filter(|_| is_repeat)) {
            (None, _) => Matched::default(),
            (_, Some(hit)) => Matched::of(hit),
            (Some(matcher), _) if has_genes => matcher.matched(&store.acting_terms(row)?),
            (Some(matcher), _) => matcher.matched(&store.body_terms(row.body)?),
        };
        hits.push(pick.into_hit(store, matched)?);
    }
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
fn is_worth_aligning(run: &Run<'_>, steps: &Terms, best: Option<&Hit>) -> Result<bool> {
    const NEAREST: usize = 10;
    let count = |kind| run.graph.features.iter().filter(|feature| feature.kind() == kind).count();
    if best.is_some_and(|best| !best.matches.is_empty())
        || count(FeatureKind::Conversion) == 0
        || count(FeatureKind::Protein) > count(FeatureKind::Compound)
    {
        return Ok(false);
    }
    // The best hit mostly settles it. If its steps were not asked for, they are matched just as if they were.
    let store = run.picker.store;
    if let Some(best) = best.filter(|_| !run.matches)
        && let Some(entry) = store.entry(&best.source, &best.id)?
    {
        let (ours, theirs) = match run.subject.genes(store)?.0.is_empty() {
            true => (steps.clone(), store.body_terms(entry.row.body)?),
            false => (run.subject.acting_terms(store, steps)?, store.acting_terms(&entry.row)?),
        };
        if !Matcher::new(&ours, Measure::Weighted).matched(&theirs).matches.is_empty() {
            return Ok(false);
        }
    }
    let mut matcher = Matcher::new(steps, Measure::Weighted);
    for (graph, _) in rank(store, run.graph, Measure::Weighted, run.picker.scope, NEAREST)?.graphs {
        for entry in run.picker.members(graph, 1)? {
            if !matcher.matched(&store.body_terms(entry.row.body)?).matches.is_empty() {
                return Ok(false);
            }
        }
    }
    Ok(true)
}
