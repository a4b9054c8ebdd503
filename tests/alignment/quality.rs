//! Measures of the aligners on real data, shared by the tests and the benchmark.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use pathdb::alignment::{AlignOptions, Alignment, Method, Reaction, Side};
use pathdb::{Database, Entity, Filter, LoadOptions, Participant, Pathway, Step, Target};

/// A count out of a total.
#[derive(Clone, Copy, Debug, Default)]
pub struct Share(pub usize, pub usize);

impl Share {
    pub fn ratio(self) -> f64 {
        self.0 as f64 / self.1 as f64
    }

    fn count(&mut self, is_hit: bool) {
        *self = Self(self.0 + usize::from(is_hit), self.1 + 1);
    }
}

impl std::iter::Sum for Share {
    fn sum<I: Iterator<Item = Self>>(shares: I) -> Self {
        shares.fold(Self(0, 0), |a, b| Self(a.0 + b.0, a.1 + b.1))
    }
}

pub fn data(file: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(file);
    assert!(path.exists(), "{} is missing", path.display());
    path
}

/// The rows of an expected result, below its header.
fn expected(file: &str) -> Vec<Vec<String>> {
    let text = fs::read_to_string(data("expected").join(file)).unwrap();
    text.lines().skip(1).map(|line| line.split('\t').map(String::from).collect()).collect()
}

/// A store of the named sources and KEGG's categories, and perhaps its names and EC numbers.
pub fn store(sources: &[&str], with_tables: bool) -> Database {
    let db = Database::in_memory().unwrap();
    let tables =
        ["kegg-map-categories.keg", "kegg-reaction-to-ec.tsv", "kegg-compound-names.tsv.gz"];
    let tables = tables.iter().take(if with_tables { 3 } else { 1 });
    db.load(tables.map(|table| data("tables").join(table)), &LoadOptions::new()).unwrap();
    for &source in sources {
        let path = match source {
            "ecocyc" => data("biocyc/ecocyc-14.6"),
            "alga" => data("biocyc/alga-1.0"),
            "yeast" => data("reactome/biopax/Saccharomyces_cerevisiae.owl.gz"),
            kegg => data(&format!("kegg/{kegg}.tar.gz")),
        };
        db.load([path], &LoadOptions::new().source(source)).unwrap();
    }
    db
}

/// The pathways of a source that have steps.
fn addresses(db: &Database, source: &str) -> Vec<String> {
    let pathways = db.list("", &Filter::new().source(source)).unwrap();
    pathways.iter().filter(|p| p.steps > 0).map(|p| format!("{source}:{}", p.id)).collect()
}

/// A row of Table 1 in Abaka et al. (2013).
pub struct Category {
    pub number: String,
    /// The reactions in a mapping, out of those of both organisms.
    pub coverage: Share,
    /// The correct mappings, out of all.
    pub correct: Share,
    /// The same for mapping equal reaction ids.
    pub baseline: Share,
    /// The mapped reactions among those whose id the other organism lacks.
    pub rest_covered: Share,
    /// The correct mappings among those that have such a reaction.
    pub rest_correct: Share,
    pub time: Duration,
}

pub fn table_1(db: &Database, sources: [&str; 2], options: &AlignOptions) -> Vec<Category> {
    let maps = sources.map(|source| {
        addresses(db, source)
            .iter()
            .map(|address| db.describe(&**address).unwrap())
            .collect::<Vec<_>>()
    });
    let baselines = expected("kegg-same-id-baseline.tsv");
    let row = |baseline: &Vec<String>| {
        let number = baseline[1].clone();
        // For each organism and reaction, the numbers of this category's maps that hold it.
        let homes = maps.each_ref().map(|maps| {
            let mut homes: HashMap<&str, HashSet<&str>> = HashMap::new();
            let is_ours = |category: &String| category.split(' ').next() == Some(&number);
            for map in maps.iter().filter(|map| map.categories.iter().any(is_ours)) {
                for step in &map.steps {
                    homes.entry(&step.id).or_default().insert(&map.id[map.id.len() - 5..]);
                }
            }
            homes
        });
        let [a, b] = sources.map(|source| format!("{source}:*"));
        let start = Instant::now();
        let alignment = db.align(a, b, &options.clone().category(&number)).unwrap();
        let time = start.elapsed();

        let is_rest = |side: usize, id: &str| !homes[1 - side].contains_key(id);
        let [mut correct, mut rest_correct, mut rest_covered] = [Share::default(); 3];
        rest_covered.1 = (0..2).map(|s| homes[s].keys().filter(|id| is_rest(s, id)).count()).sum();
        for mapping in &alignment.mappings {
            let share_a_map = |a: &String, b: &String| !homes[0][&**a].is_disjoint(&homes[1][&**b]);
            let is_correct =
                mapping.left.iter().all(|a| mapping.right.iter().all(|b| share_a_map(a, b)));
            correct.count(is_correct);
            let rest = mapping.left.iter().filter(|id| is_rest(0, id)).count()
                + mapping.right.iter().filter(|id| is_rest(1, id)).count();
            rest_covered.0 += rest;
            if rest > 0 {
                rest_correct.count(is_correct);
            }
        }
        let Alignment { left, right, .. } = alignment;
        let coverage = Share(left.covered + right.covered, left.steps + right.steps);
        let baseline = Share(baseline[7].parse().unwrap(), baseline[6].parse().unwrap());
        Category { number, coverage, correct, baseline, rest_covered, rest_correct, time }
    };
    baselines.iter().filter(|row| row[0] == sources.join(" ")).map(row).collect()
}

