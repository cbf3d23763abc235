# DBWT_VECTORS names tests/data/vectors.tsv, which lies outside the package.

items <- function(field) strsplit(field, ",", fixed = TRUE)[[1]]
numbers <- function(field) as.numeric(without_dash(items(field)))
without_dash <- function(parts) parts[parts != "-"]
from_hex <- function(field) {
  as.raw(strtoi(regmatches(field, gregexpr("[0-9a-f]{2}", field))[[1]], 16L))
}

check_vector <- function(row) {
  word <- from_hex(row$word_hex)
  last <- row$sentinel == "last"
  nice <- numbers(row$nice_positions)
  positions <- seq_len(length(word) + 1L)
  tested <- vapply(positions, dbwt::is_nice, NA, word = word, sentinel_last = last)
  stopifnot(
    identical(dbwt::nice_positions(word, sentinel_last = last), nice),
    identical(as.numeric(which(tested)), nice),
    identical(unname(dbwt::nice_bounds(word)), numbers(row$bounds))
  )
  for (i in seq_along(nice)) {
    text <- from_hex(items(row$texts_hex)[i])
    bwt <- list(word = word, position = nice[i])
    stopifnot(
      identical(dbwt::bwt_invert(word, nice[i], sentinel_last = last), text),
      identical(dbwt::bwt_transform(text, sentinel_last = last), bwt)
    )
  }
}

path <- Sys.getenv("DBWT_VECTORS")
if (nzchar(path) || nzchar(Sys.getenv("CI"))) {
  vectors <- utils::read.delim(path, colClasses = "character")
  stopifnot(nrow(vectors) > 40)
  invisible(lapply(split(vectors, seq_len(nrow(vectors))), check_vector))
}
