//! Annotations of any annotator give the same genome, which is judged as KEGG and BioCyc define it.

use std::collections::BTreeSet;
use std::sync::Arc;

use pathdb::genome::{Genome, Profile, ProfileOptions};
use pathdb::picture::Picture;
use pathdb::{CoverOptions, Direction, ErrorKind, MatrixOptions, Pathway, Step, Target};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::*;

fn store(tables: &[&str]) -> Database {
    let db = Database::in_memory().unwrap();
    db.load(tables.iter().map(|text| Input::bytes("t", *text)), &LoadOptions::new().strict(true))
        .unwrap();
    db
}

fn genome(functions: &str) -> Genome {
    let add = |genome: Genome, function| genome.with(&format!("g{function}"), function).unwrap();
    functions.split_whitespace().fold(Genome::new("g"), add)
}

/// The completeness, missing steps and unknown steps of the pathway `id`.
fn judge(db: &Database, id: &str, functions: &str) -> (f64, String, String) {
    let profile = db.profile_genomes(vec![genome(functions)], &ProfileOptions::new()).unwrap();
    let Some(hit) = profile.hits().find(|hit| hit.id == id) else { return Default::default() };
    let missing: Vec<&str> = hit.missing.iter().map(|step| step.id.as_str()).collect();
    (hit.completeness, missing.join(" "), hit.unknown.join(" "))
}

/// One pathway for each function of the fixtures, named after it.
fn try_profile(inputs: impl IntoIterator<Item = Input>) -> Result<Profile, Error> {
    let modules: String = (1..=6).map(|n| format!("M9000{n}\tK9000{n}\tK9000{n}\n")).collect();
    let enzymes = ["1.1.1.901", "2.7.1.901", "2.7.1.903"].map(|ec| format!("{ec},a,{ec},b\n"));
    let enzymes = format!("pathway,substrate,enzyme,product\n{}", enzymes.concat());
    store(&[&modules, &enzymes]).profile(inputs, &ProfileOptions::new())
}

/// What is read of a file, as `genome function genes`.
#[track_caller]
fn annotations(name: &str, content: impl Into<Vec<u8>>) -> String {
    let profile = try_profile([Input::bytes(name, content)]).unwrap();
    let lines =
        profile.hits().map(|hit| format!("{} {} {}", hit.genome, hit.name, hit.genes.join(" ")));
    lines.map(|line| line.trim().to_owned()).collect::<Vec<_>>().join("; ")
}

fn sample(name: &str) -> String {
    fixture_text(&format!("annotation/{name}"))
}

fn names(profile: &Profile) -> Vec<&str> {
    profile.genomes.iter().map(|genome| genome.name()).collect()
}

#[test]
fn every_annotator_gives_the_same_genome() {
    let whole = "x.1 K90001 g1; x.1 K90003 g2; x.1 K90004 g2; x.1 1.1.1.901 g2; x.1 2.7.1.901 g1";
    for name in [
        "eggnog.emapper.annotations",
        "bakta.tsv",
        "bakta.gff3",
        "contigs.gbk",
        "kofam.txt",
        "koala.txt",
    ] {
        let (text, file) = (sample(name), format!("x.1.{}", name.split_once('.').unwrap().1));
        assert_eq!(annotations(&file, text.clone()), whole, "{name}");
        assert_eq!(
            annotations(&file, format!("\u{feff}\n{}", text.replace('\n', "\r\n"))),
            whole,
            "{name}"
        );
    }
    assert_eq!(annotations("x.1", sample("kofam.txt").replace('*', " ")), whole);
    for separator in ["\t", ",", ";"] {
        let text = sample("prokka.tsv").replace('\t', separator);
        assert_eq!(
            annotations("x.csv.gz", variations::gzip(text.as_bytes())),
            "x 1.1.1.901 g2; x 2.7.1.901 g1"
        );
    }
}

