# Simulated data with a known answer: noise, crossing planes and rare clusters.
#
#   Rscript inst/benchmarks/simulated.R DATA [--draws=10]

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
source(file.path(here, "script.R"))
library(deeplrr)
command <- read_command("inst/benchmarks/simulated.R", draws = 10)

quietly <- function(code) suppressWarnings(suppressMessages(code))

# Each draw has its own covariance, mean, or rates and depths.
noises <- list(
  Gaussian = function(n, d) {
    spreads <- seq_len(d)^-stats::runif(1, 0, 2)
    turn <- qr.Q(qr(matrix(stats::rnorm(d * d), d)))
    matrix(stats::rnorm(n * d), n) %*% (spreads * turn) + sample(c(0, 3), 1)
  },
  uniform = function(n, d) matrix(stats::runif(n * d), n) - sample(c(0, 0.5), 1),
  "log-normal" = function(n, d) matrix(stats::rlnorm(n * d, 0, stats::runif(1, 0.5, 1)), n),
  exponential = function(n, d) matrix(stats::rexp(n * d), n),
  "Student's t" = function(n, d) matrix(stats::rt(n * d, sample(3:5, 1)), n),
  Poisson = function(n, d) {
    rates <- stats::rlnorm(d, 0, 1.5)
    depths <- stats::rlnorm(n, log(stats::runif(1, 1, 10)), stats::runif(1, 0.3, 1))
    matrix(stats::rpois(n * d, outer(depths, rates / mean(rates))), n)
  }
)
sizes <- list(c(1000, 1), c(500, 3), c(400, 8), c(1000, 20), c(300, 100), c(60, 500))
set.seed(1)
noise <- do.call(rbind, lapply(names(noises), function(kind) {
  do.call(rbind, lapply(sizes, function(size) {
    found <- replicate(command$draws, quietly(deeplrr(noises[[kind]](size[1], size[2])))$k > 1)
    data.frame(
      kind, samples = size[1], features = size[2], draws = command$draws, clustered = sum(found)
    )
  }))
}))
print(write_table(noise, "simulated-noise", command))

planes <- replicate(command$draws, {
  set <- simulate_subspaces(3, 100, dimension = 2, features = 3, noise = 0.01)
  cluster_scores(quietly(deeplrr(set$x, 3)), set$labels)[["acc"]]
})

# The worst Jaccard index of the two rare clusters with their best matches.
rare <- vapply(c(100, 400), function(features) {
  set <- simulate_subspaces(7, c(rep(9960, 5), 100, 100), 5, features, noise = 0.05)
  counts <- table(labels(deeplrr(set$x, 7)), set$labels)
  jaccard <- counts / (outer(rowSums(counts), colSums(counts), "+") - counts)
  min(apply(jaccard, 2, max)[6:7])
}, double(1))
print(write_table(data.frame(
  measure = c(
    "accuracy on three planes in three dimensions",
    paste("overlap with clusters of 0.2% of 50,000 samples,", c(100, 400), "features")
  ),
  value = c(mean(planes), rare)
), "simulated-subspaces", command))
