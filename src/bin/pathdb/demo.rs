//! `pathdb demo`: real commands, run on the bundled example.

use std::io::Write;
use std::path::PathBuf;

use clap::Parser;

use super::Arguments;
use super::context::{Context, Failure, Outcome};
use super::output::{Style, shell_word};

pub const FILES: [(&str, &str); 2] = [
    ("textbook.tsv", include_str!("../../example/textbook.tsv")),
    ("textbook.sbml", include_str!("../../example/textbook.sbml")),
];

const QUESTIONS: [&[&str]; 4] = [
    &["search", "glycolysis-ecoli", "--top", "5"],
    &[
        "search",
        "--chain",
        "L-aspartate > 2.7.2.4 > L-4-aspartyl phosphate > L-aspartate semialdehyde",
        "--top",
        "3",
    ],
    &["find", "pyruvate:*:*"],
    &["search", "glycolysis-ecoli", "--by", "align", "--top", "1", "--steps"],
];

pub fn run(context: &mut Context) -> Outcome {
    let folder = scratch_folder()?;
    let paths = FILES.map(|(name, _)| folder.join(name).display().to_string());
    paths.iter().zip(FILES).try_for_each(|(path, (_, text))| std::fs::write(path, text))?;
    // The user's own store is left alone unless --db names it.
    let store = context.db.get_or_insert_with(|| folder.join("demo.db")).display().to_string();
    say(context, &format!("$ export PATHDB_DB={}", shell_word(&store)))?;

    let load = ["load", &paths[0], &paths[1], "--source", "textbook"];
    for words in [&load[..]].into_iter().chain(QUESTIONS) {
        say(
            context,
            &format!(
                "$ pathdb {}",
                words.iter().map(|word| shell_word(word)).collect::<Vec<_>>().join(" ")
            ),
        )?;
        let arguments = Arguments::try_parse_from(["pathdb"].iter().chain(words));
        arguments.map_err(|error| Failure::Usage(error.to_string()))?.command.run(context)?;
        say(context, "")?;
    }
    say(
        context,
        "The store is still there: run the first line yourself, and carry on. `pathdb help` lists the commands.",
    )
}

/// A new folder among the temporary files.
fn scratch_folder() -> Outcome<PathBuf> {
    let mut tries = (0..1000).map(|number| {
        std::env::temp_dir().join(format!("pathdb-demo-{}-{number}", std::process::id()))
    });
    let made = tries.find(|folder| std::fs::create_dir(folder).is_ok());
    made.ok_or_else(|| {
        Failure::Failed(format!("cannot make a folder in {}", std::env::temp_dir().display()))
    })
}

/// Commentary stays out of the way of JSON and TSV.
fn say(context: &mut Context, text: &str) -> Outcome {
    match context.out.style {
        Style::Human => context.out.line(text).and_then(|()| context.out.flush())?,
        _ => drop(writeln!(std::io::stderr(), "{text}")),
    }
    Ok(())
}
