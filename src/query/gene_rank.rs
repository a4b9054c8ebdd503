//! Adds what genes say to a ranking of graphs.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::hits::{Pick, Picker};
use super::likeness::{Common, combined, greater, leaning_cosine};
use super::measure::cosine;
use crate::canon::{GeneVector, Graph, weight};
use crate::error::Result;
use crate::store::{CastId, GraphSet, Snapshot};

/// A cast that shares genes with the query.
struct Candidate {
    cast: CastId,
    cosine: f64,
    shares: [f64; 2],
}

/// The `top` best pathways by graphs and genes together, given the `top` best by graphs alone.
///
/// Genes only add. So any pathway that is not among `picks` has a graph that scores no more than the
/// last of them, and casts are tried in the order of their genes until that bound falls short.
pub(super) fn with_genes(
    picker: &Picker<'_>,
    graph: &Graph,
    genes: &GeneVector,
    mut picks: Vec<Pick>,
    top: usize,
) -> Result<Vec<Pick>> {
    let (store, candidates) = (picker.store, candidates(picker.store, genes)?);
    if candidates.is_empty() || top == 0 {
        return Ok(picks);
    }
    let bound = if picks.len() < top { 0.0 } else { picks[top - 1].score };
    let mut picked: HashSet<CastId> = picks.iter().filter_map(|pick| pick.entry.row.cast).collect();
    let (scorer, mut found) = (GraphScorer::new(store, graph)?, Vec::<Pick>::new());
    let mut floor = bound;
    for Candidate { cast, cosine, shares } in candidates {
        if combined(bound, cosine) < floor && !picked.contains(&cast) {
            continue;
        }
        picked.remove(&cast);
        let members = store.cast_members(cast)?;
        let mut members =
            picker.others(&members).filter(|entry| picker.scope.has_source(entry)).peekable();
        let Some(first) = members.peek() else { continue };
        let graph = store.graph_of(first.row.body)?;
        let (by_graph, graph_shares) = scorer.score(store, graph.0)?;
        let (score, shares) = (combined(by_graph, cosine), greater(shares, graph_shares));
        for entry in members.filter(|entry| picker.scope.passes(graph, entry)).take(top) {
            found.push(Pick {
                entry: entry.clone(),
                graph: graph.0,
                score,
                shares: Some(shares),
                pathways: 1,
            });
        }
        if found.len() >= top.saturating_mul(2) {
            keep_best(&mut found, picker.distinct, top);
            floor = found.get(top - 1).map_or(floor, |last| last.score.max(floor));
        }
        // A pathway that its genes have scored is listed with that score, or not at all.
        picks.retain(|pick| pick.entry.row.cast != Some(cast));
    }
    keep_best(&mut found, picker.distinct, top);
    // The rest keep their own order among equals, unless they tie with one of these.
    let scores = Vec::from_iter(found.iter().map(|pick| pick.score));
    found.append(&mut picks);
    found.sort_by(|a, b| b.score.total_cmp(&a.score));
    for tied in found.chunk_by_mut(|a, b| a.score == b.score) {
        if tied.len() > 1 && scores.contains(&tied[0].score) {
            tied.sort_by(|a, b| a.entry.address().cmp(&b.entry.address()));
        }
    }
    truncate(&mut found, picker.distinct, top);
    for pick in found.iter_mut().filter(|_| picker.distinct) {
        pick.pathways = picker.members(pick.graph, usize::MAX)?.len();
    }
    Ok(found)
}

fn keep_best(picks: &mut Vec<Pick>, distinct: bool, top: usize) {
    picks.sort_by(|a, b| {
        b.score.total_cmp(&a.score).then_with(|| a.entry.address().cmp(&b.entry.address()))
    });
    truncate(picks, distinct, top);
}

fn truncate(picks: &mut Vec<Pick>, distinct: bool, top: usize) {
    let mut graphs = HashSet::default();
    picks.retain(|pick| !distinct || graphs.insert(pick.graph));
    picks.truncate(top);
}

/// Every cast that shares a gene with the query, the most alike first.
fn candidates(store: &Snapshot, genes: &GeneVector) -> Result<Vec<Candidate>> {
    let (mut common, mut length) = (HashMap::<CastId, Common>::default(), 0);
    for &(feature, own) in &genes.0 {
        let holders = store.gene_holders(feature)?;
        let weight = feature.weight(holders.len());
        length += weight * u64::from(own).pow(2);
        for &(cast, theirs) in holders.iter() {
            common.entry(cast).or_default().add(weight, [own, theirs]);
        }
    }
    let mut common = Vec::from_iter(common);
    common.sort_unstable_by_key(|(cast, _)| *cast);
    let (mut lengths, mut candidates) = (store.gene_lengths(), Vec::with_capacity(common.len()));
    for (cast, common) in common {
        let theirs = lengths.of(cast)?;
        let (cosine, shares) =
            (cosine(common.dot, length, theirs), common.shares([length, theirs]));
        candidates.push(Candidate { cast, cosine, shares });
    }
    candidates.sort_by(|a, b| b.cosine.total_cmp(&a.cosine));
    Ok(candidates)
}

/// Scores single graphs against a query.
struct GraphScorer {
    /// The postings that list any graph, each with its weight.
    postings: Vec<(Arc<GraphSet>, u64)>,
    length: u64,
}

impl GraphScorer {
    fn new(store: &Snapshot, query: &Graph) -> Result<Self> {
        let (mut postings, mut length) = (Vec::new(), 0);
        for &feature in &query.features {
            let posting = store.posting(feature)?;
            let weight = u64::from(weight(feature.kind(), posting.len, store.totals.graphs));
            length += weight;
            if posting.len > 0 {
                postings.push((posting, weight));
            }
        }
        Ok(Self { postings, length })
    }

    /// The score, and the share of each that the other holds.
    fn score(&self, store: &Snapshot, graph: u32) -> Result<(f64, [f64; 2])> {
        let shared = self.postings.iter().filter(|(posting, _)| posting.contains(graph));
        let (dot, theirs) = (shared.map(|(_, weight)| weight).sum(), store.size(graph)?.weight);
        let shares = Common { dot, held: [dot; 2] }.shares([self.length, theirs]);
        Ok((leaning_cosine(dot, self.length, theirs), shares))
    }
}
