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
mod newcomers;
mod pathways;
mod postings;
mod sources;
mod terms;
mod users;

pub(super) use changes::{Features, change_key};
use intern::Delta;
pub(super) use intern::{digest, digest_key, series};
use newcomers::Newcomers;
pub(crate) use pathways::{Changes, check_source};
pub(crate) use sources::Counted;

use super::codec::Space;
use super::overlay::Overlay;
use super::records::StepId;
use super::similarity::GraphChanges;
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
        let pending = self.view.pending();
        let added_rows = std::mem::take(&mut changes.lookups);
        let rows = lookups::difference(&self.snapshot(), added_rows, &changes.remove_lookups)?;
        let mut unsettled = identities::Unsettled::default();
        let dependent = rows.dependent_entities(&self.snapshot())?;
        unsettled.withdraw(self, &dependent)?;
        unsettled.add_rulings(rows.rulings());
        rows.write(self);

        let ((listed, delta), profiles) = Newcomers::during(self, |writer, newcomers| {
            pathways::write(writer, changes, newcomers, monitor)
        })?;

        monitor.report("joining compounds", 0, 0)?;
        unsettled.withdraw_dead(self, &delta)?;
        let state = self.snapshot();
        let (settled, users) = rayon::join(
            || unsettled.settle(&state, profiles, &delta),
            || users::update(&state, &delta),
        );
        drop(state);
        let identities::Settled { writes, changed, compounds } = settled?;
        writes.into_iter().chain([users?]).for_each(|writes| self.view.apply(writes));
        self.totals.compounds = compounds;

        let state = self.snapshot();
        let dependants = users::dependants(&state, changed, rows.dependent_steps(&state)?, &delta)?;
        let terms::NewTerms { changed, writes, conversions } =
            terms::derive(&state, &dependants.steps, &delta, monitor)?;
        let is_large = conversions.len() + delta.new_in(Space::Cast).len() > 200 + pending / 64;
        // The three indexes lie in spaces of their own, and none reads another's. That of genes
        // finds its steps resolved, in the snapshot's cache.
        let bare = self.snapshot();
        let genes_and_changes = || {
            rayon::join(
                || genes::derive(&{ state }, &dependants.casts, &delta, monitor),
                || changes::derive(&{ bare }, conversions, &delta),
            )
        };
        let graphs = || self.update_graphs(listed, &changed, writes, &delta, monitor);
        // While a snapshot lives, a write copies its space. The many small writes of one transaction must not.
        let ((genes, changes), graphs) = match is_large {
            true => rayon::join(genes_and_changes, graphs),
            false => (genes_and_changes(), graphs()),
        };
        let (counted, graph_changes) = graphs?;
        self.view.apply(genes?);
        let (changes, change_ids) = changes?;
        self.view.apply(changes);
        self.totals.change_ids = change_ids;

        self.age_tables(&graph_changes, !dependants.steps.is_empty() || !rows.is_empty())?;
        self.bury(&delta);
        self.save_totals();
        monitor.check().map(|()| counted)
    }

    /// Writes the new `terms`, and moves the bodies and pathways that are new or have a `changed` step.
    fn update_graphs(
        &mut self,
        listed: pathways::Listed,
        changed: &[StepId],
        terms: Overlay,
        delta: &Delta,
        monitor: &Monitor,
    ) -> Result<(Counted, GraphChanges)> {
        let mut graphs = graphs::Graphs::new(self);
        let reshaped = graphs.detach_bodies(&self.snapshot(), changed, delta)?;
        let unlisted = members::graphs_of(&self.snapshot(), &listed.removed)?;
        self.view.apply(terms);
        // Both read the same terms, and share them through the snapshot's cache.
        let state = self.snapshot();
        let placed = graphs.attach_bodies(&state, reshaped, delta, monitor)?;

        monitor.report("writing the index", 0, 0)?;
        let (counted, counts) = sources::update(&{ state }, &listed)?;
        self.view.apply(counts);
        placed.write(self);
        members::update(self, listed, unlisted, &placed)?;
        Ok((counted, graphs.finish(self)?))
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
