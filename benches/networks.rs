//! Quality and speed of the network aligners, beside other tools' figures.
//!
//! ```text
//! cargo bench --bench networks                # all but the generated pair; needs ../shared/data
//! cargo bench --bench networks -- million     # the generated pair of a million proteins each
//! cargo bench --bench networks -- refine      # one part by name
//! ```
//!
//! Times include reading the files and measuring the result, unless the names are shuffled first.

use std::collections::{BTreeSet, HashMap};
use std::error::Error;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use pathdb::network::{
    AlignOptions, Annotations, Comparison, Criterion, MatchSets, Measures, Network, Reader, Scores,
};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;
type Part = (&'static str, fn() -> Result);

const PARTS: [Part; 7] = [
    ("proper", proper),
    ("noisy", noisy_yeast),
    ("refine", refine),
    ("multiple", multiple),
    ("five", five_species),
    ("speed", yeast_and_human),
    ("million", million),
];

/// Results that depend on random ties are averaged over this many.
const REPEATS: u64 = 10;

fn main() -> Result {
    if let Some(name) = std::env::args().skip(1).find(|argument| !argument.starts_with("--")) {
        let part = PARTS.iter().find(|part| part.0 == name).ok_or("no part has that name")?;
        return part.1();
    }
    // A process for each part, so that its peak memory is its own.
    for (name, _) in PARTS.iter().filter(|part| part.0 != "million") {
        if !Command::new(std::env::current_exe()?).arg(name).status()?.success() {
            return Err(format!("the part '{name}' failed").into());
        }
        println!();
    }
    Ok(())
}

fn data(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/networks").join(path)
}

/// The files of a folder whose names contain `part`, sorted.
fn files(folder: &str, part: &str) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(data(folder))? {
        let entry = entry?;
        if entry.file_name().to_string_lossy().contains(part) {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}

/// Networks, scores and annotations as read.
struct Case(Vec<Network>, Vec<Scores>, Vec<Annotations>);

impl Case {
    fn read(networks: &[PathBuf], scores: &[PathBuf], annotations: &[PathBuf]) -> Result<Self> {
        let reader = Reader::new();
        Ok(Self(
            networks.iter().map(|path| reader.network(path)).collect::<pathdb::Result<_>>()?,
            scores.iter().map(|path| reader.scores(path)).collect::<pathdb::Result<_>>()?,
            annotations.iter().map(|p| reader.annotations(p)).collect::<pathdb::Result<_>>()?,
        ))
    }

    /// Two IntAct networks, with GO terms where both have them.
    fn intact(first: &str, second: &str) -> Result<Self> {
        let networks = [first, second].map(|name| data(&format!("intact/{name}.interaction.gz")));
        let scores = data(&format!("intact/{}-{}.blast.gz", first.min(second), first.max(second)));
        let terms = [first, second].into_iter().map(|name| {
            let species = [("ce", "Celeg"), ("dm", "Dmela"), ("sc", "Scere")];
            let (_, long) = species.into_iter().find(|species| species.0 == name)?;
            Some(data(&format!("intact/{long}Experimental.annos.gz")))
        });
        Self::read(&networks, &[scores], &terms.collect::<Option<Vec<_>>>().unwrap_or_default())
    }

    fn napabench(family: &str) -> Result<Self> {
        let folder = format!("napabench/{family}");
        Self::read(&files(&folder, ".net")?, &files(&folder, ".sim")?, &files(&folder, ".fo")?)
    }

    /// The same case with names that say nothing, and so with its proteins in a random order.
    fn shuffled(&self, seed: u64) -> Result<Self> {
        let rename = |name: &str| disguise(name, seed);
        let scores = self.1.iter().map(|scores| {
            let pairs = scores.pairs().map(|(a, b, score)| (rename(a), rename(b), score));
            Scores::new(scores.name(), pairs)
        });
        let annotations = self.2.iter().map(|table| {
            Annotations::new("terms", table.pairs().map(|(p, term)| (rename(p), term.to_owned())))
        });
        Ok(Self(
            self.0.iter().map(|network| disguise_all(network, seed)).collect(),
            scores.collect::<pathdb::Result<_>>()?,
            annotations.collect(),
        ))
    }

    fn compare(self) -> Result<Comparison> {
        Ok(Comparison::new(self.0, &self.1)?.with_annotations(&self.2)?)
    }
}

fn disguise(name: &str, seed: u64) -> String {
    blake3::hash(format!("{seed} {name}").as_bytes()).to_hex()[..16].to_owned()
}

fn disguise_all(network: &Network, seed: u64) -> Network {
    let alone = network.proteins().iter().map(|protein| (protein.as_str(), protein.as_str()));
    let pairs = network.interactions().chain(alone);
    Network::new(network.name(), pairs.map(|(a, b)| (disguise(a, seed), disguise(b, seed))))
}

/// The wall-clock time since `start`, and the process's peak memory where Linux tells it.
fn cost(start: Instant) -> String {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.trim().trim_end_matches(" kB").parse::<u64>().ok()
    });
    let memory = kilobytes.map_or_else(String::new, |size| format!(", {} MB", size / 1024));
    format!("{:.2} s{memory}", start.elapsed().as_secs_f64())
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len();
    values.sum::<f64>() / count as f64
}

