//! The stored pathways, each as what it asks of a genome.

use foldhash::HashMap;
use serde::Serialize;

use super::need::{Need, SignId};
use crate::canon::{self, Tables};
use crate::error::{Result, Warning};
use crate::model::genome::{Function, Orthologue, Rule};
use crate::model::{EcNumber, Entity, Pathway, Relation, Step};
use crate::monitor::Monitor;
use crate::store::{Entry, Snapshot};

/// Modules inside one another. KEGG's go two deep.
const MOST_NESTING: usize = 16;

/// A pathway that genomes are judged against.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ProfilePathway {
    /// Its source.
    pub source: String,
    /// Its id in the source.
    pub id: String,
    /// Its name.
    pub name: String,
    /// Its organism, unless it is a reference pathway.
    pub organism: Option<String>,
    /// How many reactions it has, or blocks if it is a module.
    pub steps: usize,
}

/// A step that a pathway has and the query lacks.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct MissingStep {
    /// The step's id, or a block of a module's definition.
    pub id: String,
    /// Its name, or else what it converts.
    pub name: String,
    /// Its EC numbers.
    pub ec: Vec<EcNumber>,
}

/// What shows that a genome can do a step.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Sign {
    Function(Function),
    /// A KEGG reaction, as lookup rows write it.
    Reaction(String),
}

#[derive(Debug)]
pub(super) struct Requirement {
    pub step: MissingStep,
    pub need: Need,
    /// The signs whose genes are listed for it, those of nested modules included. Sorted.
    pub signs: Vec<SignId>,
}

#[derive(Debug, Default)]
pub(super) struct Catalogue {
    pub pathways: Vec<ProfilePathway>,
    /// The steps of each pathway.
    pub requirements: Vec<Vec<Requirement>>,
    /// The places of the pathways, each after those inside it.
    pub order: Vec<usize>,
    pub signs: HashMap<Sign, SignId>,
    pub has_modules: bool,
    /// How many pathways no annotation could show.
    pub left_out: usize,
    pub warnings: Vec<Warning>,
}

impl Catalogue {
    pub fn new(store: &Snapshot, entries: &[Entry], monitor: &Monitor) -> Result<Self> {
        let mut builder = Builder { store, catalogue: Self::default(), modules: Vec::new() };
        for (done, entry) in (0..).zip(entries) {
            monitor.report("reading pathways", done, entries.len() as u64)?;
            builder.add(entry, store.pathway(entry)?)?;
        }
        builder.catalogue.has_modules = !builder.modules.is_empty();
        builder.add_modules()?;
        Ok(builder.catalogue)
    }
}

struct Builder<'a> {
    store: &'a Snapshot,
    catalogue: Catalogue,
    /// The place and the rule of each module, which waits for the modules that it names.
    modules: Vec<(usize, Rule)>,
}

