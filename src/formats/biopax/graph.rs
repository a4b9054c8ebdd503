//! RDF/XML as a compact graph of the BioPAX properties that we use, for levels 2 and 3 alike.

use std::hash::BuildHasher;

use foldhash::HashMap;

use super::vocabulary::{Class, Field, Link, Property};
use crate::error::Result;
use crate::formats::limits;
use crate::formats::xml::{Depth, Xml};

/// An object of the file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Node(u32);

#[derive(Clone, Copy)]
struct Triple {
    subject: Node,
    property: Property,
    /// The object of a link, or the number of a field's text.
    value: u32,
}

struct Object {
    /// Where its id ends in [`Graph::uris`].
    uri_end: usize,
    class: Class,
    /// Where it is described.
    line: u32,
}

#[derive(Default)]
pub struct Graph {
    /// `xml:base`, without a closing `#`.
    pub base: String,
    objects: Vec<Object>,
    /// The RDF ids, relative to the base of the file; empty for an object that has none.
    uris: String,
    /// By subject, then in the order of the file.
    triples: Vec<Triple>,
    first_triples: Vec<u32>,
    text: String,
    text_ends: Vec<usize>,
}

/// An open element. Objects and properties alternate.
#[derive(Clone, Copy)]
enum Open {
    Object(Node),
    /// An object whose fields we do not keep.
    Publication(Node),
    /// A property, with its subject if we keep it.
    Property(Option<(Node, Link)>),
}

#[derive(Default)]
struct Parser {
    graph: Graph,
    /// Each object under the hash of its id, or under the next number that was free.
    nodes: HashMap<u32, Node>,
    /// Objects with the class that `rdf:type` gives them.
    types: Vec<(Node, Node)>,
    /// The classes that the file itself declares.
    superclasses: HashMap<Node, Node>,
}

impl Graph {
    pub fn read(xml: &mut Xml<'_, '_>) -> Result<Self> {
        let root = xml.root()?;
        let base = xml.attribute("base").unwrap_or("").trim_end_matches('#').to_owned();
        let read = |xml: &mut Xml<'_, '_>, root| {
            let mut part = Parser::new(&base);
            part.read(xml, root).map(|()| part)
        };
        let mut parser = Parser::new(&base);
        xml.read_parts(read, |part| parser.append(part))?;
        parser.read(xml, root)?;
        Ok(parser.finish())
    }

    /// The objects of one class, in the order of their first mention.
    pub fn all(&self, class: Class) -> impl Iterator<Item = Node> {
        (0..self.objects.len() as u32).map(Node).filter(move |&node| self.class(node) == class)
    }

    pub fn class(&self, node: Node) -> Class {
        self.objects[node.0 as usize].class
    }

    pub fn uri(&self, node: Node) -> &str {
        let start = node.0.checked_sub(1).map_or(0, |before| self.objects[before as usize].uri_end);
        &self.uris[start..self.objects[node.0 as usize].uri_end]
    }

    pub fn line(&self, node: Node) -> u64 {
        self.objects[node.0 as usize].line.into()
    }

    fn values(&self, node: Node, property: Property) -> impl Iterator<Item = u32> {
        let [start, end] = [0, 1].map(|next| self.first_triples[node.0 as usize + next] as usize);
        self.triples[start..end].iter().filter(move |t| t.property == property).map(|t| t.value)
    }

    pub fn links(&self, node: Node, link: Link) -> impl Iterator<Item = Node> {
        self.values(node, Property::Link(link)).map(Node)
    }

    pub fn link(&self, node: Node, link: Link) -> Option<Node> {
        self.links(node, link).next()
    }

    pub fn fields(&self, node: Node, field: Field) -> impl Iterator<Item = &str> {
        self.values(node, Property::Field(field)).map(|number| {
            let start = number.checked_sub(1).map_or(0, |before| self.text_ends[before as usize]);
            &self.text[start..self.text_ends[number as usize]]
        })
    }

    pub fn field(&self, node: Node, field: Field) -> Option<&str> {
        self.fields(node, field).next()
    }
}

impl Parser {
    fn new(base: &str) -> Self {
        Self { graph: Graph { base: base.to_owned(), ..Graph::default() }, ..Self::default() }
    }