#[test]
fn lists_are_read_whatever_stands_beside_their_functions() {
    for (list, expected) in [
        ("K90001,K90002", "x K90001; x K90002"),
        ("KO\nko:K90001\n", "x K90001"),
        ("g0\ng1\tK90001\ng2\ng3\t\ng4\n", "x K90001 g1"),
        ("c1\tK90001\tK90002\n", "x K90001 c1; x K90002 c1"),
        ("EC 2.7.1.901 kinase (identity > 90%)\n", "x 2.7.1.901"),
        ("g1\tidentity > 90\t2.7.1.901\n", "x 2.7.1.901 g1"),
        ("K90001\t3\nK90002\t0\n", "x K90001"),
        ("seqid\tKO\tpident\ng1\tK90001\t88\n", "x K90001 g1"),
        ("locus_tag\tftype\tEC_number\ng1\tgene\t\ng1\tCDS\t2.7.1.901\n", "x 2.7.1.901 g1"),
        ("KO,count\nK90001,3\nK90002,0\n", "x K90001"),
    ] {
        assert_eq!(annotations("x.txt", list), expected, "{list}");
    }
}

#[test]
fn genomes_in_one_table_stay_apart_and_zero_is_absent() {
    let dram = annotations("annotations.tsv", sample("dram.tsv"));
    assert!(
        dram.starts_with("bin.1 K90001 g1;") && dram.ends_with("2.7.1.901 g1; bin.2 K90006 g4"),
        "{dram}"
    );
    for table in [
        &sample("picrust.tsv"),
        "sequence\tK90001\tK90003\tK90006\tmetadata_NSTI\nsoil\t2\t0\t0\t0.1\ngut\t0\t1\t0\t0.2\n",
        "# Gene Family\tsoil\tgut\nUNMAPPED\t9\t9\nK90001: a, b\t1\t0\nK90001: a, b|g__A.s__A_b\t1\t0\nK90003: c\t0\t1e-7\n",
        "\"soil\"\t\"gut\"\n\"K90001\"\t1\t0\n\"K90003\"\tNA\t1\n",
        "Title\t2024\n\ndescription\tsoil\tKO\tgut\na\t1\tK90001\t0\nb\t0\tK90003\t1\n",
        "KO;soil;gut\nK90001;0,5;0,0\nK90003;0;2\n",
        "sample,function,abundance\nsoil,K90001,1\ngut,K90001,0\ngut,K90003,4\n",
        "KO\tGenome\nK90001\tsoil\nK90003\tgut\n",
    ] {
        assert_eq!(annotations("x", table), "soil K90001; gut K90003", "{table}");
    }
}

#[test]
fn a_table_may_have_lines_longer_than_the_head_of_a_file() {
    let others: String = (0..12_000).map(|n| format!("\tK{n:05}")).collect();
    let zeros = "\t0".repeat(12_000);
    let table = format!("sample{others}\tK90001\nsoil{zeros}\t1\ngut{zeros}\t0\n");
    assert_eq!(annotations("x", table), "soil K90001");
}

#[test]
fn what_is_no_annotation_or_is_broken_is_refused() {
    let genbank = sample("contigs.gbk");
    for (content, cause) in [
        ("TP53\nMDM2\nK90001\n", "no genome annotations"),
        ("pathway,substrate,enzyme\nmine,a,2.7.1.901\n", "no genome annotations"),
        ("KO\tsoil\tgut\nK90001\t#REF!\t1\nK90002\t2\t1\n", "line 2: \"#REF!\" in column 2"),
        ("gene\tname\tEC\ng1\t\"a\tb\"\t2.7.1.901\ng2\tc\t\n", "line 2: a quoted cell has a tab"),
        ("gene\tgenome\tKO\n", "a header and no rows"),
        ("a > 2.7.1.901 > b\n", "no genome annotations"),
        (&genbank[..genbank.len() - 4], "line 17: the file is cut short"),
        ("KO\tsoil\nK90001\t1\nK90002\t2\nK90003\tmany\n", "line 4: \"many\" in column 2"),
        ("gene,product,EC\ng1,1,6-kinase,2.7.1.901\ng2,b,\n", "line 2: the row has 4 cells"),
    ] {
        let error = try_profile([Input::bytes("x", content)]).unwrap_err();
        assert_says(&error, cause);
        assert_eq!(error.file(), Some("x"));
    }
}

