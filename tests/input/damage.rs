//! A broken file is named for what it is, loads nothing, and never causes a panic.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use crate::*;

#[test]
fn a_document_cut_anywhere_is_called_cut_short() {
    let is_document =
        |name: &str| ["biopax", "sbml", "kgml", "gpml", "json"].iter().any(|f| name.starts_with(f));
    for (name, text) in samples().into_iter().filter(|(name, _)| is_document(name)) {
        for length in (40..text.trim_end().len()).step_by(37) {
            assert_says(refusal(&name, &text.as_bytes()[..length]), "cut short");
        }
    }
    for name in ["biocyc/reactions.dat", "lookup/enzyme.dat", "lookup/maps.keg"] {
        let text = fixture_text(name);
        assert_says(refusal(name, &text[..text.len() - 6]), "cut short");
    }
}

#[test]
fn an_archive_cut_anywhere_is_called_cut_short() {
    let files = ["archives", "workbooks"].map(|name| std::fs::read_dir(fixture(name)).unwrap());
    for file in files.into_iter().flatten().map(Result::unwrap) {
        let (name, bytes) =
            (file.file_name().into_string().unwrap(), std::fs::read(file.path()).unwrap());
        // A tar archive is known by its first block, and is whole once it has a closing one.
        let lengths = if name.ends_with("tar") {
            (512..bytes.len() - 512).step_by(128)
        } else {
            (8..bytes.len()).step_by(7)
        };
        for length in lengths {
            assert_says(refusal(&name, &bytes[..length]), "cut short");
        }
    }
}

#[test]
fn a_wrong_checksum_is_noticed_after_a_good_document() {
    let mut bytes = variations::gzip(fixture_text("kgml/old.xml").as_bytes());
    let checksum = bytes.len() - 8;
    bytes[checksum] ^= 1;
    assert_says(refusal("map.xml.gz", bytes), "damaged");
}

#[test]
fn what_is_not_data_is_named_for_what_it_is() {
    let cases: [(&[u8], &str); 9] = [
        (b"<!DOCTYPE html>\n<html><body>404 Not Found</body></html>", "HTML web page"),
        (b"\n<HTML><HEAD><TITLE>Login</TITLE>", "HTML web page"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"),
        (b"", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\x01\x02", "binary"),
        (b"<?xml version='1.0'?><svg/>", "(<svg>) is not BioPAX, SBML or KGML"),
        (b"{\"metabolites\":[]}", "not a pathdb pathway file"),
        (b"<sbml><model>\n</sbml>", "line 2: the XML is malformed"),
        (b"<sbml/><sbml/>", "second document"),
    ];
    for (content, cause) in cases {
        let error = refusal("dump.owl", content);
        assert_says(&error, cause);
        assert_eq!(error.file(), Some("dump.owl"));
    }
}

#[test]
fn one_failed_download_in_a_folder_loads_nothing() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(fixture("kgml/old.xml"), folder.path().join("a.xml")).unwrap();
    std::fs::write(folder.path().join("b.xml"), "<html>403 Forbidden</html>").unwrap();
    let db = Database::in_memory().unwrap();
    let before = export(&db, Format::Json);
    assert_says(
        db.load([folder.path()], &LoadOptions::new()).unwrap_err(),
        "b.xml: this is an HTML",
    );
    assert_eq!(export(&db, Format::Json), before);
}

type Edit = (Index, Index, usize, u8);

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    prop::collection::vec((any::<Index>(), any::<Index>(), 0..40_usize, any::<u8>()), 1..4)
}

/// Pieces of a file are overwritten, dropped or repeated elsewhere.
fn mutated(text: String, edits: Vec<Edit>) -> Vec<u8> {
    let mut bytes = text.into_bytes();
    for (at, from, length, byte) in edits {
        let (at, from) = (at.index(bytes.len()), from.index(bytes.len()));
        let piece = bytes[from..bytes.len().min(from + length)].to_vec();
        match byte % 3 {
            0 => bytes[at] = byte,
            1 => drop(bytes.splice(at..at, piece)),
            _ => drop(bytes.splice(from..from + piece.len(), [b' '])),
        }
    }
    bytes
}

proptest! {
    #![proptest_config(Config { cases: 600, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_mutated_annotation_is_read_or_refused_by_name(sample: Index, edits in edits()) {
        let (name, text) = sample.get(&samples_in("annotation")).clone();
        let input = Input::bytes(&name, mutated(text, edits));
        if let Err(error) = pathdb::Target::file(input).split_genomes() {
            prop_assert_eq!(error.file(), Some(name.as_str()), "{}", error);
        }
    }

    #[test]
    fn a_mutated_file_loads_whole_or_is_refused_by_name(sample: Index, edits in edits()) {
        let (name, text) = sample.get(&samples()).clone();
        let bytes = mutated(text, edits);
        match try_load(Input::bytes(&name, bytes), &LoadOptions::new()) {
            Ok((db, _)) => {
                let json = export(&db, Format::Json);
                prop_assert_eq!(export(&load(Input::bytes("copy", json.clone())).0, Format::Json), json);
            }
            Err(error) => prop_assert_eq!(error.file(), Some(name.as_str()), "{}", error),
        }
    }
}
