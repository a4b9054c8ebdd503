//! What R, pandas, Cytoscape and the databases export gives its proteins, and nothing else.

use pathdb::Input;
use pathdb::network::{AlignOptions, Comparison, Identifier, Reader};

use crate::{assert_close, assert_says, network, scores, sets};

fn file(text: &str) -> Input {
    Input::bytes("file.txt", text)
}

/// The proteins, then the interactions.
#[track_caller]
fn read(reader: &Reader, text: &str) -> String {
    let network = reader.network(file(text)).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let pairs = network.interactions().map(|(a, b)| format!(" {a}-{b}"));
    network.proteins().join(",") + &pairs.collect::<String>()
}

#[test]
fn row_numbers_and_headings_never_become_proteins() {
    for text in [
        "\"V1\" \"V2\"\n\"1\" \"ATM\" \"CHK2\"\n\"2\" \"CHK2\" \"P53\"\n",
        "\"from\"\t\"to\"\n\"17\"\t\"ATM\"\t\"CHK2\"\n\"4\"\t\"CHK2\"\t\"P53\"\n",
        "kinase victim\n1 ATM CHK2\n2 CHK2 P53\n",
        "\"\",\"V1\",\"V2\"\n\"1\",\"ATM\",\"CHK2\"\n\"2\",\"CHK2\",\"P53\"\n",
        "1\tATM\tCHK2\n2\tCHK2\tP53\n",
        "X1,X2\nATM,CHK2\nCHK2,P53\n",
        ",0,1\n0,ATM,CHK2\n1,CHK2,P53\n",
        "\t0\t1\t2\n0\tATM\tCHK2\t0.5\n5\tCHK2\tP53\t0.9\n",
        "sep=,\nMy screen\n\n,0,1\n0,ATM,CHK2\n1,CHK2,P53\n",
        "0,1\nATM,CHK2\nCHK2,P53\n",
        "Unnamed: 0,left one,right one\n0,ATM,CHK2\n1,CHK2,P53\n",
        "Entrez_A,Entrez_B,GeneNameA,GeneNameB\n472,11200,ATM,CHK2\n11200,7157,CHK2,P53\n",
        "kind\tsource_genesymbol\ttarget_genesymbol\nx\tATM\tCHK2\ny\tCHK2\tP53\n",
        "protein_x,protein_y\nATM,CHK2\nCHK2,P53\nNA,P53\n",
        "gene\tpartner\nATM\tCHK2\nCHK2\tP53\n",
        "source,target,weight\nATM,CHK2,1\nCHK2,P53,2\nTotal,,3\n",
        "source,target\nATM,CHK2\nCHK2,P53\nGrand Total,2\n",
        "SUID,interaction,name\n7,interacts with,ATM (interacts with) CHK2\n8,pp,CHK2 (pp) P53\n",
        "ATM\t472\tCHK2\t11200\t0.9\texperiments:a,b\nCHK2\t11200\tP53\t7157\t0.6\tpmids:1\n",
    ] {
        assert_eq!(read(&Reader::new(), text), "ATM,CHK2,P53 ATM-CHK2 CHK2-P53", "{text}");
    }
    assert_eq!(
        read(&Reader::new(), ",0,1\n0,472,11200\n1,11200,7157\n"),
        "11200,472,7157 11200-472 11200-7157"
    );
}

#[test]
fn proteins_that_look_like_row_numbers_or_headings_stay() {
    assert_eq!(read(&Reader::new(), "0 1\n1 2\n"), "0,1,2 0-1 1-2");
    assert_eq!(read(&Reader::new(), "from to\n1 2 0.5\n2 3 0.5\n"), "1,2,3 1-2 2-3");
    assert_eq!(read(&Reader::new(), "V1 V2\nV3 V4\n"), "V1,V2,V3,V4 V1-V2 V3-V4");
    assert_eq!(read(&Reader::new(), "node1 node2\nnode3 node4\n").matches('-').count(), 2);
}