#[test]
fn a_folder_gives_each_genome_once_and_in_order() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    };
    write("a/out.gff", &sample("bakta.gff3"));
    write("a/out.log", "Started.\nFound some genes.\nDone.\n");
    write("a/out.tsv", &sample("bakta.tsv"));
    write("b/out.tsv", &sample("prokka.tsv"));
    let many: Vec<String> = (0..100).map(|n| format!("bin.{n:03}")).collect();
    many.iter().for_each(|name| write(&format!("c/{name}.txt"), "K90001\n"));
    let profile = try_profile([Input::path(folder.path())]).unwrap();
    assert_eq!(names(&profile)[..2], ["out", "b/out"]);
    assert_eq!(names(&profile)[2..], many);
    assert_eq!(profile.hits().next().unwrap().genes, ["g1"]);
    assert!(profile.warnings.iter().any(|warning| warning.message.contains("out.log")));
}

#[test]
fn flat_entries_become_modules_reactions_and_names() {
    let (db, _) = load(fixture("kegg/modules.txt"));
    let module = db.pathway("M90001").unwrap();
    assert_eq!(module.name, "Fictose degradation, fictose => fictate");
    assert_eq!(module.rule.as_deref(), Some("(K90001,K90002) K90003+ K90004-K90005 -- K90006"));
    assert_eq!((module.members.len(), &*module.categories[1]), (6, "Made-up metabolism"));
    let outline = |step: &Arc<Step>| {
        let (left, right) = (side(&step.left), side(&step.right));
        format!(
            "{} {left} > {right} {:?} {} {}",
            step.id,
            step.ec,
            step.catalysts.len(),
            step.spontaneous
        )
    };
    assert_eq!(
        module.steps[1..].iter().map(outline).collect::<Vec<_>>(),
        [
            "R90002 Fictose > Fictose 6-phosphate [EC 2.7.1.901, EC 2.7.1.902] 2 false",
            "R90003 Fictose 6-phosphate > C90003 + C90004 [EC 1.1.1.901] 3 false",
            "R90004 C90003 > C90005 [] 0 true",
        ]
    );

    let (db, report) = load(fixture("kegg/reactions.txt"));
    assert_eq!(report.notes, []);
    let whole = &db.pathway("rn99001").unwrap().steps[0];
    assert_eq!(
        outline(whole),
        "R90001 2 Fictose + Fictan > Fictate + Fictan [EC 1.1.1.901, EC 1.1.1.-] 1 false"
    );
    assert_eq!((&*whole.name, whole.direction), ("fictose:NAD+ 2-oxidoreductase", Direction::Both));
    assert_eq!(
        whole.sub_steps.iter().map(outline).collect::<Vec<_>>(),
        ["R90002 Fictose > Fictone [EC 1.1.1.902] 0 false", "R90003 Fictone > Fictate [] 0 true"]
    );

    let rows = contents(fixture("kegg/compounds.txt"));
    for value in ["Fictose", "D-Fictose", "C6H12O6", "chebi:900001"] {
        assert_says(&rows, &format!("\"kegg:C90001\",\"{value}\""));
    }
}

#[test]
fn a_faulty_entry_is_named_with_its_line() {
    let text = fixture_text("kegg/reactions.txt");
    assert_says(refusal("r", &text[..text.len() - 5]), "line 20: the file is cut short");
    assert_says(
        refusal("m", "module\tdefinition\nM90001\tK90001 (K90002\n"),
        "line 2: M90001: a closing bracket",
    );
    assert_says(refusal("k", "ENTRY       K90001    KO\n///\n"), "of the kind \"KO\"");
    let faulty = Input::bytes("r", text.replace("C90001 =>", "C90001"));
    let error = try_load(faulty, &LoadOptions::new().strict(true)).unwrap_err();
    assert_says(error, "line 14: R90002: the equation");
}

