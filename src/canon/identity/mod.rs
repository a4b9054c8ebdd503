//! Which entities are one compound?

mod join;

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use foldhash::{HashMap, HashMapExt, HashSet};
pub(crate) use join::Link;
pub(crate) use join::Ruling;
use join::{Joiner, named};
use rayon::slice::ParallelSliceMut;

use super::evidence::{Evidence, Profile};
use super::key::{Identity, UNSTORED};
use super::names::loosen;
use super::structure::{Inchi, key_blocks};
use crate::chemistry::{isomer_key, skeleton_key};

/// The partition of some compounds into identities.
pub(crate) struct Identities {
    /// Sorted by content, so that nothing depends on the order of loads.
    profiles: Vec<Arc<Profile>>,
    /// Where each profile that was given stands among `profiles`.
    places: Vec<usize>,
    group_of: Vec<usize>,
    groups: Vec<(Identity, Vec<usize>)>,
    links: Vec<Link>,
    rulings: Vec<Ruling>,
}

impl Identities {
    /// Joins compounds. With each must come all that it meets in the alias graph.
    pub fn resolve(profiles: Vec<Arc<Profile>>, rulings: Vec<Ruling>) -> Self {
        let (profiles, places) = sort(profiles);
        let borrowed: Vec<&Profile> = profiles.iter().map(|profile| &**profile).collect();
        let joiner = Joiner::new(&borrowed, &[]).run(&rulings);
        let (groups, links) = (name_groups(&borrowed, &joiner.group_of, ""), joiner.links);
        Self::new(profiles, places, groups, links, rulings)
    }

    /// Whole identities as a store has settled them. Nothing is joined again.
    pub fn settled(members: Vec<(Arc<Profile>, Identity)>, rulings: Vec<Ruling>) -> Self {
        let (profiles, identities): (Vec<_>, Vec<_>) = members.into_iter().unzip();
        let (profiles, places) = sort(profiles);
        let mut groups: BTreeMap<String, (Identity, Vec<usize>)> = BTreeMap::new();
        for (identity, &place) in identities.into_iter().zip(&places) {
            groups.entry(identity.key.clone()).or_insert((identity, Vec::new())).1.push(place);
        }
        groups.values_mut().for_each(|(_, members)| members.sort_unstable());
        Self::new(profiles, places, groups.into_values().collect(), Vec::new(), rulings)
    }

    fn new(
        profiles: Vec<Arc<Profile>>,
        places: Vec<usize>,
        groups: Vec<(Identity, Vec<usize>)>,
        links: Vec<Link>,
        rulings: Vec<Ruling>,
    ) -> Self {
        let mut group_of = vec![0; profiles.len()];
        for (group, (_, members)) in groups.iter().enumerate() {
            members.iter().for_each(|&member| group_of[member] = group);
        }
        Self { profiles, places, group_of, groups, links, rulings }
    }

    /// The identity of the `index`th profile given.
    pub fn of(&self, index: usize) -> &Identity {
        &self.groups[self.group_of[self.places[index]]].0
    }

    /// The identities of compounds from outside the store. They may join the settled ones and each
    /// other, but never make two settled ones one.
    pub fn identify(&self, outsiders: &[&Profile]) -> Vec<Identity> {
        let mut namesakes: HashMap<&str, Vec<usize>> = HashMap::new();
        for (place, profile) in self.profiles.iter().enumerate() {
            namesakes.entry(&profile.normal_name).or_default().push(place);
        }
        // A stored entity that comes again, as when a loaded file is the query, is itself.
        let twin = |outsider: &&Profile| {
            let namesakes = namesakes.get(outsider.normal_name.as_str())?.iter();
            let twins = namesakes.filter(|&&place| self.profiles[place].is_twin(outsider));
            let twin = twins.min_by_key(|&&place| self.profiles[place].scope != outsider.scope)?;
            Some(self.identity(self.group_of[*twin]).clone())
        };
        let mut identities: Vec<Option<Identity>> = outsiders.iter().map(twin).collect();
        let mut new: Vec<usize> =
            (0..outsiders.len()).filter(|&at| identities[at].is_none()).collect();
        new.sort_by_key(|&at| outsiders[at]);

        let mut profiles: Vec<&Profile> = new.iter().map(|&at| outsiders[at]).collect();
        profiles.extend(self.profiles.iter().map(|profile| &**profile));
        let shifted = |members: &[usize]| members.iter().map(|member| member + new.len()).collect();
        let settled: Vec<Vec<usize>> = self.groups.iter().map(|group| shifted(&group.1)).collect();
        let joiner = Joiner::new(&profiles, &settled).run(&self.rulings);
        let hosts = settled.iter().zip(&self.groups);
        let hosts: HashMap<usize, &Identity> =
            hosts.map(|(members, group)| (joiner.group_of[members[0]], &group.0)).collect();
        for (own, members) in name_groups(&profiles[..new.len()], &joiner.group_of, UNSTORED) {
            let identity = hosts.get(&joiner.group_of[members[0]]).copied().unwrap_or(&own);
            for member in members {
                identities[new[member]] = Some(identity.clone());
            }
        }
        identities.into_iter().flatten().collect()
    }

