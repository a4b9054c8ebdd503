//! What a question is about, and how that is found in the store, in a file or in typed text.

use std::path::Path;
use std::sync::Arc;

use super::files::{Contents, merge, read, roots};
use super::lists::best_column;
use super::names::{CategoryPicker, at_address, resolve_name};
use super::subject::Subject;
use super::{genomes, outsiders, scope, typed};
use crate::canon;
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::formats::{Document, Input, gene_list};
use crate::model::{Address, Genome, Pathway};
use crate::store::Snapshot;

/// A pathway to ask about: a stored one, a file, one built in code, or typed text.
///
/// A string converts to [`Target::stored`], which never reads a file.
#[derive(Clone, Debug)]
pub struct Target(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Stored(String),
    /// A stored pathway if one is so called, and otherwise typed text.
    StoredOrTyped(String),
    Exact(Address),
    File(Input),
    Pathway(Arc<Pathway>, Vec<Warning>),
    Typed(String, Vec<Warning>),
    Genome(Arc<Genome>, Vec<Warning>),
    /// The columns of a file that is in no format of pathways, and the error to give if the store
    /// does not know their names either.
    Columns(Arc<Vec<Vec<String>>>, Vec<Warning>, Error),
}

impl Target {
    /// `source:id`, an id or a name that only one stored pathway has, or `source:*` for all of a
    /// source's pathways merged.
    pub fn stored(name: impl Into<String>) -> Self {
        Self(Kind::Stored(name.into()))
    }

    /// All the reactions of a file in any format that can be loaded, or a file that lists EC numbers,
    /// genes or compounds, or annotates a genome.
    pub fn file(input: impl Into<Input>) -> Self {
        Self(Kind::File(input.into()))
    }

    /// A chain such as `L-aspartate > 2.7.2.4 > L-4-aspartyl phosphate`, or a list of EC numbers,
    /// compounds and genes. A compound is a name, an id, an InChI, an InChIKey or SMILES.
    pub fn typed(text: impl Into<String>) -> Self {
        Self(Kind::Typed(text.into(), Vec::new()))
    }

    /// Reads whatever a person types as a query, and never reads a file.
    ///
    /// A chain, reaction SMILES, several lines, or a list of whole EC numbers is
    /// [typed](Self::typed) text. Anything else is the [stored](Self::stored) pathway of that name,
    /// or if there is none, a list of compounds or genes.
    pub fn text(text: &str) -> Self {
        let text = text.trim();
        if [" > ", ">>", "\n"].iter().any(|mark| text.contains(mark)) || typed::is_enzyme_list(text)
        {
            Self::typed(text)
        } else {
            Self(Kind::StoredOrTyped(text.to_owned()))
        }
    }

    /// Reads a command-line argument: `-` or a path that exists is a file, and anything else is
    /// [`text`](Self::text).
    pub fn argument(text: &str) -> Self {
        match text {
            "-" => Self::file(Input::stdin()),
            _ if Path::new(text).exists() => Self::file(text),
            _ => Self::text(text),
        }
    }

    /// Whether it can only be found in a store.
    pub fn is_stored(&self) -> bool {
        matches!(self.0, Kind::Stored(_) | Kind::StoredOrTyped(_) | Kind::Exact(_))
    }

