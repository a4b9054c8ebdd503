//! The command that ranks pathways by their likeness to a query.

mod steps;

use clap::Args;
use pathdb::alignment::{AlignOptions, Method};
use pathdb::picture::Picture;
use pathdb::{Database, EcNumber, ErrorKind, Explanation, Hit, Measure, SearchOptions, Target};

use super::context::{Context, Failure, Filters, Outcome};
use super::output::{Out, Style, count, join, percent, row};
use super::pictures::Pictures;

/// The ways to state a query.
#[derive(Args)]
#[group(required = true, multiple = true)]
pub struct Queries {
    /// source:id, an id, a name or a file; bare EC numbers together make one query
    #[arg(value_name = "PATHWAY")]
    pathways: Vec<String>,
    /// A chain: "L-aspartate > 2.7.2.4 > L-4-aspartyl phosphate"
    #[arg(long, value_name = "TEXT")]
    chain: Vec<String>,
    /// A list of EC numbers, compounds or genes: "2.7.1.1, pyruvate" or "TP53, MDM2"
    #[arg(long, value_name = "TEXT", visible_aliases = ["ec", "compounds", "genes"])]
    list: Vec<String>,
}

impl Queries {
    pub fn targets(self) -> Vec<Target> {
        let is_enzyme = |text: &String| {
            text.matches('.').count() == 3 && text.trim_end_matches(',').parse::<EcNumber>().is_ok()
        };
        let (enzymes, pathways): (Vec<String>, Vec<String>) =
            self.pathways.into_iter().partition(is_enzyme);
        let list = [enzymes, self.list].concat().join("\n");
        let typed = self.chain.into_iter().chain((!list.is_empty()).then_some(list));
        pathways.iter().map(|text| Target::argument(text)).chain(typed.map(Target::typed)).collect()
    }
}

#[derive(Args)]
pub struct Search {
    #[command(flatten)]
    queries: Queries,
    /// auto, weighted, cosine, mcs, align, overlap or chemistry
    #[arg(long, value_name = "M", default_value_t)]
    by: Measure,
    /// The most hits
    #[arg(long, value_name = "N", default_value_t = 10)]
    top: usize,
    #[command(flatten)]
    filters: Filters,
    /// Fold pathways with identical graphs into one row
    #[arg(long)]
    distinct: bool,
    /// How many graphs the index picks for alignment, or all [default: 50]
    #[arg(long, value_name = "N", value_parser = shortlist)]
    shortlist: Option<usize>,
    /// List the steps that matched, with their compounds and enzymes
    #[arg(long)]
    steps: bool,
    /// Say why the route was taken, with counts and times
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    pictures: Pictures,
}

pub fn shortlist(text: &str) -> Result<usize, &'static str> {
    if text == "all" { Ok(usize::MAX) } else { text.parse().map_err(|_| "give a number, or all") }
}

