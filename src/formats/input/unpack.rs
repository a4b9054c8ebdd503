//! Compressed files and archives, recognised by their first bytes and read as streams.

use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use flate2::bufread::GzDecoder;
use rayon::prelude::*;

use super::parts::Splitting;
use super::text::{Text, already_clean};
use super::unreadable::Unreadable;
use super::{Found, Origin, in_file, workbook};
use crate::error::{Error, Result, Warning};
use crate::formats::limits;
use crate::monitor::Monitor;

const TAR_BLOCK: usize = 512;
/// Members of an archive up to this size are gathered in memory, to be parsed in parallel.
const SMALL_MEMBER: u64 = 2 << 20;
const BATCH_BYTES: usize = 8 << 20;
const BATCH_MEMBERS: usize = 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Packing {
    Gzip,
    Bzip2,
    Zstd,
    Xz,
    Zip,
    Tar,
}

impl Packing {
    fn detect(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, 0x41 | 0x72, ..] => Some(Self::Bzip2),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Self::Zip),
            _ => is_tar_header(head).then_some(Self::Tar),
        }
    }

    /// Says what a failure of this layer means. One of ours, from a layer below, passes unchanged.
    fn explain(self, error: io::Error) -> Error {
        let name = match self {
            Self::Gzip => "gzip data",
            Self::Bzip2 => "bzip2 data",
            Self::Zstd => "zstd data",
            Self::Xz => "xz data",
            Self::Zip => "zip archive",
            Self::Tar => "tar archive",
        };
        error.downcast().unwrap_or_else(|error| {
            let needs_memory = match self {
                Self::Xz => error.kind() == io::ErrorKind::OutOfMemory,
                Self::Zstd => error.to_string().contains("requires too much memory"),
                _ => false,
            };
            if needs_memory {
                let limit = limits::DICTIONARY_BYTES >> 20;
                let cause = format!("its {name} needs a dictionary over the limit of {limit} MiB");
                return limits::exceeded(cause).with_hint("if you trust it, unpack it first");
            }
            Error::input(match error.kind() {
                io::ErrorKind::UnexpectedEof => {
                    format!("the file is cut short: its {name} ends early (truncated download?)")
                }
                _ => format!("the {name} is damaged or cut short ({error})"),
            })
            .with_hint("download it again")
        })
    }
}

/// Old tar files have no magic number, but every header has a checksum.
fn is_tar_header(head: &[u8]) -> bool {
    let Some(block) = head.get(..TAR_BLOCK) else { return false };
    let blanked = block[..148].iter().chain(b"        ").chain(&block[156..]);
    let sum: u32 = blanked.map(|&byte| u32::from(byte)).sum();
    block.contains(&0) && tar::Header::from_byte_slice(block).cksum().is_ok_and(|own| own == sum)
}

/// Counts the bytes of one file on disk, for progress and for the limit on what it unpacks to.
pub(super) struct Meter<'a> {
    monitor: &'a Monitor,
    /// Bytes read of all the files of a load, and their total.
    done: &'a AtomicU64,
    total: u64,
    size: Option<u64>,
    read: AtomicU64,
    unpacked: AtomicU64,
}

impl<'a> Meter<'a> {
    pub fn new(monitor: &'a Monitor, done: &'a AtomicU64, total: u64, size: Option<u64>) -> Self {
        Self { monitor, done, total, size, read: AtomicU64::new(0), unpacked: AtomicU64::new(0) }
    }

