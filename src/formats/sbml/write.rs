//! SBML level 3 version 1, with a group for each pathway, flux bounds and MIRIAM annotations.
//!
//! What SBML has no place for (ids as the source spells them, primaries, organisms) goes into a
//! `<pathdb>` annotation, which our reader takes back and other tools ignore.

use std::io::Write;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::annotation::STEP_KINDS;
use crate::error::Result;
use crate::formats::assemble::{UniqueIds, dedup};
use crate::formats::{escape_xml, resource};
use crate::model::{Direction, Effect, Entity, EntityKind, Participant, Pathway, Step, Xref};

const OPENING: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1"
      xmlns:groups="http://www.sbml.org/sbml/level3/version1/groups/version1" groups:required="false"
      xmlns:fbc="http://www.sbml.org/sbml/level3/version1/fbc/version2" fbc:required="false">
"#;
/// COBRA's tools take a reaction's direction from its flux bounds alone.
const BOUNDS: &str = r#"<parameter id="flux_backward" value="-1000" constant="true" sboTerm="SBO:0000626"/>
<parameter id="flux_none" value="0" constant="true" sboTerm="SBO:0000626"/>
<parameter id="flux_forward" value="1000" constant="true" sboTerm="SBO:0000626"/>
"#;
/// The solver behind cobrapy takes no longer name than 255 bytes, and adds to a reaction's.
const LONGEST_ID: usize = 200;
const RDF: &str = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:bqbiol="http://biomodels.net/biology-qualifiers/">"#;
const OWN: &str = r#"<pathdb xmlns="urn:pathdb:sbml:1""#;

/// Writes `pathways`, and the `loose` reactions with their sources, as one model.
pub(in crate::formats) fn write(
    pathways: &[Pathway],
    loose: &[(String, Arc<Step>)],
    out: &mut dyn Write,
) -> Result<()> {
    let mut model = Model::default();
    for parameter in ["flux_backward", "flux_none", "flux_forward"] {
        model.claim(parameter);
    }
    let (id, name) =
        if let [only] = pathways { (&*only.id, &*only.name) } else { ("pathways", "Pathways") };
    let id = model.claim(&format!("model_{id}"));
    for pathway in pathways {
        model.add_group(pathway);
    }
    for (source, step) in loose {
        model.reaction(step, Some(source));
    }
    writeln!(out, "{OPENING}<model id=\"{id}\"{} fbc:strict=\"false\">", attribute("name", name))?;
    writeln!(out, "<annotation>{OWN} collection=\"true\"/></annotation>")?;
    for (list, items) in [
        ("listOfCompartments", model.compartments.as_str()),
        ("listOfSpecies", &model.species),
        ("listOfParameters", BOUNDS),
        ("listOfReactions", &model.reactions),
        ("groups:listOfGroups", &model.groups),
    ] {
        if !items.is_empty() {
            writeln!(out, "<{list}>\n{items}</{list}>")?;
        }
    }
    Ok(writeln!(out, "</model>\n</sbml>")?)
}

/// The text of each list, and the SBML ids of what is in them.
#[derive(Default)]
struct Model<'a> {
    ids: UniqueIds,
    compartments: String,
    compartment_ids: HashMap<Option<&'a str>, String>,
    species: String,
    /// By description and compartment, so that equal entities are one species even if not shared.
    species_ids: HashMap<(String, Option<&'a str>), String>,
    reactions: String,
    reaction_ids: HashMap<&'a str, Vec<(&'a Arc<Step>, String)>>,
    groups: String,
}

