//! What a step changes: the environments that its product has, less those of its substrate.

use super::environments::Environments;

/// The change from one molecule to another, as a sparse vector.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Change {
    features: Vec<(u32, i16)>,
}

impl Change {
    /// `None` if nothing changes, as in transport.
    pub fn between(substrate: &Environments, product: &Environments) -> Option<Self> {
        let mut all = Vec::new();
        for (radius, weight) in [8i16, 5, 3].into_iter().enumerate() {
            all.extend(substrate.shells[radius].iter().map(|&hash| (hash, -weight)));
            all.extend(product.shells[radius].iter().map(|&hash| (hash, weight)));
        }
        all.sort_unstable();
        let sum = |run: &[(u32, i16)]| (run[0].0, run.iter().map(|feature| feature.1).sum());
        let mut features: Vec<(u32, i16)> = all.chunk_by(|a, b| a.0 == b.0).map(sum).collect();
        features.retain(|feature| feature.1 != 0);
        (!features.is_empty()).then_some(Self { features })
    }

    /// Each feature's hash and weight, sorted by hash. What is lost weighs less than nothing.
    pub fn features(&self) -> &[(u32, i16)] {
        &self.features
    }

    /// The sum of the squares of the weights.
    pub fn length(&self) -> u64 {
        self.features.iter().map(|&(_, weight)| u64::from(weight.unsigned_abs()).pow(2)).sum()
    }

    /// The change from the product to the substrate.
    pub fn reversed(&self) -> Self {
        Self { features: self.features.iter().map(|&(hash, weight)| (hash, -weight)).collect() }
    }

    /// The cosine of the two changes: 1 for the same, and 0 for unrelated or opposite ones.
    pub fn likeness(&self, other: &Self) -> f64 {
        let mut product = 0;
        for &(hash, weight) in &self.features {
            if let Ok(at) = other.features.binary_search_by_key(&hash, |feature| feature.0) {
                product += i64::from(weight) * i64::from(other.features[at].1);
            }
        }
        product.max(0) as f64 / (self.length() as f64 * other.length() as f64).sqrt()
    }
}
