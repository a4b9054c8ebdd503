//! The steps that a table's rows state, each built once.

use std::sync::Arc;

use foldhash::HashMap;

use super::cells::{self, clean};
use super::columns::Columns;
use super::equation::{self, Equation, Summand};
use crate::error::{Error, Result, Warning};
use crate::formats::assemble::{StepLimits, dedup, set_inchi};
use crate::formats::delimited::{Row, is_missing};
use crate::formats::{limits, plain_text};
use crate::model::{Direction, EcNumber, Entity, EntityKind, Participant, Step};

#[derive(Default)]
pub struct Steps {
    pub all: Vec<Arc<Step>>,
    pub warnings: Vec<Warning>,
    pub notes: Vec<Warning>,
    key: Vec<u8>,
    by_cells: HashMap<Box<[u8]>, usize>,
    /// By what the cells mean, so that `2.7.1.1` and `EC 2.7.1.1` give one step.
    by_meaning: HashMap<[String; 4], usize>,
    entities: HashMap<(EntityKind, String, bool), Arc<Entity>>,
}

impl Steps {
    /// The place in `all` of the step that `row` states. An empty `id` is made from its cells.
    pub fn place(&mut self, columns: &Columns, row: &Row, id: &str) -> Result<usize> {
        self.key.clear();
        for cell in columns.of_step().map(|column| row.get(column)).chain([id]) {
            if !cell.is_empty() {
                self.key.extend_from_slice(cell.as_bytes());
            }
            self.key.push(0xff);
        }
        if let Some(&place) = self.by_cells.get(&self.key[..]) {
            return Ok(place);
        }
        let place = self.build(columns, row, id)?;
        self.by_cells.insert(self.key[..].into(), place);
        Ok(place)
    }

    fn build(&mut self, columns: &Columns, row: &Row, id: &str) -> Result<usize> {
        let left = sum_of(&columns.substrates, row, columns.is_exported)?;
        let right = sum_of(&columns.products, row, columns.is_exported)?;
        let whole = sum_of(columns.equation.as_slice(), row, false)?;
        let Equation { texts: [substrate, product], sides, direction } = if whole.is_empty() {
            let split =
                if columns.is_exported { equation::exported_summands } else { equation::summands };
            let texts = [left.as_str(), &right];
            Equation { texts, sides: texts.map(split), direction: Direction::LeftToRight }
        } else {
            equation::parse(&whole)?
        };
        let (direction, reversible) = direction_of(columns, row, direction)?;
        let (ec, catalysts) = enzymes_of(columns, row)?;

        let enzyme: Vec<String> =
            ec.iter().map(ToString::to_string).chain(catalysts.clone()).collect();
        let enzyme = if enzyme.is_empty() { "-".to_owned() } else { enzyme.join(" ") };
        let derived = [substrate, &enzyme, product].join(match direction {
            Direction::LeftToRight => ">",
            Direction::RightToLeft => "<",
            Direction::Both => "<>",
        });
        let id = if id.is_empty() { derived.clone() } else { clean(id)?.into_owned() };
        let meaning = [id.clone(), derived, substrate.to_owned(), product.to_owned()];
        if let Some(&place) = self.by_meaning.get(&meaning) {
            return Ok(place);
        }

        if !columns.is_exported {
            self.check_names(&sides, row)?;
        }
        let [(left, left_primaries), (right, right_primaries)] = sides.map(|side| self.side(side));
        let catalyst =
            |name: &String| Participant::new(self.entity(EntityKind::Protein, name, false));
        let catalysts = catalysts.iter().map(catalyst).collect();
        self.all.push(StepLimits::admit_alone(Step {
            id,
            left,
            right,
            direction,
            reversible,
            left_primaries,
            right_primaries,
            ec,
            catalysts,
            ..Step::default()
        })?);
        self.by_meaning.insert(meaning, self.all.len() - 1);
        Ok(self.all.len() - 1)
    }

