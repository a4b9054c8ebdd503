//! Lookup tables as their publishers offer them: names, EC numbers, categories, equivalent ids.

use super::assemble::{ec_numbers, label};
use super::delimited::{Row, Rows, keyword, previews};
use super::escape::unguard_tsv;
use super::input::Text;
use super::{Document, plain_text};
use crate::error::{Error, Result, Warning};
use crate::model::{EcNumber, Lookup, Relation, Xref};

/// Reads one row of a table, or returns `None` if it is not a row of that kind of table.
type RowReader = fn(&Row) -> Option<Vec<Lookup>>;

/// The tables that the form of a row tells apart. Of two that fit as many rows, the first wins.
const ROW_READERS: [RowReader; 6] =
    [verdict, enzyme_link, metanetx_xref, compound_link, compound_names, organism_name];

enum Table {
    Rows {
        separator: u8,
        first_line: u64,
        reader: RowReader,
    },
    /// A KEGG BRITE hierarchy (`.keg`) of maps or of organisms.
    Brite,
    /// ENZYME's enzyme.dat.
    Enzyme,
}

pub(super) fn detect(head: &str) -> bool {
    Table::of(head).is_some()
}

impl Table {
    fn of(head: &str) -> Option<Self> {
        let first = head.trim_start();
        if matches!(first.as_bytes(), [b'+', b'A'..=b'Z', b'\t' | b' ' | b'\n', ..]) {
            return Some(Self::Brite);
        }
        let has_entry = |line: &str| line.strip_prefix("ID   ").and_then(EcNumber::parse).is_some();
        if (first.starts_with("CC") || first.starts_with("ID   ")) && head.lines().any(has_entry) {
            return Some(Self::Enzyme);
        }
        // MetaNetX has hundreds of comment lines above its first row.
        let comments = head
            .split_inclusive('\n')
            .take_while(|line| line.starts_with('#') || line.trim().is_empty());
        let (skipped, bytes) =
            comments.fold((0, 0), |(lines, bytes), line| (lines + 1, bytes + line.len()));
        previews(&head[bytes..]).find_map(|(separator, mut rows)| {
            rows.retain(|row| !row.get(0).starts_with('#'));
            let by_header = rows.iter().find(|row| is_ph_header(row)).and_then(ph_reader);
            let fitting = |reader: RowReader| rows.iter().filter(move |row| reader(row).is_some());
            let reader = by_header
                .or_else(|| ROW_READERS.into_iter().rev().max_by_key(|&r| fitting(r).count()))?;
            let first = rows.iter().position(|row| reader(row).is_some())?;
            // Above the first row that fits there may be a title and a header, but no more.
            let fits = first <= 6 && fitting(reader).count() * 2 > rows.len() - first;
            fits.then(|| Self::Rows { separator, first_line: rows[first].line + skipped, reader })
        })
    }
}

pub(super) fn read(text: &mut Text<'_>) -> Result<Document> {
    let mut document = Document::default();
    match Table::of(text.head()) {
        Some(Table::Brite) => document.lookups = read_brite(text)?,
        Some(Table::Enzyme) => document.lookups = read_enzyme(text)?,
        Some(Table::Rows { separator, first_line, reader }) => {
            let mut rows = Rows::new(text, separator);
            while let Some(row) = rows.next_row()? {
                match reader(row) {
                    Some(lookups) => document.lookups.extend(lookups),
                    None if row.line < first_line => {
                        let message = "this row is taken for a title or a header, not for data";
                        let note = Warning::new(message).at_line(row.line);
                        document.notes.extend((!is_ph_header(row)).then_some(note));
                    }
                    None => {
                        let message =
                            "the row is not of the form of the others in this table; skipped";
                        document.warnings.push(Warning::new(message).at_line(row.line));
                    }
                }
            }
        }
        None => {
            return Err(Error::input("this is not a lookup table that pathdb knows").with_hint(
                "it reads KEGG's lists, links and .keg files, ChEBI names, Rhea's pH 7.3 mapping,\n\
                 MetaNetX chem_xref, enzyme.dat, and rows of two compounds and \"same\" or \"different\"",
            ));
        }
    }
    Ok(document)
}

fn lookup(relation: Relation, key: impl ToString, value: impl ToString) -> Lookup {
    Lookup { relation, key: key.to_string(), value: value.to_string() }
}

/// The first two cells, in both orders.
fn either_way(row: &Row) -> impl Iterator<Item = (&str, &str)> {
    [(row.get(0), row.get(1)), (row.get(1), row.get(0))].into_iter()
}

/// The user's own: two compounds and `same` or `different`, in any order.
fn verdict(row: &Row) -> Option<Vec<Lookup>> {
    let relation = |cell: &str| match (cell, keyword(cell).as_str()) {
        ("=" | "==", _) | (_, "same" | "sameas") => Some(Relation::Same),
        ("!=" | "<>" | "≠", _) | (_, "different" | "differentfrom" | "distinct") => {
            Some(Relation::Different)
        }
        _ => None,
    };
    let cells = || row.cells().map(unguard_tsv).filter(|cell| !cell.is_empty());
    let mut compounds = cells().filter(|cell| relation(cell).is_none()).map(plain_text);
    Some(vec![lookup(cells().find_map(relation)?, compounds.next()?, compounds.next()?)])
}

/// KEGG's `link/ec/...`: a reaction, gene or ortholog, and an EC number.
fn enzyme_link(row: &Row) -> Option<Vec<Lookup>> {
    either_way(row).find_map(|(holder, numbers)| {
        let holder = Xref::known("kegg", holder)
            .filter(|xref| !matches!(xref.db.as_str(), "kegg" | "kegg.map"))?;
        EcNumber::parse(numbers.split([' ', ';', ',']).find(|word| word.contains('.'))?)?;
        Some(ec_numbers(numbers).map(|ec| lookup(Relation::Enzyme, &holder, ec)).collect())
    })
}

