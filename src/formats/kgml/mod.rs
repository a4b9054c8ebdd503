//! KEGG's KGML, from version 0.6.1: reference and organism maps, metabolic and signalling.

mod elements;

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use self::elements::{Entry, Reaction, Relation, read_entry, read_reaction, read_relation};
use super::assemble::{Nesting, StepLimits, dedup, dedup_by, tidy};
use super::input::Text;
use super::xml::Xml;
use super::{Document, plain_text};
use crate::error::{Result, Warning};
use crate::model::{
    Direction, EcNumber, Effect, Entity, EntityKind, Participant, Pathway, Regulator, Step,
    StepKind, Xref,
};

/// The `org` of maps that belong to no organism.
const REFERENCE_MAPS: [&str; 5] = ["ec", "ko", "map", "rn", "ot"];

pub(super) fn read(text: &mut Text<'_>) -> Result<Document> {
    let mut xml = Xml::new(text);
    let root = xml.root()?;
    let mut pathway = describe(&mut xml)?;
    let (mut entries, mut reactions, mut relations) = (Vec::new(), Vec::new(), Vec::new());
    while let Some(element) = xml.child(root)? {
        match xml.name() {
            "entry" => entries.push(read_entry(&mut xml, element)?),
            "reaction" => reactions.push(read_reaction(&mut xml, element)?),
            "relation" if !matches!(xml.attribute("type"), Some("ECrel" | "maplink")) => {
                relations.push(read_relation(&mut xml, element)?);
            }
            _ => {}
        }
    }
    xml.finish()?;

    let mut map = Map::new(&entries, pathway.organism.is_some());
    pathway.steps = map.reactions(&reactions)?;
    // Metabolic maps are numbered below 02000; their few relations only repeat the drawing.
    let is_metabolic = pathway.xrefs.first().is_none_or(|map| map.id.as_str() < "02000");
    let mut notes = Vec::new();
    if reactions.is_empty() || !is_metabolic {
        // A disease map draws the interactions that a mutation has broken.
        let drawn = relations.len();
        relations.retain(|relation| !relation.subtypes.iter().any(|s| s == "missing interaction"));
        if let missing @ 1.. = drawn - relations.len() {
            let message =
                format!("relations marked \"missing interaction\" give no step ({missing})");
            notes.push(Warning::new(message));
        }
        dedup_by(&mut relations, |relation| (relation.entries.clone(), relation.subtypes.clone()));
        for relation in &relations {
            pathway
                .steps
                .extend(map.relation(&pathway.id, relation).map_err(|e| e.at_line(relation.line))?);
        }
    }
    // An organism's metabolic map draws every compound of the reference map, made there or not.
    let owns_compounds = !(is_metabolic && map.is_organism);
    pathway.members = map.members(&entries, &pathway.steps, owns_compounds)?;
    Ok(Document { pathways: vec![pathway], warnings: map.warnings, notes, ..Document::default() })
}

fn describe(xml: &mut Xml<'_, '_>) -> Result<Pathway> {
    let id =
        match (xml.name(), xml.attribute("name"), xml.attribute("org"), xml.attribute("number")) {
            ("pathway", Some(name), ..) => name.trim_start_matches("path:").to_owned(),
            ("pathway", None, Some(org), Some(number)) => format!("{org}{number}"),
            _ => return Err(xml.error("this is not KGML: it has no <pathway> with a name")),
        };
    let org = xml.attribute("org").unwrap_or(id.trim_end_matches(|c: char| c.is_ascii_digit()));
    let mut pathway = Pathway::new(org, &id);
    pathway.name = xml.attribute("title").map_or(pathway.name, plain_text);
    pathway.organism = (!org.is_empty() && !REFERENCE_MAPS.contains(&org)).then(|| org.to_owned());
    let number = Xref::known("kegg", xml.attribute("number").unwrap_or(&id));
    pathway.xrefs.extend(number.filter(Xref::fits_pathway));
    Ok(pathway)
}

