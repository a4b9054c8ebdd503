//! Which entities are one gene? A gene and its proteins have one identity, whatever names them.
//!
//! Shared ids join, also through the gene tables. Then, within a species, groups that go by one
//! symbol join, unless a registry tells them apart. Orthologues share a symbol and no species.

mod species;
mod symbols;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use foldhash::HashMap;
use petgraph::unionfind::UnionFind;
use rayon::slice::ParallelSliceMut;
pub(crate) use species::{HUMAN, species};
use symbols::{ids_of, is_symbol, typed_ids};
pub(crate) use symbols::{split_marks, symbol_of, symbols_in_names};

use super::key::{Gene, Identity};
use super::kinds::REGISTRIES;
use super::tables::Tables;
use crate::error::Result;
use crate::model::{Entity, Relation};

/// A gene entity, ready to be compared. Profiles sort by content alone.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct GeneProfile {
    /// Its own ids, then those that the tables lead to.
    pub ids: Vec<String>,
    /// Empty if nothing says.
    pub species: String,
    pub symbol: Option<String>,
    /// Whether a table gave the symbol.
    pub is_approved: bool,
    pub scope: String,
    pub id: String,
    pub name: String,
}

impl GeneProfile {
    /// What an entity says of itself.
    pub fn unjoined(entity: &Entity, scope: &str) -> Self {
        Self {
            ids: ids_of(entity),
            species: String::new(),
            symbol: symbol_of(entity).map(str::to_owned),
            is_approved: false,
            scope: scope.to_owned(),
            id: entity.id.clone(),
            name: entity.name.clone(),
        }
    }

    /// That, and what the tables add.
    pub fn new(entity: &Entity, scope: &str, species: &str, tables: &dyn Tables) -> Result<Self> {
        let mut profile = Self { species: species.to_owned(), ..Self::unjoined(entity, scope) };
        if let (Some(symbol), []) = (&profile.symbol, &profile.ids[..]) {
            for relation in [Relation::Gene, Relation::FormerSymbol, Relation::AliasSymbol] {
                let genes = genes_by_symbol(symbol, relation, species, tables)?;
                if !genes.is_empty() {
                    profile.ids = if genes.len() == 1 { genes } else { Vec::new() };
                    break;
                }
            }
        }
        follow_ids(&mut profile.ids, tables)?;
        for id in profile.ids.iter().rev() {
            if let Some(symbol) = tables.values(Relation::Symbol, id)?.into_iter().next() {
                (profile.symbol, profile.is_approved) = (Some(symbol), true);
                profile.species = species_of(id, tables)?.unwrap_or(profile.species);
                break;
            }
        }
        Ok(profile)
    }

    /// The symbol as it is compared.
    pub fn folded_symbol(&self) -> Option<String> {
        self.symbol.as_deref().map(str::to_ascii_uppercase)
    }
}

/// Adds the ids that the tables lead to. A protein that several genes encode, as histones are,
/// leads to none: it would make them all one.
fn follow_ids(ids: &mut Vec<String>, tables: &dyn Tables) -> Result<()> {
    /// Ends a table that links everything to everything.
    const MOST_IDS: usize = 32;
    let mut next = 0;
    while let Some(id) = ids.get(next).filter(|_| next < MOST_IDS) {
        next += 1;
        let linked = tables.values(Relation::Gene, id)?;
        for same_registry in linked.chunk_by(|a, b| registry(a) == registry(b)) {
            if let [id] = same_registry
                && !ids.contains(id)
            {
                ids.push(id.clone());
            }
        }
    }
    Ok(())
}

fn registry(id: &str) -> &str {
    id.split_once(':').map_or(id, |(db, _)| db)
}

fn species_of(id: &str, tables: &dyn Tables) -> Result<Option<String>> {
    Ok(tables.values(Relation::Species, &id)?.first().map(|organism| species(organism)))
}

/// The genes of one species that the tables list under a symbol, each by its best id. Where no
/// species is given and several have the symbol, the human gene is meant.
fn genes_by_symbol(
    symbol: &str,
    relation: Relation,
    wanted: &str,
    tables: &dyn Tables,
) -> Result<Vec<String>> {
    let mut genes = Vec::new();
    for id in tables.values(relation, &format_args!("symbol:{}", symbol.to_ascii_uppercase()))? {
        let species = species_of(&id, tables)?.unwrap_or_default();
        if wanted.is_empty() || species.is_empty() || species == wanted {
            let mut ids = vec![id];
            follow_ids(&mut ids, tables)?;
            genes.extend(ids.pop().map(|best| (best, species)));
        }
    }
    if genes.iter().any(|(_, species)| species == HUMAN) {
        genes.retain(|(_, species)| species == HUMAN);
    }
    let mut genes: Vec<String> = genes.into_iter().map(|(id, _)| id).collect();
    genes.sort_unstable();
    genes.dedup();
    Ok(genes)
}

