//! `pathdb._native`: the library's front door for Python. Arguments arrive and results leave as
//! JSON, and the Python half gives both their types.

// Only `run` is called here, and `main` is not.
#[allow(dead_code)]
#[path = "../../../src/bin/pathdb/main.rs"]
mod command;
mod database;
mod work;

use std::ffi::OsString;

use pyo3::prelude::*;

#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| command::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        database::{Answer, Database, Transaction},
        run_command,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
