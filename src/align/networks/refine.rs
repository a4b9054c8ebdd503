//! Simulated annealing on top of a one-to-one alignment. This is our addition to PROPER.
//!
//! It maximises
//!
//! ```text
//! conserved edges - 0.15 induced edges + m * sum of min(1, bit score / 150)
//! ```
//!
//! A move gives one protein a new partner, and that partner's old protein gets what is left.
//! Partners drawn at random would nearly all be refused, so they are drawn from those that would
//! conserve an edge or that have a score.

use super::proper::Pair;
use super::proteome::{NOBODY, Protein, Proteome};
use super::random::Random;
use super::similarity::Similarity;
use crate::error::Result;
use crate::monitor::Monitor;

/// What an edge between two aligned proteins of the second network costs.
const INDUCED_PENALTY: f64 = 0.15;
/// A pair with this bit score earns all of `m`.
pub(super) const FULL_SCORE: f64 = 150.0;
/// The temperature falls from the first to the second, in conserved edges.
const TEMPERATURES: (f64, f64) = (0.7, 0.05);

/// The terms of the objective, and how long to search.
#[derive(Clone, Copy, Debug)]
pub(super) struct Annealing {
    /// `m`: what a pair with a full score is worth, in conserved edges.
    pub sequence_weight: f64,
    /// Scores count in proportion up to this one.
    pub full_score: f64,
    /// Moves tried for each protein of the first network.
    pub sweeps: u32,
    pub seed: u64,
}

/// Returns an alignment whose objective is no lower than that of `start`, sorted.
pub(super) fn refine(
    proteome: &Proteome,
    similarity: &Similarity,
    start: &[Pair],
    annealing: Annealing,
    monitor: &Monitor,
) -> Result<Vec<Pair>> {
    let mut search = Search::new(proteome, similarity, start, annealing);
    let mut random = Random::new(annealing.seed);
    let allowances = exponential_quantiles();
    let (hot, cold) = TEMPERATURES;
    let mut gained = 0.0;
    for sweep in 0..annealing.sweeps {
        monitor.report("refining", sweep.into(), annealing.sweeps.into())?;
        let elapsed = f64::from(sweep) / f64::from(annealing.sweeps);
        // The last fiftieth only descends, so that the result is a local optimum.
        let temperature = if elapsed < 0.98 { hot + (cold - hot) * elapsed } else { 0.0 };
        for protein in proteome.of(0) {
            if let Some(partner) = search.propose(protein, &mut random) {
                let least = -temperature * allowances[random.below(allowances.len())];
                gained += search.try_move(protein, partner, least).unwrap_or(0.0);
            }
        }
    }
    Ok(if gained > 0.0 { search.supported_pairs() } else { start.to_vec() })
}

/// Metropolis's rule accepts a loss of up to the temperature times one of these, drawn evenly.
/// They are rounded so that platforms whose logarithms differ in the last bit still agree.
fn exponential_quantiles() -> Vec<f64> {
    const COUNT: u32 = 4096;
    let quantile = |i| -((f64::from(i) + 0.5) / f64::from(COUNT)).ln();
    (0..COUNT).map(|i| (quantile(i) * 1024.0).round() / 1024.0).collect()
}

struct Search<'a> {
    proteome: &'a Proteome,
    similarity: &'a Similarity,
    annealing: Annealing,
    partners: Vec<Protein>,
    /// For each protein of the first network, how many of its edges are conserved.
    conserved: Vec<u32>,
    /// For each protein of the first network, what its pair's score is worth.
    rewards: Vec<f64>,
    /// For each protein of the second network, how many of its neighbours are aligned.
    aligned_neighbours: Vec<u32>,
}

impl<'a> Search<'a> {
    fn new(
        proteome: &'a Proteome,
        similarity: &'a Similarity,
        start: &[Pair],
        annealing: Annealing,
    ) -> Self {
        let mut search = Self {
            proteome,
            similarity,
            annealing,
            partners: vec![NOBODY; proteome.len()],
            conserved: vec![0; proteome.of(0).len()],
            rewards: vec![0.0; proteome.of(0).len()],
            aligned_neighbours: vec![0; proteome.len()],
        };
        for &(a, b) in start {
            search.link(a, b);
            search.count_as_aligned(b, 1);
        }
        search
    }

