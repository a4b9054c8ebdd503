//! One consistent state of the store, for reading. Nothing can change it, so its cache is always right.
//!
//! [`facts`] gives back what was loaded, [`canonical`] resolves it, and [`graphs`], [`genes`], [`changes`] and
//! [`aliases`] read the indexes.

mod aliases;
mod canonical;
mod changes;
mod facts;
mod genes;
mod graphs;

use std::any::Any;
use std::sync::{Arc, OnceLock};

pub(crate) use aliases::{GeneMatch, Recorded};
pub(super) use aliases::{Keyed, alias_key, macromolecule_keys, name_key};
use bincode::{Decode, Encode};
pub(super) use changes::encode_change_posting;
pub(crate) use facts::Entry;
pub(super) use facts::{StoredEntity, lookup_key, read_lookup, users_key};
pub(super) use genes::{LENGTHS_PER_RECORD, encode_genes, encode_holders};
#[cfg(any(test, fuzzing))]
pub(super) use graphs::decode_step_terms;
pub(crate) use graphs::{BandSizes, OrganismMembers, SourceCounts, TermStart, organism_key};
pub(super) use graphs::{SIZES_PER_RECORD, Size, encode_step_terms, term_keys};

use super::cache::{Cache, Slot};
use super::view::View;
use crate::error::Result;
use crate::model::Relation;

/// Counts and counters that every write keeps up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub(crate) struct Totals {
    pub pathways: u64,
    pub graphs: u64,
    pub terms: u64,
    /// Pairs of a term and a graph that has it.
    pub postings: u64,
    /// Identities of compounds.
    pub compounds: u64,
    /// Rows of each of [`Relation::ALL`].
    pub(super) lookups: [u64; Relation::ALL.len()],
    /// The next free number for a label, a body or a cast, a step, and an entity.
    pub(super) next_ids: [u32; 4],
    /// Every graph id is below this.
    pub graph_ids: u32,
    /// Likewise for the changes that steps make.
    pub change_ids: u32,
    /// Whether a similarity table may exist.
    pub(super) has_tables: bool,
}

/// What the readers of one state share.
pub(super) struct Shared {
    pub totals: Totals,
    /// Records of the facts. A number means one record for good, so a writer's states share this.
    facts: Arc<Cache>,
    derived: Arc<Cache>,
    /// Searches read these for every band, so they are kept out of the cache's way: 16 bytes a graph.
    sizes: Vec<OnceLock<Box<[BandSizes]>>>,
}

impl Shared {
    pub fn new(totals: Totals, facts: Arc<Cache>, derived: Arc<Cache>) -> Arc<Self> {
        let records = (totals.graph_ids as usize).div_ceil(SIZES_PER_RECORD);
        let sizes = (0..records).map(|_| OnceLock::new()).collect();
        Arc::new(Self { totals, facts, derived, sizes })
    }
}

/// The store as one commit left it, whatever writers do meanwhile.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(super) view: View,
    pub(crate) totals: Totals,
    /// The format of the file, which is older than that of `view` until its first change.
    pub(crate) format: u32,
    shared: Arc<Shared>,
}

impl Snapshot {
    pub(super) fn new(view: View, shared: Arc<Shared>) -> Self {
        Self { format: view.head.format, view, totals: shared.totals, shared }
    }

    /// Something that `make` works out from this state alone, kept within the cache's budget.
    pub fn memo<T: Any + Send + Sync>(
        &self,
        name: &str,
        make: impl FnOnce() -> Result<(T, usize)>,
    ) -> Result<Arc<T>> {
        self.shared.derived.get(Slot::Named(name.into()), make)
    }
}