    /// One target for each top-level pathway, or each genome, of a file. Any other target is
    /// returned as it is.
    pub fn split(self) -> Result<Vec<Self>> {
        let Kind::File(input) = &self.0 else { return Ok(vec![self]) };
        let (documents, mut warnings) = match open(input)? {
            Opened::Documents(documents, warnings) => (documents, warnings),
            Opened::Targets(targets) => return Ok(targets),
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

    /// One target for each genome of a file of annotations. Any other file stays one target.
    pub fn split_genomes(self) -> Result<Vec<Self>> {
        let Kind::File(input) = &self.0 else { return Ok(vec![self]) };
        Ok(match open(input)? {
            Opened::Documents(documents, warnings) => {
                vec![Self(Kind::Pathway(merge(input, &documents).into(), warnings))]
            }
            Opened::Targets(targets) => targets,
        })
    }
}

/// What a file holds.
enum Opened {
    Documents(Vec<Document>, Vec<Warning>),
    /// A list, or one target for each genome. The file's warnings go with the first.
    Targets(Vec<Target>),
}

fn open(input: &Input) -> Result<Opened> {
    let input = &input.rereadable()?;
    let kinds = match read(input) {
        Ok((Contents::Documents(documents), mut warnings)) => {
            // A note on a line says that something there was not used.
            let notes = documents.iter().flat_map(|document| &document.notes);
            warnings.extend(notes.filter(|note| note.line.is_some()).cloned());
            return Ok(Opened::Documents(documents, warnings));
        }
        Ok((Contents::Typed(text), warnings)) => vec![Kind::Typed(text, warnings)],
        Ok((Contents::Genomes(genomes), mut warnings)) => {
            let kind = |genome: Genome| Kind::Genome(genome.into(), std::mem::take(&mut warnings));
            genomes.into_iter().map(kind).collect()
        }
        Err(error) if error.kind() == ErrorKind::Input && error.line().is_none() => {
            match gene_list::read(input) {
                Ok((columns, warnings)) => vec![Kind::Columns(columns.into(), warnings, error)],
                Err(_) => return Err(error),
            }
        }
        Err(error) => return Err(error),
    };
    Ok(Opened::Targets(kinds.into_iter().map(Target).collect()))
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

impl From<Address> for Target {
    fn from(address: Address) -> Self {
        Self(Kind::Exact(address))
    }
}

impl From<&Address> for Target {
    fn from(address: &Address) -> Self {
        address.clone().into()
    }
}

impl Subject {
    pub fn resolve(store: &Snapshot, target: &Target) -> Result<Self> {
        match &target.0 {
            Kind::Stored(name) => resolve_stored(store, name, None),
            _ => Ok(resolve_together(store, &[target], None)?.swap_remove(0)),
        }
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
    let mut genomes = genomes::Resolver::default();
    let mut outside: Vec<(usize, Pathway, Vec<Warning>)> = Vec::new();
    for target in targets {
        let (pathway, warnings) = match &target.0 {
            Kind::Exact(address) => {
                subjects.push(Subject::stored(store, at_address(store, address)?)?);
                continue;
            }
            Kind::Stored(name) => {
                subjects.push(resolve_stored(store, name, category)?);
                continue;
            }
            Kind::StoredOrTyped(text) => {
                subjects.push(resolve_stored_or_typed(store, text, category)?);
                continue;
            }
            Kind::Typed(text, warnings) => {
                subjects.push(typed::resolve(store, text, warnings.clone())?);
                continue;
            }
            Kind::Genome(genome, warnings) => {
                subjects.push(genomes.resolve(store, genome, warnings.clone())?);
                continue;
            }
            Kind::Pathway(pathway, warnings) => (Pathway::clone(pathway), warnings.clone()),
            Kind::Columns(columns, warnings, error) => {
                let column =
                    best_column(store, Vec::clone(columns))?.filter(|(_, known)| *known >= 0.3);
                let text = column.ok_or_else(|| error.clone())?.0.join("\n");
                let mut subject = typed::resolve(store, &text, warnings.clone())?;
                if let Some(file) = error.file() {
                    subject.head = Pathway::new("", file);
                }
                subjects.push(subject);
                continue;
            }
            Kind::File(input) => match open(input)? {
                Opened::Targets(targets) => {
                    let [only] = &targets[..] else {
                        return Err(several_genomes(&targets).in_file(input));
                    };
                    subjects.push(Subject::resolve(store, only)?);
                    continue;
                }
                Opened::Documents(mut documents, warnings) => {
                    if let Some(category) = category {
                        keep_category(store, input, &mut documents, category)?;
                    }
                    (merge(input, &documents), warnings)
                }
            },
        };
        outside.push((subjects.len() + outside.len(), pathway, warnings));
    }
    if !outside.is_empty() {
        let resolved =
            outsiders::resolve(store, &Vec::from_iter(outside.iter().map(|own| &own.1)))?;
        for ((place, pathway, warnings), steps) in outside.into_iter().zip(resolved) {
            subjects.insert(place, Subject::outside(pathway, steps, warnings));
        }
    }
    Ok(subjects)
}

fn several_genomes(targets: &[Target]) -> Error {
    let genomes = targets.iter().filter_map(|target| match &target.0 {
        Kind::Genome(genome, _) => Some(Genome::clone(genome)),
        _ => None,
    });
    genomes::only(&Vec::from_iter(genomes))
        .err()
        .unwrap_or_else(|| Error::input("it holds nothing to ask about"))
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

/// If both readings fail, the error is that of the name, which suggests others.
fn resolve_stored_or_typed(
    store: &Snapshot,
    text: &str,
    category: Option<&str>,
) -> Result<Subject> {
    let not_stored = match resolve_stored(store, text, category) {
        Err(error) if error.kind() == ErrorKind::NotFound && !text.ends_with(":*") => error,
        outcome => return outcome,
    };
    match typed::resolve(store, text, Vec::new()) {
        Ok(mut subject) => {
            // One word may be a pathway's name, cut short.
            if !text.contains(['>', '→', ';']) && typed::list_items(text).len() == 1 {
                subject.warnings.push(Warning::new(format!(
                    "no stored pathway is called \"{text}\", so it is taken for a compound, gene or enzyme"
                )));
            }
            Ok(subject)
        }
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::Input) => {
            Err(not_stored)
        }
        Err(error) => Err(error),
    }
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
    Ok(Subject::merged(Pathway { name, ..Pathway::new(source, "*") }, &entries))
}
