//! Which line of a table is its header, and what each column under it holds.

use super::{cells, equation, write};
use crate::error::{Error, Result};
use crate::formats::delimited::{Header, Row, are_row_numbers, keyword, previews};

/// Headings as [`keyword`]s, in groups. Of each kind of column, a table's are those of the first
/// group that it uses: `Substrate` and `Substrate 2` add up, but `Substrate ID` beside them would
/// state the same compounds again.
type Spellings = &'static [&'static [&'static str]];

#[rustfmt::skip]
const PATHWAY: Spellings = &[
    &["pathway"], &["pathwayid"], &["pathways"], &["pathwayname"],
    &["metabolicpathway", "keggpathway", "pathwaytitle", "pwy"], &["route", "module"], SUBSYSTEM,
];
const SUBSYSTEM: &[&str] = &["subsystem", "subsystems"];
#[rustfmt::skip]
const SUBSTRATE: Spellings = &[
    &["substrate", "substrates", "reactant", "reactants", "educt", "educts", "mainsubstrate"],
    &["substratename", "substratenames", "reactantname", "reactantnames"],
    &["substrateid", "substrateids", "reactantid", "substratekeggid", "substratechebiid"],
    &["substratesmiles", "reactantsmiles", "substrateinchi"],
];
#[rustfmt::skip]
const PRODUCT: Spellings = &[
    &["product", "products", "mainproduct"],
    &["productname", "productnames"],
    &["productid", "productids", "productkeggid", "productchebiid"],
    &["productsmiles", "productinchi"],
];
const COSUBSTRATE: Spellings = &[&["cosubstrate", "cosubstrates", "coreactant", "coreactants"]];
const COPRODUCT: Spellings = &[&["coproduct", "coproducts", "byproduct", "byproducts"]];
/// These head edge lists too, so they count only in pairs, beside a pathway and an enzyme.
#[rustfmt::skip]
const ENDS: [[&[&str]; 2]; 5] = [
    [&["from", "fromcompound", "frommetabolite"], &["to", "tocompound", "tometabolite"]],
    [&["input", "inputs"], &["output", "outputs"]],
    [&["left"], &["right"]],
    [&["start"], &["end"]],
    [&["source", "sourcecompound"], &["target", "targetcompound"]],
];
/// `Reaction` may as well head names or ids, so a column counts only if it has arrows.
#[rustfmt::skip]
const EQUATION: &[&str] = &[
    "equation", "equations", "reactionequation", "chemicalequation", "reaction", "reactions", "rxn",
    "chemicalreaction", "formula", "reactionformula", "reactionstring", "definition",
    "reactionsmiles", "rxnsmiles", "smiles",
];
const ENZYME: Spellings =
    &[&["enzyme", "enzymes"], &["enzymename", "enzymenames", "catalyst", "catalysts"]];
#[rustfmt::skip]
const EC: Spellings = &[&[
    "ec", "ecs", "ecnumber", "ecnumbers", "ecno", "ecnr", "ecnum", "eccode", "eccodes", "ecid",
    "ecids", "enzymeec", "enzymeecnumber", "enzymecode", "enzymenumber", "enzymecommission",
    "enzymecommissionnumber",
]];
/// What stands for the enzyme where a table has neither its name nor its number.
const GENE: Spellings = &[&["enzymeid"], &["gene", "genes", "genename", "protein"]];
const STEP: Spellings = &[&["step"], &["stepid"], &["reactionid", "rxnid"]];
const REVERSIBLE: Spellings = &[&["reversible", "reversibility", "isreversible", "rev"]];
const IRREVERSIBLE: Spellings = &[&["irreversible", "irreversibility", "isirreversible"]];
const DIRECTION: Spellings = &[&["direction", "directionality", "reactiondirection", "arrow"]];
const ORGANISM: Spellings = &[&["organism"], &["species"], &["organismname", "speciesname"]];
const NAME: Spellings = &[&["name"], &["pathwayname"]];
const CATEGORY: Spellings = &[&["category", "categories", "pathwaycategory", "pathwayclass"]];

/// The places of a table's columns among the cells of its rows.
#[derive(Default)]
pub struct Columns {
    pub separator: u8,
    pub line: u64,
    /// One for each cell of a row.
    headings: Vec<String>,
    /// Whether the first column only numbers the rows.
    is_numbered: bool,
    /// Whether pathdb wrote the table, so that its cells mean just what they say.
    pub is_exported: bool,
    /// Whether the pathways are a model's subsystems, where an empty cell means none.
    pub has_subsystems: bool,
    /// Whether the column `reversible` is headed `irreversible`.
    pub is_negated: bool,
    pub pathway: Option<usize>,
    pub substrates: Vec<usize>,
    pub products: Vec<usize>,
    pub equation: Option<usize>,
    /// Names first, then EC numbers; either may hold the other too.
    pub enzymes: Vec<usize>,
    pub numbers: Vec<usize>,
    pub step: Option<usize>,
    pub reversible: Option<usize>,
    pub direction: Option<usize>,
    pub organism: Option<usize>,
    pub source: Option<usize>,
    pub name: Option<usize>,
    pub category: Option<usize>,
}

impl Columns {
    /// The line of `head` that is most like the header of a pathway table, if any names a side of
    /// a step and one more essential column.
    pub fn find(head: &str) -> Option<Self> {
        let mut candidates = Vec::new();
        for (_, rows) in previews(head) {
            let place = (0..rows.len()).filter(|&place| rows[place].len() > 1);
            candidates.extend(place.map(|place| Self::of(&rows[place], &rows[place + 1..])));
        }
        candidates.retain(|columns| columns.essentials() >= 2 && columns.sides() > 0);
        candidates.into_iter().min_by_key(|columns| (4 - columns.essentials(), columns.line))
    }

    fn of(header: &Row, below: &[Row]) -> Self {
        let is_numbered = are_row_numbers(below.iter().map(|row| row.get(0)));
        // R's write.table gives its row names no heading, not even an empty one.
        let lacks_corner = is_numbered && below.iter().all(|row| row.width() == header.width() + 1);
        let mut headings = vec![String::new(); usize::from(lacks_corner)];
        headings.extend((0..header.width()).map(|column| header.get(column).to_owned()));
        let keys: Vec<String> = headings.iter().map(|heading| key(heading)).collect();
        let headed = |names: &[&str]| -> Vec<usize> {
            (0..keys.len()).filter(|&column| names.contains(&keys[column].as_str())).collect()
        };
        let all = |spellings: Spellings| {
            spellings
                .iter()
                .map(|names| headed(names))
                .find(|found| !found.is_empty())
                .unwrap_or_default()
        };
        let one = |spellings| all(spellings).first().copied();
        let some_cell =
            |column: usize, fits: fn(&str) -> bool| below.iter().any(|row| fits(row.get(column)));

        let mut columns = Self {
            separator: header.separator(),
            line: header.line,
            is_numbered,
            is_exported: header.text().starts_with(write::HEADER),
            pathway: one(PATHWAY),
            substrates: all(SUBSTRATE),
            products: all(PRODUCT),
            enzymes: all(ENZYME),
            numbers: all(EC),
            ..Self::default()
        };
        if columns.sides() < 2 {
            let mut places = EQUATION.iter().flat_map(|name| headed(&[name]));
            columns.equation = places.find(|&column| {
                keys[column] == "equation" && below.is_empty()
                    || some_cell(column, equation::is_equation)
            });
        }
        if columns.sides() == 0 && columns.essentials() == 2 {
            let mut ends = ENDS.iter().map(|ends| ends.map(headed));
            if let Some([from, to]) = ends.find(|ends| ends.iter().all(|end| !end.is_empty())) {
                (columns.substrates, columns.products) = (from, to);
            }
        }
        if columns.sides() == 0 {
            return columns;
        }
        if columns.equation.is_some() {
            (columns.substrates, columns.products) = (Vec::new(), Vec::new());
        } else if columns.sides() == 2 {
            columns.substrates.extend(all(COSUBSTRATE));
            columns.products.extend(all(COPRODUCT));
        }
        if !columns.has_enzyme() && columns.pathway.is_some() && columns.sides() == 2 {
            columns.enzymes = all(GENE);
        }
        columns.has_subsystems = columns.pathway.is_some_and(|c| SUBSYSTEM.contains(&&*keys[c]));
        columns.step = one(STEP);
        columns.reversible = one(REVERSIBLE).or(one(IRREVERSIBLE));
        columns.is_negated = columns.reversible != one(REVERSIBLE);
        // Under this heading there may also be "up" and "down".
        let is_direction = |cell: &str| matches!(cells::direction(cell), Ok(Some(_)));
        columns.direction = one(DIRECTION).filter(|&column| some_cell(column, is_direction));
        columns.organism = one(ORGANISM);
        // Beside a person's own rows, "source" is more likely to cite a paper than to name ours,
        // and beside an equation "name" is the reaction's.
        columns.source = one(&[&["source"]])
            .filter(|source| columns.step.is_some() && !columns.substrates.contains(source));
        columns.name = one(&NAME[usize::from(columns.equation.is_some())..]);
        columns.category = one(CATEGORY);
        Self { headings, ..columns }
    }

    fn sides(&self) -> usize {
        match self.equation {
            Some(_) => 2,
            None => {
                usize::from(!self.substrates.is_empty()) + usize::from(!self.products.is_empty())
            }
        }
    }

    fn has_enzyme(&self) -> bool {
        !self.enzymes.is_empty() || !self.numbers.is_empty()
    }

    /// How many of pathway, substrate, enzyme and product the table states.
    pub fn essentials(&self) -> usize {
        usize::from(self.pathway.is_some()) + usize::from(self.has_enzyme()) + self.sides()
    }

    /// Steps need both sides, and a pathway or an enzyme to tell the table from any list of pairs.
    pub fn check(&self) -> Result<()> {
        if self.sides() == 2 && self.essentials() >= 3 {
            return Ok(());
        }
        let present = [
            ("pathway", self.pathway.is_some()),
            ("substrate", self.equation.is_some() || !self.substrates.is_empty()),
            ("enzyme", self.has_enzyme()),
            ("product", self.equation.is_some() || !self.products.is_empty()),
        ];
        let missing: Vec<&str> = present.iter().filter(|c| !c.1).map(|c| c.0).collect();
        Err(Error::input(format!("the header row has no column for: {}", missing.join(", ")))
            .at_line(self.line.max(1))
            .with_hint(
                "a pathway table has the columns pathway, substrate, enzyme and product;\n\
                 one column of equations may stand for substrate and product",
            ))
    }

    pub fn header(&self) -> Header<0> {
        Header { separator: self.separator, line: self.line, width: self.width(), columns: [] }
    }

    pub fn width(&self) -> usize {
        self.headings.len()
    }

    /// The columns that hold compounds.
    pub fn compounds(&self) -> impl Iterator<Item = usize> + Clone {
        self.substrates.iter().chain(&self.products).chain(&self.equation).copied()
    }

    /// The columns that say what a step does.
    pub fn chemistry(&self) -> impl Iterator<Item = usize> + Clone {
        self.compounds().chain(self.enzymes.iter().chain(&self.numbers).copied())
    }

    /// All the columns that a step is made from, but for its id.
    pub fn of_step(&self) -> impl Iterator<Item = usize> {
        self.chemistry().chain(self.reversible).chain(self.direction)
    }

    /// Whether `row` is the header over again, as where two tables were joined.
    pub fn is_repeated_in(&self, row: &Row) -> bool {
        self.compounds().all(|column| row.get(column).eq_ignore_ascii_case(&self.headings[column]))
    }

    /// The columns that are not read, with their headings, which may be empty.
    pub fn unused(&self) -> Vec<(usize, &str)> {
        let of_pathway = [self.pathway, self.organism, self.source, self.name, self.category];
        let mut is_used = vec![false; self.width()];
        for column in self.of_step().chain(self.step).chain(of_pathway.into_iter().flatten()) {
            is_used[column] = true;
        }
        is_used[0] |= self.is_numbered && self.headings[0].is_empty();
        let headings = self.headings.iter().map(String::as_str).enumerate();
        headings.filter(|(column, _)| !is_used[*column]).collect()
    }
}

/// A heading without what numbers it or remarks on it: `Substrate 2`, `Substrate.1`, `Substrate B`
/// and `Substrate (main)` are all `substrate`.
fn key(heading: &str) -> String {
    let heading = match heading.split_once(['(', '[']) {
        // "Substrate (ID)" is not one more substrate.
        Some((_, remark)) if is_kind_of_name(&keyword(remark)) => heading,
        Some((heading, _)) => heading.trim_end(),
        None => heading,
    };
    let heading = match heading.rsplit_once([' ', '_', '-', '.']) {
        Some((rest, "A" | "B" | "C" | "D" | "a" | "b" | "c" | "d")) if rest.len() > 2 => rest,
        _ => heading,
    };
    let mut key = keyword(heading);
    key.retain(|c| !c.is_ascii_digit());
    key
}

fn is_kind_of_name(remark: &str) -> bool {
    ["name", "id", "keggid", "chebiid", "smiles", "inchi"].contains(&remark)
}
