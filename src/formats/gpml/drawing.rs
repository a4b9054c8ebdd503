//! What a GPML file draws, in one form for both versions, with its references resolved.

use foldhash::HashMap;

use crate::error::{Result, Warning};
use crate::formats::input::Text;
use crate::formats::xml::{Depth, Xml};

/// What any element may say of itself.
#[derive(Default)]
pub struct Notes {
    /// A database and an id, as written.
    pub xref: Option<(String, String)>,
    pub properties: Vec<(String, String)>,
}

impl Notes {
    /// The values of the property `key`, and of `key_1`, `key_2` and so on.
    pub fn all<'a>(&'a self, key: &'a str) -> impl Iterator<Item = &'a str> {
        let is_wanted = move |name: &str| {
            name.strip_prefix(key)
                .is_some_and(|n| n.bytes().all(|b| b == b'_' || b.is_ascii_digit()))
        };
        self.properties.iter().filter(move |(name, _)| is_wanted(name)).map(|(_, value)| &**value)
    }

    /// The frame id, in a file that was made from a BioCyc database.
    pub fn frame(&self) -> Option<&str> {
        self.all("UniqueID").next()
    }

    /// Takes the current element, if it is a cross-reference or a property.
    fn take(&mut self, xml: &Xml<'_, '_>) {
        let pair = |first, second| {
            let pair = (attribute(xml, first), attribute(xml, second));
            (!pair.1.is_empty()).then_some(pair)
        };
        match xml.name() {
            "Xref" => self.xref = pair(["Database", "dataSource"], ["ID", "identifier"]),
            "Attribute" | "Property" => {
                self.properties.extend(pair(["Key", "key"], ["Value", "value"]))
            }
            _ => {}
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// A `DataNode`: a gene, a compound, another pathway.
    Box,
    Group,
    /// A `Label` or a `Shape`, which matters only where a line ends on it.
    Caption,
}

/// A small mark on a box, such as a P for a phosphate.
pub struct State {
    pub label: String,
    pub comment: String,
}

pub struct Node {
    pub line: u64,
    pub shape: Shape,
    pub label: String,
    /// The type of a box or the style of a group, in lower case.
    pub kind: String,
    pub notes: Notes,
    pub states: Vec<State>,
    /// What a group holds, or the group for which an alias stands.
    pub parts: Vec<usize>,
}

/// What an arrowhead means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Head {
    None,
    /// A plain arrow, which says no more than its direction.
    Arrow,
    Conversion,
    Catalysis,
    Stimulation,
    Inhibition,
    Binding,
    Transcription,
    Modification,
    Cleavage,
}

impl Head {
    fn parse(name: &str) -> Self {
        let name = name.to_ascii_lowercase().replace('-', "");
        match name.trim_start_matches("mim").trim_start_matches("sbgn") {
            "" | "line" | "undirected" | "gap" | "branchingleft" | "branchingright" => Self::None,
            "conversion" | "translocation" | "production" => Self::Conversion,
            "catalysis" => Self::Catalysis,
            "stimulation" | "necessarystimulation" => Self::Stimulation,
            "inhibition" | "tbar" => Self::Inhibition,
            "binding" | "covalentbond" => Self::Binding,
            name if name.starts_with("ligand") || name.starts_with("receptor") => Self::Binding,
            "transcriptiontranslation" => Self::Transcription,
            "modification" => Self::Modification,
            "cleavage" => Self::Cleavage,
            _ => Self::Arrow,
        }
    }
}

/// What a line ends on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Nothing,
    Node(usize),
    /// An anchor of the line with this place.
    Anchor(usize),
}

/// A line, turned so that it points from `from` to `to`.
pub struct Line {
    pub line: u64,
    /// May be empty.
    pub id: String,
    pub from: End,
    pub to: End,
    pub head: Head,
    /// The head at `from`, if both ends have one.
    pub tail: Head,
    /// Whether it is a `GraphicalLine`, which by the format's rules has no meaning.
    pub is_ornament: bool,
    pub notes: Notes,
}

#[derive(Default)]
pub struct Drawing {
    pub title: String,
    pub organism: String,
    pub source: String,
    pub version: String,
    pub notes: Notes,
    /// Its terms of the Pathway Ontology.
    pub categories: Vec<String>,
    pub nodes: Vec<Node>,
    pub lines: Vec<Line>,
}