/// `C00022` for `cpd:C00022`. A gene keeps its organism.
fn bare(name: &str) -> &str {
    match name.split_once(':') {
        Some(("cpd" | "gl" | "dr" | "rn" | "ko" | "path", id)) => id,
        _ => name,
    }
}

#[derive(Default)]
struct Map<'a> {
    is_organism: bool,
    entries: HashMap<&'a str, &'a Entry>,
    by_reaction: HashMap<&'a str, Vec<&'a Entry>>,
    /// A box is labelled with the symbols of its first gene.
    labels: HashMap<&'a str, &'a str>,
    /// By KEGG id and alias, or by entry.
    entities: HashMap<(&'a str, &'a str), Arc<Entity>>,
    /// The entries that some step has taken.
    in_steps: HashSet<&'a str>,
    nesting: Nesting,
    limits: StepLimits,
    warnings: Vec<Warning>,
}

impl<'a> Map<'a> {
    fn new(all: &'a [Entry], is_organism: bool) -> Self {
        let mut map = Self { is_organism, ..Self::default() };
        for entry in all {
            map.entries.insert(&entry.id, entry);
            for reaction in entry.reactions.split_whitespace() {
                map.by_reaction.entry(reaction).or_default().push(entry);
            }
            // An ortholog's label is a symbol on some maps, and only its K number on others.
            if let Some(gene) = entry.names.split_whitespace().next()
                && matches!(entry.kind.as_str(), "gene" | "ortholog")
                && !entry.label.is_empty()
                && entry.label.trim_end_matches("...") != bare(gene)
            {
                map.labels.entry(gene).or_insert(&entry.label);
            }
        }
        map
    }

    /// One step for each reaction id and pair of sides, however often the map draws it.
    fn reactions(&mut self, reactions: &'a [Reaction]) -> Result<Vec<Arc<Step>>> {
        let (mut steps, mut places) = (Vec::new(), HashMap::default());
        for reaction in reactions {
            let [left, right] = reaction.sides.each_ref().map(|side| self.compounds(side));
            if reaction.names.is_empty() {
                self.warnings
                    .push(Warning::new("a reaction has no name; skipped").at_line(reaction.line));
            }
            for name in reaction.names.split_whitespace() {
                self.limits.spend(left.len() + right.len())?;
                let sorted = |side: &[Arc<Entity>]| {
                    let mut side: Vec<_> = side.iter().map(Arc::as_ptr).collect();
                    side.sort_unstable();
                    side
                };
                let place =
                    *places.entry((name, sorted(&left), sorted(&right))).or_insert(steps.len());
                if place == steps.len() {
                    let mut step = step_between(bare(name).to_owned(), left.clone(), right.clone());
                    step.xrefs.extend(Xref::known("kegg", name).filter(Xref::fits_reaction));
                    steps.push((reaction.line, step));
                }
                self.add_enzymes(&mut steps[place].1, reaction, name)?;
            }
        }
        let finish = |(line, mut step): (u64, Step)| {
            dedup(&mut step.ec);
            dedup_by(&mut step.catalysts, |catalyst| Arc::as_ptr(&catalyst.entity));
            StepLimits::admit_alone(step).map_err(|error| error.at_line(line))
        };
        steps.into_iter().map(finish).collect()
    }

