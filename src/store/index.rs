//! Reading the derived data: graphs, postings, sizes, and the pathways of each graph.

use std::sync::{Arc, OnceLock};

use roaring::RoaringBitmap;

use super::cache::{Memo, once};
use super::codec::{Key, KeyParts, Space, damaged, decode, decode_bitmap, encode};
use super::graph_set::{BAND, GraphSet};
use super::records::{BodyId, GraphId, StepId};
use super::snapshot::{Entry, Snapshot, Totals};
use crate::canon::{Feature, Graph, NodeId, StepTerms, Term};
use crate::error::Result;

/// How many graphs' sizes make one record.
pub(super) const SIZES_PER_RECORD: usize = 256;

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

pub(super) struct IndexCache {
    step_terms: Memo<StepId, StepTerms>,
    postings: Memo<Feature, GraphSet>,
    sizes: Vec<OnceLock<Box<[BandSizes]>>>,
    members: Memo<GraphId, [Entry]>,
    members_by_source: Memo<(GraphId, String), [Entry]>,
    sources: Memo<String, GraphSet>,
    organisms: Memo<String, OrganismMembers>,
}

impl IndexCache {
    pub fn new(totals: &Totals) -> Self {
        let records = (totals.graph_ids as usize).div_ceil(SIZES_PER_RECORD);
        Self {
            step_terms: Memo::with_megabytes(128),
            postings: Memo::with_megabytes(512),
            sizes: (0..records).map(|_| OnceLock::new()).collect(),
            members: Memo::with_megabytes(256),
            members_by_source: Memo::with_megabytes(64),
            sources: Memo::with_megabytes(32),
            organisms: Memo::with_megabytes(128),
        }
    }
}

/// The field of a term that a lookup starts from.
#[derive(Clone, Debug)]
pub(crate) enum TermStart {
    Substrate(NodeId),
    Product(NodeId),
    /// The leading bytes of [`Term::enzyme`]; none for all terms.
    Enzyme(Vec<u8>),
}

/// A term's place in each of the three orders of the dictionary.
pub(super) fn term_keys(term: Term) -> [Key; 3] {
    let Term { substrate: NodeId(substrate), enzyme, product: NodeId(product) } = term;
    [
        Space::TermBySubstrate.key().u64(substrate).u64(enzyme).u64(product),
        Space::TermByEnzyme.key().u64(enzyme).u64(product).u64(substrate),
        Space::TermByProduct.key().u64(product).u64(substrate).u64(enzyme),
    ]
}

type StepTermsRecord = (String, u64, Vec<[[u8; 8]; 4]>, Vec<[u8; 8]>);

pub(super) fn encode_step_terms(step: &StepTerms) -> Vec<u8> {
    let terms = step
        .terms
        .iter()
        .map(|(f, t)| [f.0, t.substrate.0, t.enzyme, t.product.0].map(u64::to_be_bytes));
    let others = step.features[step.terms.len()..].iter().map(|feature| feature.0.to_be_bytes());
    encode::<StepTermsRecord>(&(step.id.clone(), step.reaction, terms.collect(), others.collect()))
}

pub(super) fn decode_step_terms(bytes: &[u8]) -> Result<StepTerms> {
    let (id, reaction, terms, others): StepTermsRecord = decode(bytes)?;
    let terms = terms.into_iter().map(|fields| {
        let [feature, substrate, enzyme, product] = fields.map(u64::from_be_bytes);
        (Feature(feature), Term { substrate: NodeId(substrate), enzyme, product: NodeId(product) })
    });
    let terms: Vec<(Feature, Term)> = terms.collect();
    let others = others.into_iter().map(|feature| Feature(u64::from_be_bytes(feature)));
    let features = terms.iter().map(|&(feature, _)| feature).chain(others).collect();
    Ok(StepTerms { id, reaction, terms, features })
}

/// How an organism is spelt in keys.
pub(crate) fn organism_key(organism: &str) -> String {
    organism.trim().to_lowercase()
}

impl Snapshot {
    pub fn step_terms(&self, id: StepId) -> Result<Arc<StepTerms>> {
        self.cache.index.step_terms.get(id, || {
            let bytes = self.view.bytes(&Space::StepTerms.key().u32(id.0))?;
            let bytes = bytes.ok_or_else(|| damaged("a step has no terms"))?;
            Ok((Arc::new(decode_step_terms(&bytes)?), 2 * bytes.len() + 128))
        })
    }

    pub fn body_terms(&self, body: BodyId) -> Result<Vec<Arc<StepTerms>>> {
        self.body(body)?.iter().map(|&step| self.step_terms(step)).collect()
    }

