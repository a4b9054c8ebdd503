//! `pathdb network` keeps its contract with scripts.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::assert_says;

/// A folder with three networks and their scores.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("worm.txt", "a b\nb c\n");
        folder.write("fly.sif", "n pp m =o\u{1b}\n");
        folder.write("yeast.csv", "x,y\n");
        folder.write("worm-fly.blast", "m\ta\t400\nn\tb\t90\n");
        folder.write("worm-yeast.blast", "a\tx\t300\nb\ty\t80\n");
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    /// The exit code, standard output and standard error of `pathdb network ...`.
    fn run(&self, arguments: &str) -> (i32, String, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pathdb"));
        command.current_dir(&self.0).env_remove("PATHDB_DB").arg("network");
        let output = command.args(arguments.split(' ')).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
    }

    fn output(&self, arguments: &str) -> String {
        let (code, stdout, stderr) = self.run(arguments);
        assert_eq!(code, 0, "{stderr}");
        stdout
    }

    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.output(&format!("{arguments} --json"))).unwrap()
    }

    fn has_store(&self) -> bool {
        self.0.path().join("pathways.db").exists()
    }
}

const TWO: &str = "worm.txt fly.sif --scores worm-fly.blast";
const THREE: &str = "worm.txt fly.sif yeast.csv --scores worm-fly.blast worm-yeast.blast";

#[test]
fn files_align_without_a_store_and_make_none() {
    let folder = Folder::new();
    for flags in ["", " --refine", " --method proper --min-score 80"] {
        let alignment = folder.json(&format!("align {TWO}{flags}"));
        assert_eq!(alignment["sets"], json!([["a", "m"], ["b", "n"], ["c", "=o\u{1b}"]]));
        assert_eq!(alignment["networks"], json!([[0, 1], [0, 1], [0, 1]]));
        assert_eq!(alignment["measures"]["conserved_edges"], 2);
    }
    let alignment = folder.json(&format!("align {THREE}"));
    assert_eq!(alignment["method"], "multiple");
    assert_eq!(alignment["sets"], json!([["a", "m", "x"], ["b", "n", "y"]]));
    assert_eq!(folder.output(&format!("align {THREE} --tau 50,350 --json")).lines().count(), 2);
    assert!(!folder.has_store());
}

#[test]
fn stored_networks_align_by_name() {
    let folder = Folder::new();
    assert_eq!(folder.json(&format!("load {THREE}"))["networks"].as_array().unwrap().len(), 3);
    assert_eq!(folder.json("align worm fly yeast"), folder.json(&format!("align {THREE}")));
    assert_eq!(folder.json("align worm fly"), folder.json(&format!("align {TWO}")));
    assert_eq!(folder.json("align worm.txt fly --scores worm-fly"), folder.json("align worm fly"));

    folder.output("load yeast.csv --name budding");
    folder.output("remove yeast fly worm-fly worm-yeast");
    let listed = "kind\tname\tproteins\tpairs\nnetwork\tbudding\t2\t1\nnetwork\tworm\t3\t2\n";
    assert_eq!(folder.output("list --tsv"), listed);
    let (code, _, message) = folder.run("align worm fly");
    assert_eq!(code, 1);
    assert_says(message, &["named fly", "budding, worm"]);
}

#[test]
fn evaluating_our_own_output_gives_the_same_measures() {
    let folder = Folder::new();
    folder.write("fly.sif", "n pp m =o\n");
    folder.write("terms.txt", "a GO:1\nm GO:1 GO:2\n");
    folder.write("truth.txt", "a m\n");
    folder.write("maps.txt", "a cel00010\nb cel00010\nm dme00010\nn dme00010\n");
    let judges = "--annotations terms.txt --truth truth.txt --pathways maps.txt --delta 1";
    let measures = &folder.json(&format!("align {TWO} {judges}"))["measures"];
    assert_eq!([&measures["goc"], &measures["pathways"]["recall"]], [0.5, 1.0]);
    for style in ["--json", "--tsv"] {
        folder.write("saved", &folder.output(&format!("align {TWO} {style}")));
        let evaluate = format!("evaluate {TWO} {judges} --alignment saved");
        assert_eq!(&folder.json(&evaluate)["measures"], measures);
        assert_says(folder.output(&format!("{evaluate} --tsv")), &["\ngoc\t0.5\n"]);
    }
}

#[test]
fn names_stay_text() {
    let folder = Folder::new();
    let [table, tsv] = ["", " --tsv"].map(|style| folder.output(&format!("align {TWO}{style}")));
    assert!(!table.contains('\u{1b}') && !tsv.contains('\u{1b}'));
    assert_says(table, &["conserved_edges", "=o\\u{1b}"]);
    assert_says(tsv, &["3\tfly\t'=o"]);
}

#[test]
fn bad_input_exits_with_1_and_bad_usage_with_2() {
    let folder = Folder::new();
    folder.write("evalues.txt", "a m 1e-80\nb n 0.004\n");
    for (arguments, expected, part) in [
        (
            "align worm.txt fly.sif --scores evalues.txt",
            1,
            "evalues.txt: these scores are e-values",
        ),
        ("load worm.txt --scores evalues.txt", 1, "e-values"),
        ("align worm.txt fly.sif --scores worm-yeast.blast", 1, "no score names two proteins"),
        ("align worm.txt fry.sif --scores worm-fly.blast", 1, "fry.sif: there is no such file"),
        (&format!("align {TWO} --min-score 500"), 1, "no seed"),
        ("list", 1, "no store"),
        ("remove worm", 1, "no store"),
        ("align worm.txt fly.sif", 2, "--scores"),
        ("align worm.txt --scores worm-fly.blast", 2, "NET"),
        (&format!("align {THREE} --method proper"), 2, "two networks"),
        (&format!("align {THREE} --refine"), 2, "only with PROPER"),
    ] {
        let (code, stdout, stderr) = folder.run(arguments);
        assert_eq!((code, stdout.as_str()), (expected, ""), "{arguments}: {stderr}");
        assert_says(stderr, &[part]);
    }
    assert!(!folder.has_store());
}
