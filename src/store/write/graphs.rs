//! Keeps the distinct graphs, and which body has which.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use rayon::prelude::*;

use super::intern::{Delta, out_of_ids};
use super::postings::Postings;
use super::terms::BATCH;
use crate::canon::{Graph, GraphHash};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::store::codec::{Key, Space, damaged, encode};
use crate::store::read::Snapshot;
use crate::store::records::{BodyId, GraphId, StepId};
use crate::store::similarity::GraphChanges;
use crate::store::writer::Writer;

/// A graph's id, and how many bodies have it.
type Share = (GraphId, u64);

/// Where the bodies that a write has placed are.
#[derive(Default)]
pub(super) struct Placed {
    pub graphs: HashMap<BodyId, GraphId>,
    /// The bodies that have left each graph for another.
    pub left: BTreeMap<GraphId, Vec<BodyId>>,
}

impl Placed {
    /// Records the graph of each body.
    pub fn write(&self, writer: &mut Writer) {
        let record = |(body, id): (&BodyId, _)| (Space::BodyGraph.key().u32(body.0), encode(id));
        writer.view.put_many(self.graphs.iter().map(record));
    }
}

pub(super) struct Graphs {
    shares: HashMap<GraphHash, Share>,
    /// Graphs that have lost their last body. One may yet gain another in the same write.
    abandoned: HashMap<GraphId, (GraphHash, Graph)>,
    postings: Postings,
    changes: GraphChanges,
    /// The ids that have been given out, and the graphs that there are.
    ids: u32,
    count: u64,
}

fn hash_key(hash: &GraphHash) -> Key {
    Space::GraphHash.key().bytes(hash)
}

impl Graphs {
    pub fn new(writer: &Writer) -> Self {
        let (shares, abandoned, postings, changes) = Default::default();
        let (ids, count) = (writer.totals.graph_ids, writer.totals.graphs);
        Self { shares, abandoned, postings, changes, ids, count }
    }

    fn share(&self, state: &Snapshot, hash: &GraphHash) -> Result<Option<Share>> {
        match self.shares.get(hash) {
            Some(&share) => Ok(Some(share).filter(|(id, _)| self.is_still(*id, hash))),
            None => state.view.get(&hash_key(hash)),
        }
    }

    /// Whether a graph that this write has touched has not passed its id on.
    fn is_still(&self, id: GraphId, hash: &GraphHash) -> bool {
        self.shares[hash].1 > 0 || self.abandoned.get(&id).is_some_and(|(own, _)| own == hash)
    }

    /// Takes the dead bodies, and those with a `changed` step, from their graphs. `state` must have
    /// the old terms. Returns the latter, each with the graph that it had.
    pub fn detach_bodies(
        &mut self,
        state: &Snapshot,
        changed: &[StepId],
        delta: &Delta,
    ) -> Result<Vec<(BodyId, GraphId)>> {
        let mut bodies = BTreeSet::new();
        for step in changed {
            bodies.extend(state.users(Space::Step, step.0, Space::Body)?);
        }
        bodies.retain(|&body| delta.is_kept(Space::Body, body));
        let bodies =
            Vec::from_iter(bodies.iter().chain(delta.dead(Space::Body)).copied().map(BodyId));
        let mut reshaped = Vec::new();
        for batch in bodies.chunks(BATCH) {
            for (&body, (hash, graph)) in batch.iter().zip(read_graphs(state, batch)?) {
                let share = self.share(state, &hash)?.filter(|(_, bodies)| *bodies > 0);
                let (id, bodies) = share.ok_or_else(|| damaged("a pathway's graph is missing"))?;
                self.shares.insert(hash, (id, bodies - 1));
                if bodies == 1 {
                    self.abandoned.insert(id, (hash, graph));
                }
                if delta.is_kept(Space::Body, body.0) {
                    reshaped.push((body, id));
                }
            }
        }
        Ok(reshaped)
    }

