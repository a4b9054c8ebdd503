//! Looking for reactions by what they change.

use super::Database;
use crate::error::Result;
use crate::query::{self, ReactionOptions, SimilarReactions};

impl Database {
    /// The stored reactions that make the change most like that of one typed step, such as
    /// `CCCO > CCC=O` or the reaction SMILES `CC(=O)OC.O>>CC(=O)O.CO`.
    ///
    /// ```
    /// use pathdb::{Database, Input, LoadOptions, ReactionOptions};
    ///
    /// let db = Database::in_memory()?;
    /// let table = "substrate\tenzyme\tproduct\nCCCCO\t1.1.1.1\tCCCC=O\n";
    /// db.load([Input::bytes("known.tsv", table)], &LoadOptions::new())?;
    ///
    /// let found = db.similar_reactions("CCCCCCO > CCCCCC=O", &ReactionOptions::new())?;
    /// assert_eq!(found.reactions[0].enzymes[0].to_string(), "1.1.1.1");
    /// # Ok::<(), pathdb::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the text is not one step, or the structures of its main compounds are unknown or malformed.
    pub fn similar_reactions(
        &self,
        reaction: &str,
        options: &ReactionOptions,
    ) -> Result<SimilarReactions> {
        self.read(|state| query::similar_reactions(state, reaction, options))
    }
}
