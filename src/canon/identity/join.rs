//! Joins entities on evidence in falling strength, guarding each join.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashMapExt, HashSet};
use rayon::prelude::*;

use crate::canon::evidence::{Evidence, Profile};
use crate::canon::key::hash64;
use crate::canon::names::normalise;
use crate::chemistry::{isomer_key, skeleton_key};
use crate::model::Xref;

/// An alias that more groups share than this says little, so they are not all compared.
const CROWD: usize = 24;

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

/// A join that was made, or refused.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub a: usize,
    pub b: usize,
    pub evidence: Evidence,
    /// What the two share.
    pub alias: String,
    /// Why they stay apart all the same.
    pub refusal: Option<String>,
}

/// A partition of profiles that grows coarser, join by join.
pub(super) struct Joiner<'a> {
    profiles: &'a [&'a Profile],
    /// The group of each profile, named after one of its members.
    pub group_of: Vec<usize>,
    groups: Vec<Group<'a>>,
    pub links: Vec<Link>,
}

/// What the guards need to know of a group. A compound may come from thousands of sources, so
/// nothing here compares every member of one group with every member of another.
#[derive(Default)]
struct Group<'a> {
    size: usize,
    /// Its members, by the scope that they come from.
    members: BTreeMap<&'a str, Vec<usize>>,
    /// One member for each structure, formula and configuration that any states.
    witnesses: Vec<&'a Profile>,
    /// The user's "different" rulings that name a member, and on which side.
    sides: Vec<(usize, bool)>,
    /// Whether a store has settled it. No two such groups may join.
    is_settled: bool,
}

/// Two groups that share something.
struct Candidate<'a> {
    votes: usize,
    a: usize,
    b: usize,
    alias: &'a str,
}

