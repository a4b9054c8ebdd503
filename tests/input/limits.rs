//! Past a stated limit a file is refused quickly, in little memory.

#![cfg(all(feature = "cli", target_os = "linux"))]

use std::process::Command;

use crate::variations::gzip;
use crate::*;

/// Loads `content` in a process that is killed at 512 MiB of data or 60 s of processor time.
#[track_caller]
fn assert_refused(content: impl AsRef<[u8]>, cause: &str) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("file"), content).unwrap();
    let output = Command::new("sh")
        .args(["-c", "ulimit -d 524288 && ulimit -t 60 && exec \"$0\" --db p.db load file"])
        .arg(env!("CARGO_BIN_EXE_pathdb"))
        .env("RAYON_NUM_THREADS", "2")
        .current_dir(&folder)
        .output()
        .unwrap();
    assert_says(String::from_utf8_lossy(&output.stderr), cause);
    assert_eq!(output.status.code(), Some(1));
}

fn repeated(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn biopax(body: &str) -> String {
    format!("<RDF xmlns='http://www.biopax.org/'>{body}</RDF>")
}

/// `start`, then a gigabyte of `filler`, in a small file.
fn endless(start: &str, filler: &str) -> Vec<u8> {
    let megabyte = zstd::encode_all(filler.repeat((1 << 20) / filler.len()).as_bytes(), 1).unwrap();
    [zstd::encode_all(start.as_bytes(), 1).unwrap(), megabyte.repeat(1024)].concat()
}

#[test]
fn lines_tags_and_records_are_limited() {
    assert_refused(
        endless("pathway,substrate,enzyme,product\n", "a"),
        "line 2: the line is longer than the limit",
    );
    assert_refused(endless("<sbml><model id='", "a"), "longer than the limit");
    let continued = format!("/{}\n", "a".repeat(1 << 20)).repeat(17);
    assert_refused(format!("UNIQUE-ID - A\n{continued}//\n"), "record is longer than the limit");
    assert_refused(
        format!("pathway,substrate,enzyme,product\n{}", ",".repeat(200_000)),
        "100000 cells",
    );
}

#[test]
fn what_a_file_unpacks_to_is_limited() {
    assert_refused(
        endless("<sbml>", &format!("<!--{}-->", " ".repeat(4089))),
        "unpacks to more than the limit",
    );
    let nested = (0..10).fold(b"text".to_vec(), |inner, _| gzip(&inner));
    assert_refused(nested, "archives nest deeper than the limit");
}

#[test]
fn xml_may_nest_deeply_but_not_without_end() {
    let nested = |depth| {
        format!("<sbml><model>{}{}</model></sbml>", "<or>".repeat(depth), "</or>".repeat(depth))
    };
    assert_eq!(load(Input::bytes("deep", nested(5_000))).1.pathways, 1);
    assert_refused(nested(100_000), "elements nest deeper than the limit");
}

#[test]
fn entities_expand_within_a_limit_and_are_never_fetched() {
    let document =
        |entities: &str| format!("<!DOCTYPE sbml [{entities}]><sbml><model id='&e9;'/></sbml>");
    let laughs =
        repeated(9, |n| format!("<!ENTITY e{} '{}'>", n + 1, format!("&e{n};").repeat(10)));
    assert_refused(document(&format!("<!ENTITY e0 'ha'>{laughs}")), "expands beyond the limit");
    assert_refused(document("<!ENTITY e9 '&e9;'>"), "expands beyond the limit");
    assert_refused(document("<!ENTITY e9 SYSTEM 'file'>"), "never fetched");
}

#[test]
fn the_size_of_one_reaction_is_limited() {
    let side = |tag: &str| repeated(200, |n| format!("<{tag} name='cpd:C{n:05}'/>"));
    let sides = side("substrate") + &side("product");
    assert_refused(
        format!("<pathway name='ec1'><reaction name='r'>{sides}</reaction></pathway>"),
        "40000 pairs",
    );
    let lefts = repeated(10_001, |n| format!("LEFT - C{n}\n"));
    assert_refused(format!("UNIQUE-ID - R\n{lefts}//\n"), "10001 participants");
}

#[test]
fn complexes_are_limited_in_depth_and_in_size() {
    let reaction = "<Conversion><left resource='#a0'/></Conversion>";
    let chain = repeated(20_000, |n| {
        format!("<Complex ID='a{n}'><component resource='#a{}'/></Complex>", n + 1)
    });
    assert_refused(biopax(&format!("{reaction}{chain}")), "nest deeper than the limit of 64");
    let doubling = repeated(80, |n| {
        let (name, level) = (["a", "b"][n % 2], n / 2);
        let parts =
            format!("<component resource='#a{0}'/><component resource='#b{0}'/>", level + 1);
        format!("<Complex ID='{name}{level}'>{parts}</Complex>")
    });
    assert_refused(biopax(&format!("{reaction}{doubling}")), "nested parts");
}

#[test]
fn a_hierarchy_is_limited_in_the_steps_that_it_implies() {
    let chain = repeated(5_000, |n| {
        let below = format!("<pathwayComponent resource='#p{}'/>", n + 1);
        format!(
            "<Pathway ID='p{n}'>{below}<pathwayComponent><Conversion/></pathwayComponent></Pathway>"
        )
    });
    assert_refused(biopax(&chain), "pathways nest into over the limit");
}

#[test]
fn a_deep_hierarchy_over_one_step_is_refused_for_its_sub_pathways() {
    let chain = repeated(20_000, |n| {
        let below = format!("<pathwayComponent resource='#p{}'/>", n + 1);
        format!("<Pathway ID='p{n}'>{below}<pathwayComponent resource='#r'/></Pathway>")
    });
    assert_refused(biopax(&format!("<Conversion ID='r'/>{chain}")), "sub-pathways and steps");
}

#[test]
fn groups_and_sub_reactions_are_limited_in_depth_and_in_size() {
    let groups = repeated(20_000, |n| format!("<Group GroupId='g{}' GroupRef='g{n}'/>", n + 1));
    let line = "<Interaction><Point GraphRef='g1'/><Point GraphRef='g1'/></Interaction>";
    assert_refused(
        format!("<Pathway Name='p'>{groups}{line}</Pathway>"),
        "deeper than the limit of 64",
    );

    let chain = repeated(20_000, |n| {
        format!("UNIQUE-ID - R{n}\nLEFT - A\nREACTION-LIST - R{}\n//\n", n + 1)
    });
    assert_refused(chain, "sub-reactions nest deeper than the limit of 16");
    let tenfold = repeated(12, |n| format!(",{{\"id\":\"s\",\"sub_steps\":{:?}}}", [n; 10]));
    let json = format!(
        "{{\"format\":\"pathdb-pathways\",\"version\":1,\"steps\":[{{\"id\":\"s\"}}{tenfold}]}}"
    );
    assert_refused(json, "over the limit of 5000000 participants");
}
