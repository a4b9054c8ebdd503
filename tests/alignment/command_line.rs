//! `pathdb align` keeps its contract.
#![cfg(feature = "cli")]

use std::fs;
use std::process::{Command, Output};

use serde_json::{Value, json};
use tempfile::TempDir;

const DIRECT: &str = "pathway\tstep\tsubstrate\tenzyme\tproduct
direct\tacn\tcitrate\t4.2.1.3\tisocitrate
direct\ticd\tisocitrate\t1.1.1.42\t2-oxoglutarate
";
const IN_HALVES: &str = "pathway\tstep\tsubstrate\tenzyme\tproduct
halves\tacn1\tcitrate\t4.2.1.3\tcis-aconitate
halves\tacn2\tcis-aconitate\t4.2.1.3\tisocitrate
halves\tidh\tisocitrate\t1.1.1.42\t2-oxoglutarate
";

fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("a.tsv"), DIRECT).unwrap();
    fs::write(folder.path().join("b.tsv"), IN_HALVES).unwrap();
    folder
}

fn run(folder: &TempDir, arguments: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pathdb"));
    command.current_dir(folder).env_remove("PATHDB_DB").args(arguments.split(' ')).output().unwrap()
}

fn text(folder: &TempDir, arguments: &str) -> String {
    let output = run(folder, arguments);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn object(folder: &TempDir, arguments: &str) -> Value {
    serde_json::from_str(&text(folder, &format!("{arguments} --json"))).unwrap()
}

#[test]
fn two_files_need_no_store_and_make_none() {
    let folder = folder();
    let alignment = object(&folder, "align a.tsv b.tsv");
    assert_eq!(alignment["score"], 1.0);
    assert_eq!(
        alignment["mappings"][0],
        json!({"left": ["acn"], "right": ["acn1", "acn2"], "score": 1.0})
    );
    assert_eq!(
        text(&folder, "align a.tsv b.tsv --tsv"),
        "left\tright\tscore\nacn\tacn1,acn2\t1\nicd\tidh\t1\n"
    );
    assert!(
        text(&folder, "align a.tsv b.tsv").contains("acn2  cis-aconitate -> isocitrate (4.2.1.3)")
    );
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn stored_pathways_sources_and_files_align_alike() {
    let folder = folder();
    text(&folder, "load a.tsv --source one");
    text(&folder, "load b.tsv --source two");
    let from_files = object(&folder, "align a.tsv b.tsv");
    for targets in ["one:direct halves", "one:* two:*", "a.tsv two:halves"] {
        assert_eq!(
            object(&folder, &format!("align {targets}"))["mappings"],
            from_files["mappings"]
        );
    }
    assert_eq!(run(&folder, "align direct halves --category 1.1").status.code(), Some(2));
}

#[test]
fn mimo_writes_three_models_and_a_table() {
    let folder = folder();
    let overlap = object(&folder, "align a.tsv b.tsv --method mimo --output out");
    assert_eq!((&overlap["score"], &overlap["cut_short"]), (&json!(1.0), &Value::Null));
    for (file, steps) in [("left", 2), ("right", 3), ("overlap", 2)] {
        let again = object(&folder, &format!("align out/{file}.sbml a.tsv --method mimo"));
        assert_eq!(
            (&again["left"]["steps"], &again["reverse_score"]),
            (&json!(steps), &json!(1.0))
        );
    }
    let table = fs::read_to_string(folder.path().join("out/mapping.tsv")).unwrap();
    assert!(table.contains("step\tacn\tacn1,acn2\t"), "{table}");
    assert_eq!(table.lines().filter(|line| line.starts_with("species\t")).count(), 3);
}

#[test]
fn bad_usage_is_told_from_failure() {
    let folder = folder();
    for (options, code) in [
        ("--k 0", 2),
        ("--method blast", 2),
        ("--by-name", 2),
        ("--method mimo --slack 1", 2),
        ("--allow missing.tsv", 1),
        ("--limit 1", 1),
    ] {
        let output = run(&folder, &format!("align a.tsv b.tsv {options}"));
        assert_eq!((output.status.code(), &*output.stdout), (Some(code), &b""[..]), "{options}");
    }
}
