//! Standard output in its three styles: short tables for people, JSON and TSV for scripts.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, BufWriter, Stdout, Write};

use serde::Serialize;

/// Wider cells are cut short for people, unless they are in the last column or hold an id.
const WIDEST: usize = 56;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Human,
    Json,
    Tsv,
}

pub struct Out {
    pub style: Style,
    /// Whether whoever read the output has gone.
    pub is_closed: bool,
    stdout: BufWriter<Stdout>,
}

impl Out {
    pub fn new(style: Style) -> Self {
        Self { style, is_closed: false, stdout: BufWriter::new(io::stdout()) }
    }

    /// One object on one line.
    pub fn json(&mut self, value: &impl Serialize) -> io::Result<()> {
        serde_json::to_writer(&mut *self, value)?;
        self.write_all(b"\n")
    }

    /// A line of text for people.
    pub fn line(&mut self, text: impl Display) -> io::Result<()> {
        writeln!(self, "{}", printable(&text.to_string()))
    }

    /// A list on indented lines. Semicolons part its items if they have commas of their own.
    pub fn paragraph(&mut self, items: &[String]) -> io::Result<()> {
        const WIDTH: usize = 100;
        let mark = if items.iter().any(|item| item.contains(',')) { ";" } else { "," };
        let mut line = String::from(" ");
        for (place, item) in items.iter().enumerate() {
            if place > 0 && line.chars().count() + item.chars().count() + 2 > WIDTH {
                self.line(std::mem::replace(&mut line, String::from(" ")))?;
            }
            line.extend([" ", item, if place + 1 < items.len() { mark } else { "" }]);
        }
        self.line(line)
    }

    /// One line of TSV.
    pub fn tsv(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) -> io::Result<()> {
        for (place, cell) in cells.into_iter().enumerate() {
            self.write_all(if place == 0 { b"" } else { b"\t" })?;
            self.write_all(super::escape::escape_tsv(cell.as_ref()).as_bytes())?;
        }
        self.write_all(b"\n")
    }

    /// A header and rows: as TSV if that is the style, and otherwise aligned.
    pub fn table(
        &mut self,
        header: &[&str],
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> io::Result<()> {
        if self.style == Style::Tsv {
            self.tsv(header)?;
            return rows.into_iter().try_for_each(|row| self.tsv(row));
        }
        let is_whole = |column: usize| {
            column + 1 == header.len()
                || !["name", "organism", "key", "substrate"].contains(&header[column])
        };
        let fit = |(column, cell): (usize, &String)| {
            shorten(printable(cell), if is_whole(column) { usize::MAX } else { WIDEST })
        };
        let rows: Vec<Vec<String>> =
            rows.into_iter().map(|row| row.iter().enumerate().map(fit).collect()).collect();
        let cells = |column: usize| {
            rows.iter().filter_map(move |row| row.get(column)).filter(|cell| !cell.is_empty())
        };
        let header: Vec<String> = header.iter().map(|title| printable(title)).collect();
        // Each column that has anything in it, its width, and whether it holds numbers.
        let columns: Vec<(usize, usize, bool)> = (0..header.len())
            .filter_map(|column| {
                let width = cells(column)
                    .map(|cell| cell.chars().count())
                    .max()?
                    .max(header[column].chars().count());
                Some((
                    column,
                    width,
                    cells(column).all(|cell| cell.trim_end_matches('%').parse::<f64>().is_ok()),
                ))
            })
            .collect();
        for row in [&header].into_iter().filter(|_| !rows.is_empty()).chain(&rows) {
            let pad = |&(column, width, is_number): &(usize, usize, bool)| {
                let cell = row.get(column).map_or("", String::as_str);
                let gap = " ".repeat(width - cell.chars().count());
                if is_number { gap + cell } else { cell.to_owned() + &gap }
            };
            writeln!(
                self,
                "{}",
                columns.iter().map(pad).collect::<Vec<_>>().join("  ").trim_end()
            )?;
        }
        Ok(())
    }

    /// A small report: the object, its plain fields under a header, or a sentence.
    pub fn report(&mut self, report: &impl Serialize, sentence: impl Display) -> io::Result<()> {
        match self.style {
            Style::Json => self.json(report),
            Style::Human => self.line(sentence),
            Style::Tsv => {
                let value = serde_json::to_value(report)?;
                let fields = || {
                    value
                        .as_object()
                        .into_iter()
                        .flatten()
                        .filter(|(_, v)| !v.is_array() && !v.is_object())
                };
                self.tsv(fields().map(|(name, _)| name))?;
                self.tsv(fields().map(|(_, value)| {
                    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
                }))
            }
        }
    }

    fn note_closing<T>(&mut self, outcome: io::Result<T>) -> io::Result<T> {
        self.is_closed |=
            outcome.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::BrokenPipe);
        outcome
    }
}

impl Write for Out {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let outcome = self.stdout.write(bytes);
        self.note_closing(outcome)
    }

    fn flush(&mut self) -> io::Result<()> {
        let outcome = self.stdout.flush();
        self.note_closing(outcome)
    }
}

/// Text that cannot drive a terminal: control characters and direction overrides are spelt out.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => shown.extend(c.escape_unicode()),
            _ if c.is_control() => shown.extend(c.escape_default()),
            _ => shown.push(c),
        }
    }
    shown
}

fn shorten(text: String, width: usize) -> String {
    if text.chars().count() <= width {
        text
    } else {
        text.chars().take(width - 1).chain(['…']).collect()
    }
}

/// `1 pathway`, `2 pathways`.
pub fn count(number: impl Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

pub fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}

pub fn join(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// The first of the distinct items, and how many more there are: `a, b and 3 more`.
pub fn first_few(items: impl IntoIterator<Item = impl Display>, most: usize) -> String {
    let mut seen = HashSet::new();
    let mut items = Vec::from_iter(items.into_iter().map(|item| item.to_string()));
    items.retain(|item| seen.insert(item.clone()));
    match items.len().saturating_sub(most) {
        0 => items.join(", "),
        more => format!("{} and {more} more", items[..most].join(", ")),
    }
}

/// A word as it must be typed in a shell.
pub fn shell_word(word: &str) -> String {
    match word.chars().all(|c| c.is_ascii_alphanumeric() || "-_./:".contains(c)) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

/// A row of cells from values of any type that displays.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(super) use row;
