//! The genes of a pathway: how central each is to it, and who acts on whom.
//!
//! These are kept apart from the graph, so that organisms with the same chemistry share a graph
//! whichever genes they have.

use std::sync::Arc;

use foldhash::HashMap;

use super::key::{Gene, hash64};
use super::node::Node;
use super::step::CanonicalStep;
use crate::model::StepKind;

/// One whole role. Roles are counted in whole numbers, so that sums do not depend on their order.
const ROLE: f64 = 1024.0;

/// A step with more pairs of genes than this says little of any one.
const MOST_LINKS: usize = 64;

/// A hash, and in its last two bits whether it stands for a gene, a link between two, or a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct GeneFeature(pub u64);

impl GeneFeature {
    const GENE: u64 = 0;
    const LINK: u64 = 1;
    const SYMBOL: u64 = 2;

    pub fn of(gene: &Gene) -> Self {
        Self(gene.id & !3 | Self::GENE)
    }

    /// It lies beside one of its genes in the index.
    fn link(a: Self, b: Self) -> Self {
        let (a, b) = (a.0.min(b.0), a.0.max(b.0));
        let hash = hash64([a, b].map(u64::to_be_bytes).as_flattened());
        Self(a >> 48 << 48 | hash >> 18 << 2 | Self::LINK)
    }

    fn kind(self) -> u64 {
        self.0 & 3
    }

    /// What it adds to a dot product for each unit of centrality, when `holders` pathways have it.
    ///
    /// The count is rounded to a power of two and the store's size plays no part, so that one more
    /// pathway seldom changes a weight, and with it other pathways' lengths.
    pub fn weight(self, holders: usize) -> u64 {
        const PATHWAYS: f64 = 4096.0;
        let rarity = (1.0 + PATHWAYS / holders.max(1).next_power_of_two() as f64).ln();
        let base = match self.kind() {
            Self::GENE => 16.0,
            Self::SYMBOL => 4.0,
            _ => 2.0,
        };
        ((base * rarity).round() as u64).max(1)
    }
}

/// Features in order, each with its centrality: 16 times its roles to the power 0.6, from 1 to 255.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct GeneVector(pub Vec<(GeneFeature, u8)>);

impl GeneVector {
    pub fn new(steps: impl Iterator<Item = GeneRoles>) -> Self {
        let mut roles: HashMap<GeneFeature, u64> = HashMap::default();
        for (feature, share) in steps.flat_map(|step| step.0) {
            *roles.entry(feature).or_default() += u64::from(share);
        }
        let centrality =
            |roles: u64| (16.0 * (roles as f64 / ROLE).powf(0.6)).round().max(1.0) as u8;
        let mut features: Vec<_> = roles.into_iter().map(|(f, n)| (f, centrality(n))).collect();
        features.sort_unstable();
        Self(features)
    }

    pub fn genes(&self) -> impl Iterator<Item = GeneFeature> {
        self.0
            .iter()
            .map(|&(feature, _)| feature)
            .filter(|feature| feature.kind() == GeneFeature::GENE)
    }
}

/// The share that each gene and link has in one step.
#[derive(Clone, Debug, Default)]
pub(crate) struct GeneRoles(Vec<(GeneFeature, u16)>);

impl GeneRoles {
    /// A gene's role in a step is whole if it stands alone, and 1/√n as one of n in a set or a complex.
    pub fn new(step: &CanonicalStep) -> Self {
        let [left, right] = [&step.left, &step.right].map(|side| shares(side.iter()));
        let actors = shares(step.actors().into_iter());
        let mut roles: Vec<_> = left.iter().chain(&right).chain(&actors).copied().collect();
        // Chemistry finds a metabolic step in any species. Only symbols find signalling there.
        if !left.is_empty() || !right.is_empty() {
            for node in step.left.iter().chain(&step.right).chain(step.actors()) {
                let share = (node.symbols.len() as f64).sqrt().recip();
                roles.extend(
                    node.symbols
                        .iter()
                        .map(|hash| (GeneFeature(hash & !3 | GeneFeature::SYMBOL), share)),
                );
            }
        }
        let mut link = |from: &[(GeneFeature, f64)], to: &[(GeneFeature, f64)]| {
            if from.len() * to.len() <= MOST_LINKS {
                for &(a, x) in from {
                    let others = to.iter().filter(|(b, _)| a != *b);
                    roles.extend(others.map(|&(b, y)| (GeneFeature::link(a, b), x * y)));
                }
            }
        };
        link(&actors, if left.is_empty() { &right } else { &left });
        if step.step.kind == StepKind::Conversion && step.step.left_primaries.is_empty() {
            // Proteins that enter a reaction together bind.
            for (at, node) in step.left.iter().enumerate().take(MOST_LINKS) {
                link(&shares([node].into_iter()), &shares(step.left[..at].iter()));
            }
        } else {
            link(&left, &right);
        }
        let whole = |(feature, share)| (feature, (share * ROLE) as u16);
        Self(keep_greatest(roles).into_iter().map(whole).collect())
    }
}

fn shares<'a>(nodes: impl Iterator<Item = &'a Arc<Node>>) -> Vec<(GeneFeature, f64)> {
    let mut shares = Vec::new();
    for node in nodes {
        let genes = || {
            node.or_leaves()
                .iter()
                .filter(|leaf| !leaf.is_generic_carrier())
                .filter_map(|leaf| leaf.gene.as_ref())
        };
        let share = (genes().count() as f64).sqrt().recip();
        shares.extend(genes().map(|gene| (GeneFeature::of(gene), share)));
    }
    keep_greatest(shares)
}

fn keep_greatest(mut shares: Vec<(GeneFeature, f64)>) -> Vec<(GeneFeature, f64)> {
    shares.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
    shares.dedup_by_key(|share| share.0);
    shares
}
