//! What the fuzz targets in `.ci/fuzz/` call. Any input may be refused; none may panic, hang or take
//! much memory.

use std::io::{Cursor, Write};
use std::sync::LazyLock;

use crate::formats::{self, Document, ReadOptions};
use crate::network::Reader;
use crate::{Database, Format, Input, LoadOptions, Monitor, Pattern, SearchOptions, Target};

fn read(name: &str, bytes: &[u8], format: Option<Format>) -> crate::Result<Vec<Document>> {
    formats::read(&[Input::bytes(name, bytes)], &ReadOptions { format, ..ReadOptions::default() })
}

/// Whatever is read must come back from JSON unchanged, and from SBML with as many pathways.
fn read_and_write(bytes: &[u8], format: Format) {
    for document in read("fuzz", bytes, Some(format)).unwrap_or_default() {
        // Comparing sets that nest with much sharing takes long, and tells nothing new.
        let entities = document.pathways.iter().flat_map(|p| &p.steps).flat_map(|s| s.entities());
        let nested = entities.flat_map(|entity| &entity.parts).flat_map(|part| &part.parts);
        if bytes.len() % 8 != 0 || nested.count() > 100 {
            continue;
        }
        let through = |format| {
            let mut written = Vec::new();
            formats::write(format, &document, &mut written).expect("memory takes any bytes");
            read("fuzz", &written, Some(format)).expect("we read what we write").remove(0)
        };
        let copy = through(Format::Json);
        assert!(copy.pathways == document.pathways && copy.loose == document.loose);
        assert_eq!(copy.lookups, document.lookups);
        assert_eq!(through(Format::Sbml).pathways.len(), document.pathways.len());
    }
}

/// Compression, archives, encodings, and telling the format.
pub fn archives(bytes: &[u8]) {
    let _ = read("fuzz", bytes, None);
}

/// Pathway Tools flat files, with records of every kind in one.
pub fn biocyc(bytes: &[u8]) {
    read_and_write(bytes, Format::BioCyc);
}

/// BioPAX.
pub fn biopax(bytes: &[u8]) {
    read_and_write(bytes, Format::BioPax);
}

/// SBML.
pub fn sbml(bytes: &[u8]) {
    read_and_write(bytes, Format::Sbml);
}

/// KGML.
pub fn kgml(bytes: &[u8]) {
    read_and_write(bytes, Format::Kgml);
}

/// Pathway tables.
pub fn table(bytes: &[u8]) {
    read_and_write(bytes, Format::Table);
}

/// Lookup tables.
pub fn lookup(bytes: &[u8]) {
    read_and_write(bytes, Format::Lookup);
}

/// Our JSON.
pub fn json(bytes: &[u8]) {
    read_and_write(bytes, Format::Json);
}

/// GPML.
pub fn gpml(bytes: &[u8]) {
    read_and_write(bytes, Format::Gpml);
}

/// Gene sets.
pub fn gmt(bytes: &[u8]) {
    read_and_write(bytes, Format::Gmt);
}

/// KEGG's flat entries, and the rules of modules.
pub fn kegg(bytes: &[u8]) {
    read_and_write(bytes, Format::Kegg);
}

/// Models in JSON and YAML.
pub fn cobra(bytes: &[u8]) {
    read_and_write(bytes, Format::Cobra);
}

/// Workbooks. Checksums stop most changes to a whole one, so other bytes become a sheet's XML.
pub fn workbooks(bytes: &[u8]) {
    const SHEET: &str = "xl/worksheets/sheet1.xml";
    let with_sheet = || -> zip::result::ZipResult<Vec<u8>> {
        let model = include_bytes!("../tests/input/fixtures/workbooks/pathways.xlsx");
        let mut model = zip::ZipArchive::new(Cursor::new(&model[..]))?;
        let mut book = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for index in 0..model.len() {
            if model.index_for_name(SHEET) != Some(index) {
                book.raw_copy_file(model.by_index(index)?)?;
            }
        }
        book.start_file(SHEET, zip::write::SimpleFileOptions::default())?;
        book.write_all(bytes)?;
        Ok(book.finish()?.into_inner())
    };
    if bytes.starts_with(b"PK") {
        archives(bytes);
    } else {
        archives(&with_sheet().expect("memory takes any bytes"));
    }
}

/// Genome annotations.
pub fn annotation(bytes: &[u8]) {
    let _ = formats::annotation::read(&Input::bytes("fuzz", bytes), &Monitor::new());
}

/// Lists of genes or compounds.
pub fn gene_lists(bytes: &[u8]) {
    let _ = formats::gene_list::read(&Input::bytes("fuzz", bytes));
}

/// SMILES and InChI, and the keys that are made of them.
pub fn structures(bytes: &[u8]) {
    use crate::chemistry::{is_structure, isomer_key, skeleton_key};
    let text = String::from_utf8_lossy(bytes);
    let _ = (is_structure(&text), skeleton_key(&text), isomer_key(&text));
}

/// Protein networks in every format.
pub fn networks(bytes: &[u8]) {
    let _ = Reader::new().network(Input::bytes("fuzz", bytes));
    let name = if bytes.len() % 2 == 0 { "fuzz.sif" } else { "fuzz" };
    let _ =
        Reader::new().min_confidence(0.5).physical_only(true).network(Input::bytes(name, bytes));
}

/// Similarity scores, annotations and match sets.
pub fn network_tables(bytes: &[u8]) {
    let (reader, input) =
        (Reader::new().experimental_only(bytes.len() % 2 == 0), Input::bytes("fuzz", bytes));
    let _ = (reader.scores(input.clone()), reader.annotations(input.clone()), reader.sets(input));
}

/// The store's blocks and records.
pub fn records(bytes: &[u8]) {
    crate::store::fuzz_records(bytes);
}

/// Patterns, chains, and the names, ids and structures in them.
pub fn queries(bytes: &[u8]) {
    static STORE: LazyLock<Database> = LazyLock::new(|| {
        let store = Database::in_memory().expect("memory holds a store");
        store.load(crate::example(), &LoadOptions::new()).expect("the example loads");
        store
    });
    let text = String::from_utf8_lossy(bytes);
    let _ = text.parse::<Pattern>();
    let _ = STORE.search(Target::typed(text), &SearchOptions::new().top(1));
}
