//! Routes of compounds that no store has find the pathways that do the same chemistry.

use std::path::Path;

use pathdb::{
    Database, Entity, ErrorKind, Hit, LoadOptions, MatrixOptions, Measure, Participant, Pathway,
    ReactionOptions, SearchOptions, Shared, Step, Target,
};
use proptest::prelude::*;

use crate::common::{seeded, stdout, store_of};

const COMPOUNDS: [(&str, &str); 12] = [
    ("butanol", "CCCCO"),
    ("butanal", "CCCC=O"),
    ("butanoate", "CCCC(=O)[O-]"),
    ("pentanal", "CCCCC=O"),
    ("pentanoate", "CCCCC(=O)[O-]"),
    ("methyl butanoate", "CCCC(=O)OC"),
    ("p-cresol", "Cc1ccc(O)cc1"),
    ("4-methylcatechol", "Cc1ccc(O)c(O)c1"),
    ("L-alanine", "N[C@@H](C)C(=O)O"),
    ("D-alanine", "N[C@H](C)C(=O)O"),
    ("methanol", "CO"),
    ("formaldehyde", "C=O"),
];

fn pathways() -> Vec<Pathway> {
    let side = |name: &str| {
        let mut entity = Entity::compound(name);
        entity.smiles = COMPOUNDS.iter().find(|known| known.0 == name).map(|known| known.1.into());
        vec![Participant::new(entity)]
    };
    let pathway = |id: &str, steps: &[[&str; 3]]| {
        let mut pathway = Pathway::new("s", id);
        for [from, enzyme, to] in steps {
            let mut step = Step::new(format!("{from} to {to}"), &[], &[]);
            (step.left, step.right) = (side(from), side(to));
            pathway = pathway.with_step(step.with_ec(enzyme.parse().unwrap()));
        }
        pathway
    };
    let oxidation = ["butanol", "1.1.1.1", "butanal"];
    vec![
        pathway("apart", &[oxidation, ["pentanal", "1.2.1.3", "pentanoate"]]),
        pathway("connected", &[oxidation, ["butanal", "1.2.1.3", "butanoate"]]),
        pathway("cresol", &[["p-cresol", "1.14.13.7", "4-methylcatechol"]]),
        pathway("ester", &[["methyl butanoate", "3.1.1.1", "butanoate"]]),
        pathway("methanol", &[["methanol", "1.1.2.7", "formaldehyde"]]),
        pathway("racemase", &[["L-alanine", "5.1.1.1", "D-alanine"]]),
        pathway("with-precursor", &[["antol", "2.7.1.1", "butanol"], oxidation]),
    ]
}

fn hits(db: &Database, chain: &str) -> Vec<Hit> {
    db.search(Target::typed(chain), &SearchOptions::new()).unwrap().hits
}

fn enzymes(hit: &Hit) -> Vec<String> {
    hit.matches.iter().flat_map(|step| &step.enzymes).map(ToString::to_string).collect()
}

#[test]
fn a_new_route_finds_the_same_changes_in_the_same_order() {
    let db = store_of(pathways());
    let search = db
        .search(Target::typed("CCCCCCO > CCCCCC=O > CCCCCC(=O)O"), &SearchOptions::new())
        .unwrap();
    assert_eq!((search.plan.measure, search.plan.exact), (Measure::Chemistry, true));
    assert_eq!(search.warnings, []);
    let [first, second, ..] = &search.hits[..] else { panic!("{search:?}") };
    assert_eq!([&first.id, &second.id], ["connected", "apart"]);
    assert_eq!(enzymes(first), ["1.1.1.1", "1.2.1.3"]);
    let step = &first.matches[0];
    assert_eq!((&*step.query, step.shared), ("CCCCCCO > CCCCCC=O", Shared::Chemistry));
    assert_eq!(step.conversion.as_deref(), Some("butanol > butanal"));
    assert!(step.likeness.unwrap() > 0.9 && !step.reversed);
}

