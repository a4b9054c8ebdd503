//! Sums over the derived data that do not depend on how records are numbered.
//!
//! Two stores of the same facts have the same sums, whatever the order of their loads. So a store is
//! sound if its sums are those of its rebuild.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash};

use foldhash::quality::FixedState;

use super::codec::{KeyParts, Space, decode, decode_ascending, decode_bitmap, encode};
use super::read::{Snapshot, Totals};
use super::records::{
    Body, CastId, CastRecord, EntityRecord, GraphId, Label, Record, Row, StepRecord,
};
use super::write::{Features, change_key, digest, digest_key, series};
use crate::canon::{GeneFeature, GraphHash};
use crate::error::Result;

/// For each part of the derived data, the sum of the hashes of its entries.
pub(super) fn fingerprint(state: &Snapshot) -> Result<BTreeMap<&'static str, u64>> {
    let mut sums = Sums { state, parts: BTreeMap::new(), contents: BTreeMap::new() };
    let Totals { pathways, graphs, terms, postings, compounds, lookups, .. } = state.totals;
    sums.add("counts", (pathways, graphs, terms, postings, compounds, lookups));
    sums.records::<Label>()?;
    sums.records::<EntityRecord>()?;
    sums.records::<StepRecord>()?;
    sums.records::<Body>()?;
    sums.records::<CastRecord>()?;
    sums.graphs()?;
    sums.lists_of_pathways()?;
    sums.genes()?;
    sums.changes()?;
    sums.numbered()?;
    for space in [
        Space::Organism,
        Space::TermBySubstrate,
        Space::TermByEnzyme,
        Space::TermByProduct,
        Space::Name,
        Space::SourceCounts,
        Space::SourceReactions,
    ] {
        sums.each(space, "dictionaries", |_, key, value| Ok(hash((key.0, value))))?;
    }
    sums.each(Space::Digest, "reference counts", |_, _, _| Ok(1))?;
    Ok(sums.parts)
}

fn hash(item: impl Hash) -> u64 {
    FixedState::default().hash_one(item)
}

struct Sums<'a> {
    state: &'a Snapshot,
    parts: BTreeMap<&'static str, u64>,
    /// For each numbered thing, a hash of what it says, with the same for the numbers within it.
    /// Graphs are under [`Space::GraphHash`].
    contents: BTreeMap<u8, foldhash::HashMap<u32, u64>>,
}

