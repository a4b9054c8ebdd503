//! What each genome is called.

use foldhash::HashSet;

use crate::error::Warning;
use crate::formats::assemble::UniqueIds;
use crate::formats::input::Origin;
use crate::model::Genome;

/// What annotators and people put after a genome's name. Other dots are part of it, as in `bin.12`.
const EXTENSIONS: &[&str] = &[
    "annotations",
    "annotation",
    "emapper",
    "eggnog",
    "decorated",
    "genepred",
    "kofam",
    "kofamscan",
    "koala",
    "prokka",
    "bakta",
    "dram",
    "detail",
    "mapper",
    "ko",
    "kos",
    "ec",
    "ecs",
    "list",
    "lst",
    "out",
    "tsv",
    "csv",
    "tab",
    "txt",
    "xlsx",
    "xls",
    "ods",
    "gff",
    "gff3",
    "gb",
    "gbk",
    "gbf",
    "gbff",
    "genbank",
    "embl",
    "faa",
    "fna",
    "fa",
    "fasta",
];

fn file_stem(origin: &Origin) -> &str {
    let mut name = origin.stem();
    while let Some((rest, extension)) = name.rsplit_once('.')
        && !rest.is_empty()
        && EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension))
    {
        name = rest;
    }
    name
}

/// Gives each genome a name of its own, and joins the files that an annotator writes for one.
#[derive(Default)]
pub(super) struct Names {
    taken: HashSet<String>,
    repeats: UniqueIds,
    /// The last genome, which the next file may add to, and its file if it is named after that.
    open: Option<(Genome, Option<Origin>)>,
}

impl Names {
    /// Takes the next genome, and returns the one before it if that is now whole.
    pub fn admit(
        &mut self,
        mut genome: Genome,
        origin: &Origin,
        warnings: &mut Vec<Warning>,
    ) -> Option<Genome> {
        let file = genome.name.is_empty().then(|| origin.clone());
        if file.is_some() {
            if let Some((open, Some(other))) = &mut self.open
                && (other.folder(), file_stem(other)) == (origin.folder(), file_stem(origin))
            {
                open.absorb(&genome);
                let message = format!("it is taken with {} as one genome", other.name);
                warnings.push(Warning::new(message).in_file(&origin.name));
                return None;
            }
            file_stem(origin).clone_into(&mut genome.name);
        }
        if !self.taken.insert(genome.name.clone()) {
            let home = if file.is_some() { origin.folder() } else { &origin.name };
            let home = home.rsplit(std::path::is_separator).next().unwrap_or_default();
            let name = self.repeats.claim(format!("{home}/{}", genome.name));
            let message =
                format!("another genome is called {}, so this one is {name}", genome.name);
            warnings.push(Warning::new(message).in_file(&origin.name));
            genome.name = name;
        }
        self.open.replace((genome, file)).map(|(whole, _)| whole)
    }

    pub fn finish(self) -> Option<Genome> {
        self.open.map(|(genome, _)| genome)
    }
}
