# Opening a store, and changing it.

pathdb_open <- function(path = ":memory:", read_only = FALSE, timeout = 10, cache_size = NULL) {
  if (!is.character(path) || length(path) != 1 || is.na(path)) {
    fail("invalid_option", "`path` must be one string")
  }
  options <- as_json(list(read_only = read_only, timeout = timeout, cache_size = cache_size))
  handle <- value_of(.Call(C_open, path.expand(path), options))
  structure(list(handle = handle, path = path), class = "pathdb")
}

pathdb_close <- function(db) invisible(value_of(.Call(C_release, db$handle)))

print.pathdb <- function(x, ...) {
  cat("<pathdb ", x$path, ">\n", sep = "")
  invisible(x)
}

pathdb_example <- function() {
  db <- pathdb_open()
  on.exit(pathdb_close(db))
  files <- pathdb_call(db, "example")
  paths <- file.path(tempdir(), files$name)
  for (i in seq_along(paths)) writeLines(files$content[i], paths[i], sep = "", useBytes = TRUE)
  paths
}

pathdb_load <- function(db, files, source = NULL, organism = NULL, replace = FALSE, ...) {
  invisible(pathdb_call(db, "load",
    files = as_files(files), source = source, organism = organism, replace = replace, ...
  ))
}

pathdb_remove <- function(db, pathways) {
  report <- pathdb_call(db, "remove", pathways = as_query(pathways))
  invisible(as.character(report$removed))
}

pathdb_transaction <- function(db, changes) {
  transaction <- db
  transaction$handle <- value_of(.Call(C_begin, db$handle))
  on.exit(pathdb_close(transaction))
  result <- changes(transaction)
  value_of(.Call(C_commit, transaction$handle))
  invisible(result)
}

pathdb_stats <- function(db) pathdb_call(db, "stats")
