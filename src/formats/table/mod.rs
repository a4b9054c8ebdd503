//! The pathway table: one row for each substrate, enzyme and product, as a person would type it.

mod cells;
mod write;

use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use self::cells::clean;
use super::Document;
use super::assemble::{StepLimits, dedup, dedup_by};
use super::delimited::{Header, Row, keyword};
use super::input::Text;
use crate::error::{Error, Result, Warning};
use crate::model::{Direction, Entity, EntityKind, Participant, Pathway, Step};

pub(super) use self::write::write;

/// The spellings of each column. The first [`REQUIRED`] must be there.
const COLUMNS: [&[&str]; 11] = [
    &["pathway", "pathwayid", "pathways", "pathwayname"],
    &["substrate", "substrates", "reactant", "reactants", "substratename"],
    &["enzyme", "ec", "ecnumber", "ecno", "eccode", "enzymes"],
    &["product", "products", "productname"],
    &["step", "stepid", "reactionid"],
    &["reversible"],
    &["organism", "species"],
    &["source"],
    &["name", "pathwayname"],
    &["category", "categories"],
    &["ec", "ecnumber", "ecno", "eccode"],
];
const REQUIRED: usize = 4;
const ESSENTIAL: [&[&str]; REQUIRED] = [COLUMNS[0], COLUMNS[1], COLUMNS[2], COLUMNS[3]];

fn required(header: &Header<11>) -> usize {
    header.columns[..REQUIRED].iter().flatten().count()
}

/// Whether `text` is a pathway table, or has so many of its columns that it was meant as one.
pub(super) fn detect(text: &Text<'_>) -> bool {
    let least = if text.origin.named { REQUIRED - 2 } else { REQUIRED - 1 };
    Header::find(text.head(), &ESSENTIAL, least)
        .is_some_and(|header| header.columns[1].or(header.columns[3]).is_some())
}

/// Whether `head` has the header of a pathway table, beyond doubt.
pub(super) fn has_header(head: &str) -> bool {
    Header::find(head, &ESSENTIAL, REQUIRED).is_some()
}

fn find_header(head: &str) -> Result<Header<11>> {
    let best = (1..=REQUIRED).rev().find_map(|least| Header::find(head, &ESSENTIAL, least));
    let header = best.as_ref().and_then(|best| best.with_columns(head, &COLUMNS));
    match header {
        Some(mut header) if required(&header) == REQUIRED => {
            // Beside a person's own rows, "source" is more likely to cite a paper than to name ours.
            header.columns[7] = header.columns[7].filter(|_| header.columns[4].is_some());
            // EC numbers may have a column of their own, beside the enzymes' names.
            header.columns[10] = header.columns[10].filter(|&ec| Some(ec) != header.columns[2]);
            Ok(header)
        }
        _ => {
            let has =
                |column: usize| best.as_ref().is_some_and(|best| best.columns[column].is_some());
            let missing: Vec<&str> =
                (0..REQUIRED).filter(|&c| !has(c)).map(|c| COLUMNS[c][0]).collect();
            Err(Error::input(format!("the header row has no column for: {}", missing.join(", ")))
                .at_line(best.map_or(1, |best| best.line))
                .with_hint(
                    "a pathway table needs the columns pathway, substrate, enzyme and product",
                ))
        }
    }
}

pub(super) fn read(text: &mut Text<'_>) -> Result<Document> {
    let header = find_header(text.head())?;
    let mut rows = header.rows(text)?;
    let (mut pathways, mut steps, mut warnings) =
        (Pathways::default(), Steps::default(), Vec::new());
    while let Some(row) = rows.next_row()? {
        let [
            id,
            substrate,
            enzyme,
            product,
            step,
            reversible,
            organism,
            source,
            name,
            category,
            ec,
        ] = header.cells(row);
        let skipped = match (id, substrate, product) {
            ("", ..) => Some("the row names no pathway; skipped"),
            (_, "", "") if enzyme.is_empty() && ec.is_empty() => {
                Some("the row has no substrate, enzyme or product; skipped")
            }
            _ => None,
        };
        check_width(&header, row, skipped.is_some())?;
        if let Some(message) = skipped {
            warnings.push(Warning::new(message).at_line(row.line));
        } else if !(substrate.eq_ignore_ascii_case("substrate")
            && product.eq_ignore_ascii_case("product"))
        {
            // People number each pathway's steps from 1. An exported table, which has sources, gives ids.
            let is_position = source.is_empty() && step.parse::<u16>().is_ok();
            let step = if is_position { &format!("{id}.{step}") } else { step };
            let step = steps
                .place([substrate, enzyme, ec, product, step, reversible])
                .map_err(|e| e.at_line(row.line))?;
            pathways
                .enter([source, id, organism], name, category)
                .map_err(|e| e.at_line(row.line))?;
            pathways.add_step(step, &steps.all);
        }
    }
    let pathways = pathways.finish();
    if pathways.is_empty() {
        let cause = warnings.first().map_or("the table has a header and no rows".into(), |first| {
            format!("no row of the table can be used ({first})")
        });
        return Err(Error::input(cause));
    }
    let notes = near_duplicates(&pathways).into_iter().collect();
    Ok(Document { pathways, warnings, notes, ..Document::default() })
}

