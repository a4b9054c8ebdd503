//! Models in cobrapy's JSON and YAML, and in RAVEN's YAML.
//!
//! All three are one layout. It is read into the SBML reader's [`Model`], so that a model gives the
//! same pathways whichever way it was saved.

mod value;

use std::io::Read;

use self::value::Value;
use super::assemble::coefficient;
use super::input::Text;
use super::sbml::model::{Element, Model, Reaction, Reference, Species};
use super::{Document, limits, sbml};
use crate::error::{Error, Result, Warning};

/// The size of one file, which is read whole. The largest published models have about 20 MiB.
const MOST_BYTES: u64 = 256 << 20;

/// Any of a model's lists may come first, and be longer than the head of the file.
pub(super) fn detect(text: &Text<'_>) -> bool {
    let head = text.head().trim_start();
    let has = |key: &str| {
        if head.starts_with('{') {
            return head.contains(&format!("\"{key}\""));
        }
        let after = |line| str::trim_start_matches(line, ['-', ' ']).strip_prefix(key);
        head.lines().filter_map(after).any(|rest| rest.starts_with(':'))
    };
    let is_located = || ["compartment", "compartments", "lower_bound"].into_iter().any(has);
    if has("metabolites") {
        is_located() || (text.origin.named && has("reactions"))
    } else {
        !text.is_whole() && has("genes") && has("id") && (text.origin.named || is_located())
    }
}

pub(super) fn read(text: &mut Text<'_>) -> Result<Document> {
    let mut content = String::new();
    if text.take(MOST_BYTES + 1).read_to_string(&mut content)? as u64 > MOST_BYTES {
        let cause = format!("the model is larger than the limit of {} MiB", MOST_BYTES >> 20);
        return Err(limits::exceeded(cause).with_hint("save it as SBML, which has no such limit"));
    }
    let is_json = content.trim_start().starts_with('{');
    let root = if is_json { value::from_json(&content)? } else { value::from_yaml(&content)? };
    drop(content);
    let model = model(&root)?;
    // YAML has no closing mark, but both tools list the genes after the reactions.
    let has_rules = model.reactions.iter().any(|r| r.element.annotation.get("genes") != Some(""));
    let ends_early = root.entries().last().is_some_and(|(key, _)| key == "reactions");
    let seems_cut = !is_json && has_rules && ends_early && root.get("genes").is_none();
    drop(root);
    let mut document = sbml::assemble(model, text.origin.stem())?;
    if seems_cut {
        let message = "the file may be cut short: it has gene rules, but ends before its genes";
        document.warnings.push(Warning::new(message));
    }
    Ok(document)
}

fn model(root: &Value) -> Result<Model> {
    let [metabolites, reactions, genes] =
        ["metabolites", "reactions", "genes"].map(|key| root.get(key));
    let (Some(metabolites), Some(reactions)) = (metabolites, reactions) else {
        let missing = if metabolites.is_none() { "metabolites" } else { "reactions" };
        return Err(Error::input(format!("this model has no list of {missing}"))
            .with_hint("if the file is cut short, download it again"));
    };
    let mut model = Model { element: element(root), is_cobras: true, ..Model::default() };
    if let Some(about) = root.get("metaData") {
        let Element { id, name, annotation, .. } = &mut model.element;
        for (own, keys) in [(id, ["id", "short_name"]), (name, ["name", "full_name"])] {
            let mut stated = keys.into_iter().map(|key| about.text(key)).filter(|s| !s.is_empty());
            if own.is_empty() {
                stated.next().unwrap_or("").clone_into(own);
            }
        }
        annotation.add_identity("taxonomy", about.text("taxonomy").trim_start_matches("taxonomy/"));
    }
    for (id, name) in root.get("compartments").into_iter().flat_map(Value::entries) {
        let name = name.texts().next().unwrap_or(id);
        model.compartments.insert(id.to_owned(), name.to_owned());
    }
    for (number, record) in (1..).zip(metabolites.items()) {
        let element = identified(record, "metabolite", number)?;
        model.species.push(Species { element, compartment: record.text("compartment").to_owned() });
    }
    for (number, record) in (1..).zip(genes.into_iter().flat_map(Value::items)) {
        model.genes.push(identified(record, "gene", number)?);
    }
    for (number, record) in (1..).zip(reactions.items()) {
        model.reactions.push(reaction(record, identified(record, "reaction", number)?)?);
    }
    Ok(model)
}

/// The element of the `number`th record of its list, which must have an id.
fn identified(record: &Value, what: &str, number: usize) -> Result<Element> {
    let element = element(record);
    if element.id.is_empty() {
        return Err(Error::input(format!("{what} number {number} of the model has no id"))
            .with_hint("save the model again with cobrapy or RAVEN"));
    }
    Ok(element)
}

fn element(record: &Value) -> Element {
    let [id, name] = ["id", "name"].map(|key| record.text(key).to_owned());
    let mut element = Element { id, name, ..Element::default() };
    let facts = &mut element.annotation;
    for key in ["formula", "smiles", "inchis", "eccodes", "subsystem"] {
        for text in record.get(key).into_iter().flat_map(Value::texts) {
            facts.add_note(key, text);
        }
    }
    for (key, value) in record.get("notes").into_iter().flat_map(Value::entries) {
        for text in value.texts() {
            facts.add_note(key, text);
        }
    }
    for (db, id) in record.get("annotation").map(records).unwrap_or_default() {
        match db {
            "sbo" | "SBO" => element.sbo = id.trim_start_matches("SBO:").parse().ok(),
            _ => facts.add_identity(db, id),
        }
    }
    element
}

/// The databases and ids of an annotation: a map, or a list of pairs.
fn records(annotation: &Value) -> Vec<(&str, &str)> {
    let mut all = Vec::new();
    for (db, ids) in annotation.entries() {
        all.extend(ids.texts().map(|id| (db, id)));
    }
    for pair in annotation.items() {
        let mut texts = pair.texts();
        all.extend(texts.next().zip(texts.next()));
    }
    all
}

fn reaction(record: &Value, element: Element) -> Result<Reaction> {
    let number = |text: &str, what: &str| {
        // YAML writes infinity as `.inf`.
        let number = text.to_ascii_lowercase().replace(".inf", "inf").parse::<f64>();
        number.ok().filter(|number| !number.is_nan()).ok_or_else(|| {
            let id = &element.id;
            Error::input(format!("in the reaction {id}, the {what} is \"{text}\", not a number"))
        })
    };
    let mut reaction = Reaction::default();
    for (bound, key) in reaction.bounds.iter_mut().zip(["lower_bound", "upper_bound"]) {
        if !matches!(record.text(key), "" | "nan" | "NaN" | ".nan") {
            *bound = Some(number(record.text(key), key)?);
        }
    }
    let equation = record.get("metabolites").map_or(&[][..], Value::items);
    if equation.iter().any(|item| !matches!(item, Value::Map(_))) {
        let id = &element.id;
        return Err(Error::input(format!(
            "the metabolites of the reaction {id} have no coefficients"
        )));
    }
    for (species, amount) in equation.iter().flat_map(Value::entries) {
        let what = format!("coefficient of {species}");
        let amount = number(amount.texts().next().unwrap_or(""), &what)?;
        let side = if amount < 0.0 { &mut reaction.reactants } else { &mut reaction.products };
        if amount != 0.0 {
            let coefficient = coefficient(&amount.abs().to_string());
            side.push(Reference { species: species.trim().to_owned(), coefficient, sbo: None });
        }
    }
    reaction.element = element;
    reaction.element.annotation.set("genes", record.text("gene_reaction_rule"));
    Ok(reaction)
}
