//! BioPAX levels 3 and 2, in RDF/XML.
//!
//! Each conversion, template reaction and interaction is a step. The file streams into a [`Graph`]
//! of the properties that we use, and is never held whole.

mod contents;
mod entities;
mod graph;
mod steps;
mod vocabulary;

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use self::contents::Contents;
use self::entities::{identities, names, raw_xrefs, stable_id};
use self::graph::{Graph, Node};
use self::steps::Steps;
use self::vocabulary::{Class, Field, Link};
use super::assemble::{UniqueIds, content_id, dedup, flatten, label};
use super::input::Text;
use super::xml::Xml;
use super::{Document, plain_text};
use crate::error::{Error, Result, Warning};
use crate::model::{Pathway, Xref};

/// Whether an RDF file is BioPAX.
pub(super) fn detect(head: &str) -> bool {
    head.contains("biopax.org/") || head.contains("biopax-level")
}

pub(super) fn read(text: &mut Text<'_>) -> Result<Document> {
    let mut xml = Xml::new(text);
    let graph = Graph::read(&mut xml)?;
    xml.finish()?;
    let pathway_nodes: Vec<Node> = graph.all(Class::Pathway).collect();
    let steps = Steps::new(&graph)?;
    if pathway_nodes.is_empty() && steps.steps.is_empty() {
        return Err(Error::input("this RDF file holds no BioPAX pathway or reaction"));
    }

    let source = source(&graph);
    let mut document = Document::default();
    let pathways = pathway_nodes.iter().copied().zip(0..).collect();
    let mut contents = Contents { graph: &graph, steps, pathways, listed: HashSet::default() };
    let (mut members, mut ids) = (Vec::new(), UniqueIds::default());
    for &node in &pathway_nodes {
        let mut pathway = pathway(&graph, node, &source, &mut ids);
        members.push(contents.of(node, &mut pathway)?);
        document.pathways.push(pathway);
    }
    let Contents { steps, listed, .. } = contents;
    document.warnings = steps.entities.warnings;
    flatten(&mut document.pathways, &members, &steps.steps, &mut document.warnings)?;
    for (process, step) in steps.processes.iter().zip(&steps.steps) {
        if !listed.contains(process) {
            document.loose.push((source.clone(), Arc::clone(step)));
        }
    }
    if let count @ 1.. = steps.signposts {
        document.notes.push(Warning::new(format!(
            "interactions that have no partners, or only lead to another pathway, give no step ({count})"
        )));
    }
    Ok(document)
}

/// `reactome` or the BioCyc database, if that is where most pathways and reactions have their ids.
fn source(graph: &Graph) -> String {
    let (mut counts, mut processes) = (HashMap::<String, usize>::default(), 0);
    for node in graph.all(Class::Pathway).chain(graph.all(Class::Conversion)) {
        let mut databases =
            raw_xrefs(graph, node, Class::UnificationXref).map(|(db, _)| db.to_lowercase());
        let own = databases.find_map(|db| match db {
            _ if db.starts_with("reactome") => Some("reactome".to_owned()),
            _ => (db.ends_with("cyc") && db != "biocyc").then_some(db),
        });
        *counts.entry(own.unwrap_or_default()).or_default() += 1;
        processes += 1;
    }
    match counts.into_iter().find(|(db, count)| count * 2 > processes && !db.is_empty()) {
        Some((db, _)) => label(&db).to_owned(),
        None if graph.base.contains("reactome.org") => "reactome".to_owned(),
        None => String::new(),
    }
}

fn pathway(graph: &Graph, node: Node, source: &str, ids: &mut UniqueIds) -> Pathway {
    let mut xrefs = identities(graph, node);
    xrefs.retain(Xref::fits_pathway);
    dedup(&mut xrefs);
    let mut synonyms: Vec<String> = names(graph, node).collect();
    dedup(&mut synonyms);
    // Display names are cut to 25 letters by some exporters; the standard name is whole.
    let standard =
        graph.field(node, Field::StandardName).map(plain_text).filter(|name| !name.is_empty());
    let name = standard.or_else(|| synonyms.first().cloned());
    synonyms.retain(|synonym| Some(synonym) != name.as_ref());
    let id = stable_id(&xrefs).or_else(|| name.clone());
    let id = id.unwrap_or_else(|| content_id("pathway", [&graph.base, graph.uri(node)]));
    let mut pathway = Pathway { xrefs, synonyms, ..Pathway::new(source, ids.claim(id)) };
    pathway.name = name.unwrap_or(pathway.name);
    pathway.organism = graph
        .link(node, Link::Organism)
        .and_then(|organism| names(graph, organism).next())
        .map(|name| label(&name).to_owned());
    pathway
}
