//! CAMPways with nothing clever: it scores and holds every pair of a reaction and a connected set,
//! builds each conflict graph in full, and ranks all of its nodes again after each choice.
//!
//! It is the oracle of the tests and the baseline of the benchmark. It knows no structures, so
//! compounds are alike by identity or by the table in its settings.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use pathdb::alignment::{AlignOptions, Alignment, Compound, Reaction};

const PERFECT: u32 = 10_000;

/// The step ids on each side, sorted, and the homology out of 10,000.
pub type Mapping = ([Vec<String>; 2], u32);

#[derive(Clone, Debug)]
pub struct Settings {
    pub k: usize,
    pub partners: [usize; 2],
    pub alpha: f64,
    /// W2 instead of W1.
    pub by_size: Option<Vec<f64>>,
    pub min_homology: f64,
    pub slack: f64,
    pub inner_compounds: bool,
    /// Two compound names and their similarity, in percent.
    pub similarities: Vec<(String, String, u32)>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            k: 3,
            partners: [3, 3],
            alpha: 0.3,
            by_size: None,
            min_homology: 0.25,
            slack: 0.1,
            inner_compounds: false,
            similarities: Vec::new(),
        }
    }
}

impl Settings {
    /// The same choices for the real aligner.
    pub fn options(&self) -> AlignOptions {
        let mut options = AlignOptions::new()
            .k(self.k)
            .partners(self.partners[0], self.partners[1])
            .min_homology(self.min_homology)
            .slack(self.slack)
            .inner_compounds(self.inner_compounds);
        for (one, other, percent) in &self.similarities {
            options = options.similarity(one, other, f64::from(*percent) / 100.0);
        }
        match &self.by_size {
            Some(by_size) => options.w2(by_size.clone()),
            None => options.w1(self.alpha),
        }
    }
}

/// The real aligner's mappings, in the form of ours.
pub fn mappings_of(alignment: &Alignment) -> BTreeSet<Mapping> {
    let sorted = |ids: &Vec<String>| BTreeSet::from_iter(ids.clone()).into_iter().collect();
    let homology = |score: f64| (score * f64::from(PERFECT)).round() as u32;
    alignment
        .mappings
        .iter()
        .map(|m| ([&m.left, &m.right].map(sorted), homology(m.score)))
        .collect()
}

/// Whether `from` can make something, other than a currency compound, that `to` can use.
pub fn feeds(from: &Reaction, to: &Reaction) -> bool {
    let made = from.products.iter().chain(from.substrates.iter().filter(|_| from.reversible));
    let used = || to.substrates.iter().chain(to.products.iter().filter(|_| to.reversible));
    made.filter(|made| !made.currency).any(|made| used().any(|used| used.key == made.key))
}

/// All that a reaction is, apart from its id and name.
fn content(r: &Reaction) -> impl Ord {
    let sides = [&r.substrates, &r.products, &r.co_substrates, &r.co_products];
    (
        &r.enzymes,
        sides.map(|side| Vec::from_iter(side.iter().map(|c| &c.key))),
        r.reversible,
        &r.details,
    )
}

/// A connected set of reactions, with its enzymes and compounds as numbers.
struct Subset {
    members: Vec<usize>,
    enzymes: Vec<usize>,
    /// The inputs and outputs for each way to run the members.
    orientations: Vec<[Vec<usize>; 2]>,
}

struct Network<'a> {
    reactions: Vec<&'a Reaction>,
    links: Vec<Vec<bool>>,
    /// The known fields of each EC number.
    enzymes: Vec<Vec<String>>,
    compounds: Vec<&'a Compound>,
    subsets: Vec<Subset>,
}

impl<'a> Network<'a> {
    fn new(reactions: &'a [Reaction], settings: &Settings) -> Self {
        let mut reactions: Vec<&Reaction> = reactions.iter().collect();
        reactions.sort_by_key(|r| (content(r), &r.id));
        let row = |from| reactions.iter().map(|to| feeds(from, to)).collect();
        let links: Vec<Vec<bool>> = reactions.iter().map(|from| row(from)).collect();

        let mut sets: BTreeSet<BTreeSet<usize>> = (0..links.len()).map(|r| [r].into()).collect();
        for _ in 1..settings.k {
            for set in sets.clone() {
                let linked = |&r: &usize| set.iter().any(|&s| links[r][s] || links[s][r]);
                sets.extend((0..links.len()).filter(linked).map(|r| &set | &[r].into()));
            }
        }
        let (enzymes, compounds, subsets) = Default::default();
        let mut network = Self { reactions, links, enzymes, compounds, subsets };
        network.subsets = sets.into_iter().map(|set| network.subset(set, settings)).collect();
        network
    }

