//! `pathdb align`.

use std::collections::HashMap;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use pathdb::Target;
use pathdb::alignment::{AlignOptions, Alignment, Cap, Method, Reaction, Side};
use pathdb::picture::Picture;

use super::context::{Context, Failure, Outcome};
use super::output::{Out, Style, count, join, row};
use super::pictures::Pictures;

#[derive(Args)]
pub struct Align {
    /// source:id, an id, a name, a file, or 'source:*' for a whole source
    a: String,
    /// The pathway to align it with
    b: String,
    /// campways maps a step to up to k steps; mimo finds the overlap of two maps
    #[arg(long, value_name = "M", default_value_t)]
    method: Method,
    /// Take only this category of a whole source, such as 1.1 or "Lipid metabolism"
    #[arg(long, value_name = "C")]
    category: Option<String>,
    /// Treat this compound like water or ATP; may be repeated
    #[arg(long, value_name = "COMPOUND")]
    currency: Vec<String>,
    /// A table of pairs of compounds that may match although they differ
    #[arg(long, value_name = "FILE")]
    allow: Option<PathBuf>,
    /// A table of pairs of compounds, or of steps, that must not match
    #[arg(long, value_name = "FILE")]
    forbid: Option<PathBuf>,
    /// Refuse more links, sets, candidates or chains than this [default: 5000000]
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Follow the method's paper in everything, with none of pathdb's refinements
    #[arg(long)]
    as_published: bool,
    /// Write mapping.tsv into this folder, and for mimo three SBML files
    #[arg(long, short, value_name = "FOLDER")]
    output: Option<PathBuf>,
    #[command(flatten)]
    pictures: Pictures,
    #[command(flatten, next_help_heading = "CAMPways")]
    campways: Campways,
    #[command(flatten, next_help_heading = "MIMO")]
    mimo: Mimo,
}

#[derive(Args, Default, PartialEq)]
struct Campways {
    /// The most steps that one step may map to [default: 3]
    #[arg(long, value_name = "N")]
    k: Option<usize>,
    /// The least homology of a mapping, from 0 to 1 [default: 0.25]
    #[arg(long, value_name = "H")]
    min_homology: Option<f64>,
    /// How far a mapping may fall behind a step's best; inf sets no bound [default: 0.1]
    #[arg(long, value_name = "X")]
    slack: Option<f64>,
    /// The candidates that each set of steps keeps, in A and in B [default: 3,3]
    #[arg(long, value_name = "K1,K2", value_parser = partners)]
    partners: Option<(usize, usize)>,
    /// Weigh by W1, with this share on homology and the rest on conserved links [default: 0.3]
    #[arg(long, value_name = "A", conflicts_with = "w2")]
    alpha: Option<f64>,
    /// Weigh by W2: a weight for 1-to-1 mappings, one for 1-to-2, and so on
    #[arg(long, value_name = "A1,A2,..", value_delimiter = ',', num_args = 0..=1, require_equals = true, default_missing_value = "0.4,0.5,0.1")]
    w2: Option<Vec<f64>>,
    /// Count the compounds inside a chain among its inputs and outputs
    #[arg(long)]
    inner_compounds: bool,
    /// A table of two compounds and their similarity, from 0 to 1, on each line
    #[arg(long, value_name = "FILE")]
    similarities: Option<PathBuf>,
}

#[derive(Args, Default, PartialEq)]
struct Mimo {
    /// The most steps in a chain [default: 3]
    #[arg(long, value_name = "N")]
    max_chain: Option<usize>,
    /// Match species by their exact names, and not by identity
    #[arg(long)]
    by_name: bool,
    /// Leave out water, ATP and the like
    #[arg(long)]
    ignore_currency: bool,
    /// The most cliques to try for each length of chain [default: 1000]
    #[arg(long, value_name = "N")]
    max_solutions: Option<usize>,
    /// Settle for the best overlap so far after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
}

fn partners(text: &str) -> Result<(usize, usize), std::num::ParseIntError> {
    let (left, right) = text.split_once(',').unwrap_or((text, text));
    Ok((left.trim().parse()?, right.trim().parse()?))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("give a number of seconds")
}

impl Campways {
    fn apply(self, mut options: AlignOptions) -> pathdb::Result<AlignOptions> {
        options = self.k.into_iter().fold(options, AlignOptions::k);
        options = self.min_homology.into_iter().fold(options, AlignOptions::min_homology);
        options = self.slack.into_iter().fold(options, AlignOptions::slack);
        options =
            self.partners.into_iter().fold(options, |o, (left, right)| o.partners(left, right));
        options = self.alpha.into_iter().fold(options, AlignOptions::w1);
        options = self.w2.into_iter().fold(options, AlignOptions::w2);
        options = options.inner_compounds(self.inner_compounds);
        self.similarities.into_iter().try_fold(options, AlignOptions::similarities_from)
    }
}

