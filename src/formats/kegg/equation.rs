//! KEGG's equations, and the compounds and orthologues that the entries of one file share.

use std::sync::Arc;

use foldhash::HashMap;

use crate::error::{Error, Result};
use crate::formats::assemble::coefficient;
use crate::model::genome::Orthologue;
use crate::model::{Direction, Entity, Participant, Step, Xref};

#[derive(Default)]
pub(super) struct Entities {
    /// By id and name, so that an entry reads the same whatever stands before it.
    compounds: HashMap<(String, String), Arc<Entity>>,
    orthologues: HashMap<Orthologue, Arc<Entity>>,
}

impl Entities {
    pub fn orthologue(&mut self, id: Orthologue) -> Arc<Entity> {
        Arc::clone(self.orthologues.entry(id).or_insert_with(|| Arc::new(id.entity())))
    }

    /// The step `id` for an equation such as `2 C00022 + C00001 <=> C00404(n+1)`.
    pub fn step(&mut self, id: &str, equation: &str, names: &HashMap<&str, &str>) -> Result<Step> {
        let (sides, direction) = sides(equation)
            .ok_or_else(|| Error::input(format!("the equation \"{equation}\" has no arrow")))?;
        let [left, right] = sides.map(|side| {
            side.into_iter().map(|term| self.participant(term, names)).collect::<Result<Vec<_>>>()
        });
        Ok(Step {
            id: id.to_owned(),
            left: left?,
            right: right?,
            direction,
            reversible: direction == Direction::Both,
            xrefs: Xref::known("kegg", id).into_iter().filter(Xref::fits_reaction).collect(),
            ..Step::default()
        })
    }

    fn participant(&mut self, term: &str, names: &HashMap<&str, &str>) -> Result<Participant> {
        let (count, id) = split_term(term);
        if Xref::recognise(id).is_none() {
            return Err(Error::input(format!("\"{term}\" in its equation is not a KEGG compound")));
        }
        let name = names.get(id).copied().unwrap_or(id);
        let entity = self
            .compounds
            .entry((id.to_owned(), name.to_owned()))
            .or_insert_with(|| Arc::new(Entity { name: name.to_owned(), ..Entity::compound(id) }));
        Ok(Participant { coefficient: coefficient(count), ..Participant::new(Arc::clone(entity)) })
    }
}

/// The terms on each side of an equation, of ids or of names.
pub(super) fn sides(equation: &str) -> Option<([Vec<&str>; 2], Direction)> {
    let arrows = [
        ("<=>", Direction::Both),
        ("<->", Direction::Both),
        (" => ", Direction::LeftToRight),
        (" -> ", Direction::LeftToRight),
    ];
    arrows.into_iter().find_map(|(arrow, direction)| {
        let sides = <[&str; 2]>::from(equation.split_once(arrow)?);
        let terms = sides.map(|side| side.split(" + ").map(str::trim).filter(|t| !t.is_empty()));
        Some((terms.map(Vec::from_iter), direction))
    })
}

/// The coefficient and the id. What follows an id, as in `C00404(n+1)`, is a polymer's length.
pub(super) fn split_term(term: &str) -> (&str, &str) {
    let (count, rest) = term.split_at(term.find(['C', 'G', 'D']).unwrap_or(0));
    (count.trim(), rest.split(['(', ' ']).next().unwrap_or(rest))
}
