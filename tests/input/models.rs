//! Genome-scale models, as their tools write them.

use pathdb::{
    CoverOptions, Direction, ErrorKind, Filter, Pathway, Step, StepKind, Target, TermRow,
};

use crate::*;

/// A model of `species`, each `id|name|compartment`, with `rest` after their list.
fn sbml(id: &str, species: &[&str], rest: &str) -> String {
    let species = species.iter().map(|species| {
        let [id, name, place] = species.split('|').collect::<Vec<_>>()[..] else { panic!() };
        format!("<species id='{id}' name='{name}' compartment='{place}'/>")
    });
    let species: String = species.collect();
    format!("<sbml><model id='{id}'><listOfSpecies>{species}</listOfSpecies>{rest}</model></sbml>")
}

/// A list of one reaction between the species with these ids.
fn reaction(attributes: &str, left: &[&str], right: &[&str], inner: &str) -> String {
    let [left, right] = [left, right].map(|side| {
        let ids = side.iter().filter_map(|species| species.split('|').next());
        ids.map(|id| format!("<speciesReference species='{id}'/>")).collect::<String>()
    });
    format!(
        "<listOfReactions><reaction {attributes}><listOfReactants>{left}</listOfReactants>\
         <listOfProducts>{right}</listOfProducts>{inner}</reaction></listOfReactions>"
    )
}

/// A model of one irreversible reaction.
fn converting(id: &str, left: &[&str], right: &[&str]) -> String {
    sbml(id, &[left, right].concat(), &reaction("id='r' reversible='false'", left, right, ""))
}

fn toy(model: String) -> Pathway {
    load(Input::bytes("file.xml", model)).0.pathway("toy").unwrap()
}

/// The step from `a` to `b` that has these attributes and children, in a model that ends in `rest`.
fn step_with(attributes: &str, inner: &str, rest: &str) -> Step {
    let reactions = reaction(&format!("id='r' {attributes}"), &["a"], &["b"], inner);
    Step::clone(&toy(sbml("toy", &["a||c", "b||c"], &(reactions + rest))).steps[0])
}

fn conversions(rows: impl IntoIterator<Item = TermRow>) -> Vec<String> {
    rows.into_iter().map(|row| format!("{} > {}", row.substrate_name, row.product_name)).collect()
}

#[test]
fn names_lose_what_their_tools_added() {
    for (species, names) in [
        (["cpd90001_c0|L_Glutamate_c0|c0", "cpd90002_b|Mn2_plus__e0_b|e0"], "L-Glutamate|Mn2+"),
        (["cpd90001_c0|O2__c0|c0", "cpd90002_c0|Acetyl_CoA_c0|c0"], "O2-|Acetyl-CoA"),
        (["M_x_c0|L-proline-c0|c0", "M_y_e0|H+ [e0]|e0"], "L-proline|H+"),
        (["a_c|citrate_c|c", "b_m|pyruvic_acid_m|m"], "citrate|pyruvic acid"),
        (["a|citrate_c0|cytosol", "b|malate|cytosol"], "citrate|malate"),
        (["a|cytochrome_c|c", "b|vitamin_K|c"], "cytochrome_c|vitamin_K"),
        (
            ["M_a_c|M__S__2_Acetolactate_C5H7O4|Cytosol", "M_b_c|M_H+_H|Cytosol"],
            "(S)-2-Acetolactate|H+",
        ),
        (["a|Pyruvate C3H3O3|c", "b|H2O H2O|c"], "Pyruvate|H2O"),
        (["a|urea (CH4N2O)|c", "b|zinc finger C2H2|c"], "urea|zinc finger C2H2"),
        (["a|ATP (cytosol)|cytosol", "b|glycogen(n)|n"], "ATP|glycogen(n)"),
        (["s1|NAD_super__plus__endsuper_|c", "s2|_alpha__minus_D_minus_Glc_a|c"], "NAD+|α-D-Glc_a"),
    ] {
        let step = &toy(converting("toy", &species[..1], &species[1..])).steps[0];
        assert_eq!(format!("{}|{}", step.left[0].entity.name, step.right[0].entity.name), names);
    }
}

#[test]
fn currency_is_known_by_its_id_alone() {
    for [substrate, water, nad, product, proton, nadh] in [
        ["M_mal__L_c", "M_h2o_c", "M_nad_c", "M_oaa_c", "M_h_c", "M_nadh_c"],
        ["mal_L[c]", "h2o[c]", "nad[c]", "oaa[c]", "h[c]", "nadh[c]"],
        ["cpd00130_c0", "cpd00001_c0", "cpd00003_c0", "cpd00032_c0", "cpd00067_c0", "cpd00004_c0"],
        ["MNXM98_c", "MNXM2_c", "MNXM8_c", "MNXM46_c", "MNXM1_c", "MNXM10_c"],
    ] {
        let all = [substrate, water, nad, product, proton, nadh].map(|id| format!("{id}||Cytosol"));
        let all = all.each_ref().map(String::as_str);
        let (db, _) = load(Input::bytes("file.xml", converting("toy", &all[..3], &all[3..])));
        let [term] = &db.terms("toy").unwrap().rows[..] else {
            panic!("{substrate}: not one term")
        };
        assert!(substrate.starts_with(&term.substrate_id) && product.starts_with(&term.product_id));
    }
}

