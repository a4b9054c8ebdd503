//! A gene is one whatever names it, and genes rank, map and test pathways as the manual defines.

use std::collections::BTreeMap;
use std::sync::Arc;

use pathdb::{
    Database, EnrichOptions, Entity, EntityKind, Filter, Input, LoadOptions, MapOptions,
    MatrixOptions, Measure, NameList, Participant, Pathway, Pattern, Relation, SearchOptions, Step,
    StepKind, Target, TermQuery, Xref,
};
use proptest::prelude::*;

use crate::common::{address, from_terms, seeded, store_of};

/// A model-written table in the layout of HGNC's.
const TABLE: &str = "hgnc_id\tsymbol\tname\tstatus\talias_symbol\tprev_symbol\tentrez_id\tensembl_gene_id\tuniprot_ids\n\
    HGNC:1\tAAA1\tfirst\tApproved\tpA\tOLD1\t101\tENSG00000000101\tP00101\n\
    HGNC:2\tBBB1\tsecond\tApproved\t\tSEPT2\t102\tENSG00000000102\tP00102\n\
    HGNC:3\tCCC1\tthird\tApproved\t\tAAA1\t103\tENSG00000000103\tP00103\n\
    HGNC:4\tDDD1\tfourth\tApproved\t\t\t104\tENSG00000000104\tP00104\n";

fn gene(name: &str, id: &str) -> Arc<Entity> {
    let mut gene = Entity::new(EntityKind::Protein, format!("{name}{id}"), name);
    gene.xrefs.extend(id.split_once(':').map(|(db, id)| Xref::new(db, id)));
    gene.into()
}

fn set(source: &str, id: &str, organism: &str, members: &[(&str, &str)]) -> Pathway {
    let mut pathway = Pathway::new(source, id);
    pathway.organism = Some(organism.to_owned());
    pathway.members = members.iter().map(|(name, id)| gene(name, id)).collect();
    pathway
}

fn three_registries(with_table: bool) -> Database {
    let db = store_of([
        set(
            "a",
            "proteins",
            "Homo sapiens",
            &[("p-S15-AAA1", "uniprot:P00101"), ("BBB1", "uniprot:P00102")],
        ),
        set("b", "genes", "hsa", &[("AAA1", "kegg.genes:hsa:101"), ("CCC1", "ncbigene:103")]),
        set(
            "c",
            "mouse",
            "Mus musculus",
            &[("Aaa1", "uniprot:Q00101"), ("Bbb1", "uniprot:Q00102")],
        ),
    ]);
    if with_table {
        db.load([Input::bytes("hgnc.txt", TABLE)], &LoadOptions::new().strict(true)).unwrap();
    }
    db
}

#[test]
fn a_gene_is_one_across_registries_and_its_orthologue_is_only_similar() {
    for with_table in [false, true] {
        let db = three_registries(with_table);
        for name in ["P00101", "101", "hsa:101"] {
            assert!(db.why("AAA1", name).unwrap().same, "{name}");
        }
        let why = db.why("P00101", "Q00101").unwrap();
        assert!(!why.same && why.reasons[0].refusal.as_ref().unwrap().contains("orthologues"));
        let hits = db.search("a:proteins", &SearchOptions::new()).unwrap().hits;
        let mouse = hits.iter().find(|hit| hit.id == "mouse").unwrap();
        assert!(mouse.score > 0.0 && mouse.score < 1.0);
        let found = db.find(&TermQuery::new().with(Pattern::member("AAA1"))).unwrap().pathways;
        assert_eq!(
            Vec::from_iter(found.iter().map(|pathway| &pathway.id[..])),
            ["proteins", "genes"]
        );
    }
}

#[test]
fn a_table_adds_old_symbols_but_never_over_one_in_use() {
    let db = three_registries(true);
    for name in ["OLD1", "pA", "ENSG00000000101", "HGNC:1"] {
        assert!(db.why("AAA1", name).unwrap().same, "{name}");
    }
    assert!(!db.why("AAA1", "CCC1").unwrap().same);
    let without =
        three_registries(false).search(Target::typed("AAA1, BBB1, OLD1"), &SearchOptions::new());
    assert!(without.unwrap().warnings[0].message.contains("HGNC"));
}

#[test]
fn modified_forms_are_nodes_of_their_own() {
    let mut step = Step::default();
    [step.left, step.right] =
        ["p-S15-AAA1", "AAA1"].map(|name| vec![Participant::new(gene(name, "uniprot:P00101"))]);
    let term = &store_of([Pathway::new("s", "p").with_step(step)]).terms("p").unwrap()[0];
    assert_eq!(
        (&term.substrate[..], &term.product[..]),
        ("uniprot/P00101[p-S15]", "uniprot/P00101")
    );
}

