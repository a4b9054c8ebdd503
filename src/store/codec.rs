//! Keys and values as bytes. The only module that knows bincode; `schema/store-format.md` is its specification.

use std::cmp::Ordering;

use bincode::config::{Configuration, Limit, LittleEndian, Varint};
use bincode::{Decode, Encode};
use roaring::RoaringBitmap;
use smallvec::SmallVec;

use crate::error::{Error, ErrorKind, Result};

/// The first byte of every key. Facts lie below [`DERIVED`], and all that can be rebuilt from them above.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(u8)]
pub(super) enum Space {
    Pathway = 0x01,
    Label = 0x02,
    Body = 0x03,
    Step = 0x04,
    Entity = 0x05,
    Loose = 0x06,
    Lookup = 0x07,
    Ruling = 0x08,
    /// Which similarity tables the user asked for.
    TableOrder = 0x09,
    Cast = 0x0a,
    Network = 0x40,
    NetworkScores = 0x41,
    NetworkClustering = 0x42,

    Totals = 0x80,
    Digest = 0x81,
    Identity = 0x82,
    StepTerms = 0x83,
    BodyGraph = 0x84,
    GraphHash = 0x85,
    Member = 0x86,
    OrganismMember = 0x87,
    Organism = 0x88,
    Source = 0x89,
    Posting = 0x8a,
    Sizes = 0x8b,
    TermBySubstrate = 0x8c,
    TermByEnzyme = 0x8d,
    TermByProduct = 0x8e,
    TableState = 0x8f,
    TableRow = 0x90,
    Users = 0x91,
    Alias = 0x92,
    IdentityMember = 0x93,
    Name = 0x94,
    StepByName = 0x95,
    SourceCounts = 0x96,
    SourceReactions = 0x97,
    Genes = 0x98,
    GenePosting = 0x99,
    GeneLengths = 0x9a,
    CastMember = 0x9b,
    Change = 0x9c,
    ChangeHash = 0x9d,
    ChangePosting = 0x9e,
}

pub(super) const DERIVED: u8 = 0x80;

/// Keys sort as their parts do. Most are short enough to need no allocation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Key(pub SmallVec<[u8; 32]>);

/// The first eight bytes as one number, with zeros after fewer. Unequal heads sort as their bytes do.
#[inline]
pub(super) fn head(bytes: &[u8]) -> u64 {
    match *bytes {
        [a, b, c, d, e, f, g, h, ..] => u64::from_be_bytes([a, b, c, d, e, f, g, h]),
        // A space and a number.
        [a, b, c, d, e] => u64::from_be_bytes([a, b, c, d, e, 0, 0, 0]),
        _ => bytes.iter().zip(1..).map(|(&byte, at)| u64::from(byte) << (64 - 8 * at)).sum(),
    }
}

impl Ord for Key {
    /// The order of the bytes. The first eight mostly decide it, and compare as one number.
    fn cmp(&self, other: &Self) -> Ordering {
        head(&self.0).cmp(&head(&other.0)).then_with(|| self.0[..].cmp(&other.0[..]))
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Space {
    pub fn key(self) -> Key {
        Key::default().array([self as u8])
    }
}

impl Key {
    #[inline]
    pub fn bytes(mut self, bytes: &[u8]) -> Self {
        self.0.extend_from_slice(bytes);
        self
    }

    /// For so few bytes, a call to copy them would cost more than the copy.
    #[inline]
    pub fn array<const N: usize>(mut self, bytes: [u8; N]) -> Self {
        self.0.extend(bytes);
        self
    }

    pub fn u32(self, number: u32) -> Self {
        self.array(number.to_be_bytes())
    }

    pub fn u64(self, number: u64) -> Self {
        self.array(number.to_be_bytes())
    }

    /// Text that holds no NUL, and a NUL to end it.
    pub fn text(self, text: &str) -> Self {
        self.bytes(text.as_bytes()).array([0])
    }
}

/// Reads the parts of a key back, in the order in which they were written.
pub(super) struct KeyParts<'a>(pub &'a [u8]);

impl<'a> KeyParts<'a> {
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (head, rest) =
            self.0.split_first_chunk().ok_or_else(|| damaged("a key is too short"))?;
        self.0 = rest;
        Ok(*head)
    }

    pub fn u32(&mut self) -> Result<u32> {
        self.array().map(u32::from_be_bytes)
    }

    pub fn u64(&mut self) -> Result<u64> {
        self.array().map(u64::from_be_bytes)
    }

    pub fn text(&mut self) -> Result<&'a str> {
        let end = memchr::memchr(0, self.0).ok_or_else(|| damaged("a key has no end"))?;
        let text = str::from_utf8(&self.0[..end]).map_err(|_| damaged("a key is not UTF-8"))?;
        self.0 = &self.0[end + 1..];
        Ok(text)
    }
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Damaged, format!("the store is damaged: {cause}")).with_hint(
        "`reindex` rebuilds everything but the loaded facts; if it fails too, restore a copy or load your files again",
    )
}

const fn config<const LIMIT: usize>() -> Configuration<LittleEndian, Varint, Limit<LIMIT>> {
    bincode::config::standard().with_limit()
}

pub(super) fn encode<T: Encode>(value: &T) -> Vec<u8> {
    bincode::encode_to_vec(value, bincode::config::standard())
        .expect("plain data always encodes into memory")
}

pub(super) fn decode<T: Decode<()>>(bytes: &[u8]) -> Result<T> {
    // bincode allocates whatever a length asks for, up to its limit, which must be a constant. No
    // record takes 256 times its bytes in memory.
    let decoded = match bytes.len() {
        0..=0xffff => bincode::decode_from_slice(bytes, config::<{ 1 << 24 }>()),
        _ => bincode::decode_from_slice(
            bytes,
            config::<{ usize::MAX >> usize::BITS.saturating_sub(34) }>(),
        ),
    };
    match decoded {
        Ok((value, read)) if read == bytes.len() => Ok(value),
        _ => Err(damaged("a record cannot be decoded")),
    }
}

pub(super) fn encode_bitmap(mut bitmap: RoaringBitmap) -> Vec<u8> {
    bitmap.optimize();
    let mut bytes = Vec::with_capacity(bitmap.serialized_size());
    bitmap.serialize_into(&mut bytes).expect("a bitmap always encodes into memory");
    bytes
}

pub(super) fn decode_bitmap(bytes: &[u8]) -> Result<RoaringBitmap> {
    RoaringBitmap::deserialize_from(bytes).map_err(|_| damaged("a bitmap cannot be decoded"))
}

/// Ascending numbers as the gaps between them, which are mostly a byte each.
pub(super) fn encode_ascending(numbers: &[u32]) -> Vec<u8> {
    let mut last = 0;
    encode(&Vec::from_iter(numbers.iter().map(|&n| n - std::mem::replace(&mut last, n))))
}

pub(super) fn decode_ascending(bytes: &[u8]) -> Result<Vec<u32>> {
    let (mut numbers, mut last): (Vec<u32>, u32) = (decode(bytes)?, 0);
    for number in &mut numbers {
        last = last.checked_add(*number).ok_or_else(|| damaged("a list cannot be decoded"))?;
        *number = last;
    }
    Ok(numbers)
}
