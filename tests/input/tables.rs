//! Tables and workbooks as people type them give the steps that they state, or name what is wrong.

use std::io::{Cursor, Write};

use pathdb::{Direction, ErrorKind};

use crate::*;

/// Each step, as `pathway (organism): 2 a + b > c by 1.1.1.1`.
fn steps(db: &Database) -> Vec<String> {
    let mut lines = Vec::new();
    for listed in db.list("", &pathdb::Filter::new()).unwrap() {
        let pathway = db.pathway(&format!("{}:{}", listed.source, listed.id)).unwrap();
        let organism = pathway.organism.map(|name| format!(" ({name})")).unwrap_or_default();
        for step in &pathway.steps {
            let arrow = match step.direction {
                Direction::LeftToRight => ">",
                Direction::RightToLeft => "<",
                _ => "<>",
            };
            let numbers: String = step.ec.iter().map(|ec| format!(" by {ec}")).collect();
            let (left, right) = (side(&step.left), side(&step.right));
            lines.push(format!("{}{organism}: {left} {arrow} {right}{numbers}", pathway.id));
        }
    }
    lines.sort();
    lines
}

#[track_caller]
fn typed(table: &str) -> Vec<String> {
    steps(&load(Input::bytes("t.csv", table)).0)
}

fn notes(input: Input) -> String {
    load(input).1.notes.iter().map(|note| format!("{note}\n")).collect()
}

#[test]
fn one_step_reads_the_same_under_any_usual_header() {
    for table in [
        "pathway,substrate,substrate,ec,product,product\ntca,malate,NAD+,1.1.1.37,OAA,NADH",
        "Pathway,Reactant A,Reactant B,Reactant C,EC_ID,Product 1,Product 2\ntca,malate,NAD+,,1.1.1.37,OAA,NADH",
        "pathway,Substrate,Substrate.1,E.C. No.,Product(s)\ntca,malate,NAD+,1.1.1.37,OAA; NADH",
        "pathway,substrate,co-substrate,enzyme,EC code,product,by-product\ntca,malate,NAD+,,1.1.1.37,OAA,NADH",
        "pathway,substrate (name),substrate (ID),ec,product\ntca,malate+NAD+,C00149,1.1.1.37,OAA+NADH",
        "pathway,to,enzyme,from\ntca,OAA + NADH,1.1.1.37,malate + NAD+",
        "Route;Input;Enzyme;Output\ntca;malate + NAD+;1.1.1.37;OAA + NADH",
        "Subsystem,Reaction,EC Number\ntca,malate + NAD+ → OAA + NADH,1.1.1.37",
        "pathway,reaction,formula,ec\ntca,MDH,malate + NAD+ --> OAA + NADH,1.1.1.37",
        "\"pathway\" \t\"equation\"\t\"ec\"\n\"1\"\t\"tca\"\t\"malate + NAD+ => OAA + NADH\"\t\"1.1.1.37\"",
        "| Pathway | Substrate | EC | Product |\n|:--|:-:|--:|-|\n| **tca** | malate + NAD+ | `1.1.1.37` | OAA + NADH |",
    ] {
        assert_eq!(typed(table), ["tca: malate + NAD+ > OAA + NADH by 1.1.1.37"], "{table}");
    }
    assert_eq!(typed("substrate,enzyme,product\na,1.1.1.1,b"), ["t: a > b by 1.1.1.1"]);
}

#[test]
fn a_column_that_is_not_used_is_named() {
    let table = "pathway,substrate,Km (mM),enzyme,product,,Direction,spare\np,a,0.2,-,b,x,up,\n";
    let said = notes(Input::bytes("t.csv", table));
    assert_eq!(
        said,
        "t.csv, line 1: these columns are not used: \"Km (mM)\", column 6, \"Direction\"\n"
    );
    let overlong = "pathway\tsubstrate\tenzyme\tproduct\np\ta\t-\tb\tc\n";
    assert_says(notes(Input::bytes("t.tsv", overlong)), "line 2: cells beyond");
}

