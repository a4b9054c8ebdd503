//! A matrix as a heat map, in the order of its tree.

use std::fmt::Write;

use super::canvas::{Anchor, Canvas, HOLLOW, INK, WHITE};
use super::geometry::{Frame, point, rounded};
use super::graph::{Graph, Kind};
use super::report::Report;
use super::text::Font;
use super::tree::{Rooted, add_item, labels};
use super::{Figure, count};
use crate::query::{Matrix, MatrixItem};

/// The most rows, and the most columns, that are drawn.
const MOST_ITEMS: usize = 500;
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

pub(crate) struct HeatMap(Matrix);

impl HeatMap {
    pub fn new(matrix: &Matrix) -> Self {
        Self(matrix.clone())
    }

    fn score(&self, row: usize, column: usize) -> f64 {
        self.0.scores.get(row).and_then(|scores| scores.get(column)).copied().unwrap_or(0.0)
    }

    /// The rows and columns that are drawn.
    fn shown(&self) -> Matrix {
        let first = |items: &[MatrixItem]| items[..items.len().min(MOST_ITEMS)].to_vec();
        let (rows, columns) = (first(&self.0.rows), first(&self.0.columns));
        let scores = |row| (0..columns.len()).map(|column| self.score(row, column)).collect();
        let scores = (0..rows.len()).map(scores).collect();
        Matrix { measure: self.0.measure, rows, columns, scores, warnings: Vec::new() }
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
        canvas.text(
            &format!("{} score", self.0.measure),
            Font::NOTE,
            point(0.0, 7.0),
            Anchor::Start,
        );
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
        format!("Pairwise similarity ({})", self.0.measure)
    }

    fn caption(&self) -> String {
        let Matrix { rows, columns, .. } = &self.0;
        match rows == columns && rows.len() > 1 {
            true => format!(
                "{0} against {0} · in the order of their neighbour-joining tree",
                rows.len()
            ),
            false => format!("{} and {}", count(rows.len(), "row"), count(columns.len(), "column")),
        }
    }

    fn omission(&self) -> Option<String> {
        (self.0.rows.len().max(self.0.columns.len()) > MOST_ITEMS).then(|| {
            format!("only the first {MOST_ITEMS} rows and columns are drawn; a tree shows them all")
        })
    }

    fn draw(&self) -> Canvas {
        let shown = self.shown();
        if shown.rows.is_empty() || shown.columns.is_empty() {
            return Canvas::notice("There is nothing to compare.");
        }
        let tree = shown.tree().ok().map(|tree| Rooted::new(&tree));
        let [rows, columns] = [&shown.rows, &shown.columns]
            .map(|items| tree.as_ref().map_or_else(|| (0..items.len()).collect(), Rooted::leaves));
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
        let (Matrix { rows, columns, .. }, mut graph) = (&self.0, Graph::default());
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
        let row = |(row, item): (usize, &MatrixItem)| {
            let others = self.0.columns.iter().enumerate().filter(|(_, other)| other.id != item.id);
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
            self.0.rows.iter().enumerate().map(row),
        );
    }
}
