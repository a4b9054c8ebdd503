//! What the header and the first rows of a table say of its layout.

use super::columns::{self, is_blank};
use crate::formats::delimited::{Row, keyword, number};
use crate::model::genome::Function;

pub(super) enum Shape {
    /// A row for each gene or hit: eggNOG-mapper, Prokka, Bakta, DRAM and people's own.
    Genes(GeneColumns),
    /// A row for each function, in this column, and a column for each sample: HUMAnN, PICRUSt2.
    SamplesAcross(usize, Vec<usize>),
    /// A row for each sample, in this column, and a column for each function.
    SamplesDown(usize, Vec<(usize, Function)>),
}

pub(super) struct GeneColumns {
    pub genome: Option<usize>,
    pub gene: Option<usize>,
    pub enzymes: Vec<usize>,
    pub other_functions: Vec<usize>,
    pub abundance: Option<usize>,
    pub threshold_and_score: Option<(usize, usize)>,
}

/// The function that a heading such as `EC:2.7.1.1` or `K00844: hexokinase|g__Bacillus` is about.
pub(super) fn heading(cell: &str) -> Option<Function> {
    Function::words(cell).find(|word| *word != "EC").and_then(Function::parse)
}

pub(super) fn has_function(cell: &str) -> bool {
    Function::all_in(cell).next().is_some()
}

/// Whether a row is a sum of others, as HUMAnN's `UNMAPPED` and `UNGROUPED` are.
pub(super) fn is_total(name: &str) -> bool {
    ["UNMAPPED", "UNGROUPED", "READS_UNMAPPED"].iter().any(|total| name.starts_with(total))
        || name.eq_ignore_ascii_case("total")
}

/// Whether a cell says that something is there; `None` if it is no abundance.
pub(super) fn is_present(cell: &str) -> Option<bool> {
    match cell {
        "0" | "0.0" | "FALSE" | "False" | "false" | "no" => Some(false),
        "1" | "TRUE" | "True" | "true" | "yes" => Some(true),
        _ => number(cell).map(|abundance| abundance > 0.0).or(is_blank(cell).then_some(false)),
    }
}

/// A row that may be a header, and some rows below it.
pub(super) struct Preview<'a> {
    header: &'a [String],
    /// The header's [`keyword`]s.
    names: Vec<String>,
    below: &'a [&'a Row],
}

impl<'a> Preview<'a> {
    pub fn new(header: &'a [String], below: &'a [&'a Row]) -> Self {
        Self { header, names: header.iter().map(|cell| keyword(cell)).collect(), below }
    }

    /// `None` if the row is no header.
    pub fn shape(&self) -> Option<Shape> {
        if self.header.len() < 2 {
            None
        } else if self.header.iter().any(|cell| heading(cell).is_some()) {
            self.samples_down()
        } else {
            self.samples_across().or_else(|| self.genes())
        }
    }

    fn samples_down(&self) -> Option<Shape> {
        let headings = self.header.iter().map(|cell| heading(cell)).enumerate();
        let functions: Vec<_> = headings.filter_map(|(at, found)| Some((at, found?))).collect();
        let first_other = self.header.iter().position(|cell| heading(cell).is_none());
        let samples = self.find(columns::GENOME).or(first_other)?;
        let is_table = functions.iter().any(|&(at, _)| self.has_numbers(at))
            && !self.cells(samples).any(has_function);
        is_table.then_some(Shape::SamplesDown(samples, functions))
    }

    fn samples_across(&self) -> Option<Shape> {
        // Other text before the functions would be the genes that have them.
        let is_beside =
            |at: usize| self.has_numbers(at) || columns::DESCRIPTION.contains(&&*self.names[at]);
        let starts_data = |cell: &str| heading(cell).is_some() || is_total(cell);
        let is_heading =
            |at: usize| self.names_rows(at) && self.cells(at).next().is_some_and(starts_data);
        let functions = self.columns().find(|&at| is_heading(at) || !is_beside(at))?;
        let is_elsewhere = |spellings| self.find(spellings).is_some_and(|at| at != functions);
        if !is_heading(functions)
            || is_elsewhere(columns::GENOME)
            || is_elsewhere(columns::GENE)
            || is_total(&self.header[functions])
        {
            return None;
        }
        let is_sample = |&at: &usize| {
            let name = self.names[at].as_str();
            let is_other = columns::MEASURES.contains(&name) || columns::ABUNDANCE.contains(&name);
            at != functions && !name.is_empty() && !is_other && self.has_numbers(at)
        };
        let samples: Vec<usize> = self.columns().filter(is_sample).collect();
        (!samples.is_empty()).then_some(Shape::SamplesAcross(functions, samples))
    }

    fn genes(&self) -> Option<Shape> {
        let (genome, gene) = (self.find(columns::GENOME), self.find(columns::GENE));
        let abundance = self.find(columns::ABUNDANCE).filter(|&at| self.has_numbers(at));
        let (enzymes, mut others) = (self.all(columns::ENZYME), self.all(columns::OTHER_FUNCTIONS));
        let has_functions = |&at: &usize| self.cells(at).any(has_function);
        if enzymes.is_empty() && others.is_empty() && genome.or(gene).or(abundance).is_some() {
            others = self.columns().filter(has_functions).collect();
        }
        let functions = [&enzymes[..], &others].concat();
        // The first genes may all be unannotated, but a column `KEGG` alone may be of compounds.
        if functions.is_empty()
            || (gene.is_none() && !functions.iter().any(has_functions) && genome.is_none())
        {
            return None;
        }
        // DRAM's genes are the names of its rows.
        let is_unheaded = self.names[0].is_empty() || (gene.is_none() && genome != Some(0));
        let gene = if is_unheaded && !self.has_numbers(0) { Some(0) } else { gene };
        Some(Shape::Genes(GeneColumns {
            genome,
            gene: gene.filter(|at| !functions.contains(at)),
            enzymes,
            other_functions: others,
            abundance,
            threshold_and_score: self.find(columns::THRESHOLD).zip(self.find(columns::SCORE)),
        }))
    }

    fn columns(&self) -> std::ops::Range<usize> {
        0..self.header.len()
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.below.iter().map(move |row| row.get(column))
    }

    /// The column with the first of these spellings.
    fn find(&self, spellings: &[&str]) -> Option<usize> {
        spellings.iter().find_map(|spelling| self.names.iter().position(|name| name == spelling))
    }

    fn all(&self, spellings: &[&str]) -> Vec<usize> {
        self.columns().filter(|&at| spellings.contains(&self.names[at].as_str())).collect()
    }

    fn names_rows(&self, column: usize) -> bool {
        self.cells(column).any(|cell| heading(cell).is_some())
    }

    /// Whether at least half of the filled cells of a column are abundances.
    fn has_numbers(&self, column: usize) -> bool {
        let filled = || self.cells(column).filter(|cell| !is_blank(cell));
        let numbers = filled().filter_map(is_present).count();
        numbers > 0 && numbers * 2 >= filled().count()
    }
}
