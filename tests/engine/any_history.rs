//! Any sequence of changes gives the store that one load of the same facts gives.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use pathdb::{
    Database, Entity, EntityKind, Input, LoadOptions, Monitor, Participant, Pathway, Step,
    StepKind, Xref,
};
use proptest::prelude::*;

use crate::common::{Dice, address, answers, pathways, seeded};

/// Each with its kind. They name, join, separate and draw the generated compounds and genes.
const ROWS: [[&str; 3]; 16] = [
    ["name", "kegg:C90001", "compound 1"],
    ["name", "kegg:C90002", "compound 5"],
    ["synonym", "kegg:C90003", "compound 4"],
    ["equivalent", "chebi:2", "chebi:4"],
    ["equivalent", "chebi:4", "kegg:C90001"],
    ["structure", "chebi:1", "CCCO"],
    ["structure", "chebi:3", "OCCC"],
    ["structure", "kegg:C90002", "CCC=O"],
    ["same", "compound 7", "compound 8"],
    ["same", "C90004", "compound 0"],
    ["different", "C90002", "compound 3"],
    ["transferred", "1.1.1.2", "1.1.1.1"],
    ["gene", "uniprot:P00001", "ncbigene:2"],
    ["gene", "symbol:GENE0", "ncbigene:1"],
    ["symbol", "ncbigene:1", "GENE0"],
    ["former_symbol", "symbol:GENE2", "ncbigene:1"],
];

#[derive(Clone, Debug)]
enum Change {
    Insert(Vec<usize>),
    Remove(usize),
    Rows(Vec<usize>),
    RemoveRows(usize),
    Commit,
}

fn change() -> impl Strategy<Value = Change> {
    prop_oneof![
        3 => prop::collection::vec(0..64usize, 1..5).prop_map(Change::Insert),
        2 => (0..64usize).prop_map(Change::Remove),
        3 => prop::collection::vec(0..ROWS.len(), 1..5).prop_map(Change::Rows),
        1 => (0..ROWS.len()).prop_map(Change::RemoveRows),
        2 => Just(Change::Commit),
    ]
}

fn gene(dice: &mut Dice) -> Arc<Entity> {
    let mut gene = Entity::new(EntityKind::Protein, "g", format!("GENE{}", dice.below(3)));
    match dice.below(4) {
        0 => gene.xrefs.push(Xref::new("uniprot", &format!("P0000{}", dice.below(3)))),
        1 => gene.xrefs.push(Xref::new("ncbigene", &(1 + dice.below(2)).to_string())),
        2 => gene.modifications.push("p".into()),
        _ => {
            let mut complex = Entity::new(EntityKind::Complex, "c", "a complex");
            complex.parts = vec![gene.into(), self::gene(dice)];
            return complex.into();
        }
    }
    gene.into()
}

/// Gives a pathway catalysts, members, sub-steps and an influence.
fn with_genes(mut pathway: Pathway, dice: &mut Dice) -> Pathway {
    let inner = pathway.steps.last().cloned();
    for step in pathway.steps.iter_mut().map(Arc::make_mut) {
        step.catalysts.extend((0..dice.below(2)).map(|_| Participant::new(gene(dice))));
        step.sub_steps.extend(inner.clone().filter(|_| dice.below(6) == 0));
    }
    pathway.members.extend((0..dice.below(3)).map(|_| gene(dice)));
    let mut influence = Step::default();
    (influence.id, influence.kind) = ("i".into(), StepKind::Inhibition);
    [influence.left, influence.right] = [0, 1].map(|_| vec![Participant::new(gene(dice))]);
    if dice.below(2) == 0 { pathway.with_step(influence) } else { pathway }
}

fn table<'a>(rows: impl IntoIterator<Item = &'a usize>) -> [Input; 1] {
    let rows = Vec::from_iter(rows.into_iter().map(|&row| ROWS[row]));
    let json = serde_json::json!({ "format": "pathdb-pathways", "version": 1, "lookups": rows });
    [Input::bytes("rows.json", json.to_string())]
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn any_changes_give_the_store_of_a_fresh_load(
        first in pathways(true),
        second in pathways(true),
        seed: u64,
        changes in prop::collection::vec(change(), 4..14),
    ) {
        // The second lot has the addresses of the first, so inserts replace too.
        let mut dice = Dice(seed);
        let pool = Vec::from_iter(first.into_iter().chain(second).map(|p| with_genes(p, &mut dice)));
        let (mut stored, mut rows) = (BTreeMap::new(), BTreeSet::new());
        let db = Database::in_memory().unwrap();
        let mut transaction = db.transaction().unwrap();
        for change in changes {
            match change {
                Change::Insert(picks) => {
                    let picked = Vec::from_iter(picks.iter().map(|pick| pool[pick % pool.len()].clone()));
                    stored.extend(picked.iter().map(|pathway| (address(pathway), pathway.clone())));
                    transaction.insert(picked).unwrap();
                }
                Change::Remove(pick) => {
                    let name = stored.keys().nth(pick % stored.len().max(1)).cloned();
                    name.iter().for_each(|name| drop(stored.remove(name)));
                    transaction.remove(name).unwrap();
                }
                Change::Rows(picks) => {
                    transaction.load(table(&picks), &LoadOptions::new()).unwrap();
                    rows.extend(picks);
                }
                Change::RemoveRows(pick) => {
                    transaction.remove_lookups(ROWS[pick][0]).unwrap();
                    rows.retain(|&row| ROWS[row][0] != ROWS[pick][0]);
                }
                Change::Commit => {
                    transaction.commit().unwrap();
                    transaction = db.transaction().unwrap();
                }
            }
        }
        transaction.commit().unwrap();
        db.verify(&Monitor::new()).unwrap();

        let fresh = Database::in_memory().unwrap();
        fresh.load(table(&rows), &LoadOptions::new()).unwrap();
        fresh.insert(stored.values().cloned()).unwrap();
        prop_assert_eq!(answers(&db).unwrap(), answers(&fresh).unwrap());
        for (name, pathway) in stored {
            prop_assert_eq!(db.pathway(&name).unwrap(), pathway);
        }
    }
}
