//! KEGG's links between its ids, its lists of orthologues and organisms, and its hierarchies.

use super::rows::{either_way, lookup};
use crate::error::{Error, Result};
use crate::formats::assemble::{ec_numbers, label};
use crate::formats::delimited::Row;
use crate::formats::input::Text;
use crate::formats::plain_text;
use crate::model::{EcNumber, Lookup, Relation, Xref};

/// Any of KEGG's ids. A whole row that was split at the wrong separator is none.
pub(super) fn kegg_id(cell: &str) -> Option<Xref> {
    Xref::known("kegg", cell).filter(|xref| !xref.id.contains(['\t', ' ', ',', ';', '|', '"']))
}

/// `link/enzyme/...`: a reaction, gene or orthologue, and an EC number.
pub(super) fn enzyme_link(row: &Row) -> Option<Vec<Lookup>> {
    either_way(row).find_map(|(holder, numbers)| {
        let holder =
            kegg_id(holder).filter(|xref| !matches!(xref.db.as_str(), "kegg" | "kegg.map"))?;
        let first = numbers.split([' ', ';', ',']).find(|word| word.contains('.'))?;
        // `2.5` is a measurement, not a subclass.
        EcNumber::parse(first).filter(|_| first.parse::<f64>().is_err())?;
        Some(ec_numbers(numbers).map(|ec| lookup(Relation::Enzyme, &holder, ec)).collect())
    })
}

/// `link/ko/eco`, `link/reaction/ko` and `conv/chebi/compound`.
pub(super) fn id_link(row: &Row) -> Option<Vec<Lookup>> {
    either_way(row).find_map(|(from, to)| {
        let from = kegg_id(from)?;
        let to = Xref::recognise(to).or_else(|| kegg_id(to))?;
        let relation = match (from.db.as_str(), to.db.as_str()) {
            ("kegg", "chebi") => Relation::Equivalent,
            ("kegg.gene", "kegg.orthology") => Relation::Orthologue,
            ("kegg.orthology", "kegg.reaction") => Relation::Reaction,
            _ => return None,
        };
        Some(vec![lookup(relation, from, to)])
    })
}

/// `list/ko`: `K00003`, then `hom; homoserine dehydrogenase [EC:1.1.1.3]`.
pub(super) fn orthologue(row: &Row) -> Option<Vec<Lookup>> {
    let (id, description) = described(row)?;
    if id.db != "kegg.orthology" {
        return None;
    }
    let (text, numbers) = description.split_once("[EC:").unwrap_or((&description, ""));
    let name = text.split_once("; ").map_or(text, |(_symbols, name)| name);
    let mut lookups = vec![lookup(Relation::Name, &id, plain_text(name))];
    lookups.extend(ec_numbers(numbers).map(|ec| lookup(Relation::Enzyme, &id, ec)));
    Some(lookups)
}

/// The id and the description in a row of one of KEGG's lists. Lists of genes have had a type and
/// a position between the two since 2022.
pub(super) fn described(row: &Row) -> Option<(Xref, String)> {
    let mut cells: Vec<&str> = row.cells().collect();
    if kegg_id(row.get(0)).is_none() {
        cells.reverse();
    }
    let id = kegg_id(cells.first()?)?;
    let rest = cells.get(if has_gene_type(row) { 3 } else { 1 }..).unwrap_or_default();
    // Saved with commas or semicolons and no quotes, the description is in several cells.
    let description = match (row.separator(), rest) {
        (b',', _) => rest.join(", "),
        (b';', _) | (_, [] | [_]) => rest.join("; "),
        _ => return None,
    };
    let is_text = description.contains(|c: char| c.is_alphabetic());
    (is_text || has_gene_type(row)).then_some((id, description))
}

fn has_gene_type(row: &Row) -> bool {
    let is_type = |cell: &str| {
        matches!(cell, "CDS" | "gene" | "mat_peptide")
            || (cell.ends_with("RNA") && !cell.contains(' '))
    };
    row.width() >= 4 && (is_type(row.get(1)) || is_type(row.get(row.width() - 2)))
}

/// Whether `rows` are KEGG's own, and not someone's remarks on its ids.
pub(super) fn are_described(rows: &[&Row]) -> bool {
    let has_symbols = |row: &Row| described(row).is_some_and(|(_, text)| text.contains("; "));
    rows.iter().any(|row| has_gene_type(row) || (has_symbols(row) && row.separator() != b';'))
        || rows.iter().any(|row| row.cells().any(|cell| cell.contains("[EC:")))
}

/// `list/genome` (`T00007`, `eco; name`) and the former `list/organism` (`T00007`, `eco`, name, lineage).
pub(super) fn organism_name(row: &Row) -> Option<Vec<Lookup>> {
    let genome = row.get(0).trim_start_matches("gn:").trim_start_matches("genome:");
    genome.strip_prefix('T')?.parse::<u32>().ok()?;
    let (codes, name) = row.get(1).split_once("; ").unwrap_or((row.get(1), row.get(2)));
    // Metagenomes and viruses have a name and no code.
    if !codes.contains(char::is_alphabetic) {
        return None;
    }
    let code =
        codes.split(',').next().filter(|code| Xref::is_kegg_organism(code) && !name.is_empty());
    Some(code.map(|code| organism(code, name)).into_iter().collect())
}

fn organism(code: &str, name: &str) -> Lookup {
    lookup(Relation::Name, format!("kegg.organism:{code}"), plain_text(name))
}

pub(super) fn is_brite(head: &str) -> bool {
    matches!(head.trim_start().as_bytes(), [b'+', b'A'..=b'Z', b'\t' | b' ' | b'\n', ..])
}

/// Categories are numbered as on KEGG's own page: `1.1 Carbohydrate metabolism`. Global and overview
/// maps, which repeat the others, are in none.
pub(super) fn read_brite(text: &mut Text<'_>) -> Result<Vec<Lookup>> {
    let (mut lookups, mut numbers, mut category) = (Vec::new(), [0, 0], None);
    let (mut of_organisms, mut opened, mut closed) = (false, false, false);
    while let Some((_, line)) = text.next_line()? {
        let Some((level, entry)) = line.trim().split_at_checked(1) else { continue };
        let (key, name) = entry.trim().split_once("  ").unwrap_or(("", ""));
        match level {
            "+" => {
                of_organisms = entry.to_lowercase().contains("organism") || entry.contains("GENOME")
            }
            "!" => (opened, closed) = (true, opened),
            "#" | "%" => {}
            _ if of_organisms => {
                lookups.extend(Xref::is_kegg_organism(key).then(|| organism(key, name)))
            }
            "A" => numbers = [numbers[0] + 1, 0],
            "B" if entry.trim().is_empty() => {}
            "B" if entry.contains("Global") || entry.trim() == "Overview" => category = None,
            "B" => {
                numbers[1] += 1;
                let title = plain_text(label(entry));
                category = Some(format!("{}.{} {title}", numbers[0], numbers[1]));
            }
            _ => {
                let map =
                    Xref::known("kegg", key).filter(|xref| level == "C" && xref.fits_pathway());
                lookups.extend(
                    map.zip(category.as_ref())
                        .map(|(map, name)| lookup(Relation::Category, map, name)),
                );
            }
        }
    }
    if lookups.is_empty() {
        return Err(Error::input("this KEGG hierarchy lists neither pathway maps nor organisms")
            .with_hint("pathdb reads br08901 (pathway maps) and br08601 (organisms)"));
    }
    if opened && !closed {
        return Err(Error::input(
            "the file is cut short: it has no closing ! (truncated download?)",
        )
        .with_hint("download it again"));
    }
    Ok(lookups)
}
