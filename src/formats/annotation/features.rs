//! Annotated sequences: GenBank, EMBL and GFF3. A file is one genome, whatever its number of contigs.

use std::mem;

use super::genomes::Genomes;
use crate::error::{Error, Result};
use crate::formats::input::Text;
use crate::formats::limits;
use crate::model::genome::Function;

/// The qualifiers that name a gene, the best first.
const NAMES: [&str; 5] = ["locus_tag", "id", "protein_id", "gene", "name"];

/// What the qualifiers of one feature say.
#[derive(Default)]
struct Feature {
    /// With its place in [`NAMES`].
    name: Option<(usize, String)>,
    functions: Vec<Function>,
    is_pseudogene: bool,
}

impl Feature {
    fn add(&mut self, key: &str, value: &str) {
        let key = key.trim().to_ascii_lowercase();
        match key.as_str() {
            "ec_number" | "ec" | "ko" | "kegg" | "kegg_ko" | "em_ec" | "em_kegg_ko" | "db_xref"
            | "dbxref" | "ontology_term" => self.functions.extend(Function::all_in(value)),
            // Free text counts where it tags an id, as in `KEGG:K00844` or `hexokinase (EC 2.7.1.1)`.
            "product" | "note" | "function" => {
                let value = value.replace("(EC ", "(EC:");
                let tagged = Function::words(&value).filter(|word| word.contains(':'));
                self.functions.extend(tagged.filter_map(Function::parse));
            }
            "pseudo" | "pseudogene" => self.is_pseudogene = !value.eq_ignore_ascii_case("false"),
            _ => {
                if let Some(rank) = NAMES.iter().position(|name| *name == key)
                    && self.name.as_ref().is_none_or(|(best, _)| rank < *best)
                {
                    self.name = Some((rank, value.trim().to_owned()));
                }
            }
        }
    }

    fn finish(self, genomes: &mut Genomes) -> Result<()> {
        if self.is_pseudogene || self.functions.is_empty() {
            return Ok(());
        }
        let genome = genomes.place("");
        genomes.annotate(genome, &self.name.unwrap_or_default().1, self.functions)
    }
}

pub(super) fn is_genbank(head: &str) -> bool {
    let head = head.trim_start();
    head.starts_with("LOCUS ") || (head.starts_with("ID   ") && head.contains("\nFT   "))
}

pub(super) fn read_genbank(text: &mut Text<'_>, genomes: &mut Genomes) -> Result<()> {
    genomes.place("");
    let (mut feature, mut qualifier) = (Feature::default(), String::new());
    let (mut in_features, mut open_record) = (false, None);
    while let Some((number, line)) = text.next_line()? {
        let content = line.strip_prefix("FT ").unwrap_or(line).trim();
        if content.is_empty() {
            continue;
        }
        let indent = line.trim_end().len() - content.len();
        match indent {
            0 => in_features = line.starts_with("FEATURES") || line.starts_with("FH"),
            _ => in_features |= line.starts_with("FT "),
        }
        if line.starts_with("LOCUS ") || line.starts_with("ID   ") {
            open_record = Some(number);
        } else if line.starts_with("//") {
            open_record = None;
        }
        // A feature's key is in the sixth column, and its qualifiers are in the twenty-second.
        let is_inside = in_features && indent > 10;
        if is_inside && !content.starts_with('/') {
            if !qualifier.is_empty() && !qualifier.starts_with("translation") {
                qualifier.extend([" ", content]);
            }
            if qualifier.len() > limits::RECORD_BYTES {
                return Err(limits::too_long("a qualifier").at_line(number));
            }
            continue;
        }
        if !qualifier.is_empty() {
            let (key, value) = qualifier.split_once('=').unwrap_or((&qualifier, ""));
            feature.add(key, value.trim_matches('"'));
            qualifier.clear();
        }
        if is_inside {
            qualifier.push_str(&content[1..]);
        } else {
            mem::take(&mut feature).finish(genomes)?;
        }
    }
    match open_record {
        None => Ok(()),
        Some(line) => Err(Error::input(
            "the file is cut short: its last record has no closing // (truncated download?)",
        )
        .at_line(line)),
    }
}

pub(super) fn is_gff(head: &str) -> bool {
    let is_feature = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        matches!(cells[..], [_, _, _, start, end, _, _, _, attributes]
            if start.parse::<u64>().is_ok() && end.parse::<u64>().is_ok() && attributes.contains('='))
    };
    head.trim_start().starts_with("##gff-version")
        || head.lines().find(|line| !is_remark(line)).is_some_and(is_feature)
}

/// GFF3 escapes the characters that it separates with.
fn unescaped(value: &str) -> String {
    value.replace("%2C", ",").replace("%3B", ";").replace("%20", " ")
}

fn is_remark(line: &str) -> bool {
    line.starts_with('#') || line.trim().is_empty()
}

pub(super) fn read_gff(text: &mut Text<'_>, genomes: &mut Genomes) -> Result<()> {
    genomes.place("");
    while let Some((number, line)) = text.next_line()? {
        if line.starts_with("##FASTA") || line.starts_with('>') {
            break;
        }
        if is_remark(line) {
            continue;
        }
        let Some(attributes) = line.split('\t').nth(8) else {
            return Err(Error::input(
                "the row lacks some of GFF's nine columns, which tabs separate",
            )
            .at_line(number));
        };
        let mut feature = Feature::default();
        for attribute in attributes.trim_matches('"').split(';') {
            if let Some((key, value)) = attribute.split_once('=') {
                feature.add(key, &unescaped(value));
            }
        }
        feature.finish(genomes)?;
    }
    Ok(())
}
