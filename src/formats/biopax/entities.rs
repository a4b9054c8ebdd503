//! Physical entities, with what their references, members and components add.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::graph::{Graph, Node};
use super::vocabulary::{Class, Field, Link};
use crate::error::{Result, Warning};
use crate::formats::assemble::{Nesting, compartment_free_key, label, merge, set_inchi, tidy};
use crate::formats::markup::{modification, single_spaced};
use crate::formats::{limits, plain_text, resource};
use crate::model::{Entity, EntityKind, Xref};

/// The names of an object, the one to show first.
pub fn names(graph: &Graph, node: Node) -> impl Iterator<Item = String> {
    let fields = [Field::DisplayName, Field::StandardName, Field::Name];
    let names = fields.into_iter().flat_map(move |field| graph.fields(node, field));
    names
        .map(|name| plain_text(resource::without_reactome_remark(&single_spaced(name))))
        .filter(|name| !name.is_empty())
}

/// The database and the id of each of an object's xrefs of one class.
pub fn raw_xrefs(graph: &Graph, node: Node, class: Class) -> impl Iterator<Item = (&str, &str)> {
    let xrefs = graph.links(node, Link::Xref).filter(move |&xref| graph.class(xref) == class);
    xrefs.filter_map(|xref| Some((graph.field(xref, Field::Db)?, graph.field(xref, Field::Id)?)))
}

/// The records elsewhere that an object is, by its unification xrefs and its own URI.
pub fn identities(graph: &Graph, node: Node) -> Vec<Xref> {
    let stated =
        raw_xrefs(graph, node, Class::UnificationXref).filter_map(|(db, id)| Xref::known(db, id));
    let mut xrefs: Vec<Xref> = stated.collect();
    let uri =
        Some(graph.uri(node)).filter(|uri| uri.contains("identifiers.org/") && !uri.contains('#'));
    xrefs.extend(uri.and_then(resource::xref).filter(|xref| !xref.id.contains('/')));
    // Reactome's row numbers change between releases, so they serve only without a stable id.
    let is_row_number =
        |x: &Xref| x.db == "reactome" && x.id.starts_with(|c: char| c.is_ascii_digit());
    if xrefs.iter().any(|xref| xref.db == "reactome" && !is_row_number(xref)) {
        xrefs.retain(|xref| !is_row_number(xref));
    }
    xrefs
}

/// The id under which the source itself knows a pathway or a reaction.
pub fn stable_id(xrefs: &[Xref]) -> Option<String> {
    let rank = |xref: &Xref| match xref.db.as_str() {
        "reactome" if xref.id.starts_with("R-") => Some(0),
        "reactome" if xref.id.starts_with("REACT_") => Some(1),
        "biocyc" => Some(2),
        "smpdb" | "wikipathways" | "kegg.reaction" => Some(3),
        "reactome" | "rhea" => Some(4),
        _ => None,
    };
    let ranked = xrefs.iter().filter_map(|xref| Some((rank(xref)?, xref)));
    ranked.min_by_key(|(rank, _)| *rank).map(|(_, xref)| xref.id.clone())
}

pub struct Entities<'g> {
    graph: &'g Graph,
    built: HashMap<Node, Arc<Entity>>,
    described: HashMap<Node, Described>,
    /// The complexes and sets whose parts are being built.
    open: HashSet<Node>,
    nesting: Nesting,
    /// Names, xrefs and members that entities took from their references.
    inherited: usize,
    pub warnings: Vec<Warning>,
}

impl<'g> Entities<'g> {
    /// Starts with the small molecules, each of which is one entity in all of its compartments.
    pub fn new(graph: &'g Graph) -> Result<Self> {
        let (built, open, nesting, inherited, warnings) = Default::default();
        let described = describe_ahead(graph);
        let mut entities = Self { graph, built, described, open, nesting, inherited, warnings };
        let molecules = || graph.all(Class::SmallMolecule);
        let references: HashSet<Node> =
            molecules().filter_map(|n| graph.link(n, Link::Reference)).collect();
        let is_plain =
            |&node: &Node| !references.contains(&node) && parts(graph, node).next().is_none();
        let nodes: Vec<Node> = molecules().filter(is_plain).collect();
        let described = nodes.iter().map(|&node| {
            let entity = entities.describe(node)?;
            Ok((compartment_free_key(&entity), entity))
        });
        let described = described.collect::<Result<Vec<_>>>()?;
        entities.built.extend(nodes.into_iter().zip(merge(described)));
        Ok(entities)
    }