    fn subset(&mut self, members: BTreeSet<usize>, settings: &Settings) -> Subset {
        let reactions: Vec<&Reaction> = members.iter().map(|&r| self.reactions[r]).collect();
        let mut enzymes = BTreeSet::new();
        for enzyme in reactions.iter().flat_map(|reaction| &reaction.enzymes) {
            let fields =
                enzyme.to_string().split('.').filter(|f| *f != "-").map(Into::into).collect();
            enzymes.insert(number(&mut self.enzymes, fields, |a, b| a == b));
        }
        let mut ways: Vec<Vec<[BTreeSet<usize>; 2]>> = vec![Vec::new()];
        for reaction in reactions {
            let sides = [
                (&reaction.substrates, &reaction.co_substrates),
                (&reaction.products, &reaction.co_products),
            ];
            let [a, b]: [BTreeSet<usize>; 2] = sides.map(|(main, others)| {
                let all = main.iter().chain(others);
                all.map(|c| number(&mut self.compounds, c, |a, b| a.key == b.key)).collect()
            });
            let runs = [[a.clone(), b.clone()], [b, a]];
            let runs = &runs[..1 + usize::from(reaction.reversible)];
            ways = (ways.iter())
                .flat_map(|way| runs.chunks(1).map(move |run| [&way[..], run].concat()))
                .collect();
        }
        let mut orientations = Vec::new();
        for way in &ways {
            let is_inner = |member: usize, side: usize, compound: &usize| {
                let passes =
                    |other: usize| other != member && way[other][1 - side].contains(compound);
                !settings.inner_compounds && (0..way.len()).any(passes)
            };
            let outer = [0, 1].map(|side| {
                let all = way
                    .iter()
                    .enumerate()
                    .flat_map(|(m, run)| run[side].iter().map(move |c| (m, c)));
                BTreeSet::from_iter(all.filter(|(m, c)| !is_inner(*m, side, c)).map(|(_, c)| *c))
            });
            let is_cycle = (0..way.len()).all(|m| way[m][0].iter().any(|c| is_inner(m, 0, c)));
            if !is_cycle {
                orientations.push(outer.map(Vec::from_iter));
                continue;
            }
            let made: BTreeSet<usize> = way.iter().flat_map(|run| &run[1]).copied().collect();
            for [consumed, _] in way {
                let ends = [&outer[0] | consumed, &outer[1] | &(consumed & &made)];
                orientations.push(ends.map(Vec::from_iter));
            }
        }
        Subset {
            members: members.into_iter().collect(),
            enzymes: enzymes.into_iter().collect(),
            orientations,
        }
    }
}

fn number<T>(known: &mut Vec<T>, item: T, same: impl Fn(&T, &T) -> bool) -> usize {
    known.iter().position(|other| same(other, &item)).unwrap_or_else(|| {
        known.push(item);
        known.len() - 1
    })
}

/// The best way to give items of `left` their own items of `right`, by trying every way.
fn matching(similarity: &[Vec<u32>], left: &[usize], right: &[usize], taken: u128) -> u32 {
    let Some((&first, rest)) = left.split_first() else { return 0 };
    let usable = |&place: &usize| taken >> place & 1 == 0 && similarity[first][right[place]] > 0;
    let with = |place: usize| {
        similarity[first][right[place]] + matching(similarity, rest, right, taken | 1 << place)
    };
    (0..right.len())
        .filter(usable)
        .map(with)
        .fold(matching(similarity, rest, right, taken), u32::max)
}

#[derive(Clone, Copy)]
struct Edge<'a> {
    sets: [&'a [usize]; 2],
    homology: u32,
    agreement: usize,
}

impl Edge<'_> {
    fn size(&self) -> usize {
        self.sets[0].len().max(self.sets[1].len())
    }

    fn members(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..2).flat_map(|side| self.sets[side].iter().map(move |&reaction| (side, reaction)))
    }

    fn clashes(&self, other: &Self) -> bool {
        self.sets != other.sets && self.members().any(|a| other.members().any(|b| a == b))
    }
}