    /// Wraps the file itself.
    pub fn packed<R>(&'a self, inner: R) -> Metered<'a, R> {
        Metered { inner, meter: self, layer: None }
    }

    fn unpacked<R>(&'a self, inner: R, layer: Packing) -> Metered<'a, R> {
        Metered { inner, meter: self, layer: Some(layer) }
    }

    fn count_read(&self, bytes: u64) -> Result<()> {
        self.read.fetch_add(bytes, Relaxed);
        let done = self.done.fetch_add(bytes, Relaxed) + bytes;
        let done = if self.total == 0 { done } else { done.min(self.total) };
        self.monitor.report("reading", done, self.total)
    }

    fn count_unpacked(&self, bytes: u64) -> Result<()> {
        let size = self.size.unwrap_or_else(|| self.read.load(Relaxed));
        let allowed = limits::UNPACKED_BYTES + size.saturating_mul(limits::UNPACKED_RATIO);
        if self.unpacked.fetch_add(bytes, Relaxed) + bytes > allowed {
            let cause = format!(
                "it unpacks to more than the limit of {} MiB plus {} times its own size",
                limits::UNPACKED_BYTES >> 20,
                limits::UNPACKED_RATIO
            );
            return Err(limits::exceeded(cause).with_hint("if you trust it, unpack it first"));
        }
        self.monitor.check()
    }
}

pub(super) struct Metered<'a, R> {
    inner: R,
    meter: &'a Meter<'a>,
    /// What `inner` unpacks, unless it is the file itself.
    layer: Option<Packing>,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let counted = match (self.inner.read(buffer), self.layer) {
            (Err(error), _) if error.kind() == io::ErrorKind::Interrupted => return Err(error),
            (Err(error), None) => Err(Error::from(error)),
            (Err(error), Some(layer)) => Err(layer.explain(error)),
            (Ok(bytes), None) => self.meter.count_read(bytes as u64).map(|()| bytes),
            (Ok(bytes), Some(_)) => self.meter.count_unpacked(bytes as u64).map(|()| bytes),
        };
        counted.map_err(io::Error::other)
    }
}

impl<R: Seek> Seek for Metered<'_, R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}

/// A stream whose end is an error. The tar crate stops at an archive's closing block, but takes
/// an end before it, even inside a member, without a word.
struct Endless<R>(R);

impl<R: Read> Read for Endless<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer)? {
            0 if !buffer.is_empty() => Err(io::ErrorKind::UnexpectedEof.into()),
            bytes => Ok(bytes),
        }
    }
}

/// The members of a gzip file in turn, up to the zeros with which BSD tar pads what it pipes.
struct Gzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let bytes = member.read(buffer)?;
            if bytes > 0 || buffer.is_empty() {
                return Ok(bytes);
            }
            let rest = member.get_mut().fill_buf()?;
            match (rest.len(), rest.iter().take_while(|&&byte| byte == 0).count()) {
                (0, _) => self.0 = None,
                (_, 0) => self.0 = self.0.take().map(|done| GzDecoder::new(done.into_inner())),
                (_, zeros) => member.get_mut().consume(zeros),
            }
        }
        Ok(0)
    }
}

type Parser<'a, T> = dyn Fn(&mut Text<'_>) -> Result<Option<T>> + Sync + 'a;

/// Peels the layers off one file, and hands each text inside to the parser.
pub(super) struct Unpacker<'a, T> {
    pub meter: &'a Meter<'a>,
    pub parse: &'a Parser<'a, T>,
    pub splitting: Splitting,
}

