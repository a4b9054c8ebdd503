//! The attribute-value syntax of Pathway Tools flat files.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::formats::input::{Boundaries, Origin, Text};
use crate::formats::limits;

macro_rules! slots {
    ($($slot:ident $name:pat,)*) => {
        /// The attributes that we keep.
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Slot { $($slot,)* }

        impl Slot {
            fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$slot),)*
                    _ => None,
                }
            }
        }
    };
}

slots! {
    Id "UNIQUE-ID",
    Types "TYPES",
    Name "COMMON-NAME",
    Synonym "SYNONYMS" | "ABBREV-NAME" | "SYSTEMATIC-NAME",
    Link "DBLINKS",
    Formula "CHEMICAL-FORMULA",
    Smiles "SMILES",
    Inchi "INCHI" | "INCHI-KEY",
    NonStandardInchi "NON-STANDARD-INCHI",
    Component "COMPONENTS",
    Gene "GENE",
    Product "PRODUCT",
    Left "LEFT",
    Right "RIGHT",
    Coefficient "^COEFFICIENT",
    Compartment "^COMPARTMENT",
    Ec "EC-NUMBER",
    Direction "REACTION-DIRECTION",
    Spontaneous "SPONTANEOUS?",
    EnzymaticReaction "ENZYMATIC-REACTION",
    Enzyme "ENZYME",
    Reactions "REACTION-LIST",
    SubPathway "SUB-PATHWAYS",
    Layout "REACTION-LAYOUT",
    RegulatedBy "REGULATED-BY",
    Regulator "REGULATOR",
    Mode "MODE",
    Database "PGDB-NAME",
}

/// What a record describes. Where two records have one id, the earlier kind here wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Pathway,
    Reaction,
    Compound,
    Protein,
    Rna,
    Gene,
    Catalysis,
    Regulation,
    Species,
    Class,
}

/// The files that we read, by their stems.
pub const FILES: [(&str, Kind); 11] = [
    ("pathways", Kind::Pathway),
    ("reactions", Kind::Reaction),
    ("compounds", Kind::Compound),
    ("proteins", Kind::Protein),
    ("protligandcplxes", Kind::Protein),
    ("rnas", Kind::Rna),
    ("genes", Kind::Gene),
    ("enzrxns", Kind::Catalysis),
    ("regulation", Kind::Regulation),
    ("species", Kind::Species),
    ("classes", Kind::Class),
];

/// The other files of a dump.
const UNUSED: [&str; 10] = [
    "dnabindsites",
    "promoters",
    "protein-features",
    "pubs",
    "regulons",
    "terminators",
    "transunits",
    "atom-mappings",
    "atom-mappings-smiles",
    "bindrxns",
];

fn kind_of_file(stem: &str) -> Option<Kind> {
    FILES.iter().find(|(name, _)| name.eq_ignore_ascii_case(stem)).map(|&(_, kind)| kind)
}

fn is_unused(stem: &str) -> bool {
    stem.ends_with("-links") || UNUSED.contains(&stem)
}

/// Whether `text` is a flat file that we read, or one that was named with the rest by `*.dat`.
pub fn detect(text: &Text<'_>) -> bool {
    let (head, stem) = (text.head(), text.origin.stem());
    if is_unused(stem) && text.origin.file_name().ends_with(".dat") {
        return text.origin.named;
    }
    let mut lines =
        head.lines().map(str::trim).filter(|l| !l.is_empty() && !l.starts_with(['#', ';']));
    match lines.next() {
        Some(line) if line.starts_with("UNIQUE-ID - ") || line.starts_with("ORGID\t") => true,
        // Headers have stray lines, and a file may have no records.
        Some(_) => kind_of_file(stem).is_some() && head.contains("\nUNIQUE-ID - "),
        None if kind_of_file(stem).is_some() => head.starts_with('#'),
        None => text.origin.named && text.origin.file_name().ends_with(".dat") && text.is_whole(),
    }
}

/// One file's records, with only the attributes that we use.
pub(crate) struct FlatFile {
    pub origin: Origin,
    /// What the header says.
    pub(super) database: Option<String>,
    pub(super) organism: Option<String>,
    /// `ORGID` in version.dat.
    pub(super) organism_id: Option<String>,
    text: String,
    values: Vec<(Slot, Range<usize>)>,
    /// The line and the first value of each record.
    starts: Vec<(u64, usize)>,
}

