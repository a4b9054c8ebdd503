//! Profiling genomes against a store.
