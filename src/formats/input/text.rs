//! One file as a stream of clean text.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};

use super::Origin;
use super::decode::Decoder;
use crate::error::{Error, Result};
use crate::formats::limits;

const CHUNK: usize = 1 << 16;

/// A file's content as UTF-8 with line feeds and no byte-order mark, read by lines or as `BufRead`.
pub(crate) struct Text<'a> {
    pub origin: Origin,
    /// The least length of a part that is parsed on its own.
    pub(super) part_bytes: usize,
    source: Source<'a>,
    ended: bool,
    /// A failure to read that was met by looking ahead, and waits until the reader gets there.
    failure: Option<Error>,
    buffer: Cow<'a, str>,
    /// How much of `buffer` has been consumed.
    position: usize,
    /// Bytes that were dropped from the front of `buffer`.
    dropped: u64,
    /// A place in `buffer`, never after `position`, and the number of its line.
    counted: (usize, u64),
    /// The offset at which the record being read began.
    record_start: u64,
    foreign_line: Option<u64>,
}

/// Both kinds yield the same chunks, so that heads and limits do not depend on the kind.
enum Source<'a> {
    Stream {
        bytes: &'a mut dyn Read,
        decoder: Decoder,
        /// Bytes read and not yet decoded.
        pending: Vec<u8>,
    },
    /// Text that is clean already. The buffer is a window on it.
    InPlace {
        whole: &'a str,
        read: usize,
        /// Is told the length of each chunk, and may stop the reading.
        count: &'a dyn Fn(u64) -> Result<()>,
    },
}

/// Whole lines or records that were taken out of a text.
pub(super) struct Part<'a> {
    text: Cow<'a, str>,
    first_line: u64,
}

impl<'a> Text<'a> {
    pub fn new(bytes: &'a mut dyn Read, origin: Origin) -> Result<Self> {
        let mut pending = Vec::with_capacity(CHUNK + 4);
        let ended = bytes.take(CHUNK as u64).read_to_end(&mut pending)? < CHUNK;
        let (decoder, mark) = Decoder::detect(&pending);
        pending.drain(..mark);
        let mut text =
            Self { ended, ..Self::of(Source::Stream { bytes, decoder, pending }, origin) };
        text.decode();
        Ok(text)
    }

    /// Reads `whole` without copying it. It must be text that decoding would leave as it is.
    pub(super) fn in_place(
        whole: &'a str,
        count: &'a dyn Fn(u64) -> Result<()>,
        origin: Origin,
    ) -> Result<Self> {
        let mut text = Self::of(Source::InPlace { whole, read: 0, count }, origin);
        text.read_chunk()?;
        Ok(text)
    }

    pub(super) fn of_part(part: &'a Part<'_>, origin: Origin) -> Self {
        let whole = &*part.text;
        let source = Source::InPlace { whole, read: whole.len(), count: &|_| Ok(()) };
        let (buffer, counted) = (Cow::Borrowed(whole), (0, part.first_line));
        Self { buffer, counted, ended: true, ..Self::of(source, origin) }
    }

    fn of(source: Source<'a>, origin: Origin) -> Self {
        Self {
            origin,
            part_bytes: usize::MAX,
            source,
            ended: false,
            failure: None,
            buffer: Cow::Borrowed(""),
            position: 0,
            dropped: 0,
            counted: (0, 1),
            record_start: 0,
            foreign_line: None,
        }
    }

    /// About the first 64 KiB, to tell the format by. Call it before reading anything.
    pub fn head(&self) -> &str {
        &self.buffer
    }

    /// Whether [`head`](Self::head) is the whole file.
    pub fn is_whole(&self) -> bool {
        self.ended && self.dropped == 0
    }

    /// Whether the head has more control characters than stray ones in text would explain.
    pub(super) fn is_binary(&self) -> bool {
        let sample = &self.buffer.as_bytes()[..self.buffer.len().min(4096)];
        let controls = sample.iter().filter(|&&b| b < 0x1b && !b.is_ascii_whitespace()).count();
        controls * 25 > sample.len()
    }

    /// The number of the line that the next byte is on, counted from 1.
    pub fn line(&mut self) -> u64 {
        let (from, line) = self.counted;
        self.counted =
            (self.position, line + count_lines(&self.buffer.as_bytes()[from..self.position]));
        self.counted.1
    }

    /// How many bytes of text have been consumed.
    pub fn offset(&self) -> u64 {
        self.dropped + self.position as u64
    }

    /// The next line with its number, without its line end.
    pub fn next_line(&mut self) -> Result<Option<(u64, &str)>> {
        let number = if self.counted.0 == self.position { self.counted.1 } else { self.line() };
        let mut searched = 0;
        let (length, line_end) = loop {
            let rest = &self.buffer.as_bytes()[self.position..];
            if let Some(end) = memchr::memchr(b'\n', &rest[searched..]) {
                break (searched + end, 1);
            }
            searched = rest.len();
            if searched > limits::RECORD_BYTES {
                return Err(limits::too_long("the line").at_line(number));
            }
            if !self.refill()? {
                if searched == 0 {
                    return Ok(None);
                }
                break (searched, 0);
            }
        };
        let start = self.position;
        self.position += length + line_end;
        self.counted = (self.position, number + line_end as u64);
        Ok(Some((number, &self.buffer[start..start + length])))
    }

