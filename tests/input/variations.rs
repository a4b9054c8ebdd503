//! An ordinary variation gives the result of the clean file, or a message that names the cause.

use std::io::Write;

use crate::*;

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The ways in which a text may have been saved.
fn saved_forms(text: &str) -> [(&'static str, Vec<u8>); 12] {
    let latin = |text: &str| encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    let marked = format!("\u{feff}{text}");
    [
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("unmarked UTF-16", utf16(text, u16::to_le_bytes)),
        ("Windows-1252, perhaps declared as UTF-8", latin(text)),
        ("UTF-8 declared as Latin-1", text.replace("\"UTF-8\"", "\"ISO-8859-1\"").into()),
        ("UTF-8 declared as UTF-16", text.replace("\"UTF-8\"", "\"UTF-16\"").into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no last line end", text.trim_end().into()),
        (
            "blank lines and trailing spaces",
            format!("\n{}\n", text.replace('\n', " \n  \n")).into(),
        ),
        ("gzip", gzip(text.as_bytes())),
    ]
}

#[test]
fn encodings_and_line_ends_change_nothing_in_any_annotation() {
    for (name, text) in samples_in("annotation") {
        let genomes = |bytes: Vec<u8>| {
            let found = pathdb::Target::file(Input::bytes(&name, bytes)).split_genomes();
            format!("{:?}", found.unwrap_or_else(|error| panic!("{error}")))
        };
        let clean = genomes(text.clone().into());
        assert_says(&clean, "Genome");
        for (change, bytes) in saved_forms(&text) {
            assert_eq!(genomes(bytes), clean, "{name}, {change}");
        }
    }
}

#[test]
fn encodings_and_line_ends_change_nothing_in_any_format() {
    for (name, text) in samples() {
        let variants = saved_forms(&text);
        let clean = contents(Input::bytes(&name, text));
        for (change, bytes) in variants {
            assert_eq!(
                contents(Input::bytes(format!("{name} ({change})"), bytes)),
                clean,
                "{name}, {change}"
            );
        }
    }
}

const TABLE: &str =
    "pathway,substrate,enzyme,product\nmy way,café sugar,2.7.1.1,G6P\nmy way,G6P,5.3.1.9,F6P\n";

#[test]
fn a_table_may_be_saved_in_any_usual_way() {
    let by_line = |change: fn(&str) -> String| {
        TABLE.lines().map(|line| change(line) + "\n").collect::<String>()
    };
    let variants = [
        TABLE.replace(',', "\t"),
        TABLE.replace(',', ";"),
        TABLE.replace(',', " , "),
        TABLE.replace(' ', "\u{a0}"),
        TABLE.replace('é', "e\u{301}"),
        TABLE.replace("pathway,substrate,enzyme", "PATHWAY , Substrate,EC Number"),
        TABLE.replace("2.7.1.1", "EC 2.7.1.1").replace("5.3.1.9", "ec:5.3.1.9"),
        TABLE.replace("G6P\n", "G6P\n\n,,,\n# a remark\n"),
        format!("My pathways, 2024\n\n{TABLE}"),
        format!("sep=,\n{TABLE}"),
        format!("```csv\n{TABLE}```\n"),
        format!("{TABLE}{TABLE}"),
        by_line(|line| format!("\"{}\"", line.replace(',', "\", \""))),
        by_line(|line| line.rsplit(',').collect::<Vec<_>>().join(",")),
        by_line(|line| format!("remark,{line},")),
        by_line(|line| format!("{};0,5", line.replace(',', ";"))),
    ];
    let clean = contents(Input::bytes("t", TABLE));
    for variant in variants {
        assert_eq!(contents(Input::bytes("t", variant.clone())), clean, "{variant}");
    }
}

#[test]
fn a_lookup_table_may_be_saved_in_any_usual_way() {
    for name in ["names.tsv", "links.tsv", "chebi.tsv", "ph.tsv", "chem_xref.tsv"] {
        let text = fixture_text(&format!("lookup/{name}"));
        let reversed: String = text
            .lines()
            .map(|line| line.rsplit('\t').collect::<Vec<_>>().join("\t") + "\n")
            .collect();
        let titled = format!("From the web\n\nfirst\tsecond\n{text}");
        let clean = contents(Input::bytes(name, text.clone()));
        for variant in [text.replace('\t', ","), text.replace('\t', ";"), reversed, titled] {
            assert_eq!(contents(Input::bytes(name, variant.clone())), clean, "{variant}");
        }
    }
}

#[test]
fn what_is_ambiguous_in_a_table_is_refused_with_its_line() {
    for (cell, cause) in [
        ("02.07.2001", "is a date"),
        ("2001-07-02", "is a date"),
        ("7/2/01", "is a date"),
        ("02.07.01", "is a date"),
        ("2-Jul", "is a date"),
        ("37074", "neither an EC number nor a name"),
        ("9.7.1.1", "not an EC number"),
        ("#NAME?", "spreadsheet error"),
        ("1,6-kinase", "put quotes around"),
        ("\"2.7.1.1", "never closes"),
    ] {
        let error = refusal("t.csv", TABLE.replace("2.7.1.1", cell));
        assert_says(&error, cause);
        assert_eq!((error.file(), error.line()), (Some("t.csv"), Some(2)));
    }
    assert_says(refusal("t.csv", TABLE.replace("product", "result")), "no column for: product");
    assert_says(refusal("t.csv", TABLE.lines().next().unwrap()), "no rows");
    assert_says(refusal("t.csv", &TABLE[..TABLE.len() - 8]), "cut short");
}

#[test]
fn another_scripts_code_page_is_pointed_out() {
    let text = TABLE.replace("café sugar", "глюкоза");
    let bytes = encoding_rs::WINDOWS_1251.encode(&text).0.into_owned();
    assert_says(
        &load(Input::bytes("t.csv", bytes)).1.notes[0],
        "t.csv, line 2: this is neither UTF-8",
    );
}

#[test]
fn packing_changes_nothing_and_litter_is_only_noted() {
    let clean = contents(fixture("table/pathways.csv"));
    for file in std::fs::read_dir(fixture("archives")).unwrap() {
        let path = file.unwrap().path();
        assert_eq!(contents(&path), clean, "{path:?}");
        let nested = gzip(&std::fs::read(&path).unwrap());
        assert_eq!(contents(Input::bytes("misnamed.txt", nested)), clean, "{path:?} in gzip");
    }
    let tar = std::fs::read(fixture("archives/pathways.tar")).unwrap();
    let in_pieces_and_padded = [gzip(&tar[..700]), gzip(&tar[700..]), vec![0; 9000]].concat();
    assert_eq!(contents(Input::bytes("piped", in_pieces_and_padded)), clean);

    let (_, report) = load(fixture("archives/pathways.zip"));
    assert_eq!((report.sources, report.notes.len()), (vec!["pathways".to_owned()], 1));
    assert_says(&report.notes[0], "README.txt");
}

#[test]
fn a_folder_may_have_any_name_packed_files_and_strays() {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("mes données (copy 2)").join("data");
    std::fs::create_dir_all(&folder).unwrap();
    for file in std::fs::read_dir(fixture("biocyc")).unwrap().map(Result::unwrap) {
        let packed = gzip(&std::fs::read(file.path()).unwrap());
        std::fs::write(folder.join(format!("{}.gz", file.file_name().display())), packed).unwrap();
    }
    for (name, content) in [
        ("pubs.dat", "UNIQUE-ID - PUB-1\n//\n"),
        ("index.html", "<html></html>"),
        (".DS_Store", "\0"),
        ("empty", ""),
        ("README", "Columns: id, substrate, enzyme, product\n"),
    ] {
        std::fs::write(folder.join(name), content).unwrap();
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink(root.path(), folder.join("loop")).unwrap();
    assert_eq!(contents(root.path()), contents(fixture("biocyc")));
}

#[cfg(feature = "cli")]
#[test]
fn standard_input_may_be_an_archive() {
    let folder = tempfile::tempdir().unwrap();
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_pathdb"))
        .args(["--db", "p.db", "--json", "load", "-"])
        .current_dir(&folder)
        .stdin(std::fs::File::open(fixture("archives/pathways.zip")).unwrap())
        .output()
        .unwrap();
    assert_says(String::from_utf8_lossy(&output.stdout), "\"pathways\":3");
}
