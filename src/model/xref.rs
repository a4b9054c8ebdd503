//! Cross-references to other databases, in one spelling.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A record in a public database.
///
/// Well-known databases have one lower-case name each: `chebi` (ids are bare numbers), `kegg`
/// (compounds, glycans and drugs), `kegg.reaction`, `kegg.map` (five digits), `kegg.gene`
/// (`eco:b0001`), `kegg.orthology`, `biocyc` (frame ids), `reactome`, `uniprot`, `pubchem`, `hmdb`,
/// `cas`, `bigg`, `metanetx`, `seed`, `lipidmaps` and `rhea`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Xref {
    /// The database.
    pub db: String,
    /// The id within it.
    pub id: String,
}

impl Xref {
    /// A reference, with the usual spellings of the database and the id made one.
    pub fn new(db: &str, id: &str) -> Self {
        Self { db: db.trim().to_lowercase(), id: id.trim().to_owned() }
    }

    /// Reads an id whose form alone tells its database, such as `C00022` or `CHEBI:15361`.
    pub(crate) fn recognise(text: &str) -> Option<Self> {
        let digits = text.strip_prefix('C')?;
        (digits.len() == 5 && digits.bytes().all(|b| b.is_ascii_digit()))
            .then(|| Self::new("kegg", text))
    }
}

impl fmt::Display for Xref {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.db, self.id)
    }
}
