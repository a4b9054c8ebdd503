//! Compounds join across sources on evidence, never against it, and main pairs skip the cofactors.

#[path = "../../benches/quality/false_joins.rs"]
mod false_joins;

use std::sync::Arc;

use pathdb::{
    Database, Entity, EntityKind, Participant, Pathway, SearchOptions, Step, Target, Xref,
};

use crate::common::{load_text, store_of};
use crate::real_data::figures;

const L_LACTATE: &str = "InChI=1S/C3H6O3/c1-2(4)3(5)6/h2,4H,1H3,(H,5,6)/p-1/t2-/m0/s1";
const PYRUVATE: &str = "InChI=1S/C3H4O3/c1-2(4)3(5)6/h1H3,(H,5,6)";

fn compound(name: &str, change: impl FnOnce(&mut Entity)) -> Entity {
    let mut entity = Entity::compound(name);
    change(&mut entity);
    entity
}

fn with_synonym(name: &str, synonym: &str) -> Entity {
    compound(name, |entity| entity.synonyms.push(synonym.into()))
}

fn step(left: Vec<Entity>, right: Vec<Entity>) -> Step {
    let mut step = Step::new("r", &[], &[]);
    [step.left, step.right] =
        [left, right].map(|side| side.into_iter().map(Participant::new).collect());
    step
}

/// A store with one pathway for each entity, in the source given with it.
fn store(entities: Vec<(&str, Entity)>) -> Database {
    let pathway = |(number, (source, entity))| {
        Pathway::new(source, format!("p{number}"))
            .with_step(step(vec![entity], vec![Entity::compound("sink")]))
    };
    store_of(entities.into_iter().enumerate().map(pathway))
}

fn are_one(db: &Database, a: usize, b: usize) -> bool {
    let key = |number| db.terms(format!("p{number}")).unwrap().rows.remove(0).substrate;
    key(a) == key(b)
}

#[test]
fn each_kind_of_evidence_joins_and_is_named() {
    let inchi = |name, text: String| compound(name, |entity| entity.inchi = Some(text));
    let chebi =
        |name| compound(name, |entity| entity.xrefs.push(Xref::new("ChEBI", "CHEBI:15361")));
    let smiles = |name, text: &str| compound(name, |entity| entity.smiles = Some(text.into()));
    for (a, b, evidence) in [
        (
            inchi("first", L_LACTATE.into()),
            inchi("second", L_LACTATE.replace("/p-1", "")),
            "structure",
        ),
        (smiles("first", "CC(=O)C([O-])=O"), smiles("second", "OC(=O)C(C)=O"), "structure"),
        (chebi("first"), chebi("second"), "identifier"),
        (Entity::compound("Pyruvic acid"), Entity::compound("pyruvate [cytosol]"), "name"),
        (
            with_synonym("2-oxoglutarate", "α-ketoglutarate"),
            Entity::compound("alpha-Ketoglutaric acid"),
            "synonym",
        ),
        (
            Entity::compound("β-D-fructose 6-phosphate"),
            Entity::compound("fructose-6-P"),
            "loose name",
        ),
        (with_synonym("phosphoenolpyruvate", "PEP"), Entity::compound("PEP"), "abbreviation"),
    ] {
        let names = (a.name.clone(), b.name.clone());
        let db = store(vec![("x", a), ("y", b)]);
        let why = db.why(&names.0, &names.1).unwrap();
        assert!(are_one(&db, 0, 1) && why.same, "{names:?}");
        assert_eq!(why.reasons[0].evidence, evidence);
    }
}

