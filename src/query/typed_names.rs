//! The compounds and genes that a typed query names, as nodes.

use std::sync::Arc;

use super::compound_names::{self, unknown_compound};
use super::{GENE_TABLE_ADVICE, gene_names};
use crate::canon::{Identity, Node, Profile, Tables};
use crate::chemistry::{Molecule, SMILES_MARK, is_structure, isomer_key};
use crate::error::{Result, Warning};
use crate::model::{Entity, EntityKind, Relation};
use crate::store::Snapshot;

/// What each name of a list may mean. Where a name could be either, as MET could, it is of the kind
/// that more of the others are.
pub(super) struct Named {
    pub compounds: Vec<Vec<compound_names::Meaning>>,
    pub genes: Vec<Vec<gene_names::Meaning>>,
    pub is_of_genes: bool,
}

impl Named {
    pub fn new(store: &Snapshot, names: &[&str]) -> Result<Self> {
        let mut genes = gene_names::meanings_of_each(store, names)?;
        // In a long list of genes, those few that are compounds too need not be looked up as such.
        let is_plain = names.len() > 16
            && genes.iter().filter(|own| !own.is_empty()).count() * 2 > names.len();
        let mut compounds = Vec::with_capacity(names.len());
        for (name, genes) in names.iter().zip(&genes) {
            let is_settled = is_plain && !genes.is_empty();
            compounds.push(if is_settled {
                Vec::new()
            } else {
                compound_names::meanings(store, name)?
            });
        }
        let (mut lead, mut in_capitals) = (0, true);
        for ((name, genes), compounds) in names.iter().zip(&genes).zip(&compounds) {
            let has_ids = genes.iter().any(|meaning| !meaning.gene.key.starts_with("protein/"));
            lead += i64::from(has_ids || (compounds.is_empty() && !genes.is_empty()));
            lead -= i64::from(!compounds.is_empty());
            in_capitals &= has_ids && !name.contains(char::is_lowercase);
        }
        let is_of_genes = lead > 0 || (lead == 0 && in_capitals);
        for (genes, compounds) in genes.iter_mut().zip(&mut compounds) {
            match (is_of_genes, genes.is_empty() || compounds.is_empty()) {
                (_, true) => {}
                (true, false) => compounds.clear(),
                (false, false) => genes.clear(),
            }
        }
        Ok(Self { compounds, genes, is_of_genes })
    }

    /// Takes all for genes, or all for compounds.
    pub fn of_kind(store: &Snapshot, names: &[&str], is_of_genes: bool) -> Result<Self> {
        let (mut compounds, mut genes) = names.iter().map(|_| (Vec::new(), Vec::new())).unzip();
        if is_of_genes {
            genes = gene_names::meanings_of_each(store, names)?;
        } else {
            let meanings = names.iter().map(|name| compound_names::meanings(store, name));
            compounds = meanings.collect::<Result<_>>()?;
        }
        Ok(Self { compounds, genes, is_of_genes })
    }

    pub fn is_known(&self, at: usize) -> bool {
        !self.compounds[at].is_empty() || !self.genes[at].is_empty()
    }
}

/// The names, with those that could be either marked as SMILES if all the others are structures too:
/// `CO` is methanol in `CO > C=O`, and carbon monoxide in `CO > CO2`.
pub(super) fn with_structures_marked(names: &[&str], is_reaction_smiles: bool) -> Vec<String> {
    let are_structures = (is_reaction_smiles || names.iter().any(|name| is_structure(name)))
        && names.iter().all(|name| is_structure(name) || Molecule::parse(name).is_ok());
    let mark = |name: &str| if are_structures && !is_structure(name) { SMILES_MARK } else { "" };
    names.iter().map(|name| [mark(name), name].concat()).collect()
}

