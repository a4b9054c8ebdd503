//! The pathway table: one row for each step, as a person would type it.

mod cells;
mod columns;
mod equation;
mod merged;
mod pathways;
mod steps;
mod write;

use self::columns::Columns;
use self::merged::Merged;
use self::pathways::{Pathways, near_duplicates};
use self::steps::Steps;
use super::Document;
use super::delimited::{Row, is_comma_in_name, is_missing};
use super::input::Text;
use crate::error::{Error, Result, Warning};

pub(super) use self::write::write;

/// Whether `text` is a pathway table, or has so many of its columns that it was meant as one.
pub(super) fn detect(text: &Text<'_>) -> bool {
    Columns::find(text.head()).is_some_and(|columns| text.origin.named || columns.essentials() >= 3)
}

/// Whether `head` has the header of a pathway table, beyond doubt.
pub(super) fn has_header(head: &str) -> bool {
    Columns::find(head).is_some_and(|columns| columns.check().is_ok())
}

pub(super) fn read(text: &mut Text<'_>) -> Result<Document> {
    let columns = Columns::find(text.head()).unwrap_or_default();
    columns.check()?;
    let mut table = Table {
        columns: &columns,
        merged: Merged::new(&columns, text.origin.stem()),
        pathways: Pathways::default(),
        steps: Steps::default(),
        unused: columns
            .unused()
            .into_iter()
            .map(|(place, heading)| (place, heading, false))
            .collect(),
        heading_line: None,
        overlong_line: None,
        warnings: Vec::new(),
    };
    let mut rows = columns.header().rows(text)?;
    while let Some(row) = rows.next_row()? {
        table.add(row).map_err(|error| error.at_line(row.line))?;
    }
    table.finish()
}

struct Table<'c> {
    columns: &'c Columns,
    merged: Merged,
    pathways: Pathways,
    steps: Steps,
    /// The place and the heading of each column that is not read, and whether it holds anything.
    unused: Vec<(usize, &'c str, bool)>,
    /// The last row, if it had no step: it may head the rows below it with their pathway.
    heading_line: Option<u64>,
    /// The first row with cells beyond the header.
    overlong_line: Option<u64>,
    warnings: Vec<Warning>,
}

