//! Excel workbooks (.xlsx): each sheet as tab-separated text, whose lines are the sheet's rows.

use std::io::{Read, Seek};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use crate::error::{Error, Result};
use crate::formats::limits;
use crate::panics;

/// The rows and columns that a sheet can have.
const SIZE: (usize, usize) = (1 << 20, 1 << 14);

/// Stands for a formula that was saved without its value, as libraries for scripts save them.
pub(crate) const UNCALCULATED: &str = "#UNCALCULATED!";

pub(super) struct Sheet {
    pub name: String,
    /// `None` if the sheet is hidden.
    pub text: Option<String>,
}

/// The sheets that hold anything. `spend` is told of memory before it is taken, since a few bytes
/// of a workbook can place a cell far out, or repeat a long text.
pub(super) fn sheets(
    file: impl Read + Seek,
    spend: &dyn Fn(usize) -> Result<()>,
) -> Result<Vec<Sheet>> {
    let read = || {
        let mut workbook = Xlsx::new(file).map_err(damaged)?;
        let listed = workbook.sheets_metadata().to_vec();
        if listed.len() > limits::SHEETS {
            let cause = format!("the workbook has over the limit of {} sheets", limits::SHEETS);
            return Err(limits::exceeded(cause));
        }
        let mut sheets = Vec::new();
        for sheet in listed.into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
            if sheet.visible != SheetVisible::Visible {
                sheets.push(Sheet { name: sheet.name, text: None });
                continue;
            }
            let grid = Grid::read(&mut workbook, &sheet.name, spend)?;
            if !grid.rows.is_empty() {
                sheets.push(Sheet { name: sheet.name, text: Some(grid.text()?) });
            }
        }
        Ok(sheets)
    };
    panics::contain(read).unwrap_or_else(|| Err(damaged(XlsxError::Unexpected("content"))))
}

fn damaged(error: XlsxError) -> Error {
    Error::input(format!("the workbook is damaged ({error})"))
        .with_hint("open it in a spreadsheet program, and save it again")
}

/// The cells of one sheet. Each row ends with its last value.
struct Grid<'a> {
    rows: Vec<Vec<String>>,
    spend: &'a dyn Fn(usize) -> Result<()>,
}

impl<'a> Grid<'a> {
    fn read(
        workbook: &mut Xlsx<impl Read + Seek>,
        sheet: &str,
        spend: &'a dyn Fn(usize) -> Result<()>,
    ) -> Result<Self> {
        let merged = workbook.merge_cells_by_sheet_name(sheet).map_err(damaged)?;
        let mut grid = Self { rows: Vec::new(), spend };
        let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let value = match cell.value {
                DataRef::Empty if cell.formula.is_some() => UNCALCULATED.to_owned(),
                value => spell(&value),
            };
            grid.set(cell.pos.0 as usize, cell.pos.1 as usize, value)?;
        }
        // Cells that are merged down a column show one value in all of their rows.
        for area in merged {
            let (top, column) = (area.start.0 as usize, area.start.1 as usize);
            let value = grid.rows.get(top).and_then(|row| row.get(column)).cloned();
            if let Some(value) = value.filter(|value| !value.is_empty()) {
                for row in top + 1..grid.rows.len().min(area.end.0 as usize + 1) {
                    grid.set(row, column, value.clone())?;
                }
            }
        }
        Ok(grid)
    }

    fn set(&mut self, row: usize, column: usize, value: String) -> Result<()> {
        if value.is_empty() {
            return Ok(());
        }
        if row >= SIZE.0 || column >= SIZE.1 {
            return Err(damaged(XlsxError::Unexpected("a cell lies outside its sheet")));
        }
        let height = self.rows.len().max(row + 1);
        (self.spend)((height - self.rows.len()) * size_of::<Vec<String>>())?;
        self.rows.resize(height, Vec::new());
        let cells = &mut self.rows[row];
        let width = cells.len().max(column + 1);
        (self.spend)((width - cells.len()).max(1) * size_of::<String>() + value.len())?;
        cells.resize(width, String::new());
        cells[column] = value;
        Ok(())
    }

    /// Every line has as many cells, and at least one tab, so that no reader looks for another
    /// separator.
    fn text(self) -> Result<String> {
        let width = self.rows.iter().map(Vec::len).max().unwrap_or(0).max(2);
        let mut text = String::new();
        for mut row in self.rows {
            if !row.is_empty() {
                (self.spend)(width)?;
                row.resize(width, String::new());
                text.push_str(&row.join("\t"));
            }
            text.push('\n');
        }
        Ok(text)
    }
}

/// A value as one cell of tab-separated text.
fn spell(value: &DataRef<'_>) -> String {
    let cell = |text: &str| match text.trim().replace(char::is_control, " ") {
        text if text.starts_with('"') => format!("\"{}\"", text.replace('"', "\"\"")),
        text => text,
    };
    match value {
        DataRef::Empty => String::new(),
        DataRef::SharedString(text) => cell(text),
        DataRef::String(text) | DataRef::DurationIso(text) => cell(text),
        DataRef::DateTimeIso(text) => cell(text.trim_end_matches("T00:00:00")),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) if number.abs() < 1e-4 && *number != 0.0 => format!("{number:e}"),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(value) => if *value { "TRUE" } else { "FALSE" }.to_owned(),
        DataRef::DateTime(moment) => spell_date(moment),
        DataRef::Error(error) => cell(&error.to_string()),
    }
}

/// A spreadsheet makes dates of gene symbols and EC numbers. As serial numbers they would pass for ids.
fn spell_date(moment: &ExcelDateTime) -> String {
    let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    let time = format!("{hour:02}:{minute:02}:{second:02}");
    if moment.is_duration() || moment.as_f64() < 1.0 {
        time
    } else if (hour, minute, second) == (0, 0, 0) {
        date
    } else {
        format!("{date} {time}")
    }
}