impl Search {
    pub fn run(self, context: &mut Context) -> Outcome {
        let options = SearchOptions::new().by(self.by).top(self.top).filter(self.filters.filter());
        let options = options.distinct(self.distinct).explain(self.explain);
        let options = self.shortlist.into_iter().fold(options, SearchOptions::shortlist);
        let db = context.read()?.snapshot()?;
        let targets =
            self.queries.targets().into_iter().map(Target::split).collect::<Result<Vec<_>, _>>()?;
        let targets = targets.concat();
        if targets.len() > 1 && self.pictures.are_wanted() {
            let cause = format!("a picture shows one query, but there are {}", targets.len());
            return Err(Failure::Usage(cause + "\n  search for one pathway at a time"));
        }
        for (place, target) in targets.iter().enumerate() {
            let search =
                context.watch(|monitor| db.search(target, &options.clone().monitor(monitor)))?;
            context.warn(&search.warnings);
            let aligned = self.pictures.alignments();
            if !self
                .pictures
                .write(context, |context| draw(context, &db, target, &search, aligned))?
            {
                break;
            }
            match context.out.style {
                Style::Json => context.out.json(&search)?,
                Style::Tsv => print_tsv(&mut context.out, &search, place == 0)?,
                Style::Human => {
                    if place > 0 {
                        context.out.line("")?;
                    }
                    print_search(&mut context.out, &search, self.distinct)?;
                    // A search by chemistry is made for the sake of the enzymes that it finds.
                    let detailed = match search.plan.measure {
                        _ if self.steps => search.hits.len(),
                        Measure::Chemistry => search.hits.len().min(1),
                        _ => 0,
                    };
                    steps::print_matches(&mut context.out, &db, target, &search.hits[..detailed])?;
                    if let Some(explanation) = &search.plan.explanation {
                        print_explanation(&mut context.out, explanation)?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// The picture of a search, with the query aligned to each of its first hits.
fn draw(
    context: &Context,
    db: &Database,
    query: &Target,
    search: &pathdb::Search,
    aligned: usize,
) -> Outcome<Picture> {
    let options = match search.plan.measure {
        Measure::Overlap => AlignOptions::new().method(Method::Mimo).ignore_currency(true),
        _ => AlignOptions::new(),
    };
    let mut alignments = Vec::new();
    for hit in search.hits.iter().take(aligned) {
        let address = format!("{}:{}", hit.source, hit.id);
        match db.align(query, address.as_str(), &options) {
            Err(error) if error.kind() == ErrorKind::TooLarge => {
                context.tell("warning", format_args!("{address} is not drawn aligned: {error}"));
            }
            alignment => alignments.push(alignment?),
        }
    }
    Ok(Picture::search(search, &alignments))
}

fn print_tsv(out: &mut Out, search: &pathdb::Search, is_first: bool) -> Outcome {
    if is_first {
        let fields = [
            "query",
            "rank",
            "source",
            "id",
            "name",
            "organism",
            "score",
            "query_coverage",
            "hit_coverage",
        ];
        out.tsv(fields.into_iter().chain(["pathways", "measure", "route", "exact", "relation"]))?;
    }
    for (rank, hit) in (1..).zip(&search.hits) {
        let (plan, organism) = (&search.plan, hit.organism.as_deref().unwrap_or(""));
        let named = row![search.query, rank, hit.source, hit.id, hit.name, organism];
        let scored = row![
            hit.score,
            hit.query_coverage,
            hit.hit_coverage,
            hit.pathways,
            plan.measure,
            plan.route,
            plan.exact,
            hit.relation
        ];
        out.tsv(named.into_iter().chain(scored))?;
    }
    Ok(())
}

fn print_search(out: &mut Out, search: &pathdb::Search, distinct: bool) -> Outcome {
    let plan = &search.plan;
    let name = if search.query_name == search.query {
        String::new()
    } else {
        format!(" ({})", search.query_name)
    };
    let exact = if plan.exact { "exact" } else { "from a shortlist" };
    out.line(format_args!(
        "Like {}{name}, by {} [{} route, {exact}]",
        search.query, plan.measure, plan.route
    ))?;
    let address = |hit: &Hit| format!("{}:{}", hit.source, hit.id);
    let rows = search.hits.iter().map(|hit| {
        let (copies, organism) = (
            if distinct { hit.pathways.to_string() } else { String::new() },
            hit.organism.as_deref(),
        );
        let score = format!("{:.3}", hit.score);
        row![
            score,
            hit.relation,
            percent(hit.query_coverage),
            percent(hit.hit_coverage),
            copies,
            address(hit),
            hit.name,
            organism.unwrap_or("")
        ]
    });
    out.table(
        &["score", "relation", "of query", "of hit", "copies", "pathway", "name", "organism"],
        rows,
    )?;
    if search.hits.is_empty() {
        out.line("No hits.")?;
    }
    Ok(())
}

fn print_explanation(out: &mut Out, notes: &Explanation) -> Outcome {
    out.line("")?;
    notes.reasons.iter().try_for_each(|reason| out.line(format_args!("plan: {reason}")))?;
    out.line(format_args!(
        "looked up: {} with {}",
        count(notes.features, "feature"),
        count(notes.postings, "posting")
    ))?;
    out.line(format_args!(
        "graphs: {} stored, at most {} expected to share something, {} did, {} scored, {} aligned",
        notes.graphs, notes.estimated_candidates, notes.candidates, notes.scored, notes.aligned
    ))?;
    let times =
        notes.stages.iter().map(|stage| format!("{} {:.2} ms", stage.name, 1e3 * stage.seconds));
    Ok(out.line(format_args!("time: {}", join(times, ", ")))?)
}