    /// The entity that `node` is, or in level 2 stands for. `None` if it is neither a physical
    /// entity nor a pathway.
    pub fn get(&mut self, node: Node) -> Result<Option<Arc<Entity>>> {
        let graph = self.graph;
        if let Some(entity) = self.built.get(&node) {
            return Ok(Some(Arc::clone(entity)));
        }
        if graph.class(node) == Class::Participant {
            return self.participant(node);
        }
        if !is_entity(graph.class(node)) {
            return Ok(None);
        }
        if !self.open.insert(node) {
            self.warn(node, format!("{} contains itself; the cycle is cut", graph.uri(node)));
            return Ok(None);
        }
        Nesting::check_depth(graph.uri(node), self.open.len())
            .map_err(|e| e.at_line(graph.line(node)))?;
        let mut entity = self.describe(node)?;
        for part in parts(graph, node) {
            self.inherit(1)?;
            entity.parts.extend(self.get_or_warn(node, part)?);
        }
        if graph.link(node, Link::Component).is_some() {
            entity.kind = EntityKind::Complex;
        } else if !entity.parts.is_empty() {
            entity.kind = EntityKind::Set;
        }
        tidy(&mut entity);
        let entity = self.nesting.admit(entity).map_err(|error| error.at_line(graph.line(node)))?;
        self.open.remove(&node);
        self.built.insert(node, Arc::clone(&entity));
        Ok(Some(entity))
    }

    /// Level 2 states a protein's modifications on its part in one reaction.
    fn participant(&mut self, node: Node) -> Result<Option<Arc<Entity>>> {
        let graph = self.graph;
        let inner = graph
            .link(node, Link::Entity)
            .filter(|&inner| graph.class(inner) != Class::Participant);
        let Some(inner) = inner else { return Ok(None) };
        let Some(mut entity) = self.get(inner)? else { return Ok(None) };
        let modifications = modifications(graph, node);
        if !modifications.is_empty() {
            self.inherit(
                modifications.len()
                    + entity.synonyms.len()
                    + entity.xrefs.len()
                    + entity.parts.len(),
            )?;
            let mut modified = Entity { modifications, ..Entity::clone(&entity) };
            tidy(&mut modified);
            entity = self.nesting.admit(modified)?;
            self.built.insert(node, Arc::clone(&entity));
        }
        Ok(Some(entity))
    }

    /// As [`get`](Self::get), with a warning if `owner` refers to something that is not there.
    pub fn get_or_warn(&mut self, owner: Node, node: Node) -> Result<Option<Arc<Entity>>> {
        let warned = self.warnings.len();
        let entity = self.get(node)?;
        if entity.is_none() && self.warnings.len() == warned {
            let (name, missing) = (self.graph.uri(owner), self.graph.uri(node));
            self.warn(
                owner,
                format!("{name} refers to {missing}, which is not a defined entity; skipped"),
            );
        }
        Ok(entity)
    }

    pub fn warn(&mut self, node: Node, message: String) {
        self.warnings.push(Warning::new(message).at_line(self.graph.line(node)));
    }

    fn inherit(&mut self, items: usize) -> Result<()> {
        self.inherited += items;
        let limit = limits::SHARED_PARTICIPANTS;
        if self.inherited > limit {
            return Err(limits::exceeded(format!(
                "its entities have over the limit of {limit} aliases and parts in all"
            )));
        }
        Ok(())
    }

    fn describe(&mut self, node: Node) -> Result<Entity> {
        let ready = self.described.remove(&node);
        let (entity, items) = ready.unwrap_or_else(|| describe(self.graph, node));
        self.inherit(items).map(|()| *entity)
    }
}

/// An entity, and how many items it counts for towards the limit.
type Described = (Box<Entity>, usize);

