//! Lookup tables as their publishers offer them: names, structures, genes, EC numbers, categories.
//!
//! A table is known by its header where it has one, and otherwise by the form of its rows.

mod compounds;
mod enzyme;
mod genes;
mod kegg;
mod rows;
mod structures;
mod uniprot;

use self::rows::{RowReader, check_count};
use super::Document;
use super::delimited::{Row, Rows, previews};
use super::input::Text;
use crate::error::{Error, Result, Warning};
use crate::model::Lookup;

/// Above the first row of data there may be a title and a header, but no more.
const MOST_TITLE_ROWS: usize = 6;

/// Each gives the reader of the rows below a header, if the header is that of its table.
const HEADERS: [fn(&Row) -> Option<RowReader>; 3] =
    [compounds::ph_mapping, genes::hgnc, structures::compound_table];

/// A table that the form of its rows tells apart.
struct Form {
    /// Returns `None` for a row of another form.
    read: fn(&Row) -> Option<Vec<Lookup>>,
    /// Whether the rows that fit, taken together, leave no doubt.
    is_clear: fn(&[&Row]) -> bool,
    /// A row with more filled cells than this, and than its header, has had a name split.
    most_cells: usize,
}

impl Form {
    const fn new(read: fn(&Row) -> Option<Vec<Lookup>>) -> Self {
        Self { read, is_clear: |_| true, most_cells: usize::MAX }
    }
}

/// Of two that fit as many rows, the first wins.
const FORMS: [Form; 13] = [
    Form { most_cells: 3, ..Form::new(compounds::verdict) },
    Form::new(kegg::enzyme_link),
    Form::new(kegg::id_link),
    Form::new(compounds::metanetx_xref),
    Form { is_clear: structures::are_structures, ..Form::new(structures::structure) },
    Form::new(structures::formula),
    Form { is_clear: compounds::are_names, ..Form::new(compounds::names) },
    Form { is_clear: kegg::are_described, ..Form::new(kegg::orthologue) },
    Form::new(kegg::organism_name),
    Form::new(genes::gene_info),
    Form::new(genes::kegg_conversion),
    Form { is_clear: kegg::are_described, ..Form::new(genes::kegg_gene) },
    Form::new(uniprot::selected),
];

enum Table {
    Rows(Layout),
    /// A KEGG BRITE hierarchy (`.keg`) of maps or of organisms.
    Brite,
    /// ENZYME's enzyme.dat.
    Enzyme,
    /// UniProt's idmapping.dat, with its separator.
    IdMapping(u8),
}

/// A table in which each row stands alone.
struct Layout {
    separator: u8,
    /// The line of the header by which it is known.
    header_line: Option<u64>,
    /// The line of the first row of data.
    first_line: u64,
    most_cells: usize,
    read: RowReader,
}

pub(super) fn detect(head: &str) -> bool {
    Table::of(head).is_some()
}

impl Table {
    fn of(head: &str) -> Option<Self> {
        if kegg::is_brite(head) {
            return Some(Self::Brite);
        }
        if enzyme::detect(head) {
            return Some(Self::Enzyme);
        }
        // MetaNetX has hundreds of comment lines, of which the last is its header.
        let comments: Vec<&str> = head
            .split_inclusive('\n')
            .take_while(|line| line.starts_with('#') || line.trim().is_empty())
            .collect();
        let skipped = comments.iter().rposition(|line| line.starts_with('#')).unwrap_or(0);
        let start: usize = comments[..skipped].iter().map(|line| line.len()).sum();
        previews(&head[start..]).find_map(|(separator, mut rows)| {
            for row in &mut rows {
                row.line += skipped as u64;
            }
            if let Some(layout) = Layout::by_header(&rows) {
                return Some(Self::Rows(layout));
            }
            rows.retain(|row| !row.get(0).starts_with('#'));
            if uniprot::is_id_mapping(&rows) {
                return Some(Self::IdMapping(separator));
            }
            Layout::by_form(&rows).map(Self::Rows)
        })
    }
}

