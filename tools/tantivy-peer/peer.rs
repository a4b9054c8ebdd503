//! `tantivy-peer DOCUMENTS QUERIES` prints the median time of a top-10 search, in milliseconds.
//!
//! Both files hold the terms of one pathway a line. The index is one segment in memory, searched on one
//! thread by BM25 with block-max pruning: tantivy's fastest ranking, though not the cosine.

use std::error::Error;
use std::time::Instant;

use tantivy::collector::TopDocs;
use tantivy::query::BooleanQuery;
use tantivy::schema::{IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::{Index, IndexWriter, Term, doc};

fn main() -> Result<(), Box<dyn Error>> {
    let files: Vec<String> =
        std::env::args().skip(1).map(std::fs::read_to_string).collect::<Result<_, _>>()?;
    let [documents, queries] = &files[..] else {
        return Err("usage: peer DOCUMENTS QUERIES".into());
    };

    let indexing = TextFieldIndexing::default()
        .set_tokenizer("whitespace")
        .set_index_option(IndexRecordOption::WithFreqs);
    let mut schema = Schema::builder();
    let field =
        schema.add_text_field("terms", TextOptions::default().set_indexing_options(indexing));
    let index = Index::create_in_ram(schema.build());
    let mut writer: IndexWriter = index.writer_with_num_threads(1, 3_000_000_000)?;
    for line in documents.lines() {
        writer.add_document(doc!(field => line))?;
    }
    writer.commit()?;
    writer.wait_merging_threads()?;
    let searcher = index.reader()?.searcher();
    assert_eq!(searcher.segment_readers().len(), 1);

    let mut times = Vec::new();
    // The first round warms the caches.
    for line in queries.lines().chain(queries.lines()) {
        let start = Instant::now();
        let terms = line.split(' ').map(|term| Term::from_field_text(field, term)).collect();
        let hits = searcher.search(
            &BooleanQuery::new_multiterms_query(terms),
            &TopDocs::with_limit(10).order_by_score(),
        )?;
        times.push(start.elapsed());
        assert!(!hits.is_empty());
    }
    let mut times = times.split_off(times.len() / 2);
    times.sort();
    println!("{}", times[times.len() / 2].as_secs_f64() * 1e3);
    Ok(())
}