    /// The groups that typed text may mean: a key, an id, a name, an InChI, an InChIKey or SMILES.
    pub fn find(&self, text: &str) -> Vec<usize> {
        let text = text.trim();
        let with_alias =
            |alias: String| self.groups_where(|p| p.aliases.iter().any(|a| a.text == alias));
        let with_structure = |key: fn(&str) -> Option<u64>| {
            let Some(wanted) = key(text) else { return Vec::new() };
            self.groups_where(|profile| profile.smiles.as_deref().and_then(key) == Some(wanted))
        };
        let ways: [&dyn Fn() -> Vec<usize>; 8] = [
            &|| {
                self.groups
                    .iter()
                    .position(|(identity, _)| identity.key == text)
                    .into_iter()
                    .collect()
            },
            &|| self.groups_of(self.named(&[text]).concat().into_iter()),
            &|| Inchi::parse(text).map(|inchi| with_alias(inchi.neutral)).unwrap_or_default(),
            &|| key_blocks(text).map(|(a, b)| with_alias(format!("{a}-{b}"))).unwrap_or_default(),
            &|| with_structure(isomer_key),
            &|| with_structure(skeleton_key),
            &|| self.find_loosely(text),
            // BioCyc's ids are often names in capitals, and say more than the record's own name.
            &|| self.groups_where(|profile| profile.id == text.to_uppercase()),
        ];
        ways.iter().map(|way| way()).find(|groups| !groups.is_empty()).unwrap_or_default()
    }

    /// The groups of this name in any anomer or ring form, and any configuration that it leaves open.
    pub fn find_loosely(&self, name: &str) -> Vec<usize> {
        self.of_loose_name(name, Evidence::LooseName)
    }

    /// Those too whose configuration is known neither to be the name's nor to be another. That is too
    /// little for a join, but a question may take them if it says so.
    pub fn find_in_doubt(&self, name: &str) -> Vec<usize> {
        self.of_loose_name(name, Evidence::Name)
    }

    fn of_loose_name(&self, name: &str, trusted_as: Evidence) -> Vec<usize> {
        let (loose, typed) =
            (loosen(name), Profile::new(&crate::model::Entity::compound(name), ""));
        let fits = |p: &Profile| p.conflict(&typed, trusted_as).is_none();
        self.groups_where(|p| p.aliases.iter().any(|alias| alias.text == loose) && fits(p))
    }

    /// The name of a group's first member.
    pub fn name(&self, group: usize) -> &str {
        self.members(group).next().map_or("", |member| &member.name)
    }

    fn named(&self, texts: &[&str]) -> Vec<Vec<usize>> {
        named(&self.profiles.iter().map(|profile| &**profile).collect::<Vec<_>>(), texts)
    }

    /// Whether a side of a ruling names any of these compounds.
    pub fn has_name(&self, text: &str) -> bool {
        !self.named(&[text]).concat().is_empty()
    }

    fn groups_where(&self, test: impl Fn(&Profile) -> bool) -> Vec<usize> {
        self.groups_of((0..self.profiles.len()).filter(|&index| test(&self.profiles[index])))
    }

    /// The groups of some profiles, the largest first.
    fn groups_of(&self, profiles: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut groups: Vec<usize> = profiles.map(|profile| self.group_of[profile]).collect();
        groups
            .sort_unstable_by_key(|&group| (std::cmp::Reverse(self.groups[group].1.len()), group));
        groups.dedup();
        groups
    }

