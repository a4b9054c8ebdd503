//! Genome annotations, from any annotator.

mod columns;
mod features;
mod genomes;
mod kofam;
mod list;
mod names;
mod shape;
mod table;

use std::io::Read;
use std::mem;

use self::genomes::Genomes;
use self::names::Names;
use self::table::Table;
use super::Input;
use super::assemble::some_of;
use super::input::{Found, Origin, Text, read_in_batches};
use crate::error::{Error, Result, Warning};
use crate::model::Genome;
use crate::monitor::Monitor;

/// Files that are read at once, in parallel.
const BATCH: usize = 64;

enum Layout {
    GenBank,
    Gff,
    Kofam,
    Table(Table),
    List(list::List),
}

impl Layout {
    fn of(head: &str) -> Option<Self> {
        if head.trim_start().starts_with(['<', '{']) {
            None
        } else if features::is_genbank(head) {
            Some(Self::GenBank)
        } else if features::is_gff(head) {
            Some(Self::Gff)
        } else if columns::is_pathway_table(head) {
            None
        } else {
            match Table::of(head) {
                Some(table) if table.names_genomes() => Some(Self::Table(table)),
                _ if kofam::detect(head) => Some(Self::Kofam),
                Some(table) => Some(Self::Table(table)),
                None => list::List::of(head).map(Self::List),
            }
        }
    }
}

/// The genomes of one file.
struct File {
    origin: Origin,
    genomes: Genomes,
}

fn read_file(text: &mut Text<'_>) -> Result<Option<File>> {
    /// A header and a row, below any remarks. A table by sample has lines longer than a head.
    const LEAST_ROWS: usize = 3;
    let is_row = |line: &&str| !line.starts_with('#') && !line.trim().is_empty();
    if text.is_whole() || text.head().lines().filter(is_row).nth(LEAST_ROWS).is_some() {
        let head = whole_lines(text);
        return Layout::of(head).map(|layout| read_as(&layout, text)).transpose();
    }
    let (mut head, mut rows) = (String::new(), 0);
    while rows < LEAST_ROWS && head.len() < super::limits::RECORD_BYTES {
        let Some((_, line)) = text.next_line()? else { break };
        rows += usize::from(is_row(&line));
        head.extend([line, "\n"]);
    }
    let Some(layout) = Layout::of(&head) else { return Ok(None) };
    let origin = text.origin.clone();
    read_as(&layout, &mut Text::new(&mut head.as_bytes().chain(text), origin)?).map(Some)
}

fn whole_lines<'t>(text: &'t Text<'_>) -> &'t str {
    let head = text.head();
    if text.is_whole() { head } else { head.rsplit_once('\n').map_or(head, |(lines, _)| lines) }
}

fn read_as(layout: &Layout, text: &mut Text<'_>) -> Result<File> {
    let mut genomes = Genomes::default();
    match layout {
        Layout::GenBank => features::read_genbank(text, &mut genomes)?,
        Layout::Gff => features::read_gff(text, &mut genomes)?,
        Layout::Kofam => kofam::read(text, &mut genomes)?,
        Layout::Table(table) => table.read(text, &mut genomes)?,
        Layout::List(list) => list.read(text, &mut genomes)?,
    }
    if genomes.is_empty() {
        return Err(Error::input("the table has a header and no rows"));
    }
    Ok(File { origin: text.origin.clone(), genomes })
}

/// The genomes of a file, a folder or an archive; `None` if it holds no annotations.
pub(crate) fn read(
    input: &Input,
    monitor: &Monitor,
) -> Result<Option<(Vec<Genome>, Vec<Warning>)>> {
    let mut genomes = Vec::new();
    let outcome = read_all(std::slice::from_ref(input), monitor, |genome| {
        genomes.push(genome);
        Ok(())
    })?;
    Ok(outcome.ok().map(|warnings| (genomes, warnings)))
}

/// Hands over the genomes of `inputs` in order, each under a name of its own. It holds only a few
/// files at a time, but an archive counts as one.
pub(crate) fn read_in_turn(
    inputs: &[Input],
    monitor: &Monitor,
    take: impl FnMut(Genome) -> Result<()>,
) -> Result<Vec<Warning>> {
    read_all(inputs, monitor, take)?.map_err(|input| {
        Error::input("it holds no genome annotations").in_file(input).with_hint(
            "pathdb reads the output of eggNOG-mapper, Prokka, Bakta, KofamScan, the KOALA services and DRAM,\n\
             GenBank and GFF3, lists of EC numbers or KEGG orthologues, and tables of them by sample;\n\
             HUMAnN's UniRef families must go through humann_regroup_table first",
        )
    })
}

/// Gives the warnings, or else the first input without annotations.
fn read_all<'i>(
    inputs: &'i [Input],
    monitor: &Monitor,
    mut take: impl FnMut(Genome) -> Result<()>,
) -> Result<Result<Vec<Warning>, &'i Input>> {
    let (mut names, mut warnings) = (Names::default(), Vec::new());
    let mut has_genomes = vec![false; inputs.len()];
    let mut passed_over = vec![Vec::new(); inputs.len()];
    read_in_batches(inputs, monitor, BATCH, read_file, |input, found: Found<File>| {
        warnings.extend(found.notes);
        passed_over[input].extend(found.passed_over);
        for File { origin, mut genomes } in found.items {
            has_genomes[input] = true;
            let own = mem::take(&mut genomes.warnings).into_iter();
            warnings.extend(own.map(|warning| warning.in_file(&origin.name)));
            for genome in genomes.finish() {
                names.admit(genome, &origin, &mut warnings).map(&mut take).transpose()?;
            }
        }
        Ok(())
    })?;
    if let Some(place) = has_genomes.iter().position(|has| !has) {
        return Ok(Err(&inputs[place]));
    }
    names.finish().map(take).transpose()?;
    for (input, files) in inputs.iter().zip(passed_over).filter(|(_, files)| !files.is_empty()) {
        let message = format!("passed over, as holding no annotations: {}", some_of(&files));
        warnings.push(Warning::new(message).in_file(input));
    }
    Ok(Ok(warnings))
}
