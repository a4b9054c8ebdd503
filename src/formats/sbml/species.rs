//! Species and gene products as entities, free of their compartments.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::annotation::{Annotation, Included};
use super::dialect::{Dialect, most, split_code, unescape_id};
use super::model::{Element, Model, Species};
use super::names::{self, Habits};
use crate::formats::assemble::{compartment_free_key, label, merge, set_inchi, tidy};
use crate::formats::{plain_text, resource};
use crate::model::{Entity, EntityKind, Participant, Xref};

/// A species with its compartment; `None` for the stand-in on an empty side of our own files.
pub type Located = Option<Participant>;

/// Each species of `model` by its SBML id. The model is left without them.
pub fn take_species(model: &mut Model, dialect: Dialect) -> HashMap<String, Located> {
    let all = std::mem::take(&mut model.species);
    let place_of = |species: &Species| {
        let name = model.compartments.get(&species.compartment).unwrap_or(&species.compartment);
        Some(plain_text(&unescape_id(label(name))))
            .filter(|name| !matches!(name.as_str(), "" | "default"))
    };
    // Where ids name the compound and then the compartment, they are the best evidence of identity.
    let by_id = dialect == Dialect::BioCyc
        || most(&all, |species| without_compartment(species, dialect).is_some());
    let habits = Habits::of(&all, dialect);
    let mut parts = included_parts(std::mem::take(&mut model.element.annotation.included));
    let (mut places, mut repeats) = (Vec::new(), HashMap::<(String, String), usize>::default());
    let keyed = all.into_iter().map(|mut species| {
        let compartment = place_of(&species);
        let is_placeholder = species.element.annotation.get("placeholder").is_some();
        let mut entity = describe(&mut species, compartment.as_deref(), by_id, habits);
        if let Some(parts) = parts.remove(&species.element.id) {
            entity.parts = parts;
        }
        let key = match entity.kind {
            _ if species.element.annotation.is_own() => format!("{entity:?}"),
            _ if by_id => format!("{}\0{}\0{:?}", entity.id, entity.name, entity.modifications),
            EntityKind::Compound => compartment_free_key(&entity),
            _ => species.element.id.clone(),
        };
        // Two species of one compartment are never one entity, however alike.
        let repeat = repeats.entry((key.clone(), species.compartment)).or_default();
        *repeat += 1;
        places.push((species.element.id, compartment, is_placeholder));
        ((key, *repeat), entity)
    });
    let entities = merge(keyed);
    let located =
        places.into_iter().zip(entities).map(|((id, compartment, is_placeholder), entity)| {
            (
                id,
                (!is_placeholder).then_some(Participant { entity, coefficient: None, compartment }),
            )
        });
    located.collect()
}

/// `M_atp` for `M_atp_c`. A code that is not the compartment's id must start as that does, or be `b`
/// for the boundary, unless the model's tool is known to write such codes.
fn without_compartment(species: &Species, dialect: Dialect) -> Option<&str> {
    let (base, code) = split_code(species)?;
    let own = species.compartment.trim_start_matches("C_");
    let is_initial = own.get(..1).is_some_and(|initial| initial.eq_ignore_ascii_case(code));
    let is_own = code == own || code == species.compartment || is_initial || code == "b";
    (is_own || dialect.is_cobra() || Xref::recognise(base).is_some()).then_some(base)
}

fn describe(species: &mut Species, place: Option<&str>, by_id: bool, habits: Habits) -> Entity {
    let (dialect, is_own) = (habits.dialect, species.element.annotation.is_own());
    let id = without_compartment(species, dialect).filter(|_| by_id).unwrap_or(&species.element.id);
    let mut entity = if is_own { Entity::default() } else { catalogued(&unescape_id(id), dialect) };
    add_facts(&mut entity, &mut species.element.annotation, species.element.sbo);
    let Element { id, name, annotation, .. } = &species.element;
    if let Some(own) = annotation.get("id") {
        (entity.id, entity.name) = (own.to_owned(), name.clone());
        return entity;
    }
    if entity.kind != EntityKind::Set && entity.kind != EntityKind::Complex {
        entity.parts.clear();
    }
    if !name.is_empty() && name != id {
        let (name, formula) = habits.of_species(species, place);
        entity.formula = entity.formula.or(formula.map(str::to_owned));
        // A name that only repeats a database's id is left for a lookup table to replace.
        if !entity.xrefs.iter().any(|xref| xref.id == name && Xref::recognise(&name).is_some()) {
            entity.name = name;
        }
    } else if dialect.is_cobra() && entity.xrefs.is_empty() {
        entity.name = names::of_id(&entity.id);
    }
    if dialect == Dialect::Reactome {
        entity.id = resource::entity_id(&entity).unwrap_or(entity.id);
        if entity.kind == EntityKind::Protein {
            entity.modifications = resource::reactome_modifications(&entity.name);
        }
    }
    entity
}

