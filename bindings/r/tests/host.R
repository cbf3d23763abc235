library(dbwt)

utf8 <- intToUtf8(c(228, 241, 241, 241, 228, 228))
latin1 <- iconv(utf8, "UTF-8", "latin1")
# These two bytes are valid UTF-8 as well.
ambiguous <- iconv(intToUtf8(c(195, 164)), "UTF-8", "latin1")
stopifnot(
  Encoding(latin1) == "latin1",
  identical(bwt_invert(latin1, 7), bwt_invert(utf8, 7)),
  identical(utf8ToInt(bwt_transform(ambiguous)$word), c(164L, 195L))
)

# The naive engine needs hours for this word.
slow <- as.raw(c(rep(2, 5e6), 1))
cleaned_up <- FALSE
limited <- function() {
  on.exit(cleaned_up <<- TRUE)
  setTimeLimit(elapsed = 0.5, transient = TRUE)
  dbwt::nice_positions(slow, engine = "naive", threads = 2)
}
for (attempt in 1:2) {
  outcome <- tryCatch(limited(), error = conditionMessage)
  setTimeLimit()
  stopifnot(grepl("time limit", outcome), cleaned_up, is_nice("annnaa", 3))
}
