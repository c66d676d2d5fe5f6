plain_markers <- function(fit, prepared, shown) {
  live <- rowSums(prepared != 0, na.rm = TRUE) > 0
  variance <- function(values) mean((values - mean(values, na.rm = TRUE))^2, na.rm = TRUE)
  do.call(rbind, lapply(seq_len(fit$k), function(cluster) {
    sides <- list(live & labels(fit) == cluster, live & labels(fit) != cluster)
    over <- function(x, f, ...) sapply(sides, function(rows) unname(apply(x[rows, ], 2, f, ...)))
    means <- over(prepared, mean, na.rm = TRUE)
    score <- (means[, 1] - means[, 2]) / sqrt(rowMeans(over(prepared, variance)))
    cbind(score, means, over(shown, mean, na.rm = TRUE))
  }))
}

by_column <- function(fit) {
  markers <- cluster_markers(fit, Inf)
  as.matrix(markers[order(markers$cluster, markers$column), -(1:3)])
}

counts <- withr::with_seed(1, {
  rates <- matrix(0.15, 3, 120)
  rates[cbind(rep(1:3, 4), 1:12)] <- 8
  matrix(rpois(150 * 120, rates[rep(1:3, 50), ]), 150, dimnames = list(NULL, paste0("g", 1:120)))
})

test_that("a table's markers are what the help page defines, with missing values and zero rows", {
  x <- hide(simulated(features = 12)$x, 0.05)
  x[7, ] <- 0
  expected <- function(fit) plain_markers(fit, x, t(t(x) > colMeans(x[-7, ], na.rm = TRUE)))
  for (given in list(x, Matrix::Matrix(x, sparse = TRUE))) {
    fit <- quietly(deeplrr(given, 3, prepare = "none"))
    expect_equal(by_column(fit), expected(fit), ignore_attr = TRUE)
  }
  fit <- quietly(deeplrr(x, 3, prepare = "standardise"))
  expect_equal(by_column(fit), expected(fit), ignore_attr = TRUE)
  markers <- cluster_markers(fit, 2)
  expect_identical(markers$cluster, rep(tidy(fit)$cluster, each = 2))
  expect_identical(markers$feature, as.character(markers$column))
})

test_that("planted genes come first, from sparse counts", {
  fit <- deeplrr(Matrix::Matrix(counts, sparse = TRUE), 3, prepare = "counts")
  prepared <- log1p(counts / rowSums(counts) * median(rowSums(counts)))
  expect_equal(by_column(fit), plain_markers(fit, prepared, counts > 0), ignore_attr = TRUE)
  expect_equal(cluster_moments(fit)$mean, rowsum(prepared, labels(fit)) / 50, ignore_attr = TRUE)
  markers <- cluster_markers(fit, 4)
  for (group in 1:3) {
    found <- markers$feature[markers$cluster == labels(fit)[group]]
    expect_setequal(found, paste0("g", seq(group, 12, 3)))
  }
})

test_that("blocks on disk give the markers of the whole", {
  skip_if_not_installed("HDF5Array")
  file <- withr::local_tempfile()
  fit <- deeplrr(HDF5Array::writeHDF5Array(counts, file, "x"), 3, prepare = "counts")
  whole <- by_column(deeplrr(counts, 3, prepare = "counts"))
  local_function("block_rows", function(x) 11L)
  expect_equal(by_column(fit), whole)
  unlink(file)
  expect_refusal(cluster_markers(fit), "file", "missing")
})

test_that("constant, perfect, distant and unobserved features get sound scores", {
  data <- simulated(features = 12)
  fit <- deeplrr(data$x, 3, prepare = "none")
  first <- labels(fit) == 1
  fit$data$x[, 1:4] <- cbind(0.1, first, 1e7 + data$x[, 5], ifelse(first, NA, 1))
  markers <- cluster_markers(fit, Inf)
  score <- with(markers[markers$cluster == 1, ], score[match(1:5, column)])
  expect_equal(score[1:4], c(0, 100, score[5], NA), tolerance = 1e-5)
  expect_equal(cluster_markers(deeplrr(1e200 * data$x, 3))$score,
               cluster_markers(deeplrr(data$x, 3))$score)
})

test_that("one cluster has no markers, and bad arguments are refused", {
  fit <- deeplrr(iris[1:4], 3)
  expect_identical(lapply(cluster_markers(recluster(fit, 1)), class),
                   lapply(cluster_markers(fit), class))
  expect_identical(nrow(cluster_markers(recluster(fit, 1))), 0L)
  expect_refusal(cluster_markers(fit, 0), "argument", "`n`")
  expect_refusal(cluster_markers(iris), "argument", "`fit`")
  expect_refusal(cluster_markers(robust_pca(iris[1:4])), "unsupported", "robust_pca")
})

test_that("one cluster is compared with another alone", {
  x <- blobs(rbind(c(0, 0, 0), c(8, 0, 0), c(8, 8, 30)), size = 20)$x
  fit <- name_clusters(deeplrr(x, 3, prepare = "none"), c("a", "b", "c"))
  markers <- cluster_markers(fit, cluster = "a", versus = 3)
  a <- x[labels(fit) == 1, markers$column]
  c <- x[labels(fit) == 3, markers$column]
  variance <- function(values) apply(values, 2, var) * 19 / 20
  expect_equal(markers$score, (colMeans(a) - colMeans(c)) / sqrt((variance(a) + variance(c)) / 2))
  expect_equal(cluster_markers(fit, cluster = 1, versus = 2:3), cluster_markers(fit)[1:3, ])
  expect_identical(as.character(cluster_markers(fit, 1, versus = "b")$cluster), c("a", "c"))
  expect_refusal(cluster_markers(fit, cluster = 1, versus = "a"), "argument", "with itself")
})

test_that("in a table, a very low value comes before a slightly high one", {
  fit <- deeplrr(iris[1:4], 3)
  setosa <- cluster_markers(fit, 4, cluster = labels(fit)[1])
  expect_identical(setosa$feature[c(1, 4)], c("Petal.Length", "Sepal.Width"))
  expect_identical(sign(setosa$score), c(-1, -1, -1, 1))
})
