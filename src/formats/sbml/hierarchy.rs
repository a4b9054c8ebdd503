//! The model and its groups, or else the subsystems in its notes, as pathways.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::parse::{Element, Model};
use super::{Dialect, reactome_id, unescape_id};
use crate::error::{Result, Warning};
use crate::formats::assemble::{Member, UniqueIds, dedup, flatten, label};
use crate::formats::{Document, plain_text};
use crate::model::{Pathway, Step};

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
        let id = match (stable, element.id.as_str()) {
            (Some(stable), _) => stable.to_owned(),
            (None, "") => file_stem.to_owned(),
            (None, id) => unescape_id(id),
        };
        let source = if dialect == Dialect::Reactome { "reactome" } else { "" };
        let whole = Pathway { organism: organism(element, stable), ..Pathway::new(source, id) };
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
        let mut places = HashMap::default();
        for (step, reaction) in model.reactions.iter().enumerate() {
            let names =
                reaction.element.annotation.all("subsystem").flat_map(|names| names.split(';'));
            for name in names.map(str::trim).filter(|name| !name.is_empty()) {
                let place = *places
                    .entry(slug(name))
                    .or_insert_with_key(|id: &String| self.add(id, &plain_text(name)));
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
            warnings: self.warnings,
            ..Document::default()
        })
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
            ..pathway
        },
        None if element.name.is_empty() => pathway,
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
