\name{pathdb_enrich}
\alias{pathdb_enrich}
\title{Test a list of genes or compounds}
\description{
Finds the pathways that have more of a list's members than chance would give.
}
\usage{
pathdb_enrich(db, names, background = NULL, top = 20, ...)
}
\arguments{
  \item{db}{A store, from \code{\link{pathdb_open}}.}
  \item{names}{Symbols, names or ids: a vector, or a file or data frame with a column of them.}
  \item{background}{All that the list could have held, such as the genes that were measured.
    By default, all that the tested pathways have.}
  \item{top}{The most pathways, or \code{Inf}.}
  \item{\dots}{Further options, by name. \code{source} and \code{organism} each take one name or
    several, and choose the pathways that count.}
}
\value{
A data frame by \code{p_value}, the hypergeometric tail. \code{fdr} is the false discovery rate of
Benjamini and Hochberg (1995). A pathway has \code{size} members in the background, and
\code{overlap} in the list. The attribute \code{unknown} has the names that the store does not know.
}
\examples{
db <- pathdb_open()
pathdb_load(db, pathdb_example(), source = "textbook")
pathdb_enrich(db, c("citrate", "isocitrate", "glyoxylate"))[c("name", "p_value", "overlap")]
}
