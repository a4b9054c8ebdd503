//! A method's name and arguments. The method takes those that it knows, and any left is an error.

use serde::de::{DeserializeOwned, Deserializer, Error as _, Visitor};
use serde_json::{Map, Value};

use super::lenient::Lenient;
use crate::error::{Error, Result};
use crate::formats::Input;
use crate::monitor::Monitor;

/// A request for [`Database::call`](crate::Database::call).
///
/// It reads no file unless [paths are allowed](Self::allow_paths), so its arguments may come from
/// a stranger.
#[derive(Clone, Debug)]
pub struct Call {
    method: String,
    /// Those that the method has yet to take.
    arguments: Map<String, Value>,
    /// The names that it has asked for, given or not.
    known: Vec<&'static str>,
    monitor: Monitor,
    pub(super) allows_paths: bool,
    pub(super) attached: Vec<Input>,
}

impl Call {
    /// `arguments` is a JSON object, or empty.
    ///
    /// # Errors
    ///
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption) if it is neither.
    pub fn new(method: impl Into<String>, arguments: &str) -> Result<Self> {
        let method = method.into();
        let arguments = if arguments.trim().is_empty() { "{}" } else { arguments };
        let arguments = serde_json::from_str(arguments).map_err(|error| {
            Error::option(format!("the arguments of {method} are not a JSON object: {error}"))
        })?;
        let (known, attached, monitor) = (Vec::new(), Vec::new(), Monitor::new());
        Ok(Self { method, arguments, known, monitor, allows_paths: false, attached })
    }

    /// Lets the arguments name any file that this process can read, and `-` for standard input.
    #[must_use]
    pub fn allow_paths(self, allows_paths: bool) -> Self {
        Self { allows_paths, ..self }
    }

    /// Adds a file, which the arguments call `{"attached": 0}`. The next is `{"attached": 1}`.
    #[must_use]
    pub fn attach(mut self, file: impl Into<Input>) -> Self {
        self.attached.push(file.into());
        self
    }

    /// Watches, and can cancel, the work.
    #[must_use]
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self { monitor, ..self }
    }

    pub(super) fn method(&self) -> &str {
        &self.method
    }

    /// Takes an argument as it was given.
    pub(super) fn take(&mut self, name: &'static str) -> Option<Value> {
        self.known.push(name);
        self.arguments.remove(name).filter(|value| !value.is_null())
    }

    pub(super) fn take_required(&mut self, name: &'static str) -> Result<Value> {
        self.take(name).ok_or_else(|| {
            match nearest(name, self.arguments.keys().map(String::as_str)) {
                Some(misspelt) => unknown(&self.lacks(), misspelt, [name]),
                None => Error::option(format!("{} needs `{name}`", self.method)),
            }
        })
    }

    pub(super) fn optional<T: DeserializeOwned>(
        &mut self,
        name: &'static str,
    ) -> Result<Option<T>> {
        self.take(name).map(|value| convert(name, value)).transpose()
    }

    pub(super) fn required<T: DeserializeOwned>(&mut self, name: &'static str) -> Result<T> {
        convert(name, self.take_required(name)?)
    }

    /// Takes the fields of an option type.
    pub(super) fn options<T: DeserializeOwned>(&mut self) -> Result<T> {
        T::deserialize(Fields(self)).map_err(|error| Error::option(error.to_string()))
    }

    /// Refuses any argument that was not taken. Every method calls this before it starts its work.
    pub(super) fn finish(self) -> Result<Monitor> {
        if let Some(name) = self.arguments.keys().next() {
            return Err(unknown(&self.lacks(), name, self.known.iter().copied()));
        }
        self.monitor.check()?;
        Ok(self.monitor)
    }

    fn lacks(&self) -> String {
        format!("{} has no option", self.method)
    }
}

pub(super) fn convert<T: DeserializeOwned>(name: &str, value: Value) -> Result<T> {
    T::deserialize(Lenient(value)).map_err(|error| Error::option(format!("`{name}`: {error}")))
}

/// The error for a name that is none of `known`.
pub(super) fn unknown<'a>(
    lack: &str,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Error {
    let known = Vec::from_iter(known);
    let hint = match nearest(name, known.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None if known.is_empty() => "it takes none".to_owned(),
        None => format!("choose from {}", known.join(", ")),
    };
    Error::option(format!("{lack} `{name}`")).with_hint(hint)
}

fn nearest<'a>(name: &str, others: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let edits = |other: &&str| strsim::damerau_levenshtein(name, other);
    let is_near = |other: &&str| {
        other.len().abs_diff(name.len()) <= 2 && 3 * edits(other) <= name.len().max(other.len())
    };
    others.filter(is_near).min_by_key(edits)
}

/// Gives a struct the arguments that are named as its fields. A `filter` field gets its own
/// fields from the arguments too, so that callers need not nest them.
struct Fields<'a>(&'a mut Call);

impl Fields<'_> {
    fn gather(&mut self, fields: &[&'static str]) -> Value {
        let mut given = Map::new();
        for &field in fields {
            let value = match field {
                "filter" => Some(self.gather(&["source", "organism"])),
                _ => self.0.take(field),
            };
            if let Some(value) = value {
                given.insert(field.to_owned(), value);
            }
        }
        Value::Object(given)
    }
}

impl<'de> Deserializer<'de> for Fields<'_> {
    type Error = serde_json::Error;

    fn deserialize_struct<V: Visitor<'de>>(
        mut self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> serde_json::Result<V::Value> {
        Lenient(self.gather(fields)).deserialize_any(visitor)
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> serde_json::Result<V::Value> {
        Err(serde_json::Error::custom("options must be a struct with named fields"))
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}
