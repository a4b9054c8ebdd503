//! Which pathways genomes have.

use super::Database;
use crate::error::Result;
use crate::formats::{Input, annotation};
use crate::model::Genome;
use crate::query::profile::{Profile, ProfileOptions, Profiler};

/// Genomes that are judged at once, in parallel.
const BATCH: usize = 32;

impl Database {
    /// How complete each stored pathway is in each genome of some files, folders or archives.
    ///
    /// # Errors
    ///
    /// If an input holds no annotations, or no pathway names an EC number or an orthologue.
    pub fn profile(
        &self,
        inputs: impl IntoIterator<Item = impl Into<Input>>,
        options: &ProfileOptions,
    ) -> Result<Profile> {
        let mut genomes = Vec::new();
        let mut whole = self.profile_in_parts(inputs, options, |part| {
            genomes.extend(part.genomes);
            Ok(())
        })?;
        whole.genomes = genomes;
        Ok(whole)
    }

    /// As [`profile`](Self::profile), but hands `take` a few genomes at a time, in order, and keeps
    /// none. The profile that it returns has the pathways and the warnings.
    ///
    /// Memory grows with the largest file or archive, not with the number of files. To stop early,
    /// `take` returns an error, or cancels the options' monitor.
    pub fn profile_in_parts(
        &self,
        inputs: impl IntoIterator<Item = impl Into<Input>>,
        options: &ProfileOptions,
        mut take: impl FnMut(Profile) -> Result<()>,
    ) -> Result<Profile> {
        let inputs: Vec<Input> = inputs.into_iter().map(Into::into).collect();
        self.read(|store| {
            let (mut profiler, mut batch) = (Profiler::new(store, options)?, Vec::new());
            let mut warnings = annotation::read_in_turn(&inputs, &options.monitor, |genome| {
                batch.push(genome);
                if batch.len() < BATCH {
                    return Ok(());
                }
                take(profiler.judge(std::mem::take(&mut batch))?)
            })?;
            if !batch.is_empty() {
                take(profiler.judge(batch)?)?;
            }
            let mut rest = profiler.judge(Vec::new())?;
            warnings.extend(profiler.warnings());
            rest.warnings = warnings;
            Ok(rest)
        })
    }

    /// As [`profile`](Self::profile), for genomes built in code.
    pub fn profile_genomes(
        &self,
        genomes: Vec<Genome>,
        options: &ProfileOptions,
    ) -> Result<Profile> {
        self.read(|store| {
            let mut profiler = Profiler::new(store, options)?;
            let mut profile = profiler.judge(genomes)?;
            profile.warnings = profiler.warnings();
            Ok(profile)
        })
    }
}
