//! One spelling for each species, so that a symbol can be read within its own.

/// The species whose genes are most often asked about: binomial, KEGG's code, NCBI's taxon, and
/// the common name.
const KNOWN: [[&str; 4]; 16] = [
    [HUMAN, "hsa", "9606", "human"],
    ["mus musculus", "mmu", "10090", "mouse"],
    ["rattus norvegicus", "rno", "10116", "rat"],
    ["cricetulus griseus", "cge", "10029", "chinese hamster"],
    ["bos taurus", "bta", "9913", "cow"],
    ["sus scrofa", "ssc", "9823", "pig"],
    ["canis familiaris", "cfa", "9615", "dog"],
    ["gallus gallus", "gga", "9031", "chicken"],
    ["xenopus tropicalis", "xtr", "8364", "frog"],
    ["danio rerio", "dre", "7955", "zebrafish"],
    ["drosophila melanogaster", "dme", "7227", "fruit fly"],
    ["caenorhabditis elegans", "cel", "6239", "worm"],
    ["saccharomyces cerevisiae", "sce", "559292", "yeast"],
    ["arabidopsis thaliana", "ath", "3702", "thale cress"],
    ["escherichia coli", "eco", "511145", "e. coli"],
    ["bacillus subtilis", "bsu", "224308", "b. subtilis"],
];

/// The first of [`KNOWN`] are vertebrates, whose genes KEGG numbers as NCBI does.
const VERTEBRATES: usize = 10;

pub(crate) const HUMAN: &str = "homo sapiens";

/// The genus and species of an organism, in lower case. Strains share their symbols.
pub(crate) fn species(organism: &str) -> String {
    let organism = organism.to_lowercase();
    let name = organism.split_whitespace().take(2).collect::<Vec<_>>().join(" ");
    KNOWN.iter().find(|known| known.contains(&name.as_str())).map_or(name, |known| known[0].into())
}

/// Whether the KEGG ids of this organism's genes are their Entrez ids.
pub(super) fn has_entrez_ids(code: &str) -> bool {
    KNOWN[..VERTEBRATES].iter().any(|known| known[1] == code)
}
