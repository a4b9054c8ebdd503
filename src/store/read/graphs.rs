//! The index of graphs: postings, sizes, terms, and the pathways of each graph.

use std::sync::Arc;

use roaring::RoaringBitmap;

use super::{Entry, Snapshot};
use crate::canon::{Feature, Graph, NodeId, StepTerms, Term};
use crate::error::Result;
use crate::store::cache::{Slot, once};
use crate::store::codec::{Key, KeyParts, Space, damaged, decode, decode_bitmap, encode};
use crate::store::graph_set::{BAND, GraphSet};
use crate::store::records::{BodyId, GraphId, StepId};

/// How many graphs' sizes make one record.
pub(in crate::store) const SIZES_PER_RECORD: usize = 256;

/// How many of a graph's pathways are kept decoded.
const CACHED_MEMBERS: usize = 12;

/// The two lengths of a graph's vector.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bincode::Encode, bincode::Decode)]
pub(crate) struct Size {
    pub terms: u32,
    /// The sum of its features' squared weights.
    pub weight: u64,
}

/// The sizes of a band's graphs.
pub(crate) struct BandSizes {
    pub of: [Size; BAND],
    /// The least of each length, among the graphs that have any.
    pub least: Size,
}

impl BandSizes {
    fn new(of: &[Size; BAND]) -> Self {
        let terms = of.iter().map(|size| size.terms).filter(|&terms| terms > 0).min();
        let weight = of.iter().map(|size| size.weight).filter(|&weight| weight > 0).min();
        Self { of: *of, least: Size { terms: terms.unwrap_or(0), weight: weight.unwrap_or(0) } }
    }
}

/// An organism's pathways, by graph and then in order.
pub(crate) struct OrganismMembers {
    pub graphs: Arc<GraphSet>,
    pub entries: Vec<(GraphId, Entry)>,
}

/// How much one source holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bincode::Encode, bincode::Decode)]
pub(crate) struct SourceCounts {
    pub pathways: u64,
    /// Distinct ones, as are the interactions; those in no pathway included.
    pub reactions: u64,
    pub interactions: u64,
}

/// The field of a term that a lookup starts from.
#[derive(Clone, Debug)]
pub(crate) enum TermStart {
    Substrate(NodeId),
    Product(NodeId),
    /// The leading bytes of [`Term::enzyme`]; none for all terms.
    Enzyme(Vec<u8>),
}

/// A term's place in each of the three orders of the dictionary. An inner term's has one more byte.
pub(in crate::store) fn term_keys(term: Term, is_inner: bool) -> [Key; 3] {
    let Term { substrate: NodeId(substrate), enzyme, product: NodeId(product) } = term;
    [
        Space::TermBySubstrate.key().u64(substrate).u64(enzyme).u64(product),
        Space::TermByEnzyme.key().u64(enzyme).u64(product).u64(substrate),
        Space::TermByProduct.key().u64(product).u64(substrate).u64(enzyme),
    ]
    .map(|key| if is_inner { key.bytes(&[1]) } else { key })
}

/// The id, the reaction, the terms and the inner terms each after its feature, and the other features.
type StepTermsRecord = (String, [u8; 8], [Vec<[[u8; 8]; 4]>; 2], Vec<[u8; 8]>);

pub(in crate::store) fn encode_step_terms(step: &StepTerms) -> Vec<u8> {
    let fields = |(f, t): &(Feature, Term)| [f.0, t.substrate.0, t.enzyme, t.product.0];
    let terms = [&step.terms, &step.inner_terms]
        .map(|terms| terms.iter().map(|term| fields(term).map(u64::to_be_bytes)).collect());
    let others = step.features[step.terms.len() + step.inner_terms.len()..].iter();
    let others = others.map(|feature| feature.0.to_be_bytes()).collect();
    encode::<StepTermsRecord>(&(step.id.clone(), step.reaction.to_be_bytes(), terms, others))
}

pub(in crate::store) fn decode_step_terms(bytes: &[u8]) -> Result<StepTerms> {
    let (id, reaction, terms, others): StepTermsRecord = decode(bytes)?;
    let term = |fields: [[u8; 8]; 4]| {
        let [feature, substrate, enzyme, product] = fields.map(u64::from_be_bytes);
        (Feature(feature), Term { substrate: NodeId(substrate), enzyme, product: NodeId(product) })
    };
    let [terms, inner_terms] = terms.map(|terms| Vec::from_iter(terms.into_iter().map(term)));
    let others = others.into_iter().map(|feature| Feature(u64::from_be_bytes(feature)));
    let features = terms.iter().chain(&inner_terms).map(|term| term.0).chain(others).collect();
    Ok(StepTerms { id, reaction: u64::from_be_bytes(reaction), terms, inner_terms, features })
}

