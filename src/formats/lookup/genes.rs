//! The ids and symbols of genes: HGNC's table, NCBI's gene_info, and KEGG's list and conv.

use super::kegg::{described, kegg_id};
use super::rows::{RowReader, cell, column, digits, either_way, lookup};
use crate::formats::delimited::Row;
use crate::model::{Lookup, Relation, Xref};

/// What one table says of one gene.
#[derive(Default)]
pub(super) struct Gene<'a> {
    /// The best id that the table has for it.
    pub id: String,
    pub other_ids: Vec<String>,
    pub symbol: &'a str,
    pub former_symbols: Vec<&'a str>,
    pub aliases: Vec<&'a str>,
    pub species: &'a str,
}

impl Gene<'_> {
    pub fn lookups(self) -> Vec<Lookup> {
        let mut lookups = Vec::with_capacity(8);
        let mut lead_here = |relation, key: String| {
            if key != self.id {
                lookups.push(Lookup { relation, key, value: self.id.clone() });
            }
        };
        let key = |symbol: &str| ["symbol:", &symbol.to_uppercase()].concat();
        for other in self.other_ids {
            lead_here(Relation::Gene, other);
        }
        if !self.symbol.is_empty() {
            lead_here(Relation::Gene, key(self.symbol));
        }
        let others =
            [(Relation::FormerSymbol, self.former_symbols), (Relation::AliasSymbol, self.aliases)];
        for (relation, symbols) in others {
            for symbol in symbols.iter().filter(|other| !other.eq_ignore_ascii_case(self.symbol)) {
                lead_here(relation, key(symbol));
            }
        }
        for (relation, value) in
            [(Relation::Symbol, self.symbol), (Relation::Species, self.species)]
        {
            if !value.is_empty() {
                lookups.push(Lookup { relation, key: self.id.clone(), value: value.to_owned() });
            }
        }
        lookups
    }
}

/// The values of a cell that holds several.
pub(super) fn items(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(['|', ',', ';']).map(str::trim).filter(|item| !item.is_empty())
}

pub(super) fn entrez_id(text: &str) -> Option<String> {
    Some(["ncbigene:", digits(text)?].concat())
}

pub(super) fn hgnc_id(text: &str) -> Option<String> {
    Some(["hgnc:", digits(text.rsplit(':').next()?)?].concat())
}

/// Without its version. Yeast's and the worm's ids have dots of their own.
pub(super) fn ensembl_id(text: &str) -> String {
    let versioned = text.split_once('.').filter(|_| text.starts_with("ENS"));
    ["ensembl:", versioned.map_or(text, |(id, _)| id)].concat()
}

/// An accession such as `P04637` or `A0A024R161`, without the number of its isoform.
pub(super) fn uniprot_id(text: &str) -> Option<String> {
    let accession = text.split('-').next()?;
    Xref::is_uniprot_accession(text).then(|| ["uniprot:", accession].concat())
}

/// HGNC's complete set, and its custom downloads, which have other headers.
pub(super) fn hgnc(header: &Row) -> Option<RowReader> {
    let ids = column(header, &["hgncid"])?;
    let symbols = column(header, &["approvedsymbol", "symbol", "hgncsymbol"])?;
    let status = column(header, &["status"]);
    let former = column(header, &["prevsymbol", "previoussymbols", "previoussymbol"]);
    let aliases = column(header, &["aliassymbol", "aliassymbols", "synonyms"]);
    let entrez =
        column(header, &["entrezid", "ncbigeneidsuppliedbyncbi", "ncbigeneid", "entrezgeneid"]);
    let ensembl = column(header, &["ensemblidsuppliedbyensembl", "ensemblgeneid", "genestableid"]);
    let uniprot = column(header, &["uniprotids", "uniprotidsuppliedbyuniprot", "uniprotaccession"]);
    Some(Box::new(move |row| {
        let (own, symbol) = (hgnc_id(row.get(ids))?, row.get(symbols));
        if cell(row, status).ends_with("Withdrawn") || symbol.ends_with("~withdrawn") {
            return Some(Vec::new());
        }
        // A spreadsheet has made a date of a symbol that starts with a digit.
        if !symbol.starts_with(char::is_alphabetic) {
            return None;
        }
        let mut other_ids = vec![own.clone()];
        other_ids.extend(items(cell(row, ensembl)).map(ensembl_id));
        other_ids.extend(items(cell(row, uniprot)).filter_map(uniprot_id));
        let gene = Gene {
            id: entrez_id(cell(row, entrez)).unwrap_or(own),
            other_ids,
            symbol,
            former_symbols: items(cell(row, former)).collect(),
            aliases: items(cell(row, aliases)).collect(),
            species: "Homo sapiens",
        };
        Some(gene.lookups())
    }))
}

