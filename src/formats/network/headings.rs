//! What people, R and pandas call the columns of proteins.

use super::Identifier;
use crate::formats::delimited::{is_made_of, keyword};

/// The words of a heading above proteins, such as `string_protein_id` or `Gene Symbol`.
#[rustfmt::skip]
const WORDS: &[&str] = &[
    "protein", "prot", "gene", "node", "vertex", "interactor", "partner", "item", "entity", "id", "ids",
    "identifier", "name", "symbol", "official", "preferred", "display", "stable", "accession", "acc",
    "ac", "entry", "uniprot", "uniprotkb", "swissprot", "entrez", "ncbi", "ensembl", "ensg", "ensp",
    "string", "hgnc", "orf", "locus", "tag", "systematic", "seq", "for",
];

/// What tells the first column of a pair from the second.
#[rustfmt::skip]
const SIDES: [[&str; 2]; 13] = [
    ["a", "b"], ["1", "2"], ["x", "y"], ["from", "to"], ["source", "target"], ["src", "dst"],
    ["bait", "prey"], ["query", "subject"], ["query", "target"], ["head", "tail"], ["tf", "target"],
    ["regulator", "target"], ["ligand", "receptor"],
];

/// Whether a heading says no more than that its column holds proteins.
pub fn is_of_proteins(heading: &str) -> bool {
    is_made_of(&keyword(heading), &[WORDS])
}

/// The pairs of columns whose headings differ only by their side, as `uniprot_a` and `uniprot_b`
/// do, each with the kind of identifier that it names.
pub fn pairs(keys: &[String]) -> Vec<([usize; 2], Option<Identifier>)> {
    const WIDEST: usize = 200;
    let keys = &keys[..keys.len().min(WIDEST)];
    let mut found = Vec::new();
    for (first, key) in keys.iter().enumerate().filter(|(_, key)| key.len() <= 64) {
        for [own, other] in SIDES {
            for (at, _) in key.match_indices(own) {
                let (before, after) = (&key[..at], &key[at + own.len()..]);
                let (stem, twin) = ([before, after].concat(), [before, other, after].concat());
                if let Some(second) = keys.iter().position(|key| *key == twin)
                    && (is_made_of(&stem, &[WORDS]) || (stem.is_empty() && own.len() > 1))
                {
                    found.push(([first, second], identifier(&stem)));
                }
            }
        }
    }
    found
}

fn identifier(stem: &str) -> Option<Identifier> {
    let kinds: [(&[&str], Identifier); 4] = [
        (&["uniprot", "swissprot"], Identifier::Uniprot),
        (&["entrez", "ncbi", "geneid"], Identifier::Entrez),
        (&["systematic", "orf", "locus", "string"], Identifier::Systematic),
        (&["symbol", "name"], Identifier::Symbol),
    ];
    let is_named = |words: &[&str]| words.iter().any(|word| stem.contains(word));
    kinds.into_iter().find(|kind| is_named(kind.0)).map(|kind| kind.1)
}

/// What comes before the numbers, if `headings` only count the columns: `V1 V2`, `X1 X2`, `0 1`.
pub fn counting_prefix<'a>(headings: &[&'a str]) -> Option<&'a str> {
    let first = headings.first().filter(|_| headings.len() > 1)?;
    let (prefix, start) = first.split_at_checked(first.len().checked_sub(1)?)?;
    let start: usize = start.parse().ok().filter(|start| *start <= 1)?;
    let is_usual = ["", "v", "x", "var", "col", "column"].contains(&&*keyword(prefix));
    let counts =
        headings.iter().zip(start..).all(|(heading, n)| *heading == format!("{prefix}{n}"));
    (is_usual && counts).then_some(prefix)
}
