//! Lists of genes or compounds: one a line, all on one line, or a column of a spreadsheet.

use super::delimited::{
    Row, Rows, SPREADSHEET_ERRORS, are_row_numbers, is_comma_in_name, is_made_of, is_missing,
    keyword, number,
};
use super::input::{Text, read_each};
use super::{Input, limits, xml};
use crate::error::{Error, Result, Warning};
use crate::monitor::Monitor;

/// How many rows the layout is judged by.
const SAMPLE: usize = 200;
/// How many rows may stand above the header.
const TITLE_ROWS: usize = 10;

/// A heading names the list if it consists of these words and [`FILLERS`]: `hgnc_symbol`, `Gene ID`.
#[rustfmt::skip]
const SUBJECTS: &[&str] = &[
    "genes", "gene", "symbols", "symbol", "entrez", "ensembl", "uniprotkb", "uniprot", "hgnc", "mgi",
    "ncbi", "refseq", "locus", "orf", "proteins", "protein", "accession", "compounds", "compound",
    "metabolites", "metabolite", "kegg", "chebi", "hmdb", "pubchem", "inchikey", "smiles", "feature",
];
#[rustfmt::skip]
const FILLERS: &[&str] = &[
    "identifier", "ids", "id", "names", "name", "external", "official", "approved", "stable", "tag",
    "list", "majority", "version", "systematic", "entry", "query", "cid",
];
/// What R and pandas call a column that has no name.
const DEFAULT_HEADINGS: [&str; 4] = ["x", "V1", "0", "value"];

/// The columns of `input` that may be the list, the likeliest first, without their headings.
pub(crate) fn read(input: &Input) -> Result<(Vec<Vec<String>>, Vec<Warning>)> {
    let parse = |text: &mut Text<'_>| read_text(text).map(Some);
    let found = read_each(std::slice::from_ref(input), &Monitor::new(), parse)?;
    let found = found.into_iter().next().unwrap_or_default();
    let mut warnings = found.notes;
    let mut files: Vec<Vec<Candidate>> = found.items;
    files.retain(|candidates| !candidates.is_empty());
    if files.len() > 1 {
        let message =
            format!("it holds {} sheets or files, and one column of one is used", files.len());
        warnings.push(Warning::new(message).in_file(input));
    }
    let mut candidates: Vec<Candidate> = files.into_iter().flatten().collect();
    if candidates.iter().any(|candidate| candidate.is_headed) {
        candidates.retain(|candidate| candidate.is_headed);
    }
    match &candidates[..] {
        [] => {
            return Err(Error::input("it lists no genes or compounds")
                .in_file(input)
                .with_hint("write one name or id on each line, or head their column \"gene\""));
        }
        [Candidate { gaps: gaps @ 1.., .. }] => {
            let message = format!("rows that name no gene or compound are left out ({gaps} here)");
            warnings.push(Warning::new(message).in_file(input));
        }
        _ => {}
    }
    Ok((candidates.into_iter().map(|candidate| candidate.names).collect(), warnings))
}

/// Which cells of each row may belong to the list.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cells {
    Column(usize),
    All,
    /// The words of a row that has no other separator.
    Words,
}

struct Candidate {
    cells: Cells,
    /// Whether its heading says that it holds genes or compounds.
    is_headed: bool,
    names: Vec<String>,
    /// The rows that have nothing for it.
    gaps: usize,
}

impl Candidate {
    fn new(cells: Cells, is_headed: bool) -> Self {
        Self { cells, is_headed, names: Vec::new(), gaps: 0 }
    }

    fn take(&mut self, row: &Row) {
        let before = self.names.len();
        match self.cells {
            Cells::Column(column) => self.add(row.get(column)),
            Cells::All => row.cells().for_each(|cell| self.add(cell)),
            Cells::Words => {
                row.cells().flat_map(str::split_whitespace).for_each(|word| self.add(word))
            }
        }
        self.gaps += usize::from(self.names.len() == before);
    }

    fn add(&mut self, cell: &str) {
        if is_missing(cell) || SPREADSHEET_ERRORS.contains(&cell) {
            return;
        }
        // pandas writes the ids of a column with gaps as decimals.
        let cell = cell.strip_suffix(".0").filter(|id| id.parse::<u64>().is_ok()).unwrap_or(cell);
        // A probe or a protein group may stand for several genes.
        let several = |c| c == ';' && !cell.contains([' ', '=', '(']);
        for name in cell.split("///").flat_map(|names| names.split(several)).map(str::trim) {
            let unquoted = name.strip_prefix('\'').and_then(|name| name.strip_suffix('\''));
            if !name.is_empty() {
                self.names.push(unquoted.unwrap_or(name).to_owned());
            }
        }
    }
}

