//! Each reader keeps what its format says.

use std::sync::Arc;

use pathdb::{
    Direction, Effect, Entity, EntityKind, Format, Input, LoadOptions, Monitor, Pathway, Step,
};

use crate::*;

fn step<'a>(pathway: &'a Pathway, id: &str) -> &'a Step {
    pathway.steps.iter().find(|step| step.id == id).unwrap_or_else(|| panic!("no step {id}"))
}

fn texts(items: &[impl ToString]) -> Vec<String> {
    items.iter().map(ToString::to_string).collect()
}

fn names(entities: &[Arc<Entity>]) -> Vec<&str> {
    entities.iter().map(|entity| entity.name.as_str()).collect()
}

#[test]
fn flat_files_keep_layouts_equations_enzymes_and_hierarchy() {
    let (db, report) = load(fixture("biocyc"));
    assert_eq!((report.pathways, report.reactions), (2, 3));
    let inner = db.pathway("fictcyc:FERMENT-PWY").unwrap();
    assert_eq!(inner.name, "α-keto acid to L-lactate - the short way");
    assert_eq!(inner.organism.as_deref(), Some("Exemplum fictum K-1"));
    assert_eq!(inner.categories, ["Fermentations", "Energy"]);

    let outer = db.pathway("SUPER-PWY").unwrap();
    assert_eq!(outer.sub_pathways, ["FERMENT-PWY"]);
    let ldh = step(&outer, "LDH-RXN");
    assert_eq!((ldh.direction, ldh.reversible), (Direction::RightToLeft, true));
    assert_eq!(side(&ldh.left), "(S)-lactate + an acceptor");
    assert_eq!(side(&ldh.right), "pyruvate + a donor of two electrons");
    assert_eq!(texts(&ldh.ec), ["1.1.1.27"]);
    assert_eq!(texts(&ldh.xrefs), ["biocyc:LDH-RXN", "kegg.reaction:R00703"]);
    assert_eq!(names(&ldh.catalysts[0].entity.parts), ["ldhA"]);
    assert_eq!(
        (&*ldh.regulators[0].entity.id, ldh.regulators[0].effect),
        ("PEP", Effect::Inhibits)
    );
    let pyruvate = &ldh.right_primaries[0];
    assert_eq!(texts(&pyruvate.xrefs), ["biocyc:PYR", "chebi:15361", "kegg:C00022"]);
    assert_eq!(pyruvate.formula.as_deref(), Some("C3H3O3"));
    assert_eq!(pyruvate.inchi_key.as_deref(), Some("LCTONWCANYUPML-UHFFFAOYSA-M"));
    let kinase = step(&outer, "KINASE-RXN");
    assert_eq!(
        [side(&kinase.left), side(&kinase.right)],
        ["n phosphoenolpyruvate [cytosol]", "2 pyruvate"]
    );

    let term = &db.terms(pathdb::Target::stored("FERMENT-PWY")).unwrap()[0];
    assert_eq!((&*term.substrate_id, &*term.product_id), ("PYR", "Lac"));
}

#[test]
fn flat_files_need_their_reactions_and_find_them_beside() {
    assert_eq!(contents(fixture("biocyc/pathways.dat")), contents(fixture("biocyc")));
    let error = refusal("dump/pathways.dat", fixture_text("biocyc/pathways.dat"));
    assert_says(&error, "no reactions.dat beside it");
    assert_says(&error, "pathdb load dump/");
}

#[test]
fn a_dangling_reference_is_a_counted_warning_and_under_strict_an_error() {
    let flat = samples().pop().unwrap().1.replace("LIST - KINASE-RXN", "LIST - GONE");
    let biopax = fixture_text("biopax/level3.owl").replace("\"#acids\"", "\"#GONE\"");
    let sbml = fixture_text("sbml/groups.xml")
        .replace("idRef=\"R_ENO\"/>", "idRef=\"R_ENO\"/><member idRef=\"GONE\"/>");
    let kgml = fixture_text("kgml/signalling.xml").replace("entry2=\"4\"", "entry2=\"GONE\"");
    for text in [flat, biopax, sbml, kgml] {
        let input = Input::bytes("file", text);
        let (_, report) = try_load(input.clone(), &LoadOptions::new()).unwrap();
        assert_eq!(report.warnings, 1);
        assert_says(&report.messages[0], "file, line ");
        assert_says(&report.messages[0], "GONE");
        assert!(try_load(input, &LoadOptions::new().strict(true)).is_err());
    }
}

