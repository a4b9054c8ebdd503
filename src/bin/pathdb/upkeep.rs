//! The commands that change a store, check it or write it out.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use pathdb::{ExportOptions, Format, Input, LoadOptions, Measure};

use super::context::{Context, Failure, Filters, Outcome, write_file};
use super::output::{Style, count, join};

#[derive(Args)]
pub struct Load {
    /// Files, folders or archives; - is standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The name to file the pathways under [default: from the files]
    #[arg(long, value_name = "S")]
    source: Option<String>,
    /// The organism of every pathway [default: from the files]
    #[arg(long, value_name = "O")]
    organism: Option<String>,
    /// biocyc, biopax, sbml, cobra, kgml, kegg, gpml, gmt, table, json or lookup [default: from the content]
    #[arg(long, value_name = "F")]
    format: Option<Format>,
    /// Load nothing if any record would be skipped
    #[arg(long)]
    strict: bool,
    /// Make each loaded source exactly what the files hold, in one transaction
    #[arg(long)]
    replace: bool,
}

impl Load {
    pub fn run(self, context: &mut Context) -> Outcome {
        let options = LoadOptions::new().strict(self.strict).replace(self.replace);
        // SAFETY: the manual asks that files stay as they are during a load. The process is ours
        // alone, and if one that shrinks ends it, the store is as it was.
        let mut options = unsafe { options.map_files() };
        if let Some(source) = self.source {
            options = options.source(source);
        }
        if let Some(organism) = self.organism {
            options = options.organism(organism);
        }
        if let Some(format) = self.format {
            options = options.format(format);
        }
        let inputs = self
            .paths
            .into_iter()
            .map(|path| if path.as_os_str() == "-" { Input::stdin() } else { path.into() });
        let db = context.create()?;
        let report = context.watch(|monitor| db.load(inputs, &options.monitor(monitor)))?;
        context.warn(&report.messages);
        context.tell_some("note", &report.notes, 10);

        let mut parts = Vec::new();
        if report.lookups == 0 || !report.sources.is_empty() {
            let sources = match &report.sources[..] {
                [] => String::new(),
                few @ ([_] | [_, _] | [_, _, _]) => format!(" as {}", few.join(", ")),
                many => format!(" as {} sources", many.len()),
            };
            let (pathways, reactions) =
                (count(report.pathways, "pathway"), count(report.reactions, "reaction"));
            parts.push(match report.interactions {
                0 => format!("{pathways} and {reactions}{sources}"),
                some => {
                    format!("{pathways}, {reactions} and {}{sources}", count(some, "interaction"))
                }
            });
        }
        if report.lookups > 0 {
            parts.push(count(report.lookups, "lookup row"));
        }
        let mut changed = String::new();
        for (verb, pathways) in [("Replaced", report.replaced), ("Removed", report.removed)] {
            if pathways > 0 {
                changed += &format!(" {verb} {}.", count(pathways, "stored pathway"));
            }
        }
        let warnings = if report.warnings > 0 {
            format!(", with {}", count(report.warnings, "warning"))
        } else {
            String::new()
        };
        Ok(context
            .out
            .report(&report, format_args!("Loaded {}{warnings}.{changed}", parts.join(", and ")))?)
    }
}

