\name{pathdb_search}
\alias{pathdb_search}
\title{Find the pathways most like yours}
\description{
Ranks the stored pathways by their likeness to a query.
}
\usage{
pathdb_search(db, query, by = "auto", top = 10, ...)
}
\arguments{
  \item{db}{A store, from \code{\link{pathdb_open}}.}
  \item{query}{A stored pathway as \code{"source:id"}, its id or its name, or one row of a result;
    a chain such as \code{"pyruvate > 1.1.1.27 > L-lactate"}; a vector of EC numbers, compounds
    or genes; the path of a file; or a data frame of reactions.}
  \item{by}{The measure of likeness: \code{"weighted"}, \code{"cosine"}, \code{"mcs"},
    \code{"align"}, \code{"overlap"} or \code{"chemistry"}. \code{"auto"} chooses one.}
  \item{top}{The most hits.}
  \item{\dots}{Further options, by name. \code{source} and \code{organism} each take one name or
    several, and choose the pathways that count. \code{distinct = TRUE} folds identical pathways into one row.}
}
\value{
A data frame of hits, the best first. \code{score} runs from 0 to 1. \code{query_coverage} and
\code{hit_coverage} are the shares of each side's steps that matched, and \code{matches} lists those
steps. The attribute \code{plan} says how the search was answered.
}
\examples{
db <- pathdb_open()
pathdb_load(db, pathdb_example(), source = "textbook")
hits <- pathdb_search(db, "L-aspartate > 2.7.2.4 > L-4-aspartyl phosphate", top = 3)
hits[c("id", "score", "relation")]
pathdb_search(db, hits[1, ])$name
}
