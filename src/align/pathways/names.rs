//! Finds the compounds, species and steps that the user's options name.

use foldhash::{HashMap, HashSet};

use super::{AlignOptions, LEFT, RIGHT};
use crate::canon::{CanonicalPathway, Node};
use crate::error::Warning;

/// Everything that a user may call `node`.
pub(super) fn labels(node: &Node) -> impl Iterator<Item = String> {
    let entity = &node.entity;
    let plain = [&entity.id, &entity.name, &node.key].into_iter().chain(&entity.synonyms);
    // A bare number does not say which database it is from.
    let ids = entity.xrefs.iter().map(|xref| &xref.id).filter(|id| id.parse::<u64>().is_err());
    plain.chain(ids).cloned().chain(entity.xrefs.iter().map(ToString::to_string))
}

/// The form in which labels are compared.
pub(super) fn fold(label: &str) -> String {
    label.trim().to_lowercase()
}

/// The things of both pathways, by label.
#[derive(Default)]
pub(super) struct Directory([HashMap<String, Vec<usize>>; 2]);

impl Directory {
    pub fn add(&mut self, side: usize, index: usize, labels: impl IntoIterator<Item = String>) {
        for label in labels {
            let indices = self.0[side].entry(fold(&label)).or_default();
            if indices.last() != Some(&index) {
                indices.push(index);
            }
        }
    }

    /// The left and right things that two labels stand for, whichever label is for which side.
    pub fn pairs(&self, one: &str, other: &str) -> Vec<[usize; 2]> {
        let find = |side: usize, label| self.0[side].get(&fold(label)).map_or(&[][..], |v| v);
        let mut pairs = Vec::new();
        for (left, right) in [(one, other), (other, one)] {
            for &left in find(LEFT, left) {
                pairs.extend(find(RIGHT, right).iter().map(|&right| [left, right]));
            }
        }
        pairs
    }

    pub fn all_pairs(&self, named: &[(String, String)]) -> HashSet<[usize; 2]> {
        named.iter().flat_map(|(one, other)| self.pairs(one, other)).collect()
    }
}

/// A warning for each name in the options that neither pathway has.
pub(super) fn unknown(pathways: [&CanonicalPathway; 2], options: &AlignOptions) -> Vec<Warning> {
    let pairs = options.allowed.iter().chain(&options.forbidden);
    let mut named: Vec<&String> =
        pairs.flat_map(|(one, other)| [one, other]).chain(&options.currency).collect();
    if named.is_empty() && options.similarities.is_empty() {
        return Vec::new();
    }
    let mut known = HashSet::default();
    for step in pathways.iter().flat_map(|pathway| &pathway.steps) {
        let main = step.pairs.iter().flat_map(|pair| [&pair.substrate, &pair.product]);
        let others = [&step.left, &step.right, &step.catalysts, &step.regulators];
        let nodes = main.chain(others.into_iter().flatten());
        known.extend(nodes.flat_map(|node| labels(node)).map(|label| fold(&label)));
        known.insert(fold(&step.step.id));
    }
    let is_known = |label: &str| known.contains(&fold(label));
    named.sort_unstable();
    named.dedup();
    let mut warnings: Vec<Warning> = (named.iter().filter(|label| !is_known(label)))
        .map(|label| Warning::new(format!("neither pathway has anything called \"{label}\"")))
        .collect();
    // A table of similarities is expected to cover more than two pathways.
    let rows = &options.similarities;
    if !rows.is_empty() && !rows.iter().any(|(one, other, _)| is_known(one) && is_known(other)) {
        warnings
            .push(Warning::new("no similarity that was given is for compounds of these pathways"));
    }
    warnings
}
