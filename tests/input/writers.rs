//! What is exported reads back, and names stay text on the way.

use std::sync::Arc;

use pathdb::{Entity, Pathway, Step, StepKind, Target, Xref};

use crate::*;

#[test]
fn json_loses_nothing_of_any_format() {
    for (name, text) in samples() {
        let json = export(&load(Input::bytes(&name, text)).0, Format::Json);
        assert_eq!(
            export(&load(Input::bytes("copy", json.clone())).0, Format::Json),
            json,
            "{name}"
        );
    }
}

#[test]
fn sbml_reads_back_with_its_ids_equations_and_hierarchy() {
    for (name, id) in [
        ("biocyc", "fictcyc:SUPER-PWY"),
        ("biopax/level3.owl", "reactome:R-FIC-1"),
        ("json", "mine:p"),
    ] {
        let (db, report) = load(fixture(name));
        let (copy, copy_report) = load(Input::bytes("copy", export(&db, Format::Sbml)));
        assert_eq!(
            (copy_report.pathways, copy_report.reactions),
            (report.pathways, report.reactions),
            "{name}"
        );
        let outline = |db: &Database| {
            let mut pathway = db.pathway(id).unwrap();
            let steps = std::mem::take(&mut pathway.steps).into_iter().map(|step| {
                let sides = [&step.left, &step.right, &step.catalysts]
                    .map(|participants| side(participants));
                let primaries = step
                    .left_primaries
                    .iter()
                    .chain(&step.right_primaries)
                    .map(|entity| &entity.id);
                let more =
                    (step.direction, step.reversible, &step.ec, &step.xrefs, step.regulators.len());
                format!("{} {sides:?} {:?} {more:?}", step.id, Vec::from_iter(primaries))
            });
            (steps.collect::<Vec<_>>(), pathway)
        };
        assert_eq!(outline(&copy), outline(&db), "{name}");
    }
}

#[test]
fn a_table_reads_back_with_the_same_terms() {
    for (name, id) in [("biocyc", "fictcyc:SUPER-PWY"), ("table", "table:voie générale@yeast")] {
        let terms = |db: &Database| {
            let rows = db.terms(Target::stored(id)).unwrap().into_iter();
            let mut terms: Vec<_> = rows
                .map(|row| [row.step, row.substrate_name, row.enzyme, row.product_name])
                .collect();
            terms.sort();
            terms
        };
        let (db, _) = load(fixture(name));
        assert_eq!(terms(&load(Input::bytes("copy", export(&db, Format::Table))).0), terms(&db));
    }
}

#[test]
fn names_stay_text() {
    let names = ["=SUM(A1)", "@cmd \"x\"", "-ol <script>&</script>", "tab\there\nand \x1b[31m"];
    let db = Database::in_memory().unwrap();
    db.insert([Pathway::new("s", "+p").with_step(Step::new("#1 a", &names[..2], &names[2..]))])
        .unwrap();
    for format in [Format::Table, Format::Sbml] {
        let written = export(&db, format);
        assert!(!written.contains('\x1b'));
        let (copy, _) = load(Input::bytes("copy", written));
        let steps = copy.pathway("s:+p").unwrap().steps;
        let participants = steps.iter().flat_map(|step| step.left.iter().chain(&step.right));
        let read: Vec<&str> =
            participants.map(|participant| participant.entity.name.as_str()).collect();
        assert!(names[..3].iter().all(|name| read.contains(name)), "{format}: {read:?}");
    }
    let table = export(&db, Format::Table);
    assert!(table.lines().all(|line| line.split('\t').count() == 9));
    assert!(
        table
            .split(['\t', '\n'])
            .all(|cell| cell == "-" || !cell.starts_with(['=', '+', '-', '@']))
    );
}

#[test]
fn every_format_carries_what_lookup_tables_added() {
    let mut step = Step::new("r", &["C90001"], &["C90002"]);
    step.xrefs.push(Xref::new("kegg", "R90001"));
    let db = Database::in_memory().unwrap();
    db.insert([Pathway::new("s", "p").with_step(step)]).unwrap();
    db.load(["lookup/names.tsv", "lookup/links.tsv"].map(fixture), &LoadOptions::new()).unwrap();
    for format in [Format::Json, Format::Sbml, Format::Table] {
        let mut written = Vec::new();
        db.export(&mut written, &ExportOptions::new(format).pathway("s:p")).unwrap();
        let term = load(Input::bytes("copy", written)).0.terms("s:p").unwrap().rows.remove(0);
        let term = [term.substrate_name, term.enzyme, term.product_name];
        assert_eq!(term, ["Fictose", "1.1.1.27", "Fictitol"], "{format}");
    }
}

#[test]
fn an_export_names_what_it_drops_and_reads_back_with_the_rest() {
    let mut step = Step::new("r", &["a"], &["b"]);
    (step.kind, step.spontaneous) = (StepKind::Inhibition, true);
    step.left[0].coefficient = Some("n".into());
    Arc::make_mut(&mut step.left[0].entity).modifications.push("p-S15".into());
    step.sub_steps.push(Step::new("part", &["a"], &["c"]).into());
    let mut pathway = Pathway::new("s", "p").with_step(step);
    pathway.members.push(Entity::compound("loose").into());
    pathway.rule = Some("K90001 K90002".into());
    let db = Database::in_memory().unwrap();
    db.insert([pathway.clone()]).unwrap();

    let warnings = |format| {
        let warnings = db.export(Vec::new(), &ExportOptions::new(format)).unwrap();
        warnings.iter().map(ToString::to_string).collect::<String>()
    };
    assert_eq!(warnings(Format::Json), "");
    for words in ["in no step (1)", "sub-steps (1)", "interactions (1)", "coefficients"] {
        assert_says(warnings(Format::Sbml), words);
        assert_says(warnings(Format::Table), words);
    }
    assert_says(warnings(Format::Table), "rules of modules (1)");

    pathway.members.clear();
    Arc::make_mut(&mut pathway.steps[0]).sub_steps.clear();
    assert_eq!(
        load(Input::bytes("copy", export(&db, Format::Sbml))).0.pathway("p").unwrap(),
        pathway
    );
}

/// cobrapy refuses white space in an id once it has undone the escapes, and a missing stoichiometry.
#[test]
fn sbml_has_the_ids_stoichiometries_and_bounds_that_cobrapy_needs() {
    let mut step = Step::new("r 1", &["some acceptor", "M_x"], &["x"]);
    step.left[0].coefficient = Some("n".into());
    let db = Database::in_memory().unwrap();
    db.insert([Pathway::new("s", "p").with_step(step)]).unwrap();
    let sbml = export(&db, Format::Sbml);
    for id in ["r_1", "some_acceptor", "M_x", "x_2"] {
        assert_says(&sbml, &format!(" id=\"{id}\" metaid"));
    }
    assert_eq!(sbml.matches("stoichiometry=\"1\"").count(), 3);
    assert_says(&sbml, "fbc:lowerFluxBound=\"flux_none\"");
}
