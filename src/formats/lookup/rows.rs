//! What the readers of lookup tables share.

use foldhash::HashSet;

use crate::error::{Result, Warning};
use crate::formats::delimited::{Row, is_missing, keyword};
use crate::formats::limits;
use crate::model::{Lookup, Relation};

/// Facts from one file. MetaNetX's chem_prop gives about five million.
const MOST_FACTS: usize = 20_000_000;

/// Reads one row of a table, or returns `None` if it is not a row of that kind of table.
pub(super) type RowReader = Box<dyn Fn(&Row) -> Option<Vec<Lookup>>>;

pub(super) fn lookup(relation: Relation, key: impl ToString, value: impl ToString) -> Lookup {
    Lookup { relation, key: key.to_string(), value: value.to_string() }
}

/// The first two cells, in both orders.
pub(super) fn either_way(row: &Row) -> impl Iterator<Item = (&str, &str)> {
    [(row.get(0), row.get(1)), (row.get(1), row.get(0))].into_iter()
}

/// The column of `header` that has the first of these [`keyword`] spellings.
pub(super) fn column(header: &Row, spellings: &[&str]) -> Option<usize> {
    let cells: Vec<String> = header.cells().map(keyword).collect();
    spellings.iter().find_map(|name| cells.iter().position(|cell| cell == name))
}

/// The cell in `column`; empty if there is no such column, or the cell only says that it is empty.
pub(super) fn cell(row: &Row, column: Option<usize>) -> &str {
    let cell = column.map_or("", |column| row.get(column));
    if is_missing(cell) { "" } else { cell }
}

/// The digits of a whole number, which a spreadsheet or pandas may have written as a decimal.
pub(super) fn digits(cell: &str) -> Option<&str> {
    let digits = cell.strip_suffix(".0").unwrap_or(cell);
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}

/// Whether most values differ, as names and structures do, and classes such as `up` do not.
pub(super) fn are_varied(values: &[&str]) -> bool {
    values.iter().collect::<HashSet<_>>().len() * 2 > values.len()
}

pub(super) fn misfit(row: &Row) -> Warning {
    Warning::new("the row is not of the form of the others in this table; skipped")
        .at_line(row.line)
}

pub(super) fn check_count(facts: usize, row: &Row) -> Result<()> {
    if facts <= MOST_FACTS {
        return Ok(());
    }
    Err(limits::exceeded(format!("the table states over the limit of {MOST_FACTS} facts"))
        .at_line(row.line)
        .with_hint(
            "NCBI and UniProt also offer their tables by organism: load those that you need",
        ))
}
