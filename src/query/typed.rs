//! Queries that a person types: chains of compounds and enzymes, and bare lists.

use std::sync::Arc;

use foldhash::HashMap;

use super::target::Subject;
use crate::canon::{CanonicalStep, Identities, Identity, Node, NodeId, Profile, is_smiles};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::model::{EcNumber, Entity, EntityKind, Participant, Pathway, Step};
use crate::store::Snapshot;

/// One step of typed text. A list gives steps with only an enzyme, or only a substrate.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Link<'a> {
    substrates: Vec<&'a str>,
    enzymes: Vec<EcNumber>,
    products: Vec<&'a str>,
}

fn enzyme(text: &str) -> Option<EcNumber> {
    EcNumber::parse(text).filter(|_| text.contains('.'))
}

/// The EC numbers of text that holds nothing else.
fn enzymes(text: &str) -> Option<Vec<EcNumber>> {
    let words = text.split(|c: char| c.is_whitespace() || ",;+".contains(c));
    let words = words.filter(|word| !word.is_empty() && !word.eq_ignore_ascii_case("EC"));
    words.map(enzyme).collect::<Option<Vec<_>>>().filter(|numbers| !numbers.is_empty())
}

/// Whether text is nothing but EC numbers of four fields, which no pathway is called.
pub(super) fn is_enzyme_list(text: &str) -> bool {
    enzymes(text).is_some_and(|numbers| text.matches('.').count() >= 3 * numbers.len())
}

fn parse(text: &str) -> Result<Vec<Link<'_>>> {
    let mut links = Vec::new();
    let lines = text.lines().filter(|line| !line.trim_start().starts_with('#'));
    for part in lines
        .flat_map(|line| line.split(move |c| c == ';' && !line.contains("InChI=")))
        .map(str::trim)
        .filter(|part| !part.is_empty())
    {
        if part.contains(['>', '→']) {
            parse_chain(part, &mut links)?;
        } else {
            parse_list(part, &mut links);
        }
    }
    if links.is_empty() {
        return Err(Error::input("the query is empty"));
    }
    Ok(links)
}

fn parse_list<'a>(text: &'a str, links: &mut Vec<Link<'a>>) {
    // A comma after a locant is part of a name: 1,3-diol, (2R,3S)-tartrate, N,N-dimethyl, cis,cis-muconate.
    let separates = |at: usize| {
        let word = text[..at].rsplit([' ', '-', ',', '(', '\t']).next().unwrap_or("");
        let is_locant = (word.starts_with(|c: char| c.is_ascii_digit()) && !word.contains('.'))
            || matches!(
                word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\''),
                "N" | "O" | "S" | "P" | "R" | "E" | "Z" | "D" | "L"
            )
            || matches!(word, "cis" | "trans" | "alpha" | "beta" | "α" | "β");
        let is_inchi =
            text[..at].rsplit([' ', '\t']).next().is_some_and(|word| word.contains("InChI="));
        !(is_locant || is_inchi) || text[at..].starts_with('\t') || text[at + 1..].starts_with(' ')
    };
    let cuts = text.match_indices([',', '\t']).map(|(at, _)| at).filter(|&at| separates(at));
    let mut start = 0;
    for end in cuts.chain([text.len()]) {
        let item = text[start..end].trim();
        start = end + 1;
        match enzymes(item) {
            Some(numbers) => links
                .extend(numbers.into_iter().map(|n| Link { enzymes: vec![n], ..Link::default() })),
            None if item.is_empty() => {}
            None => links.push(Link { substrates: vec![item], ..Link::default() }),
        }
    }
}

