//! What a question is about, and how that is found in the store, in a file or in typed text.

use std::path::Path;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::files::{Contents, merge, read, roots};
use super::names::{CategoryPicker, resolve_name};
use super::{genomes, scope, typed};
use crate::canon::{
    self, CanonicalPathway, CanonicalStep, Graph, Identity, Node, Profile, StepTerms,
};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::formats::{Document, Input};
use crate::model::{Entity, Genome, Pathway, Step};
use crate::store::{BodyId, Entry, Snapshot, StepId};

/// A pathway to ask about: a stored one, a file, one built in code, or typed text.
///
/// A string converts to [`Target::stored`], which never reads a file.
#[derive(Clone, Debug)]
pub struct Target(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Stored(String),
    File(Input),
    Pathway(Arc<Pathway>, Vec<Warning>),
    Typed(String, Vec<Warning>),
    Genome(Arc<Genome>, Vec<Warning>),
}

impl Target {
    /// `source:id`, an id or a name that only one stored pathway has, or `source:*` for all of a
    /// source's pathways merged.
    pub fn stored(name: impl Into<String>) -> Self {
        Self(Kind::Stored(name.into()))
    }

    /// All the reactions of a file in any format that can be loaded, or a file that lists EC numbers.
    pub fn file(input: impl Into<Input>) -> Self {
        Self(Kind::File(input.into()))
    }

    /// A chain such as `L-aspartate > 2.7.2.4 > L-4-aspartyl phosphate`, or a list of EC numbers and
    /// compounds. A compound is a name, an id, an InChI, an InChIKey or SMILES.
    pub fn typed(text: impl Into<String>) -> Self {
        Self(Kind::Typed(text.into(), Vec::new()))
    }

    /// Reads a command-line argument: `-` or a path that exists is a file, a chain or a list of
    /// whole EC numbers is typed text, and anything else names a stored pathway.
    pub fn argument(text: &str) -> Self {
        match text {
            "-" => Self::file(Input::stdin()),
            _ if Path::new(text).exists() => Self::file(text),
            _ if text.contains(" > ") || typed::is_enzyme_list(text) => Self::typed(text),
            _ => Self::stored(text),
        }
    }

    /// Whether it can only be found in a store.
    pub fn is_stored(&self) -> bool {
        matches!(self.0, Kind::Stored(_))
    }

    /// One target for each top-level pathway, or each genome, of a file. Any other target is
    /// returned as it is.
    pub fn split(self) -> Result<Vec<Self>> {
        let Kind::File(input) = &self.0 else { return Ok(vec![self]) };
        let (documents, mut warnings) = match read(input)? {
            (Contents::Documents(documents), warnings) => (documents, warnings),
            (Contents::Typed(text), warnings) => {
                return Ok(vec![Self(Kind::Typed(text, warnings))]);
            }
            (Contents::Genomes(genomes), warnings) => return Ok(of_genomes(genomes, warnings)),
        };
        let mut pathways: Vec<Pathway> = roots(&documents).into_iter().cloned().collect();
        if pathways.len() < 2 {
            pathways = vec![merge(input, &documents)];
        } else if let loose @ 1.. =
            documents.iter().map(|document| document.loose.len()).sum::<usize>()
        {
            warnings.push(
                Warning::new(format!(
                    "reactions that are in no pathway are left out ({loose} here)"
                ))
                .in_file(input),
            );
        }
        Ok(pathways
            .into_iter()
            .map(|p| Self(Kind::Pathway(p.into(), std::mem::take(&mut warnings))))
            .collect())
    }
}

impl Target {
    /// One target for each genome of a file of annotations. Any other file stays one target.
    pub fn split_genomes(self) -> Result<Vec<Self>> {
        let Kind::File(input) = &self.0 else { return Ok(vec![self]) };
        Ok(match read(input)? {
            (Contents::Genomes(genomes), warnings) => of_genomes(genomes, warnings),
            (Contents::Typed(text), warnings) => vec![Self(Kind::Typed(text, warnings))],
            (Contents::Documents(documents), warnings) => {
                vec![Self(Kind::Pathway(merge(input, &documents).into(), warnings))]
            }
        })
    }
}

/// The file's warnings go with its first genome.
fn of_genomes(genomes: Vec<Genome>, mut warnings: Vec<Warning>) -> Vec<Target> {
    let target =
        |genome: Genome| Target(Kind::Genome(genome.into(), std::mem::take(&mut warnings)));
    genomes.into_iter().map(target).collect()
}

impl From<Genome> for Target {
    fn from(genome: Genome) -> Self {
        Self(Kind::Genome(genome.into(), Vec::new()))
    }
}

impl From<&str> for Target {
    fn from(name: &str) -> Self {
        Self::stored(name)
    }
}

impl From<String> for Target {
    fn from(name: String) -> Self {
        Self::stored(name)
    }
}

impl From<Pathway> for Target {
    fn from(pathway: Pathway) -> Self {
        Self(Kind::Pathway(pathway.into(), Vec::new()))
    }
}

impl From<&Target> for Target {
    fn from(target: &Self) -> Self {
        target.clone()
    }
}