/// NCBI's gene_info, whose columns have kept their order, with or without its header.
pub(super) fn gene_info(row: &Row) -> Option<Vec<Lookup>> {
    let [taxon, id, symbol, locus_tag, synonyms, links, approved] =
        [0, 1, 2, 3, 4, 5, 10].map(|column| cell(row, Some(column)));
    let kind = row.get(9);
    let kinds = ["protein-coding", "pseudo", "other", "unknown", "biological-region", "transposon"];
    if !kinds.contains(&kind) && !kind.ends_with("RNA") {
        return None;
    }
    let (species, id) = (digits(taxon)?, entrez_id(id)?);
    if symbol == "NEWENTRY" {
        return Some(Vec::new());
    }
    let other_ids = links.split('|').filter_map(|link| match link.split_once(':')? {
        ("HGNC", id) => hgnc_id(id),
        ("Ensembl", id) => Some(ensembl_id(id)),
        ("UniProtKB/Swiss-Prot" | "UniProtKB/TrEMBL", id) => uniprot_id(id),
        _ => None,
    });
    let aliases = synonyms.split('|').chain([symbol, locus_tag]);
    let gene = Gene {
        id,
        other_ids: other_ids.collect(),
        symbol: if approved.is_empty() { symbol } else { approved },
        aliases: aliases.filter(|alias| !alias.is_empty()).collect(),
        species,
        ..Gene::default()
    };
    Some(gene.lookups())
}

/// KEGG's `list/hsa`: `hsa:7157`, then `TP53, LFS1; tumor protein p53`. Some genes have no symbol.
pub(super) fn kegg_gene(row: &Row) -> Option<Vec<Lookup>> {
    let (id, description) = described(row).filter(|(id, _)| id.db == "kegg.gene")?;
    let description = description.trim_start_matches("(RefSeq) ").trim_start_matches("(GenBank) ");
    let symbols = description.split_once(';').map_or("", |(symbols, _)| symbols);
    let mut symbols = symbols.split(", ");
    let symbol = symbols.next().filter(|symbol| !symbol.contains(' '));
    let gene = Gene {
        id: id.to_string(),
        symbol: symbol.unwrap_or_default(),
        aliases: if symbol.is_some() { symbols.collect() } else { Vec::new() },
        species: id.id.split(':').next()?,
        ..Gene::default()
    };
    Some(gene.lookups())
}

/// KEGG's `conv/ncbi-geneid/eco` and `conv/uniprot/eco`.
pub(super) fn kegg_conversion(row: &Row) -> Option<Vec<Lookup>> {
    either_way(row).find_map(|(gene, other)| {
        let gene = kegg_id(gene).filter(|xref| xref.db == "kegg.gene")?;
        let (from, to) = match other.split_once(':')? {
            ("ncbi-geneid", id) => (gene.to_string(), entrez_id(id)?),
            ("up" | "uniprot", id) => (uniprot_id(id)?, gene.to_string()),
            _ => return None,
        };
        let species = lookup(Relation::Species, &to, gene.id.split(':').next()?);
        Some(vec![lookup(Relation::Gene, from, to), species])
    })
}
