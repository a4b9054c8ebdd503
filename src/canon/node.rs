//! An entity with its identity: a node of the canonical graph.

use std::sync::Arc;

use super::currency::Role;
use super::genes::{split_marks, symbol_of, symbols_in_names};
use super::key::{Gene, Identity, NodeId, UNSTORED, hash64};
use super::kinds::{is_gene, is_joinable, is_joinable_gene};
use super::names::normalise;
use crate::model::{Entity, EntityKind};

/// An entity with its identity.
#[derive(Debug)]
pub(crate) struct Node {
    /// Equal exactly when two entities are one compound, one form of a protein, or one complex.
    pub id: NodeId,
    /// The readable form of `id`.
    pub key: String,
    /// The entity, with what the lookup tables add to it, such as the name of a KEGG compound.
    pub entity: Arc<Entity>,
    /// The entity's structure, or that of another entity of its identity.
    pub smiles: Option<String>,
    /// Whether it is water, ATP, NADH or the like.
    pub currency: bool,
    pub gene: Option<Gene>,
    /// Hashes of the symbols that it and its leaves go by, in lower case. Orthologues share them.
    pub(super) symbols: Vec<u64>,
    pub(super) role: Option<Role>,
    /// The distinct entities at the bottom of a complex or a set, in the source's order.
    pub(super) leaves: Vec<Arc<Node>>,
    /// Whether it is a set of small molecules, or of sets of them.
    is_compound_set: bool,
}

/// The id of a protein or a complex that nothing is joined with.
fn accession(entity: &Entity) -> Option<String> {
    ["uniprot", "kegg.gene", "kegg.orthology", "biocyc"].into_iter().find_map(|db| {
        let id = entity.xrefs.iter().filter(|xref| xref.db == db).map(|xref| &xref.id).min()?;
        Some(format!("{db}/{}", id.replace(':', "/")))
    })
}

impl Node {
    /// A node for an enriched entity, with its `identity` if it is a compound or a joined gene.
    pub fn new(mut entity: Arc<Entity>, identity: Option<Identity>, parts: &[Arc<Self>]) -> Self {
        let mut seen = foldhash::HashSet::default();
        let leaves =
            parts.iter().flat_map(|part| part.or_leaves()).filter(|leaf| seen.insert(leaf.id));
        let leaves: Vec<Arc<Self>> = leaves.cloned().collect();
        let is_compound_set = entity.kind == EntityKind::Set
            && !parts.is_empty()
            && parts.iter().all(|part| part.is_compound_set || is_joinable(&part.entity));
        let role = match leaves.split_first() {
            None if is_joinable(&entity) || entity.kind == EntityKind::Protein => Role::of(&entity),
            Some((first, rest)) if is_compound_set => {
                first.role.filter(|_| rest.iter().all(|m| m.role == first.role))
            }
            _ => None,
        };
        // A protein called Pi or Sam is no currency, but thioredoxin carries electrons.
        let role = role.filter(|&role| {
            entity.kind != EntityKind::Protein || matches!(role, Role::Redox | Role::Coa)
        });
        let (key, smiles, gene) = match identity {
            identity if is_gene(&entity) => {
                let gene = gene_of(&entity, identity);
                if let Some(symbol) = gene.symbol.as_ref().filter(|_| is_unnamed(&entity)) {
                    Arc::make_mut(&mut entity).name.clone_from(symbol);
                }
                (form_key(&entity, &gene), None, Some(gene))
            }
            Some(identity) => (identity.key, entity.smiles.clone().or(identity.smiles), None),
            None => (assembly_key(&entity, &leaves), None, None),
        };
        let (id, currency) = (NodeId::of(&key), role.is_some_and(Role::is_currency));
        let symbols = Vec::new();
        let mut node = Self {
            id,
            key,
            entity,
            smiles,
            currency,
            gene,
            symbols,
            role,
            leaves,
            is_compound_set,
        };
        node.symbols = node.gather_symbols();
        node
    }