impl Layout {
    fn by_header(rows: &[Row]) -> Option<Self> {
        let (place, read) =
            rows.iter().take(MOST_TITLE_ROWS).enumerate().find_map(|(place, row)| {
                Some((place, HEADERS.iter().find_map(|reader| reader(row))?))
            })?;
        let (header, below) = (&rows[place], &rows[place + 1..]);
        let fitting = below.iter().filter(|row| read(row).is_some()).count();
        (fitting * 2 > below.len()).then(|| Self {
            separator: header.separator(),
            header_line: Some(header.line),
            first_line: header.line + 1,
            most_cells: usize::MAX,
            read,
        })
    }

    fn by_form(rows: &[Row]) -> Option<Self> {
        let mut best: Option<(usize, Self)> = None;
        for form in &FORMS {
            let fits = |row: &Row| (form.read)(row).is_some();
            let Some(first) = rows.iter().take(MOST_TITLE_ROWS + 1).position(fits) else {
                continue;
            };
            let fitting: Vec<&Row> = rows.iter().filter(|row| fits(row)).collect();
            let to_beat = best.as_ref().map_or((rows.len() - first) / 2, |best| best.0);
            if fitting.len() > to_beat && (form.is_clear)(&fitting) {
                let layout = Self {
                    separator: rows[first].separator(),
                    header_line: None,
                    first_line: rows[first].line,
                    most_cells: form.most_cells.max(rows[..first].last().map_or(0, Row::len)),
                    read: Box::new(form.read),
                };
                best = Some((fitting.len(), layout));
            }
        }
        best.map(|(_, layout)| layout)
    }

    fn read_rows(&self, text: &mut Text<'_>, document: &mut Document) -> Result<()> {
        let mut rows = Rows::new(text, self.separator);
        while let Some(row) = rows.next_row()? {
            if row.line < self.first_line {
                if Some(row.line) != self.header_line {
                    let message = "this row is taken for a title or a header, not for data";
                    document.notes.push(Warning::new(message).at_line(row.line));
                }
                continue;
            }
            let Some(lookups) = (self.read)(row) else {
                document.warnings.push(rows::misfit(row));
                continue;
            };
            self.check_width(row)?;
            document.lookups.extend(lookups);
            check_count(document.lookups.len(), row)?;
        }
        Ok(())
    }

    fn check_width(&self, row: &Row) -> Result<()> {
        let most = self.most_cells;
        if row.len() <= most || row.cells().filter(|cell| !cell.is_empty()).count() <= most {
            return Ok(());
        }
        let separator = char::from(self.separator).escape_default();
        Err(Error::input(format!("the row has {} cells, where {most} are expected", row.len()))
            .at_line(row.line)
            .with_hint(format!(
                "put quotes around a name that has a \"{separator}\" in it, or name further columns in a header"
            )))
    }
}

pub(super) fn read(text: &mut Text<'_>) -> Result<Document> {
    let mut document = Document::default();
    match Table::of(text.head()) {
        Some(Table::Rows(layout)) => layout.read_rows(text, &mut document)?,
        Some(Table::Brite) => document.lookups = kegg::read_brite(text)?,
        Some(Table::Enzyme) => document.lookups = enzyme::read(text)?,
        Some(Table::IdMapping(separator)) => uniprot::read(text, separator, &mut document)?,
        None => {
            return Err(Error::input("this is not a lookup table that pathdb knows").with_hint(
                "it reads KEGG's lists, links and .keg files; the compound tables of Rhea, MetaNetX,\n\
                 ModelSEED and BiGG; ids with SMILES, InChI or InChIKeys; the gene tables of HGNC, NCBI\n\
                 and UniProt; enzyme.dat; and rows of two compounds and \"same\" or \"different\"",
            ));
        }
    }
    Ok(document)
}
