//! The figures for human pathways, beside those of the gene-set scripts that a user would write.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

use pathdb::{
    Database, Entity, EntityKind, Filter, LoadOptions, MapOptions, Relation, SearchOptions,
};

use super::figures::{data, expected};

const HGNC: &str = "genes/hgnc_complete_set.txt.gz";

/// WikiPathways, the rebuilt Reactome and KEGG, with the tables for compounds but none for genes.
pub fn store() -> Database {
    let paths = [
        "wikipathways/human-gpml2013a.tar.zst",
        "reactome/human",
        "kegg/hsa-recent.tar.gz",
        "tables",
    ];
    let db = Database::in_memory().unwrap();
    db.load(paths.map(data), &LoadOptions::new()).unwrap();
    db
}

pub fn add_hgnc(db: &Database) {
    db.load([data(HGNC)], &LoadOptions::new()).unwrap();
}

/// The mean reciprocal rank on `human-same` and on `human-within`, given the ids that a way to search
/// ranks for a query within a source.
fn mean_ranks(mut search: impl FnMut(&str, &str) -> Vec<String>) -> [f64; 2] {
    ["human-same", "human-within"].map(|labels| {
        let rows = expected(labels);
        let ranks = rows.iter().filter_map(|row| {
            let hits = search(&format!("{}:{}", row[0], row[1]), &row[2]);
            hits.iter().take(10).position(|hit| row[3].split(' ').any(|relevant| relevant == hit))
        });
        ranks.map(|place| 1.0 / (place + 1) as f64).sum::<f64>() / rows.len() as f64
    })
}

pub fn search_ranks(db: &Database) -> [f64; 2] {
    mean_ranks(|query, target| {
        let options = SearchOptions::new().filter(Filter::new().source(target)).matches(false);
        db.search(query, &options).unwrap().hits.into_iter().map(|hit| hit.id).collect()
    })
}

/// Precision, recall and F1 of the pairs that `map` calls the same. A pair is judged only if the
/// curators compared each of its pathways with the other's source.
pub fn map_quality(db: &Database) -> [f64; 3] {
    let pair = |a: (&str, &str), b: (&str, &str)| {
        BTreeSet::from([a, b].map(|(s, id)| format!("{s}:{id}")))
    };
    let mut curated = BTreeSet::new();
    for row in expected("human-same") {
        curated.extend(row[3].split(' ').map(|id| pair((&row[0], &row[1]), (&row[2], id))));
    }
    let compared: BTreeSet<Vec<String>> = expected("human-curated").into_iter().collect();
    let is_compared = |words: [&String; 3]| compared.contains(&words.map(String::clone)[..]);
    let mut claimed = BTreeSet::new();
    for (a, b) in [("hsa", "reactome"), ("hsa", "wikipathways"), ("reactome", "wikipathways")] {
        for found in db.map(a, b, &MapOptions::new()).unwrap() {
            if found.relation == Relation::Same
                && is_compared([&found.source, &found.id, &found.target_source])
                && is_compared([&found.target_source, &found.target_id, &found.source])
            {
                claimed.insert(pair((a, &found.id), (b, &found.target_id)));
            }
        }
    }
    let [right, claimed, curated] =
        [(&claimed & &curated).len(), claimed.len(), curated.len()].map(|n| n as f64);
    [right / claimed, right / curated, 2.0 * right / (claimed + curated)]
}

/// The row of HGNC's table for each id, read without pathdb.
fn hgnc() -> BTreeMap<String, usize> {
    let mut text = String::new();
    let file = std::fs::File::open(data(HGNC)).unwrap();
    flate2::read::GzDecoder::new(file).read_to_string(&mut text).unwrap();
    let mut rows = text.lines().map(|line| Vec::from_iter(line.split('\t')));
    let (header, mut genes) = (rows.next().unwrap(), BTreeMap::new());
    let columns = [
        ("entrez_id", "ncbigene:"),
        ("entrez_id", "kegg.gene:hsa:"),
        ("ensembl_gene_id", "ensembl:"),
        ("uniprot_ids", "uniprot:"),
        ("symbol", "hgnc.symbol:"),
    ];
    let columns =
        columns.map(|(name, db)| (header.iter().position(|own| *own == name).unwrap(), db));
    for (gene, row) in rows.enumerate() {
        for (column, db) in columns {
            genes.extend(
                row[column].trim_matches('"').split('|').map(|id| (format!("{db}{id}"), gene)),
            );
        }
    }
    genes
}

fn add_genes(entity: &Entity, hgnc: &BTreeMap<String, usize>, genes: &mut BTreeSet<usize>) {
    if entity.kind != EntityKind::Compound {
        let ids =
            entity.xrefs.iter().map(|xref| xref.to_string().split('-').next().unwrap().to_owned());
        genes.extend(ids.filter_map(|id| hgnc.get(&id)).next());
    }
    entity.parts.iter().for_each(|part| add_genes(part, hgnc, genes));
}

/// The mean reciprocal ranks by the Jaccard index of gene sets, and by their hypergeometric tail.
pub fn gene_set_ranks(db: &Database) -> [[f64; 2]; 2] {
    let (hgnc, mut sets) = (hgnc(), BTreeMap::new());
    for pathway in db.pathways(&Filter::new()).unwrap().map(Result::unwrap) {
        let mut genes = BTreeSet::new();
        for step in &pathway.steps {
            let participants =
                step.left.iter().chain(&step.right).chain(&step.catalysts).map(|p| &p.entity);
            let entities =
                participants.chain(step.regulators.iter().map(|regulator| &regulator.entity));
            entities.for_each(|entity| add_genes(entity, &hgnc, &mut genes));
        }
        pathway.members.iter().for_each(|member| add_genes(member, &hgnc, &mut genes));
        sets.insert(format!("{}:{}", pathway.source, pathway.id), genes);
    }
    let all = sets.values().flatten().collect::<BTreeSet<_>>().len();
    let mut ln_factorials = vec![0.0; all + 1];
    (2..=all).for_each(|n| ln_factorials[n] = ln_factorials[n - 1] + (n as f64).ln());
    let ln_choose = |n: usize, k: usize| ln_factorials[n] - ln_factorials[k] - ln_factorials[n - k];

    let jaccard = |shared: usize, a: usize, b: usize| shared as f64 / (a + b - shared) as f64;
    let surprise = |shared: usize, a: usize, b: usize| {
        let ways = |k| ln_choose(a, k) + ln_choose(all - a, b - k);
        let rest: f64 = (shared..=a.min(b)).map(|k| (ways(k) - ways(shared)).exp()).sum();
        ln_choose(all, b) - ways(shared) - rest.ln()
    };
    let scores: [&dyn Fn(usize, usize, usize) -> f64; 2] = [&jaccard, &surprise];
    scores.map(|score| {
        mean_ranks(|query, target| {
            let (own, mut scored) = (&sets[query], Vec::new());
            for (address, theirs) in &sets {
                if let Some(id) =
                    address.strip_prefix(target).and_then(|rest| rest.strip_prefix(':'))
                    && let shared @ 1.. = own.intersection(theirs).count()
                {
                    scored.push((score(shared, own.len(), theirs.len()), id));
                }
            }
            scored.sort_by(|a, b| b.0.total_cmp(&a.0));
            scored.into_iter().map(|(_, id)| id.to_owned()).collect()
        })
    })
}
