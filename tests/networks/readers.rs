//! Every format gives what its file says, or a message that names the line and the cause.

use std::fs;

use pathdb::network::{Comparison, Identifier, Network, Reader};
use pathdb::{Input, Result};

use crate::{assert_close, assert_says, network, sets, spelt};

fn file(text: &str) -> Input {
    Input::bytes("file.txt", text)
}

fn edges(network: &Network) -> String {
    network.interactions().map(|(a, b)| format!("{a}-{b}")).collect::<Vec<_>>().join(" ")
}

fn read(reader: Reader, text: &str) -> String {
    edges(&reader.network(file(text)).unwrap())
}

fn read_scores(text: &str) -> Result<String> {
    let scores = Reader::new().scores(file(text))?;
    Ok(scores.pairs().map(|(a, b, s)| format!("{a}-{b}={s}")).collect::<Vec<_>>().join(" "))
}

fn read_terms(reader: Reader, text: &str) -> String {
    let annotations = reader.annotations(file(text)).unwrap();
    annotations.pairs().map(|(p, term)| format!("{p}={term}")).collect::<Vec<_>>().join(" ")
}

fn mitab(a: &str, b: &str, taxon: u32, kind: &str, score: &str) -> String {
    let taxon = format!("taxid:{taxon}(some, species)");
    format!(
        "{a}\t{b}\t-\t-\t-\t-\t-\t-\t-\t{taxon}\t{taxon}\tpsi-mi:\"MI:0000\"({kind})\t-\t-\t{score}"
    )
}

fn gaf(id: &str, symbol: &str, qualifier: &str, term: u32, code: &str, synonyms: &str) -> String {
    format!(
        "DB\t{id}\t{symbol}\t{qualifier}\tGO:{term:07}\tREF:1\t{code}\t\tP\ta, b\t{synonyms}\tprotein\ttaxon:1\t20200101\tDB\n"
    )
}

#[test]
fn one_network_reads_the_same_in_every_format_and_habit() {
    let graphml = "<?xml version='1.0'?><graphml xmlns='http://graphml.graphdrawing.org/xmlns'>\
        <key id='d0' for='node' attr.name='name'/><graph edgedefault='directed'>\
        <edge source='n2' target='n0'/><node id='n0'><data key='d0'>A</data></node>\
        <node id='n1'><data key='d0'>B</data></node><node id='n2'><data key='d0'>C</data></node>\
        <data key='d0'>the graph</data><edge source='n0' target='n1'/></graph></graphml>";
    let mitab =
        [("uniprotkb:A", "intact:EBI-1|uniprotkb:B"), ("uniprotkb:\"C\"(gene)", "ensembl:A")]
            .map(|(a, b)| mitab(a, b, 9606, "association", "-"));
    for text in [
        "A\tB\nC\tA\nB\tA\n",
        "A B\r\n\r\nA   C",
        "A\tB\nA C\nA\tB\n",
        "\u{feff}# made by a script\nA,B\n\"A\",\"C\"\n",
        "A;B;0,5\nA;C;0,25\n",
        "A B 0,5\nA C 0,25\n",
        "A B {}\nA C {'weight': 2}\n",
        "3\nA B\nA C\n",
        "My network\nA\tB\nA\tC\n",
        "left\tright\tstrength\nA\tB\t1\nA\tC\t1\n",
        "Exported today\n\n Weight , TARGET,Source\n1,B,A\n,,\n1,C,A\n",
        "#node1\tnode2\tcombined_score\nA\tB\t0.9\nA\tC\t0.4\n",
        "protein1 protein2 fusion combined_score\nA B 0 900\nB A 0 900\nA C 0 400\n",
        "# from left to right\nA B\nA C\n",
        "source\u{a0}target\nA\u{a0}B\nA\u{a0}C\n",
        "Taxid interactor B,Taxid interactor A,ID(s) interactor B,ID(s) interactor A\n-,-,x:B,x:A\n-,-,x:C,x:A\n",
        "Title\n\n#ID\tOfficial Symbol Interactor A\tOfficial Symbol Interactor B\n1\tA\tB\n2\tC\tA\n",
        "A pp B C\n",
        "A\tbinds\tB\nA\tbinds\tC\n",
        "LEDA.GRAPH\nstring\nint\n-2\n# nodes\n3\n|{A}|\n|{B}|\n|{C}|\n2\n1 2 0 |{}|\n3 1 0 |{}|\n",
        "LEDA.GRAPH\nstring\nint\n3\n|{C}|\n|{B}|\n|{A}|\n2\n3 2 0 |{}|\n3 1 0 |{}|\n",
        graphml,
        &mitab.join("\n"),
        &format!("ID interactor A\tID interactor B\n{}", mitab.join("\n")),
        "#BioGRID Interaction ID\tOfficial Symbol Interactor A\tOfficial Symbol Interactor B\n1\tA\tB\n2\tC\tA\n",
    ] {
        let network = Reader::new().network(file(text)).unwrap();
        assert_eq!((edges(&network).as_str(), network.proteins().len()), ("A-B A-C", 3), "{text}");
    }
}

