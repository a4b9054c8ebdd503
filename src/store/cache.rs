//! Unpacked blocks and decoded records, shared by every reader of one state of the store. No answer is ever cached.

use std::any::Any;
use std::collections::BTreeMap;
use std::ops::Bound::{Included, Unbounded};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use quick_cache::Weighter;

use super::block::Block;
use super::codec::Key;
use crate::error::Result;

/// The bytes that a store's decoded records may take, unless its user says otherwise.
pub(crate) const DEFAULT_BUDGET: usize = 512 << 20;

/// What is cached. Each kind of slot holds one type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Slot {
    Label(u32),
    Body(u32),
    Step(u32),
    Entity(u32),
    Node(u32),
    Record(u32),
    CanonicalStep(u32),
    StepTerms(u32),
    BodyTerms(u32),
    ActingTerms(u32),
    Graph(u32),
    Posting(u64),
    Members(u32, Option<Box<str>>),
    Source(Box<str>),
    Organism(Box<str>),
    Genes(u32),
    GenePosting(u64),
    GeneLengths(u32),
    CastMembers(u32),
    ChangePosting(u32),
    /// Something that a query works out from the whole state, under a name of its choosing.
    Named(Box<str>),
}

type Sized = (Arc<dyn Any + Send + Sync>, usize);

#[derive(Clone)]
struct BySize;

impl Weighter<Slot, Sized> for BySize {
    fn weight(&self, _: &Slot, (_, bytes): &Sized) -> u64 {
        *bytes as u64 + 128
    }
}

pub(super) struct Cache(quick_cache::sync::Cache<Slot, Sized, BySize>);

impl Cache {
    pub fn new(budget: usize) -> Self {
        let items = (budget / 4096).clamp(64, 1 << 16);
        Self(quick_cache::sync::Cache::with_weighter(items, budget as u64, BySize))
    }

    /// The value in `slot`; `load` makes it, and says about how many bytes it takes.
    ///
    /// No lock is held while it loads, since loading may ask for other slots, on other threads.
    pub fn get<T: Any + Send + Sync>(
        &self,
        slot: Slot,
        load: impl FnOnce() -> Result<(T, usize)>,
    ) -> Result<Arc<T>> {
        if let Some(value) = self.0.get(&slot).and_then(|(value, _)| value.downcast().ok()) {
            return Ok(value);
        }
        let (value, bytes) = load()?;
        let value = Arc::new(value);
        self.put(slot, Arc::clone(&value), bytes);
        Ok(value)
    }

    pub fn put<T: Any + Send + Sync>(&self, slot: Slot, value: Arc<T>, bytes: usize) {
        self.0.insert(slot, (value, bytes));
    }
}

/// The blocks read lately, by their start.
pub(super) struct RecentBlocks {
    budget: usize,
    /// With their size together.
    blocks: RwLock<(BTreeMap<Key, Arc<Block>>, usize)>,
}

impl Default for RecentBlocks {
    /// Enough for one piece of work.
    fn default() -> Self {
        Self::new(24 << 20)
    }
}

impl RecentBlocks {
    pub fn new(budget: usize) -> Self {
        Self { budget, blocks: RwLock::default() }
    }

    pub fn covering(&self, key: &[u8]) -> Option<Arc<Block>> {
        let blocks = self.blocks.read().unwrap_or_else(PoisonError::into_inner);
        let (_, block) = blocks.0.range((Unbounded, Included(Key(key.into())))).next_back()?;
        block.covers(key).then(|| Arc::clone(block))
    }

    pub fn keep(&self, block: &Arc<Block>) {
        let mut blocks = self.blocks.write().unwrap_or_else(PoisonError::into_inner);
        if blocks.1 > self.budget {
            *blocks = Default::default();
        }
        blocks.1 += block.size();
        blocks.0.insert(Key(block.start[..].into()), Arc::clone(block));
    }
}

/// Fills a `OnceLock` from work that may fail.
pub(super) fn once<T>(cell: &OnceLock<T>, load: impl FnOnce() -> Result<T>) -> Result<&T> {
    if let Some(value) = cell.get() {
        return Ok(value);
    }
    let value = load()?;
    Ok(cell.get_or_init(|| value))
}