impl<T: Send> Unpacker<'_, T> {
    /// Parses a file where it lies in memory. `None` if it must be unpacked or decoded first.
    pub fn in_place(&self, bytes: &[u8], origin: &Origin) -> Result<Option<Found<T>>> {
        let head = &bytes[..bytes.len().min(TAR_BLOCK)];
        if Packing::detect(head).is_some() || Unreadable::of_bytes(head).is_some() {
            return Ok(None);
        }
        let Some(whole) = already_clean(bytes) else { return Ok(None) };
        let count = |bytes| self.meter.count_read(bytes);
        self.text(Text::in_place(whole, &count, origin.clone())?).map(Some)
    }

    /// As [`stream`](Self::stream), but a zip archive is read in place.
    pub fn seekable(
        &self,
        mut file: impl Read + Seek,
        origin: &Origin,
        depth: usize,
    ) -> Result<Found<T>> {
        let head = read_head(&mut file)?;
        match Packing::detect(&head) {
            Some(Packing::Zip) => self.zip(BufReader::new(file), origin, depth + 1),
            _ => self.stream(&mut Cursor::new(head).chain(file), origin, depth),
        }
    }

    pub fn stream(&self, file: &mut dyn Read, origin: &Origin, depth: usize) -> Result<Found<T>> {
        if depth > limits::PACKING_DEPTH {
            let limit = limits::PACKING_DEPTH;
            return Err(limits::exceeded(format!(
                "archives nest deeper than the limit of {limit}"
            )));
        }
        let head = read_head(file)?;
        let packing = Packing::detect(&head);
        let mut file = Cursor::new(head).chain(file);
        let Some(packing) = packing else {
            return match Unreadable::of_bytes(file.get_ref().0.get_ref()) {
                Some(unreadable) => unreadable.refuse(origin),
                None => self.text(Text::new(&mut file, origin.clone())?),
            };
        };
        let file = BufReader::with_capacity(1 << 16, file);
        let decoder: Box<dyn Read + '_> = match packing {
            Packing::Gzip => Box::new(Gzip(Some(GzDecoder::new(file)))),
            Packing::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(file)),
            Packing::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(file)?;
                decoder.window_log_max(limits::DICTIONARY_BYTES.ilog2())?;
                Box::new(decoder)
            }
            Packing::Xz => {
                // The decoder's own tables take less than 1 MiB beside the dictionary.
                let kib = (limits::DICTIONARY_BYTES >> 10) + 1024;
                Box::new(lzma_rust2::XzReader::new_mem_limit(file, true, kib))
            }
            Packing::Tar => return self.tar(file, origin, depth + 1),
            Packing::Zip => return self.zip(Cursor::new(buffer_zip(file)?), origin, depth + 1),
        };
        self.stream(&mut self.meter.unpacked(decoder, packing), origin, depth + 1)
    }

    fn tar(&self, file: impl Read, origin: &Origin, depth: usize) -> Result<Found<T>> {
        let explain = |error| Packing::Tar.explain(error);
        let mut archive = tar::Archive::new(Endless(file));
        let mut members = Members::new(self, origin, depth);
        for entry in archive.entries().map_err(explain)? {
            let entry = entry.map_err(explain)?;
            let kind = entry.header().entry_type();
            if kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse() {
                let (name, size) = (entry.path_bytes().into_owned(), entry.size());
                let mut content = self.meter.unpacked(entry, Packing::Tar);
                members.add(&String::from_utf8_lossy(&name), size, &mut content)?;
            }
        }
        // The checksum of a compressed archive comes after its last block.
        io::copy(&mut archive.into_inner().0, &mut io::sink())?;
        members.finish()
    }

    fn zip(&self, file: impl Read + Seek, origin: &Origin, depth: usize) -> Result<Found<T>> {
        let mut archive = zip::ZipArchive::new(file).map_err(zip_error)?;
        if archive.index_for_name("xl/workbook.xml").is_some() {
            return self.workbook(archive, origin);
        }
        let office = ["[Content_Types].xml", "META-INF/manifest.xml"];
        if office.iter().any(|name| archive.index_for_name(name).is_some()) {
            return Unreadable::OFFICE.refuse(origin);
        }
        let mut members = Members::new(self, origin, depth);
        for index in 0..archive.len() {
            let entry = archive.by_index(index).map_err(zip_error)?;
            if entry.is_file() {
                let (name, size) =
                    (entry.name().map_err(zip_error)?.replace('\\', "/"), entry.size());
                members.add(&name, size, &mut self.meter.unpacked(entry, Packing::Zip))?;
            }
        }
        members.finish()
    }

    /// A workbook's only sheet is the file itself. Several are like the files of a folder.
    fn workbook(
        &self,
        mut archive: zip::ZipArchive<impl Read + Seek>,
        origin: &Origin,
    ) -> Result<Found<T>> {
        // calamine unpacks without a limit, so every part is measured first.
        for index in 0..archive.len() {
            let part = archive.by_index(index).map_err(zip_error)?;
            io::copy(&mut self.meter.unpacked(part, Packing::Zip), &mut io::sink())?;
        }
        let spend = |bytes: usize| self.meter.count_unpacked(bytes as u64);
        let sheets = workbook::sheets(archive.into_inner(), &spend)?;
        let visible = sheets.iter().filter(|sheet| sheet.text.is_some()).count();
        if visible == 0 {
            return Unreadable::EMPTY_WORKBOOK.refuse(origin);
        }
        let mut found = Found::default();
        for sheet in sheets {
            let own = Origin { name: format!("{}/{}", origin.name, sheet.name), named: false };
            let origin = if visible == 1 { origin } else { &own };
            match sheet.text.filter(|_| !origin.is_litter()) {
                Some(text) => {
                    let more = Text::new(&mut text.as_bytes(), origin.clone())
                        .and_then(|text| self.text(text));
                    found.append(more.map_err(|error| in_file(error, &origin.name))?);
                }
                None => found.passed_over.push(own.name),
            }
        }
        Ok(found)
    }

    fn text(&self, mut text: Text<'_>) -> Result<Found<T>> {
        let origin = &text.origin.clone();
        text.part_bytes = self.splitting.part_bytes;
        if let Some(unreadable) = Unreadable::of_text(&text) {
            return unreadable.refuse(origin);
        }
        let mut found = Found::default();
        match (self.parse)(&mut text)? {
            Some(item) => {
                text.drain()?;
                found.items.push(item);
                found.notes.extend(text.foreign_line().map(|line| {
                    let message = "this is neither UTF-8 nor, it seems, Windows-1252, as which it \
                                   was read; if names look wrong, save the file as UTF-8";
                    Warning::new(message).in_file(&origin.name).at_line(line)
                }));
            }
            None => found.passed_over.push(origin.name.clone()),
        }
        Ok(found)
    }
}