    fn partner(&self, protein: Protein) -> Protein {
        self.partners.get(protein as usize).copied().unwrap_or(NOBODY)
    }

    /// A new partner to try for `protein`, which may be [`NOBODY`].
    fn propose(&self, protein: Protein, random: &mut Random) -> Option<Protein> {
        let partner = match random.below(16) {
            0 => NOBODY,
            1..5 => random.pick(self.similarity.row(protein))?.0,
            _ => match self.partner(random.pick(self.proteome.neighbours(protein))?) {
                NOBODY => return None,
                anchor => random.pick(self.proteome.neighbours(anchor))?,
            },
        };
        (partner != self.partner(protein)).then_some(partner)
    }

    /// Moves `protein` to `new` if that gains more than `least`, and returns the gain.
    fn try_move(&mut self, protein: Protein, new: Protein, least: f64) -> Option<f64> {
        let (old, rival) = (self.partner(protein), self.partner(new));
        let mut gain = -self.worth(protein) - self.worth(rival);
        if rival == NOBODY {
            gain -= INDUCED_PENALTY * self.induced_change(old, new);
        }
        // Most moves fail even if every edge that they could conserve were conserved.
        let most = self.most_conserved(protein, new) + self.most_conserved(rival, old);
        if gain + f64::from(most) + 2.0 * self.annealing.sequence_weight <= least {
            return None;
        }
        gain += self.reward(protein, new) + self.reward(rival, old);
        if gain + f64::from(most) <= least {
            return None;
        }
        // An edge between the two that move is counted twice, both before and after.
        self.assign([(protein, new), (rival, old)]);
        gain += f64::from(self.count_conserved(protein, new) + self.count_conserved(rival, old));
        self.assign([(protein, old), (rival, new)]);
        if gain <= least {
            return None;
        }
        self.unlink(protein, old);
        self.unlink(rival, new);
        self.link(protein, new);
        self.link(rival, old);
        if rival == NOBODY {
            self.count_as_aligned(old, -1);
            self.count_as_aligned(new, 1);
        }
        Some(gain)
    }

    fn worth(&self, protein: Protein) -> f64 {
        let conserved = self.conserved.get(protein as usize);
        conserved.map_or(0.0, |&edges| f64::from(edges) + self.rewards[protein as usize])
    }

    fn reward(&self, a: Protein, b: Protein) -> f64 {
        if a == NOBODY || b == NOBODY {
            return 0.0;
        }
        let share = self.similarity.get(a, b) / self.annealing.full_score;
        self.annealing.sequence_weight * share.min(1.0)
    }

    /// How many more edges are induced when `new` is aligned in place of `old`.
    fn induced_change(&self, old: Protein, new: Protein) -> f64 {
        let around = |b: Protein| self.aligned_neighbours.get(b as usize).copied().unwrap_or(0);
        let adjacent = old != NOBODY && self.proteome.interact(old, new);
        f64::from(around(new)) - f64::from(around(old)) - f64::from(adjacent)
    }

    fn most_conserved(&self, a: Protein, b: Protein) -> u32 {
        if a == NOBODY || b == NOBODY {
            return 0;
        }
        self.proteome.degree(a).min(self.proteome.degree(b))
    }

    fn count_conserved(&self, a: Protein, b: Protein) -> u32 {
        if a == NOBODY || b == NOBODY {
            return 0;
        }
        conserved_neighbours(self.proteome, &self.partners, a, b).count() as u32
    }