/// Adds all that the annotation says but the id and the name. The annotation loses its xrefs.
fn add_facts(entity: &mut Entity, annotation: &mut Annotation, sbo: Option<u32>) {
    let xrefs = std::mem::take(&mut annotation.xrefs);
    entity.xrefs.extend(xrefs.into_iter().filter(Xref::fits_entity));
    entity.parts = annotation.parts.iter().map(part).collect();
    entity.synonyms = annotation.all("synonym").map(str::to_owned).collect();
    entity.formula = annotation.get("formula").map(str::to_owned);
    entity.smiles = annotation.get("smiles").map(str::to_owned);
    annotation.all("inchi").for_each(|inchi| set_inchi(entity, inchi));
    entity.modifications = annotation.all("modification").map(str::to_owned).collect();
    entity.modifications.sort();
    // The nodes of a logical model are genes and proteins, unless it says otherwise.
    let sbo = sbo.or(annotation.get("qualitative").map(|_| 252));
    entity.kind = kind(entity, annotation.get("kind").or(annotation.get("class")), sbo);
}

/// The innermost parts of each complex that CellDesigner draws, by the id of its species.
fn included_parts(included: Vec<Included>) -> HashMap<String, Vec<Arc<Entity>>> {
    let holder = |part: &Included| Some((part.id.clone(), part.annotation.get("complex")?.into()));
    let holders: HashMap<String, String> = included.iter().filter_map(holder).collect();
    let complexes: HashSet<&String> = holders.values().collect();
    let mut parts: HashMap<String, Vec<Arc<Entity>>> = HashMap::default();
    for mut part in included.into_iter().filter(|part| !complexes.contains(&part.id)) {
        let outwards = std::iter::successors(holders.get(&part.id), |inner| holders.get(*inner));
        let Some(outermost) = outwards.take(Entity::MAX_DEPTH).last() else { continue };
        let mut entity = Entity::new(EntityKind::Other, &part.id, plain_text(&part.name));
        add_facts(&mut entity, &mut part.annotation, None);
        tidy(&mut entity);
        parts.entry(outermost.clone()).or_default().push(Arc::new(entity));
    }
    parts
}

/// A compound known by its id, with the xref that the id implies in models of this dialect.
pub fn catalogued(id: &str, dialect: Dialect) -> Entity {
    let xrefs = dialect.compound_xref(id).into_iter().collect();
    Entity { xrefs, ..Entity::new(EntityKind::Compound, id, id) }
}

/// By the class that Reactome, CellDesigner or we state, else the SBO term, else the xrefs.
fn kind(entity: &Entity, class: Option<&str>, sbo: Option<u32>) -> EntityKind {
    use EntityKind::{Complex, Compound, NucleicAcid, Other, Protein, Set};
    let has = |db: &str| entity.xrefs.iter().any(|xref| xref.db == db);
    match (class.unwrap_or(""), sbo.unwrap_or(0)) {
        ("compound" | "SimpleEntity" | "ChemicalDrug" | "SIMPLE_MOLECULE" | "ION" | "DRUG", _) => {
            Compound
        }
        ("set" | "DefinedSet" | "CandidateSet" | "OpenSet", _) => Set,
        ("complex" | "Complex" | "COMPLEX", _) => Complex,
        ("nucleic_acid" | "GENE" | "RNA" | "ANTISENSE_RNA", _) => NucleicAcid,
        ("EntityWithAccessionedSequence", _) if has("ensembl") && !has("uniprot") => NucleicAcid,
        ("protein" | "EntityWithAccessionedSequence" | "ProteinDrug", _) => Protein,
        ("other", _) => Other,
        ("PROTEIN", _) if entity.parts.is_empty() => Protein,
        _ if has("chebi") || has("kegg") => Compound,
        ("PROTEIN", _) | ("", 253 | 296) => Complex,
        (class, _) if !class.is_empty() => Other,
        (_, 247 | 299 | 327 | 328) => Compound,
        (_, 243 | 250 | 251 | 278 | 354) => NucleicAcid,
        // Kinetic models lump compounds into pools, such as the triose phosphates.
        _ if entity.parts.len() > 1 && entity.parts.iter().all(|part| part.kind == Compound) => Set,
        _ if entity.parts.len() > 1 => Complex,
        (_, 14 | 245 | 246 | 252 | 297) => Protein,
        _ if has("uniprot") || has("ncbigene") || has("kegg.gene") => Protein,
        _ => Compound,
    }
}

/// A part that is known only by a record elsewhere.
fn part(xref: &Xref) -> Arc<Entity> {
    let kind = match xref.db.as_str() {
        "uniprot" | "ncbigene" | "kegg.gene" | "kegg.orthology" => EntityKind::Protein,
        "ensembl" => EntityKind::NucleicAcid,
        "reactome" | "biocyc" => EntityKind::Other,
        _ => EntityKind::Compound,
    };
    let id = resource::typed_id(xref);
    Arc::new(Entity { xrefs: vec![xref.clone()], ..Entity::new(kind, &id, &id) })
}

pub fn gene(element: Element) -> (String, Arc<Entity>) {
    let label = element.annotation.get("synonym").unwrap_or("");
    let name =
        if element.name.is_empty() || element.name == element.id { label } else { &element.name };
    let mut entity = Entity::new(EntityKind::Protein, unescape_id(&element.id), plain_text(name));
    entity.synonyms.push(label.to_owned());
    entity.xrefs = element.annotation.xrefs;
    entity.xrefs.retain(Xref::fits_entity);
    tidy(&mut entity);
    (element.id, Arc::new(entity))
}
