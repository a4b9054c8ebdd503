//! Term lookup: the pathways that have, or lack, `substrate:enzyme:product`.

use std::str::FromStr;

use roaring::RoaringBitmap;
use serde::Serialize;

use super::compound_names::{doubt, meanings, unknown_compound};
use super::gene_names;
use super::scope::{Filter, Scope, Summary};
use super::typed_names::Named;
use crate::canon::{GeneFeature, NodeId, current_enzymes};
use crate::error::{Error, Result, Warning};
use crate::model::EcNumber;
use crate::store::{CastId, Snapshot, TermStart};

/// A term with any of its three fields left open.
///
/// ```
/// let kinases: pathdb::Pattern = "CHEBI:17234:2.7.1:*".parse()?;
/// assert_eq!(kinases, pathdb::Pattern::new().substrate("CHEBI:17234").enzyme("2.7.1.-".parse()?));
/// # Ok::<(), pathdb::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pattern {
    substrate: Option<String>,
    enzyme: Enzyme,
    product: Option<String>,
    /// A gene or a compound in any role, in place of a term.
    member: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Enzyme {
    #[default]
    Any,
    /// Only steps that have no EC number.
    Absent,
    Within(EcNumber),
}

impl Pattern {
    /// Matches every term.
    pub fn new() -> Self {
        Self::default()
    }

    /// Matches the pathways that have a gene in any role, or a compound in any term.
    pub fn member(name: impl Into<String>) -> Self {
        Self { member: Some(name.into()), ..Self::default() }
    }

    /// The substrate, by name, id, key or structure.
    #[must_use]
    pub fn substrate(self, compound: impl Into<String>) -> Self {
        Self { substrate: field(&compound.into()), ..self }
    }

    /// The EC number; a partial one matches all that it is the start of.
    #[must_use]
    pub fn enzyme(self, number: EcNumber) -> Self {
        Self { enzyme: Enzyme::Within(number), ..self }
    }

    /// The product, by name, id, key or structure.
    #[must_use]
    pub fn product(self, compound: impl Into<String>) -> Self {
        Self { product: field(&compound.into()), ..self }
    }
}

/// A compound's field, unless it is left open.
fn field(text: &str) -> Option<String> {
    Some(text.trim()).filter(|text| !matches!(*text, "*" | "")).map(str::to_owned)
}

impl FromStr for Pattern {
    type Err = Error;

    /// Reads `substrate:enzyme:product`, where `*` is anything and the enzyme `-` is none.
    fn from_str(text: &str) -> Result<Self> {
        // Ids and lipid names hold colons too, so the enzyme is found by its form: dots first.
        let fields: Vec<&str> = text.split(':').collect();
        let enzyme = |field: &str| match field.trim() {
            "*" | "" => Some(Enzyme::Any),
            "-" => Some(Enzyme::Absent),
            field => EcNumber::parse(field).map(Enzyme::Within),
        };
        let inner =
            (1..fields.len().saturating_sub(1)).filter_map(|at| Some((at, enzyme(fields[at])?)));
        let Some((at, enzyme)) =
            inner.min_by_key(|&(at, _)| fields[at].bytes().all(|b| b.is_ascii_digit()))
        else {
            return Err(Error::input(format!("\"{text}\" is not substrate:enzyme:product"))
                .with_hint("write * for any of the three, and an EC number or its start for the enzyme: 'pyruvate:1.1:*'"));
        };
        let compound = |fields: &[&str]| field(&fields.join(":"));
        let end = if at > 1 && fields[at - 1].eq_ignore_ascii_case("ec") { at - 1 } else { at };
        Ok(Self {
            substrate: compound(&fields[..end]),
            enzyme,
            product: compound(&fields[at + 1..]),
            member: None,
        })
    }
}

/// Which terms a pathway must have, and which it must not.
#[derive(Clone, Debug, Default)]
pub struct TermQuery {
    all: Vec<Pattern>,
    any: Vec<Pattern>,
    none: Vec<Pattern>,
    filter: Filter,
}

impl TermQuery {
    /// Matches every pathway.
    pub fn new() -> Self {
        Self::default()
    }

    /// It must have a term like this.
    #[must_use]
    pub fn with(mut self, pattern: Pattern) -> Self {
        self.all.push(pattern);
        self
    }

    /// It must have a term like at least one of the patterns given to this method.
    #[must_use]
    pub fn with_any(mut self, pattern: Pattern) -> Self {
        self.any.push(pattern);
        self
    }

    /// It must have no term like this.
    #[must_use]
    pub fn without(mut self, pattern: Pattern) -> Self {
        self.none.push(pattern);
        self
    }

    /// Which pathways to consider.
    #[must_use]
    pub fn filter(self, filter: Filter) -> Self {
        Self { filter, ..self }
    }
}

/// The answer to a [`TermQuery`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Found {
    /// In order of source, then id.
    pub pathways: Vec<Summary>,
    /// The compounds that the store does not know, each with the nearest names.
    pub warnings: Vec<Warning>,
}