/// A target, found.
pub(crate) struct Subject {
    /// The pathway without its steps; of a stored one, only its address, name and organism.
    pub head: Pathway,
    /// Set if it is one stored pathway.
    pub entry: Option<Entry>,
    pub warnings: Vec<Warning>,
    /// The names of a file's main compounds that join no stored one.
    pub strangers: Vec<String>,
    steps: Steps,
}

enum Steps {
    Stored(Arc<[StepId]>),
    Own(Vec<Arc<CanonicalStep>>),
}

impl Subject {
    pub fn resolve(store: &Snapshot, target: &Target) -> Result<Self> {
        Ok(resolve_together(store, &[target], None)?.swap_remove(0))
    }

    pub fn stored(store: &Snapshot, entry: Entry) -> Result<Self> {
        let (source, id, organism) =
            (entry.source.clone(), entry.id.clone(), entry.row.organism.clone());
        let head =
            Pathway { source, id, name: store.name(&entry)?, organism, ..Pathway::default() };
        Ok(Self {
            head,
            steps: Steps::Stored(store.body(entry.row.body)?),
            entry: Some(entry),
            warnings: Vec::new(),
            strangers: Vec::new(),
        })
    }

    /// A list of steps, whichever pathways have it.
    pub(super) fn body(store: &Snapshot, body: BodyId) -> Result<Self> {
        Ok(Self {
            head: Pathway::default(),
            entry: None,
            warnings: Vec::new(),
            strangers: Vec::new(),
            steps: Steps::Stored(store.body(body)?),
        })
    }

    /// Several stored pathways as one, with each step once.
    pub(super) fn merged(store: &Snapshot, head: Pathway, entries: &[Entry]) -> Result<Self> {
        let (mut steps, mut seen) = (Vec::new(), HashSet::default());
        for entry in entries {
            steps.extend(store.body(entry.row.body)?.iter().filter(|&&step| seen.insert(step)));
        }
        Ok(Self {
            head,
            entry: None,
            warnings: Vec::new(),
            strangers: Vec::new(),
            steps: Steps::Stored(steps.into()),
        })
    }

    pub(super) fn own(
        head: Pathway,
        steps: Vec<Arc<CanonicalStep>>,
        warnings: Vec<Warning>,
    ) -> Self {
        Self { head, entry: None, warnings, strangers: Vec::new(), steps: Steps::Own(steps) }
    }

    /// `source:id`, or the id alone if it has no source.
    pub fn address(&self) -> String {
        match self.head.source.as_str() {
            "" => self.head.id.clone(),
            source => [source, ":", &self.head.id].concat(),
        }
    }

    pub(super) fn terms(&self, store: &Snapshot) -> Result<Vec<Arc<StepTerms>>> {
        match &self.steps {
            Steps::Stored(steps) => steps.iter().map(|&step| store.step_terms(step)).collect(),
            Steps::Own(steps) => {
                Ok(steps.iter().map(|step| Arc::new(StepTerms::new(step))).collect())
            }
        }
    }

    pub fn graph(&self, store: &Snapshot) -> Result<Graph> {
        Ok(Graph::new(self.terms(store)?.iter().map(|step| &**step)))
    }

    pub fn canonical(&self, store: &Snapshot) -> Result<CanonicalPathway> {
        let steps = match &self.steps {
            Steps::Stored(steps) => {
                steps.iter().map(|&step| store.canonical_step(step)).collect::<Result<_>>()?
            }
            Steps::Own(steps) => steps.clone(),
        };
        let Pathway { source, id, name, .. } = &self.head;
        Ok(CanonicalPathway { source: source.clone(), id: id.clone(), name: name.clone(), steps })
    }
}

