//! Aligners for protein interaction networks.
