//! Neighbour joining (Saitou and Nei 1987), and its trees as Newick.

use std::fmt::Write;

/// An unrooted tree with branch lengths.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    /// The leaves, which are the first nodes.
    pub(crate) labels: Vec<String>,
    /// For each node, its children and the length of the branch to each. The last node is the top.
    pub(crate) children: Vec<Vec<(usize, f64)>>,
}

impl Tree {
    /// Joins at least two leaves. Ties go to the earlier pair, and negative lengths become 0.
    pub(super) fn join(labels: Vec<String>, distance: impl Fn(usize, usize) -> f64) -> Self {
        Self::join_by(labels, distance, Distances::closest)
    }

    fn join_by(
        labels: Vec<String>,
        distance: impl Fn(usize, usize) -> f64,
        closest: impl Fn(&mut Distances) -> (usize, usize),
    ) -> Self {
        let mut distances = Distances::new(labels.len(), distance);
        let mut nodes: Vec<usize> = (0..labels.len()).collect();
        let mut children = vec![Vec::new(); labels.len()];
        while nodes.len() > 3 {
            let (a, b) = closest(&mut distances);
            let (apart, sums) = (distances.rows[b][a], &distances.sums);
            let to_a = f64::midpoint(apart, (sums[a] - sums[b]) / distances.others());
            children.push(vec![(nodes[a], to_a.max(0.0)), (nodes[b], (apart - to_a).max(0.0))]);
            distances.join(a, b);
            nodes[a] = children.len() - 1;
            nodes.swap_remove(b);
        }
        // With two or three left, each one's branch follows from the distances.
        let sums = distances.sums;
        let total = sums.iter().sum::<f64>() / 2.0;
        let length = |at: usize| {
            if nodes.len() == 2 { total / 2.0 } else { (sums[at] - total / 2.0).max(0.0) }
        };
        children.push(nodes.iter().enumerate().map(|(at, &node)| (node, length(at))).collect());
        Self { labels, children }
    }

    /// The tree in Newick format, ending in a semicolon. Labels are quoted where they need it.
    pub fn newick(&self) -> String {
        let mut text = String::new();
        // Each open node, the length of its branch, and how many of its children are written.
        let mut open = vec![(self.children.len() - 1, None, 0)];
        while let Some((node, length, written)) = open.pop() {
            if let Some(&(child, branch)) = self.children[node].get(written) {
                text.push(if written == 0 { '(' } else { ',' });
                open.extend([(node, length, written + 1), (child, Some(branch), 0)]);
                continue;
            }
            match self.labels.get(node) {
                Some(label) => push_label(&mut text, label),
                None => text.push(')'),
            }
            if let Some(length) = length {
                let _ = write!(text, ":{length:.6}");
            }
        }
        text + ";"
    }
}

/// The distances between the nodes that are still to be joined.
///
/// The pair to join has the least `distance − reach(a) − reach(b)`. Trying all pairs for each join takes
/// cubic time, so each row keeps a floor under `distance − reach(a)`, and is read only if that leaves it
/// a chance. A join moves the other nodes' reaches very little, and lowers the floors by as much.
struct Distances {
    /// Each node's distances to those before it.
    rows: Vec<Vec<f64>>,
    /// The sum of each node's distances to all others.
    sums: Vec<f64>,
    /// No `rows[b][a] − reach(a)` is less than `floors[b]`, but for rounding.
    floors: Vec<f64>,
}

impl Distances {
    /// Far more than rounding can add up to, with distances near 1.
    const MARGIN: f64 = 1e-9;

    fn new(count: usize, distance: impl Fn(usize, usize) -> f64) -> Self {
        let rows: Vec<Vec<f64>> =
            (0..count).map(|b| (0..b).map(|a| distance(b, a)).collect()).collect();
        let mut sums = vec![0.0; count];
        for (b, row) in rows.iter().enumerate() {
            for (a, distance) in row.iter().enumerate() {
                sums[a] += distance;
                sums[b] += distance;
            }
        }
        Self { rows, sums, floors: vec![f64::NEG_INFINITY; count] }
    }

    fn others(&self) -> f64 {
        (self.rows.len() - 2) as f64
    }

    fn reach(&self, node: usize) -> f64 {
        self.sums[node] / self.others()
    }

    fn cell(&mut self, a: usize, b: usize) -> &mut f64 {
        &mut self.rows[a.max(b)][a.min(b)]
    }

