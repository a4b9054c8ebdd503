//! Each genome against each stored pathway: how complete, through which genes, and what is missing.

mod catalogue;
mod need;
mod options;
mod profiler;
mod results;

pub(super) use catalogue::step_name;
pub use catalogue::{MissingStep, ProfilePathway};
pub use options::ProfileOptions;
pub(crate) use profiler::Profiler;
pub use results::{GenomeProfile, Profile, ProfileHit, StepGenes};
