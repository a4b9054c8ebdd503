//! A streaming walk over XML, shared by every XML format.
//!
//! Elements and attributes go by their local names. Nothing is ever fetched; entities that the
//! file itself defines expand within a limit.

mod entities;
mod parts;

use std::ops::Range;
use std::sync::Arc;

use quick_xml::events::{BytesStart, Event};

use self::entities::Entities;
use super::input::Text;
use super::limits;
use super::tag_names::local;
use crate::error::{Error, Result};

pub(crate) use super::tag_names::root_name;

/// An open element, to ask for what is inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Depth(usize);

/// A cursor that stands on the start tag last returned.
///
/// ```text
/// let root = xml.root()?;
/// while let Some(node) = xml.child(root)? {
///     if xml.name() == "node" { let id = xml.attribute("id"); let label = xml.text(node)?; }
/// }
/// xml.finish()?;
/// ```
pub(crate) struct Xml<'t, 'a> {
    reader: quick_xml::Reader<&'t mut Text<'a>>,
    scratch: Vec<u8>,
    tag: Tag,
    content: String,
    /// How many elements are open.
    depth: usize,
    /// How many of them are outside the text, where that is a part of a file.
    outer_depth: usize,
    /// The tag last returned was `<empty/>`, and is still counted as open.
    empty: bool,
    entities: Entities,
}

/// The name and the attributes of a start tag, as ranges of one string.
#[derive(Default)]
struct Tag {
    text: String,
    name: Range<usize>,
    attributes: Vec<(Range<usize>, Range<usize>)>,
}

impl<'t, 'a> Xml<'t, 'a> {
    pub fn new(text: &'t mut Text<'a>) -> Self {
        let mut reader = quick_xml::Reader::from_reader(text);
        reader.config_mut().allow_dangling_amp = true;
        let (scratch, tag, content, entities) = Default::default();
        Self { reader, scratch, tag, content, depth: 0, outer_depth: 0, empty: false, entities }
    }

    /// Moves to the root element.
    pub fn root(&mut self) -> Result<Depth> {
        self.advance(0, 1, None)?.ok_or_else(|| self.cut_short())
    }

    /// Moves to the next child of `parent`, past whatever is left of the last one.
    pub fn child(&mut self, parent: Depth) -> Result<Option<Depth>> {
        self.advance(parent.0, parent.0 + 1, None)
    }

    /// Moves to the next element at any depth inside `ancestor`.
    pub fn descendant(&mut self, ancestor: Depth) -> Result<Option<Depth>> {
        self.advance(ancestor.0, usize::MAX, None)
    }

    /// As [`descendant`](Self::descendant), adding the text on the way to `text`.
    pub fn text_until_tag(&mut self, ancestor: Depth, text: &mut String) -> Result<Option<Depth>> {
        self.advance(ancestor.0, usize::MAX, Some(text))
    }

    /// All the text that is left inside `element`, trimmed.
    pub fn text(&mut self, element: Depth) -> Result<&str> {
        let mut text = std::mem::take(&mut self.content);
        text.clear();
        self.advance(element.0, 0, Some(&mut text))?;
        self.content = text;
        Ok(self.content.trim())
    }

    /// Reads to the end, so that a file that is cut short or has a second root is noticed.
    pub fn finish(mut self) -> Result<()> {
        self.advance(1, 0, None)?;
        match self.advance(0, 1, None)? {
            None => Ok(()),
            Some(_) => Err(self
                .error("a second document starts after the end of the first")
                .with_hint("XML files cannot be joined end to end: give them as separate files")),
        }
    }

    /// The local name of the current element.
    pub fn name(&self) -> &str {
        &self.tag.text[self.tag.name.clone()]
    }

