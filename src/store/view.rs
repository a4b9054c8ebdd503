//! One state of the store as a sorted map, with a writer's changes laid over it.

use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use std::sync::Arc;

use bincode::{Decode, Encode};
use redb::{ReadOnlyTable, ReadableDatabase, ReadableTable, TableDefinition, WriteTransaction};

use super::block::{Block, Packer, checksum};
use super::cache::RecentBlocks;
use super::codec::{DERIVED, Key, KeyParts, Space, damaged, decode, encode};
use super::faults::guarded;
use super::overlay::{Change, Overlay, Writes};
use crate::canon::RULES_VERSION;
use crate::error::{Error, ErrorKind, Result};

/// The version of the layout of the facts.
pub(crate) const FORMAT: u32 = 2;

const HEAD: TableDefinition<'_, &str, &[u8]> = TableDefinition::new("pathdb");
const BLOCKS: TableDefinition<'_, &[u8], &[u8]> = TableDefinition::new("blocks");

/// What is read before anything else.
#[derive(Clone, Copy, Debug)]
pub(super) struct Head {
    pub format: u32,
    /// The [`RULES_VERSION`] that made the derived data.
    pub rules: u32,
    /// Drawn afresh by each commit, so that no two states of any store are taken for one.
    pub generation: u64,
}

impl Head {
    /// Whether the store has been made and nothing committed to it yet.
    pub fn is_newborn(self) -> bool {
        self.generation == 0
    }

    pub fn advance(&mut self) {
        self.generation = RandomState::new().hash_one(self.generation).max(1);
    }

    /// Whether the derived data is what this release would make.
    pub fn is_current(self) -> bool {
        (self.format, self.rules) == (FORMAT, RULES_VERSION)
    }

    fn encode(self) -> Vec<u8> {
        let fields = [
            &self.format.to_be_bytes()[..],
            &self.rules.to_be_bytes(),
            &self.generation.to_be_bytes(),
        ]
        .concat();
        [&checksum(&[], &fields).to_le_bytes(), &fields[..]].concat()
    }

    fn decode(bytes: &[u8]) -> Result<Self> {
        let mut parts = KeyParts(bytes);
        if u32::from_le_bytes(parts.array()?) != checksum(&[], parts.0) {
            return Err(damaged("its head fails its checksum"));
        }
        match parts.u32()? {
            format @ 1..=FORMAT => {
                Ok(Self { format, rules: parts.u32()?, generation: parts.u64()? })
            }
            format => Err(Error::new(
                ErrorKind::NewerFormat,
                format!("the store has format {format}, and this pathdb reads up to {FORMAT}"),
            )
            .with_hint("a newer pathdb wrote it: upgrade to open it")),
        }
    }
}

/// The bytes of pages that a temporary file keeps.
const SCRATCH_CACHE: usize = 16 << 20;

/// The committed blocks under a view.
struct Base {
    blocks: ReadOnlyTable<&'static [u8], &'static [u8]>,
    /// The temporary file that they are in, unless they are the store's own.
    scratch: Option<Arc<redb::Database>>,
}

/// Clones are cheap. Changing a space copies its uncommitted changes if a clone still has them.
#[derive(Clone)]
pub(super) struct View {
    pub head: Head,
    /// `None` where nothing committed shows through.
    base: Option<Arc<Base>>,
    /// Any views of one generation may share these.
    pub recent: Arc<RecentBlocks>,
    changes: Overlay,
    /// Whether committing it writes every block anew, and not just those that have changes.
    pub rewrites_all: bool,
}

impl View {
    pub fn blank() -> Self {
        let head = Head { format: FORMAT, rules: RULES_VERSION, generation: 0 };
        let (recent, changes) = Default::default();
        Self { head, base: None, recent, changes, rewrites_all: true }
    }

    pub fn open(database: &impl ReadableDatabase) -> Result<Self> {
        Self::open_with(database, None)
    }

    fn open_with(
        database: &impl ReadableDatabase,
        scratch: Option<Arc<redb::Database>>,
    ) -> Result<Self> {
        let (transaction, head) = guarded(|| {
            let transaction = database.begin_read()?;
            let head = transaction.open_table(HEAD)?.get("head")?.map(|head| head.value().to_vec());
            Ok((transaction, head))
        })?;
        let head = Head::decode(&head.ok_or_else(|| damaged("its head is missing"))?)?;
        let blocks = guarded(move || Ok(transaction.open_table(BLOCKS)?))?;
        let rewrites_all = scratch.is_some();
        let base = Some(Arc::new(Base { blocks, scratch }));
        Ok(Self { head, base, recent: Arc::default(), changes: Overlay::default(), rewrites_all })
    }

