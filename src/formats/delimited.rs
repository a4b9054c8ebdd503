//! Tables as people and spreadsheets save them: any usual separator, quotes or none, a title above
//! the header, columns in any order and letter case, empty rows, comments.

use std::ops::Range;

use super::input::Text;
use super::limits;
use crate::error::{Error, Result};

const SEPARATORS: [u8; 4] = [b'\t', b',', b';', b'|'];
/// How far down the header may be.
const HEADER_LINES: usize = 100;

/// Lower-case letters and digits only, so that `EC number` is `ec_number`.
pub(crate) fn keyword(cell: &str) -> String {
    let narrow = |c: char| match c {
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
        _ => c,
    };
    cell.chars().map(narrow).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether a [`keyword`] is one or more words of these lists, run together.
pub(crate) fn is_made_of(key: &str, lists: &[&[&str]]) -> bool {
    const LONGEST: usize = 64;
    if key.is_empty() || key.len() > LONGEST {
        return false;
    }
    let mut ends_a_word = [false; LONGEST + 1];
    for start in 0..key.len() {
        if start == 0 || ends_a_word[start] {
            for word in lists.iter().copied().flatten() {
                if key.as_bytes()[start..].starts_with(word.as_bytes()) {
                    ends_a_word[start + word.len()] = true;
                }
            }
        }
    }
    ends_a_word[key.len()]
}

/// A finite number with a decimal point or a decimal comma.
pub(crate) fn number(cell: &str) -> Option<f64> {
    let number: f64 = cell.parse().or_else(|_| cell.replacen(',', ".", 1).parse()).ok()?;
    number.is_finite().then_some(number)
}

/// The first rows of `head`, with their line numbers, under each separator that it uses.
pub(crate) fn previews(head: &str) -> impl Iterator<Item = (u8, Vec<Row>)> {
    let lines = move || (1..).zip(head.lines()).take(HEADER_LINES);
    let used = move |separator: &u8| lines().any(|(_, line)| line.as_bytes().contains(separator));
    SEPARATORS.into_iter().filter(used).map(move |separator| {
        let rows = lines().filter_map(|(number, line)| {
            let mut row = Row { line: number, text: line.to_owned(), ..Row::default() };
            (row.split(separator).is_ok() && !row.is_blank()).then_some(row)
        });
        (separator, rows.collect())
    })
}

/// Where the wanted columns are.
#[derive(Clone, Debug)]
pub(crate) struct Header<const N: usize> {
    pub separator: u8,
    pub line: u64,
    /// How many cells it has.
    pub width: usize,
    pub columns: [Option<usize>; N],
}

impl<const N: usize> Header<N> {
    /// The first line of `head` that names at least `least` of the columns, under the separator
    /// that finds most. Each column has its [`keyword`] spellings, the best first.
    pub fn find(head: &str, spellings: &[&[&str]; N], least: usize) -> Option<Self> {
        let headers = previews(head)
            .flat_map(|(_, rows)| rows.into_iter().map(move |row| Self::of(&row, spellings)));
        let named = |header: &Self| header.columns.iter().flatten().count();
        headers.filter(|h| named(h) >= least).min_by_key(|h| (h.line, N - named(h)))
    }

    fn of(row: &Row, spellings: &[&[&str]; N]) -> Self {
        let cells: Vec<String> = row.cells().map(keyword).collect();
        let place = |name: &&str| cells.iter().position(|cell| cell == name);
        let columns = spellings.map(|names| names.iter().find_map(place));
        Self { separator: row.separator, line: row.line, width: row.width, columns }
    }

    /// The rows below the header.
    pub fn rows<'t, 'a>(&self, text: &'t mut Text<'a>) -> Result<Rows<'t, 'a>> {
        for _ in 0..self.line {
            text.next_line()?;
        }
        Ok(Rows::new(text, self.separator))
    }

    /// The wanted cells of `row`; empty where the table or the row lacks one.
    #[inline]
    pub fn cells<'r>(&self, row: &'r Row) -> [&'r str; N] {
        let mut cells = [""; N];
        for (cell, column) in cells.iter_mut().zip(&self.columns) {
            if let Some(column) = column {
                *cell = row.get(*column);
            }
        }
        cells
    }
}

