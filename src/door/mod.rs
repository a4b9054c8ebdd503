//! The front door: every method of a store by name, with its arguments and its result as JSON.
//!
//! The server and the bindings for Python, C and R all come through here, so they read a query
//! alike, and an option that is added to the library reaches them all. docs/c.md lists the methods.
//!
//! ```
//! use pathdb::door::Call;
//! use pathdb::{Database, LoadOptions};
//!
//! let db = Database::in_memory()?;
//! db.load(pathdb::example(), &LoadOptions::new().source("textbook"))?;
//!
//! let answer = db.call(Call::new("search", r#"{"query": "glycolysis-ecoli", "top": 1}"#)?)?;
//! assert!(answer.json().contains("glycolysis-human"));
//! assert!(answer.picture()?.svg().starts_with("<svg"));
//! # Ok::<(), pathdb::Error>(())
//! ```
//!
//! Options have the names of the option types' methods, with a filter's `source` and `organism`
//! among them. `null` is the default, one value may stand for a list of one, a number or a truth
//! value may be written as a string, and the largest count is `"all"`.

mod answer;
mod call;
mod changes;
mod lenient;
mod networks;
mod questions;
mod subjects;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::time::Duration;

pub use answer::Answer;
pub use call::Call;
use changes::Change;

use crate::database::{Database, Transaction};
use crate::error::{Error, Result};

type Method = fn(&Database, Call) -> Result<Answer>;

/// The methods whose answers can be drawn.
const DRAWN: [(&str, Method); 6] = [
    ("show", questions::show),
    ("search", questions::search),
    ("align", questions::align),
    ("profile", questions::profile),
    ("matrix", questions::matrix),
    ("tree", questions::tree),
];

/// The rest, but for the changes that a transaction can make too.
const PLAIN: [(&str, Method); 23] = [
    ("example", questions::example),
    ("stats", questions::stats),
    ("list", questions::list),
    ("get", questions::get),
    ("contains", questions::contains),
    ("terms", questions::terms),
    ("compounds", questions::compounds),
    ("why", questions::why),
    ("suggest", questions::suggest),
    ("find", questions::find),
    ("similar_reactions", questions::similar_reactions),
    ("enrich", questions::enrich),
    ("map", questions::map),
    ("cover", questions::cover),
    ("export", questions::export),
    ("precompute", changes::precompute),
    ("remove_table", changes::remove_table),
    ("verify", changes::verify),
    ("reindex", changes::reindex),
    ("compact", changes::compact),
    ("networks", networks::list),
    ("load_networks", networks::load),
    ("align_networks", networks::align),
];

/// The name of every method.
pub fn methods() -> impl Iterator<Item = &'static str> {
    Change::METHODS.into_iter().chain(DRAWN.into_iter().chain(PLAIN).map(|(name, _)| name))
}

/// Opens the store at `path`, or a new one in memory.
///
/// `options` is a JSON object, or empty: `read_only`, `timeout` (the seconds that a change waits for
/// another writer) and `cache_size` (in bytes).
///
/// # Errors
///
/// Those of [`Database::open`], and of [`Call::new`].
pub fn open(path: Option<&Path>, options: &str) -> Result<Database> {
    let mut call = Call::new("open", options)?;
    let is_read_only = call.optional("read_only")?.unwrap_or(false);
    let timeout: Option<f64> = call.optional("timeout")?;
    let cache_size = call.optional("cache_size")?;
    call.finish()?;
    let mut db = match path {
        Some(path) if is_read_only => Database::open_read_only(path)?,
        Some(path) => Database::open(path)?,
        None => Database::in_memory()?,
    };
    if let Some(seconds) = timeout {
        let timeout = Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX);
        db = db.with_busy_timeout(timeout);
    }
    if let Some(bytes) = cache_size {
        db = db.with_cache_size(bytes);
    }
    Ok(db)
}

impl Database {
    /// Runs a method by its name.
    ///
    /// Where the answer can be drawn, the argument `picture` (`svg`, `html`, `dot` or `graphml`)
    /// makes the JSON `{"text": the picture, "warnings": [...]}`.
    ///
    /// # Errors
    ///
    /// The method's own, and [`InvalidOption`](crate::ErrorKind::InvalidOption) for a method or an
    /// argument that is unknown, missing or of the wrong type. Nothing has been done then.
    pub fn call(&self, mut call: Call) -> Result<Answer> {
        let find = |table: &[(&str, Method)]| {
            table.iter().find(|(name, _)| *name == call.method()).map(|&(_, method)| method)
        };
        match (find(&DRAWN), find(&PLAIN)) {
            (Some(method), _) => match call.optional("picture")? {
                Some(format) => method(self, call)?.drawn_as(format),
                None => method(self, call),
            },
            (_, Some(method)) => method(self, call),
            _ if Change::METHODS.contains(&call.method()) => Change::read(call)?.make(self),
            _ => Err(call::unknown("there is no method", call.method(), methods())),
        }
    }
}

impl Transaction {
    /// Runs `load`, `insert`, `remove` or `remove_lookups` by its name, as [`Database::call`] does.
    pub fn call(&mut self, call: Call) -> Result<Answer> {
        if !Change::METHODS.contains(&call.method()) {
            let cause = format!("a transaction has no method `{}`", call.method());
            return Err(
                Error::option(cause).with_hint(format!("it takes {}", Change::METHODS.join(", ")))
            );
        }
        Change::read(call)?.make_within(self)
    }
}
