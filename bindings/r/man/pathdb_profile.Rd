\name{pathdb_profile}
\alias{pathdb_profile}
\alias{pathdb_cover}
\title{Find the pathways of genomes and models}
\description{
\code{pathdb_profile} says how complete every stored pathway is in each of some genomes.
\code{pathdb_cover} picks the few pathways that best explain one genome or metabolic model.
}
\usage{
pathdb_profile(db, files, wide = FALSE, ...)
pathdb_cover(db, query, top = 20, min_completeness = 0.5, ...)
}
\arguments{
  \item{db}{A store, from \code{\link{pathdb_open}}.}
  \item{files}{Paths of annotations, which give genes their EC numbers or KEGG orthologues;
    or such a table as a data frame or a matrix.}
  \item{wide}{Whether to give just the completeness, with a row for each genome and a column for
    each pathway.}
  \item{query}{A stored pathway as \code{"source:id"}, its id or its name, or one row of a result;
    a chain such as \code{"pyruvate > 1.1.1.27 > L-lactate"}; a vector of EC numbers, compounds
    or genes; the path of a file; or a data frame of reactions.}
  \item{top}{The most pathways.}
  \item{min_completeness}{The least share of a pathway's steps that must be present.}
  \item{\dots}{Further options, by name. \code{source} and \code{organism} each take one name or
    several, and choose the pathways that count.}
}
\value{
A data frame with a row for each pathway that is found, in each genome. \code{completeness} is the
share of its steps that are present, and \code{missing} lists the others.
}
\examples{
db <- pathdb_open()
pathdb_load(db, pathdb_example(), source = "textbook")
genes <- data.frame(gene = c("aceA", "aceB", "gltA"), ec = c("4.1.3.1", "2.3.3.9", "2.3.3.1"))
pathdb_profile(db, genes)[c("name", "completeness")]
pathdb_cover(db, genes$ec, min_completeness = 0.2)$name
}
