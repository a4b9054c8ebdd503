//! Readers of networks, similarity scores, annotations and alignments, each told by its content.

mod annotations;
mod databases;
mod edges;
mod graphml;
mod headings;
mod leda;
mod matrix;
mod scores;
mod sets;
mod table;

use std::collections::BTreeMap;
use std::str::FromStr;

use serde::Deserialize;

use super::input::{self, Input, Origin, Text};
use super::xml;
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::model::network::{Annotations, MatchSets, Network, NetworkBuilder, Scores};
use crate::monitor::Monitor;
use table::Preview;

/// What names the proteins, in a file that gives each several ids.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Identifier {
    /// The official gene symbol.
    #[default]
    Symbol,
    /// The systematic name, such as `YBR160W`.
    Systematic,
    /// The Entrez Gene id.
    Entrez,
    /// The first Swiss-Prot accession.
    Uniprot,
}

impl FromStr for Identifier {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_ascii_lowercase().as_str() {
            "symbol" => Ok(Self::Symbol),
            "systematic" => Ok(Self::Systematic),
            "entrez" => Ok(Self::Entrez),
            "uniprot" => Ok(Self::Uniprot),
            _ => Err(Error::option(format!(
                "unknown identifier '{text}': use symbol, systematic, entrez or uniprot"
            ))),
        }
    }
}

/// Reads the files of a network alignment, compressed or not. By default it filters nothing.
///
/// ```
/// use pathdb::{Input, network::Reader};
///
/// let links = "protein1 protein2 combined_score\nCDC28 CLN2 999\nCDC28 PGK1 180\n";
/// let network = Reader::new().min_confidence(0.7).network(Input::bytes("yeast.txt", links))?;
/// assert_eq!(network.interactions().collect::<Vec<_>>(), [("CDC28", "CLN2")]);
/// # Ok::<(), pathdb::Error>(())
/// ```
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct Reader {
    min_confidence: Option<f64>,
    taxon: Option<u32>,
    #[serde(rename = "physical")]
    physical_only: bool,
    identifier: Option<Identifier>,
    #[serde(rename = "experimental")]
    experimental_only: bool,
    #[serde(skip)]
    monitor: Monitor,
}

impl Reader {
    /// A reader that keeps everything.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps the interactions with at least this confidence: STRING's combined score (0.7 and 700
    /// are the same), IntAct's MIscore, or the weight in an edge list.
    pub fn min_confidence(mut self, confidence: f64) -> Self {
        self.min_confidence = Some(confidence);
        self
    }

    /// Keeps the interactions of PSI-MITAB and BioGRID files that lie within this NCBI taxon.
    pub fn taxon(mut self, taxon: u32) -> Self {
        self.taxon = Some(taxon);
        self
    }

    /// Leaves out the genetic interactions of PSI-MITAB and BioGRID files.
    pub fn physical_only(mut self, physical_only: bool) -> Self {
        self.physical_only = physical_only;
        self
    }

    /// Names the proteins by this kind of id, where a file has several. The default is the symbol,
    /// or in PSI-MITAB the interactor's own id.
    pub fn identifier(mut self, identifier: Identifier) -> Self {
        self.identifier = Some(identifier);
        self
    }

    /// Keeps the annotations of GAF files that have experimental evidence.
    pub fn experimental_only(mut self, experimental_only: bool) -> Self {
        self.experimental_only = experimental_only;
        self
    }

    /// Reports progress to `monitor`, which can also cancel the reading.
    pub fn monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }

    /// Reads an edge list, an adjacency matrix, SIF, LEDA, GraphML, PSI-MITAB, or the tables of
    /// BioGRID, STRING, HIPPIE and Cytoscape.
    pub fn network(&self, input: impl Into<Input>) -> Result<Network> {
        if self.min_confidence.is_some_and(f64::is_nan) {
            return Err(Error::option("the minimum confidence must be a number"));
        }
        let (mut network, warnings) =
            self.read_one(input.into(), |text, remarks| self.parse_network(text, remarks))?;
        network.warnings = warnings;
        Ok(network)
    }

    /// Reads three columns (protein, protein, score) or BLAST's tables (`-outfmt` 6, 7 or 10).
    pub fn scores(&self, input: impl Into<Input>) -> Result<Scores> {
        let (mut scores, warnings) = self.read_one(input.into(), scores::read)?;
        scores.warnings = warnings;
        Ok(scores)
    }

    /// Reads a GAF file, or a table with a protein and its terms or pathways on each line.
    pub fn annotations(&self, input: impl Into<Input>) -> Result<Annotations> {
        let (mut annotations, warnings) = self.read_one(input.into(), |text, remarks| {
            annotations::read(text, self.experimental_only, remarks)
        })?;
        annotations.warnings = warnings;
        Ok(annotations)
    }

    /// Reads an alignment: one set of proteins a line, or pathdb's own JSON or TSV output.
    pub fn sets(&self, input: impl Into<Input>) -> Result<MatchSets> {
        let (mut sets, warnings) = self.read_one(input.into(), |text, _| sets::read(text))?;
        sets.warnings = warnings;
        Ok(sets)
    }

    /// Parses the one data file that `input` is or holds.
    fn read_one<T: Send>(
        &self,
        input: Input,
        parse: impl Fn(&mut Text<'_>, &mut Remarks) -> Result<T> + Sync,
    ) -> Result<(T, Vec<Warning>)> {
        let parse = |text: &mut Text<'_>| {
            if is_documentation(&text.origin) {
                return Ok(None);
            }
            let mut remarks = Remarks::default();
            let item = parse(text, &mut remarks)?;
            Ok(Some((text.origin.name.clone(), item, remarks)))
        };
        let mut found = input::read_each(std::slice::from_ref(&input), &self.monitor, parse)?;
        let input::Found { mut items, mut notes, .. } = found.pop().unwrap_or_default();
        if let [(first, ..), (second, ..), ..] = &items[..] {
            let cause = format!("holds {} data files, such as {first} and {second}", items.len());
            return Err(Error::new(ErrorKind::Ambiguous, cause)
                .in_file(&input)
                .with_hint("name each file by itself"));
        }
        let (file, item, remarks) =
            items.pop().ok_or_else(|| Error::input("holds no data file").in_file(&input))?;
        notes.extend(remarks.into_warnings().map(|warning| warning.in_file(&file)));
        Ok((item, notes))
    }

    fn parse_network(&self, text: &mut Text<'_>, remarks: &mut Remarks) -> Result<Network> {
        let mut sink =
            Sink { reader: self, network: NetworkBuilder::default(), remarks, rated: false };
        if xml::root_name(text.head()) == Some("graphml") {
            graphml::read(text, &mut sink)?;
        } else if leda::recognises(text.head()) {
            leda::read(text, &mut sink)?;
        } else if super::table::has_header(text.head()) {
            return Err(Error::input("this is a pathway table, not a protein network")
                .with_hint("load it as pathways"));
        } else {
            let formats = "an edge list, SIF, LEDA, GraphML, PSI-MITAB, BioGRID or STRING links";
            let preview = Preview::raw(text, formats)?;
            if matrix::recognises(&preview.rows[preview.titles()..], preview.is_whole) {
                matrix::read(text, &preview, &mut sink)?;
            } else {
                let preview = preview.without_frame();
                if !databases::read(text, &preview, &mut sink)? {
                    edges::read(text, preview, &mut sink)?;
                }
            }
        }
        sink.finish(name_of(&text.origin))
    }
}

