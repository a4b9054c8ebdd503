//! The reaction graph of one pathway, and its connected sets.

use std::ops::ControlFlow;

use foldhash::HashMap;

use crate::align::pathways::reactions::{Hub, Junction, Reactions, sorted};
use crate::align::pathways::{AlignOptions, Reaction};
use crate::canon::Node;
use crate::error::{Result, Warning};
use crate::model::EcNumber;

/// A pathway of fewer steps is always searched in full.
const FEWEST_STEPS_TO_THIN: usize = 500;
/// How many comparisons of a set with a single reaction a larger one is allowed.
const MOST_COMPARISONS: usize = 50_000_000;
/// The most reactions that a compound may be in and still hold a set together, from the mildest rule
/// to the strictest. That one still admits an intermediate with two makers and two users.
const BUSIEST_BINDERS: [usize; 7] = [32, 24, 16, 12, 8, 6, 4];

/// Reactions, with a link from each to those that can use what it can make.
pub(super) struct Graph<'a> {
    label: String,
    pub vertices: Vec<Vertex<'a>>,
    /// What the indices in `vertices` stand for.
    pub enzymes: Vec<EcNumber>,
    pub compounds: Vec<&'a Node>,
    pub hub: Hub<'a>,
}

/// A reaction. Every list is sorted.
pub(super) struct Vertex<'a> {
    pub enzymes: Vec<usize>,
    /// What it consumes, then what it makes.
    pub compounds: [Vec<usize>; 2],
    pub reversible: bool,
    pub reaction: &'a Reaction,
    pub successors: Vec<usize>,
    /// The reactions that are linked to it either way.
    pub neighbours: Vec<usize>,
    /// The neighbours that it can form a set with: all, unless the graph is [thinned](Graph::thin).
    companions: Vec<usize>,
}

impl<'a> Graph<'a> {
    /// Leaves out the EC numbers unless `with_enzymes`.
    pub fn new(
        reactions: &'a Reactions<'a>,
        with_enzymes: bool,
        options: &AlignOptions,
    ) -> Result<Self> {
        let groups = &reactions.groups;
        let enzymes = sorted(groups.iter().flat_map(|group| &group.reaction.enzymes).copied());
        let mut compounds = Vec::new();
        let mut indices = HashMap::default();
        let mut index = |node: &&'a Node| {
            *indices.entry(node.id).or_insert_with(|| {
                compounds.push(*node);
                compounds.len() - 1
            })
        };
        let vertices = groups.iter().map(|group| Vertex {
            enzymes: (group.reaction.enzymes.iter().filter(|_| with_enzymes))
                .map(|enzyme| enzymes.partition_point(|other| other < enzyme))
                .collect(),
            compounds: group.nodes.each_ref().map(|side| sorted(side.iter().map(&mut index))),
            reversible: group.reaction.reversible,
            reaction: &group.reaction,
            successors: Vec::new(),
            neighbours: Vec::new(),
            companions: Vec::new(),
        });
        let vertices = vertices.collect();

        let junctions = reactions.junctions();
        reactions.check_links(&junctions, options)?;
        let (label, hub) = (reactions.label(), Hub::among(&junctions));
        let mut graph = Self { label, vertices, enzymes, compounds, hub };

