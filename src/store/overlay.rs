//! Uncommitted changes, in the order of their keys.
//!
//! A load writes millions of short entries, and most spaces in one go. So each space keeps a sorted
//! run in one buffer, and only the changes that come late, and few, go into a tree.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::slice::ParallelSliceMut;

use super::codec::{self, Key, Space};

/// A key, and its new value or `None` to delete it.
pub(super) type Change<'a> = (&'a [u8], Option<&'a [u8]>);

/// Clones are cheap, and changing one copies only the space that is changed.
#[derive(Clone, Default)]
pub(super) struct Overlay(BTreeMap<u8, Arc<Layer>>);

/// The changes in one space. Those in `late` are the newer.
#[derive(Clone, Default)]
struct Layer {
    run: Run,
    late: BTreeMap<Key, Option<Vec<u8>>>,
}

#[derive(Clone, Default)]
struct Run {
    /// Each key, and its value straight after it.
    bytes: Vec<u8>,
    places: Vec<Place>,
}

#[derive(Clone, Copy)]
struct Place {
    head: u64,
    start: usize,
    key: u32,
    /// The length of the value, and one more; 0 if there is none.
    value: u32,
}

fn space(key: &[u8]) -> u8 {
    key.first().copied().unwrap_or(0)
}

/// The eight bytes after the space, which mostly decide the order.
fn head(key: &[u8]) -> u64 {
    codec::head(key.get(1..).unwrap_or_default())
}

impl Place {
    fn read<'a>(&self, bytes: &'a [u8]) -> Change<'a> {
        let (key, rest) = bytes[self.start..].split_at(self.key as usize);
        (key, self.value.checked_sub(1).map(|length| &rest[..length as usize]))
    }
}

impl Run {
    fn push(&mut self, (key, value): Change<'_>) {
        // A value that is cut short here is still too long for redb, which refuses the commit.
        let length = value.map_or(0, |value| u32::try_from(value.len() + 1).unwrap_or(u32::MAX));
        let (head, start) = (head(key), self.bytes.len());
        self.places.push(Place { head, start, key: key.len() as u32, value: length });
        self.bytes.extend_from_slice(key);
        if let Some(value @ [_, ..]) = value {
            self.bytes.extend_from_slice(value);
        }
    }

    /// Of changes to one key, the last stays.
    fn sort(&mut self) {
        let key = |place: &Place| place.read(&self.bytes).0;
        let order = |a: &Place, b: &Place| a.head.cmp(&b.head).then_with(|| key(a).cmp(key(b)));
        self.places.par_sort_unstable_by(|a, b| order(a, b).then(b.start.cmp(&a.start)));
        self.places.dedup_by(|a, b| order(a, b).is_eq());
    }

    fn search(&self, key: &[u8]) -> Result<usize, usize> {
        let head = head(key);
        self.places.binary_search_by(|place| {
            place.head.cmp(&head).then_with(|| place.read(&self.bytes).0.cmp(key))
        })
    }

    fn from(&self, first: usize) -> impl Iterator<Item = Change<'_>> + Clone {
        self.places[first..].iter().map(|place| place.read(&self.bytes))
    }
}

impl Layer {
    fn len(&self) -> usize {
        self.run.places.len() + self.late.len()
    }

    fn from<'a>(&'a self, start: &Key) -> impl Iterator<Item = Change<'a>> + Clone + use<'a> {
        let is_here = self.run.bytes.first() == start.0.first();
        let (Ok(first) | Err(first)) = if is_here { self.run.search(&start.0) } else { Ok(0) };
        let late = self.late.range(start..).map(|(key, value)| (&key.0[..], value.as_deref()));
        laid_over(self.run.from(first), late)
    }

    fn set(&mut self, key: Key, value: Option<Vec<u8>>) {
        let last = self.run.places.last().map(|place| place.read(&self.run.bytes).0);
        if self.late.is_empty() && last.is_none_or(|last| *last < key.0[..]) {
            self.run.push((&key.0, value.as_deref()));
        } else {
            self.late.insert(key, value);
        }
    }
}

