//! Similarity tables: building them, and refreshing only what a load affected.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::aligned;
use super::hits::Picker;
use super::measure::Measure;
use super::rank::rank;
use super::run::{Notes, Run};
use super::scope::Scope;
use super::search::DEFAULT_SHORTLIST;
use super::subject::Subject;
use super::tables::{is_fresh, unit};
use crate::error::{Error, ErrorKind, Result};
use crate::monitor::Monitor;
use crate::store::{Row, Snapshot, TableAge, TableOrder, TableRow, Writer};

/// Which similarity table to build or refresh.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PrecomputeOptions {
    #[serde(rename = "by")]
    measure: Measure,
    top: Option<usize>,
    shortlist: Option<usize>,
    #[serde(skip)]
    pub(crate) monitor: Monitor,
}

impl PrecomputeOptions {
    /// The `weighted` table, which serves searches by `auto` too.
    pub fn new() -> Self {
        Self::default()
    }

    /// The measure.
    #[must_use]
    pub fn by(self, measure: Measure) -> Self {
        Self { measure, ..self }
    }

    /// How many neighbours to keep for each graph: 20, or as many as the table has now.
    #[must_use]
    pub fn top(self, top: usize) -> Self {
        Self { top: Some(top), ..self }
    }

    /// For `align` and `overlap`, how many graphs each pathway is aligned with, as in a search.
    #[must_use]
    pub fn shortlist(self, shortlist: usize) -> Self {
        Self { shortlist: Some(shortlist), ..self }
    }

    /// Watches, and can cancel, the work.
    #[must_use]
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self { monitor, ..self }
    }
}

/// What building or refreshing a similarity table did.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TableReport {
    /// The table's measure.
    pub measure: Measure,
    /// How many neighbours it keeps.
    pub top: usize,
    /// Its rows: one for each graph or, if the measure aligns, for each distinct list of steps.
    pub rows: usize,
    /// The rows that had to be computed; the rest were still right.
    pub computed: usize,
}

pub(crate) fn precompute(writer: &mut Writer, options: &PrecomputeOptions) -> Result<TableReport> {
    let (measure, state) = (options.measure.pairwise()?, writer.snapshot());
    let store = &state;
    let stored = store
        .table_orders()?
        .into_iter()
        .find(|(name, _)| name == measure.name())
        .map(|(_, order)| order);
    let number = |given: Option<usize>, stored: Option<u32>, default: usize| {
        given.map(|n| u32::try_from(n).unwrap_or(u32::MAX)).or(stored).unwrap_or(default as u32)
    };
    let order = TableOrder {
        top: number(options.top, stored.map(|order| order.top), 20),
        shortlist: number(
            options.shortlist,
            stored.map(|order| order.shortlist),
            DEFAULT_SHORTLIST,
        ),
    };
    if order.top == 0 {
        return Err(Error::option("a table must keep at least one neighbour"));
    }
    let table = Table::new(store, measure, order, &options.monitor)?;
    let old: BTreeMap<u32, TableRow> = store.table_rows(measure.name())?.into_iter().collect();
    let age = store.table_age(measure.name())?.filter(|_| stored == Some(order));
    let due = match &age {
        Some(age) => table.affected(&old, age)?,
        None => table.units.keys().copied().collect(),
    };
    // An alignment's score holds for as long as its compounds keep their identities.
    let reusable = age.filter(|age| !age.is_shifted).map(|_| &old);
    let rows = table.rows(&due, reusable)?;
    let report = TableReport {
        measure,
        top: order.top as usize,
        rows: table.units.len(),
        computed: rows.len(),
    };
    let gone = old.keys().filter(|id| !table.units.contains_key(id)).map(|&id| (id, None));
    let changes = due.into_iter().zip(rows.into_iter().map(Some)).chain(gone).collect();
    drop(state);
    writer.put_table(measure.name(), order, changes);
    Ok(report)
}

/// Checks each fresh table against rows computed anew.
pub(crate) fn verify_tables(store: &Snapshot, monitor: &Monitor) -> Result<()> {
    for (name, order) in store.table_orders()? {
        let measure = name.parse()?;
        if store.table_age(&name)?.is_some_and(|age| is_fresh(&age, measure)) {
            let table = Table::new(store, measure, order, monitor)?;
            let ids: Vec<u32> = table.units.keys().copied().collect();
            if !ids.iter().copied().zip(table.rows(&ids, None)?).eq(store.table_rows(&name)?) {
                let cause =
                    format!("the store is damaged: its {name} table does not match its pathways");
                return Err(
                    Error::new(ErrorKind::Damaged, cause).with_hint("`reindex` rebuilds it")
                );
            }
        }
    }
    Ok(())
}

struct Table<'a> {
    store: &'a Snapshot,
    measure: Measure,
    order: TableOrder,
    /// What each row is for, and a pathway to read it from.
    units: BTreeMap<u32, Row>,
    monitor: &'a Monitor,
}

impl<'a> Table<'a> {
    fn new(
        store: &'a Snapshot,
        measure: Measure,
        order: TableOrder,
        monitor: &'a Monitor,
    ) -> Result<Self> {
        let (mut units, mut seen) = (BTreeMap::new(), foldhash::HashSet::default());
        store.scan_entries(None, |entry| {
            if seen.insert(entry.row.content()) {
                units.entry(unit(store, measure, &entry.row)?).or_insert(entry.row);
            }
            Ok(true)
        })?;
        Ok(Self { store, measure, order, units, monitor })
    }

