\name{pathdb_matrix}
\alias{pathdb_matrix}
\alias{pathdb_tree}
\title{Compare all with all}
\description{
Scores pathways, or whole organisms, each against each, and makes a tree of them.
}
\usage{
pathdb_matrix(db, pathways = NULL, by = "weighted", ..., organisms = FALSE)
pathdb_tree(db, pathways = NULL, by = "weighted", ..., organisms = FALSE)
}
\arguments{
  \item{db}{A store, from \code{\link{pathdb_open}}.}
  \item{pathways}{Names of pathways or files, or rows of a result. By default, all that are stored.}
  \item{by}{The measure of likeness: \code{"weighted"}, \code{"cosine"}, \code{"mcs"},
    \code{"align"}, \code{"overlap"} or \code{"chemistry"}.}
  \item{\dots}{Further options, by name. \code{source} and \code{organism} each take one name or
    several, and choose the pathways that count.}
  \item{organisms}{Whether to compare whole organisms, each with all of its pathways merged.}
}
\value{
A matrix of scores from 0 to 1, or the neighbour-joining tree on the distance 1 - score, as a
\code{phylo} of the package \pkg{ape}.
}
\examples{
db <- pathdb_open()
pathdb_load(db, pathdb_example(), source = "textbook")
pathdb_matrix(db, pathdb_list(db, "glycolysis"))
if (requireNamespace("ape", quietly = TRUE)) plot(pathdb_tree(db, organisms = TRUE))
}
