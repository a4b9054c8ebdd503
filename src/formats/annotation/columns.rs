//! What annotators call their columns, as [`keyword`]s, the best first.

use crate::formats::delimited::{is_missing, keyword};

pub(super) const GENOME: &[&str] = &[
    "genome",
    "genomeid",
    "genomename",
    "genomes",
    "sample",
    "sampleid",
    "samplename",
    "bin",
    "binid",
    "binname",
    "mag",
    "magid",
    "fasta",
    "inputfasta",
    "usergenome",
    "assembly",
    "assemblyaccession",
    "strain",
    "isolate",
    "organism",
    "species",
];

pub(super) const GENE: &[&str] = &[
    "locustag",
    "query",
    "queryname",
    "queryid",
    "geneid",
    "proteinid",
    "orf",
    "orfid",
    "featureid",
    "genecallersid",
    "locus",
    "genename",
    "gene",
    "protein",
    "id",
];

pub(super) const ENZYME: &[&str] = &["ec", "ecs", "ecnumber", "ecnumbers", "ecid", "ecno", "ecnum"];

/// Columns of orthologues, and of text in which an annotator names its functions.
pub(super) const OTHER_FUNCTIONS: &[&str] = &[
    "ko",
    "kos",
    "koid",
    "konumber",
    "knumber",
    "knum",
    "keggko",
    "keggkos",
    "keggid",
    "kegg",
    "keggorthology",
    "keggortholog",
    "keggorthologue",
    "kofamid",
    "kegghit",
    "kofamec",
    "keggec",
    "dbxrefs",
    "dbxref",
];

pub(super) const ABUNDANCE: &[&str] = &[
    "taxonfunctionabun",
    "abundance",
    "relativeabundance",
    "count",
    "counts",
    "copies",
    "copynumber",
    "n",
    "reads",
    "tpm",
    "rpk",
    "rpkm",
    "cpm",
    "present",
    "presence",
    "value",
];

pub(super) const DESCRIPTION: &[&str] = &["description", "definition", "name"];

pub(super) const THRESHOLD: &[&str] = &["thrshld", "threshold"];
pub(super) const SCORE: &[&str] = &["score", "bitscore"];

/// Numbers that describe a row, and are no sample's abundance.
pub(super) const MEASURES: &[&str] = &[
    "score",
    "bitscore",
    "evalue",
    "pvalue",
    "threshold",
    "thrshld",
    "identity",
    "coverage",
    "length",
    "start",
    "end",
    "total",
];

/// Whether a cell says only that there is nothing to say.
pub(super) fn is_blank(cell: &str) -> bool {
    is_missing(cell) || matches!(cell, "." | "#N/A")
}

/// A pathway table with a fault in it must not pass for a list of its enzymes.
pub(super) fn is_pathway_table(head: &str) -> bool {
    head.lines().take(10).filter(|line| line.len() < 2000).any(|line| {
        let cells: Vec<String> = line.split(['\t', ',', ';', '|']).map(keyword).collect();
        let words: Vec<String> = line.split_whitespace().map(keyword).collect();
        let has = |names: &[&str]| cells.iter().any(|cell| names.contains(&cell.as_str()));
        let says = |name: &str| words.iter().any(|word| word == name);
        has(&["substrate", "substrates", "substrate1", "reactant", "reactants", "equation"])
            || (has(&["pathway"])
                && has(&["product", "products", "to"])
                && !has(&["locustag", "query"]))
            || (!line.contains(['\t', ',']) && says("pathway") && says("substrate"))
    })
}
