//! Reactions as steps.

use std::collections::BTreeSet;
use std::sync::Arc;

use foldhash::HashMap;

use super::annotation::STEP_KINDS;
use super::dialect::{Dialect, is_numbered, unescape_id};
use super::model::{Element, Model, Reaction, Reference};
use super::names;
use super::species::{self, Located};
use crate::error::Warning;
use crate::formats::assemble::{UniqueIds, dedup, some_of};
use crate::model::{
    Direction, Effect, Entity, EntityKind, Participant, Regulator, Step, StepKind, Xref,
};

/// Its number in the Systems Biology Ontology.
const SPONTANEOUS_REACTION: u32 = 672;

/// What gene rules have in place of a gene, where a reaction needs none or its gene is not known.
const SPONTANEOUS_GENES: [&str; 2] = ["s0001", "spontaneous"];
const UNKNOWN_GENES: [&str; 2] = ["unknown", "none"];

pub struct Builder {
    dialect: Dialect,
    species: HashMap<String, Located>,
    genes: HashMap<String, Arc<Entity>>,
    ids: UniqueIds,
    undefined: BTreeSet<String>,
}

impl Builder {
    /// Takes the species and the genes out of `model`.
    pub fn new(model: &mut Model, dialect: Dialect) -> Self {
        Self {
            dialect,
            species: species::take_species(model, dialect),
            genes: std::mem::take(&mut model.genes).into_iter().map(species::gene).collect(),
            ids: UniqueIds::default(),
            undefined: BTreeSet::new(),
        }
    }

    pub fn step(&mut self, mut reaction: Reaction) -> Step {
        let mut step = Step {
            left: self.side(std::mem::take(&mut reaction.reactants)),
            right: self.side(std::mem::take(&mut reaction.products)),
            direction: direction(&reaction),
            kind: reaction.kind,
            ec: std::mem::take(&mut reaction.element.annotation.ec),
            ..Step::default()
        };
        step.reversible = step.direction == Direction::Both;
        // It is one of the file's reactions, whatever its kind, and nothing in it is currency.
        if step.kind != StepKind::Conversion
            && reaction.element.annotation.get("reactionType").is_some()
        {
            [step.left_primaries, step.right_primaries] = [&step.left, &step.right].map(|side| {
                side.iter().map(|participant| Arc::clone(&participant.entity)).collect()
            });
        }
        self.add_modifiers(&mut step, &reaction);
        self.add_genes(&mut step, &reaction);
        step.xrefs = std::mem::take(&mut reaction.element.annotation.xrefs);
        step.xrefs.retain(Xref::fits_reaction);
        if reaction.element.annotation.is_own() {
            self.restore(&mut step, &reaction.element);
        } else {
            self.identify(&mut step, &reaction.element);
        }
        dedup(&mut step.ec);
        dedup(&mut step.xrefs);
        step
    }

    /// The entities of some species.
    pub fn entities(&mut self, ids: &[String]) -> Vec<Arc<Entity>> {
        ids.iter().filter_map(|id| Some(self.located(id)?.entity)).collect()
    }

    pub fn undefined_species(&self) -> Option<Warning> {
        let ids = some_of(&Vec::from_iter(&self.undefined));
        let message = format!("species that are not defined are known only by id: {ids}");
        (!self.undefined.is_empty()).then(|| Warning::new(message))
    }

