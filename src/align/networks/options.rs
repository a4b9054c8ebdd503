//! The choices of a network alignment.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::monitor::Monitor;

/// How networks are aligned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// One to one, for two networks: seeds, then percolation (Kazemi et al. 2016).
    Proper,
    /// Sets of proteins, for two or more networks: clustering, then seed expansion (Shih and
    /// Parthasarathy 2012).
    Multiple,
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_ascii_lowercase().as_str() {
            "proper" => Ok(Self::Proper),
            "multiple" => Ok(Self::Multiple),
            _ => Err(Error::option(format!("unknown method '{text}': use proper or multiple"))),
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Proper => "proper",
            Self::Multiple => "multiple",
        })
    }
}

/// What the clustering of [`Method::Multiple`] maximises, summed over the clusters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Criterion {
    /// The sum of a cluster's scores over its size.
    #[default]
    I1,
    /// The square root of the sum of a cluster's scores.
    I2,
}

impl FromStr for Criterion {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_ascii_lowercase().as_str() {
            "i1" => Ok(Self::I1),
            "i2" => Ok(Self::I2),
            _ => Err(Error::option(format!("unknown criterion '{text}': use i1 or i2"))),
        }
    }
}

/// The options of [`Comparison::align`](super::Comparison::align).
///
/// ```
/// use pathdb::network::AlignOptions;
///
/// let options = AlignOptions::new().min_score(200.0).refine(true);
/// ```
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct AlignOptions {
    method: Option<Method>,
    min_score: Option<f64>,
    pub(super) seed: u64,
    #[serde(skip)]
    pub(super) monitor: Monitor,
    pub(super) min_neighbours: u32,
    pub(super) refine: bool,
    pub(super) sequence_weight: f64,
    pub(super) sweeps: u32,
    pub(super) criterion: Criterion,
    pub(super) preprocess: bool,
    pub(super) normalise: bool,
    beta: f64,
    rho: f64,
    omega: f64,
    unscored_pairs: bool,
}

impl Default for AlignOptions {
    fn default() -> Self {
        Self {
            method: None,
            min_score: None,
            seed: 0,
            monitor: Monitor::new(),
            min_neighbours: 1,
            refine: false,
            sequence_weight: 1.25,
            sweeps: 5_000,
            criterion: Criterion::I1,
            preprocess: true,
            normalise: false,
            beta: 0.1,
            rho: 0.5,
            omega: 2.5,
            unscored_pairs: false,
        }
    }
}

impl AlignOptions {
    /// PROPER for two networks and the multiple aligner for more.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses this method, however many networks there are.
    pub fn method(mut self, method: Method) -> Self {
        self.method = Some(method);
        self
    }

    /// The lowest score of a seed: PROPER's ℓ and the multiple aligner's τ. The default is 150,
    /// or 0.3 for normalised scores.
    pub fn min_score(mut self, score: f64) -> Self {
        self.min_score = Some(score);
        self
    }

    /// Settles ties and drives refinement. One seed always gives one alignment. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Reports progress to `monitor`, which can also cancel the work.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// PROPER's r: how many matched pairs a new pair must have as neighbours. The default is 1.
    pub fn min_neighbours(mut self, pairs: u32) -> Self {
        self.min_neighbours = pairs;
        self
    }

    /// Improves PROPER's alignment by local search.
    pub fn refine(mut self, refine: bool) -> Self {
        self.refine = refine;
        self
    }

    /// What a pair of similar sequences is worth in refinement, in conserved edges. The default
    /// is 1.25.
    pub fn sequence_weight(mut self, weight: f64) -> Self {
        self.sequence_weight = weight;
        self
    }

    /// How many moves refinement tries for each protein. The default is 5,000.
    pub fn sweeps(mut self, sweeps: u32) -> Self {
        self.sweeps = sweeps;
        self
    }

    /// The multiple aligner's clustering criterion. The default is [`Criterion::I1`].
    pub fn criterion(mut self, criterion: Criterion) -> Self {
        self.criterion = criterion;
        self
    }

    /// Whether the multiple aligner first adds the scores of two proteins' neighbours to their
    /// own, as it does by default.
    pub fn preprocess(mut self, preprocess: bool) -> Self {
        self.preprocess = preprocess;
        self
    }

    /// Makes the multiple aligner use B(x, y) / sqrt(B(x, x) B(y, y)) in place of each bit score
    /// B(x, y). The scores must include each protein's against itself.
    pub fn normalise(mut self, normalise: bool) -> Self {
        self.normalise = normalise;
        self
    }

    /// The multiple aligner's β: two proteins count as similar when their score passes this share
    /// of the best in their sets. The default is 0.1.
    pub fn beta(mut self, beta: f64) -> Self {
        self.beta = beta;
        self
    }

    /// The multiple aligner's ρ: the share of pairs that must be similar for two sets to merge.
    /// The default is 0.5; above that, two networks are aligned one to one.
    pub fn rho(mut self, rho: f64) -> Self {
        self.rho = rho;
        self
    }

    /// The multiple aligner's ω: the most proteins in a set for each network that it spans. The
    /// default is 2.5.
    pub fn omega(mut self, omega: f64) -> Self {
        self.omega = omega;
        self
    }

    /// Lets the multiple aligner match two lone neighbours of a matched pair that have no score.
    pub fn unscored_pairs(mut self, allowed: bool) -> Self {
        self.unscored_pairs = allowed;
        self
    }

    pub(super) fn rule(&self) -> MergeRule {
        let Self { beta, rho, omega, unscored_pairs, .. } = *self;
        MergeRule { beta, rho, omega, unscored_pairs }
    }

    pub(super) fn threshold(&self) -> f64 {
        self.min_score.unwrap_or(if self.normalise { 0.3 } else { 150.0 })
    }

    /// Checks the options, and returns the method that they choose for so many networks.
    pub(super) fn method_for(&self, networks: usize) -> Result<Method> {
        let usual = if networks == 2 { Method::Proper } else { Method::Multiple };
        let method = self.method.unwrap_or(usual);
        let proper = method == Method::Proper;
        let at_least = |value: f64, least: f64| value.is_finite() && value >= least;
        let share = |value: f64| value > 0.0 && value <= 1.0;
        let rules = [
            (!proper || networks == 2, "PROPER aligns two networks: use the method 'multiple'"),
            (proper || !self.refine, "refinement goes only with PROPER, on two networks"),
            (!proper || !self.normalise, "normalised scores go only with the method 'multiple'"),
            (at_least(self.threshold(), 0.0), "the minimum score must be 0 or more"),
            (self.min_neighbours >= 1, "the minimum of matched neighbours must be 1 or more"),
            (at_least(self.sequence_weight, 0.0), "the sequence weight must be 0 or more"),
            (share(self.beta), "beta must be above 0 and at most 1"),
            (share(self.rho), "rho must be above 0 and at most 1"),
            (at_least(self.omega, 1.0), "omega must be 1 or more"),
        ];
        match rules.into_iter().find(|rule| !rule.0) {
            Some((_, cause)) => Err(Error::option(cause)),
            None => Ok(method),
        }
    }
}

/// The parameters of Algorithm 3.
#[derive(Clone, Copy, Debug)]
pub(super) struct MergeRule {
    /// A pair is similar when its score passes this share of the best in the two sets.
    pub beta: f64,
    /// The share of pairs that must be similar.
    pub rho: f64,
    /// The most proteins that a set may have for each network that it spans.
    pub omega: f64,
    /// Whether two lone proteins merge without a score. The paper's text and its Figure 2 say
    /// that they do; line 6 of its Algorithm 3 says that they do not.
    pub unscored_pairs: bool,
}
