//! Results as plain graphs, in DOT for Graphviz and in GraphML for Cytoscape.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::palette::{BLUE, ENZYME, GREY, PLAIN};
use super::text::Font;
use crate::formats::escape_xml;

/// Graphviz refuses quoted strings of more than 16 KiB.
const LONGEST_DOT_TEXT: usize = 2000;

/// What a node or an edge stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Compound,
    Step,
    /// What belongs to a pathway without being in a step.
    Member,
    Query,
    /// A pathway or an organism.
    Item,
    Fork,
    Substrate,
    Product,
    /// From a catalyst or a regulator to its step.
    Control,
    Mapping,
    Similarity,
    Branch,
}

impl Kind {
    fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    fn dot_style(self) -> String {
        let filled =
            |fill, line| format!(r#"style="rounded,filled", fillcolor="{fill}", color="{line}""#);
        match self {
            Self::Compound | Self::Member | Self::Item => filled(PLAIN.0, PLAIN.1),
            Self::Query => filled(BLUE.0, BLUE.1),
            Self::Step => format!(r#"shape=plaintext, fontsize=10, fontcolor="{ENZYME}""#),
            Self::Fork => "shape=point".to_owned(),
            Self::Substrate | Self::Branch => "arrowhead=none".to_owned(),
            Self::Product | Self::Control => "arrowhead=normal".to_owned(),
            Self::Similarity => "dir=none".to_owned(),
            Self::Mapping => {
                format!(r#"dir=none, style=dashed, constraint=false, color="{}""#, BLUE.1)
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Text(String),
    Number(f64),
    Flag(bool),
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl Value {
    /// Its GraphML type, and its text.
    fn spelt(&self) -> (&'static str, String) {
        match self {
            Self::Text(text) => ("string", text.clone()),
            Self::Number(number) => ("double", number.to_string()),
            Self::Flag(flag) => ("boolean", flag.to_string()),
        }
    }
}

type Fact = (&'static str, Value);

/// The facts that are not empty.
fn stated(facts: impl IntoIterator<Item = Fact>) -> Vec<Fact> {
    facts.into_iter().filter(|(_, value)| *value != Value::from("")).collect()
}

struct Node {
    kind: Kind,
    name: String,
    facts: Vec<Fact>,
}

struct Edge {
    kind: Kind,
    ends: [usize; 2],
    facts: Vec<Fact>,
}

#[derive(Default)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    /// The name and the nodes of each pathway of an alignment.
    clusters: Vec<(String, std::ops::Range<usize>)>,
}

impl Graph {
    pub(super) fn node(
        &mut self,
        kind: Kind,
        name: &str,
        facts: impl IntoIterator<Item = Fact>,
    ) -> usize {
        self.nodes.push(Node { kind, name: name.to_owned(), facts: stated(facts) });
        self.nodes.len() - 1
    }

    pub(super) fn edge(
        &mut self,
        kind: Kind,
        from: usize,
        to: usize,
        facts: impl IntoIterator<Item = Fact>,
    ) {
        self.edges.push(Edge { kind, ends: [from, to], facts: stated(facts) });
    }

    /// Marks the nodes that `add` adds as those of one side of an alignment.
    pub(super) fn cluster<T>(
        &mut self,
        side: &str,
        name: &str,
        add: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let first = self.nodes.len();
        let added = add(self);
        for node in &mut self.nodes[first..] {
            node.facts.extend([("side", side.into()), ("pathway", name.into())]);
        }
        self.clusters.push((name.to_owned(), first..self.nodes.len()));
        added
    }

    pub fn dot(&self, title: &str) -> String {
        let is_flow = self.nodes.iter().any(|node| node.kind == Kind::Step);
        let mut text = format!(
            "digraph pathdb {{\n  graph [label={}, labelloc=t, fontname=Helvetica, rankdir={}, ranksep=0.3];\n  \
             node [shape=box, height=0.3, fontname=Helvetica, fontsize=12];\n  \
             edge [color=\"{GREY}\", fontname=Helvetica, fontsize=10];\n",
            quoted(&[title]),
            if is_flow { "TB" } else { "LR" },
        );
        for (place, node) in self.nodes.iter().enumerate() {
            let label = quoted(&Font::NAME.wrap(&node.name, 300.0, 20));
            let _ = writeln!(text, "  n{place} [label={label}, {}];", node.kind.dot_style());
        }
        for (place, (name, nodes)) in self.clusters.iter().enumerate() {
            let members: String = nodes.clone().map(|node| format!(" n{node};")).collect();
            let _ = writeln!(
                text,
                "  subgraph cluster{place} {{ label={};{members} }}",
                quoted(&[name])
            );
        }
        for Edge { kind, ends: [from, to], facts } in &self.edges {
            let _ = write!(text, "  n{from} -> n{to} [{}", kind.dot_style());
            for (_, value) in facts {
                let _ = match value {
                    Value::Number(number) => write!(text, ", label=\"{number:.2}\""),
                    Value::Flag(true) if *kind == Kind::Substrate => write!(text, ", dir=both"),
                    Value::Text(effect) => match effect.as_str() {
                        "inhibits" => write!(text, ", arrowhead=tee"),
                        "modulates" => write!(text, ", arrowhead=empty"),
                        "catalyses" => write!(text, ", arrowhead=odot"),
                        "binds" => write!(text, ", arrowhead=none"),
                        _ => Ok(()),
                    },
                    _ => Ok(()),
                };
            }
            text += "];\n";
        }
        text + "}\n"
    }

    pub fn graphml(&self, title: &str) -> String {
        let mut keys = BTreeMap::new();
        let mut data = |body: &mut String, domain: &'static str, (name, value): &Fact| {
            let (kind, text) = value.spelt();
            keys.insert((domain, *name), kind);
            let _ = write!(body, "<data key=\"{domain}_{name}\">{}</data>", escape_xml(&text));
        };
        let mut body = "    ".to_owned();
        data(&mut body, "graph", &("name", title.into()));
        for (place, Node { kind, name, facts }) in self.nodes.iter().enumerate() {
            let _ = write!(body, "\n    <node id=\"n{place}\">");
            let own = [("name", name.as_str().into()), ("kind", kind.name().into())];
            own.iter().chain(facts).for_each(|fact| data(&mut body, "node", fact));
            body += "</node>";
        }
        for Edge { kind, ends: [from, to], facts } in &self.edges {
            let _ = write!(body, "\n    <edge source=\"n{from}\" target=\"n{to}\">");
            let own = [("interaction", kind.name().into())];
            own.iter().chain(facts).for_each(|fact| data(&mut body, "edge", fact));
            body += "</edge>";
        }
        let key = |((domain, name), kind)| {
            format!(
                "  <key id=\"{domain}_{name}\" for=\"{domain}\" attr.name=\"{name}\" attr.type=\"{kind}\"/>\n"
            )
        };
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
             <graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n\
             {}  <graph edgedefault=\"directed\">\n{body}\n  </graph>\n</graphml>\n",
            keys.into_iter().map(key).collect::<String>()
        )
    }
}

/// Lines as one DOT string. Graphviz reads both backslash escapes and HTML entities in labels.
fn quoted(lines: &[impl AsRef<str>]) -> String {
    let mut text = String::from('"');
    for (place, line) in lines.iter().enumerate() {
        text += if place == 0 { "" } else { "\\n" };
        for c in line.as_ref().chars().take(LONGEST_DOT_TEXT) {
            match c {
                '"' | '\\' => text.extend(['\\', c]),
                '&' => text += "&amp;",
                _ if c.is_whitespace() => text.push(' '),
                _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => {
                    text.push('\u{fffd}')
                }
                _ => text.push(c),
            }
        }
    }
    text + "\""
}
