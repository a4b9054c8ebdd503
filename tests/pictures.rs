//! Pictures: no label overlaps another, cycles are rings, and names stay text in every format.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Output};

use pathdb::alignment::{AlignOptions, Method};
use pathdb::picture::Picture;
use pathdb::{
    Database, Direction, Effect, Entity, EntityKind, Filter, LoadOptions, MatrixOptions,
    Participant, Pathway, Regulator, SearchOptions, Step, StepKind,
};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use quick_xml::events::Event;

/// An element of an XML document.
#[derive(Clone, Debug, Default)]
struct Element {
    name: String,
    attributes: BTreeMap<String, String>,
    text: String,
    /// The class of the nearest group that has one.
    class: String,
    /// The sum of the translations on it and around it.
    shift: [f64; 2],
}

impl Element {
    fn number(&self, name: &str) -> f64 {
        self.attributes[name].parse().unwrap()
    }

    /// A rectangle's left, top, right and bottom.
    fn bounds(&self) -> [f64; 4] {
        let (x, y) = (self.shift[0] + self.number("x"), self.shift[1] + self.number("y"));
        [x, y, x + self.number("width"), y + self.number("height")]
    }

    fn centre(&self) -> [f64; 2] {
        let [left, top, right, bottom] = self.bounds();
        [f64::midpoint(left, right), f64::midpoint(top, bottom)]
    }
}

/// The elements of a document, which must be well formed, in the order in which they end.
fn parse(xml: &str) -> Vec<Element> {
    assert!(!xml.contains(|c: char| c.is_control() && c != '\n'));
    let mut reader = quick_xml::Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut elements) = (vec![Element::default()], Vec::new());
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event().unwrap();
        let raw = &xml[start..reader.buffer_position() as usize];
        let parent = open.last_mut().unwrap();
        match event {
            Event::Start(_) => {
                let (name, rest) = raw[1..].split_at(raw[1..].find([' ', '>', '/']).unwrap());
                let parts: Vec<&str> = rest.split('"').collect();
                let pair =
                    |pair: &[&str]| (pair[0].trim_matches([' ', '=']).into(), pair[1].into());
                let attributes: BTreeMap<String, String> =
                    parts.chunks_exact(2).map(pair).collect();
                let mut shift = parent.shift;
                let numbers =
                    attributes.get("transform").map(|text| text.split(['(', ' ', ')']).skip(1));
                for (shift, by) in shift.iter_mut().zip(numbers.into_iter().flatten()) {
                    *shift += by.parse::<f64>().unwrap();
                }
                let class = attributes.get("class").unwrap_or(&parent.class).clone();
                open.push(Element {
                    name: name.into(),
                    attributes,
                    text: String::new(),
                    class,
                    shift,
                });
            }
            Event::Text(_) | Event::GeneralRef(_) => {
                parent.text += &quick_xml::escape::unescape(raw).unwrap();
            }
            Event::End(_) => elements.extend(open.pop()),
            Event::Eof => break,
            _ => {}
        }
    }
    assert_eq!(open.len(), 1);
    elements
}

fn texts(xml: &str, name: &str, class: &str) -> Vec<String> {
    let wanted =
        parse(xml).into_iter().filter(|e| e.name == name && (class.is_empty() || e.class == class));
    wanted.map(|element| element.text).collect()
}

/// The box of each compound and step, with its tip as its text.
fn boxes(svg: &str) -> Vec<Element> {
    let elements = parse(svg);
    let boxes =
        elements.windows(2).filter(|pair| pair[0].name == "title" && pair[1].name == "rect");
    let boxes = boxes.map(|pair| Element { text: pair[0].text.clone(), ..pair[1].clone() });
    boxes.filter(|element| ["compound", "step"].contains(&&*element.class)).collect()
}

/// Checks that the boxes are apart and on the sheet, and returns how many there are.
fn check_boxes(svg: &str) -> usize {
    assert!(!svg.contains("NaN") && !svg.contains("\"inf"));
    let (sheet, boxes) = (parse(svg).pop().unwrap(), boxes(svg));
    let bounds: Vec<[f64; 4]> = boxes.iter().map(Element::bounds).collect();
    for (place, a) in bounds.iter().enumerate() {
        let name = &boxes[place].text;
        let fits = a[2] <= sheet.number("width") && a[3] <= sheet.number("height");
        assert!(a[0] >= 0.0 && a[1] >= 0.0 && fits, "{name} is off the sheet");
        for (b, other) in bounds[..place].iter().zip(&boxes) {
            let overlap = a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
            assert!(!overlap, "{name} overlaps {}", other.text);
        }
    }
    boxes.len()
}

