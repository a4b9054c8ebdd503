//! What a profile says. Completeness is computed at once; genes and missing steps when asked for.

use std::fmt;
use std::sync::Arc;

use foldhash::HashMap;
use serde::Serialize;

use super::catalogue::{Catalogue, MissingStep, ProfilePathway};
use super::need::{Holdings, SignId, mean};
use crate::error::Warning;
use crate::model::Genome;
use crate::model::genome::Function;

/// Some genomes, each judged against the same pathways.
#[derive(Clone)]
#[non_exhaustive]
pub struct Profile {
    /// In the order of their files, and of their rows or columns.
    pub genomes: Vec<GenomeProfile>,
    /// What could not be read or judged.
    pub warnings: Vec<Warning>,
    catalogue: Arc<Catalogue>,
}

impl Profile {
    pub(super) fn new(catalogue: &Arc<Catalogue>, genomes: Vec<GenomeProfile>) -> Self {
        Self { genomes, warnings: Vec::new(), catalogue: Arc::clone(catalogue) }
    }

    /// The pathways that were judged, by source and id.
    pub fn pathways(&self) -> &[ProfilePathway] {
        &self.catalogue.pathways
    }

    /// How many pathways were not judged, since no annotation could show any of their steps.
    pub fn left_out(&self) -> usize {
        self.catalogue.left_out
    }

    /// The hits of each genome in turn.
    pub fn hits(&self) -> impl Iterator<Item = ProfileHit<'_>> {
        self.genomes.iter().flat_map(GenomeProfile::hits)
    }
}

impl fmt::Debug for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Profile").field("genomes", &self.genomes).finish_non_exhaustive()
    }
}

/// One genome of a [`Profile`].
#[derive(Clone)]
pub struct GenomeProfile {
    catalogue: Arc<Catalogue>,
    genome: Genome,
    /// Each sign that it has, with the place of an annotation that gives it. Sorted.
    evidence: Vec<(SignId, u32)>,
    completeness: Vec<f64>,
    min_completeness: f64,
}

/// A pathway of which a genome has a part.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ProfileHit<'a> {
    /// The genome's name.
    pub genome: &'a str,
    /// The pathway's source.
    pub source: &'a str,
    /// Its id in the source.
    pub id: &'a str,
    /// Its name.
    pub name: &'a str,
    /// The share of its steps that the genome has. Spontaneous, optional and unknown steps count
    /// neither way, so it is 1 exactly when nothing is missing.
    pub completeness: f64,
    /// The genes behind any of its steps, sorted. A table of abundances names none.
    pub genes: Vec<&'a str>,
    /// The steps for which the genome has something.
    pub found: Vec<StepGenes<'a>>,
    /// The steps that it lacks, wholly or in part.
    pub missing: Vec<&'a MissingStep>,
    /// The ids of the steps that no annotation could show.
    pub unknown: Vec<&'a str>,
}

/// A step of a [`ProfileHit`], and the genes behind it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StepGenes<'a> {
    /// The step's id, or a block of a module's definition.
    pub id: &'a str,
    /// Sorted.
    pub genes: Vec<&'a str>,
}

impl GenomeProfile {
    /// `signs` must have each of the genome's functions.
    pub(super) fn new(
        catalogue: &Arc<Catalogue>,
        genome: Genome,
        signs: &HashMap<Function, Vec<SignId>>,
        min_completeness: f64,
    ) -> Self {
        let mut evidence = Vec::new();
        for (place, (function, _)) in (0..).zip(genome.annotations()) {
            evidence.extend(signs[function].iter().map(|&sign| (sign, place)));
        }
        evidence.sort_unstable();
        let mut completeness = vec![0.0; catalogue.pathways.len()];
        let signs = sign_table(catalogue, &evidence);
        for &place in &catalogue.order {
            let holdings = Holdings { signs: &signs, completeness: &completeness };
            let steps = catalogue.requirements[place].iter();
            completeness[place] =
                mean(steps.filter_map(|step| step.need.share(&holdings))).unwrap_or(0.0);
        }
        Self { catalogue: Arc::clone(catalogue), genome, evidence, completeness, min_completeness }
    }

    /// The genome's name.
    pub fn name(&self) -> &str {
        &self.genome.name
    }

    /// One share from 0 to 1 for each of [`Profile::pathways`].
    pub fn completeness(&self) -> &[f64] {
        &self.completeness
    }

