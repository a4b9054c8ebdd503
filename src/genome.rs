//! Which pathways an annotated genome has.
//!
//! ```
//! use pathdb::genome::ProfileOptions;
//! use pathdb::{Database, Input, LoadOptions};
//!
//! let db = Database::in_memory()?;
//! let modules = Input::bytes("modules.tsv", "M90001\tK90001 (K90002,K90003)");
//! db.load([modules], &LoadOptions::new())?;
//!
//! let genome = Input::bytes("bin7.txt", "gene1\tK90003");
//! let profile = db.profile([genome], &ProfileOptions::new())?;
//! let hit = profile.hits().next().unwrap();
//! assert_eq!((hit.genome, hit.completeness, &*hit.missing[0].id), ("bin7", 0.5, "K90001"));
//! # Ok::<(), pathdb::Error>(())
//! ```

pub use crate::model::Genome;
pub use crate::query::profile::{
    GenomeProfile, Profile, ProfileHit, ProfileOptions, ProfilePathway, StepGenes,
};
