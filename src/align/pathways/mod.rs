//! Aligners for pathways: CAMPways maps one step to many, MIMO finds the overlap of two maps.

mod campways;
mod mimo;
mod names;
mod options;
mod reactions;
mod result;

pub use options::{AlignOptions, Method};
pub use result::{Alignment, Cap, Compound, Mapping, Reaction, Side, Species, SpeciesMatch};

use foldhash::HashSet;

use crate::canon::CanonicalPathway;
use crate::error::{Result, Warning};
use crate::model::Pathway;
use reactions::Reactions;

/// The first pathway, as an index into anything that comes in pairs.
const LEFT: usize = 0;
/// The second pathway.
const RIGHT: usize = 1;

/// What an aligner finds, with reactions as indices into [`Reactions`].
#[derive(Default)]
struct Outcome {
    /// The score, and the reverse score.
    scores: [f64; 2],
    /// The reactions of each mapping on either side, and its score.
    mappings: Vec<([Vec<usize>; 2], f64)>,
    species: Vec<SpeciesMatch>,
    cut_short: Option<Cap>,
    warnings: Vec<Warning>,
    maps: Option<Box<[Pathway; 3]>>,
}

/// Aligns two pathways by the method that `options` names.
pub(crate) fn align(
    a: &CanonicalPathway,
    b: &CanonicalPathway,
    options: &AlignOptions,
) -> Result<Alignment> {
    options.check()?;
    options.monitor.check()?;
    let sides = [a, b].map(|pathway| Reactions::new(pathway, options));
    let mut outcome = match options.method {
        Method::Campways => campways::align(&sides, options)?,
        Method::Mimo => mimo::align(&sides, options)?,
    };
    outcome.warnings.extend(names::unknown([a, b], options));

    let links = |side: usize| links_between_mappings(&sides[side], &outcome, side, options);
    let (left_links, right_links) = (links(LEFT)?, links(RIGHT)?);
    let conserved_links = left_links.intersection(&right_links).count();
    if options.method == Method::Campways {
        let factor = campways::topology(conserved_links, left_links.len() + right_links.len());
        outcome.scores = outcome.scores.map(|score| score * factor);
    }

    let place = |side: usize, reaction: usize| sides[side].groups[reaction].place;
    outcome.mappings.sort_by_key(|(steps, _)| steps[LEFT].iter().map(|&r| place(LEFT, r)).min());
    let mappings: Vec<Mapping> = (outcome.mappings.iter())
        .map(|(steps, score)| {
            let [left, right] = [LEFT, RIGHT].map(|side| {
                steps[side].iter().map(|&r| sides[side].groups[r].reaction.id.clone()).collect()
            });
            Mapping { left, right, score: *score }
        })
        .collect();
    let [left, right] = sides;
    Ok(Alignment {
        method: options.method,
        score: outcome.scores[LEFT],
        reverse_score: outcome.scores[RIGHT],
        left: left.into_side(mappings.iter().map(|mapping| mapping.left.len()).sum()),
        right: right.into_side(mappings.iter().map(|mapping| mapping.right.len()).sum()),
        mappings,
        conserved_links,
        species: outcome.species,
        cut_short: outcome.cut_short,
        warnings: outcome.warnings,
        maps: outcome.maps,
    })
}

/// The pairs of mappings that a compound links, either way, in one of the pathways.
fn links_between_mappings(
    reactions: &Reactions<'_>,
    outcome: &Outcome,
    side: usize,
    options: &AlignOptions,
) -> Result<HashSet<(usize, usize)>> {
    let mut mapping_of = vec![None; reactions.groups.len()];
    for (mapping, (steps, _)) in outcome.mappings.iter().enumerate() {
        steps[side].iter().for_each(|&reaction| mapping_of[reaction] = Some(mapping));
    }
    let mut junctions = reactions.junctions();
    for junction in &mut junctions {
        junction.makers.retain(|&reaction| mapping_of[reaction].is_some());
        junction.users.retain(|&reaction| mapping_of[reaction].is_some());
    }
    reactions.check_links(&junctions, options)?;
    let mut links = HashSet::default();
    for junction in junctions {
        for from in junction.makers.iter().filter_map(|&reaction| mapping_of[reaction]) {
            let users = junction.users.iter().filter_map(|&reaction| mapping_of[reaction]);
            links.extend(users.filter(|&to| to != from).map(|to| (from.min(to), from.max(to))));
        }
    }
    Ok(links)
}
