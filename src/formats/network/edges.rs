//! Edge lists, with or without a header or weights, and Cytoscape's SIF and tables of edges.
//!
//! STRING's links are an edge list with a header, and with weights in thousandths.

use std::collections::BTreeSet;

use super::table::{self, Numbers, Preview, WHITE_SPACE};
use super::{Identifier, Sink, headings};
use crate::error::{Error, Result};
use crate::formats::delimited::{Header, Row, Rows, number};
use crate::formats::input::Text;

#[rustfmt::skip]
const COLUMNS: [&[&str]; 4] = [
    &["protein1", "proteina", "node1", "nodea", "gene1", "genea", "interactor1", "interactora",
      "itemida", "id1", "ida", "name1", "symbol1", "symbola", "bait", "from", "sourcenode", "source"],
    &["protein2", "proteinb", "node2", "nodeb", "gene2", "geneb", "interactor2", "interactorb",
      "itemidb", "id2", "idb", "name2", "symbol2", "symbolb", "prey", "to", "targetnode", "target"],
    &["confidence", "confidencevalue", "confidencescore", "score", "stringdbscore", "miscore", "weight",
      "value"],
    &["combinedscore"],
];

/// Cytoscape's table of edges has both proteins in one name, `A (pp) B`.
const CYTOSCAPE: [&[&str]; 4] =
    [&["sharedname", "name"], &["sharedinteraction", "interaction"], COLUMNS[2], COLUMNS[3]];

/// The relations of Cytoscape's manual.
const RELATIONS: [&str; 10] =
    ["pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts", "interactsWith"];

const NAMELESS: &str = "left out a line whose first protein has no name";
const LONELY: &str = "kept a protein that has no partner on its line";

const NAME_THE_COLUMNS: &str = "head the two columns of proteins \"source\" and \"target\"";

pub fn read(text: &mut Text<'_>, mut preview: Preview, sink: &mut Sink) -> Result<()> {
    if let Some(header) = preview.header(&CYTOSCAPE, 1) {
        let mut rows = preview.rows.iter().filter(|row| row.line > header.line);
        if rows.any(|row| ends_of_edge(&header, row).is_some()) {
            return read_list(preview.rows_below(text, header.line)?, &header, true, sink);
        }
    }
    let header = match preview.pair_header(&COLUMNS, sink.reader.identifier) {
        Some(header) => header,
        None if preview.header(&[&["suid", "sharedname"]], 1).is_some() => {
            return Err(Error::input("this table of Cytoscape's names no edges as \"A (pp) B\"")
                .with_hint("export the edge table, or the network as SIF or GraphML"));
        }
        None => {
            let has_names =
                |column| preview.column(column, 0).iter().any(|cell| number(cell).is_none());
            if preview.counts_rows()
                && has_names(1)
                && has_names(2)
                && !preview.rows[0].get(2).starts_with('{')
            {
                preview.drop_row_names();
            }
            match interleaved(&preview, sink) {
                Some(header) => header,
                None if is_sif(text.origin.file_name(), &preview) => {
                    // One tab anywhere makes spaces part of names.
                    if text.head().lines().any(|line| line.trim().contains('\t')) {
                        preview.separator = b'\t';
                    }
                    return read_sif(preview.rows_below(text, 0)?, sink);
                }
                None => first_two_columns(&preview, sink)?,
            }
        }
    };
    read_list(preview.rows_below(text, header.line)?, &header, false, sink)
}