impl FlatFile {
    pub fn read(text: &mut Text<'_>) -> Result<Self> {
        let mut file = Self::new(text);
        if is_unused(file.origin.stem()) {
            return Ok(file);
        }
        // Nothing that comes before a line of `//` bears on how the lines after it are read.
        const RECORD_END: &[u8] = b"\n//\n";
        let first_in =
            &|bytes: &[u8]| Some(memchr::memmem::find(bytes, RECORD_END)? + RECORD_END.len());
        let parse = |text: &mut Text<'_>| {
            let mut part = Self::new(text);
            part.read_records(text).map(|()| part)
        };
        text.parse_parts(&Boundaries { first_in, closing: None }, parse, |part| {
            file.append(part);
            Ok(())
        })?;
        file.read_records(text)?;
        Ok(file)
    }

    fn new(text: &Text<'_>) -> Self {
        Self {
            origin: text.origin.clone(),
            database: None,
            organism: None,
            organism_id: None,
            text: String::new(),
            values: Vec::new(),
            starts: Vec::new(),
        }
    }

    fn append(&mut self, later: Self) {
        self.database = self.database.take().or(later.database);
        self.organism = self.organism.take().or(later.organism);
        self.organism_id = self.organism_id.take().or(later.organism_id);
        let (bytes, values) = (self.text.len(), self.values.len());
        self.text.push_str(&later.text);
        let shifted = |(slot, at): (Slot, Range<usize>)| (slot, bytes + at.start..bytes + at.end);
        self.values.extend(later.values.into_iter().map(shifted));
        self.starts.extend(later.starts.into_iter().map(|(line, first)| (line, values + first)));
    }

    fn read_records(&mut self, text: &mut Text<'_>) -> Result<()> {
        // Where the open record starts in `self.text`, and whether its last attribute was kept.
        let (mut open, mut kept) = (None, false);
        while let Some((number, mut line)) = text.next_line()? {
            // Most lines of a real dump continue a comment.
            if !kept && matches!(line.as_bytes(), [b'/', second, ..] if *second != b'/') {
                continue;
            }
            line = line.trim_ascii();
            if let Some(rest) = line.strip_prefix("//")
                && (rest.is_empty() || rest.starts_with("UNIQUE-ID - ") || rest.starts_with("# "))
            {
                (open, line) = (None, rest);
            }
            if line.starts_with("UNIQUE-ID - ") {
                self.starts.push((number, self.values.len()));
                open = Some(self.text.len());
            }
            let Some(start) = open else {
                self.read_header(line);
                continue;
            };
            if let Some(more) = line.strip_prefix('/') {
                if let Some((_, value)) = self.values.last_mut().filter(|_| kept) {
                    self.text.extend([" ", more]);
                    value.end = self.text.len();
                }
            } else if let Some((name, value)) = attribute(line) {
                // An annotation belongs to the line above, and goes if that went.
                let is_annotation = name.starts_with('^');
                let slot = Slot::named(name).filter(|_| kept || !is_annotation);
                kept = slot.is_some() || (is_annotation && kept && self.ends_with_participant());
                if let Some(slot) = slot {
                    self.values.push((slot, self.text.len()..self.text.len() + value.len()));
                    self.text.push_str(value);
                }
            }
            if self.text.len() - start > limits::RECORD_BYTES {
                return Err(limits::too_long("the record").at_line(number));
            }
        }
        // Pathway Tools itself leaves the record in species.dat open.
        let last = self.records().last().filter(|(kind, _)| *kind != Kind::Species);
        match (open, last.map(|(_, record)| record.line)) {
            (Some(_), Some(line)) => Err(Error::input(
                "the file is cut short: its last record has no closing // (truncated download?)",
            )
            .at_line(line)
            .with_hint("download it again")),
            _ => Ok(()),
        }
    }

    fn ends_with_participant(&self) -> bool {
        let last = self.values.last().map(|(slot, _)| slot);
        matches!(last, Some(Slot::Left | Slot::Right | Slot::Coefficient | Slot::Compartment))
    }

    fn read_header(&mut self, line: &str) {
        let Some((name, value)) = line.split_once([':', '\t']) else { return };
        let field = match name {
            "# Database" => &mut self.database,
            "# Species" | "# Organism" | "ORGANISM" => &mut self.organism,
            "ORGID" => &mut self.organism_id,
            _ => return,
        };
        if !matches!(value.trim(), "" | "NIL") {
            field.get_or_insert_with(|| value.trim().to_owned());
        }
    }

    /// The records, with what each describes: by the name of the file, else by its attributes.
    pub(super) fn records(&self) -> impl Iterator<Item = (Kind, Record<'_>)> {
        let kind = kind_of_file(self.origin.stem());
        let ends = self.starts.iter().skip(1).map(|start| start.1).chain([self.values.len()]);
        self.starts.iter().zip(ends).map(move |(&(line, start), end)| {
            let record = Record { file: self, line, values: &self.values[start..end] };
            (kind.unwrap_or_else(|| record.guess_kind()), record)
        })
    }
}

