//! Tables that need have no header: what separates their cells, and where their data starts.

use std::collections::{BTreeMap, BTreeSet};

use super::{Identifier, Remarks, headings};
use crate::error::{Error, Result};
use crate::formats::delimited::{
    Header, Row, Rows, SPREADSHEET_ERRORS, are_row_numbers, keyword, number,
};
use crate::formats::input::Text;
use crate::formats::xml;

/// Stands for any run of spaces and tabs.
pub const WHITE_SPACE: u8 = b' ';
/// How many rows the layout is judged by.
const SAMPLE: usize = 200;
/// How many rows may stand above a header or above the data.
const TITLE_ROWS: usize = 10;

/// The first rows of a table.
pub struct Preview {
    pub separator: u8,
    /// Without comments, and without a line that is known to be the header.
    pub rows: Vec<Row>,
    /// Whether there are no further rows.
    pub is_whole: bool,
    /// The known header, and the comments near the top, of which one may be the header.
    headers: Vec<Row>,
    /// The line of the known header, or 0.
    header_line: u64,
    /// Whether each line of the file starts with a cell that `rows` leave out.
    has_row_names: bool,
}

impl Preview {
    /// Fails, naming the `expected` formats, on files that are known to be no table.
    pub fn new(text: &Text<'_>, expected: &str) -> Result<Self> {
        Self::raw(text, expected).map(Self::without_frame)
    }

    /// As [`new`](Self::new), but with all the cells that the file has.
    pub fn raw(text: &Text<'_>, expected: &str) -> Result<Self> {
        let head = match text.head().rsplit_once('\n') {
            Some((whole_lines, _)) if !text.is_whole() => whole_lines,
            _ => text.head(),
        };
        if let Some(format) = other_format(head) {
            return Err(Error::input(format!("is {format}, which cannot be read here"))
                .with_hint(format!("give {expected}")));
        }
        let separator = choose_separator(head);
        let split = |lines: &str| -> Result<Vec<Row>> {
            let mut bytes = lines.as_bytes();
            let mut text = Text::new(&mut bytes, text.origin.clone())?;
            let (mut source, mut rows) = (Rows::new(&mut text, separator), Vec::new());
            // A fault is reported when the row is read in earnest.
            while let (true, Ok(Some(row))) = (rows.len() < SAMPLE, source.next_row()) {
                rows.extend((!row.get(0).starts_with('!')).then(|| row.clone()));
            }
            Ok(rows)
        };
        let rows = split(head)?;
        let is_whole = text.is_whole() && rows.len() < SAMPLE;
        let mut preview = Self {
            separator,
            rows,
            is_whole,
            headers: Vec::new(),
            header_line: 0,
            has_row_names: false,
        };
        let top = preview.rows.get(TITLE_ROWS).map_or(SAMPLE, |row| row.line as usize);
        let width = preview.width();
        for (text, line) in head.lines().zip(1..).take(top.min(SAMPLE)) {
            let Some(comment) = text.strip_prefix('#') else { continue };
            // A remark such as `# from A to B` has more words than the table has columns.
            let fits = |row: &Row| separator != WHITE_SPACE || row.len() == width;
            if let Some(mut row) = split(comment)?.pop().filter(fits) {
                row.line = line;
                preview.headers.push(row);
            }
        }
        Ok(preview)
    }

