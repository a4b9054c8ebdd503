//! The quality and speed of the pathway aligners on real data.
//!
//! `cargo bench --bench alignment` runs every part; `-- table plain` runs the parts of those names.

#[path = "../tests/alignment/plain.rs"]
mod plain;
#[path = "../tests/alignment/quality.rs"]
mod quality;

use std::time::{Duration, Instant};

use pathdb::alignment::AlignOptions;
use pathdb::{Database, Target};

use plain::Settings;
use quality::{Category, Share};

const HUMAN_HAMSTER: [&str; 2] = ["hsa-recent", "cge-recent"];
const BACTERIA: [&str; 2] = ["bsu-2020", "eco-2020"];

fn main() {
    // Peak memory only grows, so the parts that report it come first.
    let parts: [(&str, fn()); 7] = [
        ("sources", whole_sources),
        ("models", whole_models),
        ("table", table_1),
        ("variants", variants),
        ("plain", against_plain),
        ("self", self_and_split),
        ("mimo", mimo),
    ];
    let wanted: Vec<String> = std::env::args().skip(1).filter(|a| !a.starts_with('-')).collect();
    for (name, run) in parts {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            println!("\n== {name} ==");
            run();
        }
    }
}

fn show(share: Share) -> String {
    format!("{}/{} = {:.3}", share.0, share.1, share.ratio())
}

fn tables(with_tables: bool) -> &'static str {
    if with_tables { "with KEGG's EC and name tables" } else { "without KEGG's EC and name tables" }
}

fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    let kilobytes = kilobytes.and_then(|text| text.trim().parse::<u64>().ok());
    kilobytes.map_or_else(|| "unknown".to_owned(), |kilobytes| format!("{} MB", kilobytes / 1024))
}

fn whole_sources() {
    for (sources, truth, with_tables) in [
        (["ecocyc", "eco-2020"], "ecocyc-kegg", true),
        (["ecocyc", "eco-2020"], "ecocyc-kegg", false),
        (["ecocyc", "yeast"], "ecocyc-reactome", true),
        (["alga", "yeast"], "alga-reactome", true),
        (["yeast", "hsa-2020"], "reactome-kegg", true),
    ] {
        let db = quality::store(&sources, with_tables);
        let [a, b] = sources.map(|source| format!("{source}:*"));
        let start = Instant::now();
        let alignment = db.align(&*a, &*b, &AlignOptions::new()).unwrap();
        let (time, left, right) = (start.elapsed(), alignment.left.steps, alignment.right.steps);
        println!("{a} ({left}) against {b} ({right}), {}", tables(with_tables));
        let recovered = show(quality::partners_recovered(&alignment, truth));
        println!(
            "  partners recovered {recovered} in {time:.2?}; peak memory so far {}",
            peak_memory()
        );
    }
}

/// BiGG's models give one reaction one id, which the aligner does not look at.
fn whole_models() {
    for names in [["iMM904", "iML1515"], ["iMM1415", "iMM904"], ["Recon3D", "iMM904"]] {
        let [a, b] = names.map(|name| {
            Target::argument(
                &quality::data(&format!("sbml/genome-scale/{name}.xml.gz")).to_string_lossy(),
            )
        });
        let start = Instant::now();
        let alignment = Database::in_memory().unwrap().align(a, b, &AlignOptions::new()).unwrap();
        let (time, mappings) = (start.elapsed(), &alignment.mappings);
        let same = mappings.iter().filter(|mapping| mapping.left == mapping.right).count();
        println!(
            "{}: {} mappings, {same} of equal ids, score {:.3}, in {time:.2?}; peak memory so far {}",
            names.join(" against "),
            mappings.len(),
            alignment.score,
            peak_memory()
        );
    }
}

fn total(table: &[Category]) -> Category {
    let sum = |field: fn(&Category) -> Share| table.iter().map(field).sum();
    Category {
        number: "all".to_owned(),
        coverage: sum(|row| row.coverage),
        correct: sum(|row| row.correct),
        baseline: sum(|row| row.baseline),
        rest_covered: sum(|row| row.rest_covered),
        rest_correct: sum(|row| row.rest_correct),
        time: table.iter().map(|row| row.time).sum(),
    }
}