#[test]
fn a_bad_synonym_joins_nothing_that_chemistry_forbids() {
    let structured = |name, inchi: String| {
        compound(name, |e| (e.inchi, e.synonyms) = (Some(inchi), vec!["shared name".into()]))
    };
    for (a, b, cause) in [
        (structured("first", L_LACTATE.into()), structured("second", PYRUVATE.into()), "skeletons"),
        (
            structured("first", L_LACTATE.into()),
            structured("second", L_LACTATE.replace("m0", "m1")),
            "stereoisomers",
        ),
        (with_synonym("L-alanine", "alanine"), with_synonym("D-alanine", "alanine"), "L- form"),
    ] {
        let names = (a.name.clone(), b.name.clone());
        let db = store(vec![("x", a), ("y", b)]);
        let why = db.why(&names.0, &names.1).unwrap();
        assert!(
            !are_one(&db, 0, 1) && why.reasons[0].refusal.as_ref().unwrap().contains(cause),
            "{why:?}"
        );
    }
}

#[test]
fn names_join_two_stated_configurations_only_if_they_are_known_to_agree() {
    let plain = Entity::compound;
    let typed = |smiles: &str| compound(smiles, |entity| entity.smiles = Some(smiles.into()));
    let drawn = |name| compound(name, |entity| entity.inchi = Some(L_LACTATE.into()));
    for (a, b, is_one) in [
        (with_synonym("Glc", "D-glucose"), plain("L-glucose"), false),
        (with_synonym("Glc", "D-glucose"), plain("α-D-glucopyranose"), true),
        (with_synonym("MAL", "(S)-malate"), plain("D-malate"), false),
        (with_synonym("MAL", "(S)-malate"), plain("L-malic acid"), true),
        (plain("(Z)-aconitate"), plain("trans-aconitate"), false),
        (plain("(Z)-aconitate"), plain("cis-aconitate"), true),
        (plain("(R)-fictitol"), plain("D-fictitol"), false),
        (plain("(+)-fictitol"), plain("fictitol"), true),
        (with_synonym("(R)-fictitol", "fictitol"), with_synonym("D-fictitol", "fictitol"), false),
        (with_synonym("fictitol", "L-fictitol"), with_synonym("fictitol", "D-fictitol"), false),
        (typed("C[C@H](O)C(O)=O"), typed("C[C@@H](O)C(O)=O"), false),
        (drawn("lactate"), plain("D-lactate"), false),
        (drawn("lactate"), plain("lactic acid"), true),
    ] {
        let names = (a.name.clone(), b.name.clone());
        assert_eq!(are_one(&store(vec![("x", a), ("y", b)]), 0, 1), is_one, "{names:?}");
    }
}

#[test]
fn an_open_name_does_not_bridge_two_configurations() {
    let names = ["L-fictitol", "fictitol", "(R)-fictitol"].map(Entity::compound);
    assert!(!are_one(&store(["x", "y", "z"].into_iter().zip(names).collect()), 0, 2));
}

