use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn change(substrate: &str, product: &str) -> Option<Change> {
    Change::between(&Environments::of(substrate).unwrap(), &Environments::of(product).unwrap())
}

fn likeness(a: [&str; 2], b: [&str; 2]) -> f64 {
    change(a[0], a[1]).unwrap().likeness(&change(b[0], b[1]).unwrap())
}

#[test]
fn spellings_of_a_molecule_share_a_key_that_no_other_has() {
    let molecules: &[&[&str]] = &[
        &[
            "Cc1ccccc1O",
            "CC1=CC=CC=C1[O-]",
            "CC1C=CC=CC=1O[H]",
            "InChI=1S/C7H8O/c1-6-4-2-3-5-7(6)8/h2-5,8H,1H3",
        ],
        &["Cc1cccc(O)c1"],
        &["OC(=O)C(C)=O", "CC(=O)C([O-])=O", "SMILES=CC(=O)C(O)=O"],
        &["CC(O)C([O-])=O"],
        &["Oc1ccc(O)cc1"],
        &["O=C1C=CC(=O)C=C1"],
        &["Oc1ccccn1", "O=c1cccc[nH]1", "O=C1NC=CC=C1"],
        &["C[N+](=O)[O-]", "CN(=O)=O"],
        &[
            "N[C@@H](C)C(=O)O",
            "C[C@H]([NH3+])C([O-])=O",
            "C[C@]([H])([N+])C(=O)O",
            "InChI=1S/C3H7NO2/c1-2(4)3(5)6/h2H,4H2,1H3,(H,5,6)/t2-/m0/s1",
        ],
        &["N[C@H](C)C(=O)O", "InChI=1S/C3H7NO2/c1-2(4)3(5)6/h2H,4H2,1H3,(H,5,6)/t2-/m1/s1"],
        &["NC(C)C(=O)O"],
        &[
            "OC(=O)/C=C/C(=O)O",
            "C(\\C(=O)[O-])=C/C(=O)O",
            "InChI=1S/C4H4O4/c5-3(6)1-2-4(7)8/h1-2H,(H,5,6)(H,7,8)/p-2/b2-1+",
        ],
        &["OC(=O)/C=C\\C(=O)O"],
        &["OCC(O)CO", "OC[C@H](O)CO"],
        &["C[C@H]1CC[C@@H](O)CC1", "C[C@@H]1CC[C@H](O)CC1"],
        &["C[C@H]1CC[C@H](O)CC1"],
        &["C1CCC2CCCCC2C1"],
        &["C1CCCC1C1CCCC1"],
        &["[Fe+2]", "[Fe++]"],
        &["[Fe+3]"],
        &["[C-]#[O+]", "InChI=1S/CO/c1-2"],
    ];
    let mut keys = Vec::new();
    for spellings in molecules {
        let key = isomer_key(spellings[0]).unwrap();
        for spelling in *spellings {
            assert_eq!(isomer_key(spelling), Some(key), "{spelling}");
            assert_eq!(change(spelling, "C"), change(spellings[0], "C"), "{spelling}");
        }
        assert!(!keys.contains(&key), "{}", spellings[0]);
        keys.push(key);
    }
    assert_eq!(skeleton_key("N[C@H](C)C(=O)O"), skeleton_key("NC(C)C(=O)[O-]"));
}

#[test]
fn there_are_nine_inositols() {
    let inositol = |turns: usize| {
        let [a, b, c, d, e, f] = [0, 1, 2, 3, 4, 5].map(|at| ["@", "@@"][turns >> at & 1]);
        isomer_key(&format!("O[C{a}H]1[C{b}H](O)[C{c}H](O)[C{d}H](O)[C{e}H](O)[C{f}H]1O")).unwrap()
    };
    assert_eq!((0..64).map(inositol).collect::<std::collections::BTreeSet<_>>().len(), 9);
}

#[test]
fn open_groups_have_chemistry_but_no_key() {
    for class in ["CC(=O)S[R1]", "CC(=O)S[a protein]", "CC(=O)S[a holo-[acp]]", "CC(=O)SR"] {
        assert_eq!(change(class, "CC(=O)S*"), None, "{class}");
        assert_eq!(skeleton_key(class), None);
    }
}

