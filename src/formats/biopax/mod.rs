//! BioPAX levels 3 and 2, in RDF/XML.
//!
//! Each `Conversion` is a step. The file streams into a [`Graph`] of the properties that we use,
//! and is never held whole.

mod entities;
mod graph;
mod vocabulary;

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use self::entities::{Entities, identities, names, raw_xrefs};
use self::graph::{Graph, Node};
use self::vocabulary::{Class, Field, Link};
use super::assemble::{
    Member, StepLimits, UniqueIds, coefficient, content_id, dedup, dedup_by, ec_numbers, flatten,
    label,
};
use super::input::Text;
use super::xml::Xml;
use super::{Document, plain_text};
use crate::error::{Error, Result, Warning};
use crate::model::{Direction, Effect, Participant, Pathway, Regulator, Step, Xref};

/// Whether an RDF file is BioPAX.
pub(super) fn detect(head: &str) -> bool {
    head.contains("biopax.org/") || head.contains("biopax-level")
}

pub(super) fn read(text: &mut Text<'_>) -> Result<Document> {
    let mut xml = Xml::new(text);
    let graph = Graph::read(&mut xml)?;
    xml.finish()?;
    let pathway_nodes: Vec<Node> = graph.all(Class::Pathway).collect();
    if pathway_nodes.is_empty() && graph.all(Class::Conversion).next().is_none() {
        return Err(Error::input("this RDF file holds no BioPAX pathway or reaction"));
    }

    let mut steps = Steps::new(&graph)?;
    let source = source(&graph);
    let mut document = Document::default();
    let places: HashMap<Node, usize> = pathway_nodes.iter().copied().zip(0..).collect();
    let (mut members, mut ids) = (Vec::new(), UniqueIds::default());
    for &node in &pathway_nodes {
        members.push(steps.members(node, &places)?);
        document.pathways.push(pathway(&graph, node, &source, &mut ids));
    }
    document.warnings = steps.entities.warnings;
    flatten(&mut document.pathways, &members, &steps.steps, &mut document.warnings)?;
    let loose = graph.all(Class::Conversion).filter(|node| !steps.listed.contains(node));
    document.loose =
        loose.map(|node| (source.clone(), Arc::clone(&steps.steps[steps.own[&node]]))).collect();
    let interactions = graph.all(Class::Interaction).count();
    if interactions > 0 {
        document.notes.push(Warning::new(format!(
            "template reactions and plain interactions have no equation, and are not steps ({interactions} here)"
        )));
    }
    Ok(document)
}

/// `reactome` or the BioCyc database, if that is where most pathways and reactions have their ids.
fn source(graph: &Graph) -> String {
    let (mut counts, mut processes) = (HashMap::<String, usize>::default(), 0);
    for node in graph.all(Class::Pathway).chain(graph.all(Class::Conversion)) {
        let mut databases =
            raw_xrefs(graph, node, Class::UnificationXref).map(|(db, _)| db.to_lowercase());
        let own = databases.find_map(|db| match db {
            _ if db.starts_with("reactome") => Some("reactome".to_owned()),
            _ => (db.ends_with("cyc") && db != "biocyc").then_some(db),
        });
        *counts.entry(own.unwrap_or_default()).or_default() += 1;
        processes += 1;
    }
    match counts.into_iter().find(|(db, count)| count * 2 > processes && !db.is_empty()) {
        Some((db, _)) => label(&db).to_owned(),
        None if graph.base.contains("reactome.org") => "reactome".to_owned(),
        None => String::new(),
    }
}

/// The id under which the source itself knows a pathway or a reaction.
fn stable_id(xrefs: &[Xref]) -> Option<String> {
    let rank = |xref: &Xref| match xref.db.as_str() {
        "reactome" if xref.id.starts_with("R-") => Some(0),
        "reactome" if xref.id.starts_with("REACT_") => Some(1),
        "biocyc" => Some(2),
        "smpdb" | "wikipathways" | "kegg.reaction" => Some(3),
        "reactome" | "rhea" => Some(4),
        _ => None,
    };
    let ranked = xrefs.iter().filter_map(|xref| Some((rank(xref)?, xref)));
    ranked.min_by_key(|(rank, _)| *rank).map(|(_, xref)| xref.id.clone())
}

