# Small simulated situations with a known answer, and the share of draws in which the default gets
# it.
#
#   Rscript inst/benchmarks/situations.R DATA [--draws=10]

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
source(file.path(here, "script.R"))
library(deeplrr)
command <- read_command("inst/benchmarks/situations.R", draws = 10)

noise <- function(rows, columns) matrix(stats::rnorm(rows * columns), rows)

# Round clumps of unit variance about the rows of `centres`.
clumps <- function(centres, size) {
  labels <- rep(seq_len(nrow(centres)), rep_len(size, nrow(centres)))
  list(x = centres[labels, , drop = FALSE] + noise(length(labels), ncol(centres)), labels = labels)
}

# Counts of cells, in which each type raises 15% of the genes twelvefold.
cells <- function(sizes, genes, depths) {
  labels <- rep(seq_along(sizes), sizes)
  base <- stats::rexp(genes)^2
  profiles <- t(replicate(length(sizes), base * ifelse(stats::runif(genes) < 0.15, 12, 1)))
  means <- proportions(profiles, 1)[labels, ] * depths
  list(x = matrix(stats::rpois(length(means), means), length(labels)), labels = labels)
}

one_cloud <- function(x) list(x = x, labels = rep(1, nrow(x)))

with_copies <- function(set, times) {
  rows <- rep(seq_along(set$labels), times)
  list(x = set$x[rows, ] + 0.01 * noise(length(rows), ncol(set$x)), labels = set$labels[rows])
}

# Samples without a label are not scored.
with_strays <- function(set, strays) {
  list(x = rbind(set$x, strays), labels = c(set$labels, rep(NA, nrow(strays))))
}

given_k <- list(
  "near-copies of each sample" = function() with_copies(clumps(8 * diag(20)[1:3, ], 25), 35),
  "a skewed column of noise" = function() {
    set <- clumps(rbind(c(0, 0), c(10, 0), c(0, 10)), 100)
    replace(set, "x", list(cbind(set$x, stats::rlnorm(300))))
  },
  "clumps on both sides of the origin" = function() {
    clumps(rbind(0, 10 * diag(3), -10 * diag(3)), 40)
  },
  "four odd samples beside two clumps" = function() {
    with_strays(clumps(rbind(0, rep(1.2, 20)), 50), 8 * diag(20)[rep(1, 4), ] + 0.3 * noise(4, 20))
  }
)

without_k <- list(
  "groups that differ only in their level" = function() clumps(matrix(c(10, 20, 30), 3, 50), 40),
  "low and high scorers on a questionnaire" = function() {
    set <- clumps(matrix(c(2, 4), 2, 25), 150)
    replace(set, "x", list(pmin(pmax(round(set$x), 1), 5)))
  },
  "points on two axes" = function() {
    labels <- rep(1:2, each = 200)
    list(x = diag(2)[labels, ] * (1 + abs(stats::rnorm(400))), labels = labels)
  },
  "rows in triplicate" = function() with_copies(clumps(6 * diag(13)[1:3, ] + 10, 60), 3),
  "a tenth of the samples apart, in one column" = function() clumps(cbind(c(0, 10)), c(270, 30)),
  "the same in four columns" = function() clumps(rbind(0, c(10, 0, 0, 0)), c(270, 30)),
  "four clumps that overlap" = function() clumps(4.5 * diag(8)[1:4, ], 25),
  "100 groups of five" = function() clumps(10 * diag(100), 5),
  "60 planes of eight samples" = function() simulate_subspaces(60, 8, 2, 240, noise = 0),
  "five groups of 40 and 100 groups of 2 to 5" = function() {
    clumps(1.5 * noise(105, 128), c(rep(40, 5), sample(2:5, 100, TRUE)))
  },
  "45 bulk samples of two types" = function() cells(c(20, 25), 2000, 20000),
  "600 cells of one type and 10 of another" = function() {
    cells(c(600, 10), 300, stats::runif(610, 500, 2000))
  },
  "one type of cell at very uneven depths" = function() {
    cells(400, 500, stats::rlnorm(400, log(1000), 0.8))
  },
  "one type of cell at two depths" = function() cells(400, 500, c(1000, 3000)),
  "one cloud and three far outliers" = function() {
    with_strays(one_cloud(noise(500, 30)), 30 * noise(3, 30))
  },
  "one curve without noise" = function() {
    along <- stats::runif(1000, 0, 3)
    one_cloud(cbind(cos(along), sin(along), along) %*% noise(3, 40))
  }
)

is_right <- function(draw, told) {
  set <- draw()
  scored <- !is.na(set$labels)
  k <- if (told) max(set$labels[scored])
  fit <- suppressWarnings(suppressMessages(deeplrr(set$x, k, shape = NA)))
  cluster_scores(unname(labels(fit))[scored], set$labels[scored])[["ari"]] > 0.9
}

set.seed(1)
situations <- c(given_k, without_k)
told <- names(situations) %in% names(given_k)
right <- mapply(function(draw, told) {
  mean(replicate(command$draws, is_right(draw, told)))
}, situations, told, USE.NAMES = FALSE)
table <- data.frame(situation = names(situations), given_k = told, draws = command$draws, right)
print(write_table(table, "situations", command))
