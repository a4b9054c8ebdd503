\name{pathdb_list}
\alias{pathdb_list}
\alias{pathdb_find}
\alias{pathdb_show}
\title{Look up stored pathways}
\description{
\code{pathdb_list} picks pathways by name, and \code{pathdb_find} by what they contain.
\code{pathdb_show} gives the steps of one.
}
\usage{
pathdb_list(db, text = "", ...)
pathdb_find(db, terms = NULL, ...)
pathdb_show(db, query)
}
\arguments{
  \item{db}{A store, from \code{\link{pathdb_open}}.}
  \item{text}{Words that must all be in a pathway's id, names or organism.}
  \item{terms}{Genes, compounds, or steps written \code{"substrate:enzyme:product"}, where the
    enzyme is an EC number or its start, and \code{*} is anything. A pathway must have them all.}
  \item{query}{A stored pathway as \code{"source:id"}, its id or its name, or one row of a result;
    a chain such as \code{"pyruvate > 1.1.1.27 > L-lactate"}; a vector of EC numbers, compounds
    or genes; the path of a file; or a data frame of reactions.}
  \item{\dots}{Further options, by name. \code{source} and \code{organism} each take one name or
    several, and choose the pathways that count. \code{pathdb_find} also takes \code{any = TRUE},
    if one term is enough, and terms that a pathway must be \code{without}.}
}
\value{
A data frame with a row for each pathway, or for each step.
}
\examples{
db <- pathdb_open()
pathdb_load(db, pathdb_example(), source = "textbook")
pathdb_list(db, "glycolysis")
pathdb_find(db, "pyruvate:*:*")
pathdb_show(db, "lysine-ecoli")$equation
}
