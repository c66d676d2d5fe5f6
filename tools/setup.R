# Installs what is missing, for the other scripts in this folder.

root <- normalizePath(file.path(tools_folder, ".."))

use_writable_library <- function() {
  if (file.access(.libPaths()[1], 2) != 0) {
    personal <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1]
    dir.create(personal, showWarnings = FALSE, recursive = TRUE)
    .libPaths(c(personal, .libPaths()))
  }
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
}

# The packages in these fields of DESCRIPTION, as least versions named by package.
dependencies <- function(fields) {
  listed <- read.dcf(file.path(root, "DESCRIPTION"), fields)
  entries <- trimws(unlist(strsplit(listed, ",")))
  least <- ifelse(grepl(">=", entries), gsub(".*>= *|[)]", "", entries), "0.0")
  stats::setNames(least, sub(" .*", "", entries))
}

install_missing <- function(least) {
  absent <- function() {
    present <- Map(function(package, version) {
      nzchar(system.file(package = package)) && utils::packageVersion(package) >= version
    }, names(least), least)
    unique(names(least)[!unlist(present)])
  }
  if (length(absent()) > 0) {
    repos <- getOption("repos")
    repos[repos == "@CRAN@"] <- "https://cloud.r-project.org"
    utils::install.packages(absent(), repos = repos, Ncpus = 2)
  }
  if (length(absent()) > 0) {
    stop("Could not install ", toString(absent()), ". The output above says why.", call. = FALSE)
  }
}

# Builds from a copy, so that no stale object file is linked and the checkout stays clean.
install_deeplrr <- function(library = .libPaths()[1], flags = character()) {
  copy <- file.path(tempfile(), "deeplrr")
  dir.create(copy, recursive = TRUE)
  parts <- c("DESCRIPTION", "NAMESPACE", "R", "data", "inst", "man", "src")
  file.copy(file.path(root, parts), copy, recursive = TRUE)
  Sys.setenv(MAKEFLAGS = Sys.getenv("MAKEFLAGS", "-j2"))
  arguments <- c("CMD", "INSTALL", "--preclean", flags, "-l", shQuote(library), shQuote(copy))
  if (system2(file.path(R.home("bin"), "R"), arguments) != 0) {
    stop("Could not install deeplrr. The output above says why.", call. = FALSE)
  }
}

use_writable_library()
