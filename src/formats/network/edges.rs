//! Edge lists, with or without a header or weights, and Cytoscape's SIF.
//!
//! STRING's links are an edge list with a header, and with weights in thousandths.

use std::collections::BTreeSet;

use super::Sink;
use super::table::{self, Numbers, Preview, WHITE_SPACE};
use crate::error::{Error, Result};
use crate::formats::delimited::{Header, Row, Rows, number};
use crate::formats::input::Text;

#[rustfmt::skip]
const COLUMNS: [&[&str]; 4] = [
    &["protein1", "proteina", "node1", "nodea", "gene1", "genea", "interactor1", "interactora",
      "itemida", "id1", "ida", "name1", "symbol1", "symbola", "bait", "from", "sourcenode", "source"],
    &["protein2", "proteinb", "node2", "nodeb", "gene2", "geneb", "interactor2", "interactorb",
      "itemidb", "id2", "idb", "name2", "symbol2", "symbolb", "prey", "to", "targetnode", "target"],
    &["confidence", "score", "weight"],
    &["combinedscore"],
];

/// The relations of Cytoscape's manual.
const RELATIONS: [&str; 10] =
    ["pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts", "interactsWith"];

const NAMELESS: &str = "left out a line whose first protein has no name";
const LONELY: &str = "kept a protein that has no partner on its line";

pub fn read(text: &mut Text<'_>, preview: &Preview, sink: &mut Sink) -> Result<()> {
    if let Some(header) = preview.header(&COLUMNS, 2) {
        return read_list(text, &header, sink);
    }
    if is_sif(text.origin.file_name(), preview) {
        // One tab anywhere makes spaces part of names.
        let tabs = text.head().lines().any(|line| line.trim().contains('\t'));
        return read_sif(text, if tabs { b'\t' } else { preview.separator }, sink);
    }
    let weighted = preview.rows.last().is_some_and(|row| number(row.get(2)).is_some());
    let width = preview.width();
    let is_data = |row: &Row| match row.len() {
        1 => !row.get(0).contains(' ') && number(row.get(0)).is_none(),
        2 => true,
        _ => number(row.get(2)).is_some() || !weighted && fits(row, width, preview.separator),
    };
    let header = preview.below_title([Some(0), Some(1), Some(2), None], is_data, sink.remarks);
    read_list(text, &header, sink)
}

/// Where spaces separate cells, a stray word shows that a name has a space, or that this is prose.
fn fits(row: &Row, width: usize, separator: u8) -> bool {
    let is_attribute = |cell: &str| number(cell).is_some() || cell.starts_with('{');
    separator != WHITE_SPACE || row.len() <= 2 || row.len() == width || is_attribute(row.get(2))
}

fn read_list(text: &mut Text<'_>, header: &Header<4>, sink: &mut Sink) -> Result<()> {
    let is_string = header.columns[3].is_some();
    let scale = if is_string { |x: f64| if x > 1.0 { x / 1000.0 } else { x } } else { |x| x };
    let mut numbers = Numbers::default();
    let mut rows = header.rows(text)?;
    while let Some(row) = rows.next_row()? {
        let [a, b, weight, combined] = table::cells(header, row, 2);
        let words = if row.len() == 1 { row.get(0).split_whitespace().count() } else { 0 };
        if !fits(row, header.width, header.separator) || words > header.width.max(2) {
            return Err(Error::input("the line is not an interaction of two proteins")
                .at_line(row.line)
                .with_hint("if names have spaces, separate the columns with tabs"));
        }
        if a.is_empty() {
            sink.remarks.note(NAMELESS, row.line);
            continue;
        }
        let a = table::name(a, row.line)?;
        if b.is_empty() {
            sink.remarks.note(LONELY, row.line);
            sink.network.protein(a);
            continue;
        }
        let confidence = if is_string { combined } else { weight };
        let confidence =
            sink.reader.min_confidence.and_then(|_| numbers.read(confidence, row.line));
        if sink.is_confident(confidence, scale, row.line) {
            sink.interaction(a, table::name(b, row.line)?, row.line);
        }
    }
    numbers.finish()
}

/// By its extension, or by a second column of a few words that name no protein.
fn is_sif(file_name: &str, preview: &Preview) -> bool {
    if file_name.to_ascii_lowercase().ends_with(".sif") {
        return preview.rows.iter().any(|row| row.len() != 2);
    }
    let column = |index| -> BTreeSet<&str> {
        preview.rows.iter().filter(|row| row.len() > 1).map(|row| row.get(index)).collect()
    };
    let (sources, relations, targets) = (column(0), column(1), column(2));
    let is_word = |cell: &&str| number(cell).is_none();
    let known = relations.iter().all(|relation| RELATIONS.contains(relation));
    let few = 2 * relations.len() <= targets.len() && targets.iter().any(is_word);
    (known || few)
        && !targets.is_empty()
        && !targets.contains("")
        && !targets.iter().any(|cell| cell.starts_with('{'))
        && relations.is_disjoint(&sources)
        && relations.is_disjoint(&targets)
}

/// A protein alone, or a protein, a relation and any number of partners.
fn read_sif(text: &mut Text<'_>, separator: u8, sink: &mut Sink) -> Result<()> {
    let mut rows = Rows::new(text, separator);
    while let Some(row) = rows.next_row()? {
        if row.get(0).is_empty() {
            sink.remarks.note(NAMELESS, row.line);
            continue;
        }
        let source = table::name(row.get(0), row.line)?;
        if row.len() == 2 {
            sink.remarks.note(LONELY, row.line);
        }
        sink.network.protein(source);
        for target in row.cells().skip(2).filter(|cell| !cell.is_empty()) {
            sink.interaction(source, table::name(target, row.line)?, row.line);
        }
    }
    Ok(())
}
