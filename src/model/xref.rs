//! Cross-references to other databases, in one spelling.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A record in a public database.
///
/// Well-known databases have one lower-case name each: `chebi` (ids are bare numbers), `kegg`
/// (compounds, glycans and drugs), `kegg.reaction`, `kegg.map` (five digits), `kegg.gene`
/// (`eco:b0001`), `kegg.orthology`, `biocyc` (frame ids), `reactome`, `uniprot`, `pubchem`, `hmdb`,
/// `cas`, `bigg`, `metanetx`, `seed`, `lipidmaps`, `rhea`, `ncbigene`, `ensembl` (without a version),
/// `hgnc` (bare numbers) and `hgnc.symbol`.
///
/// ```
/// use pathdb::Xref;
///
/// assert_eq!(Xref::new("ChEBI", "CHEBI:15361").to_string(), "chebi:15361");
/// assert_eq!(Xref::new("LIGAND-CPD", "c00022"), Xref::new("kegg.compound", "C00022"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Xref {
    /// The database.
    pub db: String,
    /// The id within it.
    pub id: String,
}

impl Xref {
    /// A reference, with the usual spellings of the database and the id made one.
    pub fn new(db: &str, id: &str) -> Self {
        Self::known(db, id)
            .unwrap_or_else(|| Self { db: db.trim().to_lowercase(), id: id.trim().to_owned() })
    }

    /// As [`new`](Self::new), but only for a well-formed id of a database whose records are single
    /// things. Ontologies, protein families and literature say nothing of identity.
    pub(crate) fn known(db: &str, id: &str) -> Option<Self> {
        let id = id.trim().trim_matches('|').trim();
        let mut key = [0; 32];
        let letters = db.bytes().filter(u8::is_ascii_alphabetic).map(|b| b.to_ascii_lowercase());
        let length = key.iter_mut().zip(letters).map(|(slot, letter)| *slot = letter).count();
        let key = &key[..length];
        let db = database(key)?;
        let id = match db {
            "kegg" => return kegg(id),
            "chebi" | "rhea" => number(without_prefix(id, db))?.to_owned(),
            "pubchem" => number(without_prefix(id, "cid"))?.to_owned(),
            "hmdb" => format!("HMDB{:0>7}", number(without_prefix(id, db))?),
            "biocyc" => {
                let mut id = id;
                for prefix in ["META:", "ECO:", "ECOLI:"] {
                    while let Some(rest) = id.strip_prefix(prefix) {
                        id = rest;
                    }
                }
                id.to_owned()
            }
            "reactome" => match number(id) {
                Some(id) if key.ends_with(b"cpd") || key.ends_with(b"compound") => {
                    format!("R-ALL-{id}")
                }
                _ => id.split('.').next()?.to_owned(),
            },
            "uniprot" => id.rsplit(':').next()?.to_ascii_uppercase(),
            "ncbigene" => number(id.rsplit(':').next()?)?.to_owned(),
            "ensembl" => ensembl(id).unwrap_or_else(|| id.to_owned()),
            // Files say HGNC for both its numbers and its symbols.
            "hgnc" => match number(without_prefix(id, "hgnc:")) {
                Some(id) => id.to_owned(),
                None if id.is_empty() => return None,
                None => return Some(Self { db: "hgnc.symbol".to_owned(), id: id.to_owned() }),
            },
            _ => id.to_owned(),
        };
        (!id.is_empty() && id != "NIL").then(|| Self { db: db.to_owned(), id })
    }

    /// Reads an id whose form tells its database, such as `C00022`, `CHEBI:15361`, `MNXM3`,
    /// `metacyc:PYRUVATE`, `HGNC:5` or `hsa:7157`. A plain name is never one.
    pub(crate) fn recognise(text: &str) -> Option<Self> {
        let numbered = |prefix: &str, digits: std::ops::RangeInclusive<usize>| {
            text.strip_prefix(prefix)
                .is_some_and(|n| digits.contains(&n.len()) && number(n).is_some())
        };
        match text.split_once(':') {
            _ if text.contains(' ') => None,
            Some((db, id))
                if db.bytes().all(|b| b.is_ascii_alphabetic() || b"._-".contains(&b)) =>
            {
                let is_gene = Self::is_kegg_organism(db)
                    && database(db.as_bytes()).is_none()
                    && id.bytes().any(|b| b.is_ascii_digit())
                    && id.bytes().all(|b| b.is_ascii_alphanumeric() || b"._-".contains(&b));
                if is_gene { kegg(text) } else { Self::known(db, id) }
            }
            Some(_) => None,
            None if ["C", "D", "G", "K"].iter().any(|prefix| numbered(prefix, 5..=5)) => kegg(text),
            None if numbered("MNXM", 1..=9) => Self::known("metanetx", text),
            None if numbered("HMDB", 5..=7) => Self::known("hmdb", text),
            None if numbered("cpd", 5..=5) => Self::known("seed", text),
            None if numbered("R-ALL-", 1..=9) => Self::known("reactome", text),
            None => ensembl(text).map(|id| Self { db: "ensembl".to_owned(), id }),
        }
    }

