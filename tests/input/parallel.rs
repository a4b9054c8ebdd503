//! A file that is parsed in parts gives just what it gives in one piece, errors included.

use std::io::Read;
use std::sync::atomic::{AtomicBool, Ordering};

use pathdb::{ErrorKind, Monitor};

use crate::*;

/// Everything that a load says and stores, or its error. There are three threads on any machine.
fn outcome(input: &Input, options: &LoadOptions) -> String {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    match pool.install(|| try_load(input.clone(), options)) {
        Ok((db, report)) => format!("{report:?}\n{}", export(&db, Format::Json)),
        Err(error) => format!("{:?}: {error}", error.kind()),
    }
}

fn in_parts(bytes: usize) -> LoadOptions {
    LoadOptions::new().part_bytes(bytes)
}

fn mapped(options: LoadOptions) -> LoadOptions {
    // SAFETY: no test changes a file that is loaded with these options.
    unsafe { options.map_files() }
}

#[track_caller]
fn assert_as_in_one_piece(input: &Input, ways: &[LoadOptions]) -> String {
    let whole = outcome(input, &in_parts(usize::MAX));
    for options in ways {
        let split = outcome(input, options);
        assert!(split == whole, "{input} with {options:?}:\n{split:.600}\nis not\n{whole:.600}");
    }
    whole
}

fn divisible_samples() -> impl Iterator<Item = (String, String)> {
    let is_divisible =
        |name: &str| ["biopax", "sbml", "all.dat"].iter().any(|f| name.starts_with(f));
    samples().into_iter().filter(move |(name, _)| is_divisible(name))
}

/// A BioPAX file of several chunks, with `middle` among its objects.
fn long_biopax(middle: &str) -> String {
    let filler = |from: usize| -> String {
        let object = |n| {
            format!(
                "  <bp:Score rdf:ID='s{n}'>\n    <bp:value>{:é<200}</bp:value>\n  </bp:Score>\n",
                ""
            )
        };
        (from..from + 250).map(object).collect()
    };
    format!(
        "<rdf:RDF xmlns:bp='http://www.biopax.org/release/biopax-level3.owl#'>\n  \
         <bp:Pathway rdf:ID='p'><bp:pathwayComponent rdf:resource='#r'/></bp:Pathway>\n{}{middle}\n{}  \
         <bp:BiochemicalReaction rdf:ID='r'><bp:name>&late;</bp:name><bp:left rdf:resource='#gone'/>\
         </bp:BiochemicalReaction>\n{}</rdf:RDF>\n",
        filler(0),
        filler(250),
        filler(500),
    )
}

#[test]
fn fixtures_load_alike_in_parts_of_any_size() {
    let ways = [in_parts(1), in_parts(300), mapped(in_parts(1)), mapped(in_parts(90))];
    for (name, text) in divisible_samples() {
        let input = if name == "all.dat" { fixture("biocyc") } else { fixture(&name) };
        assert_says(assert_as_in_one_piece(&input.into(), &ways), "LoadReport");
        let packed = variations::gzip(text.replace('\n', "\r\n").as_bytes());
        assert_as_in_one_piece(&Input::bytes(name, packed), &ways[..1]);
    }
}

#[test]
fn damaged_fixtures_fail_or_warn_alike() {
    let insertions = ["<", "\"", "<!--", "</x>", "<x>", "\n//\n", "&", "<![CDATA["];
    for (name, text) in divisible_samples() {
        for (place, insertion) in (1..=16).zip(insertions.iter().cycle()) {
            let (before, after) = text.split_at(text.floor_char_boundary(text.len() * place / 17));
            let next_lines = after.split_once('\n').map_or("", |(_, rest)| rest);
            let damaged = match place % 5 {
                0 => before.to_owned(),
                1 => format!("{before}\n{next_lines}"),
                _ => format!("{before}{insertion}{after}"),
            };
            assert_as_in_one_piece(&Input::bytes(&name, damaged), &[in_parts(1)]);
        }
    }
}