/// References by id, which can be resolved only at the end of the file.
#[derive(Default)]
struct References {
    ends: HashMap<String, End>,
    /// GPML 2013a gives a group one id for lines and another for its members.
    groups: HashMap<String, usize>,
    /// For each line, what its two ends name.
    line_ends: Vec<[String; 2]>,
    in_groups: Vec<(usize, String)>,
    aliases: Vec<(usize, String)>,
    /// Each with its own id and that of its box.
    states: Vec<(State, String, String)>,
}

/// An attribute, given its names in GPML 2013a and 2021; empty if it is missing.
fn attribute(xml: &Xml<'_, '_>, names: [&str; 2]) -> String {
    names.iter().find_map(|name| xml.attribute(name)).unwrap_or("").to_owned()
}

const ID: [&str; 2] = ["GraphId", "elementId"];
const REFERENCE: [&str; 2] = ["GraphRef", "elementRef"];
const LABEL: [&str; 2] = ["TextLabel", "textLabel"];

impl Drawing {
    pub fn read(text: &mut Text<'_>, warnings: &mut Vec<Warning>) -> Result<Self> {
        let mut xml = Xml::new(text);
        let root = xml.root()?;
        let is_gpml = xml.attributes().any(|(name, value)| {
            matches!(name, "Name" | "title")
                || (name.starts_with("xmlns") && value.contains("GPML"))
        });
        if xml.name() != "Pathway" || !is_gpml {
            return Err(xml.error("this is not GPML: it has no <Pathway> with a name or a title"));
        }
        let mut drawing = Self {
            title: attribute(&xml, ["Name", "title"]),
            organism: attribute(&xml, ["Organism", "organism"]),
            source: attribute(&xml, ["Data-Source", "source"]),
            version: attribute(&xml, ["Version", "version"]),
            ..Self::default()
        };
        let mut references = References::default();
        while let Some(element) = xml.child(root)? {
            match xml.name() {
                "DataNodes" | "Interactions" | "GraphicalLines" | "Labels" | "Shapes"
                | "Groups" | "Annotations" | "Biopax" => {
                    while let Some(element) = xml.child(element)? {
                        drawing.read_element(&mut xml, element, &mut references)?;
                    }
                }
                "Xref" | "Attribute" | "Property" => drawing.notes.take(&xml),
                _ => drawing.read_element(&mut xml, element, &mut references)?,
            }
        }
        xml.finish()?;
        drawing.resolve(references, warnings);
        Ok(drawing)
    }

    fn read_element(
        &mut self,
        xml: &mut Xml<'_, '_>,
        element: Depth,
        references: &mut References,
    ) -> Result<()> {
        match xml.name() {
            "DataNode" => self.read_node(xml, element, Shape::Box, references),
            "Group" => self.read_node(xml, element, Shape::Group, references),
            "Label" | "Shape" => self.read_node(xml, element, Shape::Caption, references),
            // Before 2013 every line was a `Line`.
            "Interaction" | "GraphicalLine" | "Line" => self.read_line(xml, element, references),
            "State" => read_state(xml, element, attribute(xml, REFERENCE), references),
            "Annotation" | "openControlledVocabulary" => self.read_term(xml, element),
            _ => Ok(()),
        }
    }

    fn read_node(
        &mut self,
        xml: &mut Xml<'_, '_>,
        element: Depth,
        shape: Shape,
        references: &mut References,
    ) -> Result<()> {
        let place = self.nodes.len();
        let kind = if shape == Shape::Group { ["Style", "type"] } else { ["Type", "type"] };
        let mut node = Node {
            line: xml.line(),
            shape,
            label: attribute(xml, LABEL),
            kind: attribute(xml, kind).to_ascii_lowercase(),
            notes: Notes::default(),
            states: Vec::new(),
            parts: Vec::new(),
        };
        // States refer to their box, so one without an id gets what no file can hold.
        let id = Some(attribute(xml, ID)).filter(|id| !id.is_empty());
        let id = id.unwrap_or_else(|| format!(" {place}"));
        references.ends.entry(id.clone()).or_insert(End::Node(place));
        if shape == Shape::Group {
            references.groups.insert(attribute(xml, ["GroupId", "elementId"]), place);
        }
        references.in_groups.push((place, attribute(xml, ["GroupRef", "groupRef"])));
        references.aliases.push((place, attribute(xml, ["aliasRef", "elementRef"])));
        while let Some(child) = xml.child(element)? {
            node.notes.take(xml);
            if xml.name() == "States" {
                while let Some(state) = xml.child(child)? {
                    read_state(xml, state, id.clone(), references)?;
                }
            }
        }
        self.nodes.push(node);
        Ok(())
    }

