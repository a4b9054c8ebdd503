//! Failures as C sees them: a status, and a message.

use std::ffi::CStr;

use pathdb::ErrorKind;

/// `pathdb_status` of the header.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum Status {
    Ok,
    Input,
    Io,
    NotFound,
    Ambiguous,
    InvalidOption,
    TooLarge,
    Damaged,
    NewerFormat,
    Busy,
    ReadOnly,
    Cancelled,
    Misuse,
    Internal,
}

/// In the order of [`Status`].
pub const NAMES: [&CStr; Status::Internal as usize + 1] = [
    c"ok",
    c"input",
    c"io",
    c"not_found",
    c"ambiguous",
    c"invalid_option",
    c"too_large",
    c"damaged",
    c"newer_format",
    c"busy",
    c"read_only",
    c"cancelled",
    c"misuse",
    c"internal",
];

pub struct Failure(pub Status, pub String);

impl Failure {
    pub fn null(name: &str) -> Self {
        Self(Status::Misuse, format!("`{name}` is NULL"))
    }
}

impl From<pathdb::Error> for Failure {
    fn from(error: pathdb::Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Input => Status::Input,
            ErrorKind::Io => Status::Io,
            ErrorKind::NotFound => Status::NotFound,
            ErrorKind::Ambiguous => Status::Ambiguous,
            ErrorKind::InvalidOption => Status::InvalidOption,
            ErrorKind::TooLarge => Status::TooLarge,
            ErrorKind::Damaged => Status::Damaged,
            ErrorKind::NewerFormat => Status::NewerFormat,
            ErrorKind::Busy => Status::Busy,
            ErrorKind::ReadOnly => Status::ReadOnly,
            ErrorKind::Cancelled => Status::Cancelled,
            _ => Status::Internal,
        };
        Self(status, error.to_string())
    }
}
