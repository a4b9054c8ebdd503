//! Aligning two pathways of a store.
