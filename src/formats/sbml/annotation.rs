//! What an element's annotation and notes say: MIRIAM resources, COBRA's `KEY: value` notes,
//! CellDesigner's extension, and our own `<pathdb>` element.

use crate::error::Result;
use crate::formats::assemble::{ec_numbers, label};
use crate::formats::xml::{Depth, Xml};
use crate::formats::{delimited, resource};
use crate::model::{EcNumber, StepKind, Xref};

/// The attributes and children of `<pathdb>`, which holds what SBML has no place for.
const OWN_KEYS: [&str; 16] = [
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
    "spontaneous",
    "modification",
    "rule",
];

/// Each kind of step but a conversion, with our word for it and its Systems Biology Ontology term.
pub const STEP_KINDS: [(StepKind, &str, u32); 5] = [
    (StepKind::Activation, "activation", 170),
    (StepKind::Inhibition, "inhibition", 169),
    (StepKind::Influence, "influence", 168),
    (StepKind::Binding, "binding", 344),
    (StepKind::Template, "template", 205),
];

/// A species that CellDesigner draws inside a complex.
pub struct Included {
    pub id: String,
    pub name: String,
    pub annotation: Annotation,
}

#[derive(Default)]
pub struct Annotation {
    /// The records that the element is.
    pub xrefs: Vec<Xref>,
    /// The records of its parts or members.
    pub parts: Vec<Xref>,
    pub ec: Vec<EcNumber>,
    /// Of a model: the species inside its complexes.
    pub included: Vec<Included>,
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
        self.read_within(xml, annotation, true)
    }

    fn read_within(&mut self, xml: &mut Xml<'_, '_>, outer: Depth, is_top: bool) -> Result<()> {
        let (mut qualifier, mut protein) = (Qualifier::Unrelated, String::new());
        while let Some(depth) = xml.descendant(outer)? {
            let attribute = |name| xml.attribute(name).unwrap_or("");
            match xml.name() {
                "li" if qualifier == Qualifier::Unrelated => {}
                "li" => {
                    if let Some((db, id)) = resource::split(attribute("resource")) {
                        self.add_record(qualifier, db, &id);
                    }
                }
                "pathdb" => self.read_own(xml, depth)?,
                "inchi" => self.set("inchi", xml.text(depth)?),
                // The rest are CellDesigner's.
                "class" => self.set("class", xml.text(depth)?),
                "reactionType" => self.set("reactionType", xml.text(depth)?),
                "proteinReference" => self.set("protein", xml.text(depth)?),
                "complexSpecies" => self.set("complex", xml.text(depth)?),
                "structuralState" => self.set("state", attribute("structuralState")),
                "protein" => attribute("id").clone_into(&mut protein),
                "modificationResidue" if !attribute("name").is_empty() => {
                    let (id, name) = (attribute("id"), attribute("name"));
                    self.set("residue", format!("{} {id} {name}", label(&protein)));
                }
                "modification" if attribute("residue").is_empty() => {
                    self.set(
                        "modifier",
                        format!("{} {}", attribute("type"), attribute("modifiers")),
                    );
                }
                "modification" => {
                    self.set("site", format!("{} {}", attribute("residue"), attribute("state")));
                }
                "species" if is_top => {
                    let (id, name) = (attribute("id").to_owned(), attribute("name").to_owned());
                    let mut annotation = Self::default();
                    annotation.read_within(xml, depth, false)?;
                    self.included.push(Included { id, name, annotation });
                }
                name => qualifier = Qualifier::named(name).unwrap_or(qualifier),
            }
        }
        self.xrefs.shrink_to_fit();
        Ok(())
    }

    /// Takes in that the element is the record `id` of `db`, as identifiers.org calls it.
    pub fn add_identity(&mut self, db: &str, id: &str) {
        self.add_record(Qualifier::Is, db, id);
    }

    fn add_record(&mut self, qualifier: Qualifier, db: &str, id: &str) {
        match (db, qualifier) {
            ("ec-code" | "ec" | "EC" | "eccode", _) => {
                self.ec.extend(id.split([';', ',']).filter_map(EcNumber::parse));
            }
            ("taxonomy" | "NCBITaxon", _) => self.set("taxon", id),
            ("inchi" | "inchikey" | "inchi_key", Qualifier::Is) => self.set("inchi", id),
            ("smiles" | "SMILES", Qualifier::Is) => self.set("smiles", id),
            ("uniprot" | "interpro", Qualifier::Near) => self.set("class", "PROTEIN"),
            (_, Qualifier::Is) => self.xrefs.extend(Xref::known(db, id)),
            (_, Qualifier::HasPart) => self.parts.extend(Xref::known(db, id)),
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
                paragraph.lines().for_each(|line| self.add_line(line.trim()));
                paragraph.clear();
            }
            if !more {
                return Ok(());
            }
        }
    }

    fn add_line(&mut self, line: &str) {
        if let Some(rest) = line.strip_prefix("Derived from a Reactome ") {
            return self.set("class", rest.split(['.', ' ']).next().unwrap_or(rest));
        }
        if let Some((key, value)) = line.split_once(':') {
            self.add_note(key, value.trim());
        }
    }

    /// Takes in one of COBRA's notes, such as `SUBSYSTEM` or `KEGG ID`.
    pub fn add_note(&mut self, key: &str, value: &str) {
        if key.len() > 32 || matches!(value, "" | "NA" | "N/A" | "None" | "none" | "null") {
            return;
        }
        match delimited::keyword(key).as_str() {
            "subsystem" | "subsystems" => self.set("subsystem", value),
            "geneassociation" | "gprassociation" => self.set("genes", value),
            "lowerbound" => self.set("lowerbound", value),
            "upperbound" => self.set("upperbound", value),
            "ec" | "ecnumber" | "ecnumbers" | "eccode" | "eccodes" | "proteinclass" => {
                self.ec.extend(ec_numbers(value))
            }
            "formula" => self.set("formula", value),
            "smiles" => self.set("smiles", value),
            "inchi" | "inchis" | "inchikey" => self.set("inchi", value),
            _ => {
                let ids =
                    value.split([';', ',', '|']).map(str::trim).filter(|id| !id.contains(' '));
                self.xrefs.extend(ids.filter_map(|id| Xref::known(key, id)));
            }
        }
    }
}