/// Checks that compounds lie on one circle, clockwise in the order given.
fn check_ring(svg: &str, compounds: &[&str]) {
    let boxes = boxes(svg);
    let centre = |name: &&str| boxes.iter().find(|b| b.text == *name).expect(name).centre();
    let spots: Vec<[f64; 2]> = compounds.iter().map(centre).collect();
    // Chord over the sine of the opposite angle is the diameter, and its sign is the sense.
    let diameter = |three: &[[f64; 2]]| {
        let [a, b, c] = [(0, 1), (1, 2), (0, 2)]
            .map(|(i, j)| [three[j][0] - three[i][0], three[j][1] - three[i][1]]);
        [a, b, c].map(|side| side[0].hypot(side[1])).iter().product::<f64>()
            / (a[0] * b[1] - a[1] * b[0])
    };
    let diameters: Vec<f64> = spots.windows(3).map(diameter).collect();
    assert!(
        diameters.iter().all(|d| *d > 0.0 && (d / diameters[0] - 1.0).abs() < 0.02),
        "{diameters:?}"
    );
}

fn example() -> Database {
    let db = Database::in_memory().unwrap();
    db.load(pathdb::example(), &LoadOptions::new().source("textbook")).unwrap();
    db
}

fn addresses(db: &Database) -> Vec<String> {
    db.list("", &Filter::new()).unwrap().iter().map(|p| format!("{}:{}", p.source, p.id)).collect()
}

fn chain(id: &str, compounds: &[impl AsRef<str>]) -> Pathway {
    let steps = compounds.windows(2).enumerate();
    steps.fold(Pathway::new("test", id), |pathway, (place, pair)| {
        pathway.with_step(Step::new(format!("s{place}"), &[pair[0].as_ref()], &[pair[1].as_ref()]))
    })
}

fn draw(pathway: Pathway) -> Picture {
    Picture::pathway(&Database::in_memory().unwrap().describe(pathway).unwrap())
}

#[test]
fn a_cycle_is_a_ring_and_a_chain_runs_down_the_page() {
    let db = example();
    let svg = |id: &str| Picture::pathway(&db.describe(id).unwrap()).svg();
    let ring = ["citrate", "isocitrate", "2-oxoglutarate", "succinate", "fumarate", "oxaloacetate"];
    check_ring(&svg("tca-cycle-human"), &ring);

    let boxes = boxes(&svg("glycolysis-ecoli"));
    let y = |name| boxes.iter().find(|b| b.text == name).unwrap().centre()[1];
    let chain = ["D-glucose", "D-fructose 6-phosphate", "phosphoenolpyruvate", "pyruvate"];
    assert!(chain.map(y).is_sorted_by(|a, b| a < b));
}

#[test]
fn a_one_to_many_mapping_is_one_band_and_mapped_steps_are_level() {
    let alignment =
        example().align("lysine-ecoli", "lysine-arabidopsis", &AlignOptions::new()).unwrap();
    let svg = Picture::alignment(&alignment).svg();
    let bands = texts(&svg, "title", "mapping");
    assert_eq!(bands.len(), alignment.mappings.len());
    assert_eq!(bands.iter().filter(|band| band.starts_with("3 steps to 1,")).count(), 1);

    let steps: Vec<Element> = boxes(&svg).into_iter().filter(|b| b.class == "step").collect();
    let (left, right) = steps.split_at(alignment.left.steps);
    let centre =
        |side: &[Element], id: &str| side.iter().find(|b| b.text.starts_with(id)).unwrap().centre();
    for mapping in alignment.mappings.iter().filter(|m| m.left.len() + m.right.len() == 2) {
        let (a, b) = (centre(left, &mapping.left[0]), centre(right, &mapping.right[0]));
        assert!(a[0] < b[0] && (a[1] - b[1]).abs() < 0.2);
    }
}

#[test]
fn the_heat_map_and_the_tree_put_like_beside_like() {
    let ids = ["lysine-ecoli", "glycolysis-ecoli", "lysine-arabidopsis", "glycolysis-human"];
    let matrix = example().matrix(ids, &MatrixOptions::new()).unwrap();
    for (picture, class) in
        [(Picture::matrix(&matrix), "row"), (Picture::tree(&matrix).unwrap(), "leaf")]
    {
        let rows = texts(&picture.svg(), "text", class);
        assert_eq!([&rows[0][..6], &rows[2][..6]], [&rows[1][..6], &rows[3][..6]]);
        assert!(rows.contains(&"Glycolysis (Homo sapiens)".to_owned()));
    }
    let graphml = Picture::tree(&matrix).unwrap().graphml();
    assert_eq!([texts(&graphml, "node", "").len(), texts(&graphml, "edge", "").len()], [7, 6]);
}