    /// Sets aside what R and pandas put around a data frame: a number in front of each row, and
    /// headings that only count the columns.
    pub fn without_frame(mut self) -> Self {
        let titles = self.titles();
        let [top, below @ ..] = &self.rows[titles..] else { return self };
        let numbers: BTreeSet<u64> =
            below.iter().filter_map(|row| row.get(0).parse().ok()).collect();
        let is_numbered = !below.is_empty() && numbers.len() == below.len();
        let has_corner = ["", "Unnamed: 0", "...1", "X", "index"].contains(&top.get(0))
            && top.len() > 2
            && below.iter().all(|row| row.width() == top.width());
        // R's write.table gives its row names no heading, not even an empty one.
        let is_shifted = |row: &Row| {
            row.width() == top.width() + 1
                && (row.text().starts_with('"') || number(row.get(1)).is_none())
        };
        let has_row_names =
            is_numbered && (has_corner || top.len() > 1 && below.iter().all(is_shifted));

        let cells: Vec<&str> = top.cells().skip(usize::from(has_row_names && has_corner)).collect();
        // Proteins may be called V1 and V2, or 0 and 1, but then so are others.
        let only_counts = headings::counting_prefix(&cells).is_some_and(|prefix| {
            let is_alike =
                |cell: &str| cell.strip_prefix(prefix).is_some_and(|n| n.parse::<u64>().is_ok());
            !below.is_empty() && !below.iter().any(|row| is_alike(row.get(0)))
        });
        if has_row_names || only_counts {
            let mut header = self.rows.remove(titles);
            self.rows.drain(..titles);
            if has_row_names && has_corner {
                header.drop_first_cell();
            }
            self.header_line = header.line;
            self.headers.push(header);
        }
        if has_row_names {
            self.drop_row_names();
        }
        self
    }

    /// How many rows at the top are too narrow to be the header of a frame or a matrix.
    pub fn titles(&self) -> usize {
        let least = self.width().saturating_sub(1).max(2);
        self.rows.iter().take(TITLE_ROWS).position(|row| row.len() >= least).unwrap_or(0)
    }

    /// Whether the first cells count the rows, though no header says so.
    pub fn counts_rows(&self) -> bool {
        !self.has_row_names
            && self.rows.len() > 1
            && are_row_numbers(self.rows.iter().map(|row| row.get(0)))
    }

    pub fn drop_row_names(&mut self) {
        self.has_row_names = true;
        self.rows.iter_mut().for_each(Row::drop_first_cell);
    }

    /// The rows of the whole file below `line`, and below the known header.
    pub fn rows_below<'t, 'a>(&self, text: &'t mut Text<'a>, line: u64) -> Result<Rows<'t, 'a>> {
        for _ in 0..line.max(self.header_line) {
            text.next_line()?;
        }
        Ok(Rows::new(text, self.separator).without_row_names(self.has_row_names))
    }

    /// The header near the top that names the first `needed` columns, by their [`keyword`]s.
    pub fn header<const N: usize>(
        &self,
        spellings: &[&[&str]; N],
        needed: usize,
    ) -> Option<Header<N>> {
        self.header_with(spellings, needed, |_, _| {})
    }

    /// As [`header`](Self::header), where the first two columns are a pair of proteins. They may
    /// have any matching headings, and of several pairs the one with the `wanted` ids is taken.
    pub fn pair_header<const N: usize>(
        &self,
        spellings: &[&[&str]; N],
        wanted: Option<Identifier>,
    ) -> Option<Header<N>> {
        self.header_with(spellings, 2, |keys, columns| {
            let pairs = headings::pairs(keys);
            let of_kind = |kind| pairs.iter().find(|pair| pair.1 == Some(kind));
            let chosen = match wanted.and_then(of_kind) {
                None if columns[..2].contains(&None) => {
                    of_kind(Identifier::Symbol).or(pairs.first())
                }
                chosen => chosen,
            };
            if let Some((pair, _)) = chosen {
                columns[..2].copy_from_slice(&pair.map(Some));
            }
        })
    }

    /// As [`header`](Self::header), but `complete` may place further columns, given the keywords.
    pub fn header_with<const N: usize>(
        &self,
        spellings: &[&[&str]; N],
        needed: usize,
        complete: impl Fn(&[String], &mut [Option<usize>; N]),
    ) -> Option<Header<N>> {
        self.headers.iter().chain(self.rows.iter().take(TITLE_ROWS)).find_map(|row| {
            // A title is one cell, whatever its words.
            if self.separator != WHITE_SPACE && row.len() == 1 {
                return None;
            }
            let headings = all_cells(row);
            let keys: Vec<String> = headings.iter().copied().map(keyword).collect();
            let place = |name: &&str| keys.iter().position(|key| key == name);
            let mut columns = spellings.map(|names| names.iter().find_map(place));
            complete(&keys, &mut columns);
            let is_heading = |column: &Option<usize>| {
                column.is_some_and(|c| !self.has_name_like(headings[c], row))
            };
            let (separator, line, width) = (self.separator, row.line, keys.len());
            columns[..needed].iter().all(is_heading).then_some(Header {
                separator,
                line,
                width,
                columns,
            })
        })
    }