/// HIPPIE's table has no header, and gives each protein a name and an Entrez id before the score.
fn interleaved(preview: &Preview, sink: &mut Sink) -> Option<Header<4>> {
    let is_id =
        |cell: &str| cell.split(',').all(|id| id.trim_end_matches(".0").parse::<u64>().is_ok());
    let is_name = |cell: &str| !cell.is_empty() && number(cell).is_none();
    let starts_with = |row: &Row, one: &dyn Fn(&str) -> bool, other: &dyn Fn(&str) -> bool| {
        one(row.get(0)) && other(row.get(1)) && one(row.get(2)) && other(row.get(3))
    };
    let most = |test: &dyn Fn(&Row) -> bool| {
        2 * preview.rows.iter().filter(|row| test(row)).count() > preview.rows.len()
    };
    let [names, ids] = if most(&|row| starts_with(row, &is_name, &is_id)) {
        [0, 1]
    } else if most(&|row| starts_with(row, &is_id, &is_name)) {
        [1, 0]
    } else {
        return None;
    };
    let first = if sink.reader.identifier == Some(Identifier::Entrez) { ids } else { names };
    let is_data = |row: &Row| is_id(row.get(ids)) || is_id(row.get(ids + 2));
    Some(preview.below_title([Some(first), Some(first + 2), Some(4), None], is_data, sink.remarks))
}

/// Without a header that we know, the proteins come first, unless the cells show otherwise.
fn first_two_columns(preview: &Preview, sink: &mut Sink) -> Result<Header<4>> {
    let weighted = preview.rows.last().is_some_and(|row| number(row.get(2)).is_some());
    let width = preview.width();
    let is_data = |row: &Row| match row.len() {
        1 => !row.get(0).contains(' ') && number(row.get(0)).is_none(),
        _ if is_unknown_header(preview, row) => false,
        2 => true,
        _ => number(row.get(2)).is_some() || !weighted && fits(row, width, preview.separator),
    };
    let header = preview.below_title([Some(0), Some(1), Some(2), None], is_data, sink.remarks);

    let columns: Vec<BTreeSet<&str>> =
        (0..width.clamp(2, 6)).map(|c| preview.column(c, header.line)).collect();
    let rows = preview.rows.iter().filter(|row| row.line > header.line).count();
    let are_numbers = |column: usize| {
        !columns[column].is_empty() && columns[column].iter().all(|cell| number(cell).is_some())
    };
    let has_numbers = |column: usize| columns[column].iter().any(|cell| number(cell).is_some());
    let are_weights = |column: usize| {
        are_numbers(column)
            && columns[column].iter().any(|cell| number(cell).is_some_and(|n| n.fract() != 0.0))
    };
    // Two columns of one network have proteins in common, and many different ones.
    let pair_up = |(one, other): (usize, usize)| {
        let is_varied =
            |column: usize| columns[column].len() >= 3.max(rows / 2) && !are_numbers(column);
        (is_varied(one) || is_varied(other))
            && columns[one].intersection(&columns[other]).count() >= 2
    };
    let mut other_pairs =
        (2..columns.len()).flat_map(|other| (0..other).map(move |one| (one, other)));
    let is_of_matrix = |row: &&Row| (1..4).all(|column| matches!(row.get(column), "0" | "1"));
    let cause = if width > 3 && rows == width && (0..columns.len()).all(are_numbers) {
        "this looks like a matrix without the names of its proteins"
    } else if rows > 2 && 2 * preview.rows.iter().filter(is_of_matrix).count() > rows {
        "this looks like a matrix, but its first row and column do not name the same proteins"
    } else if rows > 1 && are_numbers(1) && (!has_numbers(0) || are_weights(1) && !are_weights(0)) {
        "the second column holds numbers, not proteins like those of the first"
    } else if rows >= 10
        && width > 2
        && preview.counts_rows()
        && !are_weights(2)
        && columns[0].is_disjoint(&columns[1])
    {
        "the first column counts the rows, and may not be proteins"
    } else if columns[0].is_disjoint(&columns[1]) && other_pairs.any(pair_up) {
        "it is not clear which two columns are the proteins"
    } else {
        return Ok(header);
    };
    Err(Error::input(cause).with_hint(NAME_THE_COLUMNS))
}

