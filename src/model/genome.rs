//! An annotated genome: its genes, and what each is said to do.

mod function;
mod rule;

pub(crate) use function::{Function, Orthologue};
pub(crate) use rule::Rule;

use crate::error::{Error, Result};

/// An annotated genome.
///
/// ```
/// let genome = pathdb::genome::Genome::new("bin 7").with("aceA", "K01637")?.with("aceB", "2.3.3.9")?;
/// let query = pathdb::Target::from(genome);
/// # Ok::<(), pathdb::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Genome {
    /// Its column or its cell, or else its file without extensions.
    pub name: String,
    /// The names of its genes, each ended by a line feed. Thousands of genomes may be held at once.
    genes: String,
    annotations: Vec<(Function, GeneId)>,
}

/// Where a gene's name starts in its genome's `genes`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct GeneId(u32);

impl GeneId {
    /// For a function that a table of abundances or a bare list gives without a gene.
    const UNNAMED: Self = Self(u32::MAX);
}

impl Genome {
    /// A genome with no genes yet.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Says that `gene`, which may be empty, has an EC number or belongs to a KEGG orthologue.
    ///
    /// # Errors
    ///
    /// If `function` is neither.
    pub fn with(mut self, gene: &str, function: &str) -> Result<Self> {
        let parsed = Function::parse(function.trim()).ok_or_else(|| {
            Error::input(format!("\"{function}\" is neither an EC number nor a KEGG orthologue"))
                .with_hint("write it like 2.7.1.1 or K00844")
        })?;
        self.annotate(gene, [parsed]);
        Ok(self)
    }

    pub(crate) fn annotate(&mut self, gene: &str, functions: impl IntoIterator<Item = Function>) {
        let start = u32::try_from(self.genes.len()).ok().filter(|_| !gene.is_empty());
        let (id, before) = (start.map_or(GeneId::UNNAMED, GeneId), self.annotations.len());
        self.annotations.extend(functions.into_iter().map(|function| (function, id)));
        if start.is_some() && self.annotations.len() > before {
            self.genes.push_str(gene);
            self.genes.push('\n');
        }
    }

    /// Adds what another file says of the same genome.
    pub(crate) fn absorb(&mut self, other: &Self) {
        for &(function, gene) in &other.annotations {
            self.annotate(other.gene(gene).unwrap_or_default(), [function]);
        }
    }

    pub(crate) fn annotations(&self) -> &[(Function, GeneId)] {
        &self.annotations
    }

    pub(crate) fn gene(&self, id: GeneId) -> Option<&str> {
        let rest = self.genes.get(id.0 as usize..)?;
        Some(&rest[..memchr::memchr(b'\n', rest.as_bytes())?])
    }

    /// The memory that it fills.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>() + self.genes.len() + size_of_val(&self.annotations[..])
    }
}
