//! ENZYME's enzyme.dat, for the EC numbers that were transferred.

use super::rows::lookup;
use crate::error::{Error, Result};
use crate::formats::assemble::ec_numbers;
use crate::formats::input::Text;
use crate::model::{EcNumber, Lookup, Relation};

pub(super) fn detect(head: &str) -> bool {
    let first = head.trim_start();
    let has_entry = |line: &str| line.strip_prefix("ID   ").and_then(EcNumber::parse).is_some();
    (first.starts_with("CC") || first.starts_with("ID   ")) && head.lines().any(has_entry)
}

pub(super) fn read(text: &mut Text<'_>) -> Result<Vec<Lookup>> {
    let (mut lookups, mut open, mut is_transferred) = (Vec::new(), None, false);
    while let Some((number, line)) = text.next_line()? {
        match line.split_at_checked(2).map(|(code, rest)| (code, rest.trim())) {
            Some(("ID", id)) => {
                let id: EcNumber = id.parse().map_err(|error: Error| error.at_line(number))?;
                (open, is_transferred) = (Some((number, id)), false);
            }
            Some(("DE", description)) => {
                is_transferred |= description.starts_with("Transferred entry");
                if let Some((_, old)) = open.filter(|_| is_transferred) {
                    lookups.extend(
                        ec_numbers(description).map(|new| lookup(Relation::Transferred, old, new)),
                    );
                }
            }
            Some(("//", _)) => open = None,
            _ => {}
        }
    }
    match open {
        None => Ok(lookups),
        Some((line, _)) => Err(Error::input(
            "the file is cut short: its last entry has no closing // (truncated download?)",
        )
        .at_line(line)
        .with_hint("download it again")),
    }
}
