//! Protein interaction networks as plain data.
