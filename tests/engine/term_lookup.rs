//! `find` returns exactly the pathways that have the terms.

use pathdb::{Pattern, TermQuery};
use proptest::prelude::*;

use crate::common::{address, from_terms, pathways, seeded, store_of};

type Test<'a> = &'a dyn Fn(&pathdb::Pathway) -> bool;

fn pattern() -> impl Strategy<Value = [String; 3]> {
    let compound = || {
        prop_oneof![Just("*".to_owned()), (0..9).prop_map(|number| format!("compound {number}"))]
    };
    let enzyme =
        prop::sample::select(vec!["*", "-", "1", "1.1.1", "1.1.1.2", "2.7.-.-", "4.2.1.1"]);
    (compound(), enzyme, compound())
        .prop_map(|(substrate, enzyme, product)| [substrate, enzyme.to_owned(), product])
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn lookup_equals_reading_every_term(pathways in pathways(false), all in pattern(), any in [pattern(), pattern()], not in pattern()) {
        let db = store_of(pathways.clone());
        let has = |pathway: &pathdb::Pathway, [substrate, enzyme, product]: &[String; 3]| {
            db.terms(address(pathway)).unwrap().iter().any(|term| {
                let start = format!("{}.", enzyme.trim_end_matches(".-"));
                (substrate == "*" || *substrate == term.substrate_id)
                    && (product == "*" || *product == term.product_id)
                    && (enzyme == "*" || format!("{}.", term.enzyme).starts_with(&start))
            })
        };
        let parse = |fields: &[String; 3]| fields.join(":").parse::<Pattern>().unwrap();
        let either = TermQuery::new().with_any(parse(&any[0])).with_any(parse(&any[1]));
        let cases: [(TermQuery, Test<'_>); 3] = [
            (TermQuery::new().with(parse(&all)), &|p| has(p, &all)),
            (TermQuery::new().without(parse(&not)), &|p| !has(p, &not)),
            (either.with(parse(&all)).without(parse(&not)), &|p| has(p, &all) && any.iter().any(|a| has(p, a)) && !has(p, &not)),
        ];
        for (query, passes) in cases {
            let mut expected: Vec<_> = pathways.iter().filter(|p| passes(p)).map(|p| (p.source.clone(), p.id.clone())).collect();
            expected.sort();
            prop_assert_eq!(db.find(&query).unwrap().pathways.into_iter().map(|p| (p.source, p.id)).collect::<Vec<_>>(), expected);
        }
    }
}

#[test]
fn ids_with_colons_are_not_taken_for_fields() {
    let parsed: Pattern = "CHEBI:7:EC:1.1.1.1:C16:1 CoA".parse().unwrap();
    assert_eq!(
        parsed,
        Pattern::new().substrate("CHEBI:7").enzyme("1.1.1.1".parse().unwrap()).product("C16:1 CoA")
    );
    assert!("pyruvate".parse::<Pattern>().is_err());
}

#[test]
fn an_unknown_compound_is_reported_with_the_nearest_names() {
    let db = store_of([from_terms("p", &["pyruvate:1.1.1.27:L-lactate"])]);
    let found = db.find(&TermQuery::new().with("piruvate:*:*".parse().unwrap())).unwrap();
    assert!(
        found.pathways.is_empty() && found.warnings[0].message.ends_with("nearest: pyruvate"),
        "{found:?}"
    );
}