    /// Gives the `reshaped` bodies and the new ones their graphs, by the new terms.
    ///
    /// A graph that all its bodies have left passes its id on to what the first of them has become.
    /// The pathways of a thousand organisms then stay listed where they are.
    pub fn attach_bodies(
        &mut self,
        state: &Snapshot,
        reshaped: Vec<(BodyId, GraphId)>,
        delta: &Delta,
        monitor: &Monitor,
    ) -> Result<Placed> {
        let new = by_likeness(state, delta.new_in(Space::Body))?;
        let bodies = Vec::from_iter(reshaped.iter().map(|&(body, _)| body).chain(new));
        let (mut placed, mut formers) = (Placed::default(), reshaped.iter().map(|&(_, id)| id));
        for (done, batch) in bodies.chunks(BATCH).enumerate() {
            monitor.report("indexing", (done * BATCH) as u64, bodies.len() as u64)?;
            for (&body, (hash, graph)) in batch.iter().zip(read_graphs(state, batch)?) {
                let former = formers.next();
                let id = self.attach(state, hash, &graph, former)?;
                placed.graphs.insert(body, id);
                if let Some(former) = former.filter(|&former| former != id) {
                    placed.left.entry(former).or_default().push(body);
                }
            }
        }
        Ok(placed)
    }

    fn attach(
        &mut self,
        state: &Snapshot,
        hash: GraphHash,
        graph: &Graph,
        former: Option<GraphId>,
    ) -> Result<GraphId> {
        let (id, bodies) = if let Some(share) = self.share(state, &hash)? {
            self.abandoned.remove(&share.0);
            share
        } else if let Some((id, (_, old))) = former.and_then(|id| self.abandoned.remove_entry(&id))
        {
            self.postings.replace(id, &old, graph);
            self.changes.is_reshaped = true;
            (id, 0)
        } else {
            let id = GraphId(self.ids);
            self.ids = id.0.checked_add(1).ok_or_else(out_of_ids)?;
            self.count += 1;
            self.postings.replace(id, &Graph::default(), graph);
            self.changes.born.insert(id.0);
            (id, 0)
        };
        self.shares.insert(hash, (id, bodies + 1));
        Ok(id)
    }

    pub fn finish(mut self, writer: &mut Writer) -> Result<GraphChanges> {
        for (id, (_, graph)) in self.abandoned {
            self.changes.died.insert(id.0);
            self.count = self.count.saturating_sub(1);
            self.postings.replace(id, &graph, &Graph::default());
        }
        let record =
            |(hash, share): (_, Share)| (hash_key(&hash), (share.1 > 0).then(|| encode(&share)));
        writer.view.set_many(self.shares.into_iter().map(record));
        let count_before = std::mem::replace(&mut writer.totals.graphs, self.count);
        writer.totals.graph_ids = self.ids;
        self.postings.write(writer, count_before)?;
        Ok(self.changes)
    }
}

fn read_graphs(state: &Snapshot, bodies: &[BodyId]) -> Result<Vec<(GraphHash, Graph)>> {
    let read = |&body: &BodyId| state.read_graph(body).map(|graph| (graph.hash(), graph));
    bodies.par_iter().with_min_len(32).map(read).collect()
}

/// Orders bodies as a dictionary orders words, with their steps, the commonest first, for letters.
///
/// Graphs are numbered in this order. Neighbours then share most of their terms, which makes postings
/// small and lets a search skip whole bands. No answer depends on it.
fn by_likeness(state: &Snapshot, bodies: &[u32]) -> Result<Vec<BodyId>> {
    let read = |&body: &u32| {
        let steps = state.body(BodyId(body))?.steps_and_members().map(|step| step.0).collect();
        Ok::<(Vec<u32>, _), crate::error::Error>((steps, BodyId(body)))
    };
    let mut words = bodies.par_iter().with_min_len(256).map(read).collect::<Result<Vec<_>>>()?;
    let mut uses: HashMap<u32, u32> = HashMap::default();
    words.iter().flat_map(|(steps, _)| steps).for_each(|&step| *uses.entry(step).or_default() += 1);
    let mut alphabet: Vec<u32> = uses.keys().copied().collect();
    alphabet.sort_unstable_by_key(|step| (std::cmp::Reverse(uses[step]), *step));
    let letters: HashMap<u32, u32> = alphabet.into_iter().zip(0..).collect();
    for (steps, _) in &mut words {
        steps.iter_mut().for_each(|step| *step = letters[step]);
        steps.sort_unstable();
    }
    words.sort_unstable();
    Ok(words.into_iter().map(|(_, body)| body).collect())
}