impl<'a> Model<'a> {
    /// A free SBML id that is as near to `id` as the syntax allows, escaped as Pathway Tools does.
    ///
    /// cobrapy undoes the escapes and drops a leading `M_` or `R_`. What is left must have no white
    /// space, and still be unique.
    fn claim(&mut self, id: &str) -> String {
        let mut escaped = String::new();
        if id.is_empty() || id.starts_with(|c: char| c.is_ascii_digit()) {
            escaped.push('_');
        }
        for character in id.chars() {
            match character {
                _ if escaped.len() >= LONGEST_ID => break,
                'a'..='z' | 'A'..='Z' | '0'..='9' | '_' => escaped.push(character),
                _ if character.is_whitespace() || character.is_control() => escaped.push('_'),
                _ => escaped += &format!("__{}__", u32::from(character)),
            }
        }
        let has_prefix =
            escaped.len() > 2 && (escaped.starts_with("M_") || escaped.starts_with("R_"));
        let bare = escaped.split_off(if has_prefix { 2 } else { 0 });
        let bare = self.ids.claim_with(bare, "_");
        if has_prefix { self.ids.claim_with(escaped + &bare, "_") } else { bare }
    }

    fn compartment(&mut self, name: Option<&'a str>) -> String {
        if !self.compartment_ids.contains_key(&name) {
            let id = self.claim(name.unwrap_or("default"));
            let label = attribute("name", name.unwrap_or("default"));
            self.compartments += &format!("<compartment id=\"{id}\"{label} constant=\"true\"/>\n");
            self.compartment_ids.insert(name, id);
        }
        self.compartment_ids[&name].clone()
    }

    fn species(&mut self, entity: &Entity, place: Option<&'a str>) -> String {
        let (kind, sbo) = match entity.kind {
            EntityKind::Compound => ("compound", 247),
            EntityKind::Protein => ("protein", 252),
            EntityKind::NucleicAcid => ("nucleic_acid", 246),
            EntityKind::Complex => ("complex", 253),
            EntityKind::Set => ("set", 240),
            EntityKind::Other => ("other", 240),
        };
        let facts = format!(" id=\"{}\" kind=\"{kind}\"", escape_xml(&entity.id));
        let own = own_element(
            &facts,
            &[("synonym", &entity.synonyms), ("modification", &entity.modifications)],
        );
        let resources = qualified("is", uris(&entity.xrefs, false))
            + &qualified("hasPart", uris(leaves(entity), false));
        self.add_species(&entity.id, &entity.name, sbo, [&notes(entity), &own, &resources], place)
    }

    fn add_species(
        &mut self,
        id: &str,
        name: &str,
        sbo: u32,
        content: [&str; 3],
        place: Option<&'a str>,
    ) -> String {
        let key = (format!("{name}\0{}", content.concat()), place);
        if let Some(id) = self.species_ids.get(&key) {
            return id.clone();
        }
        let compartment = self.compartment(place);
        let id = self.claim(&if place.is_some() {
            format!("{id}_{compartment}")
        } else {
            id.to_owned()
        });
        let [notes, own, resources] = content;
        self.species += &format!(
            "<species id=\"{id}\" metaid=\"meta_{id}\"{} sboTerm=\"SBO:{sbo:07}\" compartment=\"{compartment}\" \
             hasOnlySubstanceUnits=\"false\" boundaryCondition=\"false\" constant=\"false\">{notes}{}</species>\n",
            attribute("name", name),
            annotation(&id, own, resources),
        );
        self.species_ids.insert(key, id.clone());
        id
    }

    fn side(&mut self, list: &str, side: &'a [Participant]) -> String {
        let references = side.iter().map(|participant| {
            let species = self.species(&participant.entity, participant.compartment.as_deref());
            reference(&species, participant.coefficient.as_deref().unwrap_or("1"))
        });
        wrapped(list, references.collect())
    }

    fn modifiers(&mut self, step: &'a Step) -> String {
        let catalysts = step.catalysts.iter().map(|c| (&c.entity, c.compartment.as_deref(), 13));
        let regulators = step.regulators.iter().map(|regulator| {
            let sbo = match regulator.effect {
                Effect::Activates => 459,
                Effect::Inhibits => 20,
                Effect::Modulates => 19,
            };
            (&regulator.entity, regulator.compartment.as_deref(), sbo)
        });
        let references = catalysts.chain(regulators).map(|(entity, place, sbo)| {
            let species = self.species(entity, place);
            format!("<modifierSpeciesReference species=\"{species}\" sboTerm=\"SBO:{sbo:07}\"/>")
        });
        wrapped("listOfModifiers", references.collect())
    }

