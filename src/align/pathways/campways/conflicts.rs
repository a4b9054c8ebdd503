//! Steps 2 and 3: the conflict graphs, whose independent sets are legal alignments.
//!
//! A node is a pair of candidates, and two nodes conflict when a candidate of one shares a reaction
//! with a different candidate of the other. Edges are found when they are needed, and never stored.

use super::gwmin2::gwmin2;
use super::homology::PERFECT;
use super::{Candidate, Problem};
use crate::align::pathways::reactions::sorted;
use crate::align::pathways::{LEFT, RIGHT};
use crate::error::Result;

/// Weights are whole millionths, so that sums of them are exact in any order.
const WEIGHT_UNIT: f64 = 1e6;
/// Conflicts cost time and no memory, so each unit of the limit allows this many.
const CONFLICTS_PER_LIMIT: usize = 500;

/// For each side and reaction, the candidates that have it.
type Holders = [Vec<Vec<usize>>; 2];

/// The candidates to add to the alignment: at least one, and no two with a reaction in common.
pub(super) fn resolve(problem: &Problem<'_>, candidates: &[Candidate]) -> Result<Vec<usize>> {
    let mut holders = problem.graphs.each_ref().map(|g| vec![Vec::new(); g.vertices.len()]);
    for (index, candidate) in candidates.iter().enumerate() {
        candidate.members().for_each(|(side, reaction)| holders[side][reaction].push(index));
    }
    let rivals: Vec<Vec<usize>> = (candidates.iter().enumerate())
        .map(|(index, candidate)| {
            let sharing = candidate.members().flat_map(|(side, r)| &holders[side][r]).copied();
            sorted(sharing.filter(|&other| other != index))
        })
        .collect();

    let (mut nodes, mut weights) = cycles(problem, candidates, &holders, &rivals)?;
    if nodes.is_empty() {
        // The expansion conflict graph: each candidate on its own.
        nodes = (0..candidates.len()).map(|index| [index; 2]).collect();
        weights = candidates.iter().map(|candidate| u64::from(candidate.homology)).collect();
    }

    let mut nodes_with = vec![Vec::new(); candidates.len()];
    for (node, &[first, second]) in nodes.iter().enumerate() {
        nodes_with[first].push(node);
        nodes_with[second].extend((second != first).then_some(node));
    }
    let conflicts = |node: usize| {
        let rivals = nodes[node].iter().flat_map(|&candidate| &rivals[candidate]);
        rivals.map(|&rival| nodes_with[rival].as_slice())
    };
    let work: usize = (0..nodes.len()).flat_map(conflicts).map(<[usize]>::len).sum();
    if work / CONFLICTS_PER_LIMIT > problem.options.limit {
        return Err(problem.too_large("conflicts between mappings", "lower the `partners` option"));
    }
    let chosen = gwmin2(&weights, conflicts, &problem.options.monitor)?;
    Ok(sorted(chosen.into_iter().flat_map(|node| nodes[node])))
}

/// The 4-cycles and their weights: compatible candidates with a link between them, in the same
/// direction, on both sides.
fn cycles(
    problem: &Problem<'_>,
    candidates: &[Candidate],
    holders: &Holders,
    rivals: &[Vec<usize>],
) -> Result<(Vec<[usize; 2]>, Vec<u64>)> {
    let (mut nodes, mut weights) = (Vec::new(), Vec::new());
    for (index, first) in candidates.iter().enumerate() {
        let vertices = first.steps[LEFT].iter().map(|&r| &problem.graphs[LEFT].vertices[r]);
        let beside = vertices.flat_map(|v| &v.neighbours).flat_map(|&r| &holders[LEFT][r]).copied();
        let compatible =
            |other: &usize| *other > index && rivals[index].binary_search(other).is_err();
        for other in sorted(beside.filter(compatible)) {
            let second = &candidates[other];
            let links = [(first, second), (second, first)].map(|(from, to)| {
                [LEFT, RIGHT].map(|s| problem.graphs[s].links(&from.steps[s], &to.steps[s]))
            });
            if links.iter().any(|[left, right]| *left > 0 && *right > 0) {
                nodes.push([index, other]);
                weights.push(weight(problem, [first, second], links.iter().flatten().sum()));
            }
        }
        if nodes.len() > problem.options.limit {
            return Err(problem.too_large("ways to conserve a link", "lower the `partners` option"));
        }
        problem.options.monitor.check()?;
    }
    Ok((nodes, weights))
}

fn weight(problem: &Problem<'_>, pair: [&Candidate; 2], links: usize) -> u64 {
    let weight = match &problem.options.w2 {
        None => {
            let alpha = problem.options.w1;
            let homology = f64::from(pair[0].homology + pair[1].homology) / f64::from(2 * PERFECT);
            let interaction = links as f64 / (2 * (problem.options.k.pow(2) + 1)) as f64;
            alpha * homology + (1.0 - alpha) * interaction
        }
        Some(by_size) => {
            let of = |size: usize| by_size[size.min(by_size.len()) - 1] * size as f64;
            of(pair[0].size()) + of(pair[1].size())
        }
    };
    ((weight * WEIGHT_UNIT).round() as u64).max(1)
}
