//! A state of the store that is being changed.

use std::sync::Arc;

use super::cache::Cache;
use super::codec::{Key, Space};
use super::read::{Shared, Snapshot, Totals};
use super::view::View;
use crate::error::Result;

/// The last commit with uncommitted changes laid over it. It is read through [`Self::snapshot`].
pub(crate) struct Writer {
    pub(super) view: View,
    pub(super) totals: Totals,
    /// Half of the budget. The other half serves the snapshot of the moment.
    pub(super) facts: Arc<Cache>,
    budget: usize,
}

impl Writer {
    /// A store that holds nothing.
    pub(super) fn blank(budget: usize) -> Self {
        let facts = Arc::new(Cache::new(budget / 2));
        Self { view: View::blank(), totals: Totals::default(), facts, budget }
    }

    /// Starts from a state whose format and rules are current.
    pub(super) fn new(view: View, budget: usize) -> Result<Self> {
        // A first load then need not ask the file about each of its records.
        if !view.has_any(&Key::default())? {
            return Ok(Self::blank(budget));
        }
        let totals = view.get(&Space::Totals.key())?.unwrap_or_default();
        Ok(Self { view, totals, ..Self::blank(budget) })
    }

    /// The state as it is now. Drop it before the next write, which would otherwise copy the
    /// uncommitted changes of its space.
    pub fn snapshot(&self) -> Snapshot {
        let derived = Arc::new(Cache::new(self.budget / 2));
        Snapshot::new(self.view.clone(), Shared::new(self.totals, Arc::clone(&self.facts), derived))
    }

    /// A state of which only the lookup tables may be read. It makes no write copy anything.
    pub(super) fn lookup_tables(&self) -> Snapshot {
        let mut state = self.snapshot();
        state.view.forget_all_but(Space::Lookup);
        state
    }

    pub(super) fn save_totals(&mut self) {
        self.view.put(Space::Totals.key(), &self.totals);
    }
}
