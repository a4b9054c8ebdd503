//! redb's failures, panics included, as our errors.

use super::codec::damaged;
use crate::error::{Error, ErrorKind, Result};
use crate::panics::contain;

/// Runs a call into redb, which may panic on a damaged file.
pub(super) fn guarded<T>(call: impl FnOnce() -> Result<T, redb::Error>) -> Result<T> {
    contain(call).ok_or_else(|| damaged("a page cannot be read"))?.map_err(translate)
}

pub(super) fn translate(error: redb::Error) -> Error {
    use std::io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
    match error {
        redb::Error::DatabaseAlreadyOpen | redb::Error::LockProtocolMismatch => {
            Error::new(ErrorKind::Busy, "the store is busy: another writer holds it")
                .with_hint("try again when it has finished; searching works meanwhile")
        }
        redb::Error::TransactionInProgress => Error::new(
            ErrorKind::Busy,
            "the store is busy: it cannot be compacted while it is being read",
        ),
        redb::Error::Io(error)
            if matches!(error.kind(), InvalidData | InvalidInput | UnexpectedEof) =>
        {
            damaged(format_args!("it is cut short or overwritten ({error})"))
        }
        redb::Error::Io(error) => error.into(),
        redb::Error::PreviousIo => Error::new(ErrorKind::Io, "an earlier read or write failed"),
        redb::Error::ValueTooLarge(_) => {
            Error::new(ErrorKind::TooLarge, "a record is larger than 3 GiB")
        }
        redb::Error::TableDoesNotExist(_) => not_a_store(),
        other => damaged(other),
    }
}

pub(super) fn not_a_store() -> Error {
    Error::new(
        ErrorKind::Damaged,
        "this is not a pathdb store, or it is damaged beyond recognition",
    )
    .with_hint("the `db` option names the store; files of pathways are given to `load`")
}

pub(super) fn poisoned<T>(_: T) -> Error {
    Error::new(ErrorKind::Io, "another thread panicked while it held the store")
}