/// One way to read typed text as a gene.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    /// Any of these ids.
    Ids(Vec<String>),
    /// This symbol, in upper case, in any species.
    Symbol(String),
}

/// The readings of typed text, in rounds: the first round that finds a gene says what it means.
/// So a symbol in use today is never taken for another gene's old one.
pub(crate) fn readings(text: &str, tables: &dyn Tables) -> Result<Vec<Vec<Reading>>> {
    let followed = |seeds: Vec<String>| -> Result<Vec<Reading>> {
        let reading = |seed: String| {
            let mut ids = vec![seed];
            follow_ids(&mut ids, tables).map(|()| Reading::Ids(ids))
        };
        seeds.into_iter().map(reading).collect()
    };
    let ids = typed_ids(text);
    let mut rounds = vec![followed(ids.clone())?];
    for id in &ids {
        rounds.push(followed(tables.values(Relation::Gene, id)?)?);
    }
    if is_symbol(text) {
        let symbol = text.to_ascii_uppercase();
        let listed = |relation| followed(tables.values(relation, &format!("symbol:{symbol}"))?);
        let approved = listed(Relation::Gene)?;
        let is_approved = !approved.is_empty();
        rounds.push([approved, vec![Reading::Symbol(symbol.clone())]].concat());
        if !is_approved {
            rounds.extend([listed(Relation::FormerSymbol)?, listed(Relation::AliasSymbol)?]);
        }
    }
    rounds.retain(|round| !round.is_empty());
    Ok(rounds)
}

/// One gene, however many entities stand for it.
pub(crate) struct GeneGroup {
    pub identity: Identity,
    /// Places among the profiles, in the order of their content.
    pub members: Vec<usize>,
}

/// Partitions gene profiles. The result depends on their content, not on their order, and what
/// shares no id and no symbol with a group has no bearing on it.
pub(crate) fn join_genes(profiles: &[&GeneProfile]) -> Vec<GeneGroup> {
    let mut order: Vec<usize> = (0..profiles.len()).collect();
    order.par_sort_unstable_by_key(|&place| profiles[place]);
    let mut sets = UnionFind::new(profiles.len());
    let mut holders: HashMap<&str, usize> = HashMap::default();
    for &place in &order {
        for id in &profiles[place].ids {
            sets.union(place, *holders.entry(id).or_insert(place));
        }
    }
    let mut by_id: Vec<Vec<usize>> = Vec::new();
    let mut groups_by_root: HashMap<usize, usize> = HashMap::default();
    for &place in &order {
        let group = *groups_by_root.entry(sets.find_mut(place)).or_insert(by_id.len());
        by_id.resize_with(by_id.len().max(group + 1), Vec::new);
        by_id[group].push(place);
    }

    let mut joined: Vec<Claim> = Vec::new();
    let mut by_symbol: BTreeMap<String, Vec<Claim>> = BTreeMap::new();
    for members in by_id {
        let claim = Claim::new(profiles, members);
        match &claim.symbol {
            Some(symbol) => by_symbol.entry(symbol.to_ascii_uppercase()).or_default().push(claim),
            None => joined.push(claim),
        }
    }
    for claims in by_symbol.into_values() {
        joined.extend(join_namesakes(claims));
    }
    joined.into_iter().map(|claim| claim.into_group(profiles)).collect()
}

/// The identities of genes from outside a store, given the stored genes that they meet, in the order
/// of their content. They may join those and each other, but never make two stored genes one.
pub(crate) fn identify_genes(
    outsiders: &[&GeneProfile],
    stored: &[(&GeneProfile, &Gene)],
) -> Vec<Identity> {
    let all: Vec<_> = outsiders.iter().copied().chain(stored.iter().map(|known| known.0)).collect();
    let mut identities = vec![Identity::default(); outsiders.len()];
    for GeneGroup { identity, members } in join_genes(&all) {
        let hosts = members.iter().filter_map(|member| member.checked_sub(outsiders.len()));
        let hosts: Vec<_> = hosts.map(|host| stored[host]).collect();
        for member in members.into_iter().filter(|&member| member < outsiders.len()) {
            let own = outsiders[member];
            let is_twin = |host: &GeneProfile| (&host.ids, &host.name) == (&own.ids, &own.name);
            let host = hosts.iter().min_by_key(|(host, _)| !is_twin(host));
            identities[member] = host.map_or(identity.clone(), |(_, gene)| Identity {
                key: gene.key.clone(),
                smiles: None,
                symbol: gene.symbol.clone(),
            });
        }
    }
    identities
}

