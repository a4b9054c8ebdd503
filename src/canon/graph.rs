//! Terms (Neglur et al. 2006), the graded features beside them, and the canonical graph.

use super::currency::Role;
use super::step::{CanonicalStep, Node, NodeId};
use crate::model::{EcNumber, Entity};

pub(super) fn hash64(bytes: &[u8]) -> u64 {
    let [a, b, c, d, e, f, g, h, ..] = *blake3::hash(bytes).as_bytes();
    u64::from_be_bytes([a, b, c, d, e, f, g, h])
}

/// `substrate:enzyme:product`: an edge of the canonical graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Term {
    pub substrate: NodeId,
    /// [`EcNumber::bits`], or 0 without an EC number.
    pub enzyme: u64,
    pub product: NodeId,
}

impl Term {
    pub fn new(substrate: &Node, enzyme: Option<EcNumber>, product: &Node) -> Self {
        Self {
            substrate: substrate.id,
            enzyme: enzyme.map_or(0, EcNumber::bits),
            product: product.id,
        }
    }

    pub fn feature(self) -> Feature {
        Feature::new(FeatureKind::Term, [self.substrate.0, self.enzyme, self.product.0])
    }
}

/// What two pathways can share, the most telling first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FeatureKind {
    /// A whole term.
    Term,
    /// A substrate and its product, by any enzyme.
    Flow,
    /// Two compounds, either made from the other.
    Conversion,
    /// A complete EC number.
    Enzyme,
    /// A protein that a step changes, binds or is driven by.
    Protein,
    /// A compound of a main pair.
    Compound,
    /// The first three fields of an EC number: the kind of chemistry.
    Chemistry,
}

/// Something that the index keeps a posting for: its kind in the top three bits, then a hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Feature(pub u64);

impl Feature {
    fn new(kind: FeatureKind, parts: [u64; 3]) -> Self {
        Self((kind as u64) << 61 | hash64(parts.map(u64::to_be_bytes).as_flattened()) >> 3)
    }

    pub fn kind(self) -> FeatureKind {
        use FeatureKind::*;
        [Term, Flow, Conversion, Enzyme, Protein, Compound]
            .get((self.0 >> 61) as usize)
            .copied()
            .unwrap_or(Chemistry)
    }
}

/// What a feature adds to a dot product, and to a squared length, when `holders` of a store's `graphs` have it.
///
/// Weights are whole numbers, so that sums do not depend on their order. Both counts are rounded to
/// a few steps, so that one more graph seldom changes a weight, and with it other graphs' norms.
pub(crate) fn weight(kind: FeatureKind, holders: u64, graphs: u64) -> u32 {
    let base = match kind {
        FeatureKind::Term => 0.25,
        FeatureKind::Enzyme | FeatureKind::Protein => 4.0,
        FeatureKind::Chemistry => 2.0,
        FeatureKind::Flow | FeatureKind::Conversion | FeatureKind::Compound => 1.0,
    };
    let step = |count: u64| count.max(1).next_power_of_two() as f64;
    let rarity = (1.0 + step(graphs) / step(holders)).ln();
    ((64.0 * base * rarity).round() as u32).max(1)
}

/// All that search needs of a step.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct StepTerms {
    /// The step's id.
    pub id: String,
    /// Equal for two steps that are one reaction of one source, however their pathways run it.
    pub reaction: u64,
    /// Sorted by feature.
    pub terms: Vec<(Feature, Term)>,
    /// Sorted, so the terms' features come first.
    pub features: Vec<Feature>,
}

