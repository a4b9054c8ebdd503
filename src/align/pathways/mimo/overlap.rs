//! A consistent set of path pairs: what it admits, and what it is worth.
//!
//! Two path pairs are adjacent in the paper's compatibility graph when together they are one-to-one
//! in species, compartments and chains. Keeping those three mappings tells at once whether a pair is
//! adjacent to a whole clique, so the graph is never built.

use super::chains::Chains;
use super::map::{Hop, Maps};
use crate::align::pathways::{LEFT, RIGHT};

/// A path of each map, matched at their ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PathPair {
    /// The left chain and the right chain.
    pub chains: [usize; 2],
    /// The left and right species at the start, then those at the end.
    pub ends: [[usize; 2]; 2],
}

/// A one-to-one mapping, which counts how often each of its pairs is claimed.
pub(super) struct Bijection {
    partners: [Vec<Option<usize>>; 2],
    claims: Vec<usize>,
}

impl Bijection {
    fn new(sizes: [usize; 2]) -> Self {
        Self { partners: sizes.map(|size| vec![None; size]), claims: vec![0; sizes[LEFT]] }
    }

    pub fn partner(&self, side: usize, item: usize) -> Option<usize> {
        self.partners[side][item]
    }

    fn admits(&self, [left, right]: [usize; 2]) -> bool {
        self.partners[LEFT][left].map_or(self.partners[RIGHT][right].is_none(), |own| own == right)
    }

    fn claim(&mut self, [left, right]: [usize; 2]) {
        (self.partners[LEFT][left], self.partners[RIGHT][right]) = (Some(right), Some(left));
        self.claims[left] += 1;
    }

    fn release(&mut self, [left, right]: [usize; 2]) {
        self.claims[left] -= 1;
        if self.claims[left] == 0 {
            (self.partners[LEFT][left], self.partners[RIGHT][right]) = (None, None);
        }
    }
}

pub(super) struct Overlap<'a> {
    pub maps: &'a Maps<'a>,
    pub chains: [Chains; 2],
    /// The clique, in the order in which it was built.
    pub pairs: Vec<PathPair>,
    pub species: Bijection,
    compartments: Bijection,
    /// For each side and reaction, the pair of chains that holds it, and for how many path pairs.
    holders: [Vec<([usize; 2], usize)>; 2],
}

impl<'a> Overlap<'a> {
    pub fn new(maps: &'a Maps<'a>) -> Self {
        let sides = maps.sides.each_ref();
        Self {
            maps,
            chains: Default::default(),
            pairs: Vec::new(),
            species: Bijection::new(sides.map(|map| map.species.len())),
            compartments: Bijection::new(sides.map(|map| map.compartments)),
            holders: sides.map(|map| vec![([0; 2], 0); map.equations.len()]),
        }
    }

    pub fn is_free(&self, side: usize, reaction: usize) -> bool {
        self.holders[side][reaction].1 == 0
    }

    /// Whether every reaction of one of the maps is matched.
    pub fn exhausts_a_map(&self) -> bool {
        let held = |side: usize| self.holders[side].iter().filter(|(_, pairs)| *pairs > 0).count();
        [LEFT, RIGHT].iter().any(|&side| held(side) == self.maps.sides[side].complete)
    }

    pub fn may_match(&self, species: [usize; 2]) -> bool {
        self.species.admits(species)
            && self.maps.places(species).is_none_or(|places| self.compartments.admits(places))
    }

    /// Whether two species may match, and a free reaction leads on from each.
    pub fn may_start(&self, species: [usize; 2]) -> bool {
        let leads_on = |side: usize| {
            let hops = &self.maps.sides[side].hops[species[side]];
            hops.iter().any(|hop| self.is_free(side, hop.reaction))
        };
        self.may_match(species) && leads_on(LEFT) && leads_on(RIGHT)
    }

    /// Whether `pair` is compatible with every pair of the overlap.
    pub fn admits(&self, pair: &PathPair) -> bool {
        let fits = |side: usize| {
            self.chains[side].get(pair.chains[side]).iter().all(|hop| {
                let (chains, pairs) = self.holders[side][hop.reaction];
                pairs == 0 || chains == pair.chains
            })
        };
        fits(LEFT) && fits(RIGHT) && pair.ends.iter().all(|&species| self.may_match(species))
    }

    pub fn push(&mut self, pair: PathPair) {
        pair.ends.iter().for_each(|&species| self.claim(species));
        for side in [LEFT, RIGHT] {
            for hop in self.chains[side].get(pair.chains[side]) {
                let holder = &mut self.holders[side][hop.reaction];
                *holder = (pair.chains, holder.1 + 1);
            }
        }
        self.pairs.push(pair);
    }

    pub fn pop(&mut self) {
        let Some(pair) = self.pairs.pop() else { return };
        pair.ends.iter().for_each(|&species| self.release(species));
        for side in [LEFT, RIGHT] {
            let hops = self.chains[side].get(pair.chains[side]);
            hops.iter().for_each(|hop| self.holders[side][hop.reaction].1 -= 1);
        }
    }

    fn claim(&mut self, species: [usize; 2]) {
        self.species.claim(species);
        self.maps.places(species).into_iter().for_each(|places| self.compartments.claim(places));
    }

