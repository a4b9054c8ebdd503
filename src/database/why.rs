//! The answer to "are these two one, and why?"

use serde::Serialize;

use crate::model::EntityKind;

/// One compound or gene, and the records that stand for it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Compound {
    /// The store's key for it, as in [`TermRow`](crate::TermRow).
    pub key: String,
    /// The records that the store holds for this one compound.
    pub records: Vec<CompoundRecord>,
}

/// A compound as one source or catalogue has it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CompoundRecord {
    /// The public catalogue that its id comes from (`kegg`, `biocyc`), or else its source.
    pub origin: String,
    /// Its id there.
    pub id: String,
    /// Its primary name.
    pub name: String,
}

/// Whether the store holds two compounds, or two genes, for one, and why.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Why {
    /// [`EntityKind::Compound`], or [`EntityKind::Protein`] for genes.
    pub kind: EntityKind,
    /// Whether they are one.
    pub same: bool,
    /// The first compound asked about.
    pub a: Compound,
    /// The second.
    pub b: Compound,
    /// The joins that make them one, or those that were refused. None if they share nothing, or are one record.
    pub reasons: Vec<Reason>,
}

/// Something that two records share.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Reason {
    /// One record.
    pub a: CompoundRecord,
    /// The other.
    pub b: CompoundRecord,
    /// The kind of thing that they share, such as `structure`, `identifier`, `name` or `synonym`.
    pub evidence: String,
    /// The thing itself; names are normalised.
    pub shared: String,
    /// Why they stay apart all the same.
    pub refusal: Option<String>,
}
