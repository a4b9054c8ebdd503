//! Sparse scores between proteins of different networks, and which networks a score table joins.

use std::ops::Range;

use super::proteome::{Protein, Proteome, Rows};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::model::network::Scores;

/// Two proteins and their score.
pub(super) type ScoredPair = (Protein, Protein, f64);

/// A symmetric sparse matrix of positive scores.
#[derive(Clone, Debug)]
pub(super) struct Similarity(Rows<(Protein, f64)>);

impl Similarity {
    /// A pair given more than once, either way round, keeps its highest score.
    pub fn new(proteins: usize, mut pairs: Vec<ScoredPair>) -> Self {
        for (a, b, _) in &mut pairs {
            (*a, *b) = ((*a).min(*b), (*a).max(*b));
        }
        pairs.sort_unstable_by(|x, y| (x.0, x.1).cmp(&(y.0, y.1)).then(y.2.total_cmp(&x.2)));
        pairs.dedup_by_key(|pair| (pair.0, pair.1));
        let entries = pairs.iter().flat_map(|&(a, b, score)| [(a, (b, score)), (b, (a, score))]);
        Self(Rows::new(proteins, entries))
    }

    /// The same pairs with other scores, given in the order of [`pairs`](Self::pairs).
    pub fn rescored(&self, scores: &[f64]) -> Self {
        let pairs = self.pairs().zip(scores).map(|((a, b, _), &score)| (a, b, score));
        Self::new(self.0.len(), pairs.collect())
    }

    /// The proteins that have a score with this one, sorted.
    pub fn row(&self, protein: Protein) -> &[(Protein, f64)] {
        &self.0[protein]
    }

    /// The part of a row that lies in one network.
    pub fn row_within(&self, protein: Protein, network: &Range<Protein>) -> &[(Protein, f64)] {
        let row = self.row(protein);
        let row = &row[row.partition_point(|entry| entry.0 < network.start)..];
        &row[..row.partition_point(|entry| entry.0 < network.end)]
    }

    pub fn get(&self, a: Protein, b: Protein) -> f64 {
        let row = self.row(a);
        row.binary_search_by_key(&b, |entry| entry.0).map_or(0.0, |place| row[place].1)
    }

    /// Every pair once, sorted, the lower number first.
    pub fn pairs(&self) -> impl Iterator<Item = ScoredPair> {
        (0..self.0.len() as Protein).flat_map(|a| {
            self.row(a).iter().filter(move |entry| a < entry.0).map(move |&(b, s)| (a, b, s))
        })
    }

    pub fn highest(&self) -> f64 {
        self.pairs().map(|pair| pair.2).fold(0.0, f64::max)
    }
}

/// What some score tables say about the proteins of some networks.
#[derive(Debug)]
pub(super) struct Homology {
    pub between: Similarity,
    /// Each protein's score against itself, or 0 where no table gives it.
    own: Vec<f64>,
}

impl Homology {
    /// Ties each table to the networks whose names it uses.
    pub fn new(
        proteome: &Proteome,
        tables: &[Scores],
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let (mut pairs, mut own) = (Vec::new(), vec![0.0_f64; proteome.len()]);
        for scores in tables {
            let table = Table::new(proteome, scores);
            for &(a, _, score) in scores.pairs.iter().filter(|(a, b, _)| a == b) {
                for &protein in &table.bearers[a] {
                    own[protein as usize] = own[protein as usize].max(score);
                }
            }
            let unknown = table.place(&mut pairs).map_err(|error| error.in_file(&scores.name))?;
            let total = scores.pairs.len();
            if unknown == total {
                return Err(table.matches_nothing());
            }
            if unknown > 0 {
                let message = format!(
                    "left out {unknown} of {total} scores, which name a protein of no network"
                );
                warnings.push(Warning::new(message).in_file(&scores.name));
            }
        }
        Ok(Self { between: Similarity::new(proteome.len(), pairs), own })
    }

    /// B(a, b) / sqrt(B(a, a) B(b, b)), unless that needs a score that no table gives.
    pub fn normalised(&self, a: Protein, b: Protein) -> Option<f64> {
        let score = self.between.get(a, b);
        if score == 0.0 {
            return Some(0.0);
        }
        let scale = (self.own[a as usize] * self.own[b as usize]).sqrt();
        (scale > 0.0).then(|| score / scale)
    }

    pub fn all_normalised(&self, proteome: &Proteome) -> Result<Similarity> {
        let scores = self.between.pairs().map(|(a, b, _)| {
            self.normalised(a, b).ok_or_else(|| {
                let name = proteome.name(if self.own[a as usize] == 0.0 { a } else { b });
                Error::input(format!("cannot normalise: {name} has no score against itself"))
                    .with_hint("add the scores of each network's proteins against themselves")
            })
        });
        Ok(self.between.rescored(&scores.collect::<Result<Vec<_>>>()?))
    }
}