    /// Moves the changes of a view that began [`blank`](Self::blank) out of memory, into a nameless
    /// file in `folder` or else among the system's temporary files. If neither can be had, they stay.
    pub fn spill(&mut self, folder: &Path) -> Result<()> {
        let scratch = match self.base.as_ref().and_then(|base| base.scratch.clone()) {
            Some(scratch) => scratch,
            None => {
                let file = tempfile::tempfile_in(folder).or_else(|_| tempfile::tempfile());
                let Ok(file) = file else { return Ok(()) };
                let (mut builder, file) =
                    (redb::Builder::new(), redb::backends::FileBackend::new(file));
                Arc::new(guarded(|| {
                    Ok(builder.set_cache_size(SCRATCH_CACHE).create_with_backend(file)?)
                })?)
            }
        };
        let transaction = guarded(|| Ok(scratch.begin_write()?))?;
        Self { rewrites_all: self.base.is_none(), ..self.clone() }.flush(&transaction)?;
        guarded(|| Ok(transaction.commit()?))?;
        *self = Self::open_with(&*scratch, Some(Arc::clone(&scratch)))?;
        Ok(())
    }

    /// The block that covers `key`.
    fn block(&self, key: &[u8]) -> Result<Option<Arc<Block>>> {
        let Some(base) = &self.base else { return Ok(None) };
        if let Some(block) = self.recent.covering(key) {
            return Ok(Some(block));
        }
        let found = guarded(|| {
            let entry = base.blocks.range(..=key)?.next_back().transpose()?;
            Ok(entry.map(|(start, bytes)| (start.value().to_vec(), bytes.value().to_vec())))
        })?;
        let block = found.map(|(start, bytes)| Block::open(start, bytes)).transpose()?;
        let block = block.filter(|block| block.covers(key));
        let block = Arc::new(block.ok_or_else(|| damaged("a block is missing"))?);
        self.recent.keep(&block);
        Ok(Some(block))
    }

    /// What `read` makes of the value of `key`, if it has one.
    pub fn read<T>(&self, key: &Key, read: impl FnOnce(&[u8]) -> Result<T>) -> Result<Option<T>> {
        if let Some(change) = self.changes.get(key) {
            return change.map(read).transpose();
        }
        let Some(block) = self.block(&key.0)? else { return Ok(None) };
        let found = block.entries_from(&key.0).next().filter(|(here, _)| *here == &key.0[..]);
        found.map(|(_, value)| read(value)).transpose()
    }

    pub fn bytes(&self, key: &Key) -> Result<Option<Vec<u8>>> {
        self.read(key, |bytes| Ok(bytes.to_vec()))
    }

    pub fn get<T: Decode<()>>(&self, key: &Key) -> Result<Option<T>> {
        self.read(key, decode)
    }

    /// Reads a record that another one refers to.
    pub fn require<T: Decode<()>>(&self, key: &Key) -> Result<T> {
        self.get(key)?.ok_or_else(|| damaged("a record is missing"))
    }

