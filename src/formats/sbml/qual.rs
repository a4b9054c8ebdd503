//! The transitions of logical models (the qual package), as signed steps.

use foldhash::HashSet;

use super::model::{Element, Model, Reaction, Reference};
use crate::error::Result;
use crate::formats::assemble::label;
use crate::formats::limits;
use crate::formats::xml::{Depth, Xml};
use crate::model::StepKind;

/// Pairs of an input and an output in all the transitions of one model.
const MOST_PAIRS: usize = 1_000_000;

/// Which species set the level of which others. The function that combines them is not kept.
#[derive(Default)]
pub struct Transition {
    pub element: Element,
    /// Each with what it does to the outputs: a conversion if it is used up, as in a Petri net.
    inputs: Vec<(String, StepKind)>,
    outputs: Vec<String>,
}

impl Transition {
    pub fn read_list(&mut self, xml: &mut Xml<'_, '_>, list: Depth) -> Result<()> {
        while xml.child(list)?.is_some() {
            let Some(species) = xml.attribute("qualitativeSpecies") else { continue };
            let kind = match (xml.attribute("transitionEffect"), xml.attribute("sign")) {
                (Some("consumption"), _) => StepKind::Conversion,
                (_, Some("positive")) => StepKind::Activation,
                (_, Some("negative")) => StepKind::Inhibition,
                _ => StepKind::Influence,
            };
            match xml.name() {
                "input" => self.inputs.push((species.to_owned(), kind)),
                "output" => self.outputs.push(species.to_owned()),
                _ => {}
            }
        }
        Ok(())
    }
}

/// Gives `model` a reaction for each input and output of each transition. Those of its qualitative
/// `species` that are in none are unconnected.
pub fn add_reactions(
    model: &mut Model,
    transitions: Vec<Transition>,
    mut species: Vec<String>,
) -> Result<()> {
    let (mut pairs, mut connected) = (0usize, HashSet::default());
    for Transition { element, inputs, outputs } in &transitions {
        pairs = pairs.saturating_add(inputs.len().saturating_mul(outputs.len()));
        if pairs > MOST_PAIRS {
            let cause = format!(
                "its transitions have over the limit of {MOST_PAIRS} pairs of an input and an output"
            );
            return Err(limits::exceeded(cause).at_line(element.line));
        }
        for (input, kind) in inputs {
            for output in outputs {
                connected.extend([input, output]);
                let [input, output] = [input, output].map(|id| label(id));
                let side = |id: &str| {
                    vec![Reference { species: id.to_owned(), coefficient: None, sbo: None }]
                };
                model.reactions.push(Reaction {
                    element: Element {
                        id: format!("{input}>{output}"),
                        name: label(&element.name).to_owned(),
                        line: element.line,
                        ..Element::default()
                    },
                    kind: *kind,
                    reactants: side(input),
                    products: side(output),
                    ..Reaction::default()
                });
            }
        }
    }
    species.retain(|id| !connected.contains(id));
    model.unconnected = species;
    Ok(())
}
