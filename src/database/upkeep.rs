//! Checking a store, rebuilding its index, and reclaiming its space.

use serde::Serialize;

use super::Database;
use crate::error::{Error, ErrorKind, Result};
use crate::monitor::Monitor;
use crate::query::{self, Measure, PrecomputeOptions};
use crate::store::{Snapshot, Writer, Writing};

/// What a check or a rebuild went through.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct UpkeepReport {
    /// Pathways.
    pub pathways: u64,
    /// Distinct canonical graphs.
    pub graphs: u64,
    /// Similarity tables.
    pub tables: usize,
}

impl UpkeepReport {
    fn of(state: &Snapshot) -> Result<Self> {
        Ok(Self {
            pathways: state.totals.pathways,
            graphs: state.totals.graphs,
            tables: state.table_orders()?.len(),
        })
    }
}

/// The size of the file around a compaction; both 0 for a store in memory.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CompactReport {
    /// In bytes.
    pub before: u64,
    /// In bytes.
    pub after: u64,
}

impl Database {
    /// Checks every checksum, and that the index and the fresh tables are what the facts give.
    /// Any fault is an error of the kind [`ErrorKind::Damaged`].
    pub fn verify(&self, monitor: &Monitor) -> Result<UpkeepReport> {
        self.read(|state| {
            self.store.verify(state, monitor)?;
            query::verify_tables(state, monitor)?;
            UpkeepReport::of(state)
        })
    }

    /// Rebuilds identities, graphs, postings and similarity tables from the facts alone.
    pub fn reindex(&self, monitor: &Monitor) -> Result<UpkeepReport> {
        let rebuild_tables = |state: &mut Writer| {
            let orders = state.snapshot().table_orders()?;
            for (measure, _) in orders {
                query::precompute(
                    state,
                    &PrecomputeOptions::new().by(measure.parse()?).monitor(monitor.clone()),
                )?;
            }
            UpkeepReport::of(&state.snapshot())
        };
        self.writable(|| {
            self.store.write(&Writing { rebuild: true, ..self.writing(monitor) }, rebuild_tables)
        })
    }

    /// Shrinks the file to what it holds. It waits for other writers and for readers in mid-query.
    pub fn compact(&self) -> Result<CompactReport> {
        self.writable(|| {
            let before = self.store.size().unwrap_or(0);
            self.store.compact(self.busy_timeout)?;
            Ok(CompactReport { before, after: self.store.size().unwrap_or(0) })
        })
    }

    /// Removes the similarity table of a measure.
    pub fn remove_table(&self, measure: Measure) -> Result<()> {
        let measure = measure.concrete();
        self.write(&Monitor::new(), |state| match state.drop_table(measure.name())? {
            true => Ok(()),
            false => {
                Err(Error::new(ErrorKind::NotFound, format!("the store has no {measure} table")))
            }
        })
    }
}
