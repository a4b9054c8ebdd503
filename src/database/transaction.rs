//! Several changes that are committed together, or not at all.

use std::fmt;

use super::Database;
use super::load::{Batch, LoadOptions, LoadReport};
use super::remove::{Removal, RemoveReport};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::Input;
use crate::model::Pathway;
use crate::monitor::Monitor;
use crate::store::{Draft, Holder, Writer, Writing};

/// Loads, inserts and removals that take effect together when [`commit`](Self::commit) is called.
///
/// Each sees those before it; readers see none of them until then. Dropping the transaction undoes
/// them all. It holds the right to write while it lives, so other writers wait, and fail as
/// [`ErrorKind::Busy`] after their timeout.
///
/// ```
/// use pathdb::{Database, LoadOptions};
///
/// let db = Database::in_memory()?;
/// let mut transaction = db.transaction()?;
/// transaction.load(pathdb::example(), &LoadOptions::new().source("textbook"))?;
/// transaction.remove(["textbook:glycolysis-human"])?;
/// assert_eq!(db.stats()?.pathways, 0);
/// transaction.commit()?;
/// assert!(db.stats()?.pathways > 0);
/// # Ok::<(), pathdb::Error>(())
/// ```
///
/// # Errors
///
/// A file that cannot be read, or a name that is not found, changes nothing, and the transaction can
/// go on. A failure while storing ends it: every later call fails, the commit too.
#[must_use = "nothing is stored before `commit`"]
pub struct Transaction {
    db: Database,
    /// `None` once a change has failed halfway.
    draft: Option<Draft>,
}

impl Database {
    /// Begins a transaction.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Busy`] if another writer holds the store past the timeout, and
    /// [`ErrorKind::ReadOnly`] on a handle that cannot write.
    pub fn transaction(&self) -> Result<Transaction> {
        let monitor = &Monitor::new();
        let how = Writing { holder: Holder::Transaction, ..self.writing(monitor) };
        Ok(Transaction { draft: Some(self.writable(|| self.store.begin(&how))?), db: self.clone() })
    }
}

impl Transaction {
    /// As [`Database::load`].
    pub fn load(
        &mut self,
        inputs: impl IntoIterator<Item = impl Into<Input>>,
        options: &LoadOptions,
    ) -> Result<LoadReport> {
        self.store(Batch::read(inputs, options)?)
    }

    /// As [`Database::insert`].
    pub fn insert(&mut self, pathways: impl IntoIterator<Item = Pathway>) -> Result<LoadReport> {
        self.store(Batch::of(pathways))
    }

    /// As [`Database::remove`].
    pub fn remove(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<RemoveReport> {
        let names: Vec<String> = names.into_iter().map(|name| name.as_ref().to_owned()).collect();
        let removal = self.plan(|writer| Removal::of_pathways(&writer.snapshot(), &names))?;
        self.change(|writer| removal.apply(writer))
    }

    /// As [`Database::remove_lookups`].
    pub fn remove_lookups(&mut self, kind: &str) -> Result<RemoveReport> {
        let removal = self.plan(|writer| Removal::of_lookups(&writer.snapshot(), kind))?;
        self.change(|writer| removal.apply(writer))
    }

    /// Makes every change durable and visible, at once.
    pub fn commit(self) -> Result<()> {
        self.db.store.named(self.draft.ok_or_else(failed)?.commit())
    }

    fn store(&mut self, batch: Batch) -> Result<LoadReport> {
        let batch = self.plan(|writer| batch.against(&writer.snapshot()))?;
        self.change(|writer| batch.apply(writer))
    }

    /// Runs what only reads, and so may fail harmlessly.
    fn plan<T: Send>(&mut self, plan: impl FnOnce(&Writer) -> Result<T> + Send) -> Result<T> {
        self.db.store.named(self.draft.as_mut().ok_or_else(failed)?.change(|writer| plan(writer)))
    }

    fn change<T: Send>(
        &mut self,
        change: impl FnOnce(&mut Writer) -> Result<T> + Send,
    ) -> Result<T> {
        let mut draft = self.draft.take().ok_or_else(failed)?;
        let outcome = self.db.store.named(draft.change(change))?;
        self.draft = Some(draft);
        Ok(outcome)
    }
}

fn failed() -> Error {
    Error::new(ErrorKind::Cancelled, "an earlier change failed, which undid the whole transaction")
}

impl fmt::Debug for Transaction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transaction")
            .field("is_open", &self.draft.is_some())
            .finish_non_exhaustive()
    }
}
