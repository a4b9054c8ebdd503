//! Over-representation: which pathways have more of a list's genes, or compounds, than chance would give?

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::gene_names::narrow;
use super::lists::NameList;
use super::scope::{Filter, Scope};
use super::typed_names::{Named, unknown_genes};
use crate::canon::{Gene, GeneFeature, NodeId};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::statistics::{Hypergeometric, false_discovery_rates};
use crate::store::{Entry, Snapshot};

/// How to test a list.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct EnrichOptions {
    top: usize,
    filter: Filter,
    #[serde(skip)]
    background: Option<NameList>,
}

impl Default for EnrichOptions {
    fn default() -> Self {
        Self { top: 20, filter: Filter::new(), background: None }
    }
}

impl EnrichOptions {
    /// The twenty least likely overlaps, against all that the store's pathways hold.
    pub fn new() -> Self {
        Self::default()
    }

    /// The most pathways to return. It changes no p-value and no rate.
    #[must_use]
    pub fn top(self, top: usize) -> Self {
        Self { top, ..self }
    }

    /// Which pathways to test. By default their genes, or compounds, are the background.
    #[must_use]
    pub fn filter(self, filter: Filter) -> Self {
        Self { filter, ..self }
    }

    /// All that the list could have held, such as the genes that were measured.
    #[must_use]
    pub fn background(self, background: NameList) -> Self {
        Self { background: Some(background), ..self }
    }
}

/// The pathways that a list is enriched in.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Enrichment {
    /// Whether the list was taken for genes, and not for compounds.
    pub of_genes: bool,
    /// How many distinct members of the list are in the background.
    pub list_size: usize,
    /// How many distinct members the background has.
    pub background_size: usize,
    /// How many pathways were tested: all that pass the filter and have a member in the background.
    pub tested: usize,
    /// Those that have any of the list, by p-value; ties in order of source, then id.
    pub hits: Vec<EnrichedPathway>,
    /// The names that the store does not know.
    pub unknown: Vec<String>,
    /// The names that it knows, but that are not in the background.
    pub outside: Vec<String>,
    /// What could not be read or resolved.
    pub warnings: Vec<Warning>,
}

/// One pathway of an [`Enrichment`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EnrichedPathway {
    /// Its source.
    pub source: String,
    /// Its id in the source.
    pub id: String,
    /// Its name.
    pub name: String,
    /// The chance of so large an overlap, or a larger: the hypergeometric tail.
    pub p_value: f64,
    /// The false discovery rate of Benjamini and Hochberg (1995), over the pathways tested.
    pub fdr: f64,
    /// How many of the list it has.
    pub overlap: usize,
    /// How many of the background it has.
    pub size: usize,
    /// The overlap, by symbol or name, sorted.
    pub members: Vec<String>,
}

/// The pathways that pass a filter, as sets of genes or of compounds.
struct Sets {
    entries: Vec<Entry>,
    sizes: Vec<u32>,
    /// For each member, the places of the pathways that have it.
    holders: HashMap<u64, Vec<u32>>,
    draws: Hypergeometric,
}

impl Sets {
    fn of(store: &Snapshot, filter: &Filter, of_genes: bool) -> Result<Arc<Self>> {
        store.memo(&format!("sets {of_genes} {filter:?}"), || {
            let entries = Scope::new(store, filter)?.entries(store)?;
            let members = entries.par_iter().with_min_len(64).map(|entry| match of_genes {
                true => Ok(store.genes(entry.row.cast)?.genes().map(|gene| gene.0).collect()),
                false => compounds(store, entry),
            });
            let members: Vec<Vec<u64>> = members.collect::<Result<_>>()?;
            let mut holders: HashMap<u64, Vec<u32>> = HashMap::default();
            for (place, own) in (0..).zip(&members) {
                own.iter().for_each(|&member| holders.entry(member).or_default().push(place));
            }
            let sizes = Vec::from_iter(members.iter().map(|own| own.len() as u32));
            let bytes = 192 * entries.len()
                + 64 * holders.len()
                + 4 * members.iter().map(Vec::len).sum::<usize>();
            Ok((Self { entries, sizes, draws: Hypergeometric::new(holders.len()), holders }, bytes))
        })
    }

