//! Two pathways side by side, with a band across for each mapping.

use foldhash::HashMap;

use super::canvas::{Anchor, Canvas};
use super::column::{COLUMN_WIDTH, Column, level};
use super::diagram::Diagram;
use super::geometry::{Frame, Point, point};
use super::graph::{Graph, Kind};
use super::ladder;
use super::palette::{BLUE, HOLLOW, INK, ORANGE, PLAIN, Paint};
use super::report::Report;
use super::text::{Font, Label};
use super::{Figure, count, dotted};
use crate::align::pathways::{Alignment, Method};

/// The most mappings that are drawn.
const MOST_MAPPINGS: usize = 150;
/// A side's unmatched steps are drawn if it has no more than this.
const MOST_UNMATCHED: usize = 24;
/// The space between the columns.
const GUTTER: f64 = 120.0;

pub(crate) struct SideBySide {
    sides: [Diagram; 2],
    /// The steps of each mapping on each side.
    mappings: Vec<[Vec<usize>; 2]>,
    scores: Vec<f64>,
    unmatched: [Vec<usize>; 2],
    verdict: String,
}

impl SideBySide {
    pub fn new(alignment: &Alignment) -> Self {
        let sides = [&alignment.left, &alignment.right].map(Diagram::of_side);
        let mut free: [HashMap<&str, usize>; 2] = sides
            .each_ref()
            .map(|side| side.steps.iter().enumerate().map(|(at, step)| (&*step.id, at)).collect());
        let (mut mappings, mut scores) = (Vec::new(), Vec::new());
        for mapping in &alignment.mappings {
            let steps = [(0, &mapping.left), (1, &mapping.right)].map(|(side, ids)| {
                ids.iter().filter_map(|id| free[side].remove(id.as_str())).collect::<Vec<_>>()
            });
            if steps.iter().all(|steps| !steps.is_empty()) {
                mappings.push(steps);
                scores.push(mapping.score);
            }
        }
        let unmatched = free.map(|free| {
            let mut steps: Vec<usize> = free.into_values().collect();
            steps.sort_unstable();
            steps
        });
        let Alignment { score, reverse_score, .. } = alignment;
        let verdict = match alignment.method {
            Method::Campways => format!("CAMPways score {score:.2}"),
            Method::Mimo => format!("MIMO score {score:.2}, and {reverse_score:.2} in reverse"),
        };
        Self { sides, mappings, scores, unmatched, verdict }
    }

    /// The second pathway.
    pub(super) fn partner(&self) -> &Diagram {
        &self.sides[1]
    }

    fn is_one_to_one(&self, mapping: usize) -> bool {
        self.mappings[mapping].iter().all(|steps| steps.len() == 1)
    }

    fn paint(&self, mapping: usize) -> Paint {
        if self.is_one_to_one(mapping) { BLUE } else { ORANGE }
    }

    fn heading(&self, side: usize) -> Label {
        let (diagram, width) = (&self.sides[side], COLUMN_WIDTH + GUTTER - 30.0);
        let matched = diagram.steps.len() - self.unmatched[side].len();
        let matched = format!("{matched} of {} matched", count(diagram.steps.len(), "step"));
        Label::default()
            .with(&diagram.name, Font::HEADING, width, 3)
            .with(diagram.distinct_address(), Font::NOTE, width, 1)
            .with(&matched, Font::NOTE, width, 1)
    }

    /// Joins the two groups of a mapping with a band, which widens towards the side with more steps.
    fn draw_band(&self, canvas: &mut Canvas, mapping: usize, [left, right]: [Frame; 2]) {
        let Paint(fill, outline) = self.paint(mapping);
        let (a, b, c, d) =
            (left.top_left(), left.bottom_right(), right.top_left(), right.bottom_right());
        let middle = f64::midpoint(b.x, c.x);
        let bend = |from: Point, to: Point| {
            format!("L{from}C{} {} {to}", point(middle, from.y), point(middle, to.y))
        };
        let corner = |at: Point, from: Point, to: Point| {
            format!("L{}Q{at} {}", at + from * 7.0, at + to * 7.0)
        };
        let [up, down, back, on] =
            [(0.0, -1.0), (0.0, 1.0), (-1.0, 0.0), (1.0, 0.0)].map(|(x, y)| point(x, y));
        let edges = [
            format!("M{}", a + down * 7.0),
            corner(a, down, on),
            bend(point(b.x, a.y), c),
            corner(point(d.x, c.y), back, down),
            corner(d, up, back),
            bend(point(c.x, d.y), b),
            corner(point(a.x, b.y), on, up),
        ];
        let [ours, theirs] = self.mappings[mapping].each_ref().map(Vec::len);
        let score = format!("{:.2}", self.scores[mapping]);
        let sizes =
            if self.is_one_to_one(mapping) { String::new() } else { format!("{ours} : {theirs}") };
        canvas.group(
            "mapping",
            &format!("{} to {theirs}, score {score}", count(ours, "step")),
            |canvas| {
                canvas.shape(&(edges.concat() + "z"), fill, outline);
                let centre = point(middle, f64::midpoint(left.centre.y, right.centre.y));
                canvas.text(
                    &dotted([&sizes, &score]),
                    Font::NOTE.coloured(INK),
                    centre,
                    Anchor::Middle,
                );
            },
        );
    }

