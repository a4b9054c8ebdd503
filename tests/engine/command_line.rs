//! The command's contract: its fields, its exit codes, and its messages.

use std::io::Write;
use std::path::Path;
use std::process::Stdio;
use std::sync::Arc;

use pathdb::{
    Database, Direction, Effect, Entity, EntityKind, Participant, Pathway, Regulator, Step,
    StepKind,
};
use serde_json::Value;
use tempfile::TempDir;

use crate::common::{command, from_terms, load_example, run, stdout};

fn example() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    load_example(&Database::open(folder.path().join("pathways.db")).unwrap());
    folder
}

fn json(folder: &Path, arguments: &[&str]) -> Vec<Value> {
    stdout(folder, &[arguments, &["--json"]].concat())
        .lines()
        .map(|line| line.parse().unwrap())
        .collect()
}

fn failure(folder: &Path, arguments: &[&str], code: i32) -> String {
    let output = run(folder, arguments);
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(code), &b""[..]), "{arguments:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn the_demo_searches_and_leaves_the_users_store_alone() {
    let folder = tempfile::tempdir().unwrap();
    let shown = stdout(folder.path(), &["demo"]);
    assert!(
        shown.contains("$ pathdb load ")
            && shown.contains("$ pathdb search glycolysis-ecoli")
            && shown.contains("textbook:")
    );
    assert!(!folder.path().join("pathways.db").exists());
}

#[test]
fn json_and_tsv_have_the_fields_that_scripts_rely_on() {
    let folder = example();
    let folder = folder.path();
    let searches = json(
        folder,
        &["search", "glycolysis-ecoli", "--chain", "pyruvate > 1.1.1.27 > lactate", "--top", "2"],
    );
    assert_eq!(
        (searches.len(), &searches[0]["query"], &searches[0]["plan"]["route"]),
        (2, &"textbook:glycolysis-ecoli".into(), &"index".into())
    );
    let hit = &searches[0]["hits"][0];
    assert!(
        hit["source"] == "textbook"
            && hit["id"].is_string()
            && hit["name"].is_string()
            && hit["score"].is_f64()
    );
    let found = json(folder, &["find", "--substrate", "L-aspartate", "--enzyme", "2.7.2"]);
    assert!(
        !found.is_empty()
            && found.iter().all(|row| row["source"] == "textbook" && row["id"].is_string())
    );
    let terms = stdout(folder, &["terms", "glycolysis-ecoli", "--tsv"]);
    assert_eq!(
        terms.lines().next(),
        Some("source\tpathway\tstep\tsubstrate\tenzyme\tproduct\tsubstrate_id\tproduct_id")
    );
}

#[test]
fn every_command_prints_even_columns_as_tsv_and_objects_as_json() {
    let folder = example();
    for words in [
        "stats",
        "list glyc",
        "show glycolysis-ecoli",
        "terms --source textbook",
        "compounds pyruv",
        "why pyruvate L-aspartate",
        "find *:2.7:*",
        "search glycolysis-ecoli --explain",
        "search 2.7.1.11 5.3.1.9",
        "cover glycolysis-ecoli",
        "precompute",
        "matrix --matching glyc",
        "matrix --organisms",
        "tree --organisms",
        "verify",
        "reindex",
        "compact",
    ] {
        let arguments: Vec<&str> = words.split(' ').collect();
        assert!(!stdout(folder.path(), &arguments).is_empty(), "{words}");
        assert!(json(folder.path(), &arguments).iter().all(Value::is_object), "{words}");
        let tsv = stdout(folder.path(), &[&arguments[..], &["--tsv"]].concat());
        let widths: Vec<usize> = tsv.lines().map(|line| line.split('\t').count()).collect();
        assert!(widths.iter().all(|width| *width == widths[0]), "{words}: {tsv}");
    }
}

#[test]
fn standard_input_loads_into_the_store_that_the_environment_names() {
    let folder = tempfile::tempdir().unwrap();
    let mut load = command(folder.path(), &["load", "-", "--source", "mine", "--json"]);
    let mut child = load
        .env("PATHDB_DB", "other.db")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(b"pathway,substrate,enzyme,product\np,a,1.1.1.1,b\np,b,1.1.1.2,c\n")
        .unwrap();
    let report: Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!([&report["pathways"], &report["reactions"], &report["warnings"]], [1, 2, 0]);
    assert_eq!(json(folder.path(), &["list", "--db", "other.db"])[0]["id"], "p");
}

