//! `pathdb._native`: the library for Python. Options arrive and results leave as JSON, and the
//! Python half gives both their types.

// Only `run` is called here, and `main` is not.
#[allow(dead_code)]
#[path = "../../src/bin/pathdb/main.rs"]
mod command;
mod database;
mod networks;
mod options;
mod work;

use std::ffi::OsString;
use std::path::PathBuf;

use pathdb::picture::Picture;
use pyo3::prelude::*;

/// A file to read: its path, or a name and its bytes.
#[derive(FromPyObject)]
enum File {
    Path(PathBuf),
    Bytes(String, pyo3::pybacked::PyBackedBytes),
}

impl From<File> for pathdb::Input {
    fn from(file: File) -> Self {
        match file {
            File::Path(path) => Self::path(path),
            File::Bytes(name, bytes) => Self::bytes(name, &bytes[..]),
        }
    }
}

/// A pathway to ask about.
#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
struct Target(pathdb::Target);

#[pymethods]
impl Target {
    #[staticmethod]
    fn argument(text: &str) -> Self {
        Self(pathdb::Target::argument(text))
    }

    #[staticmethod]
    fn stored(name: &str) -> Self {
        Self(pathdb::Target::stored(name))
    }

    #[staticmethod]
    fn typed(text: &str) -> Self {
        Self(pathdb::Target::typed(text))
    }

    #[staticmethod]
    fn file(file: File) -> Self {
        Self(pathdb::Target::file(file))
    }
}

impl From<Target> for pathdb::Target {
    fn from(target: Target) -> Self {
        target.0
    }
}

/// A result that is drawn when someone asks.
#[pyclass(frozen)]
struct Drawing(Box<dyn Fn() -> pathdb::Result<Picture> + Send + Sync>);

impl Drawing {
    fn new(draw: impl Fn() -> pathdb::Result<Picture> + Send + Sync + 'static) -> Self {
        Self(Box::new(draw))
    }
}

#[pymethods]
impl Drawing {
    fn render(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        work::briefly(py, || {
            let picture = self.0()?;
            Ok(match format {
                "html" => picture.html(),
                "dot" => picture.dot(),
                "graphml" => picture.graphml(),
                _ => picture.svg(),
            })
        })
    }
}

/// The heat map of a matrix given as JSON.
#[pyfunction]
fn heat_map(matrix: &str) -> PyResult<Drawing> {
    let matrix: pathdb::Matrix = options::parse(matrix)?;
    Ok(Drawing::new(move || Ok(Picture::matrix(&matrix))))
}

/// The Newick text and the drawing of the tree of a matrix given as JSON.
#[pyfunction]
fn tree(py: Python<'_>, matrix: &str) -> PyResult<(String, Drawing)> {
    let matrix: pathdb::Matrix = options::parse(matrix)?;
    let newick = work::briefly(py, || Ok(matrix.tree()?.newick()))?;
    Ok((newick, Drawing::new(move || Picture::tree(&matrix))))
}

/// The bundled example: each file's name and bytes.
#[pyfunction]
fn example() -> Vec<(&'static str, &'static [u8])> {
    command::demo::FILES.iter().map(|(name, text)| (*name, text.as_bytes())).collect()
}

#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| command::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Drawing, Target, database::Database, example, heat_map, run_command, tree};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
