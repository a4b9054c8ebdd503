//! What the loaded lookup tables add to entities, steps and pathways.

use std::sync::Arc;

use super::kinds::is_joinable;
use crate::error::Result;
use crate::model::{EcNumber, Entity, Relation, Step, Xref};

/// The loaded lookup tables.
pub(crate) trait Tables {
    /// Whether any row states `relation`.
    fn has(&self, relation: Relation) -> bool;

    /// Every row about `key`, sorted.
    fn rows(&self, key: &str) -> Result<Vec<(Relation, String)>>;

    fn values(&self, relation: Relation, key: &dyn std::fmt::Display) -> Result<Vec<String>> {
        if !self.has(relation) {
            return Ok(Vec::new());
        }
        let rows = self.rows(&key.to_string())?.into_iter();
        Ok(rows.filter(|row| row.0 == relation).map(|row| row.1).collect())
    }
}

/// The rows that [`enrich`] reads.
pub(crate) const ENRICHING: [Relation; 5] = [
    Relation::Name,
    Relation::Synonym,
    Relation::Equivalent,
    Relation::Structure,
    Relation::Formula,
];

/// The entity with the names, the structure and the equivalent ids that the tables know for it.
pub(crate) fn enrich(entity: &Arc<Entity>, tables: &dyn Tables) -> Result<Arc<Entity>> {
    /// No real compound has more; a table that links everything to everything ends here.
    const MOST_XREFS: usize = 200;
    if entity.xrefs.is_empty() || !ENRICHING.into_iter().any(|relation| tables.has(relation)) {
        return Ok(Arc::clone(entity));
    }
    let mut rich = Entity::clone(entity);
    let mut is_unnamed = entity.name == entity.id
        && (Xref::recognise(&entity.id).is_some()
            || entity.xrefs.iter().any(|xref| matches!(&xref.db[..], "bigg" | "seed")));
    let mut next = 0;
    while let Some(xref) = rich.xrefs.get(next).filter(|_| next < MOST_XREFS) {
        next += 1;
        // All that is known of a structure comes from one record, so that it cannot disagree.
        let has_structure = rich.smiles.is_some();
        for (relation, value) in tables.rows(&xref.to_string())? {
            match relation {
                Relation::Name if is_unnamed => (rich.name, is_unnamed) = (value, false),
                Relation::Name | Relation::Synonym if !rich.synonyms.contains(&value) => {
                    rich.synonyms.push(value);
                }
                Relation::Equivalent if is_joinable(entity) => {
                    let xref = value.split_once(':').map(|(db, id)| Xref::new(db, id));
                    let new = xref.filter(|xref| !rich.xrefs.contains(xref));
                    rich.xrefs.extend(new);
                }
                Relation::Structure if !has_structure => add_structure(&mut rich, value),
                Relation::Formula if !has_structure => drop(rich.formula.get_or_insert(value)),
                _ => {}
            }
        }
    }
    Ok(Arc::new(rich))
}

fn add_structure(entity: &mut Entity, structure: String) {
    let field = match structure.as_bytes() {
        [b'I', b'n', b'C', b'h', b'I', b'=', ..] => &mut entity.inchi,
        key if key.len() == 27 && key[14] == b'-' && key[25] == b'-' => &mut entity.inchi_key,
        _ => &mut entity.smiles,
    };
    field.get_or_insert(structure);
}

/// The catalysts of a step that the tables may know EC numbers for, if it has none of its own.
pub(crate) fn enzyme_genes(step: &Step) -> Vec<Xref> {
    if !step.ec.is_empty() {
        return Vec::new();
    }
    let genes = step.catalysts.iter().flat_map(|c| c.entity.parts.iter().chain([&c.entity]));
    let ids = genes.flat_map(|gene| &gene.xrefs);
    ids.filter(|xref| matches!(xref.db.as_str(), "kegg.gene" | "kegg.orthology")).cloned().collect()
}

/// The EC numbers of a step: its own, or else those of its reaction and its genes.
pub(crate) fn enzymes(step: &Step, tables: &dyn Tables) -> Result<Vec<EcNumber>> {
    enzymes_with(step, &enzyme_genes(step), tables)
}

/// The same for a step without its catalysts, given its [`enzyme_genes`].
pub(crate) fn enzymes_with(
    step: &Step,
    genes: &[Xref],
    tables: &dyn Tables,
) -> Result<Vec<EcNumber>> {
    if !step.ec.is_empty() {
        return current_enzymes(step.ec.clone(), tables);
    }
    let linked = |xrefs: &mut dyn Iterator<Item = &Xref>| -> Result<Vec<EcNumber>> {
        let mut numbers = Vec::new();
        for xref in xrefs {
            numbers.extend(
                tables.values(Relation::Enzyme, xref)?.iter().filter_map(|ec| EcNumber::parse(ec)),
            );
        }
        current_enzymes(numbers, tables)
    };
    let of_reaction = linked(&mut step.xrefs.iter())?;
    let of_genes = linked(&mut genes.iter())?;
    // A reaction lists the enzymes of all organisms, and a gene all that its protein does.
    let of_both: Vec<_> = of_reaction.iter().copied().filter(|ec| of_genes.contains(ec)).collect();
    Ok([of_both, of_reaction, of_genes]
        .into_iter()
        .find(|numbers| !numbers.is_empty())
        .unwrap_or_default())
}

/// Replaces transferred EC numbers by their successors, and sorts.
pub(crate) fn current_enzymes(
    mut numbers: Vec<EcNumber>,
    tables: &dyn Tables,
) -> Result<Vec<EcNumber>> {
    /// Ends a cycle of transfers.
    const MOST_TRANSFERS: usize = 8;
    for _ in 0..if tables.has(Relation::Transferred) { MOST_TRANSFERS } else { 0 } {
        let mut moved = Vec::new();
        for number in &numbers {
            let successors = tables.values(Relation::Transferred, number)?;
            moved.extend(successors.iter().filter_map(|ec| EcNumber::parse(ec)));
            moved.extend(successors.is_empty().then_some(number));
        }
        moved.sort_unstable();
        moved.dedup();
        if moved == numbers {
            break;
        }
        numbers = moved;
    }
    numbers.sort_unstable();
    numbers.dedup();
    Ok(numbers)
}

/// A pathway's own categories, then those of its map number.
pub(crate) fn categories(
    own: &[String],
    xrefs: &[Xref],
    tables: &dyn Tables,
) -> Result<Vec<String>> {
    let mut all = own.to_vec();
    for xref in xrefs {
        all.extend(
            tables.values(Relation::Category, xref)?.into_iter().filter(|c| !own.contains(c)),
        );
    }
    Ok(all)
}
