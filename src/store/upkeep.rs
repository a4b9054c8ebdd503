//! Rebuilding the derived data from the facts, and checking that it matches them.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash};

use foldhash::HashMap;
use foldhash::quality::FixedState;

use super::codec::{Key, KeyParts, Space, damaged, decode, decode_bitmap};
use super::records::{GraphId, Row};
use super::snapshot::{Snapshot, Totals};
use super::view::View;
use super::write::{Changes, apply};
use crate::canon::{GraphHash, RULES_VERSION};
use crate::error::Result;
use crate::monitor::Monitor;

/// The facts that no other record refers to by number, and that a rebuild copies as they are.
const COPIED: [Space; 4] =
    [Space::TableOrder, Space::Network, Space::NetworkScores, Space::NetworkClustering];

/// The store that loading `old`'s facts would give. It reads none of `old`'s derived data.
pub(super) fn rebuild(old: &View, monitor: &Monitor) -> Result<Snapshot> {
    let facts = Snapshot::with_totals(old.clone(), Totals::default());
    let mut changes = Changes { lookups: facts.lookups()?, ..Changes::default() };
    facts.scan_entries(None, |entry| {
        if changes.pathways.len().is_multiple_of(1024) {
            monitor.report("reading the store", changes.pathways.len() as u64, 0)?;
        }
        changes.pathways.push(facts.pathway(&entry)?);
        Ok(true)
    })?;
    for (source, step) in facts.loose(None)? {
        changes.loose.push((source, facts.step(step)?));
    }
    let mut new = Snapshot::empty();
    for space in COPIED {
        copy(old, &mut new.view, &space.key())?;
    }
    apply(&mut new, changes, monitor)?;
    new.forget();
    Ok(new)
}

/// Rewrites every block full, without the gaps that removals leave.
pub(super) fn repack(view: &mut View) -> Result<()> {
    let old = view.clone();
    view.clear();
    copy(&old, view, &Key::default())
}

fn copy(from: &View, to: &mut View, prefix: &Key) -> Result<()> {
    to.put_many(
        from.collect(prefix, |rest, value| Ok((prefix.clone().bytes(rest.0), value.to_vec())))?,
    );
    Ok(())
}

impl Snapshot {
    /// Reads every block, and compares the derived data with a rebuild from the facts.
    pub fn verify(&self, monitor: &Monitor) -> Result<()> {
        debug_assert_eq!(self.view.head.rules, RULES_VERSION);
        monitor.report("checking sums", 0, 0)?;
        self.view.scan(&Key::default(), |_, _| Ok(true))?;
        self.network_counts()?.iter().try_for_each(|(name, _)| self.network(name).map(drop))?;
        self.scores_counts()?
            .iter()
            .try_for_each(|(name, _)| self.network_scores(name).map(drop))?;
        let (stored, rebuilt) = (self.fingerprint()?, rebuild(&self.view, monitor)?.fingerprint()?);
        match stored
            .keys()
            .chain(rebuilt.keys())
            .find(|part| stored.get(*part) != rebuilt.get(*part))
        {
            Some(part) => Err(damaged(format_args!("its {part} do not match its pathways"))),
            None => Ok(()),
        }
    }

