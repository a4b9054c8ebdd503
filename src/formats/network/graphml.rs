//! GraphML, as Cytoscape, igraph, NetworkX and others write it. Nested graphs are flattened.

use std::collections::{BTreeMap, BTreeSet};

use super::Sink;
use crate::error::Result;
use crate::formats::delimited::{keyword, number};
use crate::formats::input::Text;
use crate::formats::xml::Xml;

/// The attributes that may hold a node's name, the best first, and an edge's confidence.
const NAMES: [&str; 4] = ["name", "sharedname", "canonicalname", "label"];
const CONFIDENCES: [&str; 4] = ["combinedscore", "confidence", "score", "weight"];

/// What the data being read belongs to.
enum Owner {
    Graph,
    Node(String),
    Edge,
}

struct Edge {
    ends: [String; 2],
    confidence: Option<f64>,
    line: u64,
}

/// For each node's id, its values of [`NAMES`].
type Nodes = BTreeMap<String, [String; NAMES.len()]>;

pub fn read(text: &mut Text<'_>, sink: &mut Sink) -> Result<()> {
    let mut xml = Xml::new(text);
    let root = xml.root()?;
    let (mut keys, mut nodes, mut edges) = (BTreeMap::new(), Nodes::new(), Vec::new());
    let mut owner = Owner::Graph;
    while let Some(element) = xml.descendant(root)? {
        match xml.name() {
            "key" => {
                let name = xml.attribute("attr.name").map(keyword);
                keys.extend(xml.attribute("id").map(str::to_owned).zip(name));
            }
            "graph" => owner = Owner::Graph,
            "node" => {
                let id = required(&mut xml, "id")?;
                nodes.entry(id.clone()).or_default();
                owner = Owner::Node(id);
            }
            "edge" => {
                let ends = [required(&mut xml, "source")?, required(&mut xml, "target")?];
                edges.push(Edge { ends, confidence: None, line: xml.line() });
                owner = Owner::Edge;
            }
            "hyperedge" => sink.remarks.note("left out a hyperedge", xml.line()),
            "data" => {
                let key = xml.attribute("key").unwrap_or_default();
                let key = keys.get(key).cloned().unwrap_or_else(|| keyword(key));
                let value = xml.text(element)?;
                let rank = NAMES.iter().position(|&name| name == key);
                match (&owner, rank, edges.last_mut()) {
                    (Owner::Node(id), Some(rank), _) => {
                        // The graph's own name may follow its last node.
                        let name = &mut nodes.entry(id.clone()).or_default()[rank];
                        if name.is_empty() {
                            value.clone_into(name);
                        }
                    }
                    (Owner::Edge, _, Some(edge)) if CONFIDENCES.contains(&key.as_str()) => {
                        edge.confidence = edge.confidence.or(number(value));
                    }
                    _ => {}
                }
            }
            _ => {}
        }
    }
    xml.finish()?;

    let attribute = naming_attribute(&nodes);
    let name = |id| attribute.and_then(|rank| Some(&nodes.get(id)?[rank])).unwrap_or(id);
    nodes.keys().for_each(|id| sink.network.protein(name(id)));
    for Edge { ends: [a, b], confidence, line } in &edges {
        if sink.is_confident(*confidence, |confidence| confidence, *line) {
            sink.interaction(name(a), name(b), *line);
        }
    }
    Ok(())
}

fn required(xml: &mut Xml<'_, '_>, attribute: &str) -> Result<String> {
    match xml.attribute(attribute) {
        Some(value) => Ok(value.to_owned()),
        None => Err(xml.error(format!("<{}> has no {attribute}", xml.name()))),
    }
}

/// Where ids are only serial numbers (`62`, `n0`), the first attribute that tells all nodes apart.
fn naming_attribute(nodes: &Nodes) -> Option<usize> {
    let is_serial = |id: &String| id.trim_start_matches('n').bytes().all(|b| b.is_ascii_digit());
    let tells_apart = |&rank: &usize| {
        let names = nodes.values().map(|names| &names[rank]).filter(|name| !name.is_empty());
        names.collect::<BTreeSet<_>>().len() == nodes.len()
    };
    (0..NAMES.len()).find(tells_apart).filter(|_| nodes.keys().all(is_serial))
}
