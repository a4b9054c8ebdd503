//! Finding compounds and genes by what they are called, through the stored index of aliases.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::{Snapshot, StoredEntity};
use crate::canon::{
    self, AliasKey, AliasKeys, Gene, GeneProfile, Identities, Identity, Node, NodeId, Profile,
    Reading, Ruling, Tables,
};
use crate::error::Result;
use crate::model::{Entity, Relation, Step};
use crate::store::cache::Slot;
use crate::store::codec::{Key, Space, damaged};
use crate::store::records::{EntityId, StepId, StepRecord};

/// What an entity is compared by.
pub(crate) enum Recorded {
    Compound(Arc<Profile>),
    Gene(GeneProfile),
    /// A gene that keeps its own id as its identity, and is only looked up.
    OwnGene(GeneProfile),
    /// A complex or a set, whose identity is that of its parts.
    Assembly,
}

/// An entity's profile under the present lookup tables, and the keys that find it.
pub(in crate::store) struct Keyed {
    pub profile: Recorded,
    pub keys: AliasKeys,
}

/// A stored gene entity.
#[derive(Clone)]
pub(crate) struct GeneMatch {
    pub gene: Gene,
    pub profile: GeneProfile,
    entity: EntityId,
}

/// Notes which rows are asked for.
struct Watched<'a>(&'a Snapshot, RefCell<Vec<String>>);

impl Tables for Watched<'_> {
    fn has(&self, relation: Relation) -> bool {
        self.0.has(relation)
    }

    fn rows(&self, key: &str) -> Result<Vec<(Relation, String)>> {
        self.1.borrow_mut().push(key.to_owned());
        self.0.rows(key)
    }
}

pub(in crate::store) fn alias_key(key: AliasKey, entity: EntityId) -> Key {
    Space::Alias.key().array(key.text).array(key.circle.to_be_bytes()).u32(entity.0)
}

pub(in crate::store) fn name_key(spelling: &str, name: &str) -> Option<Key> {
    let fits = |text: &str| text.len() <= 255 && !text.contains('\0');
    (fits(spelling) && fits(name)).then(|| Space::Name.key().text(spelling).text(name))
}

fn names_of(entity: &Entity) -> impl Iterator<Item = &String> {
    let names = [&entity.id, &entity.name].into_iter().chain(&entity.synonyms);
    names.chain(entity.xrefs.iter().map(|xref| &xref.id))
}

fn macromolecule_prefix(name: &str) -> Key {
    Space::StepByName.key().bytes(&AliasKey::open(&name.to_lowercase()).text)
}

/// The keys that lead from the names of a step's proteins and complexes to the step.
pub(in crate::store) fn macromolecule_keys(step: &Step, id: StepId) -> Vec<Key> {
    let participants = step.left.iter().chain(&step.right).map(|participant| &participant.entity);
    let has_terms = !step.left.is_empty() && !step.right.is_empty();
    let named = participants.filter(|entity| has_terms && !canon::is_joinable(entity));
    named
        .flat_map(|entity| names_of(entity))
        .map(|name| macromolecule_prefix(name).u32(id.0))
        .collect()
}

impl Snapshot {
    /// What an entity is compared by, from wherever it comes.
    pub fn profile(&self, entity: &Arc<Entity>, scope: &str, species: &str) -> Result<Recorded> {
        profile(entity, scope, species, self)
    }

    pub(in crate::store) fn keyed(&self, id: EntityId) -> Result<Keyed> {
        self.keyed_as(&*self.entity(id)?)
    }

    pub(in crate::store) fn keyed_as(&self, stored: &StoredEntity) -> Result<Keyed> {
        let tables = Watched(self, RefCell::default());
        let profile = profile(&stored.entity, &stored.scope, &stored.species, &tables)?;
        let mut keys = match &profile {
            Recorded::Compound(profile) => AliasKeys::of_compound(profile),
            Recorded::Gene(profile) => AliasKeys::of_gene(profile),
            Recorded::OwnGene(profile) => AliasKeys::of_own_gene(profile),
            Recorded::Assembly => AliasKeys::default(),
        };
        tables.1.into_inner().iter().for_each(|row| keys.depend_on(row));
        Ok(Keyed { profile, keys })
    }

