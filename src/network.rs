//! Protein interaction networks and their alignment.