#[test]
fn names_that_look_like_headings_or_hold_spaces_stay_names() {
    assert_eq!(read(Reader::new(), "gene1 gene2\ngene2 gene3\n"), "gene1-gene2 gene2-gene3");
    assert_eq!(read(Reader::new(), "a hub x\nb hub x\n"), "a-hub b-hub");
    let sif = Input::bytes("x.sif", "lone one\nIRAK complex\tbinds\tTLR4\tMD 2\nalso alone\n");
    let network = Reader::new().network(sif).unwrap();
    assert_eq!(edges(&network), "IRAK complex-MD 2 IRAK complex-TLR4");
    assert_eq!(network.proteins().len(), 5);
}

#[test]
fn filters_keep_what_was_asked_for() {
    let string = "protein1 protein2 combined_score\nA B 700\nA C 699\n";
    for cut_off in [0.7, 700.0] {
        assert_eq!(read(Reader::new().min_confidence(cut_off), string), "A-B");
    }
    assert_eq!(read(Reader::new().min_confidence(2.0), "A B 3\nA C 1\n"), "A-B");
    let error = Reader::new().min_confidence(0.5).network(file("A B\n")).unwrap_err();
    assert_says(error, &["file.txt", "no confidence"]);
    let error = Reader::new().min_confidence(0.9).network(file(string)).unwrap_err();
    assert_says(error, &["no interaction that passes the filters"]);

    let intact = [
        mitab("x:A", "x:B", 1, "association", "author score:9|intact-miscore:0.8"),
        mitab("x:A", "x:C", 1, "genetic interaction", "intact-miscore:0.3"),
        mitab("x:D", "x:E", 2, "association", "-"),
        mitab("x:A", "chebi:\"CHEBI:15422\"", 1, "association", "-"),
        mitab("x:A", "-", 1, "association", "-"),
        mitab("x:B", "x:C", 1, "association", "-") + &"\t-".repeat(20) + "\ttrue",
    ]
    .join("\n");
    let all = Reader::new().network(file(&intact)).unwrap();
    assert_eq!(edges(&all), "A-B A-C D-E");
    let said = format!("{:?}", all.warnings());
    assert_says(said, &["genetic", "small molecule", "identifier", "ruled out", "organisms"]);
    assert_eq!(read(Reader::new().taxon(1), &intact), "A-B A-C");
    assert_eq!(read(Reader::new().physical_only(true), &intact), "A-B D-E");
    assert_eq!(read(Reader::new().min_confidence(0.5), &intact), "A-B");

    let biogrid = "#ID\tOfficial Symbol Interactor A\tOfficial Symbol Interactor B\t\
        Experimental System Type\tSWISS-PROT Accessions Interactor A\tSWISS-PROT Accessions Interactor B\n\
        1\tA\tB\tphysical\tP1|P9\tP2\n2\tA\tC\tgenetic\tP1\t-\n";
    assert_eq!(read(Reader::new().physical_only(true), biogrid), "A-B");
    assert_eq!(read(Reader::new().identifier(Identifier::Uniprot), biogrid), "P1-P2");
}

#[test]
fn what_is_left_out_or_doubtful_is_told() {
    let network = Reader::new().network(file("A\tB\nC\tC\nD\tD\n2-Sep\tA\nE\n\tF\n")).unwrap();
    assert_eq!(network.proteins(), ["2-Sep", "A", "B", "C", "D", "E"]);
    let said: Vec<String> = network.warnings().iter().map(ToString::to_string).collect();
    assert_says(
        said.join("\n"),
        &["file.txt, line 2", "itself (2 in all)", "SEPT2", "line 5", "line 6"],
    );
}