    fn recorded(&self, id: EntityId) -> Result<Arc<Recorded>> {
        self.shared.derived.get(Slot::Record(id.0), || {
            let stored = self.entity(id)?;
            Ok((self.profile(&stored.entity, &stored.scope, &stored.species)?, 2048))
        })
    }

    /// The entities that one with this key meets.
    pub(in crate::store) fn met_under(&self, key: AliasKey) -> Result<Vec<EntityId>> {
        let mut met = Vec::new();
        self.view.each(&Space::Alias.key().array(key.text), |mut rest, _| {
            let circle = u16::from_be_bytes(rest.array()?);
            if key.circle == AliasKey::OPEN || [AliasKey::OPEN, key.circle].contains(&circle) {
                met.push(EntityId(rest.u32()?));
            }
            Ok(())
        })?;
        Ok(met)
    }

    fn met_under_any(
        &self,
        keys: impl IntoIterator<Item = AliasKey>,
    ) -> Result<BTreeSet<EntityId>> {
        let mut met = BTreeSet::new();
        for key in keys.into_iter().collect::<BTreeSet<_>>() {
            met.extend(self.met_under(key)?);
        }
        Ok(met)
    }

    fn identity_members(&self, key: &str) -> Result<Vec<EntityId>> {
        let prefix = Space::IdentityMember.key().u64(NodeId::of(key).0);
        self.view.collect(&prefix, |mut rest, _| rest.u32().map(EntityId))
    }

    /// The stored compounds that typed text could mean, for [`Identities::find`] to choose from.
    pub fn compounds_like(&self, text: &str) -> Result<Identities> {
        let mut met = self.met_under_any(AliasKey::of_typed(text))?;
        met.extend(self.identity_members(text.trim())?);
        self.settled(met, Vec::new())
    }

    /// Every stored compound. It reads them all.
    pub fn all_compounds(&self) -> Result<Identities> {
        self.settled(self.ids(Space::Identity)?.into_iter().map(EntityId).collect(), Vec::new())
    }

    /// The whole identities of those of `entities` that are compounds.
    fn settled(&self, entities: BTreeSet<EntityId>, rulings: Vec<Ruling>) -> Result<Identities> {
        let (mut keys, mut members) = (HashSet::default(), Vec::new());
        for entity in entities {
            if let Some(identity) = self.identity(entity)?
                && keys.insert(identity.key.clone())
            {
                let own = self.identity_members(&identity.key)?.into_iter();
                members.extend(own.map(|member| (member, identity.clone())));
            }
        }
        let profiles = members.into_par_iter().with_min_len(256).map(|(member, identity)| {
            Ok(match &*self.recorded(member)? {
                Recorded::Compound(profile) => Some((Arc::clone(profile), identity)),
                _ => None,
            })
        });
        let profiles = profiles.collect::<Result<Vec<_>>>()?;
        Ok(Identities::settled(profiles.into_iter().flatten().collect(), rulings))
    }

    /// The identities of compounds from outside the store.
    pub fn identify_compounds(&self, outsiders: &[&Profile]) -> Result<Vec<Identity>> {
        let keys: Vec<AliasKeys> = outsiders.iter().map(|p| AliasKeys::of_compound(p)).collect();
        let texts: HashSet<[u8; 5]> =
            keys.iter().flat_map(AliasKeys::all).map(|k| k.text).collect();
        let mut rulings = self.rulings()?;
        rulings
            .retain(|ruling| AliasKey::of_ruling(ruling).iter().any(|k| texts.contains(&k.text)));
        let keys = keys.into_iter().flat_map(|keys| keys.joining);
        let met = self.met_under_any(keys.chain(rulings.iter().flat_map(AliasKey::of_ruling)))?;
        Ok(self.settled(met, rulings)?.identify(outsiders))
    }