/// A name with an unquoted comma shifts the cells after it, and must not be read as if it did not.
fn check_width(header: &Header<11>, row: &Row, is_skipped: bool) -> Result<()> {
    let (found, expected) = (row.width(), header.width);
    let hint = if row.len() > expected && header.separator != b'\t' {
        format!("put quotes around a name that has a \"{}\" in it", char::from(header.separator))
    } else if !is_skipped
        && found < expected
        && header.columns[..REQUIRED].iter().any(|&c| c >= Some(found))
    {
        "if the file was cut short, save it again; leave a cell empty rather than out".to_owned()
    } else {
        return Ok(());
    };
    Err(Error::input(format!("the row has {found} cells, but the header has {expected}"))
        .at_line(row.line)
        .with_hint(hint))
}

/// The distinct steps, by the cells that state them.
#[derive(Default)]
struct Steps {
    key: Vec<u8>,
    all: Vec<Arc<Step>>,
    by_cells: HashMap<Box<[u8]>, usize>,
    /// By what the cells mean, so that `2.7.1.1` and `EC 2.7.1.1` give one step.
    by_meaning: HashMap<[String; 4], usize>,
    entities: HashMap<(EntityKind, String), Arc<Entity>>,
}

impl Steps {
    /// The place in `all` of the step that `cells` state.
    fn place(&mut self, cells: [&str; 6]) -> Result<usize> {
        self.key.clear();
        for cell in cells {
            if !cell.is_empty() {
                self.key.extend_from_slice(cell.as_bytes());
            }
            self.key.push(0xff);
        }
        if let Some(&place) = self.by_cells.get(&self.key[..]) {
            return Ok(place);
        }
        let place = self.build(cells)?;
        self.by_cells.insert(self.key[..].into(), place);
        Ok(place)
    }

    fn build(
        &mut self,
        [substrate, enzyme, ec, product, id, reversible]: [&str; 6],
    ) -> Result<usize> {
        let (substrate, product) = (cells::compound(substrate)?, cells::compound(product)?);
        let ((mut numbers, catalyst), (more, _)) = (cells::enzyme(enzyme)?, cells::enzyme(ec)?);
        numbers.extend(more);
        dedup(&mut numbers);
        let reversible = cells::flag(reversible)?;
        let enzyme = numbers.iter().map(ToString::to_string);
        let enzyme: Vec<String> =
            enzyme.chain([catalyst.clone()]).filter(|e| !e.is_empty()).collect();
        let enzyme = if enzyme.is_empty() { "-".to_owned() } else { enzyme.join(" ") };
        let derived = [&*substrate, &enzyme, &product].join(if reversible { "<>" } else { ">" });
        let stated = clean(id)?.into_owned();
        let id = if stated.is_empty() { derived.clone() } else { stated };
        let meaning = [id.clone(), derived, substrate.clone(), product.clone()];
        if let Some(&place) = self.by_meaning.get(&meaning) {
            return Ok(place);
        }
        let [(left, left_primaries), (right, right_primaries)] =
            [substrate, product].map(|cell| self.side(&cell));
        let catalyst = (!catalyst.is_empty()).then(|| self.entity(EntityKind::Protein, &catalyst));
        self.all.push(StepLimits::admit_alone(Step {
            id,
            left,
            right,
            direction: if reversible { Direction::Both } else { Direction::LeftToRight },
            reversible,
            left_primaries,
            right_primaries,
            ec: numbers,
            catalysts: catalyst.into_iter().map(Participant::new).collect(),
            ..Step::default()
        })?);
        self.by_meaning.insert(meaning, self.all.len() - 1);
        Ok(self.all.len() - 1)
    }

    /// The participants in a cell, and its primary compound if it names only one.
    fn side(&mut self, cell: &str) -> (Vec<Participant>, Vec<Arc<Entity>>) {
        let side = cells::summands(cell).map(|(coefficient, name)| Participant {
            coefficient,
            ..Participant::new(self.entity(EntityKind::Compound, name))
        });
        let side: Vec<Participant> = side.collect();
        let primaries =
            if let [only] = &side[..] { vec![Arc::clone(&only.entity)] } else { Vec::new() };
        (side, primaries)
    }

    fn entity(&mut self, kind: EntityKind, text: &str) -> Arc<Entity> {
        let entity = self.entities.entry((kind, text.to_owned()));
        Arc::clone(entity.or_insert_with(|| Arc::new(Entity { kind, ..Entity::compound(text) })))
    }
}

