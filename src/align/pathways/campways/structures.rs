//! What structures add to homology: how alike two compounds are, and the changes of two reactions.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::graph::Graph;
use crate::align::pathways::reactions::{Group, Reactions};
use crate::align::pathways::{LEFT, RIGHT};
use crate::canon::Node;
use crate::chemistry::{Change, Environments, Fingerprint, Molecule};
use crate::model::Direction;

/// Changes that are less alike than this are of different kinds, and are no evidence.
const LEAST_LIKENESS: f64 = 0.5;

/// Each distinct structure of both pathways, read once; none unless both have some.
pub(super) struct Structures<'a>(HashMap<&'a str, (Fingerprint, Environments)>);

impl<'a> Structures<'a> {
    pub fn new(graphs: &[Graph<'a>; 2]) -> Self {
        let [left, right] = graphs.each_ref().map(|graph| {
            graph.compounds.iter().filter_map(|node| node.smiles.as_deref()).collect::<HashSet<_>>()
        });
        if left.is_empty() || right.is_empty() {
            return Self(HashMap::default());
        }
        let read = |text: &'a str| {
            let molecule = Molecule::parse(text).ok()?;
            Some((text, (Fingerprint::new(&molecule), Environments::new(molecule))))
        };
        let texts: Vec<&str> = left.union(&right).copied().collect();
        Self(texts.into_par_iter().with_min_len(64).filter_map(read).collect())
    }

    pub fn fingerprint(&self, node: &Node) -> Option<&Fingerprint> {
        Some(&self.0.get(node.smiles.as_deref()?)?.0)
    }

    pub fn changes(&self, sides: &[Reactions<'_>; 2]) -> Changes {
        let left = sides[LEFT].groups.iter().map(|group| self.changes_of(group)).collect();
        let mut changes = Changes { left, right: Vec::new(), postings: HashMap::default() };
        for (reaction, group) in sides[RIGHT].groups.iter().enumerate() {
            for change in self.changes_of(group) {
                for &(hash, weight) in change.features() {
                    changes.postings.entry(hash).or_default().push((changes.right.len(), weight));
                }
                changes.right.push((reaction, change.length()));
            }
        }
        changes
    }

    /// The change of each main pair, from what the reaction consumes to what it makes.
    fn changes_of(&self, group: &Group<'_>) -> Vec<Change> {
        let environments = |node: &Node| Some(&self.0.get(node.smiles.as_deref()?)?.1);
        let mut changes = Vec::new();
        for &(step, consumes_left) in &group.steps {
            let is_turned = consumes_left == (step.step.direction == Direction::RightToLeft);
            for pair in &step.pairs {
                let ends = environments(&pair.substrate).zip(environments(&pair.product));
                let Some(change) = ends.and_then(|(from, to)| Change::between(from, to)) else {
                    continue;
                };
                let change = if is_turned { change.reversed() } else { change };
                if !changes.contains(&change) {
                    changes.push(change);
                }
            }
        }
        changes
    }
}

/// The changes of the left reactions, and an index of those of the right ones.
pub(super) struct Changes {
    left: Vec<Vec<Change>>,
    /// The reaction and the length of each change on the right.
    right: Vec<(usize, u64)>,
    /// For each feature, the changes on the right that have it, and its weight there.
    postings: HashMap<u32, Vec<(usize, i16)>>,
}

impl Changes {
    /// The right reactions with a change like one of this left reaction's, and the best likeness as
    /// they are and turned round.
    pub fn alike(&self, left: usize) -> HashMap<usize, [f64; 2]> {
        let mut alike: HashMap<usize, [f64; 2]> = HashMap::default();
        for change in &self.left[left] {
            let mut products = vec![0i64; self.right.len()];
            for &(hash, weight) in change.features() {
                for &(other, other_weight) in self.postings.get(&hash).into_iter().flatten() {
                    products[other] += i64::from(weight) * i64::from(other_weight);
                }
            }
            let length = change.length() as f64;
            for (product, &(reaction, other_length)) in products.into_iter().zip(&self.right) {
                let cosine = product as f64 / (length * other_length as f64).sqrt();
                if cosine.abs() >= LEAST_LIKENESS {
                    let best = &mut alike.entry(reaction).or_default()[usize::from(cosine < 0.0)];
                    *best = best.max(cosine.abs());
                }
            }
        }
        alike
    }
}
