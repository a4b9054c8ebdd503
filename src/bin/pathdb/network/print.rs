//! Alignments of networks, and lists of stored ones, in the three styles.

use pathdb::network::{Alignment, Catalog, Measures};

use super::super::context::Outcome;
use super::super::output::{Out, Style, count, join, row};

/// How many sets people are shown.
const FIRST_SETS: usize = 10;

pub fn catalog(out: &mut Out, verb: &str, catalog: &Catalog) -> Outcome {
    if out.style == Style::Json {
        return Ok(out.json(catalog)?);
    }
    if out.style == Style::Human {
        let networks = count(catalog.networks.len(), "network");
        out.line(format_args!(
            "{verb}: {networks} and {}.",
            count(catalog.scores.len(), "score table")
        ))?;
    }
    let kinds = [("network", &catalog.networks), ("scores", &catalog.scores)];
    let rows = kinds.into_iter().flat_map(|(kind, entries)| {
        entries.iter().map(move |entry| row![kind, entry.name, entry.proteins, entry.pairs])
    });
    Ok(out.table(&["kind", "name", "proteins", "pairs"], rows)?)
}

pub fn alignment(out: &mut Out, alignment: &Alignment, is_first: bool) -> Outcome {
    let names = &alignment.network_names;
    let sets = alignment.sets.iter().zip(&alignment.networks);
    match out.style {
        Style::Json => out.json(alignment)?,
        Style::Tsv => {
            let rows = sets.zip(1..).flat_map(|((proteins, owners), set)| {
                proteins.iter().zip(owners).map(move |(protein, &n)| row![set, names[n], protein])
            });
            out.table(&["set", "network", "protein"], rows)?;
        }
        Style::Human => {
            if !is_first {
                out.line("")?;
            }
            summary(out, alignment)?;
            out.line("")?;
            let rows = sets.take(FIRST_SETS).map(|(proteins, owners)| {
                let members = |network| {
                    let own = proteins.iter().zip(owners).filter(|member| *member.1 == network);
                    join(own.map(|member| member.0), " ")
                };
                (0..names.len()).map(members).collect()
            });
            out.table(&names.iter().map(String::as_str).collect::<Vec<_>>(), rows)?;
            if let Some(more @ 1..) = alignment.sets.len().checked_sub(FIRST_SETS) {
                out.line(format_args!("and {more} more; --tsv or --json lists them all"))?;
            }
        }
    }
    Ok(())
}

pub fn evaluation(out: &mut Out, evaluation: &Alignment) -> Outcome {
    match out.style {
        Style::Json => Ok(out.json(evaluation)?),
        Style::Human => summary(out, evaluation),
        Style::Tsv => {
            let rows = measures(&evaluation.measures).map(|(name, value, _)| row![name, value]);
            Ok(out.table(&["measure", "value"], rows)?)
        }
    }
}

fn summary(out: &mut Out, alignment: &Alignment) -> Outcome {
    let Measures { proteins, edges, .. } = &alignment.measures;
    for (name, (proteins, edges)) in alignment.network_names.iter().zip(proteins.iter().zip(edges))
    {
        let (proteins, edges) = (count(proteins, "protein"), count(edges, "interaction"));
        out.line(format_args!("{name}: {proteins}, {edges}"))?;
    }
    if let Alignment { method: Some(method), seeds: Some(seeds), min_score: Some(least), .. } =
        alignment
    {
        let seeds = count(seeds, "seed");
        out.line(format_args!(
            "Aligned by {method}, from {seeds} with a score of {least} or more."
        ))?;
    }
    out.line("")?;
    let rows = measures(&alignment.measures).map(|(name, value, meaning)| {
        let decimals = if value.fract() == 0.0 {
            0
        } else if value < 10.0 {
            3
        } else {
            1
        };
        row![name, format!("{value:.decimals$}"), meaning]
    });
    Ok(out.table(&["measure", "value", "meaning"], rows)?)
}

/// The measures that were taken: each one's name, value and meaning.
#[rustfmt::skip]
fn measures(m: &Measures) -> impl Iterator<Item = (&'static str, f64, &'static str)> {
    let n = |count: Option<usize>| count.map(|count| count as f64);
    // These say nothing new about pairs.
    let of_sets = |count: usize| n(m.ec.is_none().then_some(count));
    let pathways = m.pathways.as_ref();
    let all = [
        ("aligned", n(Some(m.aligned)), "sets of matched proteins"),
        ("coverage", of_sets(m.coverage), "proteins in a set"),
        ("sets_spanning_all", of_sets(m.sets_spanning_all), "sets with a protein of every network"),
        ("conserved_edges", n(Some(m.conserved_edges)), "interactions that map onto interactions"),
        ("conserved_edge_rate", Some(m.conserved_edge_rate), "share of the interactions among aligned proteins"),
        ("induced_edges", n(m.induced_edges), "the second network's interactions among aligned proteins"),
        ("ec", m.ec, "conserved / the first network's interactions"),
        ("ics", m.ics, "conserved / induced"),
        ("s3", m.s3, "conserved / (the first network's + induced - conserved)"),
        ("lcsc_nodes", n(m.lcsc_nodes), "proteins of the largest conserved component"),
        ("lcsc_edges", n(m.lcsc_edges), "its interactions"),
        ("lcsc_share", m.lcsc_share, "its share of the first network"),
        ("strictly_conserved_edges", n(m.strictly_conserved_edges), "with a score at both ends, in all networks"),
        ("score_sum", m.score_sum, "scores of matched proteins, summed"),
        ("average_similarity", m.average_similarity, "their mean"),
        ("anbs", m.anbs, "average normalised bit score"),
        ("goc", m.goc, "Jaccard indexes of the pairs' terms, summed"),
        ("correct_sets", n(m.correct_sets), "sets whose annotated proteins all share a term"),
        ("correct_nodes", n(m.correct_nodes), "their annotated proteins"),
        ("specificity", m.specificity, "their share of the sets with two annotated proteins"),
        ("enriched_terms", n(m.enriched_terms), "terms with p < 1e-4 in some set"),
        ("node_correctness", m.node_correctness, "true pairs / the smaller network's proteins"),
        ("precision", m.precision, "true pairs / all pairs"),
        ("pathways.shared", n(pathways.map(|p| p.shared)), "pathways in both networks"),
        ("pathways.accuracy", pathways.map(|p| p.accuracy), "mean share of their proteins matched within them"),
        ("pathways.eligible", n(pathways.map(|p| p.eligible)), "pathways with --delta interactions in each network"),
        ("pathways.found", n(pathways.map(|p| p.found)), "pathways with --delta conserved interactions"),
        ("pathways.recall", pathways.map(|p| p.recall), "found / eligible"),
        ("pathways.found_accuracy", pathways.map(|p| p.found_accuracy), "the accuracy of those found"),
    ];
    all.into_iter().filter_map(|(name, value, meaning)| Some((name, value?, meaning)))
}
