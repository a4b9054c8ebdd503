//! Shapes and text as SVG.
//!
//! Only plain attributes are used, with no ids, markers or style sheets: such a drawing looks the same
//! in a browser, a notebook and a slide, and any number of them can share a page.

use std::fmt::Write;

use super::geometry::{Frame, Point, point, rounded};
use super::palette::{GREY, INHIBITION, Paint, WHITE};
use super::stroke::{Head, Stroke};
use super::text::{FAMILY, Font, Label};
use crate::formats::escape_xml;

const MARGIN: f64 = 24.0;
const ARROW_LENGTH: f64 = 8.0;

/// Which part of a line of text is at its position.
#[derive(Clone, Copy, Debug)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// The end of a line that reads upwards.
    Top,
}

/// A drawing, which grows rightwards and downwards from the origin to hold what is put on it.
#[derive(Debug, Default)]
pub(crate) struct Canvas {
    pub size: Point,
    markup: String,
}

impl From<&Label> for Canvas {
    fn from(label: &Label) -> Self {
        let mut canvas = Self::default();
        canvas.label(label, point(0.0, label.size().y / 2.0), Anchor::Start);
        canvas
    }
}

impl Canvas {
    /// One line of text, with `at` halfway up it.
    pub(super) fn text(&mut self, text: &str, font: Font, at: Point, anchor: Anchor) {
        if text.is_empty() {
            return;
        }
        let (width, half) = (font.width(text), font.line_height() / 2.0);
        let to_baseline = 0.35 * font.size;
        let (name, extent) = match anchor {
            Anchor::Start => ("start", point(width, half)),
            Anchor::Middle => ("middle", point(width / 2.0, half)),
            Anchor::End => ("end", point(0.0, half)),
            Anchor::Top => ("end", point(half, width)),
        };
        self.hold(at + extent);
        let place = match anchor {
            Anchor::Top => {
                format!(r#"transform="translate({}) rotate(-90)""#, at + point(to_baseline, 0.0))
            }
            _ => format!(r#"x="{}" y="{}""#, rounded(at.x), rounded(at.y + to_baseline)),
        };
        let Font { size, colour, is_bold } = font;
        let weight = if is_bold { r#" font-weight="bold""# } else { "" };
        self.put(format_args!(
            r#"<text {place} text-anchor="{name}" font-size="{size}" fill="{colour}"{weight}>{}</text>"#,
            escape_xml(text)
        ));
    }

    /// Lines of text, with `at` halfway up them all.
    pub(super) fn label(&mut self, label: &Label, at: Point, anchor: Anchor) {
        let mut top = at.y - label.size().y / 2.0;
        for (line, font) in &label.lines {
            self.text(line, *font, point(at.x, top + font.line_height() / 2.0), anchor);
            top += font.line_height();
        }
    }

    pub(super) fn rectangle(&mut self, frame: Frame, radius: f64, fill: &str, outline: &str) {
        self.hold(frame.bottom_right());
        let (corner, size) = (frame.top_left(), frame.size);
        let [x, y, width, height] = [corner.x, corner.y, size.x, size.y].map(rounded);
        self.put(format_args!(
            r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="{radius}" fill="{fill}" stroke="{outline}"/>"#
        ));
    }

    /// A label in a box.
    pub(super) fn boxed(&mut self, label: &Label, frame: Frame, Paint(fill, outline): Paint) {
        self.rectangle(frame, 7.0, fill, outline);
        self.label(label, frame.centre, Anchor::Middle);
    }

    /// Any shape that stays within what else is drawn. `outline` is SVG path data.
    pub(super) fn shape(&mut self, outline: &str, fill: &str, stroke: &str) {
        self.put(format_args!(r#"<path d="{outline}" fill="{fill}" stroke="{stroke}"/>"#));
    }

    /// A start and then three points for each cubic curve, with or without an arrowhead at the end.
    pub(super) fn curve(&mut self, points: &[Point], has_head: bool) {
        self.line(points, Stroke::solid(Head::Arrow), has_head);
    }

    /// As [`curve`](Self::curve), for any kind of line.
    pub(super) fn line(&mut self, points: &[Point], stroke: Stroke, has_head: bool) {
        let [start, .., last_control, tip] = *points else { return };
        let head = if has_head { stroke.head } else { Head::None };
        let colour = if stroke.head == Head::Bar { INHIBITION } else { GREY };
        let direction = (tip - last_control).unit();
        let end = match head {
            Head::None => tip,
            Head::Bar => tip - direction * 3.5,
            _ => tip - direction * (ARROW_LENGTH - 1.0),
        };
        let mut outline = format!("M{start}C");
        for &spot in &points[1..points.len() - 2] {
            self.hold(spot);
            let _ = write!(outline, "{spot} ");
        }
        // A control point inside the arrowhead would make the line double back.
        let control = if (end - last_control).dot(direction) > 0.0 { last_control } else { end };
        let dashes = if stroke.is_dashed { r#" stroke-dasharray="5 3""# } else { "" };
        self.put(format_args!(
            r#"<path d="{outline}{control} {end}" fill="none" stroke="{colour}" stroke-width="1.4"{dashes}/>"#
        ));
        let (base, across) = (tip - direction * ARROW_LENGTH, direction.turned());
        let arrow = || format!("M{tip}L{}L{}z", base + across * 3.8, base - across * 3.8);
        match head {
            Head::None => {}
            Head::Arrow => self.shape(&arrow(), colour, "none"),
            Head::Hollow => self.shape(&arrow(), WHITE, colour),
            Head::Circle => {
                let [near, far] = [0.5, 7.5].map(|back| tip - direction * back);
                let ring = format!("M{near}A3.5 3.5 0 0 0 {far}A3.5 3.5 0 0 0 {near}z");
                self.shape(&ring, WHITE, colour);
            }
            Head::Bar => self.put(format_args!(
                r#"<path class="bar" d="M{}L{}" stroke="{colour}" stroke-width="2.6"/>"#,
                end + across * 6.0,
                end - across * 6.0
            )),
        }
    }

    /// Groups what `draw` adds under a class, and a tip that shows when the pointer rests on it.
    pub(super) fn group(&mut self, class: &str, tip: &str, draw: impl FnOnce(&mut Self)) {
        self.put(format_args!(r#"<g class="{class}"><title>{}</title>"#, escape_xml(tip)));
        draw(self);
        self.put(format_args!("</g>"));
    }

    pub(super) fn place(&mut self, other: Self, corner: Point) {
        self.hold(corner + other.size);
        self.put(format_args!("<g transform=\"translate({corner})\">\n{}</g>", other.markup));
    }

    /// Puts `other` under everything so far, centred if it is narrower.
    pub(super) fn append(&mut self, other: Self, gap: f64) {
        let indent = ((self.size.x - other.size.x) / 2.0).max(0.0);
        self.place(other, point(indent, self.size.y + gap));
    }

    /// A row of swatches, each with its meaning.
    pub(super) fn legend(entries: &[(Paint, &str)]) -> Self {
        let (mut canvas, mut x) = (Self::default(), 0.0);
        for &(Paint(fill, outline), meaning) in entries {
            let swatch = Frame::from_corner(point(x, 1.0), point(18.0, 12.0));
            canvas.rectangle(swatch, 3.0, fill, outline);
            canvas.text(meaning, Font::NOTE, point(x + 24.0, 7.0), Anchor::Start);
            x = canvas.size.x + 18.0;
        }
        canvas
    }

    /// A row of short lines, each with its meaning.
    pub(super) fn key(entries: &[(Stroke, &str)]) -> Self {
        let (mut canvas, mut x) = (Self::default(), 0.0);
        for &(stroke, meaning) in entries {
            canvas.line(&[0.0, 8.0, 16.0, 28.0].map(|along| point(x + along, 7.0)), stroke, true);
            canvas.text(meaning, Font::NOTE, point(x + 33.0, 7.0), Anchor::Start);
            x = canvas.size.x + 18.0;
        }
        canvas
    }

    /// A drawing that only says why there is nothing to draw.
    pub(super) fn notice(text: &str) -> Self {
        Self::from(&Label::default().with(text, Font::NAME, 460.0, 3))
    }

    pub(super) fn into_svg(self, title: &str) -> String {
        let [width, height] = [self.size.x, self.size.y].map(|side| (side + 2.0 * MARGIN).ceil());
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"{FAMILY}\" role=\"img\">\n\
             <title>{}</title>\n<rect width=\"{width}\" height=\"{height}\" fill=\"{WHITE}\"/>\n\
             <g transform=\"translate({MARGIN} {MARGIN})\">\n{}</g>\n</svg>\n",
            escape_xml(title),
            self.markup
        )
    }

    fn hold(&mut self, spot: Point) {
        self.size = self.size.max(spot);
    }

    fn put(&mut self, element: std::fmt::Arguments<'_>) {
        let _ = writeln!(self.markup, "{element}");
    }
}
