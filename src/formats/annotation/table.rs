//! Tables with a header: a row for each gene, or functions against samples, either way round.

use super::columns::is_blank;
use super::genomes::Genomes;
use super::shape::{GeneColumns, Preview, Shape, has_function, heading, is_present, is_total};
use crate::error::{Error, Result};
use crate::formats::assemble::ec_numbers;
use crate::formats::delimited::{Row, Rows, number, previews};
use crate::formats::input::Text;
use crate::model::genome::Function;

/// Above the header there may be remarks, and this many rows of title.
const MOST_TITLE_ROWS: usize = 4;

pub(super) struct Table {
    separator: u8,
    header_line: u64,
    header: Vec<String>,
    shape: Shape,
}

impl Table {
    pub fn of(head: &str) -> Option<Self> {
        previews(head).find_map(|(separator, rows)| {
            let remarks = rows.iter().take_while(|row| row.get(0).starts_with('#')).count();
            let is_data = |row: &Row| !row.get(0).starts_with('#');
            let first_function =
                rows.iter().position(|row| is_data(row) && row.cells().any(has_function));
            let last = first_function.unwrap_or(usize::MAX).min(remarks + MOST_TITLE_ROWS);
            // The last remark is the header of eggNOG-mapper, Bakta and HUMAnN.
            (remarks.saturating_sub(2)..rows.len().min(last + 1)).find_map(|place| {
                let below: Vec<&Row> =
                    rows[place + 1..].iter().filter(|row| is_data(row)).collect();
                let header = header_cells(&rows[place], &below);
                let shape = Preview::new(&header, &below).shape()?;
                Some(Self { separator, header_line: rows[place].line, header, shape })
            })
        })
    }

    pub fn names_genomes(&self) -> bool {
        !matches!(self.shape, Shape::Genes(GeneColumns { genome: None, .. }))
    }

    pub fn read(&self, text: &mut Text<'_>, genomes: &mut Genomes) -> Result<()> {
        for _ in 0..self.header_line {
            text.next_line()?;
        }
        match &self.shape {
            Shape::Genes(columns) => {
                // A merged cell names its genome only in its first row.
                let mut genome = columns.genome.is_none().then(|| genomes.place(""));
                self.each_row(text, |line, cells| columns.read(line, cells, &mut genome, genomes))
            }
            Shape::SamplesAcross(functions, samples) => {
                let places: Vec<usize> =
                    samples.iter().map(|&at| genomes.place(&self.header[at])).collect();
                self.each_row(text, |line, cells| {
                    let name = cell(cells, *functions);
                    let Some(function) = heading(name) else {
                        if !is_total(name) {
                            genomes.warn(
                                line,
                                format!("\"{name}\" is no EC number or KEGG orthologue; skipped"),
                            );
                        }
                        return Ok(());
                    };
                    for (&column, &place) in samples.iter().zip(&places) {
                        if abundance(cells, column)? {
                            genomes.annotate(place, "", [function])?;
                        }
                    }
                    Ok(())
                })
            }
            Shape::SamplesDown(samples, functions) => self.each_row(text, |_, cells| {
                let place = genomes.place(cell(cells, *samples));
                for &(column, function) in functions {
                    if abundance(cells, column)? {
                        genomes.annotate(place, "", [function])?;
                    }
                }
                Ok(())
            }),
        }
    }

    /// Shows `visit` the line and the cells of each row that is no remark and no repeat of the header.
    fn each_row(
        &self,
        text: &mut Text<'_>,
        mut visit: impl FnMut(u64, &[&str]) -> Result<()>,
    ) -> Result<()> {
        let mut visit = |line: u64, cells: &[&str]| {
            let filled = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
            if filled == 0 || cells[..filled] == self.header[..] {
                return Ok(());
            }
            if filled > self.header.len() && self.separator != b'\t' {
                let cause =
                    format!("the row has {filled} cells, and the header {}", self.header.len());
                let hint = "put quotes around a cell that has the separator in it, or use tabs";
                return Err(Error::input(cause).at_line(line).with_hint(hint));
            }
            visit(line, cells).map_err(|error| error.at_line(line))
        };
        if self.separator != b'\t' {
            let mut rows = Rows::new(text, self.separator);
            while let Some(row) = rows.next_row()? {
                visit(row.line, &row.cells().collect::<Vec<_>>())?;
            }
            return Ok(());
        }
        // Annotators never quote a cell, and their descriptions have stray quotes that open none.
        while let Some((number, line)) = text.next_line()? {
            if !line.starts_with(['#', '`']) {
                let cells: Vec<&str> = line.split('\t').map(str::trim).collect();
                let is_open = |cell: &&str| cell.starts_with('"') && !cell[1..].contains('"');
                if cells.len() != self.header.len()
                    && cells.iter().take(self.header.len()).any(is_open)
                {
                    return Err(Error::input("a quoted cell has a tab or a line break in it")
                        .at_line(number)
                        .with_hint("take it out, or save the table with commas"));
                }
                visit(
                    number,
                    &cells.iter().map(|cell| cell.trim_matches('"')).collect::<Vec<_>>(),
                )?;
            }
        }
        Ok(())
    }
}

fn cell<'a>(cells: &[&'a str], column: usize) -> &'a str {
    cells.get(column).copied().unwrap_or_default()
}

fn abundance(cells: &[&str], column: usize) -> Result<bool> {
    let cell = cell(cells, column);
    is_present(cell).ok_or_else(|| {
        Error::input(format!("\"{cell}\" in column {} is not an abundance", column + 1))
    })
}

/// R writes no heading above the names of rows.
fn header_cells(header: &Row, below: &[&Row]) -> Vec<String> {
    let lacks_first = !below.is_empty()
        && below.iter().all(|row| row.len() == header.width() + 1)
        && below.iter().all(|row| row.len() > 1 && !row.get(0).is_empty());
    let cells = header.cells().map(str::to_owned);
    if lacks_first { [String::new()].into_iter().chain(cells).collect() } else { cells.collect() }
}

impl GeneColumns {
    fn read(
        &self,
        line: u64,
        cells: &[&str],
        genome: &mut Option<usize>,
        genomes: &mut Genomes,
    ) -> Result<()> {
        let get = |column: Option<usize>| column.map_or("", |column| cell(cells, column));
        if !get(self.genome).is_empty() {
            *genome = Some(genomes.place(get(self.genome)));
        }
        let genome = genome.ok_or_else(|| Error::input("the row names no genome"))?;
        let is_rejected = self.threshold_and_score.is_some_and(|(threshold, score)| {
            let both = number(cell(cells, threshold)).zip(number(cell(cells, score)));
            both.is_none_or(|(threshold, score)| score < threshold)
        });
        let is_absent =
            self.abundance.map(|column| abundance(cells, column)).transpose()? == Some(false);
        if is_rejected || is_absent {
            return Ok(());
        }
        let mut functions = Vec::new();
        // No annotator writes "unknown" for a gene without an enzyme, so someone may mean to fill it in.
        let is_filled = |text: &&str| !is_blank(text) || text.eq_ignore_ascii_case("unknown");
        for text in self.enzymes.iter().map(|&column| cell(cells, column)).filter(is_filled) {
            let before = functions.len();
            functions.extend(ec_numbers(text).map(Function::Enzyme));
            if functions.len() == before {
                genomes.warn(line, format!("\"{text}\" is not an EC number; skipped"));
            }
        }
        for &column in &self.other_functions {
            functions.extend(Function::all_in(cell(cells, column)));
        }
        let gene = get(self.gene);
        genomes.annotate(genome, if is_blank(gene) { "" } else { gene }, functions)
    }
}