fn table_1() {
    for with_tables in [true, false] {
        let db = quality::store(&[HUMAN_HAMSTER, BACTERIA].concat(), with_tables);
        for sources in [HUMAN_HAMSTER, BACTERIA] {
            println!("\n{}, k = 3, {}", sources.join(" against "), tables(with_tables));
            println!(
                "                 coverage     correct      ratio      same id   id on one side only     W1"
            );
            println!(
                "category    TR    W1    W2    W1    W2    W1    W2    correct    mapped    correct    time"
            );
            let [w1, w2] =
                [AlignOptions::new(), AlignOptions::new().w2([0.4, 0.5, 0.1])].map(|options| {
                    let mut table = quality::table_1(&db, sources, &options);
                    table.push(total(&table));
                    table
                });
            for (a, b) in w1.iter().zip(&w2) {
                let [baseline, mapped, correct] = [a.baseline, a.rest_covered, a.rest_correct]
                    .map(|s| format!("{}/{}", s.0, s.1));
                println!(
                    "{:8} {:5} {:5} {:5} {:5} {:5} {:.3} {:.3} {baseline:>10} {mapped:>9} {correct:>10} {:>7.0?}",
                    a.number,
                    a.coverage.1,
                    a.coverage.0,
                    b.coverage.0,
                    a.correct.0,
                    b.correct.0,
                    a.correct.ratio(),
                    b.correct.ratio(),
                    a.time,
                );
            }
        }
    }
}

/// What each of our choices does to the totals of Table 1.
fn variants() {
    let db = quality::store(&[HUMAN_HAMSTER, BACTERIA].concat(), true);
    for (name, options) in [
        ("default", AlignOptions::new()),
        ("--as-published", AlignOptions::new().as_published(true)),
        ("--inner-compounds", AlignOptions::new().inner_compounds(true)),
        ("--slack inf", AlignOptions::new().slack(f64::INFINITY)),
        (
            "--slack inf --inner-compounds",
            AlignOptions::new().slack(f64::INFINITY).inner_compounds(true),
        ),
    ] {
        let [mammals, bacteria] = [HUMAN_HAMSTER, BACTERIA].map(|sources| {
            let all = total(&quality::table_1(&db, sources, &options));
            format!("{} in {:.2?}", show(all.correct), all.time)
        });
        println!("{name:30} human-hamster {mammals}; B. subtilis-E. coli {bacteria}");
    }
}

fn against_plain() {
    let db = quality::store(&HUMAN_HAMSTER, true);
    let settings = Settings::default();
    for category in ["1.8", "1.1"] {
        let options = settings.options().category(category);
        let runs = (0..5).map(|_| {
            let start = Instant::now();
            let alignment = db.align("hsa-recent:*", "cge-recent:*", &options).unwrap();
            (start.elapsed(), alignment)
        });
        let mut runs: Vec<(Duration, _)> = runs.collect();
        runs.sort_by_key(|run| run.0);
        let (fast_time, fast) = &runs[runs.len() / 2];
        let start = Instant::now();
        let plain = plain::campways([&fast.left.reactions, &fast.right.reactions], &settings);
        let plain_time = start.elapsed();
        assert_eq!(plain::mappings_of(fast), plain);
        println!(
            "human-hamster {category}, {} reactions: {fast_time:.1?} (median of 5) against {plain_time:.1?} for the plain version on one core, {:.0} times less; same mappings",
            fast.left.steps + fast.right.steps,
            plain_time.div_duration_f64(*fast_time),
        );
    }
}

fn self_and_split() {
    let sources = ["ecocyc", "alga", "yeast", "eco-2020"];
    let db = quality::store(&sources, true);
    for source in sources {
        println!(
            "{source}: steps mapped to themselves or a twin {}",
            show(quality::self_mapped(&db, source))
        );
        for (links, name) in [(3, "every link"), (1, "the first link"), (0, "no link")] {
            let recovered = quality::chains_recovered(&db, source, links);
            println!(
                "  split reactions recovered, with the EC number on {name}: {}",
                show(recovered)
            );
        }
    }
}

fn mimo() {
    for (name, options) in [
        ("default", AlignOptions::new()),
        ("--by-name", AlignOptions::new().by_name(true)),
        ("--ignore-currency", AlignOptions::new().ignore_currency(true)),
    ] {
        let quality::LeaveOneOut { pairs, related, cut_short, area, time } =
            quality::leave_one_out(&options);
        println!(
            "{name:18} area under the ROC curve {area:.4}; {pairs} pairs, {related} related, {cut_short} cut short, in {time:.2?}"
        );
    }
    for file in quality::GLYCOLYSIS_FILES {
        let overlap = quality::glycolysis_overlap(file);
        println!(
            "{file} within glucose metabolism {:.3}, and the reverse {:.3}",
            overlap.score, overlap.reverse_score
        );
    }
}
