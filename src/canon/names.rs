//! Spellings of chemical names, made comparable.

use std::sync::LazyLock;

use aho_corasick::AhoCorasick;

const GREEK: [(char, &str); 10] = [
    ('α', "alpha"),
    ('β', "beta"),
    ('γ', "gamma"),
    ('δ', "delta"),
    ('ε', "epsilon"),
    ('ζ', "zeta"),
    ('λ', "lambda"),
    ('μ', "mu"),
    ('ψ', "psi"),
    ('ω', "omega"),
];

/// Spellings that nomenclature allows side by side, each with the one that we keep.
const SPELLINGS: [(&str, &str); 15] = [
    ("n+1", "n plus 1"),
    ("n-1)", "n minus 1)"),
    ("nad(p)", "nad or nadp "),
    (".-", "-"),
    ("ic acid", "ate"),
    ("ous acid", "ite"),
    ("coenzyme a", "coa"),
    ("coenzyme-a", "coa"),
    ("sulph", "sulf"),
    ("pyrophosph", "diphosph"),
    ("bisphosph", "diphosph"),
    ("acyl-carrier protein", "acp"),
    ("acyl-carrier-protein", "acp"),
    ("acyl carrier protein", "acp"),
    ("acyl-carrierprotein", "acp"),
];

/// Few names have any of them, and one pass finds that out.
static ANY_SPELLING: LazyLock<AhoCorasick> = LazyLock::new(|| {
    AhoCorasick::new(SPELLINGS.map(|(spelling, _)| spelling)).expect("a few short patterns fit")
});

/// Words that only say which stereoisomer is meant.
const DESCRIPTORS: [&str; 7] = ["d", "l", "dl", "sn", "all", "trans", "cis"];

/// Metals whose charge tells one oxidation state from another.
const METALS: [&str; 6] = ["fe", "iron", "copper", "cobalt", "manganese", "mercury"];

/// A name without markup, case, punctuation, article, charge or compartment.
///
/// `α-D-Glucose-6-P [cytosol]` and `alpha-D-glucose 6-phosphate(2-)` come out equal.
pub(crate) fn normalise(name: &str) -> String {
    Name::new(name).normal()
}

/// The name without its anomer, its ring form and its stereo descriptors.
pub(super) fn loosen(name: &str) -> String {
    Name::new(name).loose()
}

/// A name split into words, for those who need several of its forms.
pub(super) struct Name<'a> {
    text: &'a str,
    words: Vec<String>,
}

impl<'a> Name<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text: text.trim(), words: words(text) }
    }

    /// Text that only stands in for a name, such as SMILES, in which case and every mark count.
    pub fn verbatim(text: &'a str) -> Self {
        Self { text, words: Vec::new() }
    }

    /// See [`normalise`].
    pub fn normal(&self) -> String {
        // PI is not Pi, nor CO cobalt.
        if self.text.len() == 2 && self.text.bytes().all(|b| b.is_ascii_uppercase()) {
            return self.text.to_owned();
        }
        match join(&self.words) {
            joined if joined.is_empty() => self.text.to_owned(),
            joined => joined,
        }
    }

    /// See [`loosen`].
    pub fn loose(&self) -> String {
        let words = &self.words;
        let is_anomer = |at: usize| {
            matches!(words[at].as_str(), "alpha" | "beta" | "aldehydo" | "keto")
                && words.get(at + 1).is_some_and(|next| next == "d" || next == "l")
        };
        let kept = (0..words.len()).filter(|&at| !is_anomer(at) && !is_descriptor(&words[at]));
        let mut loose = join(kept.map(|at| &words[at]));
        // The prime of a nucleotide's 5' is often left out.
        for (form, plain) in [("5'", "5"), ("pyranos", "s"), ("furanos", "s"), ("keto", "oxo")] {
            if loose.contains(form) {
                loose = loose.replace(form, plain);
            }
        }
        loose
    }

    /// The words that only say which stereoisomer is meant, such as `l`, `cis`, `(2r3s` and `(plus`.
    pub fn descriptors(&self) -> impl Iterator<Item = &str> {
        self.words.iter().map(String::as_str).filter(|word| is_descriptor(word))
    }
}

fn is_descriptor(word: &str) -> bool {
    word.starts_with('(') || DESCRIPTORS.contains(&word)
}

