# Runs lintr on all R code, and fails if a name is defined twice or a generated file is stale.
# deeplrr must be installed.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
setwd(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), ".."))

folders <- c("R", "tests", "tools", "inst", "vignettes")
files <- list.files(folders, "\\.(R|Rmd)$", recursive = TRUE, full.names = TRUE)
lints <- Filter(length, lapply(setdiff(files, "R/RcppExports.R"), lintr::lint))
invisible(lapply(lints, print))

# The later file would win, without a word.
statements <- do.call(c, lapply(list.files("R", full.names = TRUE), parse))
assigns <- Filter(function(call) is.call(call) && identical(call[[1]], quote(`<-`)), statements)
defined <- vapply(assigns, function(call) deparse(call[[2]]), "")
twice <- defined[duplicated(defined)]
if (length(twice) > 0) {
  message("Defined twice in R/: ", toString(twice))
}

copy <- file.path(tempfile(), "deeplrr")
dir.create(copy, recursive = TRUE)
invisible(file.copy(c("DESCRIPTION", "NAMESPACE", "R", "data", "src"), copy, recursive = TRUE))
# The installed library spares roxygen2 a compilation.
built <- list.files(system.file("libs", package = "deeplrr"), full.names = TRUE)
stopifnot(length(built) > 0, file.copy(built, file.path(copy, "src"), overwrite = TRUE))
Rcpp::compileAttributes(copy)
suppressMessages(roxygen2::roxygenise(
  copy,
  load_code = function(path) pkgload::load_all(path, compile = FALSE, quiet = TRUE)$env
))

pages <- list.files(c("man", file.path(copy, "man")), "\\.Rd$")
generated <- unique(
  c("NAMESPACE", "R/RcppExports.R", "src/RcppExports.cpp", file.path("man", pages))
)
same <- tools::md5sum(generated) == tools::md5sum(file.path(copy, generated))
stale <- generated[!same %in% TRUE]
if (length(stale) > 0) {
  message("Stale: ", toString(stale), ". Run Rcpp::compileAttributes() and roxygen2::roxygenise().")
}
quit(status = as.integer(length(lints) + length(twice) + length(stale) > 0))