#[test]
fn errors_point_at_the_character() {
    let faults = [
        ("CC(=O", 3),
        ("CC)O", 3),
        ("C1CC", 2),
        ("CCXO", 3),
        ("C[Zz]", 3),
        ("CC=", 4),
        ("CC(C)(C)(C)C", 2),
        ("C[Né]", 4),
        ("InChI=1S/C2H6O/c1-2-9", 21),
    ];
    for (text, place) in faults {
        let error = Molecule::parse(text).unwrap_err();
        assert!(error.to_string().contains(&format!("character {place}:")), "{error}");
        assert_eq!(error.hint().unwrap(), format!("{text}\n{:>place$}", "^"));
    }
    assert!(Molecule::parse(&"C".repeat(2001)).unwrap_err().to_string().contains("2,000 atoms"));
}

#[test]
fn names_are_not_structures() {
    for name in [
        "CO",
        "NO",
        "Co",
        "ATP",
        "CO2",
        "C00022",
        "PPi",
        "S-S",
        "[acp]",
        "NAD(P)H",
        "CoA",
        "C16:0",
        "cob(I)alamin",
    ] {
        assert!(!is_structure(name), "{name}");
    }
    for structure in ["CCO", "C=O", "c1ccccc1", "CC(=O", "CCCC(O", "[Fe+2]", "InChI=1S/CH4/h1H4"] {
        assert!(is_structure(structure), "{structure}");
    }
}

#[test]
fn a_change_is_its_centre_and_has_a_direction() {
    let oxidation = ["CCCCCCO", "CCCCCC=O"];
    assert_eq!(likeness(oxidation, ["CCCCCCCCO", "CCCCCCCC=O"]), 1.0);
    let elsewhere = likeness(oxidation, ["OCc1ccccc1", "O=Cc1ccccc1"]);
    assert!(0.4 < elsewhere && elsewhere < 1.0, "{elsewhere}");
    assert!(likeness(oxidation, ["CCCCCCO", "CCCCCCOP(=O)(O)O"]) < elsewhere);
    assert_eq!(likeness(oxidation, ["CCCCCC=O", "CCCCCCO"]), 0.0);
    assert_eq!(change("CCO", "CC=O").unwrap().reversed(), change("CC=O", "CCO").unwrap());
    assert_eq!(change("CC(=O)O", "CC(=O)[O-]"), None);
}

#[test]
fn inversions_and_the_hydrogens_of_heteroatoms_are_changes() {
    let racemase = ["N[C@@H](C)C(=O)O", "N[C@H](C)C(=O)O"];
    assert!(likeness(racemase, ["N[C@H](CO)C(=O)O", "N[C@@H](CO)C(=O)O"]) > 0.7);
    assert_eq!(
        change(racemase[0], racemase[1]).unwrap().reversed(),
        change(racemase[1], racemase[0]).unwrap()
    );
    assert_eq!(change(racemase[0], "NC(C)C(=O)O"), None);
    assert!(change("C/C=C/C", "C/C=C\\C").is_some());
    assert!(change("O=C1C=CC(=O)C=C1", "Oc1ccc(O)cc1").is_some());
}

#[test]
fn fingerprints_ignore_notation_and_put_homologues_near() {
    let fingerprint = |text| Fingerprint::new(&Molecule::parse(text).unwrap());
    let tanimoto = |a, b| fingerprint(a).tanimoto(&fingerprint(b));
    assert_eq!(tanimoto("CC(=O)C(=O)O", "[O-]C(=O)C(C)=O"), 1.0);
    assert_eq!(tanimoto("Oc1ccccc1", "C1=CC=C(O[H])C=C1"), 1.0);
    assert_eq!(tanimoto("CC(=O)S[a protein]", "CC(=O)S*"), 1.0);
    let (hexanoate, octanoate, adenine) = ("CCCCCC(=O)O", "CCCCCCCC(=O)O", "Nc1ncnc2nc[nH]c12");
    assert!((0.6..1.0).contains(&tanimoto(hexanoate, octanoate)));
    assert!(tanimoto(hexanoate, adenine) < 0.15);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 5000, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn odd_text_is_read_soundly_or_refused(
        text in r"(C|C|N|O|c|n|\[C@H\]|\[H\]|[\[\]()=#@+H1129%*./\\:Ré -]){0,12}|InChI=1S/C4H6O(/[chbtmq]([1-5][-+(),H]){0,4}[1-5]?){0,3}"
    ) {
        if let Some(environments) = Environments::of(&text) {
            prop_assert_eq!(Change::between(&environments, &environments), None);
            let fingerprint = Fingerprint::new(&environments.molecule);
            prop_assert_eq!(fingerprint.tanimoto(&fingerprint), 1.0);
            prop_assert_eq!(isomer_key(&text).is_some(), skeleton_key(&text).is_some());
        }
    }
}
