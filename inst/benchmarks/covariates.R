# The default on data to which the effect of a covariate was added.
#
#   Rscript inst/benchmarks/covariates.R DATA

library(deeplrr)
here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
for (file in c("script.R", "cases.R")) source(file.path(here, file))
command <- read_command("inst/benchmarks/covariates.R")

quiet_fit <- function(...) suppressWarnings(suppressMessages(deeplrr(...)))

# Each feature gets a slope of about its own spread. Counts are multiplied instead, and rounded at
# random. limma corrects the values themselves, so it is not run on counts.
graded_scores <- function(set) {
  x <- as.matrix(set$x)
  score <- function(x, ...) cluster_scores(labels(quiet_fit(x, set$k, ...)), set$labels)[["ari"]]
  counts <- quiet_fit(x, 1, layers = 1)$prepare %in% c("counts", "text")
  set.seed(2)
  age <- stats::rnorm(nrow(x))
  effect <- outer(age, stats::rnorm(ncol(x)))
  y <- if (counts) x * exp(0.4 * effect) else x + t(t(effect) * apply(x, 2, sd, na.rm = TRUE))
  if (counts && all(x == round(x))) {
    y <- floor(y + stats::runif(length(y)))
  }
  limma <- if (counts) NA else score(t(limma::removeBatchEffect(t(y), covariates = age)))
  data.frame(counts, clean = score(x), ignored = score(y), told = score(y, covariates = age), limma)
}

sets <- field_sets(command$data)
sets <- sets[!sets$kind %in% c("image", "signal", "batch", "blocks", "mixed"), ]
table <- do.call(rbind, Map(function(case, part) {
  set <- draw_case(command$data, case)
  if (ncol(set$x) <= 2000) {
    set <- keep_rows(set, utils::head(seq_along(set$labels), 1000))
    set$k <- length(unique(set$labels))
    data.frame(case, part, graded_scores(set))
  }
}, sets$name, sets$part))
print(write_table(table, "covariates", command), digits = 3)
