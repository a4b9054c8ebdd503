//! Signs, members, modifications and sub-reactions are kept, from every format that states them.

use std::sync::Arc;

use pathdb::{Direction, Entity, EntityKind, Pathway, Step, Target};

use crate::*;

/// `KIN1`, or `SUB1[p-S15]`.
fn form(entity: &Entity) -> String {
    match &entity.modifications[..] {
        [] => entity.name.clone(),
        marks => format!("{}[{}]", entity.name, marks.join(",")),
    }
}

fn forms<'a>(entities: impl IntoIterator<Item = &'a Arc<Entity>>) -> String {
    entities.into_iter().map(|entity| form(entity)).collect::<Vec<_>>().join(" + ")
}

/// Each step as its kind, its sides and its controls, sorted.
fn outline(pathway: &Pathway) -> Vec<String> {
    let describe = |step: &Arc<Step>| {
        let [left, right] =
            [&step.left, &step.right].map(|side| forms(side.iter().map(|p| &p.entity)));
        let mut text = format!("{:?}: {left} > {right}", step.kind);
        for catalyst in &step.catalysts {
            text += &format!(", by {}", form(&catalyst.entity));
        }
        for regulator in &step.regulators {
            text += &format!(", {} {:?}", form(&regulator.entity), regulator.effect);
        }
        text
    };
    let mut steps: Vec<String> = pathway.steps.iter().map(describe).collect();
    steps.sort();
    steps
}

fn ids(entity: &Entity) -> String {
    entity.xrefs.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}

#[test]
fn gpml_2013a_keeps_signs_anchors_groups_states_and_loose_boxes() {
    let (db, report) = load(fixture("gpml/2013a.gpml"));
    let pathway = db.pathway("wikipathways:WP99999").unwrap();
    assert_eq!(pathway.organism.as_deref(), Some("Homo sapiens"));
    assert_eq!(pathway.categories, ["relay pathway"]);
    assert_eq!(
        outline(&pathway),
        [
            "Activation: KIN1 > SUB1[p-S15]",
            "Binding: SUB1[p-S15] > ENZ1",
            "Conversion: glucose + ATP > glucose 6-phosphate + ADP, by ENZ1, KIN1 Inhibits",
            "Influence: KIN1 > Growth",
            "Inhibition: CAP1+CAP2 > KIN1",
        ]
    );
    assert_eq!(forms(&pathway.members), "LONE1 + LONE1");
    assert_eq!(report.reactions, 1);
    assert_says(&report.notes[0], "give no step (1)");

    let on = pathway.steps.iter().find(|step| step.id == "WP99999.on").unwrap();
    assert_eq!(ids(&on.left[0].entity), "ncbigene:900001");
    assert_eq!(ids(&on.right[0].entity), "ensembl:ENSG00000900002");
    let terms = db.terms(Target::stored("WP99999")).unwrap();
    let terms = terms.iter().filter(|term| term.step == "WP99999.hk");
    let terms: Vec<_> = terms.map(|t| [&*t.substrate_name, &t.enzyme, &t.product_name]).collect();
    assert_eq!(terms, [["glucose", "2.7.1.1", "glucose 6-phosphate"]]);
}

#[test]
fn gpml_2021_from_a_biocyc_database_reads_like_its_flat_files() {
    let pathway = load(fixture("gpml/2021.gpml")).0.pathway("plantcyc:PWY-99999").unwrap();
    assert_eq!(
        outline(&pathway),
        ["Conversion: (S)-lactate + NAD+ > pyruvate + NADH, by LDH9+HLP1"]
    );
    assert!(pathway.members.is_empty());
    let step = &pathway.steps[0];
    assert_eq!(
        (&*step.id, step.direction, step.spontaneous),
        ("LDH-RXN", Direction::RightToLeft, true)
    );
    let (pyruvate, enzyme) = (&step.right_primaries[0], &step.catalysts[0].entity);
    assert_eq!(ids(pyruvate), "biocyc:PYR chebi:15361");
    assert_eq!(pyruvate.formula.as_deref(), Some("C3H3O3"));
    assert_eq!(pyruvate.inchi_key.as_deref(), Some("LCTONWCANYUPML-UHFFFAOYSA-M"));
    assert_eq!(
        (enzyme.kind, forms(&enzyme.parts)),
        (EntityKind::Complex, "LDH9 + HLP1[ub]".into())
    );
    assert_eq!(ids(&enzyme.parts[0]), "biocyc:MONOMER-9 uniprot:P00009 ncbigene:900009");
}

