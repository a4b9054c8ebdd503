//! Modules, from flat entries and from tables of definitions.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::entry::{Entry, skipped};
use super::equation::Entities;
use crate::error::{Error, Result, Warning};
use crate::formats::assemble::{StepLimits, dedup, ec_numbers, label};
use crate::formats::delimited::{Header, Row, Rows, previews};
use crate::formats::input::Text;
use crate::formats::{Document, plain_text};
use crate::model::genome::{Orthologue, Rule};
use crate::model::{Participant, Pathway, Step};

const SOURCE: &str = "kegg-module";

fn module([id, definition, name, class]: [&str; 4], entities: &mut Entities) -> Result<Pathway> {
    let mut orthologues = Rule::parse(definition)?.orthologues();
    dedup(&mut orthologues);
    let classes = class.split(';').map(|class| plain_text(label(class)));
    Ok(Pathway {
        name: plain_text(if name.is_empty() { id } else { name }),
        categories: classes.filter(|class| !class.is_empty()).collect(),
        members: orthologues.into_iter().map(|id| entities.orthologue(id)).collect(),
        rule: Some(definition.split_whitespace().collect::<Vec<_>>().join(" ")),
        ..Pathway::new(SOURCE, id)
    })
}

pub(super) fn from_entry(
    entry: &Entry,
    entities: &mut Entities,
    warnings: &mut Vec<Warning>,
) -> Result<Pathway> {
    let [definition, name, class] = ["DEFINITION", "NAME", "CLASS"].map(|field| entry.text(field));
    let mut module = module([entry.id(), &definition, &name, &class], entities)?;
    let compounds = entry.items("COMPOUND");
    let names = compounds.iter().map(|(id, name)| (*id, name.as_str())).collect();
    // The items of ORTHOLOGY, by the reactions that they name: `hexokinase [EC:2.7.1.1] [RN:R01786]`.
    let (orthology, mut enzymes) = (entry.items("ORTHOLOGY"), HashMap::<_, Vec<_>>::default());
    for item in &orthology {
        for reaction in tagged(&item.1, "[RN:").split_whitespace() {
            enzymes.entry(reaction).or_default().push(item);
        }
    }
    let mut limits = StepLimits::default();
    for (ids, equation) in entry.items("REACTION").into_iter().filter(|(ids, _)| *ids != "-") {
        // A line may stand for several reactions, and lists only the compounds that carry the pathway.
        let spaced = equation.replace([',', '+'], " + ");
        for id in
            ids.split([',', '+']).map(|id| id.trim_matches(['(', ')'])).filter(|id| !id.is_empty())
        {
            let mut step = match entities.step(id, &spaced, &names) {
                Ok(step) => step,
                Err(error) => {
                    warnings.push(skipped(&format!("{id} of {}", entry.id()), entry.line, &error));
                    continue;
                }
            };
            let primaries =
                |side: &[Participant]| side.iter().map(|p| Arc::clone(&p.entity)).collect();
            (step.left_primaries, step.right_primaries) =
                (primaries(&step.left), primaries(&step.right));
            step.spontaneous = equation.contains("(spontaneous)");
            for (ids, text) in enzymes.get(id).into_iter().flatten() {
                add_enzymes(&mut step, ids, text, entities);
            }
            dedup(&mut step.ec);
            module.steps.push(limits.admit(step)?);
        }
    }
    Ok(module)
}

fn add_enzymes(step: &mut Step, ids: &str, text: &str, entities: &mut Entities) {
    step.ec.extend(ec_numbers(tagged(text, "[EC:")));
    let orthologues = ids.split(|c: char| !c.is_alphanumeric()).filter_map(Orthologue::parse);
    step.catalysts.extend(orthologues.map(|id| Participant::new(entities.orthologue(id))));
}

/// What stands between `tag` and the next `]`.
fn tagged<'a>(text: &'a str, tag: &str) -> &'a str {
    text.split_once(tag).and_then(|(_, rest)| rest.split(']').next()).unwrap_or_default()
}

const COLUMNS: [&[&str]; 4] = [
    &["module", "moduleid", "keggmodule", "entry", "id", "accession"],
    &["definition", "moduledefinition", "rule"],
    &["name", "modulename", "description"],
    &["class", "moduleclass", "category"],
];

/// A table of definitions.
pub(super) enum Table {
    Headed(Header<4>),
    /// An id, a definition, and perhaps a name and a class, with this separator.
    Bare(u8),
}

impl Table {
    pub fn of(head: &str) -> Option<Self> {
        if !head.contains('K') {
            return None;
        }
        // The start of a definition is enough, so that a faulty one is pointed out.
        let is_definition = |cell: &str| {
            let word = cell.split(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty());
            word.is_some_and(|word| Orthologue::parse(word).is_some() || Rule::is_module_id(word))
        };
        let header = Header::find(head, &COLUMNS, 2);
        if let Some(header @ Header { columns: [Some(_), Some(column), ..], .. }) = header {
            let (_, rows) = previews(head).find(|(separator, _)| *separator == header.separator)?;
            return rows
                .iter()
                .any(|row| is_definition(row.get(column)))
                .then_some(Self::Headed(header));
        }
        // Unquoted, a definition's own commas would split it.
        let (separator, rows) = previews(head).find(|(separator, _)| *separator != b',')?;
        let mut ids = HashSet::default();
        // A list of each module's orthologues repeats its ids.
        let fits = |row: &Row| {
            row.get(0).starts_with('#')
                || (Rule::is_module_id(row.get(0))
                    && is_definition(row.get(1))
                    && ids.insert(row.get(0).to_owned()))
        };
        (rows.iter().all(fits) && !ids.is_empty()).then_some(Self::Bare(separator))
    }

    pub fn read(&self, text: &mut Text<'_>, document: &mut Document) -> Result<()> {
        let (mut rows, columns, width) = match self {
            Self::Headed(header) => (header.rows(text)?, header.columns, header.width),
            Self::Bare(separator) => {
                (Rows::new(text, *separator), [0, 1, 2, 3].map(Some), usize::MAX)
            }
        };
        let mut entities = Entities::default();
        while let Some(row) = rows.next_row()? {
            if row.len() > width {
                let cause = format!("the row has {} cells, and the header {width}", row.len());
                return Err(Error::input(cause)
                    .at_line(row.line)
                    .with_hint("put quotes around definitions, names and classes, or use tabs"));
            }
            let mut cells = columns.map(|column| column.map_or("", |column| row.get(column)));
            cells[0] = cells[0].trim_start_matches("md:");
            let outcome = match cells[0] {
                "" => Err(Error::input("it has no id")),
                _ => module(cells, &mut entities),
            };
            match outcome {
                Ok(module) => document.pathways.push(module),
                Err(error) => {
                    let name = if cells[0].is_empty() { "a module" } else { cells[0] };
                    document.warnings.push(skipped(name, row.line, &error));
                }
            }
        }
        Ok(())
    }
}
