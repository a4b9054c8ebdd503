//! One pathway of an alignment as a column of boxes, and the levelling of two such columns.

use super::canvas::{Anchor, Canvas};
use super::diagram::{Diagram, LABEL_WIDTH, compound_label, compound_size, step_label, step_size};
use super::geometry::{Frame, Point, point};
use super::ladder::Rung;
use super::palette::{BARE, GREY, HOLLOW, INK, PLAIN, Paint};
use super::text::{Font, Label};

pub(super) const COLUMN_WIDTH: f64 = LABEL_WIDTH + 32.0;
/// The widest note on a step's further compounds.
const NOTE_WIDTH: f64 = 150.0;
/// The length of the line on either side of a step's label.
const STEM: f64 = 17.0;
/// The space between two chains of one column.
const BREAK: f64 = 16.0;

/// One box of a column.
struct Cell {
    label: Label,
    tip: String,
    size: Point,
    /// The room that it takes, which may be more than its box's.
    height: f64,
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
    /// The space that it needs above it.
    fn lead(&self) -> f64 {
        if self.is_joined { STEM } else { BREAK }
    }
}

pub(super) struct Column {
    cells: Vec<Cell>,
}

impl Column {
    pub fn new(diagram: &Diagram, other: &Diagram, rungs: &[Rung]) -> Self {
        let compounds = |compounds: &[usize], is_joined: bool| {
            let tip = diagram.names(compounds);
            let label = compound_label(&tip);
            let is_shared = compounds.iter().any(|&at| other.has(&diagram.compounds[at].key));
            let (size, paint) = (compound_size(&label), if is_shared { PLAIN } else { HOLLOW });
            let cell = Cell {
                label,
                tip,
                size,
                height: size.y,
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
            let note = note(diagram, rung, [upper, lower]);
            let font = Font::ENZYME.coloured(if rung.mapping.is_some() { INK } else { GREY });
            let label = step_label(&[step], true, font);
            cells.push(Cell {
                size: step_size(&label),
                height: step_size(&label).y.max(note.size().y - STEM),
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
        Self { cells }
    }

    /// The room that its notes take beside it.
    pub fn notes_width(&self) -> f64 {
        self.cells.iter().map(|cell| cell.note.size().x + 8.0).fold(0.0, f64::max)
    }

    pub fn draw(&self, canvas: &mut Canvas, x: f64, is_left: bool) {
        for pair in self.cells.windows(2).filter(|pair| pair[1].is_joined) {
            let top = point(x, pair[0].y + pair[0].size.y / 2.0);
            let bottom = point(x, pair[1].y - pair[1].size.y / 2.0);
            match (pair[0].heads, pair[1].heads) {
                (Some([_, has_head]), _) => canvas.curve(&[top, top, top, bottom], has_head),
                (_, heads) => canvas
                    .curve(&[bottom, bottom, bottom, top], heads.is_some_and(|heads| heads[0])),
            }
        }
        let (outwards, anchor) = if is_left { (-1.0, Anchor::End) } else { (1.0, Anchor::Start) };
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

/// What a step takes and gives besides the `joints` that are drawn above and below it.
fn note(diagram: &Diagram, rung: Rung, joints: [Option<usize>; 2]) -> Label {
    let verbs = if rung.is_flipped { ["gives", "with"] } else { ["with", "gives"] };
    let mut note = Label::default();
    for ((all, joint), verb) in rung.ends(diagram).into_iter().zip(joints).zip(verbs) {
        let rest: Vec<usize> = all.iter().copied().filter(|&at| Some(at) != joint).collect();
        if joint.is_some() && !rest.is_empty() {
            note =
                note.with(&format!("{verb} {}", diagram.names(&rest)), Font::NOTE, NOTE_WIDTH, 2);
        }
    }
    note
}

/// Gives each cell its y, so that the two groups of a mapping are level.
///
/// Returns each mapping, with the top and bottom of its group in each column.
pub(super) fn level(columns: &mut [Column; 2], top: f64) -> Vec<(usize, [[f64; 2]; 2])> {
    let height = |cells: &[Cell]| cells.iter().map(|cell| cell.lead() + cell.height).sum::<f64>();
    let stack = |cells: &mut [Cell], mut y: f64| {
        for cell in cells {
            cell.y = y + cell.lead() + cell.height / 2.0;
            y += cell.lead() + cell.height;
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
        if groups.iter().all(|group| group.len() == 1) {
            let [left, right] = columns.each_mut().map(|column| &mut column.cells);
            let (left, right) = (&mut left[groups[0].start], &mut right[groups[1].start]);
            left.height = left.height.max(right.height);
            right.height = left.height;
        }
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
            [first.y - first.height / 2.0 - 4.0, ys[side] + 4.0]
        });
        bands.push((mapping, spans));
    }
    for side in 0..2 {
        stack(&mut columns[side].cells[done[side]..], ys[side]);
    }
    bands
}
