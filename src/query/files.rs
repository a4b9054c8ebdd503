//! Files as queries: their reactions taken as one pathway, their genomes, or their typed chains.

use std::sync::Arc;

use foldhash::HashSet;

use crate::error::{Error, Result, Warning};
use crate::formats::{self, Document, Input, ReadOptions};
use crate::model::genome::Function;
use crate::model::{Genome, Pathway, Step};
use crate::monitor::Monitor;

pub(super) enum Contents {
    Documents(Vec<Document>),
    /// Chains, and any EC numbers beside them, as they would be typed.
    Typed(String),
    Genomes(Vec<Genome>),
}

pub(super) fn read(input: &Input) -> Result<(Contents, Vec<Warning>)> {
    let inputs = &[input.rereadable()?];
    let error = match formats::read(inputs, &ReadOptions::default()) {
        Ok(mut documents)
            if documents.iter().any(|d| !d.pathways.is_empty() || !d.loose.is_empty()) =>
        {
            let warnings =
                documents.iter_mut().flat_map(|document| document.warnings.drain(..)).collect();
            return Ok((Contents::Documents(documents), warnings));
        }
        Ok(_) => Error::input("it holds no pathway and no reaction to ask about").in_file(input),
        Err(error) => error,
    };
    if let Some((genomes, warnings)) = formats::annotation::read(&inputs[0], &Monitor::new())? {
        return Ok((Contents::Genomes(genomes), warnings));
    }
    let lists = formats::input::read_each(inputs, &Monitor::new(), |text| {
        // A pathway table with a fault in it must not pass for a list of its enzymes.
        let header = text.head().lines().take(3).collect::<String>().to_lowercase();
        let is_table = ["pathway", "substrate", "product"]
            .iter()
            .filter(|word| header.contains(*word))
            .count()
            >= 2;
        if is_table || text.head().trim_start().starts_with(['<', '{']) {
            return Ok(None);
        }
        let (mut list, file) = (List::default(), text.origin.name.clone());
        while let Some((number, line)) = text.next_line()? {
            list.add(line, || {
                Warning::new("this line has no EC number").in_file(&file).at_line(number)
            });
        }
        Ok((list.lines.len() > list.skipped.len()).then_some(list))
    });
    match lists.ok().and_then(|mut found| found.pop()).map(|found| found.items) {
        Some(mut lists) if lists.len() == 1 => {
            let List { lines, skipped, .. } = lists.swap_remove(0);
            Ok((Contents::Typed(lines.join("\n")), skipped))
        }
        _ => Err(error),
    }
}

/// The lines of a file that are chains, and the EC numbers in the others, whatever stands beside them.
#[derive(Default)]
struct List {
    lines: Vec<String>,
    skipped: Vec<Warning>,
    has_header: bool,
}

impl List {
    fn add(&mut self, line: &str, skipped: impl FnOnce() -> Warning) {
        let enzymes = Function::all_in(line).filter(|found| matches!(found, Function::Enzyme(_)));
        let numbers: Vec<String> = enzymes.map(|number| number.to_string()).collect();
        match line.trim() {
            line if line.is_empty() || line.starts_with('#') => {}
            line if line.contains(" > ") => self.lines.push(line.to_owned()),
            _ if !numbers.is_empty() => self.lines.push(numbers.join(" ")),
            _ if self.lines.is_empty() && !self.has_header => self.has_header = true,
            _ => self.skipped.push(skipped()),
        }
    }
}

/// The pathways that are part of no other.
pub(super) fn roots(documents: &[Document]) -> Vec<&Pathway> {
    let pathways = || documents.iter().flat_map(|document| &document.pathways);
    let parts: HashSet<&String> = pathways().flat_map(|pathway| &pathway.sub_pathways).collect();
    pathways().filter(|pathway| !parts.contains(&pathway.id)).collect()
}

/// All the reactions of a file as one pathway, named after its top-level pathway if it has just one.
pub(super) fn merge(input: &Input, documents: &[Document]) -> Pathway {
    let pathways = documents.iter().flat_map(|document| &document.pathways);
    let loose = documents.iter().flat_map(|document| &document.loose);
    let mut merged = match roots(documents)[..] {
        [root] => root.clone(),
        _ => {
            let mut sources =
                pathways.clone().map(|p| &p.source).chain(loose.clone().map(|(source, _)| source));
            Pathway {
                name: input.to_string(),
                ..Pathway::new(sources.next().cloned().unwrap_or_default(), "*")
            }
        }
    };
    let mut seen: HashSet<*const Step> = merged.steps.iter().map(Arc::as_ptr).collect();
    let steps = pathways.flat_map(|pathway| &pathway.steps).chain(loose.map(|(_, step)| step));
    merged.steps.extend(steps.filter(|step| seen.insert(Arc::as_ptr(step))).cloned());
    merged
}
