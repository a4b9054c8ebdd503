//! The tutorial's commands work, and print what it says that they print.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use crate::real_data::figures::data;

const TUTORIAL: &str = include_str!("../../docs/tutorial.md");

/// What the reader downloads, and the shared copy that stands in for it.
const DOWNLOADS: [(&str, &str); 4] = [
    ("modules.tsv", "kegg/flat/modules_table.tsv"),
    ("orthologues.tsv", "kegg/flat/list-ko.tsv.gz"),
    ("genomes.zip", "annotations/eggnog-10-genomes.zip"),
    ("ecocyc", "biocyc/ecocyc-14.6"),
];

/// Each `$` line of the `console` blocks, with the lines that are shown under it.
fn transcript() -> Vec<(&'static str, Vec<&'static str>)> {
    let mut commands = Vec::new();
    for block in TUTORIAL.split("```console\n").skip(1) {
        for line in block.lines().take_while(|&line| line != "```").filter(|&line| line != "...") {
            match line.strip_prefix("$ ") {
                Some(command) => commands.push((command, Vec::new())),
                None => commands.last_mut().unwrap().1.push(line),
            }
        }
    }
    commands
}

/// As `unzip -j` does.
fn unzip(archive: &Path, folder: &Path) {
    let mut archive = zip::ZipArchive::new(std::fs::File::open(archive).unwrap()).unwrap();
    std::fs::create_dir(folder).unwrap();
    for place in 0..archive.len() {
        let mut file = archive.by_index(place).unwrap();
        let path = folder.join(file.enclosed_name().unwrap().file_name().unwrap());
        std::io::copy(&mut file, &mut std::fs::File::create(path).unwrap()).unwrap();
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_tutorial_runs_as_written() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for (name, shared) in DOWNLOADS {
        std::os::unix::fs::symlink(data(shared).canonicalize().unwrap(), folder.join(name))
            .unwrap();
    }
    unzip(&folder.join("genomes.zip"), &folder.join("genomes"));
    let mut path = OsString::from(Path::new(env!("CARGO_BIN_EXE_pathdb")).parent().unwrap());
    path.push(":/usr/bin:/bin");

    let commands = transcript();
    assert!(commands.len() >= 10);
    for (command, shown) in commands {
        let mut shell = Command::new("sh");
        shell.args(["-c", command]).current_dir(folder).env("PATH", &path).env_remove("PATHDB_DB");
        let output = shell.output().unwrap();
        assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
        // The page leaves lines out, and narrows the columns of the rest.
        let printed = String::from_utf8(output.stdout).unwrap();
        let mut rest = printed.lines();
        for line in shown {
            let is_there = rest.any(|other| other.split_whitespace().eq(line.split_whitespace()));
            assert!(is_there, "{command} does not print\n{line}\nin its place among\n{printed}");
        }
        if let Some((_, picture)) = command.split_once("--svg ") {
            assert!(std::fs::read_to_string(folder.join(picture)).unwrap().contains("<text"));
        }
    }
}
