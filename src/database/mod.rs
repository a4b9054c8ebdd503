//! The public face of a store: open it, change it, and ask it questions.

mod advice;
mod align;
mod browse;
mod chemistry;
mod compounds;
mod describe;
mod export;
mod genomes;
mod load;
mod networks;
mod remove;
mod transaction;
mod upkeep;
mod why;
mod why_genes;

use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

pub use browse::Pathways;
pub use describe::{
    Description, PairDescription, RegulatorDescription, SourceStats, Stats, StepDescription,
    TableStats, TermRow, Terms,
};
pub use export::ExportOptions;
pub use load::{LoadOptions, LoadReport};
pub use networks::{Catalog, CatalogEntry};
pub use remove::RemoveReport;
pub use transaction::Transaction;
pub use upkeep::{CompactReport, UpkeepReport};
pub use why::{Compound, CompoundRecord, Reason, Why};

use crate::error::{Error, ErrorKind, Result};
use crate::monitor::Monitor;
use crate::query::{
    self, Correspondence, Cover, CoverOptions, EnrichOptions, Enrichment, Filter, Found,
    MapOptions, Matrix, MatrixOptions, NameList, PrecomputeOptions, Search, SearchOptions,
    TableReport, Target, TermQuery,
};
use crate::store::{Holder, Snapshot, Store, Writer, Writing};

/// A store of pathways, in one file or in memory.
///
/// Every method sees one whole state of the store, and every change is one transaction. Any number of
/// threads and processes may read while one writes. Clones are cheap, and share one cache.
///
/// ```
/// use pathdb::{Database, LoadOptions, SearchOptions};
///
/// let db = Database::in_memory()?;
/// db.load(pathdb::example(), &LoadOptions::new().source("textbook"))?;
/// let search = db.search("textbook:glycolysis-ecoli", &SearchOptions::new().top(3))?;
/// assert!(search.hits[0].name.to_lowercase().contains("glycolysis"));
/// # Ok::<(), pathdb::Error>(())
/// ```
#[derive(Clone)]
pub struct Database {
    store: Arc<Store>,
    /// The state that this handle is fixed on, if it is a snapshot.
    pinned: Option<Arc<Snapshot>>,
    is_read_only: bool,
    busy_timeout: Duration,
}

impl Database {
    fn new(store: Store, is_read_only: bool) -> Self {
        Self {
            store: Arc::new(store),
            pinned: None,
            is_read_only,
            busy_timeout: Duration::from_secs(10),
        }
    }

