//! MIMO: Di Lena, Wu, Martelli, Casadio and Nardini (2013), BMC Bioinformatics 14, 159.
//!
//! For each length of chain in turn, shortest first: pair the chains of the two maps whose ends are
//! equivalent, and add the best consistent set of pairs to the overlap. Modifiers are mapped last.

mod chains;
mod cliques;
mod map;
mod overlap;
mod paths;
mod report;

use std::time::Instant;

use super::reactions::Reactions;
use super::{AlignOptions, Cap, Outcome};
use crate::error::{Error, ErrorKind, Result};
use map::Maps;
use overlap::Overlap;

pub(super) fn align(sides: &[Reactions<'_>; 2], options: &AlignOptions) -> Result<Outcome> {
    let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
    let maps = Maps::new(sides, options)?;
    let mut overlap = Overlap::new(&maps);
    let mut cut_short = None;
    let stages = options.max_chain as u64;
    for length in 1..=options.max_chain {
        options.monitor.report("overlapping", length as u64 - 1, stages)?;
        if overlap.exhausts_a_map() {
            break;
        }
        if length > 1 && deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            cut_short = Some(Cap::Time);
            break;
        }
        let Some(pairs) = paths::path_pairs(&mut overlap, length, options)? else {
            if length == 1 {
                return Err(too_large(&maps, options));
            }
            cut_short = Some(Cap::Size);
            break;
        };
        cut_short = cliques::extend(&mut overlap, pairs, options, deadline)?.or(cut_short);
    }
    options.monitor.report("overlapping", stages, stages)?;
    Ok(Outcome { cut_short, ..report::outcome(sides, overlap) })
}

fn too_large(maps: &Maps<'_>, options: &AlignOptions) -> Error {
    let (hub, steps) = maps.hub();
    let cause = format!(
        "these maps have more than {} ways to pair two steps; {hub} alone is in {steps} steps",
        options.limit
    );
    let ignore = if options.ignore_currency { "" } else { "the `ignore_currency` option and " };
    Error::new(ErrorKind::TooLarge, cause).with_hint(format!(
        "set such compounds aside: {ignore}the `currency` option \"{hub}\"\nor raise the `limit` option"
    ))
}
