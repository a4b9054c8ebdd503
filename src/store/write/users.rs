//! Keeps the lists that lead from a record to those that have it as a part, and follows them.

use std::collections::BTreeSet;

use super::intern::{Delta, Use};
use crate::canon;
use crate::error::Result;
use crate::model::Entity;
use crate::store::codec::{Space, encode_ascending};
use crate::store::overlay::{Overlay, Writes};
use crate::store::read::{Snapshot, users_key};
use crate::store::records::EntityId;

pub(super) fn update(state: &Snapshot, delta: &Delta) -> Result<Overlay> {
    let uses = |uses: &[Use], is_new: bool| {
        let listed = |&((space, part), (users, user)): &Use| (space, users, part, is_new, user);
        uses.iter().map(listed).collect::<Vec<_>>()
    };
    let mut changes = [uses(&delta.new_uses, true), uses(&delta.dead_uses, false)].concat();
    rayon::slice::ParallelSliceMut::par_sort_unstable(&mut changes[..]);
    changes.dedup();
    let mut lists = Writes::default();
    for run in changes.chunk_by(|a, b| (a.0, a.1, a.2) == (b.0, b.1, b.2)) {
        let (space, users, part, ..) = run[0];
        // A cast follows its genes alone, and most organisms' own enzymes never change.
        if (space, users) == (Space::Entity, Space::Cast)
            && !has_joined_gene(&state.entity(EntityId(part))?.entity)
        {
            continue;
        }
        let is_old = delta.new_in(space).binary_search(&part).is_err();
        let mut list = if is_old { state.users(space, part, users)? } else { Vec::new() };
        let (lost, gained) = run.split_at(run.partition_point(|change| !change.3));
        list.retain(|user| lost.binary_search_by_key(user, |change| change.4).is_err());
        // New records have the greatest numbers, so the list stays in order.
        list.extend(gained.iter().map(|change| change.4));
        let list = (!list.is_empty()).then(|| encode_ascending(&list));
        lists.set(users_key(space, part, users), list);
    }
    Ok(lists.sorted())
}

fn has_joined_gene(entity: &Entity) -> bool {
    if entity.parts.is_empty() {
        return canon::is_joinable_gene(entity);
    }
    let (mut open, mut seen) = (vec![entity], foldhash::HashSet::default());
    while let Some(entity) = open.pop() {
        if canon::is_joinable_gene(entity) {
            return true;
        }
        let parts = entity.parts.iter().filter(|part| seen.insert(std::sync::Arc::as_ptr(part)));
        open.extend(parts.map(|part| &**part));
    }
    false
}

/// The records that were there before a write, and that it must derive again. Both ascending.
pub(super) struct Dependants {
    pub steps: Vec<u32>,
    pub casts: Vec<u32>,
}

/// All that stands on some entities that have changed, or on some steps.
pub(super) fn dependants(
    state: &Snapshot,
    entities: Vec<EntityId>,
    steps: Vec<u32>,
    delta: &Delta,
) -> Result<Dependants> {
    let users_of = |space: Space, ids: &BTreeSet<u32>, users: Space| -> Result<BTreeSet<u32>> {
        let mut found = BTreeSet::new();
        for &id in ids {
            found.extend(state.users(space, id, users)?);
        }
        found.retain(|&id| delta.is_kept(users, id));
        Ok(found)
    };
    let with_wholes = |space: Space, mut all: BTreeSet<u32>| -> Result<BTreeSet<u32>> {
        let mut newest = all.clone();
        while !newest.is_empty() {
            newest = &users_of(space, &newest, space)? - &all;
            all.extend(&newest);
        }
        Ok(all)
    };
    let mut genes = BTreeSet::new();
    for &id in &entities {
        if canon::is_joinable_gene(&state.entity(id)?.entity) {
            genes.insert(id.0);
        }
    }
    let genes = with_wholes(Space::Entity, genes)?;
    let bodies =
        users_of(Space::Step, &users_of(Space::Entity, &genes, Space::Step)?, Space::Body)?;
    let casts = &users_of(Space::Entity, &genes, Space::Cast)?
        | &users_of(Space::Body, &bodies, Space::Cast)?;

    let entities = with_wholes(Space::Entity, entities.iter().map(|id| id.0).collect())?;
    let mut all_steps = users_of(Space::Entity, &entities, Space::Step)?;
    all_steps.extend(steps.into_iter().filter(|&step| delta.is_kept(Space::Step, step)));
    let steps = with_wholes(Space::Step, all_steps)?;
    Ok(Dependants { steps: steps.into_iter().collect(), casts: casts.into_iter().collect() })
}
