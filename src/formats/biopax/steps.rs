//! Conversions, template reactions, interactions and controls as steps.

use std::sync::Arc;

use foldhash::HashMap;

use super::entities::{Entities, identities, is_entity, names, stable_id};
use super::graph::{Graph, Node};
use super::vocabulary::{Class, Field, Link};
use crate::error::Result;
use crate::formats::assemble::{
    StepLimits, UniqueIds, coefficient, content_id, dedup, dedup_by, ec_numbers, label,
};
use crate::formats::plain_text;
use crate::model::{Direction, Effect, Participant, Regulator, Step, StepKind, Xref};

/// Reads both spellings, `LEFT-TO-RIGHT` and `LEFT_TO_RIGHT`, with any `PHYSIOL-` in front.
pub fn direction(graph: &Graph, node: Node) -> Option<Direction> {
    match graph.field(node, Field::Direction)?.to_ascii_uppercase() {
        stated if stated.ends_with("RIGHT") => Some(Direction::LeftToRight),
        stated if stated.ends_with("LEFT") => Some(Direction::RightToLeft),
        stated => (stated == "REVERSIBLE").then_some(Direction::Both),
    }
}

/// What a control does; `None` if it catalyses.
fn effect(graph: &Graph, control: Node) -> Option<Effect> {
    match graph.field(control, Field::ControlType).unwrap_or("").to_ascii_uppercase() {
        kind if kind.starts_with("INHIBITION") => Some(Effect::Inhibits),
        _ if graph.class(control) == Class::Catalysis => None,
        kind if kind.starts_with("ACTIVATION") => Some(Effect::Activates),
        _ => Some(Effect::Modulates),
    }
}

/// The pathways and physical entities that a control acts on.
fn targets(graph: &Graph, control: Node) -> impl Iterator<Item = Node> {
    graph.links(control, Link::Controlled).filter(|&target| is_entity(graph.class(target)))
}

/// Whether an interaction only says where a neighbouring pathway joins, as PathBank's do.
fn is_signpost(graph: &Graph, node: Node) -> bool {
    let participants = || graph.links(node, Link::Participant);
    let is_plain = graph.class(node) == Class::Interaction;
    participants().count() < if is_plain { 2 } else { 1 }
        || participants().any(|participant| graph.class(participant) == Class::Pathway)
        || names(graph, node).any(|name| name.starts_with("SubPathway"))
}

/// Makes a step of each process, and one more for each other direction that a pathway runs it in.
pub struct Steps<'g> {
    graph: &'g Graph,
    pub entities: Entities<'g>,
    pub limits: StepLimits,
    /// The catalyses and controls that point at each process.
    pub controls: HashMap<Node, Vec<Node>>,
    pub steps: Vec<Arc<Step>>,
    /// The process of each of the first steps; the rest are those turned round.
    pub processes: Vec<Node>,
    /// The place of each process among the steps.
    pub own: HashMap<Node, usize>,
    turned: HashMap<(Node, Direction), usize>,
    /// How many interactions gave no step.
    pub signposts: usize,
}

impl<'g> Steps<'g> {
    pub fn new(graph: &'g Graph) -> Result<Self> {
        let (limits, controls, steps, processes, own, turned, signposts) = Default::default();
        let entities = Entities::new(graph)?;
        let mut this =
            Self { graph, entities, limits, controls, steps, processes, own, turned, signposts };
        let mut processes: Vec<Node> =
            graph.all(Class::Conversion).chain(graph.all(Class::Template)).collect();
        for node in graph.all(Class::Binding).chain(graph.all(Class::Interaction)) {
            if is_signpost(graph, node) {
                this.signposts += 1;
            } else {
                processes.push(node);
            }
        }
        for control in graph.all(Class::Catalysis).chain(graph.all(Class::Control)) {
            for controlled in graph.links(control, Link::Controlled) {
                this.controls.entry(controlled).or_default().push(control);
            }
            // A control of a step is part of that step. One of anything else is a step itself.
            if targets(graph, control).next().is_some()
                && graph.link(control, Link::Controller).is_some()
            {
                processes.push(control);
            }
        }
        let mut ids = UniqueIds::default();
        for &node in &processes {
            let step = this.build(node).and_then(|mut step| {
                step.id = ids.claim(step.id);
                this.limits.admit(step)
            });
            this.own.insert(node, this.steps.len());
            this.steps.push(step.map_err(|error| error.at_line(graph.line(node)))?);
        }
        Ok(Self { processes, ..this })
    }

