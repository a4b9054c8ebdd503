//! The model and its groups, or else the subsystems in its notes, as pathways.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::dialect::{Dialect, reactome_id, unescape_id};
use super::model::{Element, Model};
use super::names;
use crate::error::{Result, Warning};
use crate::formats::assemble::{Member, UniqueIds, content_id, dedup, flatten, label};
use crate::formats::delimited::keyword;
use crate::formats::{Document, plain_text};
use crate::model::{Entity, Pathway, Step};

/// What tools call a model, or its file, that the user has not named. A number may follow.
const DEFAULT_IDS: &str = "model untitled untitledmodel unnamed unnamedmodel noname none unknown \
    default defaultmodel newmodel mymodel blankid cobramodel sbmlmodel modelid exportedmodel \
    main stdin standardinput";

/// Reactome's species and some more that are often modelled: code, NCBI taxon and name.
const ORGANISMS: [(&str, &str, &str); 20] = [
    ("HSA", "9606", "Homo sapiens"),
    ("MMU", "10090", "Mus musculus"),
    ("RNO", "10116", "Rattus norvegicus"),
    ("BTA", "9913", "Bos taurus"),
    ("SSC", "9823", "Sus scrofa"),
    ("CFA", "9615", "Canis familiaris"),
    ("GGA", "9031", "Gallus gallus"),
    ("XTR", "8364", "Xenopus tropicalis"),
    ("DRE", "7955", "Danio rerio"),
    ("DME", "7227", "Drosophila melanogaster"),
    ("CEL", "6239", "Caenorhabditis elegans"),
    ("SCE", "4932", "Saccharomyces cerevisiae"),
    ("SCE", "559292", "Saccharomyces cerevisiae S288C"),
    ("SPO", "4896", "Schizosaccharomyces pombe"),
    ("DDI", "44689", "Dictyostelium discoideum"),
    ("PFA", "5833", "Plasmodium falciparum"),
    ("ATH", "3702", "Arabidopsis thaliana"),
    ("MTU", "1773", "Mycobacterium tuberculosis"),
    ("ECO", "562", "Escherichia coli"),
    ("ECO", "511145", "Escherichia coli K-12 substr. MG1655"),
];

pub struct Hierarchy {
    /// The model comes first.
    pathways: Vec<Pathway>,
    members: Vec<Vec<Member>>,
    ids: UniqueIds,
    /// If the model only wraps pathways that we exported: the source of each reaction.
    collection: Option<Vec<String>>,
    warnings: Vec<Warning>,
}

impl Hierarchy {
    pub fn new(model: &Model, dialect: Dialect, file_stem: &str) -> Self {
        let element = &model.element;
        let stable = reactome_id(element).filter(|_| dialect == Dialect::Reactome);
        let (id, name) = match (stable, unescape_id(&element.id)) {
            (Some(stable), _) => (stable.to_owned(), stable.to_owned()),
            (None, id) if !is_default(&id) => (id.clone(), names::of_model(&id, model)),
            _ if !is_default(file_stem) => (file_stem.to_owned(), file_stem.to_owned()),
            _ => (id_by_content(model, file_stem), file_stem.to_owned()),
        };
        let source = if dialect == Dialect::Reactome { "reactome" } else { "" };
        let whole =
            Pathway { name, organism: organism(element, stable), ..Pathway::new(source, id) };
        let source_of =
            |element: &Element| element.annotation.get("source").unwrap_or("").to_owned();
        let sources =
            || model.reactions.iter().map(|reaction| source_of(&reaction.element)).collect();
        let mut hierarchy = Self {
            pathways: vec![described(whole, element)],
            members: vec![(0..model.reactions.len()).map(Member::Step).collect()],
            ids: UniqueIds::default(),
            collection: element.annotation.get("collection").map(|_| sources()),
            warnings: Vec::new(),
        };
        if !model.groups.is_empty() {
            hierarchy.add_groups(model);
        }
        if hierarchy.pathways.len() == 1 {
            hierarchy.add_subsystems(model);
        }
        hierarchy
    }

    /// Says what belongs to the model without being in a step.
    pub fn set_members(&mut self, members: Vec<Arc<Entity>>) {
        self.pathways[0].members = members;
    }

