//! Every file that a command writes passes through here, so that none can cost the user another.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use clap::{ArgMatches, Command};
use pathdb::{Database, ErrorKind, Format, Target};
use tempfile::NamedTempFile;

use super::{Failure, Outcome};

/// The arguments that name what a command writes.
const OUTPUTS: [&str; 5] = ["output", "svg", "html", "dot", "graphml"];

/// The files and folders that the running command may read.
static INPUTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Takes every path of a command line for an input, unless it is one of the [`OUTPUTS`].
pub fn protect_inputs(command: &Command, matches: &ArgMatches) {
    let mut inputs = Vec::new();
    list_inputs(command, matches, &mut inputs);
    *INPUTS.lock().unwrap_or_else(PoisonError::into_inner) = inputs;
}

fn list_inputs(command: &Command, matches: &ArgMatches, inputs: &mut Vec<PathBuf>) {
    for argument in command.get_arguments() {
        let id = argument.get_id().as_str();
        let is_path = argument.is_positional() || matches.try_get_many::<PathBuf>(id).is_ok();
        if is_path && !OUTPUTS.contains(&id) {
            for value in matches.get_raw(id).into_iter().flatten() {
                inputs.push(if value == "-" { "/dev/stdin".into() } else { value.into() });
            }
        }
    }
    if let Some((name, matches)) = matches.subcommand()
        && let Some(command) = command.find_subcommand(name)
    {
        list_inputs(command, matches, inputs);
    }
}

/// Writes a file whole or not at all, and never in place of one that the user would miss.
pub fn write_file<T>(path: &Path, write: impl FnOnce(&mut dyn Write) -> Outcome<T>) -> Outcome<T> {
    let (draft, value) = Draft::new(path, write)?;
    draft.put_in_place()?;
    Ok(value)
}

/// As [`write_file`], for all the files that `write` makes in a folder: they reach `folder` only if
/// each of them may.
pub fn write_files(
    folder: &Path,
    write: impl FnOnce(&Path) -> pathdb::Result<Vec<PathBuf>>,
) -> Outcome<Vec<PathBuf>> {
    let scratch = fs::create_dir_all(folder).and_then(|()| tempfile::tempdir_in(folder));
    let scratch = scratch.map_err(|error| failed(folder, &error))?;
    let (mut drafts, mut paths) = (Vec::new(), Vec::new());
    for made in write(scratch.path())? {
        let path = folder.join(made.file_name().unwrap_or_default());
        drafts.push(Draft::new(&path, |out| Ok(io::copy(&mut File::open(&made)?, out)?))?.0);
        paths.push(path);
    }
    drafts.into_iter().try_for_each(Draft::put_in_place)?;
    Ok(paths)
}

/// Content that is complete, and may replace what is at its path.
struct Draft {
    /// With its links followed.
    path: PathBuf,
    /// `None` for a device or a pipe, which has been written to already.
    file: Option<NamedTempFile>,
}

impl Draft {
    fn new<T>(path: &Path, write: impl FnOnce(&mut dyn Write) -> Outcome<T>) -> Outcome<(Self, T)> {
        let failed = |error| failed(path, &error);
        let write_to = |file: &File| -> Outcome<T> {
            let mut out = BufWriter::new(file);
            let value = write(&mut out)?;
            out.flush().map_err(failed)?;
            Ok(value)
        };
        let old = path.metadata().ok();
        let is_dangling_link = old.is_none() && path.is_symlink();
        let is_stream = path.starts_with("/dev/fd") || path.parent() == Some(Path::new("/dev"));
        if is_stream || is_dangling_link || old.as_ref().is_some_and(|old| !old.is_file()) {
            let file = File::options().create(true).append(true).open(path).map_err(failed)?;
            return Ok((Self { path: path.to_owned(), file: None }, write_to(&file)?));
        }

        let real = path.canonicalize().or_else(|_| std::path::absolute(path)).map_err(failed)?;
        // A temporary file's own permissions would keep the result from the user's colleagues.
        let create = |draft: &Path| File::create_new(draft);
        let file = tempfile::Builder::new().make_in(real.parent().unwrap_or(&real), create);
        let file = file.map_err(failed)?;
        let value = write_to(file.as_file())?;
        if let Some(old) = old {
            if let Some(what) = objection(&real, file.path()).map_err(failed)? {
                return Err(Failure::Failed(format!(
                    "{} {what}, and is not written over\n  name another file, or delete it first",
                    path.display()
                )));
            }
            file.as_file().set_permissions(old.permissions()).map_err(failed)?;
        }
        file.as_file().sync_all().map_err(failed)?;
        Ok((Self { path: real, file: Some(file) }, value))
    }