impl Sums<'_> {
    fn add(&mut self, part: &'static str, item: impl Hash) {
        let sum = self.parts.entry(part).or_default();
        *sum = sum.wrapping_add(hash(item));
    }

    fn content(&self, space: Space, id: u32) -> Option<u64> {
        self.content_in(space as u8, id)
    }

    fn content_in(&self, space: u8, id: u32) -> Option<u64> {
        self.contents.get(&space)?.get(&id).copied()
    }

    /// The same for a set of numbers, in whatever order.
    fn set(&self, space: u8, ids: impl IntoIterator<Item = u32>) -> u64 {
        ids.into_iter().map(|id| hash(self.content_in(space, id))).fold(0, u64::wrapping_add)
    }

    fn each(
        &mut self,
        space: Space,
        part: &'static str,
        mut sum_up: impl FnMut(&mut Self, KeyParts<'_>, &[u8]) -> Result<u64>,
    ) -> Result<()> {
        let state = self.state;
        state.view.each(&space.key(), |key, value| {
            let entry = sum_up(self, key, value)?;
            self.add(part, (space, entry));
            Ok(())
        })
    }

    /// Parts are numbered before their wholes, so their contents are known by then.
    fn records<R: Record>(&mut self) -> Result<()> {
        self.each(R::SPACE, "reference counts", |sums, mut key, value| {
            let (id, mut record): (u32, R) = (key.u32()?, decode(value)?);
            let share: Option<(u32, u64)> =
                sums.state.view.get(&digest_key(&digest(&mut record, value)))?;
            let mut parts = Vec::new();
            record.each_part(&mut |space, part| {
                parts.push(sums.content(space, std::mem::take(part)))
            });
            let content = hash((encode(&record), parts));
            sums.contents.entry(R::SPACE as u8).or_default().insert(id, content);
            let is_numbered = id < sums.state.totals.next_ids[series(R::SPACE)];
            Ok(hash((content, is_numbered, share.map(|(own, references)| (own == id, references)))))
        })
    }

    fn graphs(&mut self) -> Result<()> {
        self.each(Space::GraphHash, "graphs", |sums, mut key, value| {
            let (graph, (GraphId(id), bodies)): (GraphHash, (GraphId, u64)) =
                (key.array()?, decode(value)?);
            let size = sums.state.size(id)?;
            sums.contents.entry(Space::GraphHash as u8).or_default().insert(id, hash(graph));
            Ok(hash((graph, bodies, size.terms, size.weight, id < sums.state.totals.graph_ids)))
        })?;
        self.each(Space::BodyGraph, "graphs", |sums, mut key, graph| {
            Ok(hash((
                sums.content(Space::Body, key.u32()?),
                sums.content(Space::GraphHash, decode(graph)?),
            )))
        })?;
        for (space, part) in [(Space::Posting, "postings"), (Space::Source, "sources")] {
            self.each(space, part, |sums, key, value| {
                Ok(hash((key.0, sums.set(Space::GraphHash as u8, decode_bitmap(value)?))))
            })?;
        }
        Ok(())
    }

    fn lists_of_pathways(&mut self) -> Result<()> {
        for space in [Space::Member, Space::OrganismMember, Space::CastMember] {
            self.each(space, "lists of pathways", |sums, mut key, value| {
                let organism = (space == Space::OrganismMember).then(|| key.text()).transpose()?;
                let owner = if space == Space::CastMember { Space::Cast } else { Space::GraphHash };
                let (owner, row): (_, Row) = (sums.content(owner, key.u32()?), decode(value)?);
                let records = row.references().chain([(Space::Body, row.body.0)]);
                let records = Vec::from_iter(records.map(|(space, id)| sums.content(space, id)));
                Ok(hash((organism, owner, key.0, records, row.organism)))
            })?;
        }
        Ok(())
    }

    fn genes(&mut self) -> Result<()> {
        self.each(Space::Genes, "genes", |sums, mut key, value| {
            let cast = key.u32()?;
            Ok(hash((
                sums.content(Space::Cast, cast),
                value,
                sums.state.gene_lengths().of(CastId(cast))?,
            )))
        })?;
        self.each(Space::GenePosting, "genes", |sums, mut key, _| {
            let feature = GeneFeature(key.u64()?);
            let holders = sums.state.read_gene_holders(feature)?.into_iter();
            let holders = holders.map(|(cast, n)| hash((sums.content(Space::Cast, cast.0), n)));
            Ok(hash((feature, holders.fold(0, u64::wrapping_add))))
        })
    }

    fn changes(&mut self) -> Result<()> {
        self.each(Space::Change, "changes", |sums, mut key, value| {
            let (id, features): (u32, Features) = (key.u32()?, decode(value)?);
            sums.contents.entry(Space::Change as u8).or_default().insert(id, hash(value));
            let is_found = sums.state.view.get(&change_key(&features))? == Some(id);
            Ok(hash((value, is_found, id < sums.state.totals.change_ids)))
        })?;
        self.each(Space::ChangeHash, "changes", |_, key, _| Ok(hash(key.0)))?;
        self.each(Space::ChangePosting, "changes", |sums, mut key, _| {
            let feature = key.u32()?;
            let posting = sums.state.read_change_posting(feature)?.into_iter();
            let posting =
                posting.map(|(id, n, length)| hash((sums.content(Space::Change, id), n, length)));
            Ok(hash((feature, posting.fold(0, u64::wrapping_add))))
        })
    }

    /// The spaces whose keys end in the number of a record.
    fn numbered(&mut self) -> Result<()> {
        for (space, of, part) in [
            (Space::Identity, Space::Entity, "identities"),
            (Space::IdentityMember, Space::Entity, "identities"),
            (Space::Alias, Space::Entity, "aliases"),
            (Space::StepTerms, Space::Step, "terms"),
            (Space::StepByName, Space::Step, "aliases"),
        ] {
            self.each(space, part, |sums, KeyParts(key), value| {
                let (start, number) = key.split_at(key.len().saturating_sub(4));
                Ok(hash((start, sums.content(of, KeyParts(number).u32()?), value)))
            })?;
        }
        self.each(Space::Users, "lists of users", |sums, mut key, value| {
            let [space, users] = key.array()?;
            Ok(hash((
                sums.content_in(space, key.u32()?),
                users,
                sums.set(users, decode_ascending(value)?),
            )))
        })
    }
}
