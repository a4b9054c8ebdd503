//! Keeps the index of what steps change in their molecules.

use std::collections::BTreeMap;

use foldhash::HashMap;
use rayon::prelude::*;

use super::intern::{Delta, out_of_ids};
use crate::chemistry::{Change, Environments};
use crate::error::Result;
use crate::model::Direction;
use crate::store::codec::{Key, Space, encode, encode_ascending};
use crate::store::overlay::{Overlay, Writes};
use crate::store::read::{Snapshot, encode_change_posting, users_key};
use crate::store::records::StepId;

/// A change's features and their weights, as they are stored.
pub(in crate::store) type Features = Vec<(u32, i16)>;

/// The structures at the two ends of each main pair of a step, in each direction in which it runs.
pub(super) type Conversions = Vec<[String; 2]>;

pub(super) fn conversions(step: &crate::canon::CanonicalStep) -> Conversions {
    let mut conversions = Conversions::new();
    for pair in &step.pairs {
        if let (Some(a), Some(b)) = (&pair.substrate.smiles, &pair.product.smiles) {
            conversions.push([a.clone(), b.clone()]);
            if step.step.direction == Direction::Both {
                conversions.push([b.clone(), a.clone()]);
            }
        }
    }
    conversions
}

pub(in crate::store) fn change_key(features: &Features) -> Key {
    Space::ChangeHash.key().bytes(&blake3::hash(&encode(features)).as_bytes()[..12])
}

/// The writes that index the changes of the steps that have been derived, and forget those of the
/// dead; and the next free number for a change.
pub(super) fn derive(
    state: &Snapshot,
    steps: Vec<(StepId, Conversions)>,
    delta: &Delta,
) -> Result<(Overlay, u32)> {
    let (known, touched, mut writes) = (HashMap::default(), BTreeMap::new(), Writes::default());
    let mut index = Index { state, next: state.totals.change_ids, known, touched };
    let dead = delta.dead(Space::Step).iter().map(|&step| (StepId(step), Vec::new()));
    for (StepId(step), changes) in describe(&steps).into_iter().chain(dead) {
        let mut now =
            changes.into_iter().map(|change| index.number(change)).collect::<Result<Vec<_>>>()?;
        now.sort_unstable();
        now.dedup();
        let is_new = delta.new_in(Space::Step).binary_search(&step).is_ok();
        let before =
            if is_new { Vec::new() } else { state.users(Space::Step, step, Space::Change)? };
        if before != now {
            for &change in before.iter().filter(|change| !now.contains(change)) {
                index.steps_of(change)?.retain(|&own| own != step);
            }
            for &change in now.iter().filter(|change| !before.contains(change)) {
                index.steps_of(change)?.push(step);
            }
            let list = (!now.is_empty()).then(|| encode_ascending(&now));
            writes.set(users_key(Space::Step, step, Space::Change), list);
        }
    }
    let next = index.next;
    index.finish(&mut writes)?;
    Ok((writes.sorted(), next))
}

/// The changes of each step, with the key of each. Every molecule is read once.
fn describe(steps: &[(StepId, Conversions)]) -> Vec<(StepId, Vec<(Key, Features)>)> {
    let structures: foldhash::HashSet<&String> =
        steps.iter().flat_map(|step| step.1.as_flattened()).collect();
    let structures = Vec::from_iter(structures).into_par_iter().with_min_len(64);
    let molecules: Vec<_> =
        structures.filter_map(|smiles| Some((smiles, Environments::of(smiles)?))).collect();
    let molecules: HashMap<&String, Environments> = molecules.into_iter().collect();
    let change = |[a, b]: &[String; 2]| {
        let features = Change::between(molecules.get(a)?, molecules.get(b)?)?.features().to_vec();
        Some((change_key(&features), features))
    };
    let steps = steps.par_iter().with_min_len(64);
    steps
        .map(|(step, conversions)| (*step, conversions.iter().filter_map(change).collect()))
        .collect()
}

struct Index<'a> {
    state: &'a Snapshot,
    next: u32,
    known: HashMap<Vec<u8>, u32>,
    /// The steps of each change that this write has touched, and its features if it is new.
    touched: BTreeMap<u32, (Vec<u32>, Option<Features>)>,
}

impl Index<'_> {
    fn number(&mut self, (key, features): (Key, Features)) -> Result<u32> {
        if let Some(&id) = self.known.get(&key.0[..]) {
            return Ok(id);
        }
        let id = match self.state.view.get(&key)? {
            Some(id) => id,
            None => {
                let id = self.next;
                self.next = id.checked_add(1).ok_or_else(out_of_ids)?;
                self.touched.insert(id, (Vec::new(), Some(features)));
                id
            }
        };
        self.known.insert(key.0.to_vec(), id);
        Ok(id)
    }

    fn steps_of(&mut self, change: u32) -> Result<&mut Vec<u32>> {
        if !self.touched.contains_key(&change) {
            self.touched
                .insert(change, (self.state.users(Space::Change, change, Space::Step)?, None));
        }
        Ok(&mut self.touched.entry(change).or_default().0)
    }

    fn finish(self, writes: &mut Writes) -> Result<()> {
        // A feature, a change, and its weight and length there; a weight of 0 where the change has gone.
        let mut entries: Vec<(u32, u32, i16, u64)> = Vec::new();
        for (id, (mut steps, new)) in self.touched {
            steps.sort_unstable();
            let (key, lives) = (Space::Change.key().u32(id), !steps.is_empty());
            writes.set(
                users_key(Space::Change, id, Space::Step),
                lives.then(|| encode_ascending(&steps)),
            );
            let features = match new {
                Some(features) => features,
                None if lives => continue,
                None => self.state.view.require(&key)?,
            };
            let length =
                features.iter().map(|&(_, weight)| u64::from(weight.unsigned_abs()).pow(2)).sum();
            entries.extend(
                features
                    .iter()
                    .map(|&(feature, weight)| (feature, id, weight * i16::from(lives), length)),
            );
            writes.set(change_key(&features), lives.then(|| encode(&id)));
            writes.set(key, lives.then(|| encode(&features)));
        }
        entries.par_sort_unstable();
        for run in entries.chunk_by(|a, b| a.0 == b.0) {
            let mut posting = self.state.read_change_posting(run[0].0)?;
            posting.retain(|own| run.binary_search_by_key(&own.0, |entry| entry.1).is_err());
            // New changes have the greatest numbers, so the posting stays in order.
            posting.extend(
                run.iter().filter(|entry| entry.2 != 0).map(|entry| (entry.1, entry.2, entry.3)),
            );
            let posting = (!posting.is_empty()).then(|| encode_change_posting(&posting));
            writes.set(Space::ChangePosting.key().u32(run[0].0), posting);
        }
        Ok(())
    }
}
