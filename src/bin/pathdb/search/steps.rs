//! The steps that a query and a hit have in common, in words.

use std::collections::HashMap;

use pathdb::{Database, Hit, StepDescription, StepKind, Target};

use super::super::context::Outcome;
use super::super::inspect::sort_by_flow;
use super::super::output::{Out, first_few, row};

/// Each step of a pathway by its id: its place in the flow, and what it does.
type Steps = HashMap<String, (usize, String)>;

fn steps_of(db: &Database, pathway: impl Into<Target>) -> Outcome<Steps> {
    let mut steps = db.describe(pathway)?.steps;
    sort_by_flow(&mut steps);
    let mut by_id = Steps::new();
    for (place, step) in steps.iter().enumerate() {
        by_id.entry(step.id.clone()).or_insert_with(|| (place, in_brief(step)));
    }
    Ok(by_id)
}

/// Its main compounds and its enzymes: `pyruvate → L-lactate (1.1.1.27)`.
fn in_brief(step: &StepDescription) -> String {
    let change = if step.kind == StepKind::Conversion && !step.pairs.is_empty() {
        let (mut substrates, mut products) = (Vec::new(), Vec::new());
        for pair in &step.pairs {
            for (side, name) in
                [(&mut substrates, &pair.substrate_name), (&mut products, &pair.product_name)]
            {
                if !side.contains(&name.as_str()) {
                    side.push(name.as_str());
                }
            }
        }
        let arrow = if step.both_ways { "⇌" } else { "→" };
        format!("{} {arrow} {}", substrates.join(" + "), products.join(" + "))
    } else {
        step.equation.clone()
    };
    let enzymes =
        if step.ec.is_empty() { first_few(&step.catalysts, 2) } else { first_few(&step.ec, 3) };
    if enzymes.is_empty() { change } else { format!("{change} ({enzymes})") }
}

/// A table's step has the id `substrate>enzyme>product`, whose compounds the last column repeats.
fn short_id(id: &str) -> String {
    match Vec::from_iter(id.split('>'))[..] {
        [_, enzyme, _] if !id.contains(" > ") => format!("…>{enzyme}>…"),
        _ => id.to_owned(),
    }
}

/// Prints a table for each hit, in the order of the query's flow.
pub fn print_matches(out: &mut Out, db: &Database, query: &Target, hits: &[Hit]) -> Outcome {
    if hits.is_empty() {
        return Ok(());
    }
    let ours = steps_of(db, query)?;
    for hit in hits.iter().filter(|hit| !hit.matches.is_empty()) {
        let theirs = steps_of(db, pathdb::Address::from(hit))?;
        let mut matches = Vec::from_iter(&hit.matches);
        matches.sort_by_key(|pair| ours.get(&pair.query).map_or(usize::MAX, |step| step.0));
        let mut rows = Vec::new();
        for pair in matches {
            let likeness = pair.likeness.map(|likeness| format!("{likeness:.2}"));
            let backwards = if pair.reversed { ", backwards" } else { "" };
            // A member is in no step, and its id is its name.
            let their_step = theirs.get(&pair.hit).map_or("", |step| &step.1);
            rows.push(row![
                short_id(&pair.query),
                short_id(&pair.hit),
                format!("{}{backwards}", pair.shared),
                likeness.unwrap_or_default(),
                their_step
            ]);
            // The id of a typed step says all that there is to say of it.
            if let Some((_, our_step)) = ours.get(&pair.query)
                && !our_step.eq_ignore_ascii_case(their_step)
                && !pair.query.contains(" > ")
                && !our_step.starts_with('→')
                && !our_step.ends_with('→')
            {
                rows.push(row!["", "", "", "", format!("  query: {our_step}")]);
            }
        }
        out.line("")?;
        let address = format!("{}:{}", hit.source, hit.id);
        out.table(&["query step", &address, "shared", "likeness", "the hit's step"], rows)?;
    }
    Ok(())
}
