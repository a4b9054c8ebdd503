//! A pathway as pictures see it: main compounds, and the steps between them.

use foldhash::{HashMap, HashSet};

use super::first_of;
use super::geometry::{Point, point};
use super::graph::{Graph, Kind};
use super::text::{Font, Label};
use crate::align::pathways::{Compound as SideCompound, Side};
use crate::model::{EcNumber, Effect, StepKind};

/// The widest that a compound's or a step's label may be.
pub(super) const LABEL_WIDTH: f64 = 184.0;

#[derive(Debug, Default)]
pub(crate) struct Diagram {
    /// `source:id`, or the id alone.
    pub address: String,
    pub name: String,
    pub organism: Option<String>,
    pub compounds: Vec<Compound>,
    pub steps: Vec<Step>,
    /// The names of what is in no step.
    pub members: Vec<String>,
    /// Of the compounds, by key and by name.
    places: HashMap<String, usize>,
    named: HashMap<String, usize>,
}

#[derive(Debug)]
pub(crate) struct Compound {
    pub key: String,
    pub name: String,
    /// Whether it is known to be water, ATP or the like.
    pub is_currency: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Step {
    pub id: String,
    pub name: String,
    pub ec: Vec<EcNumber>,
    pub catalysts: Vec<String>,
    pub equation: String,
    /// Places in [`Diagram::compounds`], like `products`.
    pub substrates: Vec<usize>,
    pub products: Vec<usize>,
    pub reversible: bool,
    pub kind: StepKind,
    /// The compounds that act on it, each with its effect; a catalyst has none.
    pub controls: Vec<(usize, Option<Effect>)>,
}

impl Diagram {
    pub fn new(source: &str, id: &str, name: &str) -> Self {
        let address = if source.is_empty() { id.to_owned() } else { format!("{source}:{id}") };
        Self { name: first_of([name, &address]).to_owned(), address, ..Self::default() }
    }

    /// The places of compounds given by key and name, each once. New ones are added.
    pub fn admit<'a>(
        &mut self,
        side: impl Iterator<Item = (&'a String, &'a String)>,
    ) -> Vec<usize> {
        let mut seen = HashSet::default();
        let place = |(key, name): (&String, &String)| {
            *self.places.entry(key.clone()).or_insert_with(|| {
                let name = first_of([name, key]).to_owned();
                self.named.entry(name.clone()).or_insert(self.compounds.len());
                self.compounds.push(Compound { key: key.clone(), name, is_currency: false });
                self.compounds.len() - 1
            })
        };
        side.map(place).filter(|&place| seen.insert(place)).collect()
    }

    /// The place of a compound that is known only by name. A new one is added.
    fn admit_name(&mut self, name: &String) -> usize {
        self.named.get(name).copied().unwrap_or_else(|| self.admit([(name, name)].into_iter())[0])
    }

    /// Gives a step its two sides by name.
    pub fn set_ends(&mut self, step: usize, substrates: &[String], products: &[String]) {
        let [substrates, products] = [substrates, products].map(|names| {
            let mut places: Vec<usize> = names.iter().map(|name| self.admit_name(name)).collect();
            places.sort_unstable();
            places.dedup();
            places
        });
        (self.steps[step].substrates, self.steps[step].products) = (substrates, products);
    }

    /// Whether a step is an influence or an interaction, or is catalysed by what another step makes.
    pub fn is_signalling(&self) -> bool {
        let products: HashSet<usize> =
            self.steps.iter().flat_map(|step| &step.products).copied().collect();
        let is_made =
            |name: &String| self.named.get(name).is_some_and(|place| products.contains(place));
        self.steps
            .iter()
            .any(|step| step.kind != StepKind::Conversion || step.catalysts.iter().any(is_made))
    }

    /// Joins a step to its regulators, and to those of its catalysts that are compounds already, so
    /// that a cascade runs on through them. What is at an end of the step is not joined again.
    pub fn add_controls<'a>(
        &mut self,
        step: usize,
        regulators: impl Iterator<Item = (&'a String, Effect)>,
    ) {
        let catalysts = self.steps[step].catalysts.iter().filter_map(|name| self.named.get(name));
        let mut controls: Vec<_> = catalysts.map(|&place| (place, None)).collect();
        controls.extend(regulators.map(|(name, effect)| (self.admit_name(name), Some(effect))));
        let step = &mut self.steps[step];
        let mut seen: HashSet<usize> =
            step.substrates.iter().chain(&step.products).copied().collect();
        controls.retain(|&(place, _)| seen.insert(place));
        step.controls = controls;
    }

    pub(super) fn of_side(side: &Side) -> Self {
        let mut diagram = Self::new(&side.source, &side.id, &side.name);
        for reaction in &side.reactions {
            let mut admit = |side: &[SideCompound]| {
                let places = diagram.admit(side.iter().map(|c| (&c.key, &c.name)));
                for compound in side.iter().filter(|compound| compound.currency) {
                    diagram.compounds[diagram.places[&compound.key]].is_currency = true;
                }
                places
            };
            let (substrates, products) = (admit(&reaction.substrates), admit(&reaction.products));
            let arrow = if reaction.reversible { '⇌' } else { '→' };
            let [from, to] = [&substrates, &products].map(|side| diagram.names(side));
            let has_compounds = !(from.is_empty() && to.is_empty());
            diagram.steps.push(Step {
                id: reaction.id.clone(),
                name: reaction.name.clone(),
                ec: reaction.enzymes.clone(),
                catalysts: Vec::new(),
                equation: if has_compounds {
                    format!("{from} {arrow} {to}")
                } else {
                    String::new()
                },
                substrates,
                products,
                reversible: reaction.reversible,
                ..Step::default()
            });
        }
        diagram
    }

