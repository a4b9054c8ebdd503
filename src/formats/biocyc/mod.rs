//! Pathway Tools attribute-value flat files, of any version: MetaCyc and every BioCyc database.
//!
//! The files of one folder make one database. Each is read into records on its own; then the
//! records are joined.

mod entities;
mod frames;
mod records;
mod steps;

use rayon::prelude::*;

use self::frames::{Frames, name, warning, xrefs};
use self::records::{FILES, Kind, Record, Slot};
use self::steps::Steps;
use super::assemble::{flatten, label, some_of};
use super::{Document, Input, plain_text};
use crate::error::{Error, Result, Warning};
use crate::model::{EcNumber, Pathway, Xref};

pub(super) use self::records::{FlatFile, detect};

/// `inputs`, and the rest of the database where pathways.dat is named without its reactions.
pub(super) fn with_companions(inputs: &[Input]) -> Vec<Input> {
    let mut all = inputs.to_vec();
    for input in inputs.iter().filter(|input| input.stem() == "pathways") {
        let named =
            |other: &Input| inputs.iter().any(|given| given.to_string() == other.to_string());
        let beside = |stem: &str| input.beside("pathways.dat", &format!("{stem}.dat"));
        if beside("reactions").is_some_and(|reactions| !named(&reactions)) {
            let stems = FILES.iter().map(|(stem, _)| *stem).chain(["version"]);
            all.extend(stems.filter_map(beside).filter(|other| !named(other)));
        }
    }
    all
}

/// Joins the files of one folder into `document`.
pub(super) fn assemble(mut files: Vec<FlatFile>, document: &mut Document) -> Result<()> {
    files.sort_by(|a, b| a.origin.name.cmp(&b.origin.name));
    let frames = Frames::new(&files, &mut document.warnings);
    let Some(&(kind, first)) = frames.records.first().filter(|(kind, _)| *kind <= Kind::Reaction)
    else {
        return Err(Error::input("this flat file comes without pathways.dat or reactions.dat")
            .in_file(&files[0].origin.name)
            .with_hint("load the whole data folder of the database"));
    };
    document.origin.clone_from(&first.file.origin.name);
    if kind == Kind::Pathway && frames.of_kind(Kind::Reaction).next().is_none() {
        let folder = Some(first.file.origin.folder()).filter(|f| !f.is_empty()).unwrap_or(".");
        return Err(Error::input("it lists reactions, but there is no reactions.dat beside it")
            .in_file(&document.origin)
            .with_hint(format!("load the whole data folder: pathdb load {folder}/")));
    }
    let (source, organism) = identify(&files, &frames);
    let pathway = |&record: &Record<'_>| Pathway {
        name: record.first(Slot::Name).map_or_else(|| record.id().to_owned(), plain_text),
        synonyms: record.all(Slot::Synonym).map(plain_text).collect(),
        organism: organism.clone(),
        categories: frames.categories(record),
        xrefs: xrefs(record, Xref::fits_pathway),
        ..Pathway::new(&source, record.id())
    };
    let records = Vec::from_iter(frames.of_kind(Kind::Pathway));
    document.pathways = records.par_iter().map(pathway).collect();
    let (mut steps, mut members) = (Steps::new(&frames), Vec::new());
    for record in records {
        let listed = steps.members(record, &mut document.warnings);
        members.push(listed.map_err(|error| error.in_file(&document.origin))?);
    }
    flatten(&mut document.pathways, &members, &steps.steps, &mut document.warnings)
        .map_err(|error| error.in_file(&document.origin))?;

    document.loose = steps.loose()?.into_iter().map(|step| (source.clone(), step)).collect();
    for reaction in frames.of_kind(Kind::Reaction) {
        for text in reaction.ids(Slot::Ec).filter(|text| EcNumber::parse(text).is_none()) {
            let message = format!("\"{text}\" in {} is not an EC number; skipped", reaction.id());
            document.warnings.push(warning(reaction, message));
        }
    }
    document.warnings.append(&mut steps.warnings);
    document.warnings.append(&mut steps.entities.warnings);
    let undefined = Vec::from_iter(steps.entities.undefined);
    if !undefined.is_empty() {
        let message = format!("known only by id, for want of a record: {}", some_of(&undefined));
        document.notes.push(Warning::new(message));
    }
    Ok(())
}

/// The database's name in lower case (empty if no file gives it), and its organism if it has one.
fn identify(files: &[FlatFile], frames: &Frames<'_>) -> (String, Option<String>) {
    let stated =
        |field: fn(&FlatFile) -> &Option<String>| files.iter().find_map(|f| field(f).clone());
    let species =
        frames.of_kind(Kind::Species).find(|record| record.first(Slot::Database).is_some());
    let database = stated(|file| &file.database)
        .or_else(|| species?.first(Slot::Database).map(str::to_owned))
        .or_else(|| stated(|file| &file.organism_id).map(|id| id.replace("ECOLI", "eco") + "cyc"))
        .unwrap_or_default()
        .to_lowercase();
    let organism =
        stated(|file| &file.organism).map(|text| plain_text(&text)).or(species.map(name));
    let is_reference = |organism: &str| {
        let organism = organism.to_lowercase();
        organism.is_empty() || organism.ends_with("cyc") || organism.starts_with("multi")
    };
    let organism = organism.filter(|organism| database != "metacyc" && !is_reference(organism));
    (label(&database).to_owned(), organism.map(|organism| label(&organism).to_owned()))
}
