//! Protein interaction networks: reading, aligning, measuring and keeping them.

mod aligners;
#[cfg(feature = "cli")]
mod commands;
mod exports;
mod measures;
mod readers;
mod real_data;
mod store;

use pathdb::network::{Annotations, MatchSets, Network, Scores};

/// A network from `"a-b b-c"`.
fn network(name: &str, edges: &str) -> Network {
    Network::new(name, edges.split_whitespace().map(|edge| edge.split_once('-').unwrap()))
}

/// Scores from `"a-x=200 b-y=50"`.
fn scores(name: &str, pairs: &str) -> Scores {
    let pairs = pairs.split_whitespace().map(|pair| {
        let (names, score) = pair.split_once('=').unwrap();
        let (a, b) = names.split_once('-').unwrap();
        (a, b, score.parse().unwrap())
    });
    Scores::new(name, pairs).unwrap()
}

/// Annotations from `"a=t1,t2 b=t1"`.
fn annotations(text: &str) -> Annotations {
    let proteins = text.split_whitespace().map(|entry| entry.split_once('=').unwrap());
    let pairs = proteins.flat_map(|(protein, terms)| terms.split(',').map(move |t| (protein, t)));
    Annotations::new("annotations", pairs)
}

/// Sets from `"a-x b-y-z"`.
fn sets(text: &str) -> MatchSets {
    MatchSets::new("sets", text.split_whitespace().map(|set| set.split('-')))
}

/// Sets in the form that [`sets`] reads.
fn spelt(sets: &[Vec<String>]) -> String {
    sets.iter().map(|set| set.join("-")).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_close(actual: impl Into<Option<f64>>, expected: f64) {
    let actual = actual.into().expect("the measure is missing");
    assert!((actual - expected).abs() < 1e-6, "{actual} is not {expected}");
}

#[track_caller]
fn assert_says(message: impl ToString, parts: &[&str]) {
    let message = message.to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message:?} lacks one of {parts:?}");
}