    fn put_in_place(self) -> Outcome {
        if let Some(file) = self.file {
            file.persist(&self.path).map_err(|error| failed(&self.path, &error.error))?;
        }
        Ok(())
    }
}

fn failed(path: &Path, error: &io::Error) -> Failure {
    Failure::Failed(format!("{}: {error}", path.display()))
}

/// Why the file `new` must not replace the file `old`, whose links have been followed.
fn objection(old: &Path, new: &Path) -> io::Result<Option<&'static str>> {
    const INPUT: &str = "is an input of this command";
    let inputs = INPUTS.lock().unwrap_or_else(PoisonError::into_inner).clone();
    let content = Content::of(old)?;
    if content == Content::Store {
        return Ok(Some("is a store"));
    }
    if inputs.iter().any(|input| is_same_file(input, old)) {
        return Ok(Some(INPUT));
    }
    let holds_it = |input: &PathBuf| input.canonicalize().is_ok_and(|input| old.starts_with(input));
    Ok(match content {
        Content::Export if inputs.iter().any(holds_it) => Some(INPUT),
        Content::Export if Content::of(new)? != Content::Export => Some("holds pathways"),
        Content::Other if is_data(old) => Some("holds data that this command did not write"),
        _ => None,
    })
}

/// Whether pathdb would read it: as pathways or a lookup table, even a faulty one, or as a query.
fn is_data(path: &Path) -> bool {
    if Format::of(path).is_some() {
        return true;
    }
    // Any other failure comes after the file was understood: it holds several genomes, say.
    match Database::in_memory().and_then(|empty| empty.terms(Target::file(path))) {
        Ok(_) => true,
        Err(error) => !matches!(error.kind(), ErrorKind::Input | ErrorKind::Io),
    }
}

#[cfg(unix)]
fn is_same_file(one: &Path, other: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path: &Path| path.metadata().ok().map(|file| (file.dev(), file.ino()));
    identity(one).is_some_and(|one| Some(one) == identity(other))
}

#[cfg(not(unix))]
fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| one == other)
}

/// What the start of a file shows it to be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Store,
    /// Pathways, as pathdb writes them.
    Export,
    /// A picture, a report or an alignment's table.
    Result,
    Other,
}

impl Content {
    fn of(path: &Path) -> io::Result<Self> {
        let mut head = Vec::new();
        File::open(path)?.take(4096).read_to_end(&mut head)?;
        let head = String::from_utf8_lossy(&head);
        let starts = |openings: &[&str]| openings.iter().any(|opening| head.starts_with(opening));
        Ok(if starts(&["redb"]) {
            Self::Store
        } else if head.contains("xmlns=\"urn:pathdb:sbml:")
            || starts(&[
                "{\"format\":\"pathdb-pathways\",\"version\":",
                "pathway\tsubstrate\tenzyme\tproduct\torganism\tname\tsource\tstep\t",
            ])
        {
            Self::Export
        } else if starts(&["<svg ", "<!DOCTYPE html>", "digraph pathdb ", "kind\tleft\tright\t"]) {
            Self::Result
        } else {
            Self::Other
        })
    }
}