#[test]
fn biopax_3_keeps_sets_controls_directions_and_loose_reactions() {
    let (db, report) = load(fixture("biopax/level3.owl"));
    assert_eq!((report.pathways, report.reactions), (2, 3));
    let top = db.pathway("reactome:R-FIC-1").unwrap();
    assert_eq!(top.organism.as_deref(), Some("Exemplum fictum"));
    assert_eq!(top.sub_pathways, ["β-branch"]);
    let ldh = step(&top, "R-FIC-2");
    assert_eq!(ldh.direction, Direction::RightToLeft);
    assert_eq!(side(&ldh.right), "2 PYR [cytosol]");
    assert_eq!(ldh.left[0].entity.kind, EntityKind::Set);
    assert_eq!(names(&ldh.left[0].entity.parts), ["L-lactate", "glycolate"]);
    assert_eq!(side(&ldh.catalysts), "LDH dimer");
    assert_eq!(names(&ldh.catalysts[0].entity.parts), ["LDH1"]);
    assert_eq!(ldh.regulators[0].effect, Effect::Inhibits);
    let export = step(&top, "R-FIC-3");
    let pyruvate = &export.left[0].entity;
    assert_eq!((pyruvate, side(&export.right)), (&export.right[0].entity, "PYR [outside]".into()));
    assert_eq!(
        (texts(&pyruvate.xrefs), &pyruvate.synonyms),
        (vec!["chebi:15361".into()], &vec!["pyruvate".into()])
    );
    assert_eq!(pyruvate.smiles.as_deref(), Some("CC(=O)C([O-])=O"));
}

#[test]
fn biopax_2_is_read_like_3() {
    let pathway = load(fixture("biopax/level2.owl")).0.pathway("isomerisation").unwrap();
    let tpi = step(&pathway, "TPI-RXN");
    assert_eq!([&tpi.left, &tpi.right, &tpi.catalysts].map(|s| side(s)), ["3 GAP", "DHAP", "TpiA"]);
    assert_eq!((tpi.direction, texts(&tpi.ec)), (Direction::RightToLeft, vec!["5.3.1.1".into()]));
}

#[test]
fn cycles_in_hierarchies_and_complexes_end_with_a_warning() {
    let text = fixture_text("biopax/level3.owl")
        .replace(
            "<bp:pathwayOrder>",
            "<bp:pathwayComponent rdf:resource=\"#top\"/><bp:pathwayOrder>",
        )
        .replace("<bp:component>", "<bp:component rdf:resource=\"#dimer\"/><bp:component>");
    let (db, report) = try_load(Input::bytes("loop.owl", text), &LoadOptions::new()).unwrap();
    assert_eq!(report.warnings, 2);
    report.messages.iter().for_each(|message| assert_says(message, "contains itself"));
    let below = db.pathway("β-branch").unwrap();
    assert_eq!((below.steps.len(), below.sub_pathways.len()), (2, 0));
}

#[test]
fn reactome_sbml_takes_stable_ids_and_roles() {
    let pathway = load(fixture("sbml/reactome.sbml")).0.pathway("reactome:R-HSA-1").unwrap();
    assert_eq!(pathway.organism.as_deref(), Some("Homo sapiens"));
    let ldh = step(&pathway, "R-HSA-2");
    assert_eq!((&*ldh.name, texts(&ldh.ec)), ("acids <=> PYR", vec!["1.1.1.27".into()]));
    assert_eq!([side(&ldh.left), side(&ldh.right)], ["2 hydroxy acids [cytosol]", "PYR [cytosol]"]);
    assert_eq!(names(&ldh.left[0].entity.parts), ["CHEBI:16651", "CHEBI:29805"]);
    assert_eq!(texts(&ldh.catalysts[0].entity.xrefs), ["uniprot:P00002"]);
    assert_eq!(
        (&ldh.regulators[0].entity, ldh.regulators[0].effect),
        (&ldh.right[0].entity, Effect::Inhibits)
    );
}