    /// What a process does, and to what.
    fn sides(&self, node: Node) -> (StepKind, [Vec<Node>; 2]) {
        let graph = self.graph;
        let all = |link| Vec::from_iter(graph.links(node, link));
        match graph.class(node) {
            Class::Conversion => (StepKind::Conversion, [all(Link::Left), all(Link::Right)]),
            Class::Template => {
                let (templates, mut products) = (all(Link::Template), all(Link::Product));
                if products.is_empty() {
                    products = all(Link::Participant);
                    products.retain(|product| templates.first() != Some(product));
                }
                (StepKind::Template, [templates, products])
            }
            Class::Binding | Class::Interaction => {
                let mut first = all(Link::Participant);
                let others = first.split_off(first.len().min(1));
                (StepKind::Binding, [first, others])
            }
            _ => {
                let kind = match effect(graph, node) {
                    None | Some(Effect::Activates) => StepKind::Activation,
                    Some(Effect::Inhibits) => StepKind::Inhibition,
                    Some(Effect::Modulates) => StepKind::Influence,
                };
                (kind, [all(Link::Controller), targets(graph, node).collect()])
            }
        }
    }

    fn build(&mut self, node: Node) -> Result<Step> {
        let graph = self.graph;
        let stoichiometries = graph.links(node, Link::Stoichiometry);
        let coefficients: HashMap<Node, &str> = stoichiometries
            .filter_map(|s| {
                Some((graph.link(s, Link::Entity)?, graph.field(s, Field::Coefficient)?))
            })
            .collect();
        let (kind, sides) = self.sides(node);
        let spontaneous = graph.field(node, Field::Spontaneous).unwrap_or("").to_ascii_lowercase();
        let mut step = Step {
            name: names(graph, node).next().unwrap_or_default(),
            ec: graph.fields(node, Field::Ec).flat_map(ec_numbers).collect(),
            xrefs: identities(graph, node).into_iter().filter(Xref::fits_reaction).collect(),
            kind,
            // Level 2 gives the direction in which it needs no enzyme.
            spontaneous: matches!(&*spontaneous, "true" | "1" | "l-r" | "r-l"),
            ..Step::default()
        };
        dedup(&mut step.ec);
        dedup(&mut step.xrefs);
        for (members, side) in sides.into_iter().zip([&mut step.left, &mut step.right]) {
            for member in members {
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
        if kind == StepKind::Conversion {
            let stated = direction(graph, node);
            step.reversible = stated.or(catalysed) == Some(Direction::Both);
            let oriented = stated.filter(|&stated| stated != Direction::Both);
            step.direction = oriented.or(catalysed).or(stated).unwrap_or_default();
        }
        step.id = stable_id(&step.xrefs).unwrap_or_else(|| {
            let side = |side: &'_ [Participant]| -> Vec<String> {
                side.iter()
                    .map(|p| format!("{} {:?} {:?}", p.entity.id, p.coefficient, p.compartment))
                    .collect()
            };
            let (left, right) = (side(&step.left).join("+"), side(&step.right).join("+"));
            let prefix = match kind {
                StepKind::Conversion => "reaction".to_owned(),
                _ => format!("{kind:?}").to_lowercase(),
            };
            content_id(&prefix, [step.name.as_str(), &left, &right])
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
            let effect = effect(graph, control);
            if let (None, Some(direction)) = (effect, direction(graph, control)) {
                catalysed = Some(if catalysed.is_none_or(|d| d == direction) {
                    direction
                } else {
                    Direction::Both
                });
            }
            for controller in graph.links(control, Link::Controller) {
                // A whole pathway may drive a step, but is not its enzyme.
                let is_pathway = graph.class(controller) == Class::Pathway;
                let effect = effect.or(is_pathway.then_some(Effect::Activates));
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

    /// The place of the step that runs `conversion` in this direction.
    pub fn place(&mut self, conversion: Node, direction: Direction) -> Result<usize> {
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
