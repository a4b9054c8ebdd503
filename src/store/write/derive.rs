//! Brings the derived data into line with changed facts: identities, then terms, then graphs.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::facts::Turnover;
use super::graphs::Graphs;
use super::members::Members;
use crate::canon::{Graph, StepTerms};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::store::codec::{Space, decode, encode};
use crate::store::index::encode_step_terms;
use crate::store::records::{BodyId, GraphId, StepId};
use crate::store::snapshot::{Entry, Snapshot};

/// How many steps or bodies are worked on in parallel between two writes.
const BATCH: usize = 4096;

pub(super) struct Moves {
    pub turnover: Turnover,
    pub added: Vec<Entry>,
    pub replaced: Vec<Entry>,
    pub tables_changed: bool,
}

pub(super) fn follow(state: &mut Snapshot, moves: Moves, monitor: &Monitor) -> Result<()> {
    let Moves { mut turnover, mut added, replaced, tables_changed } = moves;
    let mut members = Members::default();
    for old in &replaced {
        let graph = state.graph_of(old.row.body)?;
        members.unlink(state, graph, old);
    }

    monitor.report("joining compounds", 0, 0)?;
    let is_shifted = update_identities(state, &turnover, tables_changed)? || tables_changed;
    let steps = if is_shifted {
        state.ids(Space::Step)?.into_iter().map(StepId).collect()
    } else {
        turnover.new_steps
    };
    let rewritten = changed_terms(state, &steps, monitor)?;

    // A body that has a changed step leaves its graph, with its pathways, and comes back as a new one.
    let changed: HashSet<StepId> =
        rewritten.iter().filter(|step| !step.is_new).map(|step| step.id).collect();
    let shifted = if changed.is_empty() {
        Vec::new()
    } else {
        bodies_with(state, &changed, &turnover.new_bodies)?
    };
    let mut graphs = Graphs::new(state);
    let mut left: HashMap<GraphId, HashSet<BodyId>> = HashMap::default();
    for (body, steps) in turnover.dead_bodies.iter().chain(&shifted) {
        let terms = steps.iter().map(|&step| state.step_terms(step)).collect::<Result<Vec<_>>>()?;
        let graph = graphs.detach(state, Graph::new(terms.iter().map(|step| &**step)))?;
        left.entry(graph).or_default().insert(*body);
        state.view.delete(Space::BodyGraph.key().u32(body.0));
    }
    for (graph, bodies) in left.into_iter().filter(|_| !shifted.is_empty()) {
        for entry in state.read_members(graph, None, usize::MAX)? {
            if bodies.contains(&entry.row.body) {
                members.unlink(state, graph, &entry);
                added.push(entry);
            }
        }
    }

    turnover
        .dead_steps
        .iter()
        .for_each(|step| state.view.delete(Space::StepTerms.key().u32(step.0)));
    rewritten
        .into_iter()
        .for_each(|step| state.view.put_bytes(Space::StepTerms.key().u32(step.id.0), step.terms));
    state.forget();
    turnover.new_bodies.extend(shifted.iter().map(|(body, _)| body));
    let bodies = by_likeness(state, turnover.new_bodies)?;
    let placed = attach(state, &mut graphs, &bodies, monitor)?;

    monitor.report("writing the index", 0, 0)?;
    let placed = added.into_iter().map(|entry| {
        let graph = placed
            .get(&entry.row.body)
            .copied()
            .map_or_else(|| state.graph_of(entry.row.body), Ok)?;
        Ok((graph, entry))
    });
    let placed = placed.collect::<Result<_>>()?;
    members.finish(state, placed)?;
    let (born, died) = graphs.finish(state)?;
    state.age_tables(&born, &died, is_shifted)?;
    monitor.check()
}

impl Snapshot {
    /// Drops what was decoded from derived data that a write has since changed.
    pub(in crate::store) fn forget(&mut self) {
        self.cache = crate::store::snapshot::Cache::new(&self.totals).into();
    }
}

