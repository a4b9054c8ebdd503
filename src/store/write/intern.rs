//! Writes each distinct record once, and notes which lose their last user.

use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::error::{Error, ErrorKind, Result};
use crate::store::codec::{Key, Space, damaged, decode, encode};
use crate::store::overlay::Writes;
use crate::store::records::{Body, CastRecord, EntityRecord, Label, Record, StepRecord};
use crate::store::writer::Writer;

/// The most bytes in one record.
const LARGEST_RECORD: usize = 64 << 20;

/// A record's space, its neighbourhood, and twelve bytes of its hash.
type Digest = [u8; 17];

/// A part and the record that has it, each by its space and number.
pub(super) type Use = ((Space, u32), (Space, u32));

/// What a write has added to the records and taken from them, for the derived data to follow.
#[derive(Default)]
pub(super) struct Delta {
    new: BTreeMap<Space, Vec<u32>>,
    dead: BTreeMap<Space, Vec<u32>>,
    pub new_uses: Vec<Use>,
    pub dead_uses: Vec<Use>,
}

impl Delta {
    /// Ascending. No record is both new and dead.
    pub fn new_in(&self, space: Space) -> &[u32] {
        self.new.get(&space).map_or(&[], Vec::as_slice)
    }

    /// Ascending.
    pub fn dead(&self, space: Space) -> &[u32] {
        self.dead.get(&space).map_or(&[], Vec::as_slice)
    }

    /// Whether a record was there before the write, and still is.
    pub fn is_kept(&self, space: Space, id: u32) -> bool {
        self.new_in(space).first().is_none_or(|&first| id < first)
            && self.dead(space).binary_search(&id).is_err()
    }
}

/// A record that this write has touched, and how many references to it there are.
struct Share {
    digest: Digest,
    references: u64,
    /// How many the store knows of.
    stored: u64,
}

#[derive(Default)]
pub(super) struct Interner {
    delta: Delta,
    numbers: HashMap<Digest, u32>,
    shares: HashMap<(Space, u32), Share>,
}

pub(in crate::store) fn digest<R: Record>(record: &mut R, bytes: &[u8]) -> Digest {
    let mut digest = [R::SPACE as u8; 17];
    digest[1..5].copy_from_slice(&record.neighbourhood().to_be_bytes());
    digest[5..].copy_from_slice(&blake3::hash(bytes).as_bytes()[..12]);
    digest
}

pub(in crate::store) fn digest_key(digest: &Digest) -> Key {
    Space::Digest.key().bytes(digest)
}

/// Which of the totals' counters numbers a space.
pub(in crate::store) fn series(space: Space) -> usize {
    match space {
        Space::Label => 0,
        Space::Body | Space::Cast => 1,
        Space::Step => 2,
        _ => 3,
    }
}

impl Interner {
    /// Finds a record by its content, or else writes it and refers to its parts, which must have
    /// been interned. Says whether it is new. Someone must then [`refer`](Self::refer) to it.
    pub fn intern<R: Record>(&mut self, writer: &mut Writer, mut record: R) -> Result<(u32, bool)> {
        let bytes = encode(&record);
        if bytes.len() > LARGEST_RECORD {
            return Err(Error::new(ErrorKind::TooLarge, "a record takes more than 64 MiB"));
        }
        let digest = digest(&mut record, &bytes);
        if let Some(id) = self.number(writer, R::SPACE, digest)? {
            return Ok((id, false));
        }
        let next = &mut writer.totals.next_ids[series(R::SPACE)];
        let id = *next;
        *next = id.checked_add(1).ok_or_else(out_of_ids)?;
        writer.view.put_bytes(R::SPACE.key().u32(id), bytes);
        record.each_part(&mut |space, part| {
            self.refer(space, *part);
            self.delta.new_uses.push(((space, *part), (R::SPACE, id)));
        });
        self.numbers.insert(digest, id);
        self.shares.insert((R::SPACE, id), Share { digest, references: 0, stored: 0 });
        self.delta.new.entry(R::SPACE).or_default().push(id);
        Ok((id, true))
    }

    fn number(&mut self, writer: &Writer, space: Space, digest: Digest) -> Result<Option<u32>> {
        if let Some(&id) = self.numbers.get(&digest) {
            return Ok(Some(id));
        }
        let Some((id, stored)) = writer.view.get(&digest_key(&digest))? else { return Ok(None) };
        self.numbers.insert(digest, id);
        self.shares.insert((space, id), Share { digest, references: stored, stored });
        Ok(Some(id))
    }

    /// Adds a reference to a record that this write has interned.
    pub fn refer(&mut self, space: Space, id: u32) {
        if let Some(share) = self.shares.get_mut(&(space, id)) {
            share.references += 1;
        }
    }

    /// Drops one reference to a record. Nothing may be interned after this.
    pub fn release(&mut self, writer: &Writer, space: Space, id: u32) -> Result<()> {
        match space {
            Space::Label => self.release_as::<Label>(writer, id),
            Space::Body => self.release_as::<Body>(writer, id),
            Space::Cast => self.release_as::<CastRecord>(writer, id),
            Space::Step => self.release_as::<StepRecord>(writer, id),
            _ => self.release_as::<EntityRecord>(writer, id),
        }
    }

    fn release_as<R: Record>(&mut self, writer: &Writer, id: u32) -> Result<()> {
        let missing = || damaged("a record in use is missing");
        let read = || -> Result<(R, Vec<u8>)> {
            let bytes = writer.view.bytes(&R::SPACE.key().u32(id))?.ok_or_else(missing)?;
            Ok((decode(&bytes)?, bytes))
        };
        if !self.shares.contains_key(&(R::SPACE, id)) {
            let (mut record, bytes) = read()?;
            self.number(writer, R::SPACE, digest(&mut record, &bytes))?;
        }
        let share = self.shares.get_mut(&(R::SPACE, id)).ok_or_else(missing)?;
        share.references = share.references.checked_sub(1).ok_or_else(missing)?;
        if share.references == 0 {
            self.delta.dead.entry(R::SPACE).or_default().push(id);
            for (space, part) in read()?.0.parts() {
                self.delta.dead_uses.push(((space, part), (R::SPACE, id)));
                self.release(writer, space, part)?;
            }
        }
        Ok(())
    }

    /// Writes the reference counts.
    pub fn finish(mut self, writer: &mut Writer) -> Delta {
        let mut counts = Writes::default();
        for ((_, id), Share { digest, references, stored }) in self.shares {
            if references == 0 {
                counts.set(digest_key(&digest), None);
            } else if references != stored {
                counts.put(digest_key(&digest), encode(&(id, references)));
            }
        }
        writer.view.apply(counts.sorted());
        self.delta.dead.values_mut().for_each(|ids| ids.sort_unstable());
        self.delta
    }
}

pub(super) fn out_of_ids() -> Error {
    Error::new(ErrorKind::TooLarge, "the store has used all of its record numbers")
        .with_hint("`reindex` numbers the records afresh")
}

pub(super) fn check_key(what: &str, text: &str) -> Result<()> {
    /// Keys are short in any real file.
    const LONGEST: usize = 1 << 16;
    let fault = match text {
        "" => "is empty",
        _ if text.contains('\0') => "holds a NUL character",
        _ if text.len() > LONGEST => "is longer than 65,536 bytes",
        _ => return Ok(()),
    };
    let start: String = text.chars().take(60).collect();
    Err(Error::input(format!("{what} \"{start}\" {fault}")))
}
