//! What is stored: counts, lists, and single pathways in full.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashSet;
use petgraph::graph::DiGraph;
use serde::Serialize;

use super::Database;
use crate::canon::{CanonicalStep, Node};
use crate::error::{Result, Warning};
use crate::model::{Direction, EcNumber, Effect, Participant, Pathway, Relation, StepKind};
use crate::query::{self, Measure, Subject, Target};

/// How much a store holds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// Pathways.
    pub pathways: u64,
    /// Distinct reactions of each source, summed; those in no pathway included.
    pub reactions: u64,
    /// Likewise influences, bindings and template reactions.
    pub interactions: u64,
    /// Distinct compounds, after joining.
    pub compounds: u64,
    /// Distinct organisms.
    pub organisms: u64,
    /// Distinct canonical graphs.
    pub graphs: u64,
    /// Distinct terms.
    pub terms: u64,
    /// Pairs of a term and a graph that has it.
    pub postings: u64,
    /// Each source's share.
    pub sources: Vec<SourceStats>,
    /// The rows of lookup tables, by kind.
    pub lookups: BTreeMap<String, u64>,
    /// The similarity tables.
    pub tables: Vec<TableStats>,
    /// The version of the file's format.
    pub format: u32,
}

/// How much one source holds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SourceStats {
    /// Its name.
    pub source: String,
    /// Its pathways.
    pub pathways: u64,
    /// Its distinct reactions.
    pub reactions: u64,
    /// Its distinct influences, bindings and template reactions.
    pub interactions: u64,
}

/// A similarity table.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TableStats {
    /// Its measure.
    pub measure: Measure,
    /// How many neighbours it keeps.
    pub top: usize,
    /// Whether searches use it. After a change, [`Database::precompute`] refreshes it.
    pub fresh: bool,
}

/// One term of one step.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct TermRow {
    /// The pathway's source.
    pub source: String,
    /// The pathway's id.
    pub pathway: String,
    /// The step's id.
    pub step: String,
    /// The store's key for the substrate: equal exactly when the store holds two for one compound.
    /// A later load may change it.
    pub substrate: String,
    /// The EC number padded to four fields, or `-`.
    pub enzyme: String,
    /// The store's key for the product.
    pub product: String,
    /// The source's own id for the substrate.
    pub substrate_id: String,
    /// The source's own id for the product.
    pub product_id: String,
    /// The substrate's name.
    pub substrate_name: String,
    /// The product's name.
    pub product_name: String,
}

/// The terms of a pathway. It can be read as a slice of its rows.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Terms {
    /// One for each term of each step.
    pub rows: Vec<TermRow>,
    /// What could not be read or resolved, if the pathway came from a file or from typed text.
    pub warnings: Vec<Warning>,
}

impl std::ops::Deref for Terms {
    type Target = [TermRow];

    fn deref(&self) -> &[TermRow] {
        &self.rows
    }
}

impl IntoIterator for Terms {
    type Item = TermRow;
    type IntoIter = std::vec::IntoIter<TermRow>;

    fn into_iter(self) -> Self::IntoIter {
        self.rows.into_iter()
    }
}

/// A pathway as the store understands it, with what the lookup tables add.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Description {
    /// Its source.
    pub source: String,
    /// Its id in the source.
    pub id: String,
    /// Its name.
    pub name: String,
    /// Its other names.
    pub synonyms: Vec<String>,
    /// Its organism, unless it is a reference pathway.
    pub organism: Option<String>,
    /// The classes that it is filed under.
    pub categories: Vec<String>,
    /// The ids of its direct sub-pathways.
    pub sub_pathways: Vec<String>,
    /// The address of its canonical graph, in hexadecimal. A later load may change it.
    pub graph: String,
    /// Its steps.
    pub steps: Vec<StepDescription>,
    /// The names of its members that are in no step, each once.
    pub members: Vec<String>,
    /// Its rule over orthologues, if it is a KEGG module.
    pub rule: Option<String>,
    /// What could not be read or resolved, if it came from a file or from typed text.
    pub warnings: Vec<Warning>,
}