fn protein(name: &str) -> Entity {
    Entity::new(EntityKind::Protein, name, name)
}

fn signal(from: Entity, kind: StepKind, to: Entity) -> Step {
    let mut step = Step::new(format!("{}-{}", from.name, to.name), &[], &[]);
    (step.left, step.kind, step.right) =
        (vec![Participant::new(from)], kind, vec![Participant::new(to)]);
    step
}

#[test]
fn a_cascade_is_unbroken_at_its_hub_and_inhibition_ends_in_a_bar() {
    let mut pathway = Pathway::new("test", "cascade")
        .with_step(signal(protein("MEK"), StepKind::Activation, protein("ERK")))
        .with_step(signal(protein("DUSP"), StepKind::Inhibition, protein("ERK")));
    for target in 0..20 {
        pathway = pathway.with_step(signal(
            protein("ERK"),
            StepKind::Influence,
            protein(&format!("T{target}")),
        ));
    }
    let picture = draw(pathway);
    let svg = picture.svg();
    check_boxes(&svg);
    let boxes = boxes(&svg);
    let only = |name: &str| match boxes.iter().filter(|b| b.text == name).collect::<Vec<_>>()[..] {
        [only] => only.centre()[1],
        ref all => panic!("{name} has {} boxes", all.len()),
    };
    assert!(only("MEK") < only("ERK") && only("ERK") < only("T7"));
    // One on ERK, and one in the key.
    assert_eq!(texts(&svg, "path", "bar").len(), 2);
    assert_eq!(picture.dot().matches("arrowhead=tee").count(), 1);
    assert!(picture.graphml().contains("<data key=\"edge_effect\">inhibits</data>"));
}

#[test]
fn modified_forms_controls_and_members_are_drawn() {
    let mut active = protein("TF");
    active.modifications.push("p-S15".into());
    let mut switch = signal(protein("TF"), StepKind::Conversion, active.clone());
    switch.catalysts.push(Participant::new(protein("KINASE")));
    let mut expression = signal(protein("-"), StepKind::Template, protein("TARGET"));
    expression.left.clear();
    expression.regulators.push(Regulator::new(active, Effect::Activates));
    let mut pathway = Pathway::new("test", "relay")
        .with_step(signal(protein("RECEPTOR"), StepKind::Activation, protein("KINASE")))
        .with_step(switch)
        .with_step(expression);
    pathway.members = ["LONE", "LONE", "TF"].map(|name| protein(name).into()).to_vec();
    let svg = draw(pathway.clone()).svg();
    let mut drawn: Vec<Element> =
        boxes(&svg).into_iter().filter(|b| b.class == "compound").collect();
    drawn.retain(|b| b.text != "TF");
    drawn.sort_by(|a, b| a.centre()[1].total_cmp(&b.centre()[1]));
    let names: Vec<&str> = drawn.iter().map(|b| b.text.as_str()).collect();
    assert_eq!(names, ["RECEPTOR", "KINASE", "TF (p-S15)", "TARGET", "LONE"]);

    pathway.steps.clear();
    let picture = draw(pathway);
    assert_eq!(check_boxes(&picture.svg()), 2);
    assert_eq!(texts(&picture.graphml(), "node", "").len(), 2);
}

fn tangle(id: &'static str) -> impl Strategy<Value = Pathway> {
    let side = || prop::collection::vec(0..14_usize, 0..3);
    prop::collection::vec((side(), side(), any::<bool>()), 0..18).prop_map(move |steps| {
        let name = |number: &usize| format!("compound {number}{}", "-longer".repeat(number % 7));
        let mut pathway = Pathway::new("test", id);
        for (place, (left, right, both_ways)) in steps.iter().enumerate() {
            let names = [left, right].map(|side| side.iter().map(name).collect::<Vec<_>>());
            let [left, right] =
                names.each_ref().map(|side| side.iter().map(|name| &**name).collect::<Vec<_>>());
            let mut step = Step::new(format!("s{place}"), &left, &right);
            step.direction = if *both_ways { Direction::Both } else { Direction::LeftToRight };
            pathway = pathway.with_step(step);
        }
        pathway
    })
}

