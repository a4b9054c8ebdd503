//! Other people's files load with the counts and terms that independent readers found.

use std::collections::BTreeSet;

use pathdb::{Filter, Target};

use crate::*;

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(name)
}

fn expected(name: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(data("expected").join(name)).unwrap();
    text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_file_loads_with_its_counts() {
    let rows = expected("file-counts.tsv");
    assert!(rows.len() > 280);
    for row in rows {
        let (_, report) =
            try_load(data(&row[0]), &LoadOptions::new()).unwrap_or_else(|e| panic!("{e}"));
        assert_eq!(report.reactions.to_string(), row[5], "reactions of {}", row[0]);
        let listed: u64 = row[3].parse().unwrap();
        // A model is a pathway too. Subsystems in notes are not among the expected counts.
        if ["cobra-notes", "01190-sbml", "01620-sbml"].iter().any(|name| row[0].contains(name)) {
            assert!(report.pathways > 5, "subsystems of {}", row[0]);
        } else {
            let model = u64::from(row[1] == "SBML");
            assert_eq!(report.pathways, listed + model, "pathways of {}", row[0]);
        }
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn flat_files_give_the_curated_terms() {
    for (folder, terms, pathways) in [("ecocyc-14.6", "ecocyc", 341), ("alga-1.0", "alga", 304)] {
        let (db, report) = load(data("biocyc").join(folder));
        assert_eq!(report.pathways, pathways);
        let mut found = BTreeSet::new();
        for pathway in db.list("", &Filter::new()).unwrap() {
            let rows =
                db.terms(Target::stored(format!("{}:{}", pathway.source, pathway.id))).unwrap();
            found.extend(
                rows.into_iter()
                    .map(|r| vec![r.pathway, r.step, r.substrate_id, r.enzyme, r.product_id]),
            );
        }
        let curated = expected(&format!("{terms}-curated-terms.tsv"));
        let missing: Vec<_> = curated.iter().filter(|term| !found.contains(*term)).collect();
        println!(
            "{folder}: {} of {} curated terms; missing {missing:?}",
            curated.len() - missing.len(),
            curated.len()
        );
        assert!(missing.len() * 50 <= curated.len());
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn partial_flat_files_load_what_they_define() {
    assert_eq!(load(data("biocyc/one-pathway")).1.reactions, 11);
    let (_, report) = try_load(data("biocyc/metacyc-excerpt"), &LoadOptions::new()).unwrap();
    assert_eq!((report.pathways, report.reactions), (69, 12));
    assert!(report.warnings > 300);
    report.messages.iter().for_each(|message| assert_says(message, "is not defined"));
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_kgml_archive_loads_all_of_its_maps() {
    let archives = [
        ("bsu-2020", 83),
        ("cge-recent", 366),
        ("ec-2010", 150),
        ("eco-2020", 90),
        ("hsa-2020", 85),
        ("hsa-recent", 369),
        ("kgml-0.6.1", 9),
    ];
    for (name, maps) in archives {
        assert_eq!(load(data(&format!("kegg/{name}.tar.gz"))).1.pathways, maps, "{name}");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_lookup_table_loads_without_a_warning() {
    let tables = std::fs::read_dir(data("tables")).unwrap().map(|file| file.unwrap().path());
    for path in tables.chain([data("kegg/organism-taxonomy.keg.gz")]) {
        assert!(load(&path).1.lookups > 400, "{path:?}");
    }
    let categories = contents(data("tables/kegg-map-categories.keg"));
    assert_says(&categories, r#""kegg.map:00010","1.1 Carbohydrate metabolism""#);
    assert_says(&categories, "1.11 Xenobiotics");
    assert!(!categories.contains("kegg.map:01100"));
}