#[test]
fn nothing_but_a_successful_load_creates_a_store() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("page.owl"),
        "<!DOCTYPE html><html><title>404</title></html>",
    )
    .unwrap();
    for arguments in [
        &["stats"][..],
        &["search", "x"],
        &["remove", "x"],
        &["precompute"],
        &["compact"],
        &["export"],
    ] {
        assert!(
            failure(folder.path(), arguments, 1).contains("pathways.db: there is no store here")
        );
    }
    assert!(failure(folder.path(), &["load", "page.owl"], 1).contains("page.owl"));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn mistakes_get_suggestions_and_the_right_exit_code() {
    let folder = example();
    let folder = folder.path();
    assert!(
        failure(folder, &["search", "glycolisis-ecoli"], 1).contains("textbook:glycolysis-ecoli")
    );
    assert!(failure(folder, &["list", "--source", "texbook"], 1).contains("it has: textbook"));
    assert!(failure(folder, &["search", "--list", "piruvate"], 1).contains("nearest: pyruvate"));
    assert!(
        failure(folder, &["search", "glycolysis-ecoli", "--by", "jaccard"], 2).contains("cosine")
    );
    assert!(failure(folder, &["export", "-o", "pathways.db"], 1).contains("is a store"));
    failure(folder, &["search"], 2);
    assert_eq!(stdout(folder, &["find", "*:7.7.7.7:*", "--json"]), "");

    Database::open(folder.join("pathways.db"))
        .unwrap()
        .insert([Pathway::new("other", "glycolysis-ecoli")])
        .unwrap();
    let candidates = failure(folder, &["show", "glycolysis-ecoli"], 1);
    assert!(
        candidates.contains("other:glycolysis-ecoli")
            && candidates.contains("textbook:glycolysis-ecoli")
    );
}

