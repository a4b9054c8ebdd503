//! What SBML and BioPAX have in common: database records named by URI, and Reactome's habits.

use std::borrow::Cow;
use std::fmt::Write;

use crate::model::{Entity, EntityKind, Xref};

/// Web sites that files link to instead of identifiers.org, with the database that each shows.
const SITES: [(&str, &str); 11] = [
    ("reactome.org", "reactome"),
    ("chebi", "chebi"),
    ("CHEBI", "chebi"),
    ("uniprot.org", "uniprot"),
    ("rhea-db.org", "rhea"),
    ("ensembl.org", "ensembl"),
    ("pubchem.ncbi.nlm.nih.gov/compound", "pubchem"),
    ("summary.cgi?cid=", "pubchem"),
    ("guidetopharmacology.org", "iuphar"),
    ("ec-code", "ec-code"),
    ("genome.jp", "kegg"),
];

/// The database and the id in a URI, in any of the forms that identifiers.org and MIRIAM have had.
pub fn split(uri: &str) -> Option<(&str, Cow<'_, str>)> {
    let registered = ["http://identifiers.org/", "https://identifiers.org/", "urn:miriam:"];
    let (db, id) = match registered.iter().find_map(|prefix| uri.strip_prefix(prefix)) {
        Some(rest) => rest.split_once(['/', ':'])?,
        None => {
            let (_, db) = SITES.iter().find(|(site, _)| uri.contains(site))?;
            (*db, uri.trim_end_matches('/').rsplit(['/', '=', '#', '?']).next()?)
        }
    };
    Some((db, percent_decoded(id)))
}

pub fn xref(uri: &str) -> Option<Xref> {
    let (db, id) = split(uri)?;
    Xref::known(db, &id)
}

fn percent_decoded(text: &str) -> Cow<'_, str> {
    if !text.contains('%') {
        return Cow::Borrowed(text);
    }
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    Cow::Owned(String::from_utf8_lossy(&bytes).into_owned())
}

/// The identifiers.org URI of a record. Some databases have a collection of their own for reactions.
pub fn uri(xref: &Xref, is_reaction: bool) -> String {
    let (collection, prefix) = match (xref.db.as_str(), is_reaction) {
        ("chebi", _) => ("chebi", "CHEBI:"),
        ("kegg", _) if xref.id.starts_with('G') => ("kegg.glycan", ""),
        ("kegg", _) if xref.id.starts_with('D') => ("kegg.drug", ""),
        ("kegg", _) => ("kegg.compound", ""),
        ("kegg.gene", _) => ("kegg.genes", ""),
        ("kegg.map", _) => ("kegg.pathway", "map"),
        ("biocyc", _) => ("biocyc", "META:"),
        ("pubchem", _) => ("pubchem.compound", ""),
        ("biomodels", _) => ("biomodels.db", ""),
        ("bigg", false) => ("bigg.metabolite", ""),
        ("bigg", true) => ("bigg.reaction", ""),
        ("metanetx", false) => ("metanetx.chemical", ""),
        ("metanetx", true) => ("metanetx.reaction", ""),
        ("seed", false) => ("seed.compound", ""),
        ("seed", true) => ("seed.reaction", ""),
        (db, _) => (db, ""),
    };
    let mut uri = "https://identifiers.org/".to_owned();
    for byte in [collection, "/", prefix, &xref.id].into_iter().flat_map(str::bytes) {
        if byte.is_ascii_alphanumeric() || b"-._:/".contains(&byte) {
            uri.push(char::from(byte));
        } else {
            write!(uri, "%{byte:02X}").expect("a string takes any text");
        }
    }
    uri
}

/// The id of an entity that has none but its xrefs. A compound's names no compartment.
pub fn entity_id(entity: &Entity) -> Option<String> {
    let databases: &[&str] = match entity.kind {
        EntityKind::Compound => &["biocyc", "chebi", "kegg", "reactome"],
        _ => &["reactome", "biocyc", "uniprot"],
    };
    databases.iter().find_map(|db| entity.xrefs.iter().find(|xref| xref.db == *db)).map(typed_id)
}

/// The id as a person would type it: ChEBI's bare numbers get their prefix.
pub fn typed_id(xref: &Xref) -> String {
    if xref.db == "chebi" { format!("CHEBI:{}", xref.id) } else { xref.id.clone() }
}

/// `name` without what Reactome adds to it: where it was copied from, or `[ChEBI:15422]`.
pub fn without_reactome_remark(name: &str) -> &str {
    if !name.ends_with([')', ']']) {
        return name;
    }
    let remarks = [
        " (name copied from",
        " (the coordinates are copied",
        " [ChEBI:",
        " [IUPHAR:",
        " [Guide to",
        " [PubChem",
        " [KEGG",
    ];
    remarks.iter().find_map(|remark| name.split_once(remark)).map_or(name, |(name, _)| name)
}

/// The modifications that Reactome puts before a protein's name: `p-S15` and `p-S20` for
/// `p-S15,S20-TP53`, and `p` and `ub` for `Ub-p-NICD1`. Sorted.
pub fn reactome_modifications(name: &str) -> Vec<String> {
    const PREFIXES: [(&str, &str); 7] = [
        ("p", "p"),
        ("Ub", "ub"),
        ("ub", "ub"),
        ("Ac", "ac"),
        ("Me", "me"),
        ("MyrG", "myr"),
        ("PalmC", "palm"),
    ];
    let is_site = |site: &str| {
        let residue = site.trim_matches(|c: char| c.is_ascii_digit());
        matches!(residue, "S" | "T" | "Y" | "K" | "R" | "H" | "")
    };
    let (mut all, mut rest) = (Vec::new(), name);
    while let Some((prefix, after)) = rest.split_once('-') {
        let known = PREFIXES.iter().find(|(written, _)| *written == prefix).map(|known| known.1);
        let Some(kind) = known.or(prefix.ends_with("polyUb").then_some("ub")) else { break };
        rest = after;
        match after.split_once('-').filter(|(sites, _)| sites.split(',').all(is_site)) {
            Some((sites, after)) => {
                all.extend(sites.split(',').map(|site| format!("{kind}-{site}")));
                rest = after;
            }
            None => all.push(kind.to_owned()),
        }
    }
    all.sort();
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_resource_is_one_xref() {
        for spelling in [
            "https://identifiers.org/CHEBI:15361",
            "http://identifiers.org/chebi/CHEBI:15361",
            "http://www.ebi.ac.uk/chebi/searchId.do?chebiId=CHEBI:15361",
            "urn:miriam:obo.chebi:CHEBI%3A15361",
            "http://purl.obolibrary.org/obo/CHEBI_15361",
        ] {
            assert_eq!(xref(spelling), Some(Xref::new("chebi", "15361")), "{spelling}");
        }
        let proton = Xref::new("biocyc", "NA+");
        assert_eq!(xref(&uri(&proton, false)), Some(proton));
    }

    #[test]
    fn a_reactome_name_gives_its_modifications() {
        assert_eq!(reactome_modifications("p-S20,S15-TP53"), ["p-S15", "p-S20"]);
        assert_eq!(reactome_modifications("Ub-p-NICD1"), ["p", "ub"]);
        assert_eq!(reactome_modifications("HLA-A"), [""; 0]);
    }
}
