//! Derives the terms of the steps that are new, or whose compounds have changed.

use rayon::prelude::*;

use super::changes::{Conversions, conversions};
use super::intern::Delta;
use crate::canon::StepTerms;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::store::codec::Space;
use crate::store::overlay::{Overlay, Writes};
use crate::store::read::{Snapshot, encode_step_terms, macromolecule_keys};
use crate::store::records::StepId;

/// How many steps or bodies are worked on in parallel between two reports.
pub(super) const BATCH: usize = 4096;

/// Terms that are yet to be written.
pub(super) struct NewTerms {
    /// The steps that were there before, with other terms.
    pub changed: Vec<StepId>,
    pub writes: Overlay,
    /// What each step that was derived converts.
    pub conversions: Vec<(StepId, Conversions)>,
}

pub(super) fn derive(
    state: &Snapshot,
    stale: &[u32],
    delta: &Delta,
    monitor: &Monitor,
) -> Result<NewTerms> {
    let steps = [stale, delta.new_in(Space::Step)].concat();
    let (mut changed, mut writes, mut converted) = (Vec::new(), Writes::default(), Vec::new());
    for (done, batch) in steps.chunks(BATCH).enumerate() {
        monitor.report("finding main pairs", (done * BATCH) as u64, steps.len() as u64)?;
        let derived = batch.par_iter().with_min_len(64).map(|&id| {
            let (step, key) = (state.canonical_step(StepId(id))?, Space::StepTerms.key().u32(id));
            let mut terms = Some(encode_step_terms(&StepTerms::new(&step)));
            let mut names = Vec::new();
            if !delta.is_kept(Space::Step, id) {
                names = macromolecule_keys(&step.step, StepId(id));
            } else if state.view.bytes(&key)? == terms {
                terms = None;
            }
            Ok((terms, names, conversions(&step)))
        });
        // Collected in order first, so that the error does not depend on the threads.
        for (&id, own) in batch.iter().zip(derived.collect::<Vec<Result<_>>>()) {
            let (terms, names, conversions) = own?;
            if let Some(terms) = terms {
                changed.extend(delta.is_kept(Space::Step, id).then_some(StepId(id)));
                writes.put(Space::StepTerms.key().u32(id), terms);
            }
            names.into_iter().for_each(|name| writes.put(name, Vec::new()));
            converted.push((StepId(id), conversions));
        }
    }
    for step in delta.dead(Space::Step).iter().copied().map(StepId) {
        let names = macromolecule_keys(&*state.step(step)?, step).into_iter();
        writes.extend(names.map(|name| (name, None)));
    }
    Ok(NewTerms { changed, writes: writes.sorted(), conversions: converted })
}
