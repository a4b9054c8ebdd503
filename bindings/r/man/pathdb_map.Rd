\name{pathdb_map}
\alias{pathdb_map}
\title{Match the pathways of two sources}
\description{
Says which pathways of one collection correspond to which of another.
}
\usage{
pathdb_map(db, source, target, ...)
}
\arguments{
  \item{db}{A store, from \code{\link{pathdb_open}}.}
  \item{source, target}{The names of two sources.}
  \item{\dots}{Further options, by name: \code{min_score}, the least score of a pair.}
}
\value{
A data frame with a row for each pair. Its \code{relation} says how the first stands to the second:
\code{"same"}, \code{"within"}, \code{"contains"} or \code{"overlaps"}.
}
\examples{
db <- pathdb_open()
pathdb_load(db, pathdb_example(), source = "old")
pathdb_load(db, pathdb_example()[1], source = "new")
head(pathdb_map(db, "old", "new")[c("id", "target_id", "relation")])
}
