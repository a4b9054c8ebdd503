//! What a search is asked, and what it answers.

use serde::{Deserialize, Serialize};

use super::hits::Hit;
use super::measure::Measure;
use super::scope::Filter;
use crate::error::Warning;
use crate::monitor::Monitor;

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
    pub(super) measure: Measure,
    pub(super) top: usize,
    pub(super) filter: Filter,
    pub(super) distinct: bool,
    pub(super) shortlist: usize,
    pub(super) matches: bool,
    pub(super) explain: bool,
    #[serde(skip)]
    pub(super) monitor: Monitor,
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