    fn check_names(&mut self, sides: &[Vec<Summand<'_>>; 2], row: &Row) -> Result<()> {
        for summand in sides.iter().flatten().filter(|summand| !summand.is_structure) {
            let name = summand.name;
            if let Some(count) = summand.doubtful_count() {
                let message = format!(
                    "\"{count} {name}\" is read as {count} molecules; if it is one, write {count}-{name}"
                );
                self.notes.push(Warning::new(message).at_line(row.line));
            }
            if name.matches('.').count() == 3 && EcNumber::parse(name).is_some() {
                return Err(Error::input(format!(
                    "the EC number {name} stands where a compound should"
                ))
                .with_hint(
                    "the cells may have shifted: put quotes around a name that has a comma",
                ));
            }
            let is_new =
                !self.entities.contains_key(&(EntityKind::Compound, name.to_owned(), false));
            if is_new && equation::may_be_list(name) {
                let message =
                    format!("\"{name}\" is read as one compound; write + between several");
                self.warnings.push(Warning::new(message).at_line(row.line));
            }
        }
        Ok(())
    }

    /// The participants of a side, and its primary compound if it has only one.
    fn side(&mut self, summands: Vec<Summand<'_>>) -> (Vec<Participant>, Vec<Arc<Entity>>) {
        let participant = |summand: Summand<'_>| Participant {
            entity: self.entity(EntityKind::Compound, summand.name, summand.is_structure),
            coefficient: summand.coefficient,
            compartment: summand.compartment.map(str::to_owned),
        };
        let side: Vec<Participant> = summands.into_iter().map(participant).collect();
        let primaries =
            if let [only] = &side[..] { vec![Arc::clone(&only.entity)] } else { Vec::new() };
        (side, primaries)
    }

    fn entity(&mut self, kind: EntityKind, text: &str, is_structure: bool) -> Arc<Entity> {
        let new = || {
            let mut entity = Entity { kind, ..Entity::compound(text) };
            set_inchi(&mut entity, text);
            if is_structure && entity.inchi.is_none() && entity.inchi_key.is_none() {
                entity.smiles = Some(text.to_owned());
            }
            Arc::new(entity)
        };
        Arc::clone(self.entities.entry((kind, text.to_owned(), is_structure)).or_insert_with(new))
    }
}

/// The cells of `columns` as one sum, in plain text.
fn sum_of(columns: &[usize], row: &Row, is_exported: bool) -> Result<String> {
    let mut texts = Vec::new();
    for cell in columns.iter().map(|&column| row.get(column)) {
        if cell.len() > limits::COMPOUND_CELL_BYTES {
            let limit = limits::COMPOUND_CELL_BYTES >> 10;
            return Err(limits::exceeded(format!(
                "a cell of compounds is over the limit of {limit} KiB"
            )));
        }
        if !is_missing(cell) || (is_exported && cell != "-") {
            texts.push(plain_text(&clean(cell)?));
        }
    }
    Ok(texts.join(" + "))
}

/// The way in which the pathway runs a step, and whether the step is reversible. The column
/// `direction` counts most, then `reversible`, and the equation's `arrow` least.
fn direction_of(columns: &Columns, row: &Row, arrow: Direction) -> Result<(Direction, bool)> {
    let cell = |column: Option<usize>| clean(column.map_or("", |column| row.get(column)));
    let stated = cells::direction(&cell(columns.direction)?)?;
    let allowed = cells::reversibility(&cell(columns.reversible)?, columns.is_negated)?;
    let direction = match (stated, allowed) {
        (Some(stated), _) => stated,
        (None, Some(Direction::LeftToRight)) if arrow == Direction::RightToLeft => arrow,
        (None, allowed) => allowed.unwrap_or(arrow),
    };
    Ok((direction, direction == Direction::Both || allowed.unwrap_or(arrow) == Direction::Both))
}

/// The EC numbers and the enzymes' names.
fn enzymes_of(columns: &Columns, row: &Row) -> Result<(Vec<EcNumber>, Vec<String>)> {
    let (mut numbers, mut names) = (Vec::new(), Vec::new());
    for column in columns.enzymes.iter().chain(&columns.numbers) {
        let (more, name) = cells::enzyme(row.get(*column))?;
        numbers.extend(more);
        // Beside a column of names, words among the numbers are remarks.
        if !name.is_empty() && (columns.enzymes.is_empty() || columns.enzymes.contains(column)) {
            names.push(name);
        }
    }
    dedup(&mut numbers);
    dedup(&mut names);
    Ok((numbers, names))
}
