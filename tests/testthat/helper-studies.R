# Clumps in `features` dimensions. Batch b holds the `classes[[b]]`, and is moved by `shift`.
batched_blobs <- function(classes = list(1:3, 1:3), size = 20, features = 20, shift = 14,
                          seed = 1) {
  withr::local_seed(seed)
  direction <- function(count) {
    values <- matrix(rnorm(count * features), count)
    values / sqrt(rowSums(values^2))
  }
  centres <- 8 * direction(max(unlist(classes)))
  offsets <- shift * direction(length(classes))
  labels <- rep(unlist(classes), each = size)
  batch <- rep(seq_along(classes), size * lengths(classes))
  x <- centres[labels, ] + offsets[batch, ] + rnorm(length(labels) * features)
  dimnames(x) <- list(paste0("s", seq_along(labels)), paste0("f", seq_len(features)))
  list(x = x, labels = labels, batch = letters[batch])
}

# cell_counts() of two runs, in the second of which a third of the genes are read far better.
batched_counts <- function() {
  cells <- cell_counts(size = 40, depth = 400)
  batch <- rep(c("a", "b"), 60)
  boosted <- seq(1, 300, 3)
  cells$x[batch == "b", boosted] <- 12 * cells$x[batch == "b", boosted]
  dimnames(cells$x) <- list(paste0("c", 1:120), paste0("g", 1:300))
  c(cells, list(batch = batch))
}

# Four classes. The counts tell 1 and 2 from 3 and 4, and two proteins the odd from the even.
two_blocks <- function() {
  rna <- cell_counts(k = 2, size = 40, depth = 300)$x
  protein <- 100 * blobs(rbind(c(10, 2), c(2, 10), c(10, 2), c(2, 10)), 20)$x
  cells <- paste0("c", 1:80)
  list(
    rna = sparse_copy(`dimnames<-`(rna, list(cells, paste0("g", 1:300)))),
    protein = `dimnames<-`(protein, list(cells, c("CD4", "CD8"))), labels = rep(1:4, each = 20)
  )
}

# Three classes, of which each column tells a little.
patients <- function(size = 30, seed = 1) {
  withr::local_seed(seed)
  labels <- rep(1:3, each = size)
  noisy <- function(levels) {
    ifelse(runif(length(labels)) < 0.92, levels[labels], sample(levels, length(labels), TRUE))
  }
  grades <- c("low", "middle", "high")
  x <- data.frame(
    weight = rnorm(length(labels), c(60, 80, 80)[labels], 3),
    pulse = rnorm(length(labels), c(70, 70, 100)[labels], 4),
    ward = factor(noisy(c("east", "west", "north"))), diet = noisy(c("fish", "meat", "none")),
    pain = ordered(noisy(grades), grades), smoker = noisy(c(TRUE, FALSE, FALSE))
  )
  list(x = x, labels = labels)
}

# What every fit offers, whatever its input. `new` holds the first samples of the data.
expect_whole_fit <- function(fit, new, ...) {
  x <- as_dense(read_rows(fit$data$x))
  parts <- lapply(c("principal", "salient", "error"), features, fit = fit, layer = 1)
  expect_equal(Reduce(`+`, parts), x, tolerance = 1e-6)
  expect_equal(fitted(fit) + residuals(fit), x)
  expect_identical(dim(projection(fit)), rep(ncol(x), 2))
  scores <- predict(fit, new, "scores", ...)
  rows <- seq_len(nrow(scores))
  expect_equal(scores, features(fit, "scores")[rows, ], tolerance = 1e-3, ignore_attr = TRUE)
  expect_equal(
    predict(fit, new, "salient", 1, ...), parts[[2]][rows, ], tolerance = 0.05, ignore_attr = TRUE
  )
  expect_identical(unname(predict(fit, new, ...)), unname(labels(fit)[rows]))
  expect_lt(median(predict(fit, new, "outlier", ...)), 3)
  saved <- unserialize(serialize(fit, NULL))
  expect_identical(predict(saved, new, ...), predict(fit, new, ...))
  expect_identical(labels(quietly(recluster(recluster(saved, 2), fit$k))), labels(fit))
  for (type in c("clusters", "images", "coefficients")) {
    expect_gt(draw(fit, type), 5)
  }
}