#[test]
fn hydroxylations_inversions_and_reversed_steps_are_found() {
    let db = store_of(pathways());
    assert_eq!(hits(&db, "Oc1ccc(Cl)cc1 > Oc1ccc(Cl)cc1O")[0].id, "cresol");
    assert_eq!(hits(&db, "N[C@@H](CCF)C(=O)O > N[C@H](CCF)C(=O)O")[0].id, "racemase");
    let reduction = &hits(&db, "CCCCCC=O > CCCCCCO")[0];
    assert!(reduction.matches[0].reversed && reduction.score <= 0.9);
}

#[test]
fn known_steps_match_exactly_beside_a_new_one() {
    let db = store_of(pathways());
    let best = &hits(&db, "antol > butanol; CCCCCCO > CCCCCC=O")[0];
    assert_eq!(best.id, "with-precursor");
    assert_eq!(
        [best.matches[0].shared, best.matches[1].shared],
        [Shared::Conversion, Shared::Chemistry]
    );
    for known in ["butanol > butanal", "OCCCC > O=CCCC", "CO > C=O", "CO>>C=O"] {
        let search = db.search(Target::typed(known), &SearchOptions::new()).unwrap();
        assert_eq!(search.plan.measure, Measure::Weighted, "{known}");
        assert_eq!(search.hits[0].matches[0].shared, Shared::Conversion, "{known}");
    }
}

#[test]
fn a_known_step_does_not_hide_a_pathway_that_does_the_whole_route() {
    let mut stored = pathways();
    stored.retain(|pathway| pathway.id == "connected");
    stored.push(Pathway::new("s", "half").with_step({
        let mut step = Step::new("known", &[], &[]);
        [step.left, step.right] =
            [("hexanol", "CCCCCCO"), ("hexanal", "CCCCCC=O")].map(|(name, smiles)| {
                let mut entity = Entity::compound(name);
                entity.smiles = Some(smiles.into());
                vec![Participant::new(entity)]
            });
        step
    }));
    let found = hits(&store_of(stored), "CCCCCCO > CCCCCC=O > CCCCCC(=O)O");
    assert_eq!([&found[0].id, &found[1].id], ["connected", "half"]);
    assert_eq!(found[1].matches[0].shared, Shared::Term);
}

#[test]
fn what_cannot_be_compared_says_why() {
    let db = store_of(pathways());
    let error = db.search(Target::typed("CCCCO > CCCC(=O"), &SearchOptions::new()).unwrap_err();
    assert!(error.to_string().contains("character 5: this branch is never closed"), "{error}");
    let search = db
        .search(Target::typed("antol > butanol"), &SearchOptions::new().by(Measure::Chemistry))
        .unwrap();
    assert!(search.hits.is_empty() && search.warnings[0].message.contains("structures"));
    for text in ["antol > butanol", "CCCCCCO > CCCCCC=O > CCCCCC(=O)O"] {
        assert_eq!(
            db.similar_reactions(text, &ReactionOptions::new()).unwrap_err().kind(),
            ErrorKind::Input
        );
    }
    let both = [Target::from("s:apart"), Target::from("s:ester")];
    let error = db.matrix(both, &MatrixOptions::new().by(Measure::Chemistry)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidOption);
}

#[test]
fn find_ranks_reactions_with_their_enzymes() {
    let folder = tempfile::tempdir().unwrap();
    Database::open(folder.path().join("pathways.db")).unwrap().insert(pathways()).unwrap();
    let lines = stdout(folder.path(), &["find", "CCCCCCO>>CCCCCC=O", "--top", "1", "--json"]);
    let best: serde_json::Value = serde_json::from_str(&lines).unwrap();
    assert_eq!((&best["enzymes"][0], &best["pathway_count"]), (&"1.1.1.1".into(), &3.into()));
    let table = stdout(folder.path(), &["find", "--like", "CCCCCCC(=O)OC > CCCCCCC(=O)O"]);
    assert!(table.lines().nth(1).unwrap().contains("3.1.1.1"), "{table}");
}

/// Ways to write each group on a benzene ring.
const GROUPS: [[&str; 2]; 7] = [
    ["[H]", "[H]"],
    ["O", "[O-]"],
    ["CO", "[CH2]O[H]"],
    ["C(=O)O", "C([O-])=O"],
    ["N", "[NH3+]"],
    ["N(=O)=O", "[N+]([O-])=O"],
    ["[C@@H](C)N", "[C@H]([NH3+])C"],
];

