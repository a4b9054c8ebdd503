//! Bytes in any usual encoding, with any line ends, to UTF-8 with line feeds.
//!
//! The bytes are trusted over what a file declares: whatever is valid UTF-8 is UTF-8, and any other
//! byte is Windows-1252, so that one stray Latin-1 letter spoils nothing around it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Western text seldom has this many accented letters in a row; other scripts always do.
const FOREIGN_RUN: usize = 4;

enum Scheme {
    /// UTF-8, with a single-byte encoding for the bytes that are not.
    Utf8 {
        fallback: &'static Encoding,
    },
    Other(encoding_rs::Decoder),
}

pub(super) struct Decoder {
    scheme: Scheme,
    /// Whether the last character was a carriage return, so that a line feed next is its pair.
    after_return: bool,
    /// Where in the output of the last call bytes first looked like another script's code page.
    pub foreign_at: Option<usize>,
}

impl Decoder {
    /// Chooses by the first bytes of the file. Also returns the length of its byte-order mark.
    pub fn detect(head: &[u8]) -> (Self, usize) {
        let (encoding, mark) = Encoding::for_bom(head).unwrap_or_else(|| {
            (unmarked_utf16(head).or_else(|| declared(head)).unwrap_or(UTF_8), 0)
        });
        let scheme = match encoding {
            _ if encoding == UTF_8 => Scheme::Utf8 { fallback: WINDOWS_1252 },
            _ if encoding.is_single_byte() => Scheme::Utf8 { fallback: encoding },
            _ => Scheme::Other(encoding.new_decoder_without_bom_handling()),
        };
        (Self { scheme, after_return: false, foreign_at: None }, mark)
    }

    /// Whether a file that starts with `head` is read as UTF-8, and has no byte-order mark.
    pub fn is_plain_utf8(head: &[u8]) -> bool {
        matches!(Self::detect(head), (Self { scheme: Scheme::Utf8 { .. }, .. }, 0))
    }

    /// Appends the text of `bytes` to `out`, and returns how many were used: unless they are the
    /// `last`, the start of a character may be left for the next call.
    pub fn decode(&mut self, bytes: &[u8], last: bool, out: &mut String) -> usize {
        self.foreign_at = None;
        let fallback = match &mut self.scheme {
            Scheme::Utf8 { fallback } => *fallback,
            Scheme::Other(decoder) => {
                let mut text = String::with_capacity(3 * bytes.len() + 16);
                let (_, used, _) = decoder.decode_to_string(bytes, &mut text, last);
                self.push(&text, out);
                return used;
            }
        };
        if let Ok(text) = std::str::from_utf8(bytes) {
            self.push(text, out);
            return bytes.len();
        }
        let (mut used, mut run) = (0, 0);
        for chunk in bytes.utf8_chunks() {
            let (valid, invalid) = (chunk.valid(), chunk.invalid());
            self.push(valid, out);
            used += valid.len();
            if !last && used + invalid.len() == bytes.len() {
                break;
            }
            run = invalid.len()
                + if valid.bytes().any(|b| b.is_ascii()) { 0 } else { run + valid.len() };
            if run >= FOREIGN_RUN && fallback == WINDOWS_1252 {
                self.foreign_at.get_or_insert(out.len());
            }
            self.push(&fallback.decode_without_bom_handling(invalid).0, out);
            used += invalid.len();
        }
        used
    }

    fn push(&mut self, mut text: &str, out: &mut String) {
        while !text.is_empty() {
            if std::mem::take(&mut self.after_return) {
                text = text.strip_prefix('\n').unwrap_or(text);
            }
            let Some(end) = memchr::memchr(b'\r', text.as_bytes()) else {
                return out.push_str(text);
            };
            out.push_str(&text[..end]);
            out.push('\n');
            self.after_return = true;
            text = &text[end + 1..];
        }
    }
}

/// UTF-16 without a byte-order mark shows as ASCII with a zero beside each byte.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let units = || head.chunks_exact(2).take(64);
    let mostly = |zero: usize| {
        let plain = units().filter(|unit| unit[zero] == 0 && unit[1 - zero] >= b'\t').count();
        plain >= 2 && plain * 4 >= units().count() * 3
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(zero, _)| mostly(zero)).map(|(_, e)| e)
}

/// The encoding that an XML declaration names, unless the bytes show it to be wrong.
fn declared(head: &[u8]) -> Option<&'static Encoding> {
    let declaration = head.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = &declaration[..memchr::memchr(b'>', declaration)?];
    let rest = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let encoding = Encoding::for_label(rest.split(|b| b"\"'".contains(b)).nth(1)?)?;
    let is_utf8 = !head.is_ascii() && Encoding::utf8_valid_up_to(head) + 3 >= head.len();
    (encoding.is_ascii_compatible() && (encoding.is_single_byte() || !is_utf8)).then_some(encoding)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_pieces(bytes: &[u8], piece: usize) -> String {
        let (mut decoder, mark) = Decoder::detect(bytes);
        let (mut pending, mut out) = (Vec::new(), String::new());
        for chunk in bytes[mark..].chunks(piece) {
            pending.extend_from_slice(chunk);
            let used = decoder.decode(&pending, false, &mut out);
            pending.drain(..used);
        }
        decoder.decode(&pending, true, &mut out);
        out
    }

    #[test]
    fn where_the_reads_end_changes_nothing() {
        let mixed = [b"\xef\xbb\xbfa\r\nb\rcaf\xe9\r\r\n", "β→𝛼".as_bytes(), b"\xe9"].concat();
        let wide: Vec<u8> = "name\r\nvalue 𝛼".encode_utf16().flat_map(u16::to_be_bytes).collect();
        for piece in 1..12 {
            assert_eq!(in_pieces(&mixed, piece), "a\nb\ncafé\n\nβ→𝛼é");
            assert_eq!(in_pieces(&wide, piece), "name\nvalue 𝛼");
        }
    }

    #[test]
    fn a_declared_code_page_serves_only_for_bytes_that_are_not_utf8() {
        let declaration = b"<?xml version='1.0' encoding='windows-1251'?>";
        assert!(in_pieces(&[declaration, &b"\xe4\xe0"[..]].concat(), 64).ends_with("да"));
        assert!(in_pieces(&[declaration, "é".as_bytes()].concat(), 64).ends_with(">é"));
    }
}
