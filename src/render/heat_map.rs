//! A matrix or a profile as a heat map, in the order of its trees.

use std::fmt::Write;

use super::canvas::{Anchor, Canvas};
use super::geometry::{Frame, point, rounded};
use super::graph::{Graph, Kind};
use super::palette::{HOLLOW, INK, WHITE};
use super::report::Report;
use super::text::Font;
use super::tree::{Rooted, add_item, labels};
use super::{Figure, count};
use crate::query::profile::Profile;
use crate::query::{Matrix, MatrixItem, Measure};

/// The most rows, and the most columns, that are drawn.
const MOST_ITEMS: usize = 500;
/// The most pathways of a profile that are drawn.
const MOST_PATHWAYS: usize = 120;
/// Up to this many rows and columns, each cell shows its score.
const NUMBERED: usize = 20;
const TREE_WIDTH: f64 = 130.0;
/// How many shades there are after that of 0.
const SHADES: usize = 50;
/// From 0 to 1. Each is darker than the last, so the scale reads in grey and with any colour vision.
const SCALE: [[f64; 3]; 5] = [
    [250.0, 251.0, 240.0],
    [186.0, 226.0, 196.0],
    [82.0, 176.0, 200.0],
    [24.0, 104.0, 172.0],
    [12.0, 36.0, 96.0],
];

pub(crate) struct HeatMap {
    matrix: Matrix,
    /// Whether its rows are genomes, its columns pathways, and its scores their completeness.
    is_profile: bool,
}

impl HeatMap {
    pub fn new(matrix: &Matrix) -> Self {
        Self { matrix: matrix.clone(), is_profile: false }
    }

    /// Its columns are the pathways that are a hit in any genome. Those that differ most between
    /// the genomes come first, and of those the most complete.
    pub fn of_profile(profile: &Profile) -> Self {
        let genomes = &profile.genomes;
        let (mut sums, mut squares) =
            (vec![0.0; profile.pathways().len()], vec![0.0; profile.pathways().len()]);
        for genome in genomes {
            for (place, share) in genome.completeness().iter().enumerate() {
                sums[place] += share;
                squares[place] += share * share;
            }
        }
        let spread = |at: usize| squares[at] * genomes.len() as f64 - sums[at] * sums[at];
        let mut places: Vec<usize> =
            (0..sums.len()).filter(|&at| genomes.iter().any(|genome| genome.is_hit(at))).collect();
        places.sort_by(|&a, &b| spread(b).total_cmp(&spread(a)).then(sums[b].total_cmp(&sums[a])));

        let (mut rows, mut scores) = (Vec::new(), Vec::new());
        for genome in genomes {
            let name = genome.name().to_owned();
            rows.push(MatrixItem { id: name.clone(), name, organism: None });
            scores.push(places.iter().map(|&at| genome.completeness()[at]).collect());
        }
        let columns = places.iter().map(|&at| {
            let pathway = &profile.pathways()[at];
            let id = format!("{}:{}", pathway.source, pathway.id);
            MatrixItem { id, name: pathway.name.clone(), organism: pathway.organism.clone() }
        });
        Self { matrix: unmeasured(rows, columns.collect(), scores), is_profile: true }
    }

    fn score(&self, row: usize, column: usize) -> f64 {
        self.matrix.scores.get(row).and_then(|scores| scores.get(column)).copied().unwrap_or(0.0)
    }

    fn most_columns(&self) -> usize {
        if self.is_profile { MOST_PATHWAYS } else { MOST_ITEMS }
    }

    /// The rows and columns that are drawn.
    fn shown(&self) -> Matrix {
        let first = |items: &[MatrixItem], most: usize| items[..items.len().min(most)].to_vec();
        let rows = first(&self.matrix.rows, MOST_ITEMS);
        let columns = first(&self.matrix.columns, self.most_columns());
        let scores = |row| (0..columns.len()).map(|column| self.score(row, column)).collect();
        let scores = (0..rows.len()).map(scores).collect();
        unmeasured(rows, columns, scores)
    }

    /// The trees of the rows and of the columns that are `shown`, where they have one.
    fn trees(&self, shown: &Matrix) -> [Option<Rooted>; 2] {
        if !self.is_profile {
            let tree = shown.tree().ok();
            return [(); 2].map(|()| tree.as_ref().map(Rooted::new));
        }
        let column = |at: usize| shown.scores.iter().map(|row| row[at]).collect();
        let transposed: Vec<Vec<f64>> = (0..shown.columns.len()).map(column).collect();
        [clustering(&shown.rows, &shown.scores), clustering(&shown.columns, &transposed)]
    }

