\name{pathdb_open}
\alias{pathdb_open}
\alias{pathdb_close}
\alias{pathdb_stats}
\alias{pathdb_example}
\alias{pathdb}
\alias{pathdb-package}
\title{Open a store of pathways}
\description{
A store is one file that holds pathways, and an index of them. Open one, fill it with
\code{\link{pathdb_load}}, and ask it with \code{\link{pathdb_search}},
\code{\link{pathdb_enrich}} or \code{\link{pathdb_profile}}.
}
\usage{
pathdb_open(path = ":memory:", read_only = FALSE, timeout = 10, cache_size = NULL)
pathdb_close(db)
pathdb_stats(db)
pathdb_example()
}
\arguments{
  \item{path}{The store's file, which the first load makes if need be. By default it is in memory.}
  \item{read_only}{Whether to refuse changes. The file must then exist.}
  \item{timeout}{The seconds that a change waits for another writer.}
  \item{cache_size}{About how many bytes queries may keep of what they read; 512 MiB by default.}
  \item{db}{A store.}
}
\value{
\code{pathdb_open} gives a store, and \code{pathdb_stats} a list of counts of what it holds.
\code{pathdb_example} gives the paths of two small files of textbook pathways, to practise on.
}
\section{Errors and warnings}{
An error is a condition of class \code{pathdb_error}, and of one of \code{pathdb_input},
\code{pathdb_io}, \code{pathdb_not_found}, \code{pathdb_ambiguous}, \code{pathdb_invalid_option},
\code{pathdb_too_large}, \code{pathdb_damaged}, \code{pathdb_newer_format}, \code{pathdb_busy},
\code{pathdb_read_only}, \code{pathdb_cancelled}, \code{pathdb_closed}, \code{pathdb_misuse} and
\code{pathdb_internal}. What was skipped in a file or a query gives one \code{pathdb_warning}, whose
\code{messages} list it all. An interrupt stops long work, and leaves the store as it was.
}
\section{Other processes}{
An open store cannot be saved, or passed to a worker such as one of \code{mclapply}.
Open its file again there.
}
\examples{
db <- pathdb_open()
pathdb_load(db, pathdb_example(), source = "textbook")
pathdb_stats(db)$pathways
tryCatch(pathdb_show(db, "glycolisis"), pathdb_not_found = conditionMessage)
pathdb_close(db)
}
