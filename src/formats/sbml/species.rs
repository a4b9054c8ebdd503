//! Species and gene products as entities, free of their compartments.

use std::sync::Arc;

use foldhash::HashMap;

use super::parse::{Element, Model, Species};
use super::{Dialect, unescape_id};
use crate::formats::assemble::{compartment_free_key, label, merge, set_inchi, tidy};
use crate::formats::{plain_text, resource};
use crate::model::{Entity, EntityKind, Participant, Xref};

/// A species with its compartment; `None` for the stand-in on an empty side of our own files.
pub type Located = Option<Participant>;

/// Each species of `model` by its SBML id. The model is left without them.
pub fn take_species(model: &mut Model, dialect: Dialect) -> HashMap<String, Located> {
    let all = std::mem::take(&mut model.species);
    let suffixed = all.iter().filter(|species| without_compartment(species).is_some()).count();
    // Where ids name the compound and then the compartment, they are the best evidence of identity.
    let by_id = dialect == Dialect::BioCyc || suffixed * 2 > all.len();
    let (mut places, mut repeats) = (Vec::new(), HashMap::<(String, String), usize>::default());
    let keyed = all.into_iter().map(|mut species| {
        let name = model.compartments.get(&species.compartment).unwrap_or(&species.compartment);
        let compartment = Some(plain_text(&unescape_id(label(name))))
            .filter(|name| !matches!(name.as_str(), "" | "default"));
        let is_placeholder = species.element.annotation.get("placeholder").is_some();
        let entity = describe(&mut species, compartment.as_deref(), by_id, dialect);
        let key = match entity.kind {
            _ if species.element.annotation.is_own() => format!("{entity:?}"),
            _ if by_id => format!("{}\0{}", entity.id, entity.name),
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

/// `M_atp` for `M_atp_c` in the compartment `c` or `C_c`.
fn without_compartment(species: &Species) -> Option<&str> {
    let (id, compartment) = (&species.element.id, species.compartment.as_str());
    let plain = |suffix: &str| id.strip_suffix(suffix)?.strip_suffix('_');
    let base = plain(compartment)
        .or_else(|| plain(compartment.strip_prefix("C_")?))
        .or_else(|| id.strip_suffix("__93__")?.strip_suffix(compartment)?.strip_suffix("__91__"))?;
    // A number is as likely to tell two species apart as to be their compartment's.
    let is_number = compartment.trim_start_matches("C_").bytes().all(|byte| byte.is_ascii_digit());
    (!base.is_empty() && !is_number).then_some(base)
}

fn describe(
    species: &mut Species,
    compartment: Option<&str>,
    by_id: bool,
    dialect: Dialect,
) -> Entity {
    let is_own = species.element.annotation.is_own();
    let id = without_compartment(species).filter(|_| by_id).unwrap_or(&species.element.id);
    let mut entity = if is_own { Entity::default() } else { catalogued(&unescape_id(id), dialect) };
    let Element { id, name, sbo, annotation, .. } = &mut species.element;
    entity
        .xrefs
        .extend(std::mem::take(&mut annotation.xrefs).into_iter().filter(Xref::fits_entity));
    entity.parts = annotation.parts.iter().map(part).collect();
    entity.synonyms = annotation.all("synonym").map(str::to_owned).collect();
    entity.formula = annotation.get("formula").map(str::to_owned);
    entity.smiles = annotation.get("smiles").map(str::to_owned);
    annotation.all("inchi").for_each(|inchi| set_inchi(&mut entity, inchi));
    entity.kind = kind(&entity, annotation.get("kind").or(annotation.get("class")), *sbo);
    if let Some(own) = annotation.get("id") {
        (entity.id, entity.name) = (own.to_owned(), name.clone());
        return entity;
    }
    if entity.kind != EntityKind::Set && entity.kind != EntityKind::Complex {
        entity.parts.clear();
    }
    if !name.is_empty() && name != id {
        let bare = without_place(name, &[&species.compartment, compartment.unwrap_or("")], dialect);
        let (bare, formula) = without_formula(bare, dialect);
        entity.name = plain_text(resource::without_reactome_remark(bare).trim_matches('|'));
        entity.formula = entity.formula.or(formula.map(str::to_owned));
    }
    if dialect == Dialect::Reactome {
        entity.id = resource::entity_id(&entity).unwrap_or(entity.id);
    }
    entity
}

/// A compound known by its id, with the xref that the id implies in models of this dialect.
pub fn catalogued(id: &str, dialect: Dialect) -> Entity {
    let bare = id.strip_prefix("M_").unwrap_or(id);
    let xref = match dialect {
        Dialect::BioCyc => Xref::known("biocyc", bare),
        Dialect::Bigg => Xref::known("bigg", &bare.replace("_DASH_", "__")),
        _ => None,
    };
    let xrefs = xref.or_else(|| Xref::recognise(bare)).into_iter().collect();
    Entity { xrefs, ..Entity::new(EntityKind::Compound, id, id) }
}

/// `ATP` for `ATP [cytosol]` or `ATP[c]`, but not for `octanoyl-[acp]`.
fn without_place<'a>(name: &'a str, places: &[&str], dialect: Dialect) -> &'a str {
    match name.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')) {
        Some((bare, place)) if !bare.is_empty() => {
            let is_letter = place.len() == 1 && place.bytes().all(|byte| byte.is_ascii_lowercase());
            let is_own = places.iter().any(|own| own.eq_ignore_ascii_case(place));
            let is_reactomes = dialect == Dialect::Reactome && bare.ends_with(' ');
            if is_letter || is_own || is_reactomes { bare.trim_end() } else { name }
        }
        _ => name,
    }
}

/// Older models append the formula to the name: `ATP_C10H12N5O13P3`, or in BioCyc's `L-fucose: C6H12O5`.
fn without_formula(name: &str, dialect: Dialect) -> (&str, Option<&str>) {
    let is_formula = |text: &str| {
        let mut lower_runs = text.split(|c: char| c.is_ascii_uppercase() || c.is_ascii_digit());
        text.starts_with(|c: char| c.is_ascii_uppercase())
            && lower_runs
                .all(|run| run.len() <= 1 && run.bytes().all(|byte| byte.is_ascii_lowercase()))
    };
    let is_organic = |text: &str| {
        let after_carbon = text
            .strip_prefix('C')
            .map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
        after_carbon.is_some_and(|rest| {
            rest.starts_with('H') && text.contains(|c: char| c.is_ascii_digit())
        })
    };
    let is_cobra = matches!(dialect, Dialect::Cobra | Dialect::Bigg);
    match (dialect, name.rsplit_once(':'), name.rsplit_once('_')) {
        (Dialect::BioCyc, Some((bare, "")), _) => (bare, None),
        (Dialect::BioCyc, Some((bare, rest)), _)
            if rest.strip_prefix(' ').is_some_and(is_formula) =>
        {
            (bare, Some(&rest[1..]))
        }
        (Dialect::BioCyc, ..) => (name, None),
        (.., Some((bare, ""))) if is_cobra => (bare, None),
        (.., Some((bare, rest)))
            if is_formula(rest) && (is_organic(rest) || dialect == Dialect::Cobra) =>
        {
            (bare, Some(rest))
        }
        _ => (name, None),
    }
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
