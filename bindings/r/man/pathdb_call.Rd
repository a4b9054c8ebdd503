\name{pathdb_call}
\alias{pathdb_call}
\alias{pathdb_picture}
\title{Run any method, or draw its result}
\description{
\code{pathdb_call} reaches every method of the engine, also those with no function of their own,
such as \code{"export"}, \code{"why"} and \code{"verify"}. \code{pathdb_picture} draws the result of
\code{"show"}, \code{"search"}, \code{"align"}, \code{"profile"}, \code{"matrix"} or \code{"tree"}.
}
\usage{
pathdb_call(.db, .method, ...)
pathdb_picture(.db, .file, .method, ...)
}
\arguments{
  \item{.db}{A store, from \code{\link{pathdb_open}}.}
  \item{.method}{The method's name.}
  \item{.file}{A path that ends in \file{.svg}, \file{.html}, \file{.dot} or \file{.graphml}.}
  \item{\dots}{The method's arguments, by name. An unknown one is an error that says which are known.}
}
\value{
The whole result, as lists and data frames; or invisibly, the picture's path.
}
\examples{
db <- pathdb_open()
pathdb_load(db, pathdb_example(), source = "textbook")
pathdb_call(db, "why", a = "pyruvate", b = "L-aspartate")$same
pathdb_picture(db, tempfile(fileext = ".svg"), "show", query = "tca-cycle-human")
}
