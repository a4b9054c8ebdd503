//! A pathway as reactions: the steps of one id, merged.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::{AlignOptions, Compound, Reaction, Side, names};
use crate::canon::{CanonicalPathway, CanonicalStep, Node, NodeId};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Direction, EntityKind};

/// The reactions of a pathway, sorted by what they do, so that neither their ids nor their order
/// in a file can decide a tie.
pub(super) struct Reactions<'a> {
    pub pathway: &'a CanonicalPathway,
    pub groups: Vec<Group<'a>>,
    /// What the user adds to the currency compounds, as folded labels.
    currency: HashSet<String>,
}

/// The steps of one id.
pub(super) struct Group<'a> {
    pub reaction: Reaction,
    /// Where it first stands in the pathway.
    pub place: usize,
    /// Each step, and whether its left side is what the reaction consumes.
    pub steps: Vec<(&'a CanonicalStep, bool)>,
    /// One node for each substrate and then co-substrate, and the same for the products.
    pub nodes: [Vec<&'a Node>; 2],
}

/// A compound that links the reactions that can make it to those that can use it.
#[derive(Default)]
pub(super) struct Junction<'a> {
    pub name: &'a str,
    pub makers: Vec<usize>,
    pub users: Vec<usize>,
}

impl Junction<'_> {
    /// How many reactions have it.
    pub fn degree(&self) -> usize {
        sorted(self.makers.iter().chain(&self.users)).len()
    }

    fn links(&self) -> usize {
        self.makers.len() * self.users.len()
    }
}

/// The compound that makes the most links in a pathway.
#[derive(Clone, Copy, Default)]
pub(super) struct Hub<'a> {
    name: &'a str,
    pub degree: usize,
}

impl<'a> Hub<'a> {
    pub fn among(junctions: &[Junction<'a>]) -> Self {
        let busiest = junctions.iter().max_by_key(|junction| junction.links());
        busiest.map(|hub| Self { name: hub.name, degree: hub.degree() }).unwrap_or_default()
    }

    /// A refusal whose hint gives the `remedy` lines, and how to take the hub out if it is one to speak of.
    pub fn too_large(self, cause: String, remedy: &str, options: &AlignOptions) -> Error {
        let (Self { name, degree }, mut hint) = (self, remedy.to_owned());
        if degree > 2 {
            hint += &format!(
                "set aside the hub compound, which links {degree} steps: the `currency` option \"{name}\"\n"
            );
        }
        hint += &format!("or raise the `limit` option from {}", options.limit);
        Error::new(ErrorKind::TooLarge, cause).with_hint(hint)
    }
}

impl<'a> Reactions<'a> {
    pub fn new(pathway: &'a CanonicalPathway, options: &AlignOptions) -> Self {
        let mut places = HashMap::default();
        let mut by_id: Vec<Vec<&CanonicalStep>> = Vec::new();
        for step in &pathway.steps {
            let place = *places.entry(&step.step.id).or_insert(by_id.len());
            by_id.resize_with(by_id.len().max(place + 1), Vec::new);
            by_id[place].push(step);
        }
        let currency = options.currency.iter().map(|label| names::fold(label)).collect();
        let mut reactions = Self { pathway, groups: Vec::new(), currency };
        let merged = by_id.iter().enumerate().map(|(place, steps)| reactions.merge(steps, place));
        let groups: Vec<Group<'a>> = merged.collect();
        let keys = groups.iter().map(|group| (group.reaction.content(), &group.reaction.id));
        let order: Vec<usize> = sorted(keys.zip(0..)).into_iter().map(|(_, place)| place).collect();
        let mut groups: Vec<_> = groups.into_iter().map(Some).collect();
        reactions.groups = order.into_iter().filter_map(|place| groups[place].take()).collect();
        reactions
    }

    pub fn is_currency(&self, node: &Node) -> bool {
        let named = |label: String| self.currency.contains(&names::fold(&label));
        node.currency || (!self.currency.is_empty() && names::labels(node).any(named))
    }

    /// Every compound that links reactions, in a fixed order.
    pub fn junctions(&self) -> Vec<Junction<'_>> {
        let mut junctions: BTreeMap<NodeId, Junction<'_>> = BTreeMap::new();
        for (index, Group { reaction, nodes, .. }) in self.groups.iter().enumerate() {
            let substrates = reaction.substrates.iter().zip(&nodes[0]).map(|pair| (pair, false));
            let products = reaction.products.iter().zip(&nodes[1]).map(|pair| (pair, true));
            for ((compound, node), made) in substrates.chain(products) {
                if compound.currency {
                    continue;
                }
                let junction = junctions.entry(node.id).or_default();
                junction.name = &compound.name;
                junction.makers.extend((made || reaction.reversible).then_some(index));
                junction.users.extend((!made || reaction.reversible).then_some(index));
            }
        }
        junctions.into_values().collect()
    }

