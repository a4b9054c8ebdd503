//! Errors and warnings: each names the file, the place, the cause and the way out.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use serde::Serialize;

/// The result of any operation of this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, for programs that react to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file, or a value given in code, cannot be read as what it should be.
    Input,
    /// The operating system refused a read or a write.
    Io,
    /// No store, pathway, compound, source or network has that name.
    NotFound,
    /// Several things have that name.
    Ambiguous,
    /// An option is out of range, or does not go with another.
    InvalidOption,
    /// The work would pass one of the stated limits.
    TooLarge,
    /// The store is damaged, or the file is no store.
    Damaged,
    /// The store was written by a newer release.
    NewerFormat,
    /// Another writer holds the store.
    Busy,
    /// The handle cannot write.
    ReadOnly,
    /// [`Monitor::cancel`](crate::Monitor::cancel) stopped the work.
    Cancelled,
}

/// A failure. Its `Display` form is written for the user.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    file: Option<String>,
    line: Option<u64>,
    cause: String,
    hint: Option<String>,
    /// It is never changed, so no panic can leave it half changed.
    source: Option<Arc<AssertUnwindSafe<std::io::Error>>>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        let cause = cause.into();
        Self(Box::new(Details { kind, file: None, line: None, cause, hint: None, source: None }))
    }

    pub(crate) fn input(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, cause)
    }

    pub(crate) fn option(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidOption, cause)
    }

    /// Names the file, unless a caller nearer to the cause already has.
    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.file.get_or_insert_with(|| file.to_string());
        self
    }

    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file at fault, if there is one.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// What the user can do about it.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_place(f, self.file(), self.line())?;
        f.write_str(&self.0.cause)?;
        self.hint()
            .iter()
            .flat_map(|hint| hint.lines())
            .try_for_each(|line| write!(f, "\n  {line}"))
    }
}

impl std::error::Error for Error {
    /// The operating system's error, where that is the cause.
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.source.as_ref().map(|source| &source.0 as _)
    }
}

impl From<std::io::Error> for Error {
    /// Unwraps one of our own errors that travelled through a `Read` or `Write`.
    fn from(error: std::io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| {
            let mut ours = Self::new(ErrorKind::Io, error.to_string());
            ours.0.source = Some(Arc::new(AssertUnwindSafe(error)));
            ours
        })
    }
}

/// Something that was skipped or assumed, and that the user should know of.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// The file that it concerns.
    pub file: Option<String>,
    /// The line that it concerns, counted from 1.
    pub line: Option<u64>,
    /// What happened.
    pub message: String,
}

impl Warning {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { file: None, line: None, message: message.into() }
    }

    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.file.get_or_insert_with(|| file.to_string());
        self
    }

    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.line.get_or_insert(line);
        self
    }

    /// The error that this warning is in a strict load.
    pub(crate) fn into_error(self) -> Error {
        let Self { file, line, message: cause } = self;
        let hint =
            Some("without the `strict` option this is a warning, and the rest loads".to_owned());
        Error(Box::new(Details { kind: ErrorKind::Input, file, line, cause, hint, source: None }))
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_place(f, self.file.as_deref(), self.line)?;
        f.write_str(&self.message)
    }
}

fn write_place(f: &mut fmt::Formatter<'_>, file: Option<&str>, line: Option<u64>) -> fmt::Result {
    match (file, line) {
        (Some(file), Some(line)) => write!(f, "{file}, line {line}: "),
        (Some(file), None) => write!(f, "{file}: "),
        (None, Some(line)) => write!(f, "line {line}: "),
        (None, None) => Ok(()),
    }
}
