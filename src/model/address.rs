//! Where a pathway is in a store.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Pathway;
use crate::error::{Error, Result};

/// A pathway's source and id, which mean it and no other. It is written `source:id`.
///
/// ```
/// let address: pathdb::Address = "ecocyc:GLYCOLYSIS".parse()?;
/// assert_eq!(address, pathdb::Address::new("ecocyc", "GLYCOLYSIS"));
/// # Ok::<(), pathdb::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub struct Address {
    /// The collection that it belongs to.
    pub source: String,
    /// Its id there.
    pub id: String,
}

impl Address {
    /// The address of `id` in `source`.
    pub fn new(source: impl Into<String>, id: impl Into<String>) -> Self {
        Self { source: source.into(), id: id.into() }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.source, self.id)
    }
}

impl FromStr for Address {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let address = text.split_once(':').map(|(source, id)| Self::new(source, id));
        address.ok_or_else(|| Error::input(format!("\"{text}\" is not source:id")))
    }
}

impl TryFrom<String> for Address {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Address> for String {
    fn from(address: Address) -> Self {
        address.to_string()
    }
}

impl From<&Address> for Address {
    fn from(address: &Self) -> Self {
        address.clone()
    }
}

impl From<&Pathway> for Address {
    fn from(pathway: &Pathway) -> Self {
        Self::new(&pathway.source, &pathway.id)
    }
}
