//! A neighbour-joining tree, rooted at its midpoint and drawn with its branch lengths.

use std::fmt::Write;

use foldhash::HashMap;

use super::canvas::{Anchor, Canvas};
use super::geometry::{point, rounded};
use super::graph::{Graph, Kind};
use super::palette::INK;
use super::report::Report;
use super::text::Font;
use super::{Figure, first_of};
use crate::error::Result;
use crate::query::{Matrix, MatrixItem, Measure, Tree};

const ROW_HEIGHT: f64 = 19.0;
const TREE_WIDTH: f64 = 420.0;

/// A node of a rooted tree.
struct Node {
    parent: usize,
    /// Its distance from the root.
    depth: f64,
    /// The row of the matrix, if it is a leaf.
    leaf: Option<usize>,
}

/// The nodes of a tree, depth first from the root, which is its own parent.
pub(super) struct Rooted(Vec<Node>);

impl Rooted {
    /// Roots `tree` halfway between its two farthest leaves.
    pub fn new(tree: &Tree) -> Self {
        let mut branches = vec![Vec::new(); tree.children.len()];
        for (node, children) in tree.children.iter().enumerate() {
            for &(child, length) in children {
                branches[node].push((child, length));
                branches[child].push((node, length));
            }
        }
        let leaves = tree.labels.len();
        let farthest = |walk: &[(usize, Node)], from: usize| {
            let others = (0..walk.len()).filter(|&at| walk[at].0 < leaves && walk[at].0 != from);
            others.max_by(|&a, &b| walk[a].1.depth.total_cmp(&walk[b].1.depth)).unwrap_or(0)
        };
        let from_first = walk(&branches, 0, leaves);
        let end = from_first[farthest(&from_first, 0)].0;
        let across = walk(&branches, end, leaves);
        let mut beyond = farthest(&across, end);
        let half = across[beyond].1.depth / 2.0;
        while across[across[beyond].1.parent].1.depth > half {
            beyond = across[beyond].1.parent;
        }
        let ends = [&across[across[beyond].1.parent], &across[beyond]];
        let root = branches.len();
        branches.push(ends.iter().map(|(id, node)| (*id, (node.depth - half).abs())).collect());
        for (one, other) in [(ends[0].0, ends[1].0), (ends[1].0, ends[0].0)] {
            branches[one].retain(|&(neighbour, _)| neighbour != other);
        }
        Self(walk(&branches, root, leaves).into_iter().map(|(_, node)| node).collect())
    }

    /// The rows of the matrix, from the top of the drawing down.
    pub fn leaves(&self) -> Vec<usize> {
        self.0.iter().filter_map(|node| node.leaf).collect()
    }

    fn depth(&self) -> f64 {
        self.0.iter().map(|node| node.depth).fold(1e-9, f64::max)
    }

    /// Draws the branches from the origin, and returns the x of each leaf, from the top down.
    pub fn draw(&self, canvas: &mut Canvas, width: f64, row_height: f64) -> Vec<f64> {
        let scale = width / self.depth();
        let mut row = self.leaves().len() as f64;
        // The ys of each node's first and last child.
        let mut spans = vec![[f64::INFINITY, f64::NEG_INFINITY]; self.0.len()];
        let mut outline = String::new();
        for (at, node) in self.0.iter().enumerate().rev() {
            let x = node.depth * scale;
            if node.leaf.is_some() {
                row -= 1.0;
                spans[at] = [(row + 0.5) * row_height; 2];
            } else {
                let _ = write!(outline, "M{}V{}", point(x, spans[at][0]), rounded(spans[at][1]));
            }
            let y = f64::midpoint(spans[at][0], spans[at][1]);
            let _ =
                write!(outline, "M{}H{}", point(self.0[node.parent].depth * scale, y), rounded(x));
            let [first, last] = spans[node.parent];
            spans[node.parent] = [first.min(y), last.max(y)];
        }
        canvas.shape(&outline, "none", INK);
        self.0.iter().filter(|node| node.leaf.is_some()).map(|node| node.depth * scale).collect()
    }
}