    pub fn len(&self) -> usize {
        self.groups.len()
    }

    pub fn identity(&self, group: usize) -> &Identity {
        &self.groups[group].0
    }

    pub fn members(&self, group: usize) -> impl Iterator<Item = &Profile> {
        self.groups[group].1.iter().map(|&member| &*self.profiles[member])
    }

    pub fn profile(&self, index: usize) -> &Profile {
        &self.profiles[index]
    }

    /// The joins that made `group`: the shortest chain of them from `a` to `b` where both are
    /// plain names or ids of its members, else all.
    pub fn joins(&self, group: usize, a: &str, b: &str) -> Vec<&Link> {
        let made = |link: &&Link| link.refusal.is_none() && self.group_of[link.a] == group;
        let joins: Vec<&Link> = self.links.iter().filter(made).collect();
        let [starts, ends] = [a, b].map(|text| self.named(&[text]).concat());
        let mut queue: VecDeque<(usize, Vec<&Link>)> =
            starts.iter().map(|&s| (s, Vec::new())).collect();
        let mut seen: HashSet<usize> = starts.into_iter().collect();
        while let Some((here, chain)) = queue.pop_front() {
            if ends.contains(&here) && !chain.is_empty() {
                return chain;
            }
            for &link in joins.iter().filter(|link| link.a == here || link.b == here) {
                let there = link.a + link.b - here;
                if seen.insert(there) {
                    queue.push_back((there, [&chain[..], &[link]].concat()));
                }
            }
        }
        joins
    }

    /// The joins between two groups that a guard refused.
    pub fn refusals(&self, a: usize, b: usize) -> Vec<&Link> {
        let between = |link: &&Link| {
            let ends = (self.group_of[link.a], self.group_of[link.b]);
            ends == (a, b) || ends == (b, a)
        };
        self.links.iter().filter(between).collect()
    }
}

/// Profiles in the order of their content, and where each that was given now stands.
fn sort(profiles: Vec<Arc<Profile>>) -> (Vec<Arc<Profile>>, Vec<usize>) {
    let mut sorted: Vec<(Arc<Profile>, usize)> = profiles.into_iter().zip(0..).collect();
    sorted.par_sort_unstable();
    let mut places = vec![0; sorted.len()];
    for (place, (_, given)) in sorted.iter().enumerate() {
        places[*given] = place;
    }
    (sorted.into_iter().map(|(profile, _)| profile).collect(), places)
}

/// Gives each group its key. Where groups want the same one, the later ones get a number.
fn name_groups(
    profiles: &[&Profile],
    group_of: &[usize],
    prefix: &str,
) -> Vec<(Identity, Vec<usize>)> {
    let mut members: Vec<usize> = (0..profiles.len()).collect();
    members.sort_by_key(|&member| group_of[member]);
    let groups = members.chunk_by(|&a, &b| group_of[a] == group_of[b]);
    let mut groups: Vec<(&str, bool, &[usize])> = groups
        .filter_map(|members| {
            // A catalogue's own record has the first claim on its id.
            let claims = members.iter().map(|&member| profiles[member]);
            let best = claims.min_by_key(|p| (p.key.0, p.id != p.key.1, &p.key.1))?;
            Some((best.key.1.as_str(), best.id != best.key.1, members))
        })
        .collect();
    groups.sort_unstable();
    let mut taken: HashSet<String> = groups.iter().map(|group| group.0.to_owned()).collect();
    let mut named = Vec::new();
    for rivals in groups.chunk_by(|a, b| a.0 == b.0) {
        let wanted = rivals[0].0;
        let numbered =
            (2..).map(|n| format!("{wanted}~{n}")).filter(|key| taken.insert(key.clone()));
        for (&(_, _, members), key) in
            rivals.iter().zip([wanted.to_owned()].into_iter().chain(numbered))
        {
            let structures = members.iter().filter_map(|&member| profiles[member].smiles.as_ref());
            let smiles = structures.min_by_key(|smiles| !smiles.contains('@')).cloned();
            named.push((
                Identity { key: format!("{prefix}{key}"), smiles, symbol: None },
                members.to_vec(),
            ));
        }
    }
    named
}
