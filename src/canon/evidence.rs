//! What is known of a compound: the aliases that can join it to another, and the guards that forbid it.

use super::configuration::{Configuration, Verdict};
use super::names::{Name, loosen};
use super::structure::{Formula, Inchi, key_blocks};
use crate::model::Entity;

/// The databases whose ids each mean one compound, in the order in which they name an identity.
const CATALOGUES: [&str; 10] =
    ["kegg", "biocyc", "chebi", "metanetx", "bigg", "seed", "hmdb", "lipidmaps", "pubchem", "cas"];

/// A normalised name up to this length is an abbreviation: G3P is three different compounds.
const ABBREVIATION: usize = 4;

/// A reason to hold two entities for one compound, the strongest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Evidence {
    /// The user's table says so.
    Ruling,
    /// One id in the catalogue, or the source, that both come from.
    Record,
    /// One InChI or InChIKey that leaves no stereocentre open.
    Structure,
    /// One InChI, InChIKey or canonical SMILES that may stand for several stereoisomers.
    FlatStructure,
    /// A shared database id, perhaps through a lookup table.
    Identifier,
    /// One primary name.
    Name,
    /// One's primary name is the other's synonym, or they share a synonym.
    Synonym,
    /// Names that differ only in anomer, ring form or an unstated configuration.
    LooseName,
    /// One primary name, but a short one.
    ShortName,
    /// One is known only by an abbreviation that the other lists.
    Abbreviation,
}

impl Evidence {
    pub const ALL: [Self; 10] = [
        Self::Ruling,
        Self::Record,
        Self::Structure,
        Self::Identifier,
        Self::Name,
        Self::FlatStructure,
        Self::Synonym,
        Self::LooseName,
        Self::ShortName,
        Self::Abbreviation,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Ruling => "ruling",
            Self::Record => "record",
            Self::Structure | Self::FlatStructure => "structure",
            Self::Identifier => "identifier",
            Self::Name | Self::ShortName => "name",
            Self::Synonym => "synonym",
            Self::LooseName => "loose name",
            Self::Abbreviation => "abbreviation",
        }
    }
}

/// Something that two entities may share.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Alias {
    pub evidence: Evidence,
    pub text: String,
    /// Whether the source leads with it. Shared aliases count for more when it does.
    pub is_primary: bool,
}

/// An entity, ready to be compared. Profiles sort by content alone, which fixes the order of joins.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Profile {
    /// Who keeps it apart from others: its public catalogue, or else its source.
    pub scope: String,
    pub id: String,
    pub name: String,
    /// `scope:id`.
    pub(super) address: String,
    pub(super) normal_name: String,
    /// In order of evidence.
    pub(super) aliases: Vec<Alias>,
    pub(super) smiles: Option<String>,
    /// What it would call its identity: the rank of the catalogue, and the key.
    pub(super) key: (usize, String),
    is_catalogued: bool,
    inchi: Option<Inchi>,
    key_skeleton: Option<String>,
    formula: Option<Formula>,
    configuration: Configuration,
}

impl Profile {
    /// The public catalogue that an entity's own id comes from, if there is one.
    pub fn catalogue_of(entity: &Entity) -> Option<&str> {
        entity.xrefs.iter().find(|xref| xref.id == entity.id).map(|xref| xref.db.as_str())
    }