    /// `gene1` is a protein, not a heading, if it or `gene7` comes up in a row other than `own`.
    pub fn has_name_like(&self, name: &str, own: &Row) -> bool {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_like = |cell: &str| match cell.strip_prefix(stem) {
            Some(count) if stem != name => count.parse::<u64>().is_ok(),
            _ => cell == name,
        };
        self.rows
            .iter()
            .filter(|other| other.cells().ne(own.cells()))
            .flat_map(Row::cells)
            .any(is_like)
    }

    /// The distinct cells of a column, in the rows below `line` that have it.
    pub fn column(&self, column: usize, line: u64) -> BTreeSet<&str> {
        let cells = self.rows.iter().filter(|row| row.line > line).map(|row| row.get(column));
        cells.filter(|cell| !cell.is_empty()).collect()
    }

    /// The commonest number of cells in a row; of several, that of the last row.
    pub fn width(&self) -> usize {
        let mut counts = BTreeMap::<usize, usize>::new();
        self.rows.iter().for_each(|row| *counts.entry(row.len()).or_default() += 1);
        self.rows.iter().map(Row::len).max_by_key(|width| counts[width]).unwrap_or(0)
    }

    /// Takes the first rows to be a title if they are no data and the row below them is.
    pub fn below_title<const N: usize>(
        &self,
        columns: [Option<usize>; N],
        is_data: impl Fn(&Row) -> bool,
        remarks: &mut Remarks,
    ) -> Header<N> {
        let first = self.rows.iter().take(TITLE_ROWS).position(is_data).unwrap_or(0);
        let title = &self.rows[..first];
        title.iter().for_each(|row| remarks.note("skipped a title or a header", row.line));
        let line = title.last().map_or(0, |row| row.line);
        Header { separator: self.separator, line, width: self.width(), columns }
    }
}

fn other_format(head: &str) -> Option<&'static str> {
    let start = head.trim_start();
    let lines = || start.lines().take(TITLE_ROWS).map(|line| line.trim().to_ascii_lowercase());
    let has = |prefixes: &[&str]| lines().any(|line| prefixes.iter().any(|p| line.starts_with(p)));
    let formats = [
        (xml::root_name(head).is_some(), "XML"),
        (start.starts_with(['{', '[']) && !start.starts_with("[["), "JSON"),
        (start.starts_with('>'), "FASTA"),
        (has(&["*vertices"]), "a Pajek network"),
        (has(&["@nodes"]), "a LEMON graph"),
        (has(&["graph [", "node ["]) || lines().any(|line| line == "["), "GML"),
        (has(&["graph ", "digraph ", "strict "]) && head.contains('{'), "a DOT graph"),
        (has(&["!gpa-version", "!gpad-version", "!gpi-version"]), "GPAD or GPI"),
        (has(&["format-version:"]), "an OBO ontology"),
        (has(&["blastp 2", "tblastn 2", "blastx 2"]), "BLAST's report for people"),
    ];
    formats.into_iter().find(|format| format.0).map(|format| format.1)
}

/// The separator that most lines use. Names may hold spaces, commas or bars, and numbers commas,
/// so a sign counts only where it could end the first name.
fn choose_separator(head: &str) -> u8 {
    let lines = head.lines().map(str::trim).filter(|line| !line.starts_with(['#', '!']));
    let has_cells = |line: &&str| line.contains(['\t', ';', ',', '|', ' ']);
    let lines: Vec<&str> = lines.filter(has_cells).take(SAMPLE).collect();
    let most = |test: &dyn Fn(&str) -> bool| {
        2 * lines.iter().filter(|line| test(line)).count() >= lines.len().max(1)
    };
    let ends_first_name = |line: &str, sign: char| {
        line.split_once(sign).is_some_and(|(name, _)| {
            let name = name.trim();
            !name.contains(' ') || (name.starts_with('"') && name.ends_with('"'))
        })
    };
    if most(&|line| line.contains('\t')) {
        b'\t'
    } else if let Some(sign) = [';', ','].into_iter().find(|&s| most(&|l| ends_first_name(l, s))) {
        sign as u8
    } else if most(&|line| line.contains('|') && !line.contains(' ')) {
        b'|'
    } else {
        WHITE_SPACE
    }
}