impl<'a> Joiner<'a> {
    /// Starts with every profile alone, but for the `settled` groups.
    pub fn new(profiles: &'a [&'a Profile], settled: &[Vec<usize>]) -> Self {
        let alone = |(index, &profile): (usize, &&'a Profile)| Group {
            size: 1,
            members: BTreeMap::from([(profile.scope.as_str(), vec![index])]),
            witnesses: vec![profile],
            ..Group::default()
        };
        let groups = profiles.iter().enumerate().map(alone).collect();
        let mut joiner =
            Self { profiles, group_of: (0..profiles.len()).collect(), groups, links: Vec::new() };
        for group in settled {
            for &member in group {
                joiner.groups[member].is_settled = true;
                joiner.merge(group[0], member);
            }
        }
        joiner
    }

    pub fn run(mut self, rulings: &[Ruling]) -> Self {
        let mut ruled = Vec::new();
        let sides = named(self.profiles, &Ruling::sides(rulings));
        for (index, (ruling, [a, b])) in rulings.iter().zip(sides.as_chunks().0).enumerate() {
            if ruling.is_same {
                let alias = format!("{} = {}", ruling.a, ruling.b);
                let both = a.iter().chain(b).filter(|_| !a.is_empty() && !b.is_empty());
                ruled.extend(both.map(|&profile| (alias.clone(), profile)));
            } else {
                for (side, other, is_second) in [(a, b, false), (b, a, true)] {
                    // A name may be a synonym of the very compound that it is to be kept from.
                    for &profile in side.iter().filter(|profile| !other.contains(profile)) {
                        self.groups[self.group_of[profile]].sides.push((index, is_second));
                    }
                }
            }
        }
        let smiles = comparable_smiles(self.profiles);
        let mut shared = shared_aliases(self.profiles);
        for evidence in Evidence::ALL {
            let own = std::mem::take(&mut shared[evidence as usize]).into_iter();
            let further = match evidence {
                Evidence::Ruling => &ruled[..],
                Evidence::FlatStructure => &smiles[..],
                _ => &[],
            };
            let further = further.iter().map(|(text, index)| (text.as_str(), *index, true));
            self.join_on(evidence, own.chain(further).collect());
        }
        self
    }

    /// Tries the pairs of groups that share aliases, those that share most first.
    fn join_on(&mut self, evidence: Evidence, mut aliases: Vec<(&str, usize, bool)>) {
        aliases.sort_unstable_by_key(|&(text, profile, is_primary)| {
            (text, self.group_of[profile], !is_primary, profile)
        });
        aliases.dedup_by_key(|&mut (text, profile, _)| (text, self.group_of[profile]));
        let mut candidates: HashMap<(usize, usize), Candidate<'_>> = HashMap::new();
        for sharers in aliases.chunk_by(|x, y| x.0 == y.0).filter(|sharers| sharers.len() > 1) {
            // A synonym says nothing of a compound if its own source has another by that very name.
            let scope = |profile: usize| self.profiles[profile].scope.as_str();
            let owners = sharers.iter().filter(|sharer| sharer.2 && evidence >= Evidence::Synonym);
            let owners: HashSet<&str> = owners.map(|sharer| scope(sharer.1)).collect();
            let sharers: Vec<_> = sharers
                .iter()
                .copied()
                .filter(|&(_, profile, leads)| leads || !owners.contains(scope(profile)))
                .collect();
            for (at, &(alias, b, b_leads)) in sharers.iter().enumerate() {
                for &(_, a, a_leads) in &sharers[at.saturating_sub(CROWD)..at] {
                    if evidence == Evidence::Abbreviation && !a_leads && !b_leads {
                        continue;
                    }
                    let candidate = candidates
                        .entry((self.group_of[a], self.group_of[b]))
                        .or_insert(Candidate { votes: 0, a, b, alias });
                    candidate.votes += 1 + 2 * (usize::from(a_leads) + usize::from(b_leads));
                }
            }
        }
        let mut candidates: Vec<_> = candidates.into_values().collect();
        let support =
            |c: &Candidate<'_>| c.votes + 4 * self.profiles[c.a].agreement(self.profiles[c.b]);
        candidates.sort_by_cached_key(|c| (std::cmp::Reverse(support(c)), c.a, c.b));
        for candidate in candidates {
            let Candidate { a, b, alias, .. } = candidate;
            if self.group_of[a] != self.group_of[b] {
                let refusal = self.refusal([a, b], evidence);
                if refusal.is_none() {
                    self.merge(a, b);
                }
                self.links.push(Link { a, b, evidence, alias: alias.to_owned(), refusal });
            }
        }
    }

    /// Why the two groups must stay apart, if they must.
    fn refusal(&self, ends: [usize; 2], evidence: Evidence) -> Option<String> {
        let [a, b] = ends.map(|profile| &self.groups[self.group_of[profile]]);
        if a.is_settled && b.is_settled {
            return Some("the store keeps them apart".to_owned());
        }
        if a.sides.iter().any(|&(ruling, side)| b.sides.contains(&(ruling, !side))) {
            return Some("your table says that they are different".to_owned());
        }
        if evidence == Evidence::Ruling {
            return None;
        }
        let mut witnesses =
            a.witnesses.iter().flat_map(|x| b.witnesses.iter().map(move |y| (x, y)));
        if let Some((x, y, cause)) =
            witnesses.find_map(|(x, y)| Some((x, y, x.conflict(y, evidence)?)))
        {
            return Some(format!("{} and {}: {cause}", x.name, y.name));
        }
        let (few, many) = if a.size <= b.size { (a, b) } else { (b, a) };
        few.members.iter().find_map(|(scope, ours)| {
            let theirs = many.members.get(scope)?;
            let is_one = |&x: &usize| {
                theirs
                    .iter()
                    .any(|&y| self.profiles[x].is_same_in_scope(self.profiles[y], evidence))
            };
            let [x, y] = [ours[0], theirs[0]].map(|member| &self.profiles[member].name);
            (!ours.iter().any(is_one)).then(|| format!("{scope} keeps {x} and {y} apart"))
        })
    }

    fn merge(&mut self, a: usize, b: usize) {
        let [a, b] = [self.group_of[a], self.group_of[b]];
        if a == b {
            return;
        }
        let (kept, gone) = if self.groups[a].size >= self.groups[b].size { (a, b) } else { (b, a) };
        let gone = std::mem::take(&mut self.groups[gone]);
        let group = &mut self.groups[kept];
        for (scope, members) in gone.members {
            members.iter().for_each(|&member| self.group_of[member] = kept);
            group.members.entry(scope).or_default().extend(members);
        }
        for witness in gone.witnesses {
            if !group.witnesses.iter().any(|known| known.has_chemistry_of(witness)) {
                group.witnesses.push(witness);
            }
        }
        group.sides.extend(gone.sides);
        group.size += gone.size;
        group.is_settled |= gone.is_settled;
    }
}

