//! Networks with everything known about them, ready to be aligned and measured.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, PoisonError};

use super::labels::{Labels, across_species};
use super::matching::Matching;
use super::options::{AlignOptions, Method};
use super::proteome::{Protein, Proteome};
use super::random::Lots;
use super::refine::Annealing;
use super::results::Alignment;
use super::similarity::{Homology, Similarity, fits_at_all};
use super::{function, multiple, proper, refine, topology};
use crate::error::{Error, Result, Warning};
use crate::model::network::{Annotations, Clustering, Fingerprint, MatchSets, Network, Scores};

/// Two or more networks with their scores, and optionally what to judge an alignment by.
///
/// It keeps the multiple aligner's last clustering, so aligning again with another
/// [`min_score`](AlignOptions::min_score) does not cluster again.
#[derive(Debug)]
pub struct Comparison {
    proteome: Proteome,
    homology: Option<Homology>,
    annotations: Option<Labels>,
    pathways: Option<(Labels, usize)>,
    truth: Option<Matching>,
    warnings: Vec<Warning>,
    clustering: Mutex<Option<(Fingerprint, Arc<Clustering>)>>,
}

/// The sets that an aligner found, and how many seeds it began with.
type Found = (Vec<Vec<Protein>>, usize);

impl Comparison {
    /// Ties each table of scores to the networks whose names it uses. Evaluating needs no scores.
    ///
    /// Fails if a table names no two proteins of the networks.
    pub fn new(networks: Vec<Network>, scores: &[Scores]) -> Result<Self> {
        Self::of(Proteome::new(networks)?, scores)
    }

    /// As [`new`](Self::new), passing over the tables that are about other proteins.
    pub(crate) fn with_those_that_fit(
        networks: Vec<Network>,
        mut scores: Vec<Scores>,
    ) -> Result<Self> {
        let proteome = Proteome::new(networks)?;
        scores.retain(|scores| fits_at_all(&proteome, scores));
        Self::of(proteome, &scores)
    }

    fn of(proteome: Proteome, scores: &[Scores]) -> Result<Self> {
        let read = proteome.networks.iter().flat_map(Network::warnings);
        let mut warnings = read.chain(scores.iter().flat_map(Scores::warnings)).cloned().collect();
        let homology = match scores {
            [] => None,
            _ => Some(Homology::new(&proteome, scores, &mut warnings)?),
        };
        Ok(Self {
            proteome,
            homology,
            annotations: None,
            pathways: None,
            truth: None,
            warnings,
            clustering: Mutex::default(),
        })
    }

    /// Also measures shared terms, such as GO terms or families. They never steer an alignment.
    pub fn with_annotations(mut self, annotations: &[Annotations]) -> Result<Self> {
        self.annotations = self.label(annotations, |term| term)?;
        Ok(self)
    }

    /// Also measures how well pathways map onto their namesakes. A pathway counts as found when
    /// `min_edges` of its edges are conserved.
    ///
    /// KEGG's and Reactome's ids match across species: `hsa00010` is the namesake of `sce00010`.
    pub fn with_pathways(mut self, membership: &[Annotations], min_edges: usize) -> Result<Self> {
        self.pathways = self.label(membership, across_species)?.map(|labels| (labels, min_edges));
        Ok(self)
    }

    /// Also measures node correctness and precision against the true alignment.
    pub fn with_truth(mut self, truth: &MatchSets) -> Result<Self> {
        self.truth = Some(Matching::resolve(&self.proteome, truth, &mut self.warnings)?);
        Ok(self)
    }

    /// As [`with_truth`](Self::with_truth), where true partners have the same name.
    pub fn with_names_as_truth(mut self) -> Result<Self> {
        let truth = Matching::of_namesakes(&self.proteome);
        if truth.sets.is_empty() {
            let error = Error::input("the networks share no name, so names cannot be the truth");
            return Err(error.with_hint(self.proteome.sample_names()));
        }
        self.truth = Some(truth);
        Ok(self)
    }

