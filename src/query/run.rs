//! What the routes of a search share while it is under way.

use std::time::Instant;

use super::hits::{Hit, Picker};
use super::measure::Measure;
use super::rank::Ranking;
use super::search::{Explanation, Route, Stage};
use super::subject::Subject;
use crate::canon::Graph;
use crate::error::Warning;
use crate::monitor::Monitor;

/// Takes notes for an [`Explanation`], if one was asked for.
pub(super) struct Notes(Option<(Explanation, Instant)>);

impl Notes {
    pub fn none() -> Self {
        Self(None)
    }

    /// Starts the clock, in a store of so many graphs.
    pub fn wanted(graphs: u64) -> Self {
        Self(Some((Explanation { graphs, ..Explanation::default() }, Instant::now())))
    }

    pub fn finish(self) -> Option<Explanation> {
        self.0.map(|(explanation, _)| explanation)
    }

    pub fn note(&mut self, change: impl FnOnce(&mut Explanation)) {
        if let Some((explanation, _)) = &mut self.0 {
            change(explanation);
        }
    }

    pub fn reason(&mut self, reason: &str) {
        self.note(|explanation| explanation.reasons.push(reason.to_owned()));
    }

    /// Counts what a ranking went through. The counting is left out of the next stage's time.
    pub fn work(&mut self, ranking: &Ranking) {
        let Some((notes, since)) = &mut self.0 else { return };
        let start = Instant::now();
        let postings = ranking.postings.iter().map(|posting| posting.len).sum();
        let mut holders = foldhash::HashMap::<u32, u64>::default();
        for posting in &ranking.postings {
            posting
                .bands
                .iter()
                .zip(&posting.masks)
                .for_each(|(&band, mask)| *holders.entry(band).or_default() |= mask);
        }
        (notes.features, notes.postings) = (ranking.postings.len(), postings);
        notes.estimated_candidates = notes.graphs.min(postings);
        notes.candidates = holders.values().map(|mask| mask.count_ones() as usize).sum();
        notes.scored = ranking.scored;
        *since += start.elapsed();
    }

    /// Ends a stage.
    pub fn stage(&mut self, name: &str) {
        if let Some((explanation, since)) = &mut self.0 {
            let seconds = std::mem::replace(since, Instant::now()).elapsed().as_secs_f64();
            explanation.stages.push(Stage { name: name.to_owned(), seconds });
        }
    }
}

/// A search under way.
pub(super) struct Run<'a> {
    pub picker: Picker<'a>,
    pub subject: &'a Subject,
    pub graph: &'a Graph,
    pub top: usize,
    pub shortlist: usize,
    pub matches: bool,
    pub monitor: &'a Monitor,
}

pub(super) struct Answer {
    pub route: Route,
    pub measure: Measure,
    pub exact: bool,
    pub hits: Vec<Hit>,
    pub warnings: Vec<Warning>,
}
