//! The quality figures, computed from the real dumps. The benchmark prints them, and a test holds them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pathdb::{Database, Filter, LoadOptions, Measure, Pathway, SearchOptions, Step, TermRow};

pub fn data(path: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(path);
    assert!(path.exists(), "{} is missing", path.display());
    path
}

/// The rows of a table in `expected/`, without its header.
pub fn expected(name: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(data(&format!("expected/{name}.tsv"))).unwrap();
    text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

/// A store of some sources. KEGG comes with its names, and with its EC numbers unless those are hidden.
pub fn store(sources: &[&str], hide_ec: bool) -> Database {
    let db = Database::in_memory().unwrap();
    for &source in sources {
        let paths: &[&str] = match source {
            "ecocyc" => &["biocyc/ecocyc-14.6"],
            "alga" => &["biocyc/alga-1.0"],
            "reactome" => &["reactome/biopax/Saccharomyces_cerevisiae.owl.gz"],
            _ if hide_ec => &["kegg/ec-2010.tar.gz", "tables/kegg-compound-names.tsv.gz"],
            _ => &[
                "kegg/ec-2010.tar.gz",
                "tables/kegg-compound-names.tsv.gz",
                "tables/kegg-reaction-to-ec.tsv",
            ],
        };
        db.load(paths.iter().map(|path| data(path)), &LoadOptions::new().source(source)).unwrap();
    }
    if hide_ec {
        rewrite(&db, |step| step.ec.clear());
    }
    db
}

pub fn pathways(db: &Database, source: Option<&str>) -> Vec<Pathway> {
    let all = db.list("", &source.into_iter().fold(Filter::new(), Filter::source)).unwrap();
    all.iter()
        .map(|pathway| db.pathway(&format!("{}:{}", pathway.source, pathway.id)).unwrap())
        .collect()
}

fn rewrite(db: &Database, change: impl Fn(&mut Step)) {
    let mut all = pathways(db, None);
    all.iter_mut()
        .flat_map(|pathway| &mut pathway.steps)
        .for_each(|step| change(Arc::make_mut(step)));
    db.insert(all).unwrap();
}

pub fn terms(db: &Database, source: &str) -> Vec<TermRow> {
    let all = db.list("", &Filter::new().source(source)).unwrap();
    all.iter().flat_map(|pathway| db.terms(format!("{source}:{}", pathway.id)).unwrap()).collect()
}

fn unordered(a: &str, b: &str) -> (String, String) {
    (a.min(b).to_owned(), a.max(b).to_owned())
}

/// The rows of `same-reaction-A-B.tsv` whose two steps share no conversion, and the share that do.
pub fn same_reactions(db: &Database, a: &str, b: &str) -> (f64, Vec<Vec<String>>) {
    let [ours, theirs] = [a, b].map(|source| {
        let mut conversions: BTreeMap<String, BTreeSet<_>> = BTreeMap::new();
        for term in terms(db, source) {
            conversions
                .entry(term.step)
                .or_default()
                .insert(unordered(&term.substrate, &term.product));
        }
        conversions
    });
    let rows = expected(&format!("same-reaction-{a}-{b}"));
    let shares = |row: &Vec<String>| {
        ours.get(&row[0]).zip(theirs.get(&row[1])).is_some_and(|(x, y)| !x.is_disjoint(y))
    };
    let missed: Vec<_> = rows.iter().filter(|row| !shares(row)).cloned().collect();
    (1.0 - missed.len() as f64 / rows.len() as f64, missed)
}

/// The share of a source's compounds whose key no other of its compounds has.
pub fn distinct_share(db: &Database, source: &str) -> f64 {
    let mut ids: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for term in terms(db, source) {
        ids.entry(term.substrate).or_default().insert(term.substrate_id);
        ids.entry(term.product).or_default().insert(term.product_id);
    }
    ids.values().filter(|ids| ids.len() == 1).count() as f64
        / ids.values().map(BTreeSet::len).sum::<usize>() as f64
}

/// Each query of `FROM-to-TO.tsv` with the reciprocal rank of its first relevant hit in the top ten.
pub fn reciprocal_ranks(
    from: &str,
    to: &str,
    mut search: impl FnMut(&str) -> Vec<String>,
) -> Vec<(String, f64)> {
    let rank = |row: Vec<String>| {
        let hits = search(&format!("{from}:{}", row[0]));
        let first =
            hits.iter().take(10).position(|hit| row[1].split(' ').any(|relevant| relevant == hit));
        (row[0].clone(), first.map_or(0.0, |place| 1.0 / (place + 1) as f64))
    };
    expected(&format!("{from}-to-{to}")).into_iter().map(rank).collect()
}

pub fn mean(ranks: &[(String, f64)]) -> f64 {
    ranks.iter().map(|(_, rank)| rank).sum::<f64>() / ranks.len() as f64
}

pub fn search_ranks(db: &Database, from: &str, to: &str, measure: Measure) -> Vec<(String, f64)> {
    let options = SearchOptions::new().by(measure).filter(Filter::new().source(to));
    reciprocal_ranks(from, to, |query| {
        db.search(query, &options).unwrap().hits.into_iter().map(|hit| hit.id).collect()
    })
}

/// The script that a user would write: Jaccard of the sets of complete EC numbers.
pub fn ec_jaccard_ranks(db: &Database, from: &str, to: &str) -> Vec<(String, f64)> {
    let enzymes = |pathway: &Pathway| -> BTreeSet<_> {
        pathway
            .steps
            .iter()
            .flat_map(|step| step.ec.clone())
            .filter(|ec| ec.is_complete())
            .collect()
    };
    let targets: Vec<_> = pathways(db, Some(to))
        .iter()
        .map(|pathway| (pathway.id.clone(), enzymes(pathway)))
        .collect();
    reciprocal_ranks(from, to, |query| {
        let query = enzymes(&db.pathway(query).unwrap());
        let jaccard = |other| {
            query.intersection(other).count() as f64 / query.union(other).count().max(1) as f64
        };
        let mut scored: Vec<_> = targets
            .iter()
            .map(|(id, other)| (jaccard(other), id))
            .filter(|hit| hit.0 > 0.0)
            .collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        scored.into_iter().map(|(_, id)| id.clone()).collect()
    })
}

/// Precision, recall and F1 of inferred main pairs against the curated ones, with the primaries hidden.
/// A pair counts once for each step of each pathway, whichever way it runs.
pub fn main_pairs(source: &str) -> [f64; 3] {
    let db = store(&[source], false);
    rewrite(&db, |step| (step.left_primaries, step.right_primaries) = Default::default());
    let rows = expected(&format!("{source}-curated-terms"));
    let curated: BTreeSet<_> = rows
        .iter()
        .map(|row| ((row[0].clone(), row[1].clone()), unordered(&row[2], &row[4])))
        .collect();
    let steps: BTreeSet<_> = curated.iter().map(|(step, _)| step).collect();
    let inferred = terms(&db, source)
        .into_iter()
        .map(|t| ((t.pathway, t.step), unordered(&t.substrate_id, &t.product_id)));
    let inferred: BTreeSet<_> = inferred.filter(|(step, _)| steps.contains(step)).collect();
    let right = inferred.intersection(&curated).count() as f64;
    let (precision, recall) = (right / inferred.len() as f64, right / curated.len() as f64);
    [precision, recall, 2.0 * precision * recall / (precision + recall)]
}

/// Reactome infers its yeast pathways from the human ones, and keeps their numbers. This gives each
/// human pathway that has such a namesake with the reciprocal of its rank among the top ten. Ties
/// share a rank, since a pathway and its only part have one graph.
pub fn orthologue_ranks() -> Vec<(String, f64)> {
    let db = store(&["reactome"], false);
    let folders =
        ["reactome/biopax", "reactome/sbml"].map(|folder| data(folder).read_dir().unwrap());
    let files: BTreeSet<_> =
        folders.into_iter().flatten().map(|file| file.unwrap().path()).collect();
    let others = files.iter().filter(|file| !file.to_string_lossy().contains("Saccharomyces"));
    db.load(others, &LoadOptions::new().source("other")).unwrap();

    let options = SearchOptions::new().filter(Filter::new().source("reactome"));
    let rank = |pathway: Pathway| {
        let namesake = format!("R-SCE-{}", pathway.id.strip_prefix("R-HSA-")?);
        db.pathway(&format!("reactome:{namesake}")).ok()?;
        let hits = db.search(format!("other:{}", pathway.id), &options).unwrap().hits;
        let score = hits.iter().find(|hit| hit.id == namesake).map(|hit| hit.score);
        let place = hits.iter().position(|hit| Some(hit.score) == score);
        Some((pathway.id, place.map_or(0.0, |place| 1.0 / (place + 1) as f64)))
    };
    pathways(&db, Some("other")).into_iter().filter_map(rank).collect()
}
