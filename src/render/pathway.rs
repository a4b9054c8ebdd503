//! One pathway: its compounds in boxes, its steps as the lines between them, and its other members below.

use super::boxes::{Boxes, MARKS, MOST_CONTROLS, MOST_ON_A_SIDE, MOST_STEPS, Role};
use super::canvas::Canvas;
use super::diagram::{Diagram, Step, compound_label, compound_size};
use super::geometry::{Frame, point};
use super::graph::Graph;
use super::layout::arrange;
use super::palette::{BARE, HOLLOW, JUNCTION, PLAIN};
use super::report::Report;
use super::stroke::Stroke;
use super::text::{Font, Label};
use super::{Figure, count, dotted};

/// The most members that are drawn.
const MOST_MEMBERS: usize = 500;

impl Figure for Diagram {
    fn title(&self) -> String {
        self.name.clone()
    }

    fn caption(&self) -> String {
        let organism = self.organism.as_deref().unwrap_or_default();
        let members = match self.other_members().len() {
            0 => String::new(),
            members => format!("{} in no step", count(members, "member")),
        };
        dotted([self.distinct_address(), organism, &count(self.steps.len(), "step"), &members])
    }

    fn omission(&self) -> Option<String> {
        let (steps, members) = (self.steps.len(), self.other_members().len());
        let drawn = &self.steps[..steps.min(MOST_STEPS)];
        let mut cuts = Vec::new();
        if steps > MOST_STEPS {
            cuts.push(format!("the first {MOST_STEPS} of {steps} steps"));
        }
        if drawn.iter().any(|step| step.substrates.len().max(step.products.len()) > MOST_ON_A_SIDE)
        {
            cuts.push(format!("{MOST_ON_A_SIDE} compounds on a side of a step"));
        }
        if drawn.iter().any(|step| step.controls.len() > MOST_CONTROLS) {
            cuts.push(format!("{MOST_CONTROLS} catalysts and regulators of a step"));
        }
        if members > MOST_MEMBERS {
            cuts.push(format!("the first {MOST_MEMBERS} of {members} members"));
        }
        let cuts = (!cuts.is_empty()).then(|| cuts.join(", and only "))?;
        Some(format!("only {cuts} are drawn; DOT and GraphML hold them all"))
    }

    fn draw(&self) -> Canvas {
        let mut members = self.other_members();
        members.truncate(MOST_MEMBERS);
        match (self.steps.is_empty(), members.is_empty()) {
            (true, true) => Canvas::notice("This pathway has no steps."),
            (true, false) => draw_members(&members, "Members", 720.0),
            (false, _) => {
                let mut canvas = Canvas::default();
                draw_steps(self, &mut canvas);
                if !members.is_empty() {
                    canvas.append(
                        draw_members(&members, "In no step", canvas.size.x.clamp(720.0, 1400.0)),
                        28.0,
                    );
                }
                canvas
            }
        }
    }

    fn graph(&self) -> Graph {
        let mut graph = Graph::default();
        self.add_to(&mut graph);
        graph
    }

    fn report(&self, report: &mut Report) {
        report.drawing(self);
        let row = |step: &Step| {
            let Step { id, name, equation, catalysts, .. } = step;
            [
                id.clone(),
                name.clone(),
                step.numbers(usize::MAX),
                equation.clone(),
                catalysts.join("; "),
            ]
        };
        report.table(["Step", "Name", "EC", "Equation", "Catalysts"], self.steps.iter().map(row));
        report
            .table(["In no step"], self.other_members().into_iter().map(|name| [name.to_owned()]));
    }
}

/// Adds the steps, and a key to whatever in them needs one.
fn draw_steps(diagram: &Diagram, canvas: &mut Canvas) {
    let Boxes { network, contents, strokes, is_signalling } = Boxes::new(diagram);
    let layout = arrange(&network);
    for ((link, mut route), &stroke) in network.links.iter().zip(layout.routes).zip(&strokes) {
        if link.is_control {
            route.reverse();
        }
        canvas.line(&route, stroke, link.has_head() || link.is_control);
    }
    for ((content, &size), &centre) in contents.iter().zip(&network.sizes).zip(&layout.centres) {
        let (class, paint) = match content.role {
            Role::Step => ("step", BARE),
            Role::Junction => ("step", JUNCTION),
            Role::Compound => ("compound", PLAIN),
            Role::Copy => ("compound", HOLLOW),
        };
        canvas.group(class, &content.tip, |canvas| {
            canvas.boxed(&content.label, Frame { centre, size }, paint);
        });
    }
    if is_signalling {
        let mut key = Stroke::KEY.to_vec();
        key.retain(|(shown, _)| {
            strokes.iter().any(|stroke| {
                if shown.is_dashed { stroke.is_dashed } else { stroke.head == shown.head }
            })
        });
        canvas.append(Canvas::key(&key), 24.0);
        let is_shown = |mark: &str| contents.iter().any(|content| content.marks.contains(&mark));
        let marks =
            MARKS.map(
                |(name, mark)| {
                    if is_shown(mark) { format!("{mark} {name}") } else { String::new() }
                },
            );
        let marks = dotted(marks.each_ref().map(String::as_str));
        canvas.append(Canvas::from(&Label::default().with(&marks, Font::NOTE, 900.0, 2)), 6.0);
    }
    if contents.iter().any(|content| content.role == Role::Copy) {
        canvas.append(Canvas::legend(&[(HOLLOW, "drawn beside each of its many steps")]), 20.0);
    }
}

/// Boxes in rows no wider than `width`, under a heading.
fn draw_members(names: &[&str], heading: &str, width: f64) -> Canvas {
    const GAP: f64 = 8.0;
    let mut canvas = Canvas::from(&Label::default().with(heading, Font::HEADING, width, 1));
    let mut corner = point(0.0, canvas.size.y + GAP);
    for name in names {
        let label = compound_label(name);
        let size = compound_size(&label);
        if corner.x + size.x > width {
            corner = point(0.0, canvas.size.y + GAP);
        }
        canvas.group("compound", name, |canvas| {
            canvas.boxed(&label, Frame::from_corner(corner, size), PLAIN);
        });
        corner.x += size.x + GAP;
    }
    canvas
}
