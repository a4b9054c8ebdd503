//! Which lookup table would help what a load brings?

use std::sync::Arc;

use crate::canon::{self, Tables};
use crate::error::{Result, Warning};
use crate::model::{Entity, Pathway, Relation, Step};
use crate::store::Snapshot;

/// How many steps are looked at.
const SAMPLE: usize = 200;

/// Some ids of a load that only lookup tables can fill in.
#[derive(Default)]
pub(super) struct Needs {
    /// KEGG's maps leave names and EC numbers to tables.
    names: Vec<String>,
    enzymes: Vec<String>,
    has_human_genes: bool,
}

impl Needs {
    pub fn of(pathways: &[Pathway]) -> Self {
        let maps = pathways
            .iter()
            .filter(|pathway| pathway.xrefs.iter().any(|xref| xref.db == "kegg.map"));
        let is_reaction =
            |step: &&Arc<Step>| step.xrefs.iter().any(|xref| xref.db == "kegg.reaction");
        let (mut needs, mut has_enzymes) = (Self::default(), false);
        for step in maps.flat_map(|pathway| &pathway.steps).filter(is_reaction).take(SAMPLE) {
            let unnamed =
                step.left.iter().map(|participant| &participant.entity).filter(|e| e.name == e.id);
            needs.names.extend(unnamed.flat_map(|entity| &entity.xrefs).map(ToString::to_string));
            has_enzymes |= !step.ec.is_empty();
            if step.ec.is_empty() {
                let genes = step.catalysts.iter().flat_map(|catalyst| &catalyst.entity.xrefs);
                needs.enzymes.extend(step.xrefs.iter().chain(genes).map(ToString::to_string));
            }
        }
        // Flat entries state their own EC numbers, and a few have none.
        if has_enzymes {
            needs.enzymes.clear();
        }
        let is_human = |pathway: &&Pathway| {
            pathway.organism.as_deref().is_some_and(|name| canon::species(name) == canon::HUMAN)
        };
        let has_public_id =
            |entity: &&Arc<Entity>| canon::is_joinable_gene(entity) && !entity.xrefs.is_empty();
        let human = pathways.iter().take(SAMPLE).filter(is_human);
        let entities =
            human.flat_map(|p| p.steps.iter().flat_map(|step| step.entities()).chain(&p.members));
        needs.has_human_genes = entities.filter(has_public_id).nth(SAMPLE).is_some();
        needs
    }

    pub fn unmet(&self, state: &Snapshot) -> Result<Vec<Warning>> {
        let mut advice = Vec::new();
        for (keys, relation, what, table) in [
            (&self.names, Relation::Name, "compound names", "list/compound"),
            (&self.enzymes, Relation::Enzyme, "EC numbers", "link/enzyme/reaction"),
        ] {
            let values =
                keys.iter().map(|key| state.values(relation, key)).collect::<Result<Vec<_>>>()?;
            if !keys.is_empty() && values.iter().all(Vec::is_empty) {
                advice.push(Warning::new(format!(
                    "these KEGG maps have no {what}, so they will match other databases poorly: \
                     save https://rest.kegg.jp/{table} to a file and load that too"
                )));
            }
        }
        if self.has_human_genes && !state.has(Relation::Gene) {
            advice.push(Warning::new(format!(
                "genes are joined by symbol and by the files' own ids; {}",
                crate::query::GENE_TABLE_ADVICE
            )));
        }
        Ok(advice)
    }
}
