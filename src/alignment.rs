//! Step-by-step alignment of two pathways.
