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

/// A feature that more than one in so many columns have is counted faster as a bit than from a list.
const WIDESPREAD: usize = 8;

/// Weighted vectors, and for each feature the columns that have it.
struct Vectors {
    /// Each vector's features by number, each with its centrality. The widespread ones are left out.
    vectors: Vec<Vec<(u32, u8)>>,
    lengths: Vec<u64>,
    weights: Vec<u64>,
    holders: Vec<Vec<(u32, u8)>>,
    widespread: BitVectors,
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
        let mut vectors: Vec<Vec<(u32, u8)>> =
            features.into_iter().map(|own| own.into_iter().map(&mut number).collect()).collect();
        let weights = distinct.par_iter().with_min_len(1024).map(|&feature| weigh(feature));
        let weights = weights.collect::<Result<Vec<u64>>>()?;
        let square = |&(feature, n): &(u32, u8)| weights[feature as usize] * u64::from(n).pow(2);
        let lengths = vectors.iter().map(|vector| vector.iter().map(square).sum()).collect();

        // For each feature, how many vectors have it, and the least and the most that it adds to one.
        let mut uses = vec![(0, u64::MAX, 0); weights.len()];
        for item in vectors.iter().flatten() {
            let (count, least, most) = uses[item.0 as usize];
            uses[item.0 as usize] = (count + 1, least.min(square(item)), most.max(square(item)));
        }
        let as_bit = |&(count, least, most): &(usize, u64, u64)| {
            (count * WIDESPREAD > vectors.len().max(64) && least == most).then_some(most)
        };
        let bit_weights = Vec::from_iter(uses.iter().map(as_bit));
        let widespread = BitVectors::take(&mut vectors, &bit_weights);

        let mut holders = vec![Vec::new(); weights.len()];
        for (column, vector) in (0..).zip(&vectors[first_column..]) {
            vector.iter().for_each(|&(feature, n)| holders[feature as usize].push((column, n)));
        }
        Ok(Self { vectors, lengths, weights, holders, widespread, first_column })
    }

    /// For each column, its cosine with a row and the share of each that the other holds.
    fn row(&self, row: usize) -> impl Iterator<Item = (f64, [f64; 2])> {
        let start = |column| {
            let dot = self.widespread.dot(row, column);
            Common { dot, held: [dot; 2] }
        };
        let mut common = Vec::from_iter((self.first_column..self.vectors.len()).map(start));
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

/// Vectors as rows of bits. All the features in one word have one weight.
struct BitVectors {
    /// The weight of each word of a row.
    weights: Vec<u32>,
    words: Vec<u64>,
}

impl BitVectors {
    /// Takes from `vectors` the features that have a weight here.
    fn take(vectors: &mut [Vec<(u32, u8)>], weights: &[Option<u64>]) -> Self {
        let weighted = |(feature, weight): (usize, &Option<u64>)| {
            Some((u32::try_from((*weight)?).ok()?, feature))
        };
        let mut features = Vec::from_iter(weights.iter().enumerate().filter_map(weighted));
        features.sort_unstable();
        let (mut places, mut weights) = (vec![None; weights.len()], Vec::new());
        for word in features.chunk_by(|a, b| a.0 == b.0).flat_map(|alike| alike.chunks(64)) {
            for (bit, &(_, feature)) in word.iter().enumerate() {
                places[feature] = Some((weights.len(), 1 << bit));
            }
            weights.push(word[0].0);
        }
        let mut words = vec![0; vectors.len() * weights.len()];
        for (vector, row) in vectors.iter_mut().zip(words.chunks_mut(weights.len().max(1))) {
            vector.retain(|&(feature, _)| {
                places[feature as usize].map(|(word, bit)| row[word] |= bit).is_none()
            });
            vector.shrink_to_fit();
        }
        Self { weights, words }
    }

    fn dot(&self, a: usize, b: usize) -> u64 {
        let [a, b] = [a, b].map(|row| &self.words[row * self.weights.len()..]);
        let shared = a.iter().zip(b).map(|(a, b)| u64::from((a & b).count_ones()));
        self.weights.iter().zip(shared).map(|(&weight, shared)| u64::from(weight) * shared).sum()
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

#[cfg(test)]
mod tests {
    use proptest::collection::{btree_map, vec};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1), cases: 24, ..Default::default()
        })]

        #[test]
        fn bits_and_lists_give_the_plain_sums(
            maps in vec(btree_map(0..300u64, 1..3u8, 0..90), 2..80),
            first_column in 0..2usize,
        ) {
            // Most features are equally central wherever they are, as bits must be.
            let item = |(&feature, &n): (&u64, &u8)| (feature, if feature % 9 == 0 { n } else { 2 });
            let all: Vec<Vec<_>> = maps.iter().map(|map| map.iter().map(item).collect()).collect();
            let weight = |feature: u64| 1 + feature % 2;
            let common = |a: &[(u64, u8)], b: &[(u64, u8)]| {
                let mut common = Common::default();
                for &(feature, own) in a {
                    if let Ok(at) = b.binary_search_by_key(&feature, |item| item.0) {
                        common.add(weight(feature), [own, b[at].1]);
                    }
                }
                common
            };
            let vectors = Vectors::new(all.clone(), first_column, |f| Ok(weight(f))).unwrap();
            for (row, a) in all.iter().enumerate().take(5) {
                let plain = all[first_column..].iter().map(|b| {
                    let lengths = [a, b].map(|own| common(own, own).dot);
                    (cosine(common(a, b).dot, lengths[0], lengths[1]), common(a, b).shares(lengths))
                });
                prop_assert!(vectors.row(row).eq(plain));
            }
        }
    }
}