#[test]
fn what_only_looks_like_a_boundary_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long.owl");
    for middle in [
        "",
        "  <!--\n  <bp:Pathway rdf:ID='hidden'/>\n  <bp:Pathway rdf:ID='too'/>\n  -->",
        "  <bp:Pathway rdf:ID='q'><bp:name><![CDATA[a\n  <b/>\n  <c/>]]></bp:name></bp:Pathway>",
        "  <bp:Pathway rdf:ID='q'>\n  <bp:name>flat</bp:name>\n  <bp:name>too</bp:name></bp:Pathway>",
        "  <!DOCTYPE x [<!ENTITY late 'declared'>]>",
        "  <rdf:Description rdf:about='#p'><bp:name>again</bp:name></rdf:Description>",
        "  <bp:Pathway rdf:ID='q'><bp:name>a\r\nb</bp:name></bp:Pathway>",
    ] {
        std::fs::write(&path, long_biopax(middle)).unwrap();
        let ways = [in_parts(1), in_parts(9000), mapped(in_parts(1))];
        assert_says(assert_as_in_one_piece(&Input::path(&path), &ways), "refers to gone");
    }
}

#[test]
fn a_fault_in_the_text_comes_before_a_later_one_in_its_packing() {
    for (middle, cause) in [("  <a></b>", "malformed"), ("", "cut short")] {
        let mut packed = variations::gzip(long_biopax(middle).as_bytes());
        packed.truncate(packed.len() - 30);
        let input = Input::bytes("long.owl.gz", packed);
        assert_says(assert_as_in_one_piece(&input, &[in_parts(500), in_parts(40_000)]), cause);
    }
}

#[test]
fn a_file_that_shrinks_during_the_load_is_only_cut_short() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long.owl");
    std::fs::write(&path, long_biopax("")).unwrap();
    let (file, is_cut) =
        (std::fs::File::options().write(true).open(&path).unwrap(), AtomicBool::new(false));
    let monitor = Monitor::new().on_progress(move |progress| {
        if progress.done > 100_000 && !is_cut.swap(true, Ordering::Relaxed) {
            file.set_len(1000).unwrap();
        }
    });
    assert_says(outcome(&path.into(), &in_parts(500).monitor(monitor)), "cut short");
}

#[test]
fn a_mapped_file_can_be_cancelled_and_json_cannot_ask_for_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long.owl");
    std::fs::write(&path, long_biopax("")).unwrap();
    let switch = Monitor::new();
    let monitor = switch.clone().on_progress(move |progress| {
        assert!(progress.done < 200_000, "it read on");
        if progress.done > 100_000 {
            switch.cancel();
        }
    });
    let error = try_load(path, &mapped(in_parts(500)).monitor(monitor)).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
    for json in [r#"{"map_files": true}"#, r#"{"splitting": {"may_map": true}}"#] {
        assert!(serde_json::from_str::<LoadOptions>(json).is_err());
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn real_dumps_load_alike_in_parts() {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    let folder = tempfile::tempdir().unwrap();
    for name in
        ["reactome/biopax/Saccharomyces_cerevisiae.owl.gz", "sbml/genome-scale/Recon3D.xml.gz"]
    {
        let (mut text, path) = (Vec::new(), folder.path().join("dump"));
        let packed = std::fs::File::open(data.join(name)).unwrap();
        flate2::read::GzDecoder::new(packed).read_to_end(&mut text).unwrap();
        std::fs::write(&path, text).unwrap();
        assert_says(
            assert_as_in_one_piece(&path.into(), &[mapped(LoadOptions::new())]),
            "LoadReport",
        );
    }
    let flat_files = data.join("biocyc/alga-1.0").into();
    assert_says(assert_as_in_one_piece(&flat_files, &[LoadOptions::new()]), "LoadReport");
}
