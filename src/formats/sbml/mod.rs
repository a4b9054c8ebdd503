//! SBML levels 1 to 3, with the groups and fbc packages, and the notes of COBRA models.
//!
//! The model is a pathway, and each of its groups or subsystems a sub-pathway.

mod annotation;
mod hierarchy;
mod parse;
mod species;
mod write;

use std::collections::BTreeSet;
use std::sync::Arc;

use foldhash::HashMap;

use self::hierarchy::Hierarchy;
use self::parse::{Element, Model, Reaction, Reference};
use self::species::Located;
use super::assemble::{StepLimits, UniqueIds, dedup, some_of};
use super::input::Text;
use super::xml::Xml;
use super::{Document, plain_text};
use crate::error::{Result, Warning};
use crate::model::{
    Direction, EcNumber, Effect, Entity, EntityKind, Participant, Regulator, Step, Xref,
};

pub(super) use self::write::write;

/// Whose conventions a model's ids and names follow.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    Reactome,
    /// Ids are BioCyc frame ids.
    BioCyc,
    /// Ids are BiGG's, after `M_` and `R_`.
    Bigg,
    /// Ids begin with `M_` and `R_`, but are the model's own.
    Cobra,
    Plain,
}

impl Dialect {
    fn of(model: &Model) -> Self {
        let most = |test: &dyn Fn(&Element) -> bool| {
            model.reactions.iter().filter(|reaction| test(&reaction.element)).count() * 2
                > model.reactions.len()
        };
        let has_species = |id: &str| model.species.iter().any(|species| species.element.id == id);
        let is_reactomes = |element: &Element, prefix| {
            element.id.starts_with(prefix) && reactome_id(element).is_some()
        };
        if most(&|reaction| reaction.annotation.is_own()) {
            Self::Plain
        } else if is_reactomes(&model.element, "pathway_")
            || most(&|reaction| is_reactomes(reaction, "reaction_"))
        {
            Self::Reactome
        } else if most(&|reaction| reaction.id.contains("RXN") && reaction.id.contains("__45__")) {
            Self::BioCyc
        } else if has_species("M_atp_c") && has_species("M_h2o_c") {
            Self::Bigg
        } else if most(&|reaction| reaction.id.starts_with("R_")) {
            Self::Cobra
        } else {
            Self::Plain
        }
    }
}

fn reactome_id(element: &Element) -> Option<&str> {
    let mut xrefs = element.annotation.xrefs.iter();
    xrefs.find(|xref| xref.db == "reactome").map(|xref| xref.id.as_str())
}

/// Undoes the escapes of Pathway Tools and cobrapy: `_2__45__PG` is `2-PG`.
fn unescape_id(id: &str) -> String {
    let starts_with_digit = id.as_bytes().get(1).is_some_and(u8::is_ascii_digit);
    let mut rest = id.strip_prefix('_').filter(|_| starts_with_digit).unwrap_or(id);
    let mut plain = String::with_capacity(id.len());
    while let Some(start) = rest.as_bytes().windows(2).position(|pair| pair == b"__") {
        let digits = rest[start + 2..].bytes().take_while(u8::is_ascii_digit).count();
        let (code, after) = rest[start + 2..].split_at(digits);
        let escaped = code
            .parse()
            .ok()
            .and_then(char::from_u32)
            .filter(|c| !c.is_control() && !c.is_ascii_alphanumeric());
        rest = match escaped.zip(after.strip_prefix("__")) {
            Some((character, after)) => {
                plain.push_str(&rest[..start]);
                plain.push(character);
                after
            }
            None => {
                plain.push_str(&rest[..=start]);
                &rest[start + 1..]
            }
        };
    }
    plain.push_str(rest);
    if plain.starts_with('|') { plain.replace('|', "") } else { plain }
}