fn reaction<'a>(side: &'a Side, id: &str) -> &'a Reaction {
    side.reactions.iter().find(|reaction| reaction.id == id).unwrap()
}

/// Whether two reactions differ in nothing but their ids and names.
fn are_twins(a: &Reaction, b: &Reaction) -> bool {
    let [a, b] = [a, b].map(|r| {
        let sides =
            [&r.substrates, &r.products].map(|side| Vec::from_iter(side.iter().map(|c| &c.key)));
        let sides = BTreeSet::from_iter(
            sides.into_iter().enumerate().map(|(n, side)| (n > 0 && !r.reversible, side)),
        );
        (&r.enzymes, sides, &r.details)
    });
    a == b
}

/// The steps that map to themselves or to an identical twin, when each pathway meets itself.
pub fn self_mapped(db: &Database, source: &str) -> Share {
    let own = |address: &String| {
        let Alignment { left, right, mappings, .. } =
            db.align(&**address, &**address, &AlignOptions::new()).unwrap();
        let singles = mappings.iter().filter(|m| m.left.len() + m.right.len() == 2);
        let twins = singles
            .filter(|m| are_twins(reaction(&left, &m.left[0]), reaction(&right, &m.right[0])));
        Share(twins.count(), left.steps)
    };
    addresses(db, source).iter().map(own).sum()
}

/// A step as a chain of `links` steps, of which the first `with_enzyme` keep its EC numbers.
fn chain(step: &Step, links: usize, with_enzyme: usize) -> Vec<Arc<Step>> {
    let between =
        |link: usize| Arc::new(Entity::compound(&format!("{} intermediate {link}", step.id)));
    let link = |link: usize| {
        let mut part = step.clone();
        part.id = format!("{} part {link}", step.id);
        let sides = [
            (link > 0, link, &mut part.left, &mut part.left_primaries),
            (link + 1 < links, link + 1, &mut part.right, &mut part.right_primaries),
        ];
        for (_, number, side, primaries) in sides.into_iter().filter(|side| side.0) {
            *side = vec![Participant::new(between(number))];
            primaries.clear();
        }
        if link >= with_enzyme {
            (part.ec, part.catalysts, part.xrefs) = Default::default();
        }
        Arc::new(part)
    };
    (0..links).map(link).collect()
}

/// Splits every third reaction of each pathway into a chain of two or three, in turn, and counts the
/// chains that map whole to that reaction or its twin.
pub fn chains_recovered(db: &Database, source: &str, with_enzyme: usize) -> Share {
    let (mut cases, mut splits, mut chains) = (Vec::new(), Vec::new(), 0);
    for address in addresses(db, source) {
        let whole = db.pathway(&address).unwrap();
        let complete = whole.steps.iter().filter(|s| !s.left.is_empty() && !s.right.is_empty());
        let ids: BTreeSet<String> = complete.map(|step| step.id.clone()).collect();
        let lengths: HashMap<String, usize> =
            ids.into_iter().step_by(3).zip((chains..).map(|n| 2 + n % 2)).collect();
        chains += lengths.len();
        let mut split = Pathway::new(source, format!("{}-split", whole.id));
        for step in &whole.steps {
            match lengths.get(&step.id) {
                Some(&links) => split.steps.extend(chain(step, links, with_enzyme)),
                None => split.steps.push(Arc::clone(step)),
            }
        }
        splits.push(split);
        cases.push((format!("{address}-split"), address, lengths));
    }
    db.insert(splits).unwrap();
    let mut recovered = Share::default();
    for (split, whole, lengths) in &cases {
        let Alignment { left, mappings, .. } =
            db.align(&**whole, &**split, &AlignOptions::new()).unwrap();
        for (id, &links) in lengths {
            let parts: Vec<String> = (0..links).map(|link| format!("{id} part {link}")).collect();
            let found = mappings.iter().find(|m| parts.iter().all(|part| m.right.contains(part)));
            recovered.count(found.is_some_and(|m| {
                let [ours, found] = [id, &m.left[0]].map(|id| reaction(&left, id));
                (&ours.enzymes, &ours.substrates, &ours.products)
                    == (&found.enzymes, &found.substrates, &found.products)
            }));
        }
    }
    db.remove(cases.iter().map(|(split, ..)| split)).unwrap();
    recovered
}