fn parse_chain<'a>(text: &'a str, links: &mut Vec<Link<'a>>) -> Result<()> {
    let mut link = Link::default();
    let mut items = text.split(['>', '→']).peekable();
    while let Some(item) = items.next() {
        // The shaft of an arrow, as in `A -> B` or `A --> B`.
        let has_shaft = items.peek().is_some() && item.trim_end_matches(['-', '=']).ends_with(' ');
        let item = if has_shaft { item.trim_end_matches(['-', '=']) } else { item }.trim();
        if item.is_empty() {
            return Err(Error::input(format!(
                "the chain \"{text}\" has nothing on one side of a >"
            ))
            .with_hint("write it like: L-aspartate > 2.7.2.4 > L-4-aspartyl phosphate"));
        }
        if let Some(numbers) = enzymes(item) {
            if !link.enzymes.is_empty() {
                links.push(std::mem::take(&mut link));
            }
            link.enzymes = numbers;
        } else if !matches!(item, "-" | "?" | "*") {
            let compounds: Vec<&str> = item.split(" + ").map(str::trim).collect();
            if link != Link::default() {
                links.push(Link { products: compounds.clone(), ..link });
            }
            link = Link { substrates: compounds, ..Link::default() };
        }
    }
    if !link.enzymes.is_empty() {
        links.push(link);
    }
    Ok(())
}

pub(super) fn resolve(store: &Snapshot, text: &str, mut warnings: Vec<Warning>) -> Result<Subject> {
    let mut links = parse(text)?;
    let mut seen = foldhash::HashSet::default();
    links.retain(|link| seen.insert(link.clone()));
    let mut nodes: HashMap<&str, Arc<Node>> = HashMap::default();
    let mut known = 0;
    for &name in links.iter().flat_map(|link| link.substrates.iter().chain(&link.products)) {
        if !nodes.contains_key(name) {
            let (node, is_known) = compound(store, name, &mut warnings)?;
            known += usize::from(is_known);
            nodes.insert(name, Arc::new(node));
        }
    }
    let is_hopeless = known == 0 && links.iter().all(|link| link.enzymes.is_empty());
    if is_hopeless && nodes.values().all(|node| node.smiles.is_none()) {
        let reasons: Vec<String> = warnings.iter().map(Warning::to_string).collect();
        let error = Error::new(ErrorKind::NotFound, "the store knows nothing that the query names");
        return Err(error.with_hint(reasons.join("\n")));
    }

    let steps = links.iter().map(|link| {
        let side = |names: &[&str]| {
            names.iter().map(|name| Participant::new(Arc::clone(&nodes[name].entity))).collect()
        };
        let enzymes: Vec<String> = link.enzymes.iter().map(EcNumber::to_string).collect();
        let parts = [link.substrates.join(" + "), enzymes.join(" "), link.products.join(" + ")];
        let id = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" > ");
        let step = Step {
            id,
            left: side(&link.substrates),
            right: side(&link.products),
            ec: link.enzymes.clone(),
            ..Step::default()
        };
        let its = link
            .substrates
            .iter()
            .chain(&link.products)
            .map(|name| Arc::clone(&nodes[name]))
            .collect();
        CanonicalStep::new(Arc::new(step), its, store).map(Arc::new)
    });
    let steps = steps.collect::<Result<Vec<_>>>()?;
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let title = if line.len() <= 200 { line } else { format!("{} typed items", steps.len()) };
    Ok(Subject::own(Pathway::new("", title), steps, warnings))
}

/// The stored compounds that typed text may mean. A name such as glucose may be that of a class which
/// no step converts; it then stands for its forms that steps do convert.
pub(super) fn meanings(store: &Snapshot, text: &str) -> Result<Vec<usize>> {
    let identities = store.identities()?;
    let in_terms = |groups: &[usize]| -> Result<Vec<usize>> {
        let mut kept = Vec::new();
        for &group in groups {
            kept.extend(
                store.has_terms(NodeId::of(&identities.identity(group).key))?.then_some(group),
            );
        }
        Ok(kept)
    };
    let named = identities.find(text);
    let mut found = in_terms(&named)?;
    if found.is_empty() && !named.is_empty() {
        found = in_terms(&identities.find_loosely(text))?;
    }
    Ok(if found.is_empty() { named } else { found })
}

