//! What turns up in place of data, named for what it is.

use super::{DATA_EXTENSIONS, Found, Origin, Text, strip_extension};
use crate::error::{Error, Result};
use crate::formats::xml;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unreadable {
    Empty,
    Binary,
    Office,
    WebPage,
    LfsPointer,
}

impl Unreadable {
    pub fn detect(text: &Text<'_>) -> Option<Self> {
        let head = text.head().trim_start();
        if head.is_empty() && text.is_whole() {
            Some(Self::Empty)
        } else if text.is_binary() {
            Some(if head.starts_with("ÐÏ\x11à") { Self::Office } else { Self::Binary })
        } else if head.starts_with("version https://git-lfs.") {
            Some(Self::LfsPointer)
        } else {
            let root = xml::root_name(head)?.to_ascii_lowercase();
            let tags = ["html", "head", "body", "title", "h1", "meta", "script", "error"];
            tags.contains(&root.as_str()).then_some(Self::WebPage)
        }
    }
}

/// Fails for a file that was surely meant as data, and passes over any other.
pub(super) fn refuse<T>(origin: &Origin, unreadable: Unreadable) -> Result<Found<T>> {
    let failed_download = matches!(unreadable, Unreadable::WebPage | Unreadable::LfsPointer)
        && (strip_extension(origin.file_name(), DATA_EXTENSIONS).is_some()
            || !origin.name.ends_with(origin.file_name()));
    if !origin.named && !failed_download {
        return Ok(Found { passed_over: vec![origin.name.clone()], ..Found::default() });
    }
    let (cause, hint) = match unreadable {
        Unreadable::Empty => ("the file is empty", "the download or export failed: try it again"),
        Unreadable::Binary => (
            "this is binary data, not text",
            "files may be plain, or packed with gzip, bzip2, zstd, xz, zip or tar",
        ),
        Unreadable::Office => {
            ("this is a spreadsheet or another office document", "save the sheet as CSV or TSV")
        }
        Unreadable::WebPage => (
            "this is an HTML web page, not data: probably an error or login page from the server",
            "open it in a browser to see what the server said, then download the file again",
        ),
        Unreadable::LfsPointer => {
            ("this is a Git LFS pointer, not the file itself", "fetch the file with: git lfs pull")
        }
    };
    Err(Error::input(cause).with_hint(hint))
}
