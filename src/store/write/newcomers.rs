//! Makes the profiles of new entities on other threads, while one thread stores the next pathways.

use std::sync::{Arc, mpsc};

use rayon::prelude::*;

use crate::error::Result;
use crate::store::cache::{Cache, Slot};
use crate::store::read::{Keyed, Snapshot, StoredEntity};
use crate::store::records::EntityId;
use crate::store::writer::Writer;

pub(super) type Profiles = Vec<(EntityId, Keyed)>;

pub(super) struct Newcomers<'a, 'scope> {
    scope: &'a rayon::Scope<'scope>,
    state: &'scope Snapshot,
    facts: &'scope Cache,
    done: mpsc::Sender<(EntityId, Result<Keyed>)>,
}

impl<'scope> Newcomers<'_, 'scope> {
    /// Runs `store`, which must leave the lookup tables alone. The profiles come in order.
    pub fn during<T>(
        writer: &mut Writer,
        store: impl FnOnce(&mut Writer, &Newcomers<'_, '_>) -> Result<T>,
    ) -> Result<(T, Profiles)> {
        let (state, facts) = (&writer.lookup_tables(), &*Arc::clone(&writer.facts));
        let (done, profiles) = mpsc::channel();
        let stored =
            rayon::in_place_scope(|scope| store(writer, &Newcomers { scope, state, facts, done }))?;
        let mut profiles = Vec::from_iter(profiles);
        profiles.sort_unstable_by_key(|(id, _)| *id);
        Ok((stored, profiles.into_iter().map(|(id, own)| Ok((id, own?))).collect::<Result<_>>()?))
    }

    /// Takes the entities, if there are enough to be worth a task.
    pub fn offer(&self, entities: &mut Vec<(EntityId, Arc<StoredEntity>)>) {
        if entities.len() >= 256 {
            self.take(std::mem::take(entities));
        }
    }

    pub fn take(&self, entities: Vec<(EntityId, Arc<StoredEntity>)>) {
        let (state, facts, done) = (self.state, self.facts, self.done.clone());
        self.scope.spawn(move |_| {
            entities.into_par_iter().with_min_len(256).for_each(|(id, stored)| {
                let _ = done.send((id, state.keyed_as(&stored)));
                facts.put(Slot::Entity(id.0), stored, StoredEntity::SIZE);
            });
        });
    }

    /// Drops something large on another thread.
    pub fn free(&self, spent: impl Send + 'scope) {
        self.scope.spawn(|_| drop(spent));
    }
}
