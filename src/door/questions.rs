//! The methods that ask about pathways.

use serde::Serialize;
use serde_json::json;

use super::answer::Answer;
use super::call::{Call, convert};
use super::subjects::name_of;
use crate::alignment::AlignOptions;
use crate::database::{Database, ExportOptions};
use crate::error::{Error, Result, Warning};
use crate::formats::Format;
use crate::genome::{ProfileHit, ProfileOptions, ProfilePathway};
use crate::model::Address;
use crate::picture::Picture;
use crate::query::{
    CoverOptions, EnrichOptions, Filter, MapOptions, Matrix, MatrixOptions, Pattern, SearchOptions,
    Target, TermQuery,
};

/// The files of [`example`](crate::example()), in a form that `load` takes.
pub(super) fn example(_: &Database, call: Call) -> Result<Answer> {
    call.finish()?;
    Answer::of(&json!([
        { "name": "textbook.tsv", "content": include_str!("../example/textbook.tsv") },
        { "name": "textbook.sbml", "content": include_str!("../example/textbook.sbml") },
    ]))
}

pub(super) fn stats(db: &Database, call: Call) -> Result<Answer> {
    call.finish()?;
    Answer::of(&db.stats()?)
}

pub(super) fn list(db: &Database, mut call: Call) -> Result<Answer> {
    let text: String = call.optional("text")?.unwrap_or_default();
    let filter = call.options()?;
    let after = call.take("after").map(|last| convert("after", name_of(last))).transpose()?;
    let limit = call.optional("limit")?.unwrap_or(usize::MAX);
    call.finish()?;
    Answer::of(&db.page(&text, &filter, after.as_ref(), limit)?)
}

pub(super) fn get(db: &Database, mut call: Call) -> Result<Answer> {
    let address = call.address("address")?;
    call.finish()?;
    Answer::of(&db.get(address)?)
}

pub(super) fn contains(db: &Database, mut call: Call) -> Result<Answer> {
    let address = call.address("address")?;
    call.finish()?;
    Answer::of(&db.contains(address)?)
}

pub(super) fn show(db: &Database, mut call: Call) -> Result<Answer> {
    let query = call.query("query")?;
    call.finish()?;
    let pathway = db.describe(query)?;
    Ok(Answer::of(&pathway)?.drawn_by(move || Ok(Picture::pathway(&pathway))))
}

pub(super) fn terms(db: &Database, mut call: Call) -> Result<Answer> {
    let query = call.query("query")?;
    call.finish()?;
    let (mut rows, mut warnings) = (Vec::new(), Vec::new());
    for part in query.split()? {
        let terms = db.terms(part)?;
        rows.extend(terms.rows);
        warnings.extend(terms.warnings);
    }
    Answer::of(&json!({ "rows": rows, "warnings": warnings }))
}

pub(super) fn compounds(db: &Database, mut call: Call) -> Result<Answer> {
    let text: String = call.required("text")?;
    call.finish()?;
    Answer::of(&db.compounds(&text)?)
}

pub(super) fn why(db: &Database, mut call: Call) -> Result<Answer> {
    let (a, b): (String, String) = (call.required("a")?, call.required("b")?);
    call.finish()?;
    Answer::of(&db.why(&a, &b)?)
}

pub(super) fn suggest(db: &Database, mut call: Call) -> Result<Answer> {
    let text: String = call.required("text")?;
    let limit = call.optional("limit")?.unwrap_or(10);
    call.finish()?;
    Answer::of(&db.suggest(&text, limit)?)
}

pub(super) fn find(db: &Database, mut call: Call) -> Result<Answer> {
    let mut terms = patterns(&mut call, "terms")?;
    let enzyme: Option<String> = call.optional("enzyme")?;
    let mut by_fields: Pattern = format!("*:{}:*", enzyme.unwrap_or_default()).parse()?;
    if let Some(substrate) = call.optional::<String>("substrate")? {
        by_fields = by_fields.substrate(substrate);
    }
    if let Some(product) = call.optional::<String>("product")? {
        by_fields = by_fields.product(product);
    }
    if by_fields != Pattern::new() {
        terms.push(by_fields);
    }
    let is_one_enough = call.optional("any")?.unwrap_or(false);
    let mut query = TermQuery::new().filter(call.options()?);
    for term in terms {
        query = if is_one_enough { query.with_any(term) } else { query.with(term) };
    }
    for term in patterns(&mut call, "without")? {
        query = query.without(term);
    }
    call.finish()?;
    Answer::of(&db.find(&query)?)
}

/// Terms, and names of genes or compounds. An id has at most one colon, and no star.
fn patterns(call: &mut Call, name: &'static str) -> Result<Vec<Pattern>> {
    let pattern = |text: String| {
        let is_name = text.matches(':').count() < 2 && !text.contains('*');
        if is_name { Ok(Pattern::member(text)) } else { text.parse() }
    };
    call.optional::<Vec<String>>(name)?.unwrap_or_default().into_iter().map(pattern).collect()
}

pub(super) fn similar_reactions(db: &Database, mut call: Call) -> Result<Answer> {
    let reaction: String = call.required("reaction")?;
    let options = call.options()?;
    call.finish()?;
    Answer::of(&db.similar_reactions(&reaction, &options)?)
}

