//! Boxes and groups as entities.

use std::sync::Arc;

use super::drawing::{Drawing, End, Head, Line, Node, Notes, Shape, State};
use crate::error::{Result, Warning};
use crate::formats::assemble::{
    Nesting, content_id, dedup_by, ec_numbers, formula_of_counts, label, set_inchi, tidy,
};
use crate::formats::markup::modification;
use crate::formats::{plain_text, resource};
use crate::model::{EcNumber, Entity, EntityKind, Xref};

/// Databases of small molecules: a box with such an id is a compound, whatever its type says.
const COMPOUND_DATABASES: [&str; 7] =
    ["chebi", "hmdb", "kegg", "pubchem", "lipidmaps", "cas", "chemspider"];

#[derive(Clone)]
enum Progress {
    Untouched,
    /// Its parts are being built.
    Open,
    /// Some step has asked for it. An empty group or a caption without text is nothing.
    Taken(Option<Arc<Entity>>),
}

pub struct Entities<'a> {
    nodes: &'a [Node],
    progress: Vec<Progress>,
    /// For each node, the box of its gene, where a BioCyc database draws the two apart.
    genes: Vec<Option<usize>>,
    nesting: Nesting,
    pub warnings: Vec<Warning>,
}

impl<'a> Entities<'a> {
    pub fn new(drawing: &'a Drawing) -> Self {
        let nodes = &drawing.nodes[..];
        let (mut progress, mut genes) =
            (vec![Progress::Untouched; nodes.len()], vec![None; nodes.len()]);
        for (gene, protein) in drawing.lines.iter().filter_map(|line| gene_and_protein(line, nodes))
        {
            if genes[protein].is_none() {
                genes[protein] = Some(gene);
                progress[gene] = Progress::Taken(Some(Arc::new(describe(&nodes[gene]))));
            }
        }
        Self { nodes, progress, genes, nesting: Nesting::default(), warnings: Vec::new() }
    }

    /// Whether a node is a compound, or a group of nothing else. It takes nothing into a step.
    pub fn is_compound(&self, place: usize) -> bool {
        let is_compound =
            |node: &Node| node.shape == Shape::Box && kind(node) == EntityKind::Compound;
        let node = &self.nodes[place];
        match node.parts[..] {
            [] => is_compound(node),
            _ => node.parts.iter().all(|&part| is_compound(&self.nodes[part])),
        }
    }

    /// Whether a node stands for anything.
    pub fn is_named(&self, place: usize) -> bool {
        let is_named = |node: &Node| {
            !node.label.is_empty() || node.notes.xref.is_some() || !node.parts.is_empty()
        };
        let node = &self.nodes[place];
        match node.parts[..] {
            [] => is_named(node),
            _ => {
                !node.label.is_empty() || node.parts.iter().any(|&part| is_named(&self.nodes[part]))
            }
        }
    }

    /// The entity of a node, for a step.
    pub fn take(&mut self, place: usize) -> Result<Option<Arc<Entity>>> {
        self.take_at(place, 1)
    }

    fn take_at(&mut self, place: usize, depth: usize) -> Result<Option<Arc<Entity>>> {
        let node = &self.nodes[place];
        match &self.progress[place] {
            Progress::Taken(entity) => return Ok(entity.clone()),
            Progress::Open => {
                let message = "a group contains itself; the cycle is cut";
                self.warnings.push(Warning::new(message).at_line(node.line));
                return Ok(None);
            }
            Progress::Untouched => self.progress[place] = Progress::Open,
        }
        Nesting::check_depth("a group", depth).map_err(|error| error.at_line(node.line))?;
        let entity = match node.parts[..] {
            [] => self.single(place),
            _ => self.group(node, depth)?,
        };
        self.progress[place] = Progress::Taken(entity.clone());
        Ok(entity)
    }

    fn single(&self, place: usize) -> Option<Arc<Entity>> {
        let mut entity = describe(&self.nodes[place]);
        if let Some(gene) = self.genes[place]
            && let Progress::Taken(Some(gene)) = &self.progress[gene]
        {
            entity
                .synonyms
                .insert(0, std::mem::replace(&mut entity.name, label(&gene.name).to_owned()));
            entity.xrefs.extend(gene.xrefs.iter().filter(|xref| xref.is_gene()).take(8).cloned());
            tidy(&mut entity);
        }
        (!entity.name.is_empty()).then(|| Arc::new(entity))
    }

    /// A complex if it is drawn as one, and otherwise a set. Captions only name it.
    fn group(&mut self, node: &Node, depth: usize) -> Result<Option<Arc<Entity>>> {
        let (nodes, mut parts) = (self.nodes, Vec::new());
        let (captions, boxes): (Vec<usize>, Vec<usize>) =
            node.parts.iter().partition(|&&part| nodes[part].shape == Shape::Caption);
        for part in boxes {
            parts.extend(self.take_at(part, depth + 1)?);
        }
        dedup_by(&mut parts, |part| (part.id.clone(), part.modifications.clone()));
        let mut whole = describe(node);
        let is_complex = node.kind == "complex";
        match &parts[..] {
            [] if whole.name.is_empty() => {
                let caption = captions.into_iter().find(|&part| !nodes[part].label.is_empty());
                return Ok(caption.and_then(|part| self.single(part)));
            }
            [] => return Ok(Some(Arc::new(whole))),
            [only] if !is_complex || whole.name.is_empty() => return Ok(Some(Arc::clone(only))),
            _ => {}
        }
        whole.kind = if is_complex { EntityKind::Complex } else { EntityKind::Set };
        if whole.id.is_empty() {
            let mut ids: Vec<&str> = parts.iter().map(|part| part.id.as_str()).collect();
            ids.sort_unstable();
            whole.id = content_id(if is_complex { "complex" } else { "set" }, ids);
        }
        if node.label.is_empty() {
            whole.name = group_name(&parts, if is_complex { "+" } else { "/" });
        }
        self.nesting.admit(Entity { parts, ..whole }).map(Some)
    }

