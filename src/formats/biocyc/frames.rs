//! The records of one database, found by their frame ids.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::records::{FlatFile, Kind, Record, Slot, atoms};
use crate::error::Warning;
use crate::formats::assemble::{dedup, label};
use crate::formats::plain_text;
use crate::model::Xref;

/// The records of one database.
pub struct Frames<'a> {
    /// In the order of the kinds, then of the files.
    pub records: Vec<(Kind, Record<'a>)>,
    places: HashMap<(u8, &'a str), usize>,
}

impl<'a> Frames<'a> {
    pub fn new(files: &'a [FlatFile], warnings: &mut Vec<Warning>) -> Self {
        let mut all: Vec<_> = files.iter().flat_map(FlatFile::records).collect();
        all.sort_by_key(|(kind, _)| *kind);
        let mut frames =
            Self { records: Vec::with_capacity(all.len()), places: HashMap::default() };
        frames.places.reserve(all.len());
        for (kind, record) in all {
            match frames.places.entry((kind as u8, record.id())) {
                Entry::Vacant(place) => {
                    place.insert(frames.records.len());
                    frames.records.push((kind, record));
                }
                Entry::Occupied(_) if kind <= Kind::Compound => {
                    let message =
                        format!("{} is defined again; the first record is kept", record.id());
                    warnings.push(warning(record, message));
                }
                Entry::Occupied(_) => {}
            }
        }
        frames
    }

    /// Pathways come first, so a pathway's place is also its place among the pathways.
    pub fn place(&self, kind: Kind, id: &str) -> Option<usize> {
        self.places.get(&(kind as u8, id)).copied()
    }

    pub fn get(&self, kind: Kind, id: &str) -> Option<Record<'a>> {
        Some(self.records[self.place(kind, id)?].1)
    }

    pub fn entity(&self, id: &str) -> Option<(Kind, Record<'a>)> {
        let kinds = [Kind::Compound, Kind::Protein, Kind::Rna, Kind::Class, Kind::Gene];
        kinds.into_iter().find_map(|kind| Some((kind, self.get(kind, id)?)))
    }

    pub fn of_kind(&self, wanted: Kind) -> impl Iterator<Item = Record<'a>> {
        let from = &self.records[self.records.partition_point(|(kind, _)| *kind < wanted)..];
        from.iter().take_while(move |(kind, _)| *kind == wanted).map(|(_, record)| *record)
    }

    /// The name of a class, else its id.
    pub fn class_name(&self, id: &str) -> String {
        let name = self.get(Kind::Class, id).and_then(|class| class.first(Slot::Name));
        plain_text(label(name.unwrap_or(id)))
    }

    /// The classes of a pathway, the nearest first, up to the class of all pathways.
    pub fn categories(&self, pathway: Record<'_>) -> Vec<String> {
        const MOST: usize = 64;
        let (mut ids, mut next) = (Vec::new(), 0);
        let mut record = Some(pathway);
        loop {
            for id in record.iter().flat_map(|record| record.ids(Slot::Types).take(MOST)) {
                if id != "Pathways" && ids.len() < MOST && !ids.contains(&id) {
                    ids.push(id);
                }
            }
            let Some(id) = ids.get(next) else { break };
            (record, next) = (self.get(Kind::Class, id), next + 1);
        }
        let mut names = ids.into_iter().map(|id| self.class_name(id)).collect();
        dedup(&mut names);
        names
    }
}

pub fn name(record: Record<'_>) -> String {
    record.first(Slot::Name).map(plain_text).unwrap_or_default()
}

/// The record's own frame id, and its links to other databases.
pub fn xrefs(record: Record<'_>, fits: fn(&Xref) -> bool) -> Vec<Xref> {
    let links = record.all(Slot::Link).filter_map(|link| {
        let mut atoms = atoms(link);
        let xref = Xref::known(atoms.next()?, atoms.next()?)?;
        let only_related = atoms.next().is_some_and(|relation| relation != "NIL");
        (fits(&xref) && !only_related).then_some(xref)
    });
    let own = Xref { db: "biocyc".to_owned(), id: record.id().to_owned() };
    let mut xrefs = [own].into_iter().chain(links).collect();
    dedup(&mut xrefs);
    xrefs
}

pub fn warning(record: Record<'_>, message: String) -> Warning {
    Warning::new(message).in_file(&record.file.origin.name).at_line(record.line)
}
