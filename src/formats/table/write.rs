//! Writes pathways as a table: one row for each main pair of each step.

use std::io::Write;
use std::sync::Arc;

use crate::error::{Result, Warning};
use crate::formats::assemble::dedup;
use crate::formats::{Document, escape_tsv};
use crate::model::{Direction, Entity, Participant, Step};

pub const HEADER: &str =
    "pathway\tsubstrate\tenzyme\tproduct\torganism\tname\tsource\tstep\treversible";

pub(in crate::formats) fn write(contents: &Document, out: &mut dyn Write) -> Result<Vec<Warning>> {
    writeln!(out, "{HEADER}")?;
    for pathway in &contents.pathways {
        let organism = pathway.organism.as_deref().unwrap_or("");
        let [id, organism, name, source] =
            [&pathway.id, organism, &pathway.name, &pathway.source].map(escape_tsv);
        // A step that is listed once for each of its pairs may repeat a pair.
        let mut rows: Vec<_> = pathway.steps.iter().flat_map(|step| rows(step)).collect();
        dedup(&mut rows);
        for (term, step) in rows {
            writeln!(out, "{id}\t{term}\t{organism}\t{name}\t{source}\t{step}")?;
        }
    }
    let empty = contents.pathways.iter().filter(|pathway| pathway.steps.is_empty()).count();
    let left_out = [
        (empty, "pathways without steps"),
        (contents.loose.len(), "reactions in no pathway"),
        (contents.lookups.len(), "lookup rows"),
    ];
    let left_out = left_out.into_iter().filter(|(count, _)| *count > 0);
    Ok(left_out
        .map(|(count, what)| {
            Warning::new(format!("a table cannot hold {what} ({count} left out); JSON can"))
        })
        .collect())
}

/// The substrate, enzyme and product cells of each row, and its step and reversible cells.
fn rows(step: &Step) -> Vec<(String, String)> {
    let (mut substrates, mut products) =
        (names(&step.left_primaries, &step.left), names(&step.right_primaries, &step.right));
    if step.direction == Direction::RightToLeft {
        std::mem::swap(&mut substrates, &mut products);
    }
    let numbers: Vec<String> = step.ec.iter().map(ToString::to_string).collect();
    let enzyme = if numbers.is_empty() { "-".to_owned() } else { numbers.join(" ") };
    let tail = format!(
        "{}\t{}",
        escape_tsv(&step.id),
        if step.direction == Direction::Both { "yes" } else { "no" }
    );
    let pairs = substrates
        .iter()
        .flat_map(|substrate| products.iter().map(move |product| (substrate, product)));
    pairs
        .map(|(from, to)| {
            (format!("{}\t{enzyme}\t{}", escape_tsv(from), escape_tsv(to)), tail.clone())
        })
        .collect()
}

/// The primaries of a side, else all of it, else one empty cell.
fn names<'a>(primaries: &'a [Arc<Entity>], side: &'a [Participant]) -> Vec<&'a str> {
    let name = |entity: &'a Arc<Entity>| {
        if entity.name.is_empty() { entity.id.as_str() } else { &entity.name }
    };
    match (primaries, side) {
        ([], []) => vec![""],
        ([], _) => side.iter().map(|participant| name(&participant.entity)).collect(),
        _ => primaries.iter().map(name).collect(),
    }
}
