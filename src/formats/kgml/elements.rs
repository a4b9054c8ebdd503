//! A map's entries, reactions and relations, as the file states them.

use crate::error::Result;
use crate::formats::xml::{Depth, Xml};

/// A box or a circle of the map.
#[derive(Default)]
pub struct Entry {
    pub id: String,
    /// KEGG ids, separated by spaces.
    pub names: String,
    pub kind: String,
    pub reactions: String,
    pub label: String,
    pub components: Vec<String>,
}

#[derive(Default)]
pub struct Reaction {
    pub line: u64,
    /// The id of its entry, from version 0.7.
    pub entry: String,
    pub names: String,
    pub reversible: bool,
    /// For each substrate and each product, its ids separated by spaces.
    pub sides: [Vec<String>; 2],
}

pub struct Relation {
    pub line: u64,
    pub entries: [String; 2],
    pub subtypes: Vec<String>,
    /// The entries of the compounds through which it acts.
    pub compounds: Vec<String>,
}

fn owned(xml: &Xml<'_, '_>, attribute: &str) -> String {
    xml.attribute(attribute).unwrap_or("").to_owned()
}

pub fn read_entry(xml: &mut Xml<'_, '_>, element: Depth) -> Result<Entry> {
    let [id, names, kind, reactions] =
        ["id", "name", "type", "reaction"].map(|name| owned(xml, name));
    let mut entry = Entry { id, names, kind, reactions, ..Entry::default() };
    while xml.child(element)?.is_some() {
        match xml.name() {
            "graphics" if entry.label.is_empty() => entry.label = owned(xml, "name"),
            "component" => entry.components.push(owned(xml, "id")),
            _ => {}
        }
    }
    Ok(entry)
}

pub fn read_reaction(xml: &mut Xml<'_, '_>, element: Depth) -> Result<Reaction> {
    let mut reaction = Reaction {
        line: xml.line(),
        entry: owned(xml, "id"),
        names: owned(xml, "name"),
        reversible: xml.attribute("type") == Some("reversible"),
        ..Reaction::default()
    };
    while let Some(compound) = xml.child(element)? {
        let Some(side) = ["substrate", "product"].iter().position(|name| *name == xml.name())
        else {
            continue;
        };
        let mut names = owned(xml, "name");
        while xml.child(compound)?.is_some() {
            names.extend([" ", xml.attribute("name").unwrap_or("")]);
        }
        reaction.sides[side].push(names);
    }
    Ok(reaction)
}

pub fn read_relation(xml: &mut Xml<'_, '_>, element: Depth) -> Result<Relation> {
    let entries = ["entry1", "entry2"].map(|name| owned(xml, name));
    let mut relation =
        Relation { line: xml.line(), entries, subtypes: Vec::new(), compounds: Vec::new() };
    while xml.child(element)?.is_some() {
        relation.subtypes.extend(xml.attribute("name").map(str::to_owned));
        if matches!(xml.attribute("name"), Some("compound" | "hidden compound")) {
            relation.compounds.extend(xml.attribute("value").map(str::to_owned));
        }
    }
    Ok(relation)
}