/// Whether any score of a table names two proteins of the networks.
pub(super) fn fits_at_all(proteome: &Proteome, scores: &Scores) -> bool {
    let table = Table::new(proteome, scores);
    scores.pairs.iter().any(|&(a, b, _)| table.readings(a, b).next().is_some())
}

/// One table of scores, looked up in the networks.
///
/// Networks may share names, so a row alone can fit several pairs of networks, or one pair either
/// way round. The table as a whole decides: a row goes where most of the table's rows fit.
struct Table<'a> {
    proteome: &'a Proteome,
    scores: &'a Scores,
    /// The proteins that bear each of the table's names, at most one a network.
    bearers: Rows<Protein>,
}

impl<'a> Table<'a> {
    fn new(proteome: &'a Proteome, scores: &'a Scores) -> Self {
        let mut found = Vec::new();
        for (number, name) in (0..).zip(&scores.proteins) {
            let networks = 0..proteome.networks.len();
            found.extend(networks.filter_map(|n| Some((number, proteome.find(n, name)?))));
        }
        Self { proteome, scores, bearers: Rows::new(scores.proteins.len(), found.iter().copied()) }
    }

    /// The pairs of proteins that a row may mean.
    fn readings(&self, a: u32, b: u32) -> impl Iterator<Item = (Protein, Protein)> {
        self.bearers[a].iter().flat_map(move |&x| self.bearers[b].iter().map(move |&y| (x, y)))
    }

    /// How well the table fits each ordered pair of networks: by its rows, then by its name.
    fn fits(&self) -> Vec<Vec<(usize, bool)>> {
        let networks = &self.proteome.networks;
        let mut fits = vec![vec![(0, false); networks.len()]; networks.len()];
        for (x, y) in self.scores.pairs.iter().flat_map(|&(a, b, _)| self.readings(a, b)) {
            let (first, second) = (self.proteome.owner(x), self.proteome.owner(y));
            // Where one network's names are a subset of the other's, every row also fits within
            // the larger. That reading wins only by a wide margin.
            fits[first][second].0 += if first == second { 1 } else { 3 };
        }
        for (first, row) in networks.iter().zip(&mut fits) {
            for (second, fit) in networks.iter().zip(row) {
                fit.1 = Scores::is_named_after(&self.scores.name, &first.name, &second.name);
            }
        }
        fits
    }

    /// Adds the scores between networks to `pairs`, and counts the rows that fit nowhere.
    fn place(&self, pairs: &mut Vec<ScoredPair>) -> Result<usize> {
        let fits = self.fits();
        let owner = |protein| self.proteome.owner(protein);
        // With nothing else to go by, the columns are in the order of the networks.
        let fit = |(x, y): (Protein, Protein)| (fits[owner(x)][owner(y)], owner(x) < owner(y));
        let mut unknown = 0;
        for &(a, b, score) in &self.scores.pairs {
            let Some(best) = self.readings(a, b).map(fit).max() else {
                unknown += 1;
                continue;
            };
            let before = pairs.len();
            let chosen = self.readings(a, b).filter(|&pair| fit(pair) == best);
            pairs.extend(chosen.filter(|&(x, y)| owner(x) != owner(y)).map(|(x, y)| (x, y, score)));
            // A protein's score against its namesake holds for every pair of networks.
            if let [one, other, ..] = pairs[before..]
                && a != b
            {
                return Err(self.ambiguous(one, other));
            }
        }
        Ok(unknown)
    }

    fn ambiguous(&self, one: ScoredPair, other: ScoredPair) -> Error {
        let network = |protein| &self.proteome.networks[self.proteome.owner(protein)].name;
        let [a, b, c, d] = [one.0, one.1, other.0, other.1].map(network);
        let cause = format!("these scores fit {a} and {b} as well as they fit {c} and {d}");
        Error::new(ErrorKind::Ambiguous, cause)
            .with_hint(format!("name the file after the networks that it joins: {a}-{b}.tsv"))
    }

    fn matches_nothing(&self) -> Error {
        let error = match self.scores.pairs().next() {
            None => Error::input("holds no score above zero"),
            Some((a, b, _)) => Error::input("no score names two proteins of the networks")
                .with_hint(format!(
                    "the scores pair names like {a} and {b}; {}",
                    self.proteome.sample_names()
                )),
        };
        error.in_file(&self.scores.name)
    }
}
