//! An embedded database engine for biochemical pathways.
//!
//! Load MetaCyc, Reactome and KEGG dumps into one file, then ask which pathways resemble yours, and how.
//!
//! ```
//! use pathdb::{Database, LoadOptions, SearchOptions, Target};
//!
//! let db = Database::in_memory()?; // or Database::open("pathways.db")
//! db.load(pathdb::example(), &LoadOptions::new().source("textbook"))?;
//!
//! let chain = Target::typed("L-aspartate > 2.7.2.4 > L-4-aspartyl phosphate");
//! for hit in db.search(chain, &SearchOptions::new().top(3))?.hits {
//!     println!("{:.2} {} ({} steps match)", hit.score, hit.name, hit.matches.len());
//! }
//! # Ok::<(), pathdb::Error>(())
//! ```
//!
//! Start at [`Database`]. [`alignment`] aligns two pathways step by step, [`network`] aligns protein
//! interaction networks, and [`picture`] draws the results.

mod align;
pub mod alignment;
mod canon;
mod chemistry;
mod database;
pub mod door;
mod error;
mod example;
mod formats;
#[cfg(fuzzing)]
pub mod fuzzing;
pub mod genome;
mod model;
mod monitor;
pub mod network;
mod panics;
pub mod picture;
mod query;
mod render;
mod statistics;
mod store;

pub use database::{
    CompactReport, Compound, CompoundRecord, Database, Description, ExportOptions, LoadOptions,
    LoadReport, PairDescription, Pathways, Reason, RegulatorDescription, RemoveReport, SourceStats,
    Stats, StepDescription, TableStats, TermRow, Terms, Transaction, UpkeepReport, Why,
};
pub use error::{Error, ErrorKind, Result, Warning};
pub use example::example;
pub use formats::{Format, Input};
pub use model::{
    Address, Direction, EcNumber, Effect, Entity, EntityKind, Participant, Pathway, Regulator,
    Step, StepKind, Xref,
};
pub use monitor::{Monitor, Progress};
pub use query::{
    Correspondence, Cover, CoverOptions, CoverPathway, EnrichOptions, EnrichedPathway, Enrichment,
    Explanation, Filter, Found, Hit, MapOptions, Matrix, MatrixItem, MatrixOptions, Measure,
    MissingStep, NameList, Pattern, Plan, PrecomputeOptions, ReactionOptions, Relation, Route,
    Search, SearchOptions, Shared, SimilarReaction, SimilarReactions, Stage, StepMatch, Summary,
    TableReport, Target, TermQuery, Tree,
};