/// For each pair of networks, the mean of a column over the reference's runs at l = 150.
fn reference(column: &str) -> Result<HashMap<String, f64>> {
    let table = fs::read_to_string(data("../expected/network-peer-scores.tsv"))?;
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split('\t').collect()).collect();
    let column = rows[0].iter().position(|&name| name == column).ok_or("no such column")?;
    let mut runs: HashMap<String, Vec<f64>> = HashMap::new();
    for row in rows.iter().filter(|row| row[2] == "PROPER-reference" && row[4].contains("l=150")) {
        if let Ok(value) = row[column].parse() {
            runs.entry(format!("{} {}", row[0], row[1])).or_default().push(value);
        }
    }
    Ok(runs.into_iter().map(|(pair, values)| (pair, mean(values.into_iter()))).collect())
}

fn proper() -> Result {
    println!(
        "PROPER at l = 150: the reference; ours by default; our mean over {REPEATS} tie seeds"
    );
    let (edges, goc) = (reference("conserved_edges")?, reference("GOC")?);
    let mut pairs: Vec<&String> = edges.keys().filter(|pair| !pair.starts_with("yeast")).collect();
    pairs.sort();
    for pair in pairs {
        let case = match pair.split([' ', '/', '-']).collect::<Vec<_>>()[..] {
            ["intact", first, second] => Case::intact(first, second)?,
            ["napabench", version, ways, model, ..] => {
                Case::napabench(&format!("{version}-{ways}-{model}"))?
            }
            _ => {
                let folder = "hubalign-example";
                Case::read(&files(folder, ".tab")?, &files(folder, ".bitscore")?, &[])?
            }
        };
        let comparison = case.compare()?;
        let runs = (0..REPEATS).map(|seed| comparison.align(&AlignOptions::new().seed(seed)));
        let runs: Vec<Measures> = runs.map(|run| Ok(run?.measures)).collect::<Result<_>>()?;
        let beside = |theirs: f64, measure: fn(&Measures) -> f64| {
            let ours = [measure(&runs[0]), mean(runs.iter().map(measure))];
            let [first, mean] =
                ours.map(|x| format!("{x:.0} ({:+.1}%)", 100.0 * (x / theirs - 1.0)));
            format!("{theirs:.0}; {first}; {mean}")
        };
        print!("  {pair:28} conserved edges {}", beside(edges[pair], |m| m.conserved_edges as f64));
        match goc.get(pair) {
            Some(&theirs) => println!("   GOC {}", beside(theirs, |m| m.goc.unwrap_or(0.0))),
            None => println!(),
        }
    }
    Ok(())
}

