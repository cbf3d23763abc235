\name{bwt_transform_rotations}
\alias{bwt_transform_rotations}
\alias{bwt_invert_rotations}
\title{The Transform of Rotations and Its Inverse}
\description{
  The transform without a sentinel, as in bzip2 and most textbooks: the last column of the sorted
  rotations of a text, and the first row that is the text itself. Inverting a word that is no such
  column is an error. Every row of one has a text, so a wrong position goes unnoticed.
}
\usage{
bwt_transform_rotations(text, ...)
bwt_invert_rotations(word, position, ...)
}
\arguments{
  \item{text, word}{one string or a raw vector.}
  \item{position}{the text's row, from 1; from 0 with \code{primary_index = TRUE}.}
  \item{...}{the options of \code{\link{nice_positions}}.}
}
\value{
  \code{bwt_transform_rotations} returns a list of \code{word} and \code{position}, and
  \code{bwt_invert_rotations} the text. Symbols come back in the type that they were given in.
}
\seealso{\code{\link{bwt_transform}}}
\examples{
bwt <- bwt_transform_rotations("banana")
bwt_invert_rotations(bwt$word, bwt$position)
}