#[test]
fn enrich_reads_a_spreadsheet_in_any_registry_and_names_what_it_cannot() {
    let (db, options) = (
        three_registries(true),
        EnrichOptions::new().filter(Filter::new().source("a").source("b")),
    );
    let by_symbol = db.enrich(&NameList::typed("AAA1 BBB1"), &options).unwrap();
    assert!((by_symbol.hits[0].p_value - 1.0 / 3.0).abs() < 1e-12);
    for list in ["101, 102", "P00101;P00102", "ENSG00000000101.7\nENSG00000000102", "OLD1, SEPT2"] {
        assert_eq!(db.enrich(&NameList::typed(list), &options).unwrap(), by_symbol, "{list}");
    }
    let sheet = "gene,log2FC\nAAA1,1.5\nBBB1,2.5\n2-Sep,0.5\nNOSUCH1,0.1\nDDD1,3.5\n";
    let read = db.enrich(&NameList::file(Input::bytes("de.csv", sheet)), &options).unwrap();
    assert_eq!(
        (&read.hits, &read.unknown[..], &read.outside[..]),
        (&by_symbol.hits, &["2-Sep", "NOSUCH1"].map(String::from)[..], &["DDD1".to_owned()][..])
    );
    assert!(read.warnings[0].message.contains("SEPT2"));
    let spaced = db.enrich(&NameList::typed("AAA1 2-Sep BBB1"), &EnrichOptions::new()).unwrap();
    assert_eq!((spaced.list_size, spaced.unknown), (2, vec!["2-Sep".to_owned()]));
    let search =
        db.search(Target::file(Input::bytes("de.csv", sheet)), &SearchOptions::new()).unwrap();
    assert_eq!(search.hits[0].id, "proteins");
}

#[test]
fn enrich_tests_compounds_too() {
    let db =
        store_of([from_terms("p", &["alanine:-:serine"]), from_terms("q", &["glycine:-:valine"])]);
    let enrichment = db.enrich(&NameList::typed("alanine, serine"), &EnrichOptions::new()).unwrap();
    assert_eq!(
        (enrichment.of_genes, enrichment.hits.len(), &enrichment.hits[0].id[..]),
        (false, 1, "p")
    );
    assert!((enrichment.hits[0].p_value - 1.0 / 6.0).abs() < 1e-12);
}

fn numbered(source: &str, id: impl ToString, genes: impl IntoIterator<Item = usize>) -> Pathway {
    let mut pathway = Pathway::new(source, id.to_string());
    pathway.members = genes.into_iter().map(|n| gene(&format!("G{n}"), "")).collect();
    pathway
}

#[test]
fn map_tells_the_same_from_a_part_and_mirrors_when_turned() {
    let db = store_of([
        numbered("a", "whole", 0..12),
        numbered("a", "part", 20..24),
        numbered("b", "twin", 1..13),
        numbered("b", "large", 20..32),
        numbered("a", "all of large", 20..32),
        numbered("b", "stranger", 40..50),
    ]);
    let pairs = |a, b| {
        let pairs = db.map(a, b, &MapOptions::new()).unwrap().into_iter();
        BTreeMap::from_iter(
            pairs.map(|pair| (format!("{} {}", pair.id, pair.target_id), pair.relation)),
        )
    };
    let expected =
        |pairs: [(&str, Relation); 3]| BTreeMap::from(pairs.map(|(ids, to)| (ids.to_owned(), to)));
    use Relation::{Contains, Same, Within};
    assert_eq!(
        pairs("a", "b"),
        expected([("whole twin", Same), ("part large", Within), ("all of large large", Same)])
    );
    assert_eq!(
        pairs("b", "a"),
        expected([("twin whole", Same), ("large part", Contains), ("large all of large", Same)])
    );
    let hits =
        db.search("a:part", &SearchOptions::new().filter(Filter::new().source("b"))).unwrap().hits;
    assert_eq!((hits.len(), hits[0].relation), (1, Within));
}

