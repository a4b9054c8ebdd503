//! CAMPways: Abaka, Bıyıkoğlu and Erten (2013), Bioinformatics 29, i145.
//!
//! Each round builds the similarity graph of the reactions that are still free (step 1), and takes
//! the mappings that conserve links (step 2) or, if there are none, those that fit (step 3).

mod assignment;
mod candidates;
mod conflicts;
mod graph;
mod gwmin2;
mod homology;
mod scan;
mod singles;
mod structures;

use super::reactions::Reactions;
use super::{AlignOptions, LEFT, Outcome, RIGHT};
use crate::error::{Error, Result};
use graph::Graph;
use homology::{PERFECT, Similarities};
use singles::Singles;
use structures::Structures;

/// The share of the score that depends on conserved links.
const TOPOLOGY_SHARE: f64 = 0.25;

/// Everything that stays the same from round to round.
struct Problem<'a> {
    graphs: [Graph<'a>; 2],
    similarities: Similarities,
    options: &'a AlignOptions,
}

/// One reaction against a connected set of reactions: an edge of the similarity graph.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Candidate {
    /// The reactions on the left and on the right, sorted.
    steps: [Vec<usize>; 2],
    /// Out of [`PERFECT`].
    homology: u32,
    /// How well the cofactors, catalysts and compartments of a 1-to-1 mapping agree.
    agreement: usize,
}

impl Candidate {
    /// How many reactions its larger side has.
    fn size(&self) -> usize {
        self.steps[LEFT].len().max(self.steps[RIGHT].len())
    }

    /// Each reaction, with its side.
    fn members(&self) -> impl Iterator<Item = (usize, usize)> {
        [LEFT, RIGHT].into_iter().flat_map(|side| self.steps[side].iter().map(move |&r| (side, r)))
    }
}

pub(super) fn align(sides: &[Reactions<'_>; 2], options: &AlignOptions) -> Result<Outcome> {
    // Against a pathway that states no EC number, having one must not count against a reaction.
    let with_enzymes =
        sides.iter().all(|s| s.groups.iter().any(|g| !g.reaction.enzymes.is_empty()));
    let graph = |side: usize| Graph::new(&sides[side], with_enzymes, options);
    let mut graphs = [graph(LEFT)?, graph(RIGHT)?];
    homology::check_size(&graphs, options)?;
    let mut warnings = Vec::new();
    if !options.as_published && options.k > 1 {
        for side in [LEFT, RIGHT] {
            warnings.extend(graphs[side].thin(
                &sides[side],
                sides[1 - side].groups.len(),
                options.k,
            ));
        }
    }
    let structures = Structures::new(&graphs);
    let similarities = Similarities::new(sides, &graphs, &structures, options);
    let problem = Problem { graphs, similarities, options };
    let singles = Singles::new(&problem, &structures.changes(sides))?;
    let total = (sides[LEFT].groups.len() + sides[RIGHT].groups.len()) as u64;

    let mut free = sides.each_ref().map(|reactions| vec![true; reactions.groups.len()]);
    let mut mappings = Vec::new();
    let (mut covered, mut homology) = (0, 0);
    loop {
        options.monitor.report("aligning", covered, total)?;
        let candidates = candidates::similarity_graph(&problem, &singles, &free)?;
        if candidates.is_empty() {
            break;
        }
        for chosen in conflicts::resolve(&problem, &candidates)? {
            let mapping = &candidates[chosen];
            for (side, reaction) in mapping.members() {
                free[side][reaction] = false;
                covered += 1;
                homology += u64::from(mapping.homology);
            }
            let steps =
                [LEFT, RIGHT].map(|side| problem.graphs[side].in_flow(&mapping.steps[side]));
            mappings.push((steps, f64::from(mapping.homology) / f64::from(PERFECT)));
        }
    }
    options.monitor.report("aligning", total, total)?;
    let score = homology as f64 / (total.max(1) * u64::from(PERFECT)) as f64;
    Ok(Outcome { scores: [score; 2], mappings, warnings, ..Outcome::default() })
}

/// What becomes of the score when `conserved` links are among the `links` of both sides together.
pub(super) fn topology(conserved: usize, links: usize) -> f64 {
    let lost = (links - 2 * conserved) as f64 / links.max(1) as f64;
    1.0 - TOPOLOGY_SHARE * lost
}

impl Problem<'_> {
    /// The refusal of work that a hub compound or a low threshold has blown up.
    fn too_large(&self, what: &str, remedy: &str) -> Error {
        let [left, right] = self.graphs.each_ref().map(|graph| graph.hub);
        let busier = if left.degree > right.degree { left } else { right };
        let cause = format!("these pathways have too many {what}");
        busier.too_large(cause, &format!("{remedy}\n"), self.options)
    }

    /// The least homology of a mapping, which is never 0.
    fn least_homology(&self) -> u32 {
        ((self.options.least_homology() * f64::from(PERFECT)).round() as u32).max(1)
    }
}
