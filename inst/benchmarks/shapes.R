# Rings, spirals, blobs and the like, in two or three dimensions.
#
#   Rscript inst/benchmarks/shapes.R DATA
#
# DATA/shapes.rds is a named list of list(x, labels). `labels` holds one or more accepted
# labellings, in which 0 marks noise. A set scores the best of them, without its noise.

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
source(file.path(here, "script.R"))
library(deeplrr)
command <- read_command("inst/benchmarks/shapes.R")

score_shape <- function(set) {
  fit <- suppressWarnings(suppressMessages(deeplrr(set$x)))
  best <- function(clusters) {
    max(vapply(set$labels, function(truth) {
      cluster_scores(unname(clusters(max(truth)))[truth > 0], truth[truth > 0])[["ari"]]
    }, double(1)))
  }
  data.frame(
    with_k = best(function(k) labels(suppressWarnings(recluster(fit, k)))),
    without_k = best(function(k) labels(fit))
  )
}

sets <- readRDS(file.path(command$data, "shapes.rds"))
scores <- data.frame(case = names(sets), do.call(rbind, lapply(sets, score_shape)))
print(colMeans(write_table(scores, "shapes", command)[-1]), digits = 3)
