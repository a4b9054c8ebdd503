//! Aligners for pathways.
