//! The measures of similarity, by their definitions.

use std::fmt;
use std::str::FromStr;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use crate::align::pathways::Method;
use crate::canon::{NodeId, Term};
use crate::error::{Error, Result};

/// How alike two pathways are, from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Measure {
    /// `Weighted` with ties broken by `Mcs`; `Chemistry` for a route with steps that the store lacks;
    /// or `Align` if nothing is close.
    #[default]
    Auto,
    /// Shared enzymes, conversions, compounds and proteins, the rare ones counting for more.
    Weighted,
    /// Shared terms, over the geometric mean of the two pathways' terms.
    Cosine,
    /// The terms of the largest connected piece in common, over the larger pathway's terms.
    Mcs,
    /// The score of a one-to-many alignment (CAMPways).
    Align,
    /// How much of the query lies within the other pathway (MIMO).
    Overlap,
    /// How alike the changes are that the steps make in their molecules, and in what order. Search only.
    Chemistry,
}

impl Measure {
    const ALL: [Self; 7] = [
        Self::Auto,
        Self::Weighted,
        Self::Cosine,
        Self::Mcs,
        Self::Align,
        Self::Overlap,
        Self::Chemistry,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Weighted => "weighted",
            Self::Cosine => "cosine",
            Self::Mcs => "mcs",
            Self::Align => "align",
            Self::Overlap => "overlap",
            Self::Chemistry => "chemistry",
        }
    }

    /// The measure whose scores `self` starts from.
    pub(crate) fn concrete(self) -> Self {
        if self == Self::Auto { Self::Weighted } else { self }
    }

    /// The measure that scores each pair of a matrix or a table.
    pub(super) fn pairwise(self) -> Result<Self> {
        if self == Self::Chemistry {
            return Err(Error::option(
                "chemistry ranks the hits of a search, and makes no matrix or table",
            )
            .with_hint("align compares two pathways by their structures too"));
        }
        Ok(self.concrete())
    }

    /// The aligner that gives its scores, unless the index does.
    pub(super) fn aligner(self) -> Option<Method> {
        match self {
            Self::Align => Some(Method::Campways),
            Self::Overlap => Some(Method::Mimo),
            _ => None,
        }
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Measure {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::ALL.into_iter().find(|measure| measure.name().eq_ignore_ascii_case(text)).ok_or_else(
            || {
                let names = Self::ALL.map(Self::name).join(", ");
                Error::option(format!("there is no measure \"{text}\"; choose from {names}"))
            },
        )
    }
}

/// The cosine of two vectors, from their dot product and their squared lengths.
///
/// One division of whole numbers, so that equal ratios give equal scores and tie as they should.
#[inline]
pub(super) fn cosine(dot: u64, a: u64, b: u64) -> f64 {
    if dot == 0 {
        return 0.0;
    }
    (dot as f64 * dot as f64 / (a as f64 * b as f64)).sqrt().min(1.0)
}

#[inline]
pub(super) fn mcs(component: u32, a: u32, b: u32) -> f64 {
    f64::from(component) / f64::from(a.max(b).max(1))
}

/// Finds the largest weakly connected component among subsets of one graph's terms.
pub(super) struct Components {
    /// Each term's two nodes, numbered from 0.
    ends: Vec<(u32, u32)>,
    /// A forest over the nodes: each one's parent and, at a root, its component's terms.
    forest: Vec<(u32, u32)>,
}

impl Components {
    pub fn new(terms: &[Term]) -> Self {
        let mut numbers: HashMap<NodeId, u32> = HashMap::default();
        let mut number = |node| {
            let next = numbers.len() as u32;
            *numbers.entry(node).or_insert(next)
        };
        let ends =
            terms.iter().map(|term| (number(term.substrate), number(term.product))).collect();
        Self { ends, forest: vec![(0, 0); numbers.len()] }
    }

    /// How many terms the largest component of `shared` has.
    pub fn largest(&mut self, shared: impl Iterator<Item = u32> + Clone) -> u32 {
        for term in shared.clone() {
            let (a, b) = self.ends[term as usize];
            self.forest[a as usize] = (a, 0);
            self.forest[b as usize] = (b, 0);
        }
        let mut largest = 0;
        for term in shared {
            let (a, b) = self.ends[term as usize];
            let (a, b) = (self.root(a), self.root(b));
            let joined = if a == b { 0 } else { self.forest[b].1 };
            self.forest[b].0 = a as u32;
            self.forest[a].1 += joined + 1;
            largest = largest.max(self.forest[a].1);
        }
        largest
    }

    /// For each term, a number for its component, and how many terms that has.
    pub fn of_each(mut self) -> Vec<(u32, u32)> {
        self.largest(0..self.ends.len() as u32);
        let terms = 0..self.ends.len();
        let component = |term: usize| {
            let root = self.root(self.ends[term].0);
            (root as u32, self.forest[root].1)
        };
        terms.map(component).collect()
    }

    fn root(&mut self, node: u32) -> usize {
        let mut node = node as usize;
        while self.forest[node].0 as usize != node {
            self.forest[node].0 = self.forest[self.forest[node].0 as usize].0;
            node = self.forest[node].0 as usize;
        }
        node
    }
}

/// The `mcs` score of two graphs, without the index.
pub(super) fn mcs_of(a: &crate::canon::Graph, b: &crate::canon::Graph) -> f64 {
    let shared =
        (0..a.terms.len()).filter(|&term| b.features.binary_search(&a.features[term]).is_ok());
    let shared: Vec<u32> = shared.map(|term| term as u32).collect();
    let largest = Components::new(&a.terms).largest(shared.iter().copied());
    mcs(largest, a.terms.len() as u32, b.terms.len() as u32)
}