    fn gather_symbols(&self) -> Vec<u64> {
        if !self.is_macromolecule() || self.is_generic_carrier() {
            return Vec::new();
        }
        let own = self
            .gene
            .iter()
            .filter_map(|gene| gene.symbol.as_deref())
            .chain(symbols_in_names(&self.entity));
        let mut symbols =
            Vec::from_iter(own.map(|symbol| hash64(symbol.to_lowercase().as_bytes())));
        symbols.extend(self.leaves.iter().flat_map(|leaf| &leaf.symbols));
        symbols.sort_unstable();
        symbols.dedup();
        symbols
    }

    /// Whether it is a query's compound that joins no stored one.
    pub fn is_unstored(&self) -> bool {
        self.key.starts_with(UNSTORED)
    }

    /// Whether it is free CoA, or a carrier protein or an electron carrier that stands for no one gene.
    /// Unrelated pathways share these.
    pub(super) fn is_generic_carrier(&self) -> bool {
        let is_one_gene = || {
            self.gene.is_some() && is_joinable_gene(&self.entity) && !self.entity.xrefs.is_empty()
        };
        matches!(self.role, Some(Role::Coa | Role::Redox)) && !is_one_gene()
    }

    /// Its name, with the modifications that the name does not show.
    pub fn label(&self) -> String {
        let Entity { name, modifications, .. } = &*self.entity;
        if modifications.is_empty() || !split_marks(name).0.is_empty() {
            return name.clone();
        }
        format!("{name} ({})", modifications.join(", "))
    }

    /// Its leaves, or itself if it has no parts.
    pub fn or_leaves(self: &Arc<Self>) -> &[Arc<Self>] {
        if self.leaves.is_empty() { std::slice::from_ref(self) } else { &self.leaves }
    }

    /// The compounds that it stands for: the members of a set of small molecules, or else itself.
    pub(super) fn alternatives(self: &Arc<Self>) -> Vec<&Arc<Self>> {
        if self.is_compound_set { self.leaves.iter().collect() } else { vec![self] }
    }

    pub fn is_macromolecule(&self) -> bool {
        !self.is_compound_set && !is_joinable(&self.entity)
    }
}

fn is_unnamed(entity: &Entity) -> bool {
    entity.name == entity.id && entity.xrefs.iter().any(|xref| entity.id.ends_with(&xref.id))
}

fn gene_of(entity: &Entity, identity: Option<Identity>) -> Gene {
    match identity {
        Some(Identity { key, symbol, .. }) => Gene::new(key, symbol),
        None => Gene::new(
            accession(entity).unwrap_or_else(|| Identity::named_gene_key(&entity.name)),
            symbol_of(entity).map(str::to_owned),
        ),
    }
}

/// A gene's DNA or RNA, its protein, and each modified form of that are nodes of their own.
fn form_key(entity: &Entity, gene: &Gene) -> String {
    let kind = if entity.kind == EntityKind::NucleicAcid { "nucleic-acid/" } else { "" };
    // Sources that state no modifications show them in the name.
    let marks = match entity.modifications.join(",") {
        stated if stated.is_empty() => split_marks(&entity.name).0.to_owned(),
        stated => stated,
    };
    if marks.is_empty() {
        [kind, &gene.key].concat()
    } else {
        format!("{kind}{}[{marks}]", gene.key)
    }
}

/// The key of a complex or a set: its parts, or else its own id or name.
fn assembly_key(entity: &Entity, leaves: &[Arc<Node>]) -> String {
    let kind = match entity.kind {
        EntityKind::NucleicAcid => "nucleic-acid",
        EntityKind::Complex => "complex",
        EntityKind::Set => "set",
        _ => "protein",
    };
    if leaves.is_empty() {
        return accession(entity).unwrap_or_else(|| format!("{kind}/{}", normalise(&entity.name)));
    }
    let mut keys: Vec<&str> = leaves.iter().map(|leaf| leaf.key.as_str()).collect();
    keys.sort_unstable();
    keys.extend(entity.modifications.iter().map(String::as_str));
    format!("{kind}/{:016x}", NodeId::of(&keys.join("\0")).0)
}

/// A substrate and a product that carry the pathway, in the direction in which it runs.
#[derive(Clone, Debug)]
pub(crate) struct MainPair {
    pub substrate: Arc<Node>,
    pub product: Arc<Node>,
}
