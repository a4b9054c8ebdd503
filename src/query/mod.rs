//! Which stored pathways answer a question? Resolve, plan, execute, and explain the hits.

mod aligned;
mod all_pairs;
mod chemistry;
mod compound_names;
mod cover;
mod enrich;
mod files;
mod find;
pub(crate) mod gene_names;
mod gene_rank;
mod genomes;
mod hits;
mod likeness;
mod lists;
mod map;
mod matcher;
mod matrix;
mod measure;
mod names;
mod outsiders;
mod plan;
mod precompute;
pub(crate) mod profile;
mod rank;
mod run;
mod scope;
mod search;
mod subject;
mod tables;
mod target;
mod tree;
mod typed;
mod typed_names;

pub use chemistry::{ReactionOptions, SimilarReaction, SimilarReactions};
pub use cover::{Cover, CoverOptions, CoverPathway, MissingStep};
pub use enrich::{EnrichOptions, EnrichedPathway, Enrichment};
pub use find::{Found, Pattern, TermQuery};
pub use hits::{Hit, Shared, StepMatch};
pub use likeness::Relation;
pub use lists::NameList;
pub use map::{Correspondence, MapOptions};
pub use matrix::{Matrix, MatrixItem, MatrixOptions};
pub use measure::Measure;
pub use precompute::{PrecomputeOptions, TableReport};
pub use scope::{Filter, Summary};
pub use search::{Explanation, Plan, Route, Search, SearchOptions, Stage};
pub use target::Target;
pub use tree::Tree;
pub(crate) use {
    chemistry::similar_reactions,
    compound_names::unknown_compound,
    cover::cover,
    enrich::enrich,
    find::find,
    map::map,
    matrix::{matrix, organism_matrix},
    names::{exact_name, exact_source, resolve_name, resolve_source},
    plan::search,
    precompute::{precompute, verify_tables},
    scope::Scope,
    subject::Subject,
    tables::is_fresh,
    target::resolve_together,
};

/// What to tell a user whose store has no gene table.
pub(crate) const GENE_TABLE_ADVICE: &str = "for old symbols and every kind of id, load HGNC's \
    hgnc_complete_set.txt (genenames.org), or for other species NCBI's gene_info";
