//! `pathdb network`: storing, aligning and evaluating protein interaction networks.

mod flags;
mod print;

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args, Subcommand};
use pathdb::network::{Comparison, Reader};
use pathdb::{Database, Input, Monitor};

use super::context::{Context, Failure, Filters, Outcome};
use flags::{Aligning, Reading};

#[derive(Args)]
pub struct Network {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Store networks and similarity scores under the names of their files
    Load(Load),
    /// List the stored networks and scores
    List,
    /// Remove stored networks or scores
    Remove {
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
    },
    /// Align two or more networks, from files or the store
    Align(Box<Align>),
    /// Measure an alignment that pathdb or another tool made
    Evaluate(Box<Evaluate>),
}

impl Network {
    pub fn run(self, context: &mut Context) -> Outcome {
        match self.command {
            Command::Load(command) => command.run(context),
            Command::List => {
                let stored = context.read()?.networks()?;
                print::catalog(&mut context.out, "Stored", &stored)
            }
            Command::Remove { names } => {
                let removed = context.write()?.remove_networks(names)?;
                print::catalog(&mut context.out, "Removed", &removed)
            }
            Command::Align(command) => command.run(context),
            Command::Evaluate(command) => command.run(context),
        }
    }
}

fn input(path: &Path) -> Input {
    if path == "-" { Input::stdin() } else { path.into() }
}

fn read_all<T>(
    paths: &[PathBuf],
    read: impl Fn(&Path) -> pathdb::Result<T>,
) -> pathdb::Result<Vec<T>> {
    paths.iter().map(|path| read(path)).collect()
}

#[derive(Args)]
#[command(group(ArgGroup::new("files").required(true).multiple(true)))]
struct Load {
    /// Edge lists, SIF, LEDA, GraphML, PSI-MITAB, BioGRID tab3 or STRING links
    #[arg(value_name = "NET", group = "files")]
    networks: Vec<PathBuf>,
    /// Bit scores: three columns, or BLAST's -outfmt 6 or 7
    #[arg(long, value_name = "FILE", num_args = 1.., group = "files")]
    scores: Vec<PathBuf>,
    /// The name for the one network, or with no network for the one table of scores
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    reading: Reading,
}

impl Load {
    fn run(self, context: &mut Context) -> Outcome {
        let (mut networks, mut scores) = context.watch(|monitor| {
            let reader = self.reading.reader().monitor(monitor);
            let networks = read_all(&self.networks, |path| reader.network(input(path)))?;
            Ok((networks, read_all(&self.scores, |path| reader.scores(input(path)))?))
        })?;
        match (self.name, networks.len(), scores.len()) {
            (None, ..) => {}
            (Some(name), 1, _) => networks = vec![networks.remove(0).named(name)],
            (Some(name), 0, 1) => scores = vec![scores.remove(0).named(name)],
            _ => return Err(Failure::Usage("--name goes with one file".to_owned())),
        }
        let loaded = context.create()?.load_networks(&networks, &scores)?;
        context.warn(&loaded.warnings);
        print::catalog(&mut context.out, "Loaded", &loaded)
    }
}

/// The networks, and all that an alignment of them is made from or judged by.
#[derive(Args)]
struct Subjects {
    /// Two or more networks: files, or names in the store
    #[arg(value_name = "NET", num_args = 2.., required = true)]
    networks: Vec<PathBuf>,
    /// Bit scores: files, or names in the store [default: the stored scores that fit]
    #[arg(long, value_name = "FILE", num_args = 1..)]
    scores: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// GO terms or families: GAF, or a protein and its terms on each line
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Measuring")]
    annotations: Vec<PathBuf>,
    /// Keep only the GAF annotations with experimental evidence
    #[arg(long, requires = "annotations", help_heading = "Measuring")]
    experimental: bool,
    /// The true alignment, for node correctness
    #[arg(long, value_name = "FILE", help_heading = "Measuring")]
    truth: Option<PathBuf>,
    /// Take proteins of one name to be the true alignment
    #[arg(long, conflicts_with = "truth", help_heading = "Measuring")]
    same_names: bool,
    /// Pathway membership: a protein and its pathways on each line
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Measuring")]
    pathways: Vec<PathBuf>,
    /// Take pathway membership from the stored pathways, or from those of --source and --organism
    #[arg(long, help_heading = "Measuring")]
    stored_pathways: bool,
    /// The conserved edges with which a pathway counts as found
    #[arg(long, value_name = "N", default_value_t = 4, help_heading = "Measuring")]
    delta: usize,
    #[command(flatten, next_help_heading = "Measuring")]
    filters: Filters,
}

