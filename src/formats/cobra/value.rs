//! JSON and YAML as one tree of texts, lists and maps.

use std::cell::Cell;
use std::fmt;

use foldhash::HashMap;
use saphyr_parser::{Event, Parser, ScalarStyle};
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use crate::error::{Error, Result};
use crate::formats::limits;

/// The memory that any tree may take, in bytes.
const MOST_BYTES: usize = 1 << 30;
/// Lists and maps inside one another. A model needs seven.
const MOST_DEPTH: usize = 64;

/// Numbers are kept as text, since ids such as `1e5` or `0123` look like them. Null is empty text.
#[derive(Clone)]
pub enum Value {
    Text(String),
    List(Vec<Value>),
    Map(Vec<(String, Value)>),
}

impl Value {
    /// The entries of a map, or of an ordered map, which YAML writes as a list of maps.
    pub fn entries(&self) -> impl Iterator<Item = (&str, &Self)> {
        let maps = self.items().iter().filter_map(|item| match item {
            Self::Map(entries) => Some(entries),
            _ => None,
        });
        maps.flatten().map(|(key, value)| (key.as_str(), value))
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.entries().find(|(known, _)| *known == key).map(|(_, value)| value)
    }

    /// The items of a list. Anything else is a list of itself, but for null.
    pub fn items(&self) -> &[Self] {
        match self {
            Self::List(items) => items,
            Self::Text(text) if text.is_empty() => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// The texts among its [`items`](Self::items), trimmed.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.items().iter().filter_map(|item| match item {
            Self::Text(text) => Some(text.trim()),
            _ => None,
        })
    }

    /// The text under `key`; empty if there is none.
    pub fn text(&self, key: &str) -> &str {
        self.get(key).and_then(|value| value.texts().next()).unwrap_or("")
    }
}

/// Counts the memory that a tree takes. YAML's aliases count each time that they are used.
struct Budget {
    spent: Cell<usize>,
    limit: usize,
}

impl Budget {
    fn of(text: &str) -> Self {
        let limit = text.len().saturating_mul(100).clamp(16 << 20, MOST_BYTES);
        Self { spent: Cell::new(0), limit }
    }

    /// Counts one value that holds `bytes`.
    fn spend(&self, bytes: usize) -> Result<()> {
        self.spent.set(self.spent.get() + 2 * size_of::<Value>() + bytes);
        if self.spent.get() > self.limit {
            let cause = format!("its values take over the limit of {} MiB", self.limit >> 20);
            return Err(limits::exceeded(cause));
        }
        Ok(())
    }
}

fn too_deep() -> Error {
    limits::exceeded(format!("its values nest deeper than the limit of {MOST_DEPTH}"))
}

fn cut_short() -> Error {
    Error::input("the file is cut short: it ends in the middle of its model (truncated download?)")
        .with_hint("download it again")
}

pub fn from_json(text: &str) -> Result<Value> {
    let budget = Budget::of(text);
    let mut json = serde_json::Deserializer::from_str(text);
    let value = budget.deserialize(&mut json).and_then(|value| json.end().map(|()| value));
    budget.spend(0)?;
    value.map_err(|error| {
        let cause = error.to_string();
        let cause = cause.split(" at line ").next().unwrap_or(&cause);
        let malformed = || Error::input(format!("the JSON is malformed: {cause}"));
        (if error.is_eof() { cut_short() } else { malformed() }).at_line(error.line() as u64)
    })
}

impl<'de> DeserializeSeed<'de> for &Budget {
    type Value = Value;

    fn deserialize<D: de::Deserializer<'de>>(self, json: D) -> Result<Value, D::Error> {
        self.spend(0).map_err(de::Error::custom)?;
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &Budget {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Text(String::new()))
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(Value::Text(value.to_string()))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(Value::Text(value.to_string()))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(Value::Text(value.to_string()))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        Ok(Value::Text(format!("{value:?}")))
    }

    fn visit_str<E>(self, value: &str) -> Result<Value, E> {
        Ok(Value::Text(value.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(self)? {
            items.push(item);
        }
        items.shrink_to_fit();
        Ok(Value::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let mut entries = Vec::new();
        while let Some(key) = map.next_key()? {
            entries.push((key, map.next_value_seed(self)?));
        }
        entries.shrink_to_fit();
        Ok(Value::Map(entries))
    }
}

/// A list or a map whose end has not come yet. A map's keys and values alternate in `items`.
struct Open {
    items: Vec<Value>,
    anchor: usize,
    /// What had been spent at its start.
    spent: usize,
}

pub fn from_yaml(text: &str) -> Result<Value> {
    let budget = Budget::of(text);
    let mut open = vec![Open { items: Vec::new(), anchor: 0, spent: 0 }];
    // Each anchored value, with what a copy costs.
    let mut anchored: HashMap<usize, (Value, usize)> = HashMap::default();
    for event in Parser::new_from_str(text) {
        let (event, span) = event.map_err(|error| {
            let line = error.marker().line() as u64;
            Error::input(format!("the YAML is malformed: {}", error.info())).at_line(line)
        })?;
        let at_line = |error: Error| error.at_line(span.start.line() as u64);
        let mut spent = budget.spent.get();
        let (value, anchor) = match event {
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                open.push(Open { items: Vec::new(), anchor, spent });
                if open.len() > MOST_DEPTH {
                    return Err(at_line(too_deep()));
                }
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let mut closed = open.pop().ok_or_else(cut_short)?;
                spent = closed.spent;
                closed.items.shrink_to_fit();
                let is_map = event == Event::MappingEnd;
                (
                    if is_map { map_of(closed.items) } else { Value::List(closed.items) },
                    closed.anchor,
                )
            }
            Event::Scalar(text, style, anchor, _) => {
                budget.spend(text.len()).map_err(at_line)?;
                let is_null = style == ScalarStyle::Plain && matches!(&*text, "~" | "null");
                (Value::Text(if is_null { String::new() } else { text.into_owned() }), anchor)
            }
            Event::Alias(anchor) => {
                let inside = || at_line(Error::input("an alias refers to a value that holds it"));
                let (value, cost) = anchored.get(&anchor).ok_or_else(inside)?;
                budget.spend(*cost).map_err(at_line)?;
                if open.len() + depth(value) > MOST_DEPTH {
                    return Err(at_line(too_deep()));
                }
                (value.clone(), 0)
            }
            _ => continue,
        };
        let cost = budget.spent.get() - spent;
        budget.spend(if anchor == 0 { 0 } else { cost }).map_err(at_line)?;
        if anchor != 0 {
            anchored.insert(anchor, (value.clone(), cost));
        }
        open.last_mut().ok_or_else(cut_short)?.items.push(value);
    }
    let mut documents = open.pop().ok_or_else(cut_short)?.items;
    documents.retain(|document| !document.items().is_empty());
    if documents.len() > 1 {
        return Err(Error::input("a second document starts after the end of the first")
            .with_hint("give each model as a file of its own"));
    }
    documents.pop().ok_or_else(cut_short)
}

fn depth(value: &Value) -> usize {
    match value {
        Value::Text(_) => 0,
        Value::List(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
        Value::Map(entries) => 1 + entries.iter().map(|entry| depth(&entry.1)).max().unwrap_or(0),
    }
}

/// A map from keys and values that alternate. A key that is not text names nothing that we read.
fn map_of(items: Vec<Value>) -> Value {
    let mut entries = Vec::with_capacity(items.len() / 2);
    let mut items = items.into_iter();
    while let Some((key, value)) = items.next().zip(items.next()) {
        if let Value::Text(key) = key {
            entries.push((key, value));
        }
    }
    Value::Map(entries)
}
