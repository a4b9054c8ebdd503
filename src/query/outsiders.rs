//! Gives the entities of pathways that are not stored their identities, by the store's.

use std::sync::Arc;

use foldhash::HashMap;

use crate::canon::{self, CanonicalStep, Node, Profile};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Entity, Pathway, Step};
use crate::store::{Recorded, Snapshot};

/// A pathway's steps, and its members each as a step.
pub(super) type Resolved = [Vec<Arc<CanonicalStep>>; 2];

/// Resolves pathways together, so that their compounds and genes join each other's too.
pub(super) fn resolve(store: &Snapshot, pathways: &[&Pathway]) -> Result<Vec<Resolved>> {
    let mut outsiders = Outsiders { store, entities: Vec::new(), seen: Default::default() };
    for pathway in pathways {
        let species = pathway.organism.as_deref().map(canon::species).unwrap_or_default();
        let mut open = Vec::from_iter(pathway.steps.iter().rev());
        let mut seen = foldhash::HashSet::default();
        while let Some(step) = open.pop() {
            step.entities()
                .try_for_each(|entity| outsiders.admit(entity, &pathway.source, &species, 0))?;
            open.extend(step.sub_steps.iter().filter(|part| seen.insert(Arc::as_ptr(part))));
        }
        for member in &pathway.members {
            outsiders.admit(member, &pathway.source, &species, 0)?;
        }
    }
    let nodes = outsiders.nodes()?;
    let resolve =
        |step: &Arc<Step>| resolve_step(store, &nodes, step, &mut 10_000, Step::MAX_DEPTH);
    let both = |pathway: &&Pathway| {
        let members = pathway.members.iter().map(|member| resolve(&Step::of_member(member).into()));
        Ok([
            pathway.steps.iter().map(resolve).collect::<Result<_>>()?,
            members.collect::<Result<_>>()?,
        ])
    };
    pathways.iter().map(both).collect()
}

type Nodes = HashMap<*const Entity, Arc<Node>>;

/// `room` is how many more sub-steps there may be, and `depth` how many more levels of them.
fn resolve_step(
    store: &Snapshot,
    nodes: &Nodes,
    step: &Arc<Step>,
    room: &mut usize,
    depth: usize,
) -> Result<Arc<CanonicalStep>> {
    let own = step.entities().map(|entity| Arc::clone(&nodes[&Arc::as_ptr(entity)])).collect();
    let mut resolved = CanonicalStep::new(Arc::clone(step), own, store)?;
    for part in &step.sub_steps {
        if *room == 0 || depth == 0 {
            let cause = format!("the reaction {} has too many sub-reactions", step.id);
            return Err(Error::new(ErrorKind::TooLarge, cause));
        }
        *room -= 1;
        resolved.sub_steps.push(resolve_step(store, nodes, part, room, depth - 1)?);
    }
    Ok(Arc::new(resolved))
}

struct Outsiders<'a> {
    store: &'a Snapshot,
    /// Parts before their wholes.
    entities: Vec<(Arc<Entity>, Recorded)>,
    seen: foldhash::HashSet<*const Entity>,
}

impl Outsiders<'_> {
    fn admit(
        &mut self,
        entity: &Arc<Entity>,
        source: &str,
        species: &str,
        depth: usize,
    ) -> Result<()> {
        if !self.seen.insert(Arc::as_ptr(entity)) {
            return Ok(());
        }
        if depth > Entity::MAX_DEPTH {
            let cause = format!("{} is nested too deeply", entity.name);
            return Err(Error::new(ErrorKind::TooLarge, cause));
        }
        entity.parts.iter().try_for_each(|part| self.admit(part, source, species, depth + 1))?;
        let scope = Profile::catalogue_of(entity).unwrap_or(source);
        self.entities.push((Arc::clone(entity), self.store.profile(entity, scope, species)?));
        Ok(())
    }

    fn nodes(self) -> Result<Nodes> {
        let (mut compounds, mut genes) = (Vec::new(), Vec::new());
        for (_, recorded) in &self.entities {
            match recorded {
                Recorded::Compound(profile) => compounds.push(&**profile),
                Recorded::Gene(profile) => genes.push(profile),
                _ => {}
            }
        }
        let mut compounds = self.store.identify_compounds(&compounds)?.into_iter();
        let mut genes = self.store.identify_genes(&genes)?.into_iter();
        let mut nodes = Nodes::default();
        for (entity, recorded) in &self.entities {
            let identity = match recorded {
                Recorded::Compound(_) => compounds.next(),
                Recorded::Gene(_) => genes.next(),
                _ => None,
            };
            let parts = Vec::from_iter(
                entity.parts.iter().map(|part| Arc::clone(&nodes[&Arc::as_ptr(part)])),
            );
            let node = Node::new(canon::enrich(entity, self.store)?, identity, &parts);
            nodes.insert(Arc::as_ptr(entity), Arc::new(node));
        }
        Ok(nodes)
    }
}