/// Two sorted lists as one. Where both have a key, the `newer` wins.
fn laid_over<'a>(
    older: impl Iterator<Item = Change<'a>> + Clone,
    newer: impl Iterator<Item = Change<'a>> + Clone,
) -> impl Iterator<Item = Change<'a>> + Clone {
    let (mut older, mut newer) = (older.peekable(), newer.peekable());
    std::iter::from_fn(move || {
        let Some(new) = newer.peek() else { return older.next() };
        match older.peek().map(|old| old.0.cmp(new.0)) {
            Some(Ordering::Less) => older.next(),
            Some(Ordering::Equal) => older.next().and(newer.next()),
            _ => newer.next(),
        }
    })
}

impl Overlay {
    /// The change to a key, if there is one.
    pub fn get(&self, key: &Key) -> Option<Option<&[u8]>> {
        let Layer { run, late } = &**self.0.get(&space(&key.0))?;
        match late.get(key) {
            Some(value) => Some(value.as_deref()),
            None => Some(run.places[run.search(&key.0).ok()?].read(&run.bytes).1),
        }
    }

    /// The changes to the keys that start with `prefix`, from `start` on.
    pub fn under<'a>(
        &'a self,
        prefix: &'a Key,
        start: &'a Key,
    ) -> impl Iterator<Item = Change<'a>> + Clone {
        let last = prefix.0.first().copied().unwrap_or(u8::MAX);
        let layers = self.0.range(space(&start.0)..).take_while(move |(space, _)| **space <= last);
        let changes = layers.flat_map(move |(_, layer)| layer.from(start));
        changes.take_while(|(key, _)| prefix.0.is_empty() || key.starts_with(&prefix.0))
    }

    pub fn set(&mut self, key: Key, value: Option<Vec<u8>>) {
        Arc::make_mut(self.0.entry(space(&key.0)).or_default()).set(key, value);
    }

    pub fn len(&self) -> usize {
        self.0.values().map(|layer| layer.len()).sum()
    }

    pub fn keep_only(&mut self, space: Space) {
        self.0.retain(|own, _| *own == space as u8);
    }

    /// Takes in changes that were made after its own.
    pub fn append(&mut self, newer: Self) {
        let all = Key::default();
        for (space, new) in newer.0 {
            let layer = self.0.entry(space).or_default();
            if layer.len() == 0 {
                *layer = new;
            } else if new.len() * 8 > layer.len() {
                // Merging walks both, which pays only if they are of like size.
                let mut run = Run::default();
                laid_over(layer.from(&all), new.from(&all)).for_each(|change| run.push(change));
                *layer = Arc::new(Layer { run, late: BTreeMap::new() });
            } else {
                let layer = Arc::make_mut(layer);
                for (key, value) in new.from(&all) {
                    layer.set(Key(key.into()), value.map(<[u8]>::to_vec));
                }
            }
        }
    }
}

/// Changes in any order, on their way to being an [`Overlay`].
#[derive(Default)]
pub(super) struct Writes(BTreeMap<u8, Run>);

impl Writes {
    /// Puts a value, or deletes the key for `None`. The last word on a key counts.
    pub fn set(&mut self, key: Key, value: Option<Vec<u8>>) {
        self.0.entry(space(&key.0)).or_default().push((&key.0, value.as_deref()));
    }

    pub fn put(&mut self, key: Key, value: Vec<u8>) {
        self.set(key, Some(value));
    }

    pub fn sorted(self) -> Overlay {
        let layer = |(space, mut run): (u8, Run)| {
            run.sort();
            (space, Arc::new(Layer { run, late: BTreeMap::new() }))
        };
        Overlay(self.0.into_iter().map(layer).collect())
    }
}

impl Extend<(Key, Option<Vec<u8>>)> for Writes {
    fn extend<I: IntoIterator<Item = (Key, Option<Vec<u8>>)>>(&mut self, changes: I) {
        changes.into_iter().for_each(|(key, value)| self.set(key, value));
    }
}
