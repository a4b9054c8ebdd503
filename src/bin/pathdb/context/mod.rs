//! What every command works with: the store, the output, the progress bar and the ways to fail.

mod files;
mod wording;

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use pathdb::{Database, ErrorKind, Filter, Monitor, Target, Warning};

use self::wording::{summarise, with_flags, with_next_command};
use super::output::{Out, Style, printable};

pub use self::files::{protect_inputs, write_file, write_files};

/// How many warnings are printed before the rest are only counted.
const MOST_WARNINGS: usize = 10;

pub type Outcome<T = ()> = Result<T, Failure>;

pub enum Failure {
    /// Bad input, or an operation that failed.
    Failed(String),
    Usage(String),
}

impl From<pathdb::Error> for Failure {
    fn from(error: pathdb::Error) -> Self {
        let failure =
            if error.kind() == ErrorKind::InvalidOption { Self::Usage } else { Self::Failed };
        failure(error.to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Failed(format!("cannot write the output: {error}"))
    }
}

/// `--source` and `--organism`, where they choose among stored pathways.
#[derive(Args)]
pub struct Filters {
    /// Only pathways of this source; may be repeated
    #[arg(long, value_name = "S")]
    source: Vec<String>,
    /// Only pathways of this organism, or of those whose names contain it; may be repeated
    #[arg(long, value_name = "O")]
    organism: Vec<String>,
}

impl Filters {
    pub fn filter(&self) -> Filter {
        self.organism
            .iter()
            .fold(self.source.iter().fold(Filter::new(), Filter::source), Filter::organism)
    }

    pub fn is_empty(&self) -> bool {
        self.source.is_empty() && self.organism.is_empty()
    }
}

pub struct Context {
    pub out: Out,
    /// The value of `--db`.
    pub db: Option<PathBuf>,
    wait: Duration,
    /// In bytes.
    cache: usize,
}

impl Context {
    pub fn new(db: Option<PathBuf>, style: Style, wait: u32, megabytes: u32) -> Self {
        let cache = (megabytes as usize).saturating_mul(1 << 20);
        Self { out: Out::new(style), db, wait: Duration::from_secs(wait.into()), cache }
    }

    fn chosen_path(&self) -> Option<PathBuf> {
        self.db.clone().or_else(|| {
            std::env::var_os("PATHDB_DB").filter(|path| !path.is_empty()).map(PathBuf::from)
        })
    }

    pub fn path(&self) -> PathBuf {
        self.chosen_path().unwrap_or_else(|| "pathways.db".into())
    }

    /// The store, which must exist, for reading.
    pub fn read(&self) -> Outcome<Database> {
        let db = Database::open_read_only(self.path())?.with_cache_size(self.cache);
        if db.is_outdated()? {
            let cause =
                "an earlier release indexed this store, so each command indexes it again first";
            self.tell("note", format_args!("{cause}\n  `pathdb reindex` upgrades it for good"));
        }
        Ok(db)
    }

    /// The store, which must exist, for changing.
    pub fn write(&self) -> Outcome<Database> {
        Database::open_read_only(self.path())?;
        self.create()
    }

    /// The store, which a change makes if it is missing.
    pub fn create(&self) -> Outcome<Database> {
        Ok(Database::open(self.path())?.with_busy_timeout(self.wait).with_cache_size(self.cache))
    }

    /// The store if there is one or `targets` need one, and otherwise an empty one in memory.
    pub fn read_for<'a>(&self, targets: impl IntoIterator<Item = &'a Target>) -> Outcome<Database> {
        match self.path().exists() || targets.into_iter().any(Target::is_stored) {
            true => self.read(),
            false => Ok(Database::in_memory()?),
        }
    }

    /// Runs long work, with a progress bar if standard error is a terminal.
    pub fn watch<T>(&self, work: impl FnOnce(Monitor) -> pathdb::Result<T>) -> Outcome<T> {
        if !io::stderr().is_terminal() {
            return Ok(work(Monitor::new())?);
        }
        let style = |template| {
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
        };
        let styles = [
            style("{spinner} {msg} {elapsed}"),
            style("{msg:20} {bar:40} {percent:>3}% {elapsed}"),
        ];
        let bar = ProgressBar::no_length();
        let shown = bar.clone();
        let outcome = work(Monitor::new().on_progress(move |progress| {
            if shown.message() != progress.stage {
                shown.set_style(styles[usize::from(progress.total > 0)].clone());
                shown.set_message(progress.stage.to_owned());
                shown.enable_steady_tick(Duration::from_millis(200));
            }
            shown.update(|state| {
                state.set_len(progress.total);
                state.set_pos(progress.done);
            });
        }));
        bar.finish_and_clear();
        Ok(outcome?)
    }

    /// Prints the first few warnings, and counts the rest.
    pub fn warn(&self, warnings: &[Warning]) {
        self.tell_some("warning", warnings, MOST_WARNINGS);
    }

    pub fn tell_some(&self, kind: &str, messages: &[Warning], most: usize) {
        for line in summarise(messages, most) {
            self.tell(kind, line);
        }
    }

    /// Prints `kind: message` to standard error.
    pub fn tell(&self, kind: &str, message: impl Display) {
        // Only a hint's own line breaks are kept: they are the ones followed by an indent.
        let lines: Vec<String> =
            with_flags(&message.to_string()).split("\n  ").map(printable).collect();
        let _ = writeln!(io::stderr(), "{kind}: {}", lines.join("\n  "));
    }

    /// Reports a failure, and gives the exit code. A closed pipe is no failure.
    pub fn finish(self, outcome: Outcome) -> u8 {
        let (message, code) = match outcome {
            Err(Failure::Failed(message)) if !self.out.is_closed => (with_next_command(message), 1),
            Err(Failure::Usage(message)) => (message, 2),
            _ => return 0,
        };
        self.tell("error", message);
        code
    }
}
