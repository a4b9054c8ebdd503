//! From what the user names to clean text: folders, archives, compression, workbooks, encodings
//! and line ends.
//!
//! Every reader gets a [`Text`], and so meets none of these.

mod decode;
mod parts;
mod text;
mod unpack;
mod unreadable;
mod workbook;

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Cursor};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::{fmt, mem};

use memmap2::Mmap;
use rayon::prelude::*;

use self::unpack::{Meter, Unpacker};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::monitor::Monitor;

pub(crate) use self::parts::{Boundaries, Splitting};
pub(crate) use self::text::Text;
pub(crate) use self::workbook::UNCALCULATED;

/// Where to read from: a file, a folder, standard input or bytes in memory.
///
/// Compression and archives are recognised by content, and are read without unpacking to disk.
///
/// ```
/// use pathdb::Input;
///
/// assert_eq!(Input::from("dumps/yeast.owl.gz").to_string(), "dumps/yeast.owl.gz");
/// assert_eq!(Input::bytes("upload.tsv", "pathway\tsubstrate").to_string(), "upload.tsv");
/// ```
#[derive(Clone)]
pub struct Input(Location);

#[derive(Clone)]
enum Location {
    Path(PathBuf),
    Stdin,
    Bytes(String, Arc<Vec<u8>>),
}

impl Input {
    /// A file, an archive, or a folder with everything below it.
    pub fn path(path: impl AsRef<Path>) -> Self {
        Self(Location::Path(path.as_ref().to_owned()))
    }

    /// Standard input.
    pub fn stdin() -> Self {
        Self(Location::Stdin)
    }

    /// The content of a file, under the name that messages and the default source are to use.
    pub fn bytes(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        Self(Location::Bytes(name.into(), Arc::new(content.into())))
    }

    /// The same input in a form that can be read twice: a pipe's content is taken into memory.
    pub(crate) fn rereadable(&self) -> Result<Self> {
        let content = match &self.0 {
            Location::Stdin => {
                let mut content = Vec::new();
                io::Read::read_to_end(&mut io::stdin(), &mut content).map(|_| content)
            }
            Location::Path(path)
                if path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir()) =>
            {
                fs::read(path)
            }
            _ => return Ok(self.clone()),
        };
        Ok(Self::bytes(
            self.to_string(),
            content.map_err(|error| Error::from(error).in_file(self))?,
        ))
    }

    /// Whether it is a file or a folder on disk.
    pub(crate) fn is_path(&self) -> bool {
        matches!(self.0, Location::Path(_))
    }

    pub(crate) fn is_empty_file(&self) -> bool {
        let Location::Path(path) = &self.0 else { return false };
        path.metadata().is_ok_and(|file| file.is_file() && file.len() == 0)
    }

    /// The folder that holds it, if it is on disk.
    pub(crate) fn folder(&self) -> Option<Self> {
        let Location::Path(path) = &self.0 else { return None };
        Some(Self::path(std::path::absolute(path).ok()?.parent()?))
    }

    /// The file beside it whose name has `other` in place of `own`, if there is one.
    pub(crate) fn beside(&self, own: &str, other: &str) -> Option<Self> {
        let Location::Path(path) = &self.0 else { return None };
        let packing = path.file_name()?.to_str()?.strip_prefix(own)?;
        let path = path.with_file_name(format!("{other}{packing}"));
        path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0).then(|| Self::path(path))
    }

    /// The last part of the name, without the extensions of formats and archives.
    pub(crate) fn stem(&self) -> String {
        let last = |path: &Path| Some(path.file_name()?.to_string_lossy().into_owned());
        let name = match &self.0 {
            Location::Path(path) => last(path).or_else(|| last(&path.canonicalize().ok()?)),
            Location::Stdin => None,
            Location::Bytes(name, _) => last(Path::new(name)),
        };
        stem(name.as_deref().unwrap_or("stdin")).to_owned()
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Location::Path(path) => path.display().fmt(f),
            Location::Stdin => f.write_str("standard input"),
            Location::Bytes(name, _) => f.write_str(name),
        }
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Input").field(&self.to_string()).finish()
    }
}

macro_rules! input_from_paths {
    ($($path:ty),*) => {$(
        impl From<$path> for Input {
            fn from(path: $path) -> Self {
                Self::path(path)
            }
        }
    )*};
}
input_from_paths!(&Path, PathBuf, &PathBuf, &str, String, &String);

const PACKED_EXTENSIONS: &[&str] = &["gz", "bz2", "zst", "xz", "zip", "tar", "tgz", "tbz2", "txz"];
const DATA_EXTENSIONS: &[&str] = &[
    "owl", "rdf", "biopax", "xml", "sbml", "kgml", "dat", "tsv", "csv", "tab", "txt", "json",
    "keg", "sif", "el", "gw", "net", "graphml", "gaf", "mitab", "xlsx", "xlsm", "md", "gpml",
    "gmt", "yml", "yaml",
];

