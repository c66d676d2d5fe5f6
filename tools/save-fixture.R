# Saves small fits in the current format, with their results, for the tests of later versions.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
setwd(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), ".."))

library(deeplrr)
set.seed(1)
x <- simulate_subspaces(k = 2, size = 10, dimension = 2, features = 8, noise = 0.02)$x
fits <- list(
  deeplrr(x, 2), deeplrr(x, 2, layers = 2, lambda = 0.3, rho = 2, preset = "paper"),
  lrr(x, 2), bdr(x, 2), lrae(x, 2, hidden = 6), ssc(x, 2),
  deeplrr(x, 2, layers = 2, known = c("a", rep(NA, 18), "b"))
)
newdata <- x + rnorm(length(x), sd = 0.01)
results <- function(fit, newdata, batch = NULL, covariates = NULL, position = NULL) {
  list(
    fit = fit, labels = labels(fit), layers = layers(fit), coef = coef(fit), fitted = fitted(fit),
    classes = fit$classes, newdata = newdata, batch = batch, covariates = covariates,
    position = position,
    predicted = predict(fit, newdata, batch = batch, covariates = covariates, position = position),
    named = labels(fit, named = TRUE)
  )
}

# Sparse counts of two kinds, which are prepared and reduced.
rates <- matrix(rexp(2 * 40)^2, 2)[rep(1:2, each = 9), ]
counts <- Matrix::Matrix(matrix(rpois(length(rates), rates), 18), sparse = TRUE)
reduced <- deeplrr(counts, 2, layers = 2, prepare = "counts")
stopifnot(!is.null(reduced$data$steps$reduce))

# Slow and fast waves of unequal lengths, which get local patterns.
waves <- lapply(rep(c(0.3, 1.2), 11), function(speed) sin(speed * 1:sample(24:26, 1) + runif(1)))
series <- deeplrr(waves, 2, layers = 1)
stopifnot(!is.null(series[["local"]]))

# A mixed table and a second block, in two batches.
group <- rep(1:2, 20)
table <- data.frame(size = rnorm(40, 8 * group), colour = letters[group])
batch <- rep(c("a", "b"), each = 20)
more <- matrix(rnorm(120, 8 * group), 40) + outer(batch == "b", c(4, -4, 0))
blocks <- feature_blocks(table = table, more = more)
study <- deeplrr(blocks, 2, batch = batch)
stopifnot(!is.null(study$data$steps$batch))

# A large offset and a covariate, and clusters that were split, merged and named.
age <- runif(40)
shifted <- matrix(rnorm(120, 8 * group + 3 * age + 1e4), 40)
edited <- merge_clusters(split_cluster(deeplrr(shifted, 2, covariates = age), 1, k = 2), c(1, 3))
edited <- name_clusters(edited, c("low", "high"))
stopifnot(c("covariates", "centre") %in% names(edited$data$steps))

# Gross errors and a sketch, with the limits lowered so that the fit stays small.
source("tests/testthat/helper-bindings.R")
spoilt <- simulate_subspaces(2, 30, 2, 32, noise = 0.01, corruption = 0.05)$x
sketched <- local({
  local_function("solve_limit", 30L)
  local_function("sketch_size", 40L)
  deeplrr(spoilt, 2, layers = 1, shape = NA)
})
stopifnot(!is.null(sketched$data$others), !is.null(sketched$data$steps$reduce$signal))

# Two regions of a grid.
grid <- as.matrix(expand.grid(1:12, 1:12))
tissue <- matrix(rnorm(3 * 144, 1.5 * (grid[, 1] > 6)), 144)
spatial <- deeplrr(tissue, 2, position = grid)
stopifnot(!is.null(spatial$local$data$steps$position))

# A recording of two regimes, whose runs are decoded.
days <- as.Date("2020-01-01") + 1:120
signal <- matrix(rnorm(3 * 120, rep(c(0, 2, 0), each = 40)), 120)
timed <- deeplrr(signal, 2, position = days)
stopifnot(!is.null(timed$local$data$recording))

cases <- c(lapply(fits, results, newdata), list(
  results(reduced, counts[c(1, 18), ]), results(series, waves[1:2]),
  results(study, blocks[1:2, ], batch[1:2]), results(sketched, spoilt[c(1, 60), ]),
  results(edited, shifted[1:2, ], covariates = age[1:2]),
  results(spatial, tissue, position = grid), results(timed, signal, position = days)
))
file <- sprintf("tests/testthat/fixtures/format-%d.rds", fits[[1]]$format)
stopifnot(!file.exists(file))
slim <- list(fit = slim_fit(fits[[1]]), newdata = newdata)
slim$predicted <- predict(slim$fit, newdata, "prob")
saveRDS(list(cases = cases, slim = slim), file, compress = "xz")
