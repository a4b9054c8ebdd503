//! Filters by source and organism, and the pathways that pass them.

use std::borrow::Cow;
use std::sync::Arc;

use roaring::RoaringBitmap;
use serde::Serialize;

use crate::canon::nearest;
use crate::error::{Error, ErrorKind, Result};
use crate::store::{Entry, GraphId, Snapshot, organism_key};

/// Which stored pathways to consider. The default is all of them.
///
/// ```
/// let filter = pathdb::Filter::new().source("reactome").organism("cerevisiae");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Filter {
    pub(crate) sources: Vec<String>,
    pub(crate) organisms: Vec<String>,
}

impl Filter {
    /// Lets every pathway pass.
    pub fn new() -> Self {
        Self::default()
    }

    /// Only this source, and others that further calls name.
    #[must_use]
    pub fn source(mut self, source: impl Into<String>) -> Self {
        self.sources.push(source.into());
        self
    }

    /// Only this organism, and others that further calls name. Case does not matter; if no organism
    /// has exactly this name, all whose names contain it pass.
    #[must_use]
    pub fn organism(mut self, organism: impl Into<String>) -> Self {
        self.organisms.push(organism.into());
        self
    }
}

/// A stored pathway in a list.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// Its source.
    pub source: String,
    /// Its id in the source.
    pub id: String,
    /// Its name.
    pub name: String,
    /// Its organism, unless it is a reference pathway.
    pub organism: Option<String>,
    /// How many steps it has.
    pub steps: usize,
}

impl Summary {
    pub(crate) fn new(store: &Snapshot, entry: Entry) -> Result<Self> {
        let (name, steps) = (store.name(&entry)?, store.body(entry.row.body)?.len());
        Ok(Self { source: entry.source, id: entry.id, name, organism: entry.row.organism, steps })
    }
}

/// A filter, looked up in one store.
#[derive(Default)]
pub(crate) struct Scope {
    /// Sorted; empty for all.
    sources: Vec<(String, Arc<RoaringBitmap>)>,
    /// Empty for all.
    organisms: Vec<Arc<[(GraphId, Entry)]>>,
}

impl Scope {
    pub fn new(store: &Snapshot, filter: &Filter) -> Result<Self> {
        let mut sources =
            filter.sources.iter().map(|name| source(store, name)).collect::<Result<Vec<_>>>()?;
        sources.sort_by(|a, b| a.0.cmp(&b.0));
        sources.dedup_by(|a, b| a.0 == b.0);
        let mut keys = Vec::new();
        for name in &filter.organisms {
            keys.extend(organisms(store, name)?);
        }
        keys.sort();
        keys.dedup();
        let organisms =
            keys.iter().map(|key| store.organism_members(key)).collect::<Result<_>>()?;
        Ok(Self { sources, organisms })
    }

    fn has_source(&self, entry: &Entry) -> bool {
        self.sources.is_empty() || self.sources.iter().any(|(source, _)| *source == entry.source)
    }

    fn listed(&self) -> impl Iterator<Item = &(GraphId, Entry)> {
        self.organisms
            .iter()
            .flat_map(|members| members.iter())
            .filter(|(_, entry)| self.has_source(entry))
    }

    fn listed_with(&self, graph: u32) -> impl Iterator<Item = &Entry> {
        let runs = self.organisms.iter().flat_map(move |members| {
            let start = members.partition_point(|(id, _)| id.0 < graph);
            members[start..].iter().take_while(move |(id, _)| id.0 == graph)
        });
        runs.map(|(_, entry)| entry).filter(|entry| self.has_source(entry))
    }

    /// Whether any pathway of a graph passes.
    #[inline]
    pub(super) fn allows(&self, graph: u32) -> bool {
        if !self.organisms.is_empty() {
            return self.listed_with(graph).next().is_some();
        }
        self.sources.is_empty() || self.sources.iter().any(|(_, graphs)| graphs.contains(graph))
    }

    /// At least as many graphs as pass; `None` for all.
    pub(super) fn most_graphs(&self) -> Option<u64> {
        match (&self.sources[..], &self.organisms[..]) {
            ([], []) => None,
            (sources, []) => Some(sources.iter().map(|(_, graphs)| graphs.len()).sum()),
            _ => Some(self.listed().count() as u64),
        }
    }