    /// The cells, one shape for each shade, since a large map has a quarter of a million.
    fn cells(&self, rows: &[usize], columns: &[usize], side: f64) -> Canvas {
        let mut canvas = Canvas::default();
        let size = point(columns.len() as f64, rows.len() as f64) * side;
        canvas.rectangle(Frame::from_corner(point(0.0, 0.0), size), 0.0, &colour(0), HOLLOW.1);
        let cells = || {
            let across =
                move |(y, &row)| (0..).zip(columns).map(move |(x, &column)| (x, y, row, column));
            (0..).zip(rows).flat_map(across).map(|(x, y, row, column): (u32, u32, _, _)| {
                (point(x.into(), y.into()) * side, self.score(row, column))
            })
        };
        let mut outlines = vec![String::new(); SHADES + 1];
        for (corner, score) in cells() {
            let shade = (score.clamp(0.0, 1.0) * SHADES as f64).round() as usize;
            let _ = write!(outlines[shade], "M{corner}h{side}v{side}h-{side}z");
        }
        for (shade, outline) in
            outlines.iter().enumerate().skip(1).filter(|(_, outline)| !outline.is_empty())
        {
            canvas.shape(outline, &colour(shade), "none");
        }
        for (corner, score) in cells().filter(|_| rows.len().max(columns.len()) <= NUMBERED) {
            let font = Font::NOTE.coloured(if score > 0.56 { WHITE } else { INK });
            let text = if score < 0.005 { String::new() } else { format!("{score:.2}") };
            canvas.text(&text, font, corner + point(side, side) * 0.5, Anchor::Middle);
        }
        canvas
    }

    fn key(&self) -> Canvas {
        let mut canvas = Canvas::default();
        let meaning = if self.is_profile {
            "completeness".to_owned()
        } else {
            format!("{} score", self.matrix.measure)
        };
        canvas.text(&meaning, Font::NOTE, point(0.0, 7.0), Anchor::Start);
        for shade in 0..=SHADES {
            let width = if shade == SHADES { 3.0 } else { 4.0 };
            let strip = Frame::from_corner(point(3.0 * shade as f64, 18.0), point(width, 12.0));
            canvas.rectangle(strip, 0.0, &colour(shade), "none");
        }
        let end = 3.0 * (SHADES + 1) as f64;
        for (text, x, anchor) in
            [("0", 0.0, Anchor::Start), ("0.5", end / 2.0, Anchor::Middle), ("1", end, Anchor::End)]
        {
            canvas.text(text, Font::NOTE, point(x, 40.0), anchor);
        }
        canvas
    }
}

/// A matrix whose measure is never shown.
fn unmeasured(rows: Vec<MatrixItem>, columns: Vec<MatrixItem>, scores: Vec<Vec<f64>>) -> Matrix {
    Matrix { measure: Measure::Weighted, rows, columns, scores, warnings: Vec::new() }
}

/// The neighbour-joining tree of `items`, on the mean difference between their `values`.
fn clustering(items: &[MatrixItem], values: &[Vec<f64>]) -> Option<Rooted> {
    let likeness = |a: &[f64], b: &[f64]| {
        1.0 - a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f64>() / a.len() as f64
    };
    let scores = values.iter().map(|a| values.iter().map(|b| likeness(a, b)).collect()).collect();
    unmeasured(items.to_vec(), items.to_vec(), scores).tree().ok().map(|tree| Rooted::new(&tree))
}

