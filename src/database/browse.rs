//! Getting stored pathways: by address, by page, and one after another.

use std::collections::VecDeque;
use std::fmt;

use super::Database;
use crate::canon::normalise;
use crate::error::Result;
use crate::model::{Address, Pathway};
use crate::query::{Filter, Scope, Summary, resolve_name};
use crate::store::{Entry, Snapshot};

impl Database {
    /// The pathway at exactly this address, as it was loaded.
    pub fn get(&self, address: impl Into<Address>) -> Result<Option<Pathway>> {
        let Address { source, id } = address.into();
        self.read(|state| state.entry(&source, &id)?.map(|entry| state.pathway(&entry)).transpose())
    }

    /// Whether a pathway has exactly this address.
    pub fn contains(&self, address: impl Into<Address>) -> Result<bool> {
        let Address { source, id } = address.into();
        self.read(|state| Ok(state.entry(&source, &id)?.is_some()))
    }

    /// A stored pathway exactly as it was loaded. `name` is `source:id`, or an id or a name that only one has.
    pub fn pathway(&self, name: &str) -> Result<Pathway> {
        self.read(|state| state.pathway(&resolve_name(state, name)?))
    }

    /// The pathways that pass `filter` and have every word of `text` in their address, name, synonyms
    /// or organism, in any case. They come in order of source, then id.
    pub fn list(&self, text: &str, filter: &Filter) -> Result<Vec<Summary>> {
        self.page(text, filter, None, usize::MAX)
    }

    /// At most `limit` of what [`list`](Self::list) gives, from just `after` an address.
    ///
    /// The next page starts after the last pathway of this one. A page reads only as far as it must.
    pub fn page(
        &self,
        text: &str,
        filter: &Filter,
        after: Option<&Address>,
        limit: usize,
    ) -> Result<Vec<Summary>> {
        let words: Vec<String> = text.split_whitespace().map(str::to_lowercase).collect();
        self.read(|state| {
            let mut found = Vec::new();
            Scope::new(state, filter)?.scan(state, after, |entry| {
                if found.len() < limit && has_words(state, &entry, &words)? {
                    found.push(Summary::new(state, entry)?);
                }
                Ok(found.len() < limit)
            })?;
            Ok(found)
        })
    }

    /// Every pathway that passes `filter`, as it was loaded, in order of source, then id.
    ///
    /// They are read as they are asked for, from the store as it is now: see [`snapshot`](Self::snapshot).
    ///
    /// ```
    /// let db = pathdb::Database::in_memory()?;
    /// db.load(pathdb::example(), &pathdb::LoadOptions::new())?;
    /// for pathway in db.pathways(&pathdb::Filter::new())? {
    ///     assert!(!pathway?.steps.is_empty());
    /// }
    /// # Ok::<(), pathdb::Error>(())
    /// ```
    pub fn pathways(&self, filter: &Filter) -> Result<Pathways> {
        let db = self.snapshot()?;
        let scope = db.read(|state| Scope::new(state, filter))?;
        Ok(Pathways { db, scope, waiting: VecDeque::new(), last: None, has_failed: false })
    }

    /// At most `limit` names of compounds and genes that start as `text` does, the shortest first.
    pub fn suggest(&self, text: &str, limit: usize) -> Result<Vec<String>> {
        /// How many names are read, to pick the shortest from.
        const READ: usize = 2000;
        let mut names: Vec<(usize, String)> = Vec::new();
        self.read(|state| {
            state.scan_names(&normalise(text), |spelling, name| {
                names.push((spelling.len(), name.to_owned()));
                names.len() < READ
            })
        })?;
        names.sort();
        let mut seen = foldhash::HashSet::default();
        let names = names.into_iter().map(|(_, name)| name);
        Ok(names.filter(|name| seen.insert(name.to_lowercase())).take(limit).collect())
    }
}

fn has_words(state: &Snapshot, entry: &Entry, words: &[String]) -> Result<bool> {
    if words.is_empty() {
        return Ok(true);
    }
    let label = state.label(entry.row.label)?;
    let mut text = format!("{}:{}", entry.source, entry.id);
    for name in label.name.iter().chain(&label.synonyms).chain(&entry.row.organism) {
        text.extend([" ", name]);
    }
    let text = text.to_lowercase();
    Ok(words.iter().all(|word| text.contains(word)))
}

/// The iterator of [`Database::pathways`]. It ends after its first error.
pub struct Pathways {
    db: Database,
    scope: Scope,
    waiting: VecDeque<Entry>,
    last: Option<Address>,
    has_failed: bool,
}

impl Iterator for Pathways {
    type Item = Result<Pathway>;

    fn next(&mut self) -> Option<Self::Item> {
        const AT_ONCE: usize = 1024;
        if self.has_failed {
            return None;
        }
        let next = self.db.read(|state| {
            if self.waiting.is_empty() {
                self.scope.scan(state, self.last.as_ref(), |entry| {
                    self.waiting.push_back(entry);
                    Ok(self.waiting.len() < AT_ONCE)
                })?;
                self.last = self.waiting.back().map(Address::from).or(self.last.take());
            }
            self.waiting.pop_front().map(|entry| state.pathway(&entry)).transpose()
        });
        self.has_failed = next.is_err();
        next.transpose()
    }
}

impl fmt::Debug for Pathways {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pathways").finish_non_exhaustive()
    }
}
