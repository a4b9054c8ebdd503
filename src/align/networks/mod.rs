//! Aligners for protein interaction networks.
//!
//! A [`Comparison`] numbers the proteins of all its networks in one range (`proteome`) and ties
//! scores, annotations and other tools' alignments to those numbers (`similarity`, `labels`,
//! `matching`). The aligners (`proper` and `refine`; `cluster` and `multiple`) and the measures
//! (`topology`, `function`) see only numbers.

mod cluster;
mod comparison;
mod function;
mod labels;
mod matching;
mod multiple;
mod options;
mod proper;
mod proteome;
mod random;
mod refine;
mod results;
mod similarity;
mod topology;

pub use comparison::Comparison;
pub use options::{AlignOptions, Criterion, Method};
pub use results::{Alignment, Measures, PathwayMeasures};