fn noisy_yeast() -> Result {
    println!("Noisy yeast, half the true seeds, shuffled names: node correctness");
    let clean = Reader::new().network(data("yeast-noisy/syeast0.el"))?;
    println!("  no aligner can expect more than {:.3}", best_expectation(&clean));
    for (noise, refine, draws) in [(5, false, 100), (25, false, 100), (5, true, 10), (25, true, 10)]
    {
        let noisy = Reader::new().network(data(&format!("yeast-noisy/syeast{noise:02}.el")))?;
        let mut results = Vec::new();
        for draw in 0..draws {
            let (left, right) = (2 * draw, 2 * draw + 1);
            let names = clean.proteins().iter();
            let mut truth: Vec<_> =
                names.map(|p| [disguise(p, left), disguise(p, right)]).collect();
            truth.sort();
            let known = truth[..truth.len() / 2].iter().map(|[a, b]| (a, b, 200.0));
            let networks = vec![disguise_all(&clean, left), disguise_all(&noisy, right)];
            let comparison = Comparison::new(networks, &[Scores::new("seeds", known)?])?
                .with_truth(&MatchSets::new("truth", truth))?;
            let measures = comparison.align(&AlignOptions::new().refine(refine))?.measures;
            results.extend(measures.node_correctness);
        }
        results.sort_by(f64::total_cmp);
        let (least, most) = (results[0], results[results.len() - 1]);
        let (mean, how) = (mean(results.into_iter()), if refine { "refined" } else { "plain" });
        println!("  {noise:2}% noise, {how}, {draws} draws: {mean:.3} ({least:.3} to {most:.3})");
    }
    Ok(())
}

/// Twins, which have the same neighbours, cannot be told apart. Of those in a group that are not
/// seeds, one is right on average: k twins lose k / 2 - 1 + 1 / 2^k when half are seeds.
fn best_expectation(network: &Network) -> f64 {
    let mut neighbours: HashMap<&str, BTreeSet<&str>> = HashMap::new();
    for (a, b) in network.interactions().flat_map(|(a, b)| [(a, b), (b, a)]) {
        neighbours.entry(a).or_default().insert(b);
    }
    let mut groups: HashMap<BTreeSet<&str>, i32> = HashMap::new();
    for (protein, mut others) in neighbours {
        *groups.entry(others.clone()).or_default() += 1;
        others.insert(protein);
        *groups.entry(others).or_default() += 1;
    }
    let lost: f64 = groups.values().map(|&k| f64::from(k) / 2.0 - 1.0 + 0.5_f64.powi(k)).sum();
    1.0 - lost / network.proteins().len() as f64
}

fn refine() -> Result {
    println!("PROPER, then refined");
    let options = AlignOptions::new().refine(true);
    for (first, second) in [("ce", "dm"), ("ce", "sc"), ("sc", "dm")] {
        let start = Instant::now();
        let comparison = Case::intact(first, second)?.compare()?;
        let refined = comparison.align(&options)?.measures;
        let cost = cost(start);
        let [plain, refined] =
            [comparison.align(&AlignOptions::new())?.measures, refined].map(|m| {
                let (s3, goc) = (m.s3.unwrap_or(0.0), m.goc.unwrap_or(0.0));
                format!("{} conserved edges, S3 {s3:.3}, GOC {goc:.1}", m.conserved_edges)
            });
        println!("  IntAct {first}-{second}: {plain}, then {refined}; {cost}");
    }
    for (family, hubalign) in [("v1-2way-CG", 2291), ("v1-2way-DMC", 1529)] {
        let comparison = Case::napabench(family)?.shuffled(0)?.compare()?;
        let plain = comparison.align(&AlignOptions::new())?.measures.correct_sets.unwrap_or(0);
        let start = Instant::now();
        let refined = comparison.align(&options)?.measures.correct_sets.unwrap_or(0);
        println!(
            "  NAPAbench {family}, shuffled: {plain} correct pairs, then {refined} \
             (HubAlign: {hubalign}); {}",
            cost(start)
        );
    }
    Ok(())
}