proptest! {
    #![proptest_config(Config {
        cases: 40, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..Config::default()
    })]

    #[test]
    fn no_boxes_overlap_whatever_the_signs(mut pathway in tangle("a"), seed in 0..1000_usize) {
        use StepKind::*;
        for (place, step) in pathway.steps.iter_mut().enumerate() {
            let (step, pick) = (std::sync::Arc::make_mut(step), seed + place * place);
            step.kind = [Conversion, Activation, Inhibition, Influence, Binding, Template][pick % 6];
            let regulator = |n| Regulator::new(Entity::compound(&format!("compound {}", 7 * n)), Effect::Inhibits);
            step.regulators.extend((0..pick % 4).map(regulator));
        }
        let svg = draw(pathway.clone()).svg();
        check_boxes(&svg);
        let tips = texts(&svg, "title", "step");
        prop_assert_eq!(tips.iter().flat_map(|tip| tip.lines()).count(), pathway.steps.len());
    }

    #[test]
    fn every_step_is_drawn_and_no_boxes_overlap(a in tangle("a"), b in tangle("b")) {
        let svg = draw(a.clone()).svg();
        check_boxes(&svg);
        let tips = texts(&svg, "title", "step");
        prop_assert_eq!(tips.iter().flat_map(|tip| tip.lines()).count(), a.steps.len());
        prop_assert_eq!(&svg, &draw(a.clone()).svg());

        for method in [Method::Campways, Method::Mimo] {
            let options = AlignOptions::new().method(method).k(2).max_chain(2).max_solutions(5);
            let alignment = Database::in_memory()?.align(a.clone(), b.clone(), &options)?;
            let svg = Picture::alignment(&alignment).svg();
            check_boxes(&svg);
            prop_assert_eq!(texts(&svg, "title", "step").len(), a.steps.len() + b.steps.len());
            prop_assert_eq!(texts(&svg, "title", "mapping").len(), alignment.mappings.len());
        }
    }
}

