//! Rows of lookup tables, which add to what the pathways' own files say.

/// What a [`Lookup`] row states. Ids are written as [`Xref`](super::Xref) displays them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Relation {
    /// `kegg:C00001` has the primary name `H2O`.
    Name,
    /// `kegg:C00001` is also called `Water`.
    Synonym,
    /// `chebi:15422` is represented by `chebi:30616`, or by `metanetx:MNXM3`.
    Equivalent,
    /// `kegg.reaction:R00001` or `kegg.gene:eco:b3957` has the EC number `3.6.1.10`.
    Enzyme,
    /// The EC number `1.1.1.5` was transferred to `1.1.1.303`.
    Transferred,
    /// `kegg.map:00010` is in the category `1.1 Carbohydrate metabolism`.
    Category,
    /// The user says that two compounds, each a name or an id as typed, are one.
    Same,
    /// The user says that two compounds, each a name or an id as typed, are not one.
    Different,
}

impl Relation {
    pub const ALL: [Self; 8] = [
        Self::Name,
        Self::Synonym,
        Self::Equivalent,
        Self::Enzyme,
        Self::Transferred,
        Self::Category,
        Self::Same,
        Self::Different,
    ];

    /// The word for it in the store, in JSON files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Name => "name",
            Self::Synonym => "synonym",
            Self::Equivalent => "equivalent",
            Self::Enzyme => "enzyme",
            Self::Transferred => "transferred",
            Self::Category => "category",
            Self::Same => "same",
            Self::Different => "different",
        }
    }
}

/// One row. A store keeps the set of all rows loaded, so the order of loads cannot matter.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Lookup {
    pub relation: Relation,
    pub key: String,
    pub value: String,
}
