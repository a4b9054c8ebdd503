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
        let count = labels.len();
        let between = |a: usize, b: usize| if a == b { 0.0 } else { distance(a, b) };
        let mut distances: Vec<Vec<f64>> =
            (0..count).map(|a| (0..count).map(|b| between(a, b)).collect()).collect();
        let mut sums: Vec<f64> = distances.iter().map(|row| row.iter().sum()).collect();
        let mut nodes: Vec<usize> = (0..count).collect();
        let mut children = vec![Vec::new(); count];

        while nodes.len() > 3 {
            let others = (nodes.len() - 2) as f64;
            let mut best = (f64::INFINITY, 0, 1);
            for (b, row) in distances.iter().enumerate() {
                for (a, (distance, sum)) in row[..b].iter().zip(&sums).enumerate() {
                    let criterion = others * distance - sum - sums[b];
                    if criterion < best.0 {
                        best = (criterion, a, b);
                    }
                }
            }
            let (_, a, b) = best;
            let apart = distances[a][b];
            let to_a = f64::midpoint(apart, (sums[a] - sums[b]) / others);
            children.push(vec![(nodes[a], to_a.max(0.0)), (nodes[b], (apart - to_a).max(0.0))]);

            // The new node takes a's place, and the last takes b's.
            for other in (0..nodes.len()).filter(|&other| other != a && other != b) {
                let old = distances[a][other] + distances[b][other];
                let new = (old - apart) / 2.0;
                (distances[a][other], distances[other][a]) = (new, new);
                sums[other] += new - old;
            }
            nodes[a] = children.len() - 1;
            nodes.swap_remove(b);
            sums.swap_remove(b);
            distances.swap_remove(b);
            for row in &mut distances {
                row.swap_remove(b);
            }
            sums[a] = distances[a].iter().sum();
        }
        // With two or three left, each one's branch follows from the distances.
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
    use super::*;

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