        for junction in &junctions {
            for &from in &junction.makers {
                for &to in junction.users.iter().filter(|&&to| to != from) {
                    graph.vertices[from].successors.push(to);
                    graph.vertices[from].neighbours.push(to);
                    graph.vertices[to].neighbours.push(from);
                }
            }
        }
        for vertex in &mut graph.vertices {
            vertex.successors = sorted(vertex.successors.drain(..));
            vertex.neighbours = sorted(vertex.neighbours.drain(..));
            vertex.companions = vertex.neighbours.clone();
        }
        Ok(graph)
    }

    /// Keeps the busiest compounds from holding sets together, if a large pathway has too many sets
    /// to compare with `singles` reactions, and says so. They still make links.
    ///
    /// A reaction that another source splits passes through an intermediate that little else has,
    /// whereas nearly all sets of a whole model are steps that merely share pyruvate or sodium.
    pub fn thin(&mut self, reactions: &Reactions<'_>, singles: usize, k: usize) -> Option<Warning> {
        if self.vertices.len() < FEWEST_STEPS_TO_THIN {
            return None;
        }
        let (junctions, open) = (reactions.junctions(), vec![true; self.vertices.len()]);
        let mut busiest = usize::MAX;
        for &stricter in &BUSIEST_BINDERS {
            if self.largest_of(&open, k, MOST_COMPARISONS / singles.max(1)).is_some() {
                break;
            }
            if junctions.iter().any(|junction| junction.degree() > stricter) {
                busiest = stricter;
                self.bind(junctions.iter().filter(|junction| junction.degree() <= busiest));
            }
        }
        let label = &self.label;
        (busiest != usize::MAX).then(|| Warning::new(format!(
            "{label} is large, so its steps were grouped only through compounds that are in at most {busiest} steps"
        )))
    }

    fn bind<'j>(&mut self, junctions: impl Iterator<Item = &'j Junction<'j>>) {
        self.vertices.iter_mut().for_each(|vertex| vertex.companions.clear());
        for junction in junctions {
            for &from in &junction.makers {
                for &to in junction.users.iter().filter(|&&to| to != from) {
                    self.vertices[from].companions.push(to);
                    self.vertices[to].companions.push(from);
                }
            }
        }
        for vertex in &mut self.vertices {
            vertex.companions = sorted(vertex.companions.drain(..));
        }
    }

    /// How many links run from one set of reactions to another.
    pub fn links(&self, from: &[usize], to: &[usize]) -> usize {
        let linked = |&from: &usize| {
            to.iter().filter(|to| self.vertices[from].successors.binary_search(to).is_ok()).count()
        };
        from.iter().map(linked).sum()
    }

    /// The reactions of a set, each after those that feed it, as far as cycles allow.
    pub fn in_flow(&self, set: &[usize]) -> Vec<usize> {
        let (mut rest, mut order) = (set.to_vec(), Vec::new());
        let feeds = |from: usize, to: usize| {
            let (made, used) = (&self.vertices[from].compounds[1], &self.vertices[to].compounds[0]);
            from != to && made.iter().any(|compound| used.contains(compound))
        };
        while !rest.is_empty() {
            let first = rest.iter().position(|&to| !rest.iter().any(|&from| feeds(from, to)));
            order.push(rest.remove(first.unwrap_or(0)));
        }
        order
    }

    /// Visits, once each, the connected sets of at most `k` `open` reactions whose least is `root`:
    /// the ESU enumeration (Wernicke 2006).
    pub fn connected_sets<B>(
        &self,
        root: usize,
        k: usize,
        open: &[bool],
        visit: &mut impl FnMut(&[usize]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.grow(&mut vec![root], &[], k, open, visit)
    }

    /// `frontier` holds what may still join among the neighbours of all but the newest member.
    fn grow<B>(
        &self,
        set: &mut Vec<usize>,
        frontier: &[usize],
        k: usize,
        open: &[bool],
        visit: &mut impl FnMut(&[usize]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        visit(set)?;
        let Some((&newest, older)) = set.split_last().filter(|_| set.len() < k) else {
            return ControlFlow::Continue(());
        };
        let is_new = |next: &usize| {
            older.iter().all(|&r| self.vertices[r].companions.binary_search(next).is_err())
        };
        let reached = self.vertices[newest].companions.iter().copied();
        let reached = reached.filter(|next| *next > set[0] && open[*next] && is_new(next));
        let frontier: Vec<usize> = frontier.iter().copied().chain(reached).collect();
        for (place, &next) in frontier.iter().enumerate() {
            set.push(next);
            self.grow(set, &frontier[place + 1..], k, open, visit)?;
            set.pop();
        }
        ControlFlow::Continue(())
    }

    /// The size of the largest connected set of at most `k` `open` reactions. Fails, before any of
    /// them is scored, if there are too many.
    pub fn largest_set(&self, open: &[bool], options: &AlignOptions) -> Result<usize> {
        let (k, limit) = (options.k, options.limit);
        options.monitor.check()?;
        self.largest_of(open, k, limit).ok_or_else(|| {
            let cause =
                format!("{} has more than {limit} connected sets of up to {k} steps", self.label);
            self.hub.too_large(cause, "lower the `k` option\n", options)
        })
    }

    /// `None` if there are more than `most` sets; each way to orient a set counts.
    fn largest_of(&self, open: &[bool], k: usize, most: usize) -> Option<usize> {
        let (mut count, mut largest) = (0usize, 0);
        let mut tally = |set: &[usize]| {
            let reversible = set.iter().filter(|&&r| self.vertices[r].reversible).count();
            count = count.saturating_add(1 << reversible);
            largest = largest.max(set.len());
            if count > most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        for root in (0..open.len()).filter(|&root| open[root]) {
            self.connected_sets(root, k, open, &mut tally).continue_value()?;
        }
        Some(largest)
    }
}
