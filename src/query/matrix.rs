//! Pathways, or whole organisms, each against each.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::HashMap;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::aligned;
use super::all_pairs::AllPairs;
use super::measure::{Components, Measure, mcs};
use super::scope::{Filter, Scope};
use super::subject::Subject;
use super::target::{Target, resolve_together};
use super::tree::Tree;
use crate::align::pathways::align;
use crate::canon::{Feature, Graph};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::model::Pathway;
use crate::monitor::Monitor;
use crate::store::{Entry, Snapshot, organism_key};

/// The most scores in one matrix: 800 MB.
const MOST_CELLS: usize = 100_000_000;

/// How to fill a matrix.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct MatrixOptions {
    #[serde(rename = "by")]
    measure: Measure,
    #[serde(skip)]
    monitor: Monitor,
}

impl MatrixOptions {
    /// Scores by [`Measure::Weighted`].
    pub fn new() -> Self {
        Self::default()
    }

    /// The measure.
    #[must_use]
    pub fn by(self, measure: Measure) -> Self {
        Self { measure, ..self }
    }

    /// Watches, and can cancel, the work.
    #[must_use]
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self { monitor, ..self }
    }
}

/// The scores of some pathways or organisms against others.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Matrix {
    /// The measure of the scores; never `Auto`.
    pub measure: Measure,
    /// What each row stands for.
    pub rows: Vec<MatrixItem>,
    /// What each column stands for.
    pub columns: Vec<MatrixItem>,
    /// `scores[row][column]`, with the row as the query.
    pub scores: Vec<Vec<f64>>,
    /// What could not be read or resolved.
    #[serde(skip_deserializing)]
    pub warnings: Vec<Warning>,
}

/// A row or a column of a [`Matrix`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MatrixItem {
    /// `source:id`, or an organism as its pathways name it.
    pub id: String,
    /// Its name, for people.
    pub name: String,
    /// A pathway's organism.
    pub organism: Option<String>,
}

impl Matrix {
    /// The neighbour-joining tree of a square matrix, on the distance 1 − score.
    pub fn tree(&self) -> Result<Tree> {
        let count = self.rows.len();
        let is_square =
            self.scores.len() == count && self.scores.iter().all(|row| row.len() == count);
        if self.rows != self.columns || !is_square || count < 2 {
            return Err(Error::option(
                "a tree needs at least two pathways or organisms, each scored against each",
            ));
        }
        let distance =
            |a: usize, b: usize| 1.0 - f64::midpoint(self.scores[a][b], self.scores[b][a]);
        Ok(Tree::join(self.rows.iter().map(|item| item.id.clone()).collect(), distance))
    }
}

/// Scores `rows` against `columns`, or against each other.
pub(crate) fn matrix(
    store: &Snapshot,
    rows: &[Target],
    columns: Option<&[Target]>,
    options: &MatrixOptions,
) -> Result<Matrix> {
    check_size(rows.len(), columns.unwrap_or(rows).len())?;
    let targets: Vec<&Target> = rows.iter().chain(columns.unwrap_or_default()).collect();
    let subjects = resolve_together(store, &targets, None)?;
    fill(store, &subjects, rows.len(), if columns.is_some() { rows.len() } else { 0 }, options)
}

/// Scores each organism's pathways, merged, against each other's.
pub(crate) fn organism_matrix(
    store: &Snapshot,
    filter: &Filter,
    options: &MatrixOptions,
) -> Result<Matrix> {
    let mut organisms: BTreeMap<String, Vec<Entry>> = BTreeMap::new();
    let mut unplaced = 0;
    for entry in Scope::new(store, filter)?.entries(store)? {
        match entry.row.organism.as_deref().map(organism_key) {
            Some(key) => organisms.entry(key).or_default().push(entry),
            None => unplaced += 1,
        }
    }
    check_size(organisms.len(), organisms.len())?;
    let names: HashMap<String, String> = store.names_in("kegg.organism")?.into_iter().collect();
    let subjects = organisms.values().map(|entries| {
        let id = entries[0].row.organism.clone().unwrap_or_default();
        let name = names.get(&id).unwrap_or(&id).clone();
        Subject::merged(Pathway { name, ..Pathway::new("", id) }, entries)
    });
    let subjects = subjects.collect::<Vec<_>>();
    let mut matrix = fill(store, &subjects, subjects.len(), 0, options)?;
    if unplaced > 0 {
        matrix
            .warnings
            .push(Warning::new(format!("{unplaced} pathways name no organism, and were left out")));
    }
    Ok(matrix)
}