#[test]
fn water_is_known_even_as_the_only_id_from_bigg() {
    let model = converting("toy", &["M_a_c||c", "M_h2o_c||c"], &["M_b_c||c"]);
    assert_eq!(
        conversions(load(Input::bytes("f.xml", model)).0.terms("toy").unwrap()),
        ["M_a > M_b"]
    );
}

#[test]
fn catalogue_ids_join_models_and_makeshift_ids_do_not() {
    let substrates = |a: [&str; 3], b: [&str; 3]| {
        [a, b]
            .map(|species| converting("toy", &species[..2], &species[2..]))
            .map(|model| model.into_bytes())
    };
    for (models, is_one) in [
        (
            substrates(
                ["cpd00106_c||Cytosol", "cpd00001_c||Cytosol", "cpd00130_c||Cytosol"],
                ["M_cpd00106_c0||c0", "M_cpd00001_c0||c0", "M_cpd00130_c0||c0"],
            ),
            true,
        ),
        (
            substrates(
                ["M_glc_DASH_D_c|first|c", "M_h2o_c||c", "M_h_c||c"],
                ["glc__D_c|second|c", "h2o_c||c", "h_c||c"],
            ),
            true,
        ),
        (
            substrates(
                ["M_m1_c|first|c", "M_h2o_c||c", "M_h_c||c"],
                ["M_m1_c|second|c", "M_h2o_c||c", "M_h_c||c"],
            ),
            false,
        ),
    ] {
        let db = Database::in_memory().unwrap();
        let files = ["a.xml", "b.xml"].into_iter().zip(models).map(|(n, m)| Input::bytes(n, m));
        db.load(files, &LoadOptions::new()).unwrap();
        let [a, b] = ["a:toy", "b:toy"].map(|id| db.terms(id).unwrap().rows.remove(0).substrate);
        assert_eq!(a == b, is_one, "{a} and {b}");
    }
}

#[test]
fn flux_bounds_give_the_direction_in_every_spelling() {
    use Direction::{Both, LeftToRight, RightToLeft};
    for (reversible, lower, upper, expected) in [
        (true, "0", "1000", LeftToRight),
        (true, "0.5", "INF", LeftToRight),
        (false, "-INF", "0", RightToLeft),
        (false, "-10", "10", Both),
        (true, "0", "0", Both),
        (false, "0", "0", LeftToRight),
    ] {
        let reversible = format!("reversible='{reversible}'");
        let list = |item: &str, key: &str| {
            format!(
                "<list><{item} {key}='LOWER_BOUND' value='{lower}'/>\
                 <{item} {key}='UPPER_BOUND' value='{upper}'/></list>"
            )
        };
        let law = |list: String| format!("<kineticLaw><math><ci>x</ci></math>{list}</kineticLaw>");
        let fbc1 = format!(
            "<list><fluxBound reaction='r' operation='greaterEqual' value='{lower}'/>\
             <fluxBound reaction='r' operation='lessEqual' value='{upper}'/></list>"
        );
        let fbc2 =
            format!("{reversible} lowerFluxBound='LOWER_BOUND' upperFluxBound='UPPER_BOUND'");
        let notes =
            format!("<notes><p>LOWER_BOUND: {lower}</p><p>Upper bound: {upper}</p></notes>");
        for (spelling, step) in (1..).zip([
            step_with(&reversible, &law(list("parameter", "id")), ""),
            step_with(&reversible, &law(list("localParameter", "name")), ""),
            step_with(&reversible, "", &fbc1),
            step_with(&fbc2, "", &list("parameter", "id")),
            step_with(&reversible, &notes, ""),
        ]) {
            assert_eq!(step.direction, expected, "{lower} to {upper} in spelling {spelling}");
        }
    }
}

