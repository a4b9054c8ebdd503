//! The committed store of format 1 opens, whole.
