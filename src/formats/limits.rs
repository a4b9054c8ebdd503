//! How much a file may ask of us. Each limit is far above real use; `docs/limits.md` lists them.

use crate::error::{Error, ErrorKind};

/// Archives and compressed files inside one another.
pub const PACKING_DEPTH: usize = 8;
/// A file may unpack to this many bytes, plus [`UNPACKED_RATIO`] times its own size.
pub const UNPACKED_BYTES: u64 = 128 << 20;
pub const UNPACKED_RATIO: u64 = 400;
/// A zip archive that cannot be read in place (piped, or inside another archive) is held in memory.
pub const BUFFERED_ZIP_BYTES: u64 = 1 << 30;
/// The dictionary that an xz or zstd stream may ask for. `xz -9` uses 64 MiB.
pub const DICTIONARY_BYTES: u32 = 256 << 20;
/// One line, table row, flat-file record, XML tag or run of XML text.
pub const RECORD_BYTES: usize = 16 << 20;
/// Cells in one table row, or attributes in one XML tag.
pub const FIELDS: usize = 100_000;
/// Lines in one table row whose quoted cells hold line breaks.
pub const ROW_LINES: u64 = 100;
/// One cell of a pathway table that holds compounds or an equation.
pub const COMPOUND_CELL_BYTES: usize = 64 << 10;
/// Sheets in one workbook.
pub const SHEETS: usize = 1_000;
/// Names in one list of genes or compounds, over all the columns that may be the list.
pub const LIST_NAMES: usize = 5_000_000;
/// XML elements inside one another. Gene rules in genome-scale models pass 256.
pub const XML_DEPTH: usize = 10_000;
/// XML entities defined in terms of one another.
pub const ENTITY_DEPTH: usize = 16;
/// XML entities may expand to this many bytes, plus [`ENTITY_RATIO`] times the bytes read so far.
pub const ENTITY_BYTES: u64 = 1 << 20;
pub const ENTITY_RATIO: u64 = 10;
/// Entities on both sides of one reaction. A biomass reaction has a few hundred.
pub const PARTICIPANTS: usize = 10_000;
/// Pairs of a left and a right primary compound in one reaction.
pub const PRIMARY_PAIRS: usize = 10_000;
/// The name of a compartment, organism or category, which is copied to everything that has it.
pub const LABEL_BYTES: usize = 256;
/// Links followed in one file to give each pathway the steps of its sub-pathways.
pub const HIERARCHY_LINKS: usize = 10_000_000;
/// Parts of one complex or set, counted through every level and with repeats.
pub const NESTED_PARTS: usize = 1_000_000;
/// Participants, catalysts and regulators that one file may get by stating them once for many steps.
pub const SHARED_PARTICIPANTS: usize = 5_000_000;

/// The error for a limit that was passed.
pub fn exceeded(what: impl Into<String>) -> Error {
    Error::new(ErrorKind::TooLarge, what)
        .with_hint("real files stay far below this limit: check that this is the file you meant")
}

/// The error for something that is longer than [`RECORD_BYTES`].
pub fn too_long(what: &str) -> Error {
    exceeded(format!("{what} is longer than the limit of {} MiB", RECORD_BYTES >> 20))
}
