//! Keeps a store inside a program: loads files, adds a pathway built in code, and searches.
//!
//! `cargo run --example embed_a_store`

use pathdb::alignment::AlignOptions;
use pathdb::{Database, LoadOptions, Pathway, SearchOptions, Step};

fn main() -> pathdb::Result<()> {
    // `Database::open("pathways.db")` keeps the same in a file.
    let db = Database::in_memory()?;
    db.load(pathdb::example(), &LoadOptions::new().source("textbook"))?;

    let kinase = Step::new("ask", &["L-aspartate", "ATP"], &["L-4-aspartyl phosphate", "ADP"]);
    let reductase = Step::new(
        "asd",
        &["L-4-aspartyl phosphate", "NADPH"],
        &["L-aspartate semialdehyde", "NADP+", "phosphate"],
    );
    let mine = Pathway::new("lab", "aspartate-branch")
        .with_step(kinase.with_ec("2.7.2.4".parse()?))
        .with_step(reductase.with_ec("1.2.1.11".parse()?));
    db.insert([mine])?;

    let search = db.search("lab:aspartate-branch", &SearchOptions::new().top(3))?;
    for hit in &search.hits {
        println!(
            "{:.2}  {}  ({:.0}% of my steps)",
            hit.score,
            hit.name,
            100.0 * hit.query_coverage
        );
    }

    let best = format!("{}:{}", search.hits[0].source, search.hits[0].id);
    for mapping in db.align("lab:aspartate-branch", best, &AlignOptions::new())?.mappings {
        println!("{} is {}", mapping.left.join(" + "), mapping.right.join(" + "));
    }
    Ok(())
}
