\name{bwt_transform}
\alias{bwt_transform}
\alias{bwt_invert}
\title{The Burrows-Wheeler Transform and Its Inverse}
\description{
  The transform of a text followed by the sentinel, as a word without the sentinel and the position
  where it belongs. Inverting at a position that is not nice is an error.
}
\usage{
bwt_transform(text, ...)
bwt_invert(word, position, ...)
}
\arguments{
  \item{text, word}{one string or a raw vector.}
  \item{position}{the sentinel's position.}
  \item{...}{the options of \code{\link{nice_positions}}.}
}
\value{
  \code{bwt_transform} returns a list of \code{word} and \code{position}, and \code{bwt_invert} the
  text. Symbols come back in the type that they were given in.
}
\examples{
bwt <- bwt_transform("banana")
bwt_invert(bwt$word, bwt$position)
}
