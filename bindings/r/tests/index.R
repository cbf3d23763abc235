folder <- tempfile()
dir.create(folder)
nothing <- dbwt::verify_index(folder)
stopifnot(!nothing$sound, !nothing$judged, nothing$findings$code == "no-index")
stopifnot(inherits(try(dbwt::verify_index(NA), silent = TRUE), "try-error"))

if (nzchar(Sys.which("bwa"))) {
  fasta <- file.path(folder, "ref.fa")
  other <- file.path(folder, "other.fa")
  writeLines(c(">one", "GATTACAGGATCCATTAGACCA"), fasta)
  writeLines(c(">one", "GATTACA"), other)
  stopifnot(system2("bwa", c("index", fasta), stderr = FALSE) == 0)
  stopifnot(dbwt::verify_index(fasta, threads = 2)$sound)
  stopifnot(dbwt::verify_index(fasta, other)$findings$code[1] == "reference-differs")
  unlink(paste0(fasta, ".sa"))
  report <- dbwt::verify_index(fasta)
  fault <- report$findings[1, ]
  stopifnot(!report$sound, report$judged, fault$severity == "fault", fault$tool == "bwa")
  stopifnot(fault$code == "missing", fault$file == paste0(fasta, ".sa"))
}
