//! What a call is about: files, pathways and lists of names. Only here does a string become a path.

use std::path::Path;

use serde_json::Value;

use super::call::{Call, convert};
use super::lenient::{several, single};
use crate::error::{Error, Result};
use crate::formats::Input;
use crate::model::{Address, Pathway};
use crate::query::{NameList, Target};

/// The field of an object, taken out of it.
pub(super) fn field(value: &mut Value, name: &str) -> Option<Value> {
    value.as_object_mut()?.remove(name)
}

/// `source:id`, or an object with `source` and `id`, such as a hit. Anything else is left as it is.
pub(super) fn name_of(value: Value) -> Value {
    match (value["source"].as_str(), value["id"].as_str()) {
        (Some(source), Some(id)) => Address::new(source, id).to_string().into(),
        _ => value,
    }
}

impl Call {
    pub(super) fn address(&mut self, name: &'static str) -> Result<Address> {
        convert(name, name_of(single(self.take_required(name)?)))
    }

    /// Names of stored pathways.
    pub(super) fn names(&mut self, name: &'static str) -> Result<Vec<String>> {
        let given = self.take(name).map(several).unwrap_or_default();
        given.into_iter().map(|value| convert(name, name_of(value))).collect()
    }

    pub(super) fn files(&mut self, name: &'static str) -> Result<Vec<Input>> {
        let given = several(self.take_required(name)?);
        given.into_iter().map(|value| self.file(name, value)).collect()
    }

    /// A path, `{"path"}`, `{"name", "content"}` or `{"attached"}`.
    pub(super) fn file(&self, name: &str, mut value: Value) -> Result<Input> {
        if let Some(place) = field(&mut value, "attached") {
            let file = self.attached.get(convert::<usize>(name, place)?).cloned();
            return file
                .ok_or_else(|| Error::option(format!("`{name}`: no such file is attached")));
        }
        if let Some(content) = field(&mut value, "content") {
            let file_name = value["name"].as_str().unwrap_or(name);
            return Ok(Input::bytes(file_name, convert::<String>(name, content)?));
        }
        match field(&mut value, "path").unwrap_or(value) {
            Value::String(_) if !self.allows_paths => {
                Err(Error::option(format!("`{name}`: files cannot be named by their paths here")))
            }
            Value::String(path) if path == "-" => Ok(Input::stdin()),
            Value::String(path) => Ok(Input::path(path)),
            _ => Err(Error::option(format!("`{name}` is not in any form that it may have"))
                .with_hint(r#"a file is {"path": ...} or {"name": ..., "content": ...}"#)),
        }
    }

    pub(super) fn query(&mut self, name: &'static str) -> Result<Target> {
        let value = self.take_required(name)?;
        self.target(name, value)
    }

    /// Several queries. Each top-level pathway of a file is one by itself.
    pub(super) fn queries(&mut self, name: &'static str) -> Result<Option<Vec<Target>>> {
        let Some(given) = self.take(name) else { return Ok(None) };
        let mut targets = Vec::new();
        for value in several(given) {
            targets.extend(self.target(name, value)?.split()?);
        }
        Ok(Some(targets))
    }

    /// A string as [`Target::text`] reads it, a list of names, a hit, a file, `{"stored"}`,
    /// `{"typed"}`, or `{"pathway"}` with what `get` gives.
    fn target(&self, name: &str, mut value: Value) -> Result<Target> {
        if value[0].is_object() {
            value = single(value);
        }
        Ok(match value {
            Value::String(text) if self.allows_paths => Target::argument(&text),
            Value::String(text) => Target::text(&text),
            Value::Object(_) => {
                if let Some(text) = field(&mut value, "stored") {
                    Target::stored(convert::<String>(name, text)?)
                } else if let Some(text) = field(&mut value, "typed") {
                    Target::typed(convert::<String>(name, text)?)
                } else if let Some(pathway) = field(&mut value, "pathway") {
                    convert::<Pathway>(name, pathway)?.into()
                } else if value["id"].is_string() {
                    convert::<Address>(name, name_of(value))?.into()
                } else {
                    Target::file(self.file(name, value)?)
                }
            }
            items => Target::typed(convert::<Vec<String>>(name, items)?.join("\n")),
        })
    }

    /// A list of names, the same as typed text, or a file.
    pub(super) fn name_list(&self, name: &str, value: Value) -> Result<NameList> {
        Ok(match &value {
            Value::String(text) if !(self.allows_paths && Path::new(text).exists()) => {
                NameList::typed(text)
            }
            Value::String(_) | Value::Object(_) => NameList::file(self.file(name, value)?),
            _ => NameList::new(convert::<Vec<String>>(name, value)?),
        })
    }
}
