# Builds deeplrr in a temporary library and runs its tests.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
tools_folder <- dirname(gsub("~+~", " ", script, fixed = TRUE))
source(file.path(tools_folder, "setup.R"))
needed <- dependencies(c("Imports", "LinkingTo", "Suggests"))
# These serve the vignettes, or take long to build and have tests that skip without them.
optional <- c(
  "ggplot2", "glmnet", "hdf5r", "knitr", "loon.data", "magick", "rmarkdown", "uwot",
  "Biobase", "DelayedArray", "edgeR", "HDF5Array", "limma", "rhdf5", "Seurat", "SeuratObject",
  "SingleCellExperiment", "slam", "SummarizedExperiment", "tm"
)
install_missing(needed[!names(needed) %in% optional])

scratch <- tempfile()
dir.create(scratch)
install_deeplrr(scratch)
.libPaths(c(scratch, .libPaths()))
use_writable_library()

Sys.setenv(NOT_CRAN = "true")
results <- as.data.frame(testthat::test_dir(
  file.path(root, "tests", "testthat"),
  package = "deeplrr", load_package = "installed", reporter = "summary", stop_on_failure = FALSE
))
failed <- results$failed > 0 | results$error
cat(sprintf(
  "%d passed, %d failed, %d skipped\n",
  sum(!failed & !results$skipped), sum(failed), sum(results$skipped)
))
quit(status = as.integer(any(failed)))
