//! GMT gene sets: on each line a name, a description and the genes, separated by tabs.

use std::sync::Arc;

use foldhash::HashMap;

use super::assemble::{UniqueIds, dedup, label, some_of};
use super::input::Text;
use super::markup::single_spaced;
use super::{Document, limits};
use crate::error::{Error, Result, Warning};
use crate::model::{Entity, EntityKind, Pathway, Xref};

/// By its extension, or else by descriptions that no table has in its second column.
pub(super) fn detect(text: &Text<'_>) -> bool {
    if text.origin.file_name().to_ascii_lowercase().ends_with(".gmt") {
        return true;
    }
    let mut rows: Vec<Vec<&str>> = text.head().lines().filter_map(cells).collect();
    if !text.is_whole() && rows.len() > 1 {
        rows.pop();
    }
    let is_ragged = rows.iter().any(|row| row.len() != rows[0].len());
    let is_set = |row: &Vec<&str>| match row[..] {
        [_, description, _, ..] => {
            description.starts_with("http")
                || (is_ragged && (is_blank(description) || is_reactome_id(description)))
        }
        _ => false,
    };
    !rows.is_empty() && rows.iter().all(is_set)
}

pub(super) fn read(text: &mut Text<'_>) -> Result<Document> {
    let (mut document, mut ids) = (Document::default(), UniqueIds::default());
    // Each set lists its genes by their places in `genes`.
    let (mut sets, mut genes) = (Vec::new(), HashMap::<String, usize>::default());
    let mut empty = Vec::new();
    while let Some((line, row)) = text.next_line()? {
        if row.matches('\t').count() >= limits::FIELDS {
            let cause = format!("the row has over the limit of {} cells", limits::FIELDS);
            return Err(limits::exceeded(cause).at_line(line));
        }
        let Some(row) = cells(row) else { continue };
        let (mut pathway, listed) = match &row[..] {
            ["", ..] => return Err(Error::input("the gene set has no name").at_line(line)),
            [name, description, listed @ ..] => (describe(name, description), listed),
            _ => {
                return Err(Error::input("the line has no tabs").at_line(line).with_hint(
                    "a line of a GMT file is a name, a description and genes, separated by tabs",
                ));
            }
        };
        let mut set = Vec::new();
        for cell in listed.iter().filter(|cell| !cell.is_empty()) {
            let next = genes.len();
            set.push(*genes.entry(without_weight(cell).to_owned()).or_insert(next));
        }
        dedup(&mut set);
        if set.is_empty() {
            empty.push(pathway.id.clone());
        }
        let id = ids.claim(pathway.id.clone());
        if id != pathway.id {
            let message = format!("{} is listed again; this one is {id}", pathway.id);
            document.warnings.push(Warning::new(message).at_line(line));
            pathway.id = id;
        }
        document.pathways.push(pathway);
        sets.push(set);
    }
    if genes.is_empty() {
        return Err(Error::input("there are no genes in it"));
    }
    if !empty.is_empty() {
        document.notes.push(Warning::new(format!("sets with no genes: {}", some_of(&empty))));
    }
    let entities = entities(genes);
    for (pathway, set) in document.pathways.iter_mut().zip(sets) {
        pathway.members = set.into_iter().map(|gene| Arc::clone(&entities[gene])).collect();
    }
    Ok(document)
}

/// The cells of a line, unless it is blank or a remark. A spreadsheet adds quotes and empty cells.
fn cells(line: &str) -> Option<Vec<&str>> {
    let cells: Vec<&str> =
        line.split('\t').map(|cell| cell.trim().trim_matches('"').trim()).collect();
    (cells.iter().any(|cell| !cell.is_empty()) && !cells[0].starts_with('#')).then_some(cells)
}

fn is_blank(description: &str) -> bool {
    description.is_empty() || description.eq_ignore_ascii_case("na")
}

fn is_reactome_id(text: &str) -> bool {
    matches!(text.split('-').collect::<Vec<_>>()[..], ["R", _, number] if number.parse::<u64>().is_ok())
}

/// Enrichr's libraries write `TP53,1.0`.
fn without_weight(cell: &str) -> &str {
    match cell.rsplit_once(',') {
        Some((gene, weight)) if weight.parse::<f64>().is_ok() && !gene.is_empty() => gene,
        _ => cell,
    }
}

/// A set without its genes, from the two cells that each publisher fills in its own way.
fn describe(name: &str, description: &str) -> Pathway {
    let (name, description) = (single_spaced(name), single_spaced(description));
    let named = |source: &str, id: &str, name: &str| Pathway {
        name: name.to_owned(),
        ..Pathway::new(source, id)
    };
    match name.rsplitn(4, '%').collect::<Vec<_>>()[..] {
        [organism, id, release, name] if release.starts_with("WikiPathways") => Pathway {
            organism: Some(label(organism).to_owned()),
            xrefs: vec![Xref::new("wikipathways", id)],
            ..named("wikipathways", id, name)
        },
        _ if is_reactome_id(&description) => Pathway {
            xrefs: vec![Xref::new("reactome", &description)],
            ..named("", &description, &name)
        },
        _ if is_blank(&description) || description.starts_with("http") => named("", &name, &name),
        // An id such as GO:0006096, and then its name.
        _ if !name.contains(' ') && name.ends_with(|c: char| c.is_ascii_digit()) => {
            named("", &name, &description)
        }
        _ => Pathway { synonyms: vec![description.to_string()], ..named("", &name, &name) },
    }
}

/// An entity for each of `genes`, in the order of their places.
fn entities(genes: HashMap<String, usize>) -> Vec<Arc<Entity>> {
    // A few symbols have the form of an accession, so the whole file decides which it holds.
    let accessions = genes.keys().filter(|gene| Xref::is_uniprot_accession(gene)).count();
    let has_accessions = 2 * accessions > genes.len();
    let mut genes = Vec::from_iter(genes);
    genes.sort_unstable_by_key(|(_, place)| *place);
    let entity = |(gene, _): (String, usize)| {
        let xref = if has_accessions && Xref::is_uniprot_accession(&gene) {
            Xref::known("uniprot", &gene)
        } else {
            Xref::recognise(&gene).or_else(|| Xref::known("ncbigene", &gene))
        };
        let is_gene = xref.as_ref().is_none_or(Xref::is_gene);
        let kind = if is_gene { EntityKind::Protein } else { EntityKind::Compound };
        Arc::new(Entity { xrefs: Vec::from_iter(xref), ..Entity::new(kind, &gene, &gene) })
    };
    genes.into_iter().map(entity).collect()
}