    /// A sum over each part of the derived data, with record numbers replaced by what they stand for.
    /// Two stores of the same facts have the same sums, whatever the order of their loads.
    pub(super) fn fingerprint(&self) -> Result<BTreeMap<&'static str, u64>> {
        let mut sums = Sums::default();
        let Totals { pathways, graphs, terms, postings, lookups, .. } = self.totals;
        sums.add("counts", (pathways, graphs, terms, postings, lookups));
        let contents = self.contents()?;
        let content = |space: Space, id: u32| contents.get(&(space, id)).copied();
        let mut hashes: HashMap<u32, GraphHash> = HashMap::default();
        self.each(Space::GraphHash, |mut key, value| {
            let (hash, (GraphId(id), bodies)): (GraphHash, (GraphId, u64)) =
                (key.array()?, decode(value)?);
            let size = self.sizes(id / super::BAND as u32)?.of[id as usize % super::BAND];
            sums.add("graphs", (hash, bodies, size.terms, size.weight, id < self.totals.graph_ids));
            hashes.insert(id, hash);
            Ok(())
        })?;
        self.each(Space::Digest, |mut key, value| {
            let ([space], digest, (id, references)): (_, [u8; 16], (u32, u64)) =
                (key.array()?, key.array()?, decode(value)?);
            let record =
                self.view.bytes(&Key::default().bytes(&[space]).u32(id))?.unwrap_or_default();
            let next =
                self.totals.next_ids.get(usize::from(space).wrapping_sub(Space::Label as usize));
            let is_sound = blake3::hash(&record).as_bytes().starts_with(&digest)
                && next.is_some_and(|&next| id < next);
            let spaces = [Space::Label, Space::Body, Space::Step, Space::Entity];
            let what =
                spaces.into_iter().find(|&s| s as u8 == space).and_then(|space| content(space, id));
            sums.add("reference counts", (what, references, is_sound));
            Ok(())
        })?;
        for (space, of, part) in [
            (Space::Identity, Space::Entity, "identities"),
            (Space::StepTerms, Space::Step, "terms"),
        ] {
            self.each(space, |mut key, value| {
                key.u32().map(|id| sums.add(part, (content(of, id), value)))
            })?;
        }
        for (body, graph) in self.bodies()? {
            sums.add("graphs", (content(Space::Body, body.0), hashes.get(&graph.0)));
        }
        for space in [Space::Member, Space::OrganismMember] {
            self.each(space, |mut key, value| {
                let organism = (space == Space::OrganismMember).then(|| key.text()).transpose()?;
                let (graph, row): (_, Row) = (hashes.get(&key.u32()?), decode(value)?);
                let row = (
                    content(Space::Label, row.label.0),
                    content(Space::Body, row.body.0),
                    row.organism,
                );
                sums.add("lists of pathways", (organism, graph, key.0, row));
                Ok(())
            })?;
        }
        for (space, part) in [(Space::Posting, "postings"), (Space::Source, "sources")] {
            self.each(space, |key, value| {
                decode_bitmap(value)?
                    .iter()
                    .for_each(|graph| sums.add(part, (key.0, hashes.get(&graph))));
                Ok(())
            })?;
        }
        for space in
            [Space::Organism, Space::TermBySubstrate, Space::TermByEnzyme, Space::TermByProduct]
        {
            self.each(space, |key, _| {
                sums.add("dictionaries", (space, key.0));
                Ok(())
            })?;
        }
        Ok(sums.0)
    }

    /// A hash of what each numbered record says, with the same for the numbers within it.
    fn contents(&self) -> Result<HashMap<(Space, u32), u64>> {
        use super::records::{EntityId, EntityRecord, StepId, StepRecord};
        let mut contents: HashMap<(Space, u32), u64> = HashMap::default();
        // Parts are numbered before their wholes.
        for space in [Space::Label, Space::Entity, Space::Step, Space::Body] {
            self.each(space, |mut key, value| {
                let (rest, inner, parts): (Vec<u8>, _, Vec<u32>) = match space {
                    Space::Entity => {
                        let mut record: EntityRecord = decode(value)?;
                        let parts = record.parts.drain(..).map(|part| part.0).collect();
                        (super::codec::encode(&record), Space::Entity, parts)
                    }
                    Space::Step => {
                        let parts = decode::<StepRecord>(value)?.entities();
                        let blank = StepRecord::new(
                            &*self.step(StepId(KeyParts(key.0).u32()?))?,
                            &vec![EntityId(0); parts.len()],
                        );
                        (
                            super::codec::encode(&blank),
                            Space::Entity,
                            parts.iter().map(|part| part.0).collect(),
                        )
                    }
                    Space::Body => (Vec::new(), Space::Step, decode(value)?),
                    _ => (value.to_vec(), space, Vec::new()),
                };
                let parts: Vec<_> =
                    parts.into_iter().map(|part| contents.get(&(inner, part)).copied()).collect();
                contents.insert((space, key.u32()?), FixedState::default().hash_one((rest, parts)));
                Ok(())
            })?;
        }
        Ok(contents)
    }

    fn each(
        &self,
        space: Space,
        mut visit: impl FnMut(KeyParts<'_>, &[u8]) -> Result<()>,
    ) -> Result<()> {
        self.view.scan(&space.key(), |key, value| visit(key, value).map(|()| true))
    }
}

#[derive(Default)]
struct Sums(BTreeMap<&'static str, u64>);

impl Sums {
    fn add(&mut self, part: &'static str, item: impl Hash) {
        let sum = self.0.entry(part).or_default();
        *sum = sum.wrapping_add(FixedState::default().hash_one(item));
    }
}