#[test]
fn a_diagram_without_an_id_is_named_after_its_file() {
    let text = fixture_text("gpml/2013a.gpml").replace("WP99999_r7", "");
    for (file, address) in
        [("Hs_Toy_WP12_345.gpml", "wikipathways:WP12"), ("mine.gpml", "mine:mine")]
    {
        assert_eq!(
            load(Input::bytes(file, text.clone())).0.pathway(address).unwrap().name,
            "Toy relay"
        );
    }
}

#[test]
fn broken_references_and_cycles_in_a_diagram_end_with_a_warning() {
    let text = fixture_text("gpml/2013a.gpml");
    for (from, to, warning) in [
        ("GraphRef=\"growth\"", "GraphRef=\"GONE\"", "line 17: a line ends on GONE"),
        ("Style=\"Complex\"", "Style=\"Complex\" GroupRef=\"g\"", "a group contains itself"),
    ] {
        let (_, report) =
            try_load(Input::bytes("d", text.replace(from, to)), &LoadOptions::new()).unwrap();
        assert_eq!(report.warnings, 1);
        assert_says(&report.messages[0], warning);
    }
    let ring = text.replace("<Point GraphRef=\"g6p\"", "<Point GraphRef=\"cat\"");
    let (_, report) = load(Input::bytes("d", ring));
    assert_eq!(report.reactions, 0);
    assert_says(&report.notes[0], "give no step (5)");
}

#[test]
fn a_gene_set_is_a_pathway_of_members() {
    let (db, _) = load(fixture("gmt/sets.gmt"));
    let relay = db.pathway("wikipathways:WP99998").unwrap();
    assert_eq!((&*relay.name, relay.organism.as_deref()), ("Toy relay", Some("Homo sapiens")));
    let genes = |pathway: &Pathway| Vec::from_iter(pathway.members.iter().map(|gene| ids(gene)));
    assert_eq!(genes(&relay), ["ncbigene:900001", "ncbigene:900002"]);
    assert_eq!(genes(&db.pathway("sets:CAFÉ_SET").unwrap()), ["", "", "ensembl:ENSG00000900002"]);

    let (db, _) = load(Input::bytes(
        "a.gmt",
        "Relay\tR-HSA-9\tP00001\tQ00002-2\t\t\nGO:9\tgrowth\tP00001,1.0\n",
    ));
    assert_eq!(genes(&db.pathway("a:R-HSA-9").unwrap()), ["uniprot:P00001", "uniprot:Q00002-2"]);
    assert_eq!(genes(&db.pathway("growth").unwrap()), ["uniprot:P00001"]);
}

#[test]
fn gene_sets_are_told_by_their_content_and_refused_without_tabs() {
    assert_eq!(load(Input::bytes("library.txt", "one\t\tA\tB\ntwo\t\tA\n")).1.pathways, 2);
    assert_says(refusal("a.gmt", "one\tna\tA\ntwo,na,A,B\n"), "line 2: the line has no tabs");
    let twice = Input::bytes("a.gmt", "one\tna\tA\none\tna\tB\n");
    let (_, report) = try_load(twice, &LoadOptions::new()).unwrap();
    assert_eq!(report.pathways, 2);
    assert_says(&report.messages[0], "one is listed again");
}

#[test]
fn kgml_keeps_signs_compounds_and_loose_boxes_but_no_missing_interaction() {
    let gene = |n: u8| {
        format!("<entry id='{n}' name='fic:{n}' type='gene'><graphics name='G{n}'/></entry>")
    };
    let genes: String = (1..=5).map(gene).collect();
    let map = |org: &str| {
        let text = format!(
            "<pathway name='path:{org}05999' org='{org}' number='05999'>{genes}
            <entry id='6' name='cpd:C00575' type='compound'/>
            <entry id='7' name='ko:K90001' type='ortholog'><graphics name='orf'/></entry>
            <entry id='8' name='path:fic04999' type='map'/>
            <relation entry1='1' entry2='2' type='PPrel'><subtype name='missing interaction'/></relation>
            <relation entry1='2' entry2='3' type='PPrel'><subtype name='compound' value='6'/></relation>
            <relation entry1='3' entry2='4' type='GErel'><subtype name='repression'/></relation>
            <relation entry1='4' entry2='2' type='PPrel'><subtype name='binding/association'/></relation>
            </pathway>"
        );
        load(Input::bytes("map", text)).0.pathway(&format!("{org}05999")).unwrap()
    };
    assert_eq!(
        outline(&map("fic")),
        [
            "Binding: G4 > G2",
            "Influence: G2 > G3, C00575 Modulates",
            "Inhibition: G3 > G4, G3 Inhibits"
        ]
    );
    assert_eq!(forms(&map("fic").members), "G1 + G5");
    assert_eq!(forms(&map("ko").members), "G1 + G5 + orf");
}