/// `name` without its last extension, if that is one of `extensions`.
fn strip_extension<'a>(name: &'a str, extensions: &[&str]) -> Option<&'a str> {
    let (rest, extension) = name.rsplit_once('.')?;
    let known = extensions.iter().any(|known| known.eq_ignore_ascii_case(extension));
    (known && !rest.is_empty()).then_some(rest)
}

fn unpacked_name(mut name: &str) -> &str {
    while let Some(rest) = strip_extension(name, PACKED_EXTENSIONS) {
        name = rest;
    }
    name
}

fn stem(name: &str) -> &str {
    let name = unpacked_name(name);
    strip_extension(name, DATA_EXTENSIONS).unwrap_or(name)
}

/// Which file a [`Text`] is.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    /// As messages name it. A member of an archive is `dump.zip/data/pathways.dat`, and one of
    /// several sheets `book.xlsx/Sheet2`.
    pub name: String,
    /// Whether the user named this very file, rather than a folder or archive that holds it.
    pub named: bool,
}

impl Origin {
    fn split(&self) -> (&str, &str) {
        self.name.rsplit_once(std::path::is_separator).unwrap_or(("", &self.name))
    }

    /// The folder that holds it, on disk or in an archive.
    pub fn folder(&self) -> &str {
        self.split().0
    }

    /// The last part of its name, without `.gz` and the like.
    pub fn file_name(&self) -> &str {
        unpacked_name(self.split().1)
    }

    /// The last part of its name, without the extensions of formats and archives.
    pub fn stem(&self) -> &str {
        stem(self.split().1)
    }

    /// Whether it is a README, or what an operating system or an editor leaves beside real files.
    fn is_litter(&self) -> bool {
        let name = self.split().1;
        let in_mac_folder = self.name.split(std::path::is_separator).any(|part| part == "__MACOSX");
        let is_readme = name.get(..6).is_some_and(|start| start.eq_ignore_ascii_case("readme"));
        !self.named
            && (name.starts_with('.')
                || name.starts_with("~$")
                || name.ends_with('~')
                || in_mac_folder
                || is_readme)
    }
}

/// What one [`Input`] held.
#[derive(Debug)]
pub(crate) struct Found<T> {
    /// One for each file that the parser took: by name in a folder, in stored order in an archive.
    pub items: Vec<T>,
    /// The files that the parser declined, or that are not text.
    pub passed_over: Vec<String>,
    /// Doubts about encodings.
    pub notes: Vec<Warning>,
}

impl<T> Default for Found<T> {
    fn default() -> Self {
        Self { items: Vec::new(), passed_over: Vec::new(), notes: Vec::new() }
    }
}

impl<T> Found<T> {
    fn append(&mut self, mut other: Self) {
        self.items.append(&mut other.items);
        self.passed_over.append(&mut other.passed_over);
        self.notes.append(&mut other.notes);
    }
}

/// One file to open, or a piece of litter not to.
struct Job {
    input: usize,
    location: Location,
    origin: Origin,
    /// Unknown for pipes.
    size: Option<u64>,
}

