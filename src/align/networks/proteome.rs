//! The proteins of several networks, numbered in one range, and sparse rows over them.

use std::ops::{Index, Range};

use crate::error::{Error, ErrorKind, Result};
use crate::model::network::{NameIndex, Network};

/// A protein's number: those of the first network come first, in the order of their names.
pub(super) type Protein = u32;

/// Stands for the partner of a protein that has none.
pub(super) const NOBODY: Protein = Protein::MAX;

/// A set of networks is one word of bits.
pub(super) const MAX_NETWORKS: usize = 64;

/// A short list for each protein, all in one allocation.
#[derive(Clone, Debug, Default)]
pub(super) struct Rows<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Rows<T> {
    /// Files each entry under its row, in the order given.
    pub fn new(rows: usize, entries: impl Iterator<Item = (Protein, T)> + Clone) -> Self {
        let mut starts = vec![0; rows + 1];
        entries.clone().for_each(|(row, _)| starts[row as usize + 1] += 1);
        (0..rows).for_each(|row| starts[row + 1] += starts[row]);
        let mut items = vec![T::default(); starts[rows]];
        let mut next = starts.clone();
        entries.for_each(|(row, item)| {
            items[next[row as usize]] = item;
            next[row as usize] += 1;
        });
        Self { starts, items }
    }

    pub fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }
}

impl<T> Index<Protein> for Rows<T> {
    type Output = [T];

    fn index(&self, row: Protein) -> &[T] {
        &self.items[self.starts[row as usize]..self.starts[row as usize + 1]]
    }
}

/// The networks under comparison as one graph, with no edge from one network to another.
#[derive(Debug)]
pub(super) struct Proteome {
    pub networks: Vec<Network>,
    /// The first protein of each network, then the number of proteins.
    starts: Vec<Protein>,
    owners: Vec<u8>,
    /// For each network, its proteins by name.
    names: Vec<NameIndex>,
    neighbours: Rows<Protein>,
}

impl Proteome {
    pub fn new(networks: Vec<Network>) -> Result<Self> {
        let count = networks.len();
        if count < 2 {
            return Err(Error::option(format!("two or more networks are needed, not {count}")));
        }
        let size: usize = networks.iter().map(|network| network.proteins.len()).sum();
        if count > MAX_NETWORKS || size >= NOBODY as usize / 2 {
            let cause = format!(
                "{count} networks of {size} proteins pass the limit of {MAX_NETWORKS} networks \
                 and 2 billion proteins"
            );
            return Err(Error::new(ErrorKind::TooLarge, cause));
        }
        let (mut starts, mut owners) = (vec![0], Vec::with_capacity(size));
        for (index, network) in networks.iter().enumerate() {
            owners.resize(owners.len() + network.proteins.len(), index as u8);
            starts.push(owners.len() as Protein);
        }
        // A network's edges are sorted, so every row comes out sorted.
        let arcs = networks.iter().zip(&starts).flat_map(|(network, &start)| {
            let edges = network.edges.iter().map(move |&(a, b)| (start + a, start + b));
            edges.flat_map(|(a, b)| [(a, b), (b, a)])
        });
        let neighbours = Rows::new(size, arcs);
        let names = networks.iter().map(|network| NameIndex::new(&network.proteins)).collect();
        Ok(Self { networks, starts, owners, names, neighbours })
    }

    pub fn len(&self) -> usize {
        self.owners.len()
    }

    pub fn all(&self) -> Range<Protein> {
        0..self.len() as Protein
    }

    pub fn of(&self, network: usize) -> Range<Protein> {
        self.starts[network]..self.starts[network + 1]
    }

    pub fn owner(&self, protein: Protein) -> usize {
        usize::from(self.owners[protein as usize])
    }

    pub fn name(&self, protein: Protein) -> &str {
        let owner = self.owner(protein);
        &self.networks[owner].proteins[(protein - self.starts[owner]) as usize]
    }

    /// The protein of a network that goes by this name in another file.
    pub fn find(&self, network: usize, name: &str) -> Option<Protein> {
        Some(self.starts[network] + self.names[network].find(name)?)
    }

    pub fn find_exactly(&self, network: usize, name: &str) -> Option<Protein> {
        Some(self.starts[network] + self.names[network].find_exactly(name)?)
    }

    /// Sorted.
    pub fn neighbours(&self, protein: Protein) -> &[Protein] {
        &self.neighbours[protein]
    }

    pub fn degree(&self, protein: Protein) -> u32 {
        self.neighbours(protein).len() as u32
    }

    pub fn interact(&self, a: Protein, b: Protein) -> bool {
        self.neighbours(a).binary_search(&b).is_ok()
    }

    /// The interactions of one or more whole networks, each once.
    pub fn edges(&self, from: Range<Protein>) -> impl Iterator<Item = (Protein, Protein)> {
        from.flat_map(|a| self.neighbours(a).iter().filter(move |&&b| a < b).map(move |&b| (a, b)))
    }

    /// A name from each network, for a message about names that match none.
    pub fn sample_names(&self) -> String {
        let samples = self.networks.iter().filter_map(|network| {
            let middle = network.proteins.get(network.proteins.len() / 2)?;
            Some(format!("{} has names like {middle}", network.name))
        });
        samples.collect::<Vec<_>>().join("; ")
    }
}

#[cfg(test)]
pub(super) mod testing {
    use super::super::random::Random;
    use super::super::similarity::Similarity;
    use super::*;

    /// Small random networks, and scores with many ties.
    pub fn random_case(seed: u64, networks: usize) -> (Proteome, Similarity) {
        let mut random = Random::new(seed);
        let networks = (0..networks).map(|network| {
            let (size, edges) = (3 + random.below(15), 1 + random.below(45));
            let mut name = || format!("p{}", random.below(size));
            Network::new(network.to_string(), (0..edges).map(|_| (name(), name())))
        });
        let proteome = Proteome::new(networks.collect()).unwrap();
        let size = proteome.len();
        let pairs = (0..random.below(3 * size))
            .map(|_| (random.below(size), random.below(size), 1 + random.below(8)))
            .map(|(a, b, score)| (a as Protein, b as Protein, 25.0 * score as f64))
            .filter(|&(a, b, _)| proteome.owner(a) != proteome.owner(b));
        let similarity = Similarity::new(size, pairs.collect());
        (proteome, similarity)
    }
}
