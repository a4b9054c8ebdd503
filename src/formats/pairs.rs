//! Tables of pairs for the aligners: two names or ids a row, and perhaps their similarity.

use super::Input;
use super::delimited::{self, Row, Rows};
use super::input::{self, Text};
use crate::error::{Error, Result};
use crate::monitor::Monitor;

/// Reads rows of two names.
pub(crate) fn read_pairs(input: Input) -> Result<Vec<(String, String)>> {
    read(input, 2, "two names or ids", |row, is_first| {
        let names = [row.get(0), row.get(1)];
        let is_header = is_first && names.map(delimited::keyword) == ["left", "right"];
        Ok((!is_header).then(|| (names[0].to_owned(), names[1].to_owned())))
    })
}

/// Reads rows of two names and a number from 0 to 1.
pub(crate) fn read_similarities(input: Input) -> Result<Vec<(String, String, f64)>> {
    read(input, 3, "two compounds and their similarity", |row, is_first| {
        let cell = row.get(2);
        match delimited::number(cell) {
            Some(similarity) if (0.0..=1.0).contains(&similarity) => {
                Ok(Some((row.get(0).to_owned(), row.get(1).to_owned(), similarity)))
            }
            None if is_first && cell.starts_with(char::is_alphabetic) => Ok(None),
            _ => {
                Err(Error::input(format!("the similarity \"{cell}\" is not a number from 0 to 1")))
            }
        }
    })
}

/// `parse` is told whether a row is the first, and returns `None` if it is a header.
fn read<T: Send>(
    input: Input,
    width: usize,
    expected: &str,
    parse: impl Fn(&Row, bool) -> Result<Option<T>> + Sync,
) -> Result<Vec<T>> {
    let name = input.to_string();
    let table = |text: &mut Text<'_>| {
        // Names hold commas and spaces, so a tab anywhere settles it.
        let fits = |(_, rows): &(u8, Vec<Row>)| rows.last().is_some_and(|row| row.len() == width);
        let mut previews = delimited::previews(text.head());
        let separator =
            previews.find(|p| p.0 == b'\t' || fits(p)).map_or(b' ', |preview| preview.0);
        drop(previews);
        let mut rows = Rows::new(text, separator);
        let (mut items, mut is_first) = (Vec::new(), true);
        while let Some(row) = rows.next_row()? {
            if row.len() != width || row.cells().any(str::is_empty) {
                return Err(Error::input(format!("a row must have {expected}"))
                    .at_line(row.line)
                    .with_hint(format!(
                        "write {width} cells on each line, with tabs between them"
                    )));
            }
            items.extend(parse(row, is_first).map_err(|error| error.at_line(row.line))?);
            is_first = false;
        }
        Ok(Some(items))
    };
    let found = input::read_each(&[input], &Monitor::new(), table)?;
    let items: Vec<T> = found.into_iter().flat_map(|found| found.items).flatten().collect();
    if items.is_empty() {
        return Err(Error::input(format!("there is no row with {expected}")).in_file(name));
    }
    Ok(items)
}