fn all_edges<'a>([left, right]: &'a [Network<'_>; 2], settings: &Settings) -> Vec<Edge<'a>> {
    let shared = |a: &Vec<String>, b| a.iter().zip(b).take_while(|(a, b)| a == b).count() as u32;
    let enzymes: Vec<Vec<u32>> = left
        .enzymes
        .iter()
        .map(|a| right.enzymes.iter().map(|b| 25 * shared(a, b)).collect())
        .collect();
    let similarity = |a: &Compound, b: &Compound| {
        let names = [(&a.name, &b.name), (&b.name, &a.name)];
        let given = settings.similarities.iter().rfind(|(x, y, _)| names.contains(&(x, y)));
        if a.key == b.key { 100 } else { given.map_or(0, |row| row.2) }
    };
    let compounds: Vec<Vec<u32>> = left
        .compounds
        .iter()
        .map(|a| right.compounds.iter().map(|b| similarity(a, b)).collect())
        .collect();

    let homology = |a: &Subset, b: &Subset| {
        let known = |network: &Network<'_>, set: &Subset| {
            set.enzymes.iter().map(|&e| network.enzymes[e].len()).sum::<usize>() as f64 / 4.0
        };
        let worth = |weight: f64, [x, y]: [usize; 2], forgiven: f64| {
            let is_surplus_of_a_set =
                (x > y && a.members.len() > 1) || (y > x && b.members.len() > 1);
            let by_larger = weight / x.max(y).max(1) as f64;
            if is_surplus_of_a_set || x.min(y) == 0 {
                return by_larger;
            }
            forgiven * (weight / x.min(y) as f64).min(1.0) + (1.0 - forgiven) * by_larger
        };
        let matched = f64::from(matching(&enzymes, &a.enzymes, &b.enzymes, 0)) / 100.0;
        let most = if enzymes.iter().all(Vec::is_empty) {
            0.0
        } else {
            known(left, a).max(known(right, b))
        };
        let [enzyme_part, enzyme_most] =
            [matched, most].map(|weight| worth(weight, [a.enzymes.len(), b.enzymes.len()], 0.8));
        let mut best: f64 = 0.0;
        for (x, y) in a.orientations.iter().flat_map(|x| b.orientations.iter().map(move |y| (x, y)))
        {
            for (turn, factor) in [(0, 1.0), (1, 0.75)] {
                let (mut reached, mut most) = (0.4 * enzyme_part, 0.4 * enzyme_most);
                for (x, y) in [(&x[0], &y[turn]), (&x[1], &y[1 - turn])] {
                    if x.len() + y.len() > 0 {
                        let matched = f64::from(matching(&compounds, x, y, 0)) / 100.0;
                        reached += 0.3 * factor * worth(matched, [x.len(), y.len()], 0.5);
                        most += 0.3;
                    }
                }
                best = best.max(if most == 0.0 { 1.0 } else { reached / most });
            }
        }
        (best * f64::from(PERFECT) + 1e-7) as u32
    };
    let agreement = |a: &Reaction, b: &Reaction| {
        let shared = a.details.iter().filter(|detail| b.details.contains(detail)).count();
        2 * shared + usize::from(content(a) == content(b))
    };

    let singles: Vec<&Subset> = right.subsets.iter().filter(|set| set.members.len() == 1).collect();
    let every: Vec<&Subset> = right.subsets.iter().collect();
    let mut edges = Vec::new();
    for a in &left.subsets {
        for b in if a.members.len() == 1 { &every } else { &singles } {
            let agreement = match (&a.members[..], &b.members[..]) {
                (&[a], &[b]) => agreement(left.reactions[a], right.reactions[b]),
                _ => 0,
            };
            edges.push(Edge {
                sets: [&a.members, &b.members],
                homology: homology(a, b),
                agreement,
            });
        }
    }
    edges
}

/// Keeps the edges that are nearly the best of each of their reactions.
fn constrain<'a>(edges: &[Edge<'a>], settings: &Settings) -> Vec<Edge<'a>> {
    let mut best: HashMap<(usize, usize), u32> = HashMap::new();
    let mut kept: Vec<Edge<'_>> = Vec::new();
    for size in 1..=settings.k {
        let improves =
            |edge: &&Edge<'_>| edge.members().all(|m| best.get(&m) < Some(&edge.homology));
        kept.extend(edges.iter().filter(|edge| edge.size() == size).filter(improves));
        for (member, homology) in kept.iter().flat_map(|e| e.members().map(|m| (m, e.homology))) {
            best.entry(member).and_modify(|best| *best = homology.max(*best)).or_insert(homology);
        }
    }
    let is_near = |homology: u32, best: u32| {
        f64::from(best - homology) <= f64::from(PERFECT - best) * settings.slack
    };
    kept.retain(|edge| edge.members().all(|member| is_near(edge.homology, best[&member])));
    let outdoes = |a: &Edge<'_>, b: &Edge<'_>| {
        a.homology == b.homology && a.agreement > b.agreement && a.clashes(b)
    };
    kept.iter().filter(|edge| !kept.iter().any(|other| outdoes(other, edge))).copied().collect()
}

