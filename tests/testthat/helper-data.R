simulated <- function(k = 3, size = 20, dimension = 3, features = 40, noise = 0.02, ..., seed = 1) {
  withr::with_seed(seed, simulate_subspaces(k, size, dimension, features, noise, ...))
}

# Small enough for a general optimiser.
tiny_data <- function() simulated(k = 2, size = 3, dimension = 1, features = 4, noise = 0.2)$x

reference_data <- function(name) {
  unname(as.matrix(read.csv(test_path("fixtures", paste0(name, ".csv")), header = FALSE)))
}

accuracy <- function(labels, truth) cluster_scores(labels, truth)[["acc"]]

relative_error <- function(actual, expected) norm(actual - expected, "F") / norm(expected, "F")

expect_same_partition <- function(labels, other) expect_equal(accuracy(labels, other), 1)

expect_refusal <- function(code, kind, pattern) {
  expect_error(code, pattern, class = paste0("deeplrr_error_", kind))
}

hide <- function(x, share, seed = 2) {
  replace(x, withr::with_seed(seed, runif(length(x))) < share, NA)
}

samples_of <- function(x, ...) as_samples(x, "x", identity, ...)

quietly <- function(code) suppressMessages(suppressWarnings(code))

# For tests of something else, whose samples are too few to give evidence of clusters.
too_few <- function(code) suppressWarnings(code, classes = "deeplrr_warning_no_structure")

clustering_methods <- list(
  deeplrr = deeplrr, lrr = lrr, lrr_l1 = function(...) lrr(..., error = "l1"), latlrr = latlrr,
  fllrr = fllrr, rpca_lrr = rpca_lrr, bdr = bdr, bdr_z = function(...) bdr(..., use = "Z"),
  rlrr = rlrr, sa_latlrr = sa_latlrr, lrae = function(...) withr::with_seed(1, lrae(...)),
  ssc = ssc, ensc = ensc, party_ae = function(...) withr::with_seed(1, party_ae(...))
)

test_engine <- function(backend = deeplrr_backend()$backend, progress = ignore_stage) {
  list(backend = backend, threads = 2L, progress = progress)
}

# Cells of `k` types, each with genes of its own, at varying depth.
cell_counts <- function(k = 3, size = 30, genes = 300, depth = 80, seed = 1) {
  withr::local_seed(seed)
  labels <- rep(seq_len(k), rep_len(size, k))
  base <- rexp(genes)^2
  profiles <- t(replicate(k, base * ifelse(runif(genes) < 0.15, 12, 1)))
  means <- (profiles / rowSums(profiles))[labels, ] * depth * runif(length(labels), 0.5, 2)
  list(x = matrix(rpois(length(means), means) + 0, length(labels)), labels = labels)
}

# Sparse documents on three topics, each of which draws half of its words from 60 terms.
documents <- function(size = 30, terms = 400, words = 24, seed = 1) {
  withr::local_seed(seed)
  labels <- rep(1:3, each = size)
  rows <- rep(seq_along(labels), each = words)
  topical <- 60 * (labels[rows] - 1) + sample(60, length(rows), TRUE)
  used <- ifelse(runif(length(rows)) < 0.5, topical, sample(terms, length(rows), TRUE))
  x <- Matrix::sparseMatrix(rows, sample(terms)[used], x = 1, dims = c(length(labels), terms))
  list(x = x, labels = labels)
}

blobs <- function(centres, size = 40, sd = 1, seed = 1) {
  labels <- rep(seq_len(nrow(centres)), each = size)
  noise <- withr::with_seed(seed, rnorm(length(labels) * ncol(centres), sd = sd))
  list(x = centres[labels, ] + noise, labels = labels)
}

gaussian_noise <- function(rows, cols, seed = 1) {
  withr::with_seed(seed, matrix(rnorm(rows * cols), rows))
}

sparse_copy <- function(x) methods::as(x, "CsparseMatrix")

# The labels at `rows`, and NA elsewhere.
reveal <- function(labels, rows) replace(labels, -rows, NA)

# Columns in different units, as in a table of chemical analyses.
mixed_units <- function(rows = 180, seed = 1) {
  means <- c(13, 2.3, 2.4, 19, 100, 2.3, 2, 0.4, 1.6, 5, 1, 2.6, 750)
  round((1 + 0.15 * gaussian_noise(rows, 13, seed)) * rep(means, each = rows), 2)
}

# All checks of a new fit's data, without the fit.
screened <- function(x, ..., prepare = NULL) {
  settings <- stack_settings(1, NULL, NULL, NULL, "auto", NULL, 500)
  request <- new_request("deeplrr", NULL, settings, list(prepare = prepare, ...))
  usual <- paste0("deeplrr_message_", c("missing", "empty_rows", "wild"))
  suppressMessages(prepare_study(read_table(x, request), request, quiet_engine()), usual)
}

# The one warning that `code` gives.
expect_mistake <- function(code, kind, pattern) {
  expect_no_warning(expect_warning(code, pattern, class = paste0("deeplrr_warning_", kind)))
}

# `code` gives this message, perhaps among others, and no warning.
expect_note <- function(code, kind, pattern) {
  class <- paste0("deeplrr_message_", kind)
  expect_no_warning(suppressMessages(expect_message(code, pattern, class = class)))
}

# `code` is refused for its data, and runs if the caller insists.
expect_stopped <- function(code, pattern) {
  code <- substitute(code)
  caller <- parent.frame()
  expect_refusal(eval(code, caller), "input", paste0(pattern, ".*deeplrr.checks = FALSE"))
  expect_no_error(withr::with_options(list(deeplrr.checks = FALSE), quietly(eval(code, caller))))
}

# A `case` of the saved fits holds what is known about its new samples.
predict_case <- function(case, newdata, type = "labels", fit = case$fit) {
  about <- case[intersect(c("batch", "covariates", "position"), names(case))]
  do.call(predict, c(list(fit, newdata, type), about))
}
