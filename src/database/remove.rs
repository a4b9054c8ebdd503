//! Removing pathways, sources and lookup rows.

use serde::Serialize;

use super::Database;
use crate::error::{Error, Result};
use crate::model::{Address, Relation};
use crate::monitor::Monitor;
use crate::query::{exact_name, exact_source};
use crate::store::{Changes, Snapshot, Writer};

/// What a removal took from the store.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RemoveReport {
    /// Pathways.
    pub pathways: u64,
    /// Rows of lookup tables.
    pub lookups: u64,
    /// The pathways, in order.
    pub removed: Vec<Address>,
}

impl Database {
    /// Removes pathways, all or nothing.
    ///
    /// Each name is `source:id`, an id or a name that only one pathway has, or `source:*`, which also
    /// removes the source's reactions that are in no pathway. It must match exactly, in case too.
    ///
    /// # Errors
    ///
    /// [`NotFound`](crate::ErrorKind::NotFound) or [`Ambiguous`](crate::ErrorKind::Ambiguous) for
    /// a name that does not mean one pathway.
    pub fn remove(&self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<RemoveReport> {
        let names: Vec<String> = names.into_iter().map(|name| name.as_ref().to_owned()).collect();
        self.write(&Monitor::new(), |writer| {
            let removal = Removal::of_pathways(&writer.snapshot(), &names)?;
            removal.apply(writer)
        })
    }

    /// Removes every lookup row of one kind, as [`Stats::lookups`](crate::Stats::lookups) names them.
    pub fn remove_lookups(&self, kind: &str) -> Result<RemoveReport> {
        self.write(&Monitor::new(), |writer| {
            let removal = Removal::of_lookups(&writer.snapshot(), kind)?;
            removal.apply(writer)
        })
    }
}

/// A removal whose names have been looked up.
#[derive(Default)]
pub(super) struct Removal {
    changes: Changes,
    report: RemoveReport,
}

impl Removal {
    pub fn of_pathways(state: &Snapshot, names: &[String]) -> Result<Self> {
        let mut changes = Changes::default();
        for name in names {
            match name.strip_suffix(":*") {
                Some(source) => {
                    exact_source(state, source)?;
                    changes.remove_pathways.extend(state.entries(Some(source))?);
                    changes.remove_loose.push(source.to_owned());
                }
                None => changes.remove_pathways.push(exact_name(state, name)?),
            }
        }
        changes.remove_pathways.sort_by(|a, b| a.address().cmp(&b.address()));
        changes.remove_pathways.dedup();
        let removed = Vec::from_iter(changes.remove_pathways.iter().map(Address::from));
        Ok(Self {
            changes,
            report: RemoveReport { pathways: removed.len() as u64, lookups: 0, removed },
        })
    }

    pub fn of_lookups(state: &Snapshot, kind: &str) -> Result<Self> {
        let Some(relation) = Relation::ALL.into_iter().find(|relation| relation.name() == kind)
        else {
            let kinds = Relation::ALL.map(Relation::name).join(", ");
            return Err(Error::option(format!(
                "there is no kind of lookup row called \"{kind}\"; choose from {kinds}"
            )));
        };
        let mut removal = Self::default();
        removal.changes.remove_lookups.push(relation);
        removal.report.lookups = state.lookup_count(relation);
        Ok(removal)
    }

    pub fn apply(self, writer: &mut Writer) -> Result<RemoveReport> {
        writer.apply(self.changes, &Monitor::new()).map(|_| self.report)
    }
}
