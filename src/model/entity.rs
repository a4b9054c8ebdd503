//! The things that take part in steps: compounds, proteins, complexes and sets.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Xref;

/// What sort of thing an [`Entity`] is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EntityKind {
    /// A small molecule or a class of them, also when bound to a carrier such as ACP or tRNA.
    #[default]
    Compound,
    /// A protein, or the gene that stands for it.
    Protein,
    /// DNA or RNA.
    NucleicAcid,
    /// An assembly of all of its parts.
    Complex,
    /// Any one of its parts.
    Set,
    /// The source does not say.
    Other,
}

/// A compound, protein, complex or set, with every alias that its source gives.
///
/// An entity has no compartment: that belongs to the [`Participant`](super::Participant).
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Entity {
    /// The source's own id.
    pub id: String,
    /// What sort of thing it is.
    pub kind: EntityKind,
    /// The primary name as plain text; the id where the source gives none.
    pub name: String,
    /// Other names.
    pub synonyms: Vec<String>,
    /// Records elsewhere that are this very thing: not its parts, homologues or literature.
    pub xrefs: Vec<Xref>,
    /// The molecular formula, such as `C6H12O6`.
    pub formula: Option<String>,
    /// The structure as SMILES.
    pub smiles: Option<String>,
    /// The structure as InChI, starting with `InChI=`.
    pub inchi: Option<String>,
    /// The 27-character InChIKey.
    pub inchi_key: Option<String>,
    /// The components of a complex, or the members of a set.
    pub parts: Vec<Arc<Entity>>,
    /// What sets this form of a protein apart from its others, such as `p-S15` or `ub`; sorted.
    pub modifications: Vec<String>,
}

impl Entity {
    /// How deeply complexes and sets may nest.
    pub(crate) const MAX_DEPTH: usize = 64;

    /// An entity with an id and a name, and nothing else known.
    pub fn new(kind: EntityKind, id: impl Into<String>, name: impl Into<String>) -> Self {
        Self { kind, id: id.into(), name: name.into(), ..Self::default() }
    }

    /// A compound as a person types it: a name, or a database id such as `C00022` or `CHEBI:15361`.
    pub fn compound(text: &str) -> Self {
        let text = text.trim();
        Self {
            xrefs: Xref::recognise(text).into_iter().collect(),
            ..Self::new(EntityKind::Compound, text, text)
        }
    }
}
