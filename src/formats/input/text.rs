//! One file as a stream of clean text.

use std::io::{self, BufRead, Read};

use super::Origin;
use super::decode::Decoder;
use crate::error::{Error, Result};
use crate::formats::limits;

const CHUNK: usize = 1 << 16;

/// A file's content as UTF-8 with line feeds and no byte-order mark, read by lines or as `BufRead`.
pub(crate) struct Text<'a> {
    pub origin: Origin,
    source: &'a mut dyn Read,
    decoder: Decoder,
    /// Bytes read and not yet decoded.
    pending: Vec<u8>,
    ended: bool,
    buffer: String,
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

impl<'a> Text<'a> {
    pub fn new(source: &'a mut dyn Read, origin: Origin) -> Result<Self> {
        let mut pending = Vec::with_capacity(CHUNK + 4);
        let ended = source.take(CHUNK as u64).read_to_end(&mut pending)? < CHUNK;
        let (decoder, mark) = Decoder::detect(&pending);
        pending.drain(..mark);
        let mut text = Self {
            origin,
            source,
            decoder,
            pending,
            ended,
            buffer: String::new(),
            position: 0,
            dropped: 0,
            counted: (0, 1),
            record_start: 0,
            foreign_line: None,
        };
        text.decode();
        Ok(text)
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

    /// Reads to the end, where a compressed file has its checksum.
    pub(super) fn drain(&mut self) -> Result<()> {
        if !self.ended {
            io::copy(self.source, &mut io::sink())?;
        }
        Ok(())
    }

    /// The first line that seems to be in the code page of another script.
    pub(super) fn foreign_line(&self) -> Option<u64> {
        self.foreign_line
    }

    /// Drops what was consumed and reads on. Returns false at the end of the file.
    fn refill(&mut self) -> Result<bool> {
        self.counted = (0, self.line());
        self.buffer.drain(..self.position);
        self.dropped += std::mem::take(&mut self.position) as u64;
        let before = self.buffer.len();
        while !self.ended && self.buffer.len() == before {
            self.ended = self.source.take(CHUNK as u64).read_to_end(&mut self.pending)? < CHUNK;
            self.decode();
        }
        Ok(self.buffer.len() > before)
    }

    fn decode(&mut self) {
        let used = self.decoder.decode(&self.pending, self.ended, &mut self.buffer);
        self.pending.drain(..used);
        if let (None, Some(at)) = (self.foreign_line, self.decoder.foreign_at) {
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
