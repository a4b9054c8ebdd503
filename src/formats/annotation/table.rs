//! Tables with a header: a row for each gene, or functions against samples, either way round.

use super::columns::{self, is_blank};
use super::genomes::Genomes;
use crate::error::{Error, Result};
use crate::formats::assemble::ec_numbers;
use crate::formats::delimited::{Row, Rows, keyword, number, previews};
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

enum Shape {
    /// A row for each gene or hit: eggNOG-mapper, Prokka, Bakta, DRAM and people's own.
    Genes(GeneColumns),
    /// A row for each function, in this column, and a column for each sample: HUMAnN, PICRUSt2.
    SamplesAcross(usize, Vec<usize>),
    /// A row for each sample, in this column, and a column for each function.
    SamplesDown(usize, Vec<(usize, Function)>),
}

struct GeneColumns {
    genome: Option<usize>,
    gene: Option<usize>,
    enzymes: Vec<usize>,
    other_functions: Vec<usize>,
    abundance: Option<usize>,
    threshold_and_score: Option<(usize, usize)>,
}

/// The function that a heading such as `EC:2.7.1.1` or `K00844: hexokinase|g__Bacillus` is about.
fn heading(cell: &str) -> Option<Function> {
    Function::words(cell).find(|word| *word != "EC").and_then(Function::parse)
}

fn has_function(cell: &str) -> bool {
    Function::all_in(cell).next().is_some()
}

/// Whether a cell says that something is there; `None` if it is no abundance.
fn is_present(cell: &str) -> Option<bool> {
    match cell {
        "0" | "0.0" | "FALSE" | "False" | "false" | "no" => Some(false),
        "1" | "TRUE" | "True" | "true" | "yes" => Some(true),
        _ if is_blank(cell) => Some(false),
        _ => number(cell).map(|abundance| abundance > 0.0),
    }
}

impl Table {
    pub fn of(head: &str) -> Option<Self> {
        previews(head).find_map(|(separator, rows)| {
            let remarks = rows.iter().take_while(|row| row.get(0).starts_with('#')).count();
            // The last remark is the header of eggNOG-mapper, Bakta and HUMAnN.
            let places = remarks.saturating_sub(2)..rows.len().min(remarks + MOST_TITLE_ROWS + 1);
            let below =
                |place: usize| rows[place + 1..].iter().filter(|row| !row.get(0).starts_with('#'));
            let first_data = rows.iter().position(|row| row.cells().any(has_function));
            places.filter(|&place| first_data.is_none_or(|data| place <= data)).rev().find_map(
                |place| {
                    let below: Vec<&Row> = below(place).collect();
                    let header = header_cells(&rows[place], &below);
                    let shape = Shape::of(&header, &below)?;
                    Some(Self { separator, header_line: rows[place].line, header, shape })
                },
            )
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
                        if !name.starts_with("UN") && !name.eq_ignore_ascii_case("total") {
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
                let cells = line.split('\t').map(|cell| cell.trim().trim_matches('"'));
                visit(number, &cells.collect::<Vec<_>>())?;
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

impl Shape {
    fn of(header: &[String], below: &[&Row]) -> Option<Self> {
        if header.len() < 2 {
            return None;
        }
        let names: Vec<String> = header.iter().map(|cell| keyword(cell)).collect();
        let find = |spellings: &[&str]| {
            spellings.iter().find_map(|spelling| names.iter().position(|name| name == spelling))
        };
        let all = |spellings: &[&str]| -> Vec<usize> {
            (0..names.len()).filter(|&at| spellings.contains(&names[at].as_str())).collect()
        };
        let most = |column: usize, test: fn(&str) -> bool| {
            below.iter().filter(|row| test(row.get(column))).count() * 2 > below.len()
        };
        let is_numeric = |column: usize| most(column, |cell| is_present(cell).is_some());
        let (genome, gene) = (find(columns::GENOME), find(columns::GENE));

        let headings =
            header.iter().enumerate().filter_map(|(at, cell)| Some((at, heading(cell)?)));
        let headings: Vec<(usize, Function)> = headings.collect();
        if let Some(&(first, _)) = headings.first() {
            let samples = genome.or((0..header.len()).find(|&at| heading(&header[at]).is_none()))?;
            let has_numbers = below.iter().any(|row| {
                row.cells().skip(1).any(|cell| is_present(cell).is_some() && !is_blank(cell))
            });
            let is_table = has_numbers && is_numeric(first) && !most(samples, has_function);
            return is_table.then_some(Self::SamplesDown(samples, headings));
        }

        let starts_rows =
            |&column: &usize| below.iter().any(|row| heading(row.get(column)).is_some());
        let functions = [0, 1, header.len() - 1].into_iter().find(starts_rows);
        if let Some(functions) = functions
            && genome.is_none_or(|at| at == functions)
            && gene.is_none_or(|at| at == functions)
        {
            let is_sample = |&at: &usize| {
                let name = names[at].as_str();
                let is_other = [columns::MEASURES, columns::ABUNDANCE]
                    .iter()
                    .any(|names| names.contains(&name));
                let has_number = below.iter().any(|row| !is_blank(row.get(at)));
                at != functions && !name.is_empty() && !is_other && has_number && is_numeric(at)
            };
            let samples: Vec<usize> = (0..header.len()).filter(is_sample).collect();
            // Numbers beside a function's name are a list's first row, and no names of samples.
            if !samples.is_empty() && !header[functions].starts_with("UN") {
                return Some(Self::SamplesAcross(functions, samples));
            }
        }

        let (enzymes, mut other_functions) = (all(columns::ENZYME), all(columns::OTHER_FUNCTIONS));
        let abundance = find(columns::ABUNDANCE).filter(|&at| is_numeric(at));
        if enzymes.is_empty()
            && other_functions.is_empty()
            && genome.or(gene).or(abundance).is_some()
        {
            let names_functions = |&at: &usize| below.iter().any(|row| has_function(row.get(at)));
            other_functions = (0..header.len()).filter(names_functions).collect();
        }
        if enzymes.is_empty() && other_functions.is_empty() {
            return None;
        }
        // DRAM's genes are the names of its rows.
        let unheaded = (names[0].is_empty() && !is_numeric(0)).then_some(0);
        let holds_no_function = |at: &usize| !enzymes.contains(at) && !other_functions.contains(at);
        Some(Self::Genes(GeneColumns {
            genome,
            gene: unheaded.or(gene).filter(holds_no_function),
            abundance,
            threshold_and_score: find(columns::THRESHOLD).zip(find(columns::SCORE)),
            enzymes,
            other_functions,
        }))
    }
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
        for text in
            self.enzymes.iter().map(|&column| cell(cells, column)).filter(|text| !is_blank(text))
        {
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
