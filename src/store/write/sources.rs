//! Keeps each source's counts, so that nobody has to read its pathways to know them.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::pathways::Listed;
use crate::canon::StepTerms;
use crate::error::Result;
use crate::store::codec::{Space, encode};
use crate::store::overlay::{Overlay, Writes};
use crate::store::read::{Snapshot, SourceCounts};
use crate::store::records::{BodyId, StepId};

/// The distinct reactions and interactions that a write stored for each source, summed.
#[derive(Clone, Copy, Default)]
pub(crate) struct Counted {
    pub reactions: u64,
    pub interactions: u64,
}

impl Counted {
    fn of(reactions: impl Iterator<Item = u64>) -> Self {
        reactions.fold(Self::default(), |sum, reaction| Self {
            reactions: sum.reactions + u64::from(reaction & StepTerms::REACTION != 0),
            interactions: sum.interactions + u64::from(reaction & StepTerms::INTERACTION != 0),
        })
    }
}

/// How often one source gains each thing, and how often it loses it.
#[derive(Default)]
struct Tally {
    pathways: [u64; 2],
    bodies: HashMap<BodyId, [u64; 2]>,
    steps: HashMap<StepId, [u64; 2]>,
}

pub(super) fn update(state: &Snapshot, listed: &Listed) -> Result<(Counted, Overlay)> {
    let mut tallies: BTreeMap<&str, Tally> = BTreeMap::new();
    for (side, entries) in [&listed.added, &listed.removed].into_iter().enumerate() {
        for run in entries.chunk_by(|a, b| a.source == b.source) {
            let tally = tallies.entry(&run[0].source).or_default();
            tally.pathways[side] += run.len() as u64;
            run.iter().for_each(|entry| tally.bodies.entry(entry.row.body).or_default()[side] += 1);
        }
    }
    for (side, loose) in [&listed.added_loose, &listed.removed_loose].into_iter().enumerate() {
        for (source, step) in loose {
            tallies.entry(source).or_default().steps.entry(*step).or_default()[side] += 1;
        }
    }

    let (mut stored, mut writes) = (Counted::default(), Writes::default());
    for (source, Tally { pathways, bodies, mut steps }) in tallies {
        for (body, [gained, lost]) in bodies {
            for &step in state.body(body)?.iter() {
                let times = steps.entry(step).or_default();
                *times = [times[0] + gained, times[1] + lost];
            }
        }
        let keys =
            [Space::SourceCounts, Space::SourceReactions].map(|space| space.key().text(source));
        let uses: Vec<([u8; 8], u64)> = state.view.get(&keys[1])?.unwrap_or_default();
        let mut uses: BTreeMap<[u8; 8], u64> = uses.into_iter().collect();
        let mut gains = foldhash::HashSet::default();
        for (step, [gained, lost]) in steps {
            let reaction = state.step_terms(step)?.reaction;
            let uses = uses.entry(reaction.to_be_bytes()).or_default();
            *uses = uses.wrapping_add(gained).wrapping_sub(lost);
            gains.extend((gained > 0).then_some(reaction));
        }
        uses.retain(|_, uses| *uses > 0);
        let gains = Counted::of(gains.into_iter());
        stored.reactions += gains.reactions;
        stored.interactions += gains.interactions;

        let before: SourceCounts = state.view.get(&keys[0])?.unwrap_or_default();
        let pathways = (before.pathways + pathways[0]).saturating_sub(pathways[1]);
        let Counted { reactions, interactions } =
            Counted::of(uses.keys().copied().map(u64::from_be_bytes));
        let records = [encode(&SourceCounts { pathways, reactions, interactions }), encode(&uses)];
        let is_listed = pathways > 0 || !uses.is_empty();
        writes.extend(keys.into_iter().zip(records.map(|record| is_listed.then_some(record))));
    }
    Ok((stored, writes.sorted()))
}