fn read_text(text: &mut Text<'_>) -> Result<Vec<Candidate>> {
    let head = text.head().trim_start();
    if xml::root_name(head).is_some() || head.starts_with(['{', '>']) || head.starts_with("[\"") {
        return Err(Error::input("this is XML, JSON or FASTA, not a list of genes or compounds")
            .with_hint("write one name or id on each line"));
    }
    let separator = choose_separator(head);
    let mut rows = Rows::new(text, separator);
    let mut sample = Vec::new();
    while sample.len() < SAMPLE
        && let Some(row) = rows.next_row()?
    {
        sample.push(row.clone());
    }
    let (first, mut candidates) = lay_out(&sample);
    let mut take = |row: &Row| {
        candidates.iter_mut().for_each(|candidate| candidate.take(row));
        let names: usize = candidates.iter().map(|candidate| candidate.names.len()).sum();
        if names + candidates.iter().map(|candidate| candidate.gaps).sum::<usize>()
            > limits::LIST_NAMES
        {
            let cause = format!("the list has over the limit of {} cells", limits::LIST_NAMES);
            return Err(limits::exceeded(cause).at_line(row.line));
        }
        Ok(())
    };
    sample[first..].iter().try_for_each(&mut take)?;
    while let Some(row) = rows.next_row()? {
        take(row)?;
    }
    candidates.retain(|candidate| !candidate.names.is_empty());
    Ok(candidates)
}

/// A tab, unless most lines have another separator. Names of compounds hold commas and spaces, so
/// those count only outside names, and beside quotes or numbers.
fn choose_separator(head: &str) -> u8 {
    let lines = head.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    let lines: Vec<&str> = lines.take(SAMPLE).collect();
    let most = |test: &dyn Fn(&str) -> bool| {
        2 * lines.iter().filter(|line| test(line)).count() >= lines.len()
    };
    let has_comma = |line: &str| {
        let mut commas = line.match_indices(',').take(SAMPLE);
        commas.any(|(at, _)| !is_comma_in_name(&line[..at], &line[at + 1..]))
    };
    let has_spaced_cells = |line: &str| {
        let last = line.trim().rsplit_once(' ').map(|(_, last)| last);
        line.contains("\" \"")
            || last.is_some_and(|last| last.contains('.') && number(last).is_some())
    };
    if lines.iter().any(|line| line.contains('\t')) {
        b'\t'
    } else if most(&|line| line.starts_with('|')) {
        b'|'
    } else if most(&|line| line.contains(';') && !line.starts_with("InChI="))
        && lines[0].find(',').is_none_or(|comma| lines[0].find(';').is_none_or(|at| at < comma))
    {
        b';'
    } else if most(&|line| has_comma(line) && !line.starts_with("InChI=")) {
        b','
    } else if most(&has_spaced_cells) {
        b' '
    } else {
        b'\t'
    }
}

/// The place of the first row of data, and the ways in which the rows may hold the list.
fn lay_out(rows: &[Row]) -> (usize, Vec<Candidate>) {
    let header = (0..rows.len().min(TITLE_ROWS)).find(|&place| is_header(rows, place));
    let first = header.map_or(0, |place| place + 1);
    let data = &rows[first..];
    let width = data.iter().map(Row::len).max().unwrap_or(0);
    if let Some(header) = header.map(|place| &rows[place]) {
        // R's write.table gives its row names no heading, not even an empty one.
        let shift = usize::from(data.iter().all(|row| row.width() == header.width() + 1));
        let headed = (0..header.len()).filter(|&column| names_the_list(header.get(column)));
        let mut headed: Vec<usize> = headed.map(|column| column + shift).collect();
        headed.retain(|&column| data.iter().any(|row| !is_missing(row.get(column))));
        // One heading may also stand above lines of several names.
        let is_table = header.width() > 1 || shift == 1;
        if !headed.is_empty() && (is_table || data.len() > 1 && width == 1) {
            return (
                first,
                headed.into_iter().map(|c| Candidate::new(Cells::Column(c), true)).collect(),
            );
        }
    }

    let mut ways = Vec::new();
    let kinds: Vec<Kind> = (0..width).map(|column| Kind::of(data, column)).collect();
    let is_table = header.is_some_and(|place| rows[place].width() > 1) || data.len() > 1;
    if width == 1 {
        ways.push(Cells::Column(0));
        if has_ids_between_spaces(data) {
            ways.insert(usize::from(is_table), Cells::Words);
        }
    } else if is_table {
        // Whole numbers are ids where they lead the rows. Further right they are counts.
        let leading = kinds.iter().position(|kind| !matches!(kind, Kind::RowNumbers | Kind::Empty));
        let may_be_list = |&column: &usize| match kinds[column] {
            Kind::Names => true,
            Kind::WholeNumbers => Some(column) == leading,
            _ => false,
        };
        ways.extend((0..width).filter(may_be_list).map(Cells::Column));
    }
    // Names of one style in every column are one list, broken into lines.
    let is_ragged = data.iter().any(|row| row.len() != width);
    let are_all = |wanted: Kind| kinds.iter().all(|kind| *kind == wanted);
    let is_one_list = (are_all(Kind::Names)
        && (1..width).all(|column| style(data, column) == style(data, 0)))
        || (are_all(Kind::WholeNumbers) && is_ragged);
    if width > 1 && (!is_table || (header.is_none() && is_one_list)) {
        ways = vec![Cells::All];
    }
    (first, ways.into_iter().map(|cells| Candidate::new(cells, false)).collect())
}

