//! GPML 2013a and 2021, the diagrams of PathVisio, WikiPathways and PlantCyc.
//!
//! A file is a drawing: boxes, groups of boxes, and lines that end on those or on the *anchors* of
//! other lines. It is read as drawn; then boxes become entities, and lines steps.

mod drawing;
mod entities;
mod steps;

use self::drawing::Drawing;
use self::entities::Entities;
use super::assemble::label;
use super::input::Text;
use super::{Document, plain_text};
use crate::error::{Result, Warning};
use crate::model::{Pathway, Xref};

pub(super) fn read(text: &mut Text<'_>) -> Result<Document> {
    let mut document = Document::default();
    let drawing = Drawing::read(text, &mut document.warnings)?;
    let mut pathway = describe(&drawing, text.origin.stem());
    let mut entities = Entities::new(&drawing);
    let unattached;
    (pathway.steps, unattached) = steps::build(&drawing, &mut entities, &pathway.id)?;
    pathway.members = entities.in_no_step();
    if unattached > 0 {
        let message =
            format!("arrows that lack a named box at one end give no step ({unattached})");
        document.notes.push(Warning::new(message));
    }
    document.warnings.append(&mut entities.warnings);
    document.pathways.push(pathway);
    Ok(document)
}

/// The pathway without its contents. GPML 2013a has no place for an id: WikiPathways puts it in the
/// version and in the name of the file.
fn describe(drawing: &Drawing, file: &str) -> Pathway {
    let Drawing { title, organism, source, version, notes, .. } = drawing;
    let linked = notes.xref.as_ref().and_then(|(db, id)| Xref::known(db, id));
    let stated =
        linked.iter().filter(|xref| xref.db == "wikipathways").map(|xref| xref.id.as_str());
    let wikipathways = stated.chain([version.as_str(), file]).find_map(wikipathways_id);
    let mut pathway = match (wikipathways, notes.frame()) {
        (Some(id), _) => Pathway {
            xrefs: vec![Xref::new("wikipathways", id)],
            ..Pathway::new("wikipathways", id)
        },
        (None, Some(id)) => Pathway {
            xrefs: vec![Xref::new("biocyc", id)],
            ..Pathway::new(label(source).to_lowercase(), id)
        },
        (None, None) => Pathway {
            xrefs: Vec::from_iter(linked.filter(Xref::fits_pathway)),
            ..Pathway::new("", file)
        },
    };
    if !title.is_empty() {
        pathway.name = plain_text(title);
    }
    pathway.organism = (!organism.is_empty()).then(|| plain_text(label(organism)));
    pathway.categories = drawing.categories.iter().map(|name| plain_text(label(name))).collect();
    pathway
}

/// `WP364` in `WP364_r142066` or `Hs_IL6_signaling_WP364_142066`.
fn wikipathways_id(text: &str) -> Option<&str> {
    let is_id = |word: &&str| word.strip_prefix("WP").is_some_and(|n| n.parse::<u32>().is_ok());
    text.rsplit(|c: char| !c.is_ascii_alphanumeric()).find(is_id)
}
