//! The commands that say which pathways a model or a genome has.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use pathdb::genome::{self, GenomeProfile, ProfileOptions};
use pathdb::picture::Picture;
use pathdb::{CoverOptions, Input, MissingStep, Target};
use rayon::prelude::*;

use super::context::{Context, Filters, Outcome};
use super::output::{Out, Style, count, join, percent, row};
use super::pictures::Pictures;
use super::search::Queries;

/// With more genomes than this, a table for people would be too wide.
const MOST_COLUMNS: usize = 12;

#[derive(Args)]
pub struct Cover {
    #[command(flatten)]
    queries: Queries,
    /// The most pathways
    #[arg(long, value_name = "N", default_value_t = 20)]
    top: usize,
    /// The least share of a pathway's steps that must be present
    #[arg(long, value_name = "SHARE", default_value_t = 0.5)]
    min_completeness: f64,
    #[command(flatten)]
    filters: Filters,
}

impl Cover {
    pub fn run(self, context: &mut Context) -> Outcome {
        let options = CoverOptions::new()
            .top(self.top)
            .min_completeness(self.min_completeness)
            .filter(self.filters.filter());
        let db = context.read()?;
        let targets = self.queries.targets().into_iter().map(Target::split_genomes);
        let targets = targets.collect::<Result<Vec<_>, _>>()?.concat();
        for (place, target) in targets.into_iter().enumerate() {
            let cover =
                context.watch(|monitor| db.cover(target, &options.clone().monitor(monitor)))?;
            context.warn(&cover.warnings);
            print_cover(&mut context.out, &cover, place == 0)?;
        }
        Ok(())
    }
}

fn print_cover(out: &mut Out, cover: &pathdb::Cover, is_first: bool) -> Outcome {
    match out.style {
        Style::Json => out.json(cover)?,
        Style::Tsv => {
            if is_first {
                out.tsv([
                    "query",
                    "source",
                    "id",
                    "name",
                    "steps",
                    "completeness",
                    "explains",
                    "missing",
                ])?;
            }
            for p in &cover.pathways {
                let missing = join(p.missing.iter().map(|step| &step.id), "; ");
                out.tsv(row![
                    cover.query,
                    p.source,
                    p.id,
                    p.name,
                    p.steps,
                    p.completeness,
                    p.explains.len(),
                    missing
                ])?;
            }
        }
        Style::Human => {
            let (pathways, steps) =
                (count(cover.pathways.len(), "pathway"), count(cover.steps, "step"));
            out.line(format_args!(
                "{}: {} of its {steps} are explained by {pathways}",
                cover.query, cover.explained
            ))?;
            let rows = cover.pathways.iter().map(|p| {
                row![
                    p.explains.len(),
                    percent(p.completeness),
                    p.steps,
                    format!("{}:{}", p.source, p.id),
                    p.name,
                    blank_if_zero(p.unknown.len()),
                    in_brief(&p.missing)
                ]
            });
            out.table(
                &["explains", "complete", "steps", "pathway", "name", "unknown", "missing"],
                rows,
            )?;
        }
    }
    Ok(())
}

/// The first few steps: a module's by their orthologues, and others by their EC numbers.
fn in_brief<'a>(steps: impl IntoIterator<Item = &'a MissingStep>) -> String {
    const MOST: usize = 4;
    let steps: Vec<&MissingStep> = steps.into_iter().collect();
    let brief = |step: &&MissingStep| match step.ec.first() {
        Some(number) if !step.id.trim_start_matches('(').starts_with('K') => number.to_string(),
        _ => step.id.clone(),
    };
    let mut shown: Vec<String> = steps.iter().take(MOST).map(brief).collect();
    if steps.len() > MOST {
        shown.push(format!("and {} more", steps.len() - MOST));
    }
    shown.join(", ")
}

fn blank_if_zero(number: usize) -> String {
    if number == 0 { String::new() } else { number.to_string() }
}

#[derive(Args)]
pub struct Profile {
    /// Annotations, as files, folders or archives; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The least completeness that is listed or drawn [default: 0.5; with --json, all above 0]
    #[arg(long, value_name = "SHARE")]
    min_completeness: Option<f64>,
    #[command(flatten)]
    filters: Filters,
    #[command(flatten)]
    pictures: Pictures,
}

impl Profile {
    pub fn run(self, context: &mut Context) -> Outcome {
        let style = context.out.style;
        let least = self.min_completeness.unwrap_or(if style == Style::Json { 0.0 } else { 0.5 });
        let options = ProfileOptions::new().min_completeness(least).filter(self.filters.filter());
        let input = |path: &PathBuf| if path == "-" { Input::stdin() } else { Input::path(path) };
        let inputs: Vec<Input> = self.files.iter().map(input).collect();
        let db = context.read()?;

        let mut printer =
            Printer { least, held: None, is_streaming: style != Style::Human, has_header: false };
        let rest = if self.pictures.are_wanted() {
            let profile = context.watch(|monitor| db.profile(inputs, &options.monitor(monitor)))?;
            if self.pictures.write(context, |_| Ok(Picture::profile(&profile)))? {
                printer.add(&mut context.out, profile.clone())?;
            }
            profile
        } else {
            // The progress bar borrows the context, so the output is taken out of it meanwhile.
            let mut out = std::mem::replace(&mut context.out, Out::new(style));
            let outcome = context.watch(|monitor| {
                let print = |part| Ok(printer.add(&mut out, part)?);
                db.profile_in_parts(inputs, &options.monitor(monitor), print)
            });
            context.out = out;
            outcome?
        };
        printer.finish(&mut context.out)?;
        context.warn(&rest.warnings);
        if rest.left_out() > 0 {
            let pathways = count(rest.left_out(), "pathway");
            context.tell(
                "note",
                format_args!("left out, as naming no whole EC number or orthologue: {pathways}"),
            );
        }
        Ok(())
    }
}

