//! Annotations: GAF 1.0 to 2.2, or a protein and its terms on each line.

use std::collections::BTreeMap;

use super::table::{self, Preview};
use super::{Remarks, headings, name_of};
use crate::error::{Error, Result};
use crate::formats::delimited::{Row, Rows};
use crate::formats::input::Text;
use crate::model::network::Annotations;

#[rustfmt::skip]
const COLUMNS: [&[&str]; 3] = [
    &["protein", "proteinid", "gene", "geneid", "uniprot", "accession", "entry", "node", "symbol"],
    &["term", "terms", "go", "goid", "goids", "goterm", "goterms", "geneontologyids", "gotermaccession",
      "termid", "pathway", "pathways", "pathwayid", "annotation", "annotations", "family", "group"],
    &["qualifier"],
];

/// The roots of GO. An annotation to one of them says that nothing is known.
const ROOTS: [&str; 3] = ["GO:0003674", "GO:0005575", "GO:0008150"];
const NO_DATA: &str = "left out an annotation that only says \"no data\"";
const NEGATED: &str = "left out an annotation that is negated by NOT";

// GAF's columns, counted from 0.
const ID: usize = 1;
const SYMBOL: usize = 2;
const QUALIFIER: usize = 3;
const TERM: usize = 4;
const EVIDENCE: usize = 6;
const SYNONYMS: usize = 10;

/// The six codes that Kazemi et al. (2016) keep, and their high-throughput forms.
const EXPERIMENTAL: [&str; 11] =
    ["EXP", "IDA", "IPI", "IMP", "IGI", "IEP", "HTP", "HDA", "HMP", "HGI", "HEP"];

pub fn read(
    text: &mut Text<'_>,
    experimental_only: bool,
    remarks: &mut Remarks,
) -> Result<Annotations> {
    let preview = Preview::new(text, "GAF, or a protein and its terms on each line")?;
    let mut annotations = Annotations { name: name_of(&text.origin), ..Annotations::default() };
    let is_gaf = |row: &Row| {
        let is_term = |column| row.get(column).starts_with("GO:");
        is_term(TERM) && !is_term(ID) && row.get(EVIDENCE).starts_with(char::is_alphabetic)
    };
    if text.head().contains("!gaf-version") || preview.rows.iter().any(is_gaf) {
        let rows = preview.rows_below(text, preview.below_title([], is_gaf, remarks).line)?;
        read_gaf(rows, experimental_only, &mut annotations, remarks)?;
    } else {
        if experimental_only {
            remarks.note_of_file("has no evidence codes, so all of its annotations are kept");
        }
        read_lines(text, &preview, &mut annotations, remarks)?;
    }
    if annotations.terms.is_empty() {
        let which = if experimental_only { " with experimental evidence" } else { "" };
        return Err(Error::input(format!("holds no annotation{which}")));
    }
    Ok(annotations)
}

fn read_gaf(
    mut rows: Rows<'_, '_>,
    experimental_only: bool,
    annotations: &mut Annotations,
    remarks: &mut Remarks,
) -> Result<()> {
    let (mut symbols, mut synonyms) = (Aliases::new(), Aliases::new());
    while let Some(row) = rows.next_row()? {
        if row.get(0).starts_with('!') {
            continue;
        }
        if !row.get(TERM).starts_with("GO:") || row.len() <= EVIDENCE {
            return Err(Error::input("the row has no GO term in column 5, or no evidence code")
                .at_line(row.line)
                .with_hint("GAF has 15 or 17 columns, separated by tabs"));
        }
        let id = table::name(row.get(ID), row.line)?;
        claim(&mut symbols, row.get(SYMBOL), id);
        row.get(SYNONYMS).split('|').for_each(|synonym| claim(&mut synonyms, synonym, id));
        if is_negation(row.get(QUALIFIER)) {
            remarks.note(NEGATED, row.line);
        } else if !experimental_only || EXPERIMENTAL.contains(&row.get(EVIDENCE)) {
            let term = if row.get(EVIDENCE) == "ND" { ROOTS[0] } else { row.get(TERM) };
            annotate(annotations, id, term, row.line, remarks);
        }
    }
    // A symbol overrules another protein's synonym.
    synonyms.append(&mut symbols);
    annotations.aliases = synonyms.into_iter().filter_map(|(name, id)| Some((name, id?))).collect();
    Ok(())
}

