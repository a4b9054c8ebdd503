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
    /// `kegg.reaction:R00001`, `kegg.gene:eco:b3957` or an orthologue has the EC number `3.6.1.10`.
    Enzyme,
    /// The EC number `1.1.1.5` was transferred to `1.1.1.303`.
    Transferred,
    /// `kegg.map:00010` is in the category `1.1 Carbohydrate metabolism`.
    Category,
    /// The user says that two compounds, each a name or an id as typed, are one.
    Same,
    /// The user says that two compounds, each a name or an id as typed, are not one.
    Different,
    /// `kegg:C00001` has this SMILES, InChI (from `InChI=` on) or InChIKey.
    Structure,
    /// `seed:cpd00001` has the formula `H2O`.
    Formula,
    /// `uniprot:P04637`, or the approved symbol `symbol:TP53`, belongs to the gene `ncbigene:7157`.
    /// A row leads to the best id that its table has: `ncbigene`, then `hgnc`, `kegg.gene`,
    /// `ensembl` and `uniprot`. Symbols in keys are in upper case.
    Gene,
    /// The gene `ncbigene:7157` has the approved symbol `TP53`.
    Symbol,
    /// `symbol:SEPT2` was once the approved symbol of the gene `ncbigene:4735`.
    FormerSymbol,
    /// `symbol:P53` is another name for the gene `ncbigene:7157`.
    AliasSymbol,
    /// The gene `ncbigene:7157` is of `Homo sapiens`, or of the taxon `9606`, or of `hsa`.
    Species,
    /// `kegg.gene:eco:b3957` is of the orthologue `kegg.orthology:K01438`.
    Orthologue,
    /// `kegg.orthology:K01438` catalyses `kegg.reaction:R00669`.
    Reaction,
}

impl Relation {
    pub const ALL: [Self; 17] = [
        Self::Name,
        Self::Synonym,
        Self::Equivalent,
        Self::Enzyme,
        Self::Transferred,
        Self::Category,
        Self::Same,
        Self::Different,
        Self::Structure,
        Self::Formula,
        Self::Gene,
        Self::Symbol,
        Self::FormerSymbol,
        Self::AliasSymbol,
        Self::Species,
        Self::Orthologue,
        Self::Reaction,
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
            Self::Structure => "structure",
            Self::Formula => "formula",
            Self::Gene => "gene",
            Self::Symbol => "symbol",
            Self::FormerSymbol => "former_symbol",
            Self::AliasSymbol => "alias_symbol",
            Self::Species => "species",
            Self::Orthologue => "orthologue",
            Self::Reaction => "reaction",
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