    fn read(&mut self, xml: &mut Xml<'_, '_>, root: Depth) -> Result<()> {
        let mut open = Vec::new();
        while let Some(element) = xml.descendant(root)? {
            while open.pop_if(|(depth, _)| *depth >= element).is_some() {}
            let opened = match open.last().map(|&(_, parent)| parent) {
                Some(parent @ (Open::Object(subject) | Open::Publication(subject))) => {
                    match Property::named(xml.name()) {
                        Some(Property::Field(field)) => {
                            if let Open::Object(_) = parent {
                                self.add_field(subject, field, xml.text(element)?);
                            }
                            Open::Property(None)
                        }
                        Some(Property::Link(link)) => self.open_link(xml, subject, link),
                        None => self.open_other(xml, subject),
                    }
                }
                parent => {
                    let class = Class::named(xml.name());
                    let node = self.open_object(xml, class);
                    if let Some(Open::Property(Some((subject, link)))) = parent {
                        self.add_link(subject, link, node);
                    }
                    match class {
                        Class::PublicationXref => Open::Publication(node),
                        _ => Open::Object(node),
                    }
                }
            };
            open.push((element, opened));
            self.check_size()?;
        }
        Ok(())
    }

    /// Takes in a later part of the file. Its objects are in the order of their first mention, so
    /// each gets the number that it would have got from reading on.
    fn append(&mut self, later: Self) -> Result<()> {
        let mut nodes = Vec::with_capacity(later.graph.objects.len());
        for (number, object) in (0..).zip(&later.graph.objects) {
            let node = self.relative_node(later.graph.uri(Node(number)));
            if object.class != Class::Undefined {
                self.describe(node, object.class, object.line);
            }
            nodes.push(node);
        }
        let own = |node: Node| nodes[node.0 as usize];
        let (bytes, texts) = (self.graph.text.len(), self.graph.text_ends.len() as u32);
        self.graph.text.push_str(&later.graph.text);
        self.graph.text_ends.extend(later.graph.text_ends.iter().map(|end| bytes + end));
        self.graph.triples.extend(later.graph.triples.iter().map(|triple| {
            let value = match triple.property {
                Property::Link(_) => own(Node(triple.value)).0,
                Property::Field(_) => texts + triple.value,
            };
            Triple { subject: own(triple.subject), value, ..*triple }
        }));
        let own_pair = |(node, class)| (own(node), own(class));
        self.types.extend(later.types.into_iter().map(own_pair));
        self.superclasses.extend(later.superclasses.into_iter().map(own_pair));
        self.check_size()
    }

    fn check_size(&self) -> Result<()> {
        if self.graph.objects.len().max(self.graph.triples.len()) >= i32::MAX as usize {
            return Err(limits::exceeded("it has over the limit of two billion statements"));
        }
        Ok(())
    }

    /// `X`, `#X` and `base#X` are one object.
    fn node(&mut self, uri: &str) -> Node {
        let relative = uri.strip_prefix(&self.graph.base).unwrap_or(uri);
        self.relative_node(relative.strip_prefix('#').unwrap_or(relative))
    }

    fn relative_node(&mut self, uri: &str) -> Node {
        let node = Node(self.graph.objects.len() as u32);
        if !uri.is_empty() {
            match self.find(uri) {
                Ok(known) => return known,
                Err(free) => self.nodes.insert(free, node),
            };
        }
        self.graph.uris.push_str(uri);
        let uri_end = self.graph.uris.len();
        self.graph.objects.push(Object { uri_end, class: Class::Undefined, line: 0 });
        node
    }

    /// The object that has this relative id, or else the key that it would get.
    fn find(&self, uri: &str) -> Result<Node, u32> {
        let mut key = self.nodes.hasher().hash_one(uri) as u32;
        while let Some(&node) = self.nodes.get(&key) {
            if self.graph.uri(node) == uri {
                return Ok(node);
            }
            key = key.wrapping_add(1);
        }
        Err(key)
    }

    /// The first description that gives a class of ours counts.
    fn describe(&mut self, node: Node, class: Class, line: u32) {
        let object = &mut self.graph.objects[node.0 as usize];
        if matches!(object.class, Class::Undefined | Class::Other) {
            (object.class, object.line) = (class, line);
        }
    }

