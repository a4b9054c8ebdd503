//! No command writes over an input, or over a file of data that it could not have written.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Output};

use crate::*;

/// A folder with two models, a table and a store of the table.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, from) in [
            ("a.xml", "sbml/groups.xml"),
            ("b.xml", "sbml/groups.xml"),
            ("t.csv", "table/pathways.csv"),
        ] {
            fs::copy(fixture(from), folder.path(name)).unwrap();
        }
        folder.succeeds("load t.csv");
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn run(&self, line: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pathdb"));
        command.current_dir(&self.0).env_remove("PATHDB_DB").args(line.split(' ')).output().unwrap()
    }

    #[track_caller]
    fn succeeds(&self, line: &str) -> String {
        let output = self.run(line);
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// The command fails for this cause, and leaves the file and its folder as they were.
    #[track_caller]
    fn spares(&self, file: &str, line: &str, cause: &str) {
        let path = self.path(file);
        let state =
            || (fs::read(&path).unwrap(), fs::read_dir(path.parent().unwrap()).unwrap().count());
        let (before, output) = (state(), self.run(line));
        assert_says(String::from_utf8_lossy(&output.stderr), cause);
        assert_eq!(output.status.code(), Some(1));
        assert!(state() == before, "{line} changed {file} or its folder");
    }
}

#[test]
fn an_input_is_not_replaced_under_any_of_its_names() {
    let folder = Folder::new();
    symlink("a.xml", folder.path("soft.svg")).unwrap();
    fs::hard_link(folder.path("a.xml"), folder.path("hard.svg")).unwrap();
    fs::create_dir(folder.path("sub")).unwrap();
    for output in ["a.xml", "./sub/../a.xml", "soft.svg", "hard.svg"] {
        folder.spares("a.xml", &format!("show a.xml --svg {output}"), "is an input");
    }
    fs::write(folder.path("pairs"), "x\ty\n").unwrap();
    folder.spares("pairs", "align a.xml b.xml --allow pairs --dot=pairs", "is an input");
}

#[test]
fn a_folder_of_results_is_written_whole_or_not_at_all() {
    let folder = Folder::new();
    for _ in 0..2 {
        folder.succeeds("align a.xml b.xml --method mimo -o out");
    }
    fs::remove_file(folder.path("out/left.sbml")).unwrap();
    folder.spares(
        "out/right.sbml",
        "align a.xml out/right.sbml --method mimo -o out",
        "is an input",
    );
    fs::copy(folder.path("a.xml"), folder.path("out/overlap.sbml")).unwrap();
    folder.spares("out/overlap.sbml", "align a.xml b.xml --method mimo -o out", "did not write");
}

#[test]
fn data_is_not_replaced_even_if_the_command_does_not_read_it() {
    let folder = Folder::new();
    folder.spares("a.xml", "tree --svg a.xml b.xml t.csv", "did not write");
    folder.spares("a.xml", "export -o a.xml", "did not write");
    folder.succeeds("export -o all.json");
    folder.spares("all.json", "show decay --html all.json", "holds pathways");
    for (name, content) in [
        ("packed", variations::gzip(fixture_text("kgml/old.xml").as_bytes())),
        ("faulty", b"<sbml><model>".to_vec()),
        ("lookup", fixture_text("lookup/names.tsv").into()),
        ("genomes", b"genome\tKO\na\tK00001\nb\tK00002\n".to_vec()),
        ("genome", b"1.1.1.1\n2.7.1.1\n".to_vec()),
    ] {
        fs::write(folder.path(name), content).unwrap();
        folder.spares(name, &format!("show decay --svg {name}"), "did not write");
    }
}

#[test]
fn a_result_is_replaced_and_keeps_its_links_and_permissions() {
    let folder = Folder::new();
    for _ in 0..2 {
        folder.succeeds("show decay --svg s --html h --dot d --graphml g");
        for file in ["e.json", "e.xml", "e.tsv"] {
            folder.succeeds(&format!("export -o {file}"));
        }
    }
    fs::write(folder.path("old"), "a remark").unwrap();
    fs::set_permissions(folder.path("old"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("old", folder.path("link")).unwrap();
    folder.succeeds("show decay --svg link");
    assert_eq!(fs::read(folder.path("old")).unwrap(), fs::read(folder.path("s")).unwrap());
    assert_eq!(folder.path("old").metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert!(folder.path("link").is_symlink());
    assert_eq!(folder.run("show decay --svg x --dot ./x").status.code(), Some(2));
}

#[test]
fn a_tab_in_an_id_is_spelt_out_in_a_heading() {
    let folder = Folder::new();
    let (db, step) = (
        Database::open(folder.path("pathways.db")).unwrap(),
        pathdb::Step::new("r", &["a"], &["b"]),
    );
    db.insert(
        ["q", "long\tand\ttabbed"].map(|id| pathdb::Pathway::new("s", id).with_step(step.clone())),
    )
    .unwrap();
    drop(db);
    assert_says(folder.succeeds("search q --steps"), "query step  s:long\\tand\\ttabbed");
}
