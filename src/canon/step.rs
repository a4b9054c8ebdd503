//! A step as search and alignment see it: identities resolved, main pairs chosen.

use std::sync::Arc;

use super::currency::Role;
use super::identity::{Identity, STRANGER};
use super::names::normalise;
use super::pairs::main_pairs;
use super::tables::{Tables, enzymes};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Direction, EcNumber, Entity, EntityKind, Step};

/// One identity: the first 64 bits of the blake3 hash of its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub u64);

impl NodeId {
    pub fn of(key: &str) -> Self {
        Self(super::graph::hash64(key.as_bytes()))
    }
}

/// An entity with its identity.
#[derive(Debug)]
pub(crate) struct Node {
    /// Equal exactly when two entities are one compound, protein or complex.
    pub id: NodeId,
    /// The readable form of `id`.
    pub key: String,
    /// The entity, with what the lookup tables add to it, such as the name of a KEGG compound.
    pub entity: Arc<Entity>,
    /// The entity's structure, or that of another entity of its identity.
    pub smiles: Option<String>,
    /// Whether it is water, ATP, NADH or the like.
    pub currency: bool,
    pub(super) role: Option<Role>,
    /// The distinct entities at the bottom of a complex or a set, in the source's order.
    pub(super) leaves: Vec<Arc<Node>>,
    /// Whether it is a set of small molecules, or of sets of them.
    is_compound_set: bool,
}

/// Whether an entity's identity comes from joining it with others. The rest carry their own: proteins
/// their accession or name, complexes and sets their parts.
pub(crate) fn is_joinable(entity: &Entity) -> bool {
    match entity.kind {
        EntityKind::Protein | EntityKind::NucleicAcid | EntityKind::Complex => false,
        EntityKind::Compound => true,
        _ => {
            entity.parts.is_empty()
                && accession(entity).is_none_or(|key| key.starts_with("biocyc/"))
        }
    }
}

fn accession(entity: &Entity) -> Option<String> {
    ["uniprot", "kegg.gene", "kegg.orthology", "biocyc"].into_iter().find_map(|db| {
        let id = entity.xrefs.iter().filter(|xref| xref.db == db).map(|xref| &xref.id).min()?;
        // Isoforms are one protein.
        let id = if db == "uniprot" { id.split('-').next()? } else { id };
        Some(format!("{db}/{}", id.replace(':', "/")))
    })
}

impl Node {
    /// A node for an enriched entity, with its `identity` if it [`is_joinable`].
    pub fn new(entity: Arc<Entity>, identity: Option<Identity>, parts: &[Arc<Self>]) -> Self {
        let mut seen = foldhash::HashSet::default();
        let leaves =
            parts.iter().flat_map(|part| part.or_leaves()).filter(|leaf| seen.insert(leaf.id));
        let leaves: Vec<Arc<Self>> = leaves.cloned().collect();
        let is_compound_set = entity.kind == EntityKind::Set
            && !parts.is_empty()
            && parts.iter().all(|part| part.is_compound_set || is_joinable(&part.entity));
        let role = match leaves.split_first() {
            None if identity.is_some() || entity.kind == EntityKind::Protein => Role::of(&entity),
            Some((first, rest)) if is_compound_set => {
                first.role.filter(|_| rest.iter().all(|m| m.role == first.role))
            }
            _ => None,
        };
        // A protein called Pi or Sam is no currency, but thioredoxin carries electrons.
        let role = role.filter(|&role| {
            entity.kind != EntityKind::Protein || matches!(role, Role::Redox | Role::Coa)
        });
        let (key, smiles) = match identity {
            Some(identity) => (identity.key, entity.smiles.clone().or(identity.smiles)),
            None => (own_key(&entity, &leaves), None),
        };
        let currency = role.is_some_and(Role::is_currency);
        Self { id: NodeId::of(&key), key, entity, smiles, currency, role, leaves, is_compound_set }
    }

    /// Whether it is a query's compound that joins no stored one.
    pub fn is_stranger(&self) -> bool {
        self.key.starts_with(STRANGER)
    }

    /// Its leaves, or itself if it has no parts.
    pub(super) fn or_leaves(self: &Arc<Self>) -> &[Arc<Self>] {
        if self.leaves.is_empty() { std::slice::from_ref(self) } else { &self.leaves }
    }

    /// The compounds that it stands for: the members of a set of small molecules, or else itself.
    pub(super) fn alternatives(self: &Arc<Self>) -> Vec<&Arc<Self>> {
        if self.is_compound_set { self.leaves.iter().collect() } else { vec![self] }
    }

