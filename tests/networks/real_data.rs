//! Real files read as other tools read them, and alignments are as good as other tools' are.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use pathdb::network::{AlignOptions, Comparison, Measures, Reader};

fn data(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(path)
}

/// The files of a folder under `networks/` whose names contain `part`, sorted.
fn files(folder: &str, part: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(data("networks").join(folder)).unwrap().map(Result::unwrap);
    let chosen = entries.filter(|entry| entry.file_name().to_string_lossy().contains(part));
    let mut paths: Vec<PathBuf> = chosen.map(|entry| entry.path()).collect();
    assert!(!paths.is_empty(), "{folder} has no {part}");
    paths.sort();
    paths
}

fn compare(networks: &[PathBuf], scores: &[PathBuf], annotations: &[PathBuf]) -> Comparison {
    let reader = Reader::new();
    let networks = networks.iter().map(|path| reader.network(path).unwrap()).collect();
    let scores: Vec<_> = scores.iter().map(|path| reader.scores(path).unwrap()).collect();
    let terms: Vec<_> = annotations.iter().map(|path| reader.annotations(path).unwrap()).collect();
    Comparison::new(networks, &scores).unwrap().with_annotations(&terms).unwrap()
}

fn worm_and_fly() -> Comparison {
    let networks = ["ce.inter", "dm.inter"].map(|name| files("intact", name)).concat();
    compare(&networks, &files("intact", "ce-dm"), &files("intact", ".annos")[..2])
}

#[test]
#[ignore = "needs ../shared/data"]
fn measures_equal_the_independent_scorers() {
    let table = fs::read_to_string(data("expected/network-measures.tsv")).unwrap();
    let mut lines = table.lines().map(|line| line.split('\t'));
    let header: Vec<&str> = lines.next().unwrap().collect();
    let rows: Vec<BTreeMap<&str, &str>> =
        lines.map(|cells| header.iter().copied().zip(cells).collect()).collect();
    assert_eq!(rows.len(), 3);
    for row in rows {
        let mut comparison = match row["GOC"] {
            "" => compare(&[data(row["g1"]), data(row["g2"])], &[], &[]),
            _ => worm_and_fly(),
        };
        if !row["NC"].is_empty() {
            comparison = comparison.with_names_as_truth().unwrap();
        }
        let sets = Reader::new().sets(data(row["alignment"])).unwrap();
        let measures = serde_json::to_value(comparison.evaluate(&sets).unwrap().measures).unwrap();
        for column in header[3..].iter().filter(|column| !row[**column].is_empty()) {
            let ours = match *column {
                "V1" => &measures["proteins"][0],
                "V2" => &measures["proteins"][1],
                "E1" => &measures["edges"][0],
                "E2" => &measures["edges"][1],
                "NC" => &measures["node_correctness"],
                name => &measures[name.to_lowercase()],
            };
            let difference = ours.as_f64().unwrap() - row[column].parse::<f64>().unwrap();
            assert!(difference.abs() < 1e-6, "{column} of {} is {ours}", row["alignment"]);
        }
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_sample_of_every_format_is_read() {
    let reader = Reader::new();
    for folder in ["biogrid-tab3", "graphml", "mitab", "sif", "string"] {
        for path in files(&format!("formats/{folder}"), "") {
            let network = reader.network(&path).unwrap();
            let odd = |name: &&String| {
                name.contains('\t') || name.starts_with("uniprot") || *name == "pp"
            };
            assert_eq!(network.proteins().iter().find(odd), None, "{path:?}");
            assert!(network.interactions().len() > 0 || path.ends_with("degenerate.sif"));
        }
    }
    for path in files("formats/blast", "") {
        assert!(reader.scores(&path).unwrap().pairs().all(|pair| pair.2 > 10.0), "{path:?}");
    }
    for path in files("formats/gaf", "") {
        let count = |reader: Reader| reader.annotations(&path).unwrap().pairs().count();
        assert!(count(Reader::new().experimental_only(true)) < count(Reader::new()), "{path:?}");
    }
    for (folder, name) in [("formats/same-network-5-formats", "RNorv"), ("yeast-noisy", "syeast0.")]
    {
        let both: Vec<_> = files(folder, name).iter().map(|p| reader.network(p).unwrap()).collect();
        assert_eq!(both[0].proteins(), both[1].proteins());
        assert!(both[0].interactions().eq(both[1].interactions()));
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn proper_is_within_three_percent_of_the_reference_on_worm_and_fly() {
    // The means of the reference's five runs. Ties move a single run by about 2%.
    let (conserved_edges, goc) = (3305.0, 149.6);
    let comparison = worm_and_fly();
    let run = |seed| comparison.align(&AlignOptions::new().seed(seed)).unwrap().measures;
    let runs: Vec<Measures> = (0..5).map(run).collect();
    let mean = |measure: fn(&Measures) -> f64| runs.iter().map(measure).sum::<f64>() / 5.0;
    assert!((mean(|m| m.conserved_edges as f64) / conserved_edges - 1.0).abs() < 0.03);
    assert!((mean(|m| m.goc.unwrap()) / goc - 1.0).abs() < 0.03);
}

#[test]
#[ignore = "needs ../shared/data"]
fn refining_worm_and_fly_keeps_function_and_gains_structure() {
    let measures = worm_and_fly().align(&AlignOptions::new().refine(true)).unwrap().measures;
    assert!(measures.conserved_edges >= 3600, "{measures:?}");
    assert!(measures.s3 >= Some(0.25) && measures.goc >= Some(130.0), "{measures:?}");
}

#[test]
#[ignore = "needs ../shared/data"]
fn five_synthetic_networks_align_better_than_with_netcoffee() {
    let of = |kind| files("napabench/v2-5way-DMC", kind);
    let comparison = compare(&of(".net"), &of(".sim"), &of(".fo"));
    let measures = comparison.align(&AlignOptions::new()).unwrap().measures;
    assert!(measures.correct_nodes > Some(6338), "{measures:?}");
    assert!(measures.specificity >= Some(0.91), "{measures:?}");
}