    /// A sub-pathway's id starts with the model's, so that two models can share a source.
    fn add(&mut self, local_id: &str, name: &str) -> usize {
        let whole = &self.pathways[0];
        self.pathways.push(Pathway {
            name: name.to_owned(),
            organism: whole.organism.as_deref().map(|organism| label(organism).to_owned()),
            ..Pathway::new(
                label(&whole.source),
                self.ids.claim(format!("{}.{local_id}", label(&whole.id))),
            )
        });
        self.members.push(Vec::new());
        self.members[0].push(Member::Pathway(self.pathways.len() - 1));
        self.pathways.len() - 1
    }

    fn add_groups(&mut self, model: &Model) {
        let mut known: HashMap<&str, Member> = HashMap::default();
        for (place, reaction) in model.reactions.iter().enumerate() {
            known.extend(keys(&reaction.element).map(|key| (key, Member::Step(place))));
        }
        // A group of nothing but species or genes is no pathway.
        let group_keys: HashSet<&str> =
            model.groups.iter().flat_map(|group| keys(&group.element)).collect();
        let is_process =
            |id: &String| known.contains_key(id.as_str()) || group_keys.contains(id.as_str());
        let groups = model
            .groups
            .iter()
            .filter(|g| g.members.is_empty() || g.members.iter().any(is_process));
        let groups: Vec<_> = groups.collect();
        for element in groups.iter().map(|group| &group.element) {
            let id = unescape_id(&element.id);
            let place =
                self.add(&if element.id == element.name { slug(&id) } else { id.clone() }, &id);
            self.pathways[place] = described(std::mem::take(&mut self.pathways[place]), element);
            known.extend(keys(element).map(|key| (key, Member::Pathway(place))));
        }
        for (place, group) in (1..).zip(groups) {
            for id in &group.members {
                match known.get(id.as_str()) {
                    Some(&member) => self.members[place].push(member),
                    None if model.other_ids.contains(id) || group_keys.contains(id.as_str()) => {}
                    None => {
                        let message = format!(
                            "the group {} lists {id}, which is not defined; skipped",
                            label(&group.element.id)
                        );
                        self.warnings.push(Warning::new(message).at_line(group.element.line));
                    }
                }
            }
        }
    }

    fn add_subsystems(&mut self, model: &Model) {
        let lists = model.reactions.iter().flat_map(|r| r.element.annotation.all("subsystem"));
        let alone: HashSet<&str> = lists.collect();
        let mut places = HashMap::default();
        for (step, reaction) in model.reactions.iter().enumerate() {
            let lists = reaction.element.annotation.all("subsystem");
            for name in lists.flat_map(|list| names::subsystems(list, &alone)) {
                let place = *places
                    .entry(slug(&name))
                    .or_insert_with_key(|id: &String| self.add(id, &name));
                self.members[place].push(Member::Step(step));
            }
        }
    }

    /// `steps` has one for each reaction of the model.
    pub fn into_document(mut self, steps: &[Arc<Step>]) -> Result<Document> {
        let stated: Vec<_> =
            self.pathways.iter_mut().map(|p| std::mem::take(&mut p.sub_pathways)).collect();
        flatten(&mut self.pathways, &self.members, steps, &mut self.warnings)?;
        for (pathway, stated) in self.pathways.iter_mut().zip(stated) {
            pathway.sub_pathways.extend(stated);
        }
        let is_model = self.collection.is_none() && self.pathways[0].source.is_empty();
        let mut loose = Vec::new();
        if let Some(sources) = self.collection {
            self.pathways.remove(0);
            let listed: HashSet<&Member> = self.members[1..].iter().flatten().collect();
            let all = sources.into_iter().zip(steps.iter().cloned()).enumerate();
            loose.extend(
                all.filter(|(place, _)| !listed.contains(&Member::Step(*place)))
                    .map(|(_, step)| step),
            );
        }
        Ok(Document {
            pathways: self.pathways,
            loose,
            is_model,
            warnings: self.warnings,
            ..Document::default()
        })
    }
}

