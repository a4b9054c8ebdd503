//! What does a result look like?
