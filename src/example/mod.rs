//! The bundled example: a dozen pathways, model-written from textbook biochemistry.

use crate::formats::Input;

/// Two small files to try the engine on: a pathway table and an SBML model.
pub fn example() -> Vec<Input> {
    vec![
        Input::bytes("textbook.tsv", include_str!("textbook.tsv")),
        Input::bytes("textbook.sbml", include_str!("textbook.sbml")),
    ]
}
