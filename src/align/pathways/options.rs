//! What the user may choose about an alignment.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};

use crate::error::{Error, Result};
use crate::monitor::Monitor;

/// The largest k, and the longest chain. Sets of that size already outnumber any limit, except in
/// an unbranched pathway.
const MAX_STEPS: usize = 30;

/// A way to align two pathways.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// Maps a step to a connected set of steps by enzymes, compounds and links (Abaka et al. 2013).
    #[default]
    Campways,
    /// Finds the overlap of two maps, with compartments and modifiers (Di Lena et al. 2013).
    Mimo,
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_ascii_lowercase().as_str() {
            "campways" => Ok(Self::Campways),
            "mimo" => Ok(Self::Mimo),
            _ => Err(Error::option(format!("\"{text}\" is not a method of aligning pathways"))
                .with_hint("choose campways or mimo")),
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Campways => "campways",
            Self::Mimo => "mimo",
        })
    }
}

impl<'de> Deserialize<'de> for Method {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }
}

/// How to align two pathways. The defaults give the same result on every run.
///
/// ```
/// use pathdb::alignment::{AlignOptions, Method};
///
/// let one_to_two = AlignOptions::new().k(2).min_homology(0.5);
/// let overlap = AlignOptions::new().method(Method::Mimo).allow("NAD+", "NADP+");
/// ```
///
/// It deserialises from fields named as its methods are. `allow`, `forbid` and `similarity` are lists
/// of rows, `time_limit` is in seconds, and `slack` may be `"inf"`.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct AlignOptions {
    pub(crate) method: Method,
    pub(crate) category: Option<String>,
    #[serde(skip)]
    pub(crate) monitor: Monitor,
    pub(super) limit: usize,
    pub(super) currency: Vec<String>,
    #[serde(rename = "allow")]
    pub(super) allowed: Vec<(String, String)>,
    #[serde(rename = "forbid")]
    pub(super) forbidden: Vec<(String, String)>,
    pub(super) as_published: bool,

    pub(super) k: usize,
    pub(super) partners: [usize; 2],
    #[serde(alias = "alpha")]
    pub(super) w1: f64,
    /// W2 instead of W1.
    pub(super) w2: Option<Vec<f64>>,
    min_homology: Option<f64>,
    #[serde(deserialize_with = "number_or_infinity")]
    slack: Option<f64>,
    inner_compounds: bool,
    #[serde(rename = "similarity", alias = "similarities")]
    pub(super) similarities: Vec<(String, String, f64)>,

    pub(super) max_chain: usize,
    pub(super) by_name: bool,
    pub(super) ignore_currency: bool,
    pub(super) max_solutions: usize,
    #[serde(deserialize_with = "seconds")]
    pub(super) time_limit: Option<Duration>,
}

/// JSON has no number for infinity.
fn number_or_infinity<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<f64>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "the slack must be a number or \"inf\"")]
    enum Given {
        Number(f64),
        Text(String),
    }
    match Option::deserialize(deserializer)? {
        None => Ok(None),
        Some(Given::Number(number)) => Ok(Some(number)),
        Some(Given::Text(text)) => text
            .parse()
            .map(Some)
            .map_err(|_| D::Error::custom("the slack must be a number or \"inf\"")),
    }
}

fn seconds<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Duration>, D::Error> {
    let duration =
        |seconds: f64| Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX);
    Ok(Option::deserialize(deserializer)?.map(duration))
}

impl Default for AlignOptions {
    fn default() -> Self {
        Self {
            method: Method::Campways,
            category: None,
            monitor: Monitor::new(),
            limit: 5_000_000,
            currency: Vec::new(),
            allowed: Vec::new(),
            forbidden: Vec::new(),
            as_published: false,
            k: 3,
            partners: [3, 3],
            w1: 0.3,
            w2: None,
            min_homology: None,
            slack: None,
            inner_compounds: false,
            similarities: Vec::new(),
            max_chain: 3,
            by_name: false,
            ignore_currency: false,
            max_solutions: 1000,
            time_limit: None,
        }
    }
}

impl AlignOptions {
    /// CAMPways, with up to three steps against one.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the aligner.
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Merges only the pathways of this category, where a whole source is aligned.
    pub fn category(mut self, category: impl Into<String>) -> Self {
        self.category = Some(category.into());
        self
    }

    /// Reports progress to `monitor`, and stops when it is cancelled.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// The most links, connected sets, candidate mappings or chains to work through (5 million).
    /// Beyond it the alignment fails with [`ErrorKind::TooLarge`](crate::ErrorKind::TooLarge).
    pub fn limit(mut self, limit: usize) -> Self {
        self.limit = limit;
        self
    }

    /// Treats a compound, given by name or id, like water or ATP: it links no steps.
    pub fn currency(mut self, compound: impl Into<String>) -> Self {
        self.currency.push(compound.into());
        self
    }

    /// Lets two different compounds or species, each a name or an id, match as if they were one.
    pub fn allow(mut self, one: impl Into<String>, other: impl Into<String>) -> Self {
        self.allowed.push((one.into(), other.into()));
        self
    }

    /// Keeps two compounds, species or steps, each a name or an id, from matching.
    pub fn forbid(mut self, one: impl Into<String>, other: impl Into<String>) -> Self {
        self.forbidden.push((one.into(), other.into()));
        self
    }

