//! Facts about proteins, by name: they are tied to networks only when some are compared.

use std::collections::{BTreeMap, BTreeSet};

use super::Names;
use crate::error::{Error, Result, Warning};

/// Sequence similarities, usually BLAST bit scores: the higher, the more alike.
///
/// A pair given more than once keeps its highest score. Which networks the scores join is found
/// from the proteins' names.
#[derive(Clone, Debug)]
pub struct Scores {
    pub(crate) name: String,
    /// Sorted and distinct.
    pub(crate) proteins: Vec<String>,
    /// Sorted, one for each ordered pair. Every score is positive and finite.
    pub(crate) pairs: Vec<(u32, u32, f64)>,
    pub(crate) warnings: Vec<Warning>,
}

impl Scores {
    /// Scores of these pairs. Fails on a negative score, and on a table of e-values.
    pub fn new<S: AsRef<str>>(
        name: impl Into<String>,
        pairs: impl IntoIterator<Item = (S, S, f64)>,
    ) -> Result<Self> {
        let mut builder = ScoresBuilder::default();
        for (a, b, score) in pairs {
            builder.pair(a.as_ref(), b.as_ref(), score)?;
        }
        builder.finish(name.into())
    }

    /// The same scores under another name.
    #[must_use]
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.name = name.into();
        self
    }

    /// What messages and the store call them. For a file, its name without the extensions.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The pairs with a score above zero, sorted.
    pub fn pairs(&self) -> impl ExactSizeIterator<Item = (&str, &str, f64)> {
        let name = |protein: u32| self.proteins[protein as usize].as_str();
        self.pairs.iter().map(move |&(a, b, score)| (name(a), name(b), score))
    }

    /// What was left out when they were read.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// No sum of scores below this can overflow.
    pub(crate) const MAX: f64 = 1e100;

    /// Whether `name` is that of two networks in this order, as `worm-fly` is.
    pub(crate) fn is_named_after(name: &str, first: &str, second: &str) -> bool {
        let between = name.strip_prefix(first).and_then(|rest| rest.strip_suffix(second));
        matches!(between, Some("-" | "_" | "." | " " | "-vs-" | "_vs_"))
    }

    pub(crate) fn evalue_error() -> Error {
        Error::input("these scores are e-values, where lower is better, but bit scores are needed")
            .with_hint("give BLAST's whole table (-outfmt 6), or columns 1, 2 and 12 of it")
    }
}

/// Collects [`Scores`] one pair at a time.
#[derive(Default)]
pub(crate) struct ScoresBuilder {
    names: Names,
    pairs: Vec<(u32, u32, f64)>,
}

impl ScoresBuilder {
    pub fn pair(&mut self, a: &str, b: &str, score: f64) -> Result<()> {
        if !(0.0..Scores::MAX).contains(&score) {
            return Err(Error::input(format!("{a} and {b} have the score {score:?}"))
                .with_hint("a score is a finite number of 0 or more, such as a BLAST bit score"));
        }
        if score > 0.0 {
            self.pairs.push((self.names.number(a), self.names.number(b), score));
        }
        Ok(())
    }

    pub fn finish(self, name: String) -> Result<Scores> {
        if self.look_like_evalues() {
            return Err(Scores::evalue_error());
        }
        let (proteins, rank) = self.names.into_sorted();
        let mut pairs = self.pairs;
        for (a, b, _) in &mut pairs {
            (*a, *b) = (rank[*a as usize], rank[*b as usize]);
        }
        pairs.sort_unstable_by(|x, y| (x.0, x.1).cmp(&(y.0, y.1)).then(y.2.total_cmp(&x.2)));
        pairs.dedup_by_key(|pair| (pair.0, pair.1));
        Ok(Scores { name, proteins, pairs, warnings: Vec::new() })
    }

    /// Neither bit scores nor normalised scores come this close to zero.
    fn look_like_evalues(&self) -> bool {
        let below = |limit: f64| self.pairs.iter().filter(|pair| pair.2 < limit).count();
        below(1e-20) > 0 || below(1e-5) * 20 > self.pairs.len()
    }
}

/// Labels on proteins: GO terms, families of orthologues, or the pathways that they belong to.
#[derive(Clone, Debug, Default)]
pub struct Annotations {
    pub(crate) name: String,
    pub(crate) terms: BTreeMap<String, BTreeSet<String>>,
    /// Other names under which a network may hold a protein of `terms`.
    pub(crate) aliases: BTreeMap<String, String>,
    pub(crate) warnings: Vec<Warning>,
}

impl Annotations {
    /// Annotations from pairs of a protein and a term.
    pub fn new<S: AsRef<str>>(
        name: impl Into<String>,
        pairs: impl IntoIterator<Item = (S, S)>,
    ) -> Self {
        let mut annotations = Self { name: name.into(), ..Self::default() };
        for (protein, term) in pairs {
            annotations.add(protein.as_ref(), term.as_ref());
        }
        annotations
    }

    /// Each protein with each of its terms, sorted.
    pub fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.terms.iter().flat_map(|(protein, terms)| {
            terms.iter().map(move |term| (protein.as_str(), term.as_str()))
        })
    }

    /// What was left out when they were read.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    pub(crate) fn add(&mut self, protein: &str, term: &str) {
        self.terms.entry(protein.to_owned()).or_default().insert(term.to_owned());
    }
}

/// An alignment by name, as any tool may have made it: sets of proteins that are matched.
#[derive(Clone, Debug, Default)]
pub struct MatchSets {
    pub(crate) name: String,
    pub(crate) sets: Vec<Vec<Member>>,
    pub(crate) warnings: Vec<Warning>,
}

/// A protein in a set, and the name of its network where the file gives one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Member {
    /// Empty where the file marks a gap.
    pub protein: String,
    pub network: Option<String>,
}

impl MatchSets {
    /// These sets. A name that several networks hold is told apart by its place in the set.
    pub fn new<S: Into<String>>(
        name: impl Into<String>,
        sets: impl IntoIterator<Item = impl IntoIterator<Item = S>>,
    ) -> Self {
        let member = |protein: S| Member { protein: protein.into(), network: None };
        let sets = sets.into_iter().map(|set| set.into_iter().map(member).collect()).collect();
        Self { name: name.into(), sets, warnings: Vec::new() }
    }
}
