//! A store, a transaction, and what their calls return.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use pathdb::door::{self, Call};
use pathdb::{Input, Monitor};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::work::{briefly, interruptibly};

pyo3::import_exception!(pathdb._errors, ClosedError);

/// A file to read: its path, or a name and its bytes.
#[derive(FromPyObject)]
enum File {
    Path(PathBuf),
    Bytes(String, PyBackedBytes),
}

fn call(method: &str, arguments: &str, files: Vec<File>, monitor: Monitor) -> pathdb::Result<Call> {
    let mut call = Call::new(method, arguments)?.allow_paths(true).monitor(monitor);
    for file in files {
        call = call.attach(match file {
            File::Path(path) => Input::path(path),
            File::Bytes(name, bytes) => Input::bytes(name, &bytes[..]),
        });
    }
    Ok(call)
}

#[pyclass(frozen)]
pub struct Answer(door::Answer);

#[pymethods]
impl Answer {
    fn json(&self) -> &str {
        self.0.json()
    }

    fn render(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        briefly(py, || {
            let picture = self.0.picture()?;
            Ok(match format {
                "html" => picture.html(),
                "dot" => picture.dot(),
                "graphml" => picture.graphml(),
                _ => picture.svg(),
            })
        })
    }
}

#[pyclass(frozen)]
pub struct Database(pathdb::Database);

#[pymethods]
impl Database {
    #[new]
    fn new(py: Python<'_>, path: Option<PathBuf>, options: &str) -> PyResult<Self> {
        briefly(py, || door::open(path.as_deref(), options).map(Self))
    }

    fn snapshot(&self, py: Python<'_>) -> PyResult<Self> {
        briefly(py, || self.0.snapshot().map(Self))
    }

    fn transaction(&self, py: Python<'_>) -> PyResult<Transaction> {
        briefly(py, || Ok(Transaction(Mutex::new(Some(self.0.transaction()?)))))
    }

    fn call(
        &self,
        py: Python<'_>,
        method: &str,
        arguments: &str,
        files: Vec<File>,
    ) -> PyResult<Answer> {
        interruptibly(py, |monitor| self.0.call(call(method, arguments, files, monitor)?))
            .map(Answer)
    }
}

/// `None` once it has ended.
#[pyclass(frozen)]
pub struct Transaction(Mutex<Option<pathdb::Transaction>>);

impl Transaction {
    /// Only to be called without the GIL, which the lock's holder may be waiting for.
    fn lock(&self) -> MutexGuard<'_, Option<pathdb::Transaction>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn ended() -> PyErr {
    ClosedError::new_err("the transaction has ended")
}

#[pymethods]
impl Transaction {
    fn call(
        &self,
        py: Python<'_>,
        method: &str,
        arguments: &str,
        files: Vec<File>,
    ) -> PyResult<Answer> {
        let answer = interruptibly(py, |monitor| {
            let call = call(method, arguments, files, monitor)?;
            self.lock().as_mut().map(|transaction| transaction.call(call)).transpose()
        })?;
        answer.map(Answer).ok_or_else(ended)
    }

    fn commit(&self, py: Python<'_>) -> PyResult<()> {
        briefly(py, || self.lock().take().map(pathdb::Transaction::commit).transpose())?
            .ok_or_else(ended)
    }

    fn rollback(&self, py: Python<'_>) {
        py.detach(|| drop(self.lock().take()));
    }
}
