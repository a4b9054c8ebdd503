//! GWMIN2, a greedy maximum-weight independent set (Sakai, Togasaki and Yamazaki 2003).

use std::cmp::Ordering;
use std::collections::BTreeSet;

use crate::error::Result;
use crate::monitor::Monitor;

/// A node's place in the queue: by its share of its neighbourhood's weight, then by its weight,
/// then earlier nodes first. The best is the greatest.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Rank {
    weight: u64,
    neighbourhood: u64,
    node: usize,
}

impl Ord for Rank {
    fn cmp(&self, other: &Self) -> Ordering {
        let share = |a: &Self, b: &Self| u128::from(a.weight) * u128::from(b.neighbourhood);
        (share(self, other), self.weight, other.node).cmp(&(
            share(other, self),
            other.weight,
            self.node,
        ))
    }
}

impl PartialOrd for Rank {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Takes the node with the greatest w(u) / w(N\[u\]), deletes N\[u\], and ranks again until no node
/// is left. Weights are positive. `neighbours` gives lists, which may overlap.
pub(super) fn gwmin2<'a, Lists: Iterator<Item = &'a [usize]>>(
    weights: &[u64],
    neighbours: impl Fn(usize) -> Lists,
    monitor: &Monitor,
) -> Result<Vec<usize>> {
    const DELETED: u64 = u64::MAX;
    // The last visit that met each node. A deleted node counts as met by every visit.
    let mut met = vec![0; weights.len()];
    let mut visits = 0;
    let mut live_neighbours = |node: usize, met: &mut [u64], found: &mut Vec<usize>| {
        visits += 1;
        found.clear();
        for list in neighbours(node) {
            for &other in list {
                if met[other] < visits {
                    met[other] = visits;
                    found.push(other);
                }
            }
        }
        monitor.check()
    };

    let (mut found, mut doomed, mut changed) = (Vec::new(), Vec::new(), Vec::new());
    let mut ranks = Vec::with_capacity(weights.len());
    for (node, &weight) in weights.iter().enumerate() {
        live_neighbours(node, &mut met, &mut found)?;
        let around: u64 = found.iter().map(|&other| weights[other]).sum();
        ranks.push(Rank { weight, neighbourhood: weight + around, node });
    }
    let mut queue: BTreeSet<Rank> = ranks.iter().copied().collect();
    let mut lost = vec![0; weights.len()];
    let mut chosen = Vec::new();
    while let Some(Rank { node, weight, neighbourhood }) = queue.pop_last() {
        chosen.push(node);
        met[node] = DELETED;
        if neighbourhood == weight {
            continue;
        }
        live_neighbours(node, &mut met, &mut doomed)?;
        for &other in &doomed {
            met[other] = DELETED;
            queue.remove(&ranks[other]);
        }
        for &other in &doomed {
            live_neighbours(other, &mut met, &mut found)?;
            for &survivor in &found {
                changed.extend((lost[survivor] == 0).then_some(survivor));
                lost[survivor] += weights[other];
            }
        }
        for survivor in changed.drain(..) {
            queue.remove(&ranks[survivor]);
            ranks[survivor].neighbourhood -= std::mem::take(&mut lost[survivor]);
            queue.insert(ranks[survivor]);
        }
    }
    Ok(chosen)
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn the_set_is_independent_maximal_and_meets_the_bound(
            weights in vec(1..1000u64, 1..40),
            edges in vec((0..40usize, 0..40usize), 0..200),
        ) {
            let n = weights.len();
            let mut adjacent = vec![Vec::new(); n];
            for (a, b) in edges.iter().map(|(a, b)| (a % n, b % n)).filter(|(a, b)| a != b) {
                adjacent[a].push(b);
                adjacent[b].push(a);
            }
            let lists = |node: usize| std::iter::once(adjacent[node].as_slice());
            let chosen = gwmin2(&weights, lists, &Monitor::new()).unwrap();

            let mut bound = 0.0;
            for node in 0..n {
                let blocked = adjacent[node].iter().any(|other| chosen.contains(other));
                prop_assert_ne!(chosen.contains(&node), blocked);
                let closed = (0..n).filter(|other| *other == node || adjacent[node].contains(other));
                bound += weights[node].pow(2) as f64 / closed.map(|v| weights[v]).sum::<u64>() as f64;
            }
            prop_assert!(chosen.iter().map(|&v| weights[v]).sum::<u64>() as f64 >= bound - 1e-6);
        }
    }
}
