//! Killing the command at any moment leaves the old state or the new one, and the next open just works.

use std::fmt::Write;
use std::path::Path;
use std::process::Stdio;
use std::time::Instant;

use crate::common::{Dice, command, fixture, stdout};

const PATHWAYS: usize = 150;

/// A table in which every pathway has a step that names the version.
fn table(version: usize) -> String {
    let mut table = "pathway\tsubstrate\tenzyme\tproduct\n".to_owned();
    for number in 0..PATHWAYS {
        writeln!(table, "p{number}\tc{number}\t1.1.1.1\tc{}", number + 1).unwrap();
        writeln!(table, "p{number}\tc{}\t2.7.1.1\tversion {version}", number + 1).unwrap();
    }
    table
}

/// The version of the source `s`, which all of its pathways must agree on; `None` if it is absent.
fn version(folder: &Path) -> Option<usize> {
    let terms = stdout(folder, &["terms", "--tsv"]);
    let versions: Vec<&str> =
        terms.lines().filter_map(|line| line.rsplit_once("\tversion ")).map(|(_, v)| v).collect();
    assert!(
        versions.is_empty() || versions == vec![versions[0]; PATHWAYS],
        "half of a change is visible"
    );
    assert!(terms.contains("\tanchor\t"), "an old commit was lost");
    versions.first().map(|version| version.parse().unwrap())
}

fn kill_commands(kills: usize) {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    std::fs::write(
        folder.join("base.tsv"),
        "pathway\tsubstrate\tenzyme\tproduct\nanchor\tc1\t1.1.1.1\tc2\n",
    )
    .unwrap();
    stdout(folder, &["load", "base.tsv"]);
    let load = &["load", "next.tsv", "--source", "s"][..];
    let changes = [
        load,
        &["precompute", "--by", "cosine"],
        &["load", "next.tsv", "--source", "s", "--replace"],
        &["reindex"],
        &["compact"],
        &["remove", "s:*"],
    ];
    let (mut dice, mut state, mut killed) = (Dice(11), None, 0);
    // The first time, each change runs to its end, to learn how long a kill may wait.
    let mut spans = [None; 6];
    for round in 0.. {
        let (change, span) = (changes[round % 6], &mut spans[round % 6]);
        std::fs::write(folder.join("next.tsv"), table(round)).unwrap();
        let start = Instant::now();
        let mut child =
            command(folder, change).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        if let Some(span) = *span {
            std::thread::sleep(span * dice.below(110) as u32 / 100);
            child.kill().unwrap();
        }
        let status = child.wait().unwrap();
        span.get_or_insert(start.elapsed());
        killed += usize::from(status.code().is_none());

        let wanted = match change[0] {
            "load" => Some(round),
            "remove" => None,
            _ => state,
        };
        let found = version(folder);
        assert!(
            found == wanted || (found == state && !status.success()),
            "round {round}: {change:?} left {found:?}"
        );
        stdout(folder, &["verify"]);
        state = found;
        if killed == kills {
            return;
        }
    }
}

#[test]
fn a_dozen_kills_lose_nothing() {
    kill_commands(12);
}

#[test]
#[ignore = "slow: run by .ci/run"]
fn two_hundred_kills_lose_nothing() {
    kill_commands(200);
}

#[test]
#[ignore = "slow: run by .ci/run"]
fn a_migration_that_is_killed_leaves_the_old_store_or_the_new() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, mut dice, mut span) = (folder.path(), Dice(12), None);
    std::fs::write(folder.join("next.tsv"), table(0)).unwrap();
    let mut states = Vec::new();
    for _ in 0..30 {
        std::fs::write(folder.join("pathways.db"), fixture(include_bytes!("format_1.db.gz")))
            .unwrap();
        if states.is_empty() {
            states.push(stdout(folder, &["stats", "--json"]));
        }
        let (start, mut load) = (Instant::now(), command(folder, &["load", "next.tsv"]));
        let mut child = load.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        if let Some(span) = span {
            std::thread::sleep(span * dice.below(110) as u32 / 100);
            child.kill().unwrap();
        }
        child.wait().unwrap();
        let (elapsed, state) = (start.elapsed(), stdout(folder, &["stats", "--json"]));
        if span.is_none() {
            span = Some(elapsed);
            states.push(state.clone());
        }
        assert!(states.contains(&state), "{state}");
        stdout(folder, &["verify"]);
    }
    assert!(states[0].contains(r#""format":1"#) && states[1].contains(r#""format":2"#));
}
