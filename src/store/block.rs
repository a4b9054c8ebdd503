//! A block: a checksummed run of sorted entries that knows which keys it answers for.
//!
//! redb does not check sums on a read, and a damaged page can hide a key as easily as change a value.
//! So we store blocks that tile the whole key space, each sealed with its own bounds. A key is absent
//! only if a block that passes its checksum, and covers the key, does not hold it.

use super::codec::{Key, damaged};
use crate::error::Result;

/// A block and its key fit one redb page, unless a single entry is larger.
const PAGE_ROOM: usize = 4096 - 24;

pub(super) type Entry = (Key, Vec<u8>);

pub(super) struct Block {
    /// The least key that it covers.
    pub start: Vec<u8>,
    /// The least key beyond it; empty for the last block.
    pub end: Vec<u8>,
    bytes: Vec<u8>,
    entries_at: usize,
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
        let entries_at = bytes.len() - rest.len();
        Ok(Self { start, end, bytes, entries_at })
    }

    pub fn covers(&self, key: &[u8]) -> bool {
        self.start[..] <= *key && (self.end.is_empty() || *key < self.end[..])
    }

    /// Shows `visit` each entry in order, until it returns false. Says whether it saw them all.
    pub fn visit(&self, mut visit: impl FnMut(&[u8], &[u8]) -> Result<bool>) -> Result<bool> {
        let mut rest = &self.bytes[self.entries_at..];
        let mut key = Vec::with_capacity(64);
        while !rest.is_empty() {
            let (shared, own, value) =
                (read_length(&mut rest)?, read_length(&mut rest)?, read_length(&mut rest)?);
            key.truncate(shared);
            key.extend_from_slice(take(&mut rest, own)?);
            if !visit(&key, take(&mut rest, value)?)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Packs sorted entries into blocks that tile `start..end`, and hands each to `emit` with its key.
pub(super) fn pack(
    mut start: Vec<u8>,
    end: &[u8],
    entries: impl Iterator<Item = Entry>,
    mut room: usize,
    mut emit: impl FnMut(&[u8], &[u8]) -> Result<()>,
) -> Result<()> {
    let mut body = Vec::new();
    let mut previous = Key::default();
    for (Key(key), value) in entries {
        let mut shared = previous.0.iter().zip(&key).take_while(|(a, b)| a == b).count();
        // The bounds count too: the start is redb's key, and the end is about as long as this key.
        if !body.is_empty() && start.len() + body.len() + 2 * key.len() + value.len() > room {
            let bound = key[..=shared].to_vec();
            emit(&start, &seal(&start, &bound, &body))?;
            (start, shared, room) = (bound, 0, PAGE_ROOM);
            body.clear();
        }
        [shared, key.len() - shared, value.len()]
            .into_iter()
            .for_each(|n| write_length(&mut body, n));
        body.extend_from_slice(&key[shared..]);
        body.extend_from_slice(&value);
        previous = Key(key);
    }
    emit(&start, &seal(&start, end, &body))
}

/// How full to make the first block, when `added` bytes join those of `old`. A block that overflows
/// a little splits evenly, so that the next inserts find room.
pub(super) fn room(old: Option<&Block>, added: usize) -> usize {
    match old.map(|block| block.bytes.len() + added) {
        Some(size) if size > PAGE_ROOM && size < PAGE_ROOM * 3 / 2 => size * 3 / 5,
        _ => PAGE_ROOM,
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
