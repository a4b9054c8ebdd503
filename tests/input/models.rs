//! Genome-scale models, as their tools write them.
