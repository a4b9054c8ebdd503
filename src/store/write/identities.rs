//! Decides again who is who, within the groups of the alias graph that a write touches.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::intern::Delta;
use super::newcomers::Profiles;
use crate::canon::{AliasKey, Identities, Identity, NodeId, Ruling, join_genes};
use crate::error::Result;
use crate::store::codec::{Key, Space, encode};
use crate::store::overlay::{Overlay, Writes};
use crate::store::read::{Keyed, Recorded, Snapshot, alias_key, name_key};
use crate::store::records::EntityId;
use crate::store::writer::Writer;

/// What has been disturbed since identities were last settled.
#[derive(Default)]
pub(super) struct Unsettled {
    /// Those met under these keys may have lost a neighbour, or have one in a ruling now.
    keys: Vec<AliasKey>,
    /// The entities that are out of the index of aliases, ascending.
    withdrawn: Vec<EntityId>,
    /// The names that they went by, once for each entity.
    lost_names: Vec<Key>,
}

/// What settling has found.
pub(super) struct Settled {
    pub writes: [Overlay; 2],
    /// The entities that were there before, and whose identity or whose rows in the lookup tables
    /// may be other than they were.
    pub changed: Vec<EntityId>,
    /// How many identities of compounds there now are.
    pub compounds: u64,
}

fn keyed(state: &Snapshot, entities: &[EntityId]) -> Result<Profiles> {
    entities.par_iter().with_min_len(64).map(|&id| Ok((id, state.keyed(id)?))).collect()
}

/// The keys of the names under which an entity is suggested.
fn name_keys(profile: &Recorded) -> Vec<Key> {
    match profile {
        Recorded::Compound(profile) => {
            let spellings = crate::canon::spellings(profile);
            spellings.filter_map(|spelling| name_key(spelling, &profile.name)).collect()
        }
        Recorded::Gene(profile) => {
            let symbol = profile.symbol.iter();
            symbol.filter_map(|symbol| name_key(&crate::canon::normalise(symbol), symbol)).collect()
        }
        _ => Vec::new(),
    }
}

impl Unsettled {
    /// Takes entities out of the index, under the lookup rows with which they went in.
    pub fn withdraw(&mut self, writer: &mut Writer, entities: &[EntityId]) -> Result<()> {
        let mut writes = Writes::default();
        for (id, keyed) in keyed(&writer.snapshot(), entities)? {
            writes.extend(keyed.keys.all().map(|key| (alias_key(key, id), None)));
            self.keys.extend(keyed.keys.all());
            self.lost_names.extend(name_keys(&keyed.profile));
        }
        writer.view.apply(writes.sorted());
        self.withdrawn.extend(entities);
        self.withdrawn.sort_unstable();
        Ok(())
    }

    /// Likewise those that have died, and are not out yet.
    pub fn withdraw_dead(&mut self, writer: &mut Writer, delta: &Delta) -> Result<()> {
        let dead = delta.dead(Space::Entity).iter().copied().map(EntityId);
        let indexed = Vec::from_iter(dead.filter(|id| self.withdrawn.binary_search(id).is_err()));
        self.withdraw(writer, &indexed)
    }

    pub fn add_rulings(&mut self, rulings: impl Iterator<Item = Ruling>) {
        self.keys.extend(rulings.flat_map(|ruling| AliasKey::of_ruling(&ruling)));
    }

    /// Brings identities and their indexes into line, given the profiles of the `new` entities.
    pub fn settle(self, state: &Snapshot, new: Profiles, delta: &Delta) -> Result<Settled> {
        let mut changed = self.withdrawn;
        changed.retain(|id| delta.is_kept(Space::Entity, id.0));
        let mut entering = keyed(state, &changed)?;
        entering.extend(new);
        let ids = Vec::from_iter(entering.iter().map(|(id, _)| *id));

        let rulings = state.rulings()?;
        let touched = state.alias_groups(self.keys, entering.into_iter().collect(), &rulings)?;
        let (aliases, joined) = rayon::join(
            || index(state, ids.iter().map(|id| (*id, &touched[id])), self.lost_names),
            || join(&touched, rulings),
        );
        let (identities, ()) =
            rayon::join(|| record(state, joined, delta, &mut changed), || drop(touched));
        let (identities, compounds) = identities?;
        Ok(Settled { writes: [aliases?, identities], changed, compounds })
    }
}