/// Whether most cells of a column have small letters, spaces, and the many digits of an id.
fn style(rows: &[Row], column: usize) -> [bool; 3] {
    let cells: Vec<&str> =
        rows.iter().map(|row| row.get(column)).filter(|cell| !cell.is_empty()).collect();
    let tests: [fn(&str) -> bool; 3] = [
        |cell| cell.contains(char::is_lowercase),
        |cell| cell.contains(' '),
        |cell| cell.bytes().filter(u8::is_ascii_digit).count() >= 5,
    ];
    tests.map(|test| 2 * cells.iter().filter(|cell| test(cell)).count() > cells.len())
}

/// A header has a heading that we know, or words above a column of measurements.
fn is_header(rows: &[Row], place: usize) -> bool {
    let (row, below) = (&rows[place], &rows[place + 1..]);
    let Some(next) = below.first() else {
        return row.len() == 1 && place == 0 && names_the_list(row.get(0));
    };
    // Only a title, which is one cell, may stand above it.
    if place > 0
        && (row.len() == 1 && !names_the_list(row.get(0))
            || rows[..place].iter().any(|title| title.len() > 1))
    {
        return false;
    }
    let is_known = |cell: &str| names_the_list(cell) || FILLERS.contains(&&*keyword(cell));
    let is_default = match row.cells().collect::<Vec<_>>()[..] {
        [heading] | ["", heading] => DEFAULT_HEADINGS.contains(&heading),
        _ => false,
    };
    let shift = usize::from(next.width() == row.width() + 1);
    let heads_numbers = |column: usize| {
        let is_word = number(row.get(column)).is_none() && !is_missing(row.get(column));
        is_word && !matches!(Kind::of(below, column + shift), Kind::Names | Kind::Empty)
    };
    // A title is narrower than the table below it.
    let is_narrower = next.len() > 1 + shift && !names_the_list(row.get(0));
    let is_title = row.len() == 1 && (is_narrower || next.cells().any(names_the_list));
    let heads_table = next.len() > 1 && (0..row.len()).any(heads_numbers);
    !is_title && (is_default || row.cells().any(is_known) || heads_table)
}

fn names_the_list(heading: &str) -> bool {
    let key = keyword(heading);
    is_made_of(&key, &[SUBJECTS, FILLERS]) && !is_made_of(&key, &[FILLERS])
}

/// Whether lines such as `TP53 BRCA1` are several ids, rather than names such as `citric acid`.
fn has_ids_between_spaces(rows: &[Row]) -> bool {
    let is_prose = |word: &str| {
        word.len() > 3
            && word.bytes().rev().take(4).all(|b| b.is_ascii_lowercase())
            && !word.starts_with(char::is_uppercase)
    };
    let spaced: Vec<&str> =
        rows.iter().map(|row| row.get(0)).filter(|line| line.contains(' ')).collect();
    let names = spaced.iter().filter(|line| line.split(' ').any(is_prose)).count();
    !spaced.is_empty() && (rows.len() == 1 || 2 * names < spaced.len())
}

/// What a column holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Empty,
    Names,
    RowNumbers,
    /// Entrez ids, or counts.
    WholeNumbers,
    Measurements,
}