    pub fn graph(&self, body: BodyId) -> Result<Graph> {
        Ok(Graph::new(self.body_terms(body)?.iter().map(|step| &**step)))
    }

    pub fn graph_of(&self, body: BodyId) -> Result<GraphId> {
        self.view.require(&Space::BodyGraph.key().u32(body.0))
    }

    /// Every body with its graph, by body.
    pub fn bodies(&self) -> Result<Vec<(BodyId, GraphId)>> {
        self.view.collect(&Space::BodyGraph.key(), |mut key, graph| {
            Ok((BodyId(key.u32()?), decode(graph)?))
        })
    }

    /// The graphs that have a feature.
    pub fn bitmap(&self, feature: Feature) -> Result<RoaringBitmap> {
        self.read_bitmap(&Space::Posting.key().u64(feature.0))
    }

    pub(super) fn read_bitmap(&self, key: &Key) -> Result<RoaringBitmap> {
        let bitmap = self
            .view
            .bytes(key)?
            .map(|bytes| decode_bitmap(&bytes))
            .transpose()?
            .unwrap_or_default();
        match bitmap.max() {
            Some(last) if last >= self.totals.graph_ids => Err(damaged("a posting names no graph")),
            _ => Ok(bitmap),
        }
    }

    /// The same, unpacked for scoring. Every id is below [`Totals::graph_ids`].
    pub fn posting(&self, feature: Feature) -> Result<Arc<GraphSet>> {
        self.cache
            .index
            .postings
            .get(feature, || self.read_set(&Space::Posting.key().u64(feature.0)))
    }

    fn read_set(&self, key: &Key) -> Result<(Arc<GraphSet>, usize)> {
        let graphs = GraphSet::new(self.read_bitmap(key)?.iter());
        let bytes = graphs.bytes();
        Ok((Arc::new(graphs), bytes))
    }

    pub fn sizes(&self, band: u32) -> Result<&BandSizes> {
        const BANDS: usize = SIZES_PER_RECORD / BAND;
        let (record, place) = (band as usize / BANDS, band as usize % BANDS);
        let cell =
            self.cache.index.sizes.get(record).ok_or_else(|| damaged("a graph has no size"))?;
        Ok(&once(cell, || {
            Ok(self.read_sizes(record)?.as_chunks().0.iter().map(BandSizes::new).collect())
        })?[place])
    }

    #[cold]
    pub(super) fn read_sizes(&self, record: usize) -> Result<Vec<Size>> {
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
    ) -> Result<Arc<[Entry]>> {
        if least > CACHED_MEMBERS {
            return Ok(self.read_members(graph, source, least)?.into());
        }
        let read = |source| {
            let members = self.read_members(graph, source, CACHED_MEMBERS)?;
            let size = 192 * members.len();
            Ok((members.into(), size))
        };
        let first = self.cache.index.members.get(graph, || read(None))?;
        match source.filter(|source| first.iter().any(|member| member.source != *source)) {
            Some(source) => self
                .cache
                .index
                .members_by_source
                .get((graph, source.to_owned()), || read(Some(source))),
            None => Ok(first),
        }
    }

    pub(super) fn read_members(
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
        self.cache
            .index
            .sources
            .get(source.to_owned(), || self.read_set(&Space::Source.key().text(source)))
    }

    /// Every organism, as [`organism_key`] spells it.
    pub fn organisms(&self) -> Result<Vec<String>> {
        self.view.collect(&Space::Organism.key(), |mut key, _| Ok(key.text()?.to_owned()))
    }

    pub fn organism_members(&self, key: &str) -> Result<Arc<OrganismMembers>> {
        self.cache.index.organisms.get(key.to_owned(), || {
            let entries =
                self.view.collect(&Space::OrganismMember.key().text(key), |mut key, row| {
                    Ok((GraphId(key.u32()?), Entry::read(key, row)?))
                })?;
            let (graphs, size) = (
                Arc::new(GraphSet::new(entries.iter().map(|(graph, _)| graph.0))),
                192 * entries.len(),
            );
            Ok((Arc::new(OrganismMembers { graphs, entries }), size))
        })
    }

    /// Whether a compound is the substrate or the product of any term.
    pub fn has_terms(&self, node: NodeId) -> Result<bool> {
        let has = |space: Space| self.view.has_any(&space.key().u64(node.0));
        Ok(has(Space::TermBySubstrate)? || has(Space::TermByProduct)?)
    }

    /// The stored terms that have one field as given.
    pub fn terms_from(&self, start: &TermStart) -> Result<Vec<Term>> {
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
            Ok(Term { substrate: NodeId(fields[0]), enzyme: fields[1], product: NodeId(fields[2]) })
        })
    }
}
