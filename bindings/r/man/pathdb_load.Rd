\name{pathdb_load}
\alias{pathdb_load}
\alias{pathdb_remove}
\alias{pathdb_transaction}
\title{Load and remove pathways}
\description{
Loads BioCyc folders, BioPAX, SBML, KGML, GPML, gene sets and tables, packed or not. Each call is
all or nothing, and a transaction makes several calls so.
}
\usage{
pathdb_load(db, files, source = NULL, organism = NULL, replace = FALSE, ...)
pathdb_remove(db, pathways)
pathdb_transaction(db, changes)
}
\arguments{
  \item{db}{A store, from \code{\link{pathdb_open}}.}
  \item{files}{Paths of files, folders or archives, or a data frame with the columns
    \code{pathway}, \code{substrate}, \code{enzyme} and \code{product}.}
  \item{source}{The name of the collection to file the pathways under.}
  \item{organism}{Their organism, whatever the files say.}
  \item{replace}{Whether each source that is loaded loses the pathways that the files lack.}
  \item{\dots}{Further options, by name: \code{format}, and \code{strict} to make every warning an error.}
  \item{pathways}{Pathways as \code{"source:id"} or as rows of a result, or a whole \code{"source:*"}.}
  \item{changes}{A function of one argument, which it gives to \code{pathdb_load} and
    \code{pathdb_remove} in place of the store. If it fails, none of its changes is made.}
}
\value{
Invisibly: a list of counts of what was loaded, the addresses of what was removed, or the value of
\code{changes}.
}
\examples{
db <- pathdb_open()
pathdb_load(db, pathdb_example(), source = "textbook")
mine <- data.frame(pathway = "lactate", substrate = "pyruvate", enzyme = "1.1.1.27",
                   product = "L-lactate")
pathdb_transaction(db, function(changes) {
  pathdb_remove(changes, "textbook:glycolysis-human")
  pathdb_load(changes, mine, source = "lab")
})
pathdb_list(db, source = "lab")
}