/// Describes the entities on all cores, as far as the limit allows.
fn describe_ahead(graph: &Graph) -> HashMap<Node, Described> {
    let classes = [Class::SmallMolecule, Class::Protein, Class::Complex];
    // Those with no place are mostly references, which are never described by themselves.
    let nodes = classes.into_iter().flat_map(|class| graph.all(class));
    let nodes = Vec::from_iter(nodes.filter(|&node| graph.link(node, Link::Location).is_some()));
    let items = AtomicUsize::new(0);
    let describe = |node: Node| {
        let own = describe(graph, node);
        (items.fetch_add(own.1, Ordering::Relaxed) < limits::SHARED_PARTICIPANTS)
            .then_some((node, own))
    };
    nodes.into_par_iter().with_min_len(256).map(describe).while_some().collect()
}

/// Everything about an entity but its parts.
fn describe(graph: &Graph, node: Node) -> Described {
    let reference = graph.link(node, Link::Reference);
    let mut entity = Entity::new(kind(graph.class(node)).unwrap_or(EntityKind::Other), "", "");
    for holder in [Some(node), reference].into_iter().flatten() {
        entity.synonyms.extend(names(graph, holder));
        entity.xrefs.extend(identities(graph, holder).into_iter().filter(Xref::fits_entity));
        add_structure(graph, holder, &mut entity);
    }
    if parts(graph, node).next().is_none() {
        add_related_ids(graph, node, &mut entity);
    }
    entity.modifications = modifications(graph, node);
    let texts = entity
        .synonyms
        .iter()
        .chain(&entity.modifications)
        .chain(&entity.smiles)
        .chain(&entity.inchi)
        .chain(&entity.formula);
    let items = texts.map(|text| 1 + text.len() / 64).sum::<usize>() + entity.xrefs.len();
    entity.name = entity.synonyms.first().cloned().unwrap_or_default();
    if entity.kind == EntityKind::Protein {
        use_gene_symbol(&mut entity, reference.into_iter().flat_map(|r| names(graph, r)));
    }
    let has = |db: &str| entity.xrefs.iter().any(|xref| xref.db == db);
    // BioCyc's classes of carriers, "a reduced thioredoxin", act as metabolites.
    let is_class = graph.class(node) != Class::Pathway
        && has("biocyc")
        && (entity.name.starts_with("a ") || entity.name.starts_with("an "));
    if is_class || (entity.kind == EntityKind::Other && has("chebi")) {
        entity.kind = EntityKind::Compound;
    }
    entity.id = resource::entity_id(&entity).unwrap_or_else(|| match entity.name.as_str() {
        "" => graph.uri(node).to_owned(),
        name => name.to_owned(),
    });
    if entity.name.is_empty() {
        entity.name.clone_from(&entity.id);
    }
    (Box::new(entity), items)
}

fn kind(class: Class) -> Option<EntityKind> {
    match class {
        Class::SmallMolecule => Some(EntityKind::Compound),
        Class::Protein => Some(EntityKind::Protein),
        Class::NucleicAcid => Some(EntityKind::NucleicAcid),
        Class::Complex => Some(EntityKind::Complex),
        Class::PhysicalEntity | Class::Pathway => Some(EntityKind::Other),
        _ => None,
    }
}

/// Whether things of this class can take part in a step.
pub fn is_entity(class: Class) -> bool {
    kind(class).is_some()
}

/// The features that are of some type: not fragments and binding sites.
fn modifications(graph: &Graph, node: Node) -> Vec<String> {
    let describe = |feature: Node| {
        let kind = graph.field(graph.link(feature, Link::FeatureType)?, Field::Term)?;
        let site = graph.link(feature, Link::FeatureLocation);
        // Paxtools writes an unknown position as the least integer.
        let position =
            site.and_then(|site| graph.field(site, Field::Position)?.parse::<u32>().ok());
        let position =
            position.filter(|&position| position > 0).map(|position| position.to_string());
        (kind != "Chain Coordinates")
            .then(|| modification(label(kind), &position.unwrap_or_default()))
    };
    graph.links(node, Link::Feature).filter_map(describe).collect()
}

