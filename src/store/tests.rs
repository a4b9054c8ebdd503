//! What only the inside of the store can show: its bytes, its stamps, and checks that can fail.

use std::collections::BTreeMap;
use std::time::Duration;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::codec::{Key, Space, decode, encode};
use super::fingerprint::fingerprint;
use super::records::{
    Actors, Body, BodyId, CastId, CastRecord, EntityId, EntityRecord, LabelId, Row, StepId,
    StepRecord,
};
use super::view::View;
use super::{Changes, Holder, Store, Writing, fuzz_records};
use crate::error::{ErrorKind, Result};
use crate::model::{Entity, EntityKind, Participant, Pathway, Step, Xref};
use crate::monitor::Monitor;

fn tamper(store: &Store, change: impl FnOnce(&mut View)) {
    let lock = store.engine.lock(Duration::ZERO, Holder::Call).unwrap();
    let mut view = lock.view().unwrap();
    change(&mut view);
    lock.commit(view).unwrap();
}

fn write(store: &Store, rebuild: bool, changes: Changes) {
    let monitor = &Monitor::new();
    let how = Writing { wait: Duration::ZERO, holder: Holder::Call, rebuild, monitor };
    store.write(&how, |writer| writer.apply(changes, monitor)).unwrap();
}

/// It has an entry in every space of the derived data but the similarity tables'.
fn loaded() -> Store {
    let protein = |name: &str, accession: &str| {
        let xrefs = vec![Xref::new("uniprot", accession)];
        Participant::new(Entity { xrefs, ..Entity::new(EntityKind::Protein, name, name) })
    };
    let pathway = |id: &str, to: &str| {
        let mut step = Step::new("r", &["glucose"], &[to]).with_ec("1.1.1.1".parse().unwrap());
        for (side, smiles) in [(&mut step.left, "OCC(O)C=O"), (&mut step.right, "CC(=O)C(=O)O")] {
            std::sync::Arc::make_mut(&mut side[0].entity).smiles = Some(smiles.into());
        }
        step.catalysts.push(protein("ADH1", "P00330"));
        let (left, right) = (vec![protein("SNF1", "P06782")], vec![protein("MIG1", "P27705")]);
        let signal = Step { id: "s".into(), left, right, ..Step::default() };
        Pathway {
            organism: Some("yeast".into()),
            ..Pathway::new("s", id).with_step(step).with_step(signal)
        }
    };
    let store = Store::in_memory().unwrap();
    let pathways = vec![pathway("a", "pyruvate"), pathway("b", "lactate")];
    write(&store, false, Changes { pathways, ..Changes::default() });
    store
}

fn verify(store: &Store) -> Result<()> {
    store.verify(&store.snapshot()?, &Monitor::new())
}

#[test]
fn records_keep_their_bytes() {
    let row = Row {
        label: LabelId(1),
        body: BodyId(300),
        cast: Some(CastId(2)),
        organism: Some("eco".into()),
    };
    assert_eq!(encode(&row), b"\x01\xfb\x2c\x01\x01\x02\x01\x03eco");
    let entity = EntityRecord::new(&Entity::compound("C00022"), "kegg", "", vec![]);
    assert_eq!(
        encode(&entity),
        b"\x04kegg\x06C00022\x00\x06C00022\x00\x01\x04kegg\x06C00022\0\0\0\0\0\0\0"
    );
    let mut step = Step::new("r", &["a"], &["b"]).with_ec("1.1.1.1".parse().unwrap());
    let record =
        StepRecord::new(&step, [EntityId(7), EntityId(8)].into_iter(), vec![StepId(3)], &[]);
    assert_eq!(
        encode(&record),
        b"\x01r\0\x01\x07\0\0\x01\x08\0\0\0\0\0\0\x01\x071.1.1.1\0\0\0\x01\x03\0"
    );
    let body = Body { steps: vec![StepId(4)], members: vec![StepId(5)], rule: Some("K".into()) };
    assert_eq!(encode(&body), b"\x01\x04\x01\x05\x01\x01K");
    step.catalysts = step.left.clone();
    let cast = CastRecord {
        body: BodyId(6),
        parts: vec![(2, Actors::new(&step, [EntityId(9)].into_iter()))],
    };
    assert_eq!(encode(&cast), b"\x06\x01\x02\x01\x09\0\0\0");
}