fn is_negation(qualifier: &str) -> bool {
    qualifier.split(['|', ' ']).any(|word| word.eq_ignore_ascii_case("NOT"))
}

/// A protein of which nothing is known is kept without a term, so that it shares none.
fn annotate(
    annotations: &mut Annotations,
    protein: &str,
    term: &str,
    line: u64,
    remarks: &mut Remarks,
) {
    if ROOTS.contains(&term) {
        remarks.note(NO_DATA, line);
        annotations.terms.entry(protein.to_owned()).or_default();
    } else {
        annotations.add(protein, term);
    }
}

/// The id that each name stands for, or `None` if several have claimed it.
type Aliases = BTreeMap<String, Option<String>>;

fn claim(aliases: &mut Aliases, name: &str, id: &str) {
    match aliases.get_mut(name) {
        Some(claimant) => drop(claimant.take_if(|claimant| claimant != id)),
        None if name.is_empty() => {}
        None => drop(aliases.insert(name.to_owned(), Some(id.to_owned()))),
    }
}

fn read_lines(
    text: &mut Text<'_>,
    preview: &Preview,
    annotations: &mut Annotations,
    remarks: &mut Remarks,
) -> Result<()> {
    let any_protein = |keys: &[String], columns: &mut [Option<usize>; 3]| {
        columns[0] =
            columns[0].or_else(|| keys.iter().position(|key| headings::is_of_proteins(key)));
    };
    if let Some(header) = preview.header_with(&COLUMNS, 2, any_protein) {
        let mut rows = preview.rows_below(text, header.line)?;
        while let Some(row) = rows.next_row()? {
            let [protein, cell, qualifier] = header.cells(row);
            let protein = table::name(protein, row.line)?;
            if is_negation(qualifier) {
                remarks.note(NEGATED, row.line);
                continue;
            }
            for term in row.cells().skip(header.width).chain([cell]).flat_map(terms) {
                annotate(annotations, protein, term, row.line, remarks);
            }
        }
        return Ok(());
    }
    let mut rows = preview.rows_below(text, 0)?;
    while let Some(row) = rows.next_row()? {
        // KEGG's and GO's ids tell when the term comes first.
        if row.get(0).starts_with("path:") || row.get(0).starts_with("GO:") {
            for protein in row.cells().skip(1).filter(|cell| !cell.is_empty()) {
                annotate(
                    annotations,
                    table::name(protein, row.line)?,
                    row.get(0),
                    row.line,
                    remarks,
                );
            }
            continue;
        }
        let mut cells = table::all_cells(row).into_iter();
        let protein = table::name(cells.next().unwrap_or_default(), row.line)?;
        let mut found: Vec<&str> = cells.flat_map(terms).collect();
        // Beside an id, words are its category, its evidence or its description.
        let count = found.len();
        if found.iter().any(|term| term.starts_with("GO:") || is_id(term)) {
            let has_go = found.iter().any(|term| term.starts_with("GO:"));
            found.retain(|term| {
                term.starts_with("GO:") || is_id(term) || !has_go && !is_prose(term)
            });
        }
        if found.len() < count {
            let doubt = "left out a cell that is no GO id or other id; a header (protein, term) picks one column";
            remarks.note(doubt, row.line);
        }
        for term in found {
            annotate(annotations, protein, term, row.line, remarks);
        }
    }
    Ok(())
}

/// Whether a term has the form of `PF00069`, `KW-0418` or `hsa00010`.
fn is_id(term: &str) -> bool {
    !is_prose(term)
        && term.starts_with(char::is_alphabetic)
        && term.bytes().rev().take_while(u8::is_ascii_digit).count() >= 4
}

fn is_prose(term: &str) -> bool {
    term.contains(' ')
}

/// The terms in a cell. Commas and spaces part ids, but not the words of a pathway's name.
fn terms(cell: &str) -> impl Iterator<Item = &str> {
    const AMONG_IDS: &[char] = &['|', ';', ',', ' '];
    let is_numbered = |word: &str| word.is_empty() || word.ends_with(|c: char| c.is_ascii_digit());
    let separators = if cell.split(AMONG_IDS).all(is_numbered) { AMONG_IDS } else { &['|'] };
    cell.split(separators).map(str::trim).filter(|term| !matches!(*term, "" | "-" | "NA"))
}