/// Whether an id says nothing of which model it is. BioModels' `MODEL1234567890` does.
fn is_default(id: &str) -> bool {
    let id = keyword(id);
    let word = id.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_listed = DEFAULT_IDS.split_whitespace().any(|default| default == word);
    id.is_empty() || (is_listed && id.len() - word.len() <= 1)
}

/// For a model that has no name even in its file's, so that it replaces only itself.
fn id_by_content(model: &Model, file_stem: &str) -> String {
    let species = model.species.iter().flat_map(|s| [&s.element.id, &s.element.name]);
    let reactions = model.reactions.iter().flat_map(|reaction| {
        let references = reaction.reactants.iter().chain(&reaction.products);
        [&reaction.element.id].into_iter().chain(references.map(|reference| &reference.species))
    });
    content_id(&slug(file_stem), species.chain(reactions).map(String::as_str))
}

/// Where the files of one load hold different models under one source and id, adds to each id what
/// tells its file from the others. Tools and templates hand out the same id to many models.
pub fn keep_models_apart(documents: &mut [Document]) {
    let mut rivals: BTreeMap<(String, String), Vec<usize>> = BTreeMap::new();
    for (place, document) in documents.iter().enumerate().filter(|(_, d)| d.is_model) {
        if let Some(model) = document.pathways.first() {
            rivals.entry((model.source.clone(), model.id.clone())).or_default().push(place);
        }
    }
    for ((_, id), places) in rivals {
        let first = &documents[places[0]];
        if places.iter().all(|&place| documents[place].pathways == first.pathways) {
            continue;
        }
        let is_shared =
            |folder: &&str| places.iter().all(|&p| documents[p].origin.starts_with(folder));
        let ends = first.origin.rmatch_indices(std::path::is_separator);
        let shared = ends.map(|(at, _)| &first.origin[..=at]).find(is_shared).map_or(0, str::len);
        for place in places {
            let document = &mut documents[place];
            let own_id = format!("{id}@{}", &document.origin[shared..]);
            for pathway in &mut document.pathways {
                for old in pathway.sub_pathways.iter_mut().chain([&mut pathway.id]) {
                    *old = old.replacen(&id, &own_id, 1);
                }
            }
            let note = format!("another file's model is also called {id}, so this one is {own_id}");
            document.notes.push(Warning::new(note).in_file(&document.origin));
        }
    }
}

/// What a group may list an element by.
fn keys(element: &Element) -> impl Iterator<Item = &str> {
    [element.id.as_str(), &element.meta_id].into_iter().filter(|key| !key.is_empty())
}

/// `pathway` with the name, the xrefs and anything of our own that `element` has.
fn described(mut pathway: Pathway, element: &Element) -> Pathway {
    let own = &element.annotation;
    let all = |key| own.all(key).map(str::to_owned).collect();
    pathway.xrefs = own.xrefs.iter().filter(|xref| xref.fits_pathway()).cloned().collect();
    dedup(&mut pathway.xrefs);
    match own.get("id") {
        Some(id) => Pathway {
            id: id.to_owned(),
            name: element.name.clone(),
            source: own.get("source").unwrap_or("").to_owned(),
            organism: own.get("organism").map(str::to_owned),
            synonyms: all("synonym"),
            categories: all("category"),
            sub_pathways: all("subPathway"),
            rule: own.get("rule").map(str::to_owned),
            ..pathway
        },
        None if element.name.is_empty() => pathway,
        None if element.name == element.id && is_default(&element.id) => pathway,
        None => Pathway { name: plain_text(&element.name), ..pathway },
    }
}

fn organism(model: &Element, reactome_id: Option<&str>) -> Option<String> {
    let code = reactome_id.and_then(|id| id.split('-').nth(1));
    let taxon = model.annotation.get("taxon").filter(|id| id.parse::<u32>().is_ok());
    let known = ORGANISMS.iter().find(|known| Some(known.0) == code || Some(known.1) == taxon);
    known.map(|known| known.2.to_owned()).or_else(|| Some(format!("NCBI:txid{}", taxon?)))
}

/// `citric-acid-cycle` for `Citric Acid Cycle`.
fn slug(name: &str) -> String {
    let words: Vec<&str> =
        name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    if words.is_empty() { "group".to_owned() } else { words.join("-").to_lowercase() }
}