    fn release(&mut self, species: [usize; 2]) {
        self.species.release(species);
        self.maps.places(species).into_iter().for_each(|places| self.compartments.release(places));
    }

    /// The modifiers of a chain's reactions.
    fn modifiers(&self, side: usize, chain: usize) -> impl Iterator<Item = usize> {
        let equations = &self.maps.sides[side].equations;
        self.chains[side]
            .get(chain)
            .iter()
            .flat_map(|hop| &equations[hop.reaction].modifiers)
            .copied()
    }

    /// The left modifiers of a pair of chains, each with each right one that it may still match.
    fn modifier_pairs(&self, chains: [usize; 2]) -> impl Iterator<Item = [usize; 2]> {
        let with = move |left| self.modifiers(RIGHT, chains[RIGHT]).map(move |right| [left, right]);
        let pairs = self.modifiers(LEFT, chains[LEFT]).flat_map(with);
        pairs.filter(|&pair| self.maps.are_equivalent(pair) && self.may_match(pair))
    }

    /// Matches what modifiers it can, the likeliest pairs first, and returns them.
    pub fn map_modifiers(&mut self) -> Vec<[usize; 2]> {
        let matches = self.pairs.chunk_by(|a, b| a.chains == b.chains);
        let mut pairs: Vec<_> = matches.flat_map(|m| self.modifier_pairs(m[0].chains)).collect();
        pairs.sort_by(|&a, &b| self.maps.affinity(b).total_cmp(&self.maps.affinity(a)));
        pairs.retain(|&pair| self.may_match(pair).then(|| self.claim(pair)).is_some());
        pairs
    }

    /// The sum of both scores, were the modifiers mapped now.
    pub fn value(&mut self) -> f64 {
        let modifiers = self.map_modifiers();
        let scores = self.scores(&self.weights());
        modifiers.into_iter().for_each(|pair| self.release(pair));
        scores[LEFT] + scores[RIGHT]
    }

    /// No overlap that adds some of `open` to this one has a greater [`value`](Self::value).
    ///
    /// A reaction joins only one pair of chains. So on either side, it adds at most its part of the
    /// best pair that it could join.
    pub fn bound(&self, open: &[PathPair]) -> f64 {
        let mut pairs = [&self.pairs, open].concat();
        pairs.sort_by_key(|pair| pair.chains);
        let mut parts = self.holders.each_ref().map(|side| vec![0.0; side.len()]);
        for matched in pairs.chunk_by(|a, b| a.chains == b.chains) {
            let mut value = 0.0;
            self.shares(
                matched,
                |_| 1.0,
                |side, _, share| value += share / self.maps.sides[side].complete as f64,
            );
            for side in [LEFT, RIGHT] {
                let hops = self.chains[side].get(matched[0].chains[side]);
                for hop in hops {
                    let part = &mut parts[side][hop.reaction];
                    *part = f64::max(*part, value / hops.len() as f64);
                }
            }
        }
        let [left, right] = parts.map(|parts| parts.iter().sum::<f64>());
        left.min(right)
    }

    /// The paper's S for each map, from the weights of its reactions.
    pub fn scores(&self, weights: &[Vec<f64>; 2]) -> [f64; 2] {
        let sum = |side: usize| weights[side].iter().fold(0.0, |sum, weight| sum + weight);
        [LEFT, RIGHT].map(|side| sum(side) / self.maps.sides[side].complete.max(1) as f64)
    }

    /// The paper's W for each reaction.
    pub fn weights(&self) -> [Vec<f64>; 2] {
        let mut pairs = self.pairs.clone();
        pairs.sort_by_key(|pair| pair.chains);
        let mut weights = self.holders.each_ref().map(|side| vec![0.0; side.len()]);
        for matched in pairs.chunk_by(|a, b| a.chains == b.chains) {
            self.shares(
                matched,
                |_| 1.0,
                |side, reaction, share| {
                    weights[side][reaction] = share;
                },
            );
        }
        weights
    }

    /// Gives each reaction of one pair of chains the share of its participants that `matched` and
    /// the modifiers can match, where a pair of species counts as `worth` says.
    pub fn shares(
        &self,
        matched: &[PathPair],
        worth: impl Fn([usize; 2]) -> f64,
        mut visit: impl FnMut(usize, usize, f64),
    ) {
        let chains = matched[0].chains;
        let modifiers: Vec<_> = self.modifier_pairs(chains).collect();
        for side in [LEFT, RIGHT] {
            let best = |species: usize, pairs: &mut dyn Iterator<Item = [usize; 2]>| {
                pairs.filter(|pair| pair[side] == species).map(&worth).fold(0.0, f64::max)
            };
            let hops = self.chains[side].get(chains[side]);
            for (place, &Hop { reaction, backwards }) in hops.iter().enumerate() {
                let equation = &self.maps.sides[side].equations[reaction];
                let mut sum = 0.0;
                for (end, _) in
                    [0, hops.len() - 1].iter().enumerate().filter(|(_, at)| **at == place)
                {
                    for &species in &equation.sides[end ^ usize::from(backwards)] {
                        sum += best(species, &mut matched.iter().map(|pair| pair.ends[end]));
                    }
                }
                for &species in &equation.modifiers {
                    sum += best(species, &mut modifiers.iter().copied());
                }
                visit(side, reaction, sum / equation.size() as f64);
            }
        }
    }
}
