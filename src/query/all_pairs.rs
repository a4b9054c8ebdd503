//! Scores many pathways against many, through a small index of the columns that is built for the purpose.

use std::hash::Hash;

use foldhash::HashMap;
use rayon::prelude::*;

use super::likeness::{Common, combined, greater};
use super::measure::{Measure, cosine};
use super::subject::Subject;
use crate::canon::weight;
use crate::error::Result;
use crate::store::Snapshot;

/// Weighted vectors, and for each feature the columns that have it.
struct Vectors {
    /// Each vector's features by number, each with its centrality.
    vectors: Vec<Vec<(u32, u8)>>,
    lengths: Vec<u64>,
    weights: Vec<u64>,
    holders: Vec<Vec<(u32, u8)>>,
    first_column: usize,
}

impl Vectors {
    fn new<F: Copy + Eq + Hash + Sync>(
        features: Vec<Vec<(F, u8)>>,
        first_column: usize,
        weigh: impl Fn(F) -> Result<u64> + Sync,
    ) -> Result<Self> {
        let (mut numbers, mut distinct) = (HashMap::<F, u32>::default(), Vec::new());
        let mut number = |(feature, centrality): (F, u8)| {
            let new = || {
                distinct.push(feature);
                distinct.len() as u32 - 1
            };
            (*numbers.entry(feature).or_insert_with(new), centrality)
        };
        let vectors: Vec<Vec<(u32, u8)>> =
            features.into_iter().map(|own| own.into_iter().map(&mut number).collect()).collect();
        let weights = distinct.par_iter().with_min_len(1024).map(|&feature| weigh(feature));
        let weights = weights.collect::<Result<Vec<u64>>>()?;
        let mut holders = vec![Vec::new(); weights.len()];
        for (column, vector) in (0..).zip(&vectors[first_column..]) {
            vector.iter().for_each(|&(feature, n)| holders[feature as usize].push((column, n)));
        }
        let square = |&(feature, n): &(u32, u8)| weights[feature as usize] * u64::from(n).pow(2);
        let lengths = vectors.iter().map(|vector| vector.iter().map(square).sum()).collect();
        Ok(Self { vectors, lengths, weights, holders, first_column })
    }

    /// For each column, its cosine with a row and the share of each that the other holds.
    fn row(&self, row: usize) -> impl Iterator<Item = (f64, [f64; 2])> {
        let mut common = vec![Common::default(); self.vectors.len() - self.first_column];
        for &(feature, own) in &self.vectors[row] {
            let weight = self.weights[feature as usize];
            for &(column, theirs) in &self.holders[feature as usize] {
                common[column as usize].add(weight, [own, theirs]);
            }
        }
        let own = self.lengths[row];
        let columns = common.into_iter().zip(&self.lengths[self.first_column..]);
        columns.map(move |(common, &theirs)| {
            (cosine(common.dot, own, theirs), common.shares([own, theirs]))
        })
    }
}

/// Pathways ready to be scored by `cosine` or `weighted`. Neither of two is the query here, so the
/// score leans to neither, and is the same both ways.
pub(super) struct AllPairs {
    graphs: Vectors,
    genes: Option<Vectors>,
}

impl AllPairs {
    /// The columns are `subjects[first_column..]`.
    pub fn new(
        store: &Snapshot,
        subjects: &[Subject],
        first_column: usize,
        measure: Measure,
    ) -> Result<Self> {
        let is_weighted = measure == Measure::Weighted;
        let features = subjects.par_iter().map(|subject| {
            let graph = subject.graph(store)?;
            let used = if is_weighted { graph.features.len() } else { graph.terms.len() };
            Ok(graph.features[..used].iter().map(|&feature| (feature, 1)).collect())
        });
        let graphs = Vectors::new(features.collect::<Result<_>>()?, first_column, |feature| {
            if !is_weighted {
                return Ok(1);
            }
            Ok(weight(feature.kind(), store.bitmap(feature)?.len(), store.totals.graphs).into())
        })?;
        let genes =
            subjects.par_iter().filter(|_| is_weighted).map(|s| Ok(s.genes(store)?.0.clone()));
        let genes: Vec<Vec<_>> = genes.collect::<Result<_>>()?;
        let has_genes = genes.iter().any(|own| !own.is_empty());
        let weigh = |feature| {
            Ok(crate::canon::GeneFeature::weight(feature, store.gene_holders(feature)?.len()))
        };
        let genes = has_genes.then(|| Vectors::new(genes, first_column, weigh)).transpose()?;
        Ok(Self { graphs, genes })
    }

    /// For each column, its score with a row and the share of each that the other holds.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (f64, [f64; 2])> {
        let mut genes = self.genes.as_ref().map(|genes| genes.row(row));
        self.graphs.row(row).map(move |(score, shares)| {
            let (by_genes, gene_shares) =
                genes.as_mut().and_then(Iterator::next).unwrap_or_default();
            (combined(score, by_genes), greater(shares, gene_shares))
        })
    }
}