pub(super) fn search(db: &Database, mut call: Call) -> Result<Answer> {
    let query = call.query("query")?;
    let options: SearchOptions = call.options()?;
    let search = db.search(query, &options.monitor(call.finish()?))?;
    Ok(Answer::of(&search)?.drawn_by(move || Ok(Picture::search(&search, &[]))))
}

pub(super) fn enrich(db: &Database, mut call: Call) -> Result<Answer> {
    let list = call.take_required("list")?;
    let list = call.name_list("list", list)?;
    let mut options: EnrichOptions = call.options()?;
    if let Some(background) = call.take("background") {
        options = options.background(call.name_list("background", background)?);
    }
    call.finish()?;
    Answer::of(&db.enrich(&list, &options)?)
}

pub(super) fn map(db: &Database, mut call: Call) -> Result<Answer> {
    let (source, target): (String, String) = (call.required("source")?, call.required("target")?);
    let options: MapOptions = call.options()?;
    Answer::of(&db.map(&source, &target, &options.monitor(call.finish()?))?)
}

pub(super) fn cover(db: &Database, mut call: Call) -> Result<Answer> {
    let query = call.query("query")?;
    let options: CoverOptions = call.options()?;
    Answer::of(&db.cover(query, &options.monitor(call.finish()?))?)
}

pub(super) fn profile(db: &Database, mut call: Call) -> Result<Answer> {
    #[derive(Serialize)]
    struct Table<'a> {
        genomes: Vec<&'a str>,
        pathways: &'a [ProfilePathway],
        completeness: Vec<&'a [f64]>,
        hits: Vec<ProfileHit<'a>>,
        left_out: usize,
        warnings: &'a [Warning],
    }

    let files = call.files("files")?;
    let options: ProfileOptions = call.options()?;
    // For thousands of genomes the hits are far larger than the table.
    let wants_hits = call.optional("hits")?.unwrap_or(true);
    let profile = db.profile(files, &options.monitor(call.finish()?))?;
    let answer = Answer::of(&Table {
        genomes: profile.genomes.iter().map(|genome| genome.name()).collect(),
        pathways: profile.pathways(),
        completeness: profile.genomes.iter().map(|genome| genome.completeness()).collect(),
        hits: if wants_hits { profile.hits().collect() } else { Vec::new() },
        left_out: profile.left_out(),
        warnings: &profile.warnings,
    })?;
    Ok(answer.drawn_by(move || Ok(Picture::profile(&profile))))
}

pub(super) fn align(db: &Database, mut call: Call) -> Result<Answer> {
    let (a, b) = (call.query("a")?, call.query("b")?);
    let options: AlignOptions = call.options()?;
    let alignment = db.align(a, b, &options.monitor(call.finish()?))?;
    Ok(Answer::of(&alignment)?.drawn_by(move || Ok(Picture::alignment(&alignment))))
}

pub(super) fn matrix(db: &Database, call: Call) -> Result<Answer> {
    let matrix = scores(db, call)?;
    Ok(Answer::of(&matrix)?.drawn_by(move || Ok(Picture::matrix(&matrix))))
}

pub(super) fn tree(db: &Database, call: Call) -> Result<Answer> {
    let matrix = scores(db, call)?;
    let answer = Answer::of(&json!({
        "measure": matrix.measure,
        "leaves": matrix.rows,
        "newick": matrix.tree()?.newick(),
        "warnings": matrix.warnings,
    }))?;
    Ok(answer.drawn_by(move || Picture::tree(&matrix)))
}

/// An earlier `matrix`, or the scores of whole `organisms`, or those of the `pathways` named and of
/// those that a filter or `matching` picks. With none of these, all are picked.
fn scores(db: &Database, mut call: Call) -> Result<Matrix> {
    if let Some(matrix) = call.optional("matrix")? {
        call.finish()?;
        return Ok(matrix);
    }
    let (named, columns) = (call.queries("pathways")?, call.queries("columns")?);
    let matching: Option<String> = call.optional("matching")?;
    let of_organisms = call.optional("organisms")?.unwrap_or(false);
    let (filter, options): (Filter, MatrixOptions) = (call.options()?, call.options()?);
    let (db, options) = (db.snapshot()?, options.monitor(call.finish()?));
    if of_organisms {
        if named.is_some() || columns.is_some() || matching.is_some() {
            return Err(Error::option(
                "whole organisms are chosen by `source` and `organism` only",
            ));
        }
        return db.organism_matrix(&filter, &options);
    }
    let is_filtered = !(filter.sources.is_empty() && filter.organisms.is_empty());
    let picks = named.is_none() || matching.is_some() || is_filtered;
    let mut rows = named.unwrap_or_default();
    if picks {
        let picked = db.list(&matching.unwrap_or_default(), &filter)?;
        rows.extend(picked.iter().map(|pathway| Target::from(Address::from(pathway))));
    }
    match columns {
        Some(columns) => db.matrix_between(rows, columns, &options),
        None => db.matrix(rows, &options),
    }
}

pub(super) fn export(db: &Database, mut call: Call) -> Result<Answer> {
    let format =
        call.optional::<String>("format")?.map_or(Ok(Format::Json), |name| name.parse())?;
    let mut options = ExportOptions::new(format).filter(call.options()?);
    for name in call.names("pathways")? {
        options = options.pathway(name);
    }
    call.finish()?;
    let mut text = Vec::new();
    let warnings = db.export(&mut text, &options)?;
    Answer::text(&String::from_utf8_lossy(&text), &warnings)
}
