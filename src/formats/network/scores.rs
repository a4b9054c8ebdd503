//! Similarity scores: three columns, or BLAST's tables with or without comments.

use super::table::{self, Numbers, Preview};
use super::{Remarks, name_of};
use crate::error::{Error, Result};
use crate::formats::delimited::{Header, Row, keyword, number};
use crate::formats::input::Text;
use crate::model::network::{Scores, ScoresBuilder};

#[rustfmt::skip]
const COLUMNS: [&[&str]; 4] = [
    &["queryid", "queryaccver", "queryacc", "qseqid", "qaccver", "qacc", "query", "protein1",
      "proteina", "node1", "gene1", "genea", "id1", "from", "source"],
    &["subjectid", "subjectaccver", "subjectacc", "sseqid", "saccver", "sacc", "subject", "protein2",
      "proteinb", "node2", "gene2", "geneb", "id2", "to", "target", "hit"],
    &["bitscore", "bitscores", "bits", "score", "similarity", "sim", "weight"],
    &["evalue", "evalues", "eval", "expect"],
];

/// The columns of BLAST's default table, of which the last is the bit score.
const BLAST_COLUMNS: usize = 12;

pub fn read(text: &mut Text<'_>, remarks: &mut Remarks) -> Result<Scores> {
    let mut column = Column::default();
    let names_blast = |line: &str| line.starts_with("# ") && line.contains("BLAST");
    if text.head().lines().any(names_blast) && text.head().contains("\n# Query:") {
        read_commented(text, &mut column, remarks)?;
    } else {
        let preview = Preview::new(text, "three columns, or BLAST's table (-outfmt 6 or 7)")?;
        let header = find_columns(&preview, remarks)?;
        let needed = header.columns[..3].iter().flatten().max().map_or(0, |last| last + 1);
        let mut rows = preview.rows_below(text, header.line)?;
        while let Some(row) = rows.next_row()? {
            let [a, b, score, _] = table::cells(&header, row, needed);
            if header.separator == b',' && row.len() > header.width {
                return Err(Error::input("the row has more cells than the others")
                    .at_line(row.line)
                    .with_hint("where commas separate cells, write decimals with a point"));
            }
            column.add([a, b, score], row.line, remarks)?;
        }
    }
    column.numbers.finish()?;
    let scores = column.scores.finish(name_of(&text.origin))?;
    if scores.pairs.is_empty() {
        return Err(Error::input("holds no score above zero"));
    }
    Ok(scores)
}

#[derive(Default)]
struct Column {
    scores: ScoresBuilder,
    numbers: Numbers,
}

impl Column {
    fn add(&mut self, [a, b, score]: [&str; 3], line: u64, remarks: &mut Remarks) -> Result<()> {
        let Some(value) = self.numbers.read(score, line) else {
            let cause = match score {
                "" => "the score is missing".to_owned(),
                _ => format!("the score \"{score}\" is not a number"),
            };
            return Err(Error::input(cause).at_line(line));
        };
        if a.is_empty() || b.is_empty() {
            remarks.note("left out a score whose protein has no name", line);
            return Ok(());
        }
        let (a, b) = (table::name(a, line)?, table::name(b, line)?);
        self.scores.pair(a, b, value).map_err(|error| error.at_line(line))
    }
}

