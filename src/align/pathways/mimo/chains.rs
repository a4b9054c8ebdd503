//! Chains of reactions, each numbered once.

use foldhash::HashMap;

use super::map::Hop;

/// The chains of one map. Chain `n ^ 1` is chain `n` run backwards.
#[derive(Default)]
pub(super) struct Chains {
    hops: Vec<Vec<Hop>>,
    numbers: HashMap<Vec<Hop>, usize>,
}

impl Chains {
    pub fn get(&self, chain: usize) -> &[Hop] {
        &self.hops[chain]
    }

    pub fn count(&self) -> usize {
        self.hops.len()
    }

    pub fn number(&mut self, hops: &[Hop]) -> usize {
        if let Some(&number) = self.numbers.get(hops) {
            return number;
        }
        let back = hops.iter().rev().map(|&hop| Hop { backwards: !hop.backwards, ..hop }).collect();
        let mut both: [Vec<Hop>; 2] = [hops.to_vec(), back];
        both.sort_by_key(|chain| (chain[0].backwards, chain[0].reaction));
        for chain in both {
            self.numbers.insert(chain.clone(), self.hops.len());
            self.hops.push(chain);
        }
        self.numbers[hops]
    }
}
