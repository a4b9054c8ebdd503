//! The `weighted` measure: how its two parts are scored and joined, and what it says of two pathways.
//!
//! One part is a cosine of graphs, the other of genes. Genes only ever add, so a pathway of another
//! species loses nothing by sharing none.

use serde::{Deserialize, Serialize};

use super::measure::cosine;

/// The cosine of a query and a hit, with the hit's squared length taken a quarter of the way to the
/// query's. A small neighbour then gains less from being small, and a map that holds the whole query
/// loses less by being large.
#[inline]
pub(super) fn leaning_cosine(dot: u64, query: u64, hit: u64) -> f64 {
    cosine(2 * dot, query, query + 3 * hit)
}

/// No graph that shares less than this share of the query's squared length reaches a [`leaning_cosine`].
pub(super) fn least_share_for(score: f64) -> f64 {
    let square = score * score;
    (3.0 * square + (9.0 * square * square + 16.0 * square).sqrt()) / 8.0
}

/// Both parts as one score. Each takes its share of what the other leaves, the genes twice over.
pub(super) fn combined(graphs: f64, genes: f64) -> f64 {
    if genes == 0.0 { graphs } else { 1.0 - (1.0 - graphs) * (1.0 - genes).powi(2) }
}

/// How one pathway stands to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Relation {
    /// They are versions of one pathway.
    Same,
    /// Most of the first lies within the second.
    Within,
    /// Most of the second lies within the first.
    Contains,
    /// They share something, but neither holds most of the other.
    Overlaps,
}

impl Relation {
    /// From the share of each that the other holds.
    pub(super) fn of(shares: [f64; 2]) -> Self {
        /// Two versions of one pathway hold about as much of each other.
        const BALANCE: f64 = 0.7;
        let [first, second] = shares;
        if first.min(second) >= MOST.max(BALANCE * first.max(second)) {
            Self::Same
        } else {
            Self::unless_same(shares)
        }
    }

    /// The same for two that are known to differ.
    pub(super) fn unless_same([first, second]: [f64; 2]) -> Self {
        match first.max(second) >= MOST {
            true if first > second => Self::Within,
            true if second > first => Self::Contains,
            _ => Self::Overlaps,
        }
    }
}

/// The share of a pathway that counts as most of it.
const MOST: f64 = 0.5;

impl std::fmt::Display for Relation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Same => "same",
            Self::Within => "within",
            Self::Contains => "contains",
            Self::Overlaps => "overlaps",
        })
    }
}

/// What two weighted vectors have in common.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Common {
    pub dot: u64,
    /// How much of each one's squared length lies in features that the other has.
    pub held: [u64; 2],
}

impl Common {
    /// Adds a feature that both have, with its centrality in each.
    #[inline]
    pub fn add(&mut self, weight: u64, [a, b]: [u8; 2]) {
        let [a, b] = [a, b].map(u64::from);
        self.dot += weight * a * b;
        self.held = [self.held[0] + weight * a * a, self.held[1] + weight * b * b];
    }

    /// The share of each that the other holds, given their squared lengths.
    pub fn shares(self, lengths: [u64; 2]) -> [f64; 2] {
        [0, 1].map(|side| self.held[side] as f64 / lengths[side].max(1) as f64)
    }
}

/// For each of two pathways, the greater of its shares by two accounts.
pub(super) fn greater(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].max(b[0]), a[1].max(b[1])]
}
