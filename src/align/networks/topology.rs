//! The measures that need only the networks and their scores.

use petgraph::unionfind::UnionFind;

use super::matching::Matching;
use super::proteome::{Protein, Proteome};
use super::results::{Measures, share};
use super::similarity::{Homology, Similarity};

/// An edge between two sets, turned so that the lower set comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Bridge {
    sets: (u32, u32),
    network: usize,
    ends: (Protein, Protein),
}

/// Coverage and conserved edges (Shih and Parthasarathy 2012), for any alignment.
pub(super) fn measure_sets(
    proteome: &Proteome,
    matching: &Matching,
    scores: Option<&Similarity>,
) -> Measures {
    let (mut within, mut bridges) = (0, Vec::new());
    for (a, b) in proteome.edges(proteome.all()) {
        let (Some(s), Some(t)) = (matching.set_of(a), matching.set_of(b)) else { continue };
        let (sets, ends) = if s < t { ((s, t), (a, b)) } else { ((t, s), (b, a)) };
        if s == t {
            within += 1;
        } else {
            bridges.push(Bridge { sets, network: proteome.owner(a), ends });
        }
    }
    bridges.sort_unstable();
    let parallel = bridges.chunk_by(|x, y| x.sets == y.sets);
    let conserved = parallel.filter(|group| group.iter().any(|x| x.network != group[0].network));
    let total = within + conserved.map(<[_]>::len).sum::<usize>();
    let spans_all = |set: &&Vec<Protein>| {
        let networks = set.chunk_by(|&a, &b| proteome.owner(a) == proteome.owner(b));
        networks.count() == proteome.networks.len()
    };
    Measures {
        proteins: proteome.networks.iter().map(|network| network.proteins.len()).collect(),
        edges: proteome.networks.iter().map(|network| network.edges.len()).collect(),
        aligned: matching.sets.len(),
        coverage: matching.sets.iter().map(Vec::len).sum(),
        sets_spanning_all: matching.sets.iter().filter(spans_all).count(),
        conserved_edges: total,
        total_conserved_edges: total,
        conserved_edge_rate: share(total as f64, within + bridges.len()),
        strictly_conserved_edges: scores.map(|s| strictly_conserved(proteome, matching, s)),
        ..Measures::default()
    }
}

/// The edges whose ends each have a score with a member of their own set, and those two interact.
fn strictly_conserved(proteome: &Proteome, matching: &Matching, scores: &Similarity) -> usize {
    let counterparts = |protein| {
        let row = scores.row(protein).iter().map(|entry| entry.0);
        row.filter(move |&other| matching.together(protein, other))
    };
    let strict = |&(a, b): &(Protein, Protein)| {
        counterparts(a).any(|x| counterparts(b).any(|y| proteome.interact(x, y)))
    };
    proteome.edges(proteome.all()).filter(strict).count()
}

/// The structural measures of a one-to-one alignment (Kazemi et al. 2016).
pub(super) fn measure_pairs(proteome: &Proteome, matching: &Matching, measures: &mut Measures) {
    let conserved: Vec<_> = matching.conserved_edges(proteome).collect();
    let aligned = |protein| matching.set_of(protein).is_some();
    let induced = proteome.edges(proteome.of(1)).filter(|&(a, b)| aligned(a) && aligned(b)).count();
    let (count, first) = (conserved.len(), proteome.networks[0].edges.len());
    measures.conserved_edges = count;
    measures.induced_edges = Some(induced);
    measures.ec = Some(share(count as f64, first));
    measures.ics = Some(share(count as f64, induced));
    measures.s3 = Some(share(count as f64, first + induced - count));

    let proteins = proteome.of(0).len();
    let mut components = UnionFind::new(proteins);
    for &(a, b) in &conserved {
        components.union(a, b);
    }
    let mut sizes = vec![(0, 0); proteins];
    for protein in proteome.of(0).filter(|&protein| aligned(protein)) {
        sizes[components.find_mut(protein) as usize].0 += 1;
    }
    for &(a, _) in &conserved {
        sizes[components.find_mut(a) as usize].1 += 1;
    }
    let (nodes, edges) = sizes.into_iter().max().unwrap_or_default();
    measures.lcsc_nodes = Some(nodes);
    measures.lcsc_edges = Some(edges);
    measures.lcsc_share = Some(share(nodes as f64, proteins));
}

/// How similar the matched proteins' sequences are.
pub(super) fn measure_scores(
    proteome: &Proteome,
    matching: &Matching,
    homology: &Homology,
    measures: &mut Measures,
) {
    let (mut sum, mut weighted) = (0.0, 0.0);
    for (a, b, score) in homology.between.pairs() {
        if matching.together(a, b) {
            sum += score;
            // A set of n weighs n and has n (n - 1) / 2 pairs.
            weighted += 2.0 * score / (matching.members(a).len() - 1) as f64;
        }
    }
    measures.score_sum = Some(sum);
    measures.average_similarity = Some(share(weighted, measures.coverage));
    if matching.one_to_one {
        let normalised = matching.sets.iter().map(|pair| homology.normalised(pair[0], pair[1]));
        measures.anbs = normalised.sum::<Option<f64>>().map(|sum| share(sum, proteome.of(0).len()));
    }
}

/// Node correctness and precision of a one-to-one alignment.
pub(super) fn measure_truth(
    proteome: &Proteome,
    matching: &Matching,
    truth: &Matching,
    measures: &mut Measures,
) {
    let correct = matching.sets.iter().filter(|pair| truth.together(pair[0], pair[1])).count();
    let smaller = proteome.of(0).len().min(proteome.of(1).len());
    measures.node_correctness = Some(share(correct as f64, smaller));
    measures.precision = Some(share(correct as f64, matching.sets.len()));
}