fn pathway(graph: &Graph, node: Node, source: &str, ids: &mut UniqueIds) -> Pathway {
    let mut xrefs = identities(graph, node);
    xrefs.retain(Xref::fits_pathway);
    dedup(&mut xrefs);
    let mut synonyms: Vec<String> = names(graph, node).collect();
    dedup(&mut synonyms);
    // Display names are cut to 25 letters by some exporters; the standard name is whole.
    let standard =
        graph.field(node, Field::StandardName).map(plain_text).filter(|name| !name.is_empty());
    let name = standard.or_else(|| synonyms.first().cloned());
    synonyms.retain(|synonym| Some(synonym) != name.as_ref());
    let id = stable_id(&xrefs).or_else(|| name.clone());
    let id = id.unwrap_or_else(|| content_id("pathway", [&graph.base, graph.uri(node)]));
    let mut pathway = Pathway { xrefs, synonyms, ..Pathway::new(source, ids.claim(id)) };
    pathway.name = name.unwrap_or(pathway.name);
    pathway.organism = graph
        .link(node, Link::Organism)
        .and_then(|organism| names(graph, organism).next())
        .map(|name| label(&name).to_owned());
    pathway
}

/// Reads both spellings, `LEFT-TO-RIGHT` and `LEFT_TO_RIGHT`, with any `PHYSIOL-` in front.
fn direction(graph: &Graph, node: Node) -> Option<Direction> {
    match graph.field(node, Field::Direction)?.to_ascii_uppercase() {
        stated if stated.ends_with("RIGHT") => Some(Direction::LeftToRight),
        stated if stated.ends_with("LEFT") => Some(Direction::RightToLeft),
        stated => (stated == "REVERSIBLE").then_some(Direction::Both),
    }
}

/// Makes a step of each conversion, and one more for each other direction that a pathway runs it in.
struct Steps<'g> {
    graph: &'g Graph,
    entities: Entities<'g>,
    limits: StepLimits,
    /// The catalyses and controls that point at each process.
    controls: HashMap<Node, Vec<Node>>,
    steps: Vec<Arc<Step>>,
    own: HashMap<Node, usize>,
    turned: HashMap<(Node, Direction), usize>,
    /// The conversions that are in a pathway.
    listed: HashSet<Node>,
}

impl<'g> Steps<'g> {
    fn new(graph: &'g Graph) -> Result<Self> {
        let (limits, controls, steps, own, turned, listed) = Default::default();
        let entities = Entities::new(graph)?;
        let mut this = Self { graph, entities, limits, controls, steps, own, turned, listed };
        for control in graph.all(Class::Catalysis).chain(graph.all(Class::Control)) {
            for controlled in graph.links(control, Link::Controlled) {
                this.controls.entry(controlled).or_default().push(control);
            }
        }
        let mut ids = UniqueIds::default();
        for node in graph.all(Class::Conversion) {
            let step = this.build(node).and_then(|mut step| {
                step.id = ids.claim(step.id);
                this.limits.admit(step)
            });
            this.own.insert(node, this.steps.len());
            this.steps.push(step.map_err(|error| error.at_line(graph.line(node)))?);
        }
        Ok(this)
    }