    fn read_line(
        &mut self,
        xml: &mut Xml<'_, '_>,
        element: Depth,
        references: &mut References,
    ) -> Result<()> {
        let (line, id, is_ornament) =
            (xml.line(), attribute(xml, ID), xml.name() == "GraphicalLine");
        let (mut notes, mut first, mut last) = (Notes::default(), None, None);
        while xml.descendant(element)?.is_some() {
            match xml.name() {
                "Point" => {
                    let head = Head::parse(&attribute(xml, ["ArrowHead", "arrowHead"]));
                    let end = if first.is_none() { &mut first } else { &mut last };
                    *end = Some((attribute(xml, REFERENCE), head));
                }
                "Anchor" => {
                    let anchor = End::Anchor(self.lines.len());
                    references.ends.entry(attribute(xml, ID)).or_insert(anchor);
                }
                _ => notes.take(xml),
            }
        }
        let mut ends = [first, last].map(|end| end.unwrap_or((String::new(), Head::None)));
        if ends[0].1 != Head::None && ends[1].1 == Head::None {
            ends.reverse();
        }
        let [(from, tail), (to, head)] = ends;
        references.line_ends.push([from, to]);
        let (from, to) = (End::Nothing, End::Nothing);
        self.lines.push(Line { line, id, from, to, head, tail, is_ornament, notes });
        Ok(())
    }

    fn read_term(&mut self, xml: &mut Xml<'_, '_>, element: Depth) -> Result<()> {
        let (mut term, mut is_class) = (xml.attribute("value").unwrap_or("").to_owned(), false);
        while let Some(child) = xml.child(element)? {
            match xml.name() {
                "TERM" => term = xml.text(child)?.to_owned(),
                "ID" => is_class = xml.text(child)?.starts_with("PW:"),
                "Xref" => {
                    is_class = attribute(xml, ["Database", "dataSource"]).eq_ignore_ascii_case("pw")
                }
                _ => {}
            }
        }
        if is_class && !term.is_empty() {
            self.categories.push(term);
        }
        Ok(())
    }

    fn resolve(&mut self, references: References, warnings: &mut Vec<Warning>) {
        let References { mut ends, mut groups, line_ends, in_groups, aliases, states } = references;
        ends.remove("");
        groups.remove("");
        for (state, id, owner) in states {
            if let Some(&End::Node(owner)) = ends.get(&owner) {
                self.nodes[owner].states.push(state);
                if !id.is_empty() {
                    ends.entry(id).or_insert(End::Node(owner));
                }
            }
        }
        // PathVisio leaves a box's reference behind when its group is undone.
        for (node, group) in in_groups {
            if let Some(&group) = groups.get(&group) {
                self.nodes[group].parts.push(node);
            }
        }
        for (alias, group) in aliases {
            self.nodes[alias].parts.extend(groups.get(&group));
        }
        for (line, ids) in self.lines.iter_mut().zip(line_ends) {
            [line.from, line.to] = ids.map(|id| {
                let end = ends.get(&id).copied().or_else(|| groups.get(&id).map(|&g| End::Node(g)));
                if end.is_none() && !id.is_empty() && !line.is_ornament {
                    let message = format!("a line ends on {id}, which is not defined");
                    warnings.push(Warning::new(message).at_line(line.line));
                }
                end.unwrap_or(End::Nothing)
            });
        }
    }
}

fn read_state(
    xml: &mut Xml<'_, '_>,
    element: Depth,
    owner: String,
    references: &mut References,
) -> Result<()> {
    let id = attribute(xml, ID);
    let mut state = State { label: attribute(xml, LABEL), comment: String::new() };
    while let Some(child) = xml.child(element)? {
        if xml.name() == "Comment" {
            state.comment.extend([xml.text(child)?, ";"]);
        }
    }
    references.states.push((state, id, owner));
    Ok(())
}
