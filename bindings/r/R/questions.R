# Questions, with their answers as data frames, matrices and trees.

pathdb_list <- function(db, text = "", ...) {
  as_pathways(pathdb_call(db, "list", text = text, ...), organism = character(), steps = integer())
}

pathdb_show <- function(db, query) {
  pathway <- pathdb_call(db, "show", query = as_query(query))
  as_frame(pathway$steps,
    id = character(), name = character(), equation = character(), ec = list(),
    others = without(pathway, "steps")
  )
}

pathdb_find <- function(db, terms = NULL, ...) {
  found <- pathdb_call(db, "find", terms = terms, ...)
  as_pathways(found$pathways, organism = character(), steps = integer())
}

pathdb_search <- function(db, query, by = "auto", top = 10, ...) {
  search <- pathdb_call(db, "search", query = as_query(query), by = by, top = top, ...)
  as_pathways(search$hits,
    organism = character(), score = double(), relation = character(), pathways = integer(),
    query_coverage = double(), hit_coverage = double(), matches = list(),
    others = without(search, "hits")
  )
}

pathdb_enrich <- function(db, names, background = NULL, top = 20, ...) {
  enrichment <- pathdb_call(db, "enrich",
    list = as_names(names), background = as_names(background), top = top, ...
  )
  as_pathways(enrichment$hits,
    p_value = double(), fdr = double(), overlap = integer(), size = integer(), members = list(),
    others = without(enrichment, "hits")
  )
}

pathdb_map <- function(db, source, target, ...) {
  as_pathways(pathdb_call(db, "map", source = source, target = target, ...),
    target_source = character(), target_id = character(), target_name = character(),
    score = double(), relation = character(), share = double(), target_share = double()
  )
}

pathdb_cover <- function(db, query, top = 20, min_completeness = 0.5, ...) {
  cover <- pathdb_call(db, "cover",
    query = as_query(query), top = top, min_completeness = min_completeness, ...
  )
  as_pathways(cover$pathways,
    organism = character(), steps = integer(), completeness = double(), explains = list(),
    missing = list(), unknown = list(), others = without(cover, "pathways")
  )
}

pathdb_profile <- function(db, files, wide = FALSE, ...) {
  profile <- pathdb_call(db, "profile", files = as_files(files), hits = !wide, ...)
  if (wide) {
    pathways <- paste(profile$pathways$source, profile$pathways$id, sep = ":")
    return(as.data.frame(as_matrix(profile$completeness, profile$genomes, pathways)))
  }
  as_frame(profile$hits,
    genome = character(), source = character(), id = character(), name = character(),
    completeness = double(), genes = list(), found = list(), missing = list(), unknown = list(),
    others = profile[c("genomes", "left_out")]
  )
}

pathdb_align <- function(db, a, b, method = "campways", ...) {
  alignment <- pathdb_call(db, "align", a = as_query(a), b = as_query(b), method = method, ...)
  as_frame(alignment$mappings,
    left = list(), right = list(), score = double(), others = without(alignment, "mappings")
  )
}

# `organism` would be taken for the start of `organisms`, were that not after the dots.
pathdb_matrix <- function(db, pathways = NULL, by = "weighted", ..., organisms = FALSE) {
  scores <- pathdb_call(db, "matrix",
    pathways = as_query(pathways), by = by, organisms = organisms, ...
  )
  as_matrix(scores$scores, scores$rows$id, scores$columns$id)
}

pathdb_tree <- function(db, pathways = NULL, by = "weighted", ..., organisms = FALSE) {
  if (!requireNamespace("ape", quietly = TRUE)) {
    fail("misuse", "trees need the package ape: install.packages(\"ape\")")
  }
  tree <- pathdb_call(db, "tree", pathways = as_query(pathways), by = by, organisms = organisms, ...)
  # ape keeps the quotes around a label, and misreads those within one, so it is given numbers.
  newick <- tree$newick
  places <- gregexpr("'(?:[^']|'')*'|(?<=[(,])[^(,:']+", newick, perl = TRUE)
  labels <- regmatches(newick, places)[[1]]
  regmatches(newick, places) <- list(seq_along(labels))
  phylo <- ape::read.tree(text = newick)
  labels <- gsub("''", "'", gsub("^'|'$", "", labels))
  phylo$tip.label <- labels[as.integer(phylo$tip.label)]
  phylo
}

pathdb_picture <- function(.db, .file, .method, ...) {
  format <- tolower(sub(".*[.]", "", .file))
  picture <- pathdb_call(.db, .method, picture = format, ...)
  writeLines(picture$text, .file, sep = "", useBytes = TRUE)
  invisible(.file)
}

as_matrix <- function(rows, row_names, column_names) {
  matrix(as.double(unlist(rows)), length(row_names), length(column_names),
    byrow = TRUE, dimnames = list(row_names, column_names)
  )
}
