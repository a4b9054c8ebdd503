//! Two pathways side by side, with a band across for each mapping.

use foldhash::HashMap;

use super::canvas::{Anchor, BARE, BLUE, Canvas, GREY, HOLLOW, INK, ORANGE, PLAIN, Paint};
use super::diagram::{Diagram, LABEL_WIDTH, compound_label, compound_size, step_label, step_size};
use super::geometry::{Frame, Point, point};
use super::graph::{Graph, Kind};
use super::ladder::{self, Rung};
use super::report::Report;
use super::text::{Font, Label};
use super::{Figure, count, dotted};
use crate::align::pathways::{Alignment, Method};

/// The most mappings that are drawn.
const MOST_MAPPINGS: usize = 150;
/// A side's unmatched steps are drawn if it has no more than this.
const MOST_UNMATCHED: usize = 40;
const COLUMN_WIDTH: f64 = LABEL_WIDTH + 32.0;
/// The space between the columns.
const GUTTER: f64 = 130.0;
/// The widest note on a step's further compounds.
const NOTE_WIDTH: f64 = 150.0;
/// The length of the line on either side of a step's label.
const STEM: f64 = 17.0;
/// The space between two chains of one column.
const BREAK: f64 = 16.0;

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
        format!("{} and {}", self.sides[0].name, self.sides[1].name)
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
        let mut columns = [Column::new(self, 0, &left), Column::new(self, 1, &right)];
        let headings = [self.heading(0), self.heading(1)];
        let top = headings[0].size().y.max(headings[1].size().y);
        let notes =
            columns[0].cells.iter().map(|cell| cell.note.size().x + 8.0).fold(0.0, f64::max);
        let first = (notes + COLUMN_WIDTH / 2.0).max(headings[0].size().x / 2.0);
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
        for ((column, heading), x) in columns.iter().zip(&headings).zip(xs) {
            canvas.label(heading, point(x, top - heading.size().y / 2.0), Anchor::Middle);
            column.draw(&mut canvas, x);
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

/// One box of a column.
struct Cell {
    label: Label,
    tip: String,
    size: Point,
    paint: Paint,
    /// For a step: whether there is an arrowhead above it, and below it.
    heads: Option<[bool; 2]>,
    /// What else a step takes or gives.
    note: Label,
    mapping: Option<usize>,
    /// Whether a line joins it to the cell above.
    is_joined: bool,
    y: f64,
}

impl Cell {
    fn height(&self) -> f64 {
        self.size.y.max(self.note.size().y - STEM)
    }

    /// The space that it needs above it.
    fn lead(&self) -> f64 {
        if self.is_joined { STEM } else { BREAK }
    }
}

struct Column {
    side: usize,
    cells: Vec<Cell>,
}

impl Column {
    fn new(figure: &SideBySide, side: usize, rungs: &[Rung]) -> Self {
        let (diagram, other) = (&figure.sides[side], &figure.sides[1 - side]);
        let compounds = |compounds: &[usize], is_joined: bool| {
            let tip = diagram.names(compounds);
            let label = compound_label(&tip);
            let is_shared = compounds.iter().any(|&at| other.has(&diagram.compounds[at].key));
            let (size, paint) = (compound_size(&label), if is_shared { PLAIN } else { HOLLOW });
            let cell = Cell {
                label,
                tip,
                size,
                paint,
                heads: None,
                note: Label::default(),
                mapping: None,
                is_joined,
                y: 0.0,
            };
            (!compounds.is_empty()).then_some(cell)
        };
        let mut cells = Vec::new();
        let mut upper = None;
        for (place, &rung) in rungs.iter().enumerate() {
            let (step, [above, below]) = (&diagram.steps[rung.step], rung.ends(diagram));
            let lower = rungs.get(place + 1).and_then(|&next| rung.joint(next, diagram));
            if upper.is_none() {
                cells.extend(compounds(above, false));
            }
            let mut note = Label::default();
            for (all, shown, is_made) in
                [(above, upper, rung.is_flipped), (below, lower, !rung.is_flipped)]
            {
                let rest: Vec<usize> = all
                    .iter()
                    .copied()
                    .filter(|&at| shown.is_some_and(|shown| shown != at))
                    .collect();
                if !rest.is_empty() {
                    let text = format!(
                        "{} {}",
                        if is_made { "gives" } else { "with" },
                        diagram.names(&rest)
                    );
                    note = note.with(&text, Font::NOTE, NOTE_WIDTH, 2);
                }
            }
            let font = if rung.mapping.is_some() {
                Font::ENZYME.coloured(INK)
            } else {
                Font::ENZYME.coloured(GREY)
            };
            let label = step_label(&[step], true, font);
            cells.push(Cell {
                size: step_size(&label),
                label,
                tip: step.tip(),
                paint: if rung.mapping.is_some() { Paint("none", "none") } else { BARE },
                heads: Some([
                    step.reversible || rung.is_flipped,
                    step.reversible || !rung.is_flipped,
                ]),
                note,
                mapping: rung.mapping,
                is_joined: !above.is_empty(),
                y: 0.0,
            });
            cells.extend(compounds(if lower.is_some() { lower.as_slice() } else { below }, true));
            upper = lower;
        }
        Self { side, cells }
    }

    fn draw(&self, canvas: &mut Canvas, x: f64) {
        for pair in self.cells.windows(2).filter(|pair| pair[1].is_joined) {
            let top = point(x, pair[0].y + pair[0].size.y / 2.0);
            let bottom = point(x, pair[1].y - pair[1].size.y / 2.0);
            match (pair[0].heads, pair[1].heads) {
                (Some([_, has_head]), _) => canvas.curve(&[top, top, top, bottom], has_head),
                (_, heads) => canvas
                    .curve(&[bottom, bottom, bottom, top], heads.is_some_and(|heads| heads[0])),
            }
        }
        let (outwards, anchor) =
            if self.side == 0 { (-1.0, Anchor::End) } else { (1.0, Anchor::Start) };
        for cell in &self.cells {
            canvas.group(
                if cell.heads.is_some() { "step" } else { "compound" },
                &cell.tip,
                |canvas| {
                    canvas.boxed(
                        &cell.label,
                        Frame { centre: point(x, cell.y), size: cell.size },
                        cell.paint,
                    );
                    canvas.label(
                        &cell.note,
                        point(x + outwards * (COLUMN_WIDTH / 2.0 + 8.0), cell.y),
                        anchor,
                    );
                },
            );
        }
    }
}

/// Gives each cell its y, so that the two groups of a mapping are level. Returns each group's top and bottom.
fn level(columns: &mut [Column; 2], top: f64) -> Vec<(usize, [[f64; 2]; 2])> {
    let height = |cells: &[Cell]| cells.iter().map(|cell| cell.lead() + cell.height()).sum::<f64>();
    let stack = |cells: &mut [Cell], mut y: f64| {
        for cell in cells {
            cell.y = y + cell.lead() + cell.height() / 2.0;
            y += cell.lead() + cell.height();
        }
        y
    };
    let mut order: Vec<usize> = columns[0].cells.iter().filter_map(|cell| cell.mapping).collect();
    order.dedup();
    let (mut done, mut ys, mut bands) = ([0, 0], [top - BREAK; 2], Vec::new());
    for mapping in order {
        let groups = columns.each_ref().map(|Column { cells, .. }| {
            let is_in = |cell: &Cell| cell.mapping == Some(mapping);
            cells.iter().position(is_in).unwrap_or(0)
                ..cells.iter().rposition(is_in).map_or(0, |last| last + 1)
        });
        // From where each column has got to, down to the middle of its group.
        let drops = [0, 1].map(|side| {
            let (cells, group) = (&columns[side].cells, groups[side].clone());
            height(&cells[done[side]..group.start])
                + f64::midpoint(height(&cells[group.clone()]), cells[group.start].lead())
        });
        let middle = (ys[0] + drops[0]).max(ys[1] + drops[1]);
        let spans = [0, 1].map(|side| {
            let (cells, group) = (&mut columns[side].cells, groups[side].clone());
            // Slack goes into the last break before the group, or else stretches the line into it.
            let last_break = (done[side]..=group.start).rfind(|&at| !cells[at].is_joined);
            let split = last_break.unwrap_or(group.start);
            let slack = middle - drops[side] - ys[side];
            let y = stack(&mut cells[done[side]..split], ys[side]);
            ys[side] = stack(&mut cells[split..group.end], y + slack);
            done[side] = group.end;
            let first = &cells[group.start];
            [first.y - first.height() / 2.0 - 4.0, ys[side] + 4.0]
        });
        bands.push((mapping, spans));
    }
    for side in 0..2 {
        stack(&mut columns[side].cells[done[side]..], ys[side]);
    }
    bands
}
