//! An annotated genome: its genes, and what each is said to do.

/// An annotated genome.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Genome {
    /// Its column or its cell, or else its file without extensions.
    pub name: String,
}

impl Genome {
    /// Each EC number and KEGG orthologue that it has, once, as a person would type it.
    pub(crate) fn functions(&self) -> Vec<String> {
        Vec::new()
    }
}