/// Starts anywhere on the ring, goes either way round, and is aromatic or in either Kekulé form.
fn spell(ring: [usize; 6], (start, is_mirrored, form, ions): (usize, bool, usize, u8)) -> String {
    let mut text = String::new();
    for at in 0..6 {
        let group = GROUPS[ring[(start + if is_mirrored { 6 - at } else { at }) % 6]]
            [usize::from(ions >> at & 1)];
        let bond = if at > 0 && form == 1 + at % 2 { "=" } else { "" };
        let closure = ["1", "", "", "", "", if form == 1 { "=1" } else { "1" }][at];
        text += &format!("{bond}{}{closure}({group})", if form == 0 { "c" } else { "C" });
    }
    text
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn every_spelling_gives_the_same_answer(
        mut ring in prop::array::uniform6(0..GROUPS.len()),
        ways in prop::array::uniform4((0..6usize, any::<bool>(), 0..3usize, any::<u8>())),
    ) {
        thread_local!(static DB: Database = store_of(pathways()));
        ring[..3].copy_from_slice(&[0, 1, 0]);
        let mut hydroxylated = ring;
        hydroxylated[0] = 1;
        let answers = [0, 2].map(|at| {
            let chain = format!("{} > {}", spell(ring, ways[at]), spell(hydroxylated, ways[at + 1]));
            let mut hits = DB.with(|db| hits(db, &chain));
            hits.iter_mut().flat_map(|hit| &mut hit.matches).for_each(|step| step.query.clear());
            hits
        });
        prop_assert_eq!(&answers[0][0].id, "cresol");
        prop_assert_eq!(&answers[0], &answers[1]);
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn new_conversions_find_steps_of_their_kind() {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    let db = Database::in_memory().unwrap();
    db.load([data.join("metacyc/rebuilt-flat-files.tar.zst")], &LoadOptions::new()).unwrap();
    let kinds = |hit: &Hit| {
        enzymes(hit).iter().map(|ec| ec.rsplit_once('.').unwrap().0.to_owned()).collect::<Vec<_>>()
    };
    let oxidation = kinds(&hits(&db, "CCCCCCO > CCCCCC=O > CCCCCC(=O)O")[0]);
    assert!(
        oxidation[0].starts_with("1.1.") && oxidation.last().unwrap().starts_with("1.2."),
        "{oxidation:?}"
    );
    let hydroxylation = "Oc1ccc(Cl)cc1 > Oc1ccc(Cl)cc1O";
    let nearest =
        &db.similar_reactions(hydroxylation, &ReactionOptions::new()).unwrap().reactions[0];
    assert!(nearest.enzymes[0].to_string().starts_with("1.14."), "{nearest:?}");
    assert_eq!(hits(&db, hydroxylation)[0].matches[0].hit, nearest.id);

    // The right ones and all, among single steps and among the steps of chains.
    let mut counts = [[0.0; 2]; 2];
    for row in
        std::fs::read_to_string(data.join("expected/new-chemistry.tsv")).unwrap().lines().skip(1)
    {
        let (chain, kinds) = row.split_once('\t').unwrap();
        let (molecules, best) = (Vec::from_iter(chain.split(" > ")), hits(&db, chain));
        for (pair, kind) in molecules.windows(2).zip(kinds.split(' ')) {
            let step = best
                .first()
                .and_then(|hit| hit.matches.iter().find(|step| step.query == pair.join(" > ")));
            let is_right = step
                .iter()
                .flat_map(|step| &step.enzymes)
                .any(|ec| ec.to_string().starts_with(&format!("{kind}.")));
            let count = &mut counts[usize::from(molecules.len() > 2)];
            *count = [count[0] + f64::from(is_right), count[1] + 1.0];
        }
    }
    let [singles, chains] = counts.map(|[right, all]| right / all);
    println!(
        "the right sub-subclass for {singles:.3} of single steps and {chains:.3} of the steps of chains"
    );
    assert!(singles >= 0.52 && chains >= 0.68, "{singles} {chains}");
}
