//! What to profile against.

use serde::Deserialize;

use crate::monitor::Monitor;
use crate::query::scope::Filter;

/// How to profile genomes.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ProfileOptions {
    pub(super) min_completeness: f64,
    source: Vec<String>,
    organism: Vec<String>,
    #[serde(skip)]
    pub(crate) monitor: Monitor,
}

impl ProfileOptions {
    /// Every stored pathway, with a hit wherever a genome has any part of one.
    pub fn new() -> Self {
        Self::default()
    }

    /// The least completeness of a hit, from 0 to 1.
    #[must_use]
    pub fn min_completeness(self, min_completeness: f64) -> Self {
        Self { min_completeness, ..self }
    }

    /// Which pathways to judge.
    #[must_use]
    pub fn filter(self, filter: Filter) -> Self {
        Self { source: filter.sources, organism: filter.organisms, ..self }
    }

    /// Watches, and can cancel, the work.
    #[must_use]
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self { monitor, ..self }
    }

    pub(super) fn chosen(&self) -> Filter {
        Filter { sources: self.source.clone(), organisms: self.organism.clone() }
    }
}