    /// The pair to join, with the earlier node first.
    fn closest(&mut self) -> (usize, usize) {
        let others = self.others();
        let bound = |this: &Self, b: usize| (this.floors[b] - Self::MARGIN) * others - this.sums[b];
        let all = 1..self.rows.len();
        let likeliest = all.clone().min_by(|&x, &y| bound(self, x).total_cmp(&bound(self, y)));
        let mut best = (f64::INFINITY, 1, 0);
        for b in likeliest.into_iter().chain(all) {
            if bound(self, b) > best.0 {
                continue;
            }
            let (row, own) = (&self.rows[b], self.sums[b]);
            let least = least_part(row, &self.sums, others);
            self.floors[b] = least / others;
            if (least - own, b) < (best.0, best.1) {
                let is_least = |&a: &usize| others * row[a] - self.sums[a] - own == least - own;
                best = (least - own, b, (0..b).find(is_least).unwrap_or(0));
            }
        }
        (best.2, best.1)
    }

    /// Puts the parent of `a` and `b` in the place of `a`, and the last node in that of `b`.
    fn join(&mut self, a: usize, b: usize) {
        let (apart, last, others) = (self.rows[b][a], self.rows.len() - 1, self.others());
        let mut to_parent = vec![0.0; last + 1];
        // The most that any reach grows.
        let mut growth = f64::NEG_INFINITY;
        for other in (0..=last).filter(|&other| other != a && other != b) {
            let (old, reach) = (*self.cell(a, other) + *self.cell(b, other), self.reach(other));
            to_parent[other] = (old - apart) / 2.0;
            *self.cell(a, other) = to_parent[other];
            self.sums[other] += to_parent[other] - old;
            growth = growth.max(self.sums[other] / (others - 1.0) - reach);
        }
        for other in (0..last).filter(|&other| other != b) {
            *self.cell(b, other) = self.rows[last][other];
        }
        self.rows.pop();
        self.sums.swap_remove(b);
        self.floors.swap_remove(b);
        to_parent.swap_remove(b);
        self.sums[a] = to_parent.iter().sum();

        for row in 0..last {
            let mut floor = self.floors[row] - growth;
            for new in [a, b].into_iter().filter(|&new| new < row) {
                floor = floor.min(self.rows[row][new] - self.reach(new));
            }
            self.floors[row] = if row == a || row == b { f64::NEG_INFINITY } else { floor };
        }
    }
}

/// The least `others × distance − sum` of a row, in lanes that the compiler can vectorise.
fn least_part(row: &[f64], sums: &[f64], others: f64) -> f64 {
    const LANES: usize = 8;
    let (rows, sums) = (row.as_chunks::<LANES>(), sums[..row.len()].as_chunks::<LANES>());
    let mut least = [f64::INFINITY; LANES];
    let mut take = |distances: &[f64], sums: &[f64]| {
        for ((least, distance), sum) in least.iter_mut().zip(distances).zip(sums) {
            let part = others * distance - sum;
            *least = if part < *least { part } else { *least };
        }
    };
    for (distances, sums) in rows.0.iter().zip(sums.0) {
        take(distances, sums);
    }
    take(rows.1, sums.1);
    least.into_iter().fold(f64::INFINITY, f64::min)
}

fn push_label(text: &mut String, label: &str) {
    // Unquoted, an underscore would be read as a space.
    if !label.is_empty() && label.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '.')
    {
        return text.push_str(label);
    }
    text.extend(["'", &label.replace(char::is_control, " ").replace('\'', "''"), "'"]);
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn closest_of_all_pairs(distances: &mut Distances) -> (usize, usize) {
        let mut best = (f64::INFINITY, 0, 1);
        for (b, row) in distances.rows.iter().enumerate() {
            for (a, distance) in row.iter().enumerate() {
                let criterion =
                    distances.others() * distance - distances.sums[a] - distances.sums[b];
                if criterion < best.0 {
                    best = (criterion, a, b);
                }
            }
        }
        (best.1, best.2)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn skipping_rows_changes_no_tree(sets in vec(any::<u32>(), 2..70), width in 2..32u32) {
            // Narrow sets make many ties and twins.
            let distance = |a: usize, b: usize| {
                let (a, b) = (sets[a] >> (32 - width), sets[b] >> (32 - width));
                1.0 - f64::from((a & b).count_ones()) / f64::from((a | b).count_ones().max(1))
            };
            let labels = vec![String::new(); sets.len()];
            let plain = Tree::join_by(labels.clone(), distance, closest_of_all_pairs);
            prop_assert_eq!(Tree::join(labels, distance), plain);
        }
    }

    #[test]
    fn an_additive_matrix_gives_back_its_tree() {
        // Leaves a and b hang 1 and 4 from one node, c and d hang 2 and 3 from another, 5 away.
        let distances =
            [[0., 5., 8., 9.], [5., 0., 11., 12.], [8., 11., 0., 5.], [9., 12., 5., 0.]];
        let tree = Tree::join(["a", "b", "c", "it's: d"].map(String::from).to_vec(), |a, b| {
            distances[a][b]
        });
        assert_eq!(
            tree.newick(),
            "((a:1.000000,b:4.000000):5.000000,'it''s: d':3.000000,c:2.000000);"
        );
    }
}
