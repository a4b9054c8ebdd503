//! One pathway: its compounds in boxes, and its enzymes on the arrows between them.

use foldhash::{HashMap, HashSet};

use super::canvas::{BARE, Canvas, HOLLOW, PLAIN};
use super::diagram::{Diagram, Step, compound_label, compound_size, step_label, step_size};
use super::geometry::{Frame, Point};
use super::graph::Graph;
use super::layout::{Link, Network, arrange};
use super::report::Report;
use super::text::{Font, Label};
use super::{Figure, count, dotted};

/// The most steps that are drawn.
const MOST_STEPS: usize = 500;
/// The most compounds that are drawn on one side of a step. A biomass reaction has hundreds.
const MOST_ON_A_SIDE: usize = 12;
/// Up to this many arrows, enzymes are named as well as numbered.
const ROOMY: usize = 30;
/// A compound on more arrows than this is drawn anew beside each, as on a wall chart.
const HUB: usize = 12;
/// So is one that, like a cofactor, shares its side with another on this many arrows, and on most.
const CARRIER: usize = 4;

impl Figure for Diagram {
    fn title(&self) -> String {
        self.name.clone()
    }

    fn caption(&self) -> String {
        let organism = self.organism.as_deref().unwrap_or_default();
        dotted([self.distinct_address(), organism, &count(self.steps.len(), "step")])
    }

    fn omission(&self) -> Option<String> {
        let (steps, drawn) = (self.steps.len(), self.steps.iter().take(MOST_STEPS));
        let crowded = drawn.filter(|s| s.substrates.len().max(s.products.len()) > MOST_ON_A_SIDE);
        let cuts = [
            (steps > MOST_STEPS).then(|| format!("the first {MOST_STEPS} of {steps} steps")),
            (crowded.count() > 0)
                .then(|| format!("{MOST_ON_A_SIDE} compounds on a side of a step")),
        ];
        let cuts: Vec<String> = cuts.into_iter().flatten().collect();
        let cuts = (!cuts.is_empty()).then(|| cuts.join(", and only "))?;
        Some(format!("only {cuts} are drawn; DOT and GraphML hold them all"))
    }

    fn draw(&self) -> Canvas {
        if self.steps.is_empty() {
            return Canvas::notice("This pathway has no steps.");
        }
        let Boxes { network, contents } = Boxes::new(self);
        let layout = arrange(&network);
        let mut canvas = Canvas::default();
        for (link, route) in network.links.iter().zip(&layout.routes) {
            canvas.curve(route, link.has_head());
        }
        for ((content, &size), &centre) in contents.iter().zip(&network.sizes).zip(&layout.centres)
        {
            let (class, paint) = match content.role {
                Role::Step => ("step", BARE),
                Role::Compound => ("compound", PLAIN),
                Role::Copy => ("compound", HOLLOW),
            };
            canvas.group(class, &content.tip, |canvas| {
                canvas.boxed(&content.label, Frame { centre, size }, paint);
            });
        }
        if contents.iter().any(|content| content.role == Role::Copy) {
            canvas.append(Canvas::legend(&[(HOLLOW, "drawn beside each of its many steps")]), 20.0);
        }
        canvas
    }

    fn graph(&self) -> Graph {
        let mut graph = Graph::default();
        self.add_to(&mut graph);
        graph
    }

