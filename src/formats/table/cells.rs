//! What the cells of a pathway table mean, and what spreadsheets do to them.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::equation::arrow;
use crate::error::{Error, Result};
use crate::formats::assemble::dedup;
use crate::formats::delimited::{SPREADSHEET_ERRORS, is_missing, keyword};
use crate::formats::escape::unguard_tsv;
use crate::formats::markup::single_spaced;
use crate::formats::plain_text;
use crate::model::{Direction, EcNumber};

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// The text of a cell: without our guard against formulas, with single spaces and composed accents.
pub fn clean(cell: &str) -> Result<Cow<'_, str>> {
    if SPREADSHEET_ERRORS.contains(&cell) {
        return Err(Error::input(format!("a cell holds the spreadsheet error {cell}"))
            .with_hint("mend the cell in a spreadsheet program, and save the table again"));
    }
    let text = single_spaced(unguard_tsv(cell));
    Ok(if text.is_ascii() { text } else { Cow::Owned(text.nfc().collect()) })
}

/// The EC numbers in an enzyme cell, and the name of the enzyme if it has one.
pub fn enzyme(cell: &str) -> Result<(Vec<EcNumber>, String)> {
    let text: String =
        clean(cell)?.nfkc().map(|c| if matches!(c, '–' | '—' | '−') { '-' } else { c }).collect();
    if ["", "na", "nan", "none", "null", "unknown", "spontaneous"]
        .contains(&keyword(&text).as_str())
    {
        return Ok((Vec::new(), String::new()));
    }
    if is_date(&text) {
        return Err(Error::input(format!(
            "the enzyme \"{text}\" is a date: a spreadsheet has probably changed an EC number"
        ))
        .with_hint("format the column as text, and type the EC number again"));
    }
    let (mut numbers, mut rest) = (Vec::new(), text.clone());
    for word in text.split(|c: char| c.is_whitespace() || ",;/|+()[]".contains(c)).take(1000) {
        let digits = word.trim_start_matches(|c: char| "ECec.:-".contains(c));
        if digits.starts_with(|c: char| c.is_ascii_digit())
            && digits.trim_end_matches('.').contains('.')
        {
            numbers.push(word.parse::<EcNumber>()?);
            rest = rest.replacen(word, "", 1);
        }
    }
    dedup(&mut numbers);
    let is_filler = |word: &&str| matches!(keyword(word).as_str(), "" | "ec" | "or" | "and");
    let name = match numbers[..] {
        [] => text,
        _ => Vec::from_iter(rest.split_whitespace().filter(|word| !is_filler(word))).join(" "),
    };
    if !name.is_empty() && !name.contains(char::is_alphabetic) {
        return Err(Error::input(format!(
            "the enzyme \"{cell}\" is neither an EC number nor a name"
        ))
        .with_hint("write it like 2.7.1.1; a spreadsheet may have made a number or a date of it"));
    }
    Ok((
        numbers,
        plain_text(name.trim_end_matches([' ', ',', ';']).trim_end_matches("(EC").trim_end()),
    ))
}

/// `02.07.2001`, `2001-07-02`, `7/2/01`, `2-Jul` and `02:07:01`. No EC number has a leading zero.
fn is_date(text: &str) -> bool {
    let day = text.split([' ', 'T']).next().unwrap_or(text);
    let fields: Vec<&str> = day.split(['.', '/', '-', ':']).collect();
    let is_number =
        |field: &&str| !field.is_empty() && field.bytes().all(|byte| byte.is_ascii_digit());
    let is_month = |field: &&str| MONTHS.iter().any(|month| month.eq_ignore_ascii_case(field));
    match fields.iter().filter(|field| is_number(field)).count() {
        numbers if fields.iter().any(is_month) => numbers > 0 && numbers + 1 == fields.len(),
        3 if fields.len() == 3 => {
            !day.contains('.') || fields.iter().any(|f| f.len() == 4 || f.starts_with('0'))
        }
        _ => false,
    }
}

/// The direction that a cell states, in words or as an arrow; `None` if it is empty.
pub fn direction(cell: &str) -> Result<Option<Direction>> {
    if is_missing(cell) {
        return Ok(None);
    }
    let word = keyword(cell);
    let word = word.trim_start_matches("physiol");
    let direction = match word.strip_prefix("irreversible").unwrap_or(word) {
        _ if word.is_empty() => arrow(cell),
        "1" => Some(if cell.starts_with('-') {
            Direction::RightToLeft
        } else {
            Direction::LeftToRight
        }),
        "" | "forward" | "forwards" | "fwd" | "lefttoright" | "l2r" | "lr" | "ltr" | "irrev"
        | "oneway" | "unidirectional" => Some(Direction::LeftToRight),
        "backward" | "backwards" | "reverse" | "reversed" | "righttoleft" | "r2l" | "rl"
        | "rtl" => Some(Direction::RightToLeft),
        "reversible" | "both" | "bothways" | "bidirectional" | "twoway" => Some(Direction::Both),
        _ => None,
    };
    direction.map(Some).ok_or_else(|| {
        Error::input(format!("\"{cell}\" in the column direction is not a direction"))
            .with_hint("write left-to-right, right-to-left or reversible")
    })
}

/// The direction that a cell under `reversible` allows, or under `irreversible` if `is_negated`.
pub fn reversibility(cell: &str, is_negated: bool) -> Result<Option<Direction>> {
    let word = keyword(cell);
    let is_yes = match word.as_str() {
        _ if is_missing(cell) => return Ok(None),
        "no" | "n" | "false" | "f" | "0" | "00" => false,
        "yes" | "y" | "true" | "t" | "1" | "10" | "x" if !cell.starts_with('-') => true,
        "" if cell.starts_with(['✓', '✔', '+']) => true,
        "" if cell.starts_with(['✗', '✘']) => false,
        "r" | "rev" => return Ok(Some(Direction::Both)),
        "i" | "ir" | "irr" => return Ok(Some(Direction::LeftToRight)),
        _ => {
            let cause = || format!("\"{cell}\" in the column reversible is neither yes nor no");
            return direction(cell).map_err(|_| Error::input(cause()));
        }
    };
    Ok(Some(if is_yes == is_negated { Direction::LeftToRight } else { Direction::Both }))
}
