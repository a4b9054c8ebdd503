//! A set of graphs, unpacked for scoring: one 64-bit mask for each band of 64 graphs that it touches.
//!
//! A load numbers similar graphs consecutively, so a posting of thousands falls in a few bands.

/// How many graphs make a band.
pub(crate) const BAND: usize = 64;

#[derive(Debug, Default)]
pub(crate) struct GraphSet {
    /// Ascending.
    pub bands: Vec<u32>,
    /// For each band, which of its graphs are in the set; never none.
    pub masks: Vec<u64>,
    pub len: u64,
}

impl GraphSet {
    /// From graphs in ascending order, perhaps with repeats.
    pub fn new(graphs: impl Iterator<Item = u32>) -> Self {
        let (mut bands, mut masks) = (Vec::new(), Vec::<u64>::new());
        graphs.for_each(|graph| {
            let (band, bit) = (graph / BAND as u32, 1 << (graph % BAND as u32));
            match masks.last_mut().filter(|_| bands.last() == Some(&band)) {
                Some(mask) => *mask |= bit,
                None => {
                    bands.push(band);
                    masks.push(bit);
                }
            }
        });
        Self { len: masks.iter().map(|mask| u64::from(mask.count_ones())).sum(), bands, masks }
    }

    pub fn contains(&self, graph: u32) -> bool {
        let place = self.bands.binary_search(&(graph / BAND as u32));
        place.is_ok_and(|place| self.masks[place] >> (graph % BAND as u32) & 1 == 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.bands
            .iter()
            .zip(&self.masks)
            .flat_map(|(band, &mask)| lanes(mask).map(move |lane| band * BAND as u32 + lane as u32))
    }

    pub(super) fn bytes(&self) -> usize {
        64 + 12 * self.bands.len()
    }
}

/// The places of a mask's set bits.
pub(crate) fn lanes(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lane
    })
}