#[test]
fn biopax_keeps_templates_interactions_controls_members_and_modifications() {
    let (db, report) = load(fixture("biopax/signalling.owl"));
    let relay = db.pathway("relay").unwrap();
    assert_eq!(
        outline(&relay),
        [
            "Binding: OUT1 > TF1[p-S15]",
            "Conversion: TF1[p-S15] > TF1",
            "Inhibition: OUT1 > death",
            "Template:  > OUT1, TF1 Activates",
        ]
    );
    assert_eq!((report.reactions, forms(&relay.members)), (1, "LONE1".into()));
    assert!(relay.steps[0].spontaneous);
    assert_eq!(ids(&relay.steps[0].left[0].entity), "ncbigene:900001");
    assert_eq!(outline(&db.pathway("death").unwrap()), ["Inhibition: OUT1 > death"]);
    let stub = db.pathway("neighbour").unwrap();
    assert!(stub.steps.is_empty() && stub.members.is_empty());
}

#[test]
fn biopax_2_has_modifications_on_the_participant() {
    let text = "<RDF xmlns='http://www.biopax.org/release/biopax-level2.owl#'>
        <protein ID='p'><NAME>TF1</NAME></protein>
        <pathway><NAME>old</NAME><PATHWAY-COMPONENTS><biochemicalReaction>
        <LEFT><sequenceParticipant><PHYSICAL-ENTITY resource='#p'/></sequenceParticipant></LEFT>
        <RIGHT><sequenceParticipant><PHYSICAL-ENTITY resource='#p'/><SEQUENCE-FEATURE-LIST><sequenceFeature>
        <FEATURE-TYPE><openControlledVocabulary><TERM>acetylation site</TERM></openControlledVocabulary></FEATURE-TYPE>
        </sequenceFeature></SEQUENCE-FEATURE-LIST></sequenceParticipant></RIGHT>
        </biochemicalReaction></PATHWAY-COMPONENTS></pathway></RDF>";
    let pathway = load(Input::bytes("old.owl", text)).0.pathway("old").unwrap();
    assert_eq!(outline(&pathway), ["Conversion: TF1 > TF1[ac]"]);
}

#[test]
fn flat_files_keep_sub_reactions_spontaneity_and_gene_ids() {
    let reactions = "UNIQUE-ID - SUM\nLEFT - A\nRIGHT - C\nREACTION-LIST - FIRST\nREACTION-LIST - SECOND\n//\n\
                     UNIQUE-ID - FIRST\nLEFT - A\nRIGHT - B\nENZYMATIC-REACTION - E\n//\n\
                     UNIQUE-ID - SECOND\nLEFT - B\nRIGHT - C\nSPONTANEOUS? - T\n//\n";
    let files = |reactions: &str| {
        [
            ("pathways", "UNIQUE-ID - P\nREACTION-LIST - SUM\n//\n"),
            ("reactions", reactions),
            ("enzrxns", "UNIQUE-ID - E\nENZYME - M\n//\n"),
            ("proteins", "UNIQUE-ID - M\nGENE - G\nDBLINKS - (UNIPROT \"P00001\")\n//\n"),
            ("genes", "UNIQUE-ID - G\nCOMMON-NAME - abcD\nDBLINKS - (NCBI-GENE \"900001\")\n//\n"),
            ("operons", "# Only a header\n"),
        ]
        .map(|(stem, text)| Input::bytes(format!("dump/{stem}.dat"), text))
    };
    let db = Database::in_memory().unwrap();
    db.load(files(reactions), &LoadOptions::new().strict(true)).unwrap();
    let pathway = db.pathway("P").unwrap();
    let [first, second] = &pathway.steps[0].sub_steps[..] else { panic!("not two sub-steps") };
    assert_eq!((first.spontaneous, second.spontaneous), (false, true));
    assert_eq!(ids(&first.catalysts[0].entity), "biocyc:M uniprot:P00001 ncbigene:900001");

    let cyclic = reactions.replace("SPONTANEOUS? - T", "REACTION-LIST - SUM");
    let report = db.load(files(&cyclic), &LoadOptions::new()).unwrap();
    assert_says(&report.messages[0], "SUM contains itself");
}

#[test]
fn json_keeps_every_field_of_the_model() {
    let mut whole = Step::new("whole", &["a"], &["c"]);
    whole.sub_steps.push(Arc::new(Step::new("part", &["a"], &["b"])));
    let (db, _) = load(fixture("biopax/signalling.owl"));
    let mut pathway = db.pathway("relay").unwrap().with_step(whole);
    pathway.rule = Some("K90001 (K90002,K90003)".into());
    db.insert([pathway.clone()]).unwrap();
    let (copy, _) = load(Input::bytes("copy", export(&db, Format::Json)));
    assert_eq!(copy.pathway("relay").unwrap(), pathway);
}
