//! Reads the elements of an SBML file that describe a network.

use std::ops::Range;

use foldhash::HashMap;

use super::model::{Element, Group, Model, Reaction, Reference, Species};
use super::qual::{self, Transition};
use crate::error::Result;
use crate::formats::assemble::coefficient;
use crate::formats::delimited::{keyword, number};
use crate::formats::xml::{Depth, Xml};

pub fn read(xml: &mut Xml<'_, '_>) -> Result<Model> {
    let root = xml.root()?;
    if xml.name() != "sbml" {
        let cause = format!("this is not SBML: its root element is <{}>", xml.name());
        return Err(xml.error(cause));
    }
    let mut parser = Parser::default();
    parser.model.is_celldesigners = xml.attribute("xmlns:celldesigner").is_some();
    while let Some(depth) = xml.child(root)? {
        if xml.name() == "model" {
            parser.model.element =
                read_element(xml, depth, |xml, list| parser.read_long_list(xml, list))?;
        }
    }
    parser.finish()
}

/// A model, and what refers to its parts and may come before or after them.
#[derive(Default)]
struct Parser {
    model: Model,
    parameters: HashMap<String, f64>,
    /// The parameters whose values a formula replaces.
    assigned: Vec<String>,
    /// For each reaction, the parameters that are its flux bounds (fbc versions 2 and 3).
    bound_ids: Vec<[String; 2]>,
    /// The flux bounds that are listed apart from their reactions (fbc version 1), each with its
    /// reaction and the places in [`Reaction::bounds`] that it sets.
    listed_bounds: Vec<(String, Range<usize>, Option<f64>)>,
    qualitative_species: Vec<String>,
    transitions: Vec<Transition>,
}

impl Parser {
    fn read_long_list(&mut self, xml: &mut Xml<'_, '_>, list: Depth) -> Result<()> {
        let read = |xml: &mut Xml<'_, '_>, list| {
            let mut part = Self::default();
            part.read_list(xml, list).map(|()| part)
        };
        xml.read_parts(read, |part| {
            self.append(part);
            Ok(())
        })?;
        self.read_list(xml, list)
    }

    /// Takes in everything that [`read_list`](Self::read_list) has put in `later`.
    fn append(&mut self, later: Self) {
        self.model.compartments.extend(later.model.compartments);
        self.model.species.extend(later.model.species);
        self.model.genes.extend(later.model.genes);
        self.model.reactions.extend(later.model.reactions);
        self.model.groups.extend(later.model.groups);
        self.model.submodels += later.model.submodels;
        self.parameters.extend(later.parameters);
        self.assigned.extend(later.assigned);
        self.bound_ids.extend(later.bound_ids);
        self.listed_bounds.extend(later.listed_bounds);
        self.qualitative_species.extend(later.qualitative_species);
        self.transitions.extend(later.transitions);
    }