/// A group of profiles, and the symbol that most of them go by.
struct Claim {
    members: Vec<usize>,
    symbol: Option<String>,
    species: String,
    /// Whether a table backs the symbol, and how many members do.
    strength: (bool, usize),
    /// One bit for each of [`REGISTRIES`] that it cites.
    registries: u8,
}

impl Claim {
    fn new(profiles: &[&GeneProfile], members: Vec<usize>) -> Self {
        let mut votes: BTreeMap<(bool, String, &str), (usize, &GeneProfile)> = BTreeMap::new();
        let mut registries = 0;
        for profile in members.iter().map(|&member| profiles[member]) {
            if let Some(symbol) = profile.folded_symbol() {
                let vote = (profile.is_approved, symbol, profile.species.as_str());
                votes.entry(vote).or_insert((0, profile)).0 += 1;
            }
            for id in &profile.ids {
                registries |= 1 << rank(id);
            }
        }
        let best = votes.into_values().min_by_key(|&(count, profile)| {
            Reverse((profile.is_approved, !profile.species.is_empty(), count))
        });
        Self {
            members,
            symbol: best.and_then(|(_, profile)| profile.symbol.clone()),
            species: best.map(|(_, profile)| profile.species.clone()).unwrap_or_default(),
            strength: best.map_or((false, 0), |(count, profile)| (profile.is_approved, count)),
            registries,
        }
    }

    fn into_group(mut self, profiles: &[&GeneProfile]) -> GeneGroup {
        self.members.sort_by_key(|&member| profiles[member]);
        let ids = self.members.iter().flat_map(|&member| &profiles[member].ids);
        let key = ids.min_by_key(|id| (rank(id), *id)).map(|id| id.replace(':', "/"));
        let name = self.symbol.as_ref().unwrap_or(&profiles[self.members[0]].name);
        let key = key.unwrap_or_else(|| Identity::named_gene_key(name));
        let identity = Identity { key, smiles: None, symbol: self.symbol };
        GeneGroup { identity, members: self.members }
    }
}

fn rank(id: &str) -> usize {
    REGISTRIES.iter().position(|db| *db == registry(id)).unwrap_or(REGISTRIES.len())
}

/// Joins groups of one symbol, the best attested first. Two that cite one registry have different
/// ids there, or they would be one already, so they stay apart.
fn join_namesakes(mut claims: Vec<Claim>) -> Vec<Claim> {
    claims.sort_by_key(|claim| (claim.species.is_empty(), Reverse(claim.strength)));
    let mut known: Vec<&str> = claims.iter().map(|claim| claim.species.as_str()).collect();
    known.retain(|species| !species.is_empty());
    let only = known.first().filter(|first| known.iter().all(|species| species == *first));
    // A gene of no stated species is human if a human one has its symbol, and else, if it has no
    // id that could be of any other, of the only species that does.
    let (has_human, only) = (known.contains(&HUMAN), only.map(|species| species.to_string()));
    let mut hosts: BTreeMap<String, Vec<Claim>> = BTreeMap::new();
    for claim in claims {
        let species = match claim.species.as_str() {
            "" if has_human && is_written_as_human(claim.symbol.as_deref()) => HUMAN.to_owned(),
            "" if claim.registries == 0 => only.clone().unwrap_or_default(),
            species => species.to_owned(),
        };
        let hosts = hosts.entry(species).or_default();
        match hosts.iter_mut().find(|host| host.registries & claim.registries == 0) {
            Some(host) => {
                host.registries |= claim.registries;
                host.members.extend(claim.members);
            }
            None => hosts.push(claim),
        }
    }
    hosts.into_values().flatten().collect()
}

/// Human symbols are in capitals, but for the `orf` of an open reading frame. Rodents' are not.
fn is_written_as_human(symbol: Option<&str>) -> bool {
    symbol.is_some_and(|symbol| !symbol.replace("orf", "").contains(char::is_lowercase))
}
