//! Which boxes and lines does a pathway's picture have?

use foldhash::{HashMap, HashSet};

use super::diagram::{Diagram, Step, compound_label, compound_size, step_label, step_size};
use super::geometry::{Point, point};
use super::layout::{Link, Network};
use super::stroke::{Head, Stroke};
use super::text::{Font, Label};
use crate::model::{Effect, StepKind};

/// The most steps that are drawn.
pub(super) const MOST_STEPS: usize = 500;
/// The most compounds that are drawn on one side of a step. A biomass reaction has hundreds.
pub(super) const MOST_ON_A_SIDE: usize = 12;
/// The most catalysts and regulators that are joined to one step.
pub(super) const MOST_CONTROLS: usize = 12;
/// Up to this many arrows, enzymes are named as well as numbered.
const ROOMY: usize = 30;
/// A compound on more arrows than this is drawn anew beside each, as on a wall chart.
const HUB: usize = 12;
/// So is one that, like a cofactor, shares its side with another on this many arrows, and on most.
const CARRIER: usize = 4;

/// The words in an influence's name that are shown on its line, mostly as KEGG abbreviates them.
pub(super) const MARKS: [(&str, &str); 9] = [
    ("phosphorylation", "+p"),
    ("dephosphorylation", "−p"),
    ("ubiquitination", "+u"),
    ("glycosylation", "+g"),
    ("methylation", "+m"),
    ("expression", "e"),
    ("repression", "r"),
    ("dissociation", "d"),
    ("cleavage", "c"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Step,
    /// A step of a signalling picture that needs an outline, for lines to meet in.
    Junction,
    Compound,
    /// One of the many boxes of a hub.
    Copy,
}

pub(super) struct Content {
    pub role: Role,
    pub label: Label,
    pub tip: String,
    /// Those of [`MARKS`] that the label shows.
    pub marks: Vec<&'static str>,
}

/// What is to be laid out, and what each box holds.
#[derive(Default)]
pub(super) struct Boxes {
    pub network: Network,
    pub contents: Vec<Content>,
    /// One for each link.
    pub strokes: Vec<Stroke>,
    pub is_signalling: bool,
}

impl Boxes {
    pub fn new(diagram: &Diagram) -> Self {
        let arrows = arrows(&diagram.steps[..diagram.steps.len().min(MOST_STEPS)]);
        let is_copied = copied(&arrows, diagram.compounds.len());
        let (mut boxes, mut nodes) = (Self::default(), vec![None; is_copied.len()]);
        boxes.is_signalling = diagram.is_signalling();
        let mut compound = |boxes: &mut Self, place: usize| {
            let role = if is_copied[place] { Role::Copy } else { Role::Compound };
            let node = nodes[place].filter(|_| role != Role::Copy).unwrap_or_else(|| {
                let name = &diagram.compounds[place].name;
                let label =
                    if boxes.is_signalling { protein_label(name) } else { compound_label(name) };
                boxes.add(
                    compound_size(&label),
                    Content { role, label, tip: name.clone(), marks: Vec::new() },
                )
            });
            *nodes[place].insert(node)
        };
        for arrow in &arrows {
            let step = boxes.add_step(arrow, arrows.len() <= ROOMY);
            let is_flow = arrow.kind == StepKind::Conversion;
            let stroke = Stroke { head: Head::of_step(arrow.kind), is_dashed: arrow.is_indirect() };
            for (place, is_product) in arrow.ends() {
                let compound = compound(&mut boxes, place);
                // A binding has no direction, but sources list the partner that is upstream first.
                let reversible = arrow.reversible && arrow.kind != StepKind::Binding
                    || is_product && arrow.sides[0].contains(&place);
                let head = if is_product || reversible { stroke.head } else { Head::None };
                boxes.link(
                    Link {
                        step,
                        compound,
                        is_product,
                        reversible,
                        head,
                        is_control: false,
                        is_flow,
                    },
                    stroke,
                );
            }
            for &(place, effect) in arrow.controls {
                let (compound, head) = (compound(&mut boxes, place), Head::None);
                let link = Link {
                    step,
                    compound,
                    is_product: false,
                    reversible: false,
                    head,
                    is_control: true,
                    is_flow: false,
                };
                boxes.link(link, Stroke::solid(Head::of_control(effect)));
            }
        }
        boxes
    }

    /// An influence is a bare line, or has a mark on it. A conversion is labelled with its enzyme; in a
    /// signalling picture it is a junction if it has none to name, or if other lines end on it.
    fn add_step(&mut self, arrow: &Arrow<'_>, is_roomy: bool) -> usize {
        let tips: Vec<String> = arrow.steps.iter().map(|step| step.tip()).collect();
        let (mut role, mut marks) = (Role::Step, Vec::new());
        let label = match arrow.kind {
            StepKind::Conversion if !self.is_signalling => {
                step_label(&arrow.steps, is_roomy, Font::ENZYME)
            }
            StepKind::Conversion => arrow.enzyme_label(),
            _ => {
                marks = arrow.marks();
                Label::default().with(&marks.join(" "), Font::ENZYME, 120.0, 1)
            }
        };
        let mut size = if label.lines.is_empty() { Point::default() } else { step_size(&label) };
        if !arrow.controls.is_empty() {
            role = Role::Junction;
            size = size.max(point(34.0 + 26.0 * (arrow.controls.len() / 2).min(2) as f64, 10.0));
        } else if label.lines.is_empty()
            && (arrow.kind == StepKind::Conversion || !arrow.is_through())
        {
            (role, size) = (Role::Junction, point(10.0, 10.0));
        }
        self.add(size, Content { role, label, tip: tips.join("\n"), marks })
    }

    fn add(&mut self, size: Point, content: Content) -> usize {
        self.network.sizes.push(size);
        self.contents.push(content);
        self.contents.len() - 1
    }

    fn link(&mut self, link: Link, stroke: Stroke) {
        self.network.links.push(link);
        self.strokes.push(stroke);
    }
}

/// A name, with `and 3 more` or `(p-S15)` in small letters below, which keeps a wide cascade narrow.
fn protein_label(name: &str) -> Label {
    let remark = match name {
        _ if name.ends_with(" more") => name.rfind(" and "),
        _ if name.ends_with(')') => name.rfind(" ("),
        _ => None,
    };
    let (name, remark) = name.split_at(remark.unwrap_or(name.len()));
    compound_label(name).with(remark, Font::NOTE, 140.0, 2)
}

/// Whether each compound is drawn anew beside each of its steps. One that passes a signal on never
/// is, since that would cut the cascade there.
fn copied(arrows: &[Arrow<'_>], compounds: usize) -> Vec<bool> {
    let (mut uses, mut in_company) = (vec![0; compounds], vec![0; compounds]);
    let mut signals = vec![false; compounds];
    for arrow in arrows {
        for (compound, is_product) in arrow.ends() {
            uses[compound] += 1;
            in_company[compound] += usize::from(arrow.sides[usize::from(is_product)].len() > 1);
            signals[compound] |= arrow.kind != StepKind::Conversion;
        }
        for &(compound, _) in arrow.controls {
            signals[compound] = true;
        }
    }
    let is_hub =
        |at: usize| uses[at] > HUB || in_company[at] >= CARRIER.max((3 * uses[at]).div_ceil(4));
    (0..compounds).map(|at| !signals[at] && is_hub(at)).collect()
}

/// Steps that do the same to the same compounds, under the same controls.
struct Arrow<'a> {
    steps: Vec<&'a Step>,
    kind: StepKind,
    sides: [Vec<usize>; 2],
    controls: &'a [(usize, Option<Effect>)],
    reversible: bool,
}

impl Arrow<'_> {
    /// Each compound, and whether it is a product. One that is transported is only a product;
    /// one that acts on itself is both, and gets a loop.
    fn ends(&self) -> impl Iterator<Item = (usize, bool)> {
        let [substrates, products] = &self.sides;
        let is_moved = move |at: usize| self.kind == StepKind::Conversion && products.contains(&at);
        let substrates = substrates.iter().filter(move |&&at| !is_moved(at));
        substrates.map(|&at| (at, false)).chain(products.iter().map(|&at| (at, true)))
    }

    /// Whether its lines run from some boxes on to others, rather than stop or turn back.
    fn is_through(&self) -> bool {
        let [from, to] = &self.sides;
        !from.is_empty() && !to.is_empty() && from != to
    }

    fn is_indirect(&self) -> bool {
        self.kind != StepKind::Conversion
            && self.steps.iter().all(|step| step.name.contains("indirect"))
    }

    fn marks(&self) -> Vec<&'static str> {
        let says = |word: &str| {
            (word == "expression" && self.kind == StepKind::Template)
                || self.steps.iter().any(|step| step.name.split(", ").any(|part| part == word))
        };
        MARKS.into_iter().filter(|(word, _)| says(word)).map(|(_, mark)| mark).collect()
    }

    /// The EC number, and the first catalyst unless a line already comes from one.
    fn enzyme_label(&self) -> Label {
        let is_joined = self.controls.iter().any(|(_, effect)| effect.is_none());
        let catalyst =
            self.steps.iter().find_map(|step| step.catalysts.first().filter(|_| !is_joined));
        let label =
            Label::default().with(catalyst.map_or("", String::as_str), Font::ENZYME, 140.0, 2);
        label.with(&self.steps[0].numbers(1), Font::ENZYME, 140.0, 1)
    }
}

fn arrows(steps: &[Step]) -> Vec<Arrow<'_>> {
    let mut arrows: Vec<Arrow<'_>> = Vec::new();
    let mut places = HashMap::default();
    let known: HashSet<_> = steps.iter().map(|s| (&s.substrates, &s.products, &s.ec)).collect();
    for step in steps {
        // Reactome states the two directions of a reaction as two steps.
        let has_opposite = known.contains(&(&step.products, &step.substrates, &step.ec));
        let reversible = step.reversible
            || step.kind == StepKind::Binding
            || has_opposite && !step.ec.is_empty();
        let (kind, controls) =
            (step.kind, &step.controls[..step.controls.len().min(MOST_CONTROLS)]);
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
        let place = *places.entry((key, kind, controls, reversible, own)).or_insert(arrows.len());
        match arrows.get_mut(place) {
            Some(arrow) => arrow.steps.push(step),
            None => arrows.push(Arrow { steps: vec![step], kind, sides, controls, reversible }),
        }
    }
    arrows
}