#[test]
fn sbml_groups_and_subsystems_become_sub_pathways() {
    let (db, _) = load(fixture("sbml/groups.xml"));
    let model = db.pathway("groups:toy").unwrap();
    assert_eq!(model.sub_pathways, ["toy.g1"]);
    assert_eq!(db.pathway("Glycolysis").unwrap().steps.len(), 1);
    let (enolase, transport) = (step(&model, "R_ENO"), step(&model, "R_PEPt"));
    assert_eq!((&*enolase.left[0].entity.id, side(&enolase.catalysts)), ("M_2-pg", "eno".into()));
    assert_eq!((enolase.direction, transport.direction), (Direction::Both, Direction::RightToLeft));
    assert_eq!(transport.left[0].entity, transport.right[0].entity);

    let subsystem = load(fixture("sbml/level1.xml")).0.pathway("level1:old.odds-ends").unwrap();
    let split = step(&subsystem, "split");
    assert_eq!([side(&split.left), side(&split.catalysts)], ["1/2 A [cell]", "a + b"]);
    assert_eq!((split.reversible, texts(&split.ec)), (true, vec!["4.1.2.13".into()]));
}

#[test]
fn kgml_has_one_step_for_each_reaction_and_pair_of_sides() {
    let (db, _) = load(fixture("kgml"));
    let map = db.pathway("fic:fic00999").unwrap();
    assert_eq!(
        (map.organism.as_deref(), texts(&map.xrefs)),
        (Some("fic"), vec!["kegg.map:00999".into()])
    );
    let mut rows: Vec<_> = map
        .steps
        .iter()
        .map(|s| format!("{} > {} by {}", s.id, side(&s.right), side(&s.catalysts)))
        .collect();
    rows.sort();
    assert_eq!(
        rows,
        [
            "R90001 >  by fic:g3",
            "R90001 > C00186 by ldhA + fic:g2 + fic:g3",
            "R90002 > C00186 by ldhA + fic:g2"
        ]
    );

    let old = db.pathway("ec:ec00999").unwrap();
    assert_eq!((&old.organism, texts(&old.steps[0].ec)), (&None, vec!["1.1.1.27".into()]));
    assert_eq!(texts(&old.steps[0].left_primaries[0].xrefs), ["kegg:C00022", "kegg:G90001"]);

    let [relation] = &db.pathway("fic04999").unwrap().steps[..] else { panic!("not one step") };
    assert_eq!([side(&relation.left), side(&relation.right)], ["RAS1 and 1 more", "RAF+MEK"]);
    assert_eq!(relation.regulators[0].effect, Effect::Inhibits);
}

#[test]
fn a_table_gives_a_pathway_for_each_organism_and_shares_steps() {
    let (db, report) = load(fixture("table/pathways.csv"));
    assert_eq!((report.pathways, report.reactions), (3, 3));
    let coli = db.pathway("pathways:voie générale@E. coli").unwrap();
    let aldolase = step(&coli, "fructose 1,6-bisphosphate<>4.1.2.13<>C00118");
    assert_eq!(
        (aldolase.direction, texts(&aldolase.right_primaries[0].xrefs)),
        (Direction::Both, vec!["kegg:C00118".into()])
    );
    assert_eq!(side(&step(&coli, "C00118>1.2.1.12 GapA>bisphosphoglycerate").catalysts), "GapA");
    assert_eq!(db.pathway("decay").unwrap().organism.as_deref(), Some("yeast"));
}

#[test]
fn every_lookup_table_is_told_by_its_content() {
    let organism = ["name|kegg.organism:fic|Exemplum fictum K-1"];
    let tables: [(&str, &[&str]); 10] = [
        (
            "names.tsv",
            &[
                "name|kegg:C90001|Fictose",
                "name|kegg:C90002|Fictitol",
                "synonym|kegg:C90001|Sucre imaginé",
            ],
        ),
        ("links.tsv", &["enzyme|kegg.gene:fic:g1|1.1.1.-", "enzyme|kegg.reaction:R90001|1.1.1.27"]),
        ("chebi.tsv", &["name|chebi:900001|fictose"]),
        ("ph.tsv", &["equivalent|chebi:900002|chebi:900003"]),
        (
            "chem_xref.tsv",
            &[
                "equivalent|biocyc:FICTOSE|metanetx:MNXM9001",
                "equivalent|kegg:C90001|metanetx:MNXM9001",
            ],
        ),
        (
            "enzyme.dat",
            &[
                "transferred|1.1.1.901|1.1.1.902",
                "transferred|1.1.1.901|1.1.1.903",
                "transferred|1.1.1.901|1.1.1.904",
            ],
        ),
        ("maps.keg", &["category|kegg.map:00999|1.1 Sugars", "category|kegg.map:04999|2.1 Relays"]),
        ("organisms.keg", &organism),
        ("organisms.tsv", &organism),
        ("verdicts.csv", &["different|fictose|1,2-fictitol", "same|fictose|C90001"]),
    ];
    for (name, expected) in tables {
        let json = contents(Input::bytes("download", fixture_text(&format!("lookup/{name}"))));
        let json: serde_json::Value = serde_json::from_str(&json).unwrap();
        let rows: Vec<[String; 3]> = serde_json::from_value(json["lookups"].clone()).unwrap();
        let mut rows: Vec<String> = rows.iter().map(|row| row.join("|")).collect();
        rows.sort();
        assert_eq!(rows, expected, "{name}");
    }
}