/// Prints a profile as its parts come in. For people it waits, to see how many genomes there are.
struct Printer {
    least: f64,
    held: Option<genome::Profile>,
    is_streaming: bool,
    has_header: bool,
}

impl Printer {
    fn add(&mut self, out: &mut Out, mut part: genome::Profile) -> io::Result<()> {
        if let Some(mut held) = self.held.take() {
            held.genomes.append(&mut part.genomes);
            part = held;
        }
        self.is_streaming |= part.genomes.len() > MOST_COLUMNS;
        if !self.is_streaming {
            self.held = Some(part);
            return Ok(());
        }
        if out.style == Style::Json {
            for genomes in part.genomes.chunks(16) {
                let texts: Vec<_> = genomes.par_iter().map(json_lines).collect();
                texts.into_iter().try_for_each(|text| out.write_all(&text?))?;
            }
            return Ok(());
        }
        if !std::mem::replace(&mut self.has_header, true) {
            let pathways = part.pathways().iter().map(|p| format!("{}:{}", p.source, p.id));
            out.tsv(["genome".to_owned()].into_iter().chain(pathways))?;
        }
        for genome in &part.genomes {
            out.write_all(super::escape::escape_tsv(genome.name()).as_bytes())?;
            out.write_all(&tsv_cells(genome.completeness()))?;
        }
        Ok(())
    }

    fn finish(self, out: &mut Out) -> io::Result<()> {
        match &self.held {
            None => Ok(()),
            Some(profile) if profile.genomes.len() == 1 => {
                print_genome(out, &profile.genomes[0], self.least)
            }
            Some(profile) => print_genomes(out, profile, self.least),
        }
    }
}

fn json_lines(genome: &GenomeProfile) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    for hit in genome.hits() {
        serde_json::to_writer(&mut text, &hit)?;
        text.push(b'\n');
    }
    Ok(text)
}

/// Each share after a tab, to four places. There may be tens of millions, too many for `write!`.
fn tsv_cells(shares: &[f64]) -> Vec<u8> {
    let mut text = Vec::with_capacity(4 * shares.len());
    for &share in shares {
        if share == 0.0 || share == 1.0 {
            text.extend([b'\t', b'0' + share as u8]);
        } else {
            let parts = ((share * 1e4).round() as u32).clamp(1, 9999);
            text.extend(b"\t0.");
            text.extend([1000, 100, 10, 1].map(|unit| b'0' + (parts / unit % 10) as u8));
        }
    }
    text.push(b'\n');
    text
}

/// Never 100% while something is missing.
fn completeness(share: f64) -> String {
    percent(if share < 1.0 { share.min(0.99) } else { share })
}

fn print_genome(out: &mut Out, genome: &GenomeProfile, least: f64) -> io::Result<()> {
    let mut hits: Vec<_> = genome.hits().collect();
    hits.sort_by(|a, b| {
        b.completeness.total_cmp(&a.completeness).then(a.unknown.len().cmp(&b.unknown.len()))
    });
    let complete = genome.completeness().iter().filter(|&&share| share == 1.0).count();
    let (name, pathways) = (genome.name(), count(hits.len(), "pathway"));
    out.line(format_args!(
        "{name}: {pathways} at {} or more, {complete} complete",
        percent(least)
    ))?;
    let rows = hits.into_iter().map(|hit| {
        row![
            completeness(hit.completeness),
            format!("{}:{}", hit.source, hit.id),
            hit.name,
            blank_if_zero(hit.genes.len()),
            blank_if_zero(hit.unknown.len()),
            in_brief(hit.missing)
        ]
    });
    out.table(&["complete", "pathway", "name", "genes", "unknown", "missing"], rows)
}

/// A row for each pathway that any genome has enough of.
fn print_genomes(out: &mut Out, profile: &genome::Profile, least: f64) -> io::Result<()> {
    let mut rows = Vec::new();
    for (place, pathway) in profile.pathways().iter().enumerate() {
        let shares = || profile.genomes.iter().map(|genome| genome.completeness()[place]);
        if shares().any(|share| share > 0.0 && share >= least) {
            let mut cells = row![format!("{}:{}", pathway.source, pathway.id), pathway.name];
            cells.extend(shares().map(completeness));
            rows.push(cells);
        }
    }
    let (genomes, pathways) =
        (count(profile.genomes.len(), "genome"), count(rows.len(), "pathway"));
    out.line(format_args!("{genomes}: {pathways} at {} or more in any", percent(least)))?;
    let names = profile.genomes.iter().map(GenomeProfile::name);
    out.table(&["pathway", "name"].into_iter().chain(names).collect::<Vec<_>>(), rows)
}
