//! Keeps the genes of each cast, their postings and their lengths.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use rayon::prelude::*;

use super::intern::Delta;
use crate::canon::{GeneFeature, GeneRoles, GeneVector};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::store::codec::{Space, encode};
use crate::store::overlay::{Overlay, Writes};
use crate::store::read::{LENGTHS_PER_RECORD, Snapshot, encode_genes, encode_holders};
use crate::store::records::{CastId, CastRecord};

/// The writes that index the casts that are new or `stale`, and forget the dead.
pub(super) fn derive(
    state: &Snapshot,
    stale: &[u32],
    delta: &Delta,
    monitor: &Monitor,
) -> Result<Overlay> {
    let living = [stale, delta.new_in(Space::Cast)].concat();
    let vectors = living.par_iter().with_min_len(16).map(|&cast| {
        monitor.check()?;
        Ok((CastId(cast), genes_of(state, CastId(cast))?))
    });
    let dead = delta.dead(Space::Cast).iter().map(|&cast| (CastId(cast), GeneVector::default()));

    // A feature, a cast, and its centrality there now: 0 where it has gone.
    let (mut changes, mut writes): (Vec<(GeneFeature, CastId, u8)>, Writes) = Default::default();
    for (cast, now) in vectors.collect::<Result<Vec<_>>>()?.into_iter().chain(dead) {
        let is_new = delta.new_in(Space::Cast).binary_search(&cast.0).is_ok();
        let before = state.genes(Some(cast).filter(|_| !is_new))?;
        if *before != now {
            let stays = |feature| now.0.binary_search_by_key(feature, |own| own.0).is_ok();
            changes
                .extend(before.0.iter().filter(|own| !stays(&own.0)).map(|own| (own.0, cast, 0)));
            changes.extend(now.0.iter().map(|&(feature, centrality)| (feature, cast, centrality)));
            let record = (!now.0.is_empty()).then(|| encode_genes(&now));
            writes.set(Space::Genes.key().u32(cast.0), record);
        }
    }
    changes.par_sort_unstable();

    let mut lengths = Lengths { state, records: BTreeMap::new() };
    for run in changes.chunk_by(|a, b| a.0 == b.0) {
        let (feature, before) = (run[0].0, state.read_gene_holders(run[0].0)?);
        let is_changed = |cast: &CastId| run.binary_search_by_key(cast, |change| change.1).is_ok();
        let mut now = Vec::from_iter(before.iter().copied().filter(|(cast, _)| !is_changed(cast)));
        now.extend(run.iter().filter(|change| change.2 > 0).map(|&(_, cast, n)| (cast, n)));
        now.sort_unstable();
        let weights = [&before, &now].map(|holders| feature.weight(holders.len()) as i64);
        // If the weight is as it was, only the casts that changed have another length.
        for (holders, weight) in [(&before, -weights[0]), (&now, weights[1])] {
            for (cast, n) in
                holders.iter().filter(|own| weights[0] != weights[1] || is_changed(&own.0))
            {
                lengths.add(*cast, weight * i64::from(*n).pow(2))?;
            }
        }
        let posting = (!now.is_empty()).then(|| encode_holders(&now));
        writes.set(Space::GenePosting.key().u64(feature.0), posting);
    }
    for (record, lengths) in lengths.records {
        let value = lengths.iter().any(|&length| length > 0).then(|| encode(&lengths));
        writes.set(Space::GeneLengths.key().u32(record), value);
    }
    Ok(writes.sorted())
}

fn genes_of(state: &Snapshot, cast: CastId) -> Result<GeneVector> {
    let body = state.record::<CastRecord>(cast.0)?.body;
    let steps = [state.cast_steps(body, Some(cast))?, state.canonical_members(body)?].concat();
    Ok(GeneVector::new(steps.iter().map(|step| GeneRoles::new(step))))
}

/// The records of lengths that this write has read.
struct Lengths<'a> {
    state: &'a Snapshot,
    records: BTreeMap<u32, Vec<u64>>,
}

impl Lengths<'_> {
    fn add(&mut self, CastId(cast): CastId, change: i64) -> Result<()> {
        let record = match self.records.entry(cast / LENGTHS_PER_RECORD) {
            Entry::Occupied(read) => read.into_mut(),
            Entry::Vacant(unread) => {
                unread.insert(self.state.read_gene_lengths(cast / LENGTHS_PER_RECORD)?)
            }
        };
        let length = &mut record[(cast % LENGTHS_PER_RECORD) as usize];
        *length = length.wrapping_add_signed(change);
        Ok(())
    }
}
