//! KEGG's flat entries for modules, reactions and compounds, and tables of module definitions.

mod compound;
mod entry;
mod equation;
mod module;
mod reaction;

use self::entry::Entry;
use self::equation::Entities;
use super::Document;
use super::input::Text;
use crate::error::{Error, Result, Warning};

pub(super) fn detect(text: &Text<'_>) -> bool {
    entry::detect(text.head()) || module::Table::of(text.head()).is_some()
}

pub(super) fn read(text: &mut Text<'_>) -> Result<Document> {
    let mut document = Document::default();
    match module::Table::of(text.head()) {
        Some(table) => table.read(text, &mut document)?,
        None => read_entries(text, &mut document)?,
    }
    if document.pathways.is_empty() && document.loose.is_empty() && document.lookups.is_empty() {
        let Some(Warning { message, line, .. }) = document.warnings.into_iter().next() else {
            return Err(Error::input("it has no KEGG entries"));
        };
        let error = Error::input(message.trim_end_matches("; skipped"));
        return Err(error.at_line(line.unwrap_or(1)));
    }
    Ok(document)
}

fn read_entries(text: &mut Text<'_>, document: &mut Document) -> Result<()> {
    let (mut entities, mut reactions) = (Entities::default(), Vec::new());
    while let Some(entry) = Entry::read(text)? {
        let outcome = match entry.kind() {
            "Module" => module::from_entry(&entry, &mut entities, &mut document.warnings)
                .map(|module| document.pathways.push(module)),
            "Reaction" => {
                reaction::from_entry(&entry, &mut entities).map(|new| reactions.push(new))
            }
            "Compound" | "Glycan" | "Drug" => {
                compound::lookups(&entry).map(|rows| document.lookups.extend(rows))
            }
            kind => Err(Error::input(format!(
                "it is an entry of the kind \"{kind}\", not a module, a reaction or a compound"
            ))),
        };
        if let Err(error) = outcome {
            document.warnings.push(entry::skipped(entry.id(), entry.line, &error));
        }
    }
    reaction::assemble(&reactions, document)
}
