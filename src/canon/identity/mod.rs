//! Which entities are one compound?

mod join;

use std::collections::VecDeque;
use std::sync::OnceLock;

use foldhash::{HashMap, HashMapExt, HashSet};
pub(crate) use join::Link;
use join::{Joiner, named};

use super::evidence::{Evidence, Profile};
use super::names::{loosen, nearest};
use super::structure::{Inchi, atom_census, canonical_smiles, key_blocks};

/// What the key of a compound from outside the store starts with.
pub(super) const STRANGER: &str = "query/";

/// The user's word that two compounds, each a name or an id, are one or are not.
#[derive(Clone, Debug)]
pub(crate) struct Ruling {
    pub a: String,
    pub b: String,
    pub is_same: bool,
}

impl Ruling {
    /// Both sides of each, in order.
    fn sides(rulings: &[Self]) -> Vec<&str> {
        rulings.iter().flat_map(|ruling| [&ruling.a[..], &ruling.b[..]]).collect()
    }
}

/// One compound, however many entities stand for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Identity {
    /// Its best-known id, or else its name. No two identities share one.
    pub key: String,
    pub smiles: Option<String>,
}

/// The partition of a store's compounds into identities.
pub(crate) struct Identities {
    /// Sorted by content, so that nothing depends on the order of loads.
    profiles: Vec<Profile>,
    /// Where each profile that was given stands among `profiles`.
    places: Vec<usize>,
    group_of: Vec<usize>,
    groups: Vec<(Identity, Vec<usize>)>,
    links: Vec<Link>,
    rulings: Vec<Ruling>,
    /// The groups that have each alias, for visitors.
    by_alias: OnceLock<HashMap<String, Vec<usize>>>,
}

impl Identities {
    pub fn resolve(profiles: Vec<Profile>, rulings: Vec<Ruling>) -> Self {
        let mut sorted: Vec<(Profile, usize)> = profiles.into_iter().zip(0..).collect();
        sorted.sort_unstable();
        let mut places = vec![0; sorted.len()];
        sorted.iter().enumerate().for_each(|(place, (_, given))| places[*given] = place);
        let profiles: Vec<Profile> = sorted.into_iter().map(|(profile, _)| profile).collect();

        let borrowed: Vec<&Profile> = profiles.iter().collect();
        let joiner = Joiner::new(&borrowed, &[]).run(&rulings);
        let groups = name_groups(&borrowed, &joiner.group_of, "");
        let links = joiner.links;
        let mut group_of = vec![0; profiles.len()];
        for (group, (_, members)) in groups.iter().enumerate() {
            members.iter().for_each(|&member| group_of[member] = group);
        }
        Self { profiles, places, group_of, groups, links, rulings, by_alias: OnceLock::new() }
    }

    /// The identity of the `index`th profile given.
    pub fn of(&self, index: usize) -> &Identity {
        &self.groups[self.group_of[self.places[index]]].0
    }

    /// The identities of entities from outside the store. They may join stored compounds and each
    /// other, but never make two stored compounds one.
    pub fn visit(&self, visitors: &[Profile]) -> Vec<Identity> {
        let by_alias = self.by_alias.get_or_init(|| {
            let mut by_alias: HashMap<String, Vec<usize>> = HashMap::new();
            for (profile, &group) in self.profiles.iter().zip(&self.group_of) {
                profile
                    .aliases
                    .iter()
                    .for_each(|a| by_alias.entry(a.text.clone()).or_default().push(group));
            }
            by_alias
        });
        // A stored entity that comes again, as when a loaded file is the query, is itself.
        let twin = |visitor: &Profile| {
            let groups = by_alias.get(&visitor.normal_name)?.iter();
            let namesakes =
                groups.flat_map(|&group| self.members(group).map(move |member| (group, member)));
            let twins = namesakes.filter(|(_, member)| member.is_twin(visitor));
            let (group, _) = twins.min_by_key(|(_, member)| member.scope != visitor.scope)?;
            Some(self.identity(group))
        };
        let mut identities: Vec<Option<Identity>> =
            visitors.iter().map(|v| twin(v).cloned()).collect();
        let mut strangers: Vec<usize> =
            (0..visitors.len()).filter(|&v| identities[v].is_none()).collect();
        strangers.sort_by_key(|&visitor| &visitors[visitor]);
        let mut profiles: Vec<&Profile> =
            strangers.iter().map(|&visitor| &visitors[visitor]).collect();

        let aliases = profiles.iter().flat_map(|profile| &profile.aliases);
        let mut near: Vec<usize> =
            aliases.filter_map(|a| by_alias.get(&a.text)).flatten().copied().collect();
        let structures = profiles.iter().filter_map(|profile| profile.smiles.as_deref());
        let censuses: HashSet<_> = structures.map(atom_census).collect();
        let is_isomer =
            |p: &Profile| p.smiles.as_deref().is_some_and(|s| censuses.contains(&atom_census(s)));
        if !censuses.is_empty() {
            near.extend(self.groups_where(is_isomer));
        }
        near.extend(
            self.named(&Ruling::sides(&self.rulings))
                .concat()
                .into_iter()
                .map(|member| self.group_of[member]),
        );
        near.sort_unstable();
        near.dedup();
        let mut settled = Vec::new();
        for &group in &near {
            let members = &self.groups[group].1;
            settled.push((profiles.len()..profiles.len() + members.len()).collect::<Vec<_>>());
            profiles.extend(members.iter().map(|&member| &self.profiles[member]));
        }

        let joiner = Joiner::new(&profiles, &settled).run(&self.rulings);
        let hosts: HashMap<usize, usize> = settled
            .iter()
            .zip(near)
            .map(|(members, group)| (joiner.group_of[members[0]], group))
            .collect();
        for (own, members) in name_groups(&profiles[..strangers.len()], &joiner.group_of, STRANGER)
        {
            let host = hosts.get(&joiner.group_of[members[0]]).map(|&group| &self.groups[group].0);
            for member in members {
                identities[strangers[member]] = Some(host.unwrap_or(&own).clone());
            }
        }
        identities.into_iter().flatten().collect()
    }

