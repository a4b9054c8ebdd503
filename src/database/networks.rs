//! Protein interaction networks in a store.
