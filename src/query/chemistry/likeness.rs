//! Which stored steps make a change like a given one? The index's postings give every cosine at once.

use std::sync::Arc;

use foldhash::HashMap;

use crate::canon::{CanonicalStep, Node, StepTerms};
use crate::chemistry::{Change, Environments};
use crate::error::Result;
use crate::model::Direction;
use crate::query::measure::cosine;
use crate::store::{GraphId, Snapshot, StepId};

/// Changes with a lower cosine are of different kinds.
const LEAST_COSINE: f64 = 0.4;
/// What remains of the likeness of a step that would have to run backwards. Many can, and many
/// sources do not say which way a step runs.
const BACKWARDS: f64 = 0.9;
/// What a step without an EC number counts for: the question is which enzyme would do the work.
const WITHOUT_ENZYME: f64 = 0.9;

/// How a stored step resembles a query's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Alike {
    pub likeness: f64,
    pub is_reversed: bool,
}

impl Alike {
    /// What it counts for in a ranking, which is never more than its likeness.
    pub fn worth(self, step: &StepTerms) -> f64 {
        let has_enzyme = step.terms.iter().any(|(_, term)| term.enzyme != 0);
        if has_enzyme { self.likeness } else { self.likeness * WITHOUT_ENZYME }
    }
}

/// A step that makes some change, and the graphs that have the step.
pub(super) struct Maker {
    pub step: StepId,
    pub graphs: Vec<GraphId>,
}

/// The stored steps like one step of a query.
#[derive(Default)]
pub(super) struct AlikeSteps {
    pub steps: HashMap<StepId, Alike>,
    /// The greatest likeness in each graph that has one of them.
    pub graphs: HashMap<u32, f64>,
    /// How many postings were read, and their entries.
    pub work: (usize, u64),
}

/// What the main pairs of a step change, each way that it runs.
pub(super) fn changes_of(step: &CanonicalStep) -> Vec<Change> {
    let environments = |node: &Node| Environments::of(node.smiles.as_deref()?);
    let mut changes = Vec::new();
    for pair in &step.pairs {
        let ends = environments(&pair.substrate).zip(environments(&pair.product));
        let Some(change) = ends.and_then(|(from, to)| Change::between(&from, &to)) else {
            continue;
        };
        if step.step.direction == Direction::Both {
            changes.push(change.reversed());
        }
        changes.push(change);
    }
    changes
}

impl AlikeSteps {
    pub fn find(store: &Snapshot, changes: &[Change]) -> Result<Self> {
        let mut found = Self::default();
        for change in changes {
            // For each stored change, its dot product with this one, and its squared length.
            let mut sums = vec![(0i64, 0u64); store.totals.change_ids as usize];
            for &(feature, weight) in change.features() {
                let posting = store.change_posting(feature)?;
                found.work = (found.work.0 + 1, found.work.1 + posting.len() as u64);
                for &(other, other_weight, length) in posting.iter() {
                    if let Some(sum) = sums.get_mut(other as usize) {
                        *sum = (sum.0 + i64::from(weight) * i64::from(other_weight), length);
                    }
                }
            }
            let length = change.length();
            for (other, (product, other_length)) in (0..).zip(sums) {
                let cosine = cosine(product.unsigned_abs(), length, other_length);
                if cosine >= LEAST_COSINE {
                    let is_reversed = product < 0;
                    let likeness = if is_reversed { cosine * BACKWARDS } else { cosine };
                    found.add(&makers(store, other)?, Alike { likeness, is_reversed });
                }
            }
        }
        Ok(found)
    }

    fn add(&mut self, makers: &[Maker], alike: Alike) {
        for maker in makers {
            let best = self.steps.entry(maker.step).or_insert(alike);
            if (alike.likeness, best.is_reversed) > (best.likeness, alike.is_reversed) {
                *best = alike;
            }
            for graph in &maker.graphs {
                let best = self.graphs.entry(graph.0).or_default();
                *best = best.max(alike.likeness);
            }
        }
    }
}

fn makers(store: &Snapshot, change: u32) -> Result<Arc<Vec<Maker>>> {
    store.memo(&format!("makers of {change}"), || {
        let (mut makers, mut size) = (Vec::new(), 64);
        for step in store.steps_making(change)? {
            let graphs = store.bodies_with(step)?.into_iter().map(|body| store.graph_of(body));
            let graphs: Vec<GraphId> = graphs.collect::<Result<_>>()?;
            size += 48 + 4 * graphs.len();
            makers.push(Maker { step, graphs });
        }
        Ok((makers, size))
    })
}
