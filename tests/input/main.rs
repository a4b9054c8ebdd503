//! Files are read as people really save them, or refused with a message that names the cause.

mod damage;
mod genomes;
mod limits;
mod lookups;
mod models;
#[cfg(all(feature = "cli", unix))]
mod outputs;
mod parallel;
mod readers;
mod real_data;
mod signalling;
mod tables;
mod variations;
mod writers;

use std::path::{Path, PathBuf};

use pathdb::{Database, Error, ExportOptions, Format, Input, LoadOptions, LoadReport, Participant};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/input/fixtures").join(name)
}

fn fixture_text(name: &str) -> String {
    std::fs::read_to_string(fixture(name)).unwrap()
}

fn names_in(folder: &str) -> Vec<String> {
    let files = std::fs::read_dir(fixture(folder)).unwrap();
    let mut names: Vec<_> =
        files.map(|file| file.unwrap().file_name().display().to_string()).collect();
    names.sort();
    names
}

/// The name and the text of each fixture in a folder.
fn samples_in(folder: &str) -> Vec<(String, String)> {
    let names = names_in(folder).into_iter().map(|name| format!("{folder}/{name}"));
    names.map(|name| (name.clone(), fixture_text(&name))).collect()
}

/// Each fixture that is text and can be loaded. The flat files are joined, as `cat *.dat` would.
fn samples() -> Vec<(String, String)> {
    let apart = ["annotation", "archives", "biocyc", "workbooks"];
    let mut folders = names_in("");
    folders.retain(|name| fixture(name).is_dir() && !apart.contains(&name.as_str()));
    let flat = samples_in("biocyc").into_iter().map(|(_, text)| text).collect();
    folders.iter().flat_map(|folder| samples_in(folder)).chain([("all.dat".into(), flat)]).collect()
}

fn try_load(
    input: impl Into<Input>,
    options: &LoadOptions,
) -> Result<(Database, LoadReport), Error> {
    let db = Database::in_memory()?;
    let report = db.load([input], options)?;
    Ok((db, report))
}

/// Loads a file that must give no warning.
#[track_caller]
fn load(input: impl Into<Input>) -> (Database, LoadReport) {
    match try_load(input, &LoadOptions::new().strict(true)) {
        Ok(loaded) => loaded,
        Err(error) => panic!("{error}"),
    }
}

#[track_caller]
fn refusal(name: &str, content: impl Into<Vec<u8>>) -> Error {
    match try_load(Input::bytes(name, content), &LoadOptions::new()) {
        Ok((_, report)) => panic!("{name} was loaded: {report:?}"),
        Err(error) => error,
    }
}

fn export(db: &Database, format: Format) -> String {
    let mut bytes = Vec::new();
    db.export(&mut bytes, &ExportOptions::new(format)).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Everything that an input gives, whatever it is called.
#[track_caller]
fn contents(input: impl Into<Input>) -> String {
    match try_load(input, &LoadOptions::new().source("s").strict(true)) {
        Ok((db, _)) => export(&db, Format::Json),
        Err(error) => panic!("{error}"),
    }
}

/// A side of an equation, such as `2 pyruvate [cytosol] + NADH`.
fn side(participants: &[Participant]) -> String {
    let terms = participants.iter().map(|participant| {
        let coefficient = participant.coefficient.as_ref().map(|n| format!("{n} "));
        let compartment = participant.compartment.as_ref().map(|place| format!(" [{place}]"));
        coefficient.unwrap_or_default()
            + &participant.entity.name
            + &compartment.unwrap_or_default()
    });
    terms.collect::<Vec<_>>().join(" + ")
}

#[track_caller]
fn assert_says(message: impl ToString, words: &str) {
    let message = message.to_string();
    assert!(message.contains(words), "expected \"{words}\" in: {message}");
}
