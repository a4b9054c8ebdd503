//! Reading similarity tables, and never a stale one.

use super::measure::Measure;
use crate::error::Result;
use crate::store::{Row, Snapshot, TableAge, TableRow};

/// Whether a table's rows are those that building it now would give.
pub(crate) fn is_fresh(age: &TableAge, measure: Measure) -> bool {
    if measure.aligner().is_some() {
        !age.is_touched
    } else {
        age.graphs.born.is_empty() && age.graphs.died.is_empty() && !age.graphs.is_reshaped
    }
}

/// The row of a stored pathway, if its table is fresh.
pub(super) fn stored_row(
    store: &Snapshot,
    measure: Measure,
    row: &Row,
) -> Result<Option<TableRow>> {
    if !store.has_tables()
        || !store.table_age(measure.name())?.is_some_and(|age| is_fresh(&age, measure))
    {
        return Ok(None);
    }
    store.table_row(measure.name(), unit(store, measure, row)?)
}

/// What a pathway's row in a table is for: its graph or, if the measure aligns, its steps and actors.
pub(super) fn unit(store: &Snapshot, measure: Measure, row: &Row) -> Result<u32> {
    Ok(if measure.aligner().is_some() { row.content() } else { store.graph_of(row.body)?.0 })
}
