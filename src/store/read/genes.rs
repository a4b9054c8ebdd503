//! The index of genes. Its postings list casts, since genes are what organisms do not share.

use std::sync::Arc;

use super::{Entry, Snapshot};
use crate::canon::{GeneFeature, GeneVector};
use crate::error::Result;
use crate::store::cache::Slot;
use crate::store::codec::{Space, damaged, decode, encode};
use crate::store::records::CastId;

/// How many casts' lengths make one record.
pub(in crate::store) const LENGTHS_PER_RECORD: u32 = 256;

/// The casts that have a feature, ascending, each with its centrality there.
pub(in crate::store) type Holders = Vec<(CastId, u8)>;

pub(in crate::store) fn encode_holders(holders: &Holders) -> Vec<u8> {
    let mut last = 0;
    let gap = |&(CastId(cast), centrality)| (cast - std::mem::replace(&mut last, cast), centrality);
    encode::<Vec<(u32, u8)>>(&holders.iter().map(gap).collect())
}

fn decode_holders(bytes: &[u8]) -> Result<Holders> {
    let (mut holders, mut last): (Holders, u32) = (decode(bytes)?, 0);
    for (CastId(cast), _) in &mut holders {
        last = last.checked_add(*cast).ok_or_else(|| damaged("a posting names no pathway"))?;
        *cast = last;
    }
    Ok(holders)
}

pub(in crate::store) fn encode_genes(genes: &GeneVector) -> Vec<u8> {
    encode(&Vec::from_iter(genes.0.iter().map(|&(feature, n)| (feature.0.to_be_bytes(), n))))
}

pub(in crate::store) fn decode_genes(bytes: &[u8]) -> Result<GeneVector> {
    let features = decode::<Vec<([u8; 8], u8)>>(bytes)?.into_iter();
    Ok(GeneVector(features.map(|(id, n)| (GeneFeature(u64::from_be_bytes(id)), n)).collect()))
}

impl Snapshot {
    /// A pathway's genes; none without a cast.
    pub fn genes(&self, cast: Option<CastId>) -> Result<Arc<GeneVector>> {
        let Some(CastId(cast)) = cast else { return Ok(Arc::default()) };
        self.shared.derived.get(Slot::Genes(cast), || {
            let genes = self.view.read(&Space::Genes.key().u32(cast), decode_genes)?;
            let size = genes.as_ref().map_or(0, |genes| 16 * genes.0.len());
            Ok((genes.unwrap_or_default(), size))
        })
    }

    pub fn gene_holders(&self, feature: GeneFeature) -> Result<Arc<Holders>> {
        self.shared.derived.get(Slot::GenePosting(feature.0), || {
            let holders = self.read_gene_holders(feature)?;
            let size = 8 * holders.len();
            Ok((holders, size))
        })
    }

    pub(in crate::store) fn read_gene_holders(&self, feature: GeneFeature) -> Result<Holders> {
        let key = Space::GenePosting.key().u64(feature.0);
        Ok(self.view.read(&key, decode_holders)?.unwrap_or_default())
    }

    pub fn gene_lengths(&self) -> GeneLengths<'_> {
        GeneLengths { state: self, last: None }
    }

    pub(in crate::store) fn read_gene_lengths(&self, record: u32) -> Result<Vec<u64>> {
        let mut lengths: Vec<u64> =
            self.view.get(&Space::GeneLengths.key().u32(record))?.unwrap_or_default();
        lengths.resize(LENGTHS_PER_RECORD as usize, 0);
        Ok(lengths)
    }

    /// The pathways of a cast, in order.
    pub fn cast_members(&self, CastId(cast): CastId) -> Result<Arc<Vec<Entry>>> {
        self.shared.derived.get(Slot::CastMembers(cast), || {
            let members = self.view.collect(&Space::CastMember.key().u32(cast), Entry::read)?;
            let size = 192 * members.len();
            Ok((members, size))
        })
    }
}

/// Reads the squared lengths of casts' vectors of genes, fastest in ascending order.
pub(crate) struct GeneLengths<'a> {
    state: &'a Snapshot,
    last: Option<(u32, Arc<Vec<u64>>)>,
}

impl GeneLengths<'_> {
    pub fn of(&mut self, CastId(cast): CastId) -> Result<u64> {
        let record = cast / LENGTHS_PER_RECORD;
        let read = || Ok((self.state.read_gene_lengths(record)?, 8 * LENGTHS_PER_RECORD as usize));
        let (_, lengths) = match &mut self.last {
            Some(last) if last.0 == record => last,
            last => last
                .insert((record, self.state.shared.derived.get(Slot::GeneLengths(record), read)?)),
        };
        Ok(lengths[(cast % LENGTHS_PER_RECORD) as usize])
    }
}
