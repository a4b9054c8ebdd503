//! Decides again who is who, within the groups of the alias graph that a write touches.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::intern::Delta;
use crate::canon::{AliasKey, Identities, Identity, NodeId, Ruling, join_genes};
use crate::error::Result;
use crate::store::codec::{Key, Space, encode};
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
    /// By how many entities the use of each name changes.
    names: BTreeMap<Key, i64>,
}

fn keyed(state: &Snapshot, entities: &[EntityId]) -> Result<Vec<(EntityId, Keyed)>> {
    entities.par_iter().with_min_len(64).map(|&id| Ok((id, state.keyed(id)?))).collect()
}

impl Unsettled {
    /// Takes entities out of the index, under the lookup rows with which they went in.
    pub fn withdraw(&mut self, writer: &mut Writer, entities: &[EntityId]) -> Result<()> {
        let withdrawn = keyed(&writer.snapshot(), entities)?;
        for (id, keyed) in withdrawn {
            keyed.keys.all().for_each(|key| writer.view.delete(alias_key(key, id)));
            self.keys.extend(keyed.keys.all());
            self.count_names(&keyed.profile, -1);
        }
        self.withdrawn.extend(entities);
        self.withdrawn.sort_unstable();
        Ok(())
    }

    pub fn add_rulings(&mut self, rulings: impl Iterator<Item = Ruling>) {
        self.keys.extend(rulings.flat_map(|ruling| AliasKey::of_ruling(&ruling)));
    }

    fn count_names(&mut self, profile: &Recorded, change: i64) {
        let keys: Vec<Key> = match profile {
            Recorded::Compound(profile) => {
                let spellings = crate::canon::spellings(profile);
                spellings.filter_map(|spelling| name_key(spelling, &profile.name)).collect()
            }
            Recorded::Gene(profile) => {
                let symbol = profile.symbol.iter();
                symbol
                    .filter_map(|symbol| name_key(&crate::canon::normalise(symbol), symbol))
                    .collect()
            }
            _ => return,
        };
        keys.into_iter().for_each(|key| *self.names.entry(key).or_default() += change);
    }

    /// Brings identities and their indexes into line. Returns the entities that were there before,
    /// and whose identity or whose rows in the lookup tables may be other than they were.
    pub fn settle(mut self, writer: &mut Writer, delta: &Delta) -> Result<Vec<EntityId>> {
        let mut changed = self.withdrawn.clone();
        changed.retain(|id| delta.is_kept(Space::Entity, id.0));
        let dead: Vec<EntityId> = delta.dead(Space::Entity).iter().copied().map(EntityId).collect();
        let is_indexed = |id: &&EntityId| self.withdrawn.binary_search(id).is_err();
        self.withdraw(writer, &Vec::from_iter(dead.iter().filter(is_indexed).copied()))?;

        let state = writer.snapshot();
        let new = delta.new_in(Space::Entity).iter().copied().map(EntityId);
        let entering = keyed(&state, &Vec::from_iter(changed.iter().copied().chain(new)))?;
        let mut writes = Vec::new();
        for (id, keyed) in &entering {
            writes.extend(keyed.keys.all().map(|key| (alias_key(key, *id), Some(Vec::new()))));
            self.count_names(&keyed.profile, 1);
        }
        for (key, change) in self.names.into_iter().filter(|(_, change)| *change != 0) {
            let uses = state.view.get::<u64>(&key)?.unwrap_or(0).saturating_add_signed(change);
            writes.push((key, (uses > 0).then(|| encode(&uses))));
        }

        let rulings = state.rulings()?;
        let touched = state.alias_groups(self.keys, entering.into_iter().collect(), &rulings)?;
        let mut compounds: [HashSet<String>; 2] = Default::default();
        let gone = dead.iter().map(|&id| (id, None));
        for (id, now) in join(&touched, rulings).into_iter().chain(gone) {
            let is_new = delta.new_in(Space::Entity).binary_search(&id.0).is_ok();
            let before = if is_new { None } else { state.identity(id)? };
            if crate::canon::is_joinable(&state.entity(id)?.entity) {
                for (keys, identity) in compounds.iter_mut().zip([&before, &now]) {
                    keys.extend(identity.as_ref().map(|identity| identity.key.clone()));
                }
            }
            if before != now {
                changed.extend((before.is_some() && now.is_some()).then_some(id));
                let member = |of: &Identity| {
                    Space::IdentityMember.key().u64(NodeId::of(&of.key).0).u32(id.0)
                };
                writes.extend(before.as_ref().map(|before| (member(before), None)));
                writes.extend(now.as_ref().map(|now| (member(now), Some(Vec::new()))));
                let record = now.map(|now| encode(&(now.key, now.smiles, now.symbol)));
                writes.push((Space::Identity.key().u32(id.0), record));
            }
        }
        drop(state);
        writer.view.set_many(writes);
        let [before, now] = compounds.map(|keys| keys.len() as u64);
        writer.totals.compounds = (writer.totals.compounds + now).saturating_sub(before);
        Ok(changed)
    }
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
