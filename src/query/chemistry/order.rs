//! Which step of a pathway should stand for each step of the query, given that order counts too?

use std::sync::Arc;

use crate::canon::{NodeId, StepTerms};
use crate::query::hits::Shared;

/// What a step counts for when it does not follow on from the step before it, as the query's does.
const OUT_OF_ORDER: f64 = 0.8;

/// A step of a pathway that could stand for one of the query's.
#[derive(Clone)]
pub(super) struct Counterpart {
    /// Its place in the pathway.
    pub place: usize,
    pub step: Arc<StepTerms>,
    pub shared: Shared,
    pub likeness: Option<f64>,
    pub is_reversed: bool,
    /// What it counts for, up to 1.
    pub worth: f64,
}

impl Counterpart {
    /// What it makes if `makes`, else what it consumes, the way round that it matches.
    fn compounds(&self, makes: bool) -> impl Iterator<Item = NodeId> + '_ {
        let terms = self.step.terms.iter();
        terms.map(
            move |(_, term)| if makes == self.is_reversed { term.substrate } else { term.product },
        )
    }

    fn feeds(&self, next: &Self) -> bool {
        self.place != next.place
            && self.compounds(true).any(|made| next.compounds(false).any(|used| used == made))
    }
}

/// For each step, the nearest earlier one that makes a substrate of it. A chain's steps get the step before.
pub(super) fn predecessors(steps: &[Arc<StepTerms>]) -> Vec<Option<usize>> {
    let feeds = |from: &StepTerms, to: &StepTerms| {
        from.terms.iter().any(|(_, a)| to.terms.iter().any(|(_, b)| a.product == b.substrate))
    };
    (0..steps.len())
        .map(|to| steps[..to].iter().rposition(|from| feeds(from, &steps[to])))
        .collect()
}

/// The choice of a counterpart for each step that is worth the most, and its mean worth.
///
/// Predecessors make a forest whose parents come before their children, so one pass from the last step
/// to the first finds the best that each subtree can add, and one pass back reads off the choices.
pub(super) fn best_choice<'a>(
    counterparts: &'a [Vec<Counterpart>],
    predecessors: &[Option<usize>],
) -> (f64, Vec<Option<&'a Counterpart>>) {
    // For each step, what its descendants add with each of its counterparts, and last with none.
    let mut below: Vec<Vec<f64>> =
        counterparts.iter().map(|own| vec![0.0; own.len() + 1]).collect();
    // The best counterpart of a step, and what it gives with its descendants, after a predecessor's.
    let choose = |step: usize, before: Option<&Counterpart>, below: &[Vec<f64>]| {
        let own = &counterparts[step];
        let mut best = (None, below[step][own.len()]);
        for (counterpart, below) in own.iter().zip(&below[step]) {
            let follows = predecessors[step].is_none()
                || before.is_some_and(|before| before.feeds(counterpart));
            let total = below + counterpart.worth * if follows { 1.0 } else { OUT_OF_ORDER };
            if total > best.1 {
                best = (Some(counterpart), total);
            }
        }
        best
    };
    for step in (0..counterparts.len()).rev() {
        let Some(parent) = predecessors[step] else { continue };
        for option in 0..below[parent].len() {
            below[parent][option] += choose(step, counterparts[parent].get(option), &below).1;
        }
    }
    let (mut total, mut chosen) = (0.0, Vec::new());
    for (step, &parent) in predecessors.iter().enumerate() {
        let (counterpart, worth) = choose(step, parent.and_then(|parent| chosen[parent]), &below);
        chosen.push(counterpart);
        if parent.is_none() {
            total += worth;
        }
    }
    (total / counterparts.len().max(1) as f64, chosen)
}