    /// Its address, unless that is all the name that it has.
    pub(super) fn distinct_address(&self) -> &str {
        if self.address == self.name { "" } else { &self.address }
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.places.contains_key(key)
    }

    /// `pyruvate + NADH`.
    pub(super) fn names(&self, compounds: &[usize]) -> String {
        compounds.iter().map(|&at| &*self.compounds[at].name).collect::<Vec<_>>().join(" + ")
    }

    /// Adds a node for each compound, step and member, and returns those of the steps.
    pub(super) fn add_to(&self, graph: &mut Graph) -> Vec<usize> {
        let compound = |compound: &Compound| {
            graph.node(Kind::Compound, &compound.name, [("key", compound.key.as_str().into())])
        };
        let compounds: Vec<usize> = self.compounds.iter().map(compound).collect();
        let add = |step: &Step| {
            let facts = [
                ("step", step.id.as_str().into()),
                ("step_name", step.name.as_str().into()),
                ("ec", step.numbers(usize::MAX).into()),
                ("equation", step.equation.as_str().into()),
            ];
            let effect = match step.kind {
                StepKind::Conversion => "",
                StepKind::Activation => "activates",
                StepKind::Inhibition => "inhibits",
                StepKind::Influence => "modulates",
                StepKind::Binding => "binds",
                StepKind::Template => "yields",
            };
            let label = first_of([&step.numbers(2), step.enzyme(), effect, &step.id]).to_owned();
            let node = graph.node(Kind::Step, &label, facts);
            let reversible = || [("reversible", step.reversible.into())];
            for &substrate in &step.substrates {
                graph.edge(Kind::Substrate, compounds[substrate], node, reversible());
            }
            for &product in &step.products {
                let facts = reversible().into_iter().chain([("effect", effect.into())]);
                graph.edge(Kind::Product, node, compounds[product], facts);
            }
            for &(control, effect) in &step.controls {
                let effect = match effect {
                    None => "catalyses",
                    Some(Effect::Activates) => "activates",
                    Some(Effect::Inhibits) => "inhibits",
                    Some(Effect::Modulates) => "modulates",
                };
                graph.edge(Kind::Control, compounds[control], node, [("effect", effect.into())]);
            }
            node
        };
        let steps = self.steps.iter().map(add).collect();
        for name in self.other_members() {
            graph.node(Kind::Member, name, []);
        }
        steps
    }

    /// The members that are not also compounds of its steps, each once.
    pub(super) fn other_members(&self) -> Vec<&str> {
        let mut names: Vec<&str> = self.members.iter().map(String::as_str).collect();
        names.retain(|name| !self.named.contains_key(*name));
        names.sort_unstable();
        names.dedup();
        names
    }
}

impl Step {
    /// Its first `most` EC numbers.
    pub(super) fn numbers(&self, most: usize) -> String {
        list_numbers(&self.ec, most)
    }

    /// What to call it besides its EC numbers: its name, unless that only repeats its equation.
    pub(super) fn enzyme(&self) -> &str {
        let is_equation = ["=>", "->", "→", " = "].iter().any(|arrow| self.name.contains(arrow));
        let name = if is_equation || self.name == self.id { "" } else { &self.name };
        first_of([name, self.catalysts.first().map_or("", String::as_str)])
    }

    /// What shows when the pointer rests on it.
    pub(super) fn tip(&self) -> String {
        super::dotted([&self.id, &self.name, &self.numbers(8), &self.equation])
    }
}

fn list_numbers(numbers: &[EcNumber], most: usize) -> String {
    let listed: Vec<String> = numbers.iter().take(most).map(EcNumber::to_string).collect();
    match numbers.len() - listed.len() {
        0 => listed.join(", "),
        more => format!("{} +{more}", listed.join(", ")),
    }
}

/// The label of steps that are drawn as one: their EC numbers, and a name if there is room or need.
pub(super) fn step_label(steps: &[&Step], is_roomy: bool, font: Font) -> Label {
    let mut numbers: Vec<EcNumber> = steps.iter().flat_map(|step| &step.ec).copied().collect();
    numbers.sort_unstable();
    numbers.dedup();
    let enzyme = steps.iter().map(|step| step.enzyme()).find(|name| !name.is_empty());
    let name = match (enzyme, numbers.is_empty()) {
        (_, true) => first_of([enzyme.unwrap_or_default(), &steps[0].name, &steps[0].id]),
        (Some(enzyme), false) if is_roomy => enzyme,
        _ => "",
    };
    let width = if is_roomy { LABEL_WIDTH } else { 0.75 * LABEL_WIDTH };
    let numbers = list_numbers(&numbers, if is_roomy { 2 } else { 1 });
    Label::default().with(name, font, width, 2).with(&numbers, font, LABEL_WIDTH, 1)
}

pub(super) fn compound_label(name: &str) -> Label {
    Label::default().with(name, Font::NAME, LABEL_WIDTH, 3)
}

/// The size of the box around a compound's label.
pub(super) fn compound_size(label: &Label) -> Point {
    label.size() + point(18.0, 9.0)
}

/// The size of the box around a step's label.
pub(super) fn step_size(label: &Label) -> Point {
    label.size() + point(10.0, 4.0)
}