/// The rows of a table, without those that are blank or `#` comments.
pub(crate) struct Rows<'t, 'a> {
    text: &'t mut Text<'a>,
    separator: u8,
    has_row_names: bool,
    row: Row,
}

impl<'t, 'a> Rows<'t, 'a> {
    /// A `separator` of `b' '` stands for any run of spaces and tabs.
    pub fn new(text: &'t mut Text<'a>, separator: u8) -> Self {
        Self { text, separator, has_row_names: false, row: Row::default() }
    }

    /// Leaves out the first cell of each row, if it only names the row.
    pub fn without_row_names(self, has_row_names: bool) -> Self {
        Self { has_row_names, ..self }
    }

    pub fn next_row(&mut self) -> Result<Option<&Row>> {
        while let Some((number, line)) = self.text.next_line()? {
            if is_comment(line) {
                continue;
            }
            self.row.line = number;
            line.clone_into(&mut self.row.text);
            while !self.row.split(self.separator)? {
                self.read_to_next_quote()?;
            }
            if self.has_row_names {
                self.row.drop_first_cell();
            }
            if !self.row.is_blank() {
                return Ok(Some(&self.row));
            }
        }
        Ok(None)
    }

    /// Adds the further lines of a quoted cell to the row.
    fn read_to_next_quote(&mut self) -> Result<()> {
        let row = &mut self.row;
        while let Some((number, line)) = self.text.next_line()? {
            // Each call splits the row again, so a row of very many lines must end somewhere.
            let is_too_long = number - row.line > limits::ROW_LINES;
            if !is_too_long {
                row.text.extend(["\n", line]);
            }
            if row.text.len() > limits::RECORD_BYTES {
                return Err(limits::too_long("the row").at_line(row.line));
            }
            match (line.contains('"'), is_too_long) {
                (true, false) => return Ok(()),
                (true, true) => {
                    let limit = limits::ROW_LINES;
                    let cause = format!("a quoted cell runs over the limit of {limit} lines");
                    return Err(limits::exceeded(cause).at_line(row.line).with_hint(
                        "shorten the cell; if its quote is a stray one, take that out",
                    ));
                }
                (false, _) => {}
            }
        }
        Err(unclosed_quote(row.line))
    }
}

fn unclosed_quote(line: u64) -> Error {
    Error::input("a cell opens a quote (\") and never closes it")
        .at_line(line)
        .with_hint("close the quote; inside quotes, write a quote twice")
}

/// `#1` is a name, and `#N/A` or `#REF!` a spreadsheet's error. Code fences come with pasted text,
/// and `sep=;` is for Excel.
fn is_comment(line: &str) -> bool {
    match line.as_bytes() {
        [b'#', b'0'..=b'9', ..] => false,
        [b'#', ..] => !SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error)),
        [b's', b'e', b'p', b'=', _] => true,
        _ => line.starts_with("```"),
    }
}

#[rustfmt::skip]
pub(crate) const SPREADSHEET_ERRORS: [&str; 10] = [
    "#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!",
    super::input::UNCALCULATED,
];

/// Whether a cell says that it has no value, as R, pandas and people do. `Na` is sodium, and `Nan`
/// a gene.
pub(crate) fn is_missing(cell: &str) -> bool {
    let any_case = ["n/a", "n.a.", "n.d.", "none", "null", "unknown"];
    matches!(cell, "" | "-" | "--" | "---" | "–" | "—" | "?" | "NA" | "<NA>" | "NaN" | "nan")
        || any_case.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether `cells` count up from 0 or 1, as the row names of R and the index of pandas do.
pub(crate) fn are_row_numbers<'a>(cells: impl IntoIterator<Item = &'a str>) -> bool {
    let mut numbers = cells.into_iter().map(|cell| cell.parse::<usize>().ok());
    let Some(Some(first @ (0 | 1))) = numbers.next() else { return false };
    numbers.zip(first + 1..).all(|(number, expected)| number == Some(expected))
}

