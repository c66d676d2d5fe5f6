# Builds data/optdigits.rda from scikit-learn's copy of the UCI test set.
# Usage: Rscript tools/prepare-optdigits.R <path of sklearn/datasets/data/digits.csv.gz>

counts <- unname(as.matrix(read.csv(commandArgs(trailingOnly = TRUE)[1], header = FALSE)))
stopifnot(identical(dim(counts), c(1797L, 65L)))

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
setwd(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), ".."))

column_major <- as.vector(matrix(1:64, 8, byrow = TRUE))
optdigits <- list(x = counts[, column_major] / 16, labels = counts[, 65], shape = c(8L, 8L))
save(optdigits, file = "data/optdigits.rda", compress = "xz")
