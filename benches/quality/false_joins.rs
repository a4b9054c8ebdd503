//! How often are two compounds joined that are not one?

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

use pathdb::{Database, Entity, Participant, Pathway, Step};

use super::figures::{data, pathways, store, terms};

/// The opposites in each system of descriptors.
const SYSTEMS: [[&str; 2]; 5] = [["D", "L"], ["R", "S"], ["cis", "trans"], ["E", "Z"], ["+", "-"]];

/// `name` with every descriptor of one system turned into its opposite, if it has any.
fn mirrored(name: &str, [a, b]: [&str; 2]) -> Option<String> {
    let opposite = |word: &str| [(a, b), (b, a)].into_iter().find(|pair| pair.0 == word);
    let is_bracketed = a != "D" && a != "cis";
    let mut mirror = String::new();
    if is_bracketed {
        for piece in name.split_inclusive(['(', ')']) {
            let is_inner = mirror.ends_with('(')
                && ["-", "("].iter().any(|next| name.contains(&format!("({piece}{next}")));
            let centres = piece.strip_suffix(')').filter(|_| is_inner).and_then(|inner| {
                let flip = |centre: &str| {
                    let letter = centre.trim_start_matches(|c: char| c.is_numeric() || c == '\'');
                    let flipped = opposite(letter).map_or(letter, |pair| pair.1);
                    (letter.len() == 1).then(|| centre.replace(letter, flipped))
                };
                inner.split(',').map(flip).collect::<Option<Vec<_>>>()
            });
            mirror += &centres.map_or(piece.to_owned(), |centres| centres.join(",") + ")");
        }
    } else {
        for piece in name.split_inclusive(['-', ' ', ',', '(', '[']) {
            match piece.strip_suffix(['-', ',']).and_then(opposite) {
                Some((word, flipped)) => mirror += &piece.replacen(word, flipped, 1),
                None => mirror += piece,
            }
        }
    }
    (mirror != name).then_some(mirror)
}

/// A pathway that turns each of `names` into itself, with the name as the step's id.
fn listing<'a>(source: &str, names: impl IntoIterator<Item = &'a String>) -> Pathway {
    let mut pathway = Pathway::new(source, "names");
    for name in names {
        let mut step = Step::new(name, &[], &[]);
        step.left = vec![Participant::new(Entity::compound(name))];
        step.right.clone_from(&step.left);
        pathway = pathway.with_step(step);
    }
    pathway
}

/// The key that `db` would give each of `names`, were they loaded from a source of their own.
fn keys_beside<'a>(
    db: &Database,
    names: impl IntoIterator<Item = &'a String>,
) -> BTreeMap<String, String> {
    let rows = db.terms(pathdb::Target::from(listing("mirror", names))).unwrap();
    rows.into_iter().map(|row| (row.step, row.substrate)).collect()
}

/// The entities of a source by their ids.
fn entities(db: &Database, source: &str) -> BTreeMap<String, Entity> {
    let mut all = BTreeMap::new();
    for step in pathways(db, Some(source)).iter().flat_map(|pathway| &pathway.steps) {
        for participant in step.left.iter().chain(&step.right) {
            for entity in participant.entity.parts.iter().chain([&participant.entity]) {
                all.entry(entity.id.clone()).or_insert_with(|| Entity::clone(entity));
            }
        }
    }
    all
}

/// The store's key for each id of a source that is in a term.
fn keys(db: &Database, source: &str) -> BTreeMap<String, String> {
    let ends = |t: pathdb::TermRow| [(t.substrate_id, t.substrate), (t.product_id, t.product)];
    terms(db, source).into_iter().flat_map(ends).collect()
}

/// A table of two columns, compressed.
fn table(path: &str) -> BTreeMap<String, String> {
    let mut text = String::new();
    let file = std::fs::File::open(data(path)).unwrap();
    flate2::read::GzDecoder::new(file).read_to_string(&mut text).unwrap();
    let rows = text.lines().filter_map(|line| line.split_once('\t'));
    rows.map(|(id, value)| (id.trim_start_matches("cpd:").to_owned(), value.to_owned())).collect()
}

/// How many names were tried, and those that joined wrongly.
#[derive(Debug, Default)]
pub struct Joins {
    pub tried: usize,
    pub wrong: Vec<String>,
}

