//! Names stay text, wherever they are written.

use std::borrow::Cow;

/// `text` as XML or HTML content, or as an attribute's value between either kind of quote.
///
/// Characters that XML cannot hold become U+FFFD.
pub(crate) fn escape_xml(text: &str) -> Cow<'_, str> {
    let replacement = |c| match c {
        '&' => Some("&amp;"),
        '<' => Some("&lt;"),
        '>' => Some("&gt;"),
        '"' => Some("&quot;"),
        '\'' => Some("&#39;"),
        '\t' => Some("&#9;"),
        '\n' => Some("&#10;"),
        '\r' => Some("&#13;"),
        '\u{fffe}' | '\u{ffff}' => Some("\u{fffd}"),
        _ => c.is_control().then_some("\u{fffd}"),
    };
    replace(text, replacement)
}

/// `text` as one cell of a TSV file, which no spreadsheet will run as a formula.
///
/// Tabs and line ends become spaces, and other control characters U+FFFD. A cell that would begin a
/// formula, a quotation or a comment gets an apostrophe in front, which [`unguard_tsv`] takes off.
pub(crate) fn escape_tsv(text: &str) -> Cow<'_, str> {
    let text = replace(text, |c| match c {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => Some(" "),
        _ => c.is_control().then_some("\u{fffd}"),
    });
    if needs_guard(&text) { Cow::Owned(format!("'{text}")) } else { text }
}

/// Takes off the apostrophe that [`escape_tsv`] put on.
pub(crate) fn unguard_tsv(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(cell)
}

fn needs_guard(text: &str) -> bool {
    let text = text.trim_start_matches(['\'', ' ']);
    let harmless = || text == "-" || text.parse::<f64>().is_ok_and(f64::is_finite);
    text.starts_with(['=', '+', '-', '@', '"', '#', '`']) && !harmless()
}

fn replace(text: &str, replacement: impl Fn(char) -> Option<&'static str>) -> Cow<'_, str> {
    if !text.chars().any(|c| replacement(c).is_some()) {
        return Cow::Borrowed(text);
    }
    let mut out = String::with_capacity(text.len() + 16);
    for c in text.chars() {
        match replacement(c) {
            Some(escaped) => out.push_str(escaped),
            None => out.push(c),
        }
    }
    Cow::Owned(out)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_guard_comes_off_exactly() {
        for text in ["=1+1", "'=1+1", "'tis", "-", "-0.5", "-ol", "@x", "\"a", "#b", "5'-AMP", ""] {
            assert_eq!(unguard_tsv(&escape_tsv(text)), text);
        }
        assert_eq!(escape_tsv("=A1\t\x1b"), "'=A1 \u{fffd}");
        assert_eq!(escape_tsv("-"), "-");
    }

    #[test]
    fn markup_and_control_characters_do_not_reach_xml() {
        assert_eq!(escape_xml("<a b='&'>\0\n"), "&lt;a b=&#39;&amp;&#39;&gt;\u{fffd}&#10;");
    }
}