    /// Refuses junctions that make more links than the limit.
    pub fn check_links(&self, junctions: &[Junction<'_>], options: &AlignOptions) -> Result<()> {
        if junctions.iter().map(Junction::links).sum::<usize>() <= options.limit {
            return Ok(());
        }
        let cause = format!("{} has more than {} links between steps", self.label(), options.limit);
        Err(Hub::among(junctions).too_large(cause, "", options))
    }

    pub fn label(&self) -> String {
        format!("{}:{}", self.pathway.source, self.pathway.id)
    }

    /// Step ids as the labels of reactions, for [`names::Directory`].
    pub fn directory(sides: &[Self; 2]) -> names::Directory {
        let mut directory = names::Directory::default();
        for (side, reactions) in sides.iter().enumerate() {
            for (index, group) in reactions.groups.iter().enumerate() {
                directory.add(side, index, [group.reaction.id.clone()]);
            }
        }
        directory
    }

    pub fn into_side(mut self, covered: usize) -> Side {
        self.groups.sort_by_key(|group| group.place);
        Side {
            source: self.pathway.source.clone(),
            id: self.pathway.id.clone(),
            name: self.pathway.name.clone(),
            steps: self.groups.len(),
            covered,
            reactions: self.groups.into_iter().map(|group| group.reaction).collect(),
        }
    }

    /// Unites steps of one id, turning those that are laid out the other way round.
    fn merge(&self, steps: &[&'a CanonicalStep], place: usize) -> Group<'a> {
        let mut nodes: [Vec<&Node>; 2] = Default::default();
        let mut whole: [Vec<&Node>; 2] = Default::default();
        let mut oriented = Vec::new();
        let mut reversible = false;
        for &step in steps {
            let mut forward = step.step.direction != Direction::RightToLeft;
            let mut sides =
                if forward { [&step.left, &step.right] } else { [&step.right, &step.left] };
            let mut main = main_compounds(step, sides);
            let known = |side: usize, of: usize| {
                let is_known = |node: &&Arc<Node>| whole[of].iter().any(|seen| seen.id == node.id);
                sides[side].iter().filter(is_known).count()
            };
            if known(0, 1) + known(1, 0) > known(0, 0) + known(1, 1) {
                sides.reverse();
                main.reverse();
                (forward, reversible) = (!forward, true);
            }
            reversible |= step.step.direction == Direction::Both;
            for side in 0..2 {
                whole[side].extend(sides[side].iter().map(|node| &**node));
                nodes[side].append(&mut main[side]);
            }
            oriented.push((step, forward));
        }
        for side in nodes.iter_mut().chain(&mut whole) {
            side.sort_by_key(|node| &node.key);
            side.dedup_by_key(|node| node.id);
        }
        // Some maps draw NADP+ and NADPH beside the compounds that carry the pathway, and most do not.
        let has = |side: &[&Node], currency| side.iter().any(|n| self.is_currency(n) == currency);
        if nodes.iter().all(|side| has(side, true) && has(side, false)) {
            nodes.iter_mut().for_each(|side| side.retain(|node| !self.is_currency(node)));
        }
        // A set of compounds is already there as its members.
        let counts = |node: &Node| !self.is_currency(node) && node.entity.kind != EntityKind::Set;
        let mut others = whole;
        for (others, main) in others.iter_mut().zip(&nodes) {
            others.retain(|node| counts(node) && main.iter().all(|main| main.id != node.id));
        }
        let compound = |node: &&Node| Compound {
            key: node.key.clone(),
            name: node.entity.name.clone(),
            currency: self.is_currency(node),
        };
        let reaction = Reaction {
            id: steps[0].step.id.clone(),
            name: steps[0].step.name.clone(),
            enzymes: sorted(steps.iter().flat_map(|step| &step.enzymes).copied()),
            substrates: nodes[0].iter().map(compound).collect(),
            products: nodes[1].iter().map(compound).collect(),
            co_substrates: others[0].iter().map(compound).collect(),
            co_products: others[1].iter().map(compound).collect(),
            reversible,
            details: sorted(steps.iter().flat_map(|step| details(step)).cloned()),
        };
        nodes.iter_mut().zip(others).for_each(|(main, others)| main.extend(others));
        Group { reaction, place, steps: oriented, nodes }
    }
}

/// The substrates and products of the step's main pairs, or its whole sides if it has none.
fn main_compounds<'a>(
    step: &'a CanonicalStep,
    sides: [&'a Vec<Arc<Node>>; 2],
) -> [Vec<&'a Node>; 2] {
    if step.pairs.is_empty() {
        return sides.map(|side| side.iter().map(|node| &**node).collect());
    }
    [
        step.pairs.iter().map(|pair| &*pair.substrate).collect(),
        step.pairs.iter().map(|pair| &*pair.product).collect(),
    ]
}

fn details(step: &CanonicalStep) -> impl Iterator<Item = &String> {
    let nodes = step.left.iter().chain(&step.right).chain(&step.catalysts);
    let participants = step.step.left.iter().chain(&step.step.right);
    nodes.map(|node| &node.key).chain(participants.filter_map(|p| p.compartment.as_ref()))
}

/// The distinct items, in order.
pub(super) fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}
