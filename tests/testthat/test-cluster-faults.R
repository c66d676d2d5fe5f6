test_that("near-copies of each sample do not hide the clusters", {
  withr::local_seed(1)
  truth <- rep(1:3, 25)
  originals <- diag(20)[truth, ] * 8 + rnorm(1500)
  copies <- rep(seq_along(truth), 35)
  fit <- deeplrr(originals[copies, ] + rnorm(20 * length(copies), sd = 0.01), 3)
  expect_same_partition(fit, truth[copies])
})

test_that("clusters that share no edge are joined by their distance", {
  withr::local_seed(1)
  # The two smallest clumps lie on different sides.
  clump <- rep(1:4, c(40, 90, 45, 80))
  fit <- deeplrr(cbind(c(0, 20, 200, 220)[clump], 100) + rnorm(2 * length(clump)), 2)
  expect_same_partition(fit, clump > 2)
})

ari <- function(labels, truth) cluster_scores(labels, truth)[["ari"]]

test_that("small tables are cut into their classes, and not into a clump and the rest", {
  expect_gte(ari(deeplrr(iris[1:4], 3), iris$Species), 0.73)
  skip_if_not_installed("mclust")
  expect_gt(ari(deeplrr(mclust::banknote[-1], 2), mclust::banknote$Status), 0.9)
})

test_that("a skewed column of noise does not hide groups in the others", {
  data <- blobs(rbind(c(0, 0), c(10, 0), c(0, 10)), size = 100)
  x <- cbind(data$x, exp(gaussian_noise(300, 1, seed = 2)))
  expect_gt(ari(deeplrr(x, 3), data$labels), 0.95)
})

test_that("clumps on both sides of the origin are not taken for subspaces", {
  data <- blobs(rbind(0, 10 * diag(3), -10 * diag(3)))
  expect_same_partition(deeplrr(data$x, 7), data$labels)
})

test_that("groups that differ only in their level are found", {
  data <- blobs(matrix(c(10, 20, 30), 3, 50))
  expect_same_partition(quietly(deeplrr(data$x)), data$labels)
})

test_that("low and high scorers on a questionnaire are two groups", {
  data <- blobs(matrix(c(2, 4), 2, 25), size = 150)
  expect_same_partition(quietly(deeplrr(pmin(pmax(round(data$x), 1), 5))), data$labels)
})

test_that("Old Faithful has two kinds of eruption, in one column or both", {
  for (x in list(faithful["eruptions"], faithful)) {
    fit <- quietly(deeplrr(x))
    expect_identical(fit$k, 2L)
    expect_gt(accuracy(fit, faithful$eruptions > 3), 0.95)
  }
})

test_that("points on two axes are distinct samples", {
  along <- 1 + abs(gaussian_noise(200, 2))
  fit <- quietly(deeplrr(rbind(cbind(along[, 1], 0), cbind(0, along[, 2]))))
  expect_same_partition(fit, rep(1:2, each = 200))
})

test_that("a few dozen samples of two types are evidence of clusters", {
  data <- cell_counts(k = 2, size = c(20, 25), genes = 2000, depth = 20000)
  expect_same_partition(quietly(deeplrr(data$x)), data$labels)
})

test_that("far outliers and a rare type do not break up the rest", {
  x <- rbind(gaussian_noise(500, 30), 30 * gaussian_noise(3, 30, seed = 2))
  expect_lte(quietly(deeplrr(x))$k, 2)
  cells <- cell_counts(k = 2, size = c(600, 10), depth = 1000)
  expect_same_partition(quietly(deeplrr(cells$x)), cells$labels)
})

test_that("a small group apart is a cluster, and not a tail, among few columns too", {
  apart <- 1:300 <= 30
  for (columns in c(1, 2, 4)) {
    x <- gaussian_noise(300, columns)
    x[apart, 1] <- x[apart, 1] + 10
    expect_same_partition(quietly(deeplrr(x)), apart)
  }
})

test_that("skewed and heavy-tailed noise has no clusters", {
  withr::local_seed(1)
  for (draw in list(rlnorm, rexp, function(count) rt(count, 3))) {
    expect_identical(quietly(deeplrr(matrix(draw(3200), 400)))$k, 1L)
  }
})

test_that("chance gaps in few dimensions are seldom taken for clusters", {
  withr::local_seed(1)
  found <- sapply(rep(2:5, 3), function(columns) {
    c(quietly(deeplrr(matrix(runif(300 * columns), 300)))$k, quietly(deeplrr(
      matrix(rnorm(300 * columns), 300) %*% diag(1 / seq_len(columns))
    ))$k)
  })
  expect_lte(sum(found > 1), 1)
})

test_that("chance gaps along a line or a curve are not taken for clusters", {
  withr::local_seed(1)
  for (draw in list(rnorm, runif, rexp)) {
    expect_identical(quietly(deeplrr(cbind(draw(1000))))$k, 1L)
  }
  along <- runif(1000, 0, 3)
  curve <- cbind(cos(along), sin(along), along) %*% gaussian_noise(3, 40)
  expect_identical(quietly(deeplrr(curve, shape = NA))$k, 1L)
})

test_that("one population of cells is not split by depth", {
  withr::local_seed(1)
  shares <- proportions(rexp(500)^2)
  cells <- function(depths) matrix(rpois(400 * 500, outer(depths, shares)) + 0, 400)
  expect_identical(quietly(deeplrr(cells(rlnorm(400, log(1000), 0.8))))$k, 1L)
  uneven <- cells(rep(c(3000, 1000), 200))
  expect_identical(quietly(deeplrr(1e6 * uneven / rowSums(uneven)))$k, 1L)
})

test_that("rows in triplicate give the clusters of single rows", {
  data <- blobs(4 * diag(13)[1:3, ] + 10, size = 60)
  copies <- rep(seq_along(data$labels), 3)
  x <- data$x[copies, ] + 0.01 * gaussian_noise(540, 13, seed = 2)
  expect_gt(ari(deeplrr(x, 3), labels(deeplrr(data$x, 3))[copies]), 0.95)
  expect_identical(quietly(deeplrr(x))$k, 3L)
})

test_that("a dense class between two diffuse ones is not cut into dozens", {
  skip_if_not_installed("mclust")
  expect_lte(quietly(deeplrr(mclust::thyroid[-1]))$k, 4)
})

test_that("a few odd samples do not take one of two clusters", {
  data <- blobs(rbind(0, rep(1.2, 20)), size = 50)
  odd <- 8 * diag(20)[rep(1, 4), ] + 0.3 * gaussian_noise(4, 20, seed = 2)
  expect_gt(ari(labels(deeplrr(rbind(data$x, odd), 2))[1:100], data$labels), 0.9)
})

test_that("leaving out a few rows keeps the clusters", {
  whole <- quietly(deeplrr(optdigits$x[1:600, ], shape = NA))
  part <- quietly(deeplrr(optdigits$x[1:570, ], shape = NA))
  expect_gt(ari(part, labels(whole)[1:570]), 0.7)
})

test_that("support is high for a cluster apart, and low for half of a cloud", {
  data <- blobs(rbind(c(0, 0, 0), c(0, 0, 0), c(12, 0, 0)), size = 80)
  fit <- deeplrr(data$x, 3)
  support <- tidy(fit)$support
  apart <- labels(fit)[240]
  expect_gt(support[apart], 0.99)
  expect_lt(max(support[-apart]), 0.9)
})