    /// The compounds that some texts could mean, joined afresh so that the reasons can be told.
    pub fn explained_compounds(&self, texts: &[&str]) -> Result<Identities> {
        let rulings = self.rulings()?;
        let keys = texts.iter().flat_map(|text| AliasKey::of_typed(text)).collect();
        let met = self.alias_groups(keys, HashMap::default(), &rulings)?;
        let profiles = met.into_values().filter_map(|keyed| match keyed.profile {
            Recorded::Compound(profile) => Some(profile),
            _ => None,
        });
        Ok(Identities::resolve(profiles.collect(), rulings))
    }

    /// Adds to `found` every stored entity in the same group of the alias graph as one of those or as
    /// one of `keys`. A ruling ties together all that its two sides could name.
    pub(in crate::store) fn alias_groups(
        &self,
        mut keys: Vec<AliasKey>,
        mut found: HashMap<EntityId, Keyed>,
        rulings: &[Ruling],
    ) -> Result<HashMap<EntityId, Keyed>> {
        if !self.view.has_any(&Space::Alias.key())? {
            return Ok(found);
        }
        let mut ruled: HashMap<[u8; 5], Vec<AliasKey>> = HashMap::default();
        for ends in rulings.iter().map(AliasKey::of_ruling) {
            ends.iter().for_each(|key| ruled.entry(key.text).or_default().extend(&ends));
        }
        let (mut seen, mut newest) = (HashSet::default(), Vec::from_iter(found.keys().copied()));
        let mut texts: Vec<[u8; 5]> = keys.iter().map(|key| key.text).collect();
        loop {
            for own in newest.iter().map(|entity| &found[entity].keys) {
                keys.extend(&own.joining);
                texts.extend(own.all().map(|key| key.text).filter(|_| !ruled.is_empty()));
            }
            keys.extend(texts.drain(..).filter_map(|text| ruled.remove(&text)).flatten());
            keys.retain(|&key| seen.insert(key));
            if keys.is_empty() {
                return Ok(found);
            }
            // In order, so that each block is read once.
            keys.sort_unstable();
            let met = keys.par_iter().with_min_len(512).map(|&key| self.met_under(key));
            newest = met.collect::<Result<Vec<_>>>()?.concat();
            newest.sort_unstable();
            newest.dedup();
            newest.retain(|entity| !found.contains_key(entity));
            let keyed = newest.par_iter().with_min_len(64).map(|&id| Ok((id, self.keyed(id)?)));
            found.extend(keyed.collect::<Result<Vec<_>>>()?);
            keys.clear();
        }
    }

    /// The stored gene entities under some keys, in the order of their content.
    fn genes_under(&self, keys: impl IntoIterator<Item = AliasKey>) -> Result<Vec<GeneMatch>> {
        self.gene_matches(self.met_under_any(keys)?)
    }

    fn gene_matches(&self, entities: impl IntoIterator<Item = EntityId>) -> Result<Vec<GeneMatch>> {
        let mut matches = Vec::new();
        for entity in entities {
            if let Recorded::Gene(profile) | Recorded::OwnGene(profile) = &*self.recorded(entity)? {
                let gene = self.node(entity)?.gene.clone();
                let gene = gene.ok_or_else(|| damaged("a gene has no identity"))?;
                matches.push(GeneMatch { gene, profile: profile.clone(), entity });
            }
        }
        matches.sort_by(|a, b| a.profile.cmp(&b.profile));
        Ok(matches)
    }

