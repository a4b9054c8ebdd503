//! Times searches in a store: `cargo bench --bench search -- STORE [QUERIES]`, as one JSON object.
//!
//! Each figure is a median over different stored pathways, each asked once, on a handle that as many
//! other queries have warmed. `tools/benchmark.py` sets these figures beside the peers'.
//!
//! With `STORE enrich FILE` it times `enrich` instead, for each line of the file as a list of genes.

use std::time::Instant;

use pathdb::{Database, EnrichOptions, Filter, Measure, NameList, SearchOptions, Summary};
use serde_json::{Map, json};

/// How often each figure is taken, for the median of them.
const TURNS: usize = 9;

type Options<'a> = &'a (dyn Fn(&Summary) -> SearchOptions + Sync);

fn address(pathway: &Summary) -> String {
    format!("{}:{}", pathway.source, pathway.id)
}

/// The milliseconds that each query takes.
fn times(db: &Database, queries: &[Summary], options: Options<'_>) -> Vec<f64> {
    let time = |query| {
        let (name, options) = (address(query), options(query));
        let start = Instant::now();
        std::hint::black_box(db.search(name, &options).unwrap());
        start.elapsed().as_secs_f64() * 1e3
    };
    queries.iter().map(time).collect()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Queries a second, with `threads` threads on one handle. Each asks all of the queries, from its own
/// starting place, so that none gains from having fewer to keep in the processor's cache.
fn throughput(db: &Database, queries: &[Summary], threads: usize, options: Options<'_>) -> f64 {
    const ROUNDS: usize = 5;
    let start = Instant::now();
    std::thread::scope(|scope| {
        for thread in 0..threads {
            let (last, first) = queries.split_at(thread * queries.len() / threads);
            let shares = [first, last].repeat(ROUNDS);
            scope.spawn(move || shares.iter().for_each(|share| drop(times(db, share, options))));
        }
    });
    (threads * ROUNDS * queries.len()) as f64 / start.elapsed().as_secs_f64()
}

/// The first half of the lists warms the handle, and the second is timed.
fn enrich(db: &Database, file: &str) {
    let text = std::fs::read_to_string(file).unwrap();
    let time = |list: &str| {
        let start = Instant::now();
        let found = db.enrich(&NameList::typed(list), &EnrichOptions::new()).unwrap();
        (start.elapsed().as_secs_f64() * 1e3, found.hits[0].p_value)
    };
    let (times, least): (Vec<f64>, Vec<f64>) = text.lines().map(time).unzip();
    let warm = median(times[times.len() / 2..].to_vec());
    println!("{}", json!({ "first_ms": times[0], "median_ms": warm, "least_p_values": least }));
}

fn main() {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let Some(path) = arguments.first() else {
        return println!("search: name a store, or run tools/benchmark.py");
    };
    let open = || Database::open_read_only(path).unwrap();
    if let [_, what, file] = &arguments[..]
        && what == "enrich"
    {
        return enrich(&open(), file);
    }
    let count: usize = arguments.get(1).map_or(2000, |count| count.parse().unwrap());
    let all = open().list("", &Filter::new()).unwrap();
    // A prime stride visits the pathways in a fixed, scattered order.
    let picked: Vec<Summary> =
        (0..2 * count).map(|at| all[at * 1_000_003 % all.len()].clone()).collect();
    drop(all);
    let (warm_up, queries) = picked.split_at(count);

    let by = |measure| SearchOptions::new().by(measure).matches(false);
    let organism = warm_up.iter().find_map(|pathway| pathway.organism.as_ref());
    let cases: [(&str, Options<'_>); 7] = [
        ("cosine", &|_| by(Measure::Cosine)),
        ("mcs", &|_| by(Measure::Mcs)),
        ("weighted", &|_| by(Measure::Weighted)),
        ("cosine, one source", &|query| {
            by(Measure::Cosine).filter(Filter::new().source(&query.source))
        }),
        ("cosine, one organism", &|_| {
            by(Measure::Cosine).filter(organism.into_iter().fold(Filter::new(), Filter::organism))
        }),
        ("cosine, with matched steps", &|_| by(Measure::Cosine).matches(true)),
        ("auto, with matched steps", &|_| SearchOptions::new()),
    ];
    let time_case = |(_, options): (&str, Options<'_>)| {
        let db = open();
        times(&db, warm_up, options);
        median(times(&db, queries, options))
    };
    // The cases take turns, so that a slow moment of the machine favours none.
    let turns: Vec<_> = (0..TURNS).map(|_| cases.map(time_case)).collect();
    let medians = cases.iter().enumerate().map(|(case, (name, _))| {
        (name.to_string(), median(turns.iter().map(|turn| turn[case]).collect()).into())
    });
    let medians: Map<_, _> = medians.collect();

    let (db, cosine) = (open(), cases[0].1);
    times(&db, warm_up, cosine);
    let answers = queries.iter().zip(times(&db, queries, cosine)).map(|(query, milliseconds)| {
        let search = db.search(address(query), &cosine(query).explain(true)).unwrap();
        let scores: Vec<f64> = search.hits.iter().map(|hit| hit.score).collect();
        json!({ "id": query.id, "ms": milliseconds, "postings": search.plan.explanation.unwrap().postings, "scores": scores })
    });
    let answers: Vec<_> = answers.collect();
    let turn = |_| [1, 2].map(|threads| throughput(&db, queries, threads, cosine));
    let turns: Vec<_> = (0..TURNS).map(turn).collect();
    let rates = [0, 1].map(|case| median(turns.iter().map(|turn| turn[case]).collect()));
    println!("{}", json!({ "median_ms": medians, "queries_a_second": rates, "queries": answers }));
}