    /// One entity for each box that no step has taken.
    pub fn in_no_step(&self) -> Vec<Arc<Entity>> {
        let is_loose = |&place: &usize| {
            let node = &self.nodes[place];
            node.shape == Shape::Box
                && node.parts.is_empty()
                && matches!(self.progress[place], Progress::Untouched)
        };
        (0..self.nodes.len()).filter(is_loose).filter_map(|place| self.single(place)).collect()
    }
}

/// The two boxes, if `line` only says which gene of a BioCyc database makes which protein.
pub fn gene_and_protein(line: &Line, nodes: &[Node]) -> Option<(usize, usize)> {
    let (End::Node(gene), End::Node(protein), Head::Transcription) =
        (line.from, line.to, line.head)
    else {
        return None;
    };
    let is = |place: usize, kind: &str| {
        nodes[place].kind == kind && nodes[place].notes.frame().is_some()
    };
    (is(gene, "geneproduct") && is(protein, "protein")).then_some((gene, protein))
}

/// `A+B+C`, or `A/B/C and 4 more`.
fn group_name(parts: &[Arc<Entity>], joint: &str) -> String {
    let shown = if parts.len() > 4 { 3 } else { parts.len() };
    let names: Vec<&str> = parts[..shown].iter().map(|part| label(&part.name)).collect();
    match parts.len() - shown {
        0 => names.join(joint),
        more => format!("{} and {more} more", names.join(joint)),
    }
}

/// The cross-reference, and the others that a BioCyc database gives as properties.
pub fn xrefs(notes: &Notes) -> impl Iterator<Item = Xref> {
    let others = notes
        .properties
        .iter()
        .filter_map(|(key, id)| Some((key.strip_prefix("AlternativeId_")?, id)));
    let own = notes.xref.iter().map(|(db, id)| (db.as_str(), id));
    let known = own.chain(others).filter_map(|(db, id)| Xref::known(db, id));
    // Authors pick the database from a list, and often the wrong one.
    let known = known.filter(|xref| xref.db != "uniprot" || Xref::is_uniprot_accession(&xref.id));
    notes.frame().and_then(|id| Xref::known("biocyc", id)).into_iter().chain(known)
}

/// The EC numbers of a line, or of an enzyme's box.
pub fn enzymes(notes: &Notes) -> impl Iterator<Item = EcNumber> {
    let is_ec = |db: &str| {
        ["Enzyme Nomenclature", "ec-code", "eccode", "BRENDA"]
            .iter()
            .any(|ec| ec.eq_ignore_ascii_case(db))
    };
    let own = notes.xref.iter().filter(move |(db, _)| is_ec(db)).map(|(_, id)| id.as_str());
    own.chain(notes.all("EC_Number")).flat_map(ec_numbers)
}

fn kind(node: &Node) -> EntityKind {
    let xref = node.notes.xref.as_ref().and_then(|(db, id)| Xref::known(db, id));
    match node.kind.as_str() {
        "pathway" => EntityKind::Other,
        _ if xref.as_ref().is_some_and(|xref| COMPOUND_DATABASES.contains(&&*xref.db)) => {
            EntityKind::Compound
        }
        "rna" | "dna" => EntityKind::NucleicAcid,
        _ if xref.is_some_and(|xref| xref.is_gene()) => EntityKind::Protein,
        "geneproduct" | "protein" => EntityKind::Protein,
        "metabolite" => EntityKind::Compound,
        "complex" => EntityKind::Complex,
        _ => EntityKind::Other,
    }
}

/// A node without its parts. Its id and name are empty if the file gives neither.
fn describe(node: &Node) -> Entity {
    let notes = &node.notes;
    let mut entity = Entity::new(kind(node), "", plain_text(&node.label));
    entity.xrefs = xrefs(notes).filter(Xref::fits_entity).collect();
    entity.id = match (entity.xrefs.first(), &notes.xref) {
        (Some(xref), _) if xref.db == "chebi" || xref.id.parse::<u64>().is_err() => {
            resource::typed_id(xref)
        }
        (Some(xref), _) => xref.to_string(),
        (None, Some((_, id))) if entity.name.is_empty() => id.clone(),
        (None, _) => entity.name.clone(),
    };
    entity.synonyms = notes.all("Synonym").map(plain_text).collect();
    entity.formula = formula_of_counts(notes.all("ChemicalFormula"));
    entity.smiles = notes.all("Smiles").next().map(str::to_owned);
    let own = notes.xref.iter().map(|(_, id)| id.as_str());
    for inchi in own.chain(notes.all("Inchi")).chain(notes.all("InchiKey")) {
        set_inchi(&mut entity, inchi);
    }
    entity.modifications = node.states.iter().filter_map(state).collect();
    tidy(&mut entity);
    entity
}

/// A state as a modification. WikiPathways gives the site in a comment: `position=ser15; ptm=p`.
fn state(state: &State) -> Option<String> {
    let field =
        |key: &str| state.comment.split(';').find_map(|field| field.trim().strip_prefix(key));
    let text = plain_text(label(&state.label));
    match field("ptm=") {
        Some(kind) => Some(modification(kind, field("position=").unwrap_or(""))),
        None => (!text.is_empty()).then(|| modification(&text, "")),
    }
}