/// A node for each name, and how many of them the store knows.
pub(super) fn nodes(
    store: &Snapshot,
    names: &[&str],
    warnings: &mut Vec<Warning>,
) -> Result<(Vec<Arc<Node>>, usize)> {
    const MOST_MEANINGS: usize = 8;
    let Named { compounds, genes, is_of_genes } = Named::new(store, names)?;
    let (mut nodes, mut unknown) = (Vec::new(), Vec::new());
    for ((&name, compounds), genes) in names.iter().zip(compounds).zip(genes) {
        warnings.extend(compound_names::doubt(name, &compounds));
        let mut meanings = Vec::new();
        for found in compounds.into_iter().take(MOST_MEANINGS) {
            // The typed structure may state configurations that the stored one leaves open.
            let smiles = is_structure(name)
                .then(|| name.to_owned())
                .filter(|text| Molecule::parse(text).is_ok());
            let entity = Entity { name: found.name, smiles, ..Entity::compound(name) };
            meanings.push(Arc::new(Node::new(entity.into(), Some(found.identity), &[])));
        }
        if let [_, _, ..] = meanings[..] {
            let names = Vec::from_iter(meanings.iter().map(|meaning| &meaning.entity.name[..]));
            warnings.push(Warning::new(format!("\"{name}\" is taken as {}", names.join(" or "))));
        }
        for gene in genes.into_iter().map(|meaning| meaning.gene) {
            let entity =
                Entity::new(EntityKind::Protein, name, gene.symbol.as_deref().unwrap_or(name));
            let identity = Identity { key: gene.key, smiles: None, symbol: gene.symbol };
            meanings.push(Arc::new(Node::new(entity.into(), Some(identity), &[])));
        }
        nodes.push(match &meanings[..] {
            [] => {
                unknown.push(name);
                Arc::new(new_compound(store, name)?)
            }
            [only] => Arc::clone(only),
            several => {
                let parts = several.iter().map(|meaning| Arc::clone(&meaning.entity)).collect();
                let set = Entity { parts, ..Entity::new(EntityKind::Set, name, name) };
                Arc::new(Node::new(set.into(), None, several))
            }
        });
    }
    if is_of_genes {
        warnings.extend(unknown_genes(store, &unknown));
    } else {
        // A structure is whole without the store, and cannot be a misspelt name.
        for name in unknown.iter().filter(|name| !is_structure(name)) {
            warnings.push(unknown_compound(store, name)?);
        }
    }
    Ok((nodes, names.len() - unknown.len()))
}

fn new_compound(store: &Snapshot, name: &str) -> Result<Node> {
    let (entity, mut smiles) = (Entity::compound(name), None);
    if is_structure(name) {
        Molecule::parse(name)?;
        smiles = Some(name.to_owned());
    }
    // Names lose their case and punctuation, which is all that tells C=CCO from CCC=O.
    let own_key = smiles.as_deref().and_then(isomer_key).map(|key| format!("structure {key:016x}"));
    let profile =
        Profile::new(&own_key.as_deref().map_or_else(|| entity.clone(), Entity::compound), "");
    let identity = store.identify_compounds(&[&profile])?.swap_remove(0);
    Ok(Node::new(Arc::new(entity), Some(Identity { smiles, ..identity }), &[]))
}

/// Names what a list of genes holds that no gene is called, and the dates among that.
pub(super) fn unknown_genes(store: &Snapshot, names: &[&str]) -> Vec<Warning> {
    let (mut warnings, mut others) = (Vec::new(), Vec::new());
    for &name in names {
        let Some(symbols) = gene_names::symbols_behind_date(name) else {
            others.push(name);
            continue;
        };
        let of = if symbols.is_empty() { "a symbol".to_owned() } else { symbols.join(" or ") };
        warnings.push(Warning::new(format!(
            "\"{name}\" is a date, which a spreadsheet may have made of {of}; it is left out\n  \
             import the column as text, or use ids"
        )));
    }
    if !others.is_empty() {
        let advice = if store.has(Relation::Gene) {
            String::new()
        } else {
            format!("\n  {GENE_TABLE_ADVICE}")
        };
        warnings
            .push(Warning::new(format!("no stored gene is called {}{advice}", some_of(&others))));
    }
    warnings
}

fn some_of(names: &[&str]) -> String {
    const SHOWN: usize = 12;
    match names.len().saturating_sub(SHOWN) {
        0 => names.join(", "),
        more => format!("{} and {more} more", names[..SHOWN].join(", ")),
    }
}
