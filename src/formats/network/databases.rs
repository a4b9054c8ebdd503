//! The exports of interaction databases: PSI-MITAB 2.5 to 2.8, and BioGRID's tab 2 and tab 3.

use std::collections::BTreeSet;

use super::table::Preview;
use super::{Identifier, Sink};
use crate::error::{Error, Result};
use crate::formats::delimited::{Header, Row, Rows, number};
use crate::formats::input::Text;

/// Reads the file if it is of either format, and says whether it was.
pub fn read(text: &mut Text<'_>, preview: &Preview, sink: &mut Sink) -> Result<bool> {
    let mut filter = Filter { sink, taxa: BTreeSet::new() };
    if preview.header(&biogrid_columns(Identifier::Symbol), 2).is_some() {
        let identifier = filter.sink.reader.identifier.unwrap_or_default();
        let header = preview.header(&biogrid_columns(identifier), 2).ok_or_else(|| {
            Error::input("has no columns for that identifier")
                .with_hint("change the `identifier` option, or download the tab 3 format")
        })?;
        read_biogrid(preview.rows_below(text, header.line)?, &header, &mut filter)?;
    } else if let Some(header) = mitab_header(preview) {
        read_mitab(preview.rows_below(text, header.line)?, &header, &mut filter)?;
    } else {
        return Ok(false);
    }
    if filter.taxa.len() > 1 {
        filter.sink.remarks.note_of_file("mixes several organisms; the `taxon` option picks one");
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
            sink.remarks
                .note("kept a genetic interaction, which the `physical` option leaves out", line);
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

fn read_biogrid(mut rows: Rows<'_, '_>, header: &Header<6>, filter: &mut Filter) -> Result<()> {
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
const MITAB: [&[&str]; 12] = [
    &["idsinteractora", "idinteractora"],
    &["idsinteractorb", "idinteractorb"],
    &["taxidinteractora"],
    &["taxidinteractorb"],
    &["interactiontypes", "interactiontype"],
    &["confidencevalues", "confidencevalue"],
    &["negative"],
    &["interactiondetectionmethods", "interactiondetectionmethod"],
    &["altidsinteractora"],
    &["altidsinteractorb"],
    &["aliasesinteractora"],
    &["aliasesinteractorb"],
];
const MITAB_PLACES: [usize; 12] = [0, 1, 9, 10, 11, 14, 35, 6, 2, 3, 4, 5];
/// Databases of small molecules.
const CHEMICALS: [&str; 4] = ["chebi", "chembl compound", "chembl", "pubchem"];

/// The standard order of columns if the rows have it, since databases spell the headings their own
/// ways, and else the order of the headings.
fn mitab_header(preview: &Preview) -> Option<Header<12>> {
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

/// One entry of a MITAB cell: `database:value(comment)`.
struct Entry<'a> {
    database: &'a str,
    value: &'a str,
    comment: &'a str,
}

/// The entries of a cell, which are parted by bars and may have their values in quotes.
fn entries(cell: &str) -> impl Iterator<Item = Entry<'_>> {
    cell.split('|').filter_map(|entry| {
        let (database, rest) = entry.split_once(':')?;
        let (value, comment) = match rest.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"').unwrap_or((quoted, "")),
            None => rest.split_once('(').unwrap_or((rest, "")),
        };
        Some(Entry {
            database,
            value: value.trim(),
            comment: comment.trim_matches(['(', ')', '"']),
        })
    })
}

/// An interactor's UniProt accession if that is among its own ids, or else the first of them.
fn own_id(cell: &str) -> Entry<'_> {
    let uniprot = entries(cell).find(|entry| entry.database.starts_with("uniprot"));
    let bare = Entry { database: "", value: cell, comment: "" };
    uniprot.or_else(|| entries(cell).next()).unwrap_or(bare)
}

