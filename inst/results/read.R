# Sets up the vignettes, and reads the stored tables in this folder for them.

library(deeplrr)
knitr::opts_chunk$set(collapse = TRUE, comment = "#>", fig.width = 7, fig.height = 4.5, dpi = 72)
options(knitr.kable.NA = "", width = 95)

result_file <- function(name) {
  system.file("results", paste0(name, ".csv"), package = "deeplrr", mustWork = TRUE)
}

stored <- function(name) read.csv(result_file(name), comment.char = "#", check.names = FALSE)

# The command and the hardware behind a stored table.
origin <- function(name) {
  lines <- sub("^# ", "", readLines(result_file(name), 2))
  sprintf("From `%s` (%s).", lines[1], lines[2])
}

# A row for each value of `rows` and a column for each of `columns`, in order of appearance.
cross <- function(table, rows, columns, value) {
  groups <- lapply(table[c(rows, columns)], function(column) factor(column, unique(column)))
  tapply(table[[value]], groups, identity)
}
