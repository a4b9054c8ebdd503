//! The `pathdb` command: it parses arguments, calls the library and prints.
//!
//! The Python package compiles this file as a module, so its parts name each other through `super`.

mod align;
mod compare;
mod context;
pub(crate) mod demo;
// Shared with the library as source, so that it need not be public there.
#[allow(dead_code)]
#[path = "../../formats/escape.rs"]
mod escape;
mod find;
mod genes;
mod genomes;
mod inspect;
mod network;
mod output;
mod pictures;
mod search;
mod serve;
mod upkeep;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use context::{Context, Failure, Outcome};
use output::Style;

/// A load makes millions of small allocations, and would spend a third of its time in glibc's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// By default mimalloc keeps freed memory for a second, and so each stage of a load beside the next.
fn free_memory_soon() {
    /// `mi_option_purge_delay` in mimalloc.h, in milliseconds.
    const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;
    // SAFETY: it stores one number, before the command has started any thread that would read it.
    unsafe { libmimalloc_sys::mi_option_set_default(PURGE_DELAY, 25) };
}

/// An embedded database of biochemical pathways: load MetaCyc, Reactome and KEGG into one file, and
/// ask which pathways resemble yours.
#[derive(Parser)]
#[command(name = "pathdb", bin_name = "pathdb", version, max_term_width = 100)]
#[command(
    after_help = "A PATHWAY is source:id, an id or name that only one pathway has, or a file.\n\
                        New here? Try `pathdb demo`."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// The store [default: $PATHDB_DB, else pathways.db]
    #[arg(long, global = true, value_name = "FILE", help_heading = "Common options")]
    db: Option<PathBuf>,
    /// Print JSON, one object a line
    #[arg(long, global = true, conflicts_with = "tsv", help_heading = "Common options")]
    json: bool,
    /// Print tab-separated columns under a header
    #[arg(long, global = true, help_heading = "Common options")]
    tsv: bool,
    /// How long a change waits for another writer
    #[arg(
        long,
        global = true,
        value_name = "SECONDS",
        default_value_t = 10,
        help_heading = "Common options"
    )]
    wait: u32,
    /// The memory for records that queries decode
    #[arg(
        long,
        global = true,
        value_name = "MB",
        default_value_t = 512,
        help_heading = "Common options"
    )]
    cache: u32,
}

#[derive(Subcommand)]
enum Command {
    /// Load the bundled example into a scratch store, and search it
    Demo,
    /// Load pathways or lookup tables from files, folders or archives
    Load(upkeep::Load),
    /// Count what is stored
    Stats,
    /// List pathways, or those with certain words in their names
    List(inspect::List),
    /// Show one pathway, step by step
    Show(inspect::Show),
    /// Print the substrate:enzyme:product terms of pathways
    Terms(inspect::Terms),
    /// List compounds, with the records that were joined for each
    Compounds(inspect::Compounds),
    /// Say why two compounds or genes are one, or are not
    Why(inspect::Why),
    /// Find the pathways that have certain terms or genes
    Find(find::Find),
    /// Rank the pathways most like a given one
    Search(search::Search),
    /// Find the pathways that a list of genes or compounds is enriched in
    Enrich(genes::Enrich),
    /// Say how the pathways of one source correspond to those of another
    Map(genes::Map),
    /// Pick the few pathways that explain a model or a list of EC numbers
    Cover(genomes::Cover),
    /// Say how complete each pathway is in each annotated genome
    Profile(genomes::Profile),
    /// Align two pathways step by step
    Align(Box<align::Align>),
    /// Build or refresh a similarity table, which makes searches instant
    Precompute(compare::Precompute),
    /// Score pathways or organisms, each against each
    Matrix(compare::Matrix),
    /// Print a neighbour-joining tree of pathways or organisms, as Newick
    Tree(compare::Matrix),
    /// Store, align and evaluate protein interaction networks
    Network(network::Network),
    /// Search the store and see alignments in a web page
    Serve(serve::Serve),
    /// Write pathways as JSON, SBML or a table
    Export(upkeep::Export),
    /// Remove pathways, sources, lookup rows or a similarity table
    Remove(upkeep::Remove),
    /// Check every checksum, and that the index matches the pathways
    Verify,
    /// Rebuild the index and the similarity tables
    Reindex,
    /// Shrink the file to what it holds
    Compact,
}

impl Command {
    fn run(self, context: &mut Context) -> Outcome {
        match self {
            Self::Demo => demo::run(context),
            Self::Load(command) => command.run(context),
            Self::Stats => inspect::stats(context),
            Self::List(command) => command.run(context),
            Self::Show(command) => command.run(context),
            Self::Terms(command) => command.run(context),
            Self::Compounds(command) => command.run(context),
            Self::Why(command) => command.run(context),
            Self::Find(command) => command.run(context),
            Self::Search(command) => command.run(context),
            Self::Enrich(command) => command.run(context),
            Self::Map(command) => command.run(context),
            Self::Cover(command) => command.run(context),
            Self::Profile(command) => command.run(context),
            Self::Align(command) => command.run(context),
            Self::Precompute(command) => command.run(context),
            Self::Matrix(command) => command.run(context),
            Self::Tree(command) => command.run_tree(context),
            Self::Network(command) => command.run(context),
            Self::Serve(command) => command.run(context),
            Self::Export(command) => command.run(context),
            Self::Remove(command) => command.run(context),
            Self::Verify => upkeep::verify(context),
            Self::Reindex => upkeep::reindex(context),
            Self::Compact => upkeep::compact(context),
        }
    }
}

/// Runs a command line, and returns the exit code: 0, 1 for bad input or a failure, 2 for bad usage.
pub(crate) fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    free_memory_soon();
    let mut command = Arguments::command();
    let parsed = command.try_get_matches_from_mut(arguments).and_then(|matches| {
        context::protect_inputs(&command, &matches);
        Arguments::from_arg_matches(&matches)
    });
    let arguments = match parsed {
        Ok(arguments) => arguments,
        Err(error) => {
            let _ = error.print();
            return if error.use_stderr() { 2 } else { 0 };
        }
    };
    let style = match (arguments.json, arguments.tsv) {
        (true, _) => Style::Json,
        (_, true) => Style::Tsv,
        _ => Style::Human,
    };
    let mut context = Context::new(arguments.db, style, arguments.wait, arguments.cache);
    let outcome = arguments.command.run(&mut context);
    let flushed = std::io::Write::flush(&mut context.out).map_err(Failure::from);
    context.finish(outcome.and(flushed))
}

fn main() -> std::process::ExitCode {
    run(std::env::args_os()).into()
}
