# What the scripts share: their command line, and the tables that they write.

# Reads `DATA --name=value ...`. The defaults give each option its type.
read_command <- function(script, ...) {
  options <- list(out = "results", ...)
  words <- commandArgs(trailingOnly = TRUE)
  named <- startsWith(words, "--")
  given <- sub("^--([^=]*).*", "\\1", words[named])
  if (sum(!named) != 1 || !dir.exists(words[!named]) || !all(given %in% names(options))) {
    defaults <- paste0("[--", names(options), "=", options, "]", collapse = " ")
    stop("Usage: Rscript ", script, " DATA_FOLDER ", defaults, call. = FALSE)
  }
  options[given] <- Map(
    function(word, default) methods::as(sub("^[^=]*=", "", word), class(default)),
    words[named], options[given]
  )
  dir.create(options$out, showWarnings = FALSE, recursive = TRUE)
  # Paths mean nothing on another machine.
  shown <- sub("=.*/.*", "=PATH", words[named][!given %in% c("out", "minutes", "cache", "against")])
  c(
    options, data = words[!named], line = paste(c("Rscript", script, "DATA", shown), collapse = " ")
  )
}

# The names in a comma-separated option, or all of them for "all".
chosen <- function(option, all) {
  if (option == "all") all else match.arg(strsplit(option, ",")[[1]], all, several.ok = TRUE)
}

hardware <- function() {
  info <- if (file.exists("/proc/cpuinfo")) readLines("/proc/cpuinfo")
  model <- c(sub(".*: ", "", grep("^model name", info, value = TRUE)), Sys.info()[["machine"]])[1]
  sprintf(
    "%s, %d cores, R %s, %s backend", model, parallel::detectCores(), getRversion(),
    deeplrr::deeplrr_backend()$backend
  )
}

# A CSV file whose first lines say how it was made.
write_table <- function(table, name, command) {
  file <- file(file.path(command$out, paste0(name, ".csv")), "w")
  on.exit(close(file))
  writeLines(paste("#", c(command$line, hardware())), file)
  decimal <- vapply(table, is.double, logical(1)) & names(table) != "objective"
  table[decimal] <- lapply(table[decimal], signif, 4)
  utils::write.csv(table, file, row.names = FALSE)
  invisible(table)
}

seconds_for <- function(work, collect_first = TRUE) system.time(work, collect_first)[["elapsed"]]

processor_seconds <- function(work) sum(system.time(work)[c("user.self", "sys.self")])