    /// The groups that typed text may mean: a key, an id, a name, an InChI, an InChIKey or SMILES.
    pub fn find(&self, text: &str) -> Vec<usize> {
        let text = text.trim();
        let with_alias =
            |alias: String| self.groups_where(|p| p.aliases.iter().any(|a| a.text == alias));
        let with_smiles = |with_stereo: bool| {
            let Some(wanted) = canonical_smiles(text, with_stereo) else { return Vec::new() };
            let is_wanted = |smiles: &str| {
                atom_census(smiles) == atom_census(text)
                    && canonical_smiles(smiles, with_stereo).as_ref() == Some(&wanted)
            };
            self.groups_where(|profile| profile.smiles.as_deref().is_some_and(is_wanted))
        };
        let ways: [&dyn Fn() -> Vec<usize>; 7] = [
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
            &|| with_smiles(true),
            &|| with_smiles(false),
            &|| self.find_loosely(text),
        ];
        ways.iter().map(|way| way()).find(|groups| !groups.is_empty()).unwrap_or_default()
    }

    /// The groups of this name in any anomer or ring form, and any configuration that it leaves open.
    pub fn find_loosely(&self, name: &str) -> Vec<usize> {
        let (loose, typed) =
            (loosen(name), Profile::new(&crate::model::Entity::compound(name), ""));
        let fits = |p: &Profile| p.conflict(&typed, Evidence::LooseName).is_none();
        self.groups_where(|p| p.aliases.iter().any(|alias| alias.text == loose) && fits(p))
    }

    /// The name of a group's first member.
    pub fn name(&self, group: usize) -> &str {
        self.members(group).next().map_or("", |member| &member.name)
    }

    fn named(&self, texts: &[&str]) -> Vec<Vec<usize>> {
        named(&self.profiles.iter().collect::<Vec<_>>(), texts)
    }

    /// The names and ids in the user's rulings that no stored compound has.
    pub fn unknown_in_rulings(&self) -> Vec<&str> {
        let sides = Ruling::sides(&self.rulings);
        sides
            .iter()
            .zip(self.named(&sides))
            .filter(|(_, found)| found.is_empty())
            .map(|(text, _)| *text)
            .collect()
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

    /// The stored names nearest to text that names nothing.
    pub fn suggestions(&self, text: &str) -> Vec<String> {
        let names = self.profiles.iter().flat_map(|profile| {
            let synonyms =
                profile.aliases.iter().filter(|alias| alias.evidence == Evidence::Synonym);
            synonyms.map(move |alias| (alias.text.as_str(), &profile.name))
        });
        nearest(&super::normalise(text), names, 3).into_iter().cloned().collect()
    }

    pub fn len(&self) -> usize {
        self.groups.len()
    }

    pub fn identity(&self, group: usize) -> &Identity {
        &self.groups[group].0
    }

    pub fn members(&self, group: usize) -> impl Iterator<Item = &Profile> {
        self.groups[group].1.iter().map(|&member| &self.profiles[member])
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
            named.push((Identity { key: format!("{prefix}{key}"), smiles }, members.to_vec()));
        }
    }
    named
}