/// Splits a name into lower-case words. A bracketed stereo descriptor keeps its opening bracket.
fn words(name: &str) -> Vec<String> {
    let name = without_compartment(name.trim());
    let is_special = |byte: u8| !byte.is_ascii() || matches!(byte, b'`' | b'"');
    let (plain, special) = name.split_at(name.bytes().position(is_special).unwrap_or(name.len()));
    let mut text = plain.to_ascii_lowercase();
    for c in special.chars().flat_map(char::to_lowercase) {
        match c {
            '\u{2010}'..='\u{2015}' | '\u{2212}' | '⁻' => text.push('-'),
            '⁺' => text.push('+'),
            '₀'..='₉' => text.extend(char::from_digit(u32::from(c) - u32::from('₀'), 10)),
            '\u{a0}' => text.push(' '),
            '′' | '’' | '`' => text.push('\''),
            '″' | '"' => text.push_str("''"),
            _ if c.is_ascii() => text.push(c),
            _ => match GREEK.iter().find(|(letter, _)| *letter == c) {
                Some((_, word)) => text.push_str(word),
                None => text.push(c),
            },
        }
    }
    if ANY_SPELLING.is_match(&text) {
        text = SPELLINGS.iter().fold(text, |text, (spelling, kept)| text.replace(spelling, kept));
    }
    let text = text.strip_prefix("a ").or(text.strip_prefix("an ")).unwrap_or(&text);
    let (stem, charge) = split_charge(text.strip_suffix(" zwitterion").unwrap_or(text));

    // A prime tells one position from another, and a star marks an active form.
    let is_in_word = |c: char| c.is_alphanumeric() || c == '\'' || c == '*';
    let mut words = Vec::new();
    let mut rest = stem;
    while let Some(start) = rest.find(|c: char| is_in_word(c) || c == '(') {
        rest = &rest[start..];
        if let Some(inner) = rest.strip_prefix('(') {
            rest = inner;
            if let Some((descriptor, length)) = stereo_descriptor(inner) {
                words.push(descriptor);
                rest = &inner[length..];
            }
            continue;
        }
        let end = rest.find(|c: char| !is_in_word(c)).unwrap_or(rest.len());
        words.push(rest[..end].to_owned());
        rest = &rest[end..];
    }
    if let [_, .., last] = words.as_mut_slice()
        && last == "p"
        && stem.ends_with("-p")
    {
        "phosphate".clone_into(last);
    }
    let is_ion = stem.len() <= 2
        || words.iter().any(|w| METALS.contains(&w.trim_start_matches(char::is_numeric)));
    words.extend(charge.filter(|_| is_ion));
    words
}

/// Reads `2r,3s)` or `+)` after an opening bracket, and says how long it is.
fn stereo_descriptor(text: &str) -> Option<(String, usize)> {
    let length = text.bytes().take(64).position(|b| b == b')')?;
    let inner = &text[..length];
    let is_centre = |part: &str| {
        let letter = part.trim().trim_start_matches(|c: char| c.is_ascii_digit() || c == '\'');
        matches!(letter, "r" | "s" | "e" | "z")
    };
    let descriptor = match inner {
        "+" => "plus".to_owned(),
        "-" => "minus".to_owned(),
        "±" | "+/-" | "+-" | "rs" => "racemic".to_owned(),
        _ if inner.split(',').all(is_centre) => inner.replace([',', ' ', '\''], ""),
        _ => return None,
    };
    Some((format!("({descriptor}"), length + 1))
}

/// Runs words together, keeping `1,3` apart from `13`.
fn join<'a>(words: impl IntoIterator<Item = &'a String>) -> String {
    let mut joined = String::new();
    for word in words {
        let word = word.trim_start_matches('(');
        if joined.ends_with(|c: char| c.is_ascii_digit())
            && word.starts_with(|c: char| c.is_ascii_digit())
        {
            joined.push(',');
        }
        joined.push_str(word);
    }
    joined
}

/// Drops ` [cytosol]` and `[c]`, but not the carrier in `acetyl-[acp]` or `reduced [thioredoxin]`.
fn without_compartment(name: &str) -> &str {
    const PLACES: [&str; 12] = [
        "cyto",
        "plasm",
        "mitochond",
        "membrane",
        "lumen",
        "extracell",
        "matrix",
        "nucle",
        "golgi",
        "reticulum",
        "some",
        "vacuol",
    ];
    let Some((stem, place)) = name.strip_suffix(']').and_then(|open| open.rsplit_once('[')) else {
        return name;
    };
    let place = place.to_lowercase();
    let is_place = stem.ends_with(' ')
        && PLACES.iter().any(|word| place.contains(word))
        && !place.contains("cytochrome");
    if !stem.is_empty() && (place.len() == 1 || is_place) { stem.trim_end() } else { name }
}