/// How an organism is spelt in keys.
pub(crate) fn organism_key(organism: &str) -> String {
    organism.trim().to_lowercase()
}

impl Snapshot {
    pub fn step_terms(&self, id: StepId) -> Result<Arc<StepTerms>> {
        self.shared.derived.get(Slot::StepTerms(id.0), || {
            let read = |bytes: &[u8]| Ok((decode_step_terms(bytes)?, 2 * bytes.len() + 128));
            let terms = self.view.read(&Space::StepTerms.key().u32(id.0), read)?;
            terms.ok_or_else(|| damaged("a step has no terms"))
        })
    }

    /// The terms of a body's steps, and then of its members.
    pub fn body_terms(&self, body: BodyId) -> Result<Arc<Vec<Arc<StepTerms>>>> {
        self.shared.derived.get(Slot::BodyTerms(body.0), || {
            let terms = self.read_body_terms(body)?;
            let size = 64 * terms.len();
            Ok((terms, size))
        })
    }

    fn read_body_terms(&self, body: BodyId) -> Result<Vec<Arc<StepTerms>>> {
        self.body(body)?.steps_and_members().map(|step| self.step_terms(step)).collect()
    }

    pub fn graph(&self, body: BodyId) -> Result<Arc<Graph>> {
        self.shared.derived.get(Slot::Graph(body.0), || {
            let graph = self.read_graph(body)?;
            let size = 96 + 24 * graph.terms.len() + 8 * graph.features.len();
            Ok((graph, size))
        })
    }

    pub(in crate::store) fn read_graph(&self, body: BodyId) -> Result<Graph> {
        Ok(Graph::new(self.read_body_terms(body)?.iter().map(|step| &**step)))
    }

    pub fn graph_of(&self, body: BodyId) -> Result<GraphId> {
        self.view.require(&Space::BodyGraph.key().u32(body.0))
    }

    /// The graphs that have a feature.
    pub fn bitmap(&self, feature: Feature) -> Result<RoaringBitmap> {
        self.read_bitmap(&Space::Posting.key().u64(feature.0))
    }

    pub(in crate::store) fn read_bitmap(&self, key: &Key) -> Result<RoaringBitmap> {
        let bitmap = self.view.read(key, decode_bitmap)?.unwrap_or_default();
        match bitmap.max() {
            Some(last) if last >= self.totals.graph_ids => Err(damaged("a posting names no graph")),
            _ => Ok(bitmap),
        }
    }

    /// The same, unpacked for scoring. Every id is below [`Totals::graph_ids`].
    pub fn posting(&self, feature: Feature) -> Result<Arc<GraphSet>> {
        let read = || self.read_set(&Space::Posting.key().u64(feature.0));
        self.shared.derived.get(Slot::Posting(feature.0), read)
    }

    fn read_set(&self, key: &Key) -> Result<(GraphSet, usize)> {
        let graphs = GraphSet::new(self.read_bitmap(key)?.iter());
        let bytes = graphs.bytes();
        Ok((graphs, bytes))
    }

    pub fn sizes(&self, band: u32) -> Result<&BandSizes> {
        const BANDS: usize = SIZES_PER_RECORD / BAND;
        let (record, place) = (band as usize / BANDS, band as usize % BANDS);
        let cell = self.shared.sizes.get(record).ok_or_else(|| damaged("a graph has no size"))?;
        Ok(&once(cell, || {
            Ok(self.read_sizes(record)?.as_chunks().0.iter().map(BandSizes::new).collect())
        })?[place])
    }

    pub fn size(&self, graph: u32) -> Result<Size> {
        Ok(self.sizes(graph / BAND as u32)?.of[graph as usize % BAND])
    }

    #[cold]
    pub(in crate::store) fn read_sizes(&self, record: usize) -> Result<Vec<Size>> {
        let mut sizes: Vec<Size> =
            self.view.get(&Space::Sizes.key().u32(record as u32))?.unwrap_or_default();
        sizes.resize(SIZES_PER_RECORD, Size::default());
        Ok(sizes)
    }