    fn read_list(&mut self, xml: &mut Xml<'_, '_>, list: Depth) -> Result<()> {
        let model = &mut self.model;
        while let Some(depth) = xml.child(list)? {
            match xml.name() {
                "compartment" => {
                    let Element { id, name, .. } = start_element(xml);
                    model.compartments.insert(id.clone(), if name.is_empty() { id } else { name });
                }
                "parameter" => {
                    self.parameters.extend(xml.attribute("id").map(str::to_owned).zip(value(xml)));
                }
                "initialAssignment" => self.assigned.push(owned(xml, "symbol")),
                "assignmentRule" => self.assigned.push(owned(xml, "variable")),
                // Level 1 version 1 has the singular "specie".
                "species" | "specie" => model.species.push(read_species(xml, depth)?),
                "qualitativeSpecies" => {
                    let mut species = read_species(xml, depth)?;
                    species.element.annotation.set("qualitative", "");
                    self.qualitative_species.push(species.element.id.clone());
                    model.species.push(species);
                }
                "geneProduct" => {
                    let label = owned(xml, "label");
                    let mut gene = read_element(xml, depth, |_, _| Ok(()))?;
                    gene.annotation.set("synonym", label);
                    model.genes.push(gene);
                }
                "reaction" => {
                    self.bound_ids
                        .push(["lowerFluxBound", "upperFluxBound"].map(|b| owned(xml, b)));
                    model.reactions.push(read_reaction(xml, depth)?);
                }
                "fluxBound" => {
                    let sides = match xml.attribute("operation").unwrap_or("") {
                        "greaterEqual" | "greater" | ">=" => 0..1,
                        "lessEqual" | "less" | "<=" => 1..2,
                        "equal" | "=" => 0..2,
                        _ => continue,
                    };
                    self.listed_bounds.push((owned(xml, "reaction"), sides, value(xml)));
                }
                "transition" => {
                    let mut transition = Transition::default();
                    transition.element =
                        read_element(xml, depth, |xml, list| transition.read_list(xml, list))?;
                    self.transitions.push(transition);
                }
                "group" => model.groups.push(read_group(xml, depth)?),
                "submodel" => model.submodels += 1,
                _ => {}
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Model> {
        let mut model = self.model;
        for id in &self.assigned {
            self.parameters.remove(id);
        }
        let mut listed_bounds: HashMap<String, [Option<f64>; 2]> = HashMap::default();
        for (reaction, sides, value) in self.listed_bounds {
            listed_bounds.entry(reaction).or_default()[sides].fill(value);
        }
        for (reaction, ids) in model.reactions.iter_mut().zip(&self.bound_ids) {
            let listed = listed_bounds.get(&reaction.element.id).copied().unwrap_or_default();
            for (side, key) in ["lowerbound", "upperbound"].into_iter().enumerate() {
                let in_notes = reaction.element.annotation.get(key).and_then(bound);
                let of_fbc = self.parameters.get(&ids[side]).copied().or(listed[side]);
                reaction.bounds[side] = of_fbc.or(reaction.bounds[side]).or(in_notes);
            }
        }
        qual::add_reactions(&mut model, self.transitions, self.qualitative_species)?;
        if !model.groups.is_empty() {
            let others = model.species.iter().map(|species| &species.element).chain(&model.genes);
            model.other_ids =
                others.flat_map(|other| [other.id.clone(), other.meta_id.clone()]).collect();
        }
        Ok(model)
    }
}

fn value(xml: &Xml<'_, '_>) -> Option<f64> {
    bound(xml.attribute("value")?)
}

/// A number, which may be infinite.
fn bound(text: &str) -> Option<f64> {
    number(text).or_else(|| text.parse().ok().filter(|value: &f64| value.is_infinite()))
}

fn owned(xml: &Xml<'_, '_>, attribute: &str) -> String {
    xml.attribute(attribute).unwrap_or("").to_owned()
}

fn sbo(xml: &Xml<'_, '_>) -> Option<u32> {
    xml.attribute("sboTerm")?.trim_start_matches("SBO:").parse().ok()
}

/// Level 1 has no ids: names serve.
fn start_element(xml: &mut Xml<'_, '_>) -> Element {
    Element {
        id: xml.attribute("id").or_else(|| xml.attribute("name")).unwrap_or("").to_owned(),
        meta_id: owned(xml, "metaid"),
        name: owned(xml, "name"),
        sbo: sbo(xml),
        line: xml.line(),
        ..Element::default()
    }
}

/// Reads the current element, and hands `other` the children that are not notes or annotations.
fn read_element(
    xml: &mut Xml<'_, '_>,
    depth: Depth,
    mut other: impl FnMut(&mut Xml<'_, '_>, Depth) -> Result<()>,
) -> Result<Element> {
    let mut element = start_element(xml);
    while let Some(child) = xml.child(depth)? {
        match xml.name() {
            "notes" => element.annotation.read_notes(xml, child)?,
            "annotation" | "annotations" => element.annotation.read(xml, child)?,
            _ => other(xml, child)?,
        }
    }
    Ok(element)
}

fn read_species(xml: &mut Xml<'_, '_>, depth: Depth) -> Result<Species> {
    let compartment = owned(xml, "compartment");
    let formula = xml.attribute("chemicalFormula").map(str::to_owned);
    let mut element = read_element(xml, depth, |_, _| Ok(()))?;
    if let Some(formula) = formula {
        element.annotation.set("formula", formula);
    }
    Ok(Species { element, compartment })
}

fn read_reaction(xml: &mut Xml<'_, '_>, depth: Depth) -> Result<Reaction> {
    let mut reaction = Reaction {
        reversible: !matches!(xml.attribute("reversible"), Some("false" | "False" | "FALSE" | "0")),
        ..Reaction::default()
    };
    reaction.element = read_element(xml, depth, |xml, list| match xml.name() {
        "listOfReactants" => read_references(xml, list, &mut reaction.reactants),
        "listOfProducts" => read_references(xml, list, &mut reaction.products),
        "listOfModifiers" => read_references(xml, list, &mut reaction.modifiers),
        "geneProductAssociation" => {
            while xml.descendant(list)?.is_some() {
                reaction.genes.extend(xml.attribute("geneProduct").map(str::to_owned));
            }
            Ok(())
        }
        "kineticLaw" => read_bounds(xml, list, &mut reaction.bounds),
        _ => Ok(()),
    })?;
    Ok(reaction)
}

/// Before the fbc package, COBRA's tools kept the bounds as parameters of the kinetic law.
fn read_bounds(xml: &mut Xml<'_, '_>, law: Depth, bounds: &mut [Option<f64>; 2]) -> Result<()> {
    while let Some(list) = xml.child(law)? {
        while xml.name() != "math" && xml.child(list)?.is_some() {
            for name in ["id", "name"].into_iter().filter_map(|key| xml.attribute(key)) {
                match keyword(name).as_str() {
                    "lowerbound" | "lowerfluxbound" => bounds[0] = value(xml),
                    "upperbound" | "upperfluxbound" => bounds[1] = value(xml),
                    _ => {}
                }
            }
        }
    }
    Ok(())
}

fn read_references(
    xml: &mut Xml<'_, '_>,
    list: Depth,
    references: &mut Vec<Reference>,
) -> Result<()> {
    while let Some(depth) = xml.child(list)? {
        let Some(species) = xml.attribute("species").or_else(|| xml.attribute("specie")) else {
            continue;
        };
        let stated = match (xml.attribute("stoichiometry"), xml.attribute("denominator")) {
            (stated, None | Some("1")) => stated.and_then(coefficient),
            (numerator, Some(denominator)) => {
                Some(format!("{}/{denominator}", numerator.unwrap_or("1")))
            }
        };
        let mut reference =
            Reference { species: species.to_owned(), coefficient: stated, sbo: sbo(xml) };
        while xml.descendant(depth)?.is_some() {
            match xml.name() {
                "pathdb" => reference.coefficient = xml.attribute("coefficient").map(str::to_owned),
                "stoichiometryMath" => reference.coefficient = Some("n".to_owned()),
                _ => {}
            }
        }
        references.push(reference);
    }
    references.shrink_to_fit();
    Ok(())
}

fn read_group(xml: &mut Xml<'_, '_>, depth: Depth) -> Result<Group> {
    let mut members = Vec::new();
    let element = read_element(xml, depth, |xml, list| {
        while xml.child(list)?.is_some() {
            members.extend(
                xml.attribute("idRef").or_else(|| xml.attribute("metaIdRef")).map(str::to_owned),
            );
        }
        Ok(())
    })?;
    Ok(Group { element, members })
}