    fn holders(&self, member: u64) -> &[u32] {
        self.holders.get(&member).map_or(&[], Vec::as_slice)
    }
}

/// A pathway's main compounds, and those that are its members.
fn compounds(store: &Snapshot, entry: &Entry) -> Result<Vec<u64>> {
    let mut compounds = Vec::new();
    for step in store.body(entry.row.body)?.steps_and_members() {
        let step = store.canonical_step(step)?;
        let leaves = step.main_nodes().flat_map(|node| node.or_leaves());
        compounds.extend(leaves.filter(|leaf| !leaf.is_macromolecule()).map(|leaf| leaf.id.0));
    }
    compounds.sort_unstable();
    compounds.dedup();
    Ok(compounds)
}

/// A name, with each member that it stands for and what to call that.
struct Item<'a> {
    name: &'a str,
    members: Vec<(u64, String)>,
    is_known: bool,
}

/// Where a name means several things, those that the pathways have are meant, in the list's own species.
/// An unknown name stands for itself, since a background may list it too.
fn items<'a>(names: &[&'a str], mut named: Named, sets: &Sets) -> Vec<Item<'a>> {
    let is_held = |gene: &Gene| sets.holders.contains_key(&GeneFeature::of(gene).0);
    let mut votes: BTreeMap<&str, usize> = BTreeMap::new();
    for meaning in named.genes.iter().flatten().filter(|meaning| is_held(&meaning.gene)) {
        *votes.entry(&meaning.species).or_default() += 1;
    }
    let species =
        votes.into_iter().max_by_key(|&(species, votes)| (votes, species == crate::canon::HUMAN));
    let species = &species.map_or("", |(species, _)| species).to_owned();
    let mut items = Vec::with_capacity(names.len());
    for (at, &name) in names.iter().enumerate() {
        let mut members = Vec::new();
        if named.is_of_genes {
            let mut genes = std::mem::take(&mut named.genes[at]);
            if genes.len() > 1 && genes.iter().any(|own| is_held(&own.gene)) {
                genes.retain(|own| is_held(&own.gene));
            }
            narrow(&mut genes, species);
            for gene in genes.into_iter().map(|meaning| meaning.gene) {
                members.push((
                    GeneFeature::of(&gene).0,
                    gene.symbol.unwrap_or_else(|| name.to_owned()),
                ));
            }
        } else {
            let compounds = named.compounds[at].iter();
            members
                .extend(compounds.map(|own| (NodeId::of(&own.identity.key).0, own.name.clone())));
        }
        let is_known = !members.is_empty();
        if !is_known {
            members
                .push((NodeId::of(&format!("unknown/{}", name.to_uppercase())).0, name.to_owned()));
        }
        items.push(Item { name, members, is_known });
    }
    items
}

