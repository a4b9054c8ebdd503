//! Which stereoisomer a compound's names and structures say that it is.
