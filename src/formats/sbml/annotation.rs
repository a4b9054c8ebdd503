//! What an element's annotation and notes say: MIRIAM resources, COBRA's `KEY: value` notes,
//! CellDesigner's classes, and our own `<pathdb>` element.

use crate::error::Result;
use crate::formats::assemble::ec_numbers;
use crate::formats::xml::{Depth, Xml};
use crate::formats::{delimited, resource};
use crate::model::{EcNumber, Xref};

/// The attributes and children of `<pathdb>`, which holds what SBML has no place for.
const OWN_KEYS: [&str; 13] = [
    "id",
    "kind",
    "source",
    "organism",
    "collection",
    "direction",
    "reversible",
    "leftPrimaries",
    "rightPrimaries",
    "placeholder",
    "synonym",
    "category",
    "subPathway",
];

#[derive(Default)]
pub struct Annotation {
    /// The records that the element is.
    pub xrefs: Vec<Xref>,
    /// The records of its parts or members.
    pub parts: Vec<Xref>,
    pub ec: Vec<EcNumber>,
    /// Everything else that we use, under keys of our own.
    facts: Vec<(&'static str, String)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Qualifier {
    Is,
    HasPart,
    /// A version, property or organism of the element: not its identity.
    Near,
    Unrelated,
}

impl Qualifier {
    fn named(name: &str) -> Option<Self> {
        match name {
            "is" | "hasInstance" => Some(Self::Is),
            "hasPart" => Some(Self::HasPart),
            "isVersionOf" | "hasVersion" | "hasProperty" | "hasTaxon" | "occursIn" => {
                Some(Self::Near)
            }
            "isDescribedBy" | "isHomologTo" | "isPartOf" | "isEncodedBy" | "encodes"
            | "isDerivedFrom" | "isPropertyOf" | "isInstanceOf" | "Description" => {
                Some(Self::Unrelated)
            }
            _ => None,
        }
    }
}

impl Annotation {
    pub fn set(&mut self, key: &'static str, value: impl Into<String>) {
        self.facts.push((key, value.into()));
    }

    pub fn all(&self, key: &str) -> impl Iterator<Item = &str> {
        self.facts.iter().filter(move |(known, _)| *known == key).map(|(_, value)| value.as_str())
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.all(key).next()
    }

    /// Whether pathdb wrote the element, so that its id and name need no cleaning.
    pub fn is_own(&self) -> bool {
        self.get("id").is_some()
    }

    pub fn read(&mut self, xml: &mut Xml<'_, '_>, annotation: Depth) -> Result<()> {
        let mut qualifier = Qualifier::Unrelated;
        while let Some(depth) = xml.descendant(annotation)? {
            match xml.name() {
                "li" if qualifier == Qualifier::Unrelated => {}
                "li" => self.add_resource(qualifier, xml.attribute("resource").unwrap_or("")),
                "pathdb" => self.read_own(xml, depth)?,
                "inchi" => self.set("inchi", xml.text(depth)?),
                // These two are CellDesigner's.
                "class" => self.set("class", xml.text(depth)?),
                "modification" => {
                    let [kind, species] =
                        ["type", "modifiers"].map(|name| xml.attribute(name).unwrap_or(""));
                    self.set("modification", format!("{kind} {species}"));
                }
                name => qualifier = Qualifier::named(name).unwrap_or(qualifier),
            }
        }
        self.xrefs.shrink_to_fit();
        Ok(())
    }

    fn add_resource(&mut self, qualifier: Qualifier, uri: &str) {
        let Some((db, id)) = resource::split(uri) else { return };
        match (db, qualifier) {
            ("ec-code" | "ec" | "EC" | "eccode", _) => self.ec.extend(EcNumber::parse(&id)),
            ("taxonomy" | "NCBITaxon", _) => self.set("taxon", id),
            ("inchi" | "inchikey" | "inchi_key", Qualifier::Is) => self.set("inchi", id),
            ("uniprot" | "interpro", Qualifier::Near) => self.set("class", "PROTEIN"),
            (_, Qualifier::Is) => self.xrefs.extend(Xref::known(db, &id)),
            (_, Qualifier::HasPart) => self.parts.extend(Xref::known(db, &id)),
            _ => {}
        }
    }

    fn read_own(&mut self, xml: &mut Xml<'_, '_>, own: Depth) -> Result<()> {
        let key = |name: &str| OWN_KEYS.into_iter().find(|key| *key == name);
        self.facts.extend(
            xml.attributes().filter_map(|(name, value)| Some((key(name)?, value.to_owned()))),
        );
        while let Some(child) = xml.child(own)? {
            if let Some(key) = key(xml.name()) {
                self.set(key, xml.text(child)?);
            }
        }
        Ok(())
    }

    pub fn read_notes(&mut self, xml: &mut Xml<'_, '_>, notes: Depth) -> Result<()> {
        let mut paragraph = String::new();
        loop {
            let more = xml.text_until_tag(notes, &mut paragraph)?.is_some();
            if !more || !matches!(xml.name(), "b" | "i" | "em" | "strong" | "span" | "a" | "td") {
                paragraph.lines().for_each(|line| self.add_note(line.trim()));
                paragraph.clear();
            }
            if !more {
                return Ok(());
            }
        }
    }

    fn add_note(&mut self, line: &str) {
        if let Some(rest) = line.strip_prefix("Derived from a Reactome ") {
            return self.set("class", rest.split(['.', ' ']).next().unwrap_or(rest));
        }
        let Some((key, value)) = line.split_once(':').map(|(key, value)| (key, value.trim()))
        else {
            return;
        };
        if key.len() > 32 || matches!(value, "" | "NA" | "N/A" | "None" | "none" | "null") {
            return;
        }
        match delimited::keyword(key).as_str() {
            "subsystem" | "subsystems" => self.set("subsystem", value),
            "geneassociation" | "gprassociation" => self.set("genes", value),
            "ec" | "ecnumber" | "ecnumbers" | "eccode" | "proteinclass" => {
                self.ec.extend(ec_numbers(value))
            }
            "formula" => self.set("formula", value),
            "smiles" => self.set("smiles", value),
            "inchi" | "inchikey" => self.set("inchi", value),
            _ => {
                let ids =
                    value.split([';', ',', '|']).map(str::trim).filter(|id| !id.contains(' '));
                self.xrefs.extend(ids.filter_map(|id| Xref::known(key, id)));
            }
        }
    }
}
