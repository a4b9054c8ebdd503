//! Gathers a table's rows into pathways.

use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::cells::clean;
use crate::error::{Result, Warning};
use crate::formats::assemble::dedup_by;
use crate::formats::delimited::keyword;
use crate::model::{Pathway, Step};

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
pub struct Pathways {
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
    pub fn enter(&mut self, cells: [&str; 3], name: &str, category: &str) -> Result<()> {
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

    pub fn add_step(&mut self, step: usize, steps: &[Arc<Step>]) {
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
    pub fn finish(mut self) -> Vec<Pathway> {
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
pub fn near_duplicates(pathways: &[Pathway]) -> Option<Warning> {
    let mut seen = HashMap::default();
    pathways.iter().take(1000).find_map(|pathway| {
        let other = seen.insert((&pathway.source, keyword(&pathway.id)), &pathway.id)?;
        Some(Warning::new(format!(
            "\"{other}\" and \"{}\" are spelt differently, so they are two pathways",
            pathway.id
        )))
    })
}
