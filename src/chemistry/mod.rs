//! What is a molecule, and what does a step change in it?
