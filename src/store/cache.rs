//! Decoded records, shared by every reader of one state of the store. No answer is ever cached.

use std::hash::{BuildHasher, Hash};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

use foldhash::HashMap;
use foldhash::fast::FixedState;

use crate::error::Result;

const SHARDS: usize = 64;

/// Kept a cache line apart, so that threads that use different shards do not slow each other.
#[repr(align(64))]
struct Shard<K, V: ?Sized>(RwLock<HashMap<K, Arc<V>>>);

/// A map that fills as it is read, and forgets a shard at a time when it has grown past its budget.
pub(super) struct Memo<K, V: ?Sized> {
    shards: Box<[(Shard<K, V>, AtomicUsize)]>,
    /// In bytes, roughly.
    shard_budget: usize,
}

impl<K: Hash + Eq, V: ?Sized> Memo<K, V> {
    pub fn with_megabytes(budget: usize) -> Self {
        let shards = (0..SHARDS).map(|_| (Shard(RwLock::default()), AtomicUsize::new(0))).collect();
        Self { shards, shard_budget: (budget << 20) / SHARDS }
    }

    /// The value for `key`; `load` makes it, and says about how many bytes it takes.
    pub fn get(&self, key: K, load: impl FnOnce() -> Result<(Arc<V>, usize)>) -> Result<Arc<V>> {
        let (Shard(shard), used) =
            &self.shards[FixedState::default().hash_one(&key) as usize % SHARDS];
        if let Some(value) = shard.read().unwrap_or_else(PoisonError::into_inner).get(&key) {
            return Ok(Arc::clone(value));
        }
        let (value, size) = load()?;
        let mut shard = shard.write().unwrap_or_else(PoisonError::into_inner);
        if used.fetch_add(size + 64, Ordering::Relaxed) > self.shard_budget {
            shard.clear();
            used.store(size, Ordering::Relaxed);
        }
        Ok(Arc::clone(shard.entry(key).or_insert(value)))
    }
}

/// Fills a `OnceLock` from work that may fail.
pub(super) fn once<T>(
    cell: &std::sync::OnceLock<T>,
    load: impl FnOnce() -> Result<T>,
) -> Result<&T> {
    if let Some(value) = cell.get() {
        return Ok(value);
    }
    let value = load()?;
    Ok(cell.get_or_init(|| value))
}
