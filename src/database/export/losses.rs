//! What a format cannot hold of the pathways that are written in it.

use std::collections::BTreeMap;

use crate::error::Warning;
use crate::formats::Format;
use crate::model::{Participant, Pathway, Step, StepKind};

/// What SBML holds only in our own annotation.
const INTERACTIONS: &str = "interactions";
const SYMBOLS: &str = "coefficients that are not numbers";

/// Counts what an export drops or simplifies.
pub struct Losses {
    format: Format,
    /// How often each thing was met. A step counts once in each pathway that has it.
    counts: BTreeMap<&'static str, usize>,
}

impl Losses {
    pub fn new(format: Format) -> Self {
        Self { format, counts: BTreeMap::new() }
    }

    /// Takes a pathway as it was stored.
    pub fn add_pathway(&mut self, pathway: &Pathway) {
        if self.format == Format::Json {
            return;
        }
        self.add("members that are in no step", pathway.members.len());
        if self.format == Format::Table {
            self.add("the rules of modules", usize::from(pathway.rule.is_some()));
            self.add("links to sub-pathways", pathway.sub_pathways.len());
            self.add("categories", pathway.categories.len());
        }
        for step in &pathway.steps {
            self.add_step(step);
        }
    }

    pub fn add_step(&mut self, step: &Step) {
        let sides = || step.left.iter().chain(&step.right);
        let is_interaction = usize::from(step.kind != StepKind::Conversion);
        match self.format {
            Format::Sbml => {
                let is_symbolic = |participant: &&Participant| {
                    participant.coefficient.as_ref().is_some_and(|n| n.parse::<f64>().is_err())
                };
                let complexes = step.entities().filter(|entity| !entity.parts.is_empty());
                self.add("sub-steps", step.sub_steps.len());
                self.add(
                    "the names and nesting of the parts of complexes and sets",
                    complexes.count(),
                );
                self.add(INTERACTIONS, is_interaction);
                self.add(SYMBOLS, sides().filter(is_symbolic).count());
            }
            Format::Table => {
                let is_modified = |p: &&Participant| !p.entity.modifications.is_empty();
                self.add("sub-steps", step.sub_steps.len());
                self.add("the kinds of interactions", is_interaction);
                self.add("the marks of spontaneous steps", usize::from(step.spontaneous));
                self.add("catalysts and regulators", step.catalysts.len() + step.regulators.len());
                self.add("coefficients", sides().filter(|p| p.coefficient.is_some()).count());
                self.add("compartments", sides().filter(|p| p.compartment.is_some()).count());
                self.add("modifications", sides().filter(is_modified).count());
            }
            _ => {}
        }
    }

    pub fn add(&mut self, what: &'static str, count: usize) {
        if count > 0 {
            *self.counts.entry(what).or_default() += count;
        }
    }

    /// One warning for all that is left out, and one for each thing that only pathdb reads back.
    pub fn into_warnings(mut self) -> Vec<Warning> {
        let mut messages = Vec::new();
        for (what, reading) in [(INTERACTIONS, "reactions"), (SYMBOLS, "1")] {
            if let Some(count) = self.counts.remove(what) {
                messages.push(format!("other tools will read {what} ({count}) as {reading}"));
            }
        }
        let lost: Vec<_> = self.counts.iter().map(|(what, n)| format!("{what} ({n})")).collect();
        if !lost.is_empty() {
            let format = if self.format == Format::Sbml { "SBML" } else { "a table" };
            messages.push(format!(
                "left out, since {format} cannot hold them: {}; JSON can",
                lost.join(", ")
            ));
        }
        messages.into_iter().map(Warning::new).collect()
    }
}
