//! LEDA's graph format (`.gw`): a header, a counted list of nodes, and a counted list of edges.

use std::collections::BTreeSet;

use super::Sink;
use crate::error::{Error, Result};
use crate::formats::input::Text;

fn is_content(line: &str) -> bool {
    !line.is_empty() && !line.starts_with('#')
}

pub fn recognises(head: &str) -> bool {
    head.lines().map(str::trim).find(|line| is_content(line)) == Some("LEDA.GRAPH")
}

pub fn read(text: &mut Text<'_>, sink: &mut Sink) -> Result<()> {
    let mut lines = Lines { text, number: 0, line: String::new() };
    for part in ["the header", "the type of nodes", "the type of edges", "the number of nodes"] {
        lines.expect(part)?;
    }
    // The direction is optional.
    if matches!(lines.line.as_str(), "-1" | "-2") {
        lines.expect("the number of nodes")?;
    }
    let mut names = Vec::new();
    for _ in 0..lines.count("the number of nodes")? {
        lines.expect("the last node")?;
        let label = lines.line.strip_prefix("|{").and_then(|rest| rest.strip_suffix("}|"));
        names.push(label.ok_or_else(|| lines.error("a node such as |{CDC28}|"))?.trim().to_owned());
    }
    let distinct: BTreeSet<&String> = names.iter().filter(|name| !name.is_empty()).collect();
    if distinct.len() < names.len() {
        sink.remarks.note_of_file("labels are missing or repeat, so proteins go by their numbers");
        names = (1..=names.len()).map(|number| number.to_string()).collect();
    }
    names.iter().for_each(|name| sink.network.protein(name));

    lines.expect("the number of edges")?;
    for _ in 0..lines.count("the number of edges")? {
        lines.expect("the last edge")?;
        let node = |word: &str| names.get(word.parse::<usize>().ok()?.checked_sub(1)?);
        let mut ends = lines.line.split_whitespace().map(node);
        let (Some(Some(a)), Some(Some(b))) = (ends.next(), ends.next()) else {
            return Err(lines.error(&format!("an edge between two of the {} nodes", names.len())));
        };
        sink.interaction(a, b, lines.number);
    }
    if lines.advance()? {
        return Err(lines.error("the end of the file, after as many edges as it declares"));
    }
    Ok(())
}

/// The lines that are neither blank nor comments.
struct Lines<'t, 'a> {
    text: &'t mut Text<'a>,
    number: u64,
    line: String,
}

impl Lines<'_, '_> {
    fn advance(&mut self) -> Result<bool> {
        while let Some((number, line)) = self.text.next_line()? {
            self.number = number;
            line.trim().clone_into(&mut self.line);
            if is_content(&self.line) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn expect(&mut self, part: &str) -> Result<()> {
        if self.advance()? {
            return Ok(());
        }
        Err(Error::input(format!("the file is cut short: it ends before {part}"))
            .at_line(self.number))
    }

    fn count(&self, what: &str) -> Result<u64> {
        self.line.parse().map_err(|_| self.error(what))
    }

    fn error(&self, expected: &str) -> Error {
        Error::input(format!("expected {expected}")).at_line(self.number)
    }
}
