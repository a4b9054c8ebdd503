//! `--svg`, `--html`, `--dot` and `--graphml`, for the commands whose results can be drawn.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use pathdb::picture::Picture;

use super::context::{Context, Failure, Outcome, write_file};
use super::output::Style;

type Format = fn(&Picture) -> String;

#[derive(Args)]
pub struct Pictures {
    /// Draw the result; - is standard output
    #[arg(long, value_name = "FILE", help_heading = "Pictures")]
    svg: Option<PathBuf>,
    /// Write a report with the drawing and tables, as one web page
    #[arg(long, value_name = "FILE", help_heading = "Pictures")]
    html: Option<PathBuf>,
    /// Write the result as a graph for Graphviz
    #[arg(long, value_name = "FILE", help_heading = "Pictures")]
    dot: Option<PathBuf>,
    /// Write the result as a graph for Cytoscape
    #[arg(long, value_name = "FILE", help_heading = "Pictures")]
    graphml: Option<PathBuf>,
}

impl Pictures {
    fn files(&self) -> Vec<(&Path, Format)> {
        let all: [(_, Format); 4] = [
            (&self.svg, Picture::svg),
            (&self.html, Picture::html),
            (&self.dot, Picture::dot),
            (&self.graphml, Picture::graphml),
        ];
        all.into_iter().filter_map(|(path, format)| Some((path.as_deref()?, format))).collect()
    }

    pub fn are_wanted(&self) -> bool {
        !self.files().is_empty()
    }

    /// How many of a search's hits are drawn aligned with the query.
    pub fn alignments(&self) -> usize {
        if self.html.is_some() { 10 } else { usize::from(self.svg.is_some()) }
    }

    /// Writes the files that were asked for, and says whether standard output is still free.
    pub fn write(
        &self,
        context: &mut Context,
        picture: impl FnOnce(&Context) -> Outcome<Picture>,
    ) -> Outcome<bool> {
        let (files, stdout) = (self.files(), Path::new("-"));
        if files.is_empty() {
            return Ok(true);
        }
        for (place, &(path, _)) in files.iter().enumerate() {
            let is_taken = path == stdout && context.out.style != Style::Human;
            if is_taken
                || files[..place].iter().any(|&(other, _)| place_of(other) == place_of(path))
            {
                let cause = format!("two outputs cannot both go to {}", path.display());
                return Err(Failure::Usage(cause + "\n  give each a file of its own"));
            }
        }
        let picture = picture(context)?;
        if self.svg.is_some() || self.html.is_some() {
            context.warn(&picture.warnings());
        }
        for &(path, format) in &files {
            let text = format(&picture);
            match path == stdout {
                true => context.out.write_all(text.as_bytes())?,
                false => write_file(path, |file| Ok(file.write_all(text.as_bytes())?))?,
            }
        }
        Ok(files.iter().all(|&(path, _)| path != stdout))
    }
}

/// The same for every spelling of a path, whether or not the file exists yet.
fn place_of(path: &Path) -> PathBuf {
    let in_folder = || {
        let folder = std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?;
        Some(folder.join(path.file_name()?))
    };
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}
