//! The real dumps load into one store, and the same pathway is found across them.

#[path = "../../benches/quality/figures.rs"]
pub mod figures;
#[path = "../../benches/quality/human.rs"]
mod human;

use figures::{
    data, distinct_share, ec_jaccard_ranks, main_pairs, mean, orthologue_ranks, same_reactions,
    search_ranks, store,
};
use pathdb::{
    CoverOptions, Database, Filter, LoadOptions, Measure, Monitor, SearchOptions, Target,
};

fn top(db: &Database, query: impl Into<Target>, source: &str, by: Measure) -> Vec<pathdb::Hit> {
    db.search(query, &SearchOptions::new().by(by).top(3).filter(Filter::new().source(source)))
        .unwrap()
        .hits
}

#[test]
#[ignore = "needs ../shared/data"]
fn three_dumps_share_a_store_and_glycolysis_finds_glycolysis() {
    let db = store(&["ecocyc", "alga", "reactome"], false);
    let sources: Vec<_> = db
        .stats()
        .unwrap()
        .sources
        .into_iter()
        .map(|source| (source.pathways, source.reactions))
        .collect();
    assert_eq!((sources[0].0, sources[1].0, sources[2]), (304, 341, (695, 1099)));
    assert!(
        top(&db, "ecocyc:GLYCOLYSIS", "reactome", Measure::Cosine)
            .iter()
            .any(|hit| hit.id == "R-SCE-70171")
    );
    db.verify(&Monitor::new()).unwrap();
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_same_reactions_share_a_conversion_and_compounds_stay_distinct() {
    for (a, b, least) in [
        ("ecocyc", "reactome", 0.90),
        ("alga", "reactome", 0.88),
        ("ecocyc", "kegg", 0.92),
        ("reactome", "kegg", 0.90),
    ] {
        let db = store(&[a, b], false);
        let (share, _) = same_reactions(&db, a, b);
        assert!(share >= least, "{a}-{b}: {share}");
        assert!(a == "reactome" || distinct_share(&db, a) >= 0.97);
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_default_search_beats_comparing_ec_numbers() {
    for (from, to, least) in
        [("reactome", "ecocyc", 0.96), ("reactome", "alga", 0.95), ("ecocyc", "kegg", 0.96)]
    {
        let db = store(&[from, to], false);
        let ours = mean(&search_ranks(&db, from, to, Measure::Auto));
        assert!(
            ours >= least && ours >= mean(&ec_jaccard_ranks(&db, from, to)),
            "{from} to {to}: {ours}"
        );
        let hidden = mean(&search_ranks(&store(&[from, to], true), from, to, Measure::Auto));
        assert!(hidden >= 0.82, "{from} to {to} without EC numbers: {hidden}");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn inferred_main_pairs_match_the_curated_ones() {
    for source in ["ecocyc", "alga"] {
        assert!(main_pairs(source)[2] >= 0.80, "{source}");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn files_as_queries_find_central_metabolism() {
    let db = store(&["ecocyc"], false);
    let hits =
        top(&db, Target::file(data("reactome/sbml/reactome_tca.sbml.gz")), "ecocyc", Measure::Auto);
    assert!(hits[0].name.contains("TCA"), "{}", hits[0].name);
    let cover = db
        .cover(
            Target::file(data("sbml/genome-scale-groups/e_coli_core.xml.gz")),
            &CoverOptions::new(),
        )
        .unwrap();
    for word in ["glycolysis", "TCA", "pentose phosphate"] {
        assert!(cover.pathways.iter().any(|pathway| pathway.name.contains(word)), "{word}");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn kegg_maps_ask_for_their_tables_and_take_them_in_any_order() {
    let files = [
        "kegg/eco-2020.tar.gz",
        "tables/kegg-compound-names.tsv.gz",
        "tables/kegg-reaction-to-ec.tsv",
    ];
    let load = |order: [usize; 3]| {
        let db = Database::in_memory().unwrap();
        let notes: Vec<_> = order
            .iter()
            .flat_map(|&file| db.load([data(files[file])], &LoadOptions::new()).unwrap().notes)
            .collect();
        (
            notes.iter().filter(|note| note.message.contains("rest.kegg.jp")).count(),
            db.terms("eco:*").unwrap(),
        )
    };
    let (maps_first, maps_last) = (load([0, 1, 2]), load([2, 1, 0]));
    assert_eq!((maps_first.0, maps_last.0), (2, 0));
    assert!(
        maps_first.1 == maps_last.1 && maps_last.1.iter().any(|term| term.enzyme == "2.7.1.11")
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn signalling_maps_find_their_orthologues() {
    let db = Database::in_memory().unwrap();
    db.load([data("kegg/hsa-recent.tar.gz"), data("kegg/cge-recent.tar.gz")], &LoadOptions::new())
        .unwrap();
    // MAPK, Wnt, Notch, TGF-beta, JAK-STAT and insulin signalling.
    for map in ["04010", "04310", "04330", "04350", "04630", "04910"] {
        assert_eq!(
            top(&db, format!("hsa:hsa{map}"), "cge", Measure::Auto)[0].id,
            format!("cge{map}")
        );
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn human_pathways_find_their_namesakes_in_yeast() {
    let ranks = orthologue_ranks();
    assert!(ranks.len() > 60 && mean(&ranks) >= 0.7, "{ranks:?}");
    // In mTOR signalling, shared proteins must outweigh the EC numbers that every GTPase has.
    assert!(ranks.iter().any(|(query, rank)| query == "R-HSA-165159" && *rank >= 0.5));
}

#[test]
#[ignore = "needs ../shared/data"]
fn human_pathways_are_found_better_than_by_gene_sets() {
    let db = human::store();
    let without_table = human::search_ranks(&db);
    human::add_hgnc(&db);
    let (ours, scripts) = (human::search_ranks(&db), human::gene_set_ranks(&db));
    for labels in 0..2 {
        let best_script = scripts[0][labels].max(scripts[1][labels]);
        assert!(ours[labels] > best_script + 0.05, "{ours:?} against {scripts:?}");
        assert!(without_table[labels] > best_script, "{without_table:?} against {scripts:?}");
    }
    assert!(human::map_quality(&db)[2] > 0.55);

    // Asking for the matched steps, or not, changes neither the route nor the hits.
    for row in figures::expected("human-within") {
        let [with, without] = [true, false].map(|matches| {
            let options = SearchOptions::new().filter(Filter::new().source("hsa")).matches(matches);
            let search = db.search(format!("{}:{}", row[0], row[1]).as_str(), &options).unwrap();
            Vec::from_iter(search.hits.into_iter().map(|hit| hit.id))
        });
        assert_eq!(with, without, "{row:?}");
    }

    let lists = [
        "TP53 MDM2 CDKN1A ATM",
        "7157 4193 1026 472",
        "P04637 Q00987 P38936 Q13315",
        "ENSG00000141510 ENSG00000135679 ENSG00000124762 ENSG00000149311",
    ];
    let found =
        lists.map(|list| db.enrich(&pathdb::NameList::typed(list), &Default::default()).unwrap());
    assert!(found[0].hits[0].overlap == 4 && found.iter().all(|other| *other == found[0]));
}
