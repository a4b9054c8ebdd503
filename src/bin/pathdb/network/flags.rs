//! The flags that become the library's options.

use clap::Args;
use pathdb::network::{AlignOptions, Criterion, Identifier, Method, Reader};

#[derive(Args)]
pub struct Reading {
    /// Keep the interactions with this confidence or more; for STRING, 0.7 or 700
    #[arg(long, value_name = "C", help_heading = "Reading networks")]
    min_confidence: Option<f64>,
    /// Keep the MITAB or BioGRID interactions within this NCBI taxon
    #[arg(long, value_name = "ID", help_heading = "Reading networks")]
    taxon: Option<u32>,
    /// Leave out the genetic interactions of MITAB and BioGRID files
    #[arg(long, help_heading = "Reading networks")]
    physical: bool,
    /// What names BioGRID's proteins: symbol, systematic, entrez or uniprot [default: symbol]
    #[arg(long, value_name = "KIND", help_heading = "Reading networks")]
    identifier: Option<Identifier>,
}

impl Reading {
    pub fn reader(&self) -> Reader {
        let mut reader = Reader::new().physical_only(self.physical);
        reader = self.min_confidence.into_iter().fold(reader, Reader::min_confidence);
        reader = self.taxon.into_iter().fold(reader, Reader::taxon);
        self.identifier.into_iter().fold(reader, Reader::identifier)
    }
}

#[derive(Args)]
pub struct Aligning {
    /// proper or multiple [default: proper for two networks, multiple for more]
    #[arg(long, value_name = "M")]
    method: Option<Method>,
    /// The lowest score of a seed; 100,200 gives an alignment for each [default: 150]
    #[arg(long, value_name = "L", value_delimiter = ',', visible_alias = "tau")]
    min_score: Vec<f64>,
    /// Settles ties; one seed always gives one alignment [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// The matched pairs that a new pair must have as neighbours [default: 1]
    #[arg(long, value_name = "R", help_heading = "PROPER")]
    min_neighbours: Option<u32>,
    /// Improve the alignment by local search
    #[arg(long, help_heading = "PROPER")]
    refine: bool,
    /// What a pair of similar sequences is worth, in conserved edges [default: 1.25]
    #[arg(long, value_name = "M", requires = "refine", help_heading = "PROPER")]
    sequence_weight: Option<f64>,
    /// The moves to try for each protein [default: 5000]
    #[arg(long, value_name = "N", requires = "refine", help_heading = "PROPER")]
    sweeps: Option<u32>,

    /// What clustering maximises: i1 or i2 [default: i1]
    #[arg(long, value_name = "C", help_heading = "Multiple alignment")]
    criterion: Option<Criterion>,
    /// Two proteins are similar above this share of their sets' best score [default: 0.1]
    #[arg(long, value_name = "SHARE", help_heading = "Multiple alignment")]
    beta: Option<f64>,
    /// The share of pairs that must be similar for two sets to merge [default: 0.5]
    #[arg(long, value_name = "SHARE", help_heading = "Multiple alignment")]
    rho: Option<f64>,
    /// The most proteins in a set for each network that it spans [default: 2.5]
    #[arg(long, value_name = "N", help_heading = "Multiple alignment")]
    omega: Option<f64>,
    /// Do not add the scores of two proteins' neighbours to their own
    #[arg(long, help_heading = "Multiple alignment")]
    no_preprocess: bool,
    /// Divide scores by those of the proteins against themselves; --min-score becomes 0.3
    #[arg(long, alias = "normalize", help_heading = "Multiple alignment")]
    normalise: bool,
    /// Match lone neighbours of a matched pair even if they have no score
    #[arg(long, help_heading = "Multiple alignment")]
    unscored_pairs: bool,
}

impl Aligning {
    /// The options of each alignment asked for.
    pub fn runs(&self) -> Vec<AlignOptions> {
        let mut options = AlignOptions::new()
            .refine(self.refine)
            .preprocess(!self.no_preprocess)
            .normalise(self.normalise)
            .unscored_pairs(self.unscored_pairs);
        options = self.method.into_iter().fold(options, AlignOptions::method);
        options = self.seed.into_iter().fold(options, AlignOptions::seed);
        options = self.min_neighbours.into_iter().fold(options, AlignOptions::min_neighbours);
        options = self.sequence_weight.into_iter().fold(options, AlignOptions::sequence_weight);
        options = self.sweeps.into_iter().fold(options, AlignOptions::sweeps);
        options = self.criterion.into_iter().fold(options, AlignOptions::criterion);
        options = self.beta.into_iter().fold(options, AlignOptions::beta);
        options = self.rho.into_iter().fold(options, AlignOptions::rho);
        options = self.omega.into_iter().fold(options, AlignOptions::omega);
        match &self.min_score[..] {
            [] => vec![options],
            scores => scores.iter().map(|&score| options.clone().min_score(score)).collect(),
        }
    }
}