pub(crate) fn find(store: &Snapshot, query: &TermQuery) -> Result<Found> {
    let scope = Scope::new(store, &query.filter)?;
    let mut warnings = Vec::new();
    let mut holders = |patterns: &[Pattern]| -> Result<Vec<Holders>> {
        patterns.iter().map(|pattern| holders(store, pattern, &mut warnings)).collect()
    };
    let (all, any, none) = (holders(&query.all)?, holders(&query.any)?, holders(&query.none)?);
    let either = any.iter().map(|own| own.possible.clone()).reduce(|a, b| a | b);
    let possible = all.iter().map(|own| own.possible.clone()).chain(either).reduce(|a, b| a & b);
    let mut possible = possible.unwrap_or_else(|| (0..store.totals.graph_ids).collect());
    none.iter().for_each(|own| possible -= &own.graphs);

    let mut entries = Vec::new();
    for graph in possible {
        for entry in scope.members(store, graph, usize::MAX)?.iter() {
            let has = |own: &Holders| {
                own.graphs.contains(graph)
                    || entry.row.cast.is_some_and(|cast| own.casts.contains(cast.0))
            };
            if all.iter().all(has)
                && (any.is_empty() || any.iter().any(has))
                && !none.iter().any(has)
            {
                entries.push(entry.clone());
            }
        }
    }
    entries.sort_unstable_by(|a, b| a.address().cmp(&b.address()));
    let pathways =
        entries.into_iter().map(|entry| Summary::new(store, entry)).collect::<Result<_>>()?;
    Ok(Found { pathways, warnings })
}

/// The pathways that match a pattern: all of some graphs, and all of some casts.
#[derive(Default)]
struct Holders {
    graphs: RoaringBitmap,
    casts: RoaringBitmap,
    /// The graphs of both.
    possible: RoaringBitmap,
}

fn holders(store: &Snapshot, pattern: &Pattern, warnings: &mut Vec<Warning>) -> Result<Holders> {
    let mut found = Holders::default();
    match &pattern.member {
        None => found.graphs = graphs_with(store, pattern, warnings)?,
        Some(name) => {
            let named = Named::new(store, &[name])?;
            for meaning in &named.genes[0] {
                found.casts.extend(
                    store.gene_holders(GeneFeature::of(&meaning.gene))?.iter().map(|own| own.0.0),
                );
            }
            if named.genes[0].is_empty() {
                found.graphs = graphs_with(store, &Pattern::new().substrate(name), warnings)?
                    | graphs_with(store, &Pattern::new().product(name), &mut Vec::new())?;
            }
        }
    }
    found.possible = found.graphs.clone();
    for cast in &found.casts {
        if let Some(entry) = store.cast_members(CastId(cast))?.first() {
            found.possible.insert(store.graph_of(entry.row.body)?.0);
        }
    }
    Ok(found)
}

fn graphs_with(
    store: &Snapshot,
    pattern: &Pattern,
    warnings: &mut Vec<Warning>,
) -> Result<RoaringBitmap> {
    let mut nodes = |name: &Option<String>| {
        name.as_deref().map(|name| nodes_called(store, name, warnings)).transpose()
    };
    let (substrates, products) = (nodes(&pattern.substrate)?, nodes(&pattern.product)?);
    // The bytes that an enzyme field must start with.
    let enzymes: Vec<Vec<u8>> = match pattern.enzyme {
        Enzyme::Any => vec![Vec::new()],
        Enzyme::Absent => vec![vec![0]],
        Enzyme::Within(number) => {
            let start = |n: EcNumber| {
                n.bits().to_be_bytes()[..if n.is_complete() { 8 } else { n.depth() }].to_vec()
            };
            current_enzymes(vec![number], store)?.into_iter().map(start).collect()
        }
    };
    let starts: Vec<TermStart> = match (&substrates, &products) {
        (Some(nodes), _) => nodes.iter().copied().map(TermStart::Substrate).collect(),
        (_, Some(nodes)) => nodes.iter().copied().map(TermStart::Product).collect(),
        _ => enzymes.iter().cloned().map(TermStart::Enzyme).collect(),
    };
    let mut graphs = RoaringBitmap::new();
    for start in starts {
        for (term, feature) in store.terms_from(&start)? {
            let has_enzyme =
                enzymes.iter().any(|start| term.enzyme.to_be_bytes().starts_with(start));
            if has_enzyme && products.as_ref().is_none_or(|nodes| nodes.contains(&term.product)) {
                graphs |= store.bitmap(feature)?;
            }
        }
    }
    Ok(graphs)
}

/// Every compound, gene product and complex that a name may mean.
fn nodes_called(store: &Snapshot, name: &str, warnings: &mut Vec<Warning>) -> Result<Vec<NodeId>> {
    let compounds = meanings(store, name)?;
    warnings.extend(doubt(name, &compounds));
    let mut nodes = Vec::from_iter(compounds.iter().map(|found| NodeId::of(&found.identity.key)));
    // MET is methionine, and a gene too.
    if nodes.is_empty() || !name.contains(char::is_lowercase) {
        nodes.extend(store.macromolecules_called(name)?);
        for meaning in gene_names::meanings(store, name)? {
            for found in meaning.named.iter().take(1) {
                nodes.extend(store.forms_of(found)?);
            }
        }
    }
    if nodes.is_empty() {
        warnings.push(unknown_compound(store, name)?);
    }
    Ok(nodes)
}
