//! Terms (Neglur et al. 2006), the graded features beside them, and the canonical graph.

use std::sync::Arc;

use super::key::{NodeId, hash64};
use super::node::Node;
use super::step::CanonicalStep;
use crate::model::{EcNumber, StepKind};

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

    /// The feature of the graphs that have it only within a step that sums up others.
    pub fn inner_feature(self) -> Feature {
        Feature::new(FeatureKind::InnerTerm, [self.substrate.0, self.enzyme, self.product.0])
    }
}

/// What two pathways can share, the most telling first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FeatureKind {
    /// A whole term.
    Term,
    /// A term of a sub-reaction. It can be looked up, but is no edge of the graph.
    InnerTerm,
    /// A substrate and its product, by any enzyme.
    Flow,
    /// Two compounds, either made from the other.
    Conversion,
    /// A complete EC number.
    Enzyme,
    /// A gene whose product a step changes or binds, or the symbol that it shares with its orthologues.
    Protein,
    /// A compound of a main pair.
    Compound,
    /// A kind of chemistry: the first three fields of an EC number, or one class of acyl groups
    /// made into another.
    Chemistry,
}

/// Something that the index keeps a posting for: its kind in the top three bits, then a hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Feature(pub u64);

impl Feature {
    fn new(kind: FeatureKind, parts: [u64; 3]) -> Self {
        Self((kind as u64) << 61 | hash64(parts.map(u64::to_be_bytes).as_flattened()) >> 3)
    }

    /// What a node is, leaf by leaf, and the symbols that it goes by.
    fn of_node(node: &Arc<Node>) -> impl Iterator<Item = Self> {
        let leaves = node.or_leaves().iter().map(|leaf| match &leaf.gene {
            Some(gene) => Self::new(FeatureKind::Protein, [gene.id, 0, 0]),
            None if leaf.is_macromolecule() => Self::new(FeatureKind::Protein, [leaf.id.0, 0, 0]),
            None => Self::new(FeatureKind::Compound, [leaf.id.0, 0, 0]),
        });
        leaves.chain(
            node.symbols.iter().map(|&symbol| Self::new(FeatureKind::Protein, [symbol, 1, 0])),
        )
    }

    pub fn kind(self) -> FeatureKind {
        use FeatureKind::*;
        [Term, InnerTerm, Flow, Conversion, Enzyme, Protein, Compound]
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
        FeatureKind::Enzyme => 4.0,
        FeatureKind::Flow | FeatureKind::Chemistry => 2.0,
        FeatureKind::Protein | FeatureKind::Compound => 1.0,
        FeatureKind::Term | FeatureKind::InnerTerm | FeatureKind::Conversion => 0.25,
    };
    let step = |count: u64| count.max(1).next_power_of_two() as f64;
    let rarity = (1.0 + step(graphs) / step(holders)).ln();
    ((64.0 * base * rarity).round() as u32).max(1)
}

/// All that search needs of a step. Its catalysts and regulators play no part.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct StepTerms {
    /// The step's id.
    pub id: String,
    /// Equal for two steps that are one reaction of one source, however their pathways run it. Its
    /// last bits are [`Self::REACTION`] and [`Self::INTERACTION`].
    pub reaction: u64,
    /// Sorted by feature.
    pub terms: Vec<(Feature, Term)>,
    /// Those of its sub-steps, likewise.
    pub inner_terms: Vec<(Feature, Term)>,
    /// Sorted, so the terms' features come first, and then the inner terms'.
    pub features: Vec<Feature>,
}

impl StepTerms {
    /// It counts as a reaction: a conversion, or a step that names primaries, as KGML's relations do.
    pub const REACTION: u64 = 1;
    /// It counts as an interaction: anything but a conversion.
    pub const INTERACTION: u64 = 2;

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
        for (a, b) in step.directed_pairs().filter(|(a, b)| a.id != b.id) {
            add(FeatureKind::Conversion, a.id.0.min(b.id.0), a.id.0.max(b.id.0));
            // Sources seldom draw a protein's forms alike; who acts on whom is in the index of genes.
            if !a.is_macromolecule() && !b.is_macromolecule() {
                add(FeatureKind::Flow, a.id.0, b.id.0);
            }
            if let (Some(a), Some(b)) = (acyl_class(&a.entity.name), acyl_class(&b.entity.name))
                && a != b
            {
                add(FeatureKind::Chemistry, a, b);
            }
        }
        let has_other = step.main_nodes().any(|node| !node.is_generic_carrier());
        let telling = step.main_nodes().filter(|node| !(has_other && node.is_generic_carrier()));
        features.extend(telling.flat_map(Feature::of_node));

