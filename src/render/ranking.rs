//! The hits of a search as bars, and their alignments with the query.

use super::canvas::{Anchor, Canvas};
use super::geometry::{Frame, point};
use super::graph::{Graph, Kind};
use super::palette::{BLUE, PLAIN};
use super::report::Report;
use super::text::{Font, Label};
use super::{Figure, SideBySide, count, dotted, first_of, percent, titled};
use crate::align::pathways::Alignment;
use crate::query::{Hit, Search};

/// The most hits that are drawn.
const MOST_HITS: usize = 50;
const NAME_WIDTH: f64 = 340.0;
const BAR_WIDTH: f64 = 180.0;
const ROW_HEIGHT: f64 = 38.0;

pub(crate) struct Ranking {
    search: Search,
    alignments: Vec<SideBySide>,
}

impl Ranking {
    pub fn new(search: &Search, alignments: &[Alignment]) -> Self {
        Self {
            search: search.clone(),
            alignments: alignments.iter().map(SideBySide::new).collect(),
        }
    }

    fn bars(&self) -> Canvas {
        let hits = &self.search.hits[..self.search.hits.len().min(MOST_HITS)];
        if hits.is_empty() {
            return Canvas::notice("No stored pathway has anything in common with the query.");
        }
        let label = |hit: &Hit| {
            let details = dotted([&address(hit), hit.organism.as_deref().unwrap_or_default()]);
            let name = Label::default().with(name(hit), Font::NAME, NAME_WIDTH, 1);
            name.with(&details, Font::NOTE, NAME_WIDTH, 1)
        };
        let labels: Vec<Label> = hits.iter().map(label).collect();
        let left = labels.iter().map(|label| label.size().x).fold(0.0, f64::max) + 20.0;
        let columns = [45.0, 115.0, 170.0].map(|offset| left + BAR_WIDTH + offset);
        let mut canvas = Canvas::default();
        for (title, x) in ["score", "of query", "of hit"].into_iter().zip(columns) {
            canvas.text(title, Font::NOTE, point(x, 7.0), Anchor::End);
        }
        for (row, (hit, label)) in hits.iter().zip(&labels).enumerate() {
            let y = 34.0 + ROW_HEIGHT * row as f64;
            let bar = |share: f64| {
                Frame::from_corner(point(left, y - 8.0), point(BAR_WIDTH * share, 16.0))
            };
            canvas.group("hit", name(hit), |canvas| {
                canvas.label(label, point(0.0, y), Anchor::Start);
                canvas.rectangle(bar(1.0), 2.0, PLAIN.0, "none");
                canvas.rectangle(bar(hit.score.clamp(0.0, 1.0)), 2.0, BLUE.1, "none");
                let figures = [
                    format!("{:.2}", hit.score),
                    percent(hit.query_coverage),
                    percent(hit.hit_coverage),
                ];
                for (figure, x) in figures.iter().zip(columns) {
                    canvas.text(figure, Font::NAME, point(x, y), Anchor::End);
                }
            });
        }
        canvas
    }
}

fn address(hit: &Hit) -> String {
    format!("{}:{}", hit.source, hit.id)
}

fn name(hit: &Hit) -> &str {
    first_of([&hit.name, &hit.id])
}

impl Figure for Ranking {
    fn title(&self) -> String {
        format!("Pathways like {}", first_of([&self.search.query_name, &self.search.query]))
    }

    fn caption(&self) -> String {
        let Search { query, query_name, plan, hits, .. } = &self.search;
        dotted([
            if query == query_name || query_name.is_empty() { "" } else { query },
            &format!("{} by {}", count(hits.len(), "hit"), plan.measure),
            if plan.exact { "" } else { "from a shortlist" },
        ])
    }

    fn omission(&self) -> Option<String> {
        let hits = self.search.hits.len();
        (hits > MOST_HITS).then(|| format!("only the first {MOST_HITS} of {hits} hits are drawn"))
    }

    fn draw(&self) -> Canvas {
        let mut canvas = self.bars();
        if let Some(best) = self.alignments.first() {
            canvas.place(titled(best), point(0.0, canvas.size.y + 40.0));
        }
        canvas
    }

    fn graph(&self) -> Graph {
        let (Search { query, query_name, hits, .. }, mut graph) = (&self.search, Graph::default());
        let query = graph.node(
            Kind::Query,
            first_of([query_name, query]),
            [("address", query.as_str().into())],
        );
        for hit in hits {
            let organism = hit.organism.as_deref().unwrap_or_default();
            let facts = [("address", address(hit).into()), ("organism", organism.into())];
            let node = graph.node(Kind::Item, name(hit), facts);
            graph.edge(Kind::Similarity, query, node, [("score", hit.score.into())]);
        }
        graph
    }

    fn report(&self, report: &mut Report) {
        report.picture(self.bars().into_svg(&self.title()));
        let row = |hit: &Hit| {
            let [score, of_query, of_hit] = [
                format!("{:.3}", hit.score),
                percent(hit.query_coverage),
                percent(hit.hit_coverage),
            ];
            [
                score,
                of_query,
                of_hit,
                address(hit),
                hit.name.clone(),
                hit.organism.clone().unwrap_or_default(),
            ]
        };
        let header = ["Score", "Of query", "Of hit", "Pathway", "Name", "Organism"];
        report.table(header, self.search.hits.iter().map(row));
        for alignment in &self.alignments {
            report.section(&alignment.partner().name, alignment);
        }
    }
}