pub(super) fn read(text: &mut Text<'_>) -> Result<Document> {
    let stem = text.origin.stem().to_owned();
    let mut xml = Xml::new(text);
    let mut model = Model::read(&mut xml)?;
    xml.finish()?;

    let dialect = Dialect::of(&model);
    let mut builder = Builder {
        dialect,
        species: species::take_species(&mut model, dialect),
        genes: std::mem::take(&mut model.genes).into_iter().map(species::gene).collect(),
        parameters: std::mem::take(&mut model.parameters),
        ids: UniqueIds::default(),
        undefined: BTreeSet::new(),
    };
    let hierarchy = Hierarchy::new(&model, dialect, &stem);
    let mut steps = Vec::with_capacity(model.reactions.len());
    for reaction in model.reactions {
        let line = reaction.element.line;
        steps.push(StepLimits::admit_alone(builder.step(reaction)).map_err(|e| e.at_line(line))?);
    }
    let mut document = hierarchy.into_document(&steps)?;
    if !builder.undefined.is_empty() {
        let ids = some_of(&Vec::from_iter(builder.undefined));
        document.warnings.push(Warning::new(format!(
            "species that are not defined are known only by id: {ids}"
        )));
    }
    if model.submodels > 0 {
        let message = "the reactions of its submodels (comp package) are skipped; flatten the model to load them";
        document.warnings.push(Warning::new(message));
    }
    Ok(document)
}

struct Builder {
    dialect: Dialect,
    species: HashMap<String, Located>,
    genes: HashMap<String, Arc<Entity>>,
    parameters: HashMap<String, f64>,
    ids: UniqueIds,
    undefined: BTreeSet<String>,
}

impl Builder {
    fn step(&mut self, mut reaction: Reaction) -> Step {
        let mut step = Step {
            left: self.side(std::mem::take(&mut reaction.reactants)),
            right: self.side(std::mem::take(&mut reaction.products)),
            direction: self.direction(&reaction),
            ec: std::mem::take(&mut reaction.element.annotation.ec),
            ..Step::default()
        };
        step.reversible = step.direction == Direction::Both;
        self.add_modifiers(&mut step, &reaction);
        self.add_genes(&mut step, &reaction);
        self.identify(&mut step, &mut reaction.element);
        dedup(&mut step.ec);
        dedup(&mut step.xrefs);
        step
    }

    fn identify(&mut self, step: &mut Step, element: &mut Element) {
        let stable =
            reactome_id(element).filter(|_| self.dialect == Dialect::Reactome).map(str::to_owned);
        step.xrefs = std::mem::take(&mut element.annotation.xrefs);
        step.xrefs.retain(Xref::fits_reaction);
        if element.annotation.is_own() {
            return self.restore(step, element);
        }
        let id = stable.unwrap_or_else(|| unescape_id(&element.id));
        if self.dialect == Dialect::BioCyc && id.contains("RXN") {
            let frame = id.strip_prefix("R_").unwrap_or(&id);
            step.xrefs.extend(Xref::known("biocyc", frame));
            // A frame such as 2.7.1.1-RXN is named after its EC number.
            let named = frame.strip_suffix("-RXN").filter(|_| step.ec.is_empty());
            step.ec.extend(named.and_then(EcNumber::parse).filter(|ec| ec.is_complete()));
        }
        step.id = self.ids.claim(if id.is_empty() { "reaction".to_owned() } else { id });
        if element.name != element.id {
            step.name = plain_text(&element.name);
        }
    }

    /// Puts back what our own writer kept in its annotation.
    fn restore(&mut self, step: &mut Step, element: &Element) {
        let own = &element.annotation;
        (step.id, step.name) = (own.get("id").unwrap_or("").to_owned(), element.name.clone());
        step.reversible = own.get("reversible").map_or(step.reversible, |stated| stated == "true");
        match own.get("direction") {
            Some("left_to_right") => step.direction = Direction::LeftToRight,
            Some("right_to_left") => {
                step.direction = Direction::RightToLeft;
                std::mem::swap(&mut step.left, &mut step.right);
            }
            _ => {}
        }
        [step.left_primaries, step.right_primaries] =
            ["leftPrimaries", "rightPrimaries"].map(|key| {
                let ids = own.get(key).unwrap_or("").split_whitespace();
                ids.filter_map(|id| Some(self.located(id)?.entity)).collect()
            });
    }

