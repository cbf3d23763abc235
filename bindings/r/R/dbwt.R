# The order is that of the DBWT_ENGINE_ numbers.
engines <- c("auto", "contraction", "splay", "naive", "runs")

# A raw vector, or the code points of a string that is not ASCII.
as_symbols <- function(word) {
  if (is.raw(word)) {
    return(word)
  }
  if (!is.character(word) || length(word) != 1L || is.na(word)) {
    stop("a word is one string or a raw vector", call. = FALSE)
  }
  # iconv() takes a string to be in the locale's encoding, whatever it declares.
  text <- if (Encoding(word) == "latin1") enc2utf8(word) else word
  if (!validUTF8(text)) {
    text <- iconv(text, to = "UTF-8")
  }
  if (is.na(text)) {
    stop("the string is not valid text; pass its bytes with charToRaw()", call. = FALSE)
  }
  bytes <- charToRaw(text)
  if (all(bytes < as.raw(128L))) bytes else utf8ToInt(text)
}

like_word <- function(symbols, word) {
  if (is.raw(word)) symbols else intToUtf8(as.integer(symbols))
}

as_count <- function(value, name, most) {
  is_count <- is.numeric(value) && length(value) == 1L && !is.na(value) &&
    value >= 0 && value <= most && value == floor(value)
  if (!is_count) {
    stop(name, " must be one whole number, and not negative", call. = FALSE)
  }
  as.double(value)
}

as_flag <- function(value, name) {
  if (!isTRUE(value) && !isFALSE(value)) {
    stop(name, " must be TRUE or FALSE", call. = FALSE)
  }
  value
}

run <- function(routine, word, position, primary_index = FALSE, sentinel_last = FALSE,
                threads = 1L, engine = "auto", memory_limit = 0, memory_budget = 0) {
  settings <- c(
    as_count(position, "position", 2^53),
    as_flag(primary_index, "primary_index"),
    as_flag(sentinel_last, "sentinel_last"),
    as_count(threads, "threads", 2^31),
    match(match.arg(engine, engines), engines) - 1L,
    as_count(memory_limit, "memory_limit", 2^62),
    as_count(memory_budget, "memory_budget", 2^62)
  )
  routine(as_symbols(word), settings)
}

nice_positions <- function(word, ...) {
  run(function(x, settings) .Call("r_nice_positions", x, settings, PACKAGE = "dbwt"), word, 0, ...)
}

is_nice <- function(word, position, ...) {
  run(function(x, settings) .Call("r_is_nice", x, settings, PACKAGE = "dbwt"), word, position, ...)
}

nice_bounds <- function(word, ...) {
  run(function(x, settings) .Call("r_bounds", x, settings, PACKAGE = "dbwt"), word, 0, ...)
}

bwt_invert <- function(word, position, ...) {
  routine <- function(x, settings) .Call("r_invert", x, settings, PACKAGE = "dbwt")
  like_word(run(routine, word, position, ...), word)
}

bwt_invert_rotations <- function(word, position, ...) {
  routine <- function(x, settings) .Call("r_invert_rotations", x, settings, PACKAGE = "dbwt")
  like_word(run(routine, word, position, ...), word)
}

transform_with <- function(routine, text, ...) {
  result <- run(routine, text, 0, ...)
  result$word <- like_word(result$word, text)
  result
}

bwt_transform <- function(text, ...) {
  routine <- function(x, settings) .Call("r_transform", x, settings, PACKAGE = "dbwt")
  transform_with(routine, text, ...)
}

bwt_transform_rotations <- function(text, ...) {
  routine <- function(x, settings) .Call("r_transform_rotations", x, settings, PACKAGE = "dbwt")
  transform_with(routine, text, ...)
}

as_path <- function(path, name) {
  if (!is.character(path) || length(path) != 1L || is.na(path)) {
    stop(name, " must be one string", call. = FALSE)
  }
  path.expand(path)
}

verify_index <- function(path, reference = NULL, ...) {
  paths <- c(as_path(path, "path"), if (!is.null(reference)) as_path(reference, "reference"))
  routine <- function(x, settings) .Call("r_verify_index", x, settings, paths, PACKAGE = "dbwt")
  fields <- run(routine, raw(0), 0, ...)
  fields[!nzchar(fields)] <- NA
  columns <- c("index", "tool", "severity", "code", "file", "message", "remedy")
  cells <- matrix(fields, ncol = length(columns), byrow = TRUE, dimnames = list(NULL, columns))
  findings <- as.data.frame(cells, stringsAsFactors = FALSE)
  # The order is that of the DBWT_SEVERITY_ numbers.
  severities <- c("fault", "obstacle", "warning", "note")
  findings$severity <- severities[as.integer(findings$severity) + 1L]
  sound <- !any(findings$severity %in% c("fault", "obstacle"))
  list(sound = sound, judged = sound || "fault" %in% findings$severity, findings = findings)
}