/// Splits `fe(2+)`, `fe2+`, `fe+2` or `fe++` into `fe` and `2+`.
fn split_charge(text: &str) -> (&str, Option<String>) {
    let is_sign = |c: char| c == '+' || c == '-';
    if let Some((stem, inner)) = text.strip_suffix(')').and_then(|open| open.rsplit_once('('))
        && !stem.is_empty()
        && inner.ends_with(is_sign)
        && inner.len() <= 3
        && inner.trim_end_matches(is_sign).bytes().all(|b| b.is_ascii_digit())
    {
        return (stem.trim_end(), Some(inner.trim_start_matches('1').to_owned()));
    }
    if let Some((stem, digit)) = text.rsplit_once('+')
        && matches!(digit, "2" | "3")
    {
        return (stem, Some(format!("{digit}+")));
    }
    let stem = text.trim_end_matches(is_sign);
    match &text[stem.len()..] {
        "" => (text, None),
        "+" if stem.len() == 3 && stem.ends_with(['2', '3']) && !stem.contains('h') => {
            (&stem[..2], Some(format!("{}+", &stem[2..])))
        }
        signs if signs.len() == 1 => (stem, Some(signs.to_owned())),
        signs => (stem, Some(format!("{}{}", signs.len(), &signs[..1]))),
    }
}

/// Up to `count` of `candidates` that `text` may be a misspelling or a part of, the likeliest first.
pub(crate) fn nearest<'a, T: Ord>(
    text: &str,
    candidates: impl IntoIterator<Item = (&'a str, T)>,
    count: usize,
) -> Vec<T> {
    const LEAST_SIMILARITY: f64 = 0.6;
    const LONGEST: usize = 200;
    let fold =
        |text: &str| text.chars().take(LONGEST).flat_map(char::to_lowercase).collect::<String>();
    let text = fold(text);
    let length = text.chars().count();
    let similarity = |candidate: &str| {
        let candidate = fold(candidate);
        let whole = strsim::normalized_damerau_levenshtein(&text, &candidate);
        let start: String = candidate.chars().take(length).collect();
        let part = match candidate.contains(&text) {
            true => 1.0,
            false => strsim::normalized_damerau_levenshtein(&text, &start),
        };
        if length < 4 { whole } else { whole.max(0.75 * part + 0.1 * whole) }
    };
    let mut near: Vec<(f64, T)> = candidates
        .into_iter()
        .map(|(candidate, item)| (similarity(candidate), item))
        .filter(|(similarity, _)| *similarity >= LEAST_SIMILARITY)
        .collect();
    near.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1.cmp(&b.1)));
    let mut found = Vec::new();
    for (_, item) in near {
        if found.len() < count && !found.contains(&item) {
            found.push(item);
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_name_agree() {
        for (a, b) in [
            ("α-D-Glucose-6-P [cytosol]", "alpha-D-glucose 6-phosphate(2-)"),
            ("Pyruvic acid", "pyruvate"),
            ("NAD+", "NAD(+)"),
            ("a ubiquinone", "Ubiquinone"),
            ("Fe2+", "Fe(2+)"),
            ("Fe+2", "Fe++"),
            ("H+", "H(+)"),
            ("acetyl coenzyme A", "Acetyl-CoA"),
            ("L-alanine zwitterion", "L-Alanine"),
        ] {
            assert_eq!(normalise(a), normalise(b), "{a} and {b}");
        }
    }

    #[test]
    fn different_chemicals_stay_apart() {
        for (a, b) in [
            ("Fe2+", "Fe3+"),
            ("O2", "O2-"),
            ("PI", "Pi"),
            ("L-alanine", "D-alanine"),
            ("(+)-limonene", "(-)-limonene"),
            ("1,3-diol", "13-diol"),
            ("3-hydroxyflavone", "3′-hydroxyflavone"),
            ("glycogen(n+1)", "glycogen(n-1)"),
            ("Raf", "Raf*"),
            ("acetyl-[acp]", "acetyl"),
            ("NAD(P)+", "NAD+"),
        ] {
            assert_ne!(normalise(a), normalise(b), "{a} and {b}");
        }
    }

    #[test]
    fn loose_names_forget_stereochemistry_but_not_position() {
        assert_eq!(loosen("β-D-glucopyranose 6-phosphate"), loosen("glucose-6-P"));
        assert_eq!(loosen("(S)-malate"), loosen("L-malic acid"));
        assert_ne!(loosen("β-alanine"), loosen("L-alanine"));
        assert_ne!(loosen("S-methylcysteine"), loosen("methylcysteine"));
    }
}
