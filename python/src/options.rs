//! Keyword arguments, as the Python half sends them, turned into the library's options.

use std::str::FromStr;
use std::time::Duration;

use pathdb::alignment::AlignOptions;
use pathdb::{
    CoverOptions, Filter, LoadOptions, Measure, Pattern, PrecomputeOptions, Result, SearchOptions,
    TermQuery,
};
use pyo3::prelude::*;
use serde::Deserialize;
use serde::de::DeserializeOwned;

pyo3::import_exception!(pathdb._errors, OptionError);

pub fn parse<T: DeserializeOwned>(json: &str) -> PyResult<T> {
    serde_json::from_str(json).map_err(|error| {
        let message = error.to_string();
        // The place is in JSON that the user never saw.
        OptionError::new_err(message.split(" at line ").next().unwrap_or(&message).to_owned())
    })
}

/// Sets each option that was given: `with!(options, self; top, k)`.
macro_rules! with {
    ($options:expr, $given:expr; $($name:ident),*) => {{
        let options = $options;
        $(let options = match $given.$name {
            Some(value) => options.$name(value),
            None => options,
        };)*
        options
    }};
}
pub(crate) use with;

pub fn word<T: FromStr<Err = pathdb::Error>>(text: Option<&str>) -> Result<Option<T>> {
    text.map(str::parse).transpose()
}

/// Every keyword of the pathway methods. Each takes those that it knows.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Keywords {
    source: Vec<String>,
    organism: Vec<String>,
    pub format: Option<String>,
    strict: Option<bool>,
    by: Option<String>,
    top: Option<usize>,
    distinct: Option<bool>,
    shortlist: Option<usize>,
    explain: Option<bool>,
    min_completeness: Option<f64>,
    terms: Vec<String>,
    any: bool,
    without: Vec<String>,
    substrate: Option<String>,
    enzyme: Option<String>,
    product: Option<String>,
}

impl Keywords {
    pub fn filter(&self) -> Filter {
        self.organism
            .iter()
            .fold(self.source.iter().fold(Filter::new(), Filter::source), Filter::organism)
    }

    pub fn measure(&self) -> Result<Measure> {
        Ok(word(self.by.as_deref())?.unwrap_or_default())
    }

    pub fn load(&self) -> Result<LoadOptions> {
        let options =
            self.source.iter().fold(with!(LoadOptions::new(), self; strict), LoadOptions::source);
        let options = self.organism.iter().fold(options, LoadOptions::organism);
        Ok(word(self.format.as_deref())?.into_iter().fold(options, LoadOptions::format))
    }

    pub fn search(&self) -> Result<SearchOptions> {
        Ok(
            with!(SearchOptions::new().by(self.measure()?).filter(self.filter()), self; top, distinct, shortlist, explain),
        )
    }

    pub fn cover(&self) -> CoverOptions {
        with!(CoverOptions::new().filter(self.filter()), self; top, min_completeness)
    }

    pub fn precompute(&self) -> Result<PrecomputeOptions> {
        Ok(with!(PrecomputeOptions::new().by(self.measure()?), self; top, shortlist))
    }

    pub fn find(self) -> Result<TermQuery> {
        let patterns = |texts: &[String]| {
            texts.iter().map(|text| text.parse()).collect::<Result<Vec<Pattern>>>()
        };
        let (query, mut terms) = (TermQuery::new().filter(self.filter()), patterns(&self.terms)?);
        let by_fields =
            format!("*:{}:*", self.enzyme.as_deref().unwrap_or("*")).parse::<Pattern>()?;
        let by_fields = with!(by_fields, self; substrate, product);
        terms.extend((by_fields != Pattern::new()).then_some(by_fields));
        let query = terms
            .into_iter()
            .fold(query, if self.any { TermQuery::with_any } else { TermQuery::with });
        Ok(patterns(&self.without)?.into_iter().fold(query, TermQuery::without))
    }
}

/// The keywords of `align`. Most pass through `**options`, so a misspelt one is refused here.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct AlignKeywords {
    method: Option<String>,
    k: Option<usize>,
    category: Option<String>,
    limit: Option<usize>,
    w1: Option<f64>,
    w2: Option<Vec<f64>>,
    min_homology: Option<f64>,
    inner_compounds: Option<bool>,
    max_chain: Option<usize>,
    by_name: Option<bool>,
    ignore_currency: Option<bool>,
    max_solutions: Option<usize>,
    time_limit: Option<f64>,
    currency: Vec<String>,
    allow: Vec<(String, String)>,
    forbid: Vec<(String, String)>,
    similarity: Vec<(String, String, f64)>,
}

impl AlignKeywords {
    pub fn options(self) -> Result<AlignOptions> {
        let options = word(self.method.as_deref())?
            .into_iter()
            .fold(AlignOptions::new(), AlignOptions::method);
        let options =
            with!(options, self; k, category, limit, w1, w2, min_homology, inner_compounds);
        let options = with!(options, self; max_chain, by_name, ignore_currency, max_solutions);
        let time_limit = self
            .time_limit
            .map(|seconds| Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX));
        let options = time_limit.into_iter().fold(options, AlignOptions::time_limit);
        let options = self.currency.into_iter().fold(options, AlignOptions::currency);
        let options = self.allow.into_iter().fold(options, |options, (a, b)| options.allow(a, b));
        let options = self.forbid.into_iter().fold(options, |options, (a, b)| options.forbid(a, b));
        Ok(self
            .similarity
            .into_iter()
            .fold(options, |options, (a, b, to)| options.similarity(a, b, to)))
    }
}