    /// Aligns the networks and measures the result. Fails if no pair scores enough to be a seed.
    pub fn align(&self, options: &AlignOptions) -> Result<Alignment> {
        let method = options.method_for(self.proteome.networks.len())?;
        let (sets, seeds) = match method {
            Method::Proper => self.align_pairs(options)?,
            Method::Multiple => self.align_sets(options)?,
        };
        let mut alignment = self.measure(&Matching::new(&self.proteome, sets), Vec::new());
        alignment.method = Some(method);
        alignment.min_score = Some(options.threshold());
        alignment.seeds = Some(seeds);
        for (index, name) in alignment.network_names.iter().enumerate() {
            if !alignment.networks.iter().any(|owners| owners.contains(&index)) {
                let message = format!("no protein of {name} was aligned: are its scores missing?");
                alignment.warnings.push(Warning::new(message));
            }
        }
        Ok(alignment)
    }

    /// Measures an alignment that was made elsewhere.
    pub fn evaluate(&self, sets: &MatchSets) -> Result<Alignment> {
        let mut warnings = Vec::new();
        let matching = Matching::resolve(&self.proteome, sets, &mut warnings)?;
        Ok(self.measure(&matching, warnings))
    }

    fn label(&mut self, tables: &[Annotations], key: fn(&str) -> &str) -> Result<Option<Labels>> {
        self.warnings.extend(tables.iter().flat_map(Annotations::warnings).cloned());
        (!tables.is_empty()).then(|| Labels::new(&self.proteome, tables, key)).transpose()
    }