#[test]
fn a_direction_may_be_a_word_a_flag_or_an_arrow() {
    for (heading, cell, arrow) in [
        ("Reversibility", "Reversible", "<>"),
        ("reversible?", "<=>", "<>"),
        ("reversible", "NA", ">"),
        ("irreversible", "no", "<>"),
        ("irreversible", "TRUE", ">"),
        ("direction", "forward", ">"),
        ("direction", "PHYSIOL-RIGHT-TO-LEFT", "<"),
        ("direction", "<-", "<"),
        ("direction", "-1", "<"),
        ("direction", "both", "<>"),
    ] {
        let table = format!("pathway,substrate,enzyme,product,{heading}\np,a,-,b,{cell}\n");
        assert_eq!(typed(&table), [format!("p: a {arrow} b")], "{table}");
    }
    let table = "pathway,substrate,enzyme,product,direction\np,a,-,b,forward\np,b,-,c,sideways\n";
    assert_says(refusal("t.csv", table), "line 3: \"sideways\"");
}

#[test]
fn cells_hold_coefficients_blanks_and_structures() {
    let table = "pathway,substrate,enzyme,product\np,2 H2O2,-,2H2O+O2\nq,n/a,-,Na\n";
    assert_eq!(typed(table), ["p: 2 H2O2 > 2 H2O + O2", "q:  > Na"]);

    let inchi = "InChI=1S/C2H4O/c1-2-3/h2H,1H3";
    let table =
        format!("pathway\tequation\np\tC[C@H](O)C(=O)[O-] -> {inchi} + CO\nq\tCOC=O.O>>CO.OC=O\n");
    let (db, _) = load(Input::bytes("t.tsv", table));
    let (p, q) = (db.pathway("p").unwrap(), db.pathway("q").unwrap());
    let (p, q) = (&p.steps[0], &q.steps[0]);
    assert_eq!(p.left[0].entity.smiles.as_deref(), Some("C[C@H](O)C(=O)[O-]"));
    assert_eq!(
        (p.right[0].entity.inchi.as_deref(), &p.right[1].entity.smiles),
        (Some(inchi), &None)
    );
    assert_eq!(q.right[0].entity.smiles.as_deref(), Some("CO"));

    let doubtful = "pathway,substrate,enzyme,product\np,\"malate, NAD\",-,OAA\n";
    let (_, report) = try_load(Input::bytes("t.csv", doubtful), &LoadOptions::new()).unwrap();
    assert_says(&report.messages[0], "line 2: \"malate, NAD\" is read as one compound");
}

#[test]
fn a_row_of_dashes_is_no_step_and_a_count_that_may_be_a_position_is_noted() {
    let table = "pathway,substrate,enzyme,product\np,3 phosphoglycerate,-,2 pyruvate\np,-,-,NA\n";
    let (db, report) = try_load(Input::bytes("t.csv", table), &LoadOptions::new()).unwrap();
    assert_eq!(steps(&db), ["p: 3 phosphoglycerate > 2 pyruvate"]);
    assert_says(&report.messages[0], "line 3: the row has no substrate, enzyme or product");
    assert_eq!(report.notes.len(), 1);
    assert_says(&report.notes[0], "line 2: \"3 phosphoglycerate\" is read as 3 molecules");
}

