//! Says which steps of a hit match which of the query.

use std::ops::Range;
use std::sync::Arc;

use foldhash::{HashMap, HashMapExt};
use smallvec::SmallVec;

use super::hits::{Matched, Shared, StepMatch, share};
use super::measure::Measure;
use crate::canon::{Feature, FeatureKind, StepTerms};

/// Finds the query's steps in other pathways.
pub(super) struct Matcher<'a> {
    steps: &'a [Arc<StepTerms>],
    /// The query's steps that have each feature.
    holders: HashMap<Feature, SmallVec<[u32; 4]>>,
    /// The least telling kind among those features.
    weakest: FeatureKind,
    /// Hits share most of their steps, so each is matched once. Holding it keeps its address its own.
    known: HashMap<*const StepTerms, (Arc<StepTerms>, Range<usize>)>,
    /// For each of those, the query's steps that it matches, each with the most that they share.
    partners: Vec<(u32, FeatureKind)>,
}

impl<'a> Matcher<'a> {
    pub fn new(steps: &'a [Arc<StepTerms>], measure: Measure) -> Self {
        let mut holders: HashMap<Feature, SmallVec<_>> = HashMap::with_capacity(6 * steps.len());
        let is_list = steps.iter().all(|step| step.terms.is_empty());
        let mut weakest = FeatureKind::Term;
        for (place, step) in (0..).zip(steps) {
            // Sharing one compound does not make two reactions alike, unless the query lists it alone.
            let own = match (measure, step.features.first().map(|feature| feature.kind())) {
                (Measure::Cosine | Measure::Mcs, _) => FeatureKind::Term,
                (_, Some(FeatureKind::Compound)) if is_list => FeatureKind::Compound,
                _ => FeatureKind::Protein,
            };
            let telling = step.features.iter().take_while(|feature| feature.kind() <= own);
            telling.for_each(|&feature| holders.entry(feature).or_default().push(place));
            weakest = weakest.max(own);
        }
        Self {
            steps,
            holders,
            weakest,
            known: HashMap::with_capacity(2 * steps.len()),
            partners: Vec::new(),
        }
    }

    /// Shows `visit` each step of the query that shares a feature with `step`, and the kind of
    /// feature, the most telling kinds first.
    pub fn each_match(&self, step: &StepTerms, mut visit: impl FnMut(usize, FeatureKind)) {
        for feature in step.features.iter().take_while(|feature| feature.kind() <= self.weakest) {
            for &place in self.holders.get(feature).into_iter().flatten() {
                visit(place as usize, feature.kind());
            }
        }
    }

    /// Where in `partners` those of a step are. `marks` is scratch space, one for each of the query's steps.
    fn partners_of(
        &mut self,
        step: &Arc<StepTerms>,
        marks: &mut [*const StepTerms],
    ) -> Range<usize> {
        let address = Arc::as_ptr(step);
        if let Some((_, range)) = self.known.get(&address) {
            return range.clone();
        }
        let (start, mut partners) = (self.partners.len(), std::mem::take(&mut self.partners));
        self.each_match(step, |place, kind| {
            if std::mem::replace(&mut marks[place], address) != address {
                partners.push((place as u32, kind));
            }
        });
        self.partners = partners;
        self.known.insert(address, (Arc::clone(step), start..self.partners.len()));
        start..self.partners.len()
    }

    /// Pairs each of the query's steps with the step of `hit` that shares the most telling feature.
    pub fn matched(&mut self, hit: &[Arc<StepTerms>]) -> Matched {
        /// Two whole models would otherwise keep every pair of their steps.
        const MOST_KEPT: usize = 1 << 20;
        let mut best: Vec<Option<(FeatureKind, bool, usize)>> = vec![None; self.steps.len()];
        let (mut marks, mut covered) = (vec![std::ptr::null(); self.steps.len()], 0);
        for (there, step) in hit.iter().enumerate() {
            if self.partners.len() > MOST_KEPT {
                self.known.clear();
                self.partners.clear();
                marks.fill(std::ptr::null());
            }
            let partners = self.partners_of(step, &mut marks);
            covered += usize::from(!partners.is_empty());
            for &(here, kind) in &self.partners[partners] {
                let rival = (kind, self.steps[here as usize].reaction != step.reaction, there);
                let best = &mut best[here as usize];
                *best = Some(best.map_or(rival, |best| best.min(rival)));
            }
        }
        let mut matches = Vec::with_capacity(best.iter().flatten().count());
        for (step, best) in self.steps.iter().zip(best) {
            let Some((kind, _, there)) = best else { continue };
            let shared = match kind {
                FeatureKind::Term | FeatureKind::InnerTerm => Shared::Term,
                FeatureKind::Flow | FeatureKind::Conversion => Shared::Conversion,
                FeatureKind::Enzyme => Shared::Enzyme,
                FeatureKind::Protein => Shared::Protein,
                FeatureKind::Compound | FeatureKind::Chemistry => Shared::Compound,
            };
            matches.push(StepMatch::new(&step.id, &hit[there].id, shared));
        }
        let query_coverage = share(matches.len(), self.steps.len());
        Matched { matches, query_coverage, hit_coverage: share(covered, hit.len()) }
    }
}