/// The nodes of an unrooted tree, depth first from `start`, each with its number in `branches`.
fn walk(branches: &[Vec<(usize, f64)>], start: usize, leaves: usize) -> Vec<(usize, Node)> {
    let mut nodes: Vec<(usize, Node)> = Vec::new();
    let mut open = vec![(start, 0, 0.0)];
    while let Some((id, parent, depth)) = open.pop() {
        let came_from = nodes.get(parent).map(|(id, _)| *id);
        let onward = branches[id].iter().rev().filter(|(next, _)| Some(*next) != came_from);
        open.extend(onward.map(|&(next, length)| (next, nodes.len(), depth + length)));
        nodes.push((id, Node { parent, depth, leaf: (id < leaves).then_some(id) }));
    }
    nodes
}

/// What to call each item: its name, with its organism or its id where names repeat.
pub(super) fn labels(items: &[MatrixItem], font: Font) -> Vec<String> {
    let name = |item: &MatrixItem| font.clip(first_of([&item.name, &item.id]), 300.0);
    let mut labels: Vec<String> = items.iter().map(name).collect();
    let details: [fn(&MatrixItem) -> &str; 2] =
        [|item| item.organism.as_deref().unwrap_or(&item.id), |item| &item.id];
    for detail in details {
        let mut uses: HashMap<String, usize> = HashMap::default();
        labels.iter().for_each(|label| *uses.entry(label.clone()).or_default() += 1);
        for (label, item) in labels.iter_mut().zip(items).filter(|(label, _)| uses[&**label] > 1) {
            *label = format!("{} ({})", name(item), font.clip(detail(item), 220.0));
        }
    }
    labels
}

pub(super) fn add_item(graph: &mut Graph, item: &MatrixItem) -> usize {
    let organism = item.organism.as_deref().unwrap_or_default();
    let facts = [("address", item.id.as_str().into()), ("organism", organism.into())];
    graph.node(Kind::Item, first_of([&item.name, &item.id]), facts)
}

pub(crate) struct Phylogram {
    tree: Rooted,
    items: Vec<MatrixItem>,
    measure: Measure,
}

impl Phylogram {
    pub fn new(matrix: &Matrix) -> Result<Self> {
        Ok(Self {
            tree: Rooted::new(&matrix.tree()?),
            items: matrix.rows.clone(),
            measure: matrix.measure,
        })
    }
}

impl Figure for Phylogram {
    fn title(&self) -> String {
        "Neighbour-joining tree".to_owned()
    }

    fn caption(&self) -> String {
        format!(
            "{} leaves · distance is 1 − {} score · rooted at the midpoint",
            self.items.len(),
            self.measure
        )
    }

    fn omission(&self) -> Option<String> {
        None
    }

    fn draw(&self) -> Canvas {
        let (mut canvas, labels) = (Canvas::default(), labels(&self.items, Font::NAME));
        let tips = self.tree.draw(&mut canvas, TREE_WIDTH, ROW_HEIGHT);
        for (row, (leaf, x)) in self.tree.leaves().into_iter().zip(tips).enumerate() {
            let at = point(x + 6.0, (row as f64 + 0.5) * ROW_HEIGHT);
            canvas.group("leaf", &self.items[leaf].id, |canvas| {
                canvas.text(&labels[leaf], Font::NAME, at, Anchor::Start)
            });
        }
        let depth = self.tree.depth();
        if let Some(unit) = [0.1, 0.05, 0.01, 0.001].into_iter().find(|unit| 2.0 * unit <= depth) {
            let end = point(TREE_WIDTH * unit / depth, canvas.size.y + 24.0);
            canvas.shape(&format!("M{end}v-4v8v-4H0v-4v8"), "none", INK);
            canvas.text(&unit.to_string(), Font::NOTE, end + point(8.0, 0.0), Anchor::Start);
        }
        canvas
    }

    fn graph(&self) -> Graph {
        let mut graph = Graph::default();
        for node in &self.tree.0 {
            let at = match node.leaf {
                Some(leaf) => add_item(&mut graph, &self.items[leaf]),
                None => graph.node(Kind::Fork, "", []),
            };
            if at != node.parent {
                let length = node.depth - self.tree.0[node.parent].depth;
                graph.edge(Kind::Branch, node.parent, at, [("length", length.into())]);
            }
        }
        graph
    }

    fn report(&self, report: &mut Report) {
        report.drawing(self);
        let items = self.tree.leaves().into_iter().map(|leaf| self.items[leaf].clone());
        report.table(
            ["Id", "Name", "Organism"],
            items.map(|item| [item.id, item.name, item.organism.unwrap_or_default()]),
        );
    }
}