#[test]
fn a_module_is_judged_by_its_definition() {
    let db = store(&[&fixture_text("kegg/modules.tsv")]);
    let unknown = || "--".to_owned();
    let whole = "K90002 K90003 K90004 K90006";
    assert_eq!(judge(&db, "M90001", whole), (1.0, String::new(), unknown()));
    assert_eq!(
        judge(&db, "M90001", "K90001 K90003"),
        (0.5, "K90003+K90004-K90005 K90006".into(), unknown())
    );
    assert_eq!(judge(&db, "M90001", "K90005").0, 0.0);
    assert_eq!(judge(&db, "M90002", "K90008"), (0.5, "K90007".into(), String::new()));
    assert_eq!(judge(&db, "M90003", &format!("{whole} K90007")).0, 0.75);

    let profile =
        db.profile_genomes(vec![genome(&format!("{whole} K90005 K90009"))], &ProfileOptions::new());
    let profile = profile.unwrap();
    let eater = profile.hits().find(|hit| hit.id == "M90003").unwrap();
    assert_eq!((eater.completeness, eater.genes.len()), (1.0, 6));
    assert_eq!(
        (eater.found[1].id, &eater.found[1].genes[..]),
        ("(M90002,K90009)", &["gK90009"][..])
    );
}

#[test]
fn a_module_that_is_not_stored_or_holds_itself_is_missing() {
    let db = store(&["M90001\tK90001 M90009\nM90002\tK90001 M90002\n"]);
    let profile = db.profile_genomes(vec![genome("K90001")], &ProfileOptions::new()).unwrap();
    assert_eq!(profile.genomes[0].completeness(), [0.5, 0.5]);
    assert_says(&profile.warnings[0], "needs the module M90009");
}

/// One step of each kind: plain, spontaneous, of two sub-reactions, and with a partial EC number.
fn mixed_pathway() -> Database {
    let step = |id: &str, ec: &str| {
        Step::new(id, &[&format!("{id} in")], &[&format!("{id} out")]).with_ec(ec.parse().unwrap())
    };
    let (mut free, mut sum) = (step("free", "4.2.1.901"), step("sum", "1.2.1.900"));
    free.spontaneous = true;
    sum.sub_steps = vec![step("first", "1.2.4.901").into(), step("second", "2.3.1.901").into()];
    let steps = [step("plain", "2.7.1.901"), free, sum, step("vague", "1.1.1.-")];
    let db = Database::in_memory().unwrap();
    let pathway = steps.into_iter().fold(Pathway::new("s", "mixed"), Pathway::with_step);
    db.insert([pathway]).unwrap();
    db
}

#[test]
fn spontaneous_steps_are_never_missing_and_parts_make_their_whole() {
    let db = mixed_pathway();
    for (functions, completeness, missing) in [
        ("2.7.1.901 1.2.1.900", 1.0, ""),
        ("2.7.1.901 1.2.4.901 2.3.1.901", 1.0, ""),
        ("2.7.1.901 1.2.4.901 1.1.1.-", 0.75, "sum"),
        ("1.2.1.900", 0.5, "plain"),
    ] {
        assert_eq!(judge(&db, "mixed", functions), (completeness, missing.into(), "vague".into()));
        for target in [Target::from(genome(functions)), Target::typed(functions)] {
            let covered = &db.cover(target, &CoverOptions::new()).unwrap().pathways[0];
            assert_eq!((covered.completeness, covered.steps), (completeness, 4));
            assert_eq!(covered.missing.first().map_or("", |step| &step.id), missing);
        }
    }
    let chains = Target::typed("plain in > plain out; sum in > sum out; vague in > vague out");
    assert_eq!(db.cover(chains, &CoverOptions::new()).unwrap().pathways[0].completeness, 1.0);
}

