//! Seeded randomness that is the same on every platform and in every release (SplitMix64).

use super::proteome::Protein;

const GOLDEN_GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;

fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// Settles ties among pairs where the papers pick at random.
///
/// No two pairs draw the same lot, and equal names or neighbouring numbers have no advantage, so a
/// true alignment cannot leak through the ties.
#[derive(Clone, Copy)]
pub(super) struct Lots(u64);

impl Lots {
    pub fn new(seed: u64) -> Self {
        Self(mix(seed.wrapping_add(GOLDEN_GAMMA)))
    }

    pub fn draw(self, a: Protein, b: Protein) -> u64 {
        mix((u64::from(a) << 32 | u64::from(b)) ^ self.0)
    }
}

/// A stream of random numbers.
pub(super) struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(GOLDEN_GAMMA);
        mix(self.0)
    }

    /// A number in `0..bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.next()) * bound as u128) >> 64) as usize
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).copied()
    }
}