/// Joins the compounds afresh if any came or went. Says whether that changed one that was there before.
fn update_identities(
    state: &mut Snapshot,
    turnover: &Turnover,
    tables_changed: bool,
) -> Result<bool> {
    let mut is_stale = tables_changed || !turnover.new_compounds.is_empty();
    for entity in &turnover.dead_entities {
        let key = Space::Identity.key().u32(entity.0);
        if state.view.bytes(&key)?.is_some() {
            state.view.delete(key);
            is_stale = true;
        }
    }
    if !is_stale {
        return Ok(false);
    }
    let old = state
        .view
        .collect(&Space::Identity.key(), |mut key, value| Ok((key.u32()?, value.to_vec())))?;
    let ids: Vec<u32> =
        old.iter().map(|(id, _)| *id).chain(turnover.new_compounds.iter().map(|id| id.0)).collect();
    let identities = state.resolve_identities(&ids)?;
    let mut is_shifted = false;
    for (index, id) in ids.into_iter().enumerate() {
        let identity = identities.of(index);
        let record = encode(&(&identity.key, &identity.smiles));
        if old.get(index).is_none_or(|(_, stored)| *stored != record) {
            is_shifted |= index < old.len();
            state.view.put_bytes(Space::Identity.key().u32(id), record);
        }
    }
    Ok(is_shifted)
}

struct Rewritten {
    id: StepId,
    terms: Vec<u8>,
    is_new: bool,
}

/// The terms of those of `steps` whose terms are not stored as they now are.
fn changed_terms(state: &Snapshot, steps: &[StepId], monitor: &Monitor) -> Result<Vec<Rewritten>> {
    let mut changed = Vec::new();
    for (done, batch) in steps.chunks(BATCH).enumerate() {
        monitor.report("finding main pairs", (done * BATCH) as u64, steps.len() as u64)?;
        let rewritten = batch.par_iter().with_min_len(64).map(|&id| {
            let terms = encode_step_terms(&StepTerms::new(&state.resolve_step(id)?));
            let stored = state.view.bytes(&Space::StepTerms.key().u32(id.0))?;
            Ok((stored.as_ref() != Some(&terms)).then_some(Rewritten {
                id,
                terms,
                is_new: stored.is_none(),
            }))
        });
        // Collected in order first, so that the error does not depend on the threads.
        for step in rewritten.collect::<Vec<Result<_>>>() {
            changed.extend(step?);
        }
    }
    Ok(changed)
}

/// The bodies, other than the new ones, that have one of `steps`.
fn bodies_with(
    state: &Snapshot,
    steps: &HashSet<StepId>,
    new: &[BodyId],
) -> Result<Vec<(BodyId, Vec<StepId>)>> {
    let mut found = Vec::new();
    state.view.scan(&Space::Body.key(), |mut key, value| {
        let (body, its): (_, Vec<StepId>) = (BodyId(key.u32()?), decode(value)?);
        // Ids only grow, so the new bodies come last.
        let is_old = new.first().is_none_or(|&first| body < first);
        if is_old && its.iter().any(|step| steps.contains(step)) {
            found.push((body, its));
        }
        Ok(is_old)
    })?;
    Ok(found)
}

/// Orders bodies as a dictionary orders words, with their steps, the commonest first, for letters.
///
/// Graphs are numbered in this order. Neighbours then share most of their terms, which makes postings
/// small and lets a search skip whole bands. No answer depends on it.
fn by_likeness(state: &Snapshot, bodies: Vec<BodyId>) -> Result<Vec<BodyId>> {
    let read = |&body: &BodyId| {
        Ok((state.view.require::<Vec<u32>>(&Space::Body.key().u32(body.0))?, body))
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

fn attach(
    state: &mut Snapshot,
    graphs: &mut Graphs,
    bodies: &[BodyId],
    monitor: &Monitor,
) -> Result<HashMap<BodyId, GraphId>> {
    let mut placed = HashMap::default();
    for (done, batch) in bodies.chunks(BATCH).enumerate() {
        monitor.report("indexing", (done * BATCH) as u64, bodies.len() as u64)?;
        let built = batch
            .par_iter()
            .with_min_len(64)
            .map(|&body| state.graph(body).map(|graph| (graph.hash(), graph)));
        for (&body, (hash, graph)) in batch.iter().zip(built.collect::<Result<Vec<_>>>()?) {
            let id = graphs.attach(state, hash, &graph)?;
            state.view.put(Space::BodyGraph.key().u32(body.0), &id);
            placed.insert(body, id);
        }
    }
    Ok(placed)
}