/// Runs `parse` in parallel on every text file of `inputs`, and returns what each input held.
///
/// `parse` returns `None` for a file that is not of its kind. Its errors get the file's name, and
/// the first in the order of the files is returned. A named file that is empty, binary or a web page
/// is an error before `parse` sees it.
pub(crate) fn read_each<T: Send>(
    inputs: &[Input],
    monitor: &Monitor,
    parse: impl Fn(&mut Text<'_>) -> Result<Option<T>> + Sync,
) -> Result<Vec<Found<T>>> {
    read_each_split(inputs, monitor, Splitting::default(), parse)
}

/// As [`read_each`], with a say in how large files are read.
pub(crate) fn read_each_split<T: Send>(
    inputs: &[Input],
    monitor: &Monitor,
    splitting: Splitting,
    parse: impl Fn(&mut Text<'_>) -> Result<Option<T>> + Sync,
) -> Result<Vec<Found<T>>> {
    let mut found: Vec<Found<T>> = inputs.iter().map(|_| Found::default()).collect();
    run_jobs(inputs, monitor, splitting, usize::MAX, parse, |input, more| {
        found[input].append(more);
        Ok(())
    })?;
    Ok(found)
}

/// As [`read_each`], but opens `batch` files at a time. `take` gets what each of them held, with
/// the place of its input, before the next ones are opened.
pub(crate) fn read_in_batches<T: Send>(
    inputs: &[Input],
    monitor: &Monitor,
    batch: usize,
    parse: impl Fn(&mut Text<'_>) -> Result<Option<T>> + Sync,
    take: impl FnMut(usize, Found<T>) -> Result<()>,
) -> Result<()> {
    run_jobs(inputs, monitor, Splitting::default(), batch, parse, take)
}

fn run_jobs<T: Send>(
    inputs: &[Input],
    monitor: &Monitor,
    splitting: Splitting,
    batch: usize,
    parse: impl Fn(&mut Text<'_>) -> Result<Option<T>> + Sync,
    mut take: impl FnMut(usize, Found<T>) -> Result<()>,
) -> Result<()> {
    let mut jobs = Vec::new();
    for (index, input) in inputs.iter().enumerate() {
        list_jobs(index, input, &mut jobs)?;
    }
    let total = jobs.iter().map(|job| job.size).sum::<Option<u64>>().unwrap_or(0);
    let done = AtomicU64::new(0);
    let run = |job: &Job| {
        let meter = Meter::new(monitor, &done, total, job.size);
        job.run(&Unpacker { meter: &meter, parse: &parse, splitting })
            .map_err(|error| in_file(error, &job.origin.name))
    };
    for jobs in jobs.chunks(batch) {
        // A single file stays on this thread, which spares a small load the start of a thread pool.
        let results: Vec<_> = match jobs {
            [job] => vec![run(job)],
            _ => jobs.par_iter().with_max_len(1).map(run).collect(),
        };
        monitor.check()?;
        for (job, result) in jobs.iter().zip(results) {
            take(job.input, result?)?;
        }
    }
    monitor.report("reading", total.max(done.into_inner()), total)
}

fn in_file(error: Error, name: &str) -> Error {
    if error.kind() == ErrorKind::Cancelled { error } else { error.in_file(name) }
}

impl Job {
    fn run<T: Send>(&self, unpacker: &Unpacker<'_, T>) -> Result<Found<T>> {
        if self.origin.is_litter() {
            return Ok(Found { passed_over: vec![self.origin.name.clone()], ..Found::default() });
        }
        let meter = unpacker.meter;
        match &self.location {
            Location::Stdin => unpacker.stream(&mut meter.packed(io::stdin()), &self.origin, 0),
            Location::Bytes(_, bytes) => {
                unpacker.seekable(meter.packed(Cursor::new(&bytes[..])), &self.origin, 0)
            }
            Location::Path(path) => {
                let file = File::open(path).map_err(|e| unopened(path, &e))?;
                if let Some(map) = self.map(&file, unpacker.splitting)
                    && let Some(found) = unpacker.in_place(&map, &self.origin)?
                {
                    return Ok(found);
                }
                let mut file = meter.packed(file);
                match self.size {
                    Some(_) => unpacker.seekable(file, &self.origin, 0),
                    None => unpacker.stream(&mut file, &self.origin, 0),
                }
            }
        }
    }

    /// Maps a file of several parts, if the host allows it and the file system can.
    fn map(&self, file: &File, splitting: Splitting) -> Option<Mmap> {
        if !splitting.may_map || self.size? / 8 < splitting.part_bytes as u64 {
            return None;
        }
        // SAFETY: only `LoadOptions::map_files` sets `may_map`, and its caller promises that no file
        // changes during the load.
        unsafe { Mmap::map(file) }.ok()
    }
}

fn list_jobs(index: usize, input: &Input, jobs: &mut Vec<Job>) -> Result<()> {
    let size = match &input.0 {
        Location::Stdin => None,
        Location::Bytes(_, bytes) => Some(bytes.len() as u64),
        Location::Path(path) => {
            let metadata = fs::metadata(path).map_err(|error| unopened(path, &error))?;
            if metadata.is_dir() {
                jobs.extend(files_below(path)?.into_iter().map(|(path, size)| Job {
                    input: index,
                    origin: Origin { name: path.display().to_string(), named: false },
                    location: Location::Path(path),
                    size: Some(size),
                }));
                return Ok(());
            }
            metadata.is_file().then_some(metadata.len())
        }
    };
    let origin = Origin { name: input.to_string(), named: true };
    jobs.push(Job { input: index, location: input.0.clone(), origin, size });
    Ok(())
}

/// The regular files below `root` with their sizes, by name. Links are followed, each folder once.
fn files_below(root: &Path) -> Result<Vec<(PathBuf, u64)>> {
    let (mut files, mut seen) = (Vec::new(), BTreeSet::new());
    let mut level = vec![root.to_owned()];
    while !level.is_empty() {
        level.sort();
        for folder in mem::take(&mut level) {
            let failed = |error| unopened(&folder, &error);
            if !seen.insert(folder.canonicalize().map_err(failed)?) {
                continue;
            }
            for entry in fs::read_dir(&folder).map_err(failed)? {
                let entry = entry.map_err(failed)?;
                let hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
                match fs::metadata(entry.path()) {
                    Ok(found) if found.is_file() => files.push((entry.path(), found.len())),
                    Ok(found) if found.is_dir() && !hidden => level.push(entry.path()),
                    Err(error) if !hidden => return Err(unopened(&entry.path(), &error)),
                    _ => {}
                }
            }
        }
    }
    files.sort();
    Ok(files)
}

fn unopened(path: &Path, error: &io::Error) -> Error {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file or folder".to_owned(),
        _ => format!("cannot be opened: {error}"),
    };
    Error::new(ErrorKind::Io, cause).in_file(path.display())
}
