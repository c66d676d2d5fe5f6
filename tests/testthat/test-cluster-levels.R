test_that("noise has no structure: one cluster, or a warning", {
  uniform <- withr::with_seed(1, matrix(runif(3000), 150))
  flat <- cell_counts(k = 1, size = 100)$x
  for (x in list(gaussian_noise(300, 50), gaussian_noise(40, 200), uniform, flat)) {
    expect_message(fit <- deeplrr(x), "no evidence of clusters, so k = 1")
    expect_false(fit$structured)
    expect_equal(labels(fit), rep(1, nrow(x)))
    expect_output(print(fit), "No evidence")
    expect_warning(two <- recluster(fit, 2), class = "deeplrr_warning_no_structure")
    expect_setequal(labels(two), 1:2)
  }
  expect_identical(deeplrr(simulated(size = 5)$x, 3)$structured, NA)
  expect_identical(quietly(deeplrr(simulated()$x, 3, lambda = 1e-5))$structured, NA)
})

test_that("the levels hold the fit's own, and the estimate is the best of them", {
  fit <- quietly(deeplrr(simulated(k = 4)$x))
  levels <- cluster_levels(fit)
  expect_true(fit$structured)
  expect_false(is.unsorted(levels$k, strictly = TRUE))
  expect_equal(levels$k[levels$chosen], 4)
  expect_equal(which.max(levels$score), which(levels$chosen))
  expect_named(fit$k_estimate, c("k", "runner_up", "clarity", "clear", "runners_up"))
  expect_true(fit$k_estimate$clear)
  expect_gte(fit$k_estimate$clarity, 1)
  expect_equal(with(cluster_levels(recluster(fit, 7)), k[chosen]), 7)
  expect_null(recluster(fit, 4)$k_estimate)
  expect_refusal(cluster_levels(robust_pca(tiny_data())), "unsupported", "does not cluster")
})

test_that("confidence and stability fall where clusters touch", {
  data <- blobs(cbind(c(10, 12, 40), c(10, 10, 30)), size = 60)
  fit <- deeplrr(data$x, 3)
  apart <- labels(fit)[180]
  expect_equal(which.max(tidy(fit)$stability), apart)
  expect_true(all(tidy(fit)$stability >= 0 & tidy(fit)$stability <= 1))
  expect_equal(which.max(tidy(fit)$confidence), apart)
  expect_identical(predict(fit, type = "confidence"), fit$confidence)
  sure <- predict(fit, rbind(c(11, 10), c(40, 30)), "confidence")
  expect_lt(sure[1], sure[2])
})

test_that("classes that overlap without a gap get clusters, and weak evidence is named", {
  data <- blobs(3.4 * diag(30)[1:5, ], size = 30)
  expect_message(fit <- deeplrr(data$x), "an unclear choice.*evidence is weak")
  expect_false(fit$structured)
  expect_gt(cluster_scores(fit, data$labels)[["ari"]], 0.5)
  expect_output(print(fit), "evidence is weak")
  expect_no_warning(recluster(fit, 4))
})

test_that("evidence moves the choice far from the usual resolution", {
  many <- blobs(8 * diag(40), size = 10)
  expect_same_partition(quietly(deeplrr(many$x)), many$labels)
  two <- blobs(8 * diag(10)[1:2, ], size = 300)
  expect_same_partition(quietly(deeplrr(two$x)), two$labels)
})

test_that("types of cells are not split by their depths", {
  withr::local_seed(1)
  base <- rexp(1000)^2
  shares <- proportions(t(replicate(3, base * ifelse(runif(1000) < 0.1, 4, 1))), 1)
  types <- rep(1:3, each = 200)
  counts <- matrix(rpois(6e5, shares[types, ] * c(1000, 5000)) + 0, 600)
  expect_same_partition(quietly(deeplrr(counts)), types)
  for (other in list(gaussian_noise(600, 5), gaussian_noise(600, 5) + 2 * diag(5)[types, ])) {
    expect_same_partition(quietly(deeplrr(feature_blocks(other = other, rna = counts))), types)
  }
})

