//! Judges genomes against a catalogue.

use std::collections::hash_map::Entry as Slot;
use std::sync::Arc;

use foldhash::HashMap;
use rayon::prelude::*;

use super::catalogue::{Catalogue, Sign};
use super::need::SignId;
use super::options::ProfileOptions;
use super::results::{GenomeProfile, Profile};
use crate::canon::{Tables, current_enzymes};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::model::genome::Function;
use crate::model::{EcNumber, Genome, Relation};
use crate::monitor::Monitor;
use crate::query::scope::Scope;
use crate::store::{Entry, Snapshot};

/// Genomes that share a fault: the first one's name, and how many there are.
#[derive(Default)]
struct Affected(Option<(String, usize)>);

impl Affected {
    fn add(&mut self, genome: &Genome) {
        self.0.get_or_insert_with(|| (genome.name.clone(), 0)).1 += 1;
    }

    fn warning(&self, fault: &str) -> Option<Warning> {
        Some(Warning::new(match self.0.as_ref()? {
            (name, 1) => format!("{name} has {fault}"),
            (name, count) => format!("{name} and {} more have {fault}", count - 1),
        }))
    }
}

pub(crate) struct Profiler<'a> {
    store: &'a Snapshot,
    monitor: &'a Monitor,
    min_completeness: f64,
    catalogue: Arc<Catalogue>,
    /// The signs that each function seen so far gives, by itself and through the lookup tables.
    signs: HashMap<Function, Vec<SignId>>,
    empty: Affected,
    without_enzymes: Affected,
    without_orthologues: Affected,
}

impl<'a> Profiler<'a> {
    pub fn new(store: &'a Snapshot, options: &'a ProfileOptions) -> Result<Self> {
        let entries = Scope::new(store, &options.chosen())?.entries(store)?;
        let profiler =
            Self::of_entries(store, &entries, options.min_completeness, &options.monitor)?;
        if profiler.catalogue.pathways.is_empty() {
            let cause = "none of the pathways names a whole EC number or a KEGG orthologue";
            return Err(Error::new(ErrorKind::NotFound, cause).with_hint(
                "load pathways that do, such as KEGG's modules or a BioCyc database, or KEGG's links to enzymes",
            ));
        }
        Ok(profiler)
    }

    pub fn of_entries(
        store: &'a Snapshot,
        entries: &[Entry],
        min_completeness: f64,
        monitor: &'a Monitor,
    ) -> Result<Self> {
        if !(0.0..=1.0).contains(&min_completeness) {
            return Err(Error::option("the least completeness must lie between 0 and 1"));
        }
        Ok(Self {
            store,
            monitor,
            min_completeness,
            catalogue: Arc::new(Catalogue::new(store, entries, monitor)?),
            signs: HashMap::default(),
            empty: Affected::default(),
            without_enzymes: Affected::default(),
            without_orthologues: Affected::default(),
        })
    }

    pub fn judge(&mut self, genomes: Vec<Genome>) -> Result<Profile> {
        for genome in &genomes {
            self.monitor.check()?;
            self.look_up(genome)?;
        }
        let judge = |genome| {
            GenomeProfile::new(&self.catalogue, genome, &self.signs, self.min_completeness)
        };
        let genomes = genomes.into_par_iter().map(judge).collect();
        Ok(Profile::new(&self.catalogue, genomes))
    }

    fn look_up(&mut self, genome: &Genome) -> Result<()> {
        let (mut has_enzyme, mut has_orthologue) = (false, false);
        for &(function, _) in genome.annotations() {
            match function {
                Function::Enzyme(_) => has_enzyme = true,
                Function::Orthologue(_) => has_orthologue = true,
            }
            if let Slot::Vacant(slot) = self.signs.entry(function) {
                let signs = signs_of(function, self.store)?;
                slot.insert(
                    signs
                        .iter()
                        .filter_map(|sign| self.catalogue.signs.get(sign))
                        .copied()
                        .collect(),
                );
            }
        }
        match (has_enzyme, has_orthologue) {
            (false, false) => self.empty.add(genome),
            (false, true) => self.without_enzymes.add(genome),
            (true, false) => self.without_orthologues.add(genome),
            (true, true) => {}
        }
        Ok(())
    }

    /// What the user should know of the pathways, and of the genomes judged so far.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = self.catalogue.warnings.clone();
        warnings.extend(self.empty.warning("no EC number and no KEGG orthologue"));
        let asks_for_enzymes = self
            .catalogue
            .signs
            .keys()
            .any(|sign| matches!(sign, Sign::Function(Function::Enzyme(_))));
        let gives_enzymes = |(function, signs): (&Function, &Vec<SignId>)| {
            matches!(function, Function::Orthologue(_)) && !signs.is_empty()
        };
        if asks_for_enzymes
            && !(self.store.has(Relation::Enzyme) && self.signs.iter().any(gives_enzymes))
        {
            warnings.extend(self.without_enzymes.warning(
                "only KEGG orthologues; to match them with EC numbers, load rest.kegg.jp/list/ko",
            ));
        }
        if self.catalogue.has_modules {
            warnings
                .extend(self.without_orthologues.warning(
                    "only EC numbers, and KEGG's modules are judged by orthologues alone",
                ));
        }
        warnings
    }
}

/// An orthologue shows its EC numbers and its reactions too. An EC number shows no orthologue,
/// since it cannot tell subunits or unrelated enzymes apart.
fn signs_of(function: Function, tables: &dyn Tables) -> Result<Vec<Sign>> {
    let (mut signs, numbers) = match function {
        Function::Enzyme(number) => (Vec::new(), vec![number]),
        Function::Orthologue(orthologue) => {
            let reactions = tables.values(Relation::Reaction, &orthologue.xref())?;
            let mut signs: Vec<Sign> = reactions.into_iter().map(Sign::Reaction).collect();
            signs.push(Sign::Function(function));
            let numbers = tables.values(Relation::Enzyme, &orthologue.xref())?;
            (signs, numbers.iter().filter_map(|number| EcNumber::parse(number)).collect())
        }
    };
    signs.extend(
        current_enzymes(numbers, tables)?.into_iter().map(Function::Enzyme).map(Sign::Function),
    );
    Ok(signs)
}