    fn build(&mut self, node: Node) -> Result<Step> {
        let graph = self.graph;
        let stoichiometries = graph.links(node, Link::Stoichiometry);
        let coefficients: HashMap<Node, &str> = stoichiometries
            .filter_map(|s| {
                Some((graph.link(s, Link::Entity)?, graph.field(s, Field::Coefficient)?))
            })
            .collect();
        let mut step = Step {
            name: names(graph, node).next().unwrap_or_default(),
            ec: graph.fields(node, Field::Ec).flat_map(ec_numbers).collect(),
            xrefs: identities(graph, node).into_iter().filter(Xref::fits_reaction).collect(),
            ..Step::default()
        };
        dedup(&mut step.ec);
        dedup(&mut step.xrefs);
        for (link, side) in [(Link::Left, &mut step.left), (Link::Right, &mut step.right)] {
            for member in graph.links(node, link) {
                let stated =
                    coefficients.get(&member).copied().or(graph.field(member, Field::Coefficient));
                let participant = self.participant(node, member)?;
                side.extend(
                    participant
                        .map(|p| Participant { coefficient: stated.and_then(coefficient), ..p }),
                );
            }
        }
        let catalysed = self.add_controls(&mut step, node)?;
        let stated = direction(graph, node);
        step.reversible = stated.or(catalysed) == Some(Direction::Both);
        let oriented = stated.filter(|&stated| stated != Direction::Both);
        step.direction = oriented.or(catalysed).or(stated).unwrap_or_default();
        step.id = stable_id(&step.xrefs).unwrap_or_else(|| {
            let side = |side: &'_ [Participant]| -> Vec<String> {
                side.iter()
                    .map(|p| format!("{} {:?} {:?}", p.entity.id, p.coefficient, p.compartment))
                    .collect()
            };
            let (left, right) = (side(&step.left).join("+"), side(&step.right).join("+"));
            content_id("reaction", [step.name.as_str(), &left, &right])
        });
        Ok(step)
    }

    fn participant(&mut self, owner: Node, node: Node) -> Result<Option<Participant>> {
        let graph = self.graph;
        let compartment =
            graph.link(node, Link::Location).and_then(|place| graph.field(place, Field::Term));
        self.limits.spend(1)?;
        let entity = self.entities.get_or_warn(owner, node)?;
        Ok(entity.map(|entity| Participant {
            entity,
            coefficient: None,
            compartment: compartment.map(label).map(plain_text),
        }))
    }

    /// Adds catalysts and regulators, and returns the direction that the catalyses give, if any.
    fn add_controls(&mut self, step: &mut Step, conversion: Node) -> Result<Option<Direction>> {
        let graph = self.graph;
        let mut controls = self.controls.get(&conversion).cloned().unwrap_or_default();
        dedup(&mut controls);
        // A modulation points at a catalysis, and so regulates that one's reaction.
        for place in 0..controls.len() {
            let modulations = self.controls.get(&controls[place]).map_or(&[][..], Vec::as_slice);
            self.limits.spend(modulations.len())?;
            controls.extend(modulations);
        }
        let mut catalysed = None;
        for control in controls {
            let kind = graph.field(control, Field::ControlType).unwrap_or("").to_ascii_uppercase();
            let effect = match kind {
                _ if kind.starts_with("INHIBITION") => Some(Effect::Inhibits),
                _ if graph.class(control) == Class::Catalysis => None,
                _ if kind.starts_with("ACTIVATION") => Some(Effect::Activates),
                _ => Some(Effect::Modulates),
            };
            if let (None, Some(direction)) = (effect, direction(graph, control)) {
                catalysed = Some(if catalysed.is_none_or(|d| d == direction) {
                    direction
                } else {
                    Direction::Both
                });
            }
            for controller in
                graph.links(control, Link::Controller).filter(|&c| graph.class(c) != Class::Pathway)
            {
                match (self.participant(control, controller)?, effect) {
                    (Some(Participant { entity, compartment, .. }), Some(effect)) => {
                        step.regulators.push(Regulator { entity, effect, compartment });
                    }
                    (catalyst, _) => step.catalysts.extend(catalyst),
                }
            }
        }
        dedup_by(&mut step.catalysts, |c| (Arc::as_ptr(&c.entity), c.compartment.clone()));
        dedup_by(&mut step.regulators, |r| {
            (Arc::as_ptr(&r.entity), r.effect, r.compartment.clone())
        });
        Ok(catalysed)
    }

    /// What a pathway lists, as components or through its steps, whose direction wins.
    fn members(&mut self, pathway: Node, pathways: &HashMap<Node, usize>) -> Result<Vec<Member>> {
        let graph = self.graph;
        let (mut processes, mut directions) =
            (Vec::new(), HashMap::<Node, Vec<Direction>>::default());
        let listed = graph
            .links(pathway, Link::PathwayComponent)
            .chain(graph.links(pathway, Link::PathwayOrder));
        for item in listed {
            let is_step = graph.class(item) == Class::PathwayStep;
            let stated = direction(graph, item).filter(|_| is_step);
            for process in graph.links(item, Link::StepProcess).chain((!is_step).then_some(item)) {
                self.limits.spend(1)?;
                processes.push(process);
                directions.entry(process).or_default().extend(stated);
            }
        }
        dedup(&mut processes);
        let mut members = Vec::new();
        for process in processes {
            match graph.class(process) {
                Class::Pathway => members.push(Member::Pathway(pathways[&process])),
                Class::Conversion => {
                    self.listed.insert(process);
                    let own = [self.steps[self.own[&process]].direction];
                    let stated =
                        Some(&directions[&process][..]).filter(|stated| !stated.is_empty());
                    for &direction in stated.unwrap_or(&own) {
                        members.push(Member::Step(self.place(process, direction)?));
                    }
                }
                // Some exporters list only the catalysis of a reaction.
                Class::Catalysis => {
                    for conversion in graph.links(process, Link::Controlled) {
                        self.limits.spend(1)?;
                        if let Some(&place) = self
                            .own
                            .get(&conversion)
                            .filter(|_| !directions.contains_key(&conversion))
                        {
                            self.listed.insert(conversion);
                            members.push(Member::Step(place));
                        }
                    }
                }
                Class::Undefined => {
                    let (name, missing) = (graph.uri(pathway), graph.uri(process));
                    self.entities.warn(
                        pathway,
                        format!("{name} lists {missing}, which is not defined; skipped"),
                    );
                }
                _ => {}
            }
        }
        Ok(members)
    }

    fn place(&mut self, conversion: Node, direction: Direction) -> Result<usize> {
        let own = self.own[&conversion];
        if self.steps[own].direction == direction {
            return Ok(own);
        }
        let place = *self.turned.entry((conversion, direction)).or_insert(self.steps.len());
        if place == self.steps.len() {
            self.steps
                .push(self.limits.admit(Step { direction, ..Step::clone(&self.steps[own]) })?);
        }
        Ok(place)
    }
}
