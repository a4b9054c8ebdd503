//! Readers of networks, similarity scores and annotations.