    /// Flux bounds can orient a reaction that is written the other way round.
    fn direction(&self, reaction: &Reaction) -> Direction {
        let value = |id: &String| self.parameters.get(id).copied();
        match reaction.bounds.as_ref().map(|bounds| bounds.each_ref().map(value)) {
            Some([Some(lower), Some(upper)]) if lower < 0.0 && upper <= 0.0 => {
                Direction::RightToLeft
            }
            _ if reaction.reversible => Direction::Both,
            _ => Direction::LeftToRight,
        }
    }

    fn side(&mut self, references: Vec<Reference>) -> Vec<Participant> {
        let mut side = Vec::with_capacity(references.len());
        for Reference { species, coefficient, .. } in references {
            side.extend(
                self.located(&species).map(|located| Participant { coefficient, ..located }),
            );
        }
        side
    }

    fn located(&mut self, id: &str) -> Located {
        if let Some(located) = self.species.get(id) {
            return located.clone();
        }
        self.undefined.insert(id.to_owned());
        let located = Some(Participant::new(species::catalogued(&unescape_id(id), self.dialect)));
        self.species.insert(id.to_owned(), located.clone());
        located
    }

    fn add_modifiers(&mut self, step: &mut Step, reaction: &Reaction) {
        let drawn =
            reaction.element.annotation.all("modification").filter_map(|fact| fact.split_once(' '));
        let drawn: HashMap<&str, &str> = drawn.map(|(kind, species)| (species, kind)).collect();
        for modifier in &reaction.modifiers {
            let Some(located) = self.located(&modifier.species) else { continue };
            let drawn = drawn.get(modifier.species.as_str()).copied().unwrap_or("");
            let effect = match (modifier.sbo, drawn.trim_start_matches("UNKNOWN_")) {
                (Some(13 | 460), _) => None,
                (Some(21 | 459 | 461 | 462 | 533..=535 | 636 | 637), _) => Some(Effect::Activates),
                (Some(20 | 206 | 207 | 536 | 537 | 597 | 638..=640), _) => Some(Effect::Inhibits),
                (_, "CATALYSIS") => None,
                (_, "INHIBITION") => Some(Effect::Inhibits),
                (_, "PHYSICAL_STIMULATION" | "TRIGGER") => Some(Effect::Activates),
                (None, "")
                    if matches!(located.entity.kind, EntityKind::Protein | EntityKind::Complex) =>
                {
                    None
                }
                _ => Some(Effect::Modulates),
            };
            match effect {
                None => step.catalysts.push(located),
                Some(effect) => {
                    let Participant { entity, compartment, .. } = located;
                    step.regulators.push(Regulator { entity, effect, compartment });
                }
            }
        }
    }

    /// The genes of the gene rule stand for the enzymes; how the rule joins them is not kept.
    fn add_genes(&mut self, step: &mut Step, reaction: &Reaction) {
        let has_better = !reaction.genes.is_empty() || !step.catalysts.is_empty();
        let rule = reaction.element.annotation.get("genes").filter(|_| !has_better).unwrap_or("");
        let is_gene =
            |word: &&str| !["", "and", "or"].iter().any(|other| word.eq_ignore_ascii_case(other));
        let in_notes =
            rule.split(|c: char| c.is_whitespace() || "()&|,;".contains(c)).filter(is_gene);
        let mut ids: Vec<&str> =
            reaction.genes.iter().map(String::as_str).chain(in_notes).collect();
        dedup(&mut ids);
        step.catalysts.reserve_exact(ids.len());
        for id in ids {
            if !self.genes.contains_key(id) {
                let name = unescape_id(id);
                self.genes.insert(
                    id.to_owned(),
                    Arc::new(Entity::new(EntityKind::Protein, &name, &name)),
                );
            }
            step.catalysts.push(Participant::new(Arc::clone(&self.genes[id])));
        }
    }
}
