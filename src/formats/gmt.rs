//! The gmt reader.

use super::Document;
use super::input::Text;
use crate::error::{Error, Result};

pub(super) fn detect(_text: &Text<'_>) -> bool {
    false
}

pub(super) fn read(_text: &mut Text<'_>) -> Result<Document> {
    Err(Error::input("gmt files are not read yet"))
}
