//! Builds a tree of organisms from what their metabolisms share, and prints it as Newick.
//!
//! `cargo run --example tree_of_organisms -- DUMP...`, or with no arguments on the bundled example.

use pathdb::{Database, Filter, Input, LoadOptions, MatrixOptions};

fn main() -> pathdb::Result<()> {
    let files: Vec<Input> = std::env::args().skip(1).map(Input::from).collect();
    let db = Database::in_memory()?;
    db.load(if files.is_empty() { pathdb::example() } else { files }, &LoadOptions::new())?;

    let matrix = db.organism_matrix(&Filter::new(), &MatrixOptions::new())?;
    println!("{}", matrix.tree()?.newick());
    Ok(())
}
