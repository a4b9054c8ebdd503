//! What an identity is called, and its hashes.

use super::names::normalise;

/// What the key of a compound from outside the store starts with.
pub(super) const UNSTORED: &str = "query/";

/// For the keys of indexes, of which a load makes millions.
pub(crate) fn hash64(bytes: &[u8]) -> u64 {
    xxhash_rust::xxh3::xxh3_64(bytes)
}

/// One identity: the first 64 bits of the blake3 hash of its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub u64);

impl NodeId {
    pub fn of(key: &str) -> Self {
        let [a, b, c, d, e, f, g, h, ..] = *blake3::hash(key.as_bytes()).as_bytes();
        Self(u64::from_be_bytes([a, b, c, d, e, f, g, h]))
    }
}

/// One compound or one gene, however many entities stand for it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Identity {
    /// Its best-known id, or else its name.
    pub key: String,
    /// A compound's structure.
    pub smiles: Option<String>,
    /// A gene's symbol.
    pub symbol: Option<String>,
}

impl Identity {
    /// The key of a gene that is known by name alone.
    pub fn named_gene_key(name: &str) -> String {
        format!("protein/{}", normalise(name))
    }
}

/// A gene, in whichever form it takes part.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Gene {
    /// A hash of the key whose first 16 bits follow the start of the key alone. The genes of one
    /// organism then lie together in the index, and loading it touches few blocks.
    pub id: u64,
    pub key: String,
    pub symbol: Option<String>,
}

impl Gene {
    pub fn new(key: String, symbol: Option<String>) -> Self {
        let start = key.find('/').map_or(0, |slash| key.len().min(slash + 6));
        let id = hash64(&key.as_bytes()[..start]) << 48 | hash64(key.as_bytes()) >> 16;
        Self { id, key, symbol }
    }
}
