\name{pathdb_align}
\alias{pathdb_align}
\title{Align two pathways}
\description{
Says which steps of one pathway correspond to which of another.
}
\usage{
pathdb_align(db, a, b, method = "campways", ...)
}
\arguments{
  \item{db}{A store, from \code{\link{pathdb_open}}.}
  \item{a, b}{A stored pathway as \code{"source:id"}, its id or its name, or one row of a result;
    a chain such as \code{"pyruvate > 1.1.1.27 > L-lactate"}; a vector of EC numbers, compounds
    or genes; the path of a file; or a data frame of reactions.}
  \item{method}{\code{"campways"} matches steps by their enzymes, compounds and links.
    \code{"mimo"} finds what two maps have in common.}
  \item{\dots}{Further options, by name, such as \code{k}: the most steps that one step may match.}
}
\value{
A data frame with a row for each match: the ids of its \code{left} and \code{right} steps, and its
\code{score}. The attribute \code{score} is that of the whole alignment.
}
\examples{
db <- pathdb_open()
pathdb_load(db, pathdb_example(), source = "textbook")
alignment <- pathdb_align(db, "lysine-ecoli", "lysine-arabidopsis")
alignment
attr(alignment, "score")
}
