//! Says which known pathways a genome-scale model has, and which of their steps it lacks.
//!
//! `cargo run --example annotate_a_model -- MODEL.xml DUMP...`, or with no arguments on the bundled example.

use pathdb::{CoverOptions, Database, Input, LoadOptions, Target};

fn main() -> pathdb::Result<()> {
    let mut files: Vec<Input> = std::env::args().skip(1).map(Input::from).collect();
    if files.is_empty() {
        // The SBML file plays the model, and the table the database.
        files = pathdb::example().into_iter().rev().collect();
    }
    let model = Target::file(files.remove(0));
    let db = Database::in_memory()?;
    db.load(files, &LoadOptions::new())?;

    let cover = db.cover(model, &CoverOptions::new().min_completeness(0.6))?;
    println!("{} of {} reactions are explained", cover.explained, cover.steps);
    for pathway in &cover.pathways {
        println!("{:4.0}%  {}", 100.0 * pathway.completeness, pathway.name);
        pathway.missing.iter().for_each(|step| println!("         lacks {}", step.name));
    }
    Ok(())
}
