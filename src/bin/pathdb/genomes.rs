//! The commands that say which pathways a model or a genome has.

use clap::Args;
use pathdb::{CoverOptions, EcNumber};

use super::context::{Context, Filters, Outcome};
use super::output::{Out, Style, count, join, percent, row};
use super::search::Queries;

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
        for (place, target) in self.queries.targets().into_iter().enumerate() {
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
                let brief = |step: &pathdb::MissingStep| {
                    step.ec.first().map_or_else(|| step.id.clone(), EcNumber::to_string)
                };
                let more = p
                    .missing
                    .len()
                    .checked_sub(4)
                    .filter(|&more| more > 0)
                    .map(|more| format!("and {more} more"));
                let missing = join(p.missing.iter().take(4).map(brief).chain(more), ", ");
                row![
                    p.explains.len(),
                    percent(p.completeness),
                    p.steps,
                    format!("{}:{}", p.source, p.id),
                    p.name,
                    missing
                ]
            });
            out.table(&["explains", "complete", "steps", "pathway", "name", "missing"], rows)?;
        }
    }
    Ok(())
}

#[derive(Args)]
pub struct Profile {}

impl Profile {
    pub fn run(self, _context: &mut Context) -> Outcome {
        Err(super::context::Failure::Usage("profile is not built yet".to_owned()))
    }
}