fn attribute(line: &str) -> Option<(&str, &str)> {
    let (name, rest) = line.split_at(line.bytes().position(|byte| !byte.is_ascii_graphic())?);
    if let Some(value) = rest.strip_prefix(" - ") {
        return Some((name, value.trim_start()));
    }
    // A word processor makes a dash of the hyphen.
    let value = rest.trim_start().strip_prefix(['-', '–', '—'])?;
    Some((name, value.strip_prefix(char::is_whitespace)?.trim_start()))
}

/// A frame id without the `|pipes|` or quotes that it may be written in.
pub fn frame_id(value: &str) -> &str {
    value.trim_matches(['|', '"'])
}

#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub file: &'a FlatFile,
    pub line: u64,
    values: &'a [(Slot, Range<usize>)],
}

impl<'a> Record<'a> {
    pub fn id(self) -> &'a str {
        self.values().next().map_or("", |(_, id)| frame_id(id))
    }

    pub fn values(self) -> impl Iterator<Item = (Slot, &'a str)> {
        self.values.iter().map(move |(slot, range)| (*slot, &self.file.text[range.clone()]))
    }

    /// The values of one attribute, without Lisp's `NIL`.
    pub fn all(self, wanted: Slot) -> impl Iterator<Item = &'a str> {
        let values = self.values.iter().filter(move |(slot, _)| *slot == wanted);
        values.map(move |(_, range)| &self.file.text[range.clone()]).filter(|value| *value != "NIL")
    }

    pub fn first(self, slot: Slot) -> Option<&'a str> {
        self.all(slot).next()
    }

    pub fn ids(self, slot: Slot) -> impl Iterator<Item = &'a str> {
        self.all(slot).map(frame_id)
    }

    fn guess_kind(self) -> Kind {
        let signs: [(&[Slot], Kind); 8] = [
            (&[Slot::Left, Slot::Right, Slot::Ec, Slot::EnzymaticReaction], Kind::Reaction),
            (&[Slot::Layout, Slot::Reactions, Slot::SubPathway], Kind::Pathway),
            (&[Slot::Enzyme], Kind::Catalysis),
            (&[Slot::Regulator], Kind::Regulation),
            (&[Slot::Formula, Slot::Smiles, Slot::Inchi], Kind::Compound),
            (&[Slot::Gene, Slot::Component], Kind::Protein),
            (&[Slot::Product], Kind::Gene),
            (&[Slot::Database], Kind::Species),
        ];
        let shows = |slots: &[Slot]| self.values().any(|(slot, _)| slots.contains(&slot));
        signs.into_iter().find(|(slots, _)| shows(slots)).map_or(Kind::Class, |(_, kind)| kind)
    }
}

/// The symbols and strings of a Lisp list, without its parentheses, pipes and quotes.
pub fn atoms(mut list: &str) -> impl Iterator<Item = &str> {
    let is_gap = |c: char| c.is_ascii_whitespace() || c == '(' || c == ')';
    std::iter::from_fn(move || {
        list = list.trim_start_matches(is_gap);
        let (atom, rest) = match list.chars().next()? {
            quote @ ('|' | '"') => list[1..].split_once(quote).unwrap_or((&list[1..], "")),
            _ => list.split_once(is_gap).unwrap_or((list, "")),
        };
        list = rest;
        Some(atom)
    })
}