    /// The stored entities that a reading of typed text names.
    pub fn genes_read_as(&self, reading: &Reading) -> Result<Vec<GeneMatch>> {
        let mut found;
        match reading {
            Reading::Ids(ids) => {
                found = self.genes_under(ids.iter().map(|id| AliasKey::open(id)))?;
                found.retain(|found| found.profile.ids.iter().any(|id| ids.contains(id)));
            }
            Reading::Symbol(symbol) => {
                found = self.genes_under([AliasKey::symbol(symbol, "")])?;
                found.retain(|found| found.profile.folded_symbol().as_ref() == Some(symbol));
                // A box's label is no symbol of its gene, if other genes go by it.
                let goes_by_it = |found: &GeneMatch| {
                    found.gene.symbol.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(symbol))
                };
                if found.iter().any(goes_by_it) {
                    found.retain(goes_by_it);
                }
            }
        }
        Ok(found)
    }

    /// Every stored entity of the same gene.
    pub fn gene_records(&self, found: &GeneMatch) -> Result<Vec<GeneMatch>> {
        let mut entities = self.identity_members(&found.gene.key)?;
        if entities.is_empty() {
            entities.push(found.entity);
        }
        self.gene_matches(entities)
    }

    /// The identities of genes from outside the store.
    pub fn identify_genes(&self, outsiders: &[&GeneProfile]) -> Result<Vec<Identity>> {
        let keys = outsiders.iter().flat_map(|profile| AliasKeys::of_gene(profile).joining);
        let mut stored = self.genes_under(keys)?;
        stored.retain(|found| !found.gene.key.starts_with("biocyc/"));
        let stored = Vec::from_iter(stored.iter().map(|found| (&found.profile, &found.gene)));
        Ok(canon::identify_genes(outsiders, &stored))
    }

    /// Each form of a gene, and each complex and set that has one.
    pub fn forms_of(&self, found: &GeneMatch) -> Result<Vec<NodeId>> {
        let mut open: Vec<u32> = self.gene_records(found)?.iter().map(|m| m.entity.0).collect();
        let (mut seen, mut nodes) = (HashSet::default(), Vec::new());
        while let Some(entity) = open.pop() {
            if seen.insert(entity) {
                nodes.push(self.node(EntityId(entity))?.id);
                open.extend(self.users(Space::Entity, entity, Space::Entity)?);
            }
        }
        Ok(nodes)
    }

    /// The proteins, complexes and sets of any term that have this key, id, name or accession.
    pub fn macromolecules_called(&self, text: &str) -> Result<Vec<NodeId>> {
        let mut found = vec![NodeId::of(text)];
        if !text.contains('/') || !self.has_terms(found[0])? {
            found.clear();
        }
        for name in [text].into_iter().chain(text.split_once(':').map(|(_, id)| id)) {
            let is_called = |node: &Arc<Node>| {
                !canon::is_joinable(&node.entity)
                    && names_of(&node.entity).any(|own| own.eq_ignore_ascii_case(name))
            };
            for step in self.view.collect(&macromolecule_prefix(name), |mut rest, _| rest.u32())? {
                for entity in self.record::<StepRecord>(step)?.entities() {
                    found.extend(Some(self.node(entity)?).filter(is_called).map(|node| node.id));
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }

    /// Shows `visit` each normalised name of a compound or a gene that starts with `start`, with the
    /// name that it is known by, in order, until it returns false.
    pub fn scan_names(&self, start: &str, mut visit: impl FnMut(&str, &str) -> bool) -> Result<()> {
        let all = Space::Name.key();
        self.view.scan_from(&all, &all.clone().bytes(start.as_bytes()), |mut key, _| {
            let spelling = key.text()?;
            Ok(spelling.starts_with(start) && visit(spelling, key.text()?))
        })
    }
}

fn profile(
    entity: &Arc<Entity>,
    scope: &str,
    species: &str,
    tables: &dyn Tables,
) -> Result<Recorded> {
    // Every entity takes names from the tables, so every entity depends on their rows.
    let rich = canon::enrich(entity, tables)?;
    Ok(if canon::is_joinable(entity) {
        Recorded::Compound(Arc::new(Profile::new(&rich, scope)))
    } else if canon::is_joinable_gene(entity) {
        Recorded::Gene(GeneProfile::new(&rich, scope, species, tables)?)
    } else if canon::is_gene(entity) {
        Recorded::OwnGene(GeneProfile::unjoined(&rich, scope))
    } else {
        Recorded::Assembly
    })
}
