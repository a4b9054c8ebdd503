//! The finished overlap as scores, mappings and three pathways.

use std::sync::Arc;

use super::map::{Hop, Map};
use super::overlap::{Overlap, PathPair};
use crate::align::pathways::reactions::{Reactions, sorted};
use crate::align::pathways::{LEFT, Outcome, RIGHT, Species, SpeciesMatch};
use crate::error::Warning;
use crate::model::{Direction, Entity, Participant, Pathway, Step};

/// How many incomplete steps a warning names.
const NAMED_STEPS: usize = 3;

pub(super) fn outcome(sides: &[Reactions<'_>; 2], mut overlap: Overlap<'_>) -> Outcome {
    overlap.map_modifiers();
    let maps = &overlap.maps.sides;
    let weights = overlap.weights();
    let pairs = sorted(overlap.pairs.iter().copied());
    let (mut mappings, mut common) = (Vec::new(), Vec::new());
    for matched in pairs.chunk_by(|a, b| a.chains == b.chains) {
        let steps = [LEFT, RIGHT].map(|side| {
            let hops = overlap.chains[side].get(matched[0].chains[side]);
            hops.iter().map(|hop| hop.reaction).collect::<Vec<_>>()
        });
        let total = |side: usize| steps[side].iter().map(|&r| weights[side][r]).sum::<f64>();
        let score = (total(LEFT) + total(RIGHT)) / (steps[LEFT].len() + steps[RIGHT].len()) as f64;
        common.push((
            sides[LEFT].groups[steps[LEFT][0]].place,
            common_step(sides, &overlap, matched),
        ));
        mappings.push((steps, score));
    }
    common.sort_by_key(|(place, _)| *place);

    let describe = |side: usize, index: usize| {
        let species = &maps[side].species[index];
        let Entity { id, name, .. } = &*species.node.entity;
        Species {
            id: id.clone(),
            name: name.clone(),
            compartment: species.compartment.map(Into::into),
        }
    };
    let species = (0..maps[LEFT].species.len()).filter_map(|left| {
        let right = overlap.species.partner(LEFT, left)?;
        Some(SpeciesMatch { left: describe(LEFT, left), right: describe(RIGHT, right) })
    });

    let [left, right] = [LEFT, RIGHT].map(|side| trimmed(&sides[side], &overlap, side));
    let both = Pathway {
        name: format!("Overlap of {} and {}", left.name, right.name),
        steps: common.into_iter().map(|(_, step)| Arc::new(step)).collect(),
        ..Pathway::new(&left.source, "overlap")
    };
    Outcome {
        scores: overlap.scores(&weights),
        mappings,
        species: species.collect(),
        cut_short: None,
        warnings: sorted(sides.iter().zip(maps).filter_map(|(side, map)| incomplete(side, map))),
        maps: Some(Box::new([left, right, both])),
    }
}

/// The matched steps of one pathway, in their full definition.
fn trimmed(reactions: &Reactions<'_>, overlap: &Overlap<'_>, side: usize) -> Pathway {
    let groups = reactions.groups.iter().enumerate();
    let mut groups: Vec<_> = groups.filter(|(index, _)| !overlap.is_free(side, *index)).collect();
    groups.sort_by_key(|(_, group)| group.place);
    let steps = groups.iter().flat_map(|(_, group)| &group.steps);
    Pathway {
        name: reactions.pathway.name.clone(),
        steps: steps.map(|(step, _)| Arc::clone(&step.step)).collect(),
        ..Pathway::new(&reactions.pathway.source, &reactions.pathway.id)
    }
}

/// A pair of chains as one step, with only what they have in common, in the left map's terms.
fn common_step(sides: &[Reactions<'_>; 2], overlap: &Overlap<'_>, matched: &[PathPair]) -> Step {
    let maps = &overlap.maps.sides;
    let chains = [LEFT, RIGHT].map(|side| overlap.chains[side].get(matched[0].chains[side]));
    let group = |side: usize, hop: &Hop| &sides[side].groups[hop.reaction];
    let ids = |side: usize| {
        chains[side].iter().map(|hop| &*group(side, hop).reaction.id).collect::<Vec<_>>().join("_")
    };
    let written = || chains[LEFT].iter().flat_map(|hop| &group(LEFT, hop).steps).map(|s| &s.0.step);
    let is = |index: usize, entity: &Entity, compartment: &Option<String>| {
        let species = &maps[LEFT].species[index];
        entity.id == species.node.entity.id && compartment.as_deref() == species.compartment
    };
    let participant = |index: usize, mut among: &mut dyn Iterator<Item = &Participant>| {
        Iterator::find(&mut among, |p| is(index, &p.entity, &p.compartment)).cloned()
    };
    let [left, right] = [(0, chains[LEFT].first()), (1, chains[LEFT].last())].map(|(end, hop)| {
        let species = sorted(matched.iter().map(|pair| pair.ends[end][LEFT]));
        let steps = || {
            hop.into_iter().flat_map(|hop| {
                let consumed = (end == 0) != hop.backwards;
                group(LEFT, hop).steps.iter().flat_map(move |&(step, forward)| {
                    if consumed == forward { &step.step.left } else { &step.step.right }
                })
            })
        };
        species.into_iter().filter_map(|index| participant(index, &mut steps())).collect()
    });

    let modifiers = |side: usize| {
        chains[side]
            .iter()
            .flat_map(move |hop| &maps[side].equations[hop.reaction].modifiers)
            .copied()
    };
    let is_common = |&index: &usize| {
        modifiers(RIGHT).any(|other| overlap.species.partner(LEFT, index) == Some(other))
    };
    let reversible = [LEFT, RIGHT]
        .iter()
        .all(|&s| chains[s].iter().all(|hop| group(s, hop).reaction.reversible));
    let mut step = Step {
        id: ids(LEFT),
        name: format!("{} = {}", ids(LEFT), ids(RIGHT)),
        left,
        right,
        direction: if reversible { Direction::Both } else { Direction::LeftToRight },
        reversible,
        ..Step::default()
    };
    for index in sorted(modifiers(LEFT).filter(is_common)) {
        match participant(index, &mut written().flat_map(|step| &step.catalysts)) {
            Some(catalyst) => step.catalysts.push(catalyst),
            None => {
                let mut regulators = written().flat_map(|step| &step.regulators);
                step.regulators
                    .extend(regulators.find(|r| is(index, &r.entity, &r.compartment)).cloned());
            }
        }
    }
    step
}

fn incomplete(reactions: &Reactions<'_>, map: &Map<'_>) -> Option<Warning> {
    let both = reactions.groups.iter().zip(&map.equations);
    let ids = sorted(both.filter(|(_, e)| e.size() == 0).map(|(group, _)| &*group.reaction.id));
    let more = if ids.len() > NAMED_STEPS { ", ..." } else { "" };
    (!ids.is_empty()).then(|| {
        Warning::new(format!(
            "left out {} of the steps of {}, for lack of reactants or products: {}{more}",
            ids.len(),
            reactions.pathway.id,
            ids[..ids.len().min(NAMED_STEPS)].join(", "),
        ))
    })
}
