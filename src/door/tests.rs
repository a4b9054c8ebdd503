//! What holds for every method. The bindings' tests compare each method's answers with the command's.

use serde_json::{Value, json};

use super::{Call, methods};
use crate::{Database, ErrorKind, Filter, Input, LoadOptions, Measure, Result, SearchOptions};

fn textbook() -> Database {
    let db = Database::in_memory().unwrap();
    db.load(crate::example(), &LoadOptions::new().source("textbook")).unwrap();
    db
}

fn ask(db: &Database, method: &str, arguments: &Value) -> Result<Value> {
    let answer = db.call(Call::new(method, &arguments.to_string())?)?;
    Ok(serde_json::from_str(answer.json()).unwrap())
}

#[test]
fn every_method_refuses_an_unknown_option_by_name() {
    let db = textbook();
    for method in methods() {
        let mut arguments = match method {
            "load" | "profile" => json!({ "files": [] }),
            "insert" => json!({ "pathways": [] }),
            "remove" => json!({ "pathways": "textbook:*" }),
            "remove_lookups" => json!({ "kind": "x" }),
            "remove_table" => json!({ "by": "cosine" }),
            "show" | "search" | "terms" | "cover" => json!({ "query": "x" }),
            "align" | "why" => json!({ "a": "x", "b": "x" }),
            "get" | "contains" => json!({ "address": "x:x" }),
            "compounds" | "suggest" => json!({ "text": "x" }),
            "similar_reactions" => json!({ "reaction": "x" }),
            "enrich" => json!({ "list": "x" }),
            "map" => json!({ "source": "x", "target": "x" }),
            _ => json!({}),
        };
        arguments["colour"] = json!("red");
        let error = ask(&db, method, &arguments).unwrap_err().to_string();
        assert!(error.starts_with(&format!("{method} has no option `colour`")), "{error}");
    }
    assert!(db.stats().unwrap().pathways > 0);
    for (method, arguments, expected) in [
        ("serch", json!({}), "did you mean `search`"),
        ("search", json!({ "qeury": "x" }), "`qeury`\n  did you mean `query`"),
        ("search", json!({ "query": "x", "sorce": "x" }), "did you mean `source`"),
        ("search", json!({ "query": "x", "top": 1.5 }), "`top`: give a whole number"),
        ("search", json!({ "query": "x", "organism": true }), "`organism`: invalid type"),
    ] {
        let error = ask(&db, method, &arguments).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidOption);
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn options_may_be_written_as_a_url_or_r_writes_them() {
    let db = textbook();
    let options = SearchOptions::new().by(Measure::Cosine).top(2).distinct(true);
    let options = options.shortlist(usize::MAX).filter(Filter::new().source("textbook"));
    let expected = json!(db.search("lysine-ecoli", &options).unwrap());
    for mut arguments in [
        json!({ "by": "cosine", "top": 2, "distinct": true, "source": ["textbook"] }),
        json!({ "by": "Cosine", "top": "2", "distinct": "true", "source": "textbook" }),
        json!({ "by": ["cosine"], "top": [2.0], "distinct": [true], "organism": null }),
    ] {
        arguments["query"] = json!("lysine-ecoli");
        arguments["shortlist"] = json!("all");
        assert_eq!(ask(&db, "search", &arguments).unwrap(), expected);
    }
}

#[test]
fn a_file_is_read_by_its_path_only_where_paths_are_allowed() {
    let db = textbook();
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/example/textbook.tsv");
    for (method, name) in [("load", "files"), ("search", "query"), ("cover", "query")] {
        for file in [json!(path), json!({ "path": path })] {
            let call = Call::new(method, &json!({ name: file }).to_string()).unwrap();
            assert!(db.call(call.clone()).is_err());
            db.call(call.allow_paths(true)).unwrap();
        }
        let call = Call::new(method, &json!({ name: { "attached": 0 } }).to_string()).unwrap();
        assert!(db.call(call.clone()).is_err());
        db.call(call.attach(Input::path(path))).unwrap();
    }
}