    /// The shorter of `touched` and the graphs that pass, and whether all in it are known to pass.
    pub(super) fn narrow<'a>(&self, touched: &'a [u32]) -> (Cow<'a, [u32]>, bool) {
        match self.most_graphs() {
            None => (touched.into(), true),
            Some(count) if self.organisms.is_empty() && count > touched.len() as u64 => {
                (touched.into(), false)
            }
            Some(_) => {
                let mut graphs: Vec<u32> = match self.organisms.is_empty() {
                    true => self.sources.iter().flat_map(|(_, graphs)| graphs.iter()).collect(),
                    false => self.listed().map(|(graph, _)| graph.0).collect(),
                };
                graphs.sort_unstable();
                graphs.dedup();
                (graphs.into(), true)
            }
        }
    }

    /// Adds to `found` the first `most` pathways of a graph that pass, in order.
    pub(super) fn members(
        &self,
        store: &Snapshot,
        graph: u32,
        most: usize,
        found: &mut Vec<Entry>,
    ) -> Result<()> {
        let start = found.len();
        if !self.organisms.is_empty() {
            found.extend(self.listed_with(graph).cloned());
            found[start..].sort_unstable_by(|a, b| a.address().cmp(&b.address()));
        } else if self.sources.is_empty() {
            found.extend(store.members(GraphId(graph), None, most)?.iter().take(most).cloned());
        } else {
            for (source, _) in self.sources.iter().filter(|(_, graphs)| graphs.contains(graph)) {
                found.extend(
                    store.members(GraphId(graph), Some(source), most)?.iter().take(most).cloned(),
                );
            }
        }
        found.truncate(start.saturating_add(most));
        Ok(())
    }

    /// Every pathway that passes, in order.
    pub fn entries(&self, store: &Snapshot) -> Result<Vec<Entry>> {
        if !self.organisms.is_empty() {
            let mut entries: Vec<Entry> = self.listed().map(|(_, entry)| entry.clone()).collect();
            entries.sort_unstable_by(|a, b| a.address().cmp(&b.address()));
            return Ok(entries);
        }
        if self.sources.is_empty() {
            return store.entries(None);
        }
        let lists = self.sources.iter().map(|(source, _)| store.entries(Some(source)));
        Ok(lists.collect::<Result<Vec<_>>>()?.concat())
    }
}

/// A source by its name, in any case if that is unambiguous.
pub(super) fn source(store: &Snapshot, name: &str) -> Result<(String, Arc<RoaringBitmap>)> {
    let graphs = store.source_graphs(name)?;
    if !graphs.is_empty() {
        return Ok((name.to_owned(), graphs));
    }
    let known = store.sources()?;
    if let [only] =
        known.iter().filter(|known| known.eq_ignore_ascii_case(name)).collect::<Vec<_>>()[..]
    {
        return Ok((only.clone(), store.source_graphs(only)?));
    }
    if !store.loose(Some(name))?.is_empty() {
        return Ok((name.to_owned(), graphs));
    }
    Err(unknown("source", name, &known))
}

/// The keys of the organisms that a name means.
fn organisms(store: &Snapshot, name: &str) -> Result<Vec<String>> {
    let wanted = organism_key(name);
    if !store.organism_members(&wanted)?.is_empty() {
        return Ok(vec![wanted]);
    }
    let known = store.organisms()?;
    // KEGG's maps name their organism by a code, which a lookup table may spell out.
    let codes = store.names_in("kegg.organism")?;
    let spelt = |key: &String| {
        codes.iter().any(|(code, name)| code == key && organism_key(name).contains(&wanted))
    };
    let found: Vec<String> =
        known.iter().filter(|key| key.contains(&wanted) || spelt(key)).cloned().collect();
    if found.is_empty() { Err(unknown("organism", name, &known)) } else { Ok(found) }
}

fn unknown(what: &str, name: &str, known: &[String]) -> Error {
    const FEW: usize = 12;
    let error = Error::new(ErrorKind::NotFound, format!("the store has no {what} \"{name}\""));
    let near = nearest(name, known.iter().map(|known| (known.as_str(), known.as_str())), 5);
    match known.len() {
        0 => error,
        1..=FEW => error.with_hint(format!("it has: {}", known.join(", "))),
        _ if near.is_empty() => error.with_hint("`pathdb list` shows what it has"),
        _ => error.with_hint(format!("did you mean: {}?", near.join(", "))),
    }
}