#[test]
fn lists_of_subsystems_are_split_and_names_with_commas_are_not() {
    for (entry, expected) in [
        ("PWY-A , PWY-B", &["PWY-A", "PWY-B"][..]),
        ("PWY-1,GLYCOLYSIS-PWY", &["PWY-1", "GLYCOLYSIS-PWY"]),
        ("Urea cycle|Transport, nuclear; Other", &["Urea cycle", "Transport, nuclear", "Other"]),
        ("['Urea cycle', 'Odds, ends']", &["Urea cycle", "Odds, ends"]),
        ("S_Pyruvate_Metabolism", &["Pyruvate Metabolism"]),
        ("NONE", &[]),
    ] {
        let notes = format!("<notes><p>SUBSYSTEM: {entry}</p></notes>");
        let model = sbml("toy", &["a||c"], &reaction("id='r'", &["a"], &[], &notes));
        let (db, _) = load(Input::bytes("file.xml", model));
        let parts = db.pathway("toy").unwrap().sub_pathways;
        let names: Vec<_> = parts.iter().map(|id| db.pathway(id).unwrap().name).collect();
        assert_eq!(names, expected);
    }
}

#[test]
fn a_reactions_name_and_genes_give_its_enzyme_or_say_that_it_needs_none() {
    for (name, expected) in [
        ("1.1.1.27", "1.1.1.27"),
        ("dehydrogenase (EC 1.1.1.27, EC:1.1.1.28)", "1.1.1.27 1.1.1.28"),
        ("EC_1_1_1_27", "1.1.1.27"),
        ("carrier 2.A.3.8.15 of version 1.2", ""),
    ] {
        let ec = step_with(&format!("name='{name}'"), "", "").ec;
        assert_eq!(ec.iter().map(ToString::to_string).collect::<Vec<_>>().join(" "), expected);
    }
    let with_rule = |rule| step_with("", &format!("<notes>GENE_ASSOCIATION: {rule}</notes>"), "");
    assert_eq!(
        side(&with_rule("(fig|1.peg.2 or Unknown) or a|b").catalysts),
        "fig|1.peg.2 + a + b"
    );
    assert!(with_rule("s0001").spontaneous && with_rule("s0001").catalysts.is_empty());
    assert!(step_with("name='cyclisation (spontaneous)'", "", "").spontaneous);
    assert!(step_with("sboTerm='SBO:0000672'", "", "").spontaneous);
    assert!(!step_with("name='non-spontaneous cyclisation'", "", "").spontaneous);
}

#[test]
fn two_models_never_become_one() {
    for (id, files) in [
        ("untitled", ["a.xml", "b.xml"]),
        ("Model_1", ["a/model.xml", "b/model.xml"]),
        ("", ["untitled.xml", "untitled.xml"]),
    ] {
        let db = Database::in_memory().unwrap();
        for (file, substrate) in
            files.into_iter().zip(["s1|citrate|c", "s1|malate|c"]).cycle().take(4)
        {
            let input = Input::bytes(file, converting(id, &[substrate], &["s2|sink|c"]));
            db.load([input], &LoadOptions::new().source("mine")).unwrap();
        }
        assert_eq!(db.list("", &Filter::new()).unwrap().len(), 2, "{id}");
    }
}

#[test]
fn different_models_of_one_id_in_one_load_both_stay() {
    let file =
        |name, substrate| Input::bytes(name, converting("toy", &[substrate], &["s2|sink|c"]));
    let ids = |files: [Input; 2]| {
        let db = Database::in_memory().unwrap();
        db.load(files, &LoadOptions::new().source("mine")).unwrap();
        db.list("", &Filter::new()).unwrap().into_iter().map(|p| p.id).collect::<Vec<_>>()
    };
    let (citrate, malate) = ("s1|citrate|c", "s1|malate|c");
    assert_eq!(
        ids([file("x/a.xml", citrate), file("x/b.xml", malate)]),
        ["toy@a.xml", "toy@b.xml"]
    );
    assert_eq!(ids([file("x/a.xml", citrate), file("x/b.xml", citrate)]), ["toy"]);
}

#[test]
fn a_logical_model_gives_signed_steps() {
    let (db, _) = load(fixture("sbml/qual.xml"));
    let model = db.pathway("switch").unwrap();
    let steps: Vec<_> = model.steps.iter().map(|step| (step.id.as_str(), step.kind)).collect();
    use StepKind::{Activation, Influence, Inhibition};
    assert_eq!(steps, [("a>c", Activation), ("b>c", Inhibition), ("c>c", Influence)]);
    assert_eq!(model.steps[0].left[0].entity.kind, pathdb::EntityKind::Protein);
    assert_eq!(model.members.iter().map(|member| &member.name).collect::<Vec<_>>(), ["Idle"]);
}