/// The `columns` of a row. A row that is short for want of tabs is split at its spaces too.
pub fn cells<'r, const N: usize>(header: &Header<N>, row: &'r Row, needed: usize) -> [&'r str; N] {
    if row.len() >= needed || !header.separator.is_ascii_whitespace() {
        return header.cells(row);
    }
    let words: Vec<&str> = row.cells().flat_map(str::split_whitespace).collect();
    header.columns.map(|column| column.and_then(|c| words.get(c).copied()).unwrap_or_default())
}

/// All cells of a row. A row that lacks the table's separator is split at its spaces.
pub fn all_cells(row: &Row) -> Vec<&str> {
    match row.len() {
        1 => row.get(0).split_whitespace().collect(),
        _ => row.cells().collect(),
    }
}

/// A cell that must name a protein.
pub fn name(cell: &str, line: u64) -> Result<&str> {
    if cell.is_empty() {
        return Err(Error::input("a protein's name is missing").at_line(line));
    }
    if cell.starts_with('#') && SPREADSHEET_ERRORS.contains(&cell) {
        let cause = format!("{cell}, a spreadsheet's error, stands where a protein's name should");
        return Err(Error::input(cause).at_line(line));
    }
    Ok(cell)
}

/// Whether a name has the form `2-Sep` or `Sep-02`.
pub fn is_date(name: &str) -> bool {
    let is_day = |part: &str| part.len() <= 2 && part.parse::<u8>().is_ok();
    let is_month = |part| ["Feb", "Mar", "Apr", "Sep", "Oct", "Nov", "Dec"].contains(&part);
    name.split_once('-').is_some_and(|(a, b)| is_day(a) && is_month(b) || is_month(a) && is_day(b))
}

/// A number whose thousands are parted by another sign than its decimals: `1,200.5`, `1 200,5`.
fn grouped_number(cell: &str) -> Option<f64> {
    let separator = cell.chars().find(|c| !c.is_ascii_digit())?;
    let mut groups = cell.split(separator);
    let is_separator = separator.is_whitespace() || matches!(separator, ',' | '.' | '\'');
    let starts_well = (1..=3).contains(&groups.next()?.len());
    let goes_on_well =
        groups.all(|group| group.bytes().take_while(u8::is_ascii_digit).count() == 3);
    let number = number(&cell.replace(separator, ""));
    number.filter(|_| is_separator && starts_well && goes_on_well)
}

/// Reads a column of numbers, and makes sure that no `1,234` among them is misread.
#[derive(Default)]
pub struct Numbers {
    /// The first number whose comma, and the first whose point, may separate thousands.
    grouped: [Option<(String, u64)>; 2],
    /// Whether a comma, and whether a point, was certainly a decimal mark.
    decimal: [bool; 2],
}

impl Numbers {
    pub fn read(&mut self, cell: &str, line: u64) -> Option<f64> {
        let Some(number) = number(cell) else { return grouped_number(cell) };
        if let Some(at) = cell.find([',', '.']) {
            let mark = usize::from(cell.as_bytes()[at] == b'.');
            if (1..=3).contains(&at) && cell.len() == at + 4 && !cell.starts_with('0') {
                self.grouped[mark].get_or_insert_with(|| (cell.to_owned(), line));
            } else {
                self.decimal[mark] = true;
            }
        }
        Some(number)
    }

    pub fn finish(self) -> Result<()> {
        let ([comma, point], [decimal_comma, decimal_point]) = (self.grouped, self.decimal);
        let doubtful = comma.filter(|_| !decimal_comma);
        match doubtful.or(point.filter(|_| decimal_comma && !decimal_point)) {
            None => Ok(()),
            Some((cell, line)) => {
                Err(Error::input(format!("{cell} may be in thousands or have decimals"))
                    .at_line(line)
                    .with_hint("save the numbers without thousands separators"))
            }
        }
    }
}