fn is_file(path: &Path) -> bool {
    path == "-" || path.exists()
}

impl Subjects {
    /// Whether anything named is to be found in the store. With no store, all names are files.
    fn names_stored(&self, context: &Context) -> bool {
        context.path().exists() && !self.networks.iter().chain(&self.scores).all(|p| is_file(p))
    }

    fn compare(&self, context: &Context) -> Outcome<Comparison> {
        if !self.stored_pathways && !self.filters.is_empty() {
            return Err(Failure::Usage("--source and --organism go with --stored-pathways".into()));
        }
        let store = match self.stored_pathways || self.names_stored(context) {
            true => Some(context.read()?.snapshot()?),
            false => None,
        };
        context.watch(|monitor| self.read(store.as_ref(), monitor))
    }

    fn read(&self, store: Option<&Database>, monitor: Monitor) -> pathdb::Result<Comparison> {
        let reader = self.reading.reader().experimental_only(self.experimental).monitor(monitor);
        // What looks like a path is a file, even a missing one.
        let holder = |path: &Path| store.filter(|_| !is_file(path) && path.iter().count() == 1);
        let networks = read_all(&self.networks, |path| match holder(path) {
            Some(store) => store.network(&path.to_string_lossy()),
            None => reader.network(input(path)),
        })?;
        let scores = read_all(&self.scores, |path| match holder(path) {
            Some(store) => store.network_scores(&path.to_string_lossy()),
            None => reader.scores(input(path)),
        })?;
        let mut comparison = match store {
            Some(store) if scores.is_empty() => store.compare_networks(networks)?,
            _ => Comparison::new(networks, &scores)?,
        };

        let annotations = read_all(&self.annotations, |path| reader.annotations(input(path)))?;
        comparison = comparison.with_annotations(&annotations)?;
        let reader = reader.experimental_only(false);
        let mut pathways = read_all(&self.pathways, |path| reader.annotations(input(path)))?;
        if let Some(store) = store.filter(|_| self.stored_pathways) {
            pathways.push(store.pathway_members(&self.filters.filter())?);
        }
        comparison = comparison.with_pathways(&pathways, self.delta)?;
        match &self.truth {
            Some(path) => comparison.with_truth(&reader.sets(input(path))?),
            None if self.same_names => comparison.with_names_as_truth(),
            None => Ok(comparison),
        }
    }
}

#[derive(Args)]
struct Align {
    #[command(flatten)]
    aligning: Aligning,
    #[command(flatten)]
    subjects: Subjects,
}

impl Align {
    fn run(self, context: &mut Context) -> Outcome {
        let runs = self.aligning.runs();
        if runs.len() > 1 && context.out.style == super::output::Style::Tsv {
            return Err(Failure::Usage("--tsv holds one alignment: give one --min-score".into()));
        }
        let comparison = self.subjects.compare(context)?;
        let store = self.subjects.names_stored(context).then(|| context.create()).transpose()?;
        for (place, options) in runs.into_iter().enumerate() {
            let alignment = context.watch(|monitor| match &store {
                Some(store) => store.align_networks(&comparison, &options.monitor(monitor)),
                None => comparison.align(&options.monitor(monitor)),
            })?;
            if place == 0 {
                context.warn(&alignment.warnings);
            }
            print::alignment(&mut context.out, &alignment, place == 0)?;
        }
        Ok(())
    }
}

#[derive(Args)]
struct Evaluate {
    /// One set of matched proteins on each line, or the --json or --tsv of `network align`
    #[arg(long, value_name = "FILE")]
    alignment: PathBuf,
    #[command(flatten)]
    subjects: Subjects,
}

impl Evaluate {
    fn run(self, context: &mut Context) -> Outcome {
        let sets = Reader::new().sets(input(&self.alignment))?;
        let evaluation = self.subjects.compare(context)?.evaluate(&sets)?;
        context.warn(&evaluation.warnings);
        print::evaluation(&mut context.out, &evaluation)
    }
}
