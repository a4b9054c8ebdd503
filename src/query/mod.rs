//! Which stored pathways answer a question? Resolve, plan, execute, and explain the hits.

mod aligned;
mod cover;
mod files;
mod find;
mod genomes;
mod hits;
mod matrix;
mod measure;
mod names;
mod plan;
mod precompute;
pub(crate) mod profile;
mod rank;
mod scope;
mod target;
mod tree;
mod typed;

pub use cover::{Cover, CoverOptions, CoverPathway, MissingStep};
pub use find::{Found, Pattern, TermQuery};
pub use hits::{Hit, Shared, StepMatch};
pub use matrix::{Matrix, MatrixItem, MatrixOptions};
pub use measure::Measure;
pub use plan::{Explanation, Plan, Route, Search, SearchOptions, Stage};
pub use precompute::{PrecomputeOptions, TableReport};
pub use scope::{Filter, Summary};
pub use target::Target;
pub use tree::Tree;
pub(crate) use {
    cover::cover,
    find::find,
    matrix::{matrix, organism_matrix},
    names::{resolve_name, resolve_source},
    plan::search,
    precompute::{is_fresh, precompute, verify_tables},
    scope::Scope,
    target::{Subject, resolve_together},
    typed::unknown_compound,
};
