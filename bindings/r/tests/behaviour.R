library(dbwt)

fails_with <- function(pattern, call) {
  grepl(pattern, tryCatch(call, error = conditionMessage))
}
accented <- intToUtf8(c(233, 28450, 28450, 28450, 233, 233))

stopifnot(
  identical(nice_positions("annnaa"), c(3, 7)),
  identical(nice_positions(accented, primary_index = TRUE, threads = 2), c(2, 6)),
  identical(bwt_invert(accented, 7), intToUtf8(rep(c(28450, 233), 3))),
  identical(bwt_transform("banana"), list(word = "annbaa", position = 5)),
  identical(bwt_invert("", 1), ""),
  identical(bwt_transform_rotations("banana"), list(word = "nnbaaa", position = 4)),
  identical(bwt_invert_rotations("nnbaaa", 3, primary_index = TRUE), "banana"),
  identical(bwt_invert_rotations(as.raw(c(2, 2, 1, 1)), 4), as.raw(c(2, 1, 2, 1))),
  fails_with("any text's rotations", bwt_invert_rotations("banana", 1)),
  length(nice_positions(as.raw(c(rep(2, 1e7), 1)))) == 5e6 + 1,
  fails_with("does not make", bwt_invert("annbaa", 4)),
  fails_with("position must be from", is_nice("annbaa", 8)),
  fails_with("whole number", is_nice("annbaa", 1.5)),
  fails_with("one string", nice_positions(c("a", "b"))),
  fails_with("one string", nice_positions(NA_character_)),
  fails_with("unused argument", nice_positions("a", speed = 2)),
  fails_with("bytes", nice_positions(strrep("ab", 99), memory_limit = 1))
)

# The naive engine needs hours for this word.
slow <- as.raw(c(rep(2, 5e6), 1))
system(sprintf("sleep 1 && kill -INT %d", Sys.getpid()), wait = FALSE)
outcome <- tryCatch(nice_positions(slow, engine = "naive"), interrupt = function(cause) "stopped")
stopifnot(identical(outcome, "stopped"), is_nice("annnaa", 3))
