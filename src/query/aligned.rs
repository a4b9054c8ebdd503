//! The alignment route: the index makes a shortlist, and its pathways are aligned in parallel.

use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::hits::{Matched, Pick, Picker, Shared, StepMatch, share};
use super::measure::Measure;
use super::rank::rank;
use super::run::{Answer, Notes, Run};
use super::search::Route;
use super::tables::stored_row;
use crate::align::pathways::{AlignOptions, Alignment, align};
use crate::canon::CanonicalPathway;
use crate::error::{ErrorKind, Result, Warning};
use crate::monitor::Monitor;
use crate::store::{Entry, Row, Snapshot};

pub(super) fn options(measure: Measure, monitor: &Monitor) -> AlignOptions {
    let options = AlignOptions::new().monitor(monitor.silent());
    let options = if measure == Measure::Overlap { options.ignore_currency(true) } else { options };
    measure.aligner().into_iter().fold(options, AlignOptions::method)
}

pub(super) fn align_with(
    store: &Snapshot,
    query: &CanonicalPathway,
    row: &Row,
    options: &AlignOptions,
) -> Result<Alignment> {
    let other =
        CanonicalPathway { steps: store.canonical_steps(row)?, ..CanonicalPathway::default() };
    align(query, &other, options)
}

/// The pathways to align, and whether they are all that pass the filter.
pub(super) fn shortlist(run: &Run<'_>, notes: &mut Notes) -> Result<(Vec<Entry>, bool)> {
    let Picker { store, scope, query, .. } = run.picker;
    let in_scope = scope.graphs().map_or(store.totals.graphs, |graphs| graphs.len);
    let length = run.shortlist.max(run.top);
    if in_scope <= length as u64 {
        let mut entries = scope.entries(store)?;
        entries.retain(|entry| query.is_none_or(|query| query.address() != entry.address()));
        return Ok((entries, true));
    }
    let ranking = rank(store, run.graph, Measure::Weighted, scope, length + 1)?;
    notes.work(&ranking);
    // Ties at the end of the list are settled by source and id, like any others.
    let mut graphs = Vec::new();
    for &(graph, score) in &ranking.graphs {
        let members =
            run.picker.members(graph, if run.picker.distinct { usize::MAX } else { run.top })?;
        graphs.extend((!members.is_empty()).then_some((score, members)));
    }
    graphs
        .sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1[0].address().cmp(&b.1[0].address())));
    Ok((graphs.into_iter().take(length).flat_map(|(_, members)| members).collect(), false))
}

pub(super) fn answer(run: &Run<'_>, measure: Measure, notes: &mut Notes) -> Result<Answer> {
    let store = run.picker.store;
    let (entries, mut exact) = shortlist(run, notes)?;
    notes.stage("shortlist");
    let query = run.subject.canonical(store)?;
    let options = options(measure, run.monitor);

    let row = run
        .subject
        .entry
        .as_ref()
        .map(|entry| stored_row(store, measure, &entry.row))
        .transpose()?
        .flatten();
    let mut scores: HashMap<u32, f64> =
        row.iter().flat_map(|row| &row.neighbours).copied().collect();
    let mut seen = HashSet::default();
    let unknown: Vec<&Entry> = entries
        .iter()
        .filter(|e| !scores.contains_key(&e.row.content()) && seen.insert(e.row.content()))
        .collect();
    let route = if row.is_some() && unknown.is_empty() { Route::Table } else { Route::Alignment };
    let done = AtomicU64::new(0);
    let outcomes = unknown.par_iter().map(|entry| {
        run.monitor.report(
            "aligning",
            done.fetch_add(1, Ordering::Relaxed),
            unknown.len() as u64,
        )?;
        Ok(align_with(store, &query, &entry.row, &options)?.score)
    });
    let mut warnings = Vec::new();
    for (entry, outcome) in unknown.iter().zip(outcomes.collect::<Vec<Result<f64>>>()) {
        match outcome {
            Ok(score) => drop(scores.insert(entry.row.content(), score)),
            Err(error)
                if error.kind() == ErrorKind::TooLarge
                    && (unknown.len() > 1 || !scores.is_empty()) =>
            {
                warnings.push(Warning::new(format!(
                    "{}:{} was not aligned: {error}",
                    entry.source, entry.id
                )));
                exact = false;
            }
            Err(error) => return Err(error),
        }
    }
    notes.note(|explanation| explanation.aligned = unknown.len());
    notes.reason(if route == Route::Table {
        "a fresh table holds the shortlist's scores"
    } else {
        "the measure needs alignments"
    });
    notes.stage("align");

    let mut picks = Vec::new();
    for entry in entries {
        if let Some(&score) = scores.get(&entry.row.content()).filter(|&&score| score > 0.0) {
            let (graph, shares) =
                (store.graph_of(entry.row.body)?.0, (!run.matches).then_some([score; 2]));
            picks.push(Pick { entry, graph, score, shares, pathways: 1 });
        }
    }
    picks.sort_by(|a, b| {
        b.score.total_cmp(&a.score).then_with(|| a.entry.address().cmp(&b.entry.address()))
    });
    if run.picker.distinct {
        picks = fold(picks);
    }
    picks.truncate(run.top);
    let hits = picks.into_par_iter().map(|pick| {
        let alignment = run
            .matches
            .then(|| align_with(store, &query, &pick.entry.row, &options))
            .transpose()?;
        pick.into_hit(store, alignment.map(matched).unwrap_or_default())
    });
    let hits = hits.collect::<Result<_>>()?;
    notes.stage("match steps");
    Ok(Answer { route, measure, exact, hits, warnings })
}

/// Lets the first pathway of each graph stand for the rest.
fn fold(picks: Vec<Pick>) -> Vec<Pick> {
    let (mut folded, mut places): (Vec<Pick>, _) = (Vec::new(), HashMap::default());
    for pick in picks {
        let place = *places.entry(pick.graph).or_insert(folded.len());
        match folded.get_mut(place) {
            Some(first) => first.pathways += 1,
            None => folded.push(pick),
        }
    }
    folded
}

fn matched(alignment: Alignment) -> Matched {
    let pairs = alignment
        .mappings
        .iter()
        .flat_map(|m| m.left.iter().flat_map(|a| m.right.iter().map(move |b| (a, b))));
    Matched {
        matches: pairs.map(|(a, b)| StepMatch::new(a, b, Shared::Alignment)).collect(),
        query_coverage: share(alignment.left.covered, alignment.left.steps),
        hit_coverage: share(alignment.right.covered, alignment.right.steps),
    }
}