impl Table<'_> {
    fn add(&mut self, row: &Row) -> Result<()> {
        let columns = self.columns;
        if columns.is_repeated_in(row) {
            return Ok(());
        }
        let cell = |column: Option<usize>| column.map_or("", |column| row.get(column));
        let is_blank = |cell: &str| cell.is_empty() || (!columns.is_exported && is_missing(cell));
        let has_step = !columns.chemistry().all(|column| is_blank(row.get(column)));
        check_cells(columns, row, has_step)?;
        let heading_line =
            std::mem::replace(&mut self.heading_line, (!has_step).then_some(row.line));
        if !has_step || !cell(columns.pathway).is_empty() {
            self.warnings.extend(heading_line.map(skipped_for_no_step));
        }
        let [source, id, organism] = self
            .merged
            .fill([columns.source, columns.pathway, columns.organism].map(cell), row.line);
        if !has_step {
            return Ok(());
        }
        if id.is_empty() {
            self.warnings.push(Warning::new("the row names no pathway; skipped").at_line(row.line));
            return Ok(());
        }

        // People number each pathway's steps from 1. An exported table, which has sources, gives ids.
        let step = cell(columns.step);
        let is_position = source.is_empty() && step.parse::<u16>().is_ok();
        let step = if is_position { &format!("{id}.{step}") } else { step };
        let step = self.steps.place(columns, row, step)?;
        self.pathways.enter([source, id, organism], cell(columns.name), cell(columns.category))?;
        self.pathways.add_step(step, &self.steps.all);

        for (column, _, is_filled) in self.unused.iter_mut().take_while(|c| c.0 < row.len()) {
            *is_filled |= !row.get(*column).is_empty();
        }
        if row.len() > columns.width() {
            self.overlong_line.get_or_insert(row.line);
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Document> {
        let mut notes = self.notes();
        notes.append(&mut self.steps.notes);
        let mut warnings = self.warnings;
        warnings.extend(self.heading_line.map(skipped_for_no_step));
        warnings.append(&mut self.steps.warnings);
        warnings.sort_by_key(|warning| warning.line);
        let pathways = self.pathways.finish();
        if pathways.is_empty() {
            return Err(Error::input(match warnings.first() {
                Some(first) => format!("no row of the table can be used ({first})"),
                None => "the table has a header and no rows".to_owned(),
            }));
        }
        notes.extend(near_duplicates(&pathways));
        Ok(Document { pathways, warnings, notes, ..Document::default() })
    }

    /// What was passed over or assumed.
    fn notes(&self) -> Vec<Warning> {
        let name = |&(place, heading, _): &(usize, &str, bool)| match heading {
            "" => format!("column {}", place + 1),
            _ => format!("\"{heading}\""),
        };
        let unused: Vec<String> = self.unused.iter().filter(|column| column.2).map(name).collect();
        let mut notes = self.merged.notes();
        if !unused.is_empty() {
            let message = format!("these columns are not used: {}", unused.join(", "));
            notes.push(Warning::new(message).at_line(self.columns.line));
        }
        if let Some(line) = self.overlong_line {
            notes.push(Warning::new("cells beyond the last heading are not used").at_line(line));
        }
        notes
    }
}

fn skipped_for_no_step(line: u64) -> Warning {
    Warning::new("the row has no substrate, enzyme or product; skipped").at_line(line)
}

/// A name with an unquoted comma shifts the cells after it, and must not be read as if it did not.
fn check_cells(columns: &Columns, row: &Row, has_step: bool) -> Result<()> {
    let (found, expected) = (row.width(), columns.width());
    let wrong_width =
        || Error::input(format!("the row has {found} cells, but the header has {expected}"));
    let use_quotes = || {
        format!("put quotes around a name that has a \"{}\" in it", char::from(columns.separator))
    };
    if row.len() > expected && columns.separator != b'\t' {
        return Err(wrong_width().with_hint(use_quotes()));
    }
    if has_step && found < expected {
        // A row may leave out its second product, but not its first.
        let enzyme = columns.enzymes.first().or(columns.numbers.first());
        let firsts = [columns.substrates.first(), columns.products.first(), enzyme];
        let mut needed =
            firsts.into_iter().flatten().chain(&columns.equation).chain(&columns.pathway);
        if needed.any(|&column| column >= found) {
            let hint =
                "if the file was cut short, save it again; leave a cell empty rather than out";
            return Err(wrong_width().with_hint(hint));
        }
    }
    match split_name(columns, row) {
        Some(name) => {
            Err(Error::input(format!("the comma in \"{name}\" has made two cells of it"))
                .with_hint(use_quotes()))
        }
        None => Ok(()),
    }
}

/// A name such as `fructose 1,6-bisphosphate` that lies across two cells. The row is no longer than
/// the header if it leaves out the last column.
fn split_name(columns: &Columns, row: &Row) -> Option<String> {
    if columns.separator != b',' {
        return None;
    }
    let is_split = |column: &usize| {
        let (before, after) = (row.get(*column), row.get(column + 1));
        // "hexokinase 2" may well come before "2-deoxyglucose", but "catechol 1,2-dioxygenase" is one.
        is_comma_in_name(before, after)
            && (columns.compounds().any(|compound| compound == *column)
                || (after.contains("ase") && !before.contains("ase"))
                || (before.contains(' ')
                    && ["-bis", "-di", "-tri"].iter().any(|many| after.contains(many))))
    };
    let places = columns.chemistry().chain(columns.pathway).chain(columns.name).filter(is_split);
    let mut names = places.map(|column| [row.get(column), row.get(column + 1)].join(","));
    names.find(|name| row.text().contains(name))
}