/// Finds each target. Compounds from outside the store are joined with the store's and with each
/// other's. With a `category`, only the pathways in it are taken from sources and files.
pub(crate) fn resolve_together(
    store: &Snapshot,
    targets: &[&Target],
    category: Option<&str>,
) -> Result<Vec<Subject>> {
    let mut subjects = Vec::with_capacity(targets.len());
    let mut visitors: Vec<(usize, Vec<Arc<Step>>)> = Vec::new();
    for target in targets {
        let (mut pathway, warnings) = match &target.0 {
            Kind::Stored(name) => {
                subjects.push(resolve_stored(store, name, category)?);
                continue;
            }
            Kind::Typed(text, warnings) => {
                subjects.push(typed::resolve(store, text, warnings.clone())?);
                continue;
            }
            Kind::Genome(genome, warnings) => {
                subjects.push(genomes::resolve(store, genome, warnings.clone())?);
                continue;
            }
            Kind::Pathway(pathway, warnings) => (Pathway::clone(pathway), warnings.clone()),
            Kind::File(input) => match read(input)? {
                (Contents::Typed(text), warnings) => {
                    subjects.push(typed::resolve(store, &text, warnings)?);
                    continue;
                }
                (Contents::Genomes(found), warnings) => {
                    let genome = genomes::only(&found).map_err(|error| error.in_file(input))?;
                    subjects.push(genomes::resolve(store, genome, warnings)?);
                    continue;
                }
                (Contents::Documents(mut documents), warnings) => {
                    if let Some(category) = category {
                        keep_category(store, input, &mut documents, category)?;
                    }
                    (merge(input, &documents), warnings)
                }
            },
        };
        visitors.push((subjects.len(), std::mem::take(&mut pathway.steps)));
        subjects.push(Subject::own(pathway, Vec::new(), warnings));
    }
    if !visitors.is_empty() {
        let mut guests = Guests {
            store,
            places: HashMap::default(),
            entities: Vec::new(),
            profiles: Vec::new(),
        };
        for (subject, steps) in &visitors {
            let mut entities = steps.iter().flat_map(|step| step.entities());
            entities
                .try_for_each(|entity| guests.admit(entity, &subjects[*subject].head.source, 0))?;
        }
        let nodes = guests.nodes()?;
        for (subject, steps) in visitors {
            let steps = steps.into_iter().map(|step| {
                let nodes = step
                    .entities()
                    .map(|entity| Arc::clone(&nodes[&Arc::as_ptr(entity)]))
                    .collect();
                CanonicalStep::new(step, nodes, store).map(Arc::new)
            });
            let steps = steps.collect::<Result<Vec<_>>>()?;
            let paired = steps.iter().flat_map(|step| &step.pairs);
            let paired = paired.flat_map(|pair| [&pair.substrate, &pair.product]);
            let mut seen = HashSet::default();
            let strangers = paired.filter(|node| node.is_stranger() && seen.insert(node.id));
            subjects[subject].strangers = strangers.map(|node| node.entity.name.clone()).collect();
            subjects[subject].steps = Steps::Own(steps);
        }
    }
    Ok(subjects)
}

/// The entities of pathways that are not stored.
struct Guests<'a> {
    store: &'a Snapshot,
    places: HashMap<*const Entity, usize>,
    /// Each as given and enriched, parts before their wholes.
    entities: Vec<(Arc<Entity>, Arc<Entity>)>,
    /// One for each joinable entity, in the same order.
    profiles: Vec<Profile>,
}

impl Guests<'_> {
    fn admit(&mut self, entity: &Arc<Entity>, source: &str, depth: usize) -> Result<()> {
        if self.places.contains_key(&Arc::as_ptr(entity)) {
            return Ok(());
        }
        if depth > Entity::MAX_DEPTH {
            return Err(Error::new(
                ErrorKind::TooLarge,
                format!("{} is nested too deeply", entity.name),
            ));
        }
        entity.parts.iter().try_for_each(|part| self.admit(part, source, depth + 1))?;
        let rich = canon::enrich(entity, self.store)?;
        if canon::is_joinable(entity) {
            self.profiles
                .push(Profile::new(&rich, Profile::catalogue_of(entity).unwrap_or(source)));
        }
        self.places.insert(Arc::as_ptr(entity), self.entities.len());
        self.entities.push((Arc::clone(entity), rich));
        Ok(())
    }

    fn nodes(self) -> Result<HashMap<*const Entity, Arc<Node>>> {
        let mut identities = self.store.identities()?.visit(&self.profiles).into_iter();
        let mut nodes: HashMap<*const Entity, Arc<Node>> = HashMap::default();
        for (entity, rich) in self.entities {
            let identity: Option<Identity> =
                canon::is_joinable(&entity).then(|| identities.next()).flatten();
            let parts: Vec<_> =
                entity.parts.iter().map(|part| Arc::clone(&nodes[&Arc::as_ptr(part)])).collect();
            nodes.insert(Arc::as_ptr(&entity), Arc::new(Node::new(rich, identity, &parts)));
        }
        Ok(nodes)
    }
}

fn keep_category(
    store: &Snapshot,
    input: &Input,
    documents: &mut [Document],
    wanted: &str,
) -> Result<()> {
    let mut picker = CategoryPicker::new(wanted);
    for document in documents.iter_mut() {
        document.loose.clear();
        for pathway in std::mem::take(&mut document.pathways) {
            if picker.picks(canon::categories(&pathway.categories, &pathway.xrefs, store)?) {
                document.pathways.push(pathway);
            }
        }
    }
    picker.finish(&input.to_string())
}

fn resolve_stored(store: &Snapshot, name: &str, category: Option<&str>) -> Result<Subject> {
    let Some(source) = name.strip_suffix(":*") else {
        return Subject::stored(store, resolve_name(store, name)?);
    };
    let (source, _) = scope::source(store, source)?;
    let mut entries = store.entries(Some(&source))?;
    if let Some(wanted) = category {
        let mut picker = CategoryPicker::new(wanted);
        let picks = entries.iter().map(|entry| Ok(picker.picks(store.categories(entry)?)));
        let mut picks = picks.collect::<Result<Vec<_>>>()?.into_iter();
        entries.retain(|_| picks.next() == Some(true));
        picker.finish(&source)?;
    }
    let name = category
        .map_or_else(|| format!("all of {source}"), |category| format!("{category} in {source}"));
    Subject::merged(store, Pathway { name, ..Pathway::new(source, "*") }, &entries)
}