/// Mirrors every name of every compound of a dump in each system, and offers it to the store.
/// A mirrored name that the compound's own records list is no mirror image, and is not tried.
pub fn mirror_joins(source: &str) -> Joins {
    let db = store(&[source], false);
    let (entities, kegg) = (entities(&db, source), table("tables/kegg-compound-names.tsv.gz"));
    let mut names: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for (id, key) in keys(&db, source) {
        let own = entities.get(&id).into_iter().flat_map(|e| e.synonyms.iter().chain([&e.name]));
        let listed = kegg.get(&id).into_iter().flat_map(|names| names.split("; "));
        names.entry(key).or_default().extend(own.map(String::as_str).chain(listed).map(Into::into));
    }
    let mut joins = Joins::default();
    let letters = |name: &str| name.to_lowercase().replace([' ', '-', ','], "");
    for system in SYSTEMS {
        // A source keeps its own names apart, so each round takes only one name of a compound.
        let mut rounds: Vec<Vec<(String, &String)>> = Vec::new();
        for (key, own) in &names {
            let mirrors = own.iter().filter_map(|name| mirrored(name, system));
            let foreign = mirrors.filter(|m| !own.iter().any(|name| letters(name) == letters(m)));
            for (round, mirror) in foreign.enumerate() {
                rounds.resize(rounds.len().max(round + 1), Vec::new());
                rounds[round].push((mirror, key));
            }
        }
        for round in rounds {
            let found = keys_beside(&db, round.iter().map(|(mirror, _)| mirror));
            joins.tried += round.len();
            let wrong = round.into_iter().filter(|(mirror, key)| found[mirror] == **key);
            joins.wrong.extend(wrong.map(|(mirror, key)| format!("{mirror} = {key}")));
        }
    }
    joins
}

/// Where KEGG names a compound in two systems, as in L-lactate and (S)-lactate, stores one name
/// alone and offers the mirror image of the other.
pub fn mirror_joins_across_systems() -> Joins {
    let mut pairs = BTreeMap::new();
    for names in table("tables/kegg-compound-names.tsv.gz").values() {
        let in_system = |system| {
            names.split("; ").filter_map(move |name| Some((name, mirrored(name, system)?)))
        };
        let stem = |name: &str| name.split_once('-').map(|(_, stem)| stem.to_lowercase());
        for (first, second) in [(0, 1), (0, 4), (1, 4), (2, 3)] {
            for (name, _) in in_system(SYSTEMS[first]) {
                // A name in both systems at once has no mirror image in only one.
                let alike = in_system(SYSTEMS[second]).find(|(other, _)| {
                    stem(other) == stem(name) && mirrored(other, SYSTEMS[first]).is_none()
                });
                pairs.extend(alike.map(|(_, mirror)| ((second, name.to_owned()), mirror)));
            }
        }
    }
    let mut joins = Joins { tried: pairs.len(), wrong: Vec::new() };
    for ((_, name), mirror) in pairs {
        let db = Database::in_memory().unwrap();
        db.insert([listing("stored", [&name]), listing("mirror", [&mirror])]).unwrap();
        if keys(&db, "stored")[&name] == keys(&db, "mirror")[&mirror] {
            joins.wrong.push(format!("{mirror} = {name}"));
        }
    }
    joins
}

/// The compounds of a dump that join one of KEGG's, judged by KEGG's InChIKeys, which the store has
/// not seen. The dump's key is its own, or that of the KEGG compound which it cites; its
/// cross-references are hidden, so that only names can join. Other ring forms and tautomers count as wrong.
pub fn joins_against_structures(source: &str) -> Joins {
    let inchi_keys = table("structures/kegg-inchikeys.tsv.gz");
    let dump = store(&[source], false);
    let db = store(&["kegg"], false);
    let kegg: BTreeMap<_, _> = keys(&db, "kegg").into_iter().map(|(id, key)| (key, id)).collect();
    let (mut bare, mut truth) = (Pathway::new(source, "names"), BTreeMap::new());
    for (id, entity) in entities(&dump, source) {
        let cited = entity.xrefs.iter().find_map(|xref| inchi_keys.get(&xref.id));
        let Some(inchi_key) = entity.inchi_key.as_ref().or(cited) else { continue };
        let mut named = Entity::compound(&entity.name);
        named.synonyms.clone_from(&entity.synonyms);
        let mut step = Step::new(&id, &[], &[]);
        step.left = vec![Participant::new(named)];
        step.right.clone_from(&step.left);
        bare = bare.with_step(step);
        truth.insert(id, inchi_key.clone());
    }
    let mut joins = Joins::default();
    for row in db.terms(pathdb::Target::from(bare)).unwrap() {
        let Some(theirs) = kegg.get(&row.substrate).and_then(|id| inchi_keys.get(id)) else {
            continue;
        };
        joins.tried += 1;
        // The first block is the skeleton.
        if theirs[..14] != truth[&row.step][..14] {
            joins.wrong.push(format!("{} = {}", row.substrate_name, row.substrate));
        }
    }
    joins
}
