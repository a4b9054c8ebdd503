//! Stored protein interaction networks.