impl Builder<'_> {
    fn add(&mut self, entry: &Entry, pathway: Pathway) -> Result<()> {
        let place = self.catalogue.pathways.len();
        let requirements = match pathway.rule.as_deref().map(Rule::parse) {
            Some(Ok(rule)) => {
                self.modules.push((place, rule));
                Vec::new()
            }
            Some(Err(error)) => {
                let message = format!("{}:{} is left out: {error}", pathway.source, pathway.id);
                self.catalogue.warnings.push(Warning::new(message));
                return Ok(());
            }
            None => {
                let requirements = self.of_steps(entry, &pathway)?;
                if !requirements.iter().any(|requirement| requirement.need.can_show()) {
                    self.catalogue.left_out += 1;
                    return Ok(());
                }
                self.catalogue.order.push(place);
                requirements
            }
        };
        let Pathway { source, id, name, organism, .. } = pathway;
        let steps = requirements.len();
        self.catalogue.pathways.push(ProfilePathway { source, id, name, organism, steps });
        self.catalogue.requirements.push(requirements);
        Ok(())
    }

    fn sign(&mut self, sign: Sign) -> SignId {
        let next = self.catalogue.signs.len() as SignId;
        *self.catalogue.signs.entry(sign).or_insert(next)
    }

    /// One requirement for each reaction, however often it is drawn. Without any, the orthologues
    /// among the members stand for them.
    fn of_steps(&mut self, entry: &Entry, pathway: &Pathway) -> Result<Vec<Requirement>> {
        let mut names: HashMap<String, String> = HashMap::default();
        if pathway.steps.iter().any(|step| step.name.is_empty()) {
            for &step in &self.store.body(entry.row.body)?.steps {
                let step = self.store.canonical_step(step)?;
                names.entry(step.step.id.clone()).or_insert_with(|| step_name(&step));
            }
        }
        let (mut found, mut places) = (Vec::<(MissingStep, Vec<Need>)>::new(), HashMap::default());
        for step in &pathway.steps {
            let place = *places.entry(&step.id).or_insert(found.len());
            let ec = canon::enzymes(step, self.store)?;
            let need = self.of_step(step, &ec)?;
            if place == found.len() {
                let name = names.remove(&step.id).unwrap_or_else(|| step.name.clone());
                found.push((MissingStep { id: step.id.clone(), name, ec }, Vec::new()));
            }
            found[place].1.push(need);
        }
        let mut requirements: Vec<Requirement> =
            found.into_iter().map(|(step, needs)| Requirement::new(step, any(needs))).collect();
        if requirements.is_empty() {
            let mut orthologues = Vec::new();
            for member in &pathway.members {
                self.add_orthologues(member, &mut orthologues)?;
            }
            orthologues.sort_unstable();
            orthologues.dedup();
            for orthologue in orthologues {
                requirements
                    .push(self.of_block(&Rule::Orthologue(orthologue), &HashMap::default())?);
            }
        }
        Ok(requirements)
    }

    fn of_step(&mut self, step: &Step, enzymes: &[EcNumber]) -> Result<Need> {
        let mut orthologues: Vec<Orthologue> =
            step.xrefs.iter().filter_map(Orthologue::of).collect();
        for catalyst in &step.catalysts {
            self.add_orthologues(&catalyst.entity, &mut orthologues)?;
        }
        // `1.1.1.-` is a kind of chemistry, which every genome has some of.
        let enzymes =
            enzymes.iter().filter(|number| number.is_complete()).copied().map(Function::Enzyme);
        let functions = enzymes.chain(orthologues.into_iter().map(Function::Orthologue));
        let signs: Vec<SignId> =
            functions.map(|function| self.sign(Sign::Function(function))).collect();
        if step.spontaneous {
            return Ok(Need::Nothing(signs));
        }
        let mut ways = if signs.is_empty() { Vec::new() } else { vec![Need::Sign(signs)] };
        if self.store.has(Relation::Reaction) {
            for xref in step.xrefs.iter().filter(|xref| xref.db == "kegg.reaction") {
                ways.push(Need::Hint(self.sign(Sign::Reaction(xref.to_string()))));
            }
        }
        let mut parts = Vec::new();
        for part in &step.sub_steps {
            parts.push(self.of_step(part, &canon::enzymes(part, self.store)?)?);
        }
        if !parts.is_empty() {
            ways.push(Need::All(parts));
        }
        Ok(any(ways))
    }

    fn add_orthologues(&self, protein: &Entity, orthologues: &mut Vec<Orthologue>) -> Result<()> {
        for xref in &protein.xrefs {
            orthologues.extend(Orthologue::of(xref));
            if xref.db == "kegg.gene" {
                let linked = self.store.values(Relation::Orthologue, xref)?;
                orthologues.extend(
                    linked.iter().filter_map(|id| Orthologue::parse(id.rsplit(':').next()?)),
                );
            }
        }
        protein.parts.iter().try_for_each(|part| self.add_orthologues(part, orthologues))
    }

    /// Adds the modules in rounds, each after those that it names. In the last round, a module
    /// that is still not there, since it is not stored or contains itself, counts as missing.
    fn add_modules(&mut self) -> Result<()> {
        // The places of the modules added so far, by id and then by source.
        let mut added: HashMap<String, Vec<usize>> = HashMap::default();
        let mut is_stuck = false;
        for round in 0..=MOST_NESTING {
            let is_last = is_stuck || round == MOST_NESTING;
            let mut ready = Vec::new();
            for (place, rule) in std::mem::take(&mut self.modules) {
                let pathways = &self.catalogue.pathways;
                let own = &pathways[place];
                let nearest = |id: &str| {
                    let places = added.get(id)?.iter().copied();
                    places.min_by_key(|&other| pathways[other].source != own.source)
                };
                let (mut nested, mut absent) = (HashMap::default(), Vec::new());
                for id in rule.modules() {
                    match nearest(id) {
                        Some(other) => drop(nested.insert(id.to_owned(), other)),
                        None => absent.push(id),
                    }
                }
                if !absent.is_empty() && !is_last {
                    self.modules.push((place, rule));
                    continue;
                }
                if let Some(id) = absent.first() {
                    self.catalogue.warnings.push(Warning::new(format!(
                        "{}:{} needs the module {id}, which is not stored or cannot be judged before it; it counts as missing",
                        own.source, own.id
                    )));
                }
                self.add_module(place, &rule, &nested)?;
                ready.push(place);
            }
            is_stuck = ready.is_empty();
            for place in ready {
                added.entry(self.catalogue.pathways[place].id.clone()).or_default().push(place);
            }
        }
        Ok(())
    }

    fn add_module(
        &mut self,
        place: usize,
        rule: &Rule,
        nested: &HashMap<String, usize>,
    ) -> Result<()> {
        // The subunits of a module that is one complex are its steps.
        let blocks = match rule {
            Rule::Steps(blocks) | Rule::Subunits(blocks) => &blocks[..],
            block => std::slice::from_ref(block),
        };
        let requirements = blocks.iter().map(|block| self.of_block(block, nested));
        self.catalogue.requirements[place] = requirements.collect::<Result<_>>()?;
        self.catalogue.pathways[place].steps = blocks.len();
        self.catalogue.order.push(place);
        Ok(())
    }

    fn of_block(&mut self, block: &Rule, nested: &HashMap<String, usize>) -> Result<Requirement> {
        let mut step = MissingStep { id: block.to_string(), name: String::new(), ec: Vec::new() };
        for xref in block.orthologues().into_iter().map(Orthologue::xref) {
            if step.name.is_empty() {
                step.name = self.store.values(Relation::Name, &xref)?.pop().unwrap_or_default();
            }
            let numbers = self.store.values(Relation::Enzyme, &xref)?;
            step.ec.extend(numbers.iter().filter_map(|number| EcNumber::parse(number)));
        }
        step.ec.sort_unstable();
        step.ec.dedup();
        let mut requirement = Requirement::new(step, self.of_rule(block, nested));
        for &place in block.modules().into_iter().filter_map(|id| nested.get(id)) {
            if requirement.step.name.is_empty() {
                requirement.step.name.clone_from(&self.catalogue.pathways[place].name);
            }
            let inner = self.catalogue.requirements[place].iter();
            requirement.signs.extend(inner.flat_map(|inner| &inner.signs));
            requirement.signs.sort_unstable();
            requirement.signs.dedup();
        }
        Ok(requirement)
    }

    fn of_rule(&mut self, rule: &Rule, nested: &HashMap<String, usize>) -> Need {
        let parts: Vec<Need> = rule.parts().iter().map(|part| self.of_rule(part, nested)).collect();
        match rule {
            Rule::Orthologue(id) => {
                Need::Sign(vec![self.sign(Sign::Function(Function::Orthologue(*id)))])
            }
            Rule::Module(id) => {
                nested.get(id).map_or(Need::Sign(Vec::new()), |&place| Need::Pathway(place))
            }
            Rule::Unknown => Need::Unknown,
            Rule::Optional(_) => Need::Nothing(parts.iter().flat_map(Need::signs).collect()),
            Rule::Steps(_) | Rule::Subunits(_) => Need::All(parts),
            Rule::Alternatives(_) => Need::Any(parts),
        }
    }
}

impl Requirement {
    fn new(step: MissingStep, need: Need) -> Self {
        let mut signs = need.signs();
        signs.sort_unstable();
        signs.dedup();
        Self { step, need, signs }
    }
}

fn any(mut ways: Vec<Need>) -> Need {
    match ways.len() {
        0 => Need::Unknown,
        1 => ways.remove(0),
        _ => Need::Any(ways),
    }
}

/// Its name, or else what it converts.
pub(in crate::query) fn step_name(step: &canon::CanonicalStep) -> String {
    match step.pairs.first() {
        Some(pair) if step.step.name.is_empty() => {
            format!("{} → {}", pair.substrate.entity.name, pair.product.entity.name)
        }
        _ => step.step.name.clone(),
    }
}