fn read_head(file: &mut (impl Read + ?Sized)) -> Result<Vec<u8>> {
    let mut head = Vec::with_capacity(TAR_BLOCK);
    file.take(TAR_BLOCK as u64).read_to_end(&mut head)?;
    Ok(head)
}

fn buffer_zip(file: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if file.take(limits::BUFFERED_ZIP_BYTES).read_to_end(&mut bytes)? as u64
        == limits::BUFFERED_ZIP_BYTES
    {
        let cause = "a zip archive in a pipe or in another archive is over the limit of 1 GiB";
        return Err(
            limits::exceeded(cause).with_hint("save it as a file of its own, and load that")
        );
    }
    Ok(bytes)
}

fn zip_error(error: zip::result::ZipError) -> Error {
    use zip::result::ZipError::{CompressionMethodNotSupported, Io, UnsupportedArchive};
    match error {
        Io(error) => Packing::Zip.explain(error),
        UnsupportedArchive(_) | CompressionMethodNotSupported(_) => {
            Error::input(format!("this zip archive cannot be read ({error})"))
                .with_hint("unpack it, and load the folder")
        }
        _ => Packing::Zip.explain(io::Error::other(error.to_string())),
    }
}

/// The members of one archive. They arrive in turn; small ones are parsed in parallel batches.
struct Members<'a, T> {
    unpacker: &'a Unpacker<'a, T>,
    archive: &'a Origin,
    depth: usize,
    batch: Vec<(Origin, Vec<u8>)>,
    batch_bytes: usize,
    found: Found<T>,
}

impl<'a, T: Send> Members<'a, T> {
    fn new(unpacker: &'a Unpacker<'a, T>, archive: &'a Origin, depth: usize) -> Self {
        Self { unpacker, archive, depth, batch: vec![], batch_bytes: 0, found: Found::default() }
    }

    fn add(&mut self, path: &str, size: u64, content: &mut dyn Read) -> Result<()> {
        let name = format!("{}/{}", self.archive.name, path.trim_start_matches("./"));
        let origin = Origin { name, named: false };
        if origin.is_litter() {
            self.found.passed_over.push(origin.name);
            return Ok(());
        }
        // The stated size is only a hint: an archive may lie about it.
        let mut bytes = Vec::with_capacity(size.min(SMALL_MEMBER) as usize);
        if (content.take(SMALL_MEMBER).read_to_end(&mut bytes)? as u64) < SMALL_MEMBER {
            self.batch_bytes += bytes.capacity();
            self.batch.push((origin, bytes));
            if self.batch_bytes >= BATCH_BYTES || self.batch.len() >= BATCH_MEMBERS {
                self.parse_batch()?;
            }
        } else {
            self.parse_batch()?;
            let found = self.unpacker.stream(&mut bytes.chain(content), &origin, self.depth);
            self.found.append(found.map_err(|error| in_file(error, &origin.name))?);
        }
        Ok(())
    }

    fn parse_batch(&mut self) -> Result<()> {
        let (unpacker, depth) = (self.unpacker, self.depth);
        let parse = |(origin, bytes): (Origin, Vec<u8>)| {
            unpacker.stream(&mut &bytes[..], &origin, depth).map_err(|e| in_file(e, &origin.name))
        };
        self.batch_bytes = 0;
        for found in self.batch.par_drain(..).map(parse).collect::<Vec<_>>() {
            self.found.append(found?);
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Found<T>> {
        self.parse_batch()?;
        Ok(self.found)
    }
}
