//! One protein under the names that different tools give it.

use foldhash::HashMap;

/// The names under which a network may hold the protein that another file calls `name`, the
/// likeliest first. BLAST writes `sp|P00560|PGK_YEAST`, and other tools `uniprotkb:P00560`.
fn spellings(name: &str) -> impl Iterator<Item = &str> {
    let parts = name.split('|').skip(1).chain(name.split_once(':').map(|(_, id)| id));
    std::iter::once(name).chain(parts)
}

/// Finds the proteins of one network by the names that other files use.
#[derive(Debug)]
pub(crate) struct NameIndex {
    exact: HashMap<String, u32>,
    /// The proteins whose names are more than their [`accession`], with any taxon. `None` where two
    /// have one accession.
    by_accession: HashMap<String, Option<(u32, Option<u32>)>>,
}

impl NameIndex {
    pub fn new(proteins: &[String]) -> Self {
        let mut by_accession = HashMap::default();
        for (name, number) in proteins.iter().zip(0..) {
            let (taxon, id) = accession(name);
            if id != name {
                let entry = by_accession.entry(id.to_owned());
                entry.and_modify(|only| *only = None).or_insert(Some((number, taxon)));
            }
        }
        Self { exact: proteins.iter().cloned().zip(0..).collect(), by_accession }
    }

    /// The place of the protein that has just this name.
    pub fn find_exactly(&self, name: &str) -> Option<u32> {
        self.exact.get(name).copied()
    }

    /// The place of the protein that has this name, or else its accession and no other taxon.
    pub fn find(&self, name: &str) -> Option<u32> {
        let by_accession = |name| {
            let (taxon, id) = accession(name);
            self.find_exactly(id).or_else(|| {
                let (number, own) = (*self.by_accession.get(id)?)?;
                taxon.zip(own).is_none_or(|(taxon, own)| taxon == own).then_some(number)
            })
        };
        spellings(name)
            .find_map(|name| self.find_exactly(name))
            .or_else(|| spellings(name).find_map(by_accession))
    }
}

/// A name without STRING's taxon (`9606.ENSP00000269305`), the version of an Ensembl or RefSeq id
/// (`NP_000537.3`), or what UniProt's FASTA puts around it. The dot of a worm's `F52C9.8` stays.
fn accession(name: &str) -> (Option<u32>, &str) {
    if let Some(("sp" | "tr", rest)) = name.split_once('|') {
        return (None, rest.split('|').next().unwrap_or(rest));
    }
    let with_taxon = name.split_once('.').and_then(|(taxon, id)| {
        Some((Some(taxon.parse().ok()?), id)).filter(|_| id.starts_with(char::is_alphabetic))
    });
    let (taxon, id) = with_taxon.unwrap_or((None, name));
    let has_versions =
        ["ENS", "NP_", "XP_", "YP_", "WP_"].iter().any(|start| id.starts_with(start));
    match id.rsplit_once('.') {
        Some((id, version)) if has_versions && version.parse::<u16>().is_ok() => (taxon, id),
        _ => (taxon, id),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn taxa_and_versions_are_set_aside_only_where_that_leaves_one_protein() {
        let proteins = [
            "9606.ENSP01",
            "NP_5.1",
            "NP_6.1",
            "NP_6.2",
            "F52C9",
            "sp|P1|X_Y",
            "562.dnaA",
            "ENSP02",
        ];
        let index = NameIndex::new(&proteins.map(str::to_owned));
        for (name, expected) in [
            ("ENSP01.3", Some("9606.ENSP01")),
            ("9606.ENSP02", Some("ENSP02")),
            ("ref|NP_5.2|", Some("NP_5.1")),
            ("uniprotkb:P1", Some("sp|P1|X_Y")),
            ("NP_6.2", Some("NP_6.2")),
            ("NP_6", None),
            ("F52C9.8", None),
            ("1423.dnaA", None),
        ] {
            assert_eq!(index.find(name).map(|place| proteins[place as usize]), expected, "{name}");
        }
    }
}
