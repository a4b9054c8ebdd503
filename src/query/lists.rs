//! Lists of genes or compounds, typed or in a file.

use super::typed_names::Named;
use crate::error::{Error, Result, Warning};
use crate::formats::{Input, gene_list};
use crate::store::Snapshot;

/// Names of genes or of compounds: symbols, ids or structures, in any mix of registries.
#[derive(Clone, Debug)]
pub struct NameList(Source);

#[derive(Clone, Debug)]
enum Source {
    Names(Vec<String>),
    File(Input),
}

impl NameList {
    /// Each item is one name.
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(Source::Names(names.into_iter().map(Into::into).collect()))
    }

    /// Names on lines of their own or between commas. Symbols and ids may stand between spaces.
    pub fn typed(text: &str) -> Self {
        let lines = text.lines().filter(|line| !line.trim_start().starts_with('#'));
        let parts =
            lines.flat_map(|line| line.split(move |c| c == ';' && !line.contains("InChI=")));
        Self::new(parts.flat_map(super::typed::list_items))
    }

    /// A file with one name a line, or a spreadsheet with a column of them.
    pub fn file(input: impl Into<Input>) -> Self {
        Self(Source::File(input.into()))
    }

    /// Its distinct names in order, and what reading them brought up.
    pub(super) fn read(&self, store: &Snapshot) -> Result<(Vec<String>, Vec<Warning>)> {
        let (mut names, warnings) = match &self.0 {
            Source::Names(names) => {
                (names.iter().map(|name| name.trim().to_owned()).collect(), Vec::new())
            }
            Source::File(input) => {
                let (columns, warnings) = gene_list::read(input)?;
                let best = best_column(store, columns)?.map(|(column, _)| column);
                (
                    best.ok_or_else(|| Error::input("it holds no list of names").in_file(input))?,
                    warnings,
                )
            }
        };
        let mut seen = foldhash::HashSet::default();
        names.retain(|name: &String| !name.is_empty() && seen.insert(name.clone()));
        Ok((names, warnings))
    }
}

/// The first of the columns whose names the store knows best, and the share of them that it knows.
pub(super) fn best_column(
    store: &Snapshot,
    columns: Vec<Vec<String>>,
) -> Result<Option<(Vec<String>, f64)>> {
    const SAMPLE: usize = 100;
    let mut best: Option<(Vec<String>, f64)> = None;
    for column in columns {
        let sample = column.iter().step_by(column.len() / SAMPLE + 1).map(String::as_str);
        let mut sample = Vec::from_iter(sample);
        let rows = sample.len();
        // A column of one repeated word is no list.
        sample.sort_unstable();
        sample.dedup();
        let named = Named::new(store, &sample)?;
        let known = (0..sample.len()).filter(|&at| named.is_known(at)).count();
        let share = known as f64 / rows.max(1) as f64;
        if best.as_ref().is_none_or(|best| share > best.1) {
            best = Some((column, share));
        }
    }
    Ok(best)
}