    fn assign(&mut self, pairs: [Pair; 2]) {
        for (protein, partner) in pairs.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]) {
            if let Some(slot) = self.partners.get_mut(protein as usize) {
                *slot = partner;
            }
        }
    }

    fn link(&mut self, a: Protein, b: Protein) {
        if a != NOBODY && b != NOBODY {
            (self.partners[a as usize], self.partners[b as usize]) = (b, a);
            self.rewards[a as usize] = self.reward(a, b);
            for neighbour in conserved_neighbours(self.proteome, &self.partners, a, b) {
                self.conserved[neighbour as usize] += 1;
                self.conserved[a as usize] += 1;
            }
        }
    }

    fn unlink(&mut self, a: Protein, b: Protein) {
        if a != NOBODY && b != NOBODY {
            for neighbour in conserved_neighbours(self.proteome, &self.partners, a, b) {
                self.conserved[neighbour as usize] -= 1;
            }
            (self.conserved[a as usize], self.rewards[a as usize]) = (0, 0.0);
            (self.partners[a as usize], self.partners[b as usize]) = (NOBODY, NOBODY);
        }
    }

    fn count_as_aligned(&mut self, b: Protein, change: i32) {
        if b != NOBODY {
            for &neighbour in self.proteome.neighbours(b) {
                let count = &mut self.aligned_neighbours[neighbour as usize];
                *count = count.wrapping_add_signed(change);
            }
        }
    }

    /// The pairs that conserve an edge or have a score. The others are leftovers of the search.
    fn supported_pairs(&self) -> Vec<Pair> {
        let supported = self.proteome.of(0).filter(|&protein| self.worth(protein) > 0.0);
        supported.map(|protein| (protein, self.partner(protein))).collect()
    }
}

/// The neighbours of `a` whose partners are neighbours of `b`, found from the shorter side.
fn conserved_neighbours(
    proteome: &Proteome,
    partners: &[Protein],
    a: Protein,
    b: Protein,
) -> impl Iterator<Item = Protein> {
    let (left, right) = (proteome.neighbours(a), proteome.neighbours(b));
    let (short, long) = if left.len() <= right.len() { (left, right) } else { (right, left) };
    short.iter().filter_map(move |&near| {
        let far = partners[near as usize];
        (far != NOBODY && long.binary_search(&far).is_ok()).then(|| near.min(far))
    })
}

#[cfg(test)]
mod tests {
    use super::super::proteome::testing::random_case;
    use super::*;

    const ANNEALING: Annealing =
        Annealing { sequence_weight: 1.3, full_score: 150.0, sweeps: 50, seed: 0 };

    fn objective(proteome: &Proteome, similarity: &Similarity, pairs: &[Pair]) -> f64 {
        let mut total = 0.0;
        for (i, &(a, b)) in pairs.iter().enumerate() {
            total += 1.3 * (similarity.get(a, b) / 150.0).min(1.0);
            for &(x, _) in pairs[..i].iter().filter(|pair| proteome.interact(b, pair.1)) {
                total += f64::from(proteome.interact(a, x)) - 0.15;
            }
        }
        total
    }

    fn pairs(search: &Search) -> Vec<Pair> {
        let all = search.proteome.of(0).map(|a| (a, search.partner(a)));
        all.filter(|pair| pair.1 != NOBODY).collect()
    }

    #[test]
    fn the_gain_of_a_move_is_the_change_in_the_objective() {
        for seed in 0..60 {
            let (proteome, similarity) = random_case(seed, 2);
            let start = [(0, proteome.of(1).start)];
            let mut search = Search::new(&proteome, &similarity, &start, ANNEALING);
            let mut random = Random::new(seed);
            for protein in proteome.of(0).cycle().take(300) {
                let Some(new) = search.propose(protein, &mut random) else { continue };
                let before = objective(&proteome, &similarity, &pairs(&search));
                let old = search.partner(protein);
                let gain = search.try_move(protein, new, f64::MIN).unwrap();
                let after = objective(&proteome, &similarity, &pairs(&search));
                assert!((after - before - gain).abs() < 1e-9, "seed {seed}");
                if old != NOBODY && new != NOBODY {
                    // The shortcuts refuse the way back exactly when its gain is too low.
                    assert_eq!(search.try_move(protein, old, 1e-6 - gain), None);
                    assert!(search.try_move(protein, old, -1e-6 - gain).is_some());
                    search.try_move(protein, new, f64::MIN);
                }
            }
        }
    }

    #[test]
    fn refining_never_lowers_the_objective() {
        for seed in 0..60 {
            let (proteome, similarity) = random_case(seed, 2);
            let mut current: Vec<Pair> = proteome.of(0).zip(proteome.of(1)).collect();
            for sweeps in [200, 1] {
                let annealing = Annealing { sweeps, ..ANNEALING };
                let next = refine(&proteome, &similarity, &current, annealing, &Monitor::new());
                let before = objective(&proteome, &similarity, &current);
                current = next.unwrap();
                assert!(objective(&proteome, &similarity, &current) >= before - 1e-9);
            }
        }
    }
}