fn colour(shade: usize) -> String {
    let place = (shade * (SCALE.len() - 1)) as f64 / SHADES as f64;
    let low = (place as usize).min(SCALE.len() - 2);
    let mix = |part: usize| {
        SCALE[low][part] + (SCALE[low + 1][part] - SCALE[low][part]) * (place - low as f64)
    };
    let [red, green, blue] = [0, 1, 2].map(|part| mix(part).round() as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

impl Figure for HeatMap {
    fn title(&self) -> String {
        if self.is_profile {
            return "Pathways by genome".to_owned();
        }
        format!("Pairwise similarity ({})", self.matrix.measure)
    }

    fn caption(&self) -> String {
        let Matrix { rows, columns, .. } = &self.matrix;
        if self.is_profile {
            let (genomes, pathways) =
                (count(rows.len(), "genome"), count(columns.len(), "pathway"));
            return format!("{genomes} and {pathways} · each clustered by completeness");
        }
        match rows == columns && rows.len() > 1 {
            true => format!(
                "{0} against {0} · in the order of their neighbour-joining tree",
                rows.len()
            ),
            false => format!("{} and {}", count(rows.len(), "row"), count(columns.len(), "column")),
        }
    }

    fn omission(&self) -> Option<String> {
        let (rows, columns) = (self.matrix.rows.len(), self.matrix.columns.len());
        if rows <= MOST_ITEMS && columns <= self.most_columns() {
            return None;
        }
        let varying = format!(
            "the {} that differ most between genomes",
            count(columns.min(MOST_PATHWAYS), "pathway")
        );
        Some(match self.is_profile {
            true if rows > MOST_ITEMS => {
                format!("only the first {MOST_ITEMS} genomes are drawn, and {varying}")
            }
            true if rows > 1 => format!("only {varying} are drawn"),
            true => format!("only the {MOST_PATHWAYS} most complete pathways are drawn"),
            false => format!(
                "only the first {MOST_ITEMS} rows and columns are drawn; a tree shows them all"
            ),
        })
    }

    fn draw(&self) -> Canvas {
        let shown = self.shown();
        if shown.rows.is_empty() || shown.columns.is_empty() {
            return Canvas::notice("There is nothing to compare.");
        }
        let [tree, column_tree] = self.trees(&shown);
        let order = |tree: &Option<Rooted>, items: usize| -> Vec<usize> {
            tree.as_ref().map_or_else(|| (0..items).collect(), Rooted::leaves)
        };
        let (rows, columns) =
            (order(&tree, shown.rows.len()), order(&column_tree, shown.columns.len()));
        let is_small = rows.len().max(columns.len()) <= NUMBERED;
        let (side, font) =
            if is_small { (32.0, Font::NAME) } else { (14.0, Font::NOTE.coloured(INK)) };
        let middle = |place: usize| (place as f64 + 0.5) * side;

        let mut canvas = Canvas::default();
        let left = if tree.is_some() { TREE_WIDTH + 6.0 } else { 0.0 };
        if let Some(tree) = &tree {
            let tips = tree.draw(&mut canvas, TREE_WIDTH, side).into_iter().enumerate();
            let leads =
                tips.map(|(place, x)| format!("M{}H{}", point(x, middle(place)), rounded(left)));
            canvas.shape(&leads.collect::<String>(), "none", "#dde2e8");
        }
        canvas.place(self.cells(&rows, &columns, side), point(left, 0.0));
        let corner = canvas.size + point(8.0, 8.0);
        let names = labels(&shown.rows, font);
        for (place, &row) in rows.iter().enumerate() {
            let at = point(corner.x, middle(place));
            canvas.group("row", &shown.rows[row].id, |canvas| {
                canvas.text(&names[row], font, at, Anchor::Start)
            });
        }
        let names = labels(&shown.columns, font);
        for (place, &column) in columns.iter().enumerate() {
            canvas.text(&names[column], font, point(left + middle(place), corner.y), Anchor::Top);
        }
        canvas.place(self.key(), corner + point(16.0, 16.0));
        canvas
    }

    fn graph(&self) -> Graph {
        let (Matrix { rows, columns, .. }, mut graph) = (&self.matrix, Graph::default());
        let is_square = rows == columns;
        let items = rows.iter().chain(columns.iter().filter(|_| !is_square));
        let nodes: Vec<usize> = items.map(|item| add_item(&mut graph, item)).collect();
        let first_column = nodes.len() - columns.len();
        for (row, column) in
            (0..rows.len()).flat_map(|row| (0..columns.len()).map(move |at| (row, at)))
        {
            let score = self.score(row, column);
            // One edge serves both ways, unless the measure tells them apart.
            let is_repeat = is_square && column <= row && score == self.score(column, row);
            if score > 0.0 && !is_repeat {
                graph.edge(
                    Kind::Similarity,
                    nodes[row],
                    nodes[first_column + column],
                    [("score", score.into())],
                );
            }
        }
        graph
    }

    fn report(&self, report: &mut Report) {
        report.drawing(self);
        if self.is_profile {
            let row = |(column, pathway): (usize, &MatrixItem)| {
                let shares = || (0..self.matrix.rows.len()).map(|row| self.score(row, column));
                let mean = shares().sum::<f64>() / self.matrix.rows.len() as f64;
                let complete = shares().filter(|&share| share == 1.0).count();
                [
                    pathway.id.clone(),
                    pathway.name.clone(),
                    complete.to_string(),
                    format!("{mean:.3}"),
                ]
            };
            let rows = self.matrix.columns.iter().enumerate().map(row);
            return report
                .table(["Id", "Name", "Genomes with all of it", "Mean completeness"], rows);
        }
        let row = |(row, item): (usize, &MatrixItem)| {
            let others =
                self.matrix.columns.iter().enumerate().filter(|(_, other)| other.id != item.id);
            let scored = others.map(|(column, other)| (self.score(row, column), other));
            let nearest =
                scored.filter(|(score, _)| *score > 0.0).min_by(|a, b| b.0.total_cmp(&a.0));
            let [id, name, score] = nearest.map_or_else(Default::default, |(score, other)| {
                [other.id.clone(), other.name.clone(), format!("{score:.3}")]
            });
            [item.id.clone(), item.name.clone(), id, name, score]
        };
        report.table(
            ["Id", "Name", "Nearest", "Its name", "Score"],
            self.matrix.rows.iter().enumerate().map(row),
        );
    }
}