    fn legend(&self) -> Canvas {
        let has =
            |is_single| (0..self.mappings.len()).any(|at| self.is_one_to_one(at) == is_single);
        let entries = [
            has(true).then_some((BLUE, "step for step")),
            has(false).then_some((ORANGE, "several steps as one")),
            Some((PLAIN, "compound in both")),
            Some((HOLLOW, "in one only")),
        ];
        Canvas::legend(&entries.into_iter().flatten().collect::<Vec<_>>())
    }
}

impl Figure for SideBySide {
    fn title(&self) -> String {
        format!("{} vs. {}", self.sides[0].name, self.sides[1].name)
    }

    fn caption(&self) -> String {
        dotted([&self.verdict, &count(self.mappings.len(), "mapping")])
    }

    fn omission(&self) -> Option<String> {
        let more = self.mappings.len().saturating_sub(MOST_MAPPINGS);
        let hidden =
            self.unmatched.iter().map(Vec::len).filter(|&steps| steps > MOST_UNMATCHED).sum();
        let cuts =
            [(more, "mapping"), (hidden, "unmatched step")].into_iter().filter(|cut| cut.0 > 0);
        let cuts: Vec<String> = cuts.map(|(number, noun)| count(number, noun)).collect();
        (!cuts.is_empty()).then(|| format!("the drawing leaves out {}", cuts.join(" and ")))
    }

    fn draw(&self) -> Canvas {
        let mappings = &self.mappings[..self.mappings.len().min(MOST_MAPPINGS)];
        let unmatched = self
            .unmatched
            .each_ref()
            .map(|steps| if steps.len() > MOST_UNMATCHED { Vec::new() } else { steps.clone() });
        let [left, right] = ladder::columns(&self.sides, mappings, &unmatched);
        let [a, b] = &self.sides;
        let mut columns = [Column::new(a, b, &left), Column::new(b, a, &right)];
        let headings = [self.heading(0), self.heading(1)];
        let top = headings[0].size().y.max(headings[1].size().y);
        let first = (columns[0].notes_width() + COLUMN_WIDTH / 2.0).max(headings[0].size().x / 2.0);
        let xs = [first, first + COLUMN_WIDTH + GUTTER];

        let mut canvas = Canvas::default();
        for (mapping, spans) in level(&mut columns, top + 16.0) {
            let frame = |side: usize| {
                let [top, bottom] = spans[side];
                Frame {
                    centre: point(xs[side], f64::midpoint(top, bottom)),
                    size: point(COLUMN_WIDTH, bottom - top),
                }
            };
            self.draw_band(&mut canvas, mapping, [frame(0), frame(1)]);
        }
        for (side, (heading, x)) in headings.iter().zip(xs).enumerate() {
            canvas.label(heading, point(x, top - heading.size().y / 2.0), Anchor::Middle);
            columns[side].draw(&mut canvas, x, side == 0);
        }
        canvas.size.x = canvas.size.x.max(xs[1] + COLUMN_WIDTH / 2.0);
        canvas.append(self.legend(), 24.0);
        canvas
    }

    fn graph(&self) -> Graph {
        let mut graph = Graph::default();
        let nodes = [("left", &self.sides[0]), ("right", &self.sides[1])].map(|(side, diagram)| {
            graph.cluster(side, &diagram.name, |graph| diagram.add_to(graph))
        });
        for ([left, right], &score) in self.mappings.iter().zip(&self.scores) {
            for (&a, &b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
                graph.edge(Kind::Mapping, nodes[0][a], nodes[1][b], [("score", score.into())]);
            }
        }
        graph
    }

    fn report(&self, report: &mut Report) {
        report.drawing(self);
        let cell = |side: usize, steps: &[usize]| {
            let steps = steps.iter().map(|&at| &self.sides[side].steps[at]);
            steps
                .map(|s| dotted([&s.id, &s.numbers(4), &s.equation]))
                .collect::<Vec<_>>()
                .join("\n")
        };
        let rows = self.mappings.iter().zip(&self.scores);
        let rows = rows
            .map(|([left, right], score)| [cell(0, left), cell(1, right), format!("{score:.2}")]);
        report.table([&self.sides[0].name, &self.sides[1].name, "Score"], rows);
    }
}
