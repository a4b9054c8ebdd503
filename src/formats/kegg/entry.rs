//! One entry of a flat file: fields named in the first twelve columns, down to `///`.

use crate::error::{Error, Result, Warning};
use crate::formats::input::Text;
use crate::formats::limits;

pub(super) fn detect(head: &str) -> bool {
    let mut lines = head.lines().filter(|line| !is_filler(line));
    let is_entry = |line: &str| line.starts_with("ENTRY ") && line.split_whitespace().count() >= 3;
    lines.next().is_some_and(is_entry)
}

fn is_filler(line: &str) -> bool {
    line.trim().is_empty() || line.starts_with('#') || line.starts_with("```")
}

pub(super) fn skipped(id: &str, line: u64, cause: &Error) -> Warning {
    let cause = cause.to_string();
    let cause = cause.lines().next().unwrap_or_default();
    Warning::new(format!("{id}: {cause}; skipped")).at_line(line)
}

#[derive(Default)]
pub(super) struct Entry {
    pub line: u64,
    /// Each field's name and its lines.
    fields: Vec<(String, Vec<String>)>,
}

impl Entry {
    pub fn read(text: &mut Text<'_>) -> Result<Option<Self>> {
        let (mut entry, mut bytes) = (Self::default(), 0);
        while let Some((number, line)) = text.next_line()? {
            if is_filler(line) {
                continue;
            }
            if line.trim() == "///" {
                if entry.fields.is_empty() {
                    continue;
                }
                return Ok(Some(entry));
            }
            bytes += line.len();
            if bytes > limits::RECORD_BYTES {
                return Err(limits::too_long("the entry").at_line(entry.line));
            }
            let (name, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
            let value = value.trim().to_owned();
            match (name, entry.fields.last_mut()) {
                ("ENTRY", Some(_)) => return Err(entry.unclosed("the entry has no closing ///")),
                ("", Some((_, lines))) => lines.push(value),
                ("ENTRY", None) | (_, Some(_)) => entry.fields.push((name.to_owned(), vec![value])),
                (_, None) => return Err(Error::input("ENTRY is expected here").at_line(number)),
            }
            if name == "ENTRY" {
                entry.line = number;
            }
        }
        if entry.fields.is_empty() {
            return Ok(None);
        }
        Err(entry.unclosed(
            "the file is cut short: its last entry has no closing /// (truncated download?)",
        ))
    }

    fn unclosed(&self, cause: &str) -> Error {
        Error::input(cause).at_line(self.line).with_hint("download it again")
    }

    pub fn id(&self) -> &str {
        self.lines("ENTRY").flat_map(str::split_whitespace).next().unwrap_or_default()
    }

    /// The last word of its first line, such as `Module`.
    pub fn kind(&self) -> &str {
        self.lines("ENTRY").flat_map(str::split_whitespace).last().unwrap_or_default()
    }

    pub fn lines(&self, field: &str) -> impl Iterator<Item = &str> {
        let fields = self.fields.iter().filter(move |(name, _)| name == field);
        fields.flat_map(|(_, lines)| lines).map(String::as_str).filter(|line| !line.is_empty())
    }

    /// A field as one line.
    pub fn text(&self, field: &str) -> String {
        let mut text = String::new();
        self.lines(field).for_each(|line| append(&mut text, line));
        text
    }

    /// A field whose values are joined by semicolons, such as `NAME`.
    pub fn list(&self, field: &str) -> Vec<String> {
        let text = self.text(field);
        let values = text.trim_end_matches(';').split("; ").filter(|value| !value.is_empty());
        values.map(str::to_owned).collect()
    }

    /// A field whose items each start with ids, such as `K00844,K12407  hexokinase`, and may wrap.
    pub fn items(&self, field: &str) -> Vec<(&str, String)> {
        let mut items: Vec<(&str, String)> = Vec::new();
        for line in self.lines(field) {
            let (ids, text) = line.split_once(' ').unwrap_or((line, ""));
            let ends_id = |id: &str| id.bytes().rev().take_while(u8::is_ascii_digit).count() == 5;
            let has_ids = ends_id(ids.trim_end_matches([')', ',', '+']))
                && !ids.starts_with('[')
                && (text.is_empty() || text.starts_with(' ') || items.is_empty());
            match items.last_mut() {
                Some((_, open)) if !has_ids => append(open, line),
                _ => items.push((ids, text.trim_start().to_owned())),
            }
        }
        items
    }
}

/// Undoes the wrapping of a line, which breaks at a space or after a hyphen within a name.
fn append(text: &mut String, line: &str) {
    let is_broken_name = text.ends_with('-')
        && !text.ends_with("--")
        && !text.ends_with(".-")
        && !line.starts_with(['+', '<']);
    if !text.is_empty() && !is_broken_name {
        text.push(' ');
    }
    text.push_str(line);
}
