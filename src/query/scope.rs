//! Filters by source and organism, and the pathways that pass them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::canon::nearest;
use crate::error::{Error, ErrorKind, Result};
use crate::model::Address;
use crate::store::{Entry, GraphId, GraphSet, OrganismMembers, Snapshot, organism_key};

/// Which stored pathways to consider. The default is all of them.
///
/// ```
/// let filter = pathdb::Filter::new().source("reactome").organism("cerevisiae");
/// ```
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Filter {
    #[serde(rename = "source")]
    pub(crate) sources: Vec<String>,
    #[serde(rename = "organism")]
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

impl From<&Summary> for Address {
    fn from(summary: &Summary) -> Self {
        Self::new(&summary.source, &summary.id)
    }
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
    sources: Vec<(String, Arc<GraphSet>)>,
    /// Empty for all.
    organisms: Vec<Arc<OrganismMembers>>,
    /// The graphs that have a pathway that passes; `None` for all.
    graphs: Option<Arc<GraphSet>>,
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
        let mut scope = Self { sources, organisms, graphs: None };
        let unite = |mut graphs: Vec<u32>| {
            graphs.sort_unstable();
            Some(Arc::new(GraphSet::new(graphs.into_iter())))
        };
        scope.graphs = match (&scope.sources[..], &scope.organisms[..]) {
            ([], []) => None,
            ([(_, graphs)], []) => Some(Arc::clone(graphs)),
            ([], [organism]) => Some(Arc::clone(&organism.graphs)),
            (sources, []) => unite(sources.iter().flat_map(|(_, graphs)| graphs.iter()).collect()),
            _ => unite(scope.listed().map(|(graph, _)| graph.0).collect()),
        };
        Ok(scope)
    }

    pub(super) fn has_source(&self, entry: &Entry) -> bool {
        self.sources.is_empty() || self.sources.iter().any(|(source, _)| *source == entry.source)
    }

    fn listed(&self) -> impl Iterator<Item = &(GraphId, Entry)> {
        self.organisms
            .iter()
            .flat_map(|organism| &organism.entries)
            .filter(|(_, entry)| self.has_source(entry))
    }

    pub(super) fn graphs(&self) -> Option<&GraphSet> {
        self.graphs.as_deref()
    }

    /// Whether any pathway of a graph passes.
    pub(super) fn allows(&self, graph: u32) -> bool {
        self.graphs().is_none_or(|graphs| graphs.contains(graph))
    }

    /// The pathways of a graph that pass, in order: the first `least` at least.
    pub(super) fn members(
        &self,
        store: &Snapshot,
        graph: u32,
        least: usize,
    ) -> Result<Arc<Vec<Entry>>> {
        let mut found = Vec::new();
        match (&self.sources[..], &self.organisms[..]) {
            ([], []) => return store.members(GraphId(graph), None, least),
            ([(source, _)], []) if self.allows(graph) => {
                return store.members(GraphId(graph), Some(source), least);
            }
            (sources, []) => {
                for (source, _) in sources.iter().filter(|(_, graphs)| graphs.contains(graph)) {
                    found.extend_from_slice(&store.members(GraphId(graph), Some(source), least)?);
                }
            }
            (_, organisms) => {
                for entries in organisms.iter().map(|organism| &organism.entries) {
                    let run = entries[entries.partition_point(|(id, _)| id.0 < graph)..]
                        .iter()
                        .take_while(|(id, _)| id.0 == graph);
                    found.extend(
                        run.map(|(_, entry)| entry).filter(|entry| self.has_source(entry)).cloned(),
                    );
                }
                found.sort_unstable_by(|a, b| a.address().cmp(&b.address()));
            }
        }
        Ok(found.into())
    }

    /// Whether a pathway passes, given its graph.
    pub(super) fn passes(&self, graph: GraphId, entry: &Entry) -> bool {
        let is_listed = |organism: &Arc<OrganismMembers>| {
            let place = |(own, listed): &(GraphId, Entry)| {
                (*own, listed.address()).cmp(&(graph, entry.address()))
            };
            organism.entries.binary_search_by(place).is_ok()
        };
        self.has_source(entry)
            && (self.organisms.is_empty() || self.organisms.iter().any(is_listed))
    }

    /// Shows `visit` each pathway that passes and comes `after` an address, in order, until it returns false.
    pub fn scan(
        &self,
        store: &Snapshot,
        after: Option<&Address>,
        mut visit: impl FnMut(Entry) -> Result<bool>,
    ) -> Result<()> {
        let after = after.map(|address| (&address.source[..], &address.id[..]));
        if !self.organisms.is_empty() {
            let mut entries = Vec::from_iter(self.listed().map(|(_, entry)| entry));
            entries.retain(|entry| after.is_none_or(|after| entry.address() > after));
            entries.sort_unstable_by_key(|entry| entry.address());
            for entry in entries {
                if !visit(entry.clone())? {
                    break;
                }
            }
            return Ok(());
        }
        if self.sources.is_empty() {
            return store.scan_entries_after(None, after, visit);
        }
        let mut goes_on = true;
        for (source, _) in &self.sources {
            store.scan_entries_after(Some(source), after, |entry| {
                goes_on = goes_on && visit(entry)?;
                Ok(goes_on)
            })?;
        }
        Ok(())
    }

    /// Every pathway that passes, in order.
    pub fn entries(&self, store: &Snapshot) -> Result<Vec<Entry>> {
        let mut entries = Vec::new();
        self.scan(store, None, |entry| {
            entries.push(entry);
            Ok(true)
        })?;
        Ok(entries)
    }
}

/// A source by its name, in any case if that is unambiguous.
pub(super) fn source(store: &Snapshot, name: &str) -> Result<(String, Arc<GraphSet>)> {
    let graphs = store.source_graphs(name)?;
    if graphs.len > 0 {
        return Ok((name.to_owned(), graphs));
    }
    let known = store.sources()?;
    if let [only] =
        known.iter().filter(|known| known.eq_ignore_ascii_case(name)).collect::<Vec<_>>()[..]
    {
        return Ok((only.clone(), store.source_graphs(only)?));
    }
    if store.has_loose(name)? {
        return Ok((name.to_owned(), graphs));
    }
    Err(unknown("source", name, &known))
}

/// The keys of the organisms that a name means.
fn organisms(store: &Snapshot, name: &str) -> Result<Vec<String>> {
    let wanted = organism_key(name);
    if store.organism_members(&wanted)?.graphs.len > 0 {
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
        _ if near.is_empty() => error.with_hint("`list` shows what it has"),
        _ => error.with_hint(format!("did you mean: {}?", near.join(", "))),
    }
}
