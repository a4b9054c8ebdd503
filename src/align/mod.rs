//! How do two graphs correspond? Pure algorithms that never see the store.

pub(crate) mod networks;
pub(crate) mod pathways;
