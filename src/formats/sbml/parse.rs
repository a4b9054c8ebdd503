//! The elements of an SBML file that describe a network, as written.

use foldhash::{HashMap, HashSet};

use super::annotation::Annotation;
use crate::error::Result;
use crate::formats::assemble::coefficient;
use crate::formats::xml::{Depth, Xml};

/// What every SBML element can have.
#[derive(Default)]
pub struct Element {
    pub id: String,
    pub meta_id: String,
    pub name: String,
    /// The number of its Systems Biology Ontology term.
    pub sbo: Option<u32>,
    pub line: u64,
    pub annotation: Annotation,
}

pub struct Species {
    pub element: Element,
    pub compartment: String,
}

pub struct Reference {
    pub species: String,
    pub coefficient: Option<String>,
    pub sbo: Option<u32>,
}

#[derive(Default)]
pub struct Reaction {
    pub element: Element,
    pub reversible: bool,
    /// The ids of the parameters that are its lower and upper flux bound.
    pub bounds: Option<[String; 2]>,
    pub reactants: Vec<Reference>,
    pub products: Vec<Reference>,
    pub modifiers: Vec<Reference>,
    /// The gene products in its gene rule.
    pub genes: Vec<String>,
}

pub struct Group {
    pub element: Element,
    /// Ids or meta ids.
    pub members: Vec<String>,
}

#[derive(Default)]
pub struct Model {
    pub element: Element,
    /// The name of each compartment, or its id.
    pub compartments: HashMap<String, String>,
    pub parameters: HashMap<String, f64>,
    pub species: Vec<Species>,
    pub genes: Vec<Element>,
    pub reactions: Vec<Reaction>,
    pub groups: Vec<Group>,
    /// In a model with groups, the ids of its species and genes, which groups may also list.
    pub other_ids: HashSet<String>,
    /// How many submodels of the comp package it instantiates.
    pub submodels: usize,
}

impl Model {
    pub fn read(xml: &mut Xml<'_, '_>) -> Result<Self> {
        let root = xml.root()?;
        if xml.name() != "sbml" {
            let cause = format!("this is not SBML: its root element is <{}>", xml.name());
            return Err(xml.error(cause));
        }
        let mut model = Self::default();
        while let Some(depth) = xml.child(root)? {
            if xml.name() == "model" {
                model.element = read_element(xml, depth, |xml, list| model.read_list(xml, list))?;
            }
        }
        if !model.groups.is_empty() {
            let others = model.species.iter().map(|species| &species.element).chain(&model.genes);
            model.other_ids =
                others.flat_map(|other| [other.id.clone(), other.meta_id.clone()]).collect();
        }
        Ok(model)
    }

    fn read_list(&mut self, xml: &mut Xml<'_, '_>, list: Depth) -> Result<()> {
        while let Some(depth) = xml.child(list)? {
            match xml.name() {
                "compartment" => {
                    let Element { id, name, .. } = Element::start(xml);
                    self.compartments.insert(id.clone(), if name.is_empty() { id } else { name });
                }
                "parameter" => {
                    let value = xml.attribute("value").and_then(|value| value.parse::<f64>().ok());
                    self.parameters.extend(xml.attribute("id").map(str::to_owned).zip(value));
                }
                // Level 1 version 1 has the singular "specie".
                "species" | "specie" => {
                    let compartment = owned(xml, "compartment");
                    let formula = xml.attribute("chemicalFormula").map(str::to_owned);
                    let mut element = read_element(xml, depth, |_, _| Ok(()))?;
                    if let Some(formula) = formula {
                        element.annotation.set("formula", formula);
                    }
                    self.species.push(Species { element, compartment });
                }
                "geneProduct" => {
                    let label = owned(xml, "label");
                    let mut gene = read_element(xml, depth, |_, _| Ok(()))?;
                    gene.annotation.set("synonym", label);
                    self.genes.push(gene);
                }
                "reaction" => self.reactions.push(read_reaction(xml, depth)?),
                "group" => self.groups.push(read_group(xml, depth)?),
                "submodel" => self.submodels += 1,
                _ => {}
            }
        }
        Ok(())
    }
}

fn owned(xml: &Xml<'_, '_>, attribute: &str) -> String {
    xml.attribute(attribute).unwrap_or("").to_owned()
}

fn sbo(xml: &Xml<'_, '_>) -> Option<u32> {
    xml.attribute("sboTerm")?.trim_start_matches("SBO:").parse().ok()
}

impl Element {
    /// Level 1 has no ids: names serve.
    fn start(xml: &mut Xml<'_, '_>) -> Self {
        Self {
            id: xml.attribute("id").or_else(|| xml.attribute("name")).unwrap_or("").to_owned(),
            meta_id: owned(xml, "metaid"),
            name: owned(xml, "name"),
            sbo: sbo(xml),
            line: xml.line(),
            annotation: Annotation::default(),
        }
    }
}

/// Reads the current element, and hands `other` the children that are not notes or annotations.
fn read_element(
    xml: &mut Xml<'_, '_>,
    depth: Depth,
    mut other: impl FnMut(&mut Xml<'_, '_>, Depth) -> Result<()>,
) -> Result<Element> {
    let mut element = Element::start(xml);
    while let Some(child) = xml.child(depth)? {
        match xml.name() {
            "notes" => element.annotation.read_notes(xml, child)?,
            "annotation" | "annotations" => element.annotation.read(xml, child)?,
            _ => other(xml, child)?,
        }
    }
    Ok(element)
}

fn read_reaction(xml: &mut Xml<'_, '_>, depth: Depth) -> Result<Reaction> {
    let bounds = xml.attribute("lowerFluxBound").zip(xml.attribute("upperFluxBound"));
    let mut reaction = Reaction {
        reversible: !matches!(xml.attribute("reversible"), Some("false" | "False" | "FALSE" | "0")),
        bounds: bounds.map(|(lower, upper)| [lower.to_owned(), upper.to_owned()]),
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
        _ => Ok(()),
    })?;
    Ok(reaction)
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
