//! Queries that a person types: chains of compounds and enzymes, and bare lists.

use std::sync::Arc;

use foldhash::HashMap;

use super::subject::Subject;
use super::typed_names;
use crate::canon::{CanonicalStep, Node};
use crate::chemistry::{Molecule, is_structure};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::model::{EcNumber, Participant, Pathway, Step};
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
        if let Some(reactions) = reaction_smiles(part) {
            links.extend(reactions);
        } else if part.contains(['>', '→']) {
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

/// The steps of `A.B>>C`, or of `A>>B>>C`.
fn reaction_smiles(text: &str) -> Option<Vec<Link<'_>>> {
    // What follows a bar is ChemAxon's extensions.
    let text = text.split_once(" |").map_or(text, |(smiles, _)| smiles);
    let sides: Vec<Vec<&str>> =
        text.split(">>").map(|side| side.trim().split('.').collect()).collect();
    let is_molecule =
        |text: &&str| !text.contains('>') && (is_structure(text) || Molecule::parse(text).is_ok());
    if sides.len() < 2 || !sides.iter().flatten().all(is_molecule) {
        return None;
    }
    let link = |pair: &[Vec<_>]| Link {
        substrates: pair[0].clone(),
        products: pair[1].clone(),
        ..Link::default()
    };
    Some(sides.windows(2).map(link).collect())
}

fn parse_list<'a>(text: &'a str, links: &mut Vec<Link<'a>>) {
    for item in list_items(text) {
        match enzymes(item) {
            Some(numbers) => links
                .extend(numbers.into_iter().map(|n| Link { enzymes: vec![n], ..Link::default() })),
            None => links.push(Link { substrates: vec![item], ..Link::default() }),
        }
    }
}

/// The items of a list on one line. Genes' symbols and ids need only spaces between them.
pub(super) fn list_items(text: &str) -> Vec<&str> {
    let is_code = |word: &str| {
        let word = word.trim_start_matches("hsa:").replace("orf", "");
        word.len() > 1
            && word
                .bytes()
                .all(|b| b.is_ascii_uppercase() || b.is_ascii_digit() || b"-:".contains(&b))
    };
    let words = text.split([',', ' ', '\t']).filter(|word| !word.is_empty());
    // Capitals and a comma after a number could also be a name: GLUCOSE 1,6-BISPHOSPHATE.
    let is_name = |word: &str| word.starts_with(|c: char| c.is_ascii_digit()) && word.contains('-');
    let is_item = |word: &str| {
        (is_code(word) && !is_name(word) && word != "ACID")
            || super::gene_names::symbols_behind_date(word).is_some()
    };
    if words.clone().all(is_item) {
        return words.collect();
    }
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
    let items = cuts
        .chain([text.len()])
        .map(|end| text[std::mem::replace(&mut start, end + 1)..end].trim());
    items.filter(|item| !item.is_empty()).collect()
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
    let mut names = Vec::from_iter(
        links.iter().flat_map(|link| link.substrates.iter().chain(&link.products).copied()),
    );
    let mut seen = foldhash::HashSet::default();
    names.retain(|name| seen.insert(*name));
    let marked = typed_names::with_structures_marked(&names, text.contains(">>"));
    let marked = Vec::from_iter(marked.iter().map(String::as_str));
    let (nodes, known) = typed_names::nodes(store, &marked, &mut warnings)?;
    let nodes: HashMap<&str, Arc<Node>> = names.into_iter().zip(nodes).collect();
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
        assert_eq!(outline("CC(=O)OC.O>>CC(=O)O.CO"), ["CC(=O)OC&O||CC(=O)O&CO"]);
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
