\name{nice_bounds}
\alias{nice_bounds}
\title{Bounds on a Word's Nice Positions}
\description{
  What the cycles of the word's standard permutation say about its nice positions, in linear time.
  The bounds hold only with the sentinel sorted first.
}
\usage{
nice_bounds(word, ...)
}
\arguments{
  \item{word}{one string or a raw vector.}
  \item{...}{the options of \code{\link{nice_positions}}.}
}
\value{
  A named numeric vector:
  \item{cycles}{the number of cycles.}
  \item{largest_minimum}{the largest of their minima.}
  \item{bad_pairs}{the cycles, the last excepted, that hold the element after their minimum.}
  \item{parity}{the remainder of every nice position, divided by 2.}
  \item{lowest_position}{no lower position is nice.}
  \item{max_nice_positions}{the most nice positions that there can be.}
}
\examples{
nice_bounds("annnaa")
}