    /// Its attributes by local name; namespace declarations keep their `xmlns:`.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        let Tag { text, attributes, .. } = &self.tag;
        attributes.iter().map(|(name, value)| (&text[name.clone()], &text[value.clone()]))
    }

    /// The trimmed value of an attribute, unless it is missing or empty.
    #[inline]
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let Tag { text, attributes, .. } = &self.tag;
        let is_wanted = |key: &Range<usize>| {
            key.len() == name.len() && text.as_bytes()[key.clone()] == *name.as_bytes()
        };
        let (_, value) = attributes.iter().find(|(key, _)| is_wanted(key))?;
        Some(text[value.clone()].trim_ascii()).filter(|value| !value.is_empty())
    }

    /// The line on which the current tag ends.
    pub fn line(&mut self) -> u64 {
        self.reader.get_mut().line()
    }

    /// An error at the current line.
    pub fn error(&mut self, cause: impl Into<String>) -> Error {
        Error::input(cause).at_line(self.line())
    }

    fn cut_short(&mut self) -> Error {
        self.error("the file is cut short: it ends in the middle of its XML (truncated download?)")
            .with_hint("download it again")
    }

    /// Reads until an element starts no deeper than `deepest`, or the one at depth `within` ends.
    fn advance(
        &mut self,
        within: usize,
        deepest: usize,
        mut text: Option<&mut String>,
    ) -> Result<Option<Depth>> {
        self.depth -= usize::from(std::mem::take(&mut self.empty));
        self.reader.config_mut().trim_text_start = text.is_none();
        while self.depth >= within {
            self.scratch.clear();
            self.reader.get_mut().start_record();
            let event = match self.reader.read_event_into(&mut self.scratch) {
                Ok(event) => event,
                Err(error) => return Err(self.explain(error)),
            };
            self.entities.bytes_read = self.reader.get_ref().offset();
            let empty = matches!(event, Event::Empty(_));
            let outcome = match (event, &mut text) {
                (Event::Start(tag) | Event::Empty(tag), _) if self.depth < deepest => {
                    let outcome = self.tag.set(&tag, &mut self.entities);
                    outcome.and_then(|()| self.open()).map_err(|e| e.at_line(self.line()))?;
                    self.empty = empty;
                    return Ok(Some(Depth(self.depth)));
                }
                (Event::Start(_), _) => self.open(),
                (Event::End(_), _) => {
                    self.depth = self.depth.saturating_sub(1);
                    Ok(())
                }
                (Event::Text(piece), Some(text)) => append(text, &piece),
                (Event::CData(piece), Some(text)) => append(text, &piece),
                (Event::GeneralRef(name), Some(text)) => self.entities.resolve(&name, text, 0),
                (Event::DocType(declarations), _) => {
                    self.entities.declare(&declarations);
                    Ok(())
                }
                (Event::Eof, _) if self.depth == self.outer_depth => break,
                (Event::Eof, _) => return Err(self.cut_short()),
                _ => Ok(()),
            };
            outcome.map_err(|error| error.at_line(self.line()))?;
        }
        Ok(None)
    }

    fn open(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > limits::XML_DEPTH {
            let limit = limits::XML_DEPTH;
            return Err(limits::exceeded(format!(
                "elements nest deeper than the limit of {limit}"
            )));
        }
        Ok(())
    }

    #[cold]
    fn explain(&mut self, error: quick_xml::Error) -> Error {
        use std::io::BufRead;
        let at_end = |text: &mut Text<'_>| text.fill_buf().is_ok_and(|rest| rest.is_empty());
        match error {
            quick_xml::Error::Io(error) => Arc::into_inner(error)
                .map_or_else(|| Error::input("the file cannot be read"), Error::from),
            quick_xml::Error::Syntax(_) if at_end(self.reader.get_mut()) => self.cut_short(),
            _ => self.error(format!("the XML is malformed: {error}")),
        }
    }
}

fn append(text: &mut String, piece: &str) -> Result<()> {
    if text.len() + piece.len() > limits::RECORD_BYTES {
        return Err(limits::too_long("the text of an element"));
    }
    text.push_str(piece);
    Ok(())
}

impl Tag {
    /// Takes one copy of the tag, and adds to it only the values that have entities to expand.
    fn set(&mut self, tag: &BytesStart<'_>, entities: &mut Entities) -> Result<()> {
        let (raw, name) = (&**tag, tag.name().0);
        self.text.clear();
        self.text.push_str(raw);
        self.name = name.len() - local(name).len()..name.len();
        self.attributes.clear();
        let has_entities = memchr::memchr(b'&', raw.as_bytes()).is_some();
        let mut rest = name.len();
        while !raw[rest..].trim_ascii_start().is_empty() {
            let (key, mut value) = next_attribute(raw.as_bytes(), rest).ok_or_else(|| {
                let cause =
                    format!("the XML is malformed: an attribute of <{name}> is not name=\"value\"");
                Error::input(cause)
            })?;
            rest = value.end + 1;
            if has_entities {
                let start = self.text.len();
                entities.expand(&raw[value], &mut self.text, 0)?;
                value = start..self.text.len();
            }
            self.attributes.push((key, value));
            if self.attributes.len() > limits::FIELDS {
                let cause = format!("a tag has over the limit of {} attributes", limits::FIELDS);
                return Err(limits::exceeded(cause));
            }
        }
        Ok(())
    }
}

/// The places of the local name and of the value of the first attribute after `from`.
fn next_attribute(tag: &[u8], from: usize) -> Option<(Range<usize>, Range<usize>)> {
    let past_spaces = |at: usize| tag.len() - tag[at..].trim_ascii_start().len();
    let start = past_spaces(from);
    let (mut local, mut end) = (start, start);
    loop {
        match *tag.get(end)? {
            b'=' | b' ' | b'\t' | b'\n' => break,
            b':' if &tag[start..end] != b"xmlns" => local = end + 1,
            _ => {}
        }
        end += 1;
    }
    let equals = Some(past_spaces(end)).filter(|&at| tag.get(at) == Some(&b'='))?;
    let open = past_spaces(equals + 1);
    let quote = *tag.get(open).filter(|quote| matches!(quote, b'"' | b'\''))?;
    let length = memchr::memchr(quote, &tag[open + 1..])?;
    Some((local..end, open + 1..open + 1 + length))
}
