//! How do bytes become pathways, and back? One input layer, then one module a format.

pub(crate) mod annotation;
mod assemble;
mod biocyc;
mod biopax;
mod cobra;
pub(crate) mod delimited;
mod download;
mod escape;
pub(crate) mod gene_list;
mod gmt;
mod gpml;
pub(crate) mod input;
mod json;
pub(crate) mod kegg;
mod kgml;
pub(crate) mod limits;
mod lookup;
mod markup;
pub(crate) mod network;
pub(crate) mod pairs;
mod read;
mod resource;
mod sbml;
mod table;
mod tag_names;
pub(crate) mod xml;

use std::fmt;
use std::io::{BufWriter, Write};
use std::str::FromStr;
use std::sync::Arc;

use crate::error::{Error, Result, Warning};
use crate::model::{Lookup, Pathway, Step};
use crate::monitor::Monitor;

pub(crate) use escape::{escape_tsv, escape_xml};
pub use input::Input;
pub(crate) use markup::plain_text;
pub(crate) use read::read;

/// A file format.
///
/// ```
/// assert_eq!("BioPAX".parse::<pathdb::Format>()?, pathdb::Format::BioPax);
/// # Ok::<(), pathdb::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Pathway Tools flat files: MetaCyc and every other BioCyc database.
    BioCyc,
    /// BioPAX levels 2 and 3.
    BioPax,
    /// SBML levels 1 to 3.
    Sbml,
    /// KEGG's KGML, from version 0.6.1.
    Kgml,
    /// A table with the columns pathway, substrate, enzyme and product.
    Table,
    /// pathdb's own lossless JSON.
    Json,
    /// A lookup table of names, EC numbers, categories or equivalent compounds.
    Lookup,
    /// GPML 2013a and 2021: WikiPathways and PlantCyc.
    Gpml,
    /// Gene sets, one a line.
    Gmt,
    /// KEGG's flat entries for modules, reactions and compounds, and tables of module definitions.
    Kegg,
    /// Models in cobrapy's JSON and YAML, and in RAVEN's YAML.
    Cobra,
}

impl Format {
    const ALL: [Self; 11] = [
        Self::BioCyc,
        Self::BioPax,
        Self::Sbml,
        Self::Kgml,
        Self::Table,
        Self::Json,
        Self::Lookup,
        Self::Gpml,
        Self::Gmt,
        Self::Kegg,
        Self::Cobra,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::BioCyc => "biocyc",
            Self::BioPax => "biopax",
            Self::Sbml => "sbml",
            Self::Kgml => "kgml",
            Self::Table => "table",
            Self::Json => "json",
            Self::Lookup => "lookup",
            Self::Gpml => "gpml",
            Self::Gmt => "gmt",
            Self::Kegg => "kegg",
            Self::Cobra => "cobra",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = match text.trim().to_ascii_lowercase().as_str() {
            "tsv" | "csv" => return Ok(Self::Table),
            "metacyc" | "dat" => return Ok(Self::BioCyc),
            "owl" => return Ok(Self::BioPax),
            name => Self::ALL.into_iter().find(|format| format.name() == name),
        };
        name.ok_or_else(|| {
            Error::option(format!("\"{text}\" is not a format"))
                .with_hint(format!("the formats are {}", Self::ALL.map(Self::name).join(", ")))
        })
    }
}

/// What one file, or one folder of flat files, holds.
#[derive(Debug, Default)]
pub(crate) struct Document {
    /// The file, as messages name it.
    pub origin: String,
    pub pathways: Vec<Pathway>,
    /// Reactions in no pathway, each with its source.
    pub loose: Vec<(String, Arc<Step>)>,
    pub lookups: Vec<Lookup>,
    /// Whether its first pathway is a model, under an id that only its author chose.
    pub is_model: bool,
    /// Records that were skipped or patched. A strict load fails on the first.
    pub warnings: Vec<Warning>,
    /// Files that were passed over as none of ours, and the like. They never fail a load.
    pub notes: Vec<Warning>,
}

/// What the user says about the files to read.
#[derive(Clone, Default)]
pub(crate) struct ReadOptions {
    /// Replaces the source that each file implies.
    pub source: Option<String>,
    /// Replaces the organism that each file states.
    pub organism: Option<String>,
    /// Reads only this format, rather than telling each file's by its content.
    pub format: Option<Format>,
    pub splitting: input::Splitting,
    pub monitor: Monitor,
}

/// Writes `contents`, and says what the format could not hold.
pub(crate) fn write(
    format: Format,
    contents: &Document,
    out: &mut dyn Write,
) -> Result<Vec<Warning>> {
    let mut out = BufWriter::new(out);
    let mut warnings = Vec::new();
    match format {
        Format::Json => json::write(contents, &mut out)?,
        Format::Table => warnings = table::write(contents, &mut out)?,
        Format::Sbml => {
            sbml::write(&contents.pathways, &contents.loose, &mut out)?;
            if let rows @ 1.. = contents.lookups.len() {
                warnings.push(Warning::new(format!(
                    "SBML cannot hold lookup rows ({rows} left out); JSON can"
                )));
            }
        }
        _ => {
            return Err(Error::option(format!(
                "pathdb reads {format} files, but does not write them"
            ))
            .with_hint("it writes json, sbml and table"));
        }
    }
    out.flush()?;
    Ok(warnings)
}

/// Writes `pathways` as one SBML model.
pub(crate) fn write_sbml(pathways: &[Pathway], out: &mut dyn Write) -> Result<()> {
    sbml::write(pathways, &[], out)
}