    /// Shows `visit` the rest of each key that starts with `prefix`, and its value, in order, until it
    /// returns false.
    pub fn scan(
        &self,
        prefix: &Key,
        visit: impl FnMut(KeyParts<'_>, &[u8]) -> Result<bool>,
    ) -> Result<()> {
        self.scan_from(prefix, prefix, visit)
    }

    /// The same from `start` on, which must not come before `prefix`.
    pub fn scan_from(
        &self,
        prefix: &Key,
        start: &Key,
        mut visit: impl FnMut(KeyParts<'_>, &[u8]) -> Result<bool>,
    ) -> Result<()> {
        let mut changes = self.changes.under(prefix, start).peekable();
        let prefix = &prefix.0[..];
        let mut show = |key: &[u8], value: &[u8]| visit(KeyParts(&key[prefix.len()..]), value);
        let mut next = self.block(&start.0)?;
        while let Some(block) = next {
            let stored =
                block.entries_from(&start.0).take_while(|(key, _)| key.starts_with(prefix));
            if !merge(stored, &mut changes, &block.end, &mut show)? {
                return Ok(());
            }
            let goes_on = !block.end.is_empty() && block.end.starts_with(prefix);
            next = if goes_on { self.block(&block.end)? } else { None };
        }
        merge(std::iter::empty(), &mut changes, &[], &mut show).map(drop)
    }

    /// Shows `visit` every entry under `prefix`.
    pub fn each(
        &self,
        prefix: &Key,
        mut visit: impl FnMut(KeyParts<'_>, &[u8]) -> Result<()>,
    ) -> Result<()> {
        self.scan(prefix, |key, value| visit(key, value).map(|()| true))
    }

    /// What `read` makes of every entry under `prefix`.
    pub fn collect<T>(
        &self,
        prefix: &Key,
        mut read: impl FnMut(KeyParts<'_>, &[u8]) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut all = Vec::new();
        self.scan(prefix, |key, value| {
            all.push(read(key, value)?);
            Ok(true)
        })?;
        Ok(all)
    }

    /// Whether any key starts with `prefix`.
    pub fn has_any(&self, prefix: &Key) -> Result<bool> {
        let mut found = false;
        self.scan(prefix, |_, _| {
            found = true;
            Ok(false)
        })?;
        Ok(found)
    }

    pub fn put_bytes(&mut self, key: Key, bytes: Vec<u8>) {
        self.set(key, Some(bytes));
    }

    pub fn put(&mut self, key: Key, value: &impl Encode) {
        self.put_bytes(key, encode(value));
    }

    /// The same as putting each in turn, but much faster for many.
    pub fn put_many(&mut self, entries: impl IntoIterator<Item = (Key, Vec<u8>)>) {
        self.set_many(entries.into_iter().map(|(key, bytes)| (key, Some(bytes))));
    }

    /// The same as setting each in turn, but much faster for many.
    pub fn set_many(&mut self, entries: impl IntoIterator<Item = (Key, Option<Vec<u8>>)>) {
        let mut writes = Writes::default();
        writes.extend(entries);
        self.apply(writes.sorted());
    }

    pub fn apply(&mut self, changes: Overlay) {
        self.changes.append(changes);
    }

    /// About how many keys have uncommitted changes.
    pub fn pending(&self) -> usize {
        self.changes.len()
    }

    /// Forgets the uncommitted changes in all other spaces.
    pub fn forget_all_but(&mut self, space: Space) {
        self.changes.keep_only(space);
    }

    /// Puts a value, or deletes the key for `None`.
    pub fn set(&mut self, key: Key, bytes: Option<Vec<u8>>) {
        self.changes.set(key, bytes);
    }

    pub fn delete(&mut self, key: Key) {
        self.set(key, None);
    }

    /// Deletes every key that starts with `prefix`, and says how many there were.
    pub fn delete_all(&mut self, prefix: &Key) -> Result<usize> {
        let keys = self.collect(prefix, |rest, _| Ok(prefix.clone().bytes(rest.0)))?;
        let count = keys.len();
        keys.into_iter().for_each(|key| self.delete(key));
        Ok(count)
    }

    /// Writes this state into a transaction on the file that it was read from, or on any if it
    /// [`rewrites_all`](Self::rewrites_all).
    pub fn flush(&self, transaction: &WriteTransaction) -> Result<()> {
        let mut table = guarded(|| {
            transaction.open_table(HEAD)?.insert("head", &self.head.encode()[..])?;
            if self.rewrites_all {
                transaction.delete_table(BLOCKS)?;
            }
            Ok(transaction.open_table(BLOCKS)?)
        })?;
        let emit =
            |start: &[u8], bytes: &[u8]| guarded(|| Ok(table.insert(start, bytes).map(drop)?));
        if self.rewrites_all { self.pack_all(emit) } else { self.pack_changed(emit) }?;
        guarded(|| {
            drop(table);
            Ok(())
        })
    }

    fn pack_all(&self, emit: impl FnMut(&[u8], &[u8]) -> Result<()>) -> Result<()> {
        let (mut packer, mut is_in_facts) = (Packer::new(&[], emit), true);
        self.each(&Key::default(), |KeyParts(key), value| {
            // No block holds both facts and derived data, so damage to the index spares the facts.
            if is_in_facts && key.first() >= Some(&DERIVED) {
                packer.cut(&[DERIVED])?;
                is_in_facts = false;
            }
            packer.push(key, value)
        })?;
        if is_in_facts {
            packer.cut(&[DERIVED])?;
        }
        packer.cut(&[])
    }

    fn pack_changed(&self, mut emit: impl FnMut(&[u8], &[u8]) -> Result<()>) -> Result<()> {
        let all = Key::default();
        let mut changes = self.changes.under(&all, &all).peekable();
        while let Some((first, _)) = changes.peek() {
            let Some(old) = self.block(first)? else { break };
            let own = changes.clone().take_while(|(key, _)| old.covers(key)).take(512);
            let added = own.map(|(key, value)| key.len() + value.map_or(0, <[u8]>::len));
            let mut packer = Packer::replacing(&old, added.sum(), &mut emit);
            let mut push = |key: &[u8], value: &[u8]| packer.push(key, value).map(|()| true);
            merge(old.entries_from(&[]), &mut changes, &old.end, &mut push)?;
            packer.cut(&old.end)?;
        }
        Ok(())
    }
}

/// Shows sorted entries with the sorted changes that come before `end` applied, until `show` returns
/// false. An empty `end` is beyond all keys. Says whether it showed them all.
fn merge<'a, 'b>(
    stored: impl Iterator<Item = (&'a [u8], &'a [u8])>,
    changes: &mut std::iter::Peekable<impl Iterator<Item = Change<'b>>>,
    end: &[u8],
    show: &mut impl FnMut(&[u8], &[u8]) -> Result<bool>,
) -> Result<bool> {
    let mut stored = stored.peekable();
    while let Some((changed, change)) = changes.next_if(|(key, _)| end.is_empty() || *key < end) {
        while let Some((key, value)) = stored.next_if(|(key, _)| **key <= changed[..]) {
            if *key != changed[..] && !show(key, value)? {
                return Ok(false);
            }
        }
        if let Some(value) = change
            && !show(changed, value)?
        {
            return Ok(false);
        }
    }
    for (key, value) in stored {
        if !show(key, value)? {
            return Ok(false);
        }
    }
    Ok(true)
}