    fn primaries(&mut self, primaries: &[Arc<Entity>], side: &'a [Participant]) -> String {
        let ids = primaries.iter().map(|primary| {
            let located = side.iter().find(|participant| participant.entity == *primary);
            self.species(
                primary,
                located.and_then(|participant| participant.compartment.as_deref()),
            )
        });
        ids.collect::<Vec<_>>().join(" ")
    }

    /// The reactants are what the pathway consumes, even if the source writes them on the right.
    fn reaction(&mut self, step: &'a Arc<Step>, loose_in: Option<&str>) -> String {
        let mut written = self.reaction_ids.get(step.id.as_str()).into_iter().flatten();
        if let Some((_, id)) = written.find(|(other, _)| loose_in.is_none() && *other == step) {
            return id.clone();
        }
        let id = self.claim(&step.id);
        let (direction, reactants, products) = match step.direction {
            Direction::LeftToRight => ("left_to_right", &step.left, &step.right),
            Direction::RightToLeft => ("right_to_left", &step.right, &step.left),
            Direction::Both => ("both", &step.left, &step.right),
        };
        let mut lists =
            self.side("listOfReactants", reactants) + &self.side("listOfProducts", products);
        if lists.is_empty() {
            // This version of SBML allows no reaction without a reactant or a product.
            let own = format!("{OWN} placeholder=\"true\"/>");
            let nothing = self.add_species("nothing", "nothing", 291, ["", &own, ""], None);
            lists = wrapped("listOfReactants", reference(&nothing, "1"));
        }
        lists += &self.modifiers(step);
        let kind = STEP_KINDS.iter().find(|(kind, ..)| *kind == step.kind);
        let facts = [
            format!(" id=\"{}\" direction=\"{direction}\"", escape_xml(&step.id)),
            attribute("reversible", &step.reversible.to_string()),
            attribute("leftPrimaries", &self.primaries(&step.left_primaries, &step.left)),
            attribute("rightPrimaries", &self.primaries(&step.right_primaries, &step.right)),
            attribute("source", loose_in.unwrap_or("")),
            attribute("kind", kind.map_or("", |(_, word, _)| word)),
            attribute("spontaneous", if step.spontaneous { "true" } else { "" }),
        ];
        let ec = step.ec.iter().map(|ec| format!("https://identifiers.org/ec-code/{ec}"));
        let resources = qualified("is", uris(&step.xrefs, true).chain(ec));
        let is_reversible = step.reversible || step.direction == Direction::Both;
        let lower_bound = if is_reversible { "flux_backward" } else { "flux_none" };
        self.reactions += &format!(
            "<reaction id=\"{id}\" metaid=\"meta_{id}\"{}{} reversible=\"{is_reversible}\" fast=\"false\" \
             fbc:lowerFluxBound=\"{lower_bound}\" fbc:upperFluxBound=\"flux_forward\">{}{lists}</reaction>\n",
            attribute("name", &step.name),
            kind.map_or(String::new(), |(.., sbo)| format!(" sboTerm=\"SBO:{sbo:07}\"")),
            annotation(&id, &own_element(&facts.concat(), &[]), &resources),
        );
        self.reaction_ids.entry(&step.id).or_default().push((step, id.clone()));
        id
    }

    fn add_group(&mut self, pathway: &'a Pathway) {
        let mut members: Vec<String> =
            pathway.steps.iter().map(|step| self.reaction(step, None)).collect();
        dedup(&mut members);
        let members = members.iter().map(|id| format!("<groups:member groups:idRef=\"{id}\"/>"));
        let id = self.claim(&pathway.id);
        let organism = pathway.organism.as_deref().unwrap_or("");
        let rule = pathway.rule.as_deref().unwrap_or("");
        let facts = [
            ("id", &*pathway.id),
            ("source", &pathway.source),
            ("organism", organism),
            ("rule", rule),
        ];
        let own = own_element(
            &facts.map(|(name, value)| attribute(name, value)).concat(),
            &[
                ("synonym", &pathway.synonyms),
                ("category", &pathway.categories),
                ("subPathway", &pathway.sub_pathways),
            ],
        );
        self.groups += &format!(
            "<groups:group groups:id=\"{id}\" metaid=\"meta_{id}\"{} groups:kind=\"partonomy\">{}{}</groups:group>\n",
            attribute("groups:name", &pathway.name),
            annotation(&id, &own, &qualified("is", uris(&pathway.xrefs, true))),
            wrapped("groups:listOfMembers", members.collect()),
        );
    }
}

