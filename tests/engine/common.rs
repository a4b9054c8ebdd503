//! Generated pathways, small stores, and a way to run the command.

use std::path::Path;
use std::process::{Command, Output};
use std::sync::Arc;

use pathdb::{
    Database, Direction, Entity, EntityKind, ExportOptions, Filter, Format, Input, LoadOptions,
    Measure, Participant, Pathway, SearchOptions, Step, Xref,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2006),
        failure_persistence: None,
        ..Default::default()
    }
}

/// One of a few compounds. With an alias it has an id or a synonym that can join it to another,
/// so that loads merge and split identities.
fn entity(with_aliases: bool) -> impl Strategy<Value = Arc<Entity>> {
    (0..9usize, 0..if with_aliases { 12usize } else { 1 }).prop_map(|(number, alias)| {
        let mut entity = Entity::compound(&format!("compound {number}"));
        match alias {
            1..=2 => entity.xrefs.push(Xref::new("chebi", &(number / 2 + alias).to_string())),
            3 => entity.synonyms.push(format!("compound {}", number + 1)),
            4 => entity = Entity::compound(&format!("C9000{number}")),
            5 => entity.kind = EntityKind::Protein,
            _ => {}
        }
        Arc::new(entity)
    })
}

fn step(with_aliases: bool) -> impl Strategy<Value = Step> {
    let side = || prop::collection::vec(entity(with_aliases).prop_map(Participant::new), 1..3);
    let ec = prop::sample::subsequence(vec!["1.1.1.1", "1.1.1.2", "2.7.1.-", "4.2.1.11"], 0..3);
    let direction =
        prop::sample::select(vec![Direction::LeftToRight, Direction::RightToLeft, Direction::Both]);
    (side(), side(), ec, direction).prop_map(|(left, right, ec, direction)| {
        let mut step = Step::default();
        (step.left, step.right, step.direction) = (left, right, direction);
        step.ec = ec.iter().map(|number| number.parse().unwrap()).collect();
        step
    })
}

/// Pathways with distinct addresses. They draw on one pool of steps, so they overlap, tie and repeat.
pub fn pathways(with_aliases: bool) -> impl Strategy<Value = Vec<Pathway>> {
    let outline = (0..3usize, 0..4usize, prop::collection::btree_set(0..10usize, 0..6));
    (prop::collection::vec(step(with_aliases), 10), prop::collection::vec(outline, 3..16)).prop_map(
        |(mut pool, outlines)| {
            pool.iter_mut().enumerate().for_each(|(number, step)| step.id = format!("r{number}"));
            let build = |(number, (source, organism, steps)): (
                usize,
                (usize, usize, std::collections::BTreeSet<usize>),
            )| {
                let mut pathway = Pathway::new(["a", "a-b", "b"][source], format!("p{number}"));
                pathway.organism =
                    ["E. coli", "yeast", "human"].get(organism).map(|name| name.to_string());
                steps
                    .into_iter()
                    .fold(pathway, |pathway, step| pathway.with_step(pool[step].clone()))
            };
            outlines.into_iter().enumerate().map(build).collect()
        },
    )
}

pub fn address(pathway: &Pathway) -> String {
    format!("{}:{}", pathway.source, pathway.id)
}

pub fn store_of(pathways: impl IntoIterator<Item = Pathway>) -> Database {
    let db = Database::in_memory().unwrap();
    db.insert(pathways).unwrap();
    db
}

/// A pathway in the source `s` from terms such as `a:1.1.1.1:b`, one step each.
pub fn from_terms(id: &str, terms: &[&str]) -> Pathway {
    terms.iter().fold(Pathway::new("s", id), |pathway, term| {
        let [substrate, enzyme, product] = term.split(':').collect::<Vec<_>>()[..] else {
            panic!("{term}")
        };
        pathway.with_step(
            enzyme
                .parse()
                .into_iter()
                .fold(Step::new(*term, &[substrate], &[product]), Step::with_ec),
        )
    })
}

pub fn load_text(db: &Database, text: &str) -> pathdb::LoadReport {
    db.load([Input::bytes("typed.tsv", text)], &LoadOptions::new()).unwrap()
}

pub fn load_example(db: &Database) {
    db.load(pathdb::example(), &LoadOptions::new().source("textbook")).unwrap();
}

pub fn export(db: &Database) -> pathdb::Result<String> {
    let mut json = Vec::new();
    db.export(&mut json, &ExportOptions::new(Format::Json))?;
    Ok(String::from_utf8(json).unwrap())
}

/// Everything that a store says: its counts, facts and terms, and a search by each indexed measure.
pub fn answers(db: &Database) -> pathdb::Result<Vec<String>> {
    let mut said =
        vec![format!("{:?}", db.stats()?), export(db)?, format!("{:?}", db.compounds("")?)];
    for pathway in db.list("", &Filter::new())? {
        let name = format!("{}:{}", pathway.source, pathway.id);
        said.push(format!("{:?} {:?}", db.terms(&*name)?, db.describe(&*name)?));
        for measure in [Measure::Weighted, Measure::Cosine, Measure::Mcs] {
            said.push(format!("{:?}", db.search(&*name, &SearchOptions::new().by(measure))?));
        }
    }
    Ok(said)
}

/// The command, in `folder`, with the store `pathways.db` there.
pub fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pathdb"));
    command.current_dir(folder).env_remove("PATHDB_DB").env("TMPDIR", folder).args(arguments);
    command
}

pub fn run(folder: &Path, arguments: &[&str]) -> Output {
    command(folder, arguments).output().unwrap()
}

/// The standard output of a command that must succeed.
pub fn stdout(folder: &Path, arguments: &[&str]) -> String {
    let output = run(folder, arguments);
    assert!(output.status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// A small generator for choices that proptest does not make (SplitMix64).
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ mixed >> 31) as usize % bound
    }
}

/// The bytes of a committed store.
pub fn fixture(packed: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    std::io::Read::read_to_end(&mut flate2::read::GzDecoder::new(packed), &mut bytes).unwrap();
    bytes
}