/// Finds pathways by a key that they hold themselves, so that millions cost no copies of it.
#[derive(Default)]
struct Index {
    places: HashMap<u64, usize>,
}

impl Index {
    /// The place of the first pathway added with `key`, which is `next` if there is none yet.
    fn place(&mut self, key: &[&str], next: usize, has_key: impl Fn(usize) -> bool) -> usize {
        let mut hash = self.places.hasher().hash_one(key);
        loop {
            let place = *self.places.entry(hash).or_insert(next);
            if place == next || has_key(place) {
                return place;
            }
            hash = hash.wrapping_add(1);
        }
    }
}

#[derive(Default)]
struct Pathways {
    all: Vec<Pathway>,
    index: Index,
    /// The source, pathway and organism cells of the rows being gathered, and their pathway.
    run_cells: [String; 3],
    run_place: Option<usize>,
    run: Vec<Arc<Step>>,
    /// For each step, the pathway that it was last added to.
    last_added_to: Vec<Option<usize>>,
    /// Pathways whose rows are not all together, so that a step may have been added twice.
    scattered: HashSet<usize>,
}

impl Pathways {
    /// Moves to the pathway that `cells` name.
    fn enter(&mut self, cells: [&str; 3], name: &str, category: &str) -> Result<()> {
        let place = match self.run_place {
            Some(place)
                if self.run_cells.iter().zip(cells).all(|(kept, cell)| {
                    kept.len() == cell.len() && (cell.is_empty() || kept == cell)
                }) =>
            {
                place
            }
            _ => self.start_run(cells)?,
        };
        let pathway = &mut self.all[place];
        if pathway.name.is_empty() && !name.is_empty() {
            pathway.name = clean(name)?.into_owned();
        }
        if pathway.categories.is_empty() && !category.is_empty() {
            pathway.categories = clean(category)?.split("; ").map(str::to_owned).collect();
        }
        Ok(())
    }

    fn add_step(&mut self, step: usize, steps: &[Arc<Step>]) {
        self.last_added_to.resize(steps.len(), None);
        if std::mem::replace(&mut self.last_added_to[step], self.run_place) != self.run_place {
            self.run.push(Arc::clone(&steps[step]));
        }
    }

    fn start_run(&mut self, cells: [&str; 3]) -> Result<usize> {
        self.end_run();
        for (kept, cell) in self.run_cells.iter_mut().zip(cells) {
            cell.clone_into(kept);
        }
        let [source, id, organism] = [clean(cells[0])?, clean(cells[1])?, clean(cells[2])?];
        let place = self.index.place(&[&source, &id, &organism], self.all.len(), |place| {
            let other = &self.all[place];
            other.source == source
                && other.id == id
                && other.organism.as_deref().unwrap_or("") == organism
        });
        if place == self.all.len() {
            let organism = (!organism.is_empty()).then(|| organism.into_owned());
            self.all.push(Pathway {
                source: source.into(),
                id: id.into(),
                organism,
                ..Pathway::default()
            });
        }
        Ok(*self.run_place.insert(place))
    }

    fn end_run(&mut self) {
        if let Some(place) = self.run_place.take() {
            let steps = &mut self.all[place].steps;
            if steps.is_empty() {
                steps.reserve_exact(self.run.len());
            } else {
                self.scattered.insert(place);
            }
            steps.append(&mut self.run);
        }
    }

    /// Where one pathway is listed under several organisms, each gets the id `pathway@organism`.
    fn finish(mut self) -> Vec<Pathway> {
        self.end_run();
        let mut all = self.all;
        let mut shares_id = vec![false; all.len()];
        self.index = Index::default();
        for (place, pathway) in all.iter().enumerate() {
            let same =
                |other: usize| all[other].source == pathway.source && all[other].id == pathway.id;
            let first = self.index.place(&[&pathway.source, &pathway.id], place, same);
            if first != place {
                (shares_id[first], shares_id[place]) = (true, true);
            }
        }
        for place in self.scattered {
            dedup_by(&mut all[place].steps, Arc::as_ptr);
        }
        for (pathway, shares_id) in all.iter_mut().zip(shares_id) {
            if pathway.name.is_empty() {
                pathway.name.clone_from(&pathway.id);
            }
            if let Some(organism) = pathway.organism.as_ref().filter(|_| shares_id) {
                pathway.id = [&pathway.id, "@", organism].concat();
            }
        }
        all
    }
}

/// Points out ids that differ only in letter case or punctuation, in a table small enough to be typed.
fn near_duplicates(pathways: &[Pathway]) -> Option<Warning> {
    let mut seen = HashMap::default();
    pathways.iter().take(1000).find_map(|pathway| {
        let other = seen.insert((&pathway.source, keyword(&pathway.id)), &pathway.id)?;
        Some(Warning::new(format!(
            "\"{other}\" and \"{}\" are spelt differently, so they are two pathways",
            pathway.id
        )))
    })
}
