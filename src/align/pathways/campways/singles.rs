//! The homology of each reaction on the left with each on the right, which no round changes.

use rayon::prelude::*;

use super::Problem;
use super::homology::Profile;
use super::scan::{Scanner, Scratch};
use super::structures::Changes;
use crate::align::pathways::{LEFT, RIGHT};
use crate::error::Result;

/// A row for each left reaction, with 0 where the homology is too low for a mapping.
pub(super) struct Singles(Vec<Vec<u16>>);

impl Singles {
    pub fn new(problem: &Problem<'_>, changes: &Changes) -> Result<Self> {
        let [lefts, rights] = problem.graphs.each_ref().map(|graph| graph.vertices.len());
        let scanner = Scanner::new(problem, LEFT, &vec![true; lefts], (0..rights).collect());
        let no_floors = vec![0.0; rights];
        let row = |scratch: &mut Scratch, left: usize| {
            problem.options.monitor.check()?;
            let mut row = vec![0; rights];
            for (right, homology) in
                scanner.above(&[left], problem.least_homology(), &no_floors, scratch)
            {
                row[right] = homology as u16;
            }
            if !problem.options.as_published {
                raise_by_changes(problem, changes, left, &mut row);
            }
            Ok(row)
        };
        let rows = (0..lefts).into_par_iter().with_min_len(64).map_init(Scratch::default, row);
        rows.collect::<Result<_>>().map(Self)
    }

    /// Visits each pair of `free` reactions that could be a mapping, with its homology.
    pub fn for_each(&self, free: &[Vec<bool>; 2], mut visit: impl FnMut([usize; 2], u32)) {
        let rights: Vec<usize> =
            (0..free[RIGHT].len()).filter(|&right| free[RIGHT][right]).collect();
        for (left, row) in self.0.iter().enumerate().filter(|&(left, _)| free[LEFT][left]) {
            for &right in rights.iter().filter(|&&right| row[right] > 0) {
                visit([left, right], row[right].into());
            }
        }
    }
}

/// Where one of two reactions has no EC number, the likeness of their changes may stand in for it.
fn raise_by_changes(problem: &Problem<'_>, changes: &Changes, left: usize, row: &mut [u16]) {
    let (alike, tables) = (changes.alike(left), &problem.similarities);
    Profile::default().for_each(&problem.graphs[LEFT], &[left], true, |profile| {
        for (&right, &likeness) in &alike {
            let other = &problem.graphs[RIGHT].vertices[right];
            let lacks_enzyme = profile.enzymes.is_empty() || other.enzymes.is_empty();
            if lacks_enzyme && !tables.forbidden_reactions.contains(&[left, right]) {
                let homology = tables.homology_by_change(profile, other, likeness);
                if homology >= problem.least_homology() {
                    row[right] = row[right].max(homology as u16);
                }
            }
        }
    });
}
