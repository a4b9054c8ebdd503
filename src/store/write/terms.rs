//! Derives the terms of the steps that are new, or whose compounds have changed.

use rayon::prelude::*;

use super::changes::{Conversions, conversions};
use super::intern::Delta;
use crate::canon::StepTerms;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::store::codec::{Key, Space};
use crate::store::read::{Snapshot, encode_step_terms, macromolecule_keys};
use crate::store::records::StepId;
use crate::store::writer::Writer;

/// How many steps or bodies are worked on in parallel between two reports.
pub(super) const BATCH: usize = 4096;

/// Terms that are yet to be written.
#[derive(Default)]
pub(super) struct NewTerms {
    /// The steps that were there before, with other terms.
    pub changed: Vec<StepId>,
    writes: Vec<(Key, Option<Vec<u8>>)>,
    conversions: Vec<(StepId, Conversions)>,
}

pub(super) fn derive(
    state: &Snapshot,
    stale: &[u32],
    delta: &Delta,
    monitor: &Monitor,
) -> Result<NewTerms> {
    let (steps, mut all) = ([stale, delta.new_in(Space::Step)].concat(), NewTerms::default());
    for (done, batch) in steps.chunks(BATCH).enumerate() {
        monitor.report("finding main pairs", (done * BATCH) as u64, steps.len() as u64)?;
        let derived = batch.par_iter().with_min_len(64).map(|&id| {
            let (step, key) = (state.canonical_step(StepId(id))?, Space::StepTerms.key().u32(id));
            let terms = encode_step_terms(&StepTerms::new(&step));
            let conversions = vec![(StepId(id), conversions(&step))];
            let mut own = NewTerms { conversions, ..NewTerms::default() };
            if !delta.is_kept(Space::Step, id) {
                let names = macromolecule_keys(&step.step, StepId(id)).into_iter();
                own.writes.extend(names.map(|name| (name, Some(Vec::new()))));
                own.writes.push((key, Some(terms)));
            } else if state.view.bytes(&key)?.as_ref() != Some(&terms) {
                own.changed.push(StepId(id));
                own.writes.push((key, Some(terms)));
            }
            Ok(own)
        });
        // Collected in order first, so that the error does not depend on the threads.
        for own in derived.collect::<Vec<Result<_>>>() {
            let NewTerms { changed, writes, conversions } = own?;
            all.conversions.extend(conversions);
            all.changed.extend(changed);
            all.writes.extend(writes);
        }
    }
    for step in delta.dead(Space::Step).iter().copied().map(StepId) {
        let names = macromolecule_keys(&*state.step(step)?, step).into_iter();
        all.writes.extend(names.map(|name| (name, None)));
    }
    Ok(all)
}

impl NewTerms {
    /// Returns what each step that was derived converts.
    pub fn write(self, writer: &mut Writer) -> Vec<(StepId, Conversions)> {
        writer.view.set_many(self.writes);
        self.conversions
    }
}