    /// Gathers the evidence on an entity that the lookup tables have enriched.
    pub fn new(entity: &Entity, scope: &str) -> Self {
        let is_catalogued =
            entity.xrefs.iter().any(|xref| xref.db == scope && xref.id == entity.id);
        let names = [&entity.name].into_iter().chain(&entity.synonyms);
        let structures = [&entity.smiles, &entity.inchi, &entity.inchi_key];
        let is_structure = |name| structures.iter().any(|text| text.as_ref() == Some(name));
        let names = names.map(|name| match is_structure(name) {
            true => Name::verbatim(name),
            false => Name::new(name),
        });
        let names: Vec<Name<'_>> = names.collect();
        let normal_names: Vec<String> = names.iter().map(Name::normal).collect();
        let normal_name = normal_names[0].clone();
        let is_open =
            entity.smiles.as_ref().is_some_and(|s| s.contains(['R', '*']) || s.contains("[a "));
        let stated = entity.formula.as_deref().filter(|_| !is_open).and_then(Formula::parse);
        let inchi = entity.inchi.as_deref().and_then(Inchi::parse);
        // An InChI that contradicts its own record's formula was made from a broken drawing.
        let is_sound = !inchi.as_ref().is_some_and(|inchi| differ(&inchi.formula, &stated));
        let inchi = inchi.filter(|_| is_sound);
        let blocks = entity.inchi_key.as_deref().filter(|_| is_sound).and_then(key_blocks);
        let mut aliases = Vec::new();
        let mut add =
            |evidence, text, is_primary| aliases.push(Alias { evidence, text, is_primary });

        let record = if is_catalogued { "" } else { &normal_name };
        add(
            Evidence::Record,
            format!("{scope}:{} {record}", entity.id).trim_end().to_owned(),
            true,
        );
        // Between releases, Reactome keeps a compound's stable id and may cite another charge state.
        for xref in entity.xrefs.iter().filter(|xref| xref.id.starts_with("R-ALL-")) {
            add(Evidence::Record, format!("{xref} {normal_name}"), true);
        }
        let structure =
            |definite| if definite { Evidence::Structure } else { Evidence::FlatStructure };
        if let Some(inchi) = &inchi {
            add(structure(inchi.is_definite()), inchi.neutral.clone(), true);
        }
        if let Some((skeleton, stereo)) = blocks {
            let definite = inchi.as_ref().map_or(stereo != "UHFFFAOY", Inchi::is_definite);
            add(structure(definite), format!("{skeleton}-{stereo}"), true);
        }
        let ids = || entity.xrefs.iter().filter(|xref| CATALOGUES.contains(&xref.db.as_str()));
        for xref in ids() {
            let is_sole = ids().filter(|other| other.db == xref.db).count() == 1;
            add(Evidence::Identifier, xref.to_string(), is_sole);
        }

        let is_short = normal_name.len() <= ABBREVIATION;
        add(if is_short { Evidence::ShortName } else { Evidence::Name }, normal_name.clone(), true);
        let has_full_name = normal_names.iter().any(|name| name.len() > ABBREVIATION);
        for (place, (name, normal)) in names.iter().zip(normal_names).enumerate() {
            let is_primary = place == 0;
            if normal.len() <= ABBREVIATION {
                add(Evidence::Abbreviation, normal, is_primary && !has_full_name);
                continue;
            }
            add(Evidence::Synonym, normal, is_primary);
            let loose = name.loose();
            if loose.len() > ABBREVIATION {
                add(Evidence::LooseName, loose, is_primary);
            }
        }
        aliases.sort_unstable_by(|a, b| {
            (a.evidence, &a.text, b.is_primary).cmp(&(b.evidence, &b.text, a.is_primary))
        });
        aliases.dedup_by(|a, b| (a.evidence, &a.text) == (b.evidence, &b.text));

        let keys = ids().filter_map(|xref| {
            let rank = CATALOGUES[..3].iter().position(|db| *db == xref.db)?;
            Some((
                rank,
                if xref.db == "chebi" { format!("CHEBI_{}", xref.id) } else { xref.id.clone() },
            ))
        });
        Self {
            scope: scope.to_owned(),
            id: entity.id.clone(),
            name: entity.name.clone(),
            key: keys.min().unwrap_or_else(|| (CATALOGUES.len(), normal_name.clone())),
            address: format!("{scope}:{}", entity.id),
            normal_name,
            aliases,
            smiles: entity.smiles.clone().filter(|_| !is_open),
            is_catalogued,
            formula: inchi.as_ref().and_then(|inchi| inchi.formula.clone()).or(stated),
            inchi,
            key_skeleton: blocks.map(|(skeleton, _)| skeleton.to_owned()),
            configuration: Configuration::new(&names, entity),
        }
    }

    /// Whether it has an InChI or an InChIKey, which say more than its SMILES.
    pub(super) fn has_inchi(&self) -> bool {
        self.inchi.is_some() || self.key_skeleton.is_some()
    }

    fn texts(&self, evidence: Evidence) -> impl Iterator<Item = &str> {
        let from = &self.aliases[self.aliases.partition_point(|alias| alias.evidence < evidence)..];
        let own = from.iter().take_while(move |alias| alias.evidence == evidence);
        own.map(|alias| alias.text.as_str())
    }

    fn shares(&self, other: &Self, evidence: Evidence) -> bool {
        self.texts(evidence).any(|text| other.texts(evidence).any(|theirs| theirs == text))
    }

    /// On how many kinds of evidence the two agree.
    pub(super) fn agreement(&self, other: &Self) -> usize {
        Evidence::ALL.into_iter().filter(|&evidence| self.shares(other, evidence)).count()
    }

