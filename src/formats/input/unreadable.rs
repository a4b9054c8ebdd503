//! What turns up in place of data, named for what it is, with the way round.

use super::{DATA_EXTENSIONS, Found, Origin, Text, strip_extension};
use crate::error::{Error, Result};
use crate::formats::tag_names::root_name;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Unreadable {
    cause: &'static str,
    hint: &'static str,
}

const SAVE_AS_TABLE: &str = "write its table as CSV or TSV, or its model as SBML";
const UNPACK: &str = "unpack it, and give the folder";

/// Binary formats, by their first bytes.
const SIGNATURES: [(&[&[u8]], Unreadable); 11] = [
    (
        &[b"MATLAB 5.0 MAT-file", b"MATLAB 7.3 MAT-file"],
        Unreadable::new(
            "this is a MATLAB .mat file, which pathdb does not read",
            "save the model as SBML: writeCbModel in the COBRA Toolbox, exportModel in RAVEN,\n\
             or load_matlab_model and write_sbml_model in cobrapy",
        ),
    ),
    (
        &[b"X\n\0\0\0", b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n"],
        Unreadable::new(
            "this is R's own data (.rds or .RData), which pathdb does not read",
            "open it in R with readRDS or load, and save a table with write.csv or a model as SBML",
        ),
    ),
    (
        &[b"\xd0\xcf\x11\xe0"],
        Unreadable::new(
            "this is an old Excel workbook (.xls), one with a password, or another office document",
            "save the spreadsheet as .xlsx without a password, or as CSV",
        ),
    ),
    (
        &[b"\x80\x02", b"\x80\x03", b"\x80\x04\x95", b"\x80\x05\x95"],
        Unreadable::new("this is a Python pickle, which pathdb does not read", SAVE_AS_TABLE),
    ),
    (
        &[b"\x89HDF\r\n"],
        Unreadable::new("this is an HDF5 file, which pathdb does not read", SAVE_AS_TABLE),
    ),
    (
        &[b"PAR1\x15", b"ARROW1\0"],
        Unreadable::new(
            "this is a Parquet or Arrow file, which pathdb does not read",
            SAVE_AS_TABLE,
        ),
    ),
    (
        &[b"SQLite format 3\0"],
        Unreadable::new("this is an SQLite database, which pathdb does not read", SAVE_AS_TABLE),
    ),
    (
        &[b"redb\x1a"],
        Unreadable::new(
            "this is a store, not a file of data",
            "open it as the store, or export it as JSON and give that",
        ),
    ),
    (&[b"7z\xbc\xaf"], Unreadable::new("this is a 7-Zip archive, which is not read", UNPACK)),
    (&[b"Rar!\x1a"], Unreadable::new("this is a RAR archive, which is not read", UNPACK)),
    (&[b"%PDF-"], Unreadable::new("this is a PDF document, not data", SAVE_AS_TABLE)),
];

impl Unreadable {
    pub const EMPTY: Self =
        Self::new("the file is empty", "the download or export failed: try it again");
    pub const EMPTY_WORKBOOK: Self = Self::new(
        "the workbook has no sheet that is visible and has values",
        "open it in a spreadsheet program, and save the sheet again",
    );
    pub const OFFICE: Self = Self::new(
        "this is an office document, but not an .xlsx workbook",
        "save the spreadsheet as .xlsx, or as CSV",
    );
    const BINARY: Self = Self::new(
        "this is binary data, not text",
        "files may be plain, or packed with gzip, bzip2, zstd, xz, zip or tar",
    );
    const WEB_PAGE: Self = Self::new(
        "this is an HTML web page, not data: probably an error or login page from the server",
        "open it in a browser to see what the server said, then download the file again",
    );
    const LFS_POINTER: Self = Self::new(
        "this is a Git LFS pointer, not the file itself",
        "fetch the file with: git lfs pull",
    );

    const fn new(cause: &'static str, hint: &'static str) -> Self {
        Self { cause, hint }
    }

    /// By the first bytes of a file, before they are decoded.
    pub fn of_bytes(head: &[u8]) -> Option<Self> {
        let fits = |signatures: &[&[u8]]| signatures.iter().any(|bytes| head.starts_with(bytes));
        SIGNATURES.into_iter().find(|known| fits(known.0)).map(|known| known.1)
    }

    pub fn of_text(text: &Text<'_>) -> Option<Self> {
        let head = text.head().trim_start();
        if head.is_empty() && text.is_whole() {
            Some(Self::EMPTY)
        } else if text.is_binary() {
            Some(Self::BINARY)
        } else if head.starts_with("version https://git-lfs.") {
            Some(Self::LFS_POINTER)
        } else {
            let root = root_name(head)?.to_ascii_lowercase();
            let tags = ["html", "head", "body", "title", "h1", "meta", "script", "error"];
            tags.contains(&root.as_str()).then_some(Self::WEB_PAGE)
        }
    }

    /// Fails for a file that was surely meant as data, and passes over any other.
    pub fn refuse<T>(self, origin: &Origin) -> Result<Found<T>> {
        let failed_download = [Self::WEB_PAGE, Self::LFS_POINTER].contains(&self)
            && (strip_extension(origin.file_name(), DATA_EXTENSIONS).is_some()
                || !origin.name.ends_with(origin.file_name()));
        if origin.named || failed_download {
            return Err(Error::input(self.cause).with_hint(self.hint));
        }
        Ok(Found { passed_over: vec![origin.name.clone()], ..Found::default() })
    }
}
