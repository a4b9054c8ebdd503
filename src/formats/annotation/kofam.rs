//! KofamScan's detailed output, which lists rejected hits beside those that it marks with `*`.

use super::genomes::Genomes;
use crate::error::Result;
use crate::formats::input::Text;
use crate::model::genome::{Function, Orthologue};

struct Hit<'a> {
    is_marked: bool,
    reaches_threshold: bool,
    gene: &'a str,
    orthologue: Orthologue,
}

impl<'a> Hit<'a> {
    /// Reads `* gene K00844 threshold score e-value definition`. Some orthologues have no threshold.
    fn parse(line: &'a str) -> Option<Self> {
        let words = line.split(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"'));
        let mut words = words.filter(|word| !word.is_empty()).peekable();
        let is_marked = words.next_if_eq(&"*").is_some();
        let (gene, orthologue) = (words.next()?, Orthologue::parse(words.next()?)?);
        let numbers: Vec<f64> = words
            .skip_while(|word| *word == "-")
            .take(3)
            .map_while(|word| word.parse().ok())
            .collect();
        let reaches_threshold = matches!(numbers[..], [threshold, score, _] if score >= threshold);
        (numbers.len() >= 2).then_some(Self { is_marked, reaches_threshold, gene, orthologue })
    }
}

fn is_remark(line: &str) -> bool {
    let line = line.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"'));
    line.is_empty() || line.starts_with(['#', '-', '`']) || line.contains("thrshld")
}

pub(super) fn detect(head: &str) -> bool {
    let has_header = head.lines().take(10).any(|line| line.contains("thrshld"));
    let mut hits = head.lines().filter_map(Hit::parse).peekable();
    let is_empty = head.lines().all(is_remark);
    (has_header && (is_empty || hits.peek().is_some())) || hits.any(|hit| hit.is_marked)
}

pub(super) fn read(text: &mut Text<'_>, genomes: &mut Genomes) -> Result<()> {
    // Where the column of marks was cut off, the scores still tell.
    let has_marks = text.head().lines().filter_map(Hit::parse).any(|hit| hit.is_marked);
    let genome = genomes.place("");
    while let Some((number, line)) = text.next_line()? {
        match Hit::parse(line) {
            _ if is_remark(line) => {}
            Some(hit) if hit.is_marked || (!has_marks && hit.reaches_threshold) => {
                let enzymes = line.split_once("[EC:").map_or("", |(_, numbers)| numbers);
                let functions = [Function::Orthologue(hit.orthologue)].into_iter();
                genomes.annotate(genome, hit.gene, functions.chain(Function::all_in(enzymes)))?;
            }
            Some(_) => {}
            // A gene without any hit has only dashes beside it, if anything.
            None if Function::all_in(line).next().is_none() => {}
            None => genomes.warn(number, "the row is not of the form of KofamScan's; skipped"),
        }
    }
    Ok(())
}