/// The node for a typed compound, and whether the store knows it.
fn compound(store: &Snapshot, name: &str, warnings: &mut Vec<Warning>) -> Result<(Node, bool)> {
    const MOST_MEANINGS: usize = 8;
    let (identities, groups) = (store.identities()?, meanings(store, name)?);
    let stored = |group: usize| {
        let entity = Entity { name: identities.name(group).to_owned(), ..Entity::compound(name) };
        Node::new(Arc::new(entity), Some(identities.identity(group).clone()), &[])
    };
    let node = match groups[..] {
        [] => {
            warnings.push(unknown_compound(identities, name));
            let entity = Entity::compound(name);
            let smiles = is_smiles(name).then(|| name.to_owned());
            let guest = identities.visit(&[Profile::new(&entity, "")]).swap_remove(0);
            Node::new(Arc::new(entity), Some(Identity { smiles, ..guest }), &[])
        }
        [group] => stored(group),
        _ => {
            let members = groups.iter().take(MOST_MEANINGS).map(|&group| Arc::new(stored(group)));
            let members: Vec<Arc<Node>> = members.collect();
            let names = Vec::from_iter(members.iter().map(|member| &member.entity.name[..]));
            warnings.push(Warning::new(format!("\"{name}\" is taken as {}", names.join(" or "))));
            let parts = members.iter().map(|member| Arc::clone(&member.entity)).collect();
            let set = Entity { parts, ..Entity::new(EntityKind::Set, name, name) };
            Node::new(Arc::new(set), None, &members)
        }
    };
    Ok((node, !groups.is_empty()))
}

pub(crate) fn unknown_compound(identities: &Identities, name: &str) -> Warning {
    let near = identities.suggestions(name);
    let nearest =
        if near.is_empty() { String::new() } else { format!("; nearest: {}", near.join(", ")) };
    Warning::new(format!("no stored compound is called \"{name}\"{nearest}"))
}

/// Says which compounds of a file are new to the store: a few may be misspelt, and get the nearest names.
pub(super) fn unknown_compounds(identities: &Identities, names: &[String]) -> Vec<Warning> {
    match names {
        [first, _, _, _, ..] => vec![Warning::new(format!(
            "{} of the query's compounds are not in the store, such as {first}",
            names.len()
        ))],
        few => few.iter().map(|name| unknown_compound(identities, name)).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outline(text: &str) -> Vec<String> {
        let line = |link: Link<'_>| {
            let enzymes: Vec<String> = link.enzymes.iter().map(EcNumber::to_string).collect();
            [link.substrates.join("&"), enzymes.join("&"), link.products.join("&")].join("|")
        };
        parse(text).unwrap().into_iter().map(line).collect()
    }

    #[test]
    fn chains_may_leave_out_enzymes_or_compounds() {
        assert_eq!(outline("a > EC 2.7.2.4 > b + c -> d"), ["a|2.7.2.4|b&c", "b&c||d"]);
        assert_eq!(outline("a > 1.1.1.- > 2.2.2.2 > b"), ["a|1.1.1.-|", "|2.2.2.2|b"]);
        assert!(parse("a > > b").is_err());
    }

    #[test]
    fn lists_keep_the_commas_within_names() {
        assert_eq!(outline("L,L-diaminopimelate, InChI=1S/CH2O2/c2-1-3/h1H,(H,2,3)").len(), 2);
        assert_eq!(outline("2.7.1.1 5.3.1.9,2.7.1.11"), ["|2.7.1.1|", "|5.3.1.9|", "|2.7.1.11|"]);
        assert_eq!(
            outline("pyruvate,citrate, fructose 1,6-bisphosphate"),
            ["pyruvate||", "citrate||", "fructose 1,6-bisphosphate||"]
        );
        assert_eq!(
            outline("citrate,L-malate,N,N-dimethylglycine"),
            ["citrate||", "L-malate||", "N,N-dimethylglycine||"]
        );
    }
}