#[test]
fn a_file_of_ec_numbers_is_a_query() {
    let folder = example();
    std::fs::write(
        folder.path().join("genes.tsv"),
        "gene\tec\npgi\tEC 5.3.1.9\npfk\t2.7.1.11\nfba\t4.1.2.13\nyxx\tunknown\n",
    )
    .unwrap();
    let cover = &json(folder.path(), &["cover", "genes.tsv", "--min-completeness", "0.2"])[0];
    assert_eq!([&cover["steps"], &cover["explained"], &cover["warnings"][0]["line"]], [3, 3, 5]);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = example();
    for arguments in [&["terms", "--json"][..], &["export"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = command(folder.path(), arguments).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}

#[test]
fn names_stay_text_on_the_terminal_in_tsv_and_in_newick() {
    let folder = tempfile::tempdir().unwrap();
    let pathway = |id: &str| {
        let mut pathway = from_terms(id, &["a\x1b[2J:-:b"]);
        pathway.name = "=cmd()\tx\ny\x1b]0;title\x07".into();
        pathway
    };
    Database::open(folder.path().join("pathways.db"))
        .unwrap()
        .insert([pathway("p"), pathway("q'),(\x1b;")])
        .unwrap();
    for arguments in [
        &["list"][..],
        &["show", "p"],
        &["terms"],
        &["search", "p", "--steps"],
        &["matrix"],
        &["tree"],
        &["compounds"],
    ] {
        assert!(!stdout(folder.path(), arguments).contains(['\x1b', '\x07']), "{arguments:?}");
    }
    assert!(!failure(folder.path(), &["show", "=cmd"], 1).contains('\x1b'));
    let tsv = stdout(folder.path(), &["list", "--tsv"]);
    assert!(
        tsv.lines().count() == 3 && tsv.lines().nth(1).unwrap().starts_with("s\tp\t'=cmd() x y"),
        "{tsv}"
    );
    assert_eq!(stdout(folder.path(), &["tree"]), "('s:p':0.000000,'s:q''),( ;':0.000000);\n");
}

#[test]
fn the_number_of_threads_changes_no_output() {
    let outputs = ["1", "5"].map(|threads| {
        let folder = tempfile::tempdir().unwrap();
        let run = |words: &str| {
            command(folder.path(), &words.split(' ').collect::<Vec<_>>())
                .env("RAYON_NUM_THREADS", threads)
                .output()
                .unwrap()
        };
        assert!(run("demo --db pathways.db").status.success());
        [
            "export",
            "terms --tsv",
            "matrix --by align",
            "search glycolysis-ecoli --by overlap --json",
        ]
        .map(|words| run(words).stdout)
    });
    assert!(outputs[0] == outputs[1] && outputs[0].iter().all(|output| !output.is_empty()));
}

#[test]
fn requests_that_would_mislead_are_refused() {
    let folder = example();
    let folder = folder.path();
    std::fs::write(folder.join("mine.csv"), "pathway,substrate,enzyme,product\np,a,1.1.1.1,b\n")
        .unwrap();
    std::fs::write(folder.join("spaced.txt"), "pathway  substrate  enzyme  product\np  a  -  b\n")
        .unwrap();
    for (line, code, cause) in [
        ("export -o all.json.gz", 2, "not .gz"),
        ("remove mine.csv", 2, "is a file"),
        ("terms glycolysis-ecoli --source other", 2, "not both"),
        ("matrix --matching zzz", 1, "no stored pathway matches"),
        ("network load mine.csv", 1, "pathway table"),
        ("load spaced.txt", 1, "separated by spaces"),
    ] {
        let message = failure(folder, &Vec::from_iter(line.split(' ')), code);
        assert!(message.contains(cause), "{line}: {message}");
    }
}

fn store_with(pathways: impl IntoIterator<Item = Pathway>) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    Database::open(folder.path().join("pathways.db")).unwrap().insert(pathways).unwrap();
    folder
}

/// The ids of a pathway's steps as `show` lists them. `ab` turns a into b, and `a=b` is reversible.
fn shown_order(steps: &str) -> String {
    let mut pathway = Pathway::new("s", "p");
    for id in steps.split(' ') {
        let mut step = Step::new(id, &[&id[..1]], &[&id[id.len() - 1..]]);
        step.direction = if id.contains('=') { Direction::Both } else { Direction::LeftToRight };
        pathway = pathway.with_step(step);
    }
    let folder = store_with([pathway]);
    let stored = json(folder.path(), &["show", "p"]).remove(0);
    let stored = stored["steps"].as_array().unwrap().iter().map(|step| &step["id"]);
    assert!(stored.eq(steps.split(' ')), "JSON keeps the stored order");
    let shown = stdout(folder.path(), &["show", "p"]);
    Vec::from_iter(shown.lines().skip(3).map(|line| line.split(' ').next().unwrap())).join(" ")
}

#[test]
fn show_lists_steps_in_the_order_of_flow() {
    for (stored, shown) in [
        ("de ab cd bc", "ab bc cd de"),
        ("bx bd de xy ab", "ab bx xy bd de"),
        ("cd ab xy bc yc", "ab bc xy yc cd"),
        ("db bc cd ac", "ac cd db bc"),
        ("cz ab bc ca", "ab bc ca cz"),
        ("qr bc pq ab", "pq qr ab bc"),
        ("cd c=b ab", "ab c=b cd"),
    ] {
        assert_eq!(shown_order(stored), shown, "{stored}");
    }
}

#[test]
fn show_gives_signs_regulators_members_and_rules() {
    let protein = |name: &str| {
        let mut entity = Entity::compound(name);
        entity.kind = EntityKind::Protein;
        Arc::new(entity)
    };
    let mut step = Step::default();
    (step.id, step.kind) = ("brake".into(), StepKind::Inhibition);
    (step.left, step.right) =
        (vec![Participant::new(protein("MDM2"))], vec![Participant::new(protein("TP53"))]);
    step.regulators = vec![Regulator::new(protein("CDKN2A"), Effect::Inhibits)];
    let mut pathway = Pathway::new("s", "p").with_step(step);
    (pathway.members, pathway.rule) = (vec![protein("ATM")], Some("K90001 K90002".into()));
    let folder = store_with([pathway]);
    let shown = stdout(folder.path(), &["show", "p"]);
    for said in [
        "-     MDM2 inhibits TP53",
        "inhibited by CDKN2A",
        "1 member in no step:\n  ATM\n",
        "rule: K90001 K90002",
    ] {
        assert!(shown.contains(said), "{said}: {shown}");
    }
    assert!(stdout(folder.path(), &["stats"]).contains("0 reactions, 1 interaction, "));
}

#[test]
fn matched_steps_come_with_their_compounds_and_enzymes() {
    let folder = store_with([
        from_terms("q", &["b:2.7.1.1:c", "a:1.1.1.1:b"]),
        from_terms("h", &["a:1.1.1.1:b", "x:2.7.1.1:y"]),
    ]);
    let shown = stdout(folder.path(), &["search", "q", "--steps"]);
    let places = ["a → b (1.1.1.1)", "x → y (2.7.1.1)", "query: b → c (2.7.1.1)"]
        .map(|said| shown.find(said).expect(&shown));
    assert!(places.is_sorted() && !shown.contains("query: a"), "{shown}");
}

#[test]
fn an_ambiguous_name_gets_a_command_that_works() {
    let folder = example();
    let message = failure(folder.path(), &["search", "glycolysis", "--top", "2"], 1);
    let (_, next) = message.trim_end().split_once("type: pathdb ").expect(&message);
    assert!(next.starts_with("search textbook:glycolysis-") && next.ends_with(" --top 2"));
    assert!(stdout(folder.path(), &Vec::from_iter(next.split(' '))).starts_with("Like "));
}

#[test]
fn like_messages_are_counted_and_hide_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let mut table = String::from("subsystem,substrate,enzyme,product\n");
    for number in 0..40 {
        table += &format!("p,\"a{number}, FAD\",1.1.1.1,b\n");
    }
    std::fs::write(folder.path().join("many.csv"), table + ",c,1.1.1.2,d\n").unwrap();
    let said = String::from_utf8(run(folder.path(), &["load", "many.csv"]).stderr).unwrap();
    assert!(said.contains("and 37 more like that") && said.contains("line 42"), "{said}");
}
