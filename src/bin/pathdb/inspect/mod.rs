//! The commands that say what is stored.

mod flow;
mod show;

use clap::Args;
use pathdb::{Compound, CompoundRecord, Summary, Target};

pub use self::flow::sort_by_flow;
pub use self::show::Show;
use super::context::{Context, Failure, Filters, Outcome};
use super::output::{Style, count, join, row};

pub fn stats(context: &mut Context) -> Outcome {
    let db = context.read()?.snapshot()?;
    let (stats, catalog) = (db.stats()?, db.networks()?);
    let out = &mut context.out;
    let mut totals = vec![
        (stats.pathways, "pathway"),
        (stats.reactions, "reaction"),
        (stats.compounds, "compound"),
        (stats.organisms, "organism"),
    ];
    if stats.interactions > 0 {
        totals.insert(2, (stats.interactions, "interaction"));
    }
    out.report(&stats, join(totals.iter().map(|(number, noun)| count(number, noun)), ", "))?;
    if out.style != Style::Human {
        return Ok(());
    }
    let index =
        [(stats.graphs, "distinct graph"), (stats.terms, "term"), (stats.postings, "posting")];
    out.line(format_args!(
        "index: {}",
        join(index.map(|(number, noun)| count(number, noun)), ", ")
    ))?;
    if !stats.lookups.is_empty() {
        out.line(format_args!(
            "lookup rows: {}",
            join(stats.lookups.iter().map(|(kind, rows)| format!("{rows} {kind}")), ", ")
        ))?;
    }
    if !catalog.networks.is_empty() {
        out.line(format_args!(
            "protein networks: {}",
            join(catalog.networks.iter().map(|n| &n.name), ", ")
        ))?;
    }
    for table in &stats.tables {
        let state =
            if table.fresh { "fresh" } else { "out of date: `pathdb precompute` refreshes it" };
        out.line(format_args!("similarity table: {}, top {}, {state}", table.measure, table.top))?;
    }
    out.line("")?;
    let rows = stats.sources.iter().map(|s| {
        let interactions =
            if stats.interactions > 0 { s.interactions.to_string() } else { String::new() };
        row![s.source, s.pathways, s.reactions, interactions]
    });
    Ok(out.table(&["source", "pathways", "reactions", "interactions"], rows)?)
}

#[derive(Args)]
pub struct List {
    /// Words that the id, name, synonyms or organism must contain
    text: Vec<String>,
    #[command(flatten)]
    filters: Filters,
}

impl List {
    pub fn run(self, context: &mut Context) -> Outcome {
        let pathways = context.read()?.list(&self.text.join(" "), &self.filters.filter())?;
        print_pathways(context, &pathways)
    }
}

pub fn print_pathways(context: &mut Context, pathways: &[Summary]) -> Outcome {
    let out = &mut context.out;
    let organism = |pathway: &Summary| pathway.organism.clone().unwrap_or_default();
    match out.style {
        Style::Json => pathways.iter().try_for_each(|pathway| out.json(pathway))?,
        Style::Tsv => {
            let rows = pathways.iter().map(|p| row![p.source, p.id, p.name, organism(p), p.steps]);
            out.table(&["source", "id", "name", "organism", "steps"], rows)?;
        }
        Style::Human if pathways.is_empty() => out.line("No pathway matches.")?,
        Style::Human => {
            let rows = pathways
                .iter()
                .map(|p| row![format!("{}:{}", p.source, p.id), p.steps, p.name, organism(p)]);
            out.table(&["pathway", "steps", "name", "organism"], rows)?;
        }
    }
    Ok(())
}

#[derive(Args)]
pub struct Terms {
    /// source:id, an id, a name or a file [default: every stored pathway]
    pathway: Option<String>,
    #[command(flatten)]
    filters: Filters,
}