    /// Lifts all of our departures from the method's paper. CAMPways then scores by the paper's
    /// homology and tries every connected set, with no [`slack`](Self::slack) or
    /// [`min_homology`](Self::min_homology) unless one is set. MIMO matches species by name.
    pub fn as_published(mut self, as_published: bool) -> Self {
        self.as_published = as_published;
        self
    }

    /// CAMPways: the most steps that one step may map to (3).
    pub fn k(mut self, k: usize) -> Self {
        self.k = k;
        self
    }

    /// CAMPways: how many candidate partners a set of steps keeps, in the first pathway and in the
    /// second: the paper's k1 and k2 (3 and 3).
    pub fn partners(mut self, left: usize, right: usize) -> Self {
        self.partners = [left, right];
        self
    }

    /// CAMPways: weighs by the paper's W1, with `alpha` on homology and the rest on conserved links.
    /// This is the default, with 0.3.
    pub fn w1(mut self, alpha: f64) -> Self {
        (self.w1, self.w2) = (alpha, None);
        self
    }

    /// CAMPways: weighs by the paper's W2, with one weight for 1-to-1 mappings, one for 1-to-2, and
    /// so on. Larger mappings take the last weight.
    pub fn w2(mut self, by_size: impl IntoIterator<Item = f64>) -> Self {
        self.w2 = Some(by_size.into_iter().collect());
        self
    }

    /// CAMPways: the least homology of a mapping, from 0 to 1 (0.25).
    pub fn min_homology(mut self, homology: f64) -> Self {
        self.min_homology = Some(homology);
        self
    }

    /// CAMPways: how much worse than the best mapping of one of its steps a mapping may be, as a
    /// share of what that best one lacks (0.1). Infinity lifts the constraint, as in the paper.
    pub fn slack(mut self, slack: f64) -> Self {
        self.slack = Some(slack);
        self
    }

    /// CAMPways: counts the compounds inside a chain among its inputs and outputs, as in the paper.
    pub fn inner_compounds(mut self, count: bool) -> Self {
        self.inner_compounds = count;
        self
    }

    /// CAMPways: sets the similarity of two compounds, from 0 to 1, in place of the structural one.
    pub fn similarity(mut self, one: impl Into<String>, other: impl Into<String>, to: f64) -> Self {
        self.similarities.push((one.into(), other.into(), to));
        self
    }

    /// MIMO: the most steps in a chain, the paper's N (3).
    pub fn max_chain(mut self, steps: usize) -> Self {
        self.max_chain = steps;
        self
    }

    /// MIMO: matches species by their exact names, as in the paper, and not by identity.
    pub fn by_name(mut self, by_name: bool) -> Self {
        self.by_name = by_name;
        self
    }

    /// MIMO: leaves out water, ATP and the like, except where a side of a step has nothing else.
    pub fn ignore_currency(mut self, ignore: bool) -> Self {
        self.ignore_currency = ignore;
        self
    }

    /// MIMO: the most cliques to try for each length of chain (1,000).
    pub fn max_solutions(mut self, solutions: usize) -> Self {
        self.max_solutions = solutions;
        self
    }

    /// MIMO: settles for the best overlap so far after this time. The result then depends on the
    /// speed of the machine.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    pub(super) fn least_homology(&self) -> f64 {
        self.min_homology.unwrap_or(if self.as_published { 0.0 } else { 0.25 })
    }

    pub(super) fn allowed_slack(&self) -> f64 {
        self.slack.unwrap_or(if self.as_published { f64::INFINITY } else { 0.1 })
    }

    pub(super) fn counts_inner_compounds(&self) -> bool {
        self.inner_compounds || self.as_published
    }

    pub(crate) fn check(&self) -> Result<()> {
        let counts = [
            ("k", self.k),
            ("the number of partners", self.partners[0].min(self.partners[1])),
            ("the longest chain", self.max_chain),
            ("the number of solutions", self.max_solutions),
            ("the limit", self.limit),
        ];
        if let Some((name, _)) = counts.iter().find(|(_, count)| *count == 0) {
            return Err(Error::option(format!("{name} must be at least 1")));
        }
        if self.k.max(self.max_chain) > MAX_STEPS {
            let cause = format!("a mapping can have at most {MAX_STEPS} steps on a side");
            return Err(
                Error::option(cause).with_hint("lower the `k` option or the `max_chain` option")
            );
        }
        if let Some(slack) = self.slack.filter(|slack| slack.is_nan() || *slack < 0.0) {
            return Err(Error::option(format!("the slack must be 0 or more, not {slack}")));
        }
        check_share("alpha", self.w1)?;
        if self.w2.as_ref().is_some_and(Vec::is_empty) {
            return Err(Error::option("W2 needs a weight for each size of mapping")
                .with_hint("for example 0.4,0.5,0.1"));
        }
        for &weight in self.w2.iter().flatten() {
            check_share("a weight of W2", weight)?;
        }
        for (one, other, similarity) in &self.similarities {
            check_share(format_args!("the similarity of {one} and {other}"), *similarity)?;
        }
        check_share("the least homology", self.least_homology())
    }
}

fn check_share(name: impl fmt::Display, value: f64) -> Result<()> {
    if (0.0..=1.0).contains(&value) {
        return Ok(());
    }
    Err(Error::option(format!("{name} must be from 0 to 1, not {value}")))
}
