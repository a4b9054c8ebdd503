//! How well does pathdb find the same pathway across databases? `cargo bench --bench quality`.
//!
//! With `-- --misses` it also lists the reactions and the queries that fall short.

mod false_joins;
mod figures;
mod human;

use false_joins::{Joins, joins_against_structures, mirror_joins, mirror_joins_across_systems};
use figures::{
    distinct_share, ec_jaccard_ranks, main_pairs, mean, orthologue_ranks, same_reactions,
    search_ranks, store,
};
use pathdb::Measure;

fn main() {
    let lists_misses = std::env::args().any(|argument| argument == "--misses");

    println!("Same reactions that share a conversion, and BioCyc compounds that stay distinct");
    for (a, b) in
        [("ecocyc", "reactome"), ("alga", "reactome"), ("ecocyc", "kegg"), ("reactome", "kegg")]
    {
        let db = store(&[a, b], false);
        let (share, missed) = same_reactions(&db, a, b);
        let distinct = if a == "reactome" {
            String::new()
        } else {
            format!("  distinct {:.3}", distinct_share(&db, a))
        };
        println!("  {:20} {share:.3}{distinct}", format!("{a}-{b}"));
        missed
            .iter()
            .filter(|_| lists_misses)
            .for_each(|row| println!("      {} {}", row[0], row[1]));
    }

    println!("False joins                              wrong   tried");
    let report = |label: String, joins: Joins| {
        println!("  {label:36} {:7} {:7}", joins.wrong.len(), joins.tried);
        joins.wrong.iter().filter(|_| lists_misses).for_each(|join| println!("      {join}"));
    };
    for source in ["ecocyc", "alga", "reactome", "kegg"] {
        report(format!("mirrored names of {source}"), mirror_joins(source));
    }
    report("mirrored into another system".to_owned(), mirror_joins_across_systems());
    for source in ["ecocyc", "alga"] {
        report(format!("{source} to KEGG by names alone"), joins_against_structures(source));
    }

    println!("Mean reciprocal rank   default  without EC  exact terms  EC Jaccard");
    for (from, to) in [("reactome", "ecocyc"), ("reactome", "alga"), ("ecocyc", "kegg")] {
        let (db, hidden) = (store(&[from, to], false), store(&[from, to], true));
        let ranks = [
            search_ranks(&db, from, to, Measure::Auto),
            search_ranks(&hidden, from, to, Measure::Auto),
            search_ranks(&db, from, to, Measure::Cosine),
            ec_jaccard_ranks(&db, from, to),
        ];
        let [default, without, exact, jaccard] = ranks.each_ref().map(|ranks| mean(ranks));
        println!(
            "  {:20} {default:7.3} {without:11.3} {exact:12.3} {jaccard:11.3}",
            format!("{from} to {to}")
        );
        let short = ranks[0].iter().filter(|(_, rank)| lists_misses && *rank < 1.0);
        short.for_each(|(query, rank)| println!("      {query} {rank:.2}"));
    }

    let ranks = orthologue_ranks();
    println!("  {:20} {:7.3}  ({} queries)", "human to yeast", mean(&ranks), ranks.len());
    let short = ranks.iter().filter(|(_, rank)| lists_misses && *rank < 1.0);
    short.for_each(|(query, rank)| println!("      {query} {rank:.2}"));

    println!("Human pathways            same  within  map: precision  recall     F1");
    let db = human::store();
    for name in ["without HGNC", "default"] {
        let ([same, within], [precision, recall, f1]) =
            (human::search_ranks(&db), human::map_quality(&db));
        println!("  {name:20} {same:7.3} {within:7.3} {precision:15.3} {recall:7.3} {f1:6.3}");
        human::add_hgnc(&db);
    }
    for (name, [same, within]) in
        ["gene sets, Jaccard", "gene sets, tail"].iter().zip(human::gene_set_ranks(&db))
    {
        println!("  {name:20} {same:7.3} {within:7.3}");
    }

    println!("Inferred main pairs  precision  recall     F1");
    for source in ["ecocyc", "alga"] {
        let [precision, recall, f1] = main_pairs(source);
        println!("  {source:20} {precision:7.3} {recall:7.3} {f1:6.3}");
    }
}