fn is_documentation(origin: &Origin) -> bool {
    let name = origin.file_name().to_ascii_lowercase();
    let starts = ["readme", "read me", "read_me", "licen", "copying", "changelog", "citation"];
    !origin.named && (name.ends_with(".md") || starts.iter().any(|start| name.starts_with(start)))
}

/// The file's name without the extensions that such files have.
fn name_of(origin: &Origin) -> String {
    const EXTENSIONS: &[&str] = &[
        "interaction",
        "interactions",
        "edges",
        "edgelist",
        "ncol",
        "tab2",
        "tab3",
        "leda",
        "blast",
        "m8",
        "sim",
        "evals",
        "bitscore",
        "bitscores",
        "scores",
    ];
    match origin.stem().rsplit_once('.') {
        Some((name, extension)) if !name.is_empty() && EXTENSIONS.contains(&extension) => name,
        _ => origin.stem(),
    }
    .to_owned()
}

/// What a reader left out or doubted: for each kind, its first line and how often it came up.
#[derive(Default)]
struct Remarks(BTreeMap<&'static str, (Option<u64>, u64)>);

impl Remarks {
    fn note(&mut self, what: &'static str, line: u64) {
        self.0.entry(what).or_insert((Some(line), 0)).1 += 1;
    }

    fn note_of_file(&mut self, what: &'static str) {
        self.0.insert(what, (None, 1));
    }

    fn into_warnings(self) -> impl Iterator<Item = Warning> {
        self.0.into_iter().map(|(what, (line, count))| {
            let warning = match count {
                1 => Warning::new(what),
                _ => Warning::new(format!("{what} ({count} in all)")),
            };
            line.into_iter().fold(warning, Warning::at_line)
        })
    }
}

/// Where each format puts the interactions that it finds.
struct Sink<'a> {
    reader: &'a Reader,
    network: NetworkBuilder,
    remarks: &'a mut Remarks,
    /// Whether any interaction came with a confidence.
    rated: bool,
}

impl Sink<'_> {
    fn interaction(&mut self, a: &str, b: &str, line: u64) {
        if a == b {
            self.remarks.note("left out an interaction of a protein with itself", line);
        }
        self.network.interaction(a, b);
    }

    /// Whether an interaction of this confidence is wanted, once `scale` has been applied to it
    /// and to the minimum.
    fn is_confident(&mut self, confidence: Option<f64>, scale: fn(f64) -> f64, line: u64) -> bool {
        let Some(least) = self.reader.min_confidence else { return true };
        let Some(confidence) = confidence else {
            self.remarks.note("left out an interaction that has no confidence", line);
            return false;
        };
        self.rated = true;
        scale(confidence) >= scale(least)
    }

    fn finish(self, name: String) -> Result<Network> {
        if self.reader.min_confidence.is_some() && !self.rated {
            return Err(Error::input("gives no confidence for its interactions")
                .with_hint("read it without the `min_confidence` option"));
        }
        let network = self.network.finish(name);
        if network.proteins.is_empty() {
            let Reader { min_confidence, taxon, physical_only, .. } = self.reader;
            let filtered = min_confidence.is_some() || taxon.is_some() || *physical_only;
            let which = if filtered { " that passes the filters" } else { "" };
            return Err(Error::input(format!("holds no interaction{which}")));
        }
        if network.proteins.iter().any(|name| table::is_date(name)) {
            self.remarks.note_of_file(
                "has names like 2-Sep, which a spreadsheet makes of gene symbols like SEPT2",
            );
        }
        Ok(network)
    }
}