#[test]
fn celldesigner_gives_states_complexes_and_kinds_of_step() {
    let model = load(fixture("sbml/celldesigner.xml")).0.pathway("stress response").unwrap();
    let [binding, repression] = &model.steps[..] else { panic!("not two steps") };
    assert_eq!(binding.left[0].entity.modifications, ["open", "p-S15", "ub"]);
    let parts = binding.right[0].entity.parts.iter();
    let parts: Vec<_> = parts.map(|part| (part.name.as_str(), part.modifications.len())).collect();
    assert_eq!(parts, [("FIC1", 1), ("Ca2+", 0)]);
    assert_eq!((binding.kind, repression.kind), (StepKind::Conversion, StepKind::Inhibition));
}

#[test]
fn cobrapys_json_and_yaml_give_one_model() {
    let (db, report) = load(fixture("cobra/cobrapy.json"));
    assert_eq!((report.pathways, report.reactions), (3, 2));
    let model = db.pathway("ferment").unwrap();
    let [dehydrogenase, carrier] = &model.steps[..] else { panic!("not two steps") };
    assert_eq!(side(&dehydrogenase.catalysts), "ldhA + g2");
    assert_eq!(dehydrogenase.ec[0].to_string(), "1.1.1.27");
    assert_eq!(side(&carrier.right), "2 L-Lactate [extracellular]");
    assert_eq!(conversions(db.terms("Pyruvate metabolism").unwrap()), ["Pyruvate > L-Lactate"]);
    assert_eq!(contents(fixture("cobra/cobrapy.yml")), contents(fixture("cobra/cobrapy.json")));
}

#[test]
fn ravens_yaml_gives_its_organism_enzymes_and_subsystems() {
    let (db, report) = load(fixture("cobra/raven.yml"));
    let model = db.pathway("fictGEM").unwrap();
    assert_eq!((report.pathways, &*model.name), (3, "A fictitious yeast"));
    assert_eq!(model.organism.as_deref(), Some("Saccharomyces cerevisiae"));
    assert_eq!(conversions(db.terms("Citric acid cycle").unwrap()), ["fumarate > (S)-malate"; 2]);
}

#[test]
fn a_broken_cobra_model_is_refused_with_its_cause() {
    let (json, yaml) = (fixture_text("cobra/cobrapy.json"), fixture_text("cobra/raven.yml"));
    for (text, words) in [
        (json[..json.len() / 2].to_owned(), "cut short"),
        (json.replace("-2,", "\"two\","), "LACt, the coefficient of lac__L_c is \"two\""),
        (json.replace("\"id\": \"h_c\",", ""), "metabolite number 6"),
        (yaml[..yaml.find("- reactions").unwrap()].to_owned(), "no list of reactions"),
        (yaml.replace("\"fumarate\"", "\"fum\"arate\""), "line 11: the YAML is malformed"),
        (yaml.repeat(2), "second document"),
    ] {
        assert_says(refusal("model", text), words);
    }
    let whole = fixture_text("cobra/cobrapy.yml");
    let cut = Input::bytes("model", &whole[..whole.find("- genes").unwrap()]);
    assert_says(&try_load(cut, &LoadOptions::new()).unwrap().1.messages[0], "cut short");

    let nested = format!("metabolites: []\nreactions: {}{}", "[".repeat(99), "]".repeat(99));
    assert_eq!(refusal("model", nested).kind(), ErrorKind::TooLarge);
    let level = |n: usize| format!("a{n}: &a{n} [{}]\n", vec![format!("*a{}", n - 1); 9].join(","));
    let bomb =
        "metabolites: []\nreactions: &a0 x\n".to_owned() + &(1..12).map(level).collect::<String>();
    assert_eq!(refusal("model", bomb).kind(), ErrorKind::TooLarge);
}

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(name)
}

/// The least figures are those of the release, with the names of each model cleaned by a script.
#[test]
#[ignore = "needs ../shared/data"]
fn ecocyc_explains_real_models_as_if_their_names_were_clean() {
    let (db, _) = load(data("biocyc/ecocyc-14.6"));
    for (model, least) in
        [("test_model.sbml", 288), ("gapseq-ecoli.xml", 1017), ("iCA1273.xml", 322)]
    {
        let query = Target::file(data(&format!("models/{model}.gz")));
        let explained = db.cover(query, &CoverOptions::new()).unwrap().explained;
        assert!(explained >= least, "{model}: {explained}");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn few_terms_of_real_models_end_in_water_or_a_proton() {
    let is_medium =
        |id: &str| matches!(id.trim_start_matches("M_"), "h2o" | "h" | "cpd00001" | "cpd00067");
    for file in data("models").read_dir().unwrap() {
        let path = file.unwrap().path();
        let mut terms = Database::in_memory().unwrap().terms(Target::file(&path)).unwrap().rows;
        terms.retain(|term| term.substrate != term.product);
        let wet = terms.iter().filter(|t| is_medium(&t.substrate_id) || is_medium(&t.product_id));
        assert!(wet.count() * 100 < 3 * terms.len(), "{}", path.display());
    }
}