    fn report(&self, report: &mut Report) {
        report.drawing(self);
        let row = |step: &Step| {
            let Step { id, name, equation, catalysts, .. } = step;
            [
                id.clone(),
                name.clone(),
                step.numbers(usize::MAX),
                equation.clone(),
                catalysts.join("; "),
            ]
        };
        report.table(["Step", "Name", "EC", "Equation", "Catalysts"], self.steps.iter().map(row));
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Step,
    Compound,
    /// One of the many boxes of a hub.
    Copy,
}

struct Content {
    role: Role,
    label: Label,
    tip: String,
}

/// What is to be laid out, and what each box holds.
#[derive(Default)]
struct Boxes {
    network: Network,
    contents: Vec<Content>,
}

impl Boxes {
    fn new(diagram: &Diagram) -> Self {
        let arrows = arrows(&diagram.steps[..diagram.steps.len().min(MOST_STEPS)]);
        let mut uses = vec![0; diagram.compounds.len()];
        let mut in_company = uses.clone();
        for arrow in &arrows {
            for (compound, is_product) in arrow.ends() {
                uses[compound] += 1;
                in_company[compound] += usize::from(arrow.sides[usize::from(is_product)].len() > 1);
            }
        }
        let is_copied =
            |at: usize| uses[at] > HUB || in_company[at] >= CARRIER.max((3 * uses[at]).div_ceil(4));
        let (mut boxes, mut nodes) = (Self::default(), vec![None; uses.len()]);
        for arrow in &arrows {
            let label = step_label(&arrow.steps, arrows.len() <= ROOMY, Font::ENZYME);
            let tips: Vec<String> = arrow.steps.iter().map(|step| step.tip()).collect();
            let step = boxes.add(step_size(&label), Role::Step, label, tips.join("\n"));
            for (place, is_product) in arrow.ends() {
                let role = if is_copied(place) { Role::Copy } else { Role::Compound };
                let compound = nodes[place].filter(|_| role != Role::Copy).unwrap_or_else(|| {
                    let name = &diagram.compounds[place].name;
                    let label = compound_label(name);
                    boxes.add(compound_size(&label), role, label, name.clone())
                });
                nodes[place] = Some(compound);
                let reversible = arrow.reversible || is_product && arrow.sides[0].contains(&place);
                boxes.network.links.push(Link { step, compound, is_product, reversible });
            }
        }
        boxes
    }

    fn add(&mut self, size: Point, role: Role, label: Label, tip: String) -> usize {
        self.network.sizes.push(size);
        self.contents.push(Content { role, label, tip });
        self.contents.len() - 1
    }
}

/// Steps that turn the same compounds into the same compounds.
struct Arrow<'a> {
    steps: Vec<&'a Step>,
    sides: [Vec<usize>; 2],
    reversible: bool,
}

impl Arrow<'_> {
    /// Each compound, and whether it is a product. One that is on both sides, as in transport, is.
    fn ends(&self) -> impl Iterator<Item = (usize, bool)> {
        let [substrates, products] = &self.sides;
        let substrates = substrates.iter().filter(|compound| !products.contains(compound));
        substrates.map(|&at| (at, false)).chain(products.iter().map(|&at| (at, true)))
    }
}

fn arrows(steps: &[Step]) -> Vec<Arrow<'_>> {
    let mut arrows: Vec<Arrow<'_>> = Vec::new();
    let mut places = HashMap::default();
    let known: HashSet<_> = steps.iter().map(|s| (&s.substrates, &s.products, &s.ec)).collect();
    for step in steps {
        // Reactome states the two directions of a reaction as two steps.
        let has_opposite = known.contains(&(&step.products, &step.substrates, &step.ec));
        let reversible = step.reversible || has_opposite && !step.ec.is_empty();
        let sides = [&step.substrates, &step.products].map(|side| {
            let mut side = side[..side.len().min(MOST_ON_A_SIDE)].to_vec();
            side.sort_unstable();
            side
        });
        let mut key = sides.clone();
        if reversible {
            key.sort_unstable();
        }
        // Steps without compounds have nothing in common.
        let own = key.iter().all(Vec::is_empty).then_some(&step.id);
        let place = *places.entry((key, reversible, own)).or_insert(arrows.len());
        match arrows.get_mut(place) {
            Some(arrow) => arrow.steps.push(step),
            None => arrows.push(Arrow { steps: vec![step], sides, reversible }),
        }
    }
    arrows
}