#[test]
fn what_is_stated_once_holds_for_the_rows_below() {
    for rows in [
        "p,E. coli,a,-,b\n,,b,-,c\nq,,c,-,d",
        "p,E. coli,a,-,b\np,,b,-,c\nq,e.coli,c,-,d",
        "p,E. coli,,,\n,,a,-,b\n〃,〃,b,-,c\nq,E. COLI,c,-,d",
    ] {
        let table = format!("pathway,organism,substrate,enzyme,product\n{rows}");
        assert_eq!(
            typed(&table),
            ["p (E. coli): a > b", "p (E. coli): b > c", "q (E. coli): c > d"]
        );
        assert_says(notes(Input::bytes("t.csv", table)), "taken to repeat the one above");
    }
    let reference = "pathway,organism,substrate,enzyme,product\np,yeast,a,-,b\nq,,c,-,d";
    assert_eq!(typed(reference), ["p (yeast): a > b", "q: c > d"]);

    let model = Input::bytes("t.csv", "subsystem,equation\np,a -> b\n,b ->\n");
    let (db, report) = try_load(model, &LoadOptions::new()).unwrap();
    assert_eq!((steps(&db), report.warnings), (vec!["p: a > b".to_owned()], 1));
}

#[test]
fn an_exported_table_is_taken_at_its_word() {
    let header = "pathway\tsubstrate\tenzyme\tproduct\torganism\tname\tsource\tstep\treversible";
    let table = format!("{header}\np\t2 iron, 2 sulfur; reduced\t-\tunknown\t\tp\ts\tr\tno\n");
    let (db, _) = load(Input::bytes("t.tsv", table.clone()));
    assert_eq!(export(&db, Format::Table), table);
}

#[test]
fn a_comma_that_shifts_cells_is_an_error_even_if_the_row_fits() {
    let table = |row: &str| format!("pathway,substrate,enzyme,product,remark\np,a,-,b\n{row}\n");
    for row in [
        "p,RuP,2.7.1.19,ribulose 1,5-bisphosphate",
        "p,1,3-bisphosphoglycerate,PGK,3PG",
        "p,catechol,1.13.11.1,cis,cis-muconate",
        "p,betaine,2.1.1.5,N,N-dimethylglycine",
        "p,catechol,catechol 1,2-dioxygenase,muconate",
        "p,malate, NAD,1.1.1.37,OAA",
    ] {
        let error = refusal("t.csv", table(row));
        assert_says(&error, "put quotes around");
        assert_eq!(error.line(), Some(3));
    }
    for row in
        ["p,citrate,1.1.1.42,2-oxoglutarate,1", "pathway 1,2-oxoglutarate,aconitase 2,3-oxoadipate"]
    {
        assert_eq!(typed(&table(row)).len(), 2);
    }
}

#[test]
fn a_quoted_cell_that_is_too_long_or_never_closed_is_called_so() {
    let table = |cell: String| {
        format!("pathway,substrate,enzyme,product,remark\np,a,-,b,{cell}\np,b,-,c,\n")
    };
    assert_eq!(typed(&table(format!("\"{}\"", "line\n".repeat(90)))).len(), 2);
    let error = refusal("t.csv", table(format!("\"{}\"", "line\n".repeat(150))));
    assert_eq!((error.kind(), error.line()), (ErrorKind::TooLarge, Some(2)));
    assert_says(error, "limit of 100 lines");
    assert_says(refusal("t.csv", table(format!("\"{}", "line\n".repeat(150)))), "never closes");
    assert_says(refusal("t.csv", table("\"open\np,c,-,5\" tube,".into())), "never closes");
}

#[test]
fn a_large_dictionary_is_named_as_the_limit_that_it_is() {
    // The first block's header is 12 bytes from byte 12 on, with its checksum last.
    let mut xz = std::fs::read(fixture("archives/pathways.csv.xz")).unwrap();
    let end = 12 + 4 * usize::from(xz[12]);
    let filter = xz[12..end].windows(2).position(|bytes| bytes == [0x21, 1]).unwrap();
    xz[12 + filter + 2] = 36;
    let checksum = crc32fast::hash(&xz[12..end]).to_le_bytes();
    xz[end..end + 4].copy_from_slice(&checksum);
    let zstd = b"\x28\xb5\x2f\xfd\x00\xa0\x09\x00\x00a".to_vec();
    for bytes in [xz, zstd] {
        let error = refusal("t", bytes);
        assert_eq!(error.kind(), ErrorKind::TooLarge);
        assert_says(error, "dictionary over the limit of 256 MiB");
    }
}

