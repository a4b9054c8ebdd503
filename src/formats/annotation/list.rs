//! Lists without a header: functions alone, or each gene with its functions, as the KOALA services
//! and KofamScan's `mapper` format give them.

use super::columns::is_blank;
use super::genomes::Genomes;
use crate::error::Result;
use crate::formats::delimited::number;
use crate::formats::input::Text;
use crate::model::genome::Function;

pub(super) struct List {
    /// Whether lines start with a gene, so that one without a function is normal.
    has_genes: bool,
}

/// What one line holds.
enum Line<'a> {
    Remark,
    /// A gene, or nothing, and its functions.
    Annotated(&'a str, Vec<Function>),
    /// A function with an abundance of zero.
    Absent,
    /// A word, with at most empty cells beside it.
    Unannotated,
    /// A typed query, such as `pyruvate > 1.1.1.27 > lactate`.
    Chain,
    Other,
}

impl<'a> Line<'a> {
    fn parse(line: &'a str) -> Self {
        if line.trim().is_empty() || line.starts_with(['#', '`']) {
            return Self::Remark;
        }
        if is_chain(line) {
            return Self::Chain;
        }
        let separators: &[char] = if line.contains('\t') { &['\t'] } else { &[',', ';', ' '] };
        let mut cells = line.split(separators).map(|cell| cell.trim().trim_matches('"'));
        let first = cells.clone().find(|cell| !cell.is_empty()).unwrap_or_default();
        let is_gene = Function::all_in(first).next().is_none() && !first.eq_ignore_ascii_case("EC");
        let assigned = koala_assignment(line);
        let functions: Vec<Function> = Function::all_in(assigned.unwrap_or(line)).collect();
        if functions.is_empty() {
            let is_bare = assigned.is_some() || cells.skip(1).all(is_blank);
            return if is_bare { Self::Unannotated } else { Self::Other };
        }
        if is_gene {
            return Self::Annotated(first, functions);
        }
        cells.next();
        let mut abundances = cells.filter(|cell| !cell.is_empty()).map(number).peekable();
        if abundances.peek().is_some() && abundances.all(|abundance| abundance == Some(0.0)) {
            return Self::Absent;
        }
        Self::Annotated("", functions)
    }
}

/// In a chain an EC number stands alone between two `>`, and a number never does.
fn is_chain(line: &str) -> bool {
    let is_link = |item: &str| {
        let words = || Function::words(item).filter(|word| *word != "EC");
        let functions = words().filter_map(Function::parse).count();
        let is_measure = number(item.trim().trim_end_matches(['%', ')'])).is_some();
        !is_measure && (functions == 0 || functions == words().count())
    };
    line.contains(" > ") && !line.contains('\t') && line.split(" > ").all(is_link)
}

/// The start of a row of KOALA's details: gene, orthologue and definition. After the score comes
/// the second best orthologue, which was not assigned.
fn koala_assignment(line: &str) -> Option<&str> {
    let mut cells = line.split('\t');
    let [gene, best, definition, score, _] =
        [cells.next()?, cells.next()?, cells.next()?, cells.next()?, cells.next()?];
    let is_koala = (best.is_empty() || best.starts_with('K'))
        && (definition.is_empty() || Function::parse(definition).is_none())
        && number(score.trim()).is_some();
    is_koala.then(|| &line[..gene.len() + best.len() + definition.len() + 2])
}

impl List {
    pub fn of(head: &str) -> Option<Self> {
        let (mut annotated, mut with_gene, mut unannotated, mut others) = (0, 0, 0, 0);
        for (place, line) in head.lines().take(1000).enumerate() {
            match Line::parse(line) {
                Line::Chain => return None,
                Line::Annotated(gene, _) => {
                    annotated += 1;
                    with_gene += usize::from(!gene.is_empty());
                }
                Line::Absent => annotated += 1,
                // The first line may be a header.
                Line::Unannotated if place > 0 => unannotated += 1,
                Line::Other if place > 0 => others += 1,
                _ => {}
            }
        }
        let has_genes = with_gene * 2 > annotated;
        let misfits = others + if has_genes { 0 } else { unannotated };
        (annotated > misfits).then_some(Self { has_genes })
    }

    pub fn read(&self, text: &mut Text<'_>, genomes: &mut Genomes) -> Result<()> {
        let (genome, mut is_first) = (genomes.place(""), true);
        while let Some((number, line)) = text.next_line()? {
            match Line::parse(line) {
                Line::Remark => continue,
                Line::Annotated(gene, functions) => genomes.annotate(genome, gene, functions)?,
                Line::Absent => {}
                _ if self.has_genes || is_first => {}
                _ => genomes.warn(number, "this line has no EC number or KEGG orthologue"),
            }
            is_first = false;
        }
        Ok(())
    }
}
