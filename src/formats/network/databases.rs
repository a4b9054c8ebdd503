//! The exports of interaction databases: PSI-MITAB 2.5 to 2.8, and BioGRID's tab 2 and tab 3.

use std::collections::BTreeSet;

use super::table::Preview;
use super::{Identifier, Sink};
use crate::error::{Error, Result};
use crate::formats::delimited::{Header, Row, number};
use crate::formats::input::Text;

/// Reads the file if it is of either format, and says whether it was.
pub fn read(text: &mut Text<'_>, preview: &Preview, sink: &mut Sink) -> Result<bool> {
    let mut filter = Filter { sink, taxa: BTreeSet::new() };
    if preview.header(&biogrid_columns(Identifier::Symbol), 2).is_some() {
        let identifier = filter.sink.reader.identifier;
        let header = preview.header(&biogrid_columns(identifier), 2).ok_or_else(|| {
            Error::input("has no columns for that identifier")
                .with_hint("choose another --identifier, or download the tab 3 format")
        })?;
        read_biogrid(text, &header, &mut filter)?;
    } else if let Some(header) = mitab_header(preview) {
        read_mitab(text, &header, &mut filter)?;
    } else {
        return Ok(false);
    }
    if filter.taxa.len() > 1 {
        filter.sink.remarks.note_of_file("mixes several organisms; --taxon picks one");
    }
    Ok(true)
}

/// One row of either format.
struct Record<'a> {
    line: u64,
    /// `-` where there is none.
    names: [&'a str; 2],
    taxa: [Option<u32>; 2],
    is_genetic: bool,
    confidence: Option<f64>,
}

/// Passes on the records that the user wants.
struct Filter<'s, 'a> {
    sink: &'s mut Sink<'a>,
    /// The organisms of the records passed on.
    taxa: BTreeSet<u32>,
}

impl Filter<'_, '_> {
    fn offer(&mut self, record: Record<'_>) {
        let (sink, line) = (&mut *self.sink, record.line);
        let foreign = sink.reader.taxon.is_some_and(|taxon| record.taxa != [Some(taxon); 2]);
        let unwanted = foreign || record.is_genetic && sink.reader.physical_only;
        if unwanted || !sink.is_confident(record.confidence, |confidence| confidence, line) {
            return;
        }
        if record.names.iter().any(|name| matches!(*name, "" | "-")) {
            return sink.remarks.note("left out an interaction that lacks an identifier", line);
        }
        if record.is_genetic {
            sink.remarks.note("kept a genetic interaction, which --physical leaves out", line);
        }
        self.taxa.extend(record.taxa.into_iter().flatten());
        sink.interaction(record.names[0], record.names[1], line);
    }
}

/// Fails on a row that ends before one of the `needed` columns.
fn check_width(row: &Row, needed: &[Option<usize>], width: usize) -> Result<()> {
    if needed.iter().flatten().all(|&column| column < row.len()) {
        return Ok(());
    }
    Err(Error::input(format!("the row has {} of the file's {width} columns", row.len()))
        .at_line(row.line)
        .with_hint("if this is the last line, the download was cut short"))
}

fn biogrid_columns(identifier: Identifier) -> [&'static [&'static str]; 6] {
    let [a, b]: [&[&str]; 2] = match identifier {
        Identifier::Symbol => [&["officialsymbolinteractora"], &["officialsymbolinteractorb"]],
        Identifier::Systematic => [&["systematicnameinteractora"], &["systematicnameinteractorb"]],
        Identifier::Entrez => [&["entrezgeneinteractora"], &["entrezgeneinteractorb"]],
        Identifier::Uniprot => {
            [&["swissprotaccessionsinteractora"], &["swissprotaccessionsinteractorb"]]
        }
    };
    [
        a,
        b,
        &["organismidinteractora", "organisminteractora"],
        &["organismidinteractorb", "organisminteractorb"],
        &["experimentalsystemtype"],
        &["score"],
    ]
}