    /// A graph's pathways in one source or in all, in order: the first `least` at least.
    pub fn members(
        &self,
        graph: GraphId,
        source: Option<&str>,
        least: usize,
    ) -> Result<Arc<Vec<Entry>>> {
        if least > CACHED_MEMBERS {
            return Ok(self.read_members(graph, source, least)?.into());
        }
        let cached = |source: Option<&str>| {
            self.shared.derived.get(Slot::Members(graph.0, source.map(Into::into)), || {
                let members = self.read_members(graph, source, CACHED_MEMBERS)?;
                let size = 192 * members.len();
                Ok((members, size))
            })
        };
        let first = cached(None)?;
        match source.filter(|source| first.iter().any(|member| member.source != *source)) {
            Some(source) => cached(Some(source)),
            None => Ok(first),
        }
    }

    pub(in crate::store) fn read_members(
        &self,
        graph: GraphId,
        source: Option<&str>,
        most: usize,
    ) -> Result<Vec<Entry>> {
        let prefix =
            source.iter().fold(Space::Member.key().u32(graph.0), |key, source| key.text(source));
        let mut members = Vec::new();
        self.view.scan(&prefix, |mut key, row| {
            let source = source.map_or_else(|| key.text(), Ok)?.to_owned();
            members.push(Entry { source, id: key.text()?.to_owned(), row: decode(row)? });
            Ok(members.len() < most)
        })?;
        Ok(members)
    }

    /// Every source that has a pathway.
    pub fn sources(&self) -> Result<Vec<String>> {
        self.view.collect(&Space::Source.key(), |mut key, _| Ok(key.text()?.to_owned()))
    }

    /// The graphs of a source's pathways; none if there is no such source.
    pub fn source_graphs(&self, source: &str) -> Result<Arc<GraphSet>> {
        let read = || self.read_set(&Space::Source.key().text(source));
        self.shared.derived.get(Slot::Source(source.into()), read)
    }

    /// Every source that has a pathway or a reaction.
    pub fn source_counts(&self) -> Result<Vec<(String, SourceCounts)>> {
        self.view.collect(&Space::SourceCounts.key(), |mut key, counts| {
            Ok((key.text()?.to_owned(), decode(counts)?))
        })
    }

    /// Every organism, as [`organism_key`] spells it.
    pub fn organisms(&self) -> Result<Vec<String>> {
        self.view.collect(&Space::Organism.key(), |mut key, _| Ok(key.text()?.to_owned()))
    }

    pub fn organism_members(&self, key: &str) -> Result<Arc<OrganismMembers>> {
        self.shared.derived.get(Slot::Organism(key.into()), || {
            let entries =
                self.view.collect(&Space::OrganismMember.key().text(key), |mut key, row| {
                    Ok((GraphId(key.u32()?), Entry::read(key, row)?))
                })?;
            let (graphs, size) = (
                Arc::new(GraphSet::new(entries.iter().map(|(graph, _)| graph.0))),
                192 * entries.len(),
            );
            Ok((OrganismMembers { graphs, entries }, size))
        })
    }

    /// Whether a compound is the substrate or the product of any term.
    pub fn has_terms(&self, node: NodeId) -> Result<bool> {
        let has = |space: Space| self.view.has_any(&space.key().u64(node.0));
        Ok(has(Space::TermBySubstrate)? || has(Space::TermByProduct)?)
    }

    /// The stored terms, inner ones too, that have one field as given, each with its feature.
    pub fn terms_from(&self, start: &TermStart) -> Result<Vec<(Term, Feature)>> {
        let (space, known, turns) = match start {
            TermStart::Substrate(node) => {
                (Space::TermBySubstrate, node.0.to_be_bytes().to_vec(), 0)
            }
            TermStart::Enzyme(bytes) => (Space::TermByEnzyme, bytes.clone(), 1),
            TermStart::Product(node) => (Space::TermByProduct, node.0.to_be_bytes().to_vec(), 2),
        };
        self.view.collect(&space.key().bytes(&known), |rest, _| {
            let whole = [&known[..], rest.0].concat();
            let mut parts = KeyParts(&whole);
            let mut fields = [parts.u64()?, parts.u64()?, parts.u64()?];
            fields.rotate_right(turns);
            let term = Term {
                substrate: NodeId(fields[0]),
                enzyme: fields[1],
                product: NodeId(fields[2]),
            };
            Ok((term, if parts.0.is_empty() { term.feature() } else { term.inner_feature() }))
        })
    }
}