#[test]
fn of_two_pathways_with_the_same_genes_the_one_wired_alike_ranks_first() {
    let wired = |id: &str, links: [(&str, &str); 2]| {
        let mut pathway = Pathway::new("s", id);
        for (from, to) in links {
            let mut step = Step::default();
            [step.left, step.right] = [from, to].map(|name| vec![Participant::new(gene(name, ""))]);
            step.kind = StepKind::Activation;
            pathway.steps.push(step.into());
        }
        pathway
    };
    let db = store_of([
        wired("query", [("G1", "G2"), ("G3", "G4")]),
        wired("a-crossed", [("G1", "G4"), ("G3", "G2")]),
        wired("b-reversed", [("G2", "G1"), ("G4", "G3")]),
    ]);
    assert_eq!(db.search("query", &SearchOptions::new()).unwrap().hits[0].id, "b-reversed");
}

fn choose(n: usize, k: usize) -> f64 {
    if k > n { 0.0 } else { (0..k).map(|i| (n - i) as f64 / (i + 1) as f64).product() }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn enrich_equals_the_definitions(
        sets in prop::collection::vec(prop::collection::btree_set(0..30usize, 1..12), 2..10),
        list in prop::collection::btree_set(0..30usize, 0..12),
        background in prop::option::of(prop::collection::btree_set(0..40usize, 10..30)),
    ) {
        let db = store_of(sets.iter().enumerate().map(|(id, genes)| numbered("s", id, genes.iter().copied())));
        let list = &list | &sets[0].iter().take(1).copied().collect();
        let names = |genes: &std::collections::BTreeSet<usize>| NameList::new(genes.iter().map(|n| format!("G{n}")));
        let options = background.iter().fold(EnrichOptions::new(), |options, all| options.background(names(all)));
        let all = background.unwrap_or_else(|| sets.iter().flatten().copied().collect());
        let drawn = &list & &all;
        let tail = |set: &std::collections::BTreeSet<usize>| {
            let (size, overlap) = ((set & &all).len(), (set & &drawn).len());
            let ways = (overlap..=drawn.len()).map(|k| choose(size, k) * choose(all.len() - size, drawn.len() - k));
            ways.sum::<f64>() / choose(all.len(), drawn.len())
        };
        let tested = Vec::from_iter(sets.iter().filter(|set| !set.is_disjoint(&all)).map(tail));
        let hits = db.enrich(&names(&list), &options).unwrap().hits;
        prop_assert_eq!(hits.len(), sets.iter().filter(|set| !set.is_disjoint(&drawn)).count());
        for hit in hits {
            let p_value = tail(&sets[hit.id.parse::<usize>().unwrap()]);
            let scaled = |&p: &f64| p * tested.len() as f64 / tested.iter().filter(|&&other| other <= p + 1e-12).count() as f64;
            let rate = tested.iter().filter(|&&p| p >= p_value - 1e-12).map(scaled).fold(1.0, f64::min);
            prop_assert!((hit.p_value / p_value - 1.0).abs() < 1e-9 && (hit.fdr / rate - 1.0).abs() < 1e-9, "{:?}", hit);
        }
    }

    /// The search stops early, by a bound. Scoring every pathway must give the same first hits.
    #[test]
    fn the_first_hits_by_genes_are_those_of_the_whole_ranking(
        sets in prop::collection::vec((prop::collection::vec(0..12usize, 0..8), 0..5usize), 4..20),
        top in 1..5usize,
        by_source: bool,
    ) {
        let pathways = Vec::from_iter(sets.into_iter().enumerate().map(|(id, (genes, step))| {
            let mut pathway = numbered(["a", "b"][id % 2], id, []);
            pathway.steps = from_terms("", &[&format!("c{step}:-:c{}", step + 1)]).steps;
            Arc::make_mut(&mut pathway.steps[0]).catalysts = numbered("", "", genes).members.into_iter().map(Participant::new).collect();
            pathway
        }));
        let db = store_of(pathways.clone());
        let filter = if by_source { Filter::new().source("a") } else { Filter::new() };
        let matrix = db.matrix(pathways.iter().map(address), &MatrixOptions::new()).unwrap();
        for (row, pathway) in pathways.iter().enumerate() {
            let hits = |top| db.search(address(pathway), &SearchOptions::new().by(Measure::Weighted).top(top).filter(filter.clone())).unwrap().hits;
            let (first, mut all) = (hits(top), hits(usize::MAX));
            let rivals = (0..pathways.len()).filter(|&at| at != row && (!by_source || at % 2 == 0));
            prop_assert_eq!(all.len(), rivals.filter(|&at| matrix.scores[row][at] > 0.0).count());
            prop_assert!(all.is_sorted_by(|a, b| a.score > b.score || (a.score == b.score && (&a.source, &a.id) < (&b.source, &b.id))));
            all.truncate(top);
            prop_assert_eq!(first, all);
        }
    }
}
