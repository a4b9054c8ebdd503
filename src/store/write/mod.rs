//! A write: change the facts, then bring the derived data into line with just what changed.
//!
//! Each stage reads what the stages before it wrote, through a [`Snapshot`] of its own, and then
//! writes. No cache of derived data outlives its stage, so none has to be kept right.

mod changes;
mod encode;
mod genes;
mod graphs;
mod identities;
mod intern;
mod lookups;
mod members;
mod pathways;
mod postings;
mod sources;
mod terms;
mod users;

pub(super) use changes::{Features, change_key};
use intern::Delta;
pub(super) use intern::{digest, digest_key, series};
pub(crate) use pathways::{Changes, check_source};
pub(crate) use sources::Counted;

use super::codec::Space;
use super::writer::Writer;
use crate::error::Result;
use crate::monitor::Monitor;

impl Writer {
    /// Applies `changes`, and counts what it stored. After an error the writer must be dropped.
    ///
    /// The order of the stages matters:
    /// - An entity's aliases depend on the lookup rows, so they leave the index before those change.
    /// - Records that lose their last user stay readable to the end, since each later stage needs
    ///   them to take away what was derived from them.
    /// - A graph is found by the terms that it had, so it is let go before the new terms are written.
    pub fn apply(&mut self, mut changes: Changes, monitor: &Monitor) -> Result<Counted> {
        let added_rows = std::mem::take(&mut changes.lookups);
        let rows = lookups::difference(&self.snapshot(), added_rows, &changes.remove_lookups)?;
        let mut unsettled = identities::Unsettled::default();
        unsettled.withdraw(self, &rows.dependent_entities(&self.snapshot())?)?;
        unsettled.add_rulings(rows.rulings());
        rows.write(self);

        let (listed, delta) = pathways::write(self, changes, monitor)?;
        users::update(self, &delta)?;

        monitor.report("joining compounds", 0, 0)?;
        let changed = unsettled.settle(self, &delta)?;
        let state = self.snapshot();
        let dependants = users::dependants(&state, changed, rows.dependent_steps(&state)?, &delta)?;
        // Both resolve the same steps, and share them through the snapshot's cache.
        let new_terms = terms::derive(&state, &dependants.steps, &delta, monitor)?;
        let new_genes = genes::derive(&state, &dependants.casts, &delta, monitor)?;
        drop(state);
        self.view.set_many(new_genes);

        let mut graphs = graphs::Graphs::new(self);
        let reshaped = graphs.detach_bodies(&self.snapshot(), &new_terms.changed, &delta)?;
        let unlisted = members::graphs_of(&self.snapshot(), &listed.removed)?;
        let conversions = new_terms.write(self);
        changes::update(self, conversions, &delta)?;
        let placed = graphs.attach_bodies(self, reshaped, &delta, monitor)?;

        monitor.report("writing the index", 0, 0)?;
        let counted = sources::update(self, &listed)?;
        members::update(self, listed, unlisted, &placed)?;
        let graph_changes = graphs.finish(self)?;
        self.age_tables(&graph_changes, !dependants.steps.is_empty() || !rows.is_empty())?;
        self.bury(&delta);
        self.save_totals();
        monitor.check().map(|()| counted)
    }

    /// Deletes the records that have no user any more, and what is filed under their numbers.
    fn bury(&mut self, delta: &Delta) {
        for space in [Space::Label, Space::Entity, Space::Step, Space::Body, Space::Cast] {
            let derived = match space {
                Space::Step => Some(Space::StepTerms),
                Space::Body => Some(Space::BodyGraph),
                _ => None,
            };
            for &id in delta.dead(space) {
                for space in [space].into_iter().chain(derived) {
                    self.view.delete(space.key().u32(id));
                }
            }
        }
    }
}