/// Nothing for an empty value.
fn attribute(name: &str, value: &str) -> String {
    if value.is_empty() { String::new() } else { format!(" {name}=\"{}\"", escape_xml(value)) }
}

/// Nothing for empty content, since SBML allows no empty list.
fn wrapped(element: &str, content: String) -> String {
    if content.is_empty() { content } else { format!("<{element}>{content}</{element}>") }
}

/// A coefficient such as `n+1` is no stoichiometry to SBML, and cobrapy needs one: other tools read 1.
fn reference(species: &str, coefficient: &str) -> String {
    let start = format!("<speciesReference species=\"{species}\" constant=\"true\"");
    match coefficient.parse::<f64>() {
        Ok(number) if number.is_normal() || number == 0.0 => {
            format!("{start} stoichiometry=\"{number}\"/>")
        }
        _ => {
            let stated = attribute("coefficient", coefficient);
            format!(
                "{start} stoichiometry=\"1\"><annotation>{OWN}{stated}/></annotation></speciesReference>"
            )
        }
    }
}

fn own_element(attributes: &str, children: &[(&str, &Vec<String>)]) -> String {
    let children = children.iter().flat_map(|(name, values)| {
        values.iter().map(|value| wrapped(name, escape_xml(value).into()))
    });
    format!("{OWN}{attributes}>{}</pathdb>", children.collect::<String>())
}

fn uris<'x>(
    xrefs: impl IntoIterator<Item = &'x Xref>,
    of_process: bool,
) -> impl Iterator<Item = String> {
    xrefs.into_iter().map(move |xref| resource::uri(xref, of_process))
}

fn qualified(qualifier: &str, uris: impl Iterator<Item = String>) -> String {
    let items = uris.map(|uri| format!("<rdf:li rdf:resource=\"{uri}\"/>")).collect();
    wrapped(&format!("bqbiol:{qualifier}"), wrapped("rdf:Bag", items))
}

fn annotation(id: &str, own: &str, resources: &str) -> String {
    let description =
        format!("<rdf:Description rdf:about=\"#meta_{id}\">{resources}</rdf:Description>");
    match resources {
        "" => format!("<annotation>{own}</annotation>"),
        _ => format!("<annotation>{own}{RDF}{description}</rdf:RDF></annotation>"),
    }
}

/// Structures go where COBRA tools look for them.
fn notes(entity: &Entity) -> String {
    let facts = [
        ("FORMULA", &entity.formula),
        ("SMILES", &entity.smiles),
        ("INCHI", &entity.inchi),
        ("INCHIKEY", &entity.inchi_key),
    ];
    let paragraphs = facts.into_iter().filter_map(|(key, value)| {
        let value = escape_xml(value.as_ref()?);
        Some(format!("<p xmlns=\"http://www.w3.org/1999/xhtml\">{key}: {value}</p>"))
    });
    wrapped("notes", paragraphs.collect())
}

/// The best xref of each innermost part, in order.
fn leaves(entity: &Entity) -> Vec<&Xref> {
    let (mut open, mut seen, mut xrefs) =
        (Vec::from_iter(entity.parts.iter().rev()), HashSet::default(), Vec::new());
    while let Some(part) = open.pop() {
        if seen.insert(Arc::as_ptr(part)) {
            open.extend(part.parts.iter().rev());
            let best =
                part.xrefs.iter().find(|xref| matches!(xref.db.as_str(), "uniprot" | "chebi"));
            xrefs.extend(best.or(part.xrefs.first()).filter(|_| part.parts.is_empty()));
        }
    }
    dedup(&mut xrefs);
    xrefs
}
