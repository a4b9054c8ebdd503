//! A pathway as a map: species in compartments, joined by equations.

use foldhash::{HashMap, HashSet};

use crate::align::pathways::names::{self, Directory};
use crate::align::pathways::reactions::{Group, Reactions, sorted};
use crate::align::pathways::{AlignOptions, LEFT, RIGHT};
use crate::canon::{Node, NodeId};
use crate::error::{Error, ErrorKind, Result};

/// An entity in a compartment.
pub(super) struct Species<'a> {
    pub node: &'a Node,
    pub compartment: Option<&'a str>,
    /// The number of its compartment within its map.
    pub place: Option<usize>,
}

/// A reaction's species. Every list is sorted, and all are empty if the reaction is incomplete.
#[derive(Default)]
pub(super) struct Equation {
    /// Its reactants, then its products.
    pub sides: [Vec<usize>; 2],
    pub modifiers: Vec<usize>,
}

impl Equation {
    pub fn size(&self) -> usize {
        self.sides[0].len() + self.sides[1].len() + self.modifiers.len()
    }
}

/// A reaction, run one way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Hop {
    pub reaction: usize,
    pub backwards: bool,
}

#[derive(Default)]
pub(super) struct Map<'a> {
    pub species: Vec<Species<'a>>,
    pub compartments: usize,
    /// One for each of the pathway's reactions.
    pub equations: Vec<Equation>,
    /// How many of them have both reactants and products.
    pub complete: usize,
    /// For each species, the ways to consume it.
    pub hops: Vec<Vec<Hop>>,
}

/// A participant before it has a number.
type Mention<'a> = (&'a Node, Option<&'a str>);

impl<'a> Map<'a> {
    fn new(reactions: &Reactions<'a>, options: &AlignOptions) -> Self {
        let mut map = Self::default();
        let mut numbers = HashMap::default();
        let mut places = HashMap::default();
        for (reaction, group) in reactions.groups.iter().enumerate() {
            let mut roles = mentions(group);
            if roles[..2].iter().any(Vec::is_empty) {
                map.equations.push(Equation::default());
                continue;
            }
            for (role, mentions) in roles.iter_mut().enumerate() {
                let counts = |(node, _): &Mention<'_>| !reactions.is_currency(node);
                if options.ignore_currency && (role == 2 || mentions.iter().any(counts)) {
                    mentions.retain(counts);
                }
            }
            let [reactants, products, modifiers] = roles.map(|mentions| {
                sorted(mentions.into_iter().map(|(node, compartment)| {
                    *numbers.entry((&node.entity.id, node.id, compartment)).or_insert_with(|| {
                        let next = places.len();
                        let place = compartment.map(|name| *places.entry(name).or_insert(next));
                        map.species.push(Species { node, compartment, place });
                        map.species.len() - 1
                    })
                }))
            });
            map.hops.resize(map.species.len(), Vec::new());
            reactants.iter().for_each(|&s| map.hops[s].push(Hop { reaction, backwards: false }));
            if group.reaction.reversible {
                products.iter().for_each(|&s| map.hops[s].push(Hop { reaction, backwards: true }));
            }
            map.equations.push(Equation { sides: [reactants, products], modifiers });
            map.complete += 1;
        }
        map.compartments = places.len();
        map
    }

    /// The species that a hop makes.
    pub fn beyond(&self, hop: Hop) -> &[usize] {
        &self.equations[hop.reaction].sides[usize::from(!hop.backwards)]
    }
}

/// The reactants, products and modifiers of all steps of a reaction.
fn mentions<'a>(group: &Group<'a>) -> [Vec<Mention<'a>>; 3] {
    let mut roles: [Vec<Mention<'a>>; 3] = Default::default();
    for &(step, forward) in &group.steps {
        let written = &step.step;
        for (role, nodes, participants) in [
            (usize::from(!forward), &step.left, &written.left),
            (usize::from(forward), &step.right, &written.right),
            (2, &step.catalysts, &written.catalysts),
        ] {
            let both = nodes.iter().zip(participants);
            roles[role].extend(both.map(|(node, p)| (&**node, p.compartment.as_deref())));
        }
        let regulators = step.regulators.iter().zip(&written.regulators);
        roles[2].extend(regulators.map(|(node, r)| (&**node, r.compartment.as_deref())));
    }
    roles
}

/// Both maps, and what may be matched between them.
pub(super) struct Maps<'a> {
    pub sides: [Map<'a>; 2],
    /// For each side and species, the species of the other side that it may match, sorted.
    pub equivalents: [Vec<Vec<usize>>; 2],
    pub forbidden_reactions: HashSet<[usize; 2]>,
}

/// What equivalent species have in common.
#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    Name(&'a str),
    Identity(NodeId),
}