/// The writes that file entities under their aliases, and count the uses of each name anew.
fn index<'a>(
    state: &Snapshot,
    entering: impl Iterator<Item = (EntityId, &'a Keyed)>,
    lost_names: Vec<Key>,
) -> Result<Overlay> {
    let mut writes = Writes::default();
    let mut names = Vec::from_iter(lost_names.into_iter().map(|name| (name, -1)));
    for (id, keyed) in entering {
        keyed.keys.all().for_each(|key| writes.put(alias_key(key, id), Vec::new()));
        names.extend(name_keys(&keyed.profile).into_iter().map(|name| (name, 1)));
    }
    names.par_sort_unstable();
    for same in names.chunk_by(|a, b| a.0 == b.0) {
        let (key, change) = (&same[0].0, same.iter().map(|(_, change)| change).sum());
        if change != 0 {
            let uses = state.view.get::<u64>(key)?.unwrap_or(0).saturating_add_signed(change);
            writes.set(key.clone(), (uses > 0).then(|| encode(&uses)));
        }
    }
    Ok(writes.sorted())
}

/// The writes that record identities and forget the dead's, and the new count of compounds. The
/// entities that had another identity are added to `changed`.
fn record(
    state: &Snapshot,
    joined: Vec<(EntityId, Option<Identity>)>,
    delta: &Delta,
    changed: &mut Vec<EntityId>,
) -> Result<(Overlay, u64)> {
    let (mut writes, mut compounds) = (Writes::default(), <[HashSet<NodeId>; 2]>::default());
    let gone = delta.dead(Space::Entity).iter().map(|&id| (EntityId(id), None));
    for (id, now) in joined.into_iter().chain(gone) {
        let is_new = delta.new_in(Space::Entity).binary_search(&id.0).is_ok();
        let before = if is_new { None } else { state.identity(id)? };
        let nodes = [&before, &now].map(|own| own.as_ref().map(|own| NodeId::of(&own.key)));
        if crate::canon::is_joinable(&state.entity(id)?.entity) {
            compounds.iter_mut().zip(nodes).for_each(|(all, node)| all.extend(node));
        }
        if before != now {
            changed.extend((before.is_some() && now.is_some()).then_some(id));
            let member = |node: NodeId| Space::IdentityMember.key().u64(node.0).u32(id.0);
            writes.extend(nodes[0].map(|before| (member(before), None)));
            writes.extend(nodes[1].map(|now| (member(now), Some(Vec::new()))));
            let record = now.map(|now| encode(&(now.key, now.smiles, now.symbol)));
            writes.set(Space::Identity.key().u32(id.0), record);
        }
    }
    let [before, now] = compounds.map(|nodes| nodes.len() as u64);
    Ok((writes.sorted(), (state.totals.compounds + now).saturating_sub(before)))
}

/// The identity of each compound and joined gene among whole groups of the alias graph.
fn join(
    entities: &HashMap<EntityId, Keyed>,
    rulings: Vec<Ruling>,
) -> Vec<(EntityId, Option<Identity>)> {
    let (mut compounds, mut genes) = ((Vec::new(), Vec::new()), (Vec::new(), Vec::new()));
    for (&id, keyed) in entities {
        match &keyed.profile {
            Recorded::Compound(profile) => compounds.extend([(id, Arc::clone(profile))]),
            Recorded::Gene(profile) => genes.extend([(id, profile)]),
            _ => {}
        }
    }
    let (resolved, groups) =
        rayon::join(|| Identities::resolve(compounds.1, rulings), || join_genes(&genes.1));
    let mut joined =
        Vec::from_iter((0..).zip(compounds.0).map(|(at, id)| (id, Some(resolved.of(at).clone()))));
    for group in groups {
        joined.extend(group.members.iter().map(|&at| (genes.0[at], Some(group.identity.clone()))));
    }
    joined.sort_unstable_by_key(|(id, _)| *id);
    joined
}
