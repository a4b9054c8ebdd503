//! SBML levels 1 to 3, with the groups, fbc and qual packages, and the habits of the tools that write it.
//!
//! [`parse`] reads the XML into a [`Model`], as written; the cobra formats fill one too. [`assemble`]
//! then makes it a pathway, and each of its groups or subsystems a sub-pathway.

mod annotation;
mod celldesigner;
mod dialect;
mod hierarchy;
pub(super) mod model;
mod names;
mod parse;
mod qual;
mod species;
mod steps;
mod write;

use self::dialect::Dialect;
use self::hierarchy::Hierarchy;
use self::model::Model;
use self::steps::Builder;
use super::Document;
use super::assemble::StepLimits;
use super::input::Text;
use super::xml::Xml;
use crate::error::{Result, Warning};

pub(super) use self::hierarchy::keep_models_apart;
pub(super) use self::write::write;

pub(super) fn read(text: &mut Text<'_>) -> Result<Document> {
    let stem = text.origin.stem().to_owned();
    let mut xml = Xml::new(text);
    let model = parse::read(&mut xml)?;
    xml.finish()?;
    assemble(model, &stem)
}

/// The pathways of a model that was read from the file called `stem`.
pub(super) fn assemble(mut model: Model, stem: &str) -> Result<Document> {
    celldesigner::apply(&mut model);
    let dialect = Dialect::of(&model);
    let mut hierarchy = Hierarchy::new(&model, dialect, stem);
    let mut builder = Builder::new(&mut model, dialect);
    let mut steps = Vec::with_capacity(model.reactions.len());
    for reaction in model.reactions {
        let line = reaction.element.line;
        steps.push(StepLimits::admit_alone(builder.step(reaction)).map_err(|e| e.at_line(line))?);
    }
    hierarchy.set_members(builder.entities(&model.unconnected));
    let mut document = hierarchy.into_document(&steps)?;
    document.warnings.extend(builder.undefined_species());
    if model.submodels > 0 {
        let message = "the reactions of its submodels (comp package) are skipped; flatten the model to load them";
        document.warnings.push(Warning::new(message));
    }
    Ok(document)
}
