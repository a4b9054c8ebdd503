//! Protein interaction networks and their alignment.
//!
//! A [`Comparison`] holds two or more [`Network`]s and the [`Scores`] between their proteins. It
//! aligns them, or measures an alignment that another tool made. A [`Reader`] reads them from
//! files. No store is needed, but [`Database::load_networks`](crate::Database::load_networks) can
//! keep them in one.
//!
//! ```
//! use pathdb::network::{AlignOptions, Comparison, Network, Scores};
//!
//! let yeast = Network::new("yeast", [("CDC28", "CLB2"), ("CLB2", "CDC20")]);
//! let human = Network::new("human", [("CDK1", "CCNB1"), ("CCNB1", "FZR1")]);
//! let scores = Scores::new("blast", [("CDC28", "CDK1", 370.0)])?;
//!
//! let alignment = Comparison::new(vec![yeast, human], &[scores])?.align(&AlignOptions::new())?;
//! assert_eq!(alignment.sets, [["CDC20", "FZR1"], ["CDC28", "CDK1"], ["CLB2", "CCNB1"]]);
//! assert_eq!(alignment.measures.conserved_edges, 2);
//! # Ok::<(), pathdb::Error>(())
//! ```

pub use crate::align::networks::{
    AlignOptions, Alignment, Comparison, Criterion, Measures, Method, PathwayMeasures,
};
pub use crate::database::{Catalog, CatalogEntry};
pub use crate::formats::network::{Identifier, Reader};
pub use crate::model::network::{Annotations, MatchSets, Network, Scores};
