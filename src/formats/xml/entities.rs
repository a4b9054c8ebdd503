//! The entities that a file's own DOCTYPE defines, as OWL files do for their namespaces.

use std::sync::Arc;

use foldhash::HashMap;

use super::append;
use crate::error::{Error, Result};
use crate::formats::limits;

#[derive(Default)]
pub struct Entities {
    /// `None` for one whose text is in another file.
    values: HashMap<String, Option<Arc<str>>>,
    pub bytes_read: u64,
    bytes_expanded: u64,
}

impl Entities {
    pub fn declare(&mut self, doctype: &str) {
        for declaration in doctype.split("<!ENTITY").skip(1) {
            let Some((name, rest)) = declaration.trim_start().split_once(char::is_whitespace)
            else {
                continue;
            };
            let mut rest = rest.trim_start().chars();
            let quote = rest.next().filter(|quote| matches!(quote, '"' | '\''));
            let value = quote.and_then(|quote| rest.as_str().split(quote).next());
            self.values.entry(name.to_owned()).or_insert(value.map(Arc::from));
        }
    }

    pub fn are_declared(&self) -> bool {
        !self.values.is_empty()
    }

    pub fn expand(&mut self, mut raw: &str, out: &mut String, depth: usize) -> Result<()> {
        while let Some(start) = memchr::memchr(b'&', raw.as_bytes()) {
            append(out, &raw[..start])?;
            raw = &raw[start + 1..];
            match raw.find([';', '&', ' ']).filter(|&end| raw[end..].starts_with(';')) {
                Some(end) => {
                    self.resolve(&raw[..end], out, depth)?;
                    raw = &raw[end + 1..];
                }
                None => out.push('&'),
            }
        }
        append(out, raw)
    }

    /// An undefined entity stays as written: it is usually HTML, such as `&alpha;` in a name.
    pub fn resolve(&mut self, name: &str, out: &mut String, depth: usize) -> Result<()> {
        if let Some(text) = quick_xml::escape::resolve_xml_entity(name) {
            return append(out, text);
        }
        if let Some(character) = character_reference(name) {
            return append(out, character.encode_utf8(&mut [0; 4]));
        }
        let value = match self.values.get(name) {
            None => return append(out, &format!("&{name};")),
            Some(Some(value)) => Arc::clone(value),
            Some(None) => {
                let cause = format!("&{name}; is an external entity, and those are never fetched");
                return Err(Error::input(cause).with_hint("write its text into the file"));
            }
        };
        self.bytes_expanded += value.len() as u64 + 1;
        let allowed = limits::ENTITY_BYTES + limits::ENTITY_RATIO * self.bytes_read;
        if depth == limits::ENTITY_DEPTH || self.bytes_expanded > allowed {
            return Err(limits::exceeded(format!("the entity &{name}; expands beyond the limit")));
        }
        self.expand(&value, out, depth + 1)
    }
}

fn character_reference(name: &str) -> Option<char> {
    let digits = name.strip_prefix('#')?;
    let code = match digits.strip_prefix(['x', 'X']) {
        Some(hexadecimal) => u32::from_str_radix(hexadecimal, 16),
        None => digits.parse(),
    };
    char::from_u32(code.ok()?)
}
