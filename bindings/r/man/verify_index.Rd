\name{verify_index}
\alias{verify_index}
\title{Check an Aligner's Whole Index}
\description{
  Checks every part of each index of bwa, bwa-mem2, minibwa, bowtie, bowtie2 or hisat2 at a path.
  Whatever is wrong with the files is in the result, and is no error.
}
\usage{
verify_index(path, reference = NULL, ...)
}
\arguments{
  \item{path}{a prefix, an indexed FASTA, a folder to search, or one file of an index.}
  \item{reference}{a FASTA, plain or in gzip, that each index must be of.}
  \item{...}{the options of \code{\link{nice_positions}}.}
}
\value{
  A list:
  \item{sound}{whether there is an index, and every check passed.}
  \item{judged}{whether the indexes are known to be sound, or one is known not to be.}
  \item{findings}{a data frame with the columns \code{index}, \code{tool}, \code{severity}
    (fault, obstacle, warning or note), \code{code}, \code{file}, \code{message} and
    \code{remedy}, a shell command. What does not apply is \code{NA}.}
}
\examples{
verify_index("ref.fa")$sound
}