impl Mimo {
    fn apply(self, mut options: AlignOptions) -> AlignOptions {
        options = self.max_chain.into_iter().fold(options, AlignOptions::max_chain);
        options = self.max_solutions.into_iter().fold(options, AlignOptions::max_solutions);
        options = self.time_limit.into_iter().fold(options, AlignOptions::time_limit);
        options.by_name(self.by_name).ignore_currency(self.ignore_currency)
    }
}

impl Align {
    pub fn run(mut self, context: &mut Context) -> Outcome {
        if self.method == Method::Mimo {
            // For both methods, --k is the most steps on one side of a mapping.
            self.mimo.max_chain = self.mimo.max_chain.or(self.campways.k.take());
        }
        let (heading, is_given) = match self.method {
            Method::Mimo => ("CAMPways", self.campways != Campways::default()),
            _ => ("MIMO", self.mimo != Mimo::default()),
        };
        if is_given {
            return Err(Failure::Usage(format!(
                "the options under {heading} in --help need --method {}",
                heading.to_lowercase()
            )));
        }
        let mut options =
            self.mimo.apply(self.campways.apply(AlignOptions::new().method(self.method))?);
        options = options.as_published(self.as_published);
        options = self.category.into_iter().fold(options, AlignOptions::category);
        options = self.currency.into_iter().fold(options, AlignOptions::currency);
        options = self.limit.into_iter().fold(options, AlignOptions::limit);
        options = self.allow.into_iter().try_fold(options, AlignOptions::allow_from)?;
        options = self.forbid.into_iter().try_fold(options, AlignOptions::forbid_from)?;

        let [a, b] = [&self.a, &self.b].map(|text| Target::argument(text));
        let db = context.read_for([&a, &b])?;
        let alignment = context.watch(|monitor| db.align(a, b, &options.monitor(monitor)))?;
        context.warn(&alignment.warnings);
        if let Some(cap) = alignment.cut_short {
            let option = match cap {
                Cap::Time => "--time-limit",
                Cap::Size => "--limit",
                _ => "--max-solutions",
            };
            context.tell(
                "note",
                format_args!("{option} ended the search; a larger overlap may exist"),
            );
        }
        if let Some(folder) = self.output {
            let files =
                super::context::write_files(&folder, |scratch| alignment.write_files(scratch))?;
            context.tell("wrote", join(files.iter().map(|file| file.display()), ", "));
        }
        if !self.pictures.write(context, |_| Ok(Picture::alignment(&alignment)))? {
            return Ok(());
        }
        match context.out.style {
            Style::Json => Ok(context.out.json(&alignment)?),
            Style::Tsv => print_tsv(&mut context.out, &alignment),
            Style::Human => print_alignment(&mut context.out, &alignment),
        }
    }
}

fn print_tsv(out: &mut Out, alignment: &Alignment) -> Outcome {
    let rows =
        alignment.mappings.iter().map(|m| row![m.left.join(","), m.right.join(","), m.score]);
    Ok(out.table(&["left", "right", "score"], rows)?)
}

fn print_alignment(out: &mut Out, alignment: &Alignment) -> Outcome {
    let Alignment { left, right, score, reverse_score, .. } = alignment;
    for (letter, side) in [("A", left), ("B", right)] {
        let colon = if side.source.is_empty() { "" } else { ":" };
        let name = if side.name == side.id { String::new() } else { format!(" ({})", side.name) };
        let (covered, steps) = (side.covered, count(side.steps, "step"));
        out.line(format_args!(
            "{letter} is {}{colon}{}{name}: {covered} of {steps} mapped",
            side.source, side.id
        ))?;
    }
    let mappings = count(alignment.mappings.len(), "mapping");
    let links = count(alignment.conserved_links, "conserved link");
    out.line(match alignment.method {
        Method::Mimo => format!(
            "Score {score:.3} for A within B, {reverse_score:.3} for B within A; {mappings}"
        ),
        _ => format!("Score {score:.3}; {mappings}, {links}"),
    })?;

    let [lefts, rights] = [left, right].map(by_id);
    let mut rows = Vec::new();
    for mapping in &alignment.mappings {
        for line in 0..mapping.left.len().max(mapping.right.len()) {
            let (a, b) = (mapping.left.get(line), mapping.right.get(line));
            // The larger side has a step to describe on every line.
            let is_right = mapping.right.len() > mapping.left.len();
            let step =
                if is_right { rights[&*mapping.right[line]] } else { lefts[&*mapping.left[line]] };
            let score = if line == 0 { format!("{:.2}", mapping.score) } else { String::new() };
            let [a, b] = [a, b].map(|id| id.map_or("", String::as_str));
            rows.push(row![score, a, b, step]);
        }
    }
    if !rows.is_empty() {
        out.line("")?;
    }
    Ok(out.table(&["score", "A", "B", "step"], rows)?)
}

fn by_id(side: &Side) -> HashMap<&str, &Reaction> {
    side.reactions.iter().map(|reaction| (&*reaction.id, reaction)).collect()
}
