//! The methods of `pathdb.Database`.

use std::path::PathBuf;
use std::time::Duration;

use pathdb::picture::Picture;
use pathdb::{ExportOptions, Format, MatrixOptions};
use pyo3::prelude::*;

use crate::networks::{self, NetworkKeywords, Source};
use crate::options::{AlignKeywords, Keywords, parse, word};
use crate::work::{briefly, interruptibly, json};
use crate::{Drawing, File, Target};

#[pyclass(frozen)]
pub struct Database(pathdb::Database);

#[pymethods]
impl Database {
    #[new]
    fn new(py: Python<'_>, path: Option<PathBuf>, read_only: bool, timeout: f64) -> PyResult<Self> {
        let db = briefly(py, || match path {
            Some(path) if read_only => pathdb::Database::open_read_only(path),
            Some(path) => pathdb::Database::open(path),
            None => pathdb::Database::in_memory(),
        })?;
        Ok(Self(db.with_busy_timeout(
            Duration::try_from_secs_f64(timeout.max(0.0)).unwrap_or(Duration::MAX),
        )))
    }

    fn snapshot(&self, py: Python<'_>) -> PyResult<Self> {
        briefly(py, || self.0.snapshot().map(Self))
    }

    fn load(&self, py: Python<'_>, files: Vec<File>, keywords: &str) -> PyResult<String> {
        let keywords: Keywords = parse(keywords)?;
        interruptibly(py, |monitor| {
            Ok(json(&self.0.load(files, &keywords.load()?.monitor(monitor))?))
        })
    }

    fn remove(&self, py: Python<'_>, names: Vec<String>) -> PyResult<u64> {
        briefly(py, || Ok(self.0.remove(names)?.pathways))
    }

    fn stats(&self, py: Python<'_>) -> PyResult<String> {
        briefly(py, || Ok(json(&self.0.stats()?)))
    }

    fn pathways(&self, py: Python<'_>, text: &str, keywords: &str) -> PyResult<String> {
        let keywords: Keywords = parse(keywords)?;
        briefly(py, || Ok(json(&self.0.list(text, &keywords.filter())?)))
    }

    fn show(&self, py: Python<'_>, pathway: Target) -> PyResult<(String, Drawing)> {
        let pathway = briefly(py, || self.0.describe(pathway))?;
        Ok((json(&pathway), Drawing::new(move || Ok(Picture::pathway(&pathway)))))
    }

    fn terms(&self, py: Python<'_>, pathway: Target) -> PyResult<String> {
        let terms = || {
            split(vec![pathway])?
                .into_iter()
                .map(|part| self.0.terms(part))
                .collect::<pathdb::Result<Vec<_>>>()
        };
        briefly(py, || Ok(json(&terms()?)))
    }

    fn why(&self, py: Python<'_>, a: &str, b: &str) -> PyResult<String> {
        briefly(py, || Ok(json(&self.0.why(a, b)?)))
    }

    fn find(&self, py: Python<'_>, keywords: &str) -> PyResult<String> {
        let keywords: Keywords = parse(keywords)?;
        briefly(py, || Ok(json(&self.0.find(&keywords.find()?)?)))
    }

    fn search(&self, py: Python<'_>, query: Target, keywords: &str) -> PyResult<(String, Drawing)> {
        let keywords: Keywords = parse(keywords)?;
        let search = interruptibly(py, |monitor| {
            self.0.search(query, &keywords.search()?.monitor(monitor))
        })?;
        Ok((json(&search), Drawing::new(move || Ok(Picture::search(&search, &[])))))
    }

    fn cover(&self, py: Python<'_>, query: Target, keywords: &str) -> PyResult<String> {
        let keywords: Keywords = parse(keywords)?;
        interruptibly(py, |monitor| {
            Ok(json(&self.0.cover(query, &keywords.cover().monitor(monitor))?))
        })
    }

    fn align(
        &self,
        py: Python<'_>,
        a: Target,
        b: Target,
        keywords: &str,
    ) -> PyResult<(String, Drawing)> {
        let keywords: AlignKeywords = parse(keywords)?;
        let alignment =
            interruptibly(py, |monitor| self.0.align(a, b, &keywords.options()?.monitor(monitor)))?;
        Ok((json(&alignment), Drawing::new(move || Ok(Picture::alignment(&alignment)))))
    }

    /// Without rows it compares organisms, and without columns the rows with each other.
    fn matrix(
        &self,
        py: Python<'_>,
        rows: Option<Vec<Target>>,
        columns: Option<Vec<Target>>,
        keywords: &str,
    ) -> PyResult<String> {
        let keywords: Keywords = parse(keywords)?;
        interruptibly(py, |monitor| {
            let options = MatrixOptions::new().by(keywords.measure()?).monitor(monitor);
            Ok(json(&match (rows, columns) {
                (Some(rows), Some(columns)) => {
                    self.0.matrix_between(split(rows)?, split(columns)?, &options)
                }
                (Some(rows), None) => self.0.matrix(split(rows)?, &options),
                (None, _) => self.0.organism_matrix(&keywords.filter(), &options),
            }?))
        })
    }

    fn precompute(&self, py: Python<'_>, keywords: &str) -> PyResult<String> {
        let keywords: Keywords = parse(keywords)?;
        interruptibly(py, |monitor| {
            Ok(json(&self.0.precompute(&keywords.precompute()?.monitor(monitor))?))
        })
    }

    /// The file's bytes, and the warnings.
    fn export(
        &self,
        py: Python<'_>,
        pathways: Vec<String>,
        keywords: &str,
    ) -> PyResult<(Vec<u8>, String)> {
        let keywords: Keywords = parse(keywords)?;
        briefly(py, || {
            let options =
                ExportOptions::new(word(keywords.format.as_deref())?.unwrap_or(Format::Json));
            let options = pathways
                .into_iter()
                .fold(options.filter(keywords.filter()), ExportOptions::pathway);
            let mut bytes = Vec::new();
            let warnings = self.0.export(&mut bytes, &options)?;
            Ok((bytes, json(&warnings)))
        })
    }

    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        interruptibly(py, |monitor| self.0.verify(&monitor).map(drop))
    }

    fn reindex(&self, py: Python<'_>) -> PyResult<()> {
        interruptibly(py, |monitor| self.0.reindex(&monitor).map(drop))
    }

    fn compact(&self, py: Python<'_>) -> PyResult<()> {
        briefly(py, || self.0.compact().map(drop))
    }

    fn load_networks(
        &self,
        py: Python<'_>,
        networks: Vec<Source>,
        scores: Vec<Source>,
        keywords: &str,
    ) -> PyResult<String> {
        let keywords: NetworkKeywords = parse(keywords)?;
        interruptibly(py, |monitor| {
            Ok(json(&networks::load(&self.0, networks, scores, &keywords, monitor)?))
        })
    }

    fn align_networks(
        &self,
        py: Python<'_>,
        networks: Vec<Source>,
        scores: Vec<Source>,
        annotations: Vec<File>,
        keywords: &str,
    ) -> PyResult<String> {
        let keywords: NetworkKeywords = parse(keywords)?;
        interruptibly(py, |monitor| {
            Ok(json(&networks::align(&self.0, networks, scores, annotations, &keywords, monitor)?))
        })
    }
}

/// Takes each top-level pathway of a file by itself, as the command does.
fn split(targets: Vec<Target>) -> pathdb::Result<Vec<pathdb::Target>> {
    Ok(targets
        .into_iter()
        .map(|target| target.0.split())
        .collect::<pathdb::Result<Vec<_>>>()?
        .concat())
}
