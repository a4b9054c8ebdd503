//! How do bytes become pathways, and back? One input layer, then one module a format.

pub(crate) mod network;

use std::path::PathBuf;
use std::sync::Arc;

use crate::error::Warning;
use crate::model::{Lookup, Pathway, Step};

/// Where to read from.
#[derive(Clone, Debug)]
pub struct Input(PathBuf);

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// pathdb's own lossless JSON.
    Json,
}

/// What one file, or one folder of flat files, holds.
#[derive(Debug, Default)]
pub(crate) struct Document {
    /// The file, as messages name it.
    pub origin: String,
    pub pathways: Vec<Pathway>,
    /// Reactions in no pathway, each with its source.
    pub loose: Vec<(String, Arc<Step>)>,
    pub lookups: Vec<Lookup>,
    /// Records that were skipped or patched. A strict load fails on the first.
    pub warnings: Vec<Warning>,
    /// Files that were passed over as none of ours, and the like. They never fail a load.
    pub notes: Vec<Warning>,
}