/// Whether a comma between these two texts is part of one chemical name, as in
/// `fructose 1,6-bisphosphate`, `(2R,3S)-isocitrate` or `N,N-dimethylglycine`.
pub(crate) fn is_comma_in_name(before: &str, after: &str) -> bool {
    let is_locant = |word: &str| {
        let word = word.trim_end_matches(['\'', '′', '’']);
        let letters = word.trim_matches(|c: char| c.is_ascii_digit());
        match word.len() - letters.len() {
            0 => ["N", "O", "S", "E", "Z", "R", "cis", "trans", "alpha", "beta", "α", "β"]
                .contains(&word),
            1 | 2 => {
                ["", "N", "P", "R", "S", "E", "Z", "alpha", "beta", "α", "β"].contains(&letters)
            }
            _ => false,
        }
    };
    let last = before.rsplit([' ', '-', '(', ',']).next().unwrap_or(before);
    // Further locants may stand between this one and the hyphen that ends them.
    let next = after.split_once('-').map(|(locants, _)| locants.trim_end_matches(')'));
    is_locant(last) && next.is_some_and(|locants| locants.split(',').all(is_locant))
}

/// One row: trimmed cells, without their quotes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    /// The line on which it starts.
    pub line: u64,
    text: String,
    /// The cells without their quotes, if the row has any quote; else ranges refer to `text`.
    unquoted: String,
    cells: Vec<Range<usize>>,
    width: usize,
    separator: u8,
}

impl Row {
    /// How many cells it has, not counting empty ones at the end.
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// How many cells it has, empty ones included.
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn separator(&self) -> u8 {
        self.separator
    }

    /// The cell in `column`; empty beyond the end of the row.
    #[inline]
    pub fn get(&self, column: usize) -> &str {
        let text = if self.unquoted.is_empty() { &self.text } else { &self.unquoted };
        self.cells.get(column).map_or("", |range| &text[range.clone()])
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|column| self.get(column))
    }

    pub fn drop_first_cell(&mut self) {
        self.cells.drain(..self.cells.len().min(1));
        self.width = self.width.saturating_sub(1);
    }

    /// The row as the file has it.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether it is empty, or a rule such as the `|---|:-:|` below a Markdown header.
    fn is_blank(&self) -> bool {
        let is_rule = self.text.bytes().all(|byte| b"-=:+| \t".contains(&byte))
            && (self.text.contains("---") || self.text.contains("===") || self.separator == b'|');
        self.cells.is_empty() || is_rule
    }

    /// Finds the cells. Returns false if a quoted one is still open at the end of the text.
    fn split(&mut self, separator: u8) -> Result<bool> {
        self.cells.clear();
        self.unquoted.clear();
        let (text, mut closed, mut start) = (self.text.as_str(), true, 0);
        let has_quotes = memchr::memchr(b'"', text.as_bytes()).is_some();
        let separates = |byte: u8| byte == separator || (separator == b' ' && byte == b'\t');
        while start <= text.len() {
            let rest = &text[start..];
            let mut length =
                rest.as_bytes().iter().position(|&byte| separates(byte)).unwrap_or(rest.len());
            let cell = if has_quotes {
                let from = self.unquoted.len();
                match quoted(rest, separates) {
                    Quoted::Cell(inside, end) => {
                        self.unquoted.push_str(&inside.replace("\"\"", "\""));
                        length = end;
                    }
                    // The lines that an open quote took in would run together as one row.
                    Quoted::No if closed && rest[..length].contains('\n') => {
                        return Err(unclosed_quote(self.line));
                    }
                    other => {
                        closed &= other != Quoted::Open;
                        self.unquoted.push_str(&rest[..length]);
                    }
                }
                trimmed(&self.unquoted, from..self.unquoted.len())
            } else {
                trimmed(text, start..start + length)
            };
            let cell = match separator {
                b'|' => without_emphasis(if has_quotes { &self.unquoted } else { text }, cell),
                _ => cell,
            };
            if separator != b' ' || !cell.is_empty() {
                self.cells.push(cell);
            }
            if self.cells.len() > limits::FIELDS {
                let cause = format!("the row has over the limit of {} cells", limits::FIELDS);
                return Err(limits::exceeded(cause).at_line(self.line));
            }
            start += length + 1;
        }
        (self.width, self.separator) = (self.cells.len(), separator);
        while self.cells.pop_if(|cell| Range::is_empty(cell)).is_some() {}
        Ok(closed)
    }
}