#[test]
fn a_bad_network_is_refused_with_its_line_and_cause() {
    let cut_mitab = mitab("x:A", "x:B", 1, "association", "-") + "\nx:A\tx:C\t-";
    for (text, parts) in [
        ("A B\nC D\nIRAK complex TLR4\nE F\n", ["line 3", "tabs"]),
        ("A\tB\n#N/A\tC\n", ["line 2", "spreadsheet"]),
        ("LEDA.GRAPH\ns\ns\n2\n|{A}|\n|{B}|\n2\n1 2 0 |{}|\n", ["line 8", "cut short"]),
        ("LEDA.GRAPH\ns\ns\n2\n|{A}|\n|{B}|\n1\n0 3 0 |{}|\n", ["line 8", "two of the 2 nodes"]),
        ("LEDA.GRAPH\ns\ns\n18446744073709551615\n|{A}|\n", ["line 5", "cut short"]),
        ("<graphml><graph>\n<edge source='a'/></graph></graphml>", ["line 2", "has no target"]),
        ("<graphml><graph><node id='a'/>", ["file.txt", "cut short"]),
        (&cut_mitab, ["line 2", "cut short"]),
        ("graph [\n node [ id 1 ]\n]\n", ["is GML", "edge list"]),
        ("*Vertices 2\n1 \"a\"\n", ["Pajek", "edge list"]),
        (">sp|P1\nMKV\n", ["FASTA", "edge list"]),
        ("# nothing\n", ["file.txt", "no interaction"]),
    ] {
        assert_says(Reader::new().network(file(text)).unwrap_err(), &parts);
    }
}

#[test]
fn scores_read_the_same_in_every_format() {
    let hit =
        |b: &str, bits: &str| format!("a\t{b}\t50.0\t90\t40\t1\t1\t90\t5\t95\t2e-40\t{bits}\n");
    let table = [hit("x", " 200"), hit("x", "31.2"), hit("y", "45.5")].concat();
    for text in [
        "a\tx\t200\na\ty\t45.5\na\tz\t0\n",
        "a x 2e2\na y 45,5",
        "a x\t200\na\ty 45.5\n",
        "Hits\nBit Score;E-value;Subject;Query\n200;1e-50;x;a\n45,5;0,001;y;a\n",
        "one,two,value\na,x,200\na,y,45.5\n",
        &table,
        "# BLASTP 2\n# Query: a\n# Fields: query id, subject id, bit score\n\"a\";\"x\";200\na;y;45,5\n",
        &table.replace('\t', ","),
        &format!("My hits\n\n# BLASTP 2.15.0+\n# Query: a\n{table}"),
        &format!(
            "# BLASTP 2.15.0+\n# Query: b\n# 0 hits found\n# Query: a\n{table}# BLAST processed 2 queries\n"
        ),
        "# BLASTP 2.15.0+\n# Query: a\n# Fields: score, subject acc.ver, bit score, query acc.ver\n510\tx\t200\ta\n99\ty\t45.5\ta\n",
    ] {
        assert_eq!(read_scores(text).unwrap(), "a-x=200 a-y=45.5", "{text}");
    }
    for grouped in ["1,200.5", "1.200,5", "1\u{a0}200,5"] {
        assert_eq!(read_scores(&format!("a\tx\t{grouped}\n")).unwrap(), "a-x=1200.5");
    }
}

#[test]
fn scores_are_never_guessed() {
    for (text, parts) in [
        ("a x 1e-50\na y 0.003\n", ["e-values", "-outfmt 6"]),
        ("qseqid sseqid evalue\na x 0.0\n", ["line 1", "e-values"]),
        ("one two E-value\na x 0.5\n", ["line 1", "e-values"]),
        (
            "# BLASTP 2\n# Query: a\n# Fields: query id, subject id, evalue\n",
            ["line 3", "e-values"],
        ),
        ("a x 1e-50 200\n", ["4 columns", "header"]),
        ("a\tx\t90\na\ty\t1,234\n", ["line 2", "thousands"]),
        ("a;x;90,5\na;y;1.234\n", ["line 2", "thousands"]),
        ("a,x,90\na,z,90\na,y,45,5\n", ["line 3", "decimals"]),
        ("a x 90\na y high\n", ["line 2", "\"high\" is not a number"]),
        ("a x n/a\na y 90\n", ["line 1", "not a number"]),
        ("a x 90\na y -4\n", ["line 2", "-4"]),
        ("a x\na y\n", ["line 1", "missing"]),
        ("a x 0\n", ["file.txt", "no score above zero"]),
    ] {
        assert_says(read_scores(text).unwrap_err(), &parts);
    }
}