    /// The rows that what has happened since could have changed.
    fn affected(&self, old: &BTreeMap<u32, TableRow>, age: &TableAge) -> Result<Vec<u32>> {
        if is_fresh(age, self.measure) {
            return Ok(Vec::new());
        }
        // One more graph changes rarities and shortlists anywhere, but cosine and mcs only its neighbours.
        if !matches!(self.measure, Measure::Cosine | Measure::Mcs)
            || age.graphs.is_reshaped
            || age.graphs.born.len() > old.len() as u64 / 4
        {
            return Ok(self.units.keys().copied().collect());
        }
        let mut due = age.graphs.born.clone();
        let lost_one = |row: &TableRow| {
            row.neighbours.iter().any(|&(graph, _)| age.graphs.died.contains(graph))
        };
        due.extend(
            old.iter()
                .filter(|(_, row)| lost_one(row) || self.is_cut(row))
                .map(|(&graph, _)| graph),
        );
        for born in age.graphs.born.iter().filter_map(|graph| self.units.get(&graph)) {
            self.monitor.check()?;
            let scores = rank(
                self.store,
                &*self.store.graph(born.body)?,
                self.measure,
                &Scope::default(),
                usize::MAX,
            )?;
            for (graph, score) in scores.graphs {
                let enters = |row: &TableRow| {
                    row.is_complete || row.neighbours.last().is_none_or(|last| score >= last.1)
                };
                due.extend(old.get(&graph).is_none_or(enters).then_some(graph));
            }
        }
        Ok(due.into_iter().filter(|graph| self.units.contains_key(graph)).collect())
    }

    /// The graph itself comes first in its row, so a row has one more than `top`.
    fn length(&self) -> usize {
        self.order.top as usize + 1
    }

    /// Whether a row ends early because too many graphs tied for its last places.
    fn is_cut(&self, row: &TableRow) -> bool {
        !row.is_complete && row.neighbours.len() < self.length()
    }

    fn rows(
        &self,
        ids: &[u32],
        reusable: Option<&BTreeMap<u32, TableRow>>,
    ) -> Result<Vec<TableRow>> {
        let done = AtomicU64::new(0);
        let row = |id: &u32| {
            self.monitor.report(
                "comparing",
                done.fetch_add(1, Ordering::Relaxed),
                ids.len() as u64,
            )?;
            match self.measure.aligner() {
                Some(_) => {
                    self.aligned_row(&self.units[id], reusable.and_then(|rows| rows.get(id)))
                }
                None => self.indexed_row(&self.units[id]),
            }
        };
        ids.par_iter().map(row).collect()
    }

    fn indexed_row(&self, row: &Row) -> Result<TableRow> {
        /// A row keeps ties for its last place up to this many times its length.
        const MOST_TIES: usize = 8;
        let ranking = rank(
            self.store,
            &*self.store.graph(row.body)?,
            self.measure,
            &Scope::default(),
            self.length(),
        )?;
        let mut neighbours = ranking.graphs;
        if let Some(&(_, last)) =
            neighbours.last().filter(|_| neighbours.len() / MOST_TIES > self.length())
        {
            neighbours.retain(|&(_, score)| score > last);
        }
        Ok(TableRow { neighbours, is_complete: ranking.is_complete })
    }

    /// The scores of all that a search from this body would align.
    fn aligned_row(&self, row: &Row, old: Option<&TableRow>) -> Result<TableRow> {
        let subject = Subject::row(row);
        let (scope, graph) = (Scope::default(), self.store.graph(row.body)?);
        let picker = Picker {
            store: self.store,
            scope: &scope,
            query: None,
            distinct: false,
            tie_breaker: None,
        };
        // One more of each, in place of the query itself, which a search leaves out.
        let (top, shortlist) = (self.length(), self.order.shortlist as usize + 1);
        let run = Run {
            picker,
            subject: &subject,
            graph: &graph,
            top,
            shortlist,
            matches: false,
            monitor: self.monitor,
        };
        let mut bodies: Vec<u32> = aligned::shortlist(&run, &mut Notes::none())?
            .0
            .iter()
            .map(|e| e.row.content())
            .collect();
        bodies.sort_unstable();
        bodies.dedup();

        let (query, options) =
            (subject.canonical(self.store)?, aligned::options(self.measure, self.monitor));
        let mut neighbours = Vec::new();
        for other in bodies {
            let known = old.and_then(|row| row.neighbours.iter().find(|known| known.0 == other));
            let align = || {
                aligned::align_with(self.store, &query, &self.units[&other], &options)
                    .map(|a| a.score)
            };
            match known.map_or_else(align, |known| Ok(known.1)) {
                Ok(score) => neighbours.push((other, score)),
                // A search meets the same refusal, and reports it.
                Err(error) if error.kind() == ErrorKind::TooLarge => {}
                Err(error) => return Err(error),
            }
        }
        Ok(TableRow { neighbours, is_complete: false })
    }
}