    /// Opens the store at `path`. If there is none, it reads as empty, and the first change makes the file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::new(Store::open(path.as_ref(), false)?, false))
    }

    /// Opens a store that must exist, for reading only. It follows what other handles commit.
    pub fn open_read_only(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::new(Store::open(path.as_ref(), true)?, true))
    }

    /// An empty store that lasts as long as its handles.
    pub fn in_memory() -> Result<Self> {
        Ok(Self::new(Store::in_memory()?, false))
    }

    /// How long a change waits for another writer before it fails as [`ErrorKind::Busy`]; 10 s by default.
    #[must_use]
    pub fn with_busy_timeout(self, busy_timeout: Duration) -> Self {
        Self { busy_timeout, ..self }
    }

    /// About how many bytes the records that queries decode may take; 512 MiB by default.
    ///
    /// It holds for every clone of this handle, and a change under way may take as much again.
    #[must_use]
    pub fn with_cache_size(self, bytes: usize) -> Self {
        self.store.set_budget(bytes);
        self
    }

    /// A read-only handle that keeps seeing the store as it is now, whatever is committed later.
    ///
    /// While one lives, the file cannot be compacted and does not reuse its freed space.
    pub fn snapshot(&self) -> Result<Self> {
        let pinned = Some(Arc::new(self.read(|state| Ok(state.clone()))?));
        Ok(Self { pinned, is_read_only: true, ..self.clone() })
    }

    /// For the command's note: whether an earlier release made the index, so that each program
    /// rebuilds it for itself until a change upgrades the file.
    #[doc(hidden)]
    pub fn is_outdated(&self) -> Result<bool> {
        self.store.named(self.store.is_outdated())
    }

    /// The stored pathways most like `query`, with the steps that matched.
    pub fn search(&self, query: impl Into<Target>, options: &SearchOptions) -> Result<Search> {
        self.read(|state| query::search(state, &query.into(), options))
    }

    /// The pathways that have, or lack, certain terms.
    pub fn find(&self, query: &TermQuery) -> Result<Found> {
        self.read(|state| query::find(state, query))
    }

    /// The few stored pathways that explain a genome-scale model or a list of EC numbers.
    pub fn cover(&self, query: impl Into<Target>, options: &CoverOptions) -> Result<Cover> {
        self.read(|state| query::cover(state, &query.into(), options))
    }

    /// The pathways that have more of a list's genes, or compounds, than chance would give.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotFound`] if the store knows none of the names.
    pub fn enrich(&self, list: &NameList, options: &EnrichOptions) -> Result<Enrichment> {
        self.read(|state| query::enrich(state, list, options))
    }

    /// Which pathways of two sources are the same, and which lie within which.
    pub fn map(
        &self,
        source: &str,
        target: &str,
        options: &MapOptions,
    ) -> Result<Vec<Correspondence>> {
        self.read(|state| query::map(state, source, target, options))
    }

    /// Scores some pathways, each against each. [`Matrix::tree`] makes a tree of the result.
    pub fn matrix(
        &self,
        pathways: impl IntoIterator<Item = impl Into<Target>>,
        options: &MatrixOptions,
    ) -> Result<Matrix> {
        let pathways = targets(pathways);
        self.read(|state| query::matrix(state, &pathways, None, options))
    }

    /// Scores some pathways against others: one block of a matrix.
    pub fn matrix_between(
        &self,
        rows: impl IntoIterator<Item = impl Into<Target>>,
        columns: impl IntoIterator<Item = impl Into<Target>>,
        options: &MatrixOptions,
    ) -> Result<Matrix> {
        let (rows, columns) = (targets(rows), targets(columns));
        self.read(|state| query::matrix(state, &rows, Some(&columns), options))
    }

    /// Scores whole organisms, each against each: all of an organism's pathways count as one.
    pub fn organism_matrix(&self, filter: &Filter, options: &MatrixOptions) -> Result<Matrix> {
        self.read(|state| query::organism_matrix(state, filter, options))
    }

    /// Builds a similarity table, or refreshes it. Searches read it until the next change outdates it.
    pub fn precompute(&self, options: &PrecomputeOptions) -> Result<TableReport> {
        self.write(&options.monitor, |state| query::precompute(state, options))
    }

    /// Answers a question from one state of the store.
    pub(crate) fn read<T>(&self, ask: impl FnOnce(&Snapshot) -> Result<T>) -> Result<T> {
        self.store.named(match &self.pinned {
            Some(state) => ask(state),
            None => self.store.snapshot().and_then(|state| ask(&state)),
        })
    }

    /// Makes a change in one transaction.
    pub(crate) fn write<T: Send>(
        &self,
        monitor: &Monitor,
        change: impl FnOnce(&mut Writer) -> Result<T> + Send,
    ) -> Result<T> {
        self.writable(|| self.store.write(&self.writing(monitor), change))
    }

    fn writing<'a>(&self, monitor: &'a Monitor) -> Writing<'a> {
        Writing { wait: self.busy_timeout, holder: Holder::Call, rebuild: false, monitor }
    }

    fn writable<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let refusal = || Err(Error::new(ErrorKind::ReadOnly, "this handle is for reading only"));
        self.store.named(if self.is_read_only { refusal() } else { work() })
    }
}

fn targets(items: impl IntoIterator<Item = impl Into<Target>>) -> Vec<Target> {
    items.into_iter().map(Into::into).collect()
}

impl fmt::Debug for Database {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Database").field("is_read_only", &self.is_read_only).finish_non_exhaustive()
    }
}
