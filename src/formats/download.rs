//! A BioCyc download holds one database several times over. It is loaded once, from the best form.

use std::path::Path;

use foldhash::HashSet;

use super::Document;
use super::input::Origin;

/// The forms in which Pathway Tools writes a database, the one that says most first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Form {
    FlatFiles,
    BioPax3,
    BioPax2,
    Sbml,
    Columns,
}

impl Form {
    /// By the names that Pathway Tools gives to the files beside the flat ones.
    pub fn of(origin: &Origin) -> Option<Self> {
        let name = origin.file_name().to_ascii_lowercase();
        let (stem, extension) = name.rsplit_once('.')?;
        match (stem, extension) {
            ("biopax-level3", "owl") => Some(Self::BioPax3),
            ("biopax-level2" | "biopax", "owl") => Some(Self::BioPax2),
            (_, "xml" | "sbml") if stem.starts_with("metabolic-reactions") => Some(Self::Sbml),
            ("enzymes" | "pathways" | "transporters" | "genes" | "protcplxs", "col") => {
                Some(Self::Columns)
            }
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::FlatFiles => "flat files",
            Self::BioPax3 => "BioPAX level 3",
            Self::BioPax2 => "BioPAX level 2",
            Self::Sbml => "SBML",
            Self::Columns => "tables",
        }
    }
}

/// Whether a folder on disk has flat files, so that its other forms need not even be parsed.
pub(super) fn has_flat_files(folder: &str) -> bool {
    let size = |name| Path::new(folder).join(name).metadata().map_or(0, |file| file.len());
    size("reactions.dat") > 0 && size("pathways.dat") > 0
}

/// Whether `other`, whatever its file is called, only repeats pathways of the flat files `dump`.
pub(super) fn repeats(dump: &Document, other: &Document) -> bool {
    let source = |document: &Document| document.pathways.first().map(|p| p.source.clone());
    if source(other).is_none_or(|name| name.is_empty()) || source(other) != source(dump) {
        return false;
    }
    let ids: HashSet<&str> = dump.pathways.iter().map(|pathway| pathway.id.as_str()).collect();
    other.lookups.is_empty()
        && other.pathways.iter().all(|pathway| ids.contains(pathway.id.as_str()))
}