    /// The pathways above 0 that reach the least completeness of the options, by source and id.
    pub fn hits(&self) -> impl Iterator<Item = ProfileHit<'_>> {
        self.placed_hits().map(|(_, hit)| hit)
    }

    /// The hits, each with the place of its pathway.
    pub(crate) fn placed_hits(&self) -> impl Iterator<Item = (usize, ProfileHit<'_>)> {
        let signs = sign_table(&self.catalogue, &self.evidence);
        // A gene is in many hits, so its name is found once, and then sorted by its rank.
        let annotations = self.genome.annotations();
        let name = |&(_, place): &(SignId, u32)| self.genome.gene(annotations[place as usize].1);
        let mut names: Vec<&str> = self.evidence.iter().filter_map(name).collect();
        names.sort_unstable();
        names.dedup();
        let ranked = |item: &(SignId, u32)| Some((item.0, names.binary_search(&name(item)?).ok()?));
        let ranks = self.evidence.iter().filter_map(ranked).collect();
        let genes = Genes::new(ranks, signs.len(), names);
        let places = (0..self.completeness.len()).filter(|&place| self.is_hit(place));
        places.map(move |place| (place, self.hit(place, &signs, &genes)))
    }

    pub(crate) fn is_hit(&self, place: usize) -> bool {
        self.completeness[place] > 0.0 && self.completeness[place] >= self.min_completeness
    }

    fn hit<'a>(&'a self, place: usize, signs: &[bool], genes: &Genes<'a>) -> ProfileHit<'a> {
        let ProfilePathway { source, id, name, .. } = &self.catalogue.pathways[place];
        let holdings = Holdings { signs, completeness: &self.completeness };
        let (mut found, mut missing, mut unknown) = (Vec::new(), Vec::new(), Vec::new());
        let (mut of_pathway, mut of_step) = (Vec::new(), Vec::new());
        for requirement in &self.catalogue.requirements[place] {
            let id = requirement.step.id.as_str();
            match requirement.need.share(&holdings) {
                Some(share) if share < 1.0 => missing.push(&requirement.step),
                None if !requirement.need.is_free() => unknown.push(id),
                _ => {}
            }
            if requirement.signs.iter().any(|&sign| signs[sign as usize]) {
                of_step.clear();
                of_step.extend(requirement.signs.iter().flat_map(|&sign| genes.ranks(sign)));
                found.push(StepGenes { id, genes: genes.named(&mut of_step) });
                of_pathway.extend_from_slice(&of_step);
            }
        }
        let (genome, completeness, genes) =
            (self.name(), self.completeness[place], genes.named(&mut of_pathway));
        ProfileHit { genome, source, id, name, completeness, genes, found, missing, unknown }
    }

    /// The places of the annotations behind the steps of a pathway, with repeats.
    pub(crate) fn annotations_behind(&self, place: usize) -> impl Iterator<Item = u32> {
        let signs = self.catalogue.requirements[place].iter().flat_map(|step| &step.signs);
        signs.flat_map(|&sign| {
            let first = self.evidence.partition_point(|item| item.0 < sign);
            self.evidence[first..].iter().take_while(move |item| item.0 == sign).map(|item| item.1)
        })
    }
}

impl fmt::Debug for GenomeProfile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GenomeProfile").field("name", &self.name()).finish_non_exhaustive()
    }
}

/// Whether each sign of the catalogue is in `evidence`.
fn sign_table(catalogue: &Catalogue, evidence: &[(SignId, u32)]) -> Vec<bool> {
    let mut signs = vec![false; catalogue.signs.len()];
    for &(sign, _) in evidence {
        signs[sign as usize] = true;
    }
    signs
}

/// The named genes of one genome, by the signs that they give.
struct Genes<'a> {
    /// Sorted. A gene's rank is its place here.
    names: Vec<&'a str>,
    /// Signs with the ranks of their genes, sorted by sign.
    ranks: Vec<(SignId, usize)>,
    /// Where each sign starts in `ranks`, and where the last one ends.
    starts: Vec<usize>,
}

impl<'a> Genes<'a> {
    fn new(ranks: Vec<(SignId, usize)>, signs: usize, names: Vec<&'a str>) -> Self {
        let mut starts = Vec::with_capacity(signs + 1);
        for (place, &(sign, _)) in ranks.iter().enumerate() {
            starts.resize(sign as usize + 1, place);
        }
        starts.resize(signs + 1, ranks.len());
        Self { names, ranks, starts }
    }

    fn ranks(&self, sign: SignId) -> impl Iterator<Item = usize> {
        let (start, end) = (self.starts[sign as usize], self.starts[sign as usize + 1]);
        self.ranks[start..end].iter().map(|&(_, rank)| rank)
    }

    /// The names of `ranks`, which it leaves sorted and without repeats.
    fn named(&self, ranks: &mut Vec<usize>) -> Vec<&'a str> {
        ranks.sort_unstable();
        ranks.dedup();
        ranks.iter().map(|&rank| self.names[rank]).collect()
    }
}
