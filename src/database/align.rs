//! Aligning two pathways of a store.

use super::Database;
use crate::align::pathways::{self, AlignOptions, Alignment};
use crate::error::{Error, Result};
use crate::query::{self, Target};

impl Database {
    /// Aligns two pathways step by step. Either may be a file, or `source:*` for a whole source.
    ///
    /// ```
    /// use pathdb::alignment::AlignOptions;
    /// use pathdb::{Database, Pathway, Step};
    ///
    /// let direct = Pathway::new("mine", "direct")
    ///     .with_step(Step::new("aconitase", &["citrate"], &["isocitrate"]));
    /// let in_halves = Pathway::new("mine", "in-halves")
    ///     .with_step(Step::new("dehydrate", &["citrate"], &["cis-aconitate", "H2O"]))
    ///     .with_step(Step::new("hydrate", &["cis-aconitate", "H2O"], &["isocitrate"]));
    ///
    /// let alignment = Database::in_memory()?.align(direct, in_halves, &AlignOptions::new())?;
    /// assert_eq!(alignment.mappings[0].right, ["dehydrate", "hydrate"]);
    /// # Ok::<(), pathdb::Error>(())
    /// ```
    pub fn align(
        &self,
        a: impl Into<Target>,
        b: impl Into<Target>,
        options: &AlignOptions,
    ) -> Result<Alignment> {
        options.check()?;
        let (targets, category) = ([&a.into(), &b.into()], options.category.as_deref());
        let (a, b, warnings) = self.read(|state| {
            let subjects = query::resolve_together(state, &targets, category)?;
            if category.is_some() && subjects.iter().all(|subject| subject.entry.is_some()) {
                return Err(Error::option(
                    "a category picks pathways of a source, but these are single pathways",
                )
                .with_hint(
                    "leave out the `category` option, or name whole sources, as in 'hsa:*' 'eco:*'",
                ));
            }
            let (a, b) = (subjects[0].canonical(state)?, subjects[1].canonical(state)?);
            Ok((a, b, subjects.into_iter().flat_map(|subject| subject.warnings)))
        })?;
        let mut alignment = pathways::align(&a, &b, options)?;
        alignment.warnings.splice(..0, warnings);
        Ok(alignment)
    }
}
