# Calls through the library's front door, which takes and gives JSON.

pathdb_call <- function(.db, .method, ...) {
  if (!inherits(.db, "pathdb")) {
    fail("misuse", "the first argument must be a store, as pathdb_open gives it")
  }
  json <- value_of(.Call(C_call, .db$handle, .method, as_json(list(...))))
  answer <- jsonlite::parse_json(json, simplifyVector = TRUE, simplifyMatrix = FALSE)
  if (is.list(answer) && !is.data.frame(answer)) {
    # A load counts its warnings, and lists them as messages.
    warn(answer[[if ("messages" %in% names(answer)) "messages" else "warnings"]])
  }
  answer
}

as_json <- function(arguments) {
  if (length(arguments) == 0) {
    return("")
  }
  if (is.null(names(arguments)) || !all(nzchar(names(arguments)))) {
    fail("invalid_option", "every option needs a name, as in top = 5")
  }
  jsonlite::toJSON(arguments, auto_unbox = TRUE, null = "null", digits = NA)
}

value_of <- function(outcome) {
  if (outcome[[1]] != "ok") fail(outcome[[1]], outcome[[2]])
  outcome[[2]]
}

fail <- function(status, message) {
  stop(errorCondition(message, class = c(paste0("pathdb_", status), "pathdb_error")))
}

# One warning that shows the first few messages, and carries them all.
warn <- function(messages) {
  if (NROW(messages) == 0) {
    return(invisible())
  }
  lines <- paste0(
    ifelse(is.na(messages$file), "", paste0(messages$file, ": ")),
    ifelse(is.na(messages$line), "", paste0("line ", messages$line, ": ")),
    messages$message
  )
  if (length(lines) > 3) lines <- c(lines[1:3], paste("and", length(lines) - 3, "more"))
  text <- paste(lines, collapse = "\n")
  warning(warningCondition(text, messages = messages, class = "pathdb_warning"))
}

# Rows as a data frame that has the columns in `...`, with their types, even if there are no rows.
# The `others` fields of an answer become its attributes.
as_frame <- function(rows, ..., others = list()) {
  columns <- list(...)
  if (NROW(rows) == 0) rows <- list2DF(columns)
  for (name in names(columns)) {
    # A column of nulls arrives as logical.
    if (is.logical(rows[[name]])) storage.mode(rows[[name]]) <- typeof(columns[[name]])
  }
  for (name in setdiff(names(others), "warnings")) {
    value <- others[[name]]
    attr(rows, name) <- if (identical(value, list())) character() else value
  }
  rows
}

# The same for rows that are pathways.
as_pathways <- function(rows, ..., others = list()) {
  as_frame(rows, source = character(), id = character(), name = character(), ..., others = others)
}

without <- function(answer, fields) answer[setdiff(names(answer), fields)]

# Rows of a result stand for their pathways, and `~` for the home folder.
as_query <- function(query) {
  if (is.data.frame(query) && all(c("source", "id") %in% names(query))) {
    return(query[c("source", "id")])
  }
  if (is.data.frame(query)) {
    return(as_files(query))
  }
  if (is.character(query)) path.expand(query[!is.na(query)]) else query
}

# A data frame or a matrix goes as the text of a table, with its row names if they are not numbers.
as_files <- function(files) {
  if (!is.data.frame(files) && !is.matrix(files)) {
    return(if (is.character(files)) path.expand(files) else files)
  }
  table <- as.data.frame(files)
  if (is.character(attr(table, "row.names"))) table <- cbind(id = rownames(table), table)
  connection <- rawConnection(raw(), "w")
  on.exit(close(connection))
  utils::write.csv(table, connection, row.names = FALSE, na = "")
  list(name = "table.csv", content = rawToChar(rawConnectionValue(connection)))
}

# Names, a path, or a table with a column of names.
as_names <- function(names) if (is.data.frame(names)) as_files(names) else as_query(names)
