//! Step-by-step alignment of two pathways: the options and the result of
//! [`Database::align`](crate::Database::align).
//!
//! [`Method::Campways`] maps a step to one step or to a few linked steps, by how alike their enzymes
//! and compounds are. [`Method::Mimo`] finds what two maps have in common, species by species.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

pub use crate::align::pathways::{
    AlignOptions, Alignment, Cap, Compound, Mapping, Method, Reaction, Side, Species, SpeciesMatch,
};
use crate::error::{Error, Result};
use crate::formats::{self, Input, escape_tsv, pairs};

impl AlignOptions {
    /// [Allows](Self::allow) each pair of a table with two columns.
    pub fn allow_from(self, table: impl Into<Input>) -> Result<Self> {
        let rows = pairs::read_pairs(table.into())?;
        Ok(rows.into_iter().fold(self, |options, (one, other)| options.allow(one, other)))
    }

    /// [Forbids](Self::forbid) each pair of a table with two columns.
    pub fn forbid_from(self, table: impl Into<Input>) -> Result<Self> {
        let rows = pairs::read_pairs(table.into())?;
        Ok(rows.into_iter().fold(self, |options, (one, other)| options.forbid(one, other)))
    }

    /// Sets the [similarity](Self::similarity) of each row of a table with three columns.
    pub fn similarities_from(self, table: impl Into<Input>) -> Result<Self> {
        let rows = pairs::read_similarities(table.into())?;
        Ok(rows
            .into_iter()
            .fold(self, |options, (one, other, to)| options.similarity(one, other, to)))
    }
}

impl Alignment {
    /// Writes the alignment into `folder`, which is made if need be, and returns the files.
    ///
    /// `mapping.tsv` lists the matched steps, species and compartments. MIMO adds `left.sbml` and
    /// `right.sbml`, the matched steps of each map in full, and `overlap.sbml`, what they share.
    pub fn write_files(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let folder = folder.as_ref();
        fs::create_dir_all(folder).map_err(|error| Error::from(error).in_file(folder.display()))?;
        let mut files = Vec::new();
        let maps = self.maps.iter().flat_map(|maps| maps.chunks(1));
        for (name, map) in ["left.sbml", "right.sbml", "overlap.sbml"].into_iter().zip(maps) {
            files.push(write_file(folder.join(name), |out| formats::write_sbml(map, out))?);
        }
        files.push(write_file(folder.join("mapping.tsv"), |out| self.write_table(out))?);
        Ok(files)
    }

    fn write_table(&self, out: &mut dyn Write) -> Result<()> {
        writeln!(out, "kind\tleft\tright\tleft_name\tright_name\tscore")?;
        let mut row = |kind: &str, cells: [&str; 4], score: &str| {
            writeln!(out, "{kind}\t{}\t{score}", cells.map(escape_tsv).join("\t"))
        };
        for Mapping { left, right, score } in &self.mappings {
            let names = [(&self.left, left), (&self.right, right)].map(|(side, ids)| {
                let steps = ids.iter().filter_map(|id| side.reactions.iter().find(|r| r.id == *id));
                let names = steps.map(|step| &*step.name).filter(|name| !name.is_empty());
                names.collect::<Vec<_>>().join("; ")
            });
            row(
                "step",
                [&left.join(","), &right.join(","), &names[0], &names[1]],
                &format!("{score:.4}"),
            )?;
        }
        let mut compartments = Vec::new();
        for SpeciesMatch { left, right } in &self.species {
            row("species", [&left.id, &right.id, &left.to_string(), &right.to_string()], "")?;
            compartments.extend(left.compartment.as_ref().zip(right.compartment.as_ref()));
        }
        compartments.sort_unstable();
        compartments.dedup();
        for (left, right) in compartments {
            row("compartment", [left, right, left, right], "")?;
        }
        Ok(())
    }
}

fn write_file(path: PathBuf, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<PathBuf> {
    let written = File::create(&path).map_err(Error::from).and_then(|file| {
        let mut out = BufWriter::new(file);
        write(&mut out)?;
        Ok(out.flush()?)
    });
    written.map_err(|error| error.in_file(path.display()))?;
    Ok(path)
}
