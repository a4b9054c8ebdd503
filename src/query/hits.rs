//! From ranked graphs to pathways, each with the steps that matched.

use serde::Serialize;

use super::likeness::Relation;
use super::measure::mcs_of;
use super::scope::Scope;
use crate::canon::Graph;
use crate::error::Result;
use crate::model::{Address, EcNumber};
use crate::store::{Entry, Snapshot};

/// A stored pathway that resembles the query.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Hit {
    /// Its source.
    pub source: String,
    /// Its id in the source.
    pub id: String,
    /// Its name.
    pub name: String,
    /// Its organism, unless it is a reference pathway.
    pub organism: Option<String>,
    /// From 0 to 1, by the plan's measure.
    pub score: f64,
    /// How the query stands to it: `Within` says that most of the query lies within the hit.
    pub relation: Relation,
    /// How many pathways with this very graph the hit stands for: 1, unless the search was `distinct`.
    pub pathways: usize,
    /// The share of the query's steps that matched.
    pub query_coverage: f64,
    /// The share of the hit's steps that matched.
    pub hit_coverage: f64,
    /// The steps that matched, in the query's order.
    pub matches: Vec<StepMatch>,
}

impl From<&Hit> for Address {
    fn from(hit: &Hit) -> Self {
        Self::new(&hit.source, &hit.id)
    }
}

/// A step of the query, and its counterpart in a hit.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StepMatch {
    /// The id of the query's step.
    pub query: String,
    /// The id of the hit's step.
    pub hit: String,
    /// The most that the two have in common.
    pub shared: Shared,
    /// How alike their changes are, from 0 to 1, if that is what they share.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub likeness: Option<f64>,
    /// In a search by chemistry: whether the hit's step would have to run backwards.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub reversed: bool,
    /// In a search by chemistry: the EC numbers of the hit's step.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub enzymes: Vec<EcNumber>,
    /// In a search by chemistry: the main compounds of the hit's step, as `A > B`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conversion: Option<String>,
}

/// A likeness is never NaN.
impl Eq for StepMatch {}

impl StepMatch {
    pub(super) fn new(query: &str, hit: &str, shared: Shared) -> Self {
        let (query, hit) = (query.to_owned(), hit.to_owned());
        Self {
            query,
            hit,
            shared,
            likeness: None,
            reversed: false,
            enzymes: Vec::new(),
            conversion: None,
        }
    }
}

/// What makes two steps a match, the most telling first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Shared {
    /// Substrate, enzyme and product.
    Term,
    /// Substrate and product, either way round.
    Conversion,
    /// A complete EC number.
    Enzyme,
    /// A protein.
    Protein,
    /// A compound that the query names alone.
    Compound,
    /// An aligner paired them.
    Alignment,
    /// They make alike changes in their molecules.
    Chemistry,
}

impl std::fmt::Display for Shared {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Term => "term",
            Self::Conversion => "conversion",
            Self::Enzyme => "enzyme",
            Self::Protein => "protein",
            Self::Compound => "compound",
            Self::Alignment => "alignment",
            Self::Chemistry => "chemistry",
        })
    }
}

/// A pathway on its way to being a hit.
pub(super) struct Pick {
    pub entry: Entry,
    pub graph: u32,
    pub score: f64,
    /// The share of the query that it holds, and the other way round; by default, the coverages.
    pub shares: Option<[f64; 2]>,
    pub pathways: usize,
}

impl Pick {
    pub fn into_hit(self, store: &Snapshot, matched: Matched) -> Result<Hit> {
        let Matched { matches, query_coverage, hit_coverage } = matched;
        let Self { entry, score, shares, pathways, .. } = self;
        let relation = Relation::of(shares.unwrap_or([query_coverage, hit_coverage]));
        let name = store.name(&entry)?;
        let Entry { source, id, row } = entry;
        Ok(Hit {
            source,
            id,
            name,
            organism: row.organism,
            score,
            relation,
            pathways,
            query_coverage,
            hit_coverage,
            matches,
        })
    }
}