pub(crate) fn enrich(
    store: &Snapshot,
    list: &NameList,
    options: &EnrichOptions,
) -> Result<Enrichment> {
    let (names, mut warnings) = list.read(store)?;
    let names = Vec::from_iter(names.iter().map(String::as_str));
    let named = Named::new(store, &names)?;
    let of_genes = named.is_of_genes;
    if !(0..names.len()).any(|at| named.is_known(at)) {
        let advice = Vec::from_iter(unknown_genes(store, &names).iter().map(Warning::to_string));
        let error = Error::new(ErrorKind::NotFound, "the store knows nothing that the list names");
        return Err(error.with_hint(advice.join("\n")));
    }
    let meanings = names.iter().zip(&named.compounds);
    warnings.extend(meanings.filter_map(|(name, own)| super::compound_names::doubt(name, own)));
    let sets = Sets::of(store, &options.filter, of_genes)?;
    let listed = items(&names, named, &sets);

    let mut background: Option<HashSet<u64>> = None;
    if let Some(given) = &options.background {
        let (names, theirs) = given.read(store)?;
        let names = Vec::from_iter(names.iter().map(String::as_str));
        let given = items(&names, Named::of_kind(store, &names, of_genes)?, &sets);
        warnings.extend(theirs);
        if let unknown @ 1.. = given.iter().filter(|item| !item.is_known).count() {
            warnings.push(Warning::new(format!(
                "{unknown} names of the background are in no pathway, and count as given"
            )));
        }
        background =
            Some(given.iter().flat_map(|item| &item.members).map(|member| member.0).collect());
    }
    let is_in_background = |member: u64| match &background {
        Some(background) => background.contains(&member),
        None => sets.holders.contains_key(&member),
    };
    let (mut drawn, mut unknown, mut outside) = (BTreeMap::new(), Vec::new(), Vec::new());
    for Item { name, mut members, is_known } in listed {
        members.retain(|member| is_in_background(member.0));
        if !is_known {
            unknown.push(name);
        } else if members.is_empty() {
            outside.push(name.to_owned());
        }
        drawn.extend(members);
    }
    if of_genes {
        warnings.extend(unknown_genes(store, &unknown));
    } else {
        warnings.extend(super::compound_names::unknown_compounds(store, &unknown)?);
    }

    let (hits, tested) = test(store, &sets, &drawn, background.as_ref(), options.top)?;
    Ok(Enrichment {
        of_genes,
        list_size: drawn.len(),
        background_size: background.map_or(sets.holders.len(), |background| background.len()),
        tested,
        hits,
        unknown: unknown.into_iter().map(str::to_owned).collect(),
        outside,
        warnings,
    })
}

/// The `top` pathways for the members `drawn`, which are all in the background, and how many were tested.
fn test(
    store: &Snapshot,
    sets: &Sets,
    drawn: &BTreeMap<u64, String>,
    background: Option<&HashSet<u64>>,
    top: usize,
) -> Result<(Vec<EnrichedPathway>, usize)> {
    let count = |members: &mut dyn Iterator<Item = &u64>| {
        let mut counts = vec![0; sets.entries.len()];
        members
            .flat_map(|&member| sets.holders(member))
            .for_each(|&place| counts[place as usize] += 1);
        counts
    };
    let given = background.map(|all| (count(&mut all.iter()), Hypergeometric::new(all.len())));
    let (sizes, draws) =
        given.as_ref().map_or((&sets.sizes, &sets.draws), |given| (&given.0, &given.1));
    let overlaps = count(&mut drawn.keys());
    // Most pathways are small, and have the same counts as many others.
    let mut known = HashMap::default();
    let mut p_value = |place: usize| {
        let [hits, size] = [overlaps[place], sizes[place]].map(|count| count as usize);
        *known.entry((hits, size)).or_insert_with(|| draws.at_least(hits, drawn.len(), size))
    };
    let overlapping = (0..overlaps.len()).filter(|&place| overlaps[place] > 0);
    let mut ranked = Vec::from_iter(overlapping.map(|place| (p_value(place), place)));
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let tested = sizes.iter().filter(|&&size| size > 0).count();
    let rates = false_discovery_rates(&Vec::from_iter(ranked.iter().map(|hit| hit.0)), tested);

    // The overlap of each pathway that is returned.
    let (mut ranks, mut held) =
        (vec![usize::MAX; sizes.len()], vec![Vec::new(); top.min(ranked.len())]);
    ranked.iter().enumerate().for_each(|(rank, &(_, place))| ranks[place] = rank);
    for (&member, name) in drawn {
        for &place in sets.holders(member) {
            if let Some(members) = held.get_mut(ranks[place as usize]) {
                members.push(name.clone());
            }
        }
    }
    let hit = |(((p_value, place), fdr), mut members): (((f64, usize), f64), Vec<String>)| {
        let entry = &sets.entries[place];
        members.sort_unstable();
        let (source, id, name) = (entry.source.clone(), entry.id.clone(), store.name(entry)?);
        let (overlap, size) = (members.len(), sizes[place] as usize);
        Ok(EnrichedPathway { source, id, name, p_value, fdr, overlap, size, members })
    };
    Ok((ranked.into_iter().zip(rates).zip(held).map(hit).collect::<Result<_>>()?, tested))
}
