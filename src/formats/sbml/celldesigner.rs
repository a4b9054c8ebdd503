//! What CellDesigner writes its own way: names, kinds of reaction, and the states of proteins.

use foldhash::HashMap;

use super::annotation::Annotation;
use super::dialect::split_code;
use super::model::{Model, Species};
use crate::formats::assemble::label;
use crate::formats::markup::{modification, plain_text};
use crate::model::StepKind;

/// What stands between two underscores in a name, beside the names of Greek letters.
const ESCAPES: [(&str, &str); 10] = [
    ("space", " "),
    ("br", " "),
    ("minus", "-"),
    ("plus", "+"),
    ("slash", "/"),
    ("underscore", "_"),
    ("super", ""),
    ("endsuper", ""),
    ("sub", ""),
    ("endsub", ""),
];

/// Restates in plain terms what a model of CellDesigner's says in its own.
pub fn apply(model: &mut Model) {
    // Its export to pure SBML has no namespace of its own, but keeps the escapes.
    let is_escaped = |species: &Species| {
        let name = &species.element.name;
        ["_space_", "_endsuper", "_endsub"].iter().any(|escape| name.contains(escape))
            || (name.contains("_minus_") && split_code(species).is_none())
    };
    model.is_celldesigners |= model.species.iter().any(is_escaped);
    if !model.is_celldesigners {
        return;
    }
    let mut included = std::mem::take(&mut model.element.annotation.included);
    let residues = model.element.annotation.all("residue").filter_map(|fact| {
        let [protein, id, name] = fact.splitn(3, ' ').collect::<Vec<_>>()[..] else { return None };
        Some(((protein, id), decode(label(name)).replace([' ', '-'], "")))
    });
    let residues: HashMap<(&str, &str), String> = residues.collect();
    let species = model.species.iter_mut().map(|species| &mut species.element);
    let species = species.map(|element| (&mut element.name, &mut element.annotation));
    for (name, annotation) in
        species.chain(included.iter_mut().map(|part| (&mut part.name, &mut part.annotation)))
    {
        if !annotation.is_own() {
            *name = decode(name);
            for state in modifications(annotation, &residues) {
                annotation.set("modification", state);
            }
        }
    }
    model.element.annotation.included = included;
    model.element.name = decode(&model.element.name);
    for name in model.compartments.values_mut() {
        *name = decode(name);
    }
    for reaction in model.reactions.iter_mut().filter(|r| !r.element.annotation.is_own()) {
        reaction.element.name = decode(&reaction.element.name);
        if let Some(kind) = reaction.element.annotation.get("reactionType").and_then(step_kind) {
            (reaction.kind, reaction.reversible) = (kind, false);
        }
    }
}

/// `NAD+` for `NAD_super__plus__endsuper_`.
pub fn decode(name: &str) -> String {
    let (mut plain, mut rest) = (String::new(), name);
    while let Some((before, after)) = rest.split_once('_') {
        plain.push_str(before);
        // The last underscore of a name is often lost.
        let (word, tail) = after.split_once('_').unwrap_or((after, ""));
        let is_closed = word.len() < after.len() || word.starts_with("end");
        match meaning(word).filter(|_| is_closed) {
            Some(meaning) => {
                plain.push_str(&meaning);
                rest = tail;
            }
            None => {
                plain.push('_');
                rest = after;
            }
        }
    }
    plain + rest
}

fn meaning(word: &str) -> Option<String> {
    if let Some((_, meaning)) = ESCAPES.iter().find(|(escape, _)| *escape == word) {
        return Some((*meaning).to_owned());
    }
    let letter = plain_text(&format!("&{word};"));
    let is_greek = letter.starts_with(|c| ('Α'..='ω').contains(&c));
    // In capitals, PI and MU are more likely abbreviations.
    (is_greek && word.ends_with(|c: char| c.is_ascii_lowercase())).then_some(letter)
}

/// The kind of a reaction that converts nothing.
fn step_kind(reaction_type: &str) -> Option<StepKind> {
    match reaction_type.trim_start_matches("UNKNOWN_").trim_start_matches("REDUCED_") {
        "TRANSCRIPTION" | "TRANSLATION" => Some(StepKind::Template),
        "POSITIVE_INFLUENCE" | "PHYSICAL_STIMULATION" | "TRIGGER" | "CATALYSIS" => {
            Some(StepKind::Activation)
        }
        "NEGATIVE_INFLUENCE" | "INHIBITION" => Some(StepKind::Inhibition),
        "MODULATION" => Some(StepKind::Influence),
        _ => None,
    }
}

/// Such as `p-S15`, `ub` for a residue without a name, or a state of the whole such as `open`.
fn modifications(species: &Annotation, residues: &HashMap<(&str, &str), String>) -> Vec<String> {
    let protein = species.get("protein").unwrap_or("");
    let mut all: Vec<String> = species.all("state").map(|s| decode(s).to_lowercase()).collect();
    all.retain(|state| !state.is_empty() && state != "empty");
    for (id, state) in species.all("site").filter_map(|site| site.split_once(' ')) {
        if matches!(state, "" | "empty" | "don't care" | "unknown") {
            continue;
        }
        let residue = residues.get(&(protein, id)).map_or("", String::as_str);
        // CellDesigner has its own spelling of this one.
        all.push(modification(&state.replace("palmytoyl", "palmitoyl"), residue));
    }
    all
}