/// Turns graphs into their pathways.
pub(super) struct Picker<'a> {
    pub store: &'a Snapshot,
    pub scope: &'a Scope,
    /// A stored query is not its own hit.
    pub query: Option<&'a Entry>,
    /// Whether one pathway stands for all of its graph.
    pub distinct: bool,
    /// The query's graph, if ties are broken by `mcs` before source and id.
    pub tie_breaker: Option<&'a Graph>,
}

impl Picker<'_> {
    /// The first `most` pathways of a graph, in order.
    pub fn members(&self, graph: u32, most: usize) -> Result<Vec<Entry>> {
        Ok(self
            .others(&self.scope.members(self.store, graph, most.saturating_add(1))?)
            .take(most)
            .cloned()
            .collect())
    }

    /// Those of `members` that are not the query.
    pub fn others<'e>(&self, members: &'e [Entry]) -> impl Iterator<Item = &'e Entry> {
        members.iter().filter(|member| {
            self.query.is_none_or(|query| query.row.body != member.row.body || query != *member)
        })
    }

    /// The `top` best pathways of graphs that are ranked best first.
    pub fn pick(&self, graphs: &[(u32, f64)], top: usize) -> Result<Vec<Pick>> {
        let mut picks = Vec::new();
        for tied in graphs.chunk_by(|a, b| a.1 == b.1) {
            let wanted = top - picks.len();
            if wanted == 0 {
                break;
            }
            let each = if self.distinct { 1 } else { wanted };
            let lists = tied
                .iter()
                .map(|&(graph, _)| self.scope.members(self.store, graph, each.saturating_add(1)));
            let lists = lists.collect::<Result<Vec<_>>>()?;
            // A rival is a second score, a graph's place among the tied, and one of its pathways.
            let mut rivals: Vec<(f64, usize, &Entry)> = Vec::with_capacity(tied.len());
            for (place, first) in lists
                .iter()
                .enumerate()
                .filter_map(|(place, list)| Some((place, self.others(list).next()?)))
            {
                let second = match self.tie_breaker.filter(|_| tied.len() > 1) {
                    Some(query) => mcs_of(query, &*self.store.graph(first.row.body)?),
                    None => 0.0,
                };
                rivals.push((second, place, first));
            }
            let keep_best = |rivals: &mut Vec<(f64, usize, &Entry)>| {
                let order = |a: &(f64, usize, &Entry), b: &(f64, usize, &Entry)| {
                    b.0.total_cmp(&a.0).then_with(|| a.2.address().cmp(&b.2.address()))
                };
                if rivals.len() > wanted {
                    rivals.select_nth_unstable_by(wanted, order);
                    rivals.truncate(wanted);
                }
                rivals.sort_unstable_by(order);
            };
            // Only a graph whose first pathway is among the best can have another there.
            keep_best(&mut rivals);
            for at in 0..rivals.len() {
                let (second, place, _) = rivals[at];
                rivals.extend(
                    self.others(&lists[place])
                        .take(each)
                        .skip(1)
                        .map(|entry| (second, place, entry)),
                );
            }
            keep_best(&mut rivals);
            for (_, place, entry) in rivals {
                let (graph, score) = tied[place];
                let pathways =
                    if self.distinct { self.members(graph, usize::MAX)?.len() } else { 1 };
                picks.push(Pick { entry: entry.clone(), graph, score, shares: None, pathways });
            }
        }
        Ok(picks)
    }
}

#[derive(Clone, Default)]
pub(super) struct Matched {
    pub matches: Vec<StepMatch>,
    pub query_coverage: f64,
    pub hit_coverage: f64,
}

impl Matched {
    pub fn of(hit: &Hit) -> Self {
        let Hit { ref matches, query_coverage, hit_coverage, .. } = *hit;
        Self { matches: matches.clone(), query_coverage, hit_coverage }
    }
}

pub(super) fn share(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64
}