#[test]
fn annotations_come_as_gaf_or_one_protein_a_line() {
    for text in [
        "a GO:1 GO:2\t \nb GO:2\nc\n",
        "GO:1\ta\nGO:2\ta\nGO:2\tb\n",
        "a\tGO:1|GO:2\nb\tGO:2\n",
        "a\tGO:1\na\tGO:2\nb GO:2\n",
        "GO ID,Protein\n\"GO:1, GO:2\",a\nGO:2,b\n",
    ] {
        assert_eq!(read_terms(Reader::new(), text), "a=GO:1 a=GO:2 b=GO:2", "{text}");
    }
    assert_eq!(
        read_terms(Reader::new(), "a\tGlycolysis, upper part\n"),
        "a=Glycolysis, upper part"
    );
    assert_eq!(read_terms(Reader::new(), "path:sce00010\tsce:Y1\n"), "sce:Y1=path:sce00010");
    let warnings = |text| Reader::new().annotations(file(text)).unwrap().warnings().to_vec();
    assert!(warnings("a\tGO:1\tchecked\n")[0].message.contains("no GO id"));
    assert!(warnings("a\tGO:1\tGO:2\nb\tglycolysis\n").is_empty());

    let rows = [
        gaf("P1", "abc", "enables", 1, "IDA", "Y1|shared"),
        gaf("P1", "abc", "", 2, "IEA", ""),
        gaf("P1", "abc", "NOT|enables", 3, "IMP", ""),
        gaf("P2", "def", "", 1, "HDA", "Y2|shared|abc"),
    ];
    let text = format!("!gaf-version: 2.2\n!made up, for a test\n{}", rows.concat());
    assert_eq!(read_terms(Reader::new(), &text), "P1=GO:0000001 P1=GO:0000002 P2=GO:0000001");
    let experimental = Reader::new().experimental_only(true);
    assert_eq!(
        read_terms(experimental, &format!("A title\n{}", rows.concat())),
        "P1=GO:0000001 P2=GO:0000001"
    );

    // A network may use symbols or synonyms, but a synonym of two proteins stands for neither.
    let networks = vec![network("1", "abc-shared"), network("2", "Y2-P2")];
    let terms = Reader::new().annotations(file(&text)).unwrap();
    let comparison = Comparison::new(networks, &[]).unwrap().with_annotations(&[terms]).unwrap();
    assert_close(comparison.evaluate(&sets("abc-Y2 shared-P2")).unwrap().measures.goc, 0.5);
}

#[test]
fn other_tools_alignments_are_read() {
    let networks = vec![network("A", "a-p"), network("B", "m-p"), network("C", "x-p")];
    let comparison = Comparison::new(networks, &[]).unwrap();
    for text in [
        "a m x\n- p p\n",
        "a\tm\tx\t0.93\n\tp\tp\t0.5\n",
        "set\tnetwork\tprotein\n1\tA\ta\n1\tC\tx\n2\tB\tp\n1\tB\tm\n2\tC\tp\n",
        r#"{"network_names":["C","B","A"],"sets":[["x","m","a"],["p","p"]],"networks":[[0,1,2],[0,1]]}"#,
    ] {
        let alignment = comparison.evaluate(&Reader::new().sets(file(text)).unwrap()).unwrap();
        assert_eq!(spelt(&alignment.sets), "a-m-x p-p", "{text}");
        assert_eq!((&alignment.networks[1][..], alignment.warnings.len()), (&[1, 2][..], 0));
    }
}

#[test]
fn a_folder_stands_for_its_one_data_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("README.txt"), "This is the worm.\n").unwrap();
    fs::write(folder.path().join("ce.interaction"), "A B\n").unwrap();
    let network = Reader::new().network(folder.path()).unwrap();
    assert_eq!((network.name(), edges(&network).as_str()), ("ce", "A-B"));
    fs::write(folder.path().join("dm.interaction"), "C D\n").unwrap();
    assert_says(Reader::new().network(folder.path()).unwrap_err(), &["2 data files", "dm.inter"]);
}