#[derive(Args)]
pub struct Export {
    /// Stored pathways, or source:* [default: the whole store]
    #[arg(value_name = "PATHWAY")]
    pathways: Vec<String>,
    #[command(flatten)]
    filters: Filters,
    /// json (lossless), sbml or table [default: from the file's ending, else json]
    #[arg(long, value_name = "F")]
    format: Option<Format>,
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Export {
    pub fn run(self, context: &mut Context) -> Outcome {
        refuse_files(&self.pathways)?;
        let implied = match self.output.as_ref().and_then(|path| path.extension()?.to_str()) {
            Some(end @ ("csv" | "owl" | "rdf" | "xlsx" | "gz" | "bz2" | "xz" | "zst" | "zip")) => {
                return Err(Failure::Usage(format!(
                    "export writes .json, .sbml or .tsv, not .{end}"
                )));
            }
            Some("sbml" | "xml") => Format::Sbml,
            Some("tsv" | "txt") => Format::Table,
            _ if context.out.style == Style::Tsv => Format::Table,
            _ => Format::Json,
        };
        let options =
            ExportOptions::new(self.format.unwrap_or(implied)).filter(self.filters.filter());
        let options = self.pathways.into_iter().fold(options, ExportOptions::pathway);
        let db = context.read()?;
        let warnings = match &self.output {
            Some(path) => write_file(path, |file| Ok(db.export(file, &options)?))?,
            None => db.export(&mut context.out, &options)?,
        };
        context.tell_some("warning", &warnings, usize::MAX);
        Ok(())
    }
}

#[derive(Args)]
#[command(group(ArgGroup::new("what").required(true)))]
pub struct Remove {
    /// Stored pathways, or source:*
    #[arg(value_name = "PATHWAY", group = "what")]
    pathways: Vec<String>,
    /// Everything of this source; may be repeated
    #[arg(long, value_name = "S", group = "what")]
    source: Vec<String>,
    /// Every lookup row of a kind that `pathdb stats` lists
    #[arg(long, value_name = "KIND", group = "what")]
    lookups: Option<String>,
    /// The similarity table of a measure
    #[arg(long, value_name = "M", group = "what")]
    table: Option<Measure>,
}

impl Remove {
    pub fn run(self, context: &mut Context) -> Outcome {
        refuse_files(&self.pathways)?;
        let db = context.write()?;
        if let Some(measure) = self.table {
            db.remove_table(measure)?;
            return Ok(context.out.report(
                &serde_json::json!({ "table": measure }),
                format_args!("Removed the {measure} table."),
            )?);
        }
        let (report, removed) = match self.lookups {
            Some(kind) => db
                .remove_lookups(&kind)
                .map(|report| (report.clone(), count(report.lookups, "lookup row")))?,
            None => {
                let report = db.remove(
                    self.pathways
                        .into_iter()
                        .chain(self.source.iter().map(|source| format!("{source}:*"))),
                )?;
                let more = if report.removed.len() > 5 { ", …" } else { "" };
                let names = join(report.removed.iter().take(5), ", ");
                let colon = if names.is_empty() { "" } else { ": " };
                (
                    report.clone(),
                    format!("{}{colon}{names}{more}", count(report.pathways, "pathway")),
                )
            }
        };
        Ok(context.out.report(&report, format_args!("Removed {removed}."))?)
    }
}

/// Other commands take a file for a pathway, so say that this one does not.
fn refuse_files(names: &[String]) -> Outcome {
    match names.iter().find(|name| Path::new(name).is_file()) {
        Some(file) => Err(Failure::Usage(format!(
            "{file} is a file, and this command takes stored pathways\n  \
             give source:id, or --source with one of the sources that `pathdb stats` lists"
        ))),
        None => Ok(()),
    }
}

pub fn verify(context: &mut Context) -> Outcome {
    let db = context.read()?;
    let report = context.watch(|monitor| db.verify(&monitor))?;
    let pathways = count(report.pathways, "pathway");
    Ok(context.out.report(
        &report,
        format_args!("The store is sound: its sums hold, and its index matches its {pathways}."),
    )?)
}

pub fn reindex(context: &mut Context) -> Outcome {
    let db = context.write()?;
    let report = context.watch(|monitor| db.reindex(&monitor))?;
    let (pathways, graphs) =
        (count(report.pathways, "pathway"), count(report.graphs, "distinct graph"));
    Ok(context.out.report(&report, format_args!("Indexed {pathways} as {graphs}."))?)
}

pub fn compact(context: &mut Context) -> Outcome {
    let report = context.write()?.compact()?;
    let [before, after] = [report.before, report.after].map(|bytes| bytes as f64 / 1e6);
    context
        .out
        .report(&report, format_args!("Compacted from {before:.1} MB to {after:.1} MB."))
        .map_err(Failure::from)
}
