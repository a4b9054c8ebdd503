//! A block: a checksummed run of sorted entries that knows which keys it answers for.
//!
//! redb does not check sums on a read, and a damaged page can hide a key as easily as change a value.
//! So we store blocks that tile the whole key space, each sealed with its own bounds. A key is absent
//! only if a block that passes its checksum, and covers the key, does not hold it.

use super::codec::{self, damaged};
use crate::error::Result;

/// A block and its key fit one redb page, unless a single entry is larger.
const PAGE_ROOM: usize = 4096 - 24;

/// A block, checked and unpacked for searching.
pub(super) struct Block {
    /// The least key that it covers.
    pub start: Vec<u8>,
    /// The least key beyond it; empty for the last block.
    pub end: Vec<u8>,
    bytes: Vec<u8>,
    /// Its keys in full, one after another.
    keys: Vec<u8>,
    /// Where each entry's key lies in `keys`, and its value in `bytes`.
    entries: Vec<[u32; 4]>,
    /// How many bytes all of its keys start with.
    shared: usize,
    /// The next four bytes of each key. A search reads these few lines of memory, and then few keys.
    heads: Vec<u32>,
}

fn head(key: &[u8], shared: usize) -> u32 {
    (codec::head(key.get(shared..).unwrap_or_default()) >> 32) as u32
}

impl Block {
    pub fn open(start: Vec<u8>, bytes: Vec<u8>) -> Result<Self> {
        let (sum, mut rest) =
            bytes.split_first_chunk().ok_or_else(|| damaged("a block is too short"))?;
        if u32::from_le_bytes(*sum) != checksum(&start, rest) {
            return Err(damaged("a block fails its checksum"));
        }
        let length = read_length(&mut rest)?;
        let end = take(&mut rest, length)?.to_vec();
        let (mut keys, mut entries) = (Vec::with_capacity(PAGE_ROOM), Vec::with_capacity(128));
        let mut previous = 0..0;
        while !rest.is_empty() {
            let (shared, own, value) =
                (read_length(&mut rest)?, read_length(&mut rest)?, read_length(&mut rest)?);
            let key = keys.len();
            keys.extend_from_within(previous.start..previous.end.min(previous.start + shared));
            keys.extend_from_slice(take(&mut rest, own)?);
            previous = key..keys.len();
            let at = bytes.len() - rest.len();
            take(&mut rest, value)?;
            entries.push([key, keys.len(), at, at + value].map(|offset| offset as u32));
        }
        let key = |entry: &[u32; 4]| &keys[entry[0] as usize..entry[1] as usize];
        let [first, last] = [entries.first(), entries.last()].map(|own| own.map_or(&[][..], key));
        let shared = first.iter().zip(last).take_while(|(a, b)| a == b).count();
        let heads = entries.iter().map(|entry| head(key(entry), shared)).collect();
        Ok(Self { start, end, bytes, keys, entries, shared, heads })
    }

    pub fn covers(&self, key: &[u8]) -> bool {
        self.start[..] <= *key && (self.end.is_empty() || *key < self.end[..])
    }

    /// The entries from `key` on, in order.
    pub fn entries_from(&self, key: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> + use<'_> {
        let entry = |&[key, key_end, value, end]: &[u32; 4]| {
            (&self.keys[key as usize..key_end as usize], &self.bytes[value as usize..end as usize])
        };
        let mut near = 0..self.entries.len();
        if self.shared > 0 && key.starts_with(&self.keys[..self.shared]) {
            let head = head(key, self.shared);
            near.start = self.heads.partition_point(|&own| own < head);
            near.end = near.start + self.heads[near.start..].partition_point(|&own| own == head);
        }
        let first = near.start + self.entries[near].partition_point(|at| entry(at).0 < key);
        self.entries[first..].iter().map(entry)
    }

    /// About how many bytes it takes in memory.
    pub fn size(&self) -> usize {
        self.bytes.len() + self.keys.capacity() + 20 * self.entries.capacity()
    }
}

/// Packs sorted entries into blocks that tile a range of keys, and hands each to `emit` with its key.
pub(super) struct Packer<F> {
    start: Vec<u8>,
    body: Vec<u8>,
    previous: Vec<u8>,
    room: usize,
    emit: F,
}

impl<F: FnMut(&[u8], &[u8]) -> Result<()>> Packer<F> {
    pub fn new(start: &[u8], emit: F) -> Self {
        let (start, body) = (start.to_vec(), Vec::with_capacity(PAGE_ROOM));
        Self { start, body, previous: Vec::new(), room: PAGE_ROOM, emit }
    }

    /// For rewriting `old` with `added` more bytes. A block that overflows a little splits evenly,
    /// so that the next inserts find room.
    pub fn replacing(old: &Block, added: usize, emit: F) -> Self {
        let size = old.bytes.len() + added;
        let overflows = size > PAGE_ROOM && size < PAGE_ROOM * 3 / 2;
        Self {
            room: if overflows { size * 3 / 5 } else { PAGE_ROOM },
            ..Self::new(&old.start, emit)
        }
    }

    pub fn push(&mut self, key: &[u8], value: &[u8]) -> Result<()> {
        let mut shared = self.previous.iter().zip(key).take_while(|(a, b)| a == b).count();
        // The bounds count too: the start is redb's key, and the end is about as long as this key.
        let size = self.start.len() + self.body.len() + 2 * key.len() + value.len();
        if !self.body.is_empty() && size > self.room {
            self.cut(key.get(..=shared).ok_or_else(|| damaged("a block is out of order"))?)?;
            shared = 0;
        }
        for length in [shared, key.len() - shared, value.len()] {
            write_length(&mut self.body, length);
        }
        self.body.extend_from_slice(&key[shared..]);
        self.body.extend_from_slice(value);
        key.clone_into(&mut self.previous);
        Ok(())
    }

    /// Ends the block at `bound`, where the next starts.
    pub fn cut(&mut self, bound: &[u8]) -> Result<()> {
        (self.emit)(&self.start, &seal(&self.start, bound, &self.body))?;
        bound.clone_into(&mut self.start);
        self.body.clear();
        self.previous.clear();
        self.room = PAGE_ROOM;
        Ok(())
    }
}

fn seal(start: &[u8], end: &[u8], body: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(8 + end.len() + body.len());
    bytes.extend([0; 4]);
    write_length(&mut bytes, end.len());
    bytes.extend_from_slice(end);
    bytes.extend_from_slice(body);
    let sum = checksum(start, &bytes[4..]);
    bytes[..4].copy_from_slice(&sum.to_le_bytes());
    bytes
}

pub(super) fn checksum(start: &[u8], rest: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&(start.len() as u32).to_le_bytes());
    hasher.update(start);
    hasher.update(rest);
    hasher.finalize()
}

/// Unsigned LEB128.
fn write_length(bytes: &mut Vec<u8>, mut length: usize) {
    while length >= 0x80 {
        bytes.push(length as u8 | 0x80);
        length >>= 7;
    }
    bytes.push(length as u8);
}

#[inline]
fn read_length(bytes: &mut &[u8]) -> Result<usize> {
    let mut length = 0;
    for shift in (0..32).step_by(7) {
        let byte = take(bytes, 1)?[0];
        length |= usize::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(length);
        }
    }
    Err(damaged("a length has no end"))
}

#[inline]
fn take<'a>(bytes: &mut &'a [u8], length: usize) -> Result<&'a [u8]> {
    bytes.split_off(..length).ok_or_else(|| damaged("an entry runs past its block"))
}