fn read_biogrid(text: &mut Text<'_>, header: &Header<6>, filter: &mut Filter) -> Result<()> {
    let mut rows = header.rows(text)?;
    while let Some(row) = rows.next_row()? {
        check_width(row, &header.columns[..5], header.width)?;
        let [a, b, taxon_a, taxon_b, system, score] = header.cells(row);
        filter.offer(Record {
            line: row.line,
            names: [a, b].map(|names| names.split('|').next().unwrap_or(names)),
            taxa: [taxon_a, taxon_b].map(|taxon| taxon.parse().ok()),
            is_genetic: system.eq_ignore_ascii_case("genetic"),
            confidence: number(score),
        });
    }
    Ok(())
}

/// MITAB's columns that we read: their headings, and their places in a file without a header.
const MITAB: [&[&str]; 7] = [
    &["idsinteractora", "idinteractora"],
    &["idsinteractorb", "idinteractorb"],
    &["taxidinteractora"],
    &["taxidinteractorb"],
    &["interactiontypes", "interactiontype"],
    &["confidencevalues", "confidencevalue"],
    &["negative"],
];
const MITAB_PLACES: [usize; 7] = [0, 1, 9, 10, 11, 14, 35];
/// Databases of small molecules.
const CHEMICALS: [&str; 4] = ["chebi", "chembl compound", "chembl", "pubchem"];

/// The standard order of columns if the rows have it, since databases spell the headings their own
/// ways, and else the order of the headings.
fn mitab_header(preview: &Preview) -> Option<Header<7>> {
    let is_taxon = |cell: &str| cell.starts_with("taxid:") || cell == "-";
    let is_record =
        |row: &&Row| row.get(0).contains(':') && is_taxon(row.get(9)) && is_taxon(row.get(10));
    let named = preview.header(&MITAB, 2);
    let is_standard = named.as_ref().is_none_or(|header| header.columns[..2] == [Some(0), Some(1)]);
    let Some(first) = preview.rows.iter().take(10).find(is_record).filter(|_| is_standard) else {
        return named;
    };
    let line = named.map_or(first.line - 1, |header| header.line);
    let (separator, columns) = (preview.separator, MITAB_PLACES.map(Some));
    Some(Header { separator, line, width: first.len(), columns })
}

/// The databases and values of a MITAB cell: `db:value(comment)|db:"value"`.
fn entries(cell: &str) -> impl Iterator<Item = (&str, &str)> {
    cell.split('|').filter_map(|entry| {
        let (database, rest) = entry.split_once(':')?;
        let value = match rest.strip_prefix('"') {
            Some(quoted) => quoted.split('"').next(),
            None => rest.split('(').next(),
        };
        Some((database, value?.trim()))
    })
}

/// The UniProt accession of an interactor if it has one, or else its first id.
fn interactor(cell: &str) -> (&str, &str) {
    let uniprot = entries(cell).find(|entry| entry.0.starts_with("uniprot"));
    uniprot.or_else(|| entries(cell).next()).unwrap_or(("", cell))
}

fn read_mitab(text: &mut Text<'_>, header: &Header<7>, filter: &mut Filter) -> Result<()> {
    let mut rows = header.rows(text)?;
    while let Some(row) = rows.next_row()? {
        check_width(row, &header.columns[..4], header.width)?;
        let [a, b, taxon_a, taxon_b, kind, confidence, negative] = header.cells(row);
        let interactors = [a, b].map(interactor);
        if interactors.iter().any(|(database, _)| CHEMICALS.contains(database)) {
            filter.sink.remarks.note("left out an interaction with a small molecule", row.line);
        } else if negative.eq_ignore_ascii_case("true") {
            filter.sink.remarks.note("left out an interaction that was ruled out", row.line);
        } else {
            let score = entries(confidence).find(|entry| entry.0.ends_with("miscore"));
            let score = score.or_else(|| entries(confidence).find(|entry| entry.0 == "score"));
            filter.offer(Record {
                line: row.line,
                names: interactors.map(|interactor| interactor.1),
                taxa: [taxon_a, taxon_b].map(|cell| entries(cell).find_map(|e| e.1.parse().ok())),
                is_genetic: kind.contains("genetic"),
                confidence: score.and_then(|entry| number(entry.1)),
            });
        }
    }
    Ok(())
}