/// One step of a [`Description`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StepDescription {
    /// Its id.
    pub id: String,
    /// Its name; may be empty.
    pub name: String,
    /// What it does with its two sides.
    pub kind: StepKind,
    /// Whether it needs no enzyme.
    pub spontaneous: bool,
    /// The whole equation, in the direction in which the pathway runs it.
    pub equation: String,
    /// The names of what goes in, as the pathway runs it.
    pub inputs: Vec<String>,
    /// The names of what comes out.
    pub outputs: Vec<String>,
    /// Whether the pathway runs it both ways.
    pub both_ways: bool,
    /// Its EC numbers.
    pub ec: Vec<EcNumber>,
    /// Its main pairs.
    pub pairs: Vec<PairDescription>,
    /// The names of its enzymes or their genes.
    pub catalysts: Vec<String>,
    /// Its regulators.
    pub regulators: Vec<RegulatorDescription>,
}

/// What changes the rate of a step.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RegulatorDescription {
    /// Its name.
    pub name: String,
    /// What it does.
    pub effect: Effect,
}

/// A substrate and a product that carry a pathway.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PairDescription {
    /// The store's key for the substrate.
    pub substrate: String,
    /// The store's key for the product.
    pub product: String,
    /// The substrate's name.
    pub substrate_name: String,
    /// The product's name.
    pub product_name: String,
}

impl Description {
    /// The pathway as a graph: a node for each compound, named, and an edge for each main pair, which
    /// holds its step's place in [`steps`](Self::steps). The type is that of `petgraph` 0.8.
    pub fn to_petgraph(&self) -> DiGraph<String, usize> {
        let (mut graph, mut nodes) = (DiGraph::new(), BTreeMap::new());
        for (place, step) in self.steps.iter().enumerate() {
            for pair in &step.pairs {
                let ends =
                    [(&pair.substrate, &pair.substrate_name), (&pair.product, &pair.product_name)];
                let [from, to] = ends.map(|(key, name)| {
                    *nodes.entry(key).or_insert_with(|| graph.add_node(name.clone()))
                });
                graph.add_edge(from, to, place);
                if step.both_ways {
                    graph.add_edge(to, from, place);
                }
            }
        }
        graph
    }
}

impl Database {
    /// Counts what is stored.
    pub fn stats(&self) -> Result<Stats> {
        self.read(|state| {
            let sources = state.source_counts()?.into_iter().map(|(source, counts)| SourceStats {
                source,
                pathways: counts.pathways,
                reactions: counts.reactions,
                interactions: counts.interactions,
            });
            let sources: Vec<SourceStats> = sources.collect();
            let tables = state.table_orders()?.into_iter().map(|(name, order)| {
                let measure = name.parse()?;
                let fresh =
                    state.table_age(&name)?.is_some_and(|age| query::is_fresh(&age, measure));
                Ok(TableStats { measure, top: order.top as usize, fresh })
            });
            let lookups = Relation::ALL
                .map(|relation| (relation.name().to_owned(), state.lookup_count(relation)));
            Ok(Stats {
                pathways: state.totals.pathways,
                reactions: sources.iter().map(|source| source.reactions).sum(),
                interactions: sources.iter().map(|source| source.interactions).sum(),
                compounds: state.totals.compounds,
                organisms: state.organisms()?.len() as u64,
                graphs: state.totals.graphs,
                terms: state.totals.terms,
                postings: state.totals.postings,
                sources,
                lookups: lookups.into_iter().filter(|(_, rows)| *rows > 0).collect(),
                tables: tables.collect::<Result<_>>()?,
                format: state.format,
            })
        })
    }

    /// A pathway's equations and main pairs, with names from the lookup tables.
    pub fn describe(&self, pathway: impl Into<Target>) -> Result<Description> {
        self.read(|state| {
            let subject = Subject::resolve(state, &pathway.into())?;
            let steps =
                subject.canonical(state)?.steps.iter().map(|step| describe_step(step)).collect();
            let members = subject.members(state)?;
            let mut members =
                Vec::from_iter(members.iter().flat_map(|m| &m.left).map(|node| node.label()));
            let mut seen = HashSet::default();
            members.retain(|name| seen.insert(name.clone()));
            let graph =
                subject.graph(state)?.hash().iter().map(|byte| format!("{byte:02x}")).collect();
            let head =
                subject.entry.as_ref().map_or(Ok(subject.head), |entry| state.pathway(entry))?;
            let categories = crate::canon::categories(&head.categories, &head.xrefs, state)?;
            let Pathway { source, id, name, synonyms, organism, sub_pathways, rule, .. } = head;
            Ok(Description {
                source,
                id,
                name,
                synonyms,
                organism,
                categories,
                sub_pathways,
                graph,
                steps,
                members,
                rule,
                warnings: subject.warnings,
            })
        })
    }