    /// Whether `text` has the form of a UniProt accession, perhaps with an isoform's number. So do a
    /// few gene symbols, such as B3GNT2, which is why [`recognise`](Self::recognise) takes none.
    pub(crate) fn is_uniprot_accession(text: &str) -> bool {
        let (accession, isoform) = text.split_once('-').unwrap_or((text, "1"));
        // A is a letter, 9 a digit, and ? either.
        let pattern = match (accession.len(), accession.starts_with(['O', 'P', 'Q'])) {
            (6, true) => "A9???9",
            (6, false) => "A9A??9",
            (10, false) => "A9A??9A??9",
            _ => return false,
        };
        let fits = |(byte, wanted): (u8, u8)| {
            (wanted != b'9' && byte.is_ascii_uppercase())
                || (wanted != b'A' && byte.is_ascii_digit())
        };
        number(isoform).is_some() && accession.bytes().zip(pattern.bytes()).all(fits)
    }

    /// Whether its database holds genes or proteins, and nothing else.
    pub(crate) fn is_gene(&self) -> bool {
        let databases = [
            "uniprot",
            "ncbigene",
            "ensembl",
            "hgnc",
            "hgnc.symbol",
            "kegg.gene",
            "kegg.orthology",
        ];
        databases.contains(&self.db.as_str())
    }

    /// Whether `code` has the form of a KEGG organism code, such as `eco` or `aace`.
    pub(crate) fn is_kegg_organism(code: &str) -> bool {
        (3..=4).contains(&code.len()) && code.bytes().all(|b| b.is_ascii_lowercase())
    }

    /// Whether its database can hold reactions.
    pub(crate) fn fits_reaction(&self) -> bool {
        let databases = ["kegg.reaction", "rhea", "biocyc", "reactome", "bigg", "metanetx", "seed"];
        databases.contains(&self.db.as_str())
    }

    /// Whether its database can hold compounds, proteins or genes.
    pub(crate) fn fits_entity(&self) -> bool {
        !matches!(self.db.as_str(), "kegg.reaction" | "rhea" | "kegg.map")
    }

    /// Whether its database can hold pathways.
    pub(crate) fn fits_pathway(&self) -> bool {
        let databases = ["kegg.map", "biocyc", "reactome", "smpdb", "wikipathways", "biomodels"];
        databases.contains(&self.db.as_str())
    }
}

impl fmt::Display for Xref {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.db, self.id)
    }
}

/// Our name for a database, given the lower-case letters of someone else's.
fn database(key: &[u8]) -> Option<&'static str> {
    Some(match key {
        b"chebi" | b"obochebi" => "chebi",
        b"cpd" | b"compound" | b"gl" | b"dr" | b"rn" | b"ko" => "kegg",
        b"uniprot"
        | b"uniprotkb"
        | b"uniprotknowledgebase"
        | b"uniprotisoform"
        | b"swissprot"
        | b"uniprotswissprot"
        | b"uniprottrembl" => "uniprot",
        b"pubchem" | b"pubchemcompound" | b"pubchemcid" | b"cid" => "pubchem",
        b"hmdb" | b"humanmetabolomedatabase" => "hmdb",
        b"cas" | b"chemicalabstracts" | b"chemicalabstractsservice" => "cas",
        b"bigg" | b"biggm" | b"biggmetabolite" | b"biggreaction" | b"iaf" => "bigg",
        b"seed" | b"seedm" | b"seedcompound" | b"seedreaction" | b"modelseed" => "seed",
        b"lipidmaps" | b"lipidmapsm" => "lipidmaps",
        b"rhea" => "rhea",
        b"mnx" => "metanetx",
        b"meta" | b"metacycm" | b"metacyccompound" | b"metacycreaction" => "biocyc",
        b"slm" | b"swisslipids" => "swisslipids",
        b"chemspider" => "chemspider",
        b"drugbank" => "drugbank",
        b"chembl" | b"chemblcompound" => "chembl",
        b"iuphar" | b"iupharligand" | b"guidetopharmacology" => "iuphar",
        b"ensembl" | b"ensemblgene" | b"ensemblhuman" => "ensembl",
        b"ncbigene" | b"ncbigeneid" | b"geneid" | b"entrez" | b"entrezgene" | b"locuslink" => {
            "ncbigene"
        }
        b"hgnc" | b"hgncid" | b"hgncaccessionnumber" => "hgnc",
        b"hgncsymbol" => "hgnc.symbol",
        b"smpdb" => "smpdb",
        b"wikipathways" => "wikipathways",
        b"biomodels" | b"biomodelsdb" => "biomodels",
        _ if key.starts_with(b"kegg") || key.starts_with(b"ligand") => "kegg",
        _ if key.starts_with(b"reactome") => "reactome",
        _ if key.starts_with(b"metanetx") => "metanetx",
        _ if key.ends_with(b"cyc") && key.len() > 5 => "biocyc",
        _ => return None,
    })
}