    /// Whether the two have an id in common wherever both cite a database; `None` if they cite none in common.
    fn ids_agree(&self, other: &Self) -> Option<bool> {
        fn ids(profile: &Profile) -> impl Iterator<Item = (&str, &str)> {
            profile.texts(Evidence::Identifier).filter_map(|text| text.split_once(':'))
        }
        let agrees =
            |db: &str| ids(self).any(|id| id.0 == db && ids(other).any(|theirs| theirs == id));
        let common = ids(self).filter(|(db, _)| ids(other).any(|theirs| theirs.0 == *db));
        common.map(|(db, _)| agrees(db)).reduce(|a, b| a && b)
    }

    /// Whether two entities of one scope are one of its compounds, perhaps in two compartments or two
    /// releases, rather than two that it keeps apart.
    pub(super) fn is_same_in_scope(&self, other: &Self, evidence: Evidence) -> bool {
        let has_one_structure = evidence == Evidence::Structure && self.shares(other, evidence);
        if self.is_catalogued {
            // Catalogues have wrong structures too, so one must be tiny, as ammonia is, or backed by a name.
            let is_tiny = self.formula.as_ref().is_some_and(|formula| formula.carbons() < 2);
            let is_backed = is_tiny || loosen(&self.name) == loosen(&other.name);
            return self.id == other.id
                || self.name.eq_ignore_ascii_case(&other.name)
                || (has_one_structure && is_backed);
        }
        // Reactome calls both thiamine diphosphate and thymidine diphosphate TDP.
        let is_ambiguous =
            || self.normal_name.len() <= ABBREVIATION && !self.shares(other, Evidence::Synonym);
        match self.ids_agree(other) {
            _ if has_one_structure || self.shares(other, Evidence::Record) => true,
            Some(true) => evidence <= Evidence::Identifier || self.normal_name == other.normal_name,
            Some(false) => self.normal_name == other.normal_name && !is_ambiguous(),
            None => self.normal_name == other.normal_name,
        }
    }

    /// Whether the two state the same of all that [`Self::conflict`] looks at.
    pub(super) fn has_chemistry_of(&self, other: &Self) -> bool {
        (&self.inchi, &self.key_skeleton, &self.formula, &self.configuration)
            == (&other.inchi, &other.key_skeleton, &other.formula, &other.configuration)
    }

    /// Why chemistry forbids joining the two on `evidence`, if it does.
    pub(super) fn conflict(&self, other: &Self, evidence: Evidence) -> Option<&'static str> {
        let inchis = self.inchi.as_ref().zip(other.inchi.as_ref());
        if inchis
            .map_or(differ(&self.key_skeleton, &other.key_skeleton), |(a, b)| !a.same_skeleton(b))
        {
            return Some("their structures have different skeletons");
        }
        let (ours, theirs) = (&self.configuration, &other.configuration);
        if ours.leads_with_other_series(theirs) {
            return Some("one is an L- form and the other a D- form");
        }
        // Releases of one catalogue correct the stereochemistry and the formulas of their records.
        if evidence <= Evidence::Structure || (self.scope == other.scope && self.id == other.id) {
            return None;
        }
        if ours.leads_with_opposite(theirs) || inchis.is_some_and(|(a, b)| a.opposes(b)) {
            return Some("they are different stereoisomers");
        }
        if evidence <= Evidence::Identifier {
            return None;
        }
        // A name that both have and that leaves the configuration open is as weak as a loose one.
        let is_doubtful = |verdict| match verdict {
            Verdict::Unrelated => evidence == Evidence::LooseName,
            Verdict::Incomparable => {
                evidence == Evidence::LooseName
                    || (evidence >= Evidence::Synonym && self.shares(other, evidence))
            }
            _ => false,
        };
        match ours.compare(theirs) {
            Verdict::Opposed => Some("they are different stereoisomers"),
            verdict if is_doubtful(verdict) => {
                Some("each states a configuration, and they are not known to agree")
            }
            _ => differ(&self.formula, &other.formula).then_some("their formulas differ"),
        }
    }

    /// Whether the two say the same, whichever source they were read for.
    pub(super) fn is_twin(&self, other: &Self) -> bool {
        let said = |alias: &&Alias| alias.evidence != Evidence::Record;
        (&self.id, &self.name, &self.smiles) == (&other.id, &other.name, &other.smiles)
            && self.aliases.iter().filter(said).eq(other.aliases.iter().filter(said))
    }
}

fn differ<T: PartialEq>(a: &Option<T>, b: &Option<T>) -> bool {
    a.is_some() && b.is_some() && a != b
}
