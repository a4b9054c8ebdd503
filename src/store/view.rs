//! One state of the store as a sorted map, with a writer's changes laid over it.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use bincode::{Decode, Encode};
use redb::{ReadOnlyTable, ReadableDatabase, ReadableTable, TableDefinition, WriteTransaction};

use super::block::{self, Block, Entry, checksum};
use super::codec::{DERIVED, Key, KeyParts, damaged, decode, encode};
use super::engine::guarded;
use crate::canon::RULES_VERSION;
use crate::error::{Error, ErrorKind, Result};

/// The version of the layout of the facts.
pub(crate) const FORMAT: u32 = 1;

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
            FORMAT => Ok(Self { format: FORMAT, rules: parts.u32()?, generation: parts.u64()? }),
            format => Err(Error::new(
                ErrorKind::NewerFormat,
                format!("the store has format {format}, and this pathdb reads format {FORMAT}"),
            )
            .with_hint("a newer pathdb wrote it: upgrade to open it")),
        }
    }
}

#[derive(Clone)]
pub(super) struct View {
    pub head: Head,
    /// `None` where nothing committed shows through.
    blocks: Option<Arc<ReadOnlyTable<&'static [u8], &'static [u8]>>>,
    /// `None` deletes.
    changes: BTreeMap<Key, Option<Vec<u8>>>,
}

impl View {
    pub fn blank() -> Self {
        let head = Head { format: FORMAT, rules: RULES_VERSION, generation: 0 };
        Self { head, blocks: None, changes: BTreeMap::new() }
    }

    pub fn open(database: &impl ReadableDatabase) -> Result<Self> {
        let (transaction, head) = guarded(|| {
            let transaction = database.begin_read()?;
            let head = transaction.open_table(HEAD)?.get("head")?.map(|head| head.value().to_vec());
            Ok((transaction, head))
        })?;
        let head = Head::decode(&head.ok_or_else(|| damaged("its head is missing"))?)?;
        let blocks = guarded(move || Ok(transaction.open_table(BLOCKS)?))?;
        Ok(Self { head, blocks: Some(Arc::new(blocks)), changes: BTreeMap::new() })
    }

    /// Forgets every entry, without reading any.
    pub fn clear(&mut self) {
        self.blocks = None;
        self.changes.clear();
    }

    /// The block that covers `key`.
    fn block(&self, key: &[u8]) -> Result<Option<Block>> {
        let Some(blocks) = &self.blocks else { return Ok(None) };
        let found = guarded(|| {
            let entry = blocks.range(..=key)?.next_back().transpose()?;
            Ok(entry.map(|(start, bytes)| (start.value().to_vec(), bytes.value().to_vec())))
        })?;
        let block = found.map(|(start, bytes)| Block::open(start, bytes)).transpose()?;
        block
            .filter(|block| block.covers(key))
            .map(Some)
            .ok_or_else(|| damaged("a block is missing"))
    }

    pub fn bytes(&self, key: &Key) -> Result<Option<Vec<u8>>> {
        if let Some(change) = self.changes.get(key) {
            return Ok(change.clone());
        }
        let mut found = None;
        if let Some(block) = self.block(&key.0)? {
            block.visit(|here, value| {
                let order = here.cmp(&key.0);
                found = order.is_eq().then(|| value.to_vec());
                Ok(order.is_lt())
            })?;
        }
        Ok(found)
    }

