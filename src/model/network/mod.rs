//! Protein interaction networks, and what is known of their proteins, as plain data.
//!
//! Proteins are numbered in the order of their names, so the order of a file's lines never
//! changes an answer.

mod evidence;
mod names;

pub use evidence::{Annotations, MatchSets, Scores};
pub(crate) use evidence::{Member, ScoresBuilder};
pub(crate) use names::NameIndex;

use foldhash::HashMap;

use crate::error::Warning;

/// An undirected graph of proteins, without self-loops or repeated edges.
///
/// ```
/// use pathdb::network::Network;
///
/// let yeast = Network::new("yeast", [("CDC28", "CLN2"), ("CLN2", "CDC28"), ("CDC28", "CKS1")]);
/// assert_eq!(yeast.proteins(), ["CDC28", "CKS1", "CLN2"]);
/// assert_eq!(yeast.interactions().len(), 2);
/// ```
#[derive(Clone, Debug)]
pub struct Network {
    pub(crate) name: String,
    /// Sorted and distinct.
    pub(crate) proteins: Vec<String>,
    /// Sorted and distinct, the lower number first.
    pub(crate) edges: Vec<(u32, u32)>,
    pub(crate) warnings: Vec<Warning>,
}

impl Network {
    /// A network of these interactions. A protein paired with itself is kept, without an edge.
    pub fn new<S: AsRef<str>>(
        name: impl Into<String>,
        interactions: impl IntoIterator<Item = (S, S)>,
    ) -> Self {
        let mut builder = NetworkBuilder::default();
        for (a, b) in interactions {
            builder.interaction(a.as_ref(), b.as_ref());
        }
        builder.finish(name.into())
    }

    /// The same network under another name.
    #[must_use]
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.name = name.into();
        self
    }

    /// What results and the store call it. For a file, its name without the extensions.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names of its proteins, sorted.
    pub fn proteins(&self) -> &[String] {
        &self.proteins
    }

    /// Its interactions, each once, sorted.
    pub fn interactions(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        let name = |protein: u32| self.proteins[protein as usize].as_str();
        self.edges.iter().map(move |&(a, b)| (name(a), name(b)))
    }

    /// What was left out when it was read.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// Collects a [`Network`] one interaction at a time.
#[derive(Default)]
pub(crate) struct NetworkBuilder {
    names: Names,
    edges: Vec<(u32, u32)>,
}

impl NetworkBuilder {
    pub fn protein(&mut self, name: &str) {
        self.names.number(name);
    }

    pub fn interaction(&mut self, a: &str, b: &str) {
        let (a, b) = (self.names.number(a), self.names.number(b));
        if a != b {
            self.edges.push((a, b));
        }
    }

    pub fn finish(self, name: String) -> Network {
        let (proteins, rank) = self.names.into_sorted();
        let mut edges = self.edges;
        for edge in &mut edges {
            let (a, b) = (rank[edge.0 as usize], rank[edge.1 as usize]);
            *edge = (a.min(b), a.max(b));
        }
        edges.sort_unstable();
        edges.dedup();
        Network { name, proteins, edges, warnings: Vec::new() }
    }
}

/// Numbers names as they come, and in sorted order at the end.
#[derive(Default)]
struct Names(HashMap<String, u32>);

impl Names {
    fn number(&mut self, name: &str) -> u32 {
        if let Some(&number) = self.0.get(name) {
            return number;
        }
        let number = self.0.len() as u32;
        self.0.insert(name.to_owned(), number);
        number
    }

    /// The sorted names, and the place among them of each number given out.
    fn into_sorted(self) -> (Vec<String>, Vec<u32>) {
        let mut numbered: Vec<(String, u32)> = self.0.into_iter().collect();
        numbered.sort_unstable();
        let mut rank = vec![0; numbered.len()];
        for (place, (_, number)) in numbered.iter().enumerate() {
            rank[*number as usize] = place as u32;
        }
        (numbered.into_iter().map(|(name, _)| name).collect(), rank)
    }
}

/// Preprocessed scores and the clusters made from them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Clustering {
    /// The score of each scored pair, in sorted order.
    pub scores: Vec<f64>,
    /// For each protein, the lowest protein of its cluster.
    pub clusters: Vec<u32>,
}

/// Identifies all that a [`Clustering`] depends on.
pub(crate) type Fingerprint = [u8; 32];