/// MetaNetX's chem_xref: an id elsewhere, the MetaNetX id, and more that we do not use.
fn metanetx_xref(row: &Row) -> Option<Vec<Lookup>> {
    let is_metanetx = |id: &str| {
        id.strip_prefix("MNXM").is_some_and(|n| n.parse::<u64>().is_ok())
            || matches!(id, "WATER" | "BIOMASS")
    };
    let mut orders = either_way(row).chain([(row.get(2), row.get(1))]);
    let is_other = |other: &str| other.contains(':') && !other.contains([' ', '|']);
    let (other, id) =
        orders.find(|(other, id)| is_metanetx(id) && (is_other(other) || other == id))?;
    // Each id is repeated with the "M_" of SBML models in front.
    let other = match other.split_once(':') {
        Some(("deprecated", old)) => Xref::known("metanetx", old),
        Some((db, other)) if !other.starts_with("M_") => Xref::known(db, other),
        _ => None,
    };
    let own = Xref::new("metanetx", id);
    let other = other.filter(|other| *other != own);
    Some(other.map(|other| lookup(Relation::Equivalent, other, own)).into_iter().collect())
}

/// KEGG's `conv/chebi/compound`.
fn compound_link(row: &Row) -> Option<Vec<Lookup>> {
    either_way(row).find_map(|(from, to)| {
        let (from, to) = (Xref::recognise(from)?, Xref::recognise(to)?);
        (from.db == "kegg" && to.db == "chebi")
            .then(|| vec![lookup(Relation::Equivalent, from, to)])
    })
}

/// KEGG's `list/compound`, whose names are joined by `; `, and Rhea's chebiId_name.
fn compound_names(row: &Row) -> Option<Vec<Lookup>> {
    let is_name = |text: &str| {
        let is_id =
            text.split_once(':').is_some_and(|(db, _)| db.bytes().all(|b| b.is_ascii_lowercase()));
        text.contains(|c: char| c.is_alphabetic() || c == '-')
            && !is_id
            && !text.starts_with("InChI=")
            && Xref::recognise(text).is_none()
    };
    let (id, names) = either_way(row).find_map(|(id, names)| {
        let id = Xref::recognise(id).filter(|id| matches!(id.db.as_str(), "kegg" | "chebi"))?;
        // KEGG lists some glycans without a name.
        (is_name(names) || (names.is_empty() && id.id.starts_with('G'))).then_some((id, names))
    })?;
    // A table whose separator is the semicolon has had its names split already.
    let further = row.cells().skip(2).filter(|_| row.separator() == b';');
    let names =
        [names].into_iter().chain(further).flat_map(|names| names.split("; ")).map(plain_text);
    let relations = [Relation::Name].into_iter().chain(std::iter::repeat(Relation::Synonym));
    Some(
        relations
            .zip(names.filter(|name| !name.is_empty()))
            .map(|(relation, name)| lookup(relation, &id, name))
            .collect(),
    )
}

/// KEGG's `list/organism` (`T00007`, `eco`, name, lineage) and `list/genome` (`T00007`, `eco; name`).
fn organism_name(row: &Row) -> Option<Vec<Lookup>> {
    row.get(0).trim_start_matches("gn:").strip_prefix('T')?.parse::<u32>().ok()?;
    let (codes, name) = row.get(1).split_once("; ").unwrap_or((row.get(1), row.get(2)));
    let code =
        codes.split(',').next().filter(|code| Xref::is_kegg_organism(code) && !name.is_empty());
    Some(code.map(|code| organism(code, name)).into_iter().collect())
}

fn organism(code: &str, name: &str) -> Lookup {
    lookup(Relation::Name, format!("kegg.organism:{code}"), plain_text(name))
}

fn is_ph_header(row: &Row) -> bool {
    row.cells().any(|cell| keyword(cell) == "chebiph73")
}

/// Rhea's chebi_pH7_3_mapping has bare numbers, so only its header tells their order.
fn ph_reader(header: &Row) -> Option<RowReader> {
    fn equivalent<const FROM: usize, const TO: usize>(row: &Row) -> Option<Vec<Lookup>> {
        // A spreadsheet or pandas may have written the numbers as decimals.
        let id = |column| {
            let cell = row.get(column);
            Xref::known("chebi", cell.strip_suffix(".0").unwrap_or(cell))
        };
        let (from, to) = (id(FROM)?, id(TO)?);
        Some(if from == to { Vec::new() } else { vec![lookup(Relation::Equivalent, from, to)] })
    }
    let place = |name: &str| header.cells().position(|cell| keyword(cell) == name);
    Some(match (place("chebi")?, place("chebiph73")?) {
        (0, 1) => equivalent::<0, 1>,
        (0, 2) => equivalent::<0, 2>,
        (1, 0) => equivalent::<1, 0>,
        (1, 2) => equivalent::<1, 2>,
        (2, 0) => equivalent::<2, 0>,
        (2, 1) => equivalent::<2, 1>,
        _ => return None,
    })
}

/// Categories are numbered as on KEGG's own page: `1.1 Carbohydrate metabolism`. Global and overview
/// maps, which repeat the others, are in none.
fn read_brite(text: &mut Text<'_>) -> Result<Vec<Lookup>> {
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

fn read_enzyme(text: &mut Text<'_>) -> Result<Vec<Lookup>> {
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
