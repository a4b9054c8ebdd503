//! UniProt's idmapping.dat and idmapping_selected.tab: the genes of each protein.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use super::genes::{Gene, ensembl_id, entrez_id, hgnc_id, items, uniprot_id};
use super::rows::{check_count, digits, misfit};
use crate::error::Result;
use crate::formats::Document;
use crate::formats::delimited::{Row, Rows};
use crate::formats::input::Text;
use crate::model::Lookup;

/// The databases of genes, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Database {
    Entrez,
    Hgnc,
    Kegg,
    Ensembl,
}

/// What the table says of one accession.
#[derive(Default)]
struct Protein {
    ids: BTreeSet<(Database, String)>,
    symbols: BTreeSet<String>,
    aliases: BTreeSet<String>,
    taxon: String,
}

impl Protein {
    /// Takes one row of idmapping.dat, and says whether it was of use.
    fn add(&mut self, kind: &str, value: &str) -> bool {
        let mut add_id = |db, id: Option<String>| id.is_some_and(|id| self.ids.insert((db, id)));
        match kind {
            "GeneID" => add_id(Database::Entrez, entrez_id(value)),
            "HGNC" => add_id(Database::Hgnc, hgnc_id(value)),
            "KEGG" => add_id(Database::Kegg, Some(format!("kegg.gene:{value}"))),
            "Ensembl" => add_id(Database::Ensembl, Some(ensembl_id(value))),
            "Gene_Name" => self.symbols.insert(value.to_owned()),
            "Gene_Synonym" | "Gene_OrderedLocusName" => self.aliases.insert(value.to_owned()),
            "NCBI_TaxID" => {
                value.clone_into(&mut self.taxon);
                true
            }
            _ => false,
        }
    }

    /// Its ids in the best database that it has.
    fn genes(&self) -> impl Iterator<Item = &(Database, String)> {
        let best = self.ids.first().map(|(db, _)| *db);
        self.ids.iter().take_while(move |(db, _)| Some(*db) == best)
    }

    /// The taxon and the symbol, if it has one symbol.
    fn name(&self) -> Option<(&str, &str)> {
        let symbol = self.symbols.first().filter(|_| self.symbols.len() == 1)?;
        Some((&self.taxon, symbol))
    }

    /// The rows for `accession`, which is made by `genes`.
    fn lookups(&self, accession: &str, genes: &[&str]) -> Vec<Lookup> {
        let bare = |id: &str| Gene {
            id: id.to_owned(),
            other_ids: vec![accession.to_owned()],
            species: &self.taxon,
            ..Gene::default()
        };
        // Several genes make a histone, and the table does not say which id or symbol is whose.
        if genes.len() > 1 || self.symbols.len() > 1 {
            return genes.iter().flat_map(|id| bare(id).lookups()).collect();
        }
        let mut gene = bare(genes.first().unwrap_or(&accession));
        for (db, id) in &self.ids {
            // Which Entrez gene a KEGG gene is, is left to KEGG's own table.
            if *db != Database::Kegg || !gene.id.starts_with("ncbigene:") {
                gene.other_ids.push(id.clone());
            }
        }
        gene.symbol = self.symbols.first().map_or("", String::as_str);
        gene.aliases = self.aliases.iter().map(String::as_str).collect();
        gene.lookups()
    }
}

/// idmapping_selected.tab: 22 columns, or 23 in the years when the eighth was IPI.
pub(super) fn selected(row: &Row) -> Option<Vec<Lookup>> {
    let accession = uniprot_id(row.get(0)).filter(|_| row.get(1).contains('_'))?;
    let shift = usize::from(digits(row.get(12)).is_none());
    let mut protein = Protein::default();
    protein.add("NCBI_TaxID", digits(row.get(12 + shift))?);
    for (kind, column) in [("GeneID", 2), ("Ensembl", 18 + shift)] {
        for id in items(row.get(column)) {
            protein.add(kind, id);
        }
    }
    let genes: Vec<&str> = protein.genes().map(|(_, id)| id.as_str()).collect();
    Some(protein.lookups(&accession, &genes))
}

/// Whether `rows` are an accession, a kind of id, and an id.
pub(super) fn is_id_mapping(rows: &[Row]) -> bool {
    let kinds = ["UniProtKB-ID", "GeneID", "Gene_Name", "HGNC", "KEGG", "Ensembl", "NCBI_TaxID"];
    let fitting = || rows.iter().filter(|row| row.len() == 3 && uniprot_id(row.get(0)).is_some());
    fitting().count() * 2 > rows.len() && fitting().any(|row| kinds.contains(&row.get(1)))
}

pub(super) fn read(text: &mut Text<'_>, separator: u8, document: &mut Document) -> Result<()> {
    let (mut proteins, mut facts) = (BTreeMap::<String, Protein>::new(), 0);
    let mut rows = Rows::new(text, separator);
    while let Some(row) = rows.next_row()? {
        match uniprot_id(row.get(0)).filter(|_| row.len() >= 3) {
            Some(accession) => {
                facts +=
                    usize::from(proteins.entry(accession).or_default().add(row.get(1), row.get(2)));
                check_count(facts.max(proteins.len()), row)?;
            }
            None if proteins.is_empty() => document.notes.push(misfit(row)),
            None => document.warnings.push(misfit(row)),
        }
    }
    // Most unreviewed entries have a symbol and no Entrez id. They belong to the gene that has both.
    let mut by_name: HashMap<(&str, &str), BTreeSet<&str>> = HashMap::default();
    for protein in proteins.values() {
        if let Some(name) = protein.name() {
            let entrez = protein.genes().filter(|(db, _)| *db == Database::Entrez);
            by_name.entry(name).or_default().extend(entrez.map(|(_, id)| id.as_str()));
        }
    }
    for (accession, protein) in &proteins {
        let genes: Vec<&str> = match protein.name().and_then(|name| by_name.get(&name)) {
            Some(namesakes) if namesakes.len() == 1 => namesakes.iter().copied().collect(),
            _ => protein.genes().map(|(_, id)| id.as_str()).collect(),
        };
        document.lookups.extend(protein.lookups(accession, &genes));
    }
    Ok(())
}
