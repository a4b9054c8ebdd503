//! The library's messages, as the command says them: with its flags, and without repeating itself.

use std::collections::HashMap;
use std::path::Path;

use pathdb::Warning;

use super::super::output::{join, shell_word};

/// The lines to print for `messages`. Past `most`, like messages are counted after the first few.
pub fn summarise(messages: &[Warning], most: usize) -> Vec<String> {
    const EXAMPLES: usize = 3;
    if messages.len() <= most {
        return messages.iter().map(ToString::to_string).collect();
    }
    let (mut kinds, mut places): (Vec<Vec<&Warning>>, _) = (Vec::new(), HashMap::new());
    for message in messages {
        let place = *places.entry(gist(&message.message)).or_insert(kinds.len());
        if place == kinds.len() {
            kinds.push(Vec::new());
        }
        kinds[place].push(message);
    }
    let examples = (most / kinds.len()).clamp(1, EXAMPLES);
    let (mut lines, mut untold) = (Vec::new(), messages.len());
    for kind in kinds.iter().take(most) {
        lines.extend(kind.iter().take(examples).map(ToString::to_string));
        if kind.len() > examples {
            let more = kind.len() - examples;
            lines.push(format!("and {more} more like that; --json lists them all"));
        }
        untold -= kind.len();
    }
    if untold > 0 {
        lines.push(format!("and {untold} more; --json lists them all"));
    }
    lines
}

/// What like messages share: their first plain words, without names, ids, numbers and plurals.
fn gist(message: &str) -> Vec<&str> {
    const WORDS: usize = 6;
    let words = message.split('"').step_by(2).flat_map(str::split_whitespace);
    words
        .map(|word| word.trim_end_matches([',', ';', ':', 's']))
        .filter(|word| word.len() > 3 && word.bytes().all(|byte| byte.is_ascii_lowercase()))
        .take(WORDS)
        .collect()
}

/// The library names no flags. Where it says "the `time_limit` option", we say "--time-limit".
pub fn with_flags(message: &str) -> String {
    let (mut said, mut rest) = (String::new(), message);
    while let Some((before, after)) = rest.split_once("the `") {
        said.push_str(before);
        match after
            .split_once('`')
            .and_then(|(name, end)| Some((name, end.strip_prefix(" option")?)))
        {
            Some((name, end)) => {
                said.extend(["--", &name.replace('_', "-")]);
                rest = end;
            }
            None => {
                said.push_str("the `");
                rest = after;
            }
        }
    }
    said + rest
}

/// If an error lists the pathways that a name could mean, adds the command to type for the first.
pub fn with_next_command(message: String) -> String {
    // Under Python, the interpreter's own arguments come first.
    let words = Vec::from_iter(std::env::args_os().map(|word| word.to_string_lossy().into_owned()));
    let is_ours = |word: &String| Path::new(word).file_stem().is_some_and(|stem| stem == "pathdb");
    let program = words.iter().take(3).position(is_ours).unwrap_or(0);
    match next_command(&message, words.get(program + 1..).unwrap_or_default()) {
        Some(command) => format!("{message}\n  for the first, type: pathdb {command}"),
        None => message,
    }
}

fn next_command(message: &str, words: &[String]) -> Option<String> {
    let (cause, hint) = message.split_once("\n  ")?;
    if !cause.contains("could be any of") && !cause.starts_with("no stored pathway is called") {
        return None;
    }
    // A listed pathway is its address, two spaces and its name.
    let (address, _) = hint.lines().find_map(|line| line.trim_start().split_once("  "))?;
    let named = words.iter().rposition(|word| cause.contains(&format!("\"{}\"", word.trim())))?;
    let mut words = Vec::from_iter(words.iter().map(String::as_str));
    words[named] = address;
    Some(join(words.into_iter().map(shell_word), " "))
}
