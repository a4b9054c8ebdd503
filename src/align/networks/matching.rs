//! An alignment by the proteins' numbers, and how another tool's names become those.

use super::proteome::{Protein, Proteome};
use crate::error::{Error, Result, Warning};
use crate::model::network::{MatchSets, Member};

/// Disjoint sets of two or more proteins.
#[derive(Debug)]
pub(super) struct Matching {
    /// Each sorted.
    pub sets: Vec<Vec<Protein>>,
    /// Whether there are two networks, and each set is one protein of each.
    pub one_to_one: bool,
    places: Vec<Option<u32>>,
}

impl Matching {
    pub fn new(proteome: &Proteome, sets: Vec<Vec<Protein>>) -> Self {
        let mut places = vec![None; proteome.len()];
        for (set, place) in sets.iter().zip(0..) {
            set.iter().for_each(|&protein| places[protein as usize] = Some(place));
        }
        let is_pair = |set: &Vec<Protein>| set.iter().map(|&p| proteome.owner(p)).eq([0, 1]);
        let one_to_one = proteome.networks.len() == 2 && sets.iter().all(is_pair);
        Self { sets, one_to_one, places }
    }

    /// Matches each protein of the first network with its namesakes in the others.
    pub fn of_namesakes(proteome: &Proteome) -> Self {
        let namesakes = |protein| {
            let networks = 0..proteome.networks.len();
            networks.filter_map(|n| proteome.find_exactly(n, proteome.name(protein))).collect()
        };
        let sets = proteome.of(0).map(namesakes).filter(|set: &Vec<_>| set.len() > 1);
        Self::new(proteome, sets.collect())
    }

    /// Looks the names up. Those of no network are left out, with a warning.
    pub fn resolve(
        proteome: &Proteome,
        given: &MatchSets,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        warnings.extend_from_slice(&given.warnings);
        let mut resolver = Resolver::new(proteome, given);
        let mut sets = Vec::new();
        for members in &given.sets {
            let set = resolver.resolve(members).map_err(|error| error.in_file(&given.name))?;
            if set.len() > 1 {
                sets.push(set);
            }
        }
        if sets.is_empty() {
            let error = Error::input("matches no two proteins of the networks");
            return Err(error.with_hint(proteome.sample_names()).in_file(&given.name));
        }
        for (names, what) in [
            (resolver.unknown, "left out names that are in no network"),
            (resolver.guessed, "took the first free network for names that are in several"),
        ] {
            if let Some(first) = names.first() {
                let message = format!("{what}: {}, such as {first}", names.len());
                warnings.push(Warning::new(message).in_file(&given.name));
            }
        }
        Ok(Self::new(proteome, sets))
    }

    pub fn set_of(&self, protein: Protein) -> Option<u32> {
        self.places[protein as usize]
    }

    /// The set that holds a protein, or nothing.
    pub fn members(&self, protein: Protein) -> &[Protein] {
        self.set_of(protein).map_or(&[], |set| &self.sets[set as usize])
    }

    pub fn together(&self, a: Protein, b: Protein) -> bool {
        self.set_of(a).is_some() && self.set_of(a) == self.set_of(b)
    }

    /// The first network's edges that a one-to-one alignment maps onto edges.
    pub fn conserved_edges(&self, proteome: &Proteome) -> impl Iterator<Item = (Protein, Protein)> {
        proteome.edges(proteome.of(0)).filter(|&(a, b)| match (self.members(a), self.members(b)) {
            (&[_, x], &[_, y]) => proteome.interact(x, y),
            _ => false,
        })
    }
}

struct Resolver<'a> {
    proteome: &'a Proteome,
    /// The network of each column, for the sets that have one name a network.
    columns: Vec<usize>,
    /// A network that the file names, and that is not among those compared.
    absent: Option<&'a str>,
    used: Vec<bool>,
    unknown: Vec<&'a str>,
    guessed: Vec<&'a str>,
}

impl<'a> Resolver<'a> {
    fn new(proteome: &'a Proteome, given: &'a MatchSets) -> Self {
        let count = proteome.networks.len();
        let full = || given.sets.iter().filter(|set| set.len() == count).take(10_000);
        let best_network = |column: usize| {
            let holds = |n| full().filter(move |s| proteome.find(n, &s[column].protein).is_some());
            (0..count).max_by_key(|&n| (holds(n).count(), n == column)).unwrap_or(column)
        };
        let mut columns: Vec<usize> = (0..count).map(best_network).collect();
        if (0..count).any(|network| !columns.contains(&network)) {
            columns = (0..count).collect();
        }
        let used = vec![false; proteome.len()];
        let mut named = given.sets.iter().flatten().filter_map(|member| member.network.as_deref());
        let absent = named.find(|name| proteome.networks.iter().all(|given| given.name != *name));
        Self { proteome, columns, absent, used, unknown: Vec::new(), guessed: Vec::new() }
    }

    fn resolve(&mut self, members: &'a [Member]) -> Result<Vec<Protein>> {
        let mut set = Vec::new();
        for (column, member) in members.iter().enumerate().filter(|m| !m.1.protein.is_empty()) {
            let column = (members.len() == self.columns.len()).then_some(column);
            let Some(protein) = self.look_up(member, column) else {
                self.unknown.push(&member.protein);
                continue;
            };
            if std::mem::replace(&mut self.used[protein as usize], true) {
                let network = &self.proteome.networks[self.proteome.owner(protein)].name;
                let cause = format!("{} of {network} is matched twice", member.protein);
                let hint = match self.absent {
                    Some(absent) => {
                        format!("the alignment names the network {absent}, which was not given")
                    }
                    None => "put all the proteins that are matched together on one line".to_owned(),
                };
                return Err(Error::input(cause).with_hint(hint));
            }
            set.push(protein);
        }
        set.sort_unstable();
        Ok(set)
    }

    /// Goes by the network that the file names, else by the column, else by the name alone.
    fn look_up(&mut self, member: &'a Member, column: Option<usize>) -> Option<Protein> {
        let (networks, name) = (&self.proteome.networks, &member.protein);
        let all = 0..networks.len();
        let bearers: Vec<Protein> = all.filter_map(|n| self.proteome.find(n, name)).collect();
        let owner = |protein: &&Protein| self.proteome.owner(**protein);
        let stated = |p: &&Protein| member.network.as_ref() == Some(&networks[owner(p)].name);
        let in_column = |p: &&Protein| column.is_some_and(|c| self.columns[c] == owner(p));
        let free = || bearers.iter().filter(|&&protein| !self.used[protein as usize]);
        if let Some(&protein) = free().find(stated).or_else(|| bearers.iter().find(in_column)) {
            return Some(protein);
        }
        if free().count() > 1 {
            self.guessed.push(name);
        }
        free().next().or(bearers.first()).copied()
    }
}
