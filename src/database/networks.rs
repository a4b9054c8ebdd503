//! Protein interaction networks in a store.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use serde::Serialize;

use super::Database;
use crate::align::networks::{AlignOptions, Alignment, Comparison};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::model::network::{Annotations, NameIndex, Network, Scores};
use crate::model::{Entity, EntityKind, Pathway};
use crate::monitor::Monitor;
use crate::query::{Filter, Scope};
use crate::store::{Counts, Snapshot, Writer};

/// Some networks and tables of scores: those of a store, of a load or of a removal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Catalog {
    /// The networks, by name.
    pub networks: Vec<CatalogEntry>,
    /// The tables of scores, by name.
    pub scores: Vec<CatalogEntry>,
    /// What a load left out or doubts.
    pub warnings: Vec<Warning>,
}

/// One network, or one table of scores.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CatalogEntry {
    /// What it is stored under.
    pub name: String,
    /// The proteins that it names.
    pub proteins: u64,
    /// Its interactions, or its scored pairs.
    pub pairs: u64,
}

impl Catalog {
    /// What is stored, of the networks and scores whose names pass the tests.
    fn of(
        state: &Snapshot,
        network: impl Fn(&str) -> bool,
        scores: impl Fn(&str) -> bool,
    ) -> Result<Self> {
        let entry = |(name, Counts { proteins, pairs })| CatalogEntry { name, proteins, pairs };
        let (networks, tables) = (state.network_counts()?, state.scores_counts()?);
        Ok(Self {
            networks: networks.into_iter().filter(|e| network(&e.0)).map(entry).collect(),
            scores: tables.into_iter().filter(|e| scores(&e.0)).map(entry).collect(),
            warnings: Vec::new(),
        })
    }
}

/// Protein interaction networks; see [`network`](crate::network).
impl Database {
    /// Stores networks and tables of scores under their names, in one transaction. Each replaces
    /// any other of its name.
    ///
    /// ```
    /// use pathdb::network::{AlignOptions, Network, Scores};
    ///
    /// let db = pathdb::Database::in_memory()?;
    /// db.load_networks(
    ///     &[Network::new("yeast", [("CDC28", "CLB2")]), Network::new("human", [("CDK1", "CCNB1")])],
    ///     &[Scores::new("yeast-human", [("CDC28", "CDK1", 370.0)])?],
    /// )?;
    /// let comparison = db.compare_networks(vec![db.network("yeast")?, db.network("human")?])?;
    /// assert_eq!(db.align_networks(&comparison, &AlignOptions::new())?.sets.len(), 2);
    /// # Ok::<(), pathdb::Error>(())
    /// ```
    pub fn load_networks(&self, networks: &[Network], scores: &[Scores]) -> Result<Catalog> {
        let network_names = distinct_names(networks.iter().map(Network::name), "networks")?;
        let score_names = distinct_names(scores.iter().map(Scores::name), "tables of scores")?;
        self.write(&Monitor::new(), |state| {
            networks.iter().for_each(|network| state.put_network(network));
            scores.iter().for_each(|scores| state.put_network_scores(scores));
            state.remove_clusterings()?;
            let state = &state.snapshot();
            let mut loaded =
                Catalog::of(state, |n| network_names.contains(n), |n| score_names.contains(n))?;
            let read = networks.iter().flat_map(Network::warnings);
            loaded.warnings.extend(read.chain(scores.iter().flat_map(Scores::warnings)).cloned());
            loaded.warnings.extend(idle_scores(state, scores)?.into_iter().map(|scores| {
                Warning::new("these scores name no protein of a stored network")
                    .in_file(scores.name())
            }));
            Ok(loaded)
        })
    }

    /// Lists the stored networks and tables of scores.
    pub fn networks(&self) -> Result<Catalog> {
        self.read(|state| Catalog::of(state, |_| true, |_| true))
    }

    /// The stored network of this name.
    pub fn network(&self, name: &str) -> Result<Network> {
        self.read(|state| match state.network(name)? {
            Some(network) => Ok(network),
            None => Err(not_stored("network", name, state.network_counts()?)),
        })
    }

    /// The stored table of scores of this name.
    pub fn network_scores(&self, name: &str) -> Result<Scores> {
        self.read(|state| match state.network_scores(name)? {
            Some(scores) => Ok(scores),
            None => Err(not_stored("table of scores", name, state.scores_counts()?)),
        })
    }

    /// Removes the networks and the tables of scores of these names, or nothing if one is unknown.
    pub fn remove_networks(
        &self,
        names: impl IntoIterator<Item = impl Into<String>>,
    ) -> Result<Catalog> {
        let names: BTreeSet<String> = names.into_iter().map(Into::into).collect();
        self.write(&Monitor::new(), |state| {
            let before = state.snapshot();
            let stored = [before.network_counts()?, before.scores_counts()?].concat();
            if let Some(name) = names.iter().find(|&name| stored.iter().all(|e| e.0 != *name)) {
                return Err(not_stored("network or table of scores", name, stored));
            }
            let removed = Catalog::of(&before, |n| names.contains(n), |n| names.contains(n))?;
            names.iter().for_each(|name| state.remove_network(name));
            state.remove_clusterings()?;
            Ok(removed)
        })
    }

