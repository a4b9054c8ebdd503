//! What each pathway holds: steps, sub-pathways and bare members.

use foldhash::{HashMap, HashSet};

use super::entities::{identities, is_entity, names, raw_xrefs, stable_id};
use super::graph::{Graph, Node};
use super::steps::{Steps, direction};
use super::vocabulary::{Class, Link};
use crate::error::Result;
use crate::formats::assemble::{Member, dedup};
use crate::model::{Direction, Pathway};

pub struct Contents<'g> {
    pub graph: &'g Graph,
    pub steps: Steps<'g>,
    /// The place of each pathway.
    pub pathways: HashMap<Node, usize>,
    /// The processes that are in a pathway.
    pub listed: HashSet<Node>,
}

impl Contents<'_> {
    /// The steps and sub-pathways of `node`. The entities that it lists go to `pathway`.
    pub fn of(&mut self, node: Node, pathway: &mut Pathway) -> Result<Vec<Member>> {
        let graph = self.graph;
        let (processes, directions) = self.processes(node)?;
        let is_stub = names(graph, node).any(|name| name == "SubPathway");
        let mut members = Vec::new();
        for process in processes {
            match (graph.class(process), self.steps.own.get(&process).copied()) {
                (Class::Pathway, _) => members.push(Member::Pathway(self.pathways[&process])),
                (Class::Interaction | Class::Binding, _) if is_stub => {}
                (Class::Conversion, Some(_)) if !directions[&process].is_empty() => {
                    self.listed.insert(process);
                    for &direction in &directions[&process] {
                        members.push(Member::Step(self.steps.place(process, direction)?));
                    }
                }
                (_, Some(place)) => {
                    self.listed.insert(process);
                    members.push(Member::Step(place));
                }
                // Some exporters list only the catalysis of a reaction, or the control of a gene.
                (class @ (Class::Catalysis | Class::Control), None) => {
                    for controlled in graph.links(process, Link::Controlled) {
                        self.steps.limits.spend(1)?;
                        if let Some(&place) = self.steps.own.get(&controlled)
                            && !directions.contains_key(&controlled)
                            && (class == Class::Catalysis
                                || graph.class(controlled) != Class::Conversion)
                        {
                            self.listed.insert(controlled);
                            members.push(Member::Step(place));
                        }
                    }
                }
                (Class::Undefined, _) => {
                    let (name, missing) = (graph.uri(node), graph.uri(process));
                    let message = format!("{name} lists {missing}, which is not defined; skipped");
                    self.steps.entities.warn(node, message);
                }
                (class, None) if is_entity(class) => {
                    pathway.members.extend(self.steps.entities.get(process)?)
                }
                _ => {}
            }
        }
        Ok(members)
    }

    /// What a pathway lists, as components or through its steps, with the directions that those give.
    fn processes(&mut self, pathway: Node) -> Result<(Vec<Node>, Directions)> {
        let graph = self.graph;
        let mut listed: Vec<Node> = graph
            .links(pathway, Link::PathwayComponent)
            .chain(graph.links(pathway, Link::PathwayOrder))
            .collect();
        if listed.is_empty() && is_process(graph, pathway) {
            listed.extend(self.steps.controls.get(&pathway).into_iter().flatten());
        }
        let (mut processes, mut directions) = (Vec::new(), Directions::default());
        for item in listed {
            let is_step = graph.class(item) == Class::PathwayStep;
            let stated = direction(graph, item).filter(|_| is_step);
            for process in graph.links(item, Link::StepProcess).chain((!is_step).then_some(item)) {
                self.steps.limits.spend(1)?;
                processes.push(process);
                directions.entry(process).or_default().extend(stated);
            }
        }
        dedup(&mut processes);
        Ok((processes, directions))
    }
}

type Directions = HashMap<Node, Vec<Direction>>;

/// Whether a pathway without components is a process of the Gene Ontology, such as apoptosis, of
/// which the file tells only what controls it. Any other is a stub for a pathway that is described
/// elsewhere, and must stay empty so as never to replace that one.
fn is_process(graph: &Graph, pathway: Node) -> bool {
    raw_xrefs(graph, pathway, Class::UnificationXref).any(|(_, id)| id.starts_with("GO:"))
        && stable_id(&identities(graph, pathway)).is_none()
}
