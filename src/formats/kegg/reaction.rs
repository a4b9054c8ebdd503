//! Entries for reactions. Those that name a map make a pathway together.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;

use super::entry::Entry;
use super::equation::{Entities, sides, split_term};
use crate::error::Result;
use crate::formats::Document;
use crate::formats::assemble::{StepLimits, ec_numbers};
use crate::model::genome::Orthologue;
use crate::model::{Participant, Pathway, Step, Xref};

const SOURCE: &str = "kegg-reaction";

pub(super) struct Reaction {
    step: Step,
    /// The id and the name of each map that has it.
    maps: Vec<(String, String)>,
    /// The ids of the reactions that it sums up.
    parts: Vec<String>,
}

pub(super) fn from_entry(entry: &Entry, entities: &mut Entities) -> Result<Reaction> {
    let (equation, definition) = (entry.text("EQUATION"), entry.text("DEFINITION"));
    let mut step = entities.step(entry.id(), &equation, &compound_names(&equation, &definition))?;
    step.name = entry.list("NAME").into_iter().next().unwrap_or_default();
    step.ec = ec_numbers(&entry.text("ENZYME")).collect();
    let orthologues =
        entry.items("ORTHOLOGY").into_iter().filter_map(|(id, _)| Orthologue::parse(id));
    step.catalysts = orthologues.map(|id| Participant::new(entities.orthologue(id))).collect();
    let links = entry.lines("DBLINKS").filter_map(|line| line.strip_prefix("RHEA:"));
    step.xrefs
        .extend(links.flat_map(str::split_whitespace).filter_map(|id| Xref::known("rhea", id)));
    step.spontaneous =
        step.name.ends_with("(spontaneous)") || entry.lines("COMMENT").any(says_spontaneous);
    let maps = entry.items("PATHWAY").into_iter().map(|(id, name)| (id.to_owned(), name)).collect();
    Ok(Reaction { step, maps, parts: parts(entry) })
}

/// The definition repeats the equation term by term, with names in place of ids.
fn compound_names<'a>(equation: &'a str, definition: &'a str) -> HashMap<&'a str, &'a str> {
    let mut found = HashMap::default();
    let (Some((ids, _)), Some((names, _))) = (sides(equation), sides(definition)) else {
        return found;
    };
    for (terms, names) in ids.iter().zip(&names).filter(|(a, b)| a.len() == b.len()) {
        for (term, name) in terms.iter().zip(names) {
            let (count, id) = split_term(term);
            let length = term.split_once(id).map_or("", |(_, length)| length);
            let name = name.strip_prefix(count).unwrap_or(name);
            found.insert(id, name.strip_suffix(length).unwrap_or(name).trim());
        }
    }
    found
}

/// Only a remark that starts so: others speak of a neighbouring reaction, or are in doubt.
fn says_spontaneous(remark: &str) -> bool {
    let remark = remark.to_lowercase();
    ["spontaneous", "non-enzymatic", "nonenzymatic"].iter().any(|word| remark.starts_with(word))
}

/// The ids in `two-step reaction (see R01899+R00268)`, but not in `first step of two-step reaction
/// (see R00267, R01899+R00268)` or `two-step reaction (similar to ...)`.
fn parts(entry: &Entry) -> Vec<String> {
    let comment = entry.text("COMMENT");
    let sums = comment.split("-step reaction (").skip(1).filter_map(|rest| {
        let sum = rest.split_once(')')?.0.trim_start_matches("see ");
        let ids: Vec<&str> = sum.split('+').map(str::trim).collect();
        let is_other = |id: &&str| id.len() == 6 && id.starts_with('R') && *id != entry.id();
        (ids.len() > 1 && ids.iter().all(is_other)).then_some(ids)
    });
    sums.take(1).flatten().map(str::to_owned).collect()
}

pub(super) fn assemble(reactions: &[Reaction], document: &mut Document) -> Result<()> {
    let by_id: HashMap<&str, &Step> =
        reactions.iter().map(|reaction| (reaction.step.id.as_str(), &reaction.step)).collect();
    let (mut maps, mut limits) = (BTreeMap::new(), StepLimits::default());
    for reaction in reactions {
        let mut step = reaction.step.clone();
        // With a part left out, the others would pass for the whole.
        if reaction.parts.iter().all(|id| by_id.contains_key(id.as_str())) {
            for id in &reaction.parts {
                step.sub_steps.push(limits.admit(by_id[id.as_str()].clone())?);
            }
        }
        let step = limits.admit(step)?;
        for (id, name) in &reaction.maps {
            let map = maps.entry(id).or_insert_with(|| Pathway {
                name: if name.is_empty() { id } else { name }.clone(),
                xrefs: Xref::known("kegg", id).into_iter().filter(Xref::fits_pathway).collect(),
                ..Pathway::new(SOURCE, id)
            });
            map.steps.push(Arc::clone(&step));
        }
        if reaction.maps.is_empty() {
            document.loose.push((SOURCE.to_owned(), step));
        }
    }
    document.pathways.extend(maps.into_values());
    Ok(())
}
