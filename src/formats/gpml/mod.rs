//! The gpml reader.

use super::Document;
use super::input::Text;
use crate::error::{Error, Result};

pub(super) fn read(_text: &mut Text<'_>) -> Result<Document> {
    Err(Error::input("gpml files are not read yet"))
}
