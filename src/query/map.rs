//! How the pathways of one source correspond to another's.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::all_pairs::AllPairs;
use super::likeness::Relation;
use super::measure::Measure;
use super::names::resolve_source;
use super::subject::Subject;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::store::Snapshot;

/// Two pathways are the same if each scores this near to the other's best match, and this well.
const AS_GOOD: f64 = 0.96;
const LEAST_FOR_SAME: f64 = 0.4;
/// Each must also hold this much of the other, or the one is only the other's best-known part.
const LEAST_SHARE_FOR_SAME: f64 = 0.2;

/// Other pairs are listed if they score this near to the best match of either.
const NEARLY_AS_GOOD: f64 = 0.8;

/// How to map one source onto another.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct MapOptions {
    min_score: f64,
    #[serde(skip)]
    monitor: Monitor,
}

impl Default for MapOptions {
    fn default() -> Self {
        Self { min_score: 0.25, monitor: Monitor::new() }
    }
}

impl MapOptions {
    /// Lists the pairs that score at least 0.25.
    pub fn new() -> Self {
        Self::default()
    }

    /// The least score of a pair that is listed.
    #[must_use]
    pub fn min_score(self, min_score: f64) -> Self {
        Self { min_score, ..self }
    }

    /// Watches, and can cancel, the work.
    #[must_use]
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self { monitor, ..self }
    }
}

/// A pathway of one source, and one that it corresponds to in another.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Correspondence {
    /// The first pathway's source.
    pub source: String,
    /// Its id there.
    pub id: String,
    /// Its name.
    pub name: String,
    /// The second pathway's source.
    pub target_source: String,
    /// Its id there.
    pub target_id: String,
    /// Its name.
    pub target_name: String,
    /// By [`Measure::Weighted`], as in a matrix.
    pub score: f64,
    /// How the first stands to the second.
    pub relation: Relation,
    /// The share of the first that the second holds, by weight.
    pub share: f64,
    /// The share of the second that the first holds.
    pub target_share: f64,
}

/// The pairs in order of the first pathway's id, the best first. Swapping the sources mirrors them.
pub(crate) fn map(
    store: &Snapshot,
    source: &str,
    target: &str,
    options: &MapOptions,
) -> Result<Vec<Correspondence>> {
    if !(0.0..=1.0).contains(&options.min_score) {
        return Err(Error::option("the least score must lie between 0 and 1"));
    }
    let sources = [resolve_source(store, source)?, resolve_source(store, target)?];
    let [rows, columns] = [store.entries(Some(&sources[0]))?, store.entries(Some(&sources[1]))?];
    let (count, is_within_one) = (rows.len(), sources[0] == sources[1]);
    let subjects = rows.into_iter().chain(columns).map(|entry| Subject::stored(store, entry));
    let subjects = subjects.collect::<Result<Vec<_>>>()?;
    let pairs = AllPairs::new(store, &subjects, count, Measure::Weighted)?;

    let done = AtomicU64::new(0);
    let scored = (0..count).into_par_iter().map(|row| {
        options.monitor.report("comparing", done.fetch_add(1, Ordering::Relaxed), count as u64)?;
        let least = options.min_score.clamp(f64::MIN_POSITIVE, LEAST_FOR_SAME);
        let others =
            pairs.row(row).enumerate().filter(|(column, _)| !(is_within_one && *column == row));
        Ok(others.filter(|(_, (score, _))| *score >= least).collect::<Vec<_>>())
    });
    let scored = scored.collect::<Result<Vec<_>>>()?;
    let mut best_of_column = vec![0.0_f64; subjects.len() - count];
    for &(column, (score, _)) in scored.iter().flatten() {
        best_of_column[column] = best_of_column[column].max(score);
    }

    let mut found = Vec::new();
    for (first, mut row) in subjects.iter().zip(scored) {
        row.sort_by(|a, b| b.1.0.total_cmp(&a.1.0));
        for &(column, (score, shares)) in row.iter().filter(|pair| pair.1.0 >= options.min_score) {
            let nearness = [score / row[0].1.0, score / best_of_column[column]];
            let relation = if nearness[0].min(nearness[1]) >= AS_GOOD
                && score >= LEAST_FOR_SAME
                && shares[0].min(shares[1]) >= LEAST_SHARE_FOR_SAME
            {
                Relation::Same
            } else if nearness[0].max(nearness[1]) >= NEARLY_AS_GOOD {
                Relation::unless_same(shares)
            } else {
                continue;
            };
            let (first, second) = (&first.head, &subjects[count + column].head);
            found.push(Correspondence {
                source: first.source.clone(),
                id: first.id.clone(),
                name: first.name.clone(),
                target_source: second.source.clone(),
                target_id: second.id.clone(),
                target_name: second.name.clone(),
                score,
                relation,
                share: shares[0],
                target_share: shares[1],
            });
        }
    }
    Ok(found)
}