impl<'a> Maps<'a> {
    pub fn new(reactions: &[Reactions<'a>; 2], options: &AlignOptions) -> Result<Self> {
        let sides = reactions.each_ref().map(|reactions| Map::new(reactions, options));
        let key = |species: &Species<'a>| match options.by_name || options.as_published {
            true => Key::Name(&species.node.entity.name),
            false => Key::Identity(species.node.id),
        };
        let mut by_key: HashMap<Key<'_>, Vec<usize>> = HashMap::default();
        for (index, species) in sides[RIGHT].species.iter().enumerate() {
            by_key.entry(key(species)).or_default().push(index);
        }
        let mut pairs = Vec::new();
        for (left, species) in sides[LEFT].species.iter().enumerate() {
            pairs.extend(
                by_key.get(&key(species)).into_iter().flatten().map(|&right| [left, right]),
            );
            if pairs.len() > options.limit {
                let (limit, name) = (options.limit, &species.node.entity.name);
                let cause = format!(
                    "these maps have more than {limit} ways to pair two species, such as {name}"
                );
                return Err(
                    Error::new(ErrorKind::TooLarge, cause).with_hint("raise the `limit` option")
                );
            }
        }

        let mut forbidden_reactions = HashSet::default();
        if options.allowed.len() + options.forbidden.len() > 0 {
            let mut directory = Directory::default();
            for (side, map) in sides.iter().enumerate() {
                for (index, species) in map.species.iter().enumerate() {
                    directory.add(side, index, names::labels(species.node));
                }
            }
            pairs.extend(directory.all_pairs(&options.allowed));
            let forbidden = directory.all_pairs(&options.forbidden);
            pairs.retain(|pair| !forbidden.contains(pair));
            forbidden_reactions = Reactions::directory(reactions).all_pairs(&options.forbidden);
        }
        let mut equivalents = sides.each_ref().map(|map| vec![Vec::new(); map.species.len()]);
        for [left, right] in sorted(pairs) {
            equivalents[LEFT][left].push(right);
            equivalents[RIGHT][right].push(left);
        }
        Ok(Self { sides, equivalents, forbidden_reactions })
    }

    pub fn are_equivalent(&self, [left, right]: [usize; 2]) -> bool {
        self.equivalents[LEFT][left].binary_search(&right).is_ok()
    }

    /// The compartments that matching two species also matches. A species whose compartment is not
    /// stated may match one in any.
    pub fn places(&self, [left, right]: [usize; 2]) -> Option<[usize; 2]> {
        Some([self.sides[LEFT].species[left].place?, self.sides[RIGHT].species[right].place?])
    }

    /// How likely two equivalent species are to belong together, up to 1. It orders the search.
    pub fn affinity(&self, [left, right]: [usize; 2]) -> f64 {
        let (a, b) = (&self.sides[LEFT].species[left], &self.sides[RIGHT].species[right]);
        let doubt = |same: bool, cost: f64| if same { 0.0 } else { cost };
        1.0 - doubt(a.compartment == b.compartment, 1.0 / 4.0)
            - doubt(a.node.entity.name == b.node.entity.name, 1.0 / 16.0)
            - doubt(a.node.entity.id == b.node.entity.id, 1.0 / 64.0)
    }

    /// The name of the matchable species that is in the most equations of a map, and their number.
    pub fn hub(&self) -> (&'a str, usize) {
        let mut hub = ("", 0);
        for (map, equivalents) in self.sides.iter().zip(&self.equivalents) {
            let mut uses = vec![0; map.species.len()];
            for &species in map.equations.iter().flat_map(|equation| &equation.sides).flatten() {
                uses[species] += 1;
                if uses[species] > hub.1 && !equivalents[species].is_empty() {
                    hub = (&map.species[species].node.entity.name, uses[species]);
                }
            }
        }
        hub
    }
}
