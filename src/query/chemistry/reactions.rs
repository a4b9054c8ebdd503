//! The stored reactions most like a typed one.

use serde::{Deserialize, Serialize};

use super::likeness::{Alike, AlikeSteps, changes_of};
use crate::canon::CanonicalStep;
use crate::error::{Error, Result, Warning};
use crate::model::EcNumber;
use crate::query::scope::{Filter, Scope, Summary};
use crate::query::typed;
use crate::store::{Entry, Snapshot, StepId};

/// How many of a reaction's pathways are listed.
const LISTED_PATHWAYS: usize = 5;

/// How to look for [similar reactions](crate::Database::similar_reactions).
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ReactionOptions {
    top: usize,
    filter: Filter,
}

impl Default for ReactionOptions {
    fn default() -> Self {
        Self { top: 10, filter: Filter::new() }
    }
}

impl ReactionOptions {
    /// The ten best reactions in the whole store.
    pub fn new() -> Self {
        Self::default()
    }

    /// The most reactions to return.
    #[must_use]
    pub fn top(self, top: usize) -> Self {
        Self { top, ..self }
    }

    /// The pathways whose reactions are considered.
    #[must_use]
    pub fn filter(self, filter: Filter) -> Self {
        Self { filter, ..self }
    }
}

/// The stored reactions most like a typed one.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SimilarReactions {
    /// The best first; ties in order of id.
    pub reactions: Vec<SimilarReaction>,
    /// What could not be resolved in the query.
    pub warnings: Vec<Warning>,
}

/// A stored reaction that makes a change like a typed one's.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SimilarReaction {
    /// Its id in its source.
    pub id: String,
    /// Its name; may be empty.
    pub name: String,
    /// Its EC numbers.
    pub enzymes: Vec<EcNumber>,
    /// The names of its main substrates.
    pub substrates: Vec<String>,
    /// The names of its main products.
    pub products: Vec<String>,
    /// How alike the two changes are, from 0 to 1.
    pub likeness: f64,
    /// Whether it makes the change when it runs backwards.
    pub reversed: bool,
    /// What it is ranked by: the likeness, less a tenth if it has no EC number.
    pub score: f64,
    /// The first five pathways that have it, in order of source and id.
    pub pathways: Vec<Summary>,
    /// How many have it in all.
    pub pathway_count: usize,
}

pub(crate) fn similar_reactions(
    store: &Snapshot,
    text: &str,
    options: &ReactionOptions,
) -> Result<SimilarReactions> {
    let scope = Scope::new(store, &options.filter)?;
    let subject = typed::resolve(store, text, Vec::new())?;
    let changes = match &subject.steps(store)?[..] {
        [step] => changes_of(step),
        steps => {
            return Err(Error::input(format!(
                "\"{text}\" is {} steps, and not one reaction",
                steps.len()
            ))
            .with_hint("write it like CCCO > CCC=O, or search for the pathways like a chain"));
        }
    };
    if changes.is_empty() {
        return Err(Error::input(format!(
            "\"{text}\" does not have two different structures to compare"
        ))
        .with_hint("give its compounds as SMILES, or load a table of structures"));
    }
    let mut alike = Vec::from_iter(AlikeSteps::find(store, &changes)?.steps);
    alike.sort_unstable_by(|a, b| b.1.likeness.total_cmp(&a.1.likeness));

    let mut reactions: Vec<SimilarReaction> = Vec::new();
    for (step, alike) in alike {
        if reactions.len() == options.top
            && reactions.last().is_none_or(|last| last.score > alike.likeness)
        {
            break;
        }
        let pathways = pathways_with(store, &scope, step)?;
        if !pathways.is_empty() {
            reactions.push(describe(store, step, alike, pathways)?);
            reactions.sort_by(|a, b| {
                b.score.total_cmp(&a.score).then_with(|| a.tie_breaker().cmp(&b.tie_breaker()))
            });
            reactions.truncate(options.top);
        }
    }
    Ok(SimilarReactions { reactions, warnings: subject.warnings })
}

impl SimilarReaction {
    fn tie_breaker(&self) -> impl Ord {
        let first = self.pathways.first().map(|pathway| (&pathway.source, &pathway.id));
        (&self.id, first, &self.substrates, &self.products, &self.enzymes)
    }
}

fn pathways_with(store: &Snapshot, scope: &Scope, step: StepId) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for body in store.bodies_with(step)? {
        let members = scope.members(store, store.graph_of(body)?.0, usize::MAX)?;
        entries.extend(members.iter().filter(|entry| entry.row.body == body).cloned());
    }
    entries.sort_unstable_by(|a, b| a.address().cmp(&b.address()));
    Ok(entries)
}

fn describe(
    store: &Snapshot,
    id: StepId,
    alike: Alike,
    pathways: Vec<Entry>,
) -> Result<SimilarReaction> {
    let canonical = store.canonical_step(id)?;
    let CanonicalStep { step, enzymes, .. } = &*canonical;
    let [substrates, products] = main_names(&canonical);
    let pathway_count = pathways.len();
    let listed = pathways.into_iter().take(LISTED_PATHWAYS).map(|entry| Summary::new(store, entry));
    Ok(SimilarReaction {
        id: step.id.clone(),
        name: step.name.clone(),
        enzymes: enzymes.clone(),
        substrates,
        products,
        likeness: alike.likeness,
        reversed: alike.is_reversed,
        score: alike.worth(&*store.step_terms(id)?),
        pathways: listed.collect::<Result<_>>()?,
        pathway_count,
    })
}

/// The names of a step's main substrates, and those of its main products.
pub(super) fn main_names(step: &CanonicalStep) -> [Vec<String>; 2] {
    let mut sides = [Vec::new(), Vec::new()];
    for pair in &step.pairs {
        for (names, node) in sides.iter_mut().zip([&pair.substrate, &pair.product]) {
            if !names.contains(&node.entity.name) {
                names.push(node.entity.name.clone());
            }
        }
    }
    sides
}