    /// Restarts the count of bytes that `BufRead` may consume before the record is too long.
    pub fn start_record(&mut self) {
        self.record_start = self.offset();
    }

    /// The next `bytes` of the text, or as many as can be read, without consuming them.
    pub fn look_ahead(&mut self, bytes: usize) -> &[u8] {
        while self.buffer.len() - self.position < bytes && !self.ended && self.failure.is_none() {
            self.failure = self.refill().err();
        }
        let ahead = &self.buffer.as_bytes()[self.position..];
        &ahead[..bytes.min(ahead.len())]
    }

    /// Consumes `length` bytes that were looked at.
    pub(super) fn take_part(&mut self, length: usize) -> Part<'a> {
        let (first_line, range) = (self.line(), self.position..self.position + length);
        self.position = range.end;
        let text = match self.buffer {
            Cow::Borrowed(window) => Cow::Borrowed(&window[range]),
            Cow::Owned(ref buffer) => Cow::Owned(buffer[range].to_owned()),
        };
        Part { text, first_line }
    }

    /// Undoes the taking of `parts`, which must be the last that were taken.
    pub(super) fn put_back(&mut self, parts: &[Part<'a>]) {
        let Some(first) = parts.first() else { return };
        let start = self.offset() - parts.iter().map(|part| part.text.len() as u64).sum::<u64>();
        self.buffer = match self.source {
            Source::InPlace { whole, .. } => {
                Cow::Borrowed(&whole[start as usize..self.dropped as usize + self.buffer.len()])
            }
            Source::Stream { .. } => {
                let taken = parts.iter().map(|part| &*part.text);
                Cow::Owned(taken.chain([&self.buffer[self.position..]]).collect())
            }
        };
        (self.dropped, self.position, self.counted) = (start, 0, (0, first.first_line));
    }

    /// Reads to the end, where a compressed file has its checksum.
    pub(super) fn drain(&mut self) -> Result<()> {
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        if let (Source::Stream { bytes, .. }, false) = (&mut self.source, self.ended) {
            io::copy(bytes, &mut io::sink())?;
        }
        Ok(())
    }

    /// The first line that seems to be in the code page of another script.
    pub(super) fn foreign_line(&self) -> Option<u64> {
        self.foreign_line
    }

    /// Drops what was consumed and reads on. Returns false at the end of the file.
    fn refill(&mut self) -> Result<bool> {
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        self.counted = (0, self.line());
        match &mut self.buffer {
            Cow::Borrowed(window) => *window = &window[self.position..],
            Cow::Owned(buffer) => drop(buffer.drain(..self.position)),
        }
        self.dropped += std::mem::take(&mut self.position) as u64;
        let before = self.buffer.len();
        while !self.ended && self.buffer.len() == before {
            self.read_chunk()?;
        }
        Ok(self.buffer.len() > before)
    }

    fn read_chunk(&mut self) -> Result<()> {
        match &mut self.source {
            Source::Stream { bytes, pending, .. } => {
                self.ended = bytes.take(CHUNK as u64).read_to_end(pending)? < CHUNK;
                self.decode();
            }
            Source::InPlace { whole, read, count } => {
                let length = CHUNK.min(whole.len() - *read);
                count(length as u64)?;
                *read += length;
                self.ended = length < CHUNK;
                let window = self.dropped as usize..whole.floor_char_boundary(*read);
                self.buffer = Cow::Borrowed(&whole[window]);
            }
        }
        Ok(())
    }

    fn decode(&mut self) {
        let Source::Stream { decoder, pending, .. } = &mut self.source else { return };
        let used = decoder.decode(pending, self.ended, self.buffer.to_mut());
        pending.drain(..used);
        if let (None, Some(at)) = (self.foreign_line, decoder.foreign_at) {
            self.foreign_line = Some(self.counted.1 + count_lines(&self.buffer.as_bytes()[..at]));
        }
    }

    #[cold]
    fn refill_record(&mut self) -> Result<bool, Error> {
        if self.offset() - self.record_start > limits::RECORD_BYTES as u64 {
            return Err(limits::too_long("a tag or a run of text").at_line(self.line()));
        }
        self.refill()
    }
}

/// `bytes` as text, if decoding would leave them as they are.
pub(super) fn already_clean(bytes: &[u8]) -> Option<&str> {
    let head = &bytes[..bytes.len().min(CHUNK)];
    if !Decoder::is_plain_utf8(head) || head.contains(&b'\r') {
        return None;
    }
    let (text, first_return) =
        rayon::join(|| str::from_utf8(bytes), || memchr::memchr(b'\r', bytes));
    text.ok().filter(|_| first_return.is_none())
}

fn count_lines(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}

/// Reading plain bytes is not bound by the limit on records.
impl Read for Text<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.start_record();
        let bytes = self.fill_buf()?.read(out)?;
        self.consume(bytes);
        Ok(bytes)
    }
}

impl BufRead for Text<'_> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.position == self.buffer.len() {
            self.refill_record().map_err(io::Error::other)?;
        }
        Ok(&self.buffer.as_bytes()[self.position..])
    }

    #[inline]
    fn consume(&mut self, bytes: usize) {
        self.position += bytes;
    }
}
