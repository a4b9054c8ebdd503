//! The genomes of one file, as its rows come in.

use foldhash::HashMap;

use crate::error::{Result, Warning};
use crate::formats::assemble::label;
use crate::formats::limits;
use crate::model::Genome;
use crate::model::genome::Function;

/// The memory for the genomes of one file: about a hundred million annotations.
const MOST_BYTES: usize = 2 << 30;
/// A file in which every row is wrong would otherwise give millions.
const MOST_WARNINGS: usize = 100;

#[derive(Default)]
pub(super) struct Genomes {
    list: Vec<Genome>,
    places: HashMap<String, usize>,
    bytes: usize,
    pub warnings: Vec<Warning>,
}

impl Genomes {
    /// The place of the genome called `name`, which is added if it is new. The one that is to be
    /// named after the file has an empty name.
    pub fn place(&mut self, name: &str) -> usize {
        let name = label(name);
        if let Some(&place) = self.places.get(name) {
            return place;
        }
        self.places.insert(name.to_owned(), self.list.len());
        self.list.push(Genome::new(name));
        self.bytes += size_of::<Genome>() + 2 * name.len();
        self.list.len() - 1
    }

    pub fn annotate(
        &mut self,
        place: usize,
        gene: &str,
        functions: impl IntoIterator<Item = Function>,
    ) -> Result<()> {
        let genome = &mut self.list[place];
        let before = genome.bytes();
        genome.annotate(label(gene), functions);
        self.bytes += genome.bytes() - before;
        if self.bytes > MOST_BYTES {
            let cause = format!("its annotations fill over the limit of {} GiB", MOST_BYTES >> 30);
            return Err(limits::exceeded(cause).with_hint("split it into several files"));
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub fn warn(&mut self, line: u64, message: impl Into<String>) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(Warning::new(message).at_line(line));
        } else if self.warnings.len() == MOST_WARNINGS {
            self.warnings.push(Warning::new("further faults are not listed").at_line(line));
        }
    }

    /// In the order of their first rows.
    pub fn finish(self) -> Vec<Genome> {
        self.list
    }
}
