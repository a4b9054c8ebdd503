//! Which entities are joined as compounds, and which as genes?

use crate::model::{Entity, EntityKind};

/// The databases whose ids each mean one gene or one of its proteins, in the order in which they
/// name an identity.
pub(super) const REGISTRIES: [&str; 5] = ["uniprot", "ncbigene", "ensembl", "hgnc", "kegg.gene"];

/// Whether an entity is joined with others as a compound.
pub(crate) fn is_joinable(entity: &Entity) -> bool {
    match entity.kind {
        EntityKind::Protein | EntityKind::NucleicAcid | EntityKind::Complex => false,
        EntityKind::Compound => true,
        _ => entity.parts.is_empty() && !is_gene(entity),
    }
}

/// Whether an entity is one gene, or one form of its RNA or protein.
pub(crate) fn is_gene(entity: &Entity) -> bool {
    let cites = |db: &str| REGISTRIES.contains(&db) || db == "kegg.orthology";
    entity.parts.is_empty()
        && match entity.kind {
            EntityKind::Protein | EntityKind::NucleicAcid => true,
            EntityKind::Compound | EntityKind::Complex => false,
            _ => entity.xrefs.iter().any(|xref| cites(&xref.db)),
        }
}

/// Whether it is a gene that other sources may name too. One that only a BioCyc frame or a KEGG
/// orthologue names keeps that id as its identity.
pub(crate) fn is_joinable_gene(entity: &Entity) -> bool {
    let cites = |dbs: &[&str]| entity.xrefs.iter().any(|xref| dbs.contains(&xref.db.as_str()));
    is_gene(entity) && (cites(&REGISTRIES) || !cites(&["biocyc", "kegg.orthology"]))
}