#[test]
fn an_adjacency_matrix_gives_its_cells_that_are_not_zero() {
    for text in [
        ",A,B-1,C,D\nA,0,1,0,0\nB-1,1,0,1,0\nC,0,1,0,0\nD,0,0,0,0\n",
        "gene\tA\tB-1\tC\tD\nA\t\t0.5\t\t\nB-1\t\t\t2\t\nC\t\t\t\t\nD\t\t\t\t\n",
        "\"A\" \"B.1\" \"C\" \"D\"\n\"A\" 0 1 0 0\n\"B-1\" 1 0 1 0\n\"C\" 0 1 0 NA\n\"D\" 0 0 NA 0\n",
        ",D,C,B-1,A\nA,0,0,1,0\nB-1,0,1,0,1\nC,0,0,1,0\nD,0,0,0,0\n",
        "Table 2, corrected\n,A,B-1,C,D\nA,0,1,0,0\nB-1,1,0,1,0\nC,0,1,0,0\nD,0,0,0,0\n",
        "A,B-1,C,D\n0,1,0,0\n1,0,1,0\n0,1,0,0\n0,0,0,0\n",
    ] {
        assert_eq!(read(&Reader::new(), text), "A,B-1,C,D A-B-1 B-1-C", "{text}");
    }
    assert_eq!(read(&Reader::new(), ",0,1,2\n0,0,1,0\n1,1,0,0\n2,0,0,0\n"), "0,1,2 0-1");
    let weighted = ",A,B,C\nA,0,0.9,0.2\nB,0.9,0,0\nC,0.2,0,0\n";
    assert_eq!(read(&Reader::new().min_confidence(0.5), weighted), "A,B,C A-B");
}