    /// Compares networks by the stored scores that name their proteins.
    ///
    /// A table that is named after two stored networks, as `worm-fly` is, serves only those two.
    pub fn compare_networks(&self, networks: Vec<Network>) -> Result<Comparison> {
        let tables = self.read(|state| {
            let stored = state.network_counts()?;
            let chosen = |name: &str| networks.iter().any(|network| network.name() == name);
            let mut tables = Vec::new();
            for (table, _) in state.scores_counts()? {
                let pairs = stored.iter().flat_map(|a| stored.iter().map(move |b| (&a.0, &b.0)));
                let mut namesakes = pairs.filter(|(a, b)| Scores::is_named_after(&table, a, b));
                if namesakes.next().is_none_or(|(a, b)| chosen(a) && chosen(b)) {
                    tables.extend(state.network_scores(&table)?);
                }
            }
            Ok(tables)
        })?;
        Comparison::with_those_that_fit(networks, tables)
    }

    /// As [`Comparison::align`], but the multiple aligner's clustering is kept in the store, so that
    /// a later process need not make it again. A read-only handle only reads one.
    pub fn align_networks(
        &self,
        comparison: &Comparison,
        options: &AlignOptions,
    ) -> Result<Alignment> {
        let Some(fingerprint) = comparison.fingerprint(options)? else {
            return comparison.align(options);
        };
        let mut unsaved = None;
        if let Some(kept) = self.read(|state| state.clustering(&fingerprint))? {
            comparison.keep_clustering(fingerprint, Arc::new(kept));
        } else if !self.is_read_only {
            let clustering = comparison.clustering(options)?;
            let impatient = self.clone().with_busy_timeout(Duration::ZERO);
            let keep = |state: &mut Writer| state.put_clustering(&fingerprint, &clustering);
            unsaved = impatient.write(&Monitor::new(), keep).err();
        }
        let mut alignment = comparison.align(options)?;
        let warning = |error| Warning::new(format!("the clustering was not kept: {error}"));
        alignment.warnings.extend(unsaved.map(warning));
        Ok(alignment)
    }

    /// The proteins of the stored pathways, under every name and id that they have, for
    /// [`Comparison::with_pathways`].
    pub fn pathway_members(&self, filter: &Filter) -> Result<Annotations> {
        self.read(|state| {
            let mut members =
                Annotations { name: "the stored pathways".into(), ..Default::default() };
            for entry in Scope::new(state, filter)?.entries(state)? {
                add_members(&state.pathway(&entry)?, &mut members);
            }
            Ok(members)
        })
    }
}

fn distinct_names<'a>(
    names: impl Iterator<Item = &'a str>,
    what: &str,
) -> Result<BTreeSet<&'a str>> {
    let mut distinct = BTreeSet::new();
    for name in names {
        if name.is_empty() || name.contains(char::is_control) {
            return Err(Error::input(format!("{name:?} cannot be a name in the store")));
        }
        if !distinct.insert(name) {
            return Err(Error::input(format!("two {what} are both named {name}"))
                .with_hint("load one by itself, with the `name` option"));
        }
    }
    Ok(distinct)
}

/// The tables that name no protein of any stored network.
fn idle_scores<'a>(state: &Snapshot, tables: &'a [Scores]) -> Result<Vec<&'a Scores>> {
    let mut idle: Vec<&Scores> = tables.iter().collect();
    for (name, _) in state.network_counts()? {
        if idle.is_empty() {
            break;
        }
        let proteins = state.network(&name)?.map(|network| network.proteins).unwrap_or_default();
        let index = NameIndex::new(&proteins);
        idle.retain(|scores| !scores.proteins.iter().any(|name| index.find(name).is_some()));
    }
    Ok(idle)
}

fn not_stored(what: &str, name: &str, stored: Vec<(String, Counts)>) -> Error {
    let names: Vec<String> = stored.into_iter().map(|entry| entry.0).take(30).collect();
    let hint = match &names[..] {
        [] => "the store has none yet".to_owned(),
        _ => format!("the store has {}", names.join(", ")),
    };
    Error::new(ErrorKind::NotFound, format!("no stored {what} is named {name}")).with_hint(hint)
}

/// Files each protein of a pathway's steps, within complexes and sets too, under that pathway.
fn add_members(pathway: &Pathway, members: &mut Annotations) {
    let map = pathway.xrefs.iter().find(|xref| xref.db == "kegg.map");
    let id = map.map_or(&pathway.id, |xref| &xref.id);
    let mut waiting: Vec<&Arc<Entity>> = pathway.steps.iter().flat_map(|s| s.entities()).collect();
    let mut seen = BTreeSet::new();
    while let Some(entity) = waiting.pop() {
        if !seen.insert(Arc::as_ptr(entity)) {
            continue;
        }
        waiting.extend(&entity.parts);
        if entity.kind == EntityKind::Protein {
            let names = [&entity.id, &entity.name].into_iter().chain(&entity.synonyms);
            let ids = entity.xrefs.iter().map(|xref| &xref.id);
            names.chain(ids).for_each(|name| members.add(name, id));
        }
    }
}