#[test]
#[ignore = "needs ../shared/data"]
fn no_mirrored_name_joins_its_original() {
    let sources = ["ecocyc", "alga", "reactome", "kegg"].map(false_joins::mirror_joins);
    for joins in sources.into_iter().chain([false_joins::mirror_joins_across_systems()]) {
        assert!(joins.tried > 50 && joins.wrong.is_empty(), "{joins:?}");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn names_alone_seldom_join_different_skeletons() {
    for source in ["ecocyc", "alga"] {
        let joins = false_joins::joins_against_structures(source);
        assert!(joins.tried > 400 && joins.wrong.len() * 25 < joins.tried, "{joins:?}");
    }
}

#[test]
fn names_never_bridge_what_one_source_keeps_apart() {
    let db = store(vec![
        ("x", Entity::compound("citrate")),
        ("x", Entity::compound("isocitrate")),
        ("y", with_synonym("citrate", "isocitrate")),
    ]);
    assert!(are_one(&db, 0, 2) && !are_one(&db, 0, 1));
}

#[test]
fn the_users_table_joins_and_separates() {
    let db = store(vec![
        ("x", Entity::compound("first")),
        ("x", Entity::compound("second")),
        ("y", with_synonym("third", "second")),
    ]);
    assert!(!are_one(&db, 0, 1) && are_one(&db, 1, 2));
    load_text(&db, "a\trelation\tb\nfirst\tsame\tsecond\nsecond\tdifferent\tthird\n");
    assert!(are_one(&db, 0, 1) && !are_one(&db, 1, 2));
}

#[test]
fn a_ruling_can_part_two_spellings_and_says_when_it_names_nothing() {
    let db = store(vec![("x", Entity::compound("Q-10")), ("y", Entity::compound("Q10"))]);
    assert!(are_one(&db, 0, 1));
    let report = load_text(&db, "a\trelation\tb\nQ-10\tdifferent\tQ10\nQ11\tsame\tQ10\n");
    assert!(!are_one(&db, 0, 1));
    assert!(report.notes.iter().any(|note| note.message.contains("Q11")));
}

#[test]
fn proteins_join_on_accessions_and_complexes_on_parts() {
    let protein = |name: &str, accession: &str| {
        compound(name, |entity| {
            (entity.kind, entity.xrefs) =
                (EntityKind::Protein, vec![Xref::new("uniprot", accession)])
        })
    };
    let complex = |name, parts: [Entity; 2]| {
        compound(name, |entity| {
            (entity.kind, entity.parts) = (EntityKind::Complex, parts.map(Arc::new).to_vec())
        })
    };
    let db = store(vec![
        ("x", protein("ERK2", "P28482")),
        ("y", protein("MAPK1", "P28482-2")),
        ("y", protein("ERK2", "P63085")),
        ("x", complex("dimer", [protein("a", "P00001"), protein("b", "P00002")])),
        ("y", complex("pair", [protein("B", "P00002"), protein("A", "P00001")])),
    ]);
    assert!(are_one(&db, 0, 1) && !are_one(&db, 0, 2) && are_one(&db, 3, 4));
    // The mouse's ERK2 is another protein, but its symbol still makes it a better hit than the complex.
    let hits = db.search("p0", &SearchOptions::new()).unwrap().hits;
    assert_eq!(
        [&hits[0].id, &hits[1].id]
            .map(String::as_str)
            .iter()
            .filter(|id| ["p1", "p2"].contains(id))
            .count(),
        2
    );
}

fn pairs(step: Step) -> Vec<String> {
    let terms = Database::in_memory()
        .unwrap()
        .terms(Target::from(Pathway::new("s", "p").with_step(step)))
        .unwrap();
    terms
        .into_iter()
        .map(|term| format!("{} > {}", term.substrate_name, term.product_name))
        .collect()
}

#[test]
fn main_pairs_set_cofactors_aside_unless_nothing_else_is_left() {
    for (left, right, expected) in [
        ("glucose,ATP", "glucose 6-phosphate,ADP,H+", "glucose > glucose 6-phosphate"),
        ("pyruvate,L-glutamate", "L-alanine,2-oxoglutarate", "pyruvate > L-alanine"),
        ("L-glutamate,NAD+,H2O", "2-oxoglutarate,NH4+,NADH", "L-glutamate > 2-oxoglutarate"),
        ("pyruvate,CoA,NAD+", "acetyl-CoA,CO2,NADH", "pyruvate > acetyl-CoA"),
        ("succinate,ubiquinone", "fumarate,ubiquinol", "succinate > fumarate"),
        ("nitrite,NADH,H+", "NH4+,NAD+,H2O", "nitrite > NH4+"),
        ("ATP,H2O", "ADP,phosphate", "ATP > ADP"),
        ("diphosphate,H2O", "phosphate,H+", "diphosphate > phosphate"),
    ] {
        let [left, right] = [left, right].map(|side| side.split(',').collect::<Vec<_>>());
        assert_eq!(pairs(Step::new("r", &left, &right)), [expected]);
    }
}

#[test]
fn a_set_stands_for_its_members_each_with_its_counterpart() {
    let set = |members: [&str; 2]| {
        compound("set", |e| {
            (e.kind, e.parts) =
                (EntityKind::Set, members.map(|m| Arc::new(Entity::compound(m))).to_vec())
        })
    };
    let mut found = pairs(step(
        vec![set(["adenosine", "deoxyadenosine"])],
        vec![set(["deoxyinosine", "inosine"])],
    ));
    found.sort();
    assert_eq!(found, ["adenosine > inosine", "deoxyadenosine > deoxyinosine"]);
}

#[test]
fn a_general_name_stands_for_the_forms_that_steps_convert() {
    let db = Database::in_memory().unwrap();
    load_text(&db, "pathway,substrate,enzyme,product\none,L-lactate,-,x1\ntwo,D-lactate,-,x2\n");
    let found = |name| {
        let query = pathdb::TermQuery::new().with(pathdb::Pattern::new().substrate(name));
        db.find(&query).unwrap().pathways.len()
    };
    assert_eq!(db.why("lactate", "L-lactate").unwrap_err().kind(), pathdb::ErrorKind::Ambiguous);
    load_text(&db, "pathway,substrate,enzyme,product\nuptake,lactate,-,\n");
    assert!(!db.why("lactate", "L-lactate").unwrap().same);
    assert_eq!((found("lactate"), found("L-lactate")), (2, 1));
    let hits = db.search(Target::typed("lactate > x2"), &SearchOptions::new()).unwrap().hits;
    assert_eq!((hits[0].id.as_str(), hits[0].matches.len()), ("two", 1));
}

#[test]
fn a_typed_configuration_that_may_be_the_stored_one_is_taken_with_a_warning() {
    let chiral = compound("serine", |entity| entity.smiles = Some("N[C@@H](CO)C(=O)O".into()));
    let by_id = compound("aspartic acid", |entity| {
        (entity.id, entity.smiles) = ("L-ASPARTATE".into(), Some("N[C@@H](CC(=O)O)C(=O)O".into()));
    });
    let db = store(vec![("a", chiral), ("a", by_id), ("a", with_synonym("glucose", "D-glucose"))]);
    let ask = |name: &str| {
        let query = pathdb::TermQuery::new().with(format!("{name}:*:*").parse().unwrap());
        let found = db.find(&query).unwrap();
        (
            found.pathways.len(),
            Vec::from_iter(found.warnings.into_iter().map(|w| w.message)).concat(),
        )
    };
    let doubt = "\"L-serine\" is taken as serine, which may be another stereoisomer";
    assert_eq!(ask("L-serine"), (1, doubt.to_owned()));
    assert_eq!(ask("L-aspartate"), (1, String::new()));
    assert_eq!(ask("L-glucose").0, 0);
}

#[test]
fn a_misspelt_compound_in_a_query_file_is_reported() {
    let db = Database::in_memory().unwrap();
    crate::common::load_example(&db);
    let file = pathdb::Input::bytes(
        "q.csv",
        "pathway,substrate,enzyme,product\nq,pyruvte,4.1.1.1,acetaldehyde\n",
    );
    let search = db.search(pathdb::Target::file(file), &pathdb::SearchOptions::new()).unwrap();
    assert_eq!(search.warnings.len(), 1);
    assert!(search.warnings[0].message.contains("\"pyruvte\"; nearest: pyruvate"));
}

#[test]
fn reactome_releases_join_by_stable_id_whatever_charge_state_they_cite() {
    let record = |chebi: &str, stable: &str| {
        let xrefs = vec![Xref::new("chebi", chebi), Xref::new("reactome", stable)];
        let id = format!("CHEBI:{chebi}");
        ("reactome", compound("PYR", |entity| (entity.id, entity.xrefs) = (id, xrefs)))
    };
    let db = store(vec![record("1", "R-ALL-7"), record("2", "R-ALL-7"), record("3", "R-ALL-8")]);
    assert!(are_one(&db, 0, 1) && !are_one(&db, 0, 2));
}
