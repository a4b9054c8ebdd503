//! The `pathdb` command.

fn main() {}
