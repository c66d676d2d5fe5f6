# Scenes, tissues and recordings, with and without their positions.
#
#   Rscript inst/benchmarks/positions.R DATA
#
# DATA/positions has an index.csv with each set's `name`, and a file NAME.rds of
# list(x, labels, position). Rows are shuffled, so that their order says nothing.

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
source(file.path(here, "script.R"))
library(deeplrr)
library(Matrix)
command <- read_command("inst/benchmarks/positions.R", draws = 100L)
folder <- file.path(command$data, "positions")

quiet_fit <- function(...) suppressWarnings(suppressMessages(deeplrr(...)))

score_set <- function(name) {
  set <- readRDS(file.path(folder, paste0(name, ".rds")))
  set.seed(1)
  rows <- sample.int(length(set$labels))
  x <- set$x[rows, , drop = FALSE]
  position <- unname(as.matrix(set$position))
  k <- length(unique(set$labels))
  score <- function(k, at) {
    fit <- quiet_fit(x, k, position = if (!is.null(at)) position[at, , drop = FALSE])
    cluster_scores(unname(labels(fit)), set$labels[rows])[["ari"]]
  }
  data.frame(
    case = name, n = nrow(x), k = k, without = score(k, NULL), with = score(k, rows),
    shuffled = score(k, sample(rows)), without_no_k = score(NULL, NULL),
    with_no_k = score(NULL, rows)
  )
}

scores <- do.call(rbind, lapply(utils::read.csv(file.path(folder, "index.csv"))$name, score_set))
print(write_table(scores, "positions", command), digits = 2)
print(colMeans(scores[-(1:3)]), digits = 3)

# Noise has no clusters, whether or not it is smooth.
grid <- expand.grid(1:32, 1:32)
kernel <- exp(-outer(1:32, 1:32, "-")^2 / 18)
white <- function() matrix(stats::rnorm(1024 * 10), 1024)
smooth <- function(values) scale(c(kernel %*% matrix(values, 32) %*% kernel))
noises <- list(
  "white, on a grid" = function() quiet_fit(white(), position = grid),
  "white, on a grid, reach = 3" = function() quiet_fit(white(), position = grid, reach = 3),
  "white, in time" = function() quiet_fit(white(), position = 1:1024),
  "smooth, on a grid" = function() quiet_fit(apply(white(), 2, smooth) + white(), position = grid),
  "autoregressive, in time" = function() {
    quiet_fit(apply(white(), 2, stats::filter, 0.8, "recursive"), position = 1:1024)
  }
)
set.seed(1)
shares <- vapply(noises, function(fit) mean(replicate(command$draws, fit()$k == 1)), double(1))
noise <- data.frame(noise = names(shares), one_cluster = unname(shares))
print(write_table(noise, "positions-noise", command))
