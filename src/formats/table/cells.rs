//! What the cells of a pathway table mean, and what spreadsheets do to them.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result};
use crate::formats::assemble::{coefficient, dedup};
use crate::formats::delimited::{SPREADSHEET_ERRORS, keyword};
use crate::formats::escape::unguard_tsv;
use crate::formats::markup::single_spaced;
use crate::formats::plain_text;
use crate::model::EcNumber;

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// The text of a cell: without our guard against formulas, with single spaces and composed accents.
pub fn clean(cell: &str) -> Result<Cow<'_, str>> {
    if SPREADSHEET_ERRORS.contains(&cell) {
        return Err(Error::input(format!("a cell holds the spreadsheet error {cell}"))
            .with_hint("mend the cell, and save the table again"));
    }
    let text = single_spaced(unguard_tsv(cell));
    Ok(if text.is_ascii() { text } else { Cow::Owned(text.nfc().collect()) })
}

/// The name or id of a compound; empty if that side of the step is.
pub fn compound(cell: &str) -> Result<String> {
    Ok(Some(plain_text(&clean(cell)?)).filter(|text| text != "-").unwrap_or_default())
}

/// The coefficient and the name of each compound in `glucose + 2 ATP`. A name alone is taken whole.
pub fn summands(side: &str) -> impl Iterator<Item = (Option<String>, &str)> {
    let is_sum = side.contains(" + ");
    side.split(" + ").filter(|name| !name.is_empty()).map(move |name| match name.split_once(' ') {
        Some((count, name)) if is_sum && count.parse::<u16>().is_ok() => (coefficient(count), name),
        _ => (None, name),
    })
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

pub fn flag(cell: &str) -> Result<bool> {
    match keyword(cell).as_str() {
        "" | "no" | "n" | "false" | "f" | "0" | "00" | "irreversible" => Ok(false),
        "yes" | "y" | "true" | "t" | "1" | "10" | "x" | "reversible" => Ok(true),
        _ => {
            Err(Error::input(format!("\"{cell}\" in the column reversible is neither yes nor no")))
        }
    }
}
