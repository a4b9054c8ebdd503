# The package feels like R: data frames, conditions, and transactions that undo themselves.
library(pathdb)

class_of <- function(code) tryCatch(code, condition = function(condition) class(condition)[1])

path <- tempfile(fileext = ".db")
db <- pathdb_open(path)
loaded <- pathdb_load(db, pathdb_example(), source = "textbook")
stopifnot(loaded$pathways == nrow(pathdb_list(db)))

# Results are data frames, whose rows can be asked about, and which have their columns when empty.
hits <- pathdb_search(db, "glycolysis-ecoli", top = 3, source = "textbook")
none <- pathdb_search(db, "7.6.2.1")
stopifnot(
  nrow(hits) == 3, hits$id[1] == "glycolysis-human", is.data.frame(hits$matches[[1]]),
  attr(pathdb_search(db, hits[1, ]), "query") == "textbook:glycolysis-human",
  nrow(none) == 0, identical(sapply(none, typeof), sapply(hits, typeof)),
  pathdb_search(db, c("4.1.3.1", NA, "2.3.3.9"))$id[1] == "glyoxylate-cycle-ecoli",
  nrow(pathdb_align(db, "glycolysis-ecoli", "glycolysis-human", k = 1)) == 10
)

genes <- data.frame(gene = c("aceA", "aceB"), ec = c("4.1.3.1", "2.3.3.9"))
long <- pathdb_profile(db, genes)
wide <- pathdb_profile(db, genes, wide = TRUE)
stopifnot(
  identical(long$genes[[match("glyoxylate-cycle-ecoli", long$id)]], genes$gene),
  nrow(wide) == 1, wide[, paste0("textbook:", long$id[1])] == long$completeness[1]
)

# Names keep their quotes, commas and accents, into the store and out through a tree.
odd <- c("it's (odd), really", "caf\u00e9", "plain")
mine <- data.frame(pathway = odd, substrate = "pyruvate", enzyme = "1.1.1.27", product = "L-lactate")
if (l10n_info()[["UTF-8"]]) {
  pathdb_load(db, mine, source = "lab")
  stopifnot(setequal(rownames(pathdb_matrix(db, source = "lab")), paste0("lab:", odd)))
  if (requireNamespace("ape", quietly = TRUE)) {
    stopifnot(setequal(pathdb_tree(db, source = "lab")$tip.label, paste0("lab:", odd)))
  }
}

stopifnot(
  class_of(pathdb_search(db, "glycolisis-ecoli")) == "pathdb_not_found",
  class_of(pathdb_search(db, "glycolysis-ecoli", distinkt = TRUE)) == "pathdb_invalid_option",
  class_of(pathdb_find(db, substrate = "piruvate")) == "pathdb_warning",
  class_of(pathdb_remove(pathdb_open(path, read_only = TRUE), hits)) == "pathdb_read_only",
  class_of(pathdb_stats(unserialize(serialize(db, NULL)))) == "pathdb_closed",
  class_of(pathdb_stats(path)) == "pathdb_misuse"
)

before <- nrow(pathdb_list(db))
failed <- class_of(pathdb_transaction(db, function(changes) {
  pathdb_remove(changes, hits)
  pathdb_load(changes, tempfile())
}))
stopifnot(startsWith(failed, "pathdb_"), nrow(pathdb_list(db)) == before)
pathdb_transaction(db, function(changes) pathdb_remove(changes, hits))
stopifnot(nrow(pathdb_list(db)) == before - 3)

# A forked worker cannot use its parent's store, and can open its own.
in_worker <- function(code) parallel::mccollect(parallel::mcparallel(code))[[1]]
stopifnot(
  in_worker(class_of(pathdb_stats(db))) == "pathdb_closed",
  identical(in_worker(pathdb_matrix(pathdb_open(path, read_only = TRUE))), pathdb_matrix(db))
)

# R looks at its time limit where it looks for an interrupt. This is millions of alignments.
many <- rep(pathdb_list(db, source = "textbook")$id, 300)
stopped <- tryCatch(
  {
    setTimeLimit(elapsed = 1, transient = TRUE)
    pathdb_matrix(db, many, by = "align")
  },
  error = conditionMessage
)
setTimeLimit()
stopifnot(is.character(stopped), nrow(pathdb_list(db)) == before - 3)

pathdb_close(db)
stopifnot(class_of(pathdb_stats(db)) == "pathdb_closed")