impl Kind {
    fn of(rows: &[Row], column: usize) -> Self {
        let cells = || rows.iter().map(move |row| row.get(column)).filter(|cell| !is_missing(cell));
        let is_value = |cell: &&str| {
            let word = cell.trim_start_matches(['-', '<']).to_ascii_lowercase();
            number(word.trim_end_matches('%')).is_some()
                || ["inf", "true", "false"].contains(&&*word)
        };
        let is_id = |cell: &str| cell.trim_end_matches(".0").parse::<u32>().is_ok_and(|id| id > 0);
        if cells().next().is_none() {
            Self::Empty
        } else if 2 * cells().filter(is_value).count() <= cells().count() {
            Self::Names
        } else if are_row_numbers(cells()) {
            Self::RowNumbers
        } else if cells().all(is_id) {
            Self::WholeNumbers
        } else {
            Self::Measurements
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The candidates, as `a,b | c,d`.
    fn candidates(content: impl Into<Vec<u8>>) -> String {
        let (lists, _) = read(&Input::bytes("list", content)).unwrap();
        lists.iter().map(|list| list.join(",")).collect::<Vec<_>>().join(" | ")
    }

    #[test]
    fn a_list_is_found_however_it_is_saved() {
        for text in [
            "TP53\nMDM2\nATM\n",
            "# up in the tumour\nTP53\n\nMDM2\r\nATM",
            "TP53, MDM2, ATM\n",
            "'TP53';'MDM2';'ATM'",
            "TP53\tMDM2\tATM\n",
            "Gene Symbol\nTP53\nMDM2\nATM\n",
            "genes\nTP53,MDM2,ATM\n",
            "\"x\"\n\"1\" \"TP53\"\n\"2\" \"MDM2\"\n\"3\" \"ATM\"\n",
            ",0\n0,TP53\n1,MDM2\n2,ATM\n",
            "TP53\t2.5\nMDM2\t-1\nATM\t0.1\n",
            "TP53 2.5\nMDM2 -1.0\nATM 0.1\n",
            "\"\",\"baseMean\",\"padj\"\n\"TP53\",10.5,1e-8\n\"MDM2\",3,NA\n\"ATM\",7,0.01\n",
            "logFC\tt\nTP53\t1.5\t4\nMDM2\t-2\t3\nATM\t1\t7\n",
            "logFC\tSYMBOL\n1007_at\t1.5\tTP53 /// MDM2\n1053_at\t1\tATM\n",
            "Table S1\n\nrank;Gene name;kind;p\n1;TP53;up;0,01\n2;MDM2;down;0,02\n3;ATM;up;0,03\n",
            "id,wild,mutant\nTP53,120,340\nMDM2,55,7157\nATM,9,12\n",
            "| gene | fold |\n|---|---|\n| TP53 | 2 |\n| MDM2 | 3 |\n| ATM | 5 |\n",
        ] {
            assert_eq!(candidates(text), "TP53,MDM2,ATM", "{text}");
        }
    }

    #[test]
    fn ids_that_are_numbers_are_no_measurements() {
        for text in [
            "7157\n4193\n472\n",
            "7157,4193,472",
            "7157\t1.5\n4193\t2.5\n472\t0.3\n",
            ",fold,entrez_id\n0,1.5,7157.0\n1,2.5,4193.0\n2,3,\n3,2,472.0\n",
        ] {
            assert_eq!(candidates(text), "7157,4193,472", "{text}");
        }
    }

    #[test]
    fn names_of_compounds_keep_their_commas_and_spaces() {
        let names = ["fructose 1,6-bisphosphate", "citric acid", "2,3-bisphosphoglycerate"];
        let (lists, _) = read(&Input::bytes("list", names.join("\n"))).unwrap();
        assert_eq!(lists, [names]);
    }

    #[test]
    fn what_may_be_the_list_is_offered_likeliest_first() {
        assert_eq!(candidates("TP53 MDM2 ATM"), "TP53,MDM2,ATM | TP53 MDM2 ATM");
        assert_eq!(candidates("a1,b1,c1\nd1,e1\n"), "a1,b1,c1,d1,e1");
        assert_eq!(candidates("TP53,ATM\nRB1,MYC\n"), "TP53,ATM,RB1,MYC");
        assert_eq!(candidates("TP53,up\nRB1,down\n"), "TP53,RB1 | up,down");
        assert_eq!(candidates("E1\tTP53\t0.5\nE2\tATM\t0.7\n"), "E1,E2 | TP53,ATM");
        assert_eq!(candidates("ensembl,kind,symbol\nE1,up,TP53\nE2,up,ATM\n"), "E1,E2 | TP53,ATM");
    }

    #[test]
    fn gaps_are_counted_and_a_file_without_names_is_refused() {
        let (_, warnings) =
            read(&Input::bytes("list", "gene,p\nATM,0.1\nNA,0.2\n#N/A,0.3\n")).unwrap();
        assert!(warnings[0].message.contains("(2 here)"));
        for text in ["gene\n", "0.5,0.25\n0.1,0.7\n", "<sbml/>"] {
            assert!(read(&Input::bytes("list", text)).is_err(), "{text}");
        }
    }
}
