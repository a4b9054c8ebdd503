//! What does a result look like?
//!
//! Each kind of result is a [`Figure`], which can draw itself, list itself in a report, and hand
//! itself over as a graph. Only `canvas`, `report` and `graph` write markup, so only they escape names.

mod alignment;
mod boxes;
mod canvas;
mod column;
mod diagram;
mod geometry;
mod graph;
mod heat_map;
mod ladder;
mod layout;
mod palette;
mod pathway;
mod ranking;
mod report;
mod stroke;
mod text;
mod tree;

pub(crate) use alignment::SideBySide;
pub(crate) use diagram::{Diagram, Step};
pub(crate) use heat_map::HeatMap;
pub(crate) use ranking::Ranking;
pub(crate) use tree::Phylogram;

use canvas::Canvas;
use graph::Graph;
use report::Report;
use text::{Font, Label};

/// A result that can be shown.
pub(crate) trait Figure: Send + Sync {
    fn title(&self) -> String;

    /// One line that says what is shown.
    fn caption(&self) -> String;

    /// What the drawing leaves out, if the result is too large for it.
    fn omission(&self) -> Option<String>;

    /// The drawing, without title or caption.
    fn draw(&self) -> Canvas;

    /// All of the result, whatever its size.
    fn graph(&self) -> Graph;

    /// Adds what a report has under its heading.
    fn report(&self, report: &mut Report);
}

pub(crate) fn svg(figure: &dyn Figure) -> String {
    titled(figure).into_svg(&figure.title())
}

pub(crate) fn html(figure: &dyn Figure) -> String {
    let mut report = Report::new(&figure.title(), &figure.caption());
    figure.report(&mut report);
    report.finish()
}

/// The drawing under its title and caption.
fn titled(figure: &dyn Figure) -> Canvas {
    let drawing = figure.draw();
    let width = drawing.size.x.max(460.0);
    let mut heading = Label::default().with(&figure.title(), Font::TITLE, width, 3);
    for line in [figure.caption()].into_iter().chain(figure.omission()) {
        heading = heading.with(&line, Font::CAPTION, width, 3);
    }
    let mut canvas = Canvas::from(&heading);
    canvas.append(drawing, 22.0);
    canvas
}

/// `1 step`, `2 steps`.
fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}

/// The first of `texts` that is not empty.
fn first_of<const N: usize>(texts: [&str; N]) -> &str {
    texts.into_iter().find(|text| !text.trim().is_empty()).unwrap_or_default()
}

/// The texts that are not empty, set apart by dots.
fn dotted<const N: usize>(texts: [&str; N]) -> String {
    texts.into_iter().filter(|text| !text.is_empty()).collect::<Vec<_>>().join(" · ")
}
