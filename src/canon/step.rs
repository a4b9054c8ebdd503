//! A step as search and alignment see it: identities resolved, main pairs chosen.

use std::sync::Arc;

use super::node::{MainPair, Node};
use super::pairs::main_pairs;
use super::tables::{Tables, enzymes};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Direction, EcNumber, Step, StepKind};

/// A step with its entities resolved.
#[derive(Clone, Debug)]
pub(crate) struct CanonicalStep {
    pub step: Arc<Step>,
    /// The step's EC numbers after the lookup tables, sorted.
    pub enzymes: Vec<EcNumber>,
    /// Each pair once, in the step's direction; left to right if that is `Both`.
    pub pairs: Vec<MainPair>,
    /// One node for each of `step.left`, and likewise below.
    pub left: Vec<Arc<Node>>,
    pub right: Vec<Arc<Node>>,
    pub catalysts: Vec<Arc<Node>>,
    pub regulators: Vec<Arc<Node>>,
    /// One for each of `step.sub_steps`.
    pub sub_steps: Vec<Arc<CanonicalStep>>,
}

impl CanonicalStep {
    /// Resolves a step that has no sub-steps, given one node for each of [`Step::entities`].
    pub fn new(step: Arc<Step>, nodes: Vec<Arc<Node>>, tables: &dyn Tables) -> Result<Self> {
        let enzymes = enzymes(&step, tables)?;
        Self::with_enzymes(step, nodes, enzymes)
    }

    /// The same, given its EC numbers after the lookup tables.
    pub fn with_enzymes(
        step: Arc<Step>,
        nodes: Vec<Arc<Node>>,
        enzymes: Vec<EcNumber>,
    ) -> Result<Self> {
        /// The most terms of one step.
        const MOST_TERMS: usize = 1_000_000;
        let mut nodes = nodes.into_iter();
        let mut take = |count| nodes.by_ref().take(count).collect::<Vec<_>>();
        let (left, right, catalysts) =
            (take(step.left.len()), take(step.right.len()), take(step.catalysts.len()));
        let primaries = [take(step.left_primaries.len()), take(step.right_primaries.len())];
        let regulators = take(step.regulators.len());

        let too_large = |cause: &dyn std::fmt::Display| {
            Error::new(ErrorKind::TooLarge, format!("the reaction {} {cause}", step.id))
        };
        // An interaction has no cofactors to set aside: its two sides are its ends.
        let ends = match step.kind {
            StepKind::Conversion => [&primaries[0][..], &primaries[1]],
            _ => [&left[..], &right],
        };
        let mut pairs = main_pairs([&left, &right], ends).map_err(|e| too_large(&e))?;
        if step.direction == Direction::RightToLeft {
            pairs
                .iter_mut()
                .for_each(|pair| std::mem::swap(&mut pair.substrate, &mut pair.product));
        }
        if pairs.len().saturating_mul(enzymes.len()) > MOST_TERMS {
            return Err(too_large(&format_args!("has more than {MOST_TERMS} terms")));
        }
        Ok(Self { step, enzymes, pairs, left, right, catalysts, regulators, sub_steps: Vec::new() })
    }

    /// The ends of its main pairs, with repeats; if it has only one side, all of that.
    pub fn main_nodes(&self) -> impl Iterator<Item = &Arc<Node>> {
        let paired = self.pairs.iter().flat_map(|pair| [&pair.substrate, &pair.product]);
        let is_one_sided = self.pairs.is_empty() && (self.left.is_empty() || self.right.is_empty());
        paired.chain(self.left.iter().chain(&self.right).filter(move |_| is_one_sided))
    }

    /// Its catalysts and regulators, and those of its sub-steps.
    pub fn actors(&self) -> Vec<&Arc<Node>> {
        let inner = self.sub_steps.iter().flat_map(|part| part.actors());
        self.catalysts.iter().chain(&self.regulators).chain(inner).collect()
    }

    /// Its terms: each main pair with each EC number, and both ways if the step runs both ways.
    pub fn terms(&self) -> impl Iterator<Item = (&Arc<Node>, Option<EcNumber>, &Arc<Node>)> {
        let enzymes = || {
            self.enzymes.iter().copied().map(Some).chain(self.enzymes.is_empty().then_some(None))
        };
        self.directed_pairs().flat_map(move |(a, b)| enzymes().map(move |enzyme| (a, enzyme, b)))
    }

    /// Its main pairs, and each the other way too if the step runs both ways.
    pub fn directed_pairs(&self) -> impl Iterator<Item = (&Arc<Node>, &Arc<Node>)> {
        let forward = self.pairs.iter().map(|pair| (&pair.substrate, &pair.product));
        let is_two_way = self.step.direction == Direction::Both;
        forward.clone().chain(forward.filter(move |_| is_two_way).map(|(a, b)| (b, a)))
    }
}

/// A pathway, or several merged, with its steps resolved.
#[derive(Clone, Debug, Default)]
pub(crate) struct CanonicalPathway {
    pub source: String,
    pub id: String,
    pub name: String,
    /// Steps may share an id: a KEGG reaction repeats with other sides, and pathways of a merged
    /// source run one reaction in different ways.
    pub steps: Vec<Arc<CanonicalStep>>,
}
