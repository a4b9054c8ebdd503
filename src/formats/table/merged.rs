//! Cells that a person states once for many rows, by merging them or by leaving the rest empty.

use foldhash::HashMap;

use super::columns::Columns;
use crate::error::Warning;

/// The source, pathway and organism that are in force.
#[derive(Default)]
pub struct Merged {
    cells: [String; 3],
    is_literal: bool,
    fills_pathways: bool,
    /// The pathway of all rows, where there is no column for it.
    only_pathway: Option<String>,
    /// Whether the last row's organism came from above.
    organism_was_filled: bool,
    /// The first spelling of each organism, by its letters in lower case.
    organisms: HashMap<String, String>,
    /// The first line on which the pathway, and the organism, was taken from above.
    filled: [Option<u64>; 2],
}

impl Merged {
    pub fn new(columns: &Columns, file: &str) -> Self {
        Self {
            is_literal: columns.is_exported,
            fills_pathways: !columns.has_subsystems,
            only_pathway: columns.pathway.is_none().then(|| file.to_owned()),
            ..Self::default()
        }
    }

    /// The source, pathway and organism of the next row, given its own cells.
    ///
    /// A new pathway with an empty organism may be a reference pathway. It takes the organism above
    /// only if the row above did so too, which shows the habit.
    pub fn fill<'a>(&'a mut self, cells: [&'a str; 3], line: u64) -> [&'a str; 3] {
        if self.is_literal {
            return cells;
        }
        let is_ditto = |cell: &str| matches!(cell, "\"" | "''" | "〃" | "ditto" | "idem");
        let [source, pathway, organism] = cells;
        let pathway = self.only_pathway.as_deref().unwrap_or(pathway);
        let [last_source, last_pathway, last_organism] = &mut self.cells;

        let fills = (pathway.is_empty() && self.fills_pathways) || is_ditto(pathway);
        let goes_on = fills || pathway == last_pathway;
        if fills && !last_pathway.is_empty() {
            self.filled[0].get_or_insert(line);
        } else if !goes_on {
            pathway.clone_into(last_pathway);
        }
        if !(source.is_empty() && goes_on) {
            source.clone_into(last_source);
        }

        self.organism_was_filled =
            is_ditto(organism) || (organism.is_empty() && (goes_on || self.organism_was_filled));
        if self.organism_was_filled {
            if !last_organism.is_empty() {
                self.filled[1].get_or_insert(line);
            }
        } else if organism != last_organism {
            let letters = organism.split_whitespace().collect::<String>().to_lowercase();
            last_organism
                .clone_from(self.organisms.entry(letters).or_insert_with(|| organism.to_owned()));
        }
        self.cells.each_ref().map(String::as_str)
    }

    pub fn notes(&self) -> Vec<Warning> {
        let mut notes = Vec::new();
        if let Some(pathway) = &self.only_pathway {
            notes.push(Warning::new(format!(
                "there is no column pathway, so all rows are one: {pathway}"
            )));
        }
        for (column, line) in ["pathway", "organism"].into_iter().zip(self.filled) {
            let message = format!("an empty {column} cell is taken to repeat the one above it");
            notes.extend(line.map(|line| Warning::new(message).at_line(line)));
        }
        notes
    }
}