/// For each kind of evidence, the aliases that may be more than one profile's, each with its profile
/// and whether it is primary. Most are not, and their hashes show that faster than sorting them.
fn shared_aliases<'a>(
    profiles: &[&'a Profile],
) -> [Vec<(&'a str, usize, bool)>; Evidence::ALL.len()] {
    let hashed = |(index, profile): (usize, &&'a Profile)| {
        let aliases = profile.aliases.iter();
        aliases.map(move |own| (hash64(own.text.as_bytes()) << 4 | own.evidence as u64, index, own))
    };
    let mut all = Vec::from_iter(profiles.iter().enumerate().flat_map(hashed));
    all.par_sort_unstable_by_key(|own| own.0);
    let mut shared: [Vec<_>; _] = Default::default();
    for &(_, index, own) in all.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() > 1).flatten() {
        shared[own.evidence as usize].push((own.text.as_str(), index, own.is_primary));
    }
    shared
}

/// The keys of the structures that could join what InChI cannot.
///
/// That is decided for each skeleton, whose holders all meet in the alias graph.
fn comparable_smiles(profiles: &[&Profile]) -> Vec<(String, usize)> {
    let drawn = || profiles.iter().filter(|profile| profile.smiles.is_some());
    let first = drawn().next().map(|profile| &profile.scope);
    if drawn().all(|profile| Some(&profile.scope) == first) {
        return Vec::new();
    }
    let drawn = profiles.par_iter().enumerate().with_min_len(256).filter_map(|(index, profile)| {
        let smiles = profile.smiles.as_deref()?;
        Some((skeleton_key(smiles)?, index, smiles))
    });
    let mut drawn: Vec<(u64, usize, &str)> = drawn.collect();
    drawn.sort_unstable();
    let is_worth_it = |alike: &&[(u64, usize, &str)]| {
        let scope = &profiles[alike[0].1].scope;
        alike.iter().any(|&(_, index, _)| !profiles[index].has_inchi())
            && alike.iter().any(|&(_, index, _)| profiles[index].scope != *scope)
    };
    let keyed = |&(_, index, smiles): &(u64, usize, &str)| {
        Some((format!("{:016x}", isomer_key(smiles)?), index))
    };
    drawn.chunk_by(|a, b| a.0 == b.0).filter(is_worth_it).flatten().filter_map(keyed).collect()
}

/// For each typed text, the profiles that it names: by id if any, else by their very name, else by
/// their normalised name, else by a synonym. One pass over the profiles serves all the texts.
pub(super) fn named(profiles: &[&Profile], texts: &[&str]) -> Vec<Vec<usize>> {
    let ways = |text: &str| {
        let (text, name) = (text.trim(), normalise(text));
        let xref = Xref::recognise(text).map(|xref| (Some(Evidence::Identifier), xref.to_string()));
        let by_name =
            [Evidence::Name, Evidence::ShortName, Evidence::Synonym, Evidence::Abbreviation];
        xref.into_iter()
            .chain([(None, text.to_owned())])
            .chain(by_name.map(|evidence| (Some(evidence), name.clone())))
            .collect()
    };
    let ways: Vec<Vec<(Option<Evidence>, String)>> = texts.iter().copied().map(ways).collect();
    let mut found: HashMap<(Option<Evidence>, &str), Vec<usize>> = ways
        .iter()
        .flatten()
        .map(|(evidence, text)| ((*evidence, text.as_str()), Vec::new()))
        .collect();
    for (index, profile) in profiles.iter().enumerate().filter(|_| !texts.is_empty()) {
        let aliases =
            profile.aliases.iter().map(|alias| (Some(alias.evidence), alias.text.as_str()));
        for key in aliases
            .chain([&profile.id, &profile.name, &profile.address].map(|text| (None, text.as_str())))
        {
            found
                .get_mut(&key)
                .into_iter()
                .filter(|list| list.last() != Some(&index))
                .for_each(|list| list.push(index));
        }
    }
    let first = |ways: &Vec<(Option<Evidence>, String)>| {
        ways.iter()
            .map(|(evidence, text)| &found[&(*evidence, text.as_str())])
            .find(|list| !list.is_empty())
            .cloned()
    };
    ways.iter().map(|ways| first(ways).unwrap_or_default()).collect()
}