/// The components of a complex, else the members of a set, else those of a generic reference.
fn parts(graph: &Graph, node: Node) -> impl Iterator<Item = Node> {
    // Pathway Commons lists a compound's children in ChEBI as members of its reference.
    let is_compound = |reference: Node| {
        graph.class(reference) == Class::SmallMolecule
            && raw_xrefs(graph, reference, Class::UnificationXref)
                .any(|(db, _)| db.eq_ignore_ascii_case("chebi"))
    };
    let generic = graph.link(node, Link::Reference).filter(|&reference| !is_compound(reference));
    let generic = generic.map(|reference| (reference, Link::Member));
    let holders = [(node, Link::Component), (node, Link::Member)].into_iter().chain(generic);
    let holder = holders.filter(|&(holder, link)| graph.link(holder, link).is_some()).take(1);
    holder.flat_map(|(holder, link)| graph.links(holder, link))
}

fn add_structure(graph: &Graph, holder: Node, entity: &mut Entity) {
    if let Some(formula) = graph.field(holder, Field::Formula) {
        entity.formula.get_or_insert_with(|| plain_text(formula).replace(' ', ""));
    }
    for structure in graph.links(holder, Link::Structure) {
        let format =
            graph.field(structure, Field::StructureFormat).unwrap_or("").to_ascii_uppercase();
        match (format.as_str(), graph.field(structure, Field::StructureData)) {
            ("SMILES" | "CML", Some(smiles)) => {
                entity.smiles.get_or_insert_with(|| smiles.to_owned());
            }
            (_, Some(inchi)) => set_inchi(entity, inchi),
            _ => {}
        }
    }
    for (db, id) in raw_xrefs(graph, holder, Class::UnificationXref) {
        if db.get(..5).is_some_and(|db| db.eq_ignore_ascii_case("inchi")) {
            set_inchi(entity, id);
        }
    }
}

/// BioCyc, Reactome and Pathway Commons give some of an entity's own ids as mere relationships.
/// Those on a reference also name its parents in ChEBI, and drugs that contain it.
fn add_related_ids(graph: &Graph, node: Node, entity: &mut Entity) {
    let is_compound = entity.kind == EntityKind::Compound;
    for holder in [Some(node), graph.link(node, Link::Reference)].into_iter().flatten() {
        let related = raw_xrefs(graph, holder, Class::RelationshipXref);
        let related: Vec<Xref> = related.filter_map(|(db, id)| Xref::known(db, id)).collect();
        for db in ["biocyc", "kegg", "chebi", "ncbigene", "hgnc", "hgnc.symbol"] {
            let mut own = related
                .iter()
                .filter(|xref| xref.db == db && (db != "kegg" || !xref.id.starts_with('D')));
            let allowed = match db {
                "biocyc" => true,
                "kegg" => is_compound,
                "chebi" => is_compound && holder == node,
                _ => matches!(entity.kind, EntityKind::Protein | EntityKind::NucleicAcid),
            };
            if let (Some(xref), None) = (own.next(), own.next())
                && allowed
                && entity.xrefs.iter().all(|known| known.db != db)
            {
                entity.xrefs.push(xref.clone());
            }
        }
    }
}

/// Files often call a protein by its UniProt accession or entry name, and give the symbol besides.
fn use_gene_symbol(entity: &mut Entity, reference_names: impl Iterator<Item = String>) {
    let is_label = |name: &str| {
        let entry = name.split_once('_').filter(|(_, species)| species.len() == 5);
        let is_entry =
            entry.is_some_and(|(_, species)| species.bytes().all(|b| b.is_ascii_uppercase()));
        is_entry || name.starts_with("UniProt:") || name.starts_with("ENSEMBL:")
    };
    let accession =
        entity.xrefs.iter().find(|xref| xref.db == "uniprot" && entity.name.contains(&xref.id));
    let mut candidates = reference_names.chain(entity.synonyms.iter().cloned());
    let is_symbol = |name: &String| {
        !is_label(name)
            && !name.contains(' ')
            && accession.is_none_or(|xref| !name.contains(&xref.id))
    };
    match (candidates.find(is_symbol), accession) {
        (Some(symbol), _) if is_label(&entity.name) => entity.name = symbol,
        (Some(symbol), Some(xref)) => entity.name = entity.name.replacen(&xref.id, &symbol, 1),
        _ => {}
    }
    entity.synonyms.retain(|name| !name.starts_with("UniProt:"));
}