fn zipped(files: &[(impl AsRef<str>, String)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        zip.start_file(name.as_ref(), zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A workbook of sheets, each its attributes and its XML. Cells of style 1 are dates.
fn workbook(sheets: &[(&str, String)]) -> Vec<u8> {
    const KIND: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id: usize, kind: &str, to: &str| {
        format!("<Relationship Id='r{id}' Type='{KIND}/{kind}' Target='{to}'/>")
    };
    let (mut listed, mut links, mut files) = (String::new(), String::new(), Vec::new());
    for (id, (attributes, content)) in sheets.iter().enumerate() {
        listed += &format!("<sheet {attributes} r:id='r{id}'/>");
        links += &link(id, "worksheet", &format!("worksheets/{id}.xml"));
        files
            .push((format!("xl/worksheets/{id}.xml"), format!("<worksheet>{content}</worksheet>")));
    }
    let styles =
        "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/></cellXfs></styleSheet>";
    let root = link(0, "officeDocument", "xl/workbook.xml");
    files.extend([
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        (
            "xl/workbook.xml".into(),
            format!("<workbook xmlns:r='{KIND}'><sheets>{listed}</sheets></workbook>"),
        ),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        ("xl/styles.xml".into(), styles.into()),
    ]);
    zipped(&files)
}

/// Rows whose cells are parted by `|`. A cell that starts with `<` is its own XML.
fn sheet(rows: &str) -> String {
    let cell = |text: &str| match text {
        _ if text.starts_with('<') => text.to_owned(),
        _ => format!("<c t='inlineStr'><is><t>{text}</t></is></c>"),
    };
    let row = |line: &str| format!("<row>{}</row>", line.split('|').map(cell).collect::<String>());
    format!("<sheetData>{}</sheetData>", rows.lines().map(row).collect::<String>())
}

#[test]
fn a_workbook_reads_like_the_table_that_it_shows() {
    assert_eq!(
        contents(fixture("workbooks/pathways.xlsx")),
        contents(fixture("table/pathways.csv"))
    );

    let merged = sheet(
        "Title\n\npathway|substrate|enzyme|product\np|a, oxidised (1,2)|1.1.1.1|\"b\"\n|c||d",
    ) + "<mergeCells><mergeCell ref='A1:D1'/><mergeCell ref='C4:C5'/></mergeCells>";
    let book = workbook(&[
        ("name='Legend'", sheet("colours|mean nothing")),
        ("name='Steps'", merged),
        ("name='Blank'", sheet("")),
        ("name='Old' state='hidden'", sheet("pathway|equation\nold|a = b")),
    ]);
    let (db, report) = try_load(Input::bytes("book.xlsx", book), &LoadOptions::new()).unwrap();
    assert_eq!(steps(&db), ["p: a, oxidised (1,2) > \"b\" by 1.1.1.1", "p: c > d by 1.1.1.1"]);
    assert_says(&report.messages[0], "book.xlsx/Steps, line 4");
    assert_says(report.notes.last().unwrap(), "Legend, Old");
    assert_eq!(report.sources, ["book"]);
}

#[test]
fn a_workbooks_dates_and_errors_are_not_taken_for_data() {
    for (cell, cause) in [
        ("<c s='1'><v>37074</v></c>", "line 2: the enzyme \"2001-07-02\" is a date"),
        ("<c s='1'><v>0.0882061</v></c>", "\"02:07:01\" is a date"),
        ("<c t='e'><v>#REF!</v></c>", "spreadsheet error #REF!"),
        ("<c><f>Z1</f><v></v></c>", "line 2: a cell holds the spreadsheet error #UNCALCULATED!"),
        ("<c t='s'><v>9</v></c>", "damaged"),
        ("<c r='ZZZZZ2'><v>9</v></c>", "damaged"),
    ] {
        let rows = format!("pathway|substrate|enzyme|product\np|a|{cell}|b");
        assert_says(refusal("book.xlsx", workbook(&[("name='S'", sheet(&rows))])), cause);
    }
}

#[test]
fn a_workbook_is_limited_in_the_cells_that_it_implies() {
    let rows: String = (1..5000).map(|row| format!("<c r='XFD{row}'><v>1</v></c>\n")).collect();
    let error = refusal("book.xlsx", workbook(&[("name='S'", sheet(&rows))]));
    assert_eq!(error.kind(), ErrorKind::TooLarge);
}

#[test]
fn a_format_that_is_not_read_is_named_with_the_way_round() {
    let cases: [(Vec<u8>, &str, &str); 8] = [
        (b"MATLAB 5.0 MAT-file, Platform: posix".into(), "MATLAB .mat", "as SBML"),
        (variations::gzip(b"X\n\0\0\0\x03\0\x04\x03\x01"), ".rds", "write.csv"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".into(), "(.xls)", "as .xlsx"),
        (zipped(&[("META-INF/manifest.xml", String::new())]), "office document", "as .xlsx"),
        (b"\x80\x04\x95\x10".into(), "pickle", "CSV"),
        (b"<sbgn><map/></sbgn>".into(), "SBGN-ML", "BioPAX"),
        (b"@prefix bp: <urn:x> .".into(), "Turtle", "RDF/XML"),
        (b"from,to,weight\na,b,1\n".into(), "no format", "substrate"),
    ];
    for (content, what, way_round) in cases {
        let error = refusal("file", content);
        assert_says(&error, what);
        assert_says(error.hint().unwrap(), way_round);
    }
}

#[test]
fn a_biocyc_download_is_loaded_once_from_its_best_form() {
    let flat = std::fs::read_dir(fixture("biocyc")).unwrap().map(|file| {
        let name = file.unwrap().file_name().into_string().unwrap();
        (format!("data/{name}"), fixture_text(&format!("biocyc/{name}")))
    });
    let flat: Vec<(String, String)> = flat.collect();
    let others = [
        ("data/biopax-level2.owl".to_owned(), fixture_text("biopax/level2.owl")),
        ("data/biopax-level3.owl".to_owned(), fixture_text("biopax/level3.owl")),
        ("data/metabolic-reactions.xml".to_owned(), "<sbml><model>".to_owned()),
        ("data/enzymes.col".to_owned(), "REACTION-EQUATION\tPATHWAYS\na -> b\tP\n".to_owned()),
    ];
    let mut all = [&flat[..], &others].concat();
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("data")).unwrap();
    all.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let forwards = Input::bytes("dump.zip", zipped(&all));
    all.reverse();
    for input in [forwards, Input::bytes("dump.zip", zipped(&all)), folder.path().into()] {
        assert_eq!(contents(input.clone()), contents(fixture("biocyc")));
        assert_says(notes(input), "read from its flat files");
    }
    assert_eq!(
        contents(Input::bytes("dump.zip", zipped(&others))),
        contents(fixture("biopax/level3.owl"))
    );
    assert_says(refusal("dump.zip", zipped(&others[2..])), "metabolic-reactions.xml");
}

#[test]
fn an_empty_flat_file_among_others_is_only_noted() {
    let folder = tempfile::tempdir().unwrap();
    let empty = folder.path().join("rnas.dat");
    std::fs::write(&empty, "").unwrap();
    let db = Database::in_memory().unwrap();
    let report = db.load([&fixture("biocyc/pathways.dat"), &empty], &LoadOptions::new()).unwrap();
    assert_eq!(report.pathways, 2);
    assert_says(report.notes.last().unwrap(), "rnas.dat: passed over");
    assert_says(db.load([&empty], &LoadOptions::new()).unwrap_err(), "is empty");
}
