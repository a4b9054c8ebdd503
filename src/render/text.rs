//! How much room does a name take? Text is measured and wrapped here, since SVG does neither.

use super::geometry::{Point, point};
use super::palette::{ENZYME, GREY, INK};

/// Arial, Helvetica and Liberation Sans share their widths, and nearly every machine has one of them.
pub(super) const FAMILY: &str = "Arial, Helvetica, Liberation Sans, sans-serif";

/// The widths of the characters from the space to the tilde, in thousandths of the font's size.
const WIDTHS: [u16; 95] = [
    278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, 556, 556, 556,
    556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667,
    611, 778, 722, 278, 500, 667, 556, 833, 722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667,
    667, 611, 278, 278, 278, 469, 556, 333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500,
    222, 833, 556, 556, 556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
];

#[derive(Clone, Copy, Debug)]
pub(super) struct Font {
    pub size: f64,
    pub colour: &'static str,
    pub is_bold: bool,
}

impl Font {
    pub const TITLE: Self = Self { size: 19.0, colour: INK, is_bold: true };
    pub const HEADING: Self = Self { size: 14.0, colour: INK, is_bold: true };
    pub const CAPTION: Self = Self { size: 12.0, colour: GREY, is_bold: false };
    pub const NAME: Self = Self { size: 13.0, colour: INK, is_bold: false };
    pub const ENZYME: Self = Self { size: 11.0, colour: ENZYME, is_bold: false };
    pub const NOTE: Self = Self { size: 11.0, colour: GREY, is_bold: false };

    pub fn coloured(self, colour: &'static str) -> Self {
        Self { colour, ..self }
    }

    pub fn line_height(self) -> f64 {
        (self.size * 1.2).ceil()
    }

    /// Exact for plain ASCII, and generous for the rest.
    pub fn width(self, text: &str) -> f64 {
        let width = |c: char| match c {
            ' '..='~' => WIDTHS[c as usize - 32],
            '·' => 333,
            'ß'..='ÿ' | 'α'..='ω' => 680,
            '\u{1f000}'.. => 1300,
            _ => 1000,
        };
        let sum: f64 = text.chars().map(|c| f64::from(width(c))).sum();
        sum * self.size / 1000.0 * if self.is_bold { 1.1 } else { 1.0 }
    }

    /// `text` in at most `most` lines no wider than `width`. An ellipsis marks what does not fit.
    pub fn wrap(self, text: &str, width: f64, most: usize) -> Vec<String> {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let (mut rest, mut lines) = (&text[..], Vec::new());
        while !rest.is_empty() && lines.len() < most {
            let fits = self.fitting(rest, width);
            if fits == rest.len() {
                lines.push(rest.to_owned());
                break;
            }
            if lines.len() + 1 == most {
                let kept = &rest[..self.fitting(rest, width - self.size)];
                lines.push(format!("{}…", kept.trim_end()));
                break;
            }
            let (end, hyphen) = self.break_within(rest, width);
            let (line, after) = rest.split_at(end);
            lines.push([line.trim_end(), hyphen].concat());
            rest = after.trim_start();
        }
        lines
    }

    /// `text` in one line no wider than `width`.
    pub fn clip(self, text: &str, width: f64) -> String {
        self.wrap(text, width, 1).concat()
    }

    /// Where to end the first line of `text`, and what to add to it: at a space, else at a joint of a
    /// chemical name, else within a word, if possible after a prefix such as hydro or methyl.
    fn break_within(self, text: &str, width: f64) -> (usize, &'static str) {
        let fits = self.fitting(text, width);
        let head = &text[..fits];
        let space = if text[fits..].starts_with(' ') { Some(fits) } else { head.rfind(' ') };
        let joint = head.rfind([' ', '-', ',', ')', ':', '/', '_']).map(|at| at + 1);
        if let Some(at) = space.filter(|at| 2 * at >= fits).or(joint.filter(|at| 4 * at >= fits)) {
            return (at, "");
        }
        let fits = self.fitting(text, width - self.width("-"));
        let prefixes = ["ro", "no", "xy", "yl", "ho", "co"].into_iter();
        let prefix = prefixes.filter_map(|end| Some(text[..fits].rfind(end)? + end.len())).max();
        (prefix.filter(|at| 2 * at >= fits).unwrap_or(fits), "-")
    }

    /// How many bytes of `text` fit in `width`; at least its first character.
    fn fitting(self, text: &str, width: f64) -> usize {
        let mut used = 0.0;
        let mut characters = text.char_indices();
        let first_out = characters.find(|&(at, c)| {
            used += self.width(&text[at..at + c.len_utf8()]);
            at > 0 && used > width
        });
        first_out.map_or(text.len(), |(at, _)| at)
    }
}

/// Lines of text, one under another.
#[derive(Clone, Debug, Default)]
pub(super) struct Label {
    pub lines: Vec<(String, Font)>,
}

impl Label {
    /// Adds `text`, wrapped as by [`Font::wrap`].
    pub fn with(mut self, text: &str, font: Font, width: f64, most: usize) -> Self {
        self.lines.extend(font.wrap(text, width, most).into_iter().map(|line| (line, font)));
        self
    }

    pub fn size(&self) -> Point {
        self.lines.iter().fold(Point::default(), |size, (line, font)| {
            point(size.x.max(font.width(line)), size.y + font.line_height())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_break_at_their_joints_and_say_when_they_are_cut() {
        let wrap = |text, most| Font::NAME.wrap(text, 130.0, most);
        assert_eq!(wrap("D-glyceraldehyde  3-phosphate", 2), ["D-glyceraldehyde", "3-phosphate"]);
        assert_eq!(
            wrap("N-succinyl-L,L-diaminopimelate", 2),
            ["N-succinyl-L,L-", "diaminopimelate"]
        );
        assert_eq!(wrap("N-succinyl-L,L-diaminopimelate", 1), ["N-succinyl-L,L-diam…"]);
        assert_eq!(Font::NAME.wrap("αβ", 0.0, 5), ["α-", "β"]);
        assert_eq!(
            wrap("4-hydroxytetrahydrodipicolinate", 2),
            ["4-hydroxytetrahydro-", "dipicolinate"]
        );
        assert!(wrap(" ", 2).is_empty());
    }
}