#[test]
fn an_absurd_length_is_refused_before_it_is_allocated() {
    let error = decode::<Vec<String>>(b"\xfd\xff\xff\xff\xff\xff\xff\x00\x00").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Damaged);
}

#[test]
fn verify_misses_no_derived_entry_and_reindex_restores_it() {
    let all = loaded()
        .snapshot()
        .unwrap()
        .view
        .collect(&Key::default(), |key, _| Ok(Key(key.0.into())))
        .unwrap();
    let derived: Vec<Key> = all.into_iter().filter(|key| key.0[0] >= Space::Totals as u8).collect();
    assert!(derived.len() > 30);
    for key in derived {
        let store = loaded();
        tamper(&store, |view| view.delete(key.clone()));
        let verdict = verify(&store);
        assert_eq!(
            verdict.expect_err(&format!("{key:?} went unnoticed")).kind(),
            ErrorKind::Damaged
        );
        write(&store, true, Changes::default());
        verify(&store).unwrap();
    }
}

#[test]
fn an_index_made_by_other_rules_is_rebuilt_and_never_read() {
    let store = loaded();
    let sound = fingerprint(&store.snapshot().unwrap()).unwrap();
    tamper(&store, |view| {
        view.head.rules += 1;
        view.delete_all(&Space::Posting.key()).unwrap();
    });
    assert_eq!(fingerprint(&store.snapshot().unwrap()).unwrap(), sound);
    write(&store, false, Changes::default());
    assert_eq!(store.engine.read().unwrap().unwrap().head.rules, crate::canon::RULES_VERSION);
    assert_eq!(fingerprint(&store.snapshot().unwrap()).unwrap(), sound);
}

#[test]
fn a_newer_format_is_refused_by_name() {
    let store = loaded();
    tamper(&store, |view| view.head.format += 1);
    let error = store.snapshot().err().unwrap();
    assert_eq!(error.kind(), ErrorKind::NewerFormat);
    assert!(error.to_string().contains("format 3"), "{error}");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn keys_sort_as_their_bytes(mut keys in prop::collection::vec(prop::collection::vec(0x7f..0x81u8, 0..40), 0..200)) {
        let mut ours: Vec<Key> = keys.iter().map(|key| Key(key[..].into())).collect();
        ours.sort();
        keys.sort();
        prop_assert!(ours.iter().map(|key| &key.0[..]).eq(keys.iter().map(|key| &key[..])));
    }

    #[test]
    fn blocks_behave_as_a_sorted_map(
        commits in prop::collection::vec(prop::collection::vec((prop::collection::vec(0x7e..0x82u8, 1..5), prop::option::of(0..3000usize)), 0..60), 1..5),
        prefix in prop::collection::vec(0x7e..0x82u8, 0..3),
    ) {
        let (store, mut model) = (Store::in_memory().unwrap(), BTreeMap::new());
        let agrees = |view: &View, model: &BTreeMap<Vec<u8>, Vec<u8>>| {
            let found = view.collect(&Key(prefix[..].into()), |rest, value| Ok(([&prefix, rest.0].concat(), value.to_vec())));
            assert_eq!(found.unwrap(), model.clone().into_iter().filter(|(key, _)| key.starts_with(&prefix)).collect::<Vec<_>>());
            for (key, _) in commits.iter().flatten() {
                assert_eq!(view.bytes(&Key(key[..].into())).unwrap().as_ref(), model.get(key));
            }
        };
        for commit in &commits {
            tamper(&store, |view| {
                // Changes come singly, and in batches of any size.
                for batch in commit.split_inclusive(|(key, _)| key.len() == 2) {
                    let mut changes = Vec::new();
                    for (key, length) in batch {
                        let value = length.map(|length| vec![length as u8; length * length / 1500]);
                        match &value {
                            Some(value) => model.insert(key.clone(), value.clone()),
                            None => model.remove(key),
                        };
                        changes.push((Key(key[..].into()), value));
                    }
                    match batch.len() % 3 {
                        0 => changes.into_iter().for_each(|(key, value)| view.set(key, value)),
                        _ => view.set_many(changes),
                    }
                }
                agrees(view, &model);
            });
            agrees(&store.engine.read().unwrap().unwrap(), &model);
        }
    }

    #[test]
    fn any_bytes_decode_or_are_called_damaged(bytes in prop::collection::vec(prop_oneof![0..4u8, any::<u8>()], 0..64)) {
        prop_assert!(fuzz_records(&bytes).iter().all(|error| error.kind() == ErrorKind::Damaged));
    }
}
