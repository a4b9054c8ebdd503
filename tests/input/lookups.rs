//! Each lookup table gives the rows that it states, and no other table is taken for one.

use crate::*;

/// The rows that a table gives, as `relation|key|value`, sorted.
#[track_caller]
fn rows(table: &str) -> Vec<String> {
    let json = contents(Input::bytes("download", table));
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    let rows: Vec<[String; 3]> = serde_json::from_value(json["lookups"].clone()).unwrap();
    let mut rows: Vec<String> = rows.iter().map(|row| row.join("|")).collect();
    rows.sort();
    rows
}

#[track_caller]
fn assert_gives(table: &str, expected: &str) {
    assert_eq!(rows(table), expected.lines().map(str::trim).collect::<Vec<_>>(), "{table}");
}

fn table(name: &str) -> String {
    fixture_text(&format!("lookup/{name}"))
}

#[test]
fn hgnc_leads_every_id_and_symbol_to_the_entrez_gene() {
    let expected = "alias_symbol|symbol:P99|ncbigene:901
        former_symbol|symbol:C1ORF901|ncbigene:901
        former_symbol|symbol:FIC|ncbigene:901
        gene|ensembl:ENSG00000900001|ncbigene:901
        gene|hgnc:90001|ncbigene:901
        gene|symbol:FIC1|ncbigene:901
        gene|symbol:FIC2|hgnc:90002
        gene|uniprot:Q9ZZZ1|ncbigene:901
        species|hgnc:90002|Homo sapiens
        species|ncbigene:901|Homo sapiens
        symbol|hgnc:90002|FIC2
        symbol|ncbigene:901|FIC1";
    assert_gives(&table("hgnc.tsv"), expected);
    let custom = "Approved symbol,HGNC ID,Previous symbols,Alias symbols,NCBI Gene ID,Ensembl gene ID,\
                  UniProt ID(supplied by UniProt)\n\
                  FIC1,HGNC:90001,\"FIC, C1orf901\",p99,901.0,ENSG00000900001,Q9ZZZ1\n\
                  FIC2,HGNC:90002,,,NA,,\n";
    assert_gives(custom, expected);
}

#[test]
fn gene_info_prefers_the_approved_symbol() {
    let expected = "alias_symbol|symbol:FIC1|ncbigene:901
        alias_symbol|symbol:P99|ncbigene:901
        gene|ensembl:ENSG00000900001|ncbigene:901
        gene|hgnc:90001|ncbigene:901
        gene|symbol:MT-FIC1|ncbigene:901
        species|ncbigene:901|9606
        symbol|ncbigene:901|MT-FIC1";
    let text = table("gene_info.tsv");
    assert_gives(&text, expected);
    assert_gives(text.split_once('\n').unwrap().1, expected);
}

#[test]
fn uniprot_pairs_ids_only_where_a_protein_has_one_gene() {
    let expected = "gene|ensembl:ENSG00000900001|ncbigene:901
        gene|hgnc:90001|ncbigene:901
        gene|symbol:FIC1|ncbigene:901
        gene|uniprot:A0A000ZZZ1|ncbigene:901
        gene|uniprot:Q9ZZZ1|ncbigene:901
        gene|uniprot:Q9ZZZ2|ncbigene:902
        gene|uniprot:Q9ZZZ2|ncbigene:903
        species|ncbigene:901|9606
        symbol|ncbigene:901|FIC1";
    let text = table("idmapping.dat");
    assert_gives(&text, expected);
    assert_gives(&text.lines().rev().collect::<Vec<_>>().join("\n"), expected);
    assert_gives(
        &table("idmapping_selected.tab"),
        "gene|ensembl:ENSG00000900001|ncbigene:901
         gene|uniprot:Q9ZZZ1|ncbigene:901
         species|ncbigene:901|9606",
    );
}

#[test]
fn keggs_list_of_genes_is_read_in_both_layouts() {
    let expected = "alias_symbol|symbol:FCT|kegg.gene:fic:g1
        gene|symbol:FICA|kegg.gene:fic:g1
        species|kegg.gene:fic:g1|fic
        species|kegg.gene:fic:g2|fic
        symbol|kegg.gene:fic:g1|ficA";
    assert_gives(&table("kegg_genes.tsv"), expected);
    assert_gives("fic:g1\tficA, fct; fictase\nfic:g2\tporin, putative\n", expected);
}

