//! The commands that test a list of genes, and that map one source onto another.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use pathdb::{EnrichOptions, Enrichment, Input, MapOptions, NameList};

use super::context::{Context, Filters, Outcome};
use super::output::{Out, Style, count, join, row};

#[derive(Args)]
#[command(group(ArgGroup::new("names").required(true)))]
pub struct Enrich {
    /// Genes or compounds, one a line or as a column of a spreadsheet; - is standard input
    #[arg(group = "names")]
    file: Option<PathBuf>,
    /// The list itself: "TP53, MDM2, CDKN1A"
    #[arg(long, value_name = "TEXT", group = "names")]
    list: Option<String>,
    /// All that the list could have held [default: all that the tested pathways have]
    #[arg(long, value_name = "FILE")]
    background: Option<PathBuf>,
    /// The most pathways
    #[arg(long, value_name = "N", default_value_t = 20)]
    top: usize,
    #[command(flatten)]
    filters: Filters,
}

fn list_in(path: PathBuf) -> NameList {
    NameList::file(if path.as_os_str() == "-" { Input::stdin() } else { path.into() })
}

impl Enrich {
    pub fn run(self, context: &mut Context) -> Outcome {
        let list =
            self.file.map_or_else(|| NameList::typed(&self.list.unwrap_or_default()), list_in);
        let mut options = EnrichOptions::new().top(self.top).filter(self.filters.filter());
        if let Some(background) = self.background {
            options = options.background(list_in(background));
        }
        let enrichment = context.read()?.enrich(&list, &options)?;
        context.warn(&enrichment.warnings);
        print_enrichment(&mut context.out, &enrichment)
    }
}

fn print_enrichment(out: &mut Out, enrichment: &Enrichment) -> Outcome {
    const SHOWN: usize = 6;
    let hits = enrichment.hits.iter();
    match out.style {
        Style::Json => out.json(enrichment)?,
        Style::Tsv => {
            let rows = hits.map(|hit| {
                let [p_value, fdr] = [hit.p_value, hit.fdr].map(|chance| format!("{chance:e}"));
                row![
                    hit.source,
                    hit.id,
                    hit.name,
                    p_value,
                    fdr,
                    hit.overlap,
                    hit.size,
                    hit.members.join("; ")
                ]
            });
            out.table(
                &["source", "id", "name", "p_value", "fdr", "overlap", "size", "members"],
                rows,
            )?;
        }
        Style::Human => {
            let noun = if enrichment.of_genes { "gene" } else { "compound" };
            let outside = match enrichment.outside.len() {
                0 => String::new(),
                outside => format!(" ({outside} more are not in it)"),
            };
            out.line(format_args!(
                "{} of a background of {}{outside}, against {}",
                count(enrichment.list_size, noun),
                enrichment.background_size,
                count(enrichment.tested, "pathway")
            ))?;
            let rows = hits.map(|hit| {
                let [p_value, fdr] = [hit.p_value, hit.fdr].map(|chance| format!("{chance:.1e}"));
                let more = if hit.members.len() > SHOWN { ", …" } else { "" };
                let members = join(hit.members.iter().take(SHOWN), ", ") + more;
                let (share, address) = (
                    format!("{} of {}", hit.overlap, hit.size),
                    format!("{}:{}", hit.source, hit.id),
                );
                row![p_value, fdr, share, address, hit.name, members]
            });
            out.table(&["p", "FDR", "has", "pathway", "name", &format!("{noun}s")], rows)?;
        }
    }
    Ok(())
}

#[derive(Args)]
pub struct Map {
    /// The source whose pathways are to be placed
    source: String,
    /// The source to place them in
    target: String,
    /// The least score of a pair that is listed
    #[arg(long, value_name = "SCORE", default_value_t = 0.25)]
    min_score: f64,
}

impl Map {
    pub fn run(self, context: &mut Context) -> Outcome {
        let (db, options) = (context.read()?, MapOptions::new().min_score(self.min_score));
        let pairs = context
            .watch(|monitor| db.map(&self.source, &self.target, &options.monitor(monitor)))?;
        let out = &mut context.out;
        match out.style {
            Style::Json => pairs.iter().try_for_each(|pair| out.json(pair))?,
            Style::Tsv => {
                let columns = [
                    "source",
                    "id",
                    "name",
                    "relation",
                    "target_source",
                    "target_id",
                    "target_name",
                    "score",
                ];
                let rows = pairs.iter().map(|p| {
                    row![
                        p.source,
                        p.id,
                        p.name,
                        p.relation,
                        p.target_source,
                        p.target_id,
                        p.target_name,
                        p.score
                    ]
                });
                out.table(&columns, rows)?;
            }
            Style::Human if pairs.is_empty() => out.line("No pathways correspond.")?,
            Style::Human => {
                let rows = pairs.iter().map(|p| {
                    row![
                        format!("{:.3}", p.score),
                        p.id,
                        p.name,
                        p.relation,
                        p.target_id,
                        p.target_name
                    ]
                });
                out.table(
                    &["score", &self.source, "name", "relation", &self.target, "name"],
                    rows,
                )?;
            }
        }
        Ok(())
    }
}
