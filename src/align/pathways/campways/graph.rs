//! The reaction graph of one pathway, and its connected sets.

use std::ops::ControlFlow;

use foldhash::HashMap;

use crate::align::pathways::reactions::{Reactions, sorted};
use crate::align::pathways::{AlignOptions, Reaction};
use crate::canon::Node;
use crate::error::{Error, ErrorKind, Result};
use crate::model::EcNumber;

/// Reactions, with a link from each to those that can use what it can make.
pub(super) struct Graph<'a> {
    label: String,
    pub vertices: Vec<Vertex<'a>>,
    /// What the indices in `vertices` stand for.
    pub enzymes: Vec<EcNumber>,
    pub compounds: Vec<&'a Node>,
    /// The compound that makes the most links, and how many reactions have it.
    hub: Option<(&'a str, usize)>,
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
        });
        let vertices = vertices.collect();

        let junctions = reactions.junctions();
        let links = junctions.iter().map(|junction| junction.makers.len() * junction.users.len());
        let hub = links.clone().zip(&junctions).max_by_key(|(links, _)| *links);
        let hub = hub.map(|(_, hub)| (hub.name, sorted(hub.makers.iter().chain(&hub.users)).len()));
        let label = format!("{}:{}", reactions.pathway.source, reactions.pathway.id);
        let mut graph = Self { label, vertices, enzymes, compounds, hub };
        if links.sum::<usize>() > options.limit {
            return Err(graph.too_large("links between steps", "", options));
        }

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
        }
        Ok(graph)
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
            older.iter().all(|&r| self.vertices[r].neighbours.binary_search(next).is_err())
        };
        let reached = self.vertices[newest].neighbours.iter().copied();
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
    /// them is scored, if there are too many; each way to orient a set counts.
    pub fn largest_set(&self, open: &[bool], options: &AlignOptions) -> Result<usize> {
        let (mut count, mut largest) = (0usize, 0);
        let mut tally = |set: &[usize]| {
            let reversible = set.iter().filter(|&&r| self.vertices[r].reversible).count();
            count = count.saturating_add(1 << reversible);
            largest = largest.max(set.len());
            if count > options.limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        for root in (0..open.len()).filter(|&root| open[root]) {
            options.monitor.check()?;
            if self.connected_sets(root, options.k, open, &mut tally).is_break() {
                let what = format!("connected sets of up to {} steps", options.k);
                return Err(self.too_large(&what, "lower --k\n", options));
            }
        }
        Ok(largest)
    }

    pub fn hub_degree(&self) -> usize {
        self.hub.map_or(0, |(_, degree)| degree)
    }

    /// A line of a hint on how to take the hub compound out, if there is a hub to speak of.
    pub fn hub_remedy(&self) -> String {
        let hub = self.hub.filter(|&(_, degree)| degree > 2);
        hub.map_or_else(String::new, |(name, degree)| {
            format!(
                "set aside the hub compound, which links {degree} steps: --currency \"{name}\"\n"
            )
        })
    }

    fn too_large(&self, what: &str, remedy: &str, options: &AlignOptions) -> Error {
        let cause = format!("{} has more than {} {what}", self.label, options.limit);
        Error::new(ErrorKind::TooLarge, cause)
            .with_hint(format!("{remedy}{}or raise --limit", self.hub_remedy()))
    }
}