fn b_matching<'a>(mut edges: Vec<Edge<'a>>, settings: &Settings) -> Vec<Edge<'a>> {
    edges.sort_by_key(|e| (Reverse(e.homology), e.size(), Reverse(e.agreement), e.sets));
    let mut degrees: HashMap<(usize, &[usize]), usize> = HashMap::new();
    edges.retain(|edge| {
        let ends = [0, 1].map(|side| (side, edge.sets[side]));
        let fits = ends.iter().all(|end| degrees.get(end) != Some(&settings.partners[end.0]));
        ends.into_iter().filter(|_| fits).for_each(|end| *degrees.entry(end).or_default() += 1);
        fits
    });
    edges
}

/// The weight of a 4-cycle, if these two edges make one.
fn cycle(networks: &[Network<'_>; 2], [a, b]: [Edge<'_>; 2], settings: &Settings) -> Option<u64> {
    let links = |side: usize, from: Edge<'_>, to: Edge<'_>| {
        let row =
            |&r: &usize| to.sets[side].iter().filter(|&&s| networks[side].links[r][s]).count();
        from.sets[side].iter().map(row).sum::<usize>()
    };
    let counts = [links(0, a, b), links(1, a, b), links(0, b, a), links(1, b, a)];
    let weight = match &settings.by_size {
        Some(by_size) => {
            let of = |size: usize| by_size[size.min(by_size.len()) - 1] * size as f64;
            of(a.size()) + of(b.size())
        }
        None => {
            let homology = f64::from(a.homology + b.homology) / f64::from(2 * PERFECT);
            let most = 2 * (settings.k * settings.k + 1);
            let interaction = counts.iter().sum::<usize>() as f64 / most as f64;
            settings.alpha * homology + (1.0 - settings.alpha) * interaction
        }
    };
    let conserves = counts[0] * counts[1] + counts[2] * counts[3] > 0;
    (conserves && !a.clashes(&b)).then(|| ((weight * 1e6).round() as u64).max(1))
}

fn gwmin2<'a>(nodes: &[([Edge<'a>; 2], u64)]) -> Vec<Edge<'a>> {
    let conflict = |u: usize, v: usize| {
        u == v || nodes[u].0.iter().any(|a| nodes[v].0.iter().any(|b| a.clashes(b)))
    };
    let all = 0..nodes.len();
    let closed: Vec<Vec<usize>> =
        all.clone().map(|u| all.clone().filter(|&v| conflict(u, v)).collect()).collect();
    let mut alive = vec![true; nodes.len()];
    let mut chosen = Vec::new();
    loop {
        let ranked = all.clone().filter(|&u| alive[u]).map(|u| {
            let around: u64 = closed[u].iter().filter(|&&v| alive[v]).map(|&v| nodes[v].1).sum();
            (u128::from(nodes[u].1), u128::from(around), u)
        });
        let best = ranked.max_by(|a, b| (a.0 * b.1, a.0, b.2).cmp(&(b.0 * a.1, b.0, a.2)));
        let Some((_, _, best)) = best else { return chosen };
        chosen.extend(nodes[best].0);
        closed[best].iter().for_each(|&v| alive[v] = false);
    }
}

pub fn campways(reactions: [&[Reaction]; 2], settings: &Settings) -> BTreeSet<Mapping> {
    let networks = reactions.map(|reactions| Network::new(reactions, settings));
    let mut edges = all_edges(&networks, settings);
    let least = ((settings.min_homology * f64::from(PERFECT)).round() as u32).max(1);
    edges.retain(|edge| edge.homology >= least);
    let mut mappings = BTreeSet::new();
    while !edges.is_empty() {
        let allowed =
            if settings.slack.is_finite() { constrain(&edges, settings) } else { edges.clone() };
        let similar = b_matching(allowed, settings);
        let mut nodes = Vec::new();
        for (place, &a) in similar.iter().enumerate() {
            let with = |&b| Some(([a, b], cycle(&networks, [a, b], settings)?));
            nodes.extend(similar[place + 1..].iter().filter_map(with));
        }
        if nodes.is_empty() {
            nodes = similar.iter().map(|&edge| ([edge; 2], u64::from(edge.homology))).collect();
        }
        let chosen = gwmin2(&nodes);
        let used: BTreeSet<_> = chosen.iter().flat_map(Edge::members).collect();
        edges.retain(|edge| edge.members().all(|member| !used.contains(&member)));
        mappings.extend(chosen.iter().map(|edge| {
            let ids = |side: usize| {
                let ids = edge.sets[side].iter().map(|&r| networks[side].reactions[r].id.clone());
                BTreeSet::from_iter(ids).into_iter().collect()
            };
            ([ids(0), ids(1)], edge.homology)
        }));
    }
    mappings
}
