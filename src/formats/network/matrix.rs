//! Adjacency matrices: the proteins across the top, and perhaps down the side.

use std::collections::BTreeSet;

use super::Sink;
use super::table::{self, Preview};
use crate::error::{Error, Result};
use crate::formats::delimited::{Row, is_missing, keyword, number};
use crate::formats::input::Text;

/// Whether the rows are numbers under a header with as many names as there are rows, or with the
/// names that also lead the rows. `is_whole` says that there are no further rows.
pub fn recognises(rows: &[Row], is_whole: bool) -> bool {
    const WIDER_THAN_ANY_LIST: usize = 100;
    let [top, below @ ..] = rows else { return false };
    if below.is_empty() || !below.iter().all(|row| row.cells().skip(1).all(|c| weight(c).is_some()))
    {
        // The header alone may fill all that we have seen of the file.
        return below.is_empty() && !is_whole && top.len() > WIDER_THAN_ANY_LIST;
    }
    let side = below[0].width() - 1;
    let names: BTreeSet<String> =
        top.cells().skip(top.len().saturating_sub(side)).map(as_r_spells).collect();
    let has_corner = top.get(0).is_empty();
    let is_labelled = names.len() == side
        && below.iter().all(|row| names.contains(&as_r_spells(row.get(0))))
        && match number(below[0].get(0)) {
            Some(_) => {
                side >= 3 && (has_corner || top.len() == side) && (below.len() == side || !is_whole)
            }
            None => side >= 2,
        };
    let is_square = if is_whole {
        top.len() == below.len() && top.len() > 3
    } else {
        top.len() > WIDER_THAN_ANY_LIST
    };
    is_labelled
        || is_square
            && top.cells().all(|cell| weight(cell).is_none())
            && below.iter().all(|row| weight(row.get(0)).is_some())
}

/// R's `read.csv` turns the heading `HLA-A` into `HLA.A`, and `7157` into `X7157`.
fn as_r_spells(name: &str) -> String {
    let has_gained_x = |rest: &&str| rest.starts_with(|c: char| c.is_ascii_digit());
    keyword(name.strip_prefix('X').filter(has_gained_x).unwrap_or(name))
}

/// Zero stands for no interaction.
fn weight(cell: &str) -> Option<f64> {
    match cell {
        "TRUE" | "True" => Some(1.0),
        "FALSE" | "False" | "." => Some(0.0),
        _ if is_missing(cell) => Some(0.0),
        _ => number(cell),
    }
}

/// The cells of a row that are not 0, each with its column.
type Filled = Vec<(usize, f64)>;

pub fn read(text: &mut Text<'_>, preview: &Preview, sink: &mut Sink) -> Result<()> {
    let mut rows = preview.rows_below(text, preview.rows[preview.titles()].line - 1)?;
    let top = rows.next_row()?.cloned().unwrap_or_default();
    let mut body: Vec<(String, u64, Filled)> = Vec::new();
    let mut names: Vec<&str> = top.cells().collect();
    let mut is_labelled = None;
    while let Some(row) = rows.next_row()? {
        let is_labelled = *is_labelled.get_or_insert_with(|| {
            let has_corner = row.width() == top.width()
                && (top.get(0).is_empty() || weight(row.get(0)).is_none());
            names.drain(..usize::from(has_corner));
            has_corner || row.width() > top.width()
        });
        let first = usize::from(is_labelled);
        if row.width() < first + names.len() || row.len() > first + names.len() {
            let cause = format!(
                "the matrix has {} columns, but this row has {}",
                names.len(),
                row.width() - first
            );
            return Err(Error::input(cause).at_line(row.line));
        }
        let mut partners = Vec::new();
        for (column, cell) in row.cells().skip(first).enumerate() {
            let not_a_number = || {
                Error::input(format!("\"{cell}\" in the matrix is not a number")).at_line(row.line)
            };
            match weight(cell).ok_or_else(not_a_number)? {
                0.0 => {}
                weight => partners.push((column, weight)),
            }
        }
        let name = if is_labelled { row.get(0) } else { names.get(body.len()).unwrap_or(&"?") };
        body.push((table::name(name, row.line)?.to_owned(), row.line, partners));
    }

    // The rows' spellings win where the orders agree, since R leaves those as they were.
    let labels: Vec<&str> = body.iter().map(|row| row.0.as_str()).collect();
    let spellings = |names: &[&str]| names.iter().map(|name| as_r_spells(name)).collect::<Vec<_>>();
    if spellings(&labels) == spellings(&names) {
        names.clone_from(&labels);
    }
    if labels.len() != names.len() || BTreeSet::from_iter(&labels) != BTreeSet::from_iter(&names) {
        let (rows, columns) = (labels.len(), names.len());
        return Err(Error::input(format!(
            "the matrix's {rows} rows and {columns} columns are not the same proteins"
        ))
        .with_hint("if the file was cut short, save it again"));
    }
    for (protein, line, partners) in &body {
        sink.network.protein(protein);
        for &(column, weight) in partners {
            if sink.is_confident(Some(weight), |weight| weight, *line) {
                sink.interaction(protein, names[column], *line);
            }
        }
    }
    Ok(())
}