/// KEGG's databases are told apart by the form of the id, since files seldom name them right.
fn kegg(id: &str) -> Option<Xref> {
    let xref = |db: &str, id: String| Some(Xref { db: db.to_owned(), id });
    let id = match id.split_once(':') {
        Some((db, id))
            if ["cpd", "gl", "dr", "rn", "ko", "path"]
                .iter()
                .any(|known| known.eq_ignore_ascii_case(db)) =>
        {
            id
        }
        Some((org, gene)) if Xref::is_kegg_organism(org) && !gene.is_empty() => {
            return xref("kegg.gene", id.to_owned());
        }
        _ => id,
    };
    let (letters, digits) = id.split_at_checked(id.len().checked_sub(5)?)?;
    number(digits)?;
    match letters {
        "C" | "c" | "D" | "d" | "G" | "g" => xref("kegg", id.to_ascii_uppercase()),
        "R" | "r" => xref("kegg.reaction", id.to_ascii_uppercase()),
        "K" | "k" => xref("kegg.orthology", id.to_ascii_uppercase()),
        _ if matches!(letters, "" | "ec" | "ko" | "rn" | "MAP")
            || Xref::is_kegg_organism(letters) =>
        {
            xref("kegg.map", digits.to_owned())
        }
        _ => None,
    }
}

/// An Ensembl id such as `ENSG00000141510.18` or `ENSMUSP00000104298`, without its version.
fn ensembl(id: &str) -> Option<String> {
    let (id, version) = id.split_once('.').unwrap_or((id, "1"));
    let id = id.to_ascii_uppercase();
    let digits = id.strip_prefix("ENS")?.trim_start_matches(|c: char| c.is_ascii_uppercase());
    (digits.len() == 11 && number(digits).is_some() && number(version).is_some()).then_some(id)
}

fn without_prefix<'a>(id: &'a str, prefix: &str) -> &'a str {
    match id.split_at_checked(prefix.len()) {
        Some((head, rest)) if head.eq_ignore_ascii_case(prefix) => {
            rest.trim_start_matches([':', '_', ' '])
        }
        _ => id,
    }
}

/// `text` without leading zeros, if it is all digits.
fn number(text: &str) -> Option<&str> {
    let zeros = text.bytes().take(text.len().checked_sub(1)?).take_while(|&b| b == b'0').count();
    text.bytes().all(|b| b.is_ascii_digit()).then(|| &text[zeros..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_become_one_and_stay_so() {
        for (db, id, normal) in [
            ("obo.chebi", "CHEBI:15361", "chebi:15361"),
            ("KEGG LIGAND", "c00022", "kegg:C00022"),
            ("LIGAND-RXN", "R00762", "kegg.reaction:R00762"),
            ("kegg.pathway", "sce00010", "kegg.map:00010"),
            ("kegg.genes", "eco:b0001", "kegg.gene:eco:b0001"),
            ("YeastCyc", "|Pi|", "biocyc:Pi"),
            ("biocyc", "META:PYRUVATE", "biocyc:PYRUVATE"),
            ("HMDB", "HMDB00243", "hmdb:HMDB0000243"),
            ("Reactome", "R-HSA-70171.5", "reactome:R-HSA-70171"),
            ("REACTOME-CPD", "29398", "reactome:R-ALL-29398"),
            ("Entrez Gene", "7157", "ncbigene:7157"),
            ("Ensembl", "ENSG00000141510.18", "ensembl:ENSG00000141510"),
            ("HGNC", "HGNC:11998", "hgnc:11998"),
            ("HGNC Accession number", "11998", "hgnc:11998"),
            ("HGNC", "TP53", "hgnc.symbol:TP53"),
            ("My DB", " x ", "my db:x"),
        ] {
            let xref = Xref::new(db, id);
            assert_eq!(xref.to_string(), normal);
            assert_eq!(Xref::new(&xref.db, &xref.id), xref);
        }
    }

    #[test]
    fn ids_are_recognised_and_names_are_not() {
        for id in ["C00022", "cpd:C00022", "kegg:C00022", "CHEBI:15361", "MNXM3", "metacyc:GLT"] {
            assert!(Xref::recognise(id).is_some(), "{id}");
        }
        for id in ["ENSG00000141510.2", "HGNC:5", "hsa:7157", "eco:b0001", "K00001"] {
            assert!(Xref::recognise(id).is_some_and(|xref| xref.is_gene()), "{id}");
        }
        for name in [
            "ENSA", "K252a", "atp:mg", "TP53", "C18:1", "CoA", "C4", "PC(16:0)", "CAS9:RNA",
            "chebi:x", "ATP:Mg", "DR:CD4",
        ] {
            assert_eq!(Xref::recognise(name), None, "{name}");
        }
    }
}