    /// The scores between networks that these options align by.
    fn similarity(&self, options: &AlignOptions) -> Result<Cow<'_, Similarity>> {
        let Some(homology) = &self.homology else {
            return Err(Error::option("there are no similarity scores for these networks")
                .with_hint(
                    "give BLAST bit scores between their proteins, with the `scores` option",
                ));
        };
        if homology.between.pairs().next().is_none() {
            return Err(Error::input("no score joins proteins of two different networks")
                .with_hint(self.proteome.sample_names()));
        }
        Ok(if options.normalise {
            Cow::Owned(homology.all_normalised(&self.proteome)?)
        } else {
            Cow::Borrowed(&homology.between)
        })
    }

    fn align_pairs(&self, options: &AlignOptions) -> Result<Found> {
        let (proteome, monitor) = (&self.proteome, &options.monitor);
        let (similarity, lots) = (self.similarity(options)?, Lots::new(options.seed));
        let seeds = proper::generate_seeds(proteome, &similarity, options.threshold(), lots);
        if seeds.is_empty() {
            return Err(no_seed(options.threshold(), similarity.highest()));
        }
        let mut pairs = proper::percolate(proteome, &seeds, options.min_neighbours, lots, monitor)?;
        if options.refine {
            let annealing = Annealing {
                sequence_weight: options.sequence_weight,
                full_score: similarity.highest().min(refine::FULL_SCORE),
                sweeps: options.sweeps,
                seed: options.seed,
            };
            pairs = refine::refine(proteome, &similarity, &pairs, annealing, monitor)?;
        }
        Ok((pairs.into_iter().map(|(a, b)| vec![a, b]).collect(), seeds.len()))
    }

    fn align_sets(&self, options: &AlignOptions) -> Result<Found> {
        let clustering = self.clustering(options)?;
        let similarity = self.similarity(options)?.rescored(&clustering.scores);
        let seeds = |tau| multiple::generate_seeds(&similarity, &clustering.clusters, tau);
        let chosen = seeds(options.threshold());
        if chosen.is_empty() {
            let highest = seeds(0.0).into_iter().map(|seed| seed.2).fold(0.0, f64::max);
            return Err(no_seed(options.threshold(), highest));
        }
        let (lots, monitor) = (Lots::new(options.seed), &options.monitor);
        let sets =
            multiple::align(&self.proteome, &similarity, &chosen, options.rule(), lots, monitor)?;
        Ok((sets, chosen.len()))
    }

    /// What the clustering for these options is kept under, if they need one.
    pub(crate) fn fingerprint(&self, options: &AlignOptions) -> Result<Option<Fingerprint>> {
        match options.method_for(self.proteome.networks.len())? {
            Method::Proper => Ok(None),
            Method::Multiple => Ok(Some(self.hash_input(&*self.similarity(options)?, options))),
        }
    }

    fn hash_input(&self, similarity: &Similarity, options: &AlignOptions) -> Fingerprint {
        let mut words =
            vec![Clustering::VERSION.into(), options.criterion as u64, options.preprocess.into()];
        words.push(self.proteome.networks.len() as u64);
        for network in &self.proteome.networks {
            words.extend([network.proteins.len() as u64, network.edges.len() as u64]);
            words.extend(network.edges.iter().map(|&(a, b)| u64::from(a) << 32 | u64::from(b)));
        }
        for (a, b, score) in similarity.pairs() {
            words.extend([u64::from(a) << 32 | u64::from(b), score.to_bits()]);
        }
        let bytes: Vec<u8> = words.into_iter().flat_map(u64::to_le_bytes).collect();
        blake3::hash(&bytes).into()
    }

    /// The kept clustering if it is the one for these options, or else a new one, which is kept.
    pub(crate) fn clustering(&self, options: &AlignOptions) -> Result<Arc<Clustering>> {
        let similarity = self.similarity(options)?;
        let fingerprint = self.hash_input(&similarity, options);
        let kept = self.clustering.lock().unwrap_or_else(PoisonError::into_inner).clone();
        if let Some((_, clustering)) = kept.filter(|kept| kept.0 == fingerprint) {
            return Ok(clustering);
        }
        let AlignOptions { preprocess, criterion, ref monitor, .. } = *options;
        let made = Clustering::new(&self.proteome, &similarity, preprocess, criterion, monitor)?;
        let clustering = Arc::new(made);
        self.keep_clustering(fingerprint, Arc::clone(&clustering));
        Ok(clustering)
    }

    /// Takes a clustering that was made earlier, unless it has the wrong shape for these networks.
    pub(crate) fn keep_clustering(&self, fingerprint: Fingerprint, clustering: Arc<Clustering>) {
        let pairs = self.homology.as_ref().map_or(0, |homology| homology.between.pairs().count());
        if (clustering.clusters.len(), clustering.scores.len()) == (self.proteome.len(), pairs) {
            let mut kept = self.clustering.lock().unwrap_or_else(PoisonError::into_inner);
            *kept = Some((fingerprint, clustering));
        }
    }

    fn measure(&self, matching: &Matching, mut warnings: Vec<Warning>) -> Alignment {
        let proteome = &self.proteome;
        let scores = self.homology.as_ref().map(|homology| &homology.between);
        let mut measures = topology::measure_sets(proteome, matching, scores);
        if let Some(homology) = &self.homology {
            topology::measure_scores(proteome, matching, homology, &mut measures);
        }
        let p_values = self.annotations.as_ref().map_or_else(Vec::new, |labels| {
            function::measure_terms(proteome, matching, labels, &mut measures)
        });
        if matching.one_to_one {
            topology::measure_pairs(proteome, matching, &mut measures);
            if let Some(truth) = &self.truth {
                topology::measure_truth(proteome, matching, truth, &mut measures);
            }
            measures.pathways = self.pathways.as_ref().map(|(labels, min_edges)| {
                function::measure_pathways(proteome, matching, labels, *min_edges)
            });
        } else if self.truth.is_some() || self.pathways.is_some() {
            warnings.push(Warning::new(
                "node correctness and the pathway measures need two networks aligned one to one",
            ));
        }
        let name = |&protein: &Protein| proteome.name(protein).to_owned();
        let owner = |&protein: &Protein| proteome.owner(protein);
        Alignment {
            method: None,
            min_score: None,
            seeds: None,
            network_names: proteome.networks.iter().map(|network| network.name.clone()).collect(),
            sets: matching.sets.iter().map(|set| set.iter().map(name).collect()).collect(),
            networks: matching.sets.iter().map(|set| set.iter().map(owner).collect()).collect(),
            p_values,
            measures,
            warnings: [&self.warnings[..], &warnings].concat(),
        }
    }
}

fn no_seed(threshold: f64, highest: f64) -> Error {
    let cause =
        format!("no seed: the threshold is {threshold}, but the best pair scores {highest}");
    Error::input(cause).with_hint(if highest <= 10.0 {
        "if these are e-values, give bit scores instead; if they are normalised, lower the `min_score` option"
    } else {
        "lower the `min_score` option"
    })
}