    pub(super) fn is_macromolecule(&self) -> bool {
        !self.is_compound_set && !is_joinable(&self.entity)
    }
}

fn own_key(entity: &Entity, leaves: &[Arc<Node>]) -> String {
    let kind = match entity.kind {
        EntityKind::NucleicAcid => "nucleic-acid",
        EntityKind::Complex => "complex",
        EntityKind::Set => "set",
        _ => "protein",
    };
    if !leaves.is_empty() {
        let mut keys: Vec<&str> = leaves.iter().map(|leaf| leaf.key.as_str()).collect();
        keys.sort_unstable();
        return format!("{kind}/{:016x}", NodeId::of(&keys.join("\0")).0);
    }
    let accession = accession(entity).filter(|_| entity.kind != EntityKind::NucleicAcid);
    accession.unwrap_or_else(|| format!("{kind}/{}", normalise(&entity.name)))
}

/// A substrate and a product that carry the pathway, in the direction in which it runs.
#[derive(Clone, Debug)]
pub(crate) struct MainPair {
    pub substrate: Arc<Node>,
    pub product: Arc<Node>,
}

/// A step with its entities resolved.
#[derive(Debug)]
pub(crate) struct CanonicalStep {
    pub step: Arc<Step>,
    /// The step's EC numbers after the lookup tables, sorted.
    pub enzymes: Vec<EcNumber>,
    /// Each pair once, in the step's direction; left to right if that is `Both`.
    pub pairs: Vec<MainPair>,
    /// One node for each of `step.left`, and likewise below.
    pub left: Vec<Arc<Node>>,
    pub right: Vec<Arc<Node>>,
    pub catalysts: Vec<Arc<Node>>,
    pub regulators: Vec<Arc<Node>>,
}

impl CanonicalStep {
    /// Resolves a step, given one node for each of [`Step::entities`].
    pub fn new(step: Arc<Step>, nodes: Vec<Arc<Node>>, tables: &dyn Tables) -> Result<Self> {
        /// The most terms of one step.
        const MOST_TERMS: usize = 1_000_000;
        let mut nodes = nodes.into_iter();
        let mut take = |count| nodes.by_ref().take(count).collect::<Vec<_>>();
        let (left, right, catalysts) =
            (take(step.left.len()), take(step.right.len()), take(step.catalysts.len()));
        let primaries = [take(step.left_primaries.len()), take(step.right_primaries.len())];
        let regulators = take(step.regulators.len());

        let too_large = |cause: &dyn std::fmt::Display| {
            Error::new(ErrorKind::TooLarge, format!("the reaction {} {cause}", step.id))
        };
        let mut pairs = main_pairs([&left, &right], [&primaries[0], &primaries[1]])
            .map_err(|e| too_large(&e))?;
        if step.direction == Direction::RightToLeft {
            pairs
                .iter_mut()
                .for_each(|pair| std::mem::swap(&mut pair.substrate, &mut pair.product));
        }
        let enzymes = enzymes(&step, tables)?;
        if pairs.len().saturating_mul(enzymes.len()) > MOST_TERMS {
            return Err(too_large(&format_args!("has more than {MOST_TERMS} terms")));
        }
        Ok(Self { step, enzymes, pairs, left, right, catalysts, regulators })
    }

    /// Its terms: each main pair with each EC number, and both ways if the step runs both ways.
    pub fn terms(&self) -> impl Iterator<Item = (&Arc<Node>, Option<EcNumber>, &Arc<Node>)> {
        let enzymes = || {
            self.enzymes.iter().copied().map(Some).chain(self.enzymes.is_empty().then_some(None))
        };
        let forward = self.pairs.iter().map(|pair| (&pair.substrate, &pair.product));
        let is_two_way = self.step.direction == Direction::Both;
        let backward = forward.clone().filter(move |_| is_two_way).map(|(a, b)| (b, a));
        forward.chain(backward).flat_map(move |(a, b)| enzymes().map(move |enzyme| (a, enzyme, b)))
    }
}

/// A pathway, or several merged, with its steps resolved.
#[derive(Clone, Debug, Default)]
pub(crate) struct CanonicalPathway {
    pub source: String,
    pub id: String,
    pub name: String,
    /// Steps may share an id: a KEGG reaction repeats with other sides, and pathways of a merged
    /// source run one reaction in different ways.
    pub steps: Vec<Arc<CanonicalStep>>,
}