fn check_size(rows: usize, columns: usize) -> Result<()> {
    if rows.saturating_mul(columns) > MOST_CELLS {
        let cause = format!("a matrix of {rows} by {columns} has more than {MOST_CELLS} scores");
        return Err(Error::new(ErrorKind::TooLarge, cause)
            .with_hint("narrow it with the `source` option or the `organism` option"));
    }
    Ok(())
}

/// The rows are `subjects[..rows]`, and the columns `subjects[first_column..]`.
fn fill(
    store: &Snapshot,
    subjects: &[Subject],
    rows: usize,
    first_column: usize,
    options: &MatrixOptions,
) -> Result<Matrix> {
    let measure = options.measure.pairwise()?;
    let done = AtomicU64::new(0);
    let begin_row =
        || options.monitor.report("comparing", done.fetch_add(1, Ordering::Relaxed), rows as u64);
    let scores = if measure.aligner().is_some() {
        let resolve =
            |subject: &Subject| options.monitor.check().and_then(|()| subject.canonical(store));
        let pathways = subjects.iter().map(resolve).collect::<Result<Vec<_>>>()?;
        let aligning = aligned::options(measure, &options.monitor);
        let row = |a| -> Result<Vec<f64>> {
            begin_row()?;
            pathways[first_column..].par_iter().map(|b| Ok(align(a, b, &aligning)?.score)).collect()
        };
        pathways[..rows].par_iter().map(row).collect::<Result<_>>()?
    } else if measure == Measure::Mcs {
        let graphs =
            subjects.iter().map(|subject| subject.graph(store)).collect::<Result<Vec<_>>>()?;
        let row = |a| begin_row().map(|()| mcs_row(a, &graphs[first_column..]));
        graphs[..rows].par_iter().map(row).collect::<Result<_>>()?
    } else {
        let pairs = AllPairs::new(store, subjects, first_column, measure)?;
        let row = |a: usize| begin_row().map(|()| pairs.row(a).map(|(score, _)| score).collect());
        (0..rows).into_par_iter().map(row).collect::<Result<_>>()?
    };
    let items = |subjects: &[Subject]| {
        let item = |s: &Subject| MatrixItem {
            id: s.address(),
            name: s.head.name.clone(),
            organism: s.head.organism.clone(),
        };
        subjects.iter().map(item).collect()
    };
    let warnings = subjects.iter().flat_map(|subject| &subject.warnings).cloned().collect();
    Ok(Matrix {
        measure,
        rows: items(&subjects[..rows]),
        columns: items(&subjects[first_column..]),
        scores,
        warnings,
    })
}

fn mcs_row(row: &Graph, columns: &[Graph]) -> Vec<f64> {
    let places: HashMap<Feature, u32> =
        row.features.iter().copied().zip(0..row.terms.len() as u32).collect();
    let (mut components, mut shared) = (Components::new(&row.terms), Vec::new());
    let score = |column: &Graph| {
        shared.clear();
        shared.extend(
            column.features[..column.terms.len()]
                .iter()
                .filter_map(|term| places.get(term).copied()),
        );
        mcs(
            components.largest(shared.iter().copied()),
            row.terms.len() as u32,
            column.terms.len() as u32,
        )
    };
    columns.iter().map(score).collect()
}