    pub fn get<T: Decode<()>>(&self, key: &Key) -> Result<Option<T>> {
        self.bytes(key)?.map(|bytes| decode(&bytes)).transpose()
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
        mut visit: impl FnMut(KeyParts<'_>, &[u8]) -> Result<bool>,
    ) -> Result<()> {
        let changes = self.changes.range(prefix..).map(|(key, change)| (&key.0[..], change));
        let prefix = &prefix.0[..];
        let mut changes = changes.take_while(|(key, _)| key.starts_with(prefix)).peekable();
        let mut wants_more = true;
        let mut show = |key: &[u8], value: Option<&[u8]>| -> Result<bool> {
            if let Some(value) = value.filter(|_| wants_more) {
                wants_more = visit(KeyParts(&key[prefix.len()..]), value)?;
            }
            Ok(wants_more)
        };
        let mut next = self.block(prefix)?;
        while let Some(block) = next {
            let goes_on = block.visit(|key, value| {
                if !key.starts_with(prefix) {
                    return Ok(key < prefix);
                }
                while let Some((changed, change)) =
                    changes.next_if(|(changed, _)| changed[..] <= *key)
                {
                    let more = show(changed, change.as_deref())?;
                    if !more || changed == key {
                        return Ok(more);
                    }
                }
                show(key, Some(value))
            })?;
            let goes_on = goes_on && !block.end.is_empty() && block.end.starts_with(prefix);
            next = if goes_on { self.block(&block.end)? } else { None };
        }
        for (key, change) in changes {
            if !show(key, change.as_deref())? {
                break;
            }
        }
        Ok(())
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
        self.changes.insert(key, Some(bytes));
    }

    pub fn put(&mut self, key: Key, value: &impl Encode) {
        self.put_bytes(key, encode(value));
    }

    /// The same as putting each in turn, but much faster for many.
    pub fn put_many(&mut self, entries: impl IntoIterator<Item = (Key, Vec<u8>)>) {
        self.changes
            .append(&mut entries.into_iter().map(|(key, bytes)| (key, Some(bytes))).collect());
    }

    pub fn delete(&mut self, key: Key) {
        self.changes.insert(key, None);
    }

    /// Deletes every key that starts with `prefix`, and says how many there were.
    pub fn delete_all(&mut self, prefix: &Key) -> Result<usize> {
        let keys = self.collect(prefix, |rest, _| Ok(prefix.clone().bytes(rest.0)))?;
        let count = keys.len();
        keys.into_iter().for_each(|key| self.delete(key));
        Ok(count)
    }

    /// Merges the changes into the blocks that they fall in.
    pub fn flush(mut self, transaction: &WriteTransaction) -> Result<()> {
        let head =
            Head { generation: RandomState::new().hash_one(self.head.generation), ..self.head }
                .encode();
        let mut table = guarded(|| {
            transaction.open_table(HEAD)?.insert("head", &head[..])?;
            if self.blocks.is_none() {
                transaction.delete_table(BLOCKS)?;
            }
            Ok(transaction.open_table(BLOCKS)?)
        })?;
        let mut emit =
            |start: &[u8], bytes: &[u8]| guarded(|| Ok(table.insert(start, bytes).map(drop)?));
        let mut changes = std::mem::take(&mut self.changes).into_iter().peekable();
        if self.blocks.is_none() {
            // No block holds both facts and derived data, so damage to the index spares the facts.
            for (start, end) in [(&[][..], &[DERIVED][..]), (&[DERIVED], &[])] {
                let run = std::iter::from_fn(|| {
                    changes.next_if(|(key, _)| end.is_empty() || key.0[..] < *end)
                });
                block::pack(
                    start.to_vec(),
                    end,
                    merge(Vec::new(), run),
                    block::room(None, 0),
                    &mut emit,
                )?;
            }
        }
        while let Some((first, change)) = changes.peek() {
            let Some(old) = self.block(&first.0)? else { break };
            let room = block::room(Some(&old), first.0.len() + change.as_ref().map_or(0, Vec::len));
            let mut entries = Vec::new();
            old.visit(|key, value| {
                entries.push((Key(key.into()), value.to_vec()));
                Ok(true)
            })?;
            let run = std::iter::from_fn(|| changes.next_if(|(key, _)| old.covers(&key.0)));
            block::pack(old.start.clone(), &old.end, merge(entries, run), room, &mut emit)?;
        }
        guarded(|| {
            drop(table);
            Ok(())
        })
    }
}

/// Applies sorted changes to sorted entries.
fn merge(
    old: Vec<Entry>,
    changes: impl Iterator<Item = (Key, Option<Vec<u8>>)>,
) -> impl Iterator<Item = Entry> {
    let (mut old, mut changes) = (old.into_iter().peekable(), changes.peekable());
    std::iter::from_fn(move || {
        loop {
            let Some((changed, _)) = changes.peek() else { return old.next() };
            if let Some(kept) = old.next_if(|(key, _)| key < changed) {
                return Some(kept);
            }
            old.next_if(|(key, _)| key == changed);
            if let (key, Some(value)) = changes.next()? {
                return Some((key, value));
            }
        }
    })
}
