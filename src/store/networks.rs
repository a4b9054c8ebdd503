//! Stored protein interaction networks, their scores, and the clusterings kept for them.
//!
//! A network and a table of scores each have two records: their counts, so that listing reads
//! little, and their content.

use bincode::{Decode, Encode};

use super::codec::{Key, Space, damaged, decode};
use super::read::Snapshot;
use super::writer::Writer;
use crate::error::Result;
use crate::model::network::{Clustering, Fingerprint, Network, Scores};

/// How many clusterings are kept. One more replaces them all.
const MOST_CLUSTERINGS: usize = 16;

/// The byte after the space in a key.
#[derive(Clone, Copy)]
enum Part {
    Counts = 0,
    Content = 1,
}

fn prefix(space: Space, part: Part) -> Key {
    space.key().bytes(&[part as u8])
}

/// The size of a network or of a table of scores.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub(crate) struct Counts {
    pub proteins: u64,
    /// Interactions, or scored pairs.
    pub pairs: u64,
}

impl Snapshot {
    /// The stored networks, by name.
    pub fn network_counts(&self) -> Result<Vec<(String, Counts)>> {
        self.counts_in(Space::Network)
    }

    /// The stored tables of scores, by name.
    pub fn scores_counts(&self) -> Result<Vec<(String, Counts)>> {
        self.counts_in(Space::NetworkScores)
    }

    fn counts_in(&self, space: Space) -> Result<Vec<(String, Counts)>> {
        self.view.collect(&prefix(space, Part::Counts), |mut key, value| {
            Ok((key.text()?.to_owned(), decode(value)?))
        })
    }

    pub fn network(&self, name: &str) -> Result<Option<Network>> {
        let bytes = self.view.bytes(&prefix(Space::Network, Part::Content).text(name))?;
        bytes.map(|bytes| decode_network(name, &bytes)).transpose()
    }

    pub fn network_scores(&self, name: &str) -> Result<Option<Scores>> {
        let bytes = self.view.bytes(&prefix(Space::NetworkScores, Part::Content).text(name))?;
        bytes.map(|bytes| decode_scores(name, &bytes)).transpose()
    }

    pub fn clustering(&self, fingerprint: &Fingerprint) -> Result<Option<Clustering>> {
        let bytes = self.view.bytes(&Space::NetworkClustering.key().bytes(fingerprint))?;
        bytes.map(|bytes| decode_clustering(&bytes)).transpose()
    }
}

impl Writer {
    pub fn put_network(&mut self, network: &Network) {
        self.put_both(Space::Network, &network.name, &network.proteins, &network.edges);
    }

    pub fn put_network_scores(&mut self, scores: &Scores) {
        self.put_both(Space::NetworkScores, &scores.name, &scores.proteins, &scores.pairs);
    }

    fn put_both(&mut self, space: Space, name: &str, proteins: &[String], pairs: &[impl Encode]) {
        let counts = Counts { proteins: proteins.len() as u64, pairs: pairs.len() as u64 };
        self.view.put(prefix(space, Part::Counts).text(name), &counts);
        self.view.put(prefix(space, Part::Content).text(name), &(proteins, pairs));
    }

    /// Removes the network and the scores of this name.
    pub fn remove_network(&mut self, name: &str) {
        for space in [Space::Network, Space::NetworkScores] {
            self.view.delete(prefix(space, Part::Counts).text(name));
            self.view.delete(prefix(space, Part::Content).text(name));
        }
    }

    pub fn put_clustering(&mut self, fingerprint: &Fingerprint, kept: &Clustering) -> Result<()> {
        let all = Space::NetworkClustering.key();
        if self.view.collect(&all, |_, _| Ok(()))?.len() >= MOST_CLUSTERINGS {
            self.remove_clusterings()?;
        }
        self.view.put(all.bytes(fingerprint), &(&kept.scores, &kept.clusters));
        Ok(())
    }

    pub fn remove_clusterings(&mut self) -> Result<()> {
        self.view.delete_all(&Space::NetworkClustering.key()).map(drop)
    }
}

// The aligners index by these numbers and rely on their order, so decoding checks both.

pub(super) fn decode_network(name: &str, bytes: &[u8]) -> Result<Network> {
    let (proteins, edges): (Vec<String>, Vec<(u32, u32)>) = decode(bytes)?;
    let in_range = edges.iter().all(|&(a, b)| a < b && (b as usize) < proteins.len());
    if !(in_range && proteins.is_sorted_by(|a, b| a < b) && edges.is_sorted_by(|a, b| a < b)) {
        return Err(damaged(format_args!("the network {name} is malformed")));
    }
    Ok(Network { name: name.to_owned(), proteins, edges, warnings: Vec::new() })
}

pub(super) fn decode_scores(name: &str, bytes: &[u8]) -> Result<Scores> {
    let (proteins, pairs): (Vec<String>, Vec<(u32, u32, f64)>) = decode(bytes)?;
    let is_sound = |&(a, b, score): &(u32, u32, f64)| {
        (a.max(b) as usize) < proteins.len() && score > 0.0 && score < Scores::MAX
    };
    if !pairs.iter().all(is_sound) {
        return Err(damaged(format_args!("the scores {name} are malformed")));
    }
    Ok(Scores { name: name.to_owned(), proteins, pairs, warnings: Vec::new() })
}

pub(super) fn decode_clustering(bytes: &[u8]) -> Result<Clustering> {
    let (scores, clusters): (Vec<f64>, Vec<u32>) = decode(bytes)?;
    if !scores.iter().all(|score| score.is_finite() && *score > 0.0) {
        return Err(damaged("a kept clustering is malformed"));
    }
    Ok(Clustering { scores, clusters })
}

#[cfg(test)]
mod tests {
    use super::super::codec::encode;
    use super::*;

    #[test]
    fn records_have_the_bytes_of_format_1() {
        let mut state = Writer::blank(1 << 20);
        state.put_network(&Network::new("n", [("b", "a")]));
        state.put_network_scores(&Scores::new("s", [("b", "a", 2.0)]).unwrap());
        state
            .put_clustering(&[7; 32], &Clustering { scores: vec![2.0], clusters: vec![0, 0] })
            .unwrap();
        let two = [0, 0, 0, 0, 0, 0, 0, 0x40];
        let expected = [
            (b"\x40\0n\0".to_vec(), vec![2, 1]),
            (b"\x40\x01n\0".to_vec(), b"\x02\x01a\x01b\x01\0\x01".to_vec()),
            (b"\x41\0s\0".to_vec(), vec![2, 1]),
            (b"\x41\x01s\0".to_vec(), [&b"\x02\x01a\x01b\x01\x01\0"[..], &two].concat()),
            ([&[0x42][..], &[7; 32]].concat(), [&[1][..], &two, &[2, 0, 0]].concat()),
        ];
        let all =
            state.view.collect(&Key::default(), |key, value| Ok((key.0.to_vec(), value.to_vec())));
        assert_eq!(all.unwrap(), expected);
    }

    #[test]
    fn numbers_out_of_range_are_damage() {
        assert!(decode_network("n", &encode(&(vec!["a", "b"], vec![(0_u32, 1_u32)]))).is_ok());
        assert!(decode_network("n", &encode(&(vec!["a", "b"], vec![(0_u32, 2_u32)]))).is_err());
        assert!(decode_scores("s", &encode(&(vec!["a"], vec![(0_u32, 1_u32, 1.0_f64)]))).is_err());
        assert!(decode_clustering(&encode(&(vec![f64::NAN], vec![0_u32]))).is_err());
    }
}
