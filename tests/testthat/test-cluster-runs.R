regimes <- rep(c(1, 2, 3, 1, 3, 2), c(400, 250, 500, 300, 150, 450))

noisy_recording <- function(signal, seed = 1, regime = regimes) {
  signal * gaussian_noise(3, 10, 100)[regime, ] + gaussian_noise(length(regime), 10, seed)
}

expect_true_runs <- function(labels, regime = regimes) {
  runs <- rle(unname(labels))$lengths
  expect_length(runs, length(rle(regime)$lengths))
  expect_lt(max(abs(cumsum(runs) - cumsum(rle(regime)$lengths))), 10)
}

test_that("the decoded path is the cheapest of all that lie within reach", {
  values <- t(gaussian_noise(9, 2) + 2 * c(0, 0, 0, 1, 1, 1, 2, 2, 2))
  labels <- c(1L, 2L, 1L, 2L, 1L, 2L, 3L, 2L, 3L)
  means <- t(rowsum(t(values), labels) / tabulate(labels))
  variances <- rowMeans((values - means[, labels])^2)
  variances <- variances + 1e-3 * mean(variances)
  costs <- sapply(1:3, function(k) colSums((values - means[, k])^2 / variances) / 2)
  costs <- t(t(costs) + 2 / tabulate(labels))
  paths <- as.matrix(expand.grid(rep(list(1:3), 9)))
  for (reach in c(0, 1, 9)) {
    near <- (abs(outer(1:9, 1:9, "-")) <= reach) %*% outer(labels, 1:3, "==") > 0
    own <- ifelse(near, costs, Inf)[cbind(c(col(paths)), c(paths))]
    totals <- rowSums(matrix(own, ncol = 9)) + 0.5 * log(9) * rowSums(paths[, -1] != paths[, -9])
    recording <- list(values = cpp_pack(values), starts = 1L, reach = reach, window = 0.5)
    expect_equal(cpp_runs(recording, labels), unname(paths[which.min(totals), ]))
  }
})

test_that("a noisy recording falls into its true runs", {
  runs <- cluster_segments(deeplrr(noisy_recording(0.5), 3, position = seq_along(regimes)))
  expect_equal(nrow(runs), 6)
  expect_lt(max(abs(runs$end - cumsum(rle(regimes)$lengths))), 10)
  for (seed in 1:6) {
    expect_true_runs(labels(deeplrr(noisy_recording(1.5, seed), 3, position = seq_along(regimes))))
  }
})

test_that("so does a new one, in any order of its rows and from a slim fit", {
  fit <- deeplrr(noisy_recording(1.5), 3, position = seq_along(regimes))
  rows <- withr::with_seed(1, sample(length(regimes)))
  new <- noisy_recording(1.5, 6)[rows, ]
  for (own in list(fit, slim_fit(fit))) {
    predicted <- predict(own, new, position = rows)
    expect_true_runs(predicted[order(rows)])
    expect_equal(max.col(predict(own, new, "prob", position = rows), "first"), predicted)
  }
})

test_that("so do the samples outside a sketch, and each of several recordings", {
  local_function("sketch_size", 600L)
  x <- rbind(noisy_recording(1.5), noisy_recording(1.5, 6))
  batch <- rep(1:2, each = length(regimes))
  fit <- quietly(deeplrr(x, 3, position = rep(seq_along(regimes), 2), batch = batch))
  expect_true(is_sketched(fit$data))
  for (labels in split(labels(fit), batch)) {
    expect_true_runs(labels)
  }
})

test_that("a run of one sample stays if it stands clear of the noise", {
  regime <- rep(c(1, 3, 1, 2, 3, 2, 1, 3, 2), c(300, 3, 300, 400, 8, 200, 300, 1, 300))
  x <- (gaussian_noise(3, 10, 51) * c(0.6, 0.6, 2.5))[regime, ] + gaussian_noise(length(regime), 10)
  expect_true_runs(labels(deeplrr(x, 3, position = seq_along(regime))), regime)
})

test_that("known samples keep their class, and no cluster vanishes", {
  x <- noisy_recording(1.5)
  known <- reveal(letters[replace(regimes, 200, 2)], c(100, 200, 500, 550, 900))
  fit <- quietly(deeplrr(x, 3, position = seq_along(regimes), known = known))
  expect_equal(fit$classes[labels(fit)[199:201]], c("a", "b", "a"))
  sizes <- tabulate(labels(quietly(recluster(fit, 40))), 40)
  expect_gt(min(sizes), 0)
  expect_false(is.unsorted(rev(sizes)))
})
