//! The commands that compare everything with everything.

use clap::Args;
use pathdb::picture::Picture;
use pathdb::{MatrixOptions, Measure, PrecomputeOptions, TableReport, Target};

use super::context::{Context, Failure, Filters, Outcome};
use super::output::{Style, count, row};
use super::pictures::Pictures;
use super::search::shortlist;

#[derive(Args)]
pub struct Precompute {
    /// weighted, cosine, mcs, align or overlap [default: every table there is, else weighted]
    #[arg(long, value_name = "M")]
    by: Option<Measure>,
    /// How many neighbours to keep for each graph [default: as before, else 20]
    #[arg(long, value_name = "N")]
    top: Option<usize>,
    /// For align and overlap: how many graphs each pathway is aligned with, or all [default: 50]
    #[arg(long, value_name = "N", value_parser = shortlist)]
    shortlist: Option<usize>,
}

impl Precompute {
    pub fn run(self, context: &mut Context) -> Outcome {
        let db = context.write()?;
        let mut measures = match self.by {
            Some(measure) => vec![measure],
            None => db.stats()?.tables.iter().map(|table| table.measure).collect(),
        };
        measures.extend(measures.is_empty().then_some(Measure::Weighted));
        let mut rows = Vec::new();
        for measure in measures {
            let options = self
                .top
                .into_iter()
                .fold(PrecomputeOptions::new().by(measure), PrecomputeOptions::top);
            let options = self.shortlist.into_iter().fold(options, PrecomputeOptions::shortlist);
            let report = context.watch(|monitor| db.precompute(&options.monitor(monitor)))?;
            let TableReport { measure, top, rows: all, computed, .. } = report;
            if context.out.style == Style::Tsv {
                rows.push(row![measure, top, all, computed]);
            } else {
                let done = format!("computed {computed} of its {}", count(all, "row"));
                context.out.report(
                    &report,
                    format_args!("The top-{top} {measure} table is fresh: {done}."),
                )?;
            }
        }
        context.out.table(&["measure", "top", "rows", "computed"], rows)?;
        Ok(())
    }
}

#[derive(Args)]
pub struct Matrix {
    /// source:id, ids, names or files; source:* is a whole source merged [default: all that pass the filters]
    #[arg(value_name = "PATHWAY", conflicts_with = "organisms")]
    pathways: Vec<String>,
    /// Compare whole organisms, each with all of its pathways merged
    #[arg(long)]
    organisms: bool,
    /// Only pathways with these words in their id or name
    #[arg(long, value_name = "TEXT", conflicts_with = "organisms")]
    matching: Option<String>,
    #[command(flatten)]
    filters: Filters,
    /// weighted, cosine, mcs, align or overlap
    #[arg(long, value_name = "M", default_value_t = Measure::Weighted)]
    by: Measure,
    #[command(flatten)]
    pictures: Pictures,
}

impl Matrix {
    fn compute(&self, context: &Context) -> Outcome<pathdb::Matrix> {
        let options = |monitor| MatrixOptions::new().by(self.by).monitor(monitor);
        let named = self.pathways.iter().map(|text| Target::argument(text).split());
        let mut targets = named.collect::<Result<Vec<_>, _>>()?.concat();
        let is_listed = targets.is_empty() || self.matching.is_some() || !self.filters.is_empty();
        let db =
            if is_listed { context.read()? } else { context.read_for(&targets)? }.snapshot()?;
        let matrix = if self.organisms {
            context
                .watch(|monitor| db.organism_matrix(&self.filters.filter(), &options(monitor)))?
        } else {
            if is_listed {
                let listed =
                    db.list(self.matching.as_deref().unwrap_or(""), &self.filters.filter())?;
                targets.extend(
                    listed.iter().map(|p| Target::stored(format!("{}:{}", p.source, p.id))),
                );
            }
            if targets.is_empty() {
                return Err(Failure::Failed("no stored pathway matches".into()));
            }
            context.watch(|monitor| db.matrix(targets, &options(monitor)))?
        };
        context.warn(&matrix.warnings);
        Ok(matrix)
    }

    pub fn run(self, context: &mut Context) -> Outcome {
        let matrix = self.compute(context)?;
        if !self.pictures.write(context, |_| Ok(Picture::matrix(&matrix)))? {
            return Ok(());
        }
        let out = &mut context.out;
        if out.style == Style::Json {
            return Ok(out.json(&matrix)?);
        }
        let corner = if self.organisms { "organism" } else { "pathway" };
        out.tsv(
            [corner].into_iter().chain(matrix.columns.iter().map(|column| column.id.as_str())),
        )?;
        for (row, scores) in matrix.rows.iter().zip(&matrix.scores) {
            out.tsv(
                [row.id.clone()]
                    .into_iter()
                    .chain(scores.iter().map(|score| format!("{score:.6}"))),
            )?;
        }
        Ok(())
    }

    pub fn run_tree(self, context: &mut Context) -> Outcome {
        let matrix = self.compute(context)?;
        if !self.pictures.write(context, |_| Ok(Picture::tree(&matrix)?))? {
            return Ok(());
        }
        let newick = matrix.tree()?.newick();
        let report = serde_json::json!({ "measure": matrix.measure, "leaves": matrix.rows, "newick": newick });
        Ok(context.out.report(&report, &newick)?)
    }
}