    fn add_enzymes(&mut self, step: &mut Step, reaction: &Reaction, name: &str) -> Result<()> {
        if reaction.reversible {
            (step.reversible, step.direction) = (true, Direction::Both);
        }
        let own =
            self.entries.get(reaction.entry.as_str()).filter(|entry| !entry.reactions.is_empty());
        let entries = own.map(|&entry| vec![entry]).or_else(|| self.by_reaction.get(name).cloned());
        for entry in entries.unwrap_or_default() {
            self.in_steps.insert(&entry.id);
            for enzyme in entry.names.split_whitespace() {
                self.limits.spend(1)?;
                match entry.kind.as_str() {
                    "enzyme" => step.ec.extend(EcNumber::parse(enzyme)),
                    // On an organism's map, an ortholog is a box for which it has no gene.
                    "ortholog" if self.is_organism => {}
                    "gene" | "ortholog" => {
                        step.catalysts.push(Participant::new(self.entity(enzyme, "")))
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }

    fn compounds(&mut self, side: &'a [String]) -> Vec<Arc<Entity>> {
        let mut compounds: Vec<_> = side.iter().flat_map(|names| self.named(names)).collect();
        dedup_by(&mut compounds, Arc::as_ptr);
        compounds
    }

    /// What a list of ids names. One compound with a drug or a glycan is one thing under two ids.
    fn named(&mut self, names: &'a str) -> Vec<Arc<Entity>> {
        let is_alias = |name: &str| name.starts_with("dr:") || name.starts_with("gl:");
        match names.split_whitespace().collect::<Vec<_>>()[..] {
            [a, b] if a.starts_with("cpd:") && is_alias(b) => vec![self.entity(a, b)],
            [a, b] if b.starts_with("cpd:") && is_alias(a) => vec![self.entity(b, a)],
            ref all => all.iter().map(|name| self.entity(name, "")).collect(),
        }
    }

    fn entity(&mut self, name: &'a str, alias: &'a str) -> Arc<Entity> {
        let entity = self.entities.entry((name, alias)).or_insert_with(|| {
            let xrefs: Vec<Xref> =
                [name, alias].iter().filter_map(|name| Xref::known("kegg", name)).collect();
            let kind = match xrefs.first().map(|xref| xref.db.as_str()) {
                Some("kegg") => EntityKind::Compound,
                Some("kegg.gene" | "kegg.orthology") => EntityKind::Protein,
                _ if name.starts_with("ec:") => EntityKind::Protein,
                _ if name.starts_with("cpd:") => EntityKind::Compound,
                _ => EntityKind::Other,
            };
            let label = self.labels.get(name).map_or("", |label| label.trim_end_matches("..."));
            let mut symbols = label.split(", ").map(plain_text);
            let mut entity = Entity::new(kind, bare(name), symbols.next().unwrap_or_default());
            entity.synonyms = symbols.collect();
            entity.xrefs = xrefs.into_iter().filter(Xref::fits_entity).collect();
            tidy(&mut entity);
            Arc::new(entity)
        });
        Arc::clone(entity)
    }

    /// A box with several genes is a set, and a group of boxes a complex.
    fn entry_entity(&mut self, id: &str, depth: usize) -> Result<Option<Arc<Entity>>> {
        let Some(&entry) = self.entries.get(id) else { return Ok(None) };
        self.in_steps.insert(&entry.id);
        if let Some(entity) = self.entities.get(&("", &entry.id)) {
            return Ok(Some(Arc::clone(entity)));
        }
        Nesting::check_depth(id, depth)?;
        let (kind, joint, mut parts) = match entry.components[..] {
            [] => (EntityKind::Set, "/", self.named(&entry.names)),
            _ => (EntityKind::Complex, "+", Vec::new()),
        };
        for component in entry.components.iter().filter(|component| *component != id) {
            parts.extend(self.entry_entity(component, depth + 1)?);
        }
        dedup_by(&mut parts, Arc::as_ptr);
        let entity = match &parts[..] {
            [] => return Ok(None),
            [only] if only.kind == EntityKind::Other && !entry.label.is_empty() => {
                Arc::new(Entity::new(only.kind, &only.id, plain_text(&entry.label)))
            }
            [only] => Arc::clone(only),
            [first, ..] => {
                self.limits.spend(
                    parts.iter().map(|part| 1 + (part.id.len() + part.name.len()) / 16).sum(),
                )?;
                let joined = |text: fn(&Entity) -> &str| {
                    Vec::from_iter(parts.iter().map(|p| text(p))).join(joint)
                };
                let name = match kind {
                    EntityKind::Set => format!("{} and {} more", first.name, parts.len() - 1),
                    _ => joined(|part| &part.name),
                };
                let whole = Entity::new(kind, joined(|part| &part.id), name);
                self.nesting.admit(Entity { parts, ..whole })?
            }
        };
        self.entities.insert(("", &entry.id), Arc::clone(&entity));
        Ok(Some(entity))
    }

    /// A step from the first entry to the second, which the first also regulates.
    fn relation(&mut self, map: &str, relation: &Relation) -> Result<Option<Arc<Step>>> {
        let [from, to] = &relation.entries;
        let (Some(left), Some(right)) = (self.entry_entity(from, 1)?, self.entry_entity(to, 1)?)
        else {
            let message = format!(
                "the relation from {from} to {to} names an entry that is not defined; skipped"
            );
            self.warnings.push(Warning::new(message).at_line(relation.line));
            return Ok(None);
        };
        let mut step =
            step_between(format!("{map}.{from}-{to}"), vec![Arc::clone(&left)], vec![right]);
        step.name = relation.subtypes.join(", ");
        let effect = relation.subtypes.iter().find_map(|subtype| match subtype.as_str() {
            "activation" | "expression" => Some(Effect::Activates),
            "inhibition" | "repression" => Some(Effect::Inhibits),
            _ => None,
        });
        let binds = relation.subtypes.iter().any(|subtype| subtype == "binding/association");
        step.kind = match effect {
            Some(Effect::Activates) => StepKind::Activation,
            Some(_) => StepKind::Inhibition,
            None if binds => StepKind::Binding,
            None => StepKind::Influence,
        };
        step.regulators.extend(effect.map(|effect| Regulator::new(left, effect)));
        for id in relation.compounds.iter().filter(|id| !relation.entries.contains(id)) {
            match self.entry_entity(id, 1)? {
                Some(compound) => step.regulators.push(Regulator::new(compound, Effect::Modulates)),
                None => {
                    let message =
                        format!("the compound {id} of a relation is not defined; skipped");
                    self.warnings.push(Warning::new(message).at_line(relation.line));
                }
            }
        }
        Ok(Some(Arc::new(step)))
    }

    /// One entity for each box that is in no step. Call it once the steps are made.
    fn members(
        &mut self,
        entries: &'a [Entry],
        steps: &[Arc<Step>],
        owns_compounds: bool,
    ) -> Result<Vec<Arc<Entity>>> {
        // Reactions name their compounds by KEGG id, not by entry.
        let reactions = steps.iter().filter(|step| step.kind == StepKind::Conversion);
        let reacting: HashSet<&Xref> =
            reactions.flat_map(|step| step.entities()).flat_map(|entity| &entity.xrefs).collect();
        let reacts =
            |name: &str| Xref::known("kegg", name).is_some_and(|xref| reacting.contains(&xref));
        let mut members = Vec::new();
        for entry in entries {
            let belongs = match entry.kind.as_str() {
                "gene" | "enzyme" => true,
                "ortholog" => !self.is_organism,
                "compound" => owns_compounds && !entry.names.split_whitespace().any(reacts),
                _ => false,
            };
            if belongs && !self.in_steps.contains(entry.id.as_str()) {
                members.extend(self.entry_entity(&entry.id, 1)?);
            }
        }
        Ok(members)
    }
}

/// KGML leaves cofactors out, so all that it gives are primaries.
fn step_between(id: String, left: Vec<Arc<Entity>>, right: Vec<Arc<Entity>>) -> Step {
    let side = |entities: &[Arc<Entity>]| entities.iter().cloned().map(Participant::new).collect();
    Step {
        id,
        left: side(&left),
        right: side(&right),
        left_primaries: left,
        right_primaries: right,
        ..Step::default()
    }
}
