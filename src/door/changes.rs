//! The methods that change a store, or look after it.

use super::answer::Answer;
use super::call::Call;
use crate::database::{Database, LoadOptions, Transaction};
use crate::error::Result;
use crate::formats::Input;
use crate::model::Pathway;
use crate::query::PrecomputeOptions;

/// What can be done at once, or within a transaction.
pub(super) enum Change {
    Load(Vec<Input>, LoadOptions),
    Insert(Vec<Pathway>),
    Remove(Vec<String>),
    RemoveLookups(String),
}

impl Change {
    pub const METHODS: [&str; 4] = ["load", "insert", "remove", "remove_lookups"];

    /// The call's method must be one of [`METHODS`](Self::METHODS).
    pub fn read(mut call: Call) -> Result<Self> {
        let change = match call.method() {
            "load" => Self::Load(call.files("files")?, call.options()?),
            "insert" => Self::Insert(call.required("pathways")?),
            "remove" => Self::Remove(call.names("pathways")?),
            _ => Self::RemoveLookups(call.required("kind")?),
        };
        let monitor = call.finish()?;
        Ok(match change {
            Self::Load(files, options) => Self::Load(files, options.monitor(monitor)),
            change => change,
        })
    }

    pub fn make(self, db: &Database) -> Result<Answer> {
        match self {
            Self::Load(files, options) => Answer::of(&db.load(files, &options)?),
            Self::Insert(pathways) => Answer::of(&db.insert(pathways)?),
            Self::Remove(names) => Answer::of(&db.remove(names)?),
            Self::RemoveLookups(kind) => Answer::of(&db.remove_lookups(&kind)?),
        }
    }

    pub fn make_within(self, transaction: &mut Transaction) -> Result<Answer> {
        match self {
            Self::Load(files, options) => Answer::of(&transaction.load(files, &options)?),
            Self::Insert(pathways) => Answer::of(&transaction.insert(pathways)?),
            Self::Remove(names) => Answer::of(&transaction.remove(names)?),
            Self::RemoveLookups(kind) => Answer::of(&transaction.remove_lookups(&kind)?),
        }
    }
}

pub(super) fn precompute(db: &Database, mut call: Call) -> Result<Answer> {
    let options: PrecomputeOptions = call.options()?;
    Answer::of(&db.precompute(&options.monitor(call.finish()?))?)
}

pub(super) fn remove_table(db: &Database, mut call: Call) -> Result<Answer> {
    let measure = call.required("by")?;
    call.finish()?;
    Answer::of(&db.remove_table(measure)?)
}

pub(super) fn verify(db: &Database, call: Call) -> Result<Answer> {
    Answer::of(&db.verify(&call.finish()?)?)
}

pub(super) fn reindex(db: &Database, call: Call) -> Result<Answer> {
    Answer::of(&db.reindex(&call.finish()?)?)
}

pub(super) fn compact(db: &Database, call: Call) -> Result<Answer> {
    call.finish()?;
    Answer::of(&db.compact()?)
}