#[test]
fn keggs_links_are_read_in_either_direction() {
    for (from, to, expected) in [
        ("fic:g1", "ko:K90001", "orthologue|kegg.gene:fic:g1|kegg.orthology:K90001"),
        ("ko:K90001", "rn:R90001", "reaction|kegg.orthology:K90001|kegg.reaction:R90001"),
        ("ko:K90001", "ec:1.1.1.27", "enzyme|kegg.orthology:K90001|1.1.1.27"),
        ("cpd:C90001", "chebi:900001", "equivalent|kegg:C90001|chebi:900001"),
        (
            "fic:g1",
            "ncbi-geneid:901",
            "gene|kegg.gene:fic:g1|ncbigene:901\nspecies|ncbigene:901|fic",
        ),
        (
            "fic:g1",
            "up:Q9ZZZ1",
            "gene|uniprot:Q9ZZZ1|kegg.gene:fic:g1\nspecies|kegg.gene:fic:g1|fic",
        ),
    ] {
        assert_gives(&format!("{from}\t{to}\n"), expected);
        assert_gives(&format!("{to}\t{from}\n"), expected);
    }
}

#[test]
fn keggs_lists_name_orthologues_and_genomes() {
    assert_gives(
        &table("orthologues.tsv"),
        "enzyme|kegg.orthology:K90001|1.1.1.-
         enzyme|kegg.orthology:K90001|1.1.1.27
         name|kegg.orthology:K90001|fictose dehydrogenase
         name|kegg.orthology:K90002|fictose porin",
    );
    assert_gives(
        "T90001\tfic; Exemplum fictum K-1\nT90002\tPond metagenome\n",
        "name|kegg.organism:fic|Exemplum fictum K-1",
    );
}

#[test]
fn structures_and_formulas_are_never_names() {
    let key = "AAAAAAAAAAAAAA-BBBBBBBBSA-N";
    assert_gives(
        &table("smiles.tsv"),
        "structure|chebi:900001|*C(=O)[O-]
         structure|kegg:C90001|CO
         structure|kegg:C90002|Clc1ccccc1",
    );
    assert_gives(&format!("InChIKey={key}\tC90001\n"), &format!("structure|kegg:C90001|{key}"));
    assert_gives("C90001\tInChI=1S/CH4/h1H4\n", "structure|kegg:C90001|InChI=1S/CH4/h1H4");
    assert_gives("SMILES,ChEBI ID\nCCO,900001\n", "structure|chebi:900001|CCO");
    assert_gives("C90001\t104-1\n", "name|kegg:C90001|104-1");
    assert_gives("C90001\tC6H12O6\n", "formula|kegg:C90001|C6H12O6");
    assert_gives("C90001\tCO\nC90002\tFictose\n", "name|kegg:C90001|CO\nname|kegg:C90002|Fictose");

    let comments = "# A remark\n".repeat(300);
    assert_gives(
        &(comments + &table("chem_prop.tsv")),
        "formula|metanetx:MNXM9001|CH4O
         structure|metanetx:MNXM9001|AAAAAAAAAAAAAA-BBBBBBBBSA-N
         structure|metanetx:MNXM9001|CO
         structure|metanetx:MNXM9001|InChI=1S/CH4O/c1-2/h2H,1H3",
    );
}

#[test]
fn the_compounds_of_models_are_linked_only_where_the_link_is_to_one() {
    assert_gives(
        &table("modelseed.tsv"),
        "equivalent|seed:cpd90001|bigg:fic__D
         equivalent|seed:cpd90001|kegg:C90001
         formula|seed:cpd90001|CH4O
         name|seed:cpd90001|Fictose
         name|seed:cpd90002|Fictan
         structure|seed:cpd90001|CO",
    );
    assert_gives(
        &table("bigg.tsv"),
        "equivalent|bigg:fic__D|biocyc:FICTOSE
         equivalent|bigg:fic__D|kegg:C90001
         name|bigg:fic__D|D-Fictose",
    );
}

#[test]
fn a_table_of_results_is_not_a_lookup_table() {
    for results in [
        "C90001,up\nC90002,down\n",
        "C90001,liver\nC90002,liver\nC90003,gut\nC90004,gut\n",
        "C90001\t-1.5\nC90002\t2e-3\n",
        "C90001,fictose,1.5,0.01\n",
        "C90001\tR90001\n",
        "K90001\t2.5\nK90002\t1.25\n",
        "K90001\tenriched in soil\n",
        "fic:g1\t1.5\n",
        "fic:g1\tessential\n",
        "fic:g1\tliver\t3\tficA, fct; fictase\n",
        "fic:g1\tpath:fic00010\n",
        "name,smiles\nfictose,CCO\n",
    ] {
        assert_eq!(refusal("results", results).file(), Some("results"), "{results}");
    }
}

#[test]
fn a_verdict_whose_name_was_split_is_an_error() {
    let error = refusal("mine.csv", "G6P,same,C90001\nFBP,same,fictose 1,6-bisphosphate\n");
    assert_says(&error, "put quotes around");
    assert_eq!(error.line(), Some(2));
    assert_gives("a,verdict,b,why\nFBP,same,C90001,my notes\n", "same|FBP|C90001");
}