/// The id of the `wanted` kind among an interactor's own ids, its other ids and its aliases.
fn wanted_id(cells: [&str; 3], wanted: Identifier) -> Option<&str> {
    let all = || cells.into_iter().flat_map(entries);
    let is_of_gene = |entry: &Entry| {
        entry.database.starts_with("entrez") || ["geneid", "ncbigene"].contains(&entry.database)
    };
    let is_number = |entry: &Entry| entry.value.parse::<u64>().is_ok();
    let commented = |comments: &[&str]| all().find(|entry| comments.contains(&entry.comment));
    // BioGRID lists the symbol, then any systematic name, as further ids of the gene.
    let mut gene_names = entries(cells[1]).filter(|entry| is_of_gene(entry) && !is_number(entry));
    let found = match wanted {
        Identifier::Symbol => commented(&["gene name"])
            .or_else(|| gene_names.next())
            .or_else(|| all().find(|entry| entry.database == "hgnc" && !is_number(entry))),
        Identifier::Systematic => {
            commented(&["locus name", "orf name"]).or_else(|| gene_names.last())
        }
        Identifier::Entrez => all().find(|entry| is_of_gene(entry) && is_number(entry)),
        Identifier::Uniprot => {
            let ids = || cells[..2].iter().flat_map(|cell| entries(cell));
            let is_reviewed = |entry: &Entry| entry.database.ends_with("swiss-prot");
            ids().find(is_reviewed).or_else(|| {
                ids()
                    .find(|entry| entry.database.starts_with("uniprot") && entry.comment.is_empty())
            })
        }
    };
    found.map(|entry| entry.value)
}

/// By the type, or by the method "genetic interference". Not all of BioGRID's own types, MI:2368 to
/// MI:2378, have the word in their names.
fn is_genetic(kind: &str, method: &str) -> bool {
    let has_term = |cell: &str, is_wanted: fn(u32) -> bool| {
        cell.split("MI:").skip(1).filter_map(|rest| rest.get(..4)?.parse().ok()).any(is_wanted)
    };
    let words = ["genetic", "synthetic", "suppress", "epista", "phenotypic", "dosage"];
    let name = kind.to_ascii_lowercase();
    words.iter().any(|word| name.contains(word))
        || has_term(kind, |term| matches!(term, 208 | 2368..=2378))
        || has_term(method, |term| term == 254)
            && !has_term(kind, |term| matches!(term, 407 | 914 | 915))
}

fn read_mitab(mut rows: Rows<'_, '_>, header: &Header<12>, filter: &mut Filter) -> Result<()> {
    while let Some(row) = rows.next_row()? {
        check_width(row, &header.columns[..4], header.width)?;
        let [a, b, taxon_a, taxon_b, kind, confidence, negative, method, others @ ..] =
            header.cells(row);
        let own = [a, b].map(own_id);
        if own.iter().any(|entry| CHEMICALS.contains(&entry.database)) {
            filter.sink.remarks.note("left out an interaction with a small molecule", row.line);
            continue;
        }
        if negative.eq_ignore_ascii_case("true") {
            filter.sink.remarks.note("left out an interaction that was ruled out", row.line);
            continue;
        }
        let names = match filter.sink.reader.identifier {
            None => own.map(|entry| entry.value),
            Some(wanted) => [[a, others[0], others[2]], [b, others[1], others[3]]]
                .map(|cells| wanted_id(cells, wanted).unwrap_or_default()),
        };
        let score = entries(confidence).find(|entry| entry.database.ends_with("miscore"));
        let score = score.or_else(|| entries(confidence).find(|entry| entry.database == "score"));
        filter.offer(Record {
            line: row.line,
            names,
            taxa: [taxon_a, taxon_b].map(|cell| entries(cell).find_map(|e| e.value.parse().ok())),
            is_genetic: is_genetic(kind, method),
            // HIPPIE gives a bare number.
            confidence: number(score.map_or(confidence, |entry| entry.value)),
        });
    }
    Ok(())
}
