\name{nice_positions}
\alias{nice_positions}
\alias{is_nice}
\alias{dbwt}
\title{Positions Where the Sentinel Makes a BWT}
\description{
  A position, from 1 to the word's length plus 1, is \emph{nice} if inserting the sentinel there
  gives the Burrows-Wheeler transform of some text. A nice position is a valid index, but it need
  not be the true one. Long calls can be interrupted.
}
\usage{
nice_positions(word, ...)
is_nice(word, position, ...)
}
\arguments{
  \item{word}{one string, read as characters, or a raw vector. Every symbol is an ordinary one,
    the dollar sign too.}
  \item{position}{one position.}
  \item{...}{options, by name:
    \describe{
      \item{\code{primary_index}}{\code{TRUE} counts positions from 0, as BWT tools do.}
      \item{\code{sentinel_last}}{\code{TRUE} sorts the sentinel after every symbol, as bowtie does.}
      \item{\code{threads}}{the most threads to use; 1 by default.}
      \item{\code{engine}}{\code{"auto"}, \code{"contraction"}, \code{"splay"}, \code{"naive"} or
        \code{"runs"}. All give the same answers.}
      \item{\code{memory_limit}}{the most bytes of scratch memory. Less memory costs passes.}
      \item{\code{memory_budget}}{take up to this many bytes of it, beyond the default, where that
        saves passes.}
    }}
}
\value{
  \code{nice_positions} returns an ascending numeric vector, and \code{is_nice} one logical value.
}
\references{
  Sara Giuliani, Zsuzsanna Liptak, Francesco Masillo and Romeo Rizzi, When a Dollar Makes a BWT.
  \emph{Theoretical Computer Science}; arXiv:1908.09125.
}
\seealso{\code{\link{bwt_invert}}, \code{\link{nice_bounds}}}
\examples{
nice_positions("annnaa")
is_nice(charToRaw("annbaa"), 4, primary_index = TRUE)
}
