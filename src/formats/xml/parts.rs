//! The children of one large element, parsed on all cores.

use super::{Depth, Xml};
use crate::error::Result;
use crate::formats::input::{Boundaries, Text};

/// How far to look for the first child.
const FIRST_CHILD_BYTES: usize = 256;

impl Xml<'_, '_> {
    /// Runs `read` in parallel on runs of the current element's children, and hands `take` the
    /// results in order. `read` gets what stands for that element, and must read it to its end.
    /// The caller then reads the children that are left, which may be all of them.
    ///
    /// A child is expected wherever a line is indented as the first child's is.
    pub fn read_parts<T: Send>(
        &mut self,
        read: impl Fn(&mut Xml<'_, '_>, Depth) -> Result<T> + Sync,
        take: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        // What entities may expand to depends on all that came before.
        if self.empty || self.entities.are_declared() {
            return Ok(());
        }
        let text = self.reader.get_mut();
        let Some(opening) = first_opening(text.look_ahead(FIRST_CHILD_BYTES)) else {
            return Ok(());
        };
        let first_in = &|bytes: &[u8]| {
            let starts_tag = |at: &usize| bytes.get(at + opening.len()).is_some_and(|&b| b != b'/');
            memchr::memmem::find_iter(bytes, &opening).find(starts_tag)
        };
        let closing = format!("</{}", &self.tag.text[..self.tag.name.end]);
        let depth = self.depth;
        let parse = |part: &mut Text<'_>| {
            let mut xml = Xml { depth, outer_depth: depth, ..Xml::new(part) };
            let result = read(&mut xml, Depth(depth))?;
            if xml.entities.are_declared() {
                return Err(xml.error("a part declares entities for those after it"));
            }
            Ok(result)
        };
        text.parse_parts(&Boundaries { first_in, closing: Some(&closing) }, parse, take)
    }
}

/// The line feed, the indentation and the `<` of the first tag, if that starts a line.
fn first_opening(ahead: &[u8]) -> Option<Vec<u8>> {
    let tag = memchr::memchr(b'<', ahead)?;
    Some(ahead[memchr::memrchr(b'\n', &ahead[..tag])?..=tag].to_vec())
}