test_that("thousands of samples of noise in ten dimensions are one cluster", {
  for (seed in 1:2) {
    expect_identical(quietly(deeplrr(gaussian_noise(3000, 10, seed)))$k, 1L)
  }
})

test_that("many groups of a few samples are found beside some large ones", {
  group <- rep(1:105, c(rep(40, 5), rep(2:5, 25)))
  x <- 1.4 * gaussian_noise(105, 128)[group, ] + gaussian_noise(length(group), 128, 2)
  expect_gt(cluster_scores(quietly(deeplrr(x)), group)[["ari"]], 0.98)
})

test_that("clumps in one affine subspace are one cluster, unless they are round", {
  group <- rep(1:4, each = 60)
  # Two objects of two parts each. An object spans three of the 30 dimensions.
  inside <- cbind(8 * group %% 2, 0, 0) + gaussian_noise(240, 3)
  x <- cbind(inside * (group <= 2), inside * (group > 2), 10 * (group > 2))
  x <- x %*% gaussian_noise(7, 30, 2)
  expect_same_partition(quietly(deeplrr(x + 0.001 * gaussian_noise(240, 30, 3))), group > 2)
  round <- blobs(rbind(0, diag(c(10, 20, 300, rep(0, 7)))[1:3, ]), size = 60)
  expect_identical(cpp_count_flats(cpp_pack(t(round$x)), round$labels, test_engine()), 4L)
})

test_that("the order of the genes does not change the clusters", {
  x <- cell_counts(k = 4, size = 60, depth = 2000)$x
  shuffled <- x[, withr::with_seed(1, sample(ncol(x)))]
  expect_identical(labels(quietly(deeplrr(shuffled, 7))), labels(quietly(deeplrr(x, 7))))
})

test_that("subspaces are found although a stronger part that they share has groups too", {
  withr::local_seed(1)
  owner <- rep(1:20, each = 20)
  lights <- 3 * diag(3)[rep_len(1:3, 400), ] + matrix(rnorm(1200, sd = 0.7), 400)
  own <- lapply(1:20, function(i) lights[owner == i, ] %*% matrix(rnorm(450), 3))
  x <- lights %*% matrix(rnorm(450), 3) + 0.15 * do.call(rbind, own) + rnorm(6e4, sd = 0.1)
  expect_gt(cluster_scores(quietly(deeplrr(x, shape = NA)), owner)[["ari"]], 0.8)
})

test_that("summary() credits a layer only if its coefficients led the cut", {
  fit <- deeplrr(optdigits$x[1:200, ], 10, shape = NA)
  led <- function(kind) {
    fit$cut$view$kind <- kind
    grep("clearest", summary(fit)$overview, value = TRUE)
  }
  expect_match(led("coding"), paste("in layer", fit$layer))
  expect_match(led("distance"), "in the principal components")
})

test_that("print() names the clusters that have no gap", {
  fit <- deeplrr(blobs(12 * diag(10)[1:2, ], size = 100)$x, 2)
  expect_no_match(capture_output(print(fit)), "gap")
  expect_output(print(recluster(fit, 3)), "No clear gap parts clusters 2 and 3")
})

test_that("two rare subspaces among many samples are not run together", {
  set <- simulated(7, c(rep(1000, 5), 40, 40), dimension = 5, features = 60, noise = 0.05)
  fit <- deeplrr(set$x, 7)
  expect_gt(accuracy(labels(fit), set$labels), 0.997)
})

test_that("one column of noise is one cluster", {
  for (seed in 1:3) {
    expect_identical(quietly(deeplrr(gaussian_noise(1000, 1, seed)))$k, 1L)
  }
})

test_that("a fit that was given k finds the same levels when they are asked for", {
  x <- simulated(k = 4)$x
  given <- deeplrr(x, 4)
  expect_null(given$levels)
  expect_identical(cluster_levels(given), cluster_levels(quietly(deeplrr(x))))
})
