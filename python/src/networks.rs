//! Protein interaction networks from files, from the store, or from Python's own pairs.

use pathdb::network::{AlignOptions, Alignment, Catalog, Comparison, Network, Reader, Scores};
use pathdb::{Database, Monitor, Result};
use pyo3::prelude::*;
use serde::Deserialize;

use crate::File;
use crate::options::{with, word};

/// A network or a table of scores.
#[derive(FromPyObject)]
pub enum Source {
    /// Its name, and its pairs, each with a score that a network ignores.
    Pairs(String, Vec<(String, String, f64)>),
    Stored {
        #[pyo3(item)]
        stored: String,
    },
    File(File),
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct NetworkKeywords {
    min_confidence: Option<f64>,
    taxon: Option<u32>,
    physical_only: Option<bool>,
    experimental_only: Option<bool>,
    identifier: Option<String>,
    method: Option<String>,
    criterion: Option<String>,
    min_score: Option<f64>,
    refine: Option<bool>,
    seed: Option<u64>,
    min_neighbours: Option<u32>,
    sequence_weight: Option<f64>,
    sweeps: Option<u32>,
    preprocess: Option<bool>,
    normalise: Option<bool>,
    beta: Option<f64>,
    rho: Option<f64>,
    omega: Option<f64>,
}

impl NetworkKeywords {
    fn reader(&self, monitor: Monitor) -> Result<Reader> {
        let reader = word(self.identifier.as_deref())?
            .into_iter()
            .fold(Reader::new().monitor(monitor), Reader::identifier);
        Ok(with!(reader, self; min_confidence, taxon, physical_only, experimental_only))
    }

    fn options(&self, monitor: Monitor) -> Result<AlignOptions> {
        let options = word(self.method.as_deref())?
            .into_iter()
            .fold(AlignOptions::new().monitor(monitor), AlignOptions::method);
        let options =
            word(self.criterion.as_deref())?.into_iter().fold(options, AlignOptions::criterion);
        let options =
            with!(options, self; min_score, refine, seed, min_neighbours, sequence_weight, sweeps);
        Ok(with!(options, self; preprocess, normalise, beta, rho, omega))
    }
}

fn read(
    db: &Database,
    reader: &Reader,
    networks: Vec<Source>,
    scores: Vec<Source>,
) -> Result<(Vec<Network>, Vec<Scores>)> {
    let networks = networks.into_iter().map(|source| match source {
        Source::Pairs(name, pairs) => {
            Ok(Network::new(name, pairs.into_iter().map(|(a, b, _)| (a, b))))
        }
        Source::Stored { stored } => db.network(&stored),
        Source::File(file) => reader.network(file),
    });
    let scores = scores.into_iter().map(|source| match source {
        Source::Pairs(name, pairs) => Scores::new(name, pairs),
        Source::Stored { stored } => db.network_scores(&stored),
        Source::File(file) => reader.scores(file),
    });
    Ok((networks.collect::<Result<_>>()?, scores.collect::<Result<_>>()?))
}

pub fn load(
    db: &Database,
    networks: Vec<Source>,
    scores: Vec<Source>,
    keywords: &NetworkKeywords,
    monitor: Monitor,
) -> Result<Catalog> {
    let (networks, scores) = read(db, &keywords.reader(monitor)?, networks, scores)?;
    db.load_networks(&networks, &scores)
}

pub fn align(
    db: &Database,
    networks: Vec<Source>,
    scores: Vec<Source>,
    annotations: Vec<File>,
    keywords: &NetworkKeywords,
    monitor: Monitor,
) -> Result<Alignment> {
    let reader = keywords.reader(monitor.clone())?;
    let are_stored = networks.iter().all(|source| matches!(source, Source::Stored { .. }));
    let (networks, scores) = read(db, &reader, networks, scores)?;
    let mut comparison = if scores.is_empty() {
        db.compare_networks(networks)
    } else {
        Comparison::new(networks, &scores)
    }?;
    if !annotations.is_empty() {
        let annotations = annotations.into_iter().map(|file| reader.annotations(file));
        comparison = comparison.with_annotations(&annotations.collect::<Result<Vec<_>>>()?)?;
    }
    let options = keywords.options(monitor)?;
    if are_stored { db.align_networks(&comparison, &options) } else { comparison.align(&options) }
}