        let mut inner_terms = Vec::new();
        for part in step.sub_steps.iter().map(|part| Self::new(part)) {
            let terms = part.terms.iter().chain(&part.inner_terms);
            inner_terms.extend(terms.map(|&(_, term)| (term.inner_feature(), term)));
            features.extend(part.features.iter().filter(|f| f.kind() == FeatureKind::Enzyme));
        }
        features.extend(inner_terms.iter().map(|&(feature, _)| feature));
        Self {
            id: step.step.id.clone(),
            reaction: reaction_key(step),
            terms,
            inner_terms: sorted(inner_terms),
            features: sorted(features),
        }
    }

    /// The same with the genes of its catalysts and regulators, for saying which steps matched.
    pub fn with_actors<'a>(&self, actors: impl Iterator<Item = &'a Arc<Node>>) -> Self {
        let genes = actors
            .flat_map(Feature::of_node)
            .filter(|feature| feature.kind() == FeatureKind::Protein);
        let features = self.features.iter().copied().chain(genes);
        Self { features: sorted(features.collect()), ..self.clone() }
    }
}

/// The class of an acyl group on its carrier, whatever the length of its chain. One source writes
/// "a 3-oxoacyl-CoA" where another lists 3-oxohexanoyl-CoA, 3-oxooctanoyl-CoA and so on.
fn acyl_class(name: &str) -> Option<u64> {
    const CARRIERS: [&[&str]; 2] = [&["acp", "carrier"], &["coa", "coenzyme a"]];
    const STATES: [&[&str]; 3] =
        [&["oxo", "keto"], &["hydroxy"], &["enoyl", "dehydroacyl", "croton"]];
    if !name.contains("yl") {
        return None;
    }
    let name = name.to_ascii_lowercase();
    let place = |lists: &[&[&str]]| {
        lists.iter().position(|words| words.iter().any(|word| name.contains(word)))
    };
    place(&[&["oyl", "acyl", "butyryl", "crotonyl"]])?;
    Some((1 + 4 * place(&CARRIERS)? + place(&STATES).unwrap_or(STATES.len())) as u64)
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
    let counts_as = match step.kind {
        StepKind::Conversion => StepTerms::REACTION,
        _ if step.left_primaries.is_empty() => StepTerms::INTERACTION,
        _ => StepTerms::REACTION | StepTerms::INTERACTION,
    };
    hash64(text.as_bytes()) << 2 | counts_as
}

/// The address of a canonical graph: the first half of a blake3 hash.
pub(crate) type GraphHash = [u8; 16];

/// A pathway with step ids, order, compartments and spellings forgotten.
#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    /// Sorted by feature, as are the first `terms.len()` of `features`.
    pub terms: Vec<Term>,
    /// Sorted by feature, as are the features that follow those.
    pub inner_terms: Vec<Term>,
    /// Sorted.
    pub features: Vec<Feature>,
}

impl Graph {
    pub fn new<'a>(steps: impl Iterator<Item = &'a StepTerms> + Clone) -> Self {
        let mut graph = Self::of_terms(steps.clone());
        let inner = sorted(steps.clone().flat_map(|step| &step.inner_terms).collect());
        graph.inner_terms = inner.into_iter().map(|&(_, term)| term).collect();
        graph.features.extend(sorted(
            steps.flat_map(|step| &step.features[step.terms.len()..]).copied().collect(),
        ));
        graph
    }

    /// The graph with its terms as its only features: all that cosine and mcs look at.
    pub fn of_terms<'a>(steps: impl Iterator<Item = &'a StepTerms>) -> Self {
        let (features, terms) =
            sorted(steps.flat_map(|step| &step.terms).copied().collect()).into_iter().unzip();
        Self { terms, inner_terms: Vec::new(), features }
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
