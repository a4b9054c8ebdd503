//! The methods for protein interaction networks.
//!
//! A network, or a table of scores, is a file, `{"stored": name}` or `{"name", "pairs"}`.

use serde_json::Value;

use super::answer::Answer;
use super::call::{Call, convert};
use super::lenient::several;
use super::subjects::field;
use crate::database::Database;
use crate::error::Result;
use crate::formats::Input;
use crate::network::{AlignOptions, Comparison, Network, Reader, Scores};

enum Source {
    Stored(String),
    Pairs(String, Value),
    File(Input),
}

impl Source {
    fn all(call: &mut Call, name: &'static str) -> Result<Vec<Self>> {
        let mut sources = Vec::new();
        for mut value in call.take(name).map(several).unwrap_or_default() {
            sources.push(if let Some(stored) = field(&mut value, "stored") {
                Self::Stored(convert(name, stored)?)
            } else if let Some(pairs) = field(&mut value, "pairs") {
                Self::Pairs(value["name"].as_str().unwrap_or(name).to_owned(), pairs)
            } else {
                Self::File(call.file(name, value)?)
            });
        }
        Ok(sources)
    }

    fn network(self, db: &Database, reader: &Reader) -> Result<Network> {
        match self {
            Self::Stored(name) => db.network(&name),
            Self::Pairs(name, pairs) => {
                Ok(Network::new(name, convert::<Vec<(String, String)>>("pairs", pairs)?))
            }
            Self::File(file) => reader.network(file),
        }
    }

    fn scores(self, db: &Database, reader: &Reader) -> Result<Scores> {
        match self {
            Self::Stored(name) => db.network_scores(&name),
            Self::Pairs(name, pairs) => {
                Scores::new(name, convert::<Vec<(String, String, f64)>>("pairs", pairs)?)
            }
            Self::File(file) => reader.scores(file),
        }
    }
}

fn read(
    db: &Database,
    reader: &Reader,
    networks: Vec<Source>,
    scores: Vec<Source>,
) -> Result<(Vec<Network>, Vec<Scores>)> {
    let networks = networks.into_iter().map(|source| source.network(db, reader));
    let scores = scores.into_iter().map(|source| source.scores(db, reader));
    Ok((networks.collect::<Result<_>>()?, scores.collect::<Result<_>>()?))
}

pub(super) fn list(db: &Database, call: Call) -> Result<Answer> {
    call.finish()?;
    Answer::of(&db.networks()?)
}

pub(super) fn load(db: &Database, mut call: Call) -> Result<Answer> {
    let networks = Source::all(&mut call, "networks")?;
    let scores = Source::all(&mut call, "scores")?;
    let reader: Reader = call.options()?;
    let (networks, scores) = read(db, &reader.monitor(call.finish()?), networks, scores)?;
    Answer::of(&db.load_networks(&networks, &scores)?)
}

pub(super) fn align(db: &Database, mut call: Call) -> Result<Answer> {
    let networks = Source::all(&mut call, "networks")?;
    let scores = Source::all(&mut call, "scores")?;
    let mut annotations = Vec::new();
    for value in call.take("annotations").map(several).unwrap_or_default() {
        annotations.push(call.file("annotations", value)?);
    }
    let (reader, options): (Reader, AlignOptions) = (call.options()?, call.options()?);
    let monitor = call.finish()?;
    let (reader, options) = (reader.monitor(monitor.clone()), options.monitor(monitor));

    let are_stored = networks.iter().all(|source| matches!(source, Source::Stored(_)));
    let (networks, scores) = read(db, &reader, networks, scores)?;
    let mut comparison = if scores.is_empty() {
        db.compare_networks(networks)?
    } else {
        Comparison::new(networks, &scores)?
    };
    if !annotations.is_empty() {
        let annotations = annotations.into_iter().map(|file| reader.annotations(file));
        comparison = comparison.with_annotations(&annotations.collect::<Result<Vec<_>>>()?)?;
    }
    let alignment = if are_stored {
        db.align_networks(&comparison, &options)
    } else {
        comparison.align(&options)
    };
    Answer::of(&alignment?)
}