#[inline]
fn trimmed(text: &str, range: Range<usize>) -> Range<usize> {
    match text.as_bytes()[range.clone()] {
        [] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => range,
        _ => without_padding(&text[range.clone()], range),
    }
}

fn without_padding(cell: &str, range: Range<usize>) -> Range<usize> {
    let padding =
        |c: char| c.is_whitespace() || matches!(c, '\0' | '\x1a' | '\u{200b}' | '\u{feff}');
    let rest = cell.trim_start_matches(padding);
    let start = range.end - rest.len();
    start..start + rest.trim_end_matches(padding).len()
}

/// A cell of a Markdown table may be `**bold**`, `*slanted*` or `` `code` ``.
fn without_emphasis(text: &str, range: Range<usize>) -> Range<usize> {
    let cell = &text[range.clone()];
    let encloses = |mark: &&str| {
        cell.len() > 2 * mark.len() && cell.starts_with(*mark) && cell.ends_with(*mark)
    };
    let width = ["**", "*", "`"].into_iter().find(encloses).map_or(0, str::len);
    range.start + width..range.end - width
}

#[derive(PartialEq, Eq)]
enum Quoted<'a> {
    /// The text between the quotes, and where the cell ends.
    Cell(&'a str, usize),
    Open,
    /// Any quotes are part of the text, as in `"5 mm" tube`.
    No,
}

fn quoted(rest: &str, separates: impl Fn(u8) -> bool) -> Quoted<'_> {
    let bytes = rest.as_bytes();
    let past_spaces = |from: usize| {
        from + bytes[from..].iter().take_while(|&&byte| byte == b' ' && !separates(byte)).count()
    };
    let open = past_spaces(0);
    if bytes.get(open) != Some(&b'"') {
        return Quoted::No;
    }
    let mut at = open + 1;
    while let Some(quote) = memchr::memchr(b'"', &bytes[at..]).map(|found| at + found) {
        if bytes.get(quote + 1) == Some(&b'"') {
            at = quote + 2;
            continue;
        }
        let end = past_spaces(quote + 1);
        let ends_cell = bytes.get(end).is_none_or(|&byte| separates(byte));
        return if ends_cell { Quoted::Cell(&rest[open + 1..quote], end) } else { Quoted::No };
    }
    Quoted::Open
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(line: &str, separator: u8) -> Vec<String> {
        let mut row = Row { text: line.to_owned(), ..Row::default() };
        assert!(row.split(separator).unwrap());
        row.cells().map(str::to_owned).collect()
    }

    #[test]
    fn quotes_count_only_around_a_whole_cell() {
        assert_eq!(
            cells(r#"a, "b,""c""" ,3"-x,"y" z,,"#, b','),
            ["a", "b,\"c\"", "3\"-x", "\"y\" z"]
        );
        assert_eq!(cells(" a \t \"b c\"  d", b' '), ["a", "b c", "d"]);
        assert_eq!(cells("\tx\u{a0}", b'\t'), ["", "x"]);
    }

    #[test]
    fn a_header_is_found_below_a_title() {
        let head = "Exported, by me\n\nEC Number;\"Name\" \n1;a,b\n";
        let header = Header::find(head, &[&["name"], &["ecnumber"], &["other"]], 2).unwrap();
        assert_eq!((header.separator, header.line), (b';', 3));
        assert_eq!(header.columns, [Some(1), Some(0), None]);
    }
}