#[test]
fn an_orthologue_is_an_enzyme_through_tables_and_maps() {
    let map = |org: &str, entry: &str| {
        format!(
            r#"<pathway name="path:{org}00999" org="{org}" number="00999"><entry id="1" {entry} reaction="rn:R90001"/>
            <reaction id="1" name="rn:R90001"><substrate name="cpd:C90001"/><product name="cpd:C90002"/></reaction></pathway>"#
        )
    };
    let of_orthologues = map("ko", r#"name="ko:K90001 ko:K90002" type="ortholog""#);
    let of_genes = map("fic", r#"name="fic:g1" type="gene""#);
    let of_enzymes = map("ec", r#"name="ec:2.7.1.901" type="enzyme""#);
    for (tables, id, function) in [
        (&[&*of_orthologues][..], "ko00999", "K90002"),
        (&[&of_orthologues, "ko:K90001\tec:2.7.1.901"], "ko00999", "2.7.1.901"),
        (&[&of_genes, "fic:g1\tko:K90001"], "fic00999", "K90001"),
        (&[&of_genes, "ko:K90001\trn:R90001"], "fic00999", "K90001"),
        (&[&of_enzymes, "K90001\tficK; kinase [EC:2.7.1.901]"], "ec00999", "K90001"),
    ] {
        let db = store(tables);
        assert_eq!(judge(&db, id, function).0, 1.0, "{tables:?}");
        assert_eq!(judge(&db, id, "K90009").0, 0.0, "{tables:?}");
    }
    let profile =
        store(&[&of_enzymes]).profile_genomes(vec![genome("K90001")], &ProfileOptions::new());
    assert_says(&profile.unwrap().warnings[0], "list/ko");
}

#[test]
fn other_questions_take_genomes_under_their_own_names() {
    let db = store(&[&fixture_text("kegg/modules.tsv")]);
    let table =
        || Target::file(Input::bytes("t", "bin\tKO\na\tK90007\nb\tK90007\nb\tK90008\nc\tK90001\n"));
    assert_eq!(db.cover(table(), &CoverOptions::new()).unwrap_err().kind(), ErrorKind::Ambiguous);
    let genomes = table().split().unwrap();
    let cover = db.cover(&genomes[1], &CoverOptions::new()).unwrap();
    assert_eq!((&*cover.query, &*cover.pathways[0].id), ("b", "M90002"));
    assert_eq!(cover.pathways[0].explains, ["K90007", "K90008"]);
    let matrix = db.matrix(genomes, &MatrixOptions::new()).unwrap();
    assert_eq!(matrix.rows.iter().map(|row| &*row.id).collect::<Vec<_>>(), ["a", "b", "c"]);
    assert!(matrix.scores[0][1] > 0.0 && matrix.scores[0][2] == 0.0);
}

#[test]
fn a_gene_with_an_ec_number_and_an_orthologue_is_one_step_of_a_query() {
    let db = store(&[&fixture_text("kegg/modules.tsv")]);
    let cover =
        db.cover(Target::file(fixture("annotation/kofam.txt")), &CoverOptions::new()).unwrap();
    assert_eq!((cover.steps, cover.explained), (2, 2));
    assert_eq!(cover.pathways[0].explains, ["1.1.1.901", "2.7.1.901"]);
}

#[cfg(feature = "cli")]
#[test]
fn the_command_prints_a_table_or_an_object_for_each_hit() {
    let folder = tempfile::tempdir().unwrap();
    let run = |command: &str, file: &str, flags: &[&str]| {
        let mut pathdb = std::process::Command::new(env!("CARGO_BIN_EXE_pathdb"));
        pathdb.args(["--db", "p.db", command]).arg(fixture(file)).args(flags).current_dir(&folder);
        String::from_utf8(pathdb.output().unwrap().stdout).unwrap()
    };
    run("load", "kegg/modules.tsv", &[]);
    assert_eq!(
        run("profile", "annotation/dram.tsv", &["--tsv"]),
        "genome\tkegg-module:M90001\tkegg-module:M90002\tkegg-module:M90003\n\
         bin.1\t0.6667\t0\t0.3333\nbin.2\t0.3333\t0\t0.1667\n"
    );
    let json = run("profile", "annotation/dram.tsv", &["--json"]);
    let first: serde_json::Value = serde_json::from_str(json.lines().next().unwrap()).unwrap();
    assert_eq!((json.lines().count(), &first["genes"]), (4, &serde_json::json!(["g1", "g2"])));
    assert_eq!(first["missing"][0]["id"], "K90006");
    assert_says(run("profile", "annotation/dram.tsv", &[]), "Fictose degradation    67%    33%");
    assert_says(run("profile", "annotation/kofam.txt", &[]), "kofam: 1 pathway at 50% or more");
}

#[test]
fn a_heat_map_puts_like_genomes_side_by_side() {
    let table = "bin\tKO\na\tK90001\nb\tK90002\nc\tK90001\nd\tK90002\nd\tK90003\n";
    let svg = Picture::profile(&try_profile([Input::bytes("t", table)]).unwrap()).svg();
    let rows: String = svg.split("class=\"row\"><title>").skip(1).map(|rest| &rest[..1]).collect();
    assert!(rows.len() == 4 && (rows.contains("ac") || rows.contains("ca")), "{rows}");
    assert!(svg.contains(">K90003<") && !svg.contains(">K90004<"));
}

#[test]
fn options_are_read_from_json() {
    let db = store(&[&fixture_text("kegg/modules.tsv")]);
    let hits = |json: &str| {
        let options: ProfileOptions = serde_json::from_str(json).unwrap();
        db.profile_genomes(vec![genome("K90007")], &options).map(|profile| profile.hits().count())
    };
    assert_eq!(hits("{}").unwrap(), 2);
    assert_eq!(hits(r#"{"min_completeness": 0.5, "source": ["kegg-module"]}"#).unwrap(), 1);
    assert_eq!(hits(r#"{"min_completeness": 50}"#).unwrap_err().kind(), ErrorKind::InvalidOption);
    assert!(serde_json::from_str::<ProfileOptions>(r#"{"top": 1}"#).is_err());
}

/// A definition, with the sets of the orthologues 0 to 4, as bits, that meet it.
fn definitions() -> impl Strategy<Value = (String, BTreeSet<u8>)> {
    let leaf = (0..5_u8)
        .prop_map(|n| (format!("K9000{n}"), (0..32).filter(|set| set >> n & 1 == 1).collect()));
    leaf.prop_recursive(4, 24, 2, |inner: BoxedStrategy<(String, BTreeSet<u8>)>| {
        (inner.clone(), inner, 0..4).prop_map(|((a, meet_a), (b, meet_b), joint)| match joint {
            0 => (format!("({a} {b})"), &meet_a & &meet_b),
            1 => (format!("({a}+{b})"), &meet_a & &meet_b),
            2 => (format!("({a},{b})"), &meet_a | &meet_b),
            _ => (format!("({a}-{b})"), meet_a),
        })
    })
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(15), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_module_is_complete_exactly_where_its_truth_table_says((definition, meeting) in definitions()) {
        let db = store(&[&format!("M90001\t{definition}")]);
        let of_set = |set: u8| genome(&(0..5).filter(|n| set >> n & 1 == 1).map(|n| format!("K9000{n} ")).collect::<String>());
        let profile = db.profile_genomes((0..32).map(of_set).collect(), &ProfileOptions::new()).unwrap();
        for (set, genome) in (0..).zip(&profile.genomes) {
            prop_assert_eq!(genome.completeness()[0] == 1.0, meeting.contains(&set));
            prop_assert!(genome.hits().all(|hit| hit.missing.is_empty() == meeting.contains(&set)));
        }
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn ten_genomes_have_the_complete_modules_that_ebis_tool_finds() {
    let data = |name: &str| Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(name);
    let (db, _) = load(data("kegg/flat/modules_table.tsv"));
    let profile =
        db.profile([data("annotations/eggnog-10-genomes.zip")], &ProfileOptions::new()).unwrap();
    let file = std::fs::File::open(data("expected/module-completeness.tsv.gz")).unwrap();
    let expected = std::io::read_to_string(flate2::read::GzDecoder::new(file)).unwrap();
    let mut differences = Vec::new();
    for line in expected.lines().skip(1) {
        let [genome, module, share] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let genome = profile.genomes.iter().find(|found| found.name() == genome).unwrap();
        let place = profile.pathways().iter().position(|pathway| pathway.id == module).unwrap();
        if (genome.completeness()[place] == 1.0) != (share == "1") {
            differences.push(format!("{} {module}", genome.name()));
        }
    }
    assert_eq!(expected.lines().count(), 5661);
    // EBI's tool reads the blocks `A,B C` of M00651 as `A,(B C)`, and never finds a nested module.
    assert_eq!(differences, ["CloAce M00651", "PsePu M00616", "SoCe M00615", "SoCe M00616"]);
}
