//! Keeps the index of what steps change in their molecules.

use std::collections::BTreeMap;
use std::hash::Hash;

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
    key_of_record(&encode(features))
}

fn key_of_record(record: &[u8]) -> Key {
    Space::ChangeHash.key().bytes(&blake3::hash(record).as_bytes()[..12])
}

/// The writes that index the changes of the steps that have been derived, and forget those of the
/// dead; and the next free number for a change.
pub(super) fn derive(
    state: &Snapshot,
    steps: Vec<(StepId, Conversions)>,
    delta: &Delta,
) -> Result<(Overlay, u32)> {
    let (places, changes) = describe(&steps);
    let (known, touched, mut writes) = (HashMap::default(), BTreeMap::new(), Writes::default());
    let mut index = Index { state, next: state.totals.change_ids, known, touched };
    let numbers = changes.iter().map(|own| own.as_ref().map(|own| index.number(own)).transpose());
    let numbers = numbers.collect::<Result<Vec<_>>>()?;
    let dead = delta.dead(Space::Step).iter().map(|&step| (StepId(step), Vec::new()));
    for (StepId(step), places) in steps.iter().map(|own| own.0).zip(places).chain(dead) {
        let mut now = Vec::from_iter(places.into_iter().filter_map(|place| numbers[place]));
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
    let postings = index.finish(&mut writes)?;
    let mut writes = writes.sorted();
    writes.append(postings);
    Ok((writes, next))
}

/// A change, as it is stored.
struct Described {
    key: Key,
    features: Features,
    record: Vec<u8>,
}

impl Described {
    fn new(features: Features) -> Self {
        let record = encode(&features);
        Self { key: key_of_record(&record), features, record }
    }
}

/// The places of each step's conversions among the distinct ones, and the change that each of those
/// makes, if any. Every molecule is read once.
fn describe(steps: &[(StepId, Conversions)]) -> (Vec<Vec<usize>>, Vec<Option<Described>>) {
    let (mut structures, mut pairs) = (Distinct::default(), Distinct::default());
    let mut places = Vec::with_capacity(steps.len());
    for (_, conversions) in steps {
        let ends =
            conversions.iter().map(|ends| ends.each_ref().map(|end| structures.place(&end[..])));
        places.push(ends.map(|ends| pairs.place(ends)).collect());
    }
    let molecules: Vec<_> =
        structures.all.into_par_iter().with_min_len(64).map(Environments::of).collect();
    let change = |[a, b]: [usize; 2]| {
        let change = Change::between(molecules[a].as_ref()?, molecules[b].as_ref()?)?;
        Some(Described::new(change.features().to_vec()))
    };
    (places, pairs.all.into_par_iter().with_min_len(64).map(change).collect())
}

/// Values in the order in which they were first met.
#[derive(Default)]
struct Distinct<T> {
    all: Vec<T>,
    places: HashMap<T, usize>,
}

impl<T: Copy + Eq + Hash> Distinct<T> {
    fn place(&mut self, value: T) -> usize {
        *self.places.entry(value).or_insert_with(|| {
            self.all.push(value);
            self.all.len() - 1
        })
    }
}

struct Index<'a> {
    state: &'a Snapshot,
    next: u32,
    known: HashMap<&'a [u8], u32>,
    /// The steps of each change that this write has touched, and the change if it is new.
    touched: BTreeMap<u32, (Vec<u32>, Option<&'a Described>)>,
}

/// A feature and a change as one number, and the feature's weight there: 0 where the change has gone.
type Entry = (u64, i16);

impl<'a> Index<'a> {
    fn number(&mut self, change: &'a Described) -> Result<u32> {
        if let Some(&id) = self.known.get(&change.key.0[..]) {
            return Ok(id);
        }
        let id = match self.state.view.get(&change.key)? {
            Some(id) => id,
            None => {
                let id = self.next;
                self.next = id.checked_add(1).ok_or_else(out_of_ids)?;
                self.touched.insert(id, (Vec::new(), Some(change)));
                id
            }
        };
        self.known.insert(&change.key.0, id);
        Ok(id)
    }

    fn steps_of(&mut self, change: u32) -> Result<&mut Vec<u32>> {
        if !self.touched.contains_key(&change) {
            self.touched
                .insert(change, (self.state.users(Space::Change, change, Space::Step)?, None));
        }
        Ok(&mut self.touched.entry(change).or_default().0)
    }

    /// Writes the changes that come and go, and returns the writes to their postings.
    fn finish(self, writes: &mut Writes) -> Result<Overlay> {
        let (mut entries, mut lengths) = (Vec::<Entry>::new(), HashMap::default());
        for (id, (mut steps, new)) in self.touched {
            steps.sort_unstable();
            let (key, lives) = (Space::Change.key().u32(id), !steps.is_empty());
            let users = lives.then(|| encode_ascending(&steps));
            writes.set(users_key(Space::Change, id, Space::Step), users);
            let change = match new {
                Some(change) => change,
                None if lives => continue,
                None => &Described::new(self.state.view.require(&key)?),
            };
            let weights = change.features.iter().map(|own| u64::from(own.1.unsigned_abs()));
            lengths.insert(id, weights.map(|weight| weight * weight).sum::<u64>());
            entries.extend(change.features.iter().map(|&(feature, weight)| {
                (u64::from(feature) << 32 | u64::from(id), weight * i16::from(lives))
            }));
            writes.set(change.key.clone(), lives.then(|| encode(&id)));
            writes.set(key, lives.then(|| change.record.clone()));
        }
        entries.par_sort_unstable_by_key(|entry| entry.0);
        let posting = |run: &[Entry]| {
            let feature = (run[0].0 >> 32) as u32;
            let mut posting = self.state.read_change_posting(feature)?;
            posting.retain(|own| run.binary_search_by_key(&own.0, |entry| entry.0 as u32).is_err());
            // New changes have the greatest numbers, so the posting stays in order.
            let living = run.iter().filter(|entry| entry.1 != 0);
            posting.extend(living.map(|&(id, weight)| (id as u32, weight, lengths[&(id as u32)])));
            Ok((feature, (!posting.is_empty()).then(|| encode_change_posting(&posting))))
        };
        let runs = Vec::from_iter(entries.chunk_by(|a, b| a.0 >> 32 == b.0 >> 32));
        let mut postings = Writes::default();
        for own in runs.into_par_iter().with_min_len(1024).map(posting).collect::<Vec<Result<_>>>()
        {
            let (feature, posting) = own?;
            postings.set(Space::ChangePosting.key().u32(feature), posting);
        }
        Ok(postings.sorted())
    }
}