impl Terms {
    pub fn run(self, context: &mut Context) -> Outcome {
        const COLUMNS: [&str; 8] = [
            "source",
            "pathway",
            "step",
            "substrate",
            "enzyme",
            "product",
            "substrate_id",
            "product_id",
        ];
        let whole_source = self.pathway.as_deref().and_then(|name| name.strip_suffix(":*"));
        let filter = whole_source.into_iter().fold(self.filters.filter(), pathdb::Filter::source);
        let (db, targets) = match self.pathway.as_deref().filter(|_| whole_source.is_none()) {
            Some(_) if !self.filters.is_empty() => {
                return Err(Failure::Usage(
                    "give a pathway, or --source and --organism, not both".into(),
                ));
            }
            Some(name) => {
                let targets = Target::argument(name).split()?;
                (context.read_for(&targets)?, targets)
            }
            None => {
                let db = context.read()?.snapshot()?;
                let all = db
                    .list("", &filter)?
                    .into_iter()
                    .map(|p| Target::stored(format!("{}:{}", p.source, p.id)));
                (db, all.collect())
            }
        };
        if context.out.style == Style::Tsv {
            context.out.tsv(COLUMNS)?;
        }
        let mut table = Vec::new();
        for target in targets {
            let terms = db.terms(target)?;
            context.warn(&terms.warnings);
            let out = &mut context.out;
            for term in terms {
                match out.style {
                    Style::Json => out.json(&term)?,
                    Style::Tsv => {
                        let place = [&term.source, &term.pathway, &term.step];
                        let keys = [&term.substrate, &term.enzyme, &term.product];
                        out.tsv(
                            place
                                .into_iter()
                                .chain(keys)
                                .chain([&term.substrate_id, &term.product_id]),
                        )?;
                    }
                    Style::Human => {
                        let pathway = format!("{}:{}", term.source, term.pathway);
                        table.push(vec![
                            pathway,
                            term.step,
                            term.substrate_name,
                            term.enzyme,
                            term.product_name,
                        ]);
                    }
                }
            }
        }
        if context.out.style == Style::Human {
            context.out.table(&["pathway", "step", "substrate", "enzyme", "product"], table)?;
        }
        Ok(())
    }
}

#[derive(Args)]
pub struct Compounds {
    /// Text that a name or an id must contain
    #[arg(default_value = "", hide_default_value = true)]
    text: String,
}

impl Compounds {
    pub fn run(self, context: &mut Context) -> Outcome {
        let compounds = context.read()?.compounds(&self.text)?;
        let out = &mut context.out;
        match out.style {
            Style::Json => compounds.iter().try_for_each(|compound| out.json(compound))?,
            Style::Tsv => {
                let rows = compounds
                    .iter()
                    .flat_map(|c| c.records.iter().map(|r| row![c.key, r.origin, r.id, r.name]));
                out.table(&["key", "origin", "id", "name"], rows)?;
            }
            Style::Human if compounds.is_empty() => out.line("No compound matches.")?,
            Style::Human => out.table(
                &["key", "records", "names"],
                compounds.iter().map(|c| row![c.key, c.records.len(), names(c)]),
            )?,
        }
        Ok(())
    }
}

/// A compound's distinct names.
fn names(compound: &Compound) -> String {
    let mut names: Vec<&str> = compound.records.iter().map(|record| record.name.as_str()).collect();
    names.sort_by_key(|name| name.to_lowercase());
    names.dedup_by_key(|name| name.to_lowercase());
    names.join("; ")
}

#[derive(Args)]
pub struct Why {
    /// A compound or a gene: a name, an id, source:id or a structure
    a: String,
    /// Another
    b: String,
}

impl Why {
    pub fn run(self, context: &mut Context) -> Outcome {
        let why = context.read()?.why(&self.a, &self.b)?;
        let out = &mut context.out;
        let cite =
            |record: &CompoundRecord| format!("{} ({}:{})", record.name, record.origin, record.id);
        match out.style {
            Style::Json => out.json(&why)?,
            Style::Tsv => {
                let rows = why.reasons.iter().map(|r| {
                    row![
                        why.same,
                        cite(&r.a),
                        cite(&r.b),
                        r.evidence,
                        r.shared,
                        r.refusal.as_deref().unwrap_or("")
                    ]
                });
                let verdict = why
                    .reasons
                    .is_empty()
                    .then(|| row![why.same, why.a.key, why.b.key, "", "", ""]);
                out.table(
                    &["same", "a", "b", "evidence", "shared", "refusal"],
                    rows.chain(verdict),
                )?;
            }
            Style::Human => {
                let noun =
                    if why.kind == pathdb::EntityKind::Compound { "compound" } else { "gene" };
                match why.same {
                    true => out.line(format_args!("They are one {noun}:"))?,
                    false => out.line(format_args!("They are different {noun}s:"))?,
                }
                for compound in [&why.a, &why.b].into_iter().take(if why.same { 1 } else { 2 }) {
                    out.line(format_args!("  {}  {}", compound.key, names(compound)))?;
                }
                for reason in &why.reasons {
                    out.line(format_args!(
                        "{} and {} share the {} {}",
                        cite(&reason.a),
                        cite(&reason.b),
                        reason.evidence,
                        reason.shared
                    ))?;
                    reason
                        .refusal
                        .iter()
                        .try_for_each(|refusal| out.line(format_args!("  but {refusal}")))?;
                }
                match (why.reasons.is_empty(), why.same) {
                    (true, true) => out.line("Both name the same record.")?,
                    (true, false) if noun == "gene" => out.line("They share no id or symbol.")?,
                    (true, false) => out.line(
                        "They share no structure, id or name. A table of your own can join them.",
                    )?,
                    _ => {}
                }
            }
        }
        Ok(())
    }
}
