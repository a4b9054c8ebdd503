//! The aligners keep their quality on real pathways.

use pathdb::alignment::AlignOptions;

use crate::campways::assert_legal;
use crate::plain::{self, Settings};
use crate::quality::{self, Share};

#[test]
#[ignore = "needs ../shared/data"]
fn kegg_organisms_map_within_their_pathways() {
    for with_tables in [false, true] {
        let db = quality::store(&["hsa-recent", "cge-recent", "bsu-2020", "eco-2020"], with_tables);
        for (sources, least, ratio) in
            [(["hsa-recent", "cge-recent"], 1840, 0.98), (["bsu-2020", "eco-2020"], 914, 0.87)]
        {
            let table = quality::table_1(&db, sources, &AlignOptions::new());
            let correct: Share = table.iter().map(|row| row.correct).sum();
            assert!(correct.0 >= least && correct.ratio() >= ratio, "{sources:?}: {correct:?}");
        }
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_fast_path_equals_the_plain_one_on_kegg() {
    let db = quality::store(&["bsu-2020", "eco-2020"], true);
    for (category, slack) in
        [("1.8", 0.1), ("1.3", 0.1), ("1.2", f64::INFINITY), ("1.6", f64::INFINITY)]
    {
        let settings = Settings { slack, ..Settings::default() };
        let fast =
            db.align("bsu-2020:*", "eco-2020:*", &settings.options().category(category)).unwrap();
        let plain = plain::campways([&fast.left.reactions, &fast.right.reactions], &settings);
        assert_eq!(plain::mappings_of(&fast), plain, "{category}");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn pathways_find_themselves_even_when_split() {
    let sources = ["ecocyc", "yeast", "eco-2020"];
    let db = quality::store(&sources, true);
    for source in sources {
        let own = quality::self_mapped(&db, source);
        assert!(own.ratio() >= 0.98, "{source}: {own:?}");
        let chains = quality::chains_recovered(&db, source, 1);
        assert!(chains.ratio() >= 0.9, "{source}: {chains:?}");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn ecocyc_finds_its_partners_in_kegg() {
    let db = quality::store(&["ecocyc", "eco-2020"], true);
    let alignment = db.align("ecocyc:*", "eco-2020:*", &AlignOptions::new()).unwrap();
    assert_legal(&alignment, 3);
    let recovered = quality::partners_recovered(&alignment, "ecocyc-kegg");
    assert!(recovered.ratio() >= 0.96, "{recovered:?}");
}

#[test]
#[ignore = "needs ../shared/data"]
fn overlap_tells_related_maps_from_others() {
    let result = quality::leave_one_out(&AlignOptions::new());
    assert!(result.area >= 0.95, "{}", result.area);
    for file in quality::GLYCOLYSIS_FILES {
        let overlap = quality::glycolysis_overlap(file);
        assert!(overlap.score >= 0.9 && overlap.reverse_score < 0.6, "{file}: {}", overlap.score);
    }
}