    /// One row for each term of each step of a pathway.
    pub fn terms(&self, pathway: impl Into<Target>) -> Result<Terms> {
        self.read(|state| {
            let subject = Subject::resolve(state, &pathway.into())?;
            let pathway = subject.canonical(state)?;
            let (mut rows, mut seen) = (Vec::new(), HashSet::default());
            for step in &pathway.steps {
                for (substrate, enzyme, product) in step.terms() {
                    let (a, b) = (&substrate.entity, &product.entity);
                    if seen.insert((&step.step.id, substrate.id, &a.id, enzyme, product.id, &b.id))
                    {
                        rows.push(TermRow {
                            source: pathway.source.clone(),
                            pathway: pathway.id.clone(),
                            step: step.step.id.clone(),
                            substrate: substrate.key.clone(),
                            enzyme: enzyme.map_or_else(|| "-".to_owned(), String::from),
                            product: product.key.clone(),
                            substrate_id: a.id.clone(),
                            product_id: b.id.clone(),
                            substrate_name: substrate.label(),
                            product_name: product.label(),
                        });
                    }
                }
            }
            Ok(Terms { rows, warnings: subject.warnings })
        })
    }
}

fn describe_step(step: &CanonicalStep) -> StepDescription {
    let name = |node: &Arc<Node>| node.label();
    let facts = &step.step;
    let mut places =
        facts.left.iter().chain(&facts.right).map(|participant| &participant.compartment);
    let crosses = places.next().is_some_and(|first| places.any(|place| place != first));
    let side = |participants: &[Participant], nodes: &[Arc<Node>]| {
        let write = |(participant, node): (&Participant, _)| {
            let count = participant.coefficient.iter().map(|count| format!("{count} "));
            let place = participant
                .compartment
                .iter()
                .filter(|_| crosses)
                .map(|place| format!(" [{place}]"));
            count.chain([name(node)]).chain(place).collect::<String>()
        };
        participants.iter().zip(nodes).map(write).collect::<Vec<_>>().join(" + ")
    };
    let (left, right) = (side(&facts.left, &step.left), side(&facts.right, &step.right));
    let arrow = match facts.kind {
        StepKind::Activation => "activates",
        StepKind::Inhibition => "inhibits",
        StepKind::Influence => "acts on",
        StepKind::Binding if left.is_empty() || right.is_empty() => "bind",
        StepKind::Binding => "binds",
        StepKind::Template if left.is_empty() => "expression of",
        StepKind::Template => "is expressed as",
        _ if facts.direction == Direction::Both => "⇌",
        _ => "→",
    };
    let equation = match facts.direction {
        Direction::RightToLeft => format!("{right} {arrow} {left}"),
        _ => format!("{left} {arrow} {right}"),
    };
    let [mut inputs, mut outputs] =
        [&step.left, &step.right].map(|side| side.iter().map(name).collect());
    if facts.direction == Direction::RightToLeft {
        std::mem::swap(&mut inputs, &mut outputs);
    }
    let pairs = step.pairs.iter().map(|pair| PairDescription {
        substrate: pair.substrate.key.clone(),
        product: pair.product.key.clone(),
        substrate_name: name(&pair.substrate),
        product_name: name(&pair.product),
    });
    StepDescription {
        id: facts.id.clone(),
        name: facts.name.clone(),
        kind: facts.kind,
        spontaneous: facts.spontaneous,
        equation: equation.trim().to_owned(),
        inputs,
        outputs,
        both_ways: facts.direction == Direction::Both,
        ec: step.enzymes.clone(),
        pairs: pairs.collect(),
        catalysts: step.catalysts.iter().map(name).collect(),
        regulators: step
            .regulators
            .iter()
            .zip(&facts.regulators)
            .map(|(node, r)| RegulatorDescription { name: name(node), effect: r.effect })
            .collect(),
    }
}
