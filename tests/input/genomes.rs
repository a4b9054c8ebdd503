//! Annotated genomes, and their profiles.