    /// Gives the step its id and its name, and what those two say of it.
    fn identify(&mut self, step: &mut Step, element: &Element) {
        let stable = step.xrefs.iter().find(|xref| xref.db == "reactome");
        let id = match stable {
            Some(stable) if self.dialect == Dialect::Reactome => stable.id.clone(),
            _ => unescape_id(&element.id),
        };
        step.xrefs.extend(self.dialect.reaction_xref(&id));
        let name = names::of_reaction(&element.name, self.dialect);
        if self.dialect == Dialect::Seed && is_numbered(&name, "R") {
            step.xrefs.extend(Xref::known("kegg", &name));
        }
        if step.ec.is_empty() {
            // BioCyc names a frame such as 2.7.1.1-RXN after its EC number.
            let frame = id.trim_start_matches("R_").trim_end_matches("-RXN");
            step.ec.extend(names::ec_numbers_in(frame).into_iter().filter(|ec| ec.is_complete()));
            step.ec.extend(names::ec_numbers_in(&name));
            step.ec
                .extend(step.catalysts.iter().flat_map(|c| names::ec_numbers_in(&c.entity.name)));
        }
        step.spontaneous |= element.sbo == Some(SPONTANEOUS_REACTION) || says_spontaneous(&name);
        step.id = self.ids.claim(if id.is_empty() { "reaction".to_owned() } else { id });
        if element.name != element.id {
            step.name = name;
        }
    }

    /// Puts back what our own writer kept in its annotation.
    fn restore(&mut self, step: &mut Step, element: &Element) {
        let own = &element.annotation;
        (step.id, step.name) = (own.get("id").unwrap_or("").to_owned(), element.name.clone());
        step.reversible = own.get("reversible").map_or(step.reversible, |stated| stated == "true");
        step.spontaneous = own.get("spontaneous") == Some("true");
        let kind = STEP_KINDS.iter().find(|(_, word, _)| own.get("kind") == Some(word));
        step.kind = kind.map_or(StepKind::Conversion, |&(kind, ..)| kind);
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
            reaction.element.annotation.all("modifier").filter_map(|fact| fact.split_once(' '));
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
        let mut ids: Vec<&str> =
            reaction.genes.iter().map(String::as_str).chain(genes_in(rule)).collect();
        dedup(&mut ids);
        step.catalysts.reserve_exact(ids.len());
        for id in ids {
            let bare = id.trim_start_matches("G_");
            let is_among =
                |words: &[&str]| words.iter().any(|word| bare.eq_ignore_ascii_case(word));
            step.spontaneous |= is_among(&SPONTANEOUS_GENES);
            if is_among(&SPONTANEOUS_GENES) || is_among(&UNKNOWN_GENES) {
                continue;
            }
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

/// Flux bounds say which ways a reaction can run, and count for more than its `reversible`. That
/// stands in for a missing lower bound, and decides where the bounds allow no flux at all.
fn direction(reaction: &Reaction) -> Direction {
    let [lower, upper] = reaction.bounds;
    let backward = lower.map_or(reaction.reversible, |lower| lower < 0.0);
    let forward = upper.is_none_or(|upper| upper > 0.0);
    match (forward, backward) {
        (true, true) => Direction::Both,
        (false, true) => Direction::RightToLeft,
        (false, false) if reaction.reversible => Direction::Both,
        (_, false) => Direction::LeftToRight,
    }
}

/// The genes of a rule such as `(b1 and b2) or b3`. A bar means "or", but in `fig|83333.1.peg.4`.
fn genes_in(rule: &str) -> impl Iterator<Item = &str> {
    let words = rule.split(|c: char| c.is_whitespace() || "()&,;".contains(c));
    let words = words.flat_map(|word| {
        let has_own_bar = ["fig|", "kb|", "gi|"].iter().any(|prefix| word.starts_with(prefix));
        word.split(move |c| c == '|' && !has_own_bar)
    });
    words.filter(|word| !["", "and", "or"].iter().any(|other| word.eq_ignore_ascii_case(other)))
}

fn says_spontaneous(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let says = |word: &str| {
        name.contains(word)
            && name.split_once(word).is_some_and(|(before, _)| {
                let before = before.trim_end_matches(['-', ' ']);
                !before.ends_with("non") && !before.ends_with("not")
            })
    };
    ["spontaneous", "non-enzymatic", "nonenzymatic", "non enzymatic"].into_iter().any(says)
}
