//! Other people's files load with the counts and terms that independent readers found.

use std::collections::BTreeSet;

use pathdb::{Entity, Filter, Pathway, SearchOptions, Target};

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

/// Every entity of a pathway, the parts of complexes and sets included.
fn entities(pathway: &Pathway) -> Vec<&Entity> {
    let mut all: Vec<&Entity> = pathway.members.iter().map(|member| &**member).collect();
    for step in &pathway.steps {
        all.extend(step.left.iter().chain(&step.right).chain(&step.catalysts).map(|p| &*p.entity));
        all.extend(step.regulators.iter().map(|regulator| &*regulator.entity));
    }
    let mut next = 0;
    while let Some(&entity) = all.get(next) {
        all.extend(entity.parts.iter().map(|part| &**part));
        next += 1;
    }
    all
}

#[test]
#[ignore = "needs ../shared/data"]
fn wikipathways_loads_with_the_nodes_that_it_lists() {
    let (db, report) = load(data("wikipathways/human-gpml2013a.tar.zst"));
    assert_eq!(report.pathways, 1020);
    assert_eq!(load(data("wikipathways/gpml2021-samples.tar.zst")).1.pathways, 5);

    let letters = |label: &str| label.replace(|c: char| !c.is_alphanumeric(), "");
    let lists = std::fs::File::open(data("wikipathways/datanodes.tar.zst")).unwrap();
    let mut lists = tar::Archive::new(zstd::Decoder::new(lists).unwrap());
    let (mut listed, mut missing) = (0, Vec::new());
    for list in lists.entries().unwrap().map(Result::unwrap) {
        let file = list.path().unwrap().file_name().unwrap_or_default().display().to_string();
        let Some(id) = file.strip_suffix("-datanodes.tsv") else { continue };
        // The lists also cover other species.
        let Ok(pathway) = db.pathway(&format!("wikipathways:{id}")) else { continue };
        let names: BTreeSet<String> = entities(&pathway).iter().map(|e| letters(&e.name)).collect();
        for row in std::io::read_to_string(list).unwrap().lines().skip(1) {
            let [label, _, _, ..] = row.split('\t').collect::<Vec<_>>()[..] else { continue };
            listed += 1;
            if !names.contains(&letters(label)) {
                missing.push(format!("{id} {label}"));
            }
        }
    }
    println!("{} of {listed} nodes; missing {missing:?}", listed - missing.len());
    assert!(listed > 40_000 && missing.len() * 50 <= listed);
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_plantcyc_pathway_finds_the_metacyc_pathway_of_its_own_id() {
    let (db, report) = load(data("plantcyc/plantcyc17-gpml2021.tar.zst"));
    assert_eq!(report.pathways, 1162);
    db.load([data("metacyc")], &LoadOptions::new().source("metacyc")).unwrap();
    let ids = |source: &str| -> BTreeSet<String> {
        db.list("", &Filter::new().source(source)).unwrap().into_iter().map(|p| p.id).collect()
    };
    let shared = &ids("plantcyc") & &ids("metacyc");
    let options = SearchOptions::new().filter(Filter::new().source("metacyc"));
    let is_first = |id: &&String| {
        let hits = db.search(Target::stored(format!("plantcyc:{id}")), &options).unwrap().hits;
        hits.iter().any(|hit| hit.id == **id && hit.score == hits[0].score)
    };
    let first = shared.iter().filter(is_first).count();
    println!("first or tied for first: {first} of {}", shared.len());
    assert!(shared.len() > 1000 && first * 10 >= shared.len() * 9);
}

#[test]
#[ignore = "needs ../shared/data"]
fn signalling_dumps_leave_few_pathways_empty() {
    for (file, most) in
        [("biopax/NCI-Nature-Curated-final.bp3.owl.gz", 164), ("kegg/hsa-recent.tar.gz", 10)]
    {
        let (db, _) = try_load(data(file), &LoadOptions::new().source("s")).unwrap();
        let mut empty = db.list("", &Filter::new()).unwrap();
        empty.retain(|row| entities(&db.pathway(&format!("s:{}", row.id)).unwrap()).is_empty());
        println!(
            "{file}: {} are empty, such as {:?}",
            empty.len(),
            empty.first().map(|row| &row.name)
        );
        assert!(empty.len() <= most, "{file}");
    }
}