#[test]
fn names_stay_text_in_every_format() {
    const NAME: &str = "<script>\"]; x -> y [\\N &lt; ']]>";
    let mut pathway = chain(NAME, &[NAME, "a\u{0}\u{1b}b", "c"]);
    pathway.name = NAME.to_owned();
    pathway = pathway.with_step(Step::new(NAME, &["c"], &["d"]));
    let db = example();
    let pathway = pathway.with_step(Step::new("last", &["d"], &["pyruvate"]));
    let alignment = db.align(pathway.clone(), pathway.clone(), &AlignOptions::new()).unwrap();
    let mut search = db.search("glycolysis-ecoli", &SearchOptions::new()).unwrap();
    (search.query_name, search.hits[0].name) = (NAME.to_owned(), NAME.to_owned());
    let matrix =
        db.matrix([pathway.clone(), chain("b", &["c", "d"])], &MatrixOptions::new()).unwrap();
    let pictures = [
        draw(pathway),
        Picture::alignment(&alignment),
        Picture::search(&search, &[alignment]),
        Picture::matrix(&matrix),
        Picture::tree(&matrix).unwrap(),
    ];
    for picture in pictures {
        for xml in [picture.svg(), picture.html(), picture.graphml()] {
            let elements = parse(&xml);
            assert!(elements.iter().all(|element| element.name != "script"), "{picture:?}");
            assert!(elements.iter().any(|element| element.text.contains(NAME)), "{picture:?}");
        }
        let dot = picture.dot();
        assert!(dot.contains(r#"<script>\"]; x -> y [\\N &amp;lt; ']]>"#), "{dot}");
        let unescaped = dot.replace("\\\\", "").replace("\\\"", "");
        assert!(unescaped.split('"').step_by(2).all(|code| !code.contains("x -> y")));
        assert!(!dot.contains(['\0', '\u{1b}']));
    }
}

#[test]
fn empty_results_say_so() {
    assert!(draw(Pathway::new("test", "empty")).svg().contains("no steps"));
    let db = example();
    let search = db.search("glycolysis-ecoli", &SearchOptions::new().top(0)).unwrap();
    assert!(Picture::search(&search, &[]).html().contains("No stored pathway"));
    let matrix = db.matrix([""; 0], &MatrixOptions::new()).unwrap();
    assert!(Picture::matrix(&matrix).svg().contains("nothing to compare"));
    assert!(Picture::tree(&matrix).is_err());
}

#[test]
fn a_huge_pathway_is_cut_with_a_warning_but_whole_as_a_graph() {
    let names: Vec<String> = (0..=600).map(|number| format!("compound {number}")).collect();
    let picture = draw(chain("long", &names));
    let svg = picture.svg();
    assert_eq!(check_boxes(&svg), 500 + 501);
    assert!(
        picture.warnings()[0].message.contains("first 500 of 600 steps")
            && svg.contains("500 of 600")
    );
    assert_eq!(texts(&picture.graphml(), "node", "").len(), 600 + 601);
}

fn run(folder: &Path, line: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pathdb"));
    command.current_dir(folder).env_remove("PATHDB_DB").args(line.split(' ')).output().unwrap()
}

#[test]
fn each_command_writes_each_format() {
    let folder = tempfile::tempdir().unwrap();
    let db = Database::open(folder.path().join("pathways.db")).unwrap();
    db.load(pathdb::example(), &LoadOptions::new().source("textbook")).unwrap();
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let commands = [
        "show lysine-ecoli",
        "search lysine-ecoli",
        "align lysine-ecoli lysine-arabidopsis",
        "matrix",
        "tree",
    ];
    for command in commands {
        let drawn = run(folder.path(), &format!("{command} --svg s --html h --dot d --graphml g"));
        assert!(drawn.status.success(), "{drawn:?}");
        assert_eq!(drawn.stdout, run(folder.path(), command).stdout);
        for (file, root) in [("s", "svg"), ("h", "html"), ("g", "graphml")] {
            assert_eq!(parse(&read(file)).pop().unwrap().name, root);
            assert!(read(file).contains("Lysine"), "{command} {root}");
        }
        assert!(read("d").starts_with("digraph"));
        assert!(!read("h").contains("src=") && !read("h").contains("href="));
        assert_eq!(run(folder.path(), &format!("{command} --svg -")).stdout, read("s").as_bytes());
    }
    let failures = [
        ("show lysine-ecoli --svg - --dot -", 2),
        ("show lysine-ecoli --svg - --json", 2),
        ("search lysine-ecoli threonine-ecoli --svg s", 2),
        ("show lysine-ecoli --svg missing/s", 1),
        ("show lysine-ecoli --svg pathways.db", 1),
    ];
    for (line, code) in failures {
        assert_eq!(run(folder.path(), line).status.code(), Some(code), "{line}");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn no_boxes_overlap_in_any_real_pathway() {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    let db = Database::in_memory().unwrap();
    let dumps = [
        ("e", "biocyc/ecocyc-14.6"),
        ("k", "kegg/ec-2010.tar.gz"),
        ("k", "tables/kegg-compound-names.tsv.gz"),
        ("r", "reactome/biopax/Saccharomyces_cerevisiae.owl.gz"),
    ];
    for (source, path) in dumps {
        db.load([data.join(path)], &LoadOptions::new().source(source)).unwrap();
    }
    let svg = |address: &str| Picture::pathway(&db.describe(address).unwrap()).svg();
    let drawn = addresses(&db).into_iter().filter(|address| check_boxes(&svg(address)) > 0);
    assert!(drawn.count() > 1000);
    check_ring(
        &svg("e:TCA"),
        &["citrate", "2-oxoglutarate", "succinate", "fumarate", "oxaloacetate"],
    );
    for (a, b) in
        [("e:TCA", "k:ec00020"), ("e:GLYCOLYSIS", "r:R-SCE-70171"), ("k:ec00010", "k:ec00620")]
    {
        let alignment = db.align(a, b, &AlignOptions::new()).unwrap();
        assert!(check_boxes(&Picture::alignment(&alignment).svg()) > 20);
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn real_signalling_pathways_are_drawn_whole() {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    let db = Database::in_memory().unwrap();
    let dumps = ["kegg/hsa-recent.tar.gz", "wikipathways/gpml2021-samples.tar.zst"];
    db.load(dumps.map(|dump| data.join(dump)), &LoadOptions::new()).unwrap();
    let svg = |address: &str| Picture::pathway(&db.describe(address).unwrap()).svg();
    for address in addresses(&db).iter().filter(|a| a.contains("WP") || a.contains("hsa040")) {
        assert!(check_boxes(&svg(address)) > 0, "{address}");
    }
    let mapk = boxes(&svg("hsa04010"));
    assert_eq!(
        mapk.iter().filter(|b| b.class == "compound" && b.text.starts_with("MAPK1 ")).count(),
        1
    );
    assert!(check_boxes(&svg("hsa03050")) > 40);
}
