//! Names as plain text.

use std::borrow::Cow;

/// The tags that format text. Anything else in angle brackets, such as `A<=>B`, is part of the name.
const TAGS: &[&str] = &[
    "i", "b", "u", "a", "p", "em", "br", "tt", "sub", "sup", "big", "font", "span", "small",
    "strong", "ital", "it", "smallsup", "smallsub", "stereo", "locant", "element", "minus",
];

const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa",
    "lambda", "mu", "nu", "xi", "omicron", "pi", "rho", "sigmaf", "sigma", "tau", "upsilon", "phi",
    "chi", "psi", "omega",
];

/// `name` without formatting tags, with its entities resolved and its spaces made single.
///
/// It mends what real files hold: names escaped twice, `&alpha` without its semicolon, `&DElta;`.
pub(crate) fn plain_text(name: &str) -> String {
    let mut text = Cow::Borrowed(name);
    for _ in 0..2 {
        if text.contains('&') {
            text = Cow::Owned(resolve_entities(&text));
        }
    }
    if text.contains('<') {
        text = Cow::Owned(strip_tags(&text));
    }
    single_spaced(&text).into_owned()
}

/// `text` trimmed, with each run of white space of any kind made one space.
pub(crate) fn single_spaced(text: &str) -> Cow<'_, str> {
    let text = text.trim();
    // Without a branch for each byte, the compiler checks many at once.
    let (mut is_clean, bytes) = (true, text.as_bytes());
    for byte in bytes {
        is_clean &= (b' '..=b'~').contains(byte);
    }
    for pair in bytes.array_windows() {
        is_clean &= pair != b"  ";
    }
    if is_clean {
        return Cow::Borrowed(text);
    }
    Cow::Owned(text.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// The short form of each common modification, after a part of any of its long names.
const MODIFICATIONS: [(&str, &str); 15] = [
    ("dephospho", "unphosphorylated"),
    ("phospho", "p"),
    ("ubiquit", "ub"),
    ("sumo", "sumo"),
    ("nedd", "nedd"),
    ("glyco", "glyc"),
    ("glucosaminyl", "glyc"),
    ("farnesyl", "pren"),
    ("geranyl", "pren"),
    ("sulfo", "sulf"),
    ("acetyl", "ac"),
    ("methyl", "me"),
    ("hydroxy", "oh"),
    ("palmitoyl", "palm"),
    ("myristoyl", "myr"),
];

/// The amino acids that are commonly modified, by the start of their names.
const RESIDUES: [(&str, char); 8] = [
    ("ser", 'S'),
    ("thr", 'T'),
    ("tyr", 'Y'),
    ("lys", 'K'),
    ("arg", 'R'),
    ("his", 'H'),
    ("cys", 'C'),
    ("pro", 'P'),
];

/// A modification as pathdb writes it: `p-S15` for `O-phospho-L-serine` at `15`, or for `P` at
/// `ser15`. A kind that has no short form stays as it is, and `site` may be empty.
pub(super) fn modification(kind: &str, site: &str) -> String {
    let (kind, site) = (kind.trim().trim_start_matches("residue modification, "), site.trim());
    let long = kind.to_ascii_lowercase();
    let short = MODIFICATIONS.iter().find(|(part, short)| long.contains(part) || long == *short);
    let Some((_, short)) = short else {
        return if site.is_empty() { kind.to_owned() } else { format!("{kind}-{site}") };
    };
    let position = site.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let letters = &site[..site.len() - position.len()];
    let names =
        format!("-{letters}-{long}").to_ascii_lowercase().replace("phospho", "-").replace(' ', "-");
    let residue = RESIDUES.iter().find(|(name, _)| names.contains(&format!("-{name}")));
    match residue {
        Some((_, letter)) => format!("{short}-{letter}{position}"),
        None if site.is_empty() => (*short).to_owned(),
        None => format!("{short}-{site}"),
    }
}

fn strip_tags(text: &str) -> String {
    let mut pieces = text.split('<');
    let mut out = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let tag = piece.split_once('>').and_then(|(inside, after)| {
            let name = inside.trim_matches(['/', ' ']).split(' ').next()?;
            TAGS.iter().find(|tag| tag.eq_ignore_ascii_case(name)).map(|tag| (*tag, after))
        });
        match tag {
            Some(("br" | "p", after)) => out.extend([" ", after]),
            Some((_, after)) => out.push_str(after),
            None => out.extend(["<", piece]),
        }
    }
    out
}

fn resolve_entities(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut out = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let length = piece.bytes().take_while(|b| b.is_ascii_alphanumeric() || *b == b'#').count();
        let (name, after) = piece.split_at(length);
        if let Some(letter) = greek_letter(name) {
            out.push(letter);
            out.push_str(after.strip_prefix(';').unwrap_or(after));
        } else if let Some(after) = after.strip_prefix(';') {
            out.extend([&html_escape::decode_html_entities(&format!("&{name};")), after]);
        } else {
            out.extend(["&", piece]);
        }
    }
    out
}

fn greek_letter(name: &str) -> Option<char> {
    let place = GREEK.iter().position(|letter| letter.eq_ignore_ascii_case(name))?;
    let capital = name.starts_with(|c: char| c.is_ascii_uppercase());
    char::from_u32(u32::from(if capital { 'Α' } else { 'α' }) + place as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn modifications_have_one_short_form() {
        for (kind, site, short) in [
            ("O-phospho-L-serine", "15", "p-S15"),
            ("p", "ser15", "p-S15"),
            ("P", "S15", "p-S15"),
            ("O4'-phospho-L-tyrosine", "", "p-Y"),
            ("phosphorylated residue", "7", "p-7"),
            ("N6-acetyl-L-lysine", "382", "ac-K382"),
            ("Ub", "", "ub"),
            ("residue modification, active", "", "active"),
            ("GTP", "", "GTP"),
        ] {
            assert_eq!(modification(kind, site), short);
        }
    }

    #[test]
    fn markup_becomes_text() {
        for (marked, plain) in [
            ("&beta;-<I>D</i>-glucose", "β-D-glucose"),
            ("NAD<SUP>+</SUP>", "NAD+"),
            ("&amp;alpha;-ketoglutarate", "α-ketoglutarate"),
            ("&lt;i&gt;cis&lt;/i&gt;-aconitate", "cis-aconitate"),
            ("&alpha-D &DElta;1 &omega;", "α-D Δ1 ω"),
            ("A &rarr; B\u{a0} &#946;", "A → B β"),
            ("A + B <=> C & D <-> E", "A + B <=> C & D <-> E"),
            ("<script>x</script> &unknown;", "<script>x</script> &unknown;"),
        ] {
            assert_eq!(plain_text(marked), plain);
        }
    }
}