impl StepTerms {
    pub fn new(step: &CanonicalStep) -> Self {
        let terms = step.terms().map(|(a, enzyme, b)| Term::new(a, enzyme, b));
        let terms = sorted(terms.map(|term| (term.feature(), term)).collect());
        let mut features: Vec<Feature> = terms.iter().map(|&(feature, _)| feature).collect();
        let mut add = |kind, a: u64, b: u64| features.push(Feature::new(kind, [a, b, 0]));

        for number in &step.enzymes {
            if number.is_complete() {
                add(FeatureKind::Enzyme, number.bits(), 0);
            }
            if number.depth() >= 3 {
                add(FeatureKind::Chemistry, number.truncated(3).bits(), 0);
            }
        }
        for (_, term) in terms.iter().filter(|(_, term)| term.substrate != term.product) {
            let (a, b) = (term.substrate.0, term.product.0);
            add(FeatureKind::Flow, a, b);
            add(FeatureKind::Conversion, a.min(b), a.max(b));
        }
        let paired = || step.pairs.iter().flat_map(|pair| [&pair.substrate, &pair.product]);
        let is_one_sided = step.left.is_empty() || step.right.is_empty();
        let unpaired =
            step.left.iter().chain(&step.right).filter(|_| is_one_sided && step.pairs.is_empty());
        // In signalling, who acts matters as much as who is acted on.
        let is_signalling = paired().any(|node| node.is_macromolecule() && node.role.is_none());
        let actors = step.catalysts.iter().chain(&step.regulators).filter(|_| is_signalling);
        for node in paired().chain(unpaired).chain(actors) {
            for leaf in node.or_leaves() {
                let kind = if leaf.is_macromolecule() {
                    FeatureKind::Protein
                } else {
                    FeatureKind::Compound
                };
                add(kind, leaf.id.0, 0);
            }
            // Orthologues share a symbol but no accession.
            let named = node.leaves.iter().chain([node]).filter(|node| node.is_macromolecule());
            for symbol in named.flat_map(|node| symbols(&node.entity)) {
                add(FeatureKind::Protein, hash64(symbol.as_bytes()), 1);
            }
        }
        Self {
            id: step.step.id.clone(),
            reaction: reaction_key(step),
            terms,
            features: sorted(features),
        }
    }
}

/// The gene symbols in an entity's names, in lower case: `p-S422-EIF4B` has one, and `RHEB:GTP:MTOR` two.
fn symbols(entity: &Entity) -> impl Iterator<Item = String> {
    const SYNONYMS: usize = 3;
    const LENGTHS: std::ops::RangeInclusive<usize> = 3..=12;
    let names = [&entity.name].into_iter().chain(entity.synonyms.iter().take(SYNONYMS));
    let parts = names.filter(|name| **name != entity.id).flat_map(|name| name.split(':'));
    // A modification stands before the symbol, and a fragment's range after it.
    let parts = parts.filter_map(|part| part.split('(').next()).filter_map(|part| {
        if part.starts_with("p-") { part.rsplit('-').next() } else { Some(part.trim()) }
    });
    let is_symbol = |part: &&str| {
        LENGTHS.contains(&part.len())
            && !part.contains(' ')
            && !entity.xrefs.iter().any(|xref| xref.id == *part)
            && !Role::is_named(part)
    };
    parts.filter(is_symbol).map(str::to_lowercase)
}

/// A public id names a reaction by itself. A model's own `R1` needs its equation beside it.
fn reaction_key(step: &CanonicalStep) -> u64 {
    let step = &step.step;
    let mut text = step.id.clone();
    if !step.xrefs.iter().any(|xref| xref.id == step.id) {
        for side in [&step.left, &step.right] {
            side.iter().for_each(|participant| text.extend(["\0", &participant.entity.id]));
            text.push('\n');
        }
    }
    hash64(text.as_bytes())
}

/// The address of a canonical graph: the first half of a blake3 hash.
pub(crate) type GraphHash = [u8; 16];

/// A pathway with step ids, order, compartments and spellings forgotten.
#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    /// Sorted by feature, as are the first `terms.len()` of `features`.
    pub terms: Vec<Term>,
    /// Sorted.
    pub features: Vec<Feature>,
}

impl Graph {
    pub fn new<'a>(steps: impl Iterator<Item = &'a StepTerms> + Clone) -> Self {
        let mut graph = Self::of_terms(steps.clone());
        graph.features.extend(sorted(
            steps.flat_map(|step| &step.features[step.terms.len()..]).copied().collect(),
        ));
        graph
    }

    /// The graph with its terms as its only features: all that cosine and mcs look at.
    pub fn of_terms<'a>(steps: impl Iterator<Item = &'a StepTerms>) -> Self {
        let (features, terms) =
            sorted(steps.flat_map(|step| &step.terms).copied().collect()).into_iter().unzip();
        Self { terms, features }
    }

    pub fn hash(&self) -> GraphHash {
        let bytes: Vec<u8> =
            self.features.iter().flat_map(|feature| feature.0.to_be_bytes()).collect();
        let mut hash = GraphHash::default();
        hash.copy_from_slice(&blake3::hash(&bytes).as_bytes()[..16]);
        hash
    }
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}