/// Whether the first two cells of a row are headings: by their words, or by being the only names
/// without a digit.
fn is_unknown_header(preview: &Preview, row: &Row) -> bool {
    let names = [row.get(0), row.get(1)];
    let has_digit = |cell: &str| cell.contains(|c: char| c.is_ascii_digit());
    let is_word = |cell: &&str| !has_digit(cell) && cell.contains(char::is_lowercase);
    let below = || preview.rows.iter().filter(|other| other.line > row.line);
    let stands_out = names.iter().all(is_word)
        && below().count() >= 4
        && below().all(|other| has_digit(other.get(0)) && has_digit(other.get(1)));
    stands_out
        || names.iter().all(|name| {
            headings::is_of_proteins(name) && is_word(name) && !preview.has_name_like(name, row)
        })
}

/// The proteins in the name of an edge of Cytoscape's.
fn ends_of_edge<'r>(header: &Header<4>, row: &'r Row) -> Option<(&'r str, &'r str)> {
    let [name, relation, ..] = header.cells(row);
    name.split_once(&format!(" ({relation}) ")).or_else(|| {
        let (source, rest) = name.split_once(" (")?;
        Some((source, rest.split_once(") ")?.1))
    })
}

/// Where spaces separate cells, a stray word shows that a name has a space, or that this is prose.
fn fits(row: &Row, width: usize, separator: u8) -> bool {
    let is_attribute = |cell: &str| number(cell).is_some() || cell.starts_with('{');
    separator != WHITE_SPACE || row.len() <= 2 || row.len() == width || is_attribute(row.get(2))
}

fn read_list(
    mut rows: Rows<'_, '_>,
    header: &Header<4>,
    has_edge_names: bool,
    sink: &mut Sink,
) -> Result<()> {
    let is_string = header.columns[3].is_some();
    let scale = if is_string { |x: f64| if x > 1.0 { x / 1000.0 } else { x } } else { |x| x };
    let (mut numbers, mut has_pairs) = (Numbers::default(), false);
    while let Some(row) = rows.next_row()? {
        let [mut a, mut b, weight, combined] = table::cells(header, row, 2);
        if has_edge_names {
            (a, b) = ends_of_edge(header, row).ok_or_else(|| {
                Error::input(format!("the edge \"{a}\" is not named like \"A (pp) B\""))
                    .at_line(row.line)
            })?;
        }
        let words = if row.len() == 1 { row.get(0).split_whitespace().count() } else { 0 };
        if !fits(row, header.width, header.separator) || words > header.width.max(2) {
            return Err(Error::input("the line is not an interaction of two proteins")
                .at_line(row.line)
                .with_hint("if names have spaces, separate the columns with tabs"));
        }
        if is_nameless(a) {
            sink.remarks.note(NAMELESS, row.line);
            continue;
        }
        if is_total(a) && (is_nameless(b) || number(b).is_some()) {
            sink.remarks.note("left out a line of totals", row.line);
            continue;
        }
        let a = table::name(a, row.line)?;
        if is_nameless(b) {
            sink.remarks.note(LONELY, row.line);
            sink.network.protein(a);
            continue;
        }
        has_pairs = true;
        let confidence = if is_string { combined } else { weight };
        let confidence =
            sink.reader.min_confidence.and_then(|_| numbers.read(confidence, row.line));
        if sink.is_confident(confidence, scale, row.line) {
            sink.interaction(a, table::name(b, row.line)?, row.line);
        }
    }
    if !has_pairs {
        return Err(
            Error::input("holds no interaction").with_hint("write two proteins on each line")
        );
    }
    numbers.finish()
}

/// R writes `NA`, and pandas `nan`, where an id could not be mapped. As a protein it would be a hub.
fn is_nameless(cell: &str) -> bool {
    matches!(cell, "" | "-" | "NA" | "<NA>" | "N/A" | "NaN" | "nan" | "None")
}

/// What a spreadsheet calls the sums below its rows.
fn is_total(cell: &str) -> bool {
    let word = cell.trim_end_matches(':');
    ["total", "totals", "grand total", "sum"].iter().any(|total| total.eq_ignore_ascii_case(word))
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
fn read_sif(mut rows: Rows<'_, '_>, sink: &mut Sink) -> Result<()> {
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
