# In a process of its own, since the peak never falls.

peak_bytes <- function(word, budget) {
  gc()
  dbwt::nice_positions(word, engine = "contraction", memory_budget = budget)
  line <- grep("^VmPeak", readLines("/proc/self/status"), value = TRUE)
  1024 * as.numeric(gsub("[^0-9]", "", line))
}

if (file.exists("/proc/self/status")) {
  word <- rep(as.raw(sample(4, 10007, replace = TRUE)), 2000)
  usual <- peak_bytes(word, 0)
  stopifnot(peak_bytes(word, 1) < usual + 1e7, peak_bytes(word, 6e7) > usual + 3e7)
}
