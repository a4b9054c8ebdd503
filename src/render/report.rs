//! A result as a web page in one file, with no scripts and nothing to fetch.

use std::fmt::Write;

use super::Figure;
use crate::formats::escape_xml;

const STYLE: &str = "\
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; background: #fff; max-width: 72rem; margin: 2rem auto; padding: 0 1.5rem }
h1, h2 { margin: 2rem 0 0; line-height: 1.2; overflow-wrap: anywhere }
p { color: #5c6673; margin: .4rem 0 }
figure { margin: 1rem 0; overflow-x: auto }
table { border-collapse: collapse; margin: 1rem 0; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { text-align: left; vertical-align: top; padding: .35rem 1.2rem .35rem 0; border-bottom: 1px solid #dde2e8; white-space: pre-line }
@media print { svg { max-width: 100%; height: auto } h2 { break-before: page } }
";

pub(crate) struct Report(String);

impl Report {
    pub(super) fn new(title: &str, caption: &str) -> Self {
        let mut report = Self(format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\"/>\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n\
             <title>{}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n",
            escape_xml(title)
        ));
        report.element("h1", title);
        report.element("p", caption);
        report
    }

    /// Another result, under a heading of its own.
    pub(super) fn section(&mut self, heading: &str, figure: &dyn Figure) {
        self.element("h2", heading);
        self.element("p", &figure.caption());
        figure.report(self);
    }

    pub(super) fn drawing(&mut self, figure: &dyn Figure) {
        figure.omission().iter().for_each(|omission| self.element("p", omission));
        self.picture(figure.draw().into_svg(&figure.title()));
    }

    pub(super) fn picture(&mut self, svg: String) {
        let _ = writeln!(self.0, "<figure>\n{svg}</figure>");
    }

    /// A table, without the columns that are empty throughout.
    pub(super) fn table<const N: usize>(
        &mut self,
        header: [&str; N],
        rows: impl Iterator<Item = [String; N]>,
    ) {
        let rows: Vec<[String; N]> = rows.collect();
        let columns: Vec<usize> =
            (0..N).filter(|&at| rows.iter().any(|row| !row[at].is_empty())).collect();
        if columns.is_empty() {
            return;
        }
        self.0 += "<table>\n";
        let header = header.map(str::to_owned);
        for (tag, row) in [("th", &header)].into_iter().chain(rows.iter().map(|row| ("td", row))) {
            self.0 += "<tr>\n";
            columns.iter().for_each(|&column| self.element(tag, &row[column]));
            self.0 += "</tr>\n";
        }
        self.0 += "</table>\n";
    }

    pub(super) fn finish(self) -> String {
        self.0 + "</body>\n</html>\n"
    }

    fn element(&mut self, tag: &str, text: &str) {
        let _ = writeln!(self.0, "<{tag}>{}</{tag}>", escape_xml(text));
    }
}