/// The steps that map to one that Rhea's curators hold to be the same reaction, out of
/// those that have such a partner in the alignment's second pathway.
pub fn partners_recovered(alignment: &Alignment, sources: &str) -> Share {
    let rows = expected(&format!("same-reaction-{sources}.tsv"));
    let has = |side: &Side, id: &str| side.reactions.iter().any(|reaction| reaction.id == id);
    let mut partners: HashMap<&String, Vec<&String>> = HashMap::new();
    for row in
        rows.iter().filter(|row| has(&alignment.left, &row[0]) && has(&alignment.right, &row[1]))
    {
        partners.entry(&row[0]).or_default().push(&row[1]);
    }
    let mut recovered = Share::default();
    for (step, partners) in partners {
        let mapping = alignment.mappings.iter().find(|mapping| mapping.left.contains(step));
        recovered.count(mapping.is_some_and(|m| partners.iter().any(|id| m.right.contains(id))));
    }
    recovered
}

/// MIMO on every two Reactome SBML files.
pub struct LeaveOneOut {
    pub pairs: usize,
    /// How many of them share a reaction id.
    pub related: usize,
    pub cut_short: usize,
    /// The area under the ROC curve, for the larger of a pair's two scores.
    pub area: f64,
    pub time: Duration,
}

pub fn leave_one_out(options: &AlignOptions) -> LeaveOneOut {
    let options = options.clone().method(Method::Mimo);
    let files = fs::read_dir(data("reactome/sbml")).unwrap();
    let files: BTreeSet<String> =
        files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    let db = Database::in_memory().unwrap();
    for file in &files {
        db.load([data("reactome/sbml").join(file)], &LoadOptions::new().source(file)).unwrap();
    }
    let shared = expected("sbml-shared-reactions.tsv");
    let (mut related, mut unrelated, mut cut_short) = (Vec::new(), Vec::new(), 0);
    let start = Instant::now();
    for (a, b) in
        files.iter().flat_map(|a| files.iter().filter(move |&b| a < b).map(move |b| (a, b)))
    {
        let overlap = db.align(format!("{a}:*"), format!("{b}:*"), &options).unwrap();
        let lists =
            |row: &Vec<String>, file: &str| row[..2].contains(&format!("reactome/sbml/{file}"));
        let is_related = shared.iter().any(|row| lists(row, a) && lists(row, b));
        if is_related { &mut related } else { &mut unrelated }
            .push(overlap.score.max(overlap.reverse_score));
        cut_short += usize::from(overlap.cut_short.is_some());
    }
    let wins =
        |r: &f64| unrelated.iter().map(|u| 1.0 + r.total_cmp(u) as i8 as f64).sum::<f64>() / 2.0;
    LeaveOneOut {
        pairs: related.len() + unrelated.len(),
        related: related.len(),
        cut_short,
        area: related.iter().map(wins).sum::<f64>() / (related.len() * unrelated.len()) as f64,
        time: start.elapsed(),
    }
}

/// Glycolysis within glucose metabolism, straight from the files.
pub fn glycolysis_overlap(file: &str) -> Alignment {
    let [a, b] = [file, "reactome_glucose_metabolism.sbml.gz"]
        .map(|f| Target::file(data("reactome/sbml").join(f)));
    Database::in_memory().unwrap().align(a, b, &AlignOptions::new().method(Method::Mimo)).unwrap()
}

pub const GLYCOLYSIS_FILES: [&str; 2] = ["reactome_glycolysis.sbml.gz", "R-HSA-70171.sbml.gz"];