fn find_columns(preview: &Preview, remarks: &mut Remarks) -> Result<Header<4>> {
    match preview.pair_header(&COLUMNS, None) {
        Some(header) if header.columns[2].is_some() => return Ok(header),
        Some(header) if header.columns[3].is_some() => {
            return Err(Scores::evalue_error().at_line(header.line));
        }
        _ => {}
    }
    // Three columns, with spaces in place of some tabs, may look like fewer.
    let width = preview.width().max(3);
    let is_blast = |row: &Row| (2..BLAST_COLUMNS).all(|column| number(row.get(column)).is_some());
    let score = match width {
        3 => 2,
        _ if ends_as_blast_does(preview.rows.iter().filter(|row| is_blast(row))) => {
            BLAST_COLUMNS - 1
        }
        _ => {
            return Err(Error::input(format!("cannot tell which of {width} columns is the score"))
                .with_hint(
                    "keep three columns, or add a header that names query, subject and bitscore;\n\
                     BLAST's -outfmt 7 names its columns itself",
                ));
        }
    };
    // A first row with a faulty score is an error, not a header.
    let is_value = |cell: &str| {
        let stands_in = ["na", "nan", "inf"].contains(&keyword(cell).as_str());
        cell.contains(char::is_numeric) || cell.starts_with('#') || stands_in
    };
    let is_data = |row: &Row| {
        let word = || row.cells().flat_map(str::split_whitespace).nth(score).and_then(number);
        is_value(row.get(score)) || row.len() <= score && word().is_some()
    };
    // A header with unknown names for the proteins may still say what the numbers are.
    let mut above = preview.rows.iter().take_while(|row| !is_data(row));
    if let Some(row) = above.find(|row| COLUMNS[3].contains(&keyword(row.get(score)).as_str())) {
        return Err(Scores::evalue_error().at_line(row.line));
    }
    Ok(preview.below_title([Some(0), Some(1), Some(score), None], is_data, remarks))
}

/// Whether the eleventh and twelfth columns are the e-value and the bit score, as they are unless
/// BLAST was given a list of columns. E-values are small, and only they have exponents.
fn ends_as_blast_does<'a>(rows: impl Iterator<Item = &'a Row> + Clone) -> bool {
    const EVALUE: usize = BLAST_COLUMNS - 2;
    let cells = |column: usize| rows.clone().map(move |row| row.get(column));
    let is_tiny = |cell: &str| cell.contains("e-") || cell.contains("E-");
    let is_small = |cell: &str| number(cell).is_some_and(|evalue| evalue <= 10.0);
    let has_other_evalues = (2..EVALUE).any(|column| cells(column).any(is_tiny));
    let has_usual_counts =
        (3..EVALUE).all(|column| cells(column).all(|cell| cell.parse::<u64>().is_ok()));
    cells(0).next().is_some()
        && !has_other_evalues
        && (cells(EVALUE).any(is_tiny) || has_usual_counts && cells(EVALUE).all(is_small))
}

/// `-outfmt 7`, where a comment above each query's hits names the columns.
fn read_commented(text: &mut Text<'_>, column: &mut Column, remarks: &mut Remarks) -> Result<()> {
    let mut places = [0, 1, BLAST_COLUMNS - 1];
    let mut is_title = true;
    while let Some((number, line)) = text.next_line()? {
        is_title &= !line.starts_with('#');
        if let Some(fields) = line.strip_prefix("# Fields:") {
            places = place_fields(fields).map_err(|error| error.at_line(number))?;
        } else if !line.starts_with('#') && !line.trim().is_empty() {
            // A spreadsheet may have saved it with quotes and another separator.
            let separator = ['\t', ';'].into_iter().find(|&s| line.contains(s)).unwrap_or(',');
            let cell = |place| {
                line.split(separator).nth(place).unwrap_or_default().trim().trim_matches('"').trim()
            };
            match places.map(cell) {
                [_, _, ""] if is_title => remarks.note("skipped a title or a header", number),
                cells => column.add(cells, number, remarks)?,
            }
        }
    }
    Ok(())
}

fn place_fields(fields: &str) -> Result<[usize; 3]> {
    let fields: Vec<String> = fields.split(',').map(keyword).collect();
    let place = |names: &[&str]| names.iter().find_map(|n| fields.iter().position(|f| f == n));
    // BLAST's "score" is the raw one.
    match [COLUMNS[0], COLUMNS[1], &["bitscore"], COLUMNS[3]].map(place) {
        [Some(query), Some(subject), Some(score), _] => Ok([query, subject, score]),
        [Some(_), Some(_), None, Some(_)] => Err(Scores::evalue_error()),
        _ => Err(Error::input("the fields must include the query, the subject and the bit score")),
    }
}