#[test]
fn a_table_that_is_not_clearly_a_network_is_refused() {
    for (text, cause) in [
        ("ATM\nCHK2\nP53\n", "no interaction"),
        ("gene,day1,day2\nATM,1.5,2\nP53,0.2,7\n", "second column holds numbers"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 0\n1 0 0 0\n", "matrix without the names"),
        (",A,B,C\nA,0,1,0\nB,1,0,1\n", "cut short"),
        ("D,C,B,A,\n0,0,1,0,A\n0,1,0,1,B\n1,0,1,0,C\n0,1,0,0,D\n", "looks like a matrix"),
        ("e1,A,B\ne2,B,C\ne3,C,D\ne4,D,A\n", "which two columns"),
        ("SUID,name,selected,shared name\n61,ATM,false,ATM\n62,P53,false,P53\n", "edge table"),
    ] {
        assert_says(Reader::new().network(file(text)).unwrap_err(), &["file.txt", cause]);
    }
}

#[test]
fn the_kind_of_id_and_the_confidence_can_be_chosen_in_each_export() {
    let api = "stringId_A\tstringId_B\tpreferredName_A\tpreferredName_B\tscore\tnscore\n\
               7.x\t7.y\tATM\tP53\t0.9\t0\n7.x\t7.z\tATM\tRB\t0.4\t0.8\n";
    let hippie = "ATM\t472\tP53\t7157\t0.9\t\nATM\t472\tRB\t5925\t0.4\t\n";
    let confident = Reader::new().min_confidence(0.7);
    let by = |identifier| confident.clone().identifier(identifier);
    assert_eq!([api, hippie].map(|text| read(&confident, text)), ["ATM,P53 ATM-P53"; 2]);
    assert_eq!(read(&by(Identifier::Systematic), api), "7.x,7.y 7.x-7.y");
    assert_eq!(read(&by(Identifier::Entrez), hippie), "472,7157 472-7157");

    let interactor = |n: u32| {
        let others = format!(
            "biogrid:9|entrez gene/locuslink:G{n}|entrez gene/locuslink:Y{n}W|uniprot/swiss-prot:P{n}"
        );
        [format!("entrez gene/locuslink:{n}"), others]
    };
    let row = |partner: u32, method: &str, kind: &str| {
        let ([a, more_a], [b, more_b]) = (interactor(1), interactor(partner));
        format!(
            "{a}\t{b}\t{more_a}\t{more_b}\t-\t-\t{method}\t-\t-\ttaxid:1\ttaxid:1\t{kind}\t-\t-\t0.8\n"
        )
    };
    let mitab = row(2, "psi-mi:\"MI:0018\"(two hybrid)", "psi-mi:\"MI:0407\"(direct interaction)")
        + &row(3, "-", "psi-mi:\"MI:2374\"(\"phenotypic suppression (sensu biogrid)\")")
        + &row(4, "-", "psi-mi:\"MI:2375\"")
        + &row(5, "psi-mi:\"MI:0254\"(genetic interference)", "-");
    assert_eq!(read(&confident.clone().physical_only(true), &mitab), "1,2 1-2");
    for (identifier, expected) in [
        (Identifier::Symbol, "G1,G2 G1-G2"),
        (Identifier::Systematic, "Y1W,Y2W Y1W-Y2W"),
        (Identifier::Entrez, "1,2 1-2"),
        (Identifier::Uniprot, "P1,P2 P1-P2"),
    ] {
        assert_eq!(read(&by(identifier).physical_only(true), &mitab), expected);
    }
}

#[test]
fn twelve_columns_are_not_always_blasts_own() {
    let read = |text: &str| Reader::new().scores(file(text));
    for text in [
        "a\tx\t90.0\t200\t3e-80\t250\t1\t200\t1\t200\t5\t777\n",
        "a\tx\t90.0\t200\t0.0\t250\t1\t200\t1\t200\t0\t777\n",
        "a\tx\t90.0\t200\t20\t0\t1\t200\t1\t200\t210\t777\n",
    ] {
        assert_says(read(text).unwrap_err(), &["which of 12 columns", "header"]);
    }
    for text in [
        "a\tx\t90.0\t200\t20\t0\t1\t200\t1\t200\t0.0\t250\n",
        "a\tx\t90.0\t97.5\t210\t777\t1\t200\t1\t200\t3e-80\t250\n",
        "#string_protein_id_1\tstring_protein_id_2\tbitscore\tstart_1\tend_1\tstart_2\tend_2\na\tx\t250\t1\t9\t1\t9\n",
        ",0,1,2\n0,a,x,250\n",
    ] {
        assert_eq!(read(text).unwrap().pairs().collect::<Vec<_>>(), [("a", "x", 250.0)], "{text}");
    }
}

#[test]
fn strings_proteins_are_found_under_their_ensembl_ids() {
    let networks =
        vec![network("A", "9606.ENSP1-9606.ENSP2"), network("B", "7955.ENSDARP1-7955.ENSDARP2")];
    let comparison =
        Comparison::new(networks, &[scores("hits", "ENSP1.4-ENSDARP2.1=300")]).unwrap();
    let alignment = comparison.align(&AlignOptions::new()).unwrap();
    assert_eq!(alignment.sets[0], ["9606.ENSP1", "7955.ENSDARP2"]);
}

#[test]
fn neither_categories_nor_no_data_count_as_shared_function() {
    let gaf = |protein: &str, term: &str, code: &str| {
        format!("DB\t{protein}\t{protein}\t\tGO:{term}\tR:1\t{code}\t\tP\n")
    };
    let goc = |text: &str| {
        let terms = Reader::new().annotations(file(text)).unwrap();
        let comparison =
            Comparison::new(vec![network("A", "a-b"), network("B", "x-y")], &[]).unwrap();
        comparison.with_annotations(&[terms]).unwrap().evaluate(&sets("a-x")).unwrap().measures.goc
    };
    for text in [
        "#string_protein_id\tcategory\tterm\tdescription\na\tProcess\tGO:1\tone\nx\tProcess\tGO:2\tone\n",
        "a\tProtein domains\tPF00001\nx\tProtein domains\tPF00002\n",
        "a\tProcess\tGO:1\nx\tProcess\tGO:2\n",
        "a GO:0008150 GO:1\nx GO:0008150 GO:2\n",
        "GeneID\tGO_ID\tQualifier\na\tGO:1\tenables\nx\tGO:1\tNOT enables\n",
        &(gaf("a", "0005575", "ND") + &gaf("x", "0005575", "ND")),
    ] {
        assert_close(goc(text), 0.0);
    }
    assert_close(
        goc(&(gaf("a", "0005575", "ND") + &gaf("a", "1", "IDA") + &gaf("x", "1", "IEA"))),
        1.0,
    );
}