fn multiple() -> Result {
    println!("NAPAbench v2-5way-DMC, shuffled (NetCoffee: 6338 correct nodes, specificity 0.910)");
    let case = Case::napabench("v2-5way-DMC")?.shuffled(0)?;
    let mut start = Instant::now();
    let comparison = case.compare()?;
    for (label, options) in [
        ("defaults", AlignOptions::new()),
        ("tau 50, from the kept clustering", AlignOptions::new().min_score(50.0)),
        ("tau 300, from the kept clustering", AlignOptions::new().min_score(300.0)),
        ("criterion I2", AlignOptions::new().criterion(Criterion::I2)),
        ("no preprocessing", AlignOptions::new().preprocess(false)),
    ] {
        let measures = comparison.align(&options)?.measures;
        println!(
            "  {label}: {} correct nodes, specificity {:.3}, conserved edge rate {:.3}; {}",
            measures.correct_nodes.unwrap_or(0),
            measures.specificity.unwrap_or(0.0),
            measures.conserved_edge_rate,
            cost(start)
        );
        start = Instant::now();
    }
    Ok(())
}

fn five_species() -> Result {
    let start = Instant::now();
    let case = Case::read(&files("intact", ".interaction")?, &files("intact", ".blast")?, &[])?;
    let measures = case.compare()?.align(&AlignOptions::new())?.measures;
    println!(
        "Five IntAct networks: {} sets of {} proteins, {} spanning all, {} conserved edges; {}",
        measures.aligned,
        measures.coverage,
        measures.sets_spanning_all,
        measures.conserved_edges,
        cost(start)
    );
    Ok(())
}

fn yeast_and_human() -> Result {
    let start = Instant::now();
    let measures = Case::intact("sc", "hs")?.compare()?.align(&AlignOptions::new())?.measures;
    let edges = measures.conserved_edges;
    println!("PROPER on IntAct yeast-human: {edges} conserved edges; {}", cost(start));
    Ok(())
}

fn million() -> Result {
    let folder = tempfile::tempdir()?;
    let [first, second, scores, truth] =
        ["first.tsv", "second.tsv", "scores.tsv", "truth.tsv"].map(|name| folder.path().join(name));
    generate(1_000_000, [&first, &second, &scores, &truth])?;
    let start = Instant::now();
    let comparison = Case::read(&[first, second], &[scores], &[])?.compare()?;
    let comparison = comparison.with_truth(&Reader::new().sets(truth)?)?;
    let measures = comparison.align(&AlignOptions::new())?.measures;
    println!(
        "PROPER on a generated pair of {:?} proteins and {:?} edges: node correctness {:.3}; {}",
        measures.proteins,
        measures.edges,
        measures.node_correctness.unwrap_or(0.0),
        cost(start)
    );
    Ok(())
}

/// Grows an ancestor by preferential attachment, five edges a protein. Two descendants each keep
/// nine edges in ten, under names of their own; one protein in ten has a score with its partner.
fn generate(proteins: u32, paths: [&Path; 4]) -> Result {
    let [first, second, scores, truth] = paths.map(|path| File::create(path).map(BufWriter::new));
    let (mut descendants, mut scores, mut truth) = ([first?, second?], scores?, truth?);
    let mut state = 1_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (((state >> 32) * bound as u64) >> 32) as usize
    };
    // Multiplying by an odd number shuffles the 32-bit numbers.
    let name = |side: usize, protein: u32| {
        let (letter, factor) = [('a', 0x9e37_79b1), ('b', 0x85eb_ca6b)][side];
        format!("{letter}{:08x}", protein.wrapping_mul(factor))
    };
    let mut ends = vec![0];
    for protein in 0..proteins {
        let targets = [(); 5].map(|()| ends[below(ends.len())]);
        ends.extend(targets.iter().flat_map(|&target| [protein, target]));
        for (side, file) in descendants.iter_mut().enumerate() {
            for target in targets {
                // A lost edge is written as a self-loop, so that every protein is listed.
                let target = if below(10) == 0 { protein } else { target };
                writeln!(file, "{}\t{}", name(side, protein), name(side, target))?;
            }
        }
        writeln!(truth, "{}\t{}", name(0, protein), name(1, protein))?;
        if below(10) == 0 {
            writeln!(scores, "{}\t{}\t{}", name(0, protein), name(1, protein), 150 + below(500))?;
        }
    }
    descendants.iter_mut().chain([&mut scores, &mut truth]).try_for_each(Write::flush)?;
    Ok(())
}