#[test]
fn json_is_refused_when_newer_or_inconsistent() {
    let edited = |from, to| refusal("p.json", fixture_text("json/pathways.json").replace(from, to));
    assert_says(edited("\"version\":1", "\"version\":2,\"more\":1"), "version 2");
    assert_says(edited("\"parts\":[0,1]", "\"parts\":[2]"), "ab refers to number 2");
    assert_says(edited("\"organism\"", "\"organsim\""), "line 10");
}

#[test]
fn options_replace_what_the_file_says() {
    let options = LoadOptions::new().source("lab").organism("mine");
    let (db, _) = try_load(fixture("kgml/old.xml"), &options).unwrap();
    assert_eq!(db.pathway("lab:ec00999").unwrap().organism.as_deref(), Some("mine"));

    let only_kgml = LoadOptions::new().format(Format::Kgml);
    assert_eq!(try_load(fixture(""), &only_kgml).unwrap().1.pathways, 3);
    assert_says(
        try_load(fixture("sbml/groups.xml"), &only_kgml).err().unwrap(),
        "sbml file, not kgml",
    );
}

#[test]
fn reading_reports_its_bytes_and_can_be_cancelled() {
    let (sender, reports) = std::sync::mpsc::channel();
    let monitor = Monitor::new().on_progress(move |progress| {
        if progress.stage == "reading" {
            sender.send((progress.done, progress.total)).unwrap();
        }
    });
    let options = LoadOptions::new().monitor(monitor.clone());
    try_load(fixture("kgml/old.xml"), &options).unwrap();
    let size = fixture_text("kgml/old.xml").len() as u64;
    assert_eq!(reports.try_iter().last(), Some((size, size)));
    monitor.cancel();
    let error = try_load(fixture("archives/pathways.zip"), &options).err().unwrap();
    assert_eq!(error.kind(), pathdb::ErrorKind::Cancelled);
}

#[test]
fn a_table_may_have_sums_numbered_steps_and_a_column_for_ec_numbers() {
    let table = "pathway, step, substrate, enzyme, EC, product\n\
                 up, 1, glucose + 2 ATP, hexokinase, 2.7.1.1, G6P + 2 ADP\n\
                 down, 1, pyruvate, , 1.1.1.27, lactate\n";
    let (db, _) = load(Input::bytes("t.csv", table));
    let up = db.pathway("t:up").unwrap();
    let kinase = step(&up, "up.1");
    assert_eq!(
        (texts(&kinase.ec), &kinase.catalysts[0].entity.name[..]),
        (vec!["2.7.1.1".to_owned()], "hexokinase")
    );
    assert_eq!(
        (&kinase.left[1].entity.name[..], kinase.left[1].coefficient.as_deref()),
        ("ATP", Some("2"))
    );
    let terms = db.terms("t:*").unwrap();
    let terms = terms.iter().map(|t| format!("{} {} {}", t.step, t.substrate_name, t.product_name));
    assert_eq!(Vec::from_iter(terms), ["down.1 pyruvate lactate", "up.1 glucose G6P"]);
}

#[test]
fn a_load_counts_reactions_as_the_statistics_do() {
    let table = "pathway,substrate,enzyme,product,source,step\np,a,-,b,one,r\np,a,-,b,two,r\n";
    let (db, report) = load(Input::bytes("t.csv", table));
    assert_eq!((report.reactions, db.stats().unwrap().reactions), (2, 2));
}

#[test]
fn a_gene_set_that_replaces_a_pathway_with_steps_is_warned_of() {
    let options = LoadOptions::new().source("s");
    let table =
        Input::bytes("a.tsv", "pathway\tsubstrate\tenzyme\tproduct\nrelay\tA\t1.1.1.1\tB\n");
    let (db, _) = try_load(table, &options).unwrap();
    let sets = || [Input::bytes("a.gmt", "relay\tna\tTP53\tMDM2\n")];
    assert_says(&db.load(sets(), &options).unwrap().messages[0], "s:relay has no steps here");
    assert_eq!(db.load(sets(), &options).unwrap().messages, []);
}
