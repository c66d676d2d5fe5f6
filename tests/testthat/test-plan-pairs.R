# Every input, method and option meets every other in at least one row of one table.

group <- rep(1:3, 24)

# Each input has three clear classes. `make(x)` gives it its form, from a matrix of 36 columns.
inputs <- list(
  dense = identity,
  sparse = sparse_copy,
  disk = function(x) {
    file <- tempfile(fileext = ".h5")
    HDF5Array::writeHDF5Array(x, file, "x")
  },
  container = function(x) SummarizedExperiment::SummarizedExperiment(list(values = t(x))),
  blocks = function(x) feature_blocks(whole = x, part = x[, 1:9]),
  mixed = function(x) data.frame(x[, 1:12], kind = letters[group[seq_len(nrow(x))]]),
  images = function(x) array(t(x), c(6, 6, nrow(x))),
  series = function(x) lapply(seq_len(nrow(x)), function(i) x[i, ])
)
needed_packages <- c(disk = "HDF5Array", container = "SummarizedExperiment")
methods <- c(
  "deeplrr", "lrr", "latlrr", "fllrr", "rpca_lrr", "rlrr", "sa_latlrr", "bdr", "ssc", "ensc",
  "lrae", "party_ae"
)
switches <- c("batch", "covariates", "shape", "known", "prepare", "lambda", "missing", "sketch")

pairs <- expand.grid(input = names(inputs), method = methods, stringsAsFactors = FALSE)
# Four options in each row. The patterns turn at different rates with the input and the method.
pairs[switches] <- t(vapply(seq_len(nrow(pairs)) - 1, function(row) {
  seq_along(switches) %in% ((c(0, 1, 3, 4 + row %% 3) + row + row %/% 8 * 3) %% 8 + 1)
}, logical(length(switches))))
pairs$position <- (seq_len(nrow(pairs)) - 1) %% 7 %in% c(0, 2, 3)
switches <- c(switches, "position")

test_that("the table holds every pair", {
  for (one in switches) {
    on <- pairs[pairs[[one]], ]
    expect_setequal(on$input, names(inputs))
    expect_setequal(on$method, methods)
    expect_true(all(colSums(on[switches]) > 0))
  }
})

pair_call <- function(row) {
  withr::local_seed(1)
  batch <- rep(c("a", "b"), each = 36)
  age <- runif(72)
  # Clumps that each spread in a subspace of their own, so that every method can tell them apart.
  wave <- function(speed) sin(outer(speed * c(0.35, 0.9, 1.6), 1:36))[group, ]
  spread <- Reduce(`+`, lapply(1:5 + 0.1, function(speed) runif(72, 0, 0.4) * wave(speed)))
  x <- 2 * wave(1) + spread + rnorm(72 * 36, sd = 0.01) +
    outer(row$batch & batch == "b", runif(36)) + outer(row$covariates * age, runif(36))
  if (row$missing) {
    x[cbind(seq(1, 72, 6), 2:13)] <- NA
  }
  shape <- switch(row$input, series = 36, blocks = list(whole = c(6, 6)), c(6, 6))
  asked <- list(
    batch = batch, covariates = age, shape = shape, known = reveal(letters[group], 1:3),
    # Each class has a region of its own in each batch.
    position = cbind(100 * group + (0:71 %/% 3) %% 4, (0:71 %/% 12) %% 3),
    prepare = "standardise", lambda = switch(row$method, bdr = 10, ensc = 0.9, 1)
  )
  used <- intersect(names(asked)[unlist(row[names(asked)])], names(formals(row$method)))
  quick <- if (row$method %in% c("lrae", "party_ae")) list(epochs = 30)
  c(list(x = inputs[[row$input]](x), k = 3), asked[used], quick, reach = if (row$position) 1.5)
}

for (at in seq_len(nrow(pairs))) {
  row <- pairs[at, ]
  test_that(paste(row$method, "takes", row$input, "with", toString(switches[unlist(row[-1:-2])])), {
    if (row$input %in% names(needed_packages)) {
      skip_if_not_installed(needed_packages[[row$input]])
    }
    if (row$sketch) {
      local_function("sketch_size", 60L)
    }
    given <- pair_call(row)
    call <- as.call(c(as.name(row$method), sapply(names(given), as.name)))
    withr::local_seed(1)
    said <- capture_messages(fit <- suppressWarnings(eval(call, given)))
    plan <- paste(summary(fit)$plan, collapse = " ")
    exact <- "lambda" %in% names(given)
    expect_same_partition(labels(fit), group)
    about <- given[intersect(names(given), c("batch", "covariates", "position"))]
    new <- quietly(do.call(predict, c(list(fit, given$x), about)))
    expect_equal(unname(new), unname(labels(fit)))
    expect_equal(dim(fitted(fit)), dim(fit$data$x))
    expect_equal(dim(coef(fit)), c(72, 72))

    # Each request is met, or else one message says why not.
    unmet <- row$shape && row$input == "mixed"
    expect_equal(sum(grepl("Not as asked: `shape`", said)), unmet + 0)
    expect_equal(grepl("Not as asked", plan), unmet)
    expect_true(!row$shape || unmet || grepl("ocal patterns( are compared|\\.|;)", plan))
    expect_equal(grepl("effect of `covariates` taken out", plan), row$covariates)
    expect_equal(!is.null(summary(fit)$batches), row$batch)
    expect_equal(grepl("neighbours averaged", plan), row$position)
    expect_equal(!is.null(fit$classes), row$known)
    expect_true(!row$prepare || grepl("standardise", plan))
    expect_equal(grepl("A sketch is clustered", plan), row$sketch && !exact)
    expect_equal(grepl("No sketch is drawn, since a fit with `lambda`", plan), row$sketch && exact)

    if (row$method == "deeplrr") {
      expect_identical(labels(quietly(eval(quote(update(fit, k = 3)), given))), labels(fit))
      given[c("lambda", "layers")] <- list(c(0.1, 0.3), 1:2)
      call <- as.call(c(quote(tune_deeplrr), sapply(names(given), as.name)))
      tuned <- quietly(eval(call, given))$fit
      again <- quietly(eval(quote(update(tuned)), given))
      expect_identical(again$cluster, tuned$cluster)
      expect_equal(again[c("confidence", "shape")], tuned[c("confidence", "shape")])
      expect_identical(summary(again)$plan, summary(tuned)$plan)
    }
  })
}