    fn open_object(&mut self, xml: &mut Xml<'_, '_>, class: Class) -> Node {
        let line = xml.line();
        let uri = ["ID", "about", "nodeID"].into_iter().find_map(|name| xml.attribute(name));
        let node = self.node(uri.unwrap_or(""));
        self.describe(node, class, line as u32);
        for (name, value) in xml.attributes().filter(|(name, _)| *name != "ID") {
            if let Some(Property::Field(field)) = Property::named(name) {
                self.add_field(node, field, value.trim());
            }
        }
        node
    }

    fn open_link(&mut self, xml: &Xml<'_, '_>, subject: Node, link: Link) -> Open {
        if let Some(uri) = xml.attribute("resource").or_else(|| xml.attribute("nodeID")) {
            let object = self.node(uri);
            self.add_link(subject, link, object);
        } else if xml.attribute("parseType") == Some("Resource") {
            let object = self.node("");
            self.graph.objects[object.0 as usize].class = Class::Other;
            self.add_link(subject, link, object);
            return Open::Object(object);
        }
        Open::Property(Some((subject, link)))
    }

    /// A property that we do not keep may still hold objects that we do.
    fn open_other(&mut self, xml: &Xml<'_, '_>, subject: Node) -> Open {
        if let ("type" | "subClassOf", Some(uri)) = (xml.name(), xml.attribute("resource")) {
            let class = self.node(uri);
            if xml.name() == "type" {
                self.types.push((subject, class));
            } else {
                self.superclasses.insert(subject, class);
            }
        }
        Open::Property(None)
    }

    fn add_link(&mut self, subject: Node, link: Link, object: Node) {
        self.graph.triples.push(Triple {
            subject,
            property: Property::Link(link),
            value: object.0,
        });
    }

    fn add_field(&mut self, subject: Node, field: Field, text: &str) {
        // Of a structure in CML, which is long, we keep only the SMILES that BioCyc puts in it.
        let text = match field {
            Field::StructureData if text.starts_with('<') => text
                .split_once("\"smiles\">")
                .and_then(|(_, rest)| rest.split('<').next())
                .unwrap_or(""),
            _ => text,
        };
        if !text.is_empty() && text != "NIL" {
            let value = self.graph.text_ends.len() as u32;
            self.graph.text.push_str(text);
            self.graph.text_ends.push(self.graph.text.len());
            self.graph.triples.push(Triple { subject, property: Property::Field(field), value });
        }
    }

    /// The BioPAX class that `class` is, or is declared below.
    fn resolve_class(&self, class: Node) -> Option<Class> {
        let ancestors =
            std::iter::successors(Some(class), |below| self.superclasses.get(below).copied());
        let names =
            ancestors.take(16).filter_map(|class| self.graph.uri(class).rsplit(['#', '/']).next());
        names.map(Class::named).find(|&class| class != Class::Other)
    }

    fn finish(mut self) -> Graph {
        for &(node, class) in &self.types {
            // Reasoners also state the superclasses, which must not replace the class itself.
            let vague = [
                Class::Other,
                Class::Interaction,
                Class::Binding,
                Class::PhysicalEntity,
                Class::Control,
            ];
            let rank = |class| vague.iter().position(|&v| v == class).unwrap_or(vague.len());
            if let Some(class) = self.resolve_class(class)
                && rank(class) > rank(self.graph.class(node))
            {
                self.graph.objects[node.0 as usize].class = class;
            }
        }
        // Where xml:base is missing or wrong, a full URI still means the object with its fragment.
        for place in 0..self.graph.triples.len() {
            if let Triple { property: Property::Link(_), value, .. } = self.graph.triples[place]
                && self.graph.class(Node(value)) == Class::Undefined
                && let Some((_, fragment)) = self.graph.uri(Node(value)).rsplit_once('#')
                && let Ok(node) = self.find(fragment)
            {
                self.graph.triples[place].value = node.0;
            }
        }
        let mut graph = self.graph;
        drop(self.nodes);
        let mut first_triples = vec![0; graph.objects.len() + 2];
        for triple in &graph.triples {
            first_triples[triple.subject.0 as usize + 2] += 1;
        }
        for place in 1..first_triples.len() {
            first_triples[place] += first_triples[place - 1];
        }
        for triple in graph.triples.clone() {
            let place = &mut first_triples[triple.subject.0 as usize + 1];
            graph.triples[*place as usize] = triple;
            *place += 1;
        }
        Graph { first_triples, ..graph }
    }
}
