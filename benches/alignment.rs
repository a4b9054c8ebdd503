//! The alignment benchmark.

fn main() {}
